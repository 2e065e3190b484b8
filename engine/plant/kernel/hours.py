"""Years of operation: the totals of many designs, or every hour of one."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from llvmlite.binding import get_host_cpu_features
from numpy.typing import NDArray

from engine.equipment.gensets import UnitYear, unit_years
from engine.plant.balance import Balance
from engine.plant.kernel import dispatch
from engine.plant.kernel import lanes as at
from engine.plant.kernel.commitment import Commitment
from engine.plant.kernel.conditions import Conditions, Tables
from engine.plant.kernel.lanes import LANES
from engine.plant.kernel.step import TINY_KW, DispatchRules, Flows
from engine.search.threads import share_out, threads_to_share
from engine.support.arrays import HOURS, Amount, Floats, aligned_zeros, read_only

Lanes = Mapping[int, Amount]  # by row; each broadcasts over the designs

WARM_UP_HOURS = 14 * 24
_LONG_WARM_UP_HOURS = 42 * 24  # in a rough run with a reservoir, which it spares a second year
_SETTLED_SHARE = 1e-4  # of demand: about an hour's load
_RERUNS = 4
_NO_RECORD = np.empty((0, HOURS))
_IDLE = read_only(np.zeros(HOURS))  # one array for all that a plant lacks, which is most rows
_START, _END = at.START // LANES, at.AFTER_TOTALS // LANES  # the rows of the totals
_STORES = [at.STORED // LANES, at.PUMPED // LANES]
_CARRIED = [*_STORES, at.TANK // LANES, at.RUN_HOURS // LANES, at.HEAT_STORED // LANES]
_CARRIED += range(at.BACKLOG // LANES, at.DUE // LANES)


class Totals(NamedTuple):
    """One entry a lane."""

    start_kwh: Floats  # in the battery
    start_reservoir_kwh: Floats
    diesel_kwh: Floats
    diesel_spilled_kwh: Floats
    genset_fuel_l: Floats
    boiler_fuel_l: Floats
    throughput_kwh: Floats  # after charging and before discharging losses
    unmet_kwh: Floats
    shortage_kwh: Floats
    import_kwh: Floats
    export_kwh: Floats
    surplus_desalination_kwh: Floats  # that would otherwise have been curtailed
    surplus_served_kwh: Floats  # the same, of the loads that can wait
    boiler_heat_kwh: Floats  # Plan's; the microgrid study's boiler is in litres above
    genset_hours: Floats  # with a last axis for the unit


class Group(NamedTuple):
    """Lanes that can run side by side."""

    conditions: Conditions
    gensets: Commitment
    lanes: NDArray[np.intp]  # their positions among all
    units: Sequence[int] | slice = slice(None)  # its gensets' positions in `genset_hours`


class _Task(NamedTuple):
    """Up to 64 lanes of a group, for one thread."""

    group: Group
    lanes: NDArray[np.intp]
    warm_up_hours: int


@cache
def _has_wide_vectors() -> bool:
    """With AVX-512, half a block takes so long that it does not repay waking a thread."""
    with suppress(RuntimeError):  # LLVM cannot tell on every system
        return bool(get_host_cpu_features().get("avx512f"))
    return False


def _tasks(groups: Sequence[Group], needs_long_warm_up: NDArray[np.bool_]) -> list[_Task]:
    """The groups as tasks, the slowest first. The last is halved if a core would stand idle."""
    tasks = []
    for group in groups:
        usual_hours = WARM_UP_HOURS * group.conditions.has_warm_up
        for start in range(0, len(group.lanes), LANES):
            own = group.lanes[start : start + LANES]
            is_long = needs_long_warm_up[own].any()
            tasks.append(_Task(group, own, _LONG_WARM_UP_HOURS if is_long else usual_hours))
    tasks.sort(key=lambda task: (len(task.lanes), task.warm_up_hours), reverse=True)
    is_a_core_idle = len(tasks) % threads_to_share() > 0
    if is_a_core_idle and not _has_wide_vectors() and len(tasks[-1].lanes) > LANES // 2:
        last = tasks.pop()
        tasks += [last._replace(lanes=half) for half in np.split(last.lanes, [LANES // 2])]
    return tasks


def _run_block(
    group: Group, tables: Tables, block: Floats, count: int, warm_up_hours: int, record: Floats
) -> Floats:
    """Fills in the block's state and totals. Returns the hours as genset × lane."""
    gensets, is_single = group.gensets, block.dtype == np.float32
    weather, rules, extras, schedule, added_kw, series = tables
    table = gensets.table_in_single if is_single else gensets.table
    hours = aligned_zeros((len(table), LANES), block.dtype.type)
    shared = weather, rules, table, gensets.lookup, extras, schedule, added_kw, series
    dispatch.run_lanes(block.ravel(), *shared, warm_up_hours, hours.ravel(), record, count)
    # einsum, because `@` would wake BLAS threads that fight the search for cores.
    return np.asarray(np.einsum("cl,cu->ul", hours, gensets.is_on))


