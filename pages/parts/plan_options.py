"""The Plan page's other answers: greener plants, plants without a machine, and the map."""

from collections.abc import Mapping
from functools import partial
from html import escape
from itertools import product
from typing import Any

import streamlit as st

from engine import InputError
from engine.charts import style
from engine.plant import limits
from engine.plant.goals import GOAL_TITLES, GOALS, in_target_year, missed_goals
from engine.plant.machines.machine import Assumption
from engine.plant.parameters import Held
from engine.studies.plan import charts, context, text
from engine.studies.plan.result import PlanResult, result_of
from engine.studies.plan.search import choose
from engine.studies.plan.what_if import (
    ASSUMPTIONS,
    further_targets,
    in_play,
    without_each,
)
from engine.support.formatting import exact_percent, money, supply_cost
from pages.parts import actions, display, layout
from pages.parts.batching import let_stop
from pages.parts.plan_answer import View, best_for
from pages.parts.state import workspace

_NO_GOALS = {f"plan.goals.{n}": None for n in ("max_capital", "min_renewable_share", "targets")}


def once_final(section: layout.Section[View]) -> layout.Section[View]:
    """For a tab with long work of its own, which must not hold up the page's answer."""

    def show(view: View) -> None:
        if view.is_final:
            section(view)
        else:
            display.notes(["This follows when the answer is refined."], "info")

    return show


def _against_the_case(view: View, result: PlanResult) -> list[str]:
    """Which of the project's own goals and limits a plant does not keep, as marks."""
    case = view.result.case
    misses = zip(GOALS, result.measures.misses(case.brief.goals), strict=True)
    marks = [f"Misses the {GOAL_TITLES[name].lower()}" for name, miss in misses if miss]
    return [*marks, "Breaks your limits"] if limits.broken(result.life, case) else marks


def _cost_compared(view: View) -> str:
    if view.result.brief.goals.grant_share:
        return "the life-cycle cost after the grant"
    return "the life-cycle cost"


def _row(
    view: View, title: str, result: PlanResult, before: PlanResult | None, values: Mapping[str, Any]
) -> None:
    currency, missed = result.setting.currency, missed_goals(result.case, result.measures)
    figures = [
        supply_cost(result.lcoe_per_kwh, currency),
        f"{context.share(result, 1)} renewable{in_target_year(result.case)}",
        f"{money(result.money['capital'], currency)} of capital",
    ]
    if later := result.life.later_capital:
        figures[2] += f" now, and {money(later, currency)} later"
    if overall := context.lifetime_share(result):
        figures[1] += f" ({overall} in all years)"
    if grant_share := result.brief.goals.grant_share:
        figures[0] = f"a tariff of {supply_cost(result.life.tariff_per_kwh, currency)}"
    marks, about = [("Out of reach", "doubt")], f"The nearest is {text.plant_name(result)}"
    if not missed:
        marks = [(mark, "doubt") for mark in _against_the_case(view, result)]
        about = text.plant_name(result)
    if before and not missed:
        extra = result.money["npc"] - before.money["npc"]
        extra -= result.life.grant - before.life.grant if grant_share else 0.0
        marks.insert(0, (f"{'+' if extra >= 0 else ''}{money(extra, currency)}", ""))
    shown = " ".join(f'<span class="mark {look}">{escape(mark)}</span>' for mark, look in marks)
    with st.container(horizontal=True, vertical_alignment="center", key=f"option-{title}"):
        st.html(
            f'<p class="option"><b>{escape(title)}</b> {shown}<br>{escape(" · ".join(figures))}'
            f"<small>{escape(about)}</small></p>"
        )
        if not missed:
            is_shown = result.design == view.result.design
            label = "Shown" if is_shown else "Adopt"
            actions.change_button(label, values, f"adopt.{title}", disabled=is_shown)


def _adopt_point(changes: list[dict[str, Any]], selection: Any) -> None:
    for point in selection.points[:1]:
        workspace().change(changes[int(point["customdata"][0])])


def _withouts(view: View) -> None:
    display.heading("The best plant without…")
    st.caption(f"The mark is what leaving it out adds to {_cost_compared(view)}.")
    best = best_for(view.project.with_keys(view.question))
    kinds = without_each(best.design)
    for noun, sizes in kinds.items():
        kind = best.case.kind_named(noun)
        change = view.question | {"plan.held": dict.fromkeys(Held.model_fields) | sizes}
        try:
            _row(view, f"Without {kind}", best_for(view.project.with_keys(change)), best, change)
        except InputError as error:  # a limit may ask for what cannot work without it
            display.notes([f"Without {kind}: {error}"], "info")
    if not kinds:
        display.notes(["The best plant has nothing new to leave out."], "info")


def _adopting(view: View, change: dict[str, Any], result: PlanResult) -> dict[str, Any]:
    """The project keeps its budgets if the plant fits them."""
    goals = view.result.brief.goals
    if not goals.has_budget or any(result.measures.budget_misses(goals).values()):
        return change
    stages = view.project.plan.no_design["stages"] or None
    return change | {"plan.goals.max_capital": goals.max_capital, "plan.stages": stages}


