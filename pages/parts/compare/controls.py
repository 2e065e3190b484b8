"""The footing that all options share."""

import streamlit as st

from engine import InputError, Project, presets
from engine.decide.price_basis import at_present_prices, is_at_present_prices, priced_as
from engine.project.preset_files import preset
from engine.rounding import round_up
from pages.parts import inputs, sidebar, widgets
from pages.parts.state import workspace

GROUPS: dict[str, inputs.Group] = {
    **inputs.SITE_GROUPS,
    "Sun and PV": inputs.sun,
    "Prices": inputs.prices(without=()),
    "Finance": inputs.only("finance", "years", "discount_rate", "inflation", "salvage"),
    "Recommendation": inputs.plain("compare"),
}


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
