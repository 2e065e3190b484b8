"""One design rerun through other weather, prices and demand."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import chain, cycle, islice, repeat
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import scipy

from engine.compare.designs import Proposal, diesel_alone
from engine.equipment.pv import pv_output_per_kw
from engine.project.model import Project
from engine.project.parameters import Risk
from engine.readers.units import Quantity
from engine.search.threads import Progress, SharedCache, Step, run_chunks
from engine.site.other_years import other_suns, other_winds
from engine.site.site import RISK_STREAM, WindYear, read_source, scaled_wind
from engine.site.sun import sun_year
from engine.studies.common.candidate import Candidate, Draw, Outcome
from engine.support.arrays import Floats, read_only

_Year = TypeVar("_Year")

_DRAWS = ("wind", "solar", "fuel_price", "capital", "demand")
_WAVE, _AT_ONCE = 104, 8  # years of weather in memory, and in one transform
RANGES = ("fuel_price", "capital", "demand")
SPREAD = ("renewable_share", "unmet_share", "npc", "lcoe_per_kwh", "saving", "npv")
PERCENTILES = (10, 50, 90)


def quantiles(project: Project, name: str) -> Floats:
    """One from each equal slice of 0 to 1, in a seeded order, so that few runs cover the range."""
    generator = np.random.default_rng([project.seed, RISK_STREAM, _DRAWS.index(name)])
    return (generator.permutation(project.risk.runs) + 0.5) / project.risk.runs


def own_starts(project: Project, quantity: Quantity) -> tuple[str, ...]:
    """Of the years in the series' file, if it has several and they are wanted."""
    source, clock = project.source(quantity), project.island.clock_hours
    series = read_source(source, quantity, project.files, clock)
    starts = series.understood.separate_starts if series and project.risk.own_years else ()
    return starts if len(starts) > 1 else ()


def _own(project: Project, quantity: Quantity) -> list[Project]:
    starts = own_starts(project, quantity)[: project.risk.runs]
    return [project.with_keys({f"{quantity}.start": start}) for start in starts]


def _factors(project: Project, name: str, deviation: float) -> Floats:
    return np.asarray(
        np.maximum(1 + deviation * scipy.special.ndtri(quantiles(project, name)), 0.05)
    )


def _in_waves(make: Callable[[range], list[_Year]], runs: int) -> Iterator[_Year]:
    """A year of weather for each run, made on all cores, a wave of years at a time.

    Each wave is finished before its runs start, since they would compete with it for the GIL.
    """
    for first in range(1, runs + 1, _WAVE):
        numbers = range(first, min(first + _WAVE, runs + 1))
        chunks = (numbers[at : at + _AT_ONCE] for at in range(0, len(numbers), _AT_ONCE))
        yield from list(chain.from_iterable(run_chunks(make, chunks)))


def winds(project: Project) -> Iterator[WindYear]:
    runs = project.risk.runs
    if own := _own(project, "wind"):
        return islice(cycle(other.setting().site.wind for other in own), runs)
    make = partial(other_winds, project.setting().site, same_rhythm=project.risk.same_rhythm)
    factors = _factors(project, "wind", project.risk.wind_variation)
    return map(scaled_wind, _in_waves(make, runs), factors)


def _pv_per_kw(project: Project) -> Floats:
    return pv_output_per_kw(sun_year(project.setting().sky), project.pv)


def suns(project: Project, has_pv: bool) -> Iterator[Floats | None]:
    """PV output for each kW of rating."""
    runs = project.risk.runs
    if not has_pv:
        return repeat(None, runs)
    if own := _own(project, "solar"):
        return islice(cycle(map(_pv_per_kw, own)), runs)
    years = _in_waves(partial(other_suns, _pv_per_kw(project), project.seed), runs)
    factors = _factors(project, "solar", project.risk.sun_variation)
    return (read_only(year * factor) for year, factor in zip(years, factors, strict=True))


def metrics_of(outcome: Outcome, diesel: Outcome | None) -> dict[str, float | None]:
    """The saving is against the yardstick's cost of supply, on the energy that is served."""
    saving, before = None, outcome.before or diesel
    if before is not None and None not in (before.lcoe_per_kwh, outcome.lcoe_per_kwh):
        saving = before.npc * (outcome.served_kwh / before.served_kwh) - outcome.npc
    names = ("renewable_share", "unmet_share", "fuel_l", "npc", "lcoe_per_kwh")
    return {name: getattr(outcome, name) for name in names} | {"saving": saving, "npv": outcome.npv}


