"""The Compare page: the shared footing, the recommendation, the options, and the pins."""

from collections.abc import Callable
from functools import partial
from html import escape

import streamlit as st

from engine import InputError, Project, presets
from engine.compare import charts, text
from engine.compare.comparison import Comparison
from engine.compare.options import Option
from engine.compare.risk import assess
from engine.compare.tables import options_html, options_table
from engine.project.parameters import Pin
from engine.project.preset_files import preset
from engine.project.prices import at_present_prices, is_at_present_prices, priced_as
from engine.report.files import report_bytes
from engine.report.inputs import data_sources, main_inputs
from engine.studies.registry import STUDIES
from engine.support.rounding import round_up
from pages.parts import display, inputs, risk, shell, sidebar, widgets
from pages.parts.state import workspace
from pages.parts.typed import in_page_words

GROUPS: dict[str, inputs.Group] = {
    **inputs.SITE_GROUPS,
    "Sun and PV": inputs.sun,
    "Prices": inputs.prices(without=()),
    "Finance": inputs.only("finance", "years", "discount_rate", "inflation", "salvage"),
    "Recommendation": inputs.plain("compare"),
}
_REPORTS = (
    (".html", "Report", "text/html"),
    (".xlsx", "Workbook", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
)


def _own_prices() -> Project | None:
    """What the switch goes back to."""
    island, name = workspace().island, workspace().project.based_on
    known = [island.own_prices, island.opened, preset(name) if name in presets() else None]
    return next((own for own in known if own and not is_at_present_prices(own)), None)


def _switch_prices(is_present: bool) -> None:
    space = workspace()
    if is_present:
        before = space.project
        space.take(at_present_prices(before))
        space.island.own_prices = before
    elif own := _own_prices():
        space.take(priced_as(space.project, own))
        space.island.own_prices = None
    else:
        raise InputError("This project has no other prices. Type yours under All inputs.")


def _price_switch() -> None:
    project, own = workspace().project, workspace().island.own_prices
    # It stays on while single prices are edited, so that the way back is not lost.
    is_present = is_at_present_prices(project) or bool(own and own.costs != project.costs)
    st.toggle(
        "Present-day costs",
        help="Mainland prices of 2025, from PyPSA's technology-data, in place of the paper's; its "
        "fuel becomes 1.20 €/L. It holds on every page, until you switch it off.",
        **widgets.synced("compare.present_prices", is_present, _switch_prices),
    )
    if project.costs.is_present_day and not is_present:
        st.caption("Equipment has them already. This updates the storage table too.")


def sliders() -> None:
    space = workspace()
    project, finance = space.project, space.project.finance
    _price_switch()
    price = project.diesel.fuel_price_per_l
    widgets.amount_slider("diesel.fuel_price_per_l", price, round_up(max(3.0, 2 * price), 1))
    widgets.slider("finance.discount_rate", 100 * finance.discount_rate, 20.0, 0.5)
    widgets.slider("finance.years", finance.years, 50, bottom=5)
    widgets.slider("costs.island_markup", 100 * project.costs.island_markup, 100, 5)
    widgets.slider("load.growth", 100 * project.load.growth, 100, 5)
    sidebar.stability_limits()


def _report(comparison: Comparison, suffix: str) -> bytes:
    return report_bytes(comparison, assess(comparison.best.plant), suffix)


def answer(comparison: Comparison) -> None:
    with display.actions():
        for suffix, label, mime in _REPORTS:
            st.download_button(
                label,
                partial(_report, comparison, suffix),
                file_name=f"{display.file_stem()}{suffix}",
                mime=mime,
                on_click="ignore",
                icon=":material/download:",
                type="tertiary",
            )
    display.answer("Compare", comparison.synthetic, text.headline(comparison))
    display.notes([" ".join(text.reasons(comparison))])


def overview(comparison: Comparison) -> None:
    st.html(f'<div class="wide-sheet">{options_html(comparison)}</div>')
    left, right = display.halves()
    with left:
        display.heading("Cost against renewable share")
        alt = "Each option's cost of supply against its renewable share"
        display.chart(charts.cost_against_share(comparison), "share", alt)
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
    rows = {row.title: row for row in comparison.rows}
    with st.columns(3)[0]:
        title = st.selectbox(
            "Option",
            list(rows),
            list(rows).index(comparison.best.title),
            label_visibility="collapsed",
        )
    risk.show(lambda: rows[title].plant)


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
    study = STUDIES[option.study]
    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            if option.is_pinned:
                _pin_controls(position, option.name)
            else:
                st.html(f"<b>{escape(option.title)}: its study's best</b>")
            help = "Make it that page's design." if option.plant else None
            if st.button(f"Open in {study.title}", key=f"open.{position}", help=help):
                if option.plant:
                    workspace().take(option.plant.project)
                st.switch_page(shell.page_of(study))
        if option.plant:
            display.facts(option.plant.lines)
        else:
            display.notes([f"Ruled out. {option.ruled_out}"], "warning")


def designs(comparison: Comparison) -> None:
    if not comparison.project.compare.pins:
        hint = "To add a design of your own, set it up on a study's page and press Pin to Compare."
        display.notes([hint], "info")
    pins_first = sorted(comparison.options[1:], key=lambda option: not option.is_pinned)
    for position, option in enumerate(pins_first):
        _card(position, option)
