"""The Plan page's sliders and inputs."""

import math
from functools import partial
from typing import Any

import streamlit as st

from engine.plant.machines import SIZES
from engine.plant.machines.machine import Slider
from engine.plant.setting import Setting
from engine.studies.plan import autonomy
from engine.studies.plan.result import PlanResult
from engine.support.formatting import money
from engine.support.rounding import nearest_size, round_up
from pages.parts import all_inputs, case, dated, inputs, shell, sidebar, widgets
from pages.parts.display import as_text, no_maths
from pages.parts.row_editor import row_editor
from pages.parts.state import workspace
from pages.parts.typed import declarations, label_of

_BUDGET_STEPS = 40
_OTHERS_PRICES = (
    "wind_price_per_mwh",
    "night_price_per_mwh",
    "surplus_price_per_mwh",
    "water_price_per_m3",
)
_HOLD = "Move it to try this size, and the others follow. To rule sizes out, set Search limits."


def _set_size(turbine: str, name: str, size: float) -> None:
    """In a design of the user's own it changes alone; otherwise it is held and the rest follow."""
    space = workspace()
    if space.project.plan.has_design:
        space.change({"plan": space.project.plan.with_source_rows({name: size})})
        return
    keys: dict[str, Any] = {name: size}
    if name == "turbines":  # a number of them means nothing without its model
        keys["turbine"] = turbine if size else None
    space.change({"plan.held": keys})


def _size_slider(result: PlanResult, slider: Slider) -> None:
    name, label, usual, note = slider
    space, is_count, turbine = workspace(), SIZES[name].is_count, result.design.turbine
    value = result.design[name]
    key = f"plan.{name}.{turbine}" if is_count else f"plan.{name}"
    top = space.slider_top(key, round_up(max(usual, 2 * value), 1), value)
    step = 1 if is_count else widgets.round_step(top, value)
    position = round(value) if isinstance(step, int) else round(value, 9)
    write = partial(_set_size, turbine, name)
    if result.brief.table.stages:  # the sizes are the first stage's
        note = f"now, {note}" if note else "now"
    is_own = space.project.plan.has_design
    is_held = name in space.project.plan.held.sizes and not is_own
    widgets.slide(
        f"plan.{name}",
        position,
        write,
        top,
        step,
        as_text(note),
        bind=widgets.following,
        label=label + (" :orange[**held**]" if is_held else ""),
        help=None if is_own else _HOLD,
    )


def _set_sizes(sizes: dict[str, float]) -> None:
    space = workspace()
    space.change({"plan": sizes} if space.project.plan.has_design else {"plan.held": sizes})


def _autonomy_slider(result: PlanResult) -> None:
    stores = autonomy.stores_of(result.case, result.design)
    hours, least = (round(own, 1) for own in (stores.hours, stores.existing_hours))
    usual = 72.0 if stores.has_hydro else 16.0
    top = workspace().slider_top("plan.autonomy", max(usual, float(math.ceil(2 * hours))), hours)
    note = "reservoir and battery" if stores.has_hydro else "battery"
    widgets.slide(
        "plan.autonomy",
        hours,
        lambda moved: _set_sizes(stores.sizes_for(moved)),
        top,
        0.1,
        note,
        bottom=least,
        bind=widgets.following,
        label="Autonomy (h)",
        help="For how long the full stores, old and new, could carry the mean load. It moves the "
        "reservoir if the plant has pumped hydro, and otherwise the battery.",
    )


def _set_goal(name: str, value: float | None) -> None:
    workspace().change({f"plan.goals.{name}": value})


