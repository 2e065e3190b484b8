"""Every turbine with every battery, none skipped, and the cheapest for each reliability."""

import time
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.search.ranges import Axis, build_axis
from engine.search.threads import Progress, SharedCache, Step, run_chunks
from engine.studies.stand_alone.model import (
    StandAlonePricing,
    StandAloneSystem,
    allowed_hours,
    reliability,
)
from engine.studies.stand_alone.parameters import BEYOND_CURVE, MOST_TURBINE_KW, StandAloneSearch
from engine.support.arrays import Floats, read_only
from engine.support.errors import InputError
from engine.support.formatting import exact_percent, percent, rating

_TURBINE_STEPS, _BATTERY_STEPS = 90, 260
_USUAL_MOST_HOURS = 30 * 24
_TURBINES_A_CHUNK = 8
RELIABILITIES = (0.95, 0.98, 0.99, 0.995, 0.999, 1.0)


@dataclass(frozen=True)
class StandAloneSpace:
    system: StandAloneSystem
    turbine_kw: tuple[float, ...]
    battery_ah: tuple[float, ...]

    @property
    def designs(self) -> int:
        return len(self.turbine_kw) * len(self.battery_ah)


@dataclass(frozen=True, eq=False)
class StandAloneSweep:
    space: StandAloneSpace
    rejected_hours: Floats  # turbine × battery
    seconds: float


def search_axes(system: StandAloneSystem, search: StandAloneSearch) -> tuple[Axis, Axis]:
    # Well past a turbine that makes the demand, since in a calm only its size helps.
    usual_kw = min(system.site.mean_kw * max(40, 10 / system.wind_per_kw.mean()), MOST_TURBINE_KW)
    usual_ah = _USUAL_MOST_HOURS / system.autonomy_hours_per_ah
    key = "stand_alone.search"
    turbines = build_axis(
        "turbines", f"{key}.turbine_kw", search.turbine_kw, usual_kw, steps=_TURBINE_STEPS
    )
    if (highest_kw := max(search.turbine_kw.max or 0.0, turbines.min)) > MOST_TURBINE_KW:
        raise InputError(f"{key}.turbine_kw: {highest_kw:,g} kW {BEYOND_CURVE}.")
    return turbines, build_axis(
        "batteries", f"{key}.battery_ah", search.battery_ah, usual_ah, steps=_BATTERY_STEPS
    )


def usable_axes(system: StandAloneSystem, search: StandAloneSearch) -> tuple[Axis, Axis]:
    """The usual ranges stand in while the project's own need mending."""
    try:
        return search_axes(system, search)
    except InputError:
        return search_axes(system, StandAloneSearch())


def space_of(system: StandAloneSystem, turbines: Axis, batteries: Axis) -> StandAloneSpace:
    sizes_kw = turbines.values[turbines.values <= MOST_TURBINE_KW]
    return StandAloneSpace(system, tuple(sizes_kw.tolist()), tuple(batteries.values.tolist()))


def _simulate(space: StandAloneSpace, progress: Progress | None) -> StandAloneSweep:
    started, system, sizes_ah = time.perf_counter(), space.system, np.array(space.battery_ah)

    def run(start: int) -> list[Floats]:
        sizes_kw = space.turbine_kw[start : start + _TURBINES_A_CHUNK]
        return [system.rejected_hours(kw * system.wind_per_kw, sizes_ah) for kw in sizes_kw]

    rows: list[Floats] = []
    for chunk in run_chunks(run, range(0, len(space.turbine_kw), _TURBINES_A_CHUNK)):
        rows += chunk
        if progress:
            progress(Step(len(rows) * len(sizes_ah), space.designs))
    return StandAloneSweep(space, read_only(np.array(rows)), time.perf_counter() - started)


sweep = SharedCache(_simulate, 16)


class Point(NamedTuple):
    turbine_kw: float
    battery_ah: float
    rejected_hours: int
    capital: float
    cost: float  # of the plant, without outages

    @property
    def reliability(self) -> float:
        return float(reliability(self.rejected_hours))

    @property
    def sizes(self) -> dict[str, float]:
        return {"turbine_kw": self.turbine_kw, "battery_ah": self.battery_ah}


