"""What was guessed about the island's files, and the button that confirms it."""

from collections.abc import Sequence

import streamlit as st

from engine.project.series import open_guesses, series_of, usual_guesses
from engine.readers.units import Quantity
from engine.support.formatting import listed
from pages.parts import actions, display
from pages.parts.shell import ISLAND_PAGE
from pages.parts.state import workspace


def _box(lines: list[str], quantities: list[Quantity], is_usual: bool, on_card: bool) -> None:
    key = f"guesses-{'usual' if is_usual else 'doubtful'}-{'-'.join(quantities)}"
    with st.container(horizontal=True, vertical_alignment="center", key=key):
        with st.container(width="stretch"):
            display.notes(lines)
        if not on_card:
            st.container(key="correct-guess", width="content").page_link(
                ISLAND_PAGE, label="Correct it"
            )
        actions.change_button(
            "That is right",
            {f"{quantity}.confirmed": True for quantity in quantities},
            f"confirm.{key}",
            type="secondary" if on_card else "tertiary",
        )


def on_card(quantity: Quantity) -> None:
    for facts in open_guesses(workspace().project, [quantity]).values():
        lines = [f"Guessed: it {fact.guess}." for fact in facts if not fact.is_usual]
        usual = [fact.guess for fact in facts if fact.is_usual]
        sentences = [f"Guessed: it {listed(usual)}."] if usual else []
        _box(lines + sentences, [quantity], not lines, on_card=True)


def show(quantities: Sequence[Quantity]) -> None:
    """Above a result."""
    project = workspace().project
    if found := open_guesses(project, quantities):
        lines = [
            f"Guessed: {series.understood.subject} {fact.guess}."
            for quantity, facts in found.items()
            if (series := series_of(project, quantity))
            for fact in facts
            if not fact.is_usual
        ]
        _box([*lines, *usual_guesses(project, quantities)], list(found), not lines, on_card=False)
