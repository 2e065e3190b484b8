"""The energy balance by the hour, in a window that moves, and through the year."""

from collections.abc import Callable, Sequence
from datetime import timedelta

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from engine.charts import energy
from engine.equipment.pumped_storage import PumpedStorage
from engine.plant.balance import Balance
from engine.support.arrays import HOURS
from pages.parts import display

_SPAN_DAYS = {"2 days": 2, "Week": 7, "Month": 30}
_FIRST_DAY_SHOWN = 181  # July, the season of peak load and of the meltemi


def _time_window(
    time: pd.DatetimeIndex, year_picker: Callable[[], None] | None = None, day: int | None = None
) -> range:
    """It opens on this day of the year, or else in July."""
    day = _FIRST_DAY_SHOWN if day is None else day
    hours = energy.unbroken(time)
    new_year = hours[0].date()
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        first_day = st.slider(
            "First day shown",
            new_year,
            hours[-1].date(),
            new_year + timedelta(day),
            format="D MMM",
            label_visibility="collapsed",
            key=f"window.start.{new_year.year}.{day}",
            persist_state="session",
        )
        span = st.segmented_control(
            "Days shown",
            list(_SPAN_DAYS),
            default="Week",
            required=True,
            label_visibility="collapsed",
            key="window.span",
            persist_state="session",
        )
        if year_picker:
            year_picker()
    length = 24 * _SPAN_DAYS[span]
    start = min(24 * (first_day - new_year).days, HOURS - length)
    return range(start, start + length)


def hourly_balance(
    time: pd.DatetimeIndex, flows: list[energy.Flow], marks: Sequence[energy.Mark] = ()
) -> range:
    """Returns the hours shown."""
    display.heading("Energy balance by the hour")
    above_controls = st.container()
    window = _time_window(time)
    with above_controls:
        chart = energy.hourly_balance(time, flows, window, marks)
        display.chart(chart, "hourly", "Supply and surplus in each hour of the window")
    return window


def three_in_view(
    time: pd.DatetimeIndex,
    flows: list[energy.Flow],
    level: tuple[str, Callable[[range], go.Figure | None]],
    npv: tuple[str, go.Figure | None],
    height_px: int,
    year_picker: Callable[[], None] | None = None,
    first_day: int | None = None,
) -> range:
    """Energy balance, store and NPV side by side, low enough for a projector's first screen.

    `level` has its title, and `npv` what the owner sells. Returns the hours shown.
    """
    with st.container(key="three", gap=None):
        cells = st.columns([10, 6, 7], gap="small")
        with st.columns([8, 3] if year_picker else [6, 5])[0]:
            window = _time_window(time, year_picker, first_day)
    panels = (
        ("Energy balance by the hour", None, "hourly", energy.hourly_balance(time, flows, window)),
        (level[0], None, "level", level[1](window)),
        ("NPV by price and subsidy", display.no_maths(npv[0]), "npv", npv[1]),
    )
    for cell, (title, help, key, figure) in zip(cells, panels, strict=True):
        with cell, st.container(gap=None):
            display.heading(title, help)
            if figure is None:
                display.notes(["This design has none."], "info")
            else:
                figure.layout.height, figure.layout.margin.l = height_px, 64
                display.chart(figure, key, title)
    return window


def monthly_balance(time: pd.DatetimeIndex, flows: list[energy.Flow]) -> None:
    display.heading("Energy balance by the month")
    display.chart(
        energy.monthly_balance(time, flows), "monthly", "Supply and surplus in each month"
    )


def yearly_level(balance: Balance, store: PumpedStorage, window: range) -> None:
    display.heading("Upper reservoir through the year")
    if not store.upper.usable_m3:
        display.notes(["This design has no storage."], "info")
        return
    sizes_m3 = store.upper.usable_m3, store.swing_m3
    level = energy.reservoir_level(balance.time, balance.upper_reservoir_m3, *sizes_m3, window)
    display.chart(level, "reservoir", "Water in the upper reservoir through the year")
