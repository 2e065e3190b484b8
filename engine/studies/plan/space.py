"""The designs that a search may try on this island."""

import math
from collections.abc import Hashable, Mapping
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from engine.equipment.turbines import format_1_names
from engine.money.life_cycle import life_cycle_cost
from engine.plant.case import Case, gathered
from engine.plant.kernel.lanes import LANES
from engine.plant.machines import COLUMN, SIZES
from engine.plant.machines.machine import Machine
from engine.plant.parameters import Plan
from engine.search.race import Start
from engine.support.arrays import Floats
from engine.support.rounding import nearest_size, round_up

_TURBINE, _TURBINES, _BATTERY = COLUMN["turbine"], COLUMN["turbines"], COLUMN["battery"]
_BATTERY_KWH, _CONVERTER_KW = COLUMN["battery_kwh"], COLUMN["converter_kw"]
_GENSET_KW, _STRATEGY, _SET_POINT = COLUMN["genset_kw"], COLUMN["strategy"], COLUMN["set_point"]
_PV_KW, _PV_BUS = COLUMN["pv_kw"], COLUMN["pv_bus"]
# The sizes that a cloud can move. A genset's comes from a list, as each has its own dispatch.
IS_SIZED = np.array([key in SIZES and key != "genset_kw" for key in COLUMN])
_IS_FREE = IS_SIZED | (np.arange(len(COLUMN)) == _SET_POINT)
_IS_COUNT = np.array([key in SIZES and SIZES[key].is_count for key in COLUMN])
_MOST_MODELS = 5  # of the catalogue's, besides those that the user names or quotes
_SET_POINTS = (0.1, 1.0, 0.05)  # the least, the most and the step
_WIDEST = 1000  # times the usual size: where a machine that costs nothing stops growing
_FEWEST_LANES = 16  # that the hourly loop runs at once
_KNEE = 0.15  # of the usual size
_SPARE_GENSET_SHARES = (0.025, 0.05, 0.1, 0.2, 0.35)  # of the peak load
_TOKEN_GENSET_SHARE = 0.08  # a smaller one is not worth its spares and its starts; assumed
# As multiples of the mean load, the least that is worth ordering; assumed.
_LEAST_ORDERS = {_BATTERY_KWH: 0.25, COLUMN["pump_kw"]: 0.1}
_MAIN_GENSET_SHARES = (0.5, 0.7, 0.9, 1.0, 1.1, 1.3)
_MUCH_SMALLER = 0.8  # than a unit of the fleet
_LEAST_SPARE_GENSET_KW = 2.0
_BARE = Plan()


def columns_of(machine: Machine) -> list[int]:
    return [COLUMN[size.key] for size in machine.sizes()]


