"""One design's outcomes in risk runs. The owner's terms are applied afterwards."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.money.investor import cash_flow
from engine.money.life_cycle import levelised_cost_per_kwh
from engine.plant.builds import Design
from engine.plant.case import Case
from engine.plant.draws import Ranges, batches, scenario_of
from engine.plant.evaluate import Evaluation, equivalent_annual
from engine.plant.life import Life
from engine.plant.owner import Owner, builds_nothing, by_year, owner_of, unmet_kwh
from engine.plant.scenario import Scenario
from engine.search.threads import Progress, SharedCache, Step
from engine.studies.common.candidate import Outcome
from engine.studies.plan.goal_lines import goal_figures
from engine.support.arrays import Floats


class _Batch(NamedTuple):
    owner: Owner
    wind_kwh: Floats  # in each run's first year
    pv_kwh: Floats


def _batch(owner: Owner, scenario: Scenario) -> _Batch:
    case, design = owner.case, owner.design
    firsts = [scenario.weathers[at] for at in scenario.which[:, 0]]
    wind_kwh, pv_kwh = (
        np.array([machine.first_year_kwh(design, weather) for weather in firsts])
        for machine in (case.wind, case.pv)
    )
    return _Batch(owner, wind_kwh, pv_kwh * scenario.sun_factor[:, 0])


def _simulated(
    asked: tuple[Case, Design, tuple[tuple[str, tuple[float, ...]], ...]], progress: Progress | None
) -> list[_Batch]:
    case, design, ranges = replace(asked[0]), asked[1], dict(asked[2])
    runs, done = case.brief.risk.runs, []
    for batch in batches(runs):
        if progress:
            progress(Step(batch.start, runs, noun="runs"))
        scenario = scenario_of(case, design, ranges, batch, runs)
        done.append(_batch(owner_of(case, design, scenario), scenario))
    if progress:
        progress(Step(runs, runs, noun="runs"))
    return done


_cached = SharedCache(_simulated, 6)


def _of_the_island(case: Case, evaluation: Evaluation) -> list[Outcome]:
    """Fuel is the first year's; the shares are those that the goals judge."""
    setting, measures, totals = case.setting, evaluation.measures, evaluation.totals
    served_kwh = np.maximum(evaluation.demand_kwh - totals.unmet_kwh, 0.0)
    demand_kwh = by_year(evaluation, np.atleast_2d(evaluation.demand_kwh))
    columns = (
        measures.npc,
        equivalent_annual(evaluation.ledger, served_kwh),
        measures.renewable_share,
        (unmet_kwh(evaluation) / demand_kwh).max(axis=1),
        totals.genset_fuel_l[:, 0],
    )
    outcomes = []
    for npc, kwh, share, unmet_share, fuel_l in np.column_stack(columns).tolist():
        serves_any = kwh >= 1e-9 * setting.site.demand_kwh
        cost = levelised_cost_per_kwh(npc, kwh, setting.finance) if serves_any else None
        outcomes.append(Outcome(npc, cost, None, kwh, share, unmet_share, fuel_l, 0.0, 0.0))
    return outcomes


def _outcomes(life: Life, batch: _Batch) -> list[Outcome]:
    case, owner, count = life.case, batch.owner, len(batch.wind_kwh)
    finance, further = case.setting.finance, goal_figures(case, owner.evaluation)
    npvs: list[float | None] = [None] * count
    if owner.today and not builds_nothing(life.design):
        npvs = cash_flow(owner.assets(finance), owner.sales, finance).npv.tolist()
    is_comparable = life.saving_share is not None
    before = _of_the_island(case, owner.today) if owner.today and is_comparable else None
    return [
        outcome._replace(
            npv=npvs[at],
            wind_kwh=float(batch.wind_kwh[at]),
            pv_kwh=float(batch.pv_kwh[at]),
            before=before[at] if before else None,
            further={name: float(column[at]) for name, column in further.items()},
        )
        for at, outcome in enumerate(_of_the_island(case, owner.evaluation))
    ]


def planned_outcome(life: Life) -> Outcome:
    return _outcomes(life, _batch(life.owner, life.case.as_planned))[0]


def risk_outcomes(life: Life, ranges: Ranges, progress: Progress | None) -> list[Outcome]:
    asked = replace(life.case.for_runs), life.design, tuple(ranges.items())
    return [own for batch in _cached(asked, progress) for own in _outcomes(life, batch)]