@dataclass(frozen=True, eq=False)
class StandAloneChoice:
    pricing: StandAlonePricing
    sweep: StandAloneSweep

    @cached_property
    def _grid(self) -> tuple[Floats, Floats]:
        return np.array(self.sweep.space.turbine_kw)[:, None], np.array(self.sweep.space.battery_ah)

    @cached_property
    def cost(self) -> Floats:
        """Turbine × battery."""
        return np.asarray(self.pricing.cost(*self._grid))

    @cached_property
    def _front(self) -> NDArray[np.intp]:
        """Flat indices of the designs that reject fewer hours than all cheaper ones."""
        order = np.argsort(self.cost, axis=None, kind="stable")
        fewest = np.minimum.accumulate(self.sweep.rejected_hours.ravel()[order])
        return np.asarray(order[np.diff(fewest, prepend=np.inf) < 0])

    @property
    def front(self) -> tuple[Floats, Floats]:
        """Their rejected hours and their cost, cheapest first."""
        return self.sweep.rejected_hours.ravel()[self._front], self.cost.ravel()[self._front]

    def _point(self, position: int) -> Point:
        at, space = np.unravel_index(self._front[position], self.cost.shape), self.sweep.space
        sizes = space.turbine_kw[at[0]], space.battery_ah[at[1]]
        capital = float(sum(self.pricing.capital(*sizes).values()))
        return Point(
            turbine_kw=sizes[0],
            battery_ah=sizes[1],
            rejected_hours=int(self.sweep.rejected_hours[at]),
            capital=capital,
            cost=float(self.cost[at]),
        )

    def best(self, least_reliability: float, outage_cost_per_h: float = 0.0) -> Point | None:
        """The lowest cost of plant and outages. Such a design is always on the front."""
        hours, cost = self.front
        total = cost + hours * outage_cost_per_h * self.pricing.outage_factor
        is_allowed = hours <= allowed_hours(least_reliability)
        return (
            self._point(int(np.where(is_allowed, total, np.inf).argmin()))
            if is_allowed[-1]
            else None
        )

    @cached_property
    def wanted(self) -> Point | None:
        study = self.pricing.study
        return self.best(study.min_reliability, study.outage_cost_per_h)

    @cached_property
    def cheapest(self) -> dict[float, Point]:
        """For each of the paper's reliabilities that is reached."""
        return {least: point for least in RELIABILITIES if (point := self.best(least))}

    @property
    def most_reliable(self) -> Point:
        return self._point(-1)

    def unreached(self) -> InputError:
        space, most = self.sweep.space, self.most_reliable
        return InputError(
            f"No design up to {rating(space.turbine_kw[-1])} and {space.battery_ah[-1]:,.10g} Ah "
            f"reaches a reliability of {exact_percent(self.pricing.study.min_reliability)}; "
            f"the most is {percent(most.reliability, 2)}. Lower stand_alone.min_reliability, or "
            "widen the ranges of the search."
        )

    def least_batteries_ah(self, least_reliability: float) -> Floats:
        """For each turbine; NaN where none in the range is enough."""
        is_enough = self.sweep.rejected_hours <= allowed_hours(least_reliability)
        return np.where(is_enough.any(axis=1), self._grid[1][is_enough.argmax(axis=1)], np.nan)

    def table(self) -> pd.DataFrame:
        """Every design: those that are reliable enough first, by their total cost."""
        study, hours = self.pricing.study, self.sweep.rejected_hours
        columns = {
            "turbine_kw": self._grid[0],
            "battery_ah": self._grid[1],
            "rejected_hours": hours.astype(int),
            "reliability": reliability(hours),
            "capital": sum(self.pricing.capital(*self._grid).values()),
            "npc": self.cost,
            "total_cost": self.cost + hours * study.outage_cost_per_h * self.pricing.outage_factor,
            "within_limits": hours <= allowed_hours(study.min_reliability),
        }
        table = pd.DataFrame(
            {k: np.broadcast_to(v, hours.shape).ravel() for k, v in columns.items()}
        )
        keys = ["within_limits", "total_cost"]
        return table.sort_values(keys, ascending=[False, True], ignore_index=True)


def choose(pricing: StandAlonePricing, progress: Progress | None = None) -> StandAloneChoice:
    """The sweep, simulated or taken from the cache, with these prices to rank it."""
    axes = search_axes(pricing.system, pricing.study.search)
    return StandAloneChoice(pricing, sweep(space_of(pricing.system, *axes), progress))
