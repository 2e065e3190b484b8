"""Your island's seven questions, and which answers are still an example or a guess."""

from functools import partial
from html import escape
from typing import NamedTuple

import streamlit as st

from engine import InputError, Project
from engine.plant.site_limits import LIFTED
from engine.project.model import case_of, has_hill
from engine.project.preset_files import preset_under
from engine.project.price_checks import currency_warnings, price_warnings
from engine.project.prices import lacks_region, paper_prices, proposed_region
from engine.project.series import open_guesses
from engine.readers.units import Quantity
from engine.site.parameters import Solar
from engine.studies.plan.search import refuse_unsearchable
from engine.studies.plan.study import PLAN
from engine.support.formatting import listed
from pages.parts import actions, case, dated, display, island_data, series_card, shell, widgets
from pages.parts.change_words import EXAMPLE_ANNUAL_KWH
from pages.parts.currency_change import unconverted
from pages.parts.row_editor import unfinished_tables
from pages.parts.state import workspace


class Standing(NamedTuple):
    words: str
    is_settled: bool = False


def _is_example(project: Project, key: str) -> bool:
    example = preset_under(project)
    return example is not None and project.value(key) == example.value(key)


def _of_files(project: Project, *quantities: Quantity) -> Standing | None:
    island = workspace().island
    if any(quantity in (*island.drafts, *island.offers) for quantity in quantities):
        return Standing("A file needs you")
    if any(project.source(quantity).stand_in for quantity in quantities):
        return Standing("A file is missing")
    return Standing("A guess to check") if open_guesses(project, quantities) else None


def _demand(project: Project) -> Standing:
    if unread := _of_files(project, "load"):
        return unread
    if project.load.annual_kwh == EXAMPLE_ANNUAL_KWH or _is_example(project, "load"):
        return Standing("Example")
    return Standing("Your file" if project.load.file else "Your figures", True)


def _weather(project: Project) -> Standing:
    wind, solar = project.wind, project.solar
    has_sun = any(getattr(solar, key) is not None for key in Solar.replaces)
    lacking = {
        "wind": _is_example(project, "wind")
        or not (wind.file or wind.mean_speed_ms or wind.monthly_means_ms),
        "sun": _is_example(project, "solar") or not has_sun,
    }
    if unread := _of_files(project, "wind", "solar", "temperature"):
        return unread
    if names := [name for name, is_lacking in lacking.items() if is_lacking]:
        return Standing(f"Example {listed(names)}")
    if project.island.latitude is None and not solar.file:
        return Standing("Latitude assumed")
    return Standing("Yours", True)


def _owned(project: Project) -> Standing:
    if not project.plan.existing.gensets:
        return Standing("No gensets", True)
    is_typical = project.diesel.units is None or _is_example(project, "diesel.units")
    return Standing("Example gensets") if is_typical else Standing("Yours", True)


def _hill(project: Project) -> Standing:
    exists, head_m = has_hill(project), project.hill.head_m
    if not exists:
        return Standing("Not sure") if exists is None else Standing("None", True)
    if head_m is None or _is_example(project, "hill.head_m"):
        return Standing("Example height")
    return Standing(f"{head_m:,g} m", True)


def _site_limits(project: Project) -> Standing:
    table = project.plan.limits
    has_crane = table.largest_turbine_kw not in (None, LIFTED["largest_turbine_kw"])
    is_own = table.land_ha is not None or has_crane or table.tilt_down_only
    is_own |= bool(project.plan.search.models)
    return Standing("Yours" if is_own else "The usual", True)


def _prices(project: Project) -> Standing:
    if paper_prices(project):
        return Standing("A paper's")
    if currency_warnings(project, [PLAN]) or unconverted(workspace().island.now.typed_in, project):
        return Standing("Check the currency")
    if project.setting().estimated and (proposed_region(project) or lacks_region(project)):
        return Standing("Check the region")
    if price_warnings(project, [PLAN]):
        return Standing("Check a price")
    if "diesel.fuel_price_per_l" in project.euro_prices:
        return Standing("Example fuel price")
    return Standing("Your fuel price", True)


def _goals(project: Project) -> Standing:
    goals = project.plan.goals
    own = {"budget": goals.max_capital is not None, "target": goals.min_renewable_share}
    names = [name for name, is_set in own.items() if is_set]
    aim = "Least fuel" if goals.aim == "fuel" else f"Lowest {goals.aim}"
    return Standing(listed(names).capitalize() if names else aim, True)


def standings(project: Project) -> dict[str, Standing]:
    judges = (_demand, _weather, _owned, _hill, _site_limits, _prices, _goals)
    titles = ("Demand", "Weather", *case.PARTS)
    return {title: judge(project) for title, judge in zip(titles, judges, strict=True)}


def _tag(standing: Standing) -> str:
    kind, mark = ("measured", "✓ ") if standing.is_settled else ("synthetic", "")
    return f'<span class="tag {kind}">{mark}{escape(standing.words)}</span>'


def _way_on(project: Project, steps: dict[str, Standing]) -> None:
    try:
        refuse_unsearchable(case_of(project))
    except InputError as error:
        display.notes([str(error)], "error")
    display.notes(unfinished_tables(out_of_view=False), "error")
    if unsettled := [title.lower() for title, step in steps.items() if not step.is_settled]:
        words = (
            f"Not yet your own: {'; '.join(unsettled)}. You can plan now, and come back to that."
        )
        display.notes([words], "warning")
    to_plan, icon = partial(st.switch_page, shell.page_of(PLAN)), ":material/arrow_forward:"
    actions.button("Plan this island", to_plan, "plan", needs_edits=True, type="primary", icon=icon)


def show(project: Project) -> None:
    steps, setting = standings(project), project.setting()
    numbers = {title: number for number, title in enumerate(steps, start=1)}

    def heading(title: str, help: str = "") -> None:
        number, note = numbers[title], f"<small>{help}</small>" if help else ""
        st.html(
            f'<h2 class="step" id="step-{number}">{number}. {title}{_tag(steps[title])}{note}</h2>'
        )

    links = (
        f'<a href="#step-{number}"><b>{number}. {title}</b>{_tag(steps[title])}</a>'
        for title, number in numbers.items()
    )
    st.html(f'<nav class="steps">{"".join(links)}</nav>')
    files, name = st.columns([7, 5], gap="medium")
    with files:
        island_data.drop_zone()
    with name:
        widgets.field("name")
    heading("Demand")
    series_card.show("load")
    dated.loads()
    heading("Weather")
    island_data.position_and_weather()
    series_card.show("wind")
    series_card.show("solar")
    has_air = bool(project.temperature.file) or "temperature" in workspace().island.drafts
    with st.expander("Air temperature, which changes PV a little", has_air, key=f"air.{has_air}"):
        series_card.show("temperature")
    for title, (help, inputs) in case.PARTS.items():
        heading(title, help)
        inputs(setting)
    with st.expander("Fresh water, a cable to the mainland, the operator, and notes", key="more"):
        case.water_and_cable()
        case.operator()
        st.text_area(**widgets.bound("notes", project.notes, "input"))
    _way_on(project, steps)
