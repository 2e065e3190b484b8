"""One design rerun through other weather, prices and demand."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from engine.compare.designs import Proposal, diesel_alone
from engine.plant.climate import Climate, Resource
from engine.plant.draws import batches, changes
from engine.project.model import Project
from engine.search.threads import Progress, SharedRuns, Step, run_chunks
from engine.site.risk_table import Risk
from engine.site.site import WindYear
from engine.studies.common.candidate import Candidate, Draw, Outcome
from engine.support.arrays import Floats, read_only

RANGES = ("fuel_price", "capital", "demand")
SPREAD = ("renewable_share", "unmet_share", "npc", "lcoe_per_kwh", "saving", "npv")
# A lender's P90 is the cautious end, so people read these as words, and only the JSON as numbers.
PERCENTILES = {10: "Low", 50: "Middle", 90: "High"}


def climate_of(project: Project) -> Climate:
    return Climate(project.setting(), project.risk)


def metrics_of(outcome: Outcome, diesel: Outcome | None = None) -> dict[str, float | None]:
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
    def own_years(self) -> dict[Resource, int]:
        """For each series that the design uses, how many years its file gave; 0 if synthetic."""
        used: tuple[Resource, ...] = ("wind", "solar") if self.plant.has_pv else ("wind",)
        if self.plant.has_pv and not self.plant.planned.wind_kwh:
            used = ("solar",)
        return {name: len(climate_of(self.plant.project).own_starts(name)) for name in used}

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


def _year_by_year(
    plant: Proposal, project: Project, drawn: dict[str, Floats], progress: Progress | None
) -> list[Outcome]:
    """For a paper's study, in which one year stands for all."""
    climate, diesel, count = climate_of(project), _yardstick(plant), project.risk.runs
    site, outcomes = climate.setting.site, list[Outcome]()

    def one(run: tuple[int, WindYear, Floats | None]) -> Outcome:
        at, wind, pv_per_kw = run
        fuel, capital, demand = (float(drawn[name][at]) for name in RANGES)
        other = replace(site, wind=wind, load_kw=read_only(site.load_kw * (1 + demand)))
        draw = Draw(other, pv_per_kw, project.diesel.fuel_price_per_l * (1 + fuel), 1 + capital)
        assert plant.rerun
        outcome = plant.rerun(draw)
        if diesel and diesel.rerun:
            return outcome._replace(before=diesel.rerun(draw._replace(capital_factor=1.0)))
        return outcome

    for batch in batches(count):
        suns = climate.kept_suns(batch, count) if plant.has_pv else [None] * len(batch)
        years = zip(batch, climate.kept_winds(batch, count), suns, strict=True)
        for outcome in run_chunks(one, years):
            outcomes.append(outcome)
            if progress and (len(outcomes) % 5 == 0 or len(outcomes) == count):
                progress(Step(len(outcomes), count, noun="runs"))
    return outcomes


def _run(plant: Proposal, project: Project, progress: Progress | None) -> pd.DataFrame:
    ranges = ranges_of(plant)
    drawn = changes(project.seed, ranges, project.risk.runs)
    outcomes = (
        plant.runs(ranges, progress)
        if plant.runs
        else _year_by_year(plant, project, drawn, progress)
    )
    rows = [
        {
            "run": at + 1,
            "fuel_price_per_l": project.diesel.fuel_price_per_l * (1 + drawn["fuel_price"][at]),
            "capital_change": drawn["capital"][at],
            "demand_change": drawn["demand"][at],
            "wind_kwh": outcome.wind_kwh,
            "pv_kwh": outcome.pv_kwh,
            **metrics_of(outcome),
            **outcome.further,
        }
        for at, outcome in enumerate(outcomes)
    ]
    return pd.DataFrame(rows, dtype=float).astype({"run": int})


_kept = SharedRuns[pd.DataFrame](16)


def assess(plant: Proposal, progress: Progress | None = None) -> Outlook:
    """Every design of a project meets the same years and prices."""
    project = plant.project.with_keys({"compare.pins": ()})
    key = plant.study, project, plant.on_footing
    return Outlook(plant, _kept.outcome(key, partial(_run, plant, project), progress))
