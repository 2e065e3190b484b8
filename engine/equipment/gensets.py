"""A fleet of unlike gensets: which run for a given need, and what each then burns."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.equipment.parameters import Diesel, Genset
from engine.equipment.units import MAX_COMBINATIONS, combinations, first_covering
from engine.support.arrays import Amount, Floats, read_only
from engine.support.compiled import compiled, inlined
from engine.support.formatting import power
from engine.support.rounding import round_up

EMISSIONS = ("co2", "so2", "nox", "co", "hydrocarbons", "particles")


class FleetTable(NamedTuple):
    """One entry a combination, by rising capacity. Running units share load by their headroom."""

    capacity_kw: Floats
    least_kw: Floats
    least_fuel_l: Floats  # an hour, at the least output
    fuel_l_per_kwh: Floats  # above the least output
    idle_floor_l: Floats  # the lowest no-load fuel of this and all larger combinations
    best_l_per_kwh: float


@dataclass(frozen=True)
class Fleet:
    """Equal by its kinds, so that a fleet built anew still finds its cached years."""

    kinds: tuple[Genset, ...]
    running: NDArray[np.int64] = field(compare=False)  # combination × kind
    table: FleetTable = field(compare=False)

    @property
    def capacity_kw(self) -> float:
        return float(self.table.capacity_kw[-1])

    @cached_property
    def units_kw(self) -> Floats:
        return np.array(ratings_kw(self.kinds))

    @cached_property
    def is_on(self) -> Floats:
        """Combination × unit. Among like units the first leads, which shows the ones to spare."""
        columns = [
            self.running[:, position] > unit
            for position, kind in enumerate(self.kinds)
            for unit in range(kind.count)
        ]
        return np.array(columns, dtype=float).reshape(len(columns), len(self.running)).T

    def unit_hours(self, combination: NDArray[np.intp]) -> Floats:
        """Each unit's running hours, from the combination in each hour."""
        return np.asarray(np.bincount(combination, minlength=len(self.is_on)) @ self.is_on)


@dataclass(frozen=True)
class UnitYear:
    name: str
    rated_kw: float
    hours: int
    starts: int
    output_kwh: float
    fuel_l: float


def ratings_kw(kinds: tuple[Genset, ...]) -> tuple[float, ...]:
    """Of each unit."""
    return tuple(kind.rated_kw for kind in kinds for _ in range(kind.count))


def typical_gensets(peak_kw: float) -> tuple[Genset, ...]:
    """Two small and three large units, together 120% of the peak."""
    small_kw, large_kw = (round_up(max(share * peak_kw, 0.01)) for share in (0.15, 0.3))
    return Genset(rated_kw=small_kw, count=2), Genset(rated_kw=large_kw, count=3)


@lru_cache(maxsize=128)
def build_fleet(kinds: tuple[Genset, ...], most: int = MAX_COMBINATIONS) -> Fleet:
    rated, min_load, idle, slope = (
        np.array([getattr(kind, name) for kind in kinds], dtype=float)
        for name in ("rated_kw", "min_load", "idle_fuel_l_per_kwh", "fuel_l_per_kwh")
    )
    counts = [kind.count for kind in kinds]
    running, capacity_kw = combinations(list(rated), counts, "diesel.units", most)
    headroom_kw = rated * (1 - min_load)
    idle_l = running @ (rated * idle)
    table = FleetTable(
        capacity_kw=capacity_kw,
        least_kw=running @ (rated * min_load),
        least_fuel_l=idle_l + running @ (rated * min_load * slope),
        fuel_l_per_kwh=running @ (headroom_kw * slope) / np.maximum(running @ headroom_kw, 1e-12),
        idle_floor_l=np.minimum.accumulate(idle_l[::-1])[::-1].copy(),
        best_l_per_kwh=float(slope.min(initial=2.0)),
    )
    return Fleet(kinds, running, table)