@dataclass(frozen=True, eq=False)
class Outlook:
    plant: Proposal
    runs: pd.DataFrame  # NaN where a figure does not exist

    @cached_property
    def planned(self) -> dict[str, float | None]:
        """In the project's own year, at its own prices."""
        diesel = _yardstick(self.plant)
        return metrics_of(self.plant.planned, diesel.planned if diesel else None)

    @cached_property
    def own_years(self) -> dict[Quantity, int]:
        """For each series that the design uses, how many years its file gave; 0 if synthetic."""
        used: tuple[Quantity, ...] = ("wind", "solar") if self.plant.has_pv else ("wind",)
        if self.plant.has_pv and not self.plant.planned.wind_kwh:
            used = ("solar",)
        return {name: len(own_starts(self.plant.project, name)) for name in used}

    @property
    def yardstick(self) -> str:
        """What the saving is measured against, in words."""
        return self.plant.today or "diesel alone"

    def spread(self, name: str) -> dict[str, float] | None:
        values = self.runs[name].dropna()
        if values.empty:
            return None
        return {f"p{at}": float(np.percentile(values, at)) for at in PERCENTILES}

    def chance_below_zero(self, name: str) -> float | None:
        values = self.runs[name].dropna()
        dust = 1e-9 * self.runs["npc"].abs().max()
        return None if values.empty else float((values < -dust).mean())

    def summary(self) -> dict[str, Any]:
        return {
            "runs": len(self.runs),
            "seed": self.plant.project.seed,
            "own_years": dict(self.own_years),
            **{name: self.spread(name) for name in SPREAD},
            "chance_of_loss": self.chance_below_zero("saving"),
            "chance_of_negative_npv": self.chance_below_zero("npv"),
            "planned": dict(self.planned),
        }


def ranges_of(plant: Proposal) -> dict[str, tuple[float, ...]]:
    """An estimate's range widens the usual one for capital, unless the user has changed that."""
    risk, likely = plant.project.risk, plant.capital_changes
    ranges = {name: getattr(risk, name) for name in RANGES}
    if likely and risk.capital == Risk().capital:
        low, high = min(likely[0], risk.capital[0]), max(likely[1], risk.capital[1])
        ranges["capital"] = round(low, 2), round(high, 2)
    return ranges


def _yardstick(plant: Proposal) -> Candidate | None:
    """Gensets that cannot serve the load are no alternative."""
    if plant.is_scaled or plant.today or plant.study == "diesel":
        return None
    diesel = diesel_alone(plant.project)
    return diesel if diesel.planned.unmet_share <= plant.project.compare.max_unmet + 1e-9 else None


@dataclass(frozen=True)
class _RiskQuestion:
    study: str
    project: Project
    on_footing: Hashable
    plant: Proposal = field(compare=False)


def _run(question: _RiskQuestion, progress: Progress | None) -> pd.DataFrame:
    plant, project = question.plant, question.project
    site, diesel, count = project.setting().site, _yardstick(plant), project.risk.runs
    changes = {
        name: low + (high - low) * quantiles(project, name)
        for name, (low, high) in ranges_of(plant).items()
    }

    def one(run: tuple[int, WindYear, Floats | None]) -> dict[str, float | None]:
        at, wind, pv_per_kw = run
        fuel, capital, demand = (float(changes[name][at]) for name in RANGES)
        other = replace(site, wind=wind, load_kw=read_only(site.load_kw * (1 + demand)))
        price_per_l = project.diesel.fuel_price_per_l * (1 + fuel)
        draw = Draw(other, pv_per_kw, price_per_l, 1 + capital)
        outcome = plant.rerun(draw)
        before = diesel.rerun(draw._replace(capital_factor=1.0)) if diesel else None
        return {
            "run": at + 1,
            "fuel_price_per_l": price_per_l,
            "capital_change": capital,
            "demand_change": demand,
            "wind_kwh": outcome.wind_kwh,
            "pv_kwh": outcome.pv_kwh,
            **metrics_of(outcome, before),
            **outcome.further,
        }

    years = winds(project), suns(project, plant.has_pv)
    rows = []
    for row in run_chunks(one, zip(range(count), *years, strict=True)):
        rows.append(row)
        if progress and (len(rows) % 5 == 0 or len(rows) == count):
            progress(Step(len(rows), count, noun="weather years"))
    return pd.DataFrame(rows, dtype=float).astype({"run": int})


_cached = SharedCache(_run, 16)


def assess(plant: Proposal, progress: Progress | None = None) -> Outlook:
    """Every design of a project meets the same years and prices."""
    project = plant.project.with_keys({"compare.pins": ()})
    question = _RiskQuestion(plant.study, project, plant.on_footing, plant)
    return Outlook(plant, _cached(question, progress))
