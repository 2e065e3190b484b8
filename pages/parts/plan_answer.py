"""Which design the Plan page shows: a first answer at once, and the search's when it is done."""

from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any

import streamlit as st

from engine import Project
from engine.compare.comparison import Comparison, around_plan
from engine.plant import limits
from engine.project.model import case_of, evaluate
from engine.studies.plan.binding import binding
from engine.studies.plan.result import PlanResult, result_of
from engine.studies.plan.search import choose, first_answer, is_known, refuse_unsearchable
from engine.studies.plan.study import PLAN
from engine.studies.plan.what_if import no_limits
from pages.parts.waiting import pause, rerun, spinner, stoppable, turn

NO_TRIAL: dict[str, Any] = {"plan.held": None}
_EARLIER = "plan.earlier"


def no_design(project: Project) -> dict[str, Any]:
    """The keys that take back the user's own design, and leave the stages' years and budgets."""
    return {f"plan.{key}": value or None for key, value in project.plan.no_design.items()}


@dataclass(frozen=True)
class View:
    project: Project
    result: PlanResult
    free: Project | None  # whose best design the result is measured against, if there is one
    is_final: bool  # or else a search has yet to run

    def with_design(self) -> Project:
        return self.project.with_keys({"plan": self.result.design_keys})

    @property
    def question(self) -> dict[str, Any]:
        """The keys that take back the user's design and trial, and leave the goals and limits."""
        return (no_design(self.project) if self.project.plan.has_design else {}) | NO_TRIAL


def comparison(project: Project) -> Comparison:
    """For a report on the project's own design, or else on the search's."""
    return around_plan(project, evaluate(project, PLAN))


def letting_go(*sizes: str) -> dict[str, Any]:
    """A number of turbines is held together with its model."""
    keys = (*sizes, "turbine") if "turbines" in sizes else sizes
    return {f"plan.held.{key}": None for key in keys}


def _freer(project: Project) -> Project | None:
    """Without the user's design or trial or, if there is none, without the limits."""
    if project.plan.has_design:
        return project.with_keys(no_design(project) | NO_TRIAL)
    if project.plan.held.sizes:
        return project.with_keys(NO_TRIAL)
    case = case_of(project)
    return project.with_keys({"plan": no_limits(case)}) if limits.in_words(case) else None


def check(project: Project) -> None:
    """Raise for what a search would refuse, without searching."""
    if project.plan.has_design:
        evaluate(project, PLAN)
    refuse_unsearchable(case_of(project))


def _is_known(project: Project) -> bool:
    return is_known(case_of(project))


def best_for(project: Project, with_binding: bool = False) -> PlanResult:
    """The search's answer, whatever design the project holds, and if asked what binds it."""
    case = case_of(project)
    with nullcontext() if is_known(case) else turn(), stoppable() as progress:
        choice = choose(case, progress)
        limits = binding(case, choice, progress) if with_binding else ()
    return result_of(case, choice.best.design, choice, limits)


def view_of(project: Project) -> View:
    with spinner("Simulating the years"):
        check(project)
    free, earlier = _freer(project), st.session_state.get(_EARLIER)
    is_free_known = free is None or _is_known(free)
    if project.plan.has_design:
        return View(project, evaluate(project, PLAN), free, is_free_known)
    case = case_of(project)
    if earlier and not is_known(case) and (design := first_answer(case, earlier)):
        return View(project, result_of(case, design), free, is_final=False)
    with spinner("Searching for the best plant"):
        result = best_for(project, with_binding=True)
    st.session_state[_EARLIER] = result.choice
    return View(project, result, free, is_free_known)


def refine(view: View) -> None:
    """One search at a time, so that each is shown as soon as it is done."""
    if view.is_final:
        return
    pause()
    is_first = view.result.choice is None and not view.project.plan.has_design
    best_for(view.project if is_first or view.free is None else view.free, with_binding=is_first)
    rerun()
