"""The choices that are not sizes, and which of them to try next to a leading design."""

import math
from collections.abc import Hashable
from typing import NamedTuple

from engine.studies.plan.model import BATTERY, BATTERY_TYPE, CYCLES, TURBINES, Group
from engine.studies.plan.space import OF_HYDRO, PlanSpace
from engine.support.arrays import Floats

FEW_TURBINES = 8  # among more, their number is just another size


class Kind(NamedTuple):
    group: Group
    battery_type: int
    cycles: int
    has_hydro: bool
    turbines: int

    @classmethod
    def of(cls, group: Group, row: Floats) -> "Kind":
        has_hydro = bool(row[OF_HYDRO].any())
        return cls(group, int(row[BATTERY_TYPE]), int(row[CYCLES]), has_hydro, int(row[TURBINES]))


class Neighbours:
    """Each is offered once in a search."""

    def __init__(self, space: PlanSpace) -> None:
        self.space, self._tried = space, set[Hashable]()

    def _is_new(self, *choice: Hashable) -> bool:
        is_new = choice not in self._tried
        self._tried.add(choice)
        return is_new

    def _fits(self, count: int) -> bool:
        return bool(self.space.least[TURBINES] <= count <= self.space.most[TURBINES])

    def _other_turbines(self, own: Kind) -> list[Kind]:
        """As many, one more and one fewer; and each other model in numbers that make as much."""
        space, (turbine, genset_kw) = self.space, own.group
        choices = [(turbine, own.turbines + step) for step in (0, -1, 1)]
        for other in space.turbines:
            alike = own.turbines * space.usual(other)[TURBINES] / space.usual(turbine)[TURBINES]
            alike = min(max(alike, space.least[TURBINES], 1), space.most[TURBINES])
            counts = (
                {round(alike)} if alike > FEW_TURBINES else {math.floor(alike), math.ceil(alike)}
            )
            if other != turbine:
                choices += [(other, count) for count in sorted(counts)]
        # Where the fleet is short, each size of genset suits other turbines.
        main_kw = genset_kw if space.lacks_gensets else None
        return [
            own._replace(group=Group(name, genset_kw), turbines=count)
            for name, count in choices
            if self._fits(count)
            and self._is_new(own.has_hydro, own.cycles, name if count else "", count, main_kw)
        ]

    def _other_choices(self, own: Kind) -> list[Kind]:
        space, model, (turbine, genset_kw) = self.space, self.space.model, own.group
        kinds = [own._replace(battery_type=other) for other in space.battery_types]
        may_store = own.has_hydro or space.most[BATTERY] or model.existing.battery_kwh
        if may_store and len(model.gensets(genset_kw).units_kw):
            kinds += [own._replace(cycles=other) for other in space.strategies]
        if space.lacks_gensets:
            steps = (0, -1, 1) if own.turbines <= FEW_TURBINES else (0,)
            kinds += [
                own._replace(group=Group(turbine, kw), turbines=own.turbines + step)
                for kw in space.gensets_near(genset_kw)
                for step in steps
                if self._fits(own.turbines + step)
            ]

        def is_new(kind: Kind) -> bool:
            matters = (kind.group, kind.turbines) if space.lacks_gensets else turbine
            return self._is_new(kind.has_hydro, kind.battery_type, kind.cycles, matters)

        is_new(own)
        return list(filter(is_new, kinds))

    def of(self, own: Kind) -> list[Kind]:
        """Each number of turbines has a best design of its own, and so has each other choice."""
        return list(dict.fromkeys(self._other_turbines(own) + self._other_choices(own)))

    def spare_gensets(self, own: Kind) -> list[Group]:
        """Other sizes of a small new unit, beside a fleet that carries the peak."""
        if self.space.lacks_gensets or not self._is_new(own):
            return []
        turbine, genset_kw = own.group
        return [Group(turbine, kw) for kw in self.space.gensets_near(genset_kw) if kw != genset_kw]
