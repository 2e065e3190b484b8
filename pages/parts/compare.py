"""The Compare page: the shared footing, the recommendation, the options, and the pins."""

import time
from collections.abc import Callable
from functools import partial
from html import escape

import streamlit as st

from engine import InputError, Project
from engine.compare import charts, text
from engine.compare.comparison import Comparison, compare_options, why_it_differs
from engine.compare.options import Missing, Option, Row, known_options, search, unsearched
from engine.compare.tables import options_html, options_table
from engine.project.parameters import Pin
from engine.project.series import alarms
from engine.project.unused import unused_notes
from engine.readers.units import QUANTITIES
from engine.report.inputs import data_sources, main_inputs
from engine.studies.plan.study import PLAN
from engine.studies.plan.text import plant_lines
from engine.studies.registry import STUDIES
from pages.parts import (
    actions,
    case,
    display,
    guesses,
    inputs,
    layout,
    risk,
    shell,
    sidebar,
    widgets,
)
from pages.parts.state import workspace
from pages.parts.typed import in_page_words
from pages.parts.waiting import pause, rerun, stoppable

GROUPS: dict[str, inputs.Group] = {
    **inputs.SITE_GROUPS,
    "Sun and PV": inputs.sun,
    "Your case": case.everything,
    "Prices": inputs.prices(without=()),
    "Finance": inputs.only("finance", "years", "discount_rate", "inflation", "salvage"),
    "Recommendation": inputs.plain("compare"),
}
_FILLING, _RISK_OF = "compare.filling", "compare.risk_of"
_REDRAW_S = 0.3  # searches that end sooner share a redraw


def sliders() -> None:
    space = workspace()
    project, finance = space.project, space.project.finance
    case.price_switch()
    sidebar.fuel_slider()
    widgets.slider("finance.discount_rate", 100 * finance.discount_rate, 20.0, 0.5)
    widgets.slider("finance.years", finance.years, 50, bottom=5)
    widgets.slider("costs.island_markup", 100 * project.costs.island_markup, 100, 5)
    widgets.slider("load.growth", 100 * project.load.growth, 100, 5)
    sidebar.stability_limits(under_plans_rules=True)


def known_now(project: Project) -> Comparison:
    """With no search. Where one is needed, the island's last design stands in."""
    earlier = st.session_state.setdefault(f"compare.earlier.{workspace().chosen}", {})
    comparison = Comparison(project, known_options(project, earlier))
    earlier |= {row.name: row.keys for row in comparison.rows if row.keys is not None}
    return comparison


def fill_in(project: Project) -> None:
    """One search at a time, so that each is shown as soon as it is done."""
    if not (waiting := unsearched(project)):
        return
    if st.session_state.get(_FILLING) is not project:
        st.session_state[_FILLING] = project
        pause()
    started = time.monotonic()
    for study in waiting:
        with stoppable() as progress:
            search(project, study, progress)
        if time.monotonic() - started > _REDRAW_S:
            break
    rerun()


def answer(comparison: Comparison) -> None:
    with display.action_row():
        layout.report_buttons(compare_options)
    sentence, reasons = text.headline(comparison), text.reasons(comparison)
    if not comparison.is_final:
        if not any(row.is_provisional or row.keys for row in comparison.rows):
            sentence, reasons = "Searching for each study's best design…", []
        reasons = [*reasons[:1], "Still searching; the rows below fill in."]
    display.answer("Compare", comparison.synthetic, sentence, beside="reports")
    display.notes([in_page_words(" ".join(reasons))])
    display.notes(alarms(comparison.project) + text.in_euros(comparison), "warning")
    guesses.show(QUANTITIES)
    display.notes(unused_notes(comparison.project, PLAN).warnings, "info")


def overview(comparison: Comparison) -> None:
    st.html(f'<div class="wide-sheet">{options_html(comparison)}</div>')
    left, right = display.halves()
    with left:
        display.heading("Cost against renewable share")
        alt = "Each option's cost of supply against its renewable share"
        display.chart(charts.cost_against_share(comparison), "share", alt)
        display.notes(text.off_the_charts(comparison), "info")
    with right:
        display.heading("Cost against fuel price", "For the same designs; none is searched again.")
        alt = "Each option's cost of supply against the price of fuel"
        display.chart(charts.cost_against_fuel(comparison), "fuel", alt)
    left, right = display.halves()
    with left:
        display.heading("What makes up the cost")
        alt = "Each option's cost of supply by kind of cost"
        display.chart(charts.cost_by_kind(comparison), "kinds", alt)
    with right:
        display.heading("One footing")
        display.notes([text.footing(comparison.project)])
        display.notes(text.fine_print(comparison), "info")
        display.download(partial(options_table, comparison), "options", "The options as CSV")


