"""Where the energy comes from and goes, and how full the store is."""

import calendar
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import NDArray

from engine.charts import style
from engine.readers.year import PLAIN_YEAR, calendar_hours
from engine.support.arrays import HOURS, Floats
from engine.support.formatting import number, power_scale

_SURPLUS_SHOWN = 0.8  # of the highest load, where it is cut off
_HOUR_MS = 3_600_000
_UNDER_LEGEND = style.margin(top=66, bottom=40)
_MONTHS = {"dtickrange": ["M1", None], "value": "%b"}
_DAY_FORMATS = [
    {"dtickrange": [None, 23 * _HOUR_MS], "value": "%H:%M<br>%-d %b"},
    {"dtickrange": [23 * _HOUR_MS, "M1"], "value": "%-d %b"},
]


class Flow(NamedTuple):
    """Supply is drawn above zero, and uses of the surplus below it."""

    name: str
    colour: str
    kw: Floats
    is_supply: bool
    may_be_cut: bool = False  # at the chart's edge, where it would dwarf the load


class Mark(NamedTuple):
    """Hours of every day that are shaded."""

    name: str
    colour: str
    hours: tuple[int, ...]


def unbroken(time: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The same days with no gap: a year that skips 29 February is drawn on a plain calendar."""
    first, last = time.to_numpy()[[0, -1]]
    return time if last - first == np.timedelta64(HOURS - 1, "h") else calendar_hours(PLAIN_YEAR)


def hours_from(time: pd.DatetimeIndex, first_hour: int, step_hours: int = 1) -> dict[str, Any]:
    """A trace's even steps in time."""
    return {"x0": unbroken(time)[first_hour].isoformat(), "dx": step_hours * _HOUR_MS}


def yearly_axis() -> dict[str, Any]:
    """For any stretch of the year, from hours to months."""
    return style.axis(type="date", tickformatstops=[_MONTHS, *_DAY_FORMATS])


def window_band(time: pd.DatetimeIndex, window: range) -> dict[str, Any]:
    """A shape that marks the hours which the hourly balance shows."""
    hours = unbroken(time)
    return {
        "type": "rect",
        "x0": hours[window[0]].isoformat(),
        "x1": hours[window[-1]].isoformat(),
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "fillcolor": style.translucent(style.HIGHLIGHT, 0.35),
        "line": {"width": 0},
    }


def _bands(
    time: pd.DatetimeIndex, marks: Sequence[Mark], window: range, in_legend: bool
) -> list[dict[str, Any]]:
    """One path for each mark: a shape for each day would be slow to draw."""
    first, shapes = unbroken(time)[window.start], []
    for mark in marks:
        is_on = np.isin(np.array(window) % 24, mark.hours)
        edges = np.flatnonzero(np.diff(is_on, prepend=False, append=False))
        stamps = (first + pd.to_timedelta(edges, "h")).strftime("%Y-%m-%d_%H:%M")
        boxes = (f"M{a},0V1H{b}V0Z" for a, b in zip(stamps[::2], stamps[1::2], strict=True))
        shapes.append(
            {
                "type": "path",
                "path": "".join(boxes),
                "name": mark.name,
                "showlegend": in_legend,
                "yref": "paper",
                "layer": "below",
                "fillcolor": style.translucent(mark.colour, 0.22),
                "line": {"width": 0},
            }
        )
    return [shape for shape in shapes if shape["path"]]


def _volume_scale(capacity_m3: float) -> tuple[float, str]:
    return (1e3, "thousand m³") if capacity_m3 >= 1e4 else (1.0, "m³")


def _present(flows: list[Flow]) -> list[Flow]:
    return [flow for flow in flows if flow.kw.sum() > 1e-6]


def _balance_axis(drawn: list[tuple[Flow, Floats]], unit: str, **look: Any) -> dict[str, Any]:
    """The layout's axis and its note, for these amounts of each flow."""
    if all(flow.is_supply for flow, _ in drawn):
        return {"yaxis": style.axis(unit, **look)}

    def highest(counts: Callable[[Flow], bool]) -> float:
        return float(np.max(sum(amounts for flow, amounts in drawn if counts(flow))))

    load, surplus = highest(lambda own: own.is_supply), highest(lambda own: not own.is_supply)
    axis = style.axis(f"← surplus   {unit}   load →", **look)
    if surplus <= 1.05 * load or not any(flow.may_be_cut for flow, _ in drawn):
        return {"yaxis": axis}
    place = {"xref": "paper", "x": 1, "xanchor": "right", "yref": "paper", "y": 0}
    note = {"text": f"↓ to {number(surplus, 2)} {unit}", "yanchor": "bottom", "showarrow": False}
    look = {"bgcolor": "rgba(255,255,255,0.8)", "font": {"color": style.INK, "size": 12}}
    return {
        "yaxis": axis | {"range": [-_SURPLUS_SHOWN * load, 1.05 * load]},
        "annotations": [place | note | look],
    }


def hourly_balance(
    time: pd.DatetimeIndex, flows: list[Flow], window: range, marks: Sequence[Mark] = ()
) -> go.Figure:
    divisor, unit = power_scale(max(flow.kw.max() for flow in flows))
    drawn = [(flow, flow.kw[window.start : window.stop] / divisor) for flow in _present(flows)]
    traces = []
    for flow, amounts in drawn:
        shown = amounts.astype(np.float32)
        traces.append(
            {
                "type": "scatter",
                "name": flow.name,
                **hours_from(time, window.start),
                "y": shown if flow.is_supply else -shown,
                "customdata": shown,
                "stackgroup": "supply" if flow.is_supply else "surplus",
                "mode": "lines",
                "line": {"width": 0, "color": flow.colour, "shape": "hv"},
                "fillcolor": flow.colour,
                "hovertemplate": f"%{{customdata:,.3~r}} {unit}",
            }
        )
    return style.figure(
        traces,
        xaxis=style.axis(type="date", tickformatstops=_DAY_FORMATS, hoverformat="%-d %b, %H:%M"),
        **_balance_axis(drawn, unit),
        shapes=_bands(time, marks, window, in_legend=False),
        hovermode="x unified",
        showlegend=True,
        margin=_UNDER_LEGEND,
    )


def monthly_balance(time: pd.DatetimeIndex, flows: list[Flow]) -> go.Figure:
    month = time.month.to_numpy() - 1
    sums_kwh = [(flow, np.bincount(month, flow.kw, 12)) for flow in _present(flows)]
    divisor, unit = (1e3, "MWh") if max(kwh.max() for _, kwh in sums_kwh) >= 1e4 else (1.0, "kWh")
    traces = [
        {
            "type": "bar",
            "name": flow.name,
            "x": list(calendar.month_abbr[1:]),
            "y": kwh / divisor if flow.is_supply else -kwh / divisor,
            "customdata": kwh / divisor,
            "marker": {"color": flow.colour, "line": {"width": 0}},
            "hovertemplate": f"%{{customdata:,.3~r}} {unit}",
        }
        for flow, kwh in sums_kwh
    ]
    return style.figure(
        traces,
        barmode="relative",
        xaxis=style.axis(),
        **_balance_axis([(flow, kwh / divisor) for flow, kwh in sums_kwh], unit, tickformat=",~r"),
        hovermode="x unified",
        showlegend=True,
        margin=_UNDER_LEGEND,
    )


def yearly_level(
    time: pd.DatetimeIndex,
    levels: Floats,
    unit: str,
    limits: dict[str, float],
    window: range,
    is_outage: NDArray[np.bool_] | None = None,
) -> go.Figure:
    """The band marks the hours that the hourly balance shows."""
    level = {
        "type": "scatter",
        "name": "Level",
        **hours_from(time, 0),
        "y": levels.astype(np.float32),
        "mode": "lines",
        "fill": "tozeroy",
        "line": {"color": style.STORE, "width": 1.2},
        "fillcolor": style.translucent(style.STORE, 0.3),
        "hovertemplate": f"%{{x|%-d %b, %H:%M}}: %{{y:,.3~r}} {unit}<extra></extra>",
    }
    hours, band = unbroken(time), window_band(time, window)
    traces = [level]
    if is_outage is not None and is_outage.any():
        outages = {
            "type": "scatter",
            "mode": "markers",
            "name": "Hours short",
            "x": hours[is_outage].strftime("%Y-%m-%d %H:%M"),
            "y": levels[is_outage].astype(np.float32),
            "marker": {"color": style.DIESEL, "size": 9, "symbol": "triangle-up"},
            "hovertemplate": "%{x|%-d %b, %H:%M}: load not met<extra></extra>",
        }
        traces = [level | {"showlegend": False}, outages]
    return style.figure(
        traces,
        xaxis=yearly_axis(),
        yaxis=style.axis(unit, range=[0, 1.1 * max(limits.values())], tickformat=",~r"),
        margin=style.margin(top=8 if len(traces) == 1 else 32, bottom=40),
        shapes=[band, *(style.rule(at, dash="dash") for at in limits.values())],
        annotations=[style.rule_label(at, text) for text, at in limits.items() if text],
        showlegend=len(traces) > 1,
    )


def reservoir_level(
    time: pd.DatetimeIndex, water_m3: Floats, capacity_m3: float, swing_m3: float, window: range
) -> go.Figure:
    divisor, unit = _volume_scale(capacity_m3)
    limits = {"Full": capacity_m3 / divisor}
    if swing_m3 < capacity_m3:
        limits["Lower reservoir empty"] = swing_m3 / divisor
    return yearly_level(time, water_m3 / divisor, unit, limits, window)


def hourly_level(
    time: pd.DatetimeIndex,
    water_m3: Floats,
    capacity_m3: float,
    window: range,
    marks: Sequence[Mark],
) -> go.Figure:
    """`water_m3` begins with the level at the year's start, so each hour shows its own change."""
    divisor, unit = _volume_scale(capacity_m3)
    level = {
        "type": "scatter",
        "name": "Usable water",
        **hours_from(time, window.start),
        "y": (water_m3[window.start : window.stop + 1] / divisor).astype(np.float32),
        "mode": "lines",
        "line": {"color": style.STORE, "width": 2.5},
        "hovertemplate": f"%{{x|%-d %b, %H:%M}}: %{{y:,.3~r}} {unit}<extra></extra>",
    }
    full = capacity_m3 / divisor
    return style.figure(
        [level],
        xaxis=style.axis(type="date", tickformatstops=_DAY_FORMATS),
        yaxis=style.axis(unit, range=[0, 1.1 * full], tickformat=",~r"),
        shapes=[*_bands(time, marks, window, in_legend=True), style.rule(full, dash="dash")],
        annotations=[style.rule_label(full, "Full")],
        showlegend=bool(marks),
        margin=_UNDER_LEGEND if marks else style.margin(bottom=40),
    )


def day_hour_map(
    time: pd.DatetimeIndex, name: str, values: NDArray[Any], unit: str, **scale: float
) -> go.Figure:
    """Days across and hours up."""
    cells = {
        "type": "heatmap",
        "name": name,
        "z": values.reshape(365, 24).T.copy(),
        "x0": unbroken(time)[0].isoformat(),
        "dx": 24 * _HOUR_MS,
        "colorscale": [[0, "#FBF3D5"], [0.5, style.CHARGING], [1, style.STORE]],
        "colorbar": {"ticksuffix": unit, "thickness": 12, "outlinewidth": 0},
        "hovertemplate": "%{x|%-d %b}, %{y}:00–%{y}:59: %{z:,.3~r}" + f"{unit}<extra></extra>",
    }
    return style.figure(
        [cells | scale],
        xaxis=yearly_axis(),
        yaxis=style.axis("Hour of the day", tickvals=[0, 6, 12, 18], showgrid=False),
        margin=style.margin(bottom=40, right=72),
    )


def charge_map(time: pd.DatetimeIndex, state_of_charge: Floats) -> go.Figure:
    percentages = np.round(100 * state_of_charge).astype(np.uint8)
    return day_hour_map(time, "State of charge", percentages, "%", zmin=0, zmax=100)
