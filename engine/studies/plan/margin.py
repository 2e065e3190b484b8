"""A plant whose goals hold in the share of risk runs that is asked, and what that margin costs.

The race cannot run every design through hundreds of years, so it meets the goals in one bad year.
The runs then say how bad that year must be for its winner, and the race goes on from there.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from engine.plant.case import Case
from engine.plant.confidence import holding_share, margin_at, severity_for
from engine.plant.goals import share_in_words
from engine.plant.life import Life
from engine.search.threads import Progress
from engine.studies.plan.run import PlanChoice, Run
from engine.support.formatting import exact_percent, litres, money, percent

USUAL_CONFIDENCE = 0.9
_MOST_TURNS = 6
_NEAR_SHARE, _NEAR_SEVERITY = 0.02, 0.05  # of runs beyond those asked; in standard deviations
_AIM_ABOVE = 0.006  # of runs, so that a plant that lands a little short still holds


def _settled(case: Case, earlier: PlanChoice, progress: Progress | None) -> PlanChoice:
    """The same machines, sized for this case's bad year."""
    run = Run(case)
    run.race.simulate(run.case.row(earlier.best.design)[None])
    later = run.follow(run.settle(), progress).choice()
    return replace(later, on_a_hill=earlier.on_a_hill, cable=earlier.cable, token=earlier.token)


def with_confidence(
    case: Case, search: Callable[[Case], PlanChoice], progress: Progress | None
) -> PlanChoice:
    """`search` gives the best design of a case that asks for no confidence."""
    asked, goals = case.brief.goals.confidence or 0.0, case.brief.goals
    plain = search(case.with_margin(None))
    if not plain.is_feasible:
        return plain
    severity = severity_for(case, plain.best.design, min(asked + _AIM_ABOVE, 1.0))
    if holding_share(case, plain.best.design) >= asked:
        severity = min(severity, severity_for(case, plain.best.design, asked))
        return replace(plain, margin=margin_at(case, severity), without_margin=plain.best)
    tried: list[PlanChoice] = []
    for turn in range(_MOST_TURNS):
        harder = case.with_margin(margin := margin_at(case, severity))
        choice = _settled(harder, tried[-1], progress) if tried else search(harder)
        if tried and not choice.is_feasible:  # other machines, or a larger budget, may do
            choice = search(harder)
        share = holding_share(case, choice.best.design)
        is_feasible = choice.is_feasible and share >= asked
        tried.append(replace(choice, margin=margin, is_feasible=is_feasible))
        matched = severity_for(case, choice.best.design, min(asked + _AIM_ABOVE, 1.0))
        if share < asked:
            matched = max(matched, severity + _NEAR_SEVERITY * turn * choice.is_feasible)
        is_settled = abs(matched - severity) < _NEAR_SEVERITY
        if is_feasible and (is_settled or share <= asked + _NEAR_SHARE):
            break
        if not choice.is_feasible and matched > severity - _NEAR_SEVERITY:
            break
        severity = matched
    holding = [own for own in tried if own.is_feasible]
    best = min(
        holding, key=lambda own: float(own.best.measures.objective(goals)), default=tried[-1]
    )
    return replace(
        best,
        without_margin=plain.best,
        simulated=sum(own.simulated for own in (plain, *tried)),
        seconds=sum(own.seconds for own in (plain, *tried)),
    )


def summary(case: Case, choice: PlanChoice | None) -> dict[str, Any] | None:
    """The JSON's `margin`. None unless a search has sized the plant for a confidence."""
    if not (choice and choice.without_margin):
        return None
    ours, plain = choice.best.measures, choice.without_margin.measures
    cost = float(ours.npc + ours.unserved_cost - plain.npc - plain.unserved_cost)
    return {
        "confidence": case.brief.goals.confidence,
        "holding_share": holding_share(case, choice.best.design),
        "holding_share_without": holding_share(case, choice.without_margin.design),
        "cost": cost,
        "cost_share": cost / max(float(plain.npc), 1e-9),
        "capital": float(ours.capital_worth - plain.capital_worth),
        "fuel_l": float(ours.fuel_l - plain.fuel_l),
    }


def in_words(case: Case, choice: PlanChoice | None) -> str:
    """Empty where there is no margin, or the search has found none that is enough."""
    if not (choice and choice.is_feasible and (figures := summary(case, choice))):
        return ""
    asked, currency = exact_percent(figures["confidence"]), case.setting.currency
    if choice.without_margin and choice.best.design == choice.without_margin.design:
        return f"The goals hold with {asked} confidence at no extra cost."
    cost = f"costs {money(figures['cost'], currency)} ({percent(figures['cost_share'], 1)})"
    if case.brief.goals.aim == "fuel":
        cost = f"takes {litres(max(figures['fuel_l'], 0.0))} more fuel a year"
    elif figures["cost_share"] < 0.0005:
        cost = "costs next to nothing"
    return (
        f"The margin for {asked} confidence {cost}. Without it, the goals would hold in "
        f"{percent(figures['holding_share_without'])} of risk runs."
    )


def offer(life: Life, share_of_runs: Callable[[], float] | None = None) -> str:
    """Of goals that are met as planned but often fail in risk runs; empty for any others."""
    if life.case.brief.goals.confidence or not all(life.goals.values()):
        return ""
    share = share_of_runs() if share_of_runs else life.holding_share
    if share >= USUAL_CONFIDENCE:
        return ""
    words = share_in_words(share, USUAL_CONFIDENCE)
    return (
        "The goals are met as planned, but with other weather and demand they hold in only "
        f"{words if '.' in words else f'about {words}'} of risk runs."
    )
