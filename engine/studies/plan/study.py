"""Plan's face."""

import json
import math
from contextlib import suppress
from functools import partial
from typing import Any

from pydantic import ValidationError

from engine.charts import style
from engine.equipment.waterway import Waterway
from engine.plant import naming
from engine.plant.brief import Brief
from engine.plant.case import Case
from engine.plant.goals import Aims
from engine.plant.lender import lender_of
from engine.plant.machines import MACHINES, SIZES
from engine.plant.machines.water import Water
from engine.plant.parameters import Plan
from engine.plant.setting import Setting
from engine.search.threads import Progress, Step
from engine.studies.common.candidate import Candidate
from engine.studies.common.face import Keys, Optimum, Rival, Study
from engine.studies.common.facts import Facts
from engine.studies.common.pumped import TYPICAL_HEAD_M
from engine.studies.common.unused import FIRM_PRICES, Unused
from engine.studies.plan import cable, checks, lending, margin, text
from engine.studies.plan.binding import binding
from engine.studies.plan.result import PlanResult, evaluate, result_of
from engine.studies.plan.run import PlanChoice
from engine.studies.plan.runs import planned_outcome, risk_outcomes
from engine.studies.plan.search import choose
from engine.studies.plan.tables import finalists_table
from engine.support.errors import InputError

USUAL_MAX_UNMET = 0.001


def brief_of(table: Plan, facts: Facts) -> Brief:
    hill, goals = facts.hill, table.goals
    pins = []
    for study, design in facts.pins:
        with suppress(ValidationError, InputError):  # Compare says what is wrong with such a pin
            if study == "plan":
                pins.append(Plan.model_validate(table.keys_for(json.loads(design))))
    if goals.aim == "fuel" and goals.max_capital is None:
        raise InputError(
            "The least fuel (plan.goals.aim) needs a budget. Give plan.goals.max_capital."
        )
    if goals.aim == "fuel" and any(stage.max_capital is None for stage in table.stages):
        raise InputError("The least fuel (plan.goals.aim) needs a budget in each of plan.stages.")
    first = table.future.start_year
    lake_m3 = (hill.lower_reservoir_m3 or math.inf) if hill.lower_reservoir_exists else 0.0
    head_m = hill.head_m or TYPICAL_HEAD_M
    return Brief(
        table=table,
        goals=Aims(
            max_capital=goals.max_capital,
            max_unmet=USUAL_MAX_UNMET if goals.max_unmet is None else goals.max_unmet,
            min_renewable_share=goals.min_renewable_share,
            one_euro=facts.exchange_rate,
            aim=goals.aim,
            grant_share=facts.subsidy if goals.aim == "tariff" else 0.0,
            least_saving=table.limits.least_saving,
            later_budgets=tuple(stage.max_capital for stage in table.stages),
            targets=tuple((target.year - first, target.share) for target in goals.targets),
            confidence=goals.confidence,
        ),
        has_hill=True if facts.has_hill is None and table.owns("hydro_kw") else facts.has_hill,
        is_head_given=hill.head_m is not None,
        waterway=Waterway(head_m, hill.pipe, hill.machines, lake_m3, hill.upper_lake_m3),
        quotes=facts.quotes,
        risk=facts.risk,
        pins=tuple(pins),
    )


def _optimum(case: Case, choice: PlanChoice) -> Optimum:
    best, on_a_hill = choice.best, choice.on_a_hill
    limits = binding(case, choice)
    summary: dict[str, Any] = {"binding_limits": [own.summary() for own in limits]}
    summary["margin"] = margin.summary(case, choice)
    if choice.cable:
        summary["cable"] = cable.summary(result_of(case, best.design), choice.cable)
    return Optimum(
        keys=case.keys_of(best.design),
        search={
            "designs": choice.simulated,
            "simulated": choice.simulated,
            "seconds": choice.seconds,
            "finished": choice.is_finished,
            "feasible": choice.is_feasible,
            "budget_needed": choice.budget_needed,
            "budgets_needed": [
                {
                    "year": int(case.timeline.calendar[case.stage_years[stage]]),
                    "max_capital": amount,
                }
                for stage, amount in choice.budgets_needed
            ],
            "saving_on_a_hill": on_a_hill and float(best.measures.npc - on_a_hill.measures.npc),
        },
        warnings=checks.search_warnings(case, choice),
        reason=text.reason(case, choice, limits),
        designs=partial(finalists_table, case, choice),
        summary=summary,
    )