def _run_settled(
    task: _Task, offsets: list[int], values: Floats, real: type, record: Floats
) -> tuple[Floats, Floats]:
    """The totals of up to 64 lanes, as row × lane, and their hours as genset × lane."""
    group, conditions, count = task.group, task.group.conditions, len(task.lanes)

    def fresh() -> Floats:
        block = aligned_zeros((at.SIZE // LANES, LANES), real)
        block[offsets, :count] = values[:, task.lanes]
        return block

    block, tables = fresh(), conditions.tables(real)
    hours = _run_block(group, tables, block, count, task.warm_up_hours, record)
    settled_kwh = _SETTLED_SHARE * conditions.site.demand_kwh * (1 + block[at.MORE_DEMAND // LANES])
    for rerun in range(_RERUNS * conditions.settles_stores):
        gain_kwh = (block[_STORES] - block[_START : _START + 2]).sum(axis=0)
        again = (gain_kwh < -settled_kwh) if rerun else (np.abs(gain_kwh) > settled_kwh)
        if not again[:count].any():
            break
        later = fresh()
        later[_CARRIED] = block[_CARRIED]
        if rerun == _RERUNS - 1:  # a year that begins empty cannot end emptier
            later[_STORES] = 0.0
        hours = np.where(again, _run_block(group, tables, later, count, 0, record), hours)
        block = np.where(again, later, block)
    return block[_START:_END, :count], hours[:, :count]


def run_years(
    lanes: Lanes,
    shape: tuple[int, ...],
    groups: Sequence[Group],
    units: int,
    is_rough: bool = False,
    record: Floats = _NO_RECORD,
) -> Totals:
    """Each lane's totals for the year, in this shape. `record` takes the hours of a single lane.

    The stores begin empty two weeks before the year, so all that they hold has been put in. If the
    conditions ask for it, a year that ends at another level runs again from there. A rough run is
    in single precision, which is twice as fast, and is for searches alone.
    """
    values, offsets = np.empty((len(lanes), *shape)), [row // LANES for row in lanes]
    for position, value in enumerate(lanes.values()):
        values[position] = value
    values = values.reshape(len(lanes), -1)
    totals, hours = np.zeros((_END - _START, values.shape[1])), np.zeros((units, values.shape[1]))

    def work(task: _Task) -> None:
        real = np.float32 if is_rough else np.float64
        totals[:, task.lanes], own_hours = _run_settled(task, offsets, values, real, record)
        hours[np.arange(units)[task.group.units, None], task.lanes] = own_hours

    has_reservoir = np.broadcast_to(np.greater(lanes.get(at.RESERVOIR, 0.0), 0), shape).ravel()
    share_out(work, _tasks(groups, has_reservoir & is_rough))
    rows = totals.reshape(len(totals), *shape)
    raw = Totals._make([*rows, hours.T.reshape(*shape, units)])
    return raw._replace(
        boiler_fuel_l=raw.boiler_fuel_l / groups[0].conditions.boiler_kwh_per_l,
        throughput_kwh=raw.throughput_kwh * lanes.get(at.PER_ETA_OUT, 0.0),
    )


def run_fuel_stops(lanes: Lanes, group: Group, first_hours: NDArray[np.intp]) -> Floats:
    """For how many hours one design lasts from each of these. The year repeats after its end."""
    lasted_h = np.empty(len(first_hours))

    def work(first: int) -> None:
        own, block = first_hours[first : first + LANES], aligned_zeros((at.SIZE // LANES, LANES))
        for row, value in lanes.items():
            block[row // LANES, : len(own)] = np.ravel(value)[0]
        block[at.STOPS_AT // LANES, : len(own)] = own - HOURS  # within a warm-up of a whole year
        _run_block(group, group.conditions.tables(np.float64), block, len(own), HOURS, _NO_RECORD)
        lasted_h[first : first + LANES] = block[at.LASTED // LANES, : len(own)]

    share_out(work, range(0, len(first_hours), LANES))
    return lasted_h


def pv_kw(lanes: Lanes, rules: DispatchRules, pv_per_kw: Floats) -> Floats:
    """What one design's PV could give in each hour, on both buses."""
    on_ac_per_kw = np.minimum(rules.inverter_efficiency * pv_per_kw, rules.inverter_share)
    on_dc_kw, on_ac_kw = (float(np.sum(lanes.get(row, 0.0))) for row in (at.PV, at.PV_ON_AC))
    return np.asarray(on_dc_kw * pv_per_kw + on_ac_kw * on_ac_per_kw)


@dataclass(frozen=True, eq=False)
class PlantYear:
    """Every hour of one design."""

    conditions: Conditions
    gensets: Commitment
    lanes: Mapping[int, float]
    totals: Totals
    record: Sequence[Floats]

    def hourly_kw(self, row: int) -> Floats:
        """Rounding dust is swept out, so that an hour with nothing unmet shows zero."""
        kw = self.record[row]
        is_dust = (np.abs(kw) <= 2 * TINY_KW) & (kw != 0)
        return np.where(is_dust, 0.0, kw) if is_dust.any() else kw

    @cached_property
    def flows(self) -> dict[str, Floats]:
        """Charge and discharge are the battery's."""
        return {name: self.hourly_kw(row) for row, name in enumerate(Flows._fields)}

    def source_kw(self, column: str, bus: str | None = None) -> Floats:
        """What the sources of this column of the hourly table could give, on one bus or on both."""
        outputs_kw = (
            self.lanes.get(at.SOURCES + position * LANES, 0.0) * source.output_kw
            for position, source in enumerate(self.conditions.sources)
            if source.column == column and bus in (None, source.bus)
        )
        return sum(outputs_kw, np.zeros(HOURS))

    @property
    def load_kw(self) -> Floats:
        added_kw = (
            self.lanes[at.HAS_LOAD + position * LANES] * load_kw
            for position, load_kw in enumerate(self.conditions.added_loads_kw)
        )
        own_kw = self.lanes[at.DEMAND] * self.conditions.site.load_kw
        return sum(added_kw, own_kw + self.hourly_kw(at.WAITED_KW))

    @cached_property
    def balance(self) -> Balance:
        conditions, flows, totals = self.conditions, self.flows, self.totals
        efficiency, converted_kw = conditions.rules.converter_efficiency, flows["converter"]
        return Balance(
            time=conditions.site.time,
            fuel_l=float(totals.genset_fuel_l[0] + totals.boiler_fuel_l[0]),
            diesel_spilled_kwh=float(totals.diesel_spilled_kwh[0]),
            load_kw=self.load_kw,
            wind_kw=self.source_kw("wind_kw"),
            pv_kw=pv_kw(self.lanes, conditions.rules, conditions.pv_per_kw),
            diesel_kw=flows["diesel"] + self.record[at.DC_DIESEL_KW],
            discharge_kw=flows["discharge"] + self.hourly_kw(at.HYDRO_KW),
            unmet_kw=flows["unmet"],
            charge_kw=flows["charge"] + self.hourly_kw(at.PUMP_KW),
            desalination_kw=self.hourly_kw(at.DESALINATION_KW),
            spilled_kw=flows["spilled"],
            converter_loss_kw=np.abs(converted_kw)
            * np.where(converted_kw > 0, 1 / efficiency - 1, 1 - efficiency),
            stored_kwh=self.record[at.STORED_KWH] + self.record[at.RESERVOIR_KWH],
            gensets_on=self.record[at.COMBINATION] > 0,
            water_demand_kwh=conditions.extras.desalination_kwh,
        )

    @property
    def gain_kwh(self) -> float:
        """How much more both stores hold at the year's end than at its start."""
        start_kwh = self.totals.start_kwh[0] + self.totals.start_reservoir_kwh[0]
        return float(self.balance.stored_kwh[-1] - start_kwh)

    @cached_property
    def units(self) -> list[UnitYear]:
        gensets = self.gensets
        ac, dc = np.array(gensets.pairs)[self.record[at.COMBINATION].astype(np.intp)].T
        on_ac = unit_years(gensets.ac, ac, self.flows["diesel"])
        return on_ac + unit_years(gensets.dc, dc, self.record[at.DC_DIESEL_KW])


def run_year(conditions: Conditions, gensets: Commitment, lanes: Lanes) -> PlantYear:
    """Of a single design, through the same loop as a search's."""
    record, group = np.empty((at.RECORD_ROWS, HOURS)), Group(conditions, gensets, np.arange(1))
    plain = {row: float(np.ravel(value)[0]) for row, value in lanes.items()}
    totals = run_years(plain, (1,), [group], len(gensets.units_kw), record=record)
    # Adding zero gives each row memory of its own, and no zero a minus sign.
    rows = tuple(read_only(row + 0.0) if row.any() else _IDLE for row in record)
    return PlantYear(conditions, gensets, plain, totals, rows)
