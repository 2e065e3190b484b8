"""Plan's face."""

from dataclasses import replace
from functools import partial

from engine.charts import style
from engine.plant.hours import run_year
from engine.search.threads import Progress, Step
from engine.studies.common.candidate import Candidate, Weather, Year, plant_year
from engine.studies.common.face import Optimum, Study
from engine.studies.common.lent import Hill
from engine.studies.common.setting import Setting
from engine.studies.plan import charts, checks, text
from engine.studies.plan.brief import Brief, brief_of
from engine.studies.plan.model import PlanModel
from engine.studies.plan.result import PlanResult, evaluate
from engine.studies.plan.search import PlanChoice, choose
from engine.studies.plan.tables import kept_designs
from engine.support.formatting import listed


def _optimum(model: PlanModel, choice: PlanChoice) -> Optimum:
    best, on_a_hill = choice.best, choice.on_a_hill
    return Optimum(
        keys=best.design._asdict(),
        search={
            "designs": choice.simulated,
            "simulated": choice.simulated,
            "seconds": choice.seconds,
            "finished": choice.is_finished,
            "feasible": choice.is_feasible,
            "budget_needed": choice.budget_needed,
            "saving_on_a_hill": None
            if on_a_hill is None
            else float(best.measures.npc - on_a_hill.measures.npc),
        },
        warnings=checks.search_warnings(model, choice),
        reason=text.reason(model, choice),
        designs=partial(kept_designs, model, choice),
    )


def optimize(setting: Setting, brief: Brief, progress: Progress | None) -> Optimum:
    model = PlanModel(setting, brief)

    def follow(step: Step) -> None:
        if progress and (so_far := step.so_far):
            progress(step._replace(so_far=lambda: _optimum(model, so_far())))

    choice = choose(setting, brief, follow)
    if progress:
        name, done = model.hardware(choice.best.design), choice.simulated
        progress(Step(done, done, name, so_far=partial(_optimum, model, choice)))
    return _optimum(model, choice)


def _candidate(result: PlanResult) -> Candidate:
    year, pricing, new = result.operation, result.pricing, result.new_plant

    def rerun(weather: Weather) -> Year:
        other = run_year(year.system.in_year(weather.site, weather.pv_per_kw), year.plant)
        return plant_year(result.setting, pricing, new, other)

    missed = checks.missed_goals(result.model, result.measures)
    return Candidate(
        result=result,
        description=text.plant_name(result),
        lines=text.plant_lines(result),
        year=plant_year(result.setting, pricing, new, year),
        flows=charts.flows(year),
        rerun=rerun,
        has_pv=bool(year.plant.pv_kw[0]),
        assumes_hill=result.design.has_hydro and not result.brief.is_head_given,
        flags=[f"It misses Plan's goals: {listed(missed)}."] if missed else [],
        notes=["It runs by Plan's rules: with a reserve, and beside the plant that exists."],
    )


def candidate(result: PlanResult, _: Hill) -> Candidate:
    return replace(_candidate(result), today=lambda: _candidate(result.today))


PLAN = Study(
    name="plan",
    title="Plan",
    noun="the plan",
    question="What should this island build?",
    colour=style.BATTERY,
    evaluate=evaluate,
    headline=text.headline,
    lines=lambda result: text.plant_lines(result) | text.figure_lines(result),
    optimize=optimize,
    candidate=candidate,
    pinned=lambda result: result.design._asdict(),
    is_compared=False,  # the others do not run by its rules, so only its pins stand beside them
    borrow=brief_of,
    with_turbine=lambda name: {"search.models": [name]},
    price_keys=("costs.hydro_fixed",),
)
