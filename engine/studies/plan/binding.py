"""Which of the site's limits and the engineer's rules bind, and what each costs."""

from dataclasses import replace
from typing import Any, NamedTuple

from engine.plant.builds import Design
from engine.plant.case import Case
from engine.plant.goals import Measures
from engine.plant.site_limits import LIFTED, OF_TURBINES
from engine.search.threads import Progress, SharedCache
from engine.studies.plan.run import PlanChoice
from engine.studies.plan.search import best_found, best_nearby, question_of
from engine.studies.plan.space import PlanSpace
from engine.support.formatting import listed, litres, money, percent

_WORTH_NAMING = 0.003  # of what is aimed at; the search itself is no more exact than that
_USED_UP = 0.98  # of a budget


class Binding(NamedTuple):
    key: str  # in `[plan.limits]`
    cost: float  # what it adds to the life-cycle cost, less any grant that the aim counts
    share: float  # of what is aimed at
    fuel_l: float  # that it adds in a year
    blocks_goals: bool  # whether they could be met without it
    is_lower_bound: bool  # from a short search; a full one may find more

    def summary(self) -> dict[str, Any]:
        return self._asdict()


def _weighed(
    case: Case, key: str, kept: Measures, lifted: Measures, is_short: bool
) -> Binding | None:
    goals = case.brief.goals
    if lifted.misses(goals).any():
        return None
    share = 1 - float(lifted.aimed_at(goals)) / max(float(kept.aimed_at(goals)), 1e-9)
    more_grant = goals.grant_share * (kept.grant_base - lifted.grant_base)
    cost = float(kept.npc + kept.unserved_cost - lifted.npc - lifted.unserved_cost - more_grant)
    blocks_goals = bool(kept.misses(goals).any())
    if share < _WORTH_NAMING and not blocks_goals:
        return None
    return Binding(key, cost, share, float(kept.fuel_l - lifted.fuel_l), blocks_goals, is_short)


def _models_tried(case: Case) -> set[int]:
    return set(PlanSpace(case).turbines if case.rules.models else ())


def _further_models(case: Case, lifted: Case, key: str, design: Design) -> set[int]:
    """Those that a search could use, or use more of, with this limit on turbines lifted."""
    if key == "most_turbines":
        is_at_limit = design.total.turbines >= case.brief.table.limits.most_turbines
        return {case.wind.options.index(design.turbine)} if is_at_limit else set()
    if lifted.rules.models == case.rules.models:
        return set()
    return _models_tried(lifted) - _models_tried(case)


def _binding(asked: tuple[Case, PlanChoice], progress: Progress | None) -> tuple[Binding, ...]:
    """A limit that the planner has set gets a full search. A rule that holds in every project
    gets a short one from the best design, so that it does not double every search.
    """
    case, choice = replace(asked[0]).with_margin(asked[1].margin), asked[1]
    design, kept = choice.best
    is_stuck, found = not choice.is_feasible or not kept.kinds, []
    for key in case.rules.in_force:
        lifted = case.with_site_limits(**{key: LIFTED[key]})
        further = _further_models(case, lifted, key, design) if key in OF_TURBINES else set()
        if key == "least_saving" or (key in OF_TURBINES and not further):
            continue
        is_short = not is_stuck and key not in case.rules.of_the_site
        best = best_nearby(lifted, design, further) if is_short else best_found(lifted, progress)
        found.append(_weighed(case, key, kept, best.measures, is_short))
    return tuple(sorted(filter(None, found), key=lambda own: -own.share))


_cached = SharedCache(_binding, 64)


def binding(
    case: Case, choice: PlanChoice, progress: Progress | None = None
) -> tuple[Binding, ...]:
    """The dearest first."""
    if not (choice.is_finished and case.rules.in_force):
        return ()
    return _cached((question_of(case.as_held.open_question), choice), progress)


def _effect(case: Case, own: Binding) -> str:
    if own.blocks_goals:
        return "puts the goals out of reach"
    at_least = "at least " if own.is_lower_bound else ""
    if case.brief.goals.aim == "fuel":
        return f"takes {at_least}{litres(own.fuel_l)} more fuel a year"
    dearer = percent(own.share / max(1 - own.share, 1e-9), 1)  # than the plant without the limit
    return f"costs {at_least}{money(own.cost, case.setting.currency)} ({dearer})"


def in_words(case: Case, choice: PlanChoice, limits: tuple[Binding, ...]) -> str:
    """Empty if none binds."""
    rules, sentences = case.as_held.rules, []
    if keys := rules.against_every_model:
        sentences.append(f"No turbine is left by {listed(list(map(rules.noun, keys)))}.")
    if limits:
        effects = listed([f"{rules.noun(own.key)} {_effect(case, own)}" for own in limits])
        sentences.append(f"{effects[:1].upper()}{effects[1:]}.")
    budget, capital = case.brief.goals.max_capital, float(choice.best.measures.capital_of(0))
    if budget and choice.is_feasible and capital >= _USED_UP * budget:
        sentences.append(f"The plant takes {percent(capital / budget)} of the budget.")
    if choice.token:
        noun, share = choice.token
        sentences.append(
            f"{noun[:1].upper()}{noun[1:]} would save only {percent(share, 1)}, and is left out."
        )
    return " ".join(sentences)