def _goal_sliders(result: PlanResult) -> None:
    space, goals, currency = workspace(), result.brief.goals, result.setting.currency
    usual = max(
        2 * result.money["capital"], result.money["today_npc"] / 10, 100.0 * space.project.rate
    )
    step = nearest_size(space.slider_top("plan.budget", usual, 0.0) / _BUDGET_STEPS)
    budget = math.inf if goals.max_capital is None else goals.max_capital
    amounts = sorted({*(step * at for at in range(_BUDGET_STEPS + 1)), budget, math.inf})
    options = widgets.synced(
        "slider.plan.budget",
        budget,
        lambda moved: _set_goal("max_capital", None if moved == math.inf else moved),
    )
    widgets.keep_through_change(options["key"], budget, amounts)
    labels = {amount: no_maths(money(amount, currency)) for amount in amounts[:-1]} | {
        math.inf: "no limit"
    }
    if list(labels.values()).count(labels[budget]) > 1:  # a typed one beside a step
        labels[budget] = no_maths(f"{budget:,.12g}")
    st.select_slider(
        "Budget now" if goals.later_budgets else "Budget",
        amounts,
        budget,
        # Streamlit may ask an earlier run's function about an amount that has been typed since.
        format_func=lambda amount: labels.get(amount) or no_maths(money(amount, currency)),
        help="The most capital, before any grant.",
        **options,
    )

    target = round(100 * (goals.min_renewable_share or 0.0), 6)
    widgets.slide(
        "plan.target",
        target,
        lambda moved: _set_goal("min_renewable_share", round(moved / 100, 8) or None),
        top=100,
        step=1 if target % 1 == 0 else 0.1,
        note=f"+{len(goals.targets)} dated" if goals.targets else "",
        label="Renewable target (%)",
        help="The least share of the served load. Targets from a later year on, which hold "
        "besides this one, are on Your island.",
    )


def sliders(result: PlanResult) -> None:
    for machine in result.case.machines:
        for slider in machine.sliders(result):
            _size_slider(result, slider)
    _autonomy_slider(result)
    sidebar.fuel_slider()
    _goal_sliders(result)
    sidebar.money_sliders(result.owner["break_even_price_per_mwh"])


def _own_design(setting: Setting) -> None:
    st.caption("Give any size, and the page shows that design in place of the search's best.")
    case.machines("plan", setting, case.own_sizes(), partial(widgets.field, "plan.strategy"))
    plan = workspace().project.plan
    has_cable = plan.cable.length_km or plan.owns("cable_kw")
    widgets.field_grid(["plan.pv_bus", "plan.set_point", *(["plan.imports"] if has_cable else [])])
    if plan.stages:
        dated.stages(with_sizes=True)
        st.caption("A row's sizes are what that stage adds.")


def _search_limits(_: Setting) -> None:
    st.caption("These bind all advice: Plan's, Compare's and the report's.")
    project = workspace().project
    widgets.field("turbine_catalogue")
    sizes = project.plan.offered_sizes
    for first in range(0, len(sizes), 2):
        for cell, name in zip(st.columns(2, gap="large"), sizes[first:], strict=False):
            with cell, st.container(gap="xxsmall"):
                st.markdown(
                    f"**{label_of(declarations()[f'plan.held.{name}'], project.currency)}**"
                )
                widgets.field_grid(inputs.keys_of(f"plan.search.{name}"), 2)


def _quotes(setting: Setting) -> None:
    st.caption("A paper's study takes these quotes too, unless it has machines of its own.")
    quotes = workspace().project.quotes
    row_editor("quotes.turbines", quotes.turbines, {"model": inputs.turbine_titles(setting)})
    row_editor("turbine_models", setting.turbines.own)
    row_editor("quotes.batteries", quotes.batteries)


def _operation(_: Setting) -> None:
    widgets.field_grid(
        inputs.keys_of("plan.operation.reserve")
        + [f"plan.operation.{name}" for name in case.OF_THE_BATTERY]
        + inputs.keys_of("hill.machines")
        + inputs.keys_of("hill.pipe")
    )
    case.operator()


def _prices(setting: Setting) -> None:
    widgets.field_grid(inputs.keys_of("plan.costs"))
    inputs.prices(without=())(setting)


ISLAND_GROUPS: dict[str, inputs.Group] = {**inputs.SITE_GROUPS, "Sun and PV": inputs.sun}
_PLANT_GROUPS: dict[str, inputs.Group] = {
    "Your own design": _own_design,
    "Search limits": _search_limits,
    "Machines and quotes": _quotes,
    "Operation": _operation,
    "Equipment prices": _prices,
    "Finance": inputs.plain("finance", without=_OTHERS_PRICES),
}
# For a page that cannot show its answer until an input is mended.
GROUPS = ISLAND_GROUPS | {"Your case": case.everything} | _PLANT_GROUPS


def all_inputs_of_the_plant() -> None:
    label = "Demand, weather, what it owns, prices and goals are on **Your island**"
    st.page_link(shell.ISLAND_PAGE, label=label, icon=":material/arrow_forward:")
    all_inputs.show(_PLANT_GROUPS, workspace().project.setting())
