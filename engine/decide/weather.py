"""The years that a risk study runs through: the user's own, or synthetic ones like the site's."""

from collections.abc import Iterator
from itertools import cycle, islice, repeat

import numpy as np
from scipy.special import ndtri

from engine.arrays import Floats, read_only
from engine.equipment.pv import pv_output_per_kw
from engine.project import Project
from engine.readers.units import Quantity
from engine.site.measured import read_source
from engine.site.other_suns import other_suns
from engine.site.other_winds import other_winds
from engine.site.site import RISK_STREAM, WindYear, scaled_wind
from engine.site.sun import sun_year

_DRAWS = ("wind", "solar", "fuel_price", "capital", "demand")


def quantiles(project: Project, name: str) -> Floats:
    """One from each equal slice of 0 to 1, in a seeded order, so that few runs cover the range."""
    generator = np.random.default_rng([project.seed, RISK_STREAM, _DRAWS.index(name)])
    return (generator.permutation(project.risk.runs) + 0.5) / project.risk.runs


def own_starts(project: Project, quantity: Quantity) -> tuple[str, ...]:
    """Of the years in the series' file, if it has several and they are wanted."""
    source, clock = project.source(quantity), project.island.clock_hours
    series = read_source(source, quantity, project.files, clock)
    starts = series.found.separate_starts if series and project.risk.own_years else ()
    return starts if len(starts) > 1 else ()


def _own(project: Project, quantity: Quantity) -> list[Project]:
    starts = own_starts(project, quantity)[: project.risk.runs]
    return [project.with_values({f"{quantity}.start": start}) for start in starts]


def _factors(project: Project, name: str, deviation: float) -> Floats:
    return np.asarray(np.maximum(1 + deviation * ndtri(quantiles(project, name)), 0.05))


def winds(project: Project) -> Iterator[WindYear]:
    runs = project.risk.runs
    if own := _own(project, "wind"):
        return islice(cycle(other.setting().site.wind for other in own), runs)
    factors = _factors(project, "wind", project.risk.wind_variation)
    return map(scaled_wind, other_winds(project.setting().site, runs), factors)


def _pv_per_kw(project: Project) -> Floats:
    return pv_output_per_kw(sun_year(project.setting().sky), project.pv)


def suns(project: Project, has_pv: bool) -> Iterator[Floats | None]:
    """PV output for each kW of rating."""
    runs = project.risk.runs
    if not has_pv:
        return repeat(None, runs)
    if own := _own(project, "solar"):
        return islice(cycle(map(_pv_per_kw, own)), runs)
    years = other_suns(_pv_per_kw(project), project.seed, runs)
    factors = _factors(project, "solar", project.risk.sun_variation)
    return (read_only(year * factor) for year, factor in zip(years, factors, strict=True))
