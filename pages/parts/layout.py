"""The frame of a page: sliders at the side, the answer on top, then tabs."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any, TypeVar

import streamlit as st

from engine import InputError, Project
from engine.compare.comparison import Comparison
from engine.compare.designs import pin_of, proposal, with_pin
from engine.project.automatic import of_the_island, of_the_study
from engine.project.model import evaluate
from engine.project.preset_files import preset_index
from engine.project.price_checks import price_warnings
from engine.project.series import alarms
from engine.project.unused import unused_notes
from engine.readers.units import QUANTITIES
from engine.report.files import report_bytes
from engine.studies.common.candidate import StudyResult
from engine.studies.common.face import Study
from engine.studies.registry import AnyStudy
from engine.support.files import ASSETS
from pages.parts import (
    actions,
    address,
    all_inputs,
    display,
    downloads,
    guesses,
    inputs,
    jobs,
    messages,
    project_bar,
    risk,
    sidebar,
    waiting,
    widgets,
)
from pages.parts.row_editor import unfinished_tables
from pages.parts.shell import COMPARE_PAGE
from pages.parts.state import Workspace, workspace

_Shown = TypeVar("_Shown")
_Result = TypeVar("_Result", bound=StudyResult)
Section = Callable[[_Shown], None]
Tabs = Mapping[str, Section[_Shown] | Mapping[str, Section[_Shown]]]  # a tab may hold several views
_REPORTS = (
    (".html", "Report", "text/html"),
    (".xlsx", "Workbook", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
)


def _pin(study: AnyStudy) -> None:
    space = workspace()
    space.adopt({"compare.pins": list(with_pin(space.project, study).compare.pins)})


def _make_report(comparison: Callable[[Project], Comparison], kind: int) -> None:
    project, (suffix, label, mime) = workspace().project, _REPORTS[kind]
    is_slow = project.plan.stages or project.plan.goals.confidence
    how_long = "about a minute" if is_slow else "some seconds"
    jobs.start(
        label,
        f"Making the {label.lower()}. It takes {how_long}, and you can go on working.",
        lambda: report_bytes(comparison(project), suffix),
        partial(downloads.send, f"{downloads.file_stem(project)}{suffix}", mime),
    )


def report_buttons(comparison: Callable[[Project], Comparison]) -> None:
    for kind, (_, label, _) in enumerate(_REPORTS):
        actions.button(
            label,
            partial(_make_report, comparison, kind),
            f"make.{label}",
            needs_edits=True,
            icon=":material/download:",
            type="tertiary",
        )


def about_the_keys(study: AnyStudy) -> None:
    """Doubts about the data and the prices, guesses, and inputs that the study ignores."""
    project = workspace().project
    lacks = study.unused(project.value(study.key)).lacks
    doubts = alarms(project, has_sun="solar." not in lacks) + price_warnings(project, [study])
    display.notes(unfinished_tables() + doubts, "warning")
    guesses.show([quantity for quantity in QUANTITIES if f"{quantity}." not in lacks])
    display.notes(unused_notes(project, study).warnings, "info")


def pin_button(
    study: AnyStudy,
    shown: Callable[[], Project],
    comparison: Callable[[Project], Comparison] | None = None,
) -> None:
    """`shown` gives the project with the design on the screen, and `comparison` a report's."""
    pins = workspace().project.compare.pins
    with display.action_row():
        if comparison:
            report_buttons(comparison)
        if any(pin.study == study.name for pin in pins) and pin_of(shown(), study) in pins:
            to_compare = partial(st.switch_page, COMPARE_PAGE)
            icon = ":material/arrow_forward:"
            actions.button("Pinned: compare", to_compare, "pinned", icon=icon, type="tertiary")
        else:
            actions.button(
                "Pin to Compare",
                partial(_pin, study),
                "pin",
                needs_edits=True,
                icon=":material/keep:",
                type="tertiary",
                help="Keep this design, to see it beside each study's best.",
            )


@cache
def _script() -> str:
    return f"<script>{(ASSETS / 'actions.js').read_text(encoding='utf-8')}</script>"