@inlined
def run_gensets(table: FleetTable, need_kw: float) -> tuple[int, float, float]:
    """The combination that covers the need on least fuel, its output and its litres."""
    best, best_kw, best_l = 0, 0.0, np.inf
    for index in range(first_covering(table.capacity_kw, need_kw), len(table.capacity_kw)):
        if table.idle_floor_l[index] + table.best_l_per_kwh * need_kw >= best_l:
            break
        output_kw = min(max(need_kw, table.least_kw[index]), table.capacity_kw[index])
        above_least_kw = output_kw - table.least_kw[index]
        fuel_l = table.least_fuel_l[index] + table.fuel_l_per_kwh[index] * above_least_kw
        if fuel_l < best_l:
            best, best_kw, best_l = index, output_kw, fuel_l
    return best, best_kw, best_l


@compiled
def _run_year(
    table: FleetTable, need_kw: Floats, chosen: NDArray[np.intp], output_kw: Floats
) -> tuple[float, float]:
    fuel_l = running_kwh = 0.0
    for hour, need in enumerate(need_kw):
        index, output_kw[hour], litres = run_gensets(table, need)
        chosen[hour] = index
        fuel_l, running_kwh = fuel_l + litres, running_kwh + table.capacity_kw[index]
    return fuel_l, running_kwh


class FleetYear(NamedTuple):
    fuel_l: float
    running_kwh: float  # the running units' rating, summed over the hours
    combination: NDArray[np.intp]
    output_kw: Floats  # above the need where a minimum load is


def run_fleet(fleet: Fleet, need_kw: Floats) -> FleetYear:
    hourly = np.empty(len(need_kw), np.intp), np.empty(len(need_kw))
    return FleetYear(*_run_year(fleet.table, read_only(need_kw.view()), *hourly), *hourly)


def unit_years(fleet: Fleet, combination: NDArray[np.intp], output_kw: Floats) -> list[UnitYear]:
    """Each unit's year, from the fleet's combination and output in each hour."""
    least_kw = fleet.table.least_kw[combination]
    headroom_kw = fleet.table.capacity_kw[combination] - least_kw
    headroom_used = (output_kw - least_kw) / np.maximum(headroom_kw, 1e-12)
    years = []
    for position, kind in enumerate(fleet.kinds):
        unit_kw = kind.rated_kw * (kind.min_load + (1 - kind.min_load) * headroom_used)
        running = fleet.running[combination, position]
        for unit in range(kind.count):
            is_on = running > unit
            hours, output_kwh = int(is_on.sum()), float(unit_kw[is_on].sum())
            idle_l = kind.idle_fuel_l_per_kwh * kind.rated_kw * hours
            name = kind.name or power(kind.rated_kw)
            years.append(
                UnitYear(
                    name=f"{name}, no. {unit + 1}" if kind.count > 1 else name,
                    rated_kw=kind.rated_kw,
                    hours=hours,
                    starts=int((is_on & ~np.roll(is_on, 1)).sum()),
                    output_kwh=output_kwh,
                    fuel_l=idle_l + kind.fuel_l_per_kwh * output_kwh,
                )
            )
    return years


def emissions_kg(diesel: Diesel, fuel_l: float, boiler_fuel_l: float = 0.0) -> dict[str, float]:
    """Carbon and sulphur follow all fuel; the rest comes from engines alone."""
    litres = dict.fromkeys(EMISSIONS, fuel_l) | dict.fromkeys(
        ("co2", "so2"), fuel_l + boiler_fuel_l
    )
    return {f"{gas}_kg": getattr(diesel, f"{gas}_g_per_l") * litres[gas] / 1000 for gas in litres}


class GensetYear(NamedTuple):
    """What a fleet's cost depends on: for one design, or arrays of many."""

    ratings_kw: Floats
    hours: Floats  # its last axis is the unit
    output_kwh: Amount
    fuel_l: Amount