def _block(case: Case, years: int) -> int:
    """The number of designs to which a search rounds up each group."""
    station = case.station
    if station.has_retirements or station.most_bought(case.demand.peaks_kw):
        return _FEWEST_LANES  # years with other gensets run apart
    # With grid forming, there are too many clouds to give each a wide block.
    widest = _FEWEST_LANES if case.rules.table.grid_forming else LANES
    return min(max(LANES // years, 1), widest)


class PlanSpace:
    """Its families are the plants without hydro and those with."""

    penalties = np.array([0.3, 0.1, 1.0, 0.1, 0.1]), np.array([3e3, 300, 3e3, 30, 30])  # by `GOALS`

    def __init__(self, case: Case, years: int = 1, stage: int = -1) -> None:
        """Each design takes a lane for each of the years that it is run through.

        With a `stage`, the designs are what stands after it, and later stages may add more.
        """
        station = case.station
        self.block = _block(case, years)
        self.case, self.site, self.stage = case, case.setting.site, stage
        self.least, self.most = (ends.copy() for ends in case.limits)
        if stage >= 0:
            self.least[:] = 0.0
            for key, size in case.brief.first_sizes:
                self.least[COLUMN[key]] = size
                self.most[COLUMN[key]] = self.most[COLUMN[key]] if stage else size
        fixed = case.gensets.fixed_set_point
        self.least[_SET_POINT], self.most[_SET_POINT] = (
            _SET_POINTS[:2] if fixed is None else (fixed, fixed)
        )
        self._usual_set_point = case.gensets.usual_dial if fixed is None else fixed
        self._of_hydro = columns_of(case.hydro)
        # Turbine model × (usual, most) × column, filled in as each model comes up.
        self._scales = np.full((len(case.wind.options), 2, len(COLUMN)), np.nan)
        self._unit_kwh = np.array([case.battery.unit_kwh(n) or 0.0 for n in case.battery.options])
        self._first_peak_kw = float(case.demand.peaks_kw[0])
        # What the fleet lacks of today's peak or, if it carries that, at worst in a later year.
        self._lacking_kw = self._outgrown_kw = 0.0
        if not station.buys:
            self._lacking_kw = max(self._first_peak_kw - case.gensets.fleet_kw, 0.0)
        if not (station.buys or self._lacking_kw):
            self._outgrown_kw = max(
                float((case.demand.peaks_kw - station.fleets_firm_kw).max()), 0.0
            )

    # The choices.

    @cached_property
    def turbines(self) -> list[int]:
        """The models to try, the likeliest first."""
        wind = self.case.wind
        names = sorted(self.case.rules.models or wind.suitable_models()[:1], key=self._promise)
        if len(self.case.setting.turbines.stock) > len(format_1_names()):
            names = self._shortlist(names)
        return [wind.options.index(n) for n in names[: None if self.most[_TURBINES] else 1]]

    @cached_property
    def _merits(self) -> dict[str, tuple[float, float]]:
        return {}

    def _merit(self, name: str) -> tuple[float, float]:
        """What one turbine makes in a year, and the cost of a kWh in a farm for this island."""
        if name not in self._merits:
            wind, case = self.case.wind, self.case
            each_kwh = max(wind.yearly_kwh(name), 1e-9)
            count = min(self.site.demand_kwh / each_kwh, self.most[_TURBINES])
            count = max(round(min(count, case.rules.most_turbines(name))), 1)
            farm = wind.farm(wind.kind(name), float(count), case.as_planned)
            npc = float(life_cycle_cost(farm, case.setting.finance).npc)
            self._merits[name] = each_kwh, npc / count / each_kwh / float(1 - wind.wake(count))
        return self._merits[name]

    def _promise(self, name: str) -> tuple[bool, bool, float, str]:
        """A cheap kWh, unless one machine makes more than the demand or all make too little."""
        (each_kwh, cost), demand_kwh = self._merit(name), self.site.demand_kwh
        is_too_small = each_kwh * self.case.rules.most_turbines(name) < demand_kwh / 2
        return each_kwh > demand_kwh, is_too_small, cost, name

    def _shortlist(self, names: list[str]) -> list[str]:
        """The likeliest of those that no model of about their output beats on the cost of a kWh.

        The largest stays too, for little land, and with a budget so do the small ones.
        """

        def is_beaten(name: str) -> bool:
            kwh, cost = self._merit(name)
            others = map(self._merit, names)
            return any(0.7 < theirs / kwh < 1.15 and own < 0.95 * cost for theirs, own in others)

        kept = [name for name in names if not is_beaten(name)]
        by_size = sorted(kept, key=self._merit)
        is_tight = self.case.brief.goals.has_budget
        kept = kept[: None if is_tight else _MOST_MODELS] + by_size[-1:]
        return [name for name in names if name in kept or self.case.wind.is_asked_for(name)]

    @cached_property
    def buses(self) -> list[int]:
        pv = self.case.pv
        return [pv.options.index(name) for name in pv.allowed_options()]

    @cached_property
    def batteries(self) -> list[int]:
        """The types of which a whole number of units fits the limits."""
        battery, least, most = self.case.battery, self.least[_BATTERY_KWH], self.most[_BATTERY_KWH]
        allowed = [battery.options.index(name) for name in battery.allowed_options()]
        fitting = [
            at
            for at in allowed
            if not (kwh := self._unit_kwh[at]) or math.ceil(least / kwh - 1e-9) * kwh <= most
        ]
        return fitting if fitting and most else allowed[:1]

    @cached_property
    def strategies(self) -> list[int]:
        gensets = self.case.gensets
        return [gensets.options.index(name) for name in gensets.allowed_options()]

    @cached_property
    def _gensets_kw(self) -> list[float]:
        """The sizes of a new unit, rising. Where the fleet carries the peak, only a smaller one
        can pay, by sparing the large ones their minimum load.
        """
        peak_kw = max(self._first_peak_kw, 0.5)
        sizes = [nearest_size(share * peak_kw) for share in _SPARE_GENSET_SHARES]
        least_kw = _TOKEN_GENSET_SHARE * peak_kw if self.case.brief.goals.least_saving else 0.0
        sizes = [size for size in sizes if size >= max(_LEAST_SPARE_GENSET_KW, least_kw)]
        sizes += self._in_place_of_the_fleet_kw
        if self._outgrown_kw:
            larger = (round_up(share * self._outgrown_kw) for share in (0.3, 0.45, 0.6, 0.8, 1.0))
            sizes += [size for size in larger if size > max(sizes, default=0.0)]
        if self._lacking_kw:
            last_kw = max(self.case.last_peak_kw, 0.5 * float(self.case.timeline.demand.max()))
            sizes = [round_up(kw) for kw in np.geomspace(peak_kw / 40, last_kw, 130).tolist()]
        least_kw, most_kw = float(self.least[_GENSET_KW]), float(self.most[_GENSET_KW])
        return sorted({min(max(size, least_kw), most_kw) for size in (0.0, *sizes)})

    @cached_property
    def _in_place_of_the_fleet_kw(self) -> list[float]:
        """Where even the smallest unit is too large for the load, a new one may carry it all."""
        peak_kw = max(self._first_peak_kw, 0.5)
        smallest_kw = min((kind.rated_kw for kind in self.case.gensets.fleet), default=0.0)
        sizes = (round_up(share * peak_kw) for share in _MAIN_GENSET_SHARES)
        return [size for size in sizes if size < _MUCH_SMALLER * smallest_kw]

    def gensets_near(self, kw: float) -> list[float]:
        """The sizes to try beside this one, and the least."""
        sizes = self._gensets_kw
        at = min(range(len(sizes)), key=lambda at: abs(sizes[at] - kw))
        steps = (-10, -3, -1, 1, 3, 10) if self._lacking_kw else (-1, 1) if at else (1, 2, 3)
        near = {sizes[to] for to in (0, *(at + step for step in steps)) if 0 <= to < len(sizes)}
        return sorted(near | (set(self._in_place_of_the_fleet_kw) & set(sizes)))

    @cached_property
    def nothing(self) -> Floats:
        """No new machine, with the likeliest choices."""
        row, cable = np.zeros(len(COLUMN)), self.case.choices["imports"]
        row[[_TURBINE, _PV_BUS]] = self.turbines[0], self.buses[0]
        row[[_BATTERY, _STRATEGY]] = self.batteries[0], self.strategies[0]
        row[COLUMN["imports"]] = cable.options.index(cable.allowed_options()[0])
        row[_SET_POINT] = self._usual_set_point
        return row

    @cached_property
    def is_used(self) -> NDArray[np.bool_]:
        return np.array([key in self.case.sizes or key not in SIZES for key in COLUMN])

    def group(self, row: Floats) -> Hashable:
        return row[_TURBINE], row[_GENSET_KW]

    def families(self, rows: Floats) -> NDArray[np.intp]:
        return np.asarray(rows[:, self._of_hydro].any(axis=1), dtype=np.intp)

    def is_aside(self, family: int) -> bool:
        """Hydro on a hill that nobody has confirmed is priced, but it does not compete."""
        return bool(family) and self._is_hill_unconfirmed

    @cached_property
    def _is_hill_unconfirmed(self) -> bool:
        return self.case.brief.has_hill is None and not self.case.hydro.is_held

    # The sizes.

    def _usual_by_key(self, turbine: int) -> Mapping[str, float]:
        design = self.case.nothing_new.but(turbine=self.case.wind.options[turbine])
        return gathered([machine.usual(design) for machine in self.case.machines])

    def _scales_of(self, rows: Floats) -> tuple[Floats, Floats]:
        """The usual sizes and the largest, for each row's turbine model."""
        turbines = rows[..., _TURBINE].astype(np.intp)
        for turbine in set(turbines[np.isnan(self._scales[turbines, 0, 0])].tolist()):
            by_key = self._usual_by_key(turbine)
            usual = np.array([by_key.get(key, 1.0) for key in COLUMN])
            widest = np.maximum(np.maximum(np.round(_WIDEST * usual), self.least), 1.0)
            most = np.minimum(self.most, np.where(IS_SIZED, widest, np.inf))
            most[_TURBINES] = min(most[_TURBINES], self._most_turbines(turbine))
            self._scales[turbine] = usual, most
        scales = self._scales[turbines]
        return scales[..., 0, :], scales[..., 1, :]

    def _most_turbines(self, turbine: int) -> float:
        by_rules = self.case.rules.most_turbines(self.case.wind.options[turbine])
        return float(max(min(self.most[_TURBINES], by_rules), self.least[_TURBINES]))

    def usual(self, row: Floats) -> Floats:
        return np.asarray(self._scales_of(row[None])[0][0])

    def axes(self, row: Floats) -> tuple[Floats, Floats, Floats]:
        (usual,), (most,) = self._scales_of(row[None])
        return self.least, most, _KNEE * usual

    def _steps(self, rows: Floats, usual: Floats) -> Floats:
        """About 1–3% of each size, and never tiny."""
        wanted = np.maximum(np.abs(rows), 2 * _KNEE * usual) / 30
        decade = 10.0 ** np.floor(np.log10(wanted))
        steps = decade * (1 + (wanted >= 2 * decade) + 3 * (wanted >= 5 * decade))
        steps[:, _IS_COUNT], steps[:, _SET_POINT] = 1.0, _SET_POINTS[2]
        if self._unit_kwh.any():
            unit_kwh = self._unit_kwh[rows[:, _BATTERY].astype(np.intp)]
            steps[:, _BATTERY_KWH] = np.where(unit_kwh, unit_kwh, steps[:, _BATTERY_KWH])
        return np.asarray(steps)

    def _movable(self, row: Floats) -> NDArray[np.bool_]:
        least, most, _ = self.axes(row)
        movable = _IS_FREE & (least < most)
        for machine in self.case.machines:
            if machine.has_fixed_cost and not row[columns := columns_of(machine)].any():
                movable[columns] = False
        movable[_SET_POINT] &= bool(row[_STRATEGY])  # only cycle charging has a use for it
        return np.asarray(movable)

    def steps(self, row: Floats) -> Floats:
        return np.asarray(self._steps(row[None], self.usual(row))[0] * self._movable(row))

    def orderable(self, rows: Floats) -> Floats:
        least, (usual, most) = self.least, self._scales_of(rows)
        rows = np.minimum(np.maximum(rows, least), most)
        steps = self._steps(rows, usual)
        stays = (rows == least) | (rows == most) | ~_IS_FREE  # a limit can be ordered
        stays[:, _BATTERY_KWH] &= self._unit_kwh[rows[:, _BATTERY].astype(np.intp)] == 0
        rows = np.where(stays, rows, np.round(rows / steps) * steps)
        rows += steps * ((rows < least).astype(float) - (rows > most))
        rows = np.minimum(np.maximum(np.where(stays, rows, rows.round(9)), least), most)
        for column, multiple in _LEAST_ORDERS.items() if self.case.brief.goals.least_saving else ():
            least_order = np.minimum(multiple * self.site.mean_kw, most[:, column])
            rows[(rows[:, column] < least_order) & (least[column] == 0), column] = 0.0
        self._keep_to_the_site(rows, steps, most)
        if not self._has_old_converter and (lacks := rows[:, _CONVERTER_KW] == 0).any():
            tables = [self.case.sizes_of(rows)]
            if not self.case.existing.converter_kw:
                tables += [own.build.sizes for own in self.case.owned]
            on_dc_kw = sum(own.dc_kw(sizes) for sizes in tables for own in self.case.used_machines)
            least_kw = np.minimum(steps, most)[:, _CONVERTER_KW]
            rows[:, _CONVERTER_KW] += least_kw * (lacks & (on_dc_kw > 0))
        return rows

    @cached_property
    def _has_old_converter(self) -> bool:
        """One that does not retire."""
        return any(own.design.converter_kw and not own.build.retires for own in self.case.owned)

    def _keep_to_the_site(self, rows: Floats, steps: Floats, most: Floats) -> None:
        """PV gets the land that the turbines leave. A setting that does nothing is the usual."""
        if (most_kw := self.case.rules.most_pv_kw(rows)) is not None:
            most_kw = np.floor(most_kw / steps[:, _PV_KW] + 1e-9) * steps[:, _PV_KW]
            rows[:, _PV_KW] = np.minimum(rows[:, _PV_KW], np.maximum(most_kw, self.least[_PV_KW]))
        if (least_kw := self.case.rules.least_converter_kw(rows, self.stage)) is not None:
            step_kw = round_up(self.case.last_peak_kw / 100, 1)
            least_kw = np.minimum(
                (np.ceil(least_kw / step_kw) * step_kw).round(9), most[:, _CONVERTER_KW]
            )
            rows[:, _CONVERTER_KW] = np.maximum(rows[:, _CONVERTER_KW], least_kw)
        has_battery = (rows[:, _BATTERY_KWH] > 0) | bool(self.case.existing.battery_kwh)
        is_used = (rows[:, _STRATEGY] > 0) & (has_battery | (rows[:, COLUMN["cable_kw"]] > 0))
        rows[~is_used, _SET_POINT] = self._usual_set_point

    def omissions(self, row: Floats) -> Floats:
        """Copies of the design that each leave out one size, or all of its hydro.

        The last two leave out the battery with its converter, and then PV as well.
        """
        rows = np.tile(row, (len(columns := np.flatnonzero(IS_SIZED & (row > 0))) + 2, 1))
        rows[np.arange(len(columns)), columns] = 0.0
        rows[-2:, [_BATTERY_KWH, _CONVERTER_KW]] = 0.0
        rows[-1, _PV_KW] = 0.0
        if self.case.brief.goals.least_saving and row[self._of_hydro].any():
            rows = np.vstack([row, rows])
            rows[0, self._of_hydro] = 0.0
        for kind in self.further_kinds:
            if np.count_nonzero(row[kind]) > 1:
                rows = np.vstack([row, rows])
                rows[0, kind] = 0.0
        return rows

    @cached_property
    def further_kinds(self) -> list[list[int]]:
        """The columns of each kind of machine that only some projects have a use for."""
        further = (own for own in self.case.used_machines if not own.is_offered(_BARE))
        return [columns_of(own) for own in further if own.parts]

    def start(self, row: Floats, spread: float, varies_count: bool = False) -> Start:
        spreads = spread * (self._movable(row) & (varies_count | ~_IS_COUNT))
        spreads[_SET_POINT] *= 3  # it has no usual size to start near
        return Start(row, spreads)
