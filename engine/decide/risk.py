"""One design rerun through other weather, prices and demand."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import Floats, read_only
from engine.decide import weather
from engine.decide.plants import Plant, diesel_alone
from engine.decide.year import Weather, Year
from engine.project import Project
from engine.readers.units import Quantity
from engine.search import Progress, Step, run_chunks, shelved
from engine.site.site import WindYear

RANGES = ("fuel_price", "capital", "demand")
SPREAD = ("renewable_share", "unmet_share", "npc", "lcoe_per_kwh", "saving", "npv")
PERCENTILES = (10, 50, 90)


def figures_of(year: Year, diesel: Year | None) -> dict[str, float | None]:
    """The saving is against diesel alone's cost of supply, on the energy that the design serves."""
    cost, before = year.lcoe_per_kwh, diesel and diesel.lcoe_per_kwh
    saving = None
    if diesel and before is not None and cost is not None:
        saving = diesel.npc * (year.balance.served_kwh / diesel.balance.served_kwh) - year.npc
    return {
        "renewable_share": year.balance.renewable_share,
        "unmet_share": year.unmet_share,
        "fuel_l": year.engines.fuel_l,
        "npc": year.npc,
        "lcoe_per_kwh": cost,
        "saving": saving,
        "npv": year.npv,
    }


@dataclass(frozen=True, eq=False)
class Outlook:
    plant: Plant
    runs: pd.DataFrame  # NaN where a figure does not exist

    @cached_property
    def planned(self) -> dict[str, float | None]:
        """In the project's own year, at its own prices."""
        diesel = _yardstick(self.plant)
        return figures_of(self.plant.year, diesel.year if diesel else None)

    @cached_property
    def own_years(self) -> dict[Quantity, int]:
        """For each series that the design uses, how many years its file gave; 0 if synthetic."""
        used: tuple[Quantity, ...] = ("wind", "solar") if self.plant.has_pv else ("wind",)
        if self.plant.has_pv and not self.plant.year.balance.wind_kw.any():
            used = ("solar",)
        return {name: len(weather.own_starts(self.plant.project, name)) for name in used}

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


def _yardstick(plant: Plant) -> Plant | None:
    """Gensets that cannot serve the load are no alternative."""
    if plant.is_scaled or plant.study == "diesel":
        return None
    diesel = diesel_alone(plant.project)
    return diesel if diesel.year.unmet_share <= plant.project.compare.max_unmet + 1e-9 else None


@dataclass(frozen=True)
class _Question:
    study: str
    project: Project
    plant: Plant = field(compare=False)


def _run(question: _Question, progress: Progress | None) -> pd.DataFrame:
    plant, project = question.plant, question.project
    site, diesel, count = project.setting().site, _yardstick(plant), project.risk.runs
    ranges = {name: getattr(project.risk, name) for name in RANGES}
    changes = {
        name: low + (high - low) * weather.quantiles(project, name)
        for name, (low, high) in ranges.items()
    }

    def one(draw: tuple[int, WindYear, Floats | None]) -> dict[str, float | None]:
        at, wind, pv_per_kw = draw
        fuel, capital, demand = (float(changes[name][at]) for name in RANGES)
        other = replace(site, wind=wind, load_kw=read_only(site.load_kw * (1 + demand)))
        price_per_l = project.diesel.fuel_price_per_l * (1 + fuel)
        year = plant.rerun(Weather(other, pv_per_kw)).repriced(price_per_l, 1 + capital)
        before = diesel.rerun(Weather(other, None)).repriced(price_per_l) if diesel else None
        totals = year.balance.totals_kwh
        return {
            "run": at + 1,
            "fuel_price_per_l": price_per_l,
            "capital_change": capital,
            "demand_change": demand,
            **{name: totals[name] for name in ("wind_kwh", "pv_kwh")},
            **figures_of(year, before),
        }

    years = weather.winds(project), weather.suns(project, plant.has_pv)
    rows = []
    for row in run_chunks(one, zip(range(count), *years, strict=True)):
        rows.append(row)
        if progress and (len(rows) % 5 == 0 or len(rows) == count):
            progress(Step(len(rows), count, noun="weather years"))
    return pd.DataFrame(rows, dtype=float).astype({"run": int})


_cached = shelved(_run, 16)


def assess(plant: Plant, progress: Progress | None = None) -> Outlook:
    """Every design of a project meets the same years and prices."""
    project = plant.project.with_values({"compare.pins": ()})
    return Outlook(plant, _cached(_Question(plant.study, project, plant), progress))
