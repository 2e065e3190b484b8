"""The controls that every study's sidebar has."""

import math

import streamlit as st

from engine.plant.machines.wind import UNBACKED_WIND
from engine.project.model import case_of
from engine.support.formatting import number, percent, price_scale
from engine.support.rounding import round_up
from pages.parts import widgets
from pages.parts.state import workspace

_USUAL_TOP_PRICE_PER_MWH, _USUAL_TOP_PRICE_PER_L = 400.0, 3.0  # in euros


def subsidy_slider(loan: float = 0.0) -> None:
    top_percent = math.floor(100 * (1 - loan) + 1e-6)
    note = f"loan {percent(loan)}" if loan else ""  # which is why it ends below 100
    subsidy = workspace().project.finance.subsidy
    widgets.slider("finance.subsidy", 100 * subsidy, top_percent, note=note)


def fuel_slider() -> None:
    project = workspace().project
    price = project.diesel.fuel_price_per_l
    usual = round_up(max(_USUAL_TOP_PRICE_PER_L * project.rate, 2 * price), 1)
    widgets.amount_slider("diesel.fuel_price_per_l", price, usual)


def _price_slider(key: str, break_even_per_mwh: float = 0.0) -> None:
    space = workspace()
    price, rate = space.project.value(key), space.project.rate
    usual = max(_USUAL_TOP_PRICE_PER_MWH * rate, 2 * price)
    usual = round_up(min(max(usual, 1.15 * break_even_per_mwh), 3 * usual), 1)
    step = 10 ** math.floor(math.log10(rate) + 0.5)  # about a euro
    divisor, _ = price_scale(price, space.project.currency)
    note = f"{number(price / divisor)} a kWh" if divisor > 1 else ""
    widgets.slider(key, price, space.slider_top(key, usual, price), step, note)


def money_sliders(break_even_per_mwh: float | None) -> None:
    project = workspace().project
    subsidy_slider(project.finance.loan if project.is_set("finance.loan") else 0.0)
    _price_slider("finance.selling_price_per_mwh", break_even_per_mwh or 0.0)


def wind_price_slider() -> None:
    _price_slider("finance.wind_price_per_mwh")


def stability_limits(under_plans_rules: bool = False) -> None:
    project = workspace().project
    grid = project.grid
    is_limited = grid.must_run_kw > 0 or grid.direct_wind_limit < 1
    note_cause = workspace().echoes.note_cause
    fold = st.expander("Grid stability limits", key="stability", on_change=note_cause)
    if not fold.open:  # the browser would draw its boxes on every move
        return
    with fold:
        widgets.field("grid.must_run_kw", "sidebar")
        widgets.field("grid.direct_wind_limit", "sidebar")
        if under_plans_rules and case_of(project).rules.limits_wind:
            st.caption(
                f"At 100%, Plan's own rule holds: wind serves at most {percent(UNBACKED_WIND)} of "
                "the load, and what the other machines can take over at once."
            )
        elif not is_limited:
            st.caption("Both are off. Real grids have such limits, and they cost renewable share.")
