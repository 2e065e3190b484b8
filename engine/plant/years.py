"""The project's years: demand grows, and PV and batteries age until they are replaced.

Years run side by side in the plant's lanes. A search runs a few, and a result runs them all.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import combinations, pairwise
from typing import Any, Self

import numpy as np
import scipy
from numpy.typing import NDArray
from pydantic import model_validator

from engine.money.discounting import growth
from engine.money.renewals import LEVEL, PriceTrend, Renewals
from engine.plant.builds import Build
from engine.support.arrays import Amount, Floats
from engine.support.declarations import SHARE, Parameters, parameter

_MOST_SAMPLED = 3
_SPREAD_SHARES = (0.05, 0.3, 0.6, 0.9)  # of the project's life
_CLOSE_ENOUGH = 0.006  # roughly the error in cost, as a share
# How much cost answers to demand, the square of its distance from the mean, PV and the battery.
_ELASTICITIES = np.array([1.0, 1.0, 0.3, 0.15])

_SHORT_SPAN_YEARS = 3  # between two changes: its last year stands for it in a search
# By PyPSA's technology-data, from 2025 to 2035. Half as much is assumed after that.
USUAL_TRENDS = {"wind": -0.007, "pv": -0.029, "battery": -0.045, "converter": -0.049}
TRENDS_HALVE_IN = 2035


def calendar_year(default: Any, label: str, help: str) -> Any:
    return parameter(default, label, "", help, ge=1900, le=2300)


def refuse_unordered(rows: tuple[Any, ...], key: str) -> None:
    for earlier, later in pairwise(rows):
        if later.year <= earlier.year:
            raise ValueError(
                f"{key} is out of order: {later.year} follows {earlier.year}. Give each row a "
                "later year than the one before."
            )


def _trend(name: str, label: str) -> Any:
    help = (
        f"In its price, beyond inflation. If empty, {USUAL_TRENDS[name]:.1%} until "
        f"{TRENDS_HALVE_IN}, and half of that after."
    )
    return parameter(None, f"Yearly change for {label}", SHARE, help, ge=-0.3, le=0.3)


class PriceTrends(Parameters):
    wind: float | None = _trend("wind", "turbines")
    pv: float | None = _trend("pv", "PV")
    battery: float | None = _trend("battery", "batteries")
    converter: float | None = _trend("converter", "converters")


class FuelLevel(Parameters):
    year: int = calendar_year(..., "Year", "The price runs straight from one row to the next.")
    factor: float = parameter(
        ..., "Times today's price", "", "Beyond inflation, so 1 is no change.", ge=0, le=20
    )


class Future(Parameters):
    start_year: int = parameter(
        2027, "First year", "", "It has the island's demand as given.", ge=1900, le=2200
    )
    demand_growth: float = parameter(
        0.0, "Demand growth a year", SHARE, "From the first year on.", ge=-0.1, le=0.2
    )
    pv_degradation: float = parameter(
        0.005,
        "PV's loss a year",
        SHARE,
        "Of its output, until it is replaced. The default is assumed.",
        ge=0,
        le=0.2,
    )
    battery_fade: float = parameter(
        0.02,
        "Battery's loss a year",
        SHARE,
        "Of its capacity, until it is replaced. The default is assumed.",
        ge=0,
        le=0.2,
    )
    price_trend: PriceTrends = PriceTrends()
    fuel_index: tuple[FuelLevel, ...] = parameter(
        (),
        "Path of the fuel price",
        "",
        "It is level after the last row, and takes the place of diesel.fuel_escalation.",
        max_length=100,
    )

    @model_validator(mode="after")
    def _years_rise(self) -> Self:
        refuse_unordered(self.fuel_index, "plan.future.fuel_index")
        return self

    @property
    def is_flat(self) -> bool:
        return not (self.demand_growth or self.pv_degradation or self.battery_fade)

    def trend_of(self, machine: str) -> PriceTrend:
        if machine not in USUAL_TRENDS:
            return LEVEL
        if (given := getattr(self.price_trend, machine)) is not None:
            return PriceTrend(given, given)
        usual = USUAL_TRENDS[machine]
        return PriceTrend(usual, usual / 2, max(TRENDS_HALVE_IN - self.start_year, 0))

    def fuel_factors(self, years: int) -> Amount:
        """By year. A path that begins later than the project leads there from today's price."""
        if not self.fuel_index:
            return 1.0
        points = [(row.year, row.factor) for row in self.fuel_index]
        if points[0][0] > self.start_year:
            points.insert(0, (self.start_year, 1.0))
        return np.asarray(np.interp(self.start_year + np.arange(years), *np.transpose(points)))


def health(loss: float, life_years: Amount, year: float, times: Floats) -> Amount:
    """The share of its performance that a machine bought in `year` has left at these times."""
    return (1 - loss) ** Renewals(life_years, year).age_years(times) if loss else 1.0


def health_of(build: Build, loss: float, life_years: Amount, times: Floats) -> Amount:
    """The same for a build. One with a year of retirement is never replaced."""
    if build.retires is None:
        return health(loss, life_years, build.year, np.maximum(times, build.year))
    return np.asarray((1 - loss) ** (times - build.year))


@dataclass(frozen=True, eq=False)
class Years:
    """The years that are simulated, and those that each stands for."""

    simulated: Floats  # counted from zero
    stands_for: Floats  # simulated year × year of the project; each column sums to one
    # In a sample, the batteries are taken to age at this use, and not at each design's own.
    cycles_per_year: float | None = None

    @cached_property
    def shares(self) -> Floats:
        """Of each simulated year in a plain mean."""
        return np.asarray(self.stands_for.sum(axis=1) / self.stands_for.shape[1])

    @cached_property
    def nearest(self) -> NDArray[np.intp]:
        """For each year of the project, the position of the nearest one that stands for it."""
        count = self.stands_for.shape[1]
        apart = np.abs(self.simulated[:, None] - np.arange(count))
        is_other = (self.stands_for == 0) & (apart > 0)
        return np.asarray((apart + count * is_other).argmin(axis=0))


