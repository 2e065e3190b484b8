"""Which design the Plan page shows: a first answer at once, and the search's when it is done."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from engine import Project
from engine.compare.comparison import Comparison, around_plan
from engine.plant.machines import DESIGN_KEYS, SIZES
from engine.plant.parameters import Limits
from engine.project.model import case_of, evaluate
from engine.studies.plan.result import PlanResult, result_of
from engine.studies.plan.search import choose, first_answer, is_known, refuse_unsearchable
from engine.studies.plan.study import PLAN
from pages.parts.waiting import pause, spinner, stoppable

NO_DESIGN: dict[str, Any] = {f"plan.{key}": None for key in DESIGN_KEYS}
_EARLIER = "plan.earlier"


@dataclass(frozen=True)
class View:
    project: Project
    result: PlanResult
    free: Project | None  # with nothing held or entered; None if that is the project itself
    is_final: bool  # or else a search has yet to run

    def with_design(self) -> Project:
        return self.project.with_keys({"plan": dict(self.result.design)})


def comparison(project: Project) -> Comparison:
    """For a report on the project's own design, or else on the search's."""
    return around_plan(project, evaluate(project, PLAN))


def held_sizes(project: Project) -> list[str]:
    """Those whose search the user has limited."""
    search, has_model = project.plan.search, project.plan.search.models or project.plan.turbine
    held = [name for name in SIZES if dict(getattr(search, name)) != dict(Limits())]
    if has_model and not project.plan.has_design:
        held.insert(0, "turbines")
    return list(dict.fromkeys(held))


def letting_go(*sizes: str) -> dict[str, Any]:
    keys = {f"plan.search.{name}": None for name in sizes}
    return keys | (
        {"plan.search.models": None, "plan.turbine": None} if "turbines" in sizes else {}
    )


def check(project: Project) -> None:
    """Raise for what a search would refuse, without searching."""
    if project.plan.has_design:
        evaluate(project, PLAN)
    refuse_unsearchable(case_of(project))


def _is_known(project: Project) -> bool:
    return is_known(case_of(project))


def best_for(project: Project) -> PlanResult:
    """The search's answer, whatever design the project holds."""
    case = case_of(project)
    with stoppable() as progress:
        choice = choose(case, progress)
    return result_of(case, choice.best.design, choice)


def view_of(project: Project) -> View:
    with spinner("Simulating the years"):
        check(project)
    held, earlier = held_sizes(project), st.session_state.get(_EARLIER)
    free = None
    if held or project.plan.has_design:
        free = project.with_keys(NO_DESIGN | letting_go(*held))
    is_free_known = free is None or _is_known(free)
    if project.plan.has_design:
        return View(project, evaluate(project, PLAN), free, is_free_known)
    case = case_of(project)
    if earlier and not is_known(case) and (design := first_answer(case, earlier)):
        return View(project, result_of(case, design), free, is_final=False)
    with spinner("Searching for the best plant"):
        result = best_for(project)
    st.session_state[_EARLIER] = result.choice
    return View(project, result, free, is_free_known)


def refine(view: View) -> None:
    """One search at a time, so that each is shown as soon as it is done."""
    if view.is_final:
        return
    pause()
    is_first = view.result.choice is None and not view.project.plan.has_design
    best_for(view.project if is_first or view.free is None else view.free)
    st.rerun()
