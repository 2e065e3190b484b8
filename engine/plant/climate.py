"""How far an island's wind and sun may differ from its own year, and other years of both."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import chain
from typing import Literal, NamedTuple, TypeVar

import numpy as np
import scipy

from engine.equipment.parameters import PvArray
from engine.equipment.pv import pv_output_per_kw
from engine.plant.setting import Setting
from engine.readers.hourly import HourlySeries
from engine.search.threads import run_chunks
from engine.site.other_years import other_suns, other_winds
from engine.site.parameters import Load, Solar, Wind
from engine.site.risk_table import Risk
from engine.site.site import RISK_STREAM, Site, WindYear, build_site, read_source, scaled_wind
from engine.site.sun import Sky, sun_year
from engine.support.arrays import Floats, read_only

Resource = Literal["wind", "solar"]
_Year = TypeVar("_Year")

_DRAWS = ("wind", "solar", "fuel_price", "capital", "demand", "yearly wind", "yearly solar", "flow")
_AT_ONCE = 8  # years in one transform
_WEATHER_MODELS = ("NASA", "Open-Meteo", "ERA5", "ninja", "Toolkit", "PVGIS", "NSRDB", "SAM")
# The error of a long-term mean, by what it rests on; assumed.
_USUAL_ERRORS = {
    "a measured year": {"wind": 0.04, "solar": 0.04},
    "a weather model": {"wind": 0.08, "solar": 0.05},
    "typed figures": {"wind": 0.1, "solar": 0.07},
    "a typical value": {"wind": 0.15, "solar": 0.12},
}


def quantiles(seed: int, name: str, runs: int, sample: int = 0, years: int = 1) -> Floats:
    """Run × year: one from each equal slice of 0 to 1, so that few runs cover the range.

    The order is seeded, and each `sample` has another.
    """
    streams = [seed, RISK_STREAM, _DRAWS.index(name), *([sample] if sample else [])]
    generator = np.random.default_rng(streams)
    return (np.column_stack([generator.permutation(runs) for _ in range(years)]) + 0.5) / runs


def factors(deviation: float, shares: Floats) -> Floats:
    """At these quantiles of a normal distribution around one."""
    return np.asarray(np.maximum(1 + deviation * scipy.special.ndtri(shares), 0.05))


class Spread(NamedTuple):
    """Of the mean wind speed or of PV output, as standard deviations in shares of it."""

    yearly: float
    long_term: float
    basis: str | None  # what the long-term mean rests on, where its error is assumed

    def over(self, years: int) -> float:
        """Of the mean of so many years."""
        return float(np.hypot(self.long_term, self.yearly / np.sqrt(years)))


def _on_all_cores(make: Callable[[range], list[_Year]], numbers: range) -> tuple[_Year, ...]:
    chunks = (numbers[at : at + _AT_ONCE] for at in range(0, len(numbers), _AT_ONCE))
    return tuple(chain.from_iterable(run_chunks(make, chunks)))


@lru_cache(maxsize=1)
def _winds_of(site: Site, same_rhythm: bool) -> Callable[[range], tuple[WindYear, ...]]:
    """A hundred take 12 MB, so one island's are let go before the next one's are made."""
    make = partial(other_winds, site, same_rhythm=same_rhythm)
    return lru_cache(maxsize=2)(partial(_on_all_cores, make))


@lru_cache(maxsize=1)  # they are quick to make again, unlike winds
def _other_suns(sky: Sky, pv: PvArray, numbers: range) -> tuple[Floats, ...]:
    make = partial(other_suns, pv_output_per_kw(sun_year(sky), pv), sky.seed)
    return _on_all_cores(make, numbers)


def _wind_of(wind: Wind, sky: Sky) -> WindYear:
    southern, any_load = (sky.island.latitude or 0.0) < 0, Load(annual_kwh=1e6)
    return build_site(any_load, wind, southern, sky.island.clock_hours, sky.seed, sky.files).wind


@lru_cache(maxsize=4)
def _file_winds(wind: Wind, sky: Sky, starts: tuple[str, ...]) -> tuple[WindYear, ...]:
    return tuple(_wind_of(wind.model_copy(update={"start": start}), sky) for start in starts)


@lru_cache(maxsize=4)
def _file_suns(sky: Sky, pv: PvArray, starts: tuple[str, ...]) -> tuple[Floats, ...]:
    skies = (replace(sky, solar=sky.solar.model_copy(update={"start": own})) for own in starts)
    return tuple(pv_output_per_kw(sun_year(other), pv) for other in skies)


@dataclass(frozen=True, eq=False)
class Climate:
    setting: Setting
    risk: Risk

    def _source(self, resource: Resource) -> Wind | Solar:
        return self.setting.wind if resource == "wind" else self.setting.sky.solar

    def _series(self, resource: Resource) -> HourlySeries | None:
        sky = self.setting.sky
        return read_source(self._source(resource), resource, sky.files, sky.island.clock_hours)

    def _basis(self, resource: Resource) -> str:
        source, series = self._source(resource), self._series(resource)
        if series is None:
            is_typed = any(getattr(source, key) is not None for key in source.replaces["file"])
            return "typed figures" if is_typed else "a typical value"
        if any(name in (series.understood.origin.format or "") for name in _WEATHER_MODELS):
            return "a weather model"
        return "typed figures" if series.made_from else "a measured year"

    def _given_error(self, resource: Resource) -> float | None:
        return self.risk.wind_uncertainty if resource == "wind" else self.risk.sun_uncertainty

    def spread(self, resource: Resource) -> Spread:
        yearly = self.risk.wind_variation if resource == "wind" else self.risk.sun_variation
        if (given := self._given_error(resource)) is not None:
            return Spread(yearly, given, None)
        basis = self._basis(resource)
        return Spread(yearly, _USUAL_ERRORS[basis][resource], basis)

    def own_starts(self, resource: Resource) -> tuple[str, ...]:
        """Of the years in the series' file, if it has several and they are wanted."""
        series = self._series(resource) if self.risk.own_years else None
        starts = series.understood.separate_starts if series else ()
        return starts if len(starts) > 1 else ()

    def own_winds(self) -> Sequence[WindYear]:
        """They follow the site's, where a question has scaled that."""
        setting = self.setting
        if not (starts := self.own_starts("wind")):
            return ()
        years = _file_winds(setting.wind, setting.sky, starts)
        as_read = max(float(_wind_of(setting.wind, setting.sky).values.mean()), 1e-9)
        factor = float(setting.site.wind.values.mean()) / as_read
        return years if factor == 1 else [scaled_wind(year, factor) for year in years]

    def own_suns(self) -> Sequence[Floats]:
        """PV output for each kW of rating."""
        return _file_suns(self.setting.sky, self.setting.pv, self.own_starts("solar"))

    def own_mean(self, resource: Resource) -> float:
        """The mean of the file's years over that of the island's own year; one without any."""
        setting = self.setting
        if not self.own_starts(resource):
            return 1.0
        if resource == "wind":
            years, own = [year.values for year in self.own_winds()], setting.site.wind.values
        else:
            years, own = list(self.own_suns()), pv_output_per_kw(sun_year(setting.sky), setting.pv)
        return float(np.mean(years) / max(own.mean(), 1e-9))

    def other_winds(self, numbers: range) -> Sequence[WindYear]:
        """With the same mean. A number always gives the same year."""
        return _winds_of(self.setting.site, self.risk.same_rhythm)(numbers)

    def other_suns(self, numbers: range) -> Sequence[Floats]:
        return _other_suns(self.setting.sky, self.setting.pv, numbers)

    # Where a run keeps one year's weather, that year's variation stands in for an assumed error.

    def _kept_factors(self, resource: Resource, runs: int, sample: int) -> Floats:
        yearly = 0.0 if self.own_starts(resource) else self.spread(resource).yearly
        deviation = float(np.hypot(yearly, self._given_error(resource) or 0.0))
        return factors(deviation, quantiles(self.setting.site.seed, resource, runs, sample)[:, 0])

    def kept_winds(self, batch: range, runs: int, sample: int = 0) -> list[WindYear]:
        """One for each run of this batch, which is counted from zero."""
        own, each = self.own_winds(), self._kept_factors("wind", runs, sample)[batch]
        years = in_turn(own, batch) if own else self.other_winds(numbered(batch, sample))
        return list(map(scaled_wind, years, each))

    def kept_suns(self, batch: range, runs: int, sample: int = 0) -> list[Floats]:
        own, each = self.own_suns(), self._kept_factors("solar", runs, sample)[batch]
        years = in_turn(own, batch) if own else self.other_suns(numbered(batch, sample))
        return [read_only(year * factor) for year, factor in zip(years, each, strict=True)]


def in_turn(years: Sequence[_Year], positions: range) -> list[_Year]:
    return [years[at % len(years)] for at in positions]


def numbered(positions: range, sample: int) -> range:
    """The numbers of these synthetic years, which no other sample has."""
    first = 1 + 100_000 * sample
    return range(first + positions.start, first + positions.stop)