def optimize(setting: Setting, brief: Brief, progress: Progress | None) -> Optimum:
    case = Case(setting, brief)

    def follow(step: Step) -> None:
        if progress and (so_far := step.so_far):
            progress(step._replace(so_far=lambda: _optimum(case, so_far())))

    choice = choose(case, progress and follow)
    if progress:
        name, done = naming.hardware(case, choice.best.design), choice.simulated
        progress(Step(done, done, name, so_far=partial(_optimum, case, choice)))
    return _optimum(case, choice)


def rivals(setting: Setting, brief: Brief, progress: Progress | None) -> list[Rival]:
    """With a length: a cable alone, and the best plant on the other side of that choice."""
    if not cable.has_length(case := Case(setting, brief)):
        return []
    choice, question = choose(case.free, progress), case.open_question
    has_cable = bool(choice.best.design.total.cable_kw)
    alone, other = (
        choose(side, progress).best.design
        for side in (cable.alone(question), cable.sides(question)[not has_cable])
    )
    verdict = choice.cable and cable.verdict(case, choice.cable)
    found = [Rival("cable", "Cable alone", case.keys_of(alone), verdict)]
    if any(other.total[key] for key in SIZES.keys() - {"cable_kw", "genset_kw"}):
        side = "without" if has_cable else "with"
        found.append(Rival(f"plan-{side}-cable", f"Plan {side} a cable", case.keys_of(other)))
    return found


def candidate(result: PlanResult, _: Facts | None = None) -> Candidate:
    case = result.case
    spread, capital = result.life.capital_range, result.life.capital
    return Candidate(
        result=result,
        description=text.plant_name(result),
        planned=planned_outcome(result.life),
        runs=partial(risk_outcomes, result.life),
        today="today's plant" if case.standing else "diesel alone",
        has_pv=case.pv.runs_in(result.design),
        capital_changes=spread and (spread[0] / capital - 1, spread[1] / capital - 1),
    )


def further(result: PlanResult) -> tuple[dict[str, Any], dict[str, str]]:
    lender = lender_of(result.life)
    return {"lender": lender and lender.summary()}, lending.lines(lender) if lender else {}


def pinned(result: PlanResult) -> Keys:
    """A source's size stands by itself, so that the pin follows the project's own river."""
    unused = SIZES.keys() - result.case.sizes.keys()

    def used(sizes: Keys) -> Keys:
        return {key: size for key, size in sizes.items() if key not in unused}

    keys = result.design.as_keys()
    return used(keys) | {"stages": list(map(used, keys["stages"]))}


def automatic(result: PlanResult) -> Keys:
    case, works = result.case, result.case.machine(Water).works
    return {
        **{key: result.design[key] for key in case.choices},
        "costs.controller": case.prices.controller,
        "limits.largest_turbine_kw": case.rules.largest_kw,
        "goals.spare_units": case.gensets.spare_units,
        "existing.converter_kw": case.owned[0].design.converter_kw,
        **{f"operation.reserve.{name}": share for name, share in case.brief.reserve},
        **({"water.tank_m3": works.tank_m3} if works else {}),
    }


def unused(table: Plan) -> Unused:
    ignores = [key for machine in MACHINES for key in machine.keys_ignored(table)]
    ignores += ["plan.limits.pv_ha_per_mw"] if table.limits.land_ha is None else []
    ignores += [] if table.losses.site_air else ["island.altitude"]
    return Unused(("finance.water", *ignores), (*FIRM_PRICES, "finance.wind", "island.population"))


PLAN = Study(
    name="plan",
    title="Plan",
    noun="the plan",
    question="What should this island build?",
    colour=style.BATTERY,
    has_owner=True,
    evaluate=evaluate,
    headline=text.headline,
    lines=lambda result: text.plant_lines(result) | text.figure_lines(result),
    further=further,
    optimize=optimize,
    candidate=candidate,
    rivals=rivals,
    automatic=automatic,
    unused=unused,
    pinned=pinned,
    with_quotes=lambda keys, brief: brief.table.keys_for(keys),
    with_facts=brief_of,
    with_turbine=lambda name: {"search.models": [name]},
    price_keys=("costs.hydro_fixed",),
)
