"""Where a search looks first, and which designs it tries next to a leading one."""

import math
from collections.abc import Callable, Hashable
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from engine.plant.case import gathered
from engine.plant.machines import COLUMN
from engine.plant.machines.machine import Mix
from engine.search.race import FIRST_SPREAD, NEAR_SPREAD, Pace, Start
from engine.studies.plan.space import IS_SIZED, PlanSpace
from engine.support.arrays import Floats

_TURBINES, _PV_KW, _BATTERY_KWH = COLUMN["turbines"], COLUMN["pv_kw"], COLUMN["battery_kwh"]
_CONVERTER_KW, _GENSET_KW, _STRATEGY = (
    COLUMN["converter_kw"],
    COLUMN["genset_kw"],
    COLUMN["strategy"],
)
FEW_TURBINES = 8  # among more, their number is just another size
_SMALL_PART = 0.25  # of its usual size: a kind that small may be a token
# For a first look. Each store has hours of battery and hours of reservoir.
_WIND_SHARES, _PV_SHARES = (0, 0.6, 1.1, 1.8), (0, 0.3, 0.8, 1.5)
_STORES = {
    False: ((0, 0), (1, 0), (5, 0), (16, 0)),
    True: ((0.7, 8), (0.7, 24), (0.7, 72), (4, 16)),
}


class _Choices(NamedTuple):
    """What a cloud holds."""

    turbine: int
    turbines: int
    pv_bus: int
    battery: int
    genset_kw: float
    strategy: int

    @classmethod
    def of(cls, row: Floats) -> "_Choices":
        turbine, turbines, bus, battery, genset_kw, strategy = (row[COLUMN[k]] for k in cls._fields)
        whole = int(turbine), int(turbines), int(bus), int(battery)
        return cls(*whole, float(genset_kw), int(strategy))

    def on(self, row: Floats) -> Floats:
        row = row.copy()
        row[..., [COLUMN[key] for key in self._fields]] = self
        return row


