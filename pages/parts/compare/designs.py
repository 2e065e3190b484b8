"""Each option's plant, a way into its study, and the user's pins."""

from collections.abc import Callable
from html import escape

import streamlit as st

from engine import InputError
from engine.decide.comparison import Comparison
from engine.decide.options import Option
from engine.decide.parameters import Pin
from pages.parts import display, shell, widgets
from pages.parts.state import workspace


def _edit_pins(name: str, edit: Callable[[Pin], list[object]]) -> None:
    space = workspace()
    pins = (edit(pin) if pin.name == name else [pin] for pin in space.project.compare.pins)
    space.adopt({"compare.pins": [pin for kept in pins for pin in kept]})


def _pin_controls(position: int, name: str) -> None:
    def rename(typed: str) -> None:
        if not typed.strip():
            raise InputError("A pinned design needs a name.")
        _edit_pins(name, lambda pin: [pin.model_dump() | {"name": typed.strip()}])

    st.text_input(
        "Name",
        max_chars=60,
        label_visibility="collapsed",
        autocomplete="off",
        **widgets.synced(f"pin.name.{position}", name, rename),
    )
    st.button(
        "Remove", key=f"pin.remove.{position}", on_click=_edit_pins, args=(name, lambda _: [])
    )


def _card(position: int, option: Option) -> None:
    page = next(page for page in shell.STUDIES if page.name == option.study)
    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            if option.is_pinned:
                _pin_controls(position, option.name)
            else:
                st.html(f"<b>{escape(option.title)}: its study's best</b>")
            help = "Make it that page's design." if option.plant else None
            if st.button(f"Open in {page.title}", key=f"open.{position}", help=help):
                if option.plant:
                    workspace().take(option.plant.project)
                st.switch_page(page.path)
        if option.plant:
            display.facts(option.plant.lines)
        else:
            display.notes([f"Ruled out. {option.ruled_out}"], "warning")


def designs(found: Comparison) -> None:
    if not found.project.compare.pins:
        hint = "To add a design of your own, set it up on a study's page and press Pin to Compare."
        display.notes([hint], "info")
    pins_first = sorted(found.options[1:], key=lambda option: not option.is_pinned)
    for position, option in enumerate(pins_first):
        _card(position, option)