def one_year(year: int) -> Years:
    return Years(np.array([float(year)]), np.ones((1, 1)))


FIRST_YEAR = one_year(0)


@dataclass(frozen=True, kw_only=True)
class Timeline:
    future: Future
    count: int
    changes: tuple[int, ...]  # in which a stage begins, a load comes or goes, or plant retires
    target_year: int  # counted from zero, as the changes are
    has_targets: bool  # that hold in many years
    discount_rate: float
    fuel_escalation: float
    pv_life_years: float
    prices_move_dispatch: bool  # so that years differ, even if nothing grows or ages

    @property
    def _drifts(self) -> bool:
        """Whether the years differ between one change and the next."""
        return not self.future.is_flat or self.prices_move_dispatch

    @property
    def is_flat(self) -> bool:
        """Whether every year runs alike."""
        return not (self._drifts or self.changes)

    @cached_property
    def times(self) -> Floats:
        return np.arange(float(self.count))

    @property
    def calendar(self) -> NDArray[np.intp]:
        return self.future.start_year + np.arange(self.count)

    @cached_property
    def demand(self) -> Floats:
        """As a share of the first year's."""
        return np.asarray((1 + self.future.demand_growth) ** np.arange(self.count))

    @cached_property
    def each_year(self) -> Years:
        return Years(self.times, np.eye(self.count))

    @cached_property
    def every_year(self) -> Years:
        """Where years are alike, the first of them stands for the others."""
        if self._drifts:
            return self.each_year
        firsts = np.array([0.0, *self.changes])
        return Years(firsts, np.eye(len(firsts))[:, firsts.searchsorted(self.times, "right") - 1])

    def _trends(self, battery_life_years: float) -> Floats:
        """Demand, PV and battery × year, for a plant that is all new."""
        times, future = self.times, self.future
        pv = health(future.pv_degradation, self.pv_life_years, 0.0, times)
        battery = health(future.battery_fade, battery_life_years, 0.0, times)
        return np.array(np.broadcast_arrays(self.demand, pv, battery))

    def hardest_year(self, battery_life_years: float) -> int:
        """A guess at the one with most unserved load."""
        demand, pv, battery = self._trends(battery_life_years)
        return int((demand / pv / np.sqrt(battery)).argmax())

    def sample(self, needed: frozenset[int], battery_life_years: float, cycles: float) -> Years:
        """The needed years, and as few more as give the discounted mean of all."""
        if not self._drifts:
            return self.every_year
        if self.changes or self.has_targets:
            return replace(self._at_changes(needed, battery_life_years), cycles_per_year=cycles)
        if self.prices_move_dispatch:
            return replace(self._spread(needed), cycles_per_year=cycles)
        years, weights = _fitted(self, needed, battery_life_years)
        return Years(np.array(years, dtype=float), np.outer(weights, np.ones(self.count)), cycles)

    def _at_changes(self, needed: frozenset[int], battery_life_years: float) -> Years:
        """The ends of each span between two changes. The years within it are interpolated."""
        renewed = {math.ceil(battery_life_years)} if self.future.battery_fade else set()
        firsts = sorted({0, *self.changes, *(year for year in renewed if year < self.count)})
        years, weights = list[int](), list[Floats]()
        for first, after in pairwise([*firsts, self.count]):
            own = {after - 1, *(year for year in needed if first <= year < after)}
            own |= {first} if after - first > _SHORT_SPAN_YEARS else set()
            is_within = (first <= self.times) & (self.times < after)
            weights += [
                is_within * np.interp(self.times, sorted(own), at) for at in np.eye(len(own))
            ]
            years += sorted(own)
        return Years(np.array(years, dtype=float), np.array(weights))

    def _spread(self, needed: frozenset[int]) -> Years:
        """Years that each stand for their neighbours, so that every year meets its own prices."""
        spaced = (int(share * self.count) for share in _SPREAD_SHARES)
        apart = (at for at in spaced if all(abs(at - own) > self.count / 10 for own in needed))
        years, times = sorted({*needed, *apart}), np.arange(self.count)
        weights = [np.interp(times, years, own) for own in np.eye(len(years))]
        return Years(np.array(years, dtype=float), np.array(weights))


@lru_cache(maxsize=64)
def _fitted(
    timeline: Timeline, needed: frozenset[int], battery_life_years: float
) -> tuple[tuple[int, ...], tuple[float, ...]]:
    count, trends = timeline.count, timeline._trends(battery_life_years)
    weights = growth(timeline.fuel_escalation, count) / growth(timeline.discount_rate, count)
    weights /= weights.sum()
    demand, pv, battery = trends / (trends @ weights)[:, None]
    terms = _ELASTICITIES[:, None] * [demand, (demand - 1) ** 2, pv, battery]
    terms = np.vstack([terms, np.full(count, 100.0)])  # the weights must sum to one
    others = [at for at in range(0, count, count // 25 + 1) if at not in needed]
    fits = []
    for more in range(not needed, 3):
        for extra in combinations(others, more):
            years = sorted({*needed, *extra})
            fitted, error = scipy.optimize.nnls(terms[:, years], terms @ weights)
            fits.append((error, tuple(years), tuple((fitted / fitted.sum()).tolist())))
        if min(fits)[0] <= _CLOSE_ENOUGH or len(needed) + more >= _MOST_SAMPLED:
            break
    return min(fits)[1:]