def risk_of_option(comparison: Comparison) -> None:
    if not comparison.is_final:
        display.notes(["This follows when every search is done."], "info")
        return
    rows = {(row.is_pinned, row.name): row for row in comparison.real_rows}
    best = next(name for name, row in rows.items() if row is comparison.best)
    # The list goes while a search runs, and its labels move with the sizes, so the choice is kept.
    chosen = st.session_state.get(_RISK_OF)
    chosen, names = chosen if chosen in rows else best, list(rows)

    def keep(position: int) -> None:
        st.session_state[_RISK_OF] = names[position]

    with st.columns([2, 1])[0]:
        st.selectbox(
            "Option",
            range(len(names)),
            format_func=lambda at: f"{rows[names[at]].title}: {rows[names[at]].description}",
            label_visibility="collapsed",
            **widgets.synced("compare.risk.option", names.index(chosen), keep),
        )
    risk.show(lambda: rows[chosen].proposal)


def data(comparison: Comparison) -> None:
    project, assumed = comparison.project, text.assumptions_by_option(comparison)
    display.heading("Main inputs")
    display.facts(main_inputs(project))
    display.heading("Data sources")
    display.facts(data_sources(project))
    display.notes(project.notes.splitlines())
    display.notes(text.data_warnings(comparison), "warning")
    display.heading("Assumed, because the project does not say", "Change them on each page.")
    display.facts({name: in_page_words(" ".join(notes)) for name, notes in assumed.items()})


_TITLES_TAKEN = {"today", "diesel alone", *(study.title.casefold() for study in STUDIES.values())}


def _edit_pins(name: str, edit: Callable[[Pin], list[object]]) -> None:
    space = workspace()
    pins = (edit(pin) if pin.name == name else [pin] for pin in space.project.compare.pins)
    space.adopt({"compare.pins": [pin for kept in pins for pin in kept]})


def _pin_controls(position: int, name: str) -> None:
    def rename(typed: str) -> None:
        if not typed.strip():
            raise InputError("A pinned design needs a name.")
        if typed.strip().casefold() in _TITLES_TAKEN:
            raise InputError(f"Another option is named '{typed.strip()}' already.")
        _edit_pins(name, lambda pin: [pin.model_dump() | {"name": typed.strip()}])

    st.text_input(
        "Name",
        max_chars=60,
        label_visibility="collapsed",
        autocomplete="off",
        **widgets.synced(f"pin.name.{position}", name, rename),
    )
    actions.result_button(
        "Remove", partial(_edit_pins, name, lambda _: []), f"pin.remove.{position}"
    )


def _open_in_study(option: Option) -> None:
    if isinstance(option, Row):
        workspace().take(option.project)
    st.switch_page(shell.page_of(STUDIES[option.study]))


def _card(position: int, option: Option) -> None:
    study = STUDIES[option.study]
    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            if option.is_pinned:
                _pin_controls(position, option.name)
            else:
                whose = "" if option.rival else ": its study's best"
                st.html(f"<b>{escape(option.title)}{whose}</b>")
            help = "Make it that page's design." if isinstance(option, Row) else None
            act = partial(_open_in_study, option)
            actions.result_button(f"Open in {study.title}", act, f"open.{position}", help=help)
        if isinstance(option, Missing):
            note = f"Ruled out. {option.ruled_out}" if option.ruled_out else "Searching…"
            display.notes([note], "warning" if option.ruled_out else "info")
        elif isinstance(option, Row):
            if not option.is_token:
                display.facts(plant_lines(option.result))
                display.notes(why_it_differs(option))
            display.notes([*option.flags, *option.search_notes, *option.warnings], "warning")


def designs(comparison: Comparison) -> None:
    if not comparison.project.compare.pins:
        hint = "To add a design of your own, set it up on a study's page and press Pin to Compare."
        display.notes([hint], "info")
    pins_first = sorted(
        comparison.options[1:], key=lambda o: (not o.is_pinned, o.study != PLAN.name)
    )
    for position, option in enumerate(pins_first):
        _card(position, option)
