"""The frame of a page: sliders at the side, the answer on top, then tabs."""

from collections.abc import Callable, Mapping
from typing import TypeVar

import streamlit as st

from engine import InputError, Project
from engine.decide.plants import ADAPTERS
from pages.parts import address, display, inputs, pinning, project_bar, risk, sidebar
from pages.parts.state import Workspace, workspace

_Result = TypeVar("_Result")
Section = Callable[[_Result], None]


def begin(first_island: str, check: Callable[[Project], object]) -> Workspace:
    """`check` must pass before the page takes a change."""
    space = address.follow(first_island)
    space.check = check
    with st.sidebar:
        project_bar.show()
    return space


def end(tab: str | None = None) -> None:
    address.write(tab)
    display.refusal()


def show_tabs(sections: Mapping[str, Section[_Result]], result: _Result) -> None:
    """Only the open tab is computed."""
    names = list(sections)
    address.open_linked_tab(names)
    panes = st.tabs(names, key="tab", on_change="rerun")
    for pane, name in zip(panes, names, strict=True):
        if pane.open:
            with pane:
                sections[name](result)
    end(next((name for name in names[1:] if st.session_state.get("tab") == name), None))


def stuck(error: InputError, groups: Mapping[str, inputs.Group]) -> None:
    display.notes([str(error), "Mend it below, or press Reset."], "error")
    inputs.all_inputs(groups, workspace().project.setting())
    end()


def study_page(
    name: str,
    first_island: str,
    study: Callable[[Project], _Result],
    sliders: Section[_Result],
    answer: Section[_Result],
    tabs: Mapping[str, Section[_Result]],
    groups: Mapping[str, inputs.Group],
    has_grid: bool = True,
) -> None:
    space = begin(first_island, study)
    try:
        with st.spinner("Simulating the year. The first time after installing takes some seconds."):
            result = study(space.project)
    except InputError as error:  # a change on another study's page can leave this one stuck
        stuck(error, groups)
        return

    with st.sidebar:
        sliders(result)
        if has_grid:
            sidebar.stability_limits()
    with st.container(gap="xsmall"):
        pinning.button(name)
        answer(result)
    sections: dict[str, Section[_Result]] = {
        **tabs,
        "Risk": lambda _: risk.show(lambda: ADAPTERS[name].plant(space.project)),
        "All inputs": lambda _: inputs.all_inputs(groups, space.project.setting()),
    }
    show_tabs(sections, result)
