"""The controls that every study's sidebar has."""

import math

import streamlit as st

from engine.support.formatting import percent
from engine.support.rounding import round_up
from pages.parts import widgets
from pages.parts.state import workspace

_USUAL_TOP_PRICE_PER_MWH = 400.0


def subsidy_slider() -> None:
    finance = workspace().project.finance
    top_percent = math.floor(100 * (1 - finance.loan) + 1e-6)
    note = f"loan {percent(finance.loan)}" if finance.loan else ""  # which is why it ends below 100
    widgets.slider("finance.subsidy", 100 * finance.subsidy, top_percent, note=note)


def money_sliders(break_even_per_mwh: float | None) -> None:
    space = workspace()
    finance = space.project.finance
    subsidy_slider()
    key, price = "finance.selling_price_per_mwh", finance.selling_price_per_mwh
    usual = max(_USUAL_TOP_PRICE_PER_MWH, 2 * price)
    usual = round_up(min(max(usual, 1.15 * (break_even_per_mwh or 0.0)), 3 * usual), 1)
    widgets.slider(key, price, space.slider_top(key, usual, price))


def wind_price_slider() -> None:
    space = workspace()
    key, price = "finance.wind_price_per_mwh", space.project.finance.wind_price_per_mwh
    usual = max(_USUAL_TOP_PRICE_PER_MWH, 2 * price)
    widgets.slider(key, price, space.slider_top(key, usual, price))


def stability_limits() -> None:
    grid = workspace().project.grid
    is_limited = grid.must_run_kw > 0 or grid.direct_wind_limit < 1
    with st.expander("Grid stability limits", key="stability"):
        widgets.field("grid.must_run_kw", "sidebar")
        widgets.field("grid.direct_wind_limit", "sidebar")
        if not is_limited:
            st.caption("Both are off. Real grids have such limits, and they cost renewable share.")