def _steps(view: View) -> tuple[list[dict[str, Any]], list[PlanResult]]:
    """Rows appear as they are found. Returns the changes and the plants that are within reach."""
    display.heading("Each further step of renewable share")
    goals = view.result.brief.goals
    caption = f"The mark is what a step adds to {_cost_compared(view)}."
    if goals.min_renewable_share:
        caption += (
            f" Adopting one replaces your target of {exact_percent(goals.min_renewable_share)}."
        )
    if goals.targets:
        caption += " Adopting one takes back your targets over the years."
    if goals.has_budget:
        caption += " Adopting one that misses the budget lifts it."
    st.caption(caption)
    changes = [view.question | _NO_GOALS]
    if stages := view.project.plan.stages:
        changes[0]["plan.stages"] = [{"year": stage.year} for stage in stages]
    results = [best_for(view.project.with_keys(changes[0]))]
    _row(view, "The cheapest", results[0], None, _adopting(view, changes[0], results[0]))
    for target in further_targets(results[0].renewable_share):
        change = changes[0] | {"plan.goals.min_renewable_share": target}
        result = best_for(view.project.with_keys(change))
        _row(
            view,
            f"{exact_percent(target)} renewable",
            result,
            results[-1],
            _adopting(view, change, result),
        )
        if not all(result.goals.values()):
            break
        changes.append(change)
        results.append(result)
    return [_adopting(view, *pair) for pair in zip(changes, results, strict=True)], results


@once_final
def alternatives(view: View) -> None:
    left, right = st.columns(2, gap="large")
    with right, st.container(gap="xsmall"):
        _withouts(view)
    with left, st.container(gap="xsmall"):
        changes, results = _steps(view)
    if len(results) > 1:
        today = view.result.today.lcoe_per_kwh if view.result.saving_share is not None else None
        chart = charts.share_steps(
            [result.renewable_share for result in results],
            [result.lcoe_per_kwh or 0.0 for result in results],
            today,
            view.result.setting.currency,
        )
        with left:
            display.heading("Cost against renewable share", "Click a point to adopt its plant.")
            display.chart(
                chart,
                "steps",
                "Cost of supply for each step of renewable share",
                partial(_adopt_point, changes),
            )


def _cell(result: PlanResult | str | None, is_here: bool) -> str:
    if not isinstance(result, PlanResult):
        return f'<td class="waiting">{escape(result or "…")}</td>'
    cost = supply_cost(result.lcoe_per_kwh, result.setting.currency)
    figures = f"{cost} · {context.share(result)}"
    if not all(result.goals.values()):
        figures += " · misses a goal"
    colour = style.translucent(charts.kind_of(result)[1], 0.3)
    machines = "<br>".join(map(escape, text.short_lines(result)))
    return (
        f'<td class="{"here" if is_here else ""}" style="background: {colour}">'
        f"<b>{escape(figures)}</b><small>{machines}</small></td>"
    )


def _map_html(
    view: View,
    across: Assumption,
    up: Assumption,
    cells: Mapping[tuple[float, float], PlanResult | str],
) -> str:
    case = view.result.case
    head = "".join(f"<th>{escape(across.label(case, x))}</th>" for x in across.factors)
    rows = "".join(
        f"<tr><th>{escape(up.label(case, y))}</th>"
        + "".join(_cell(cells.get((x, y)), x == y == 1) for x in across.factors)
        + "</tr>"
        for y in reversed(up.factors)
    )
    kinds = dict.fromkeys(charts.kind_of(r) for r in cells.values() if isinstance(r, PlanResult))
    legend = "".join(
        f'<span class="mark" style="background: {style.translucent(colour, 0.3)}">{name}</span> '
        for name, colour in sorted(kinds)
    )
    corner = f"<th>{up.title} ↓<br>{across.title} →</th>"
    table = f'<table class="map"><tr>{corner}{head}</tr>{rows}</table>'
    return f'<p class="legend">{legend}</p><div class="wide-sheet">{table}</div>'


def _axis_picker(label: str, names: list[str], key: str) -> str:
    return str(
        st.selectbox(
            label,
            names,
            format_func=lambda name: ASSUMPTIONS[name].title,
            key=key,
            width=200,
            label_visibility="collapsed",
            persist_state="session",
        )
    )


@once_final
def assumption_map(view: View) -> None:
    case = view.result.case.open_question
    names = in_play(case)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("What to build as", width="content")
        first = _axis_picker("Across", names, "plan.map.across")
        st.markdown("and", width="content")
        second = _axis_picker("Up", [name for name in names if name != first], "plan.map.up")
        st.markdown(
            f"vary. Your goals and limits apply, and the framed cell is today's case. The shares "
            f"are renewable{in_target_year(case)}.",
            width="content",
        )
    across, up, place = ASSUMPTIONS[first], ASSUMPTIONS[second], st.empty()
    cells: dict[tuple[float, float], PlanResult | str] = {}
    places = product(enumerate(across.factors, -2), enumerate(up.factors, -2))
    for (_, x), (_, y) in sorted(places, key=lambda at: at[0][0] ** 2 + at[1][0] ** 2):
        question = up.varied(across.varied(case, x), y)
        try:
            cells[x, y] = result_of(question, choose(question, let_stop).best.design)
        except InputError as error:
            cells[x, y] = str(error)
        place.html(_map_html(view, across, up, cells))