class RaceSpace(PlanSpace):
    """The space of one race. It offers each neighbour once."""

    @cached_property
    def _tried(self) -> set[Hashable]:
        return set()

    @property
    def _has_valleys(self) -> bool:
        """Under the rule of grid forming, unlike plants are each the best of their surroundings."""
        return self.case.rules.table.grid_forming

    @property
    def pace(self) -> Pace:
        """With more clouds to run, each stops sooner, and the last polish makes up for it."""
        return Pace(settled=3e-3, patience=4, trailing_points=16) if self._has_valleys else Pace()

    @property
    def _first_gensets_kw(self) -> list[float]:
        """A site whose gensets cannot carry the peak may well want another."""
        shares = (0, 0.3, 0.5, 0.75) if self._has_valleys else (0, 0.3, 0.7)
        wanted = [share * self._lacking_kw for share in shares]
        if self._outgrown_kw:  # the first fifth above the fleet is a few hours a year
            wanted = [max(self._outgrown_kw - 0.25 * self.site.peak_kw, 0.0) * 0.7]
        return sorted({min(self._gensets_kw, key=lambda kw: abs(kw - w)) for w in wanted})

    def _lattice(self, has_hydro: bool) -> Floats:
        points = product(_WIND_SHARES, _PV_SHARES, _STORES[has_hydro])
        mix = Mix(*np.array([(wind, pv, *stores) for wind, pv, stores in points], dtype=float).T)
        usual = self._usual_by_key(self.turbines[0])
        looks = gathered([own.first_look(mix, usual) for own in self.case.used_machines])
        sizes = np.zeros((len(mix.wind), len(COLUMN)))
        for key, size in looks.items():
            sizes[:, COLUMN[key]] = size
        return np.where(IS_SIZED, sizes, self.nothing)

    def first_looks(self) -> list[Floats]:
        lattices = []
        if not self.case.hydro.is_held:
            lattices.append(self._lattice(has_hydro=False))
        if self.most[self._of_hydro].any():
            lattices.append(self._lattice(has_hydro=True))
        gensets_kw, tables = self._first_gensets_kw, []
        for lattice, genset_kw in product(lattices, gensets_kw):
            # One new genset that carries the site may want a far larger battery to cycle.
            strategies = self.strategies[: 2 if genset_kw == gensets_kw[-1] > 0 else 1]
            if self._has_valleys and 0 < genset_kw < gensets_kw[-1]:
                strategies = self.strategies[-1:]  # a small one must charge for the peak
            for strategy in strategies:
                tables.append(rows := lattice.copy())
                rows[:, [_GENSET_KW, _STRATEGY]] = genset_kw, strategy
        return tables

    def first_starts(self, ranked: Floats) -> list[Start]:
        """At the two best numbers of turbines."""
        firsts = np.sort(np.unique(ranked[:, _TURBINES], return_index=True)[1])[:2]
        if self._has_valleys and self._lacking_kw:  # or no step could leave the turbines out
            firsts = np.unique([*firsts, ranked[:, _TURBINES].argmin()])
        return [self.start(ranked[at], FIRST_SPREAD, varies_count=True) for at in firsts]

    def _is_new(self, *choice: Hashable) -> bool:
        is_new = choice not in self._tried
        self._tried.add(choice)
        return is_new

    def _fits(self, turbine: int, count: int) -> bool:
        return bool(self.least[_TURBINES] <= count <= self._most_turbines(turbine))

    def probes(self, row: Floats, near: Callable[[int], Floats]) -> Floats | None:
        """Other sizes of a small new genset, which hardly moves the other sizes."""
        own = _Choices.of(row)
        others_kw = [kw for kw in self.gensets_near(own.genset_kw) if kw != own.genset_kw]
        if self._lacking_kw or not others_kw or not self._is_new(own, row[self._of_hydro].any()):
            return None
        rows = np.vstack([row, row, near(self.block - 2)])
        rows[:2, _STRATEGY] = self.strategies
        if self.case.brief.goals.least_saving:  # a genset may do a small battery's work
            rows[-1] = self.orderable(self.omissions(row)[-2:-1])[0]
        rows = np.tile(rows, (len(others_kw), 1))
        rows[:, _GENSET_KW] = np.repeat(others_kw, self.block)
        return rows

    def _other_turbines(self, own: _Choices, row: Floats, has_hydro: bool) -> list[_Choices]:
        """As many, one more and one fewer; and each other model in numbers that make as much."""
        pairs = [(own.turbine, own.turbines + step) for step in (0, -1, 1)]
        for other in (other for other in self.turbines if other != own.turbine):
            theirs = self.usual(own._replace(turbine=other).on(row))[_TURBINES]
            alike = own.turbines * theirs / self.usual(row)[_TURBINES]
            alike = min(max(alike, self.least[_TURBINES], 1), self._most_turbines(other))
            counts = (
                {round(alike)} if alike > FEW_TURBINES else {math.floor(alike), math.ceil(alike)}
            )
            pairs += [(other, count) for count in sorted(counts)]
        # Where the fleet is short, each size of genset suits other turbines.
        main_kw = own.genset_kw if self._lacking_kw else None
        return [
            own._replace(turbine=model, turbines=count)
            for model, count in pairs
            if self._fits(model, count)
            and self._is_new(has_hydro, own.strategy, model if count else None, count, main_kw)
        ]

    def _other_choices(self, own: _Choices, has_hydro: bool) -> list[_Choices]:
        case, others = self.case, [own._replace(battery=other) for other in self.batteries]
        others += [own._replace(pv_bus=other) for other in self.buses if self.most[_PV_KW]]
        may_store = has_hydro or self.most[_BATTERY_KWH] or case.existing.battery_kwh
        may_import = self.most[COLUMN["cable_kw"]] or case.existing.cable_kw
        if may_store and (case.gensets.fleet or own.genset_kw or may_import):
            others += [own._replace(strategy=other) for other in self.strategies]
        if self._lacking_kw:
            steps = (0, -1, 1) if own.turbines <= FEW_TURBINES else (0,)
            others += [
                own._replace(genset_kw=kw, turbines=own.turbines + step)
                for kw in self.gensets_near(own.genset_kw)
                for step in steps
                if self._fits(own.turbine, own.turbines + step)
            ]

        def is_new(other: _Choices) -> bool:
            # The better bus depends on how much PV the turbines leave room for.
            count = min(other.turbines, FEW_TURBINES) if other.pv_bus != own.pv_bus else 0
            matters = other if self._lacking_kw else other._replace(turbines=count, genset_kw=0.0)
            return self._is_new(has_hydro, matters)

        is_new(own)
        return list(filter(is_new, others))

    def neighbours(self, row: Floats, has_moved: bool) -> list[Start]:
        """Each number of turbines has a best design of its own, and so has each other choice."""
        own, has_hydro, starts = _Choices.of(row), bool(row[self._of_hydro].any()), []
        others = self._other_turbines(own, row, has_hydro) + self._other_choices(own, has_hydro)
        for other in dict.fromkeys([own, *others] if has_moved else others):
            is_far = other.turbines != own.turbines and min(other.turbines, own.turbines) < 3
            spread = 1.6 * NEAR_SPREAD if is_far else NEAR_SPREAD
            near = other.on(row)
            # Wind may pay only with a battery, and without one its type and use change nothing.
            adds_wind = other.turbines and not own.turbines and self.case.rules.limits_wind
            is_of_storing = other.battery != own.battery or (
                other.strategy != own.strategy and not has_hydro
            )
            if adds_wind or (is_of_storing and self.case.brief.goals.least_saving):
                near = self._with_a_battery(near)
            starts.append(self.start(near, spread, other.turbines > FEW_TURBINES))
        return starts + self._other_kinds(row, has_hydro) + self._forming_the_grid(row, has_hydro)

    def _forming_the_grid(self, row: Floats, has_hydro: bool) -> list[Start]:
        """A battery pays far better once it is large enough for the gensets to stop."""
        can_grow = self._movable(row)[[_BATTERY_KWH, _CONVERTER_KW]].all()
        is_small = row[_BATTERY_KWH] < 1.5 * self.site.mean_kw and not has_hydro
        if not (self._has_valleys and can_grow and is_small and self._is_new("forming")):
            return []
        row = row.copy()
        row[[_BATTERY_KWH, _CONVERTER_KW]] = 3 * self.site.mean_kw, 1.3 * self.site.mean_kw
        row[_STRATEGY] = self.strategies[-1]
        return [self.start(row, NEAR_SPREAD)]

    def _with_a_battery(self, row: Floats) -> Floats:
        row = row.copy()
        if not row[_BATTERY_KWH]:
            row[_BATTERY_KWH] = min(
                _SMALL_PART * self.usual(row)[_BATTERY_KWH], self.most[_BATTERY_KWH]
            )
            row[_CONVERTER_KW] = max(row[_CONVERTER_KW], row[_BATTERY_KWH] / 2)
        return row

    def _with_larger_gensets(self, start: Start) -> list[Start]:
        own = _Choices.of(start.row)
        larger = [kw for kw in self.gensets_near(own.genset_kw) if kw > own.genset_kw]
        return [start._replace(row=own._replace(genset_kw=kw).on(start.row)) for kw in larger[:2]]

    def _other_kinds(self, row: Floats, has_hydro: bool) -> list[Start]:
        """A kind of machine must save enough, so no small step adds one or leaves one out."""
        starts, usual, movable = list[Start](), self.usual(row), self._movable(row)
        kinds = _PV_KW, _BATTERY_KWH, *(columns[0] for columns in self.further_kinds)
        for column in kinds if self.case.brief.goals.least_saving else ():
            is_small = row[column] < _SMALL_PART * usual[column] and not self.least[column]
            if movable[column] and is_small and self._is_new(has_hydro, column, row[column] > 0):
                other = self._with_a_battery(row) if column == _BATTERY_KWH else row.copy()
                other[column] = 0.0 if row[column] else _SMALL_PART * usual[column]
                start = self.start(other, 1.6 * NEAR_SPREAD)
                start.spreads[column] *= not row[column]
                starts.append(start)
                if column == _BATTERY_KWH and row[column] and self._lacking_kw:
                    starts += self._with_larger_gensets(start)
        return starts
