"""The button with which a study's page hands its design to Compare."""

import streamlit as st

from engine import InputError
from engine.decide.pins import pin_of, with_pin
from pages.parts import display
from pages.parts.shell import COMPARE_PAGE
from pages.parts.state import workspace


def _pin(study: str) -> None:
    space = workspace()
    try:
        space.take(with_pin(space.project, study))
    except InputError as error:
        space.refusal = str(error)


def button(study: str) -> None:
    project = workspace().project
    pins = project.compare.pins
    with display.actions():
        if any(pin.study == study for pin in pins) and pin_of(project, study) in pins:
            if st.button("Pinned: compare", icon=":material/arrow_forward:", type="tertiary"):
                st.switch_page(COMPARE_PAGE)
        else:
            st.button(
                "Pin to Compare",
                icon=":material/keep:",
                type="tertiary",
                help="Keep this design, to see it beside each study's best.",
                on_click=_pin,
                args=(study,),
            )
