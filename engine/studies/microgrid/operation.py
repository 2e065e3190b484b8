"""Years of operation: the totals of many designs, or every hour of one."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from engine.arrays import HOURS, Amount, Floats, aligned_zeros, read_only
from engine.balance import YEARS_KEPT, Balance
from engine.equipment.gensets import UnitYear, unit_years
from engine.studies.microgrid import dispatch
from engine.studies.microgrid.commitment import Commitment
from engine.studies.microgrid.dispatch import LANES
from engine.studies.microgrid.step import TINY_KW, Flows
from engine.studies.microgrid.system import Design, System

WARM_UP_HOURS = 14 * 24
_NO_RECORD = np.empty((0, HOURS))


class Sizes(NamedTuple):
    """Designs that share their gensets and battery type, one entry each."""

    battery: int
    pv_kw: Floats
    turbines: Floats  # design × type
    batteries: Floats
    converter_kw: Floats
    is_cycling: Floats

    @classmethod
    def of(cls, design: Design) -> "Sizes":
        is_cycling = design.strategy == "cycle-charging"
        sizes = design.pv_kw, design.turbines, design.batteries, design.converter_kw, is_cycling
        return cls(design.battery, *(np.array([size], dtype=float) for size in sizes))


class Totals(NamedTuple):
    start_kwh: Floats
    diesel_kwh: Floats
    diesel_spilled_kwh: Floats
    genset_fuel_l: Floats
    boiler_fuel_l: Floats
    throughput_kwh: Floats  # after charging and before discharging losses
    unmet_kwh: Floats
    shortage_kwh: Floats
    genset_hours: Floats  # design × unit


def in_lanes(rows: Mapping[int, Amount], designs: int, block_size: int) -> Floats:
    """One flat block for every 64 designs, with each row at its offset. Spare lanes hold zeros."""
    blocks = -(-designs // LANES)
    lanes, padded = aligned_zeros((blocks, block_size)), np.zeros(blocks * LANES)
    for start, values in rows.items():
        padded[:designs] = values
        lanes[:, start : start + LANES] = padded.reshape(blocks, LANES)
    return lanes


def _lanes(system: System, sizes: Sizes) -> Floats:
    model, units = system.batteries[sizes.battery], sizes.batteries
    eta_in, eta_out = model.efficiencies
    set_point_kwh = model.kwh * (system.set_point - 1 + model.depth_of_discharge)
    rows: dict[int, Amount] = {
        dispatch.PV: sizes.pv_kw,
        dispatch.CONVERTER: sizes.converter_kw,
        dispatch.CYCLES: sizes.is_cycling,
        dispatch.USABLE: units * model.usable_kwh,
        dispatch.SET_POINT: sizes.is_cycling * units * set_point_kwh * (1 - 1e-9),
        dispatch.MOST_IN: units * (model.charge_kw or model.kw),
        dispatch.MOST_OUT: units * model.kw,
        dispatch.ETA_IN: eta_in,
        dispatch.PER_ETA_IN: 1 / eta_in,
        dispatch.ETA_OUT: eta_out,
        dispatch.PER_ETA_OUT: 1 / eta_out,
        dispatch.KEPT: (1 - model.self_discharge_per_day) ** (1 / 24),
        dispatch.STORED: units * model.usable_kwh * (system.initial_charge or 0.0),
    }
    rows |= {dispatch.TURBINES + at * LANES: count for at, count in enumerate(sizes.turbines.T)}
    return in_lanes(rows, len(units), dispatch.SIZE)


def run_years(
    system: System, gensets: Commitment, sizes: Sizes, record: Floats = _NO_RECORD
) -> Totals:
    lanes, count = _lanes(system, sizes), len(sizes.batteries)
    hours = aligned_zeros((len(lanes), len(gensets.table) * LANES))
    warm_up_hours = WARM_UP_HOURS if system.initial_charge is None else 0
    shared = system.weather, system.rules, gensets.table, gensets.is_ordered, warm_up_hours
    for block, block_hours in zip(lanes, hours, strict=True):
        dispatch.run_lanes(block, *shared, block_hours, record)

    def row(start: int) -> Floats:
        return lanes[:, start : start + LANES].ravel()[:count]

    by_design = (
        hours.reshape(len(lanes), -1, LANES).transpose(0, 2, 1).reshape(-1, len(gensets.table))
    )
    # The table's padding repeats the largest combination.
    is_on = gensets.is_on[np.minimum(np.arange(len(gensets.table)), len(gensets.pairs) - 1)]
    return Totals(
        start_kwh=row(dispatch.START),
        diesel_kwh=row(dispatch.DIESEL),
        diesel_spilled_kwh=row(dispatch.DIESEL_SPILLED),
        genset_fuel_l=row(dispatch.FUEL),
        boiler_fuel_l=row(dispatch.BOILER) / system.boiler_kwh_per_l,
        throughput_kwh=row(dispatch.DISCHARGE) / system.batteries[sizes.battery].efficiencies[1],
        unmet_kwh=row(dispatch.UNMET),
        shortage_kwh=row(dispatch.SHORTAGE),
        # einsum, because `@` would wake BLAS threads that fight the search for cores.
        genset_hours=np.einsum("dc,cu->du", by_design[:count], is_on),
    )


@dataclass(frozen=True, eq=False)
class Operation:
    system: System
    gensets: Commitment
    design: Design
    totals: Totals
    record: Floats

    @cached_property
    def flows(self) -> dict[str, Floats]:
        """Rounding dust is swept out, so that an hour with nothing unmet shows zero."""
        rows = np.where(np.abs(self.record) > 2 * TINY_KW, self.record, 0.0)
        return dict(zip(Flows._fields, rows, strict=False))

    @cached_property
    def balance(self) -> Balance:
        system, design, flows, totals = self.system, self.design, self.flows, self.totals
        efficiency, converted_kw = system.rules.converter_efficiency, flows["converter"]
        return Balance(
            time=system.site.time,
            fuel_l=float(totals.genset_fuel_l[0] + totals.boiler_fuel_l[0]),
            diesel_spilled_kwh=float(totals.diesel_spilled_kwh[0]),
            load_kw=system.site.load_kw,
            wind_kw=np.einsum("t,th->h", np.array(design.turbines, dtype=float), system.turbine_kw),
            pv_kw=design.pv_kw * system.pv_per_kw,
            diesel_kw=flows["diesel"] + self.record[dispatch.DC_DIESEL_KW],
            discharge_kw=flows["discharge"],
            unmet_kw=flows["unmet"],
            charge_kw=flows["charge"],
            spilled_kw=flows["spilled"],
            converter_loss_kw=np.abs(converted_kw)
            * np.where(converted_kw > 0, 1 / efficiency - 1, 1 - efficiency),
            stored_kwh=self.record[dispatch.STORED_KWH],
            gensets_on=self.record[dispatch.COMBINATION] > 0,
        )

    @property
    def state_of_charge(self) -> Floats:
        """Of the nominal capacity, at the end of each hour."""
        model = self.system.batteries[self.design.battery]
        nominal_kwh = max(self.design.batteries, 1) * model.kwh
        return 1 - model.depth_of_discharge + self.balance.stored_kwh / nominal_kwh

    @property
    def gain_kwh(self) -> float:
        return float(self.balance.stored_kwh[-1] - self.totals.start_kwh[0])

    @cached_property
    def units(self) -> list[UnitYear]:
        ac, dc = np.array(self.gensets.pairs)[self.record[dispatch.COMBINATION].astype(np.intp)].T
        on_ac = unit_years(self.gensets.ac, ac, self.flows["diesel"])
        return on_ac + unit_years(self.gensets.dc, dc, self.record[dispatch.DC_DIESEL_KW])


def run_year(system: System, gensets: Commitment, design: Design) -> Operation:
    record = np.empty((dispatch.RECORD_ROWS, HOURS))
    totals = run_years(system, gensets, Sizes.of(design), record)
    return Operation(system, gensets, design, totals, read_only(record))


operate = lru_cache(maxsize=YEARS_KEPT)(run_year)