def begin(
    first_island: str, check: Callable[[Project], object], is_a_papers: bool = False
) -> Workspace:
    """`check` must pass before the page takes a change."""
    space = address.follow(first_island, is_a_papers)
    actions.settle()
    jobs.collect()
    space.check, space.automatic = check, cache(lambda: of_the_island(space.project))
    space.is_on_a_papers_page = is_a_papers
    with st.sidebar:
        project_bar.show()
    with st.container(key="top"):  # always there, so that what follows keeps its place
        project_bar.invitation()
    with st.container(key="unseen-downloads"):
        st.html(_script(), unsafe_allow_javascript=True)
        downloads.hand_over()
    return space


def offer_automatic(study: AnyStudy, result: StudyResult) -> None:
    """Empty boxes then show what this result took for them."""
    space = workspace()
    space.automatic = cache(lambda: of_the_island(space.project) | of_the_study(study, result))


def end(tab: str | None = None) -> None:
    address.write(tab)
    messages.show()
    widgets.count_of_replacements()


def show_tabs(tabs: Tabs[_Shown], result: _Shown, former: Mapping[str, str] | None = None) -> None:
    """Only the open tab is computed. `former` has today's name for each that old links use."""
    views = {name: list(own) if isinstance(own, Mapping) else [] for name, own in tabs.items()}
    address.open_linked_tab(views, former or {})
    note_cause, shown = workspace().echoes.note_cause, None
    panes = st.tabs(list(tabs), key="tab", on_change=note_cause)
    for position, (pane, (name, section)) in enumerate(zip(panes, tabs.items(), strict=True)):
        if not pane.open:
            continue
        with pane:
            if isinstance(section, Mapping):
                st.session_state.setdefault(key := f"view.{name}", views[name][0])
                name = (
                    st.segmented_control(
                        name,
                        views[name],
                        required=True,
                        label_visibility="collapsed",
                        key=key,
                        on_change=note_cause,
                        persist_state="page",
                    )
                    or views[name][0]
                )
                section = section[name]
            section(result)
        shown = name if position else None
    end(shown)


def stuck(error: InputError, groups: Mapping[str, inputs.Group]) -> None:
    display.notes([str(error), "Mend it below, or press Reset."], "error")
    all_inputs.show(groups, workspace().project.setting())
    end()


def _offer_its_island(study: AnyStudy, first_island: str) -> None:
    """On another study's example."""
    space = workspace()
    with st.container(horizontal=True, vertical_alignment="center", key="line-its-island"):
        if space.is_example and preset_index()[space.chosen]["study"] != study.name:
            name = space.islands[first_island].opened.name
            st.caption(f"This paper's own case is {name}.", width="content")
            open_it = partial(space.choose, first_island)
            actions.button("Open it", open_it, "its-island", type="tertiary")


def study_page(
    study: Study[Any, _Result],
    first_island: str,
    sliders: Section[_Result],
    answer: Section[_Result],
    tabs: Mapping[str, Section[_Result]],
    groups: Mapping[str, inputs.Group],
    has_grid: bool = True,
) -> None:
    space = begin(first_island, partial(evaluate, study=study), is_a_papers=True)
    try:
        with waiting.spinner("Simulating the year"):
            result = evaluate(space.project, study)
    except InputError as error:  # a change on another study's page can leave this one stuck
        stuck(error, groups)
        return

    offer_automatic(study, result)
    with st.sidebar:
        with st.container():
            sliders(result)
        if has_grid:
            sidebar.stability_limits()
    with st.container(gap="xsmall"):
        pin_button(study, lambda: workspace().project)
        answer(result)
        _offer_its_island(study, first_island)
        about_the_keys(study)
    sections: dict[str, Section[_Result]] = {
        **tabs,
        "Risk": lambda _: risk.show(lambda: proposal(space.project, study)),
        "All inputs": lambda _: all_inputs.show(groups, space.project.setting(), study.key),
    }
    show_tabs(sections, result)
