"""One look for every chart. Colours are Okabe and Ito's, and hold up on light and dark."""

from __future__ import annotations  # Plotly loads its classes when they are first named

from typing import Any

import plotly.graph_objects as go

WIND = "#009E73"
PV = "#F0C419"
STORE = "#0072B2"
CHARGING = "#56B4E9"
DIESEL = "#D55E00"
BOUGHT = "#EFAE7C"
WATER = "#CC79A7"
OTHER = "#44C2C9"
HEATER = "#E8788A"
SPILLED = "#B4BBC4"
UNMET = "#882255"
HIGHLIGHT = "#E69F00"
NIGHT = "#9A8CE0"
BATTERY, BATTERY_CHARGING = "#B26FD6", "#E0CCF0"
INK = "#1B2733"
NEUTRAL = "#7D8794"
GAIN, LOSS = STORE, HIGHLIGHT
COST_COLOURS = {
    "capital": STORE,
    "replacements": CHARGING,
    "om": WATER,
    "fuel": DIESEL,
    "salvage": SPILLED,
}

HEIGHT_PX = 330
# Plotly's own is most of a small figure's size and time, and the page has a theme.
_EMPTY_TEMPLATE = {"data": {"scatter": [{"type": "scatter"}]}}


def translucent(colour: str, alpha: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{alpha})"


def pale(colour: str) -> str:
    """Halfway to white, so that dark text can stand on it in either theme."""
    return "#" + bytes((value + 255) // 2 for value in bytes.fromhex(colour[1:])).hex()


def axis(title: str = "", **options: Any) -> dict[str, Any]:
    """An axis in the common look. An empty title is left out, since it would still take room."""
    named = {"title": {"text": title, "font": {"size": 13}, "standoff": 8}} if title else {}
    return named | {"tickfont": {"size": 13}} | options


def axis_id(letter: str, number: int) -> str:
    """As Plotly spells it: x, x2, x3 and so on."""
    return letter if number == 1 else f"{letter}{number}"


def rule(at: float, along: str = "x", colour: str = NEUTRAL, dash: str = "solid") -> dict[str, Any]:
    """A line right across the plot, running along the named axis."""
    across = "y" if along == "x" else "x"
    ends = {f"{along}ref": "paper", f"{along}0": 0, f"{along}1": 1}
    ends |= {f"{across}0": at, f"{across}1": at}
    return {"type": "line", "line": {"color": colour, "width": 1.2, "dash": dash}, **ends}


def rule_label(at: float, text: str, side: str = "right") -> dict[str, Any]:
    """Just above one end of a level rule."""
    place = {"xref": "paper", "x": int(side == "right"), "xanchor": side, "y": at}
    return place | {"yanchor": "bottom", "showarrow": False, "text": text}


def line(name: str, x: Any, y: Any, colour: str, hover: str, **look: Any) -> dict[str, Any]:
    """A line trace; `hover` is its hover text without the name."""
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": x,
        "y": y,
        "line": {"color": colour, "width": 2.5} | look,
        "hovertemplate": f"{hover}<extra>%{{fullData.name}}</extra>",
    }


def domain(position: int, count: int, gap: float = 0.035) -> list[float]:
    """The share of a chart that one of several panels takes."""
    width = (1 - gap * (count - 1)) / count
    start = position * (width + gap)
    return [start, min(start + width, 1.0)]


def marker(x: float, y: float, name: str, hover: str, **look: Any) -> dict[str, Any]:
    """A trace of one point."""
    return {
        "type": "scatter",
        "mode": "markers",
        "x": [x],
        "y": [y],
        "name": name,
        "marker": {"size": 14, "line": {"color": INK, "width": 1.5}} | look,
        "hovertemplate": f"{hover}<extra>{name}</extra>",
        "cliponaxis": False,
    }


def margin(top: int = 8, bottom: int = 56, right: int = 16) -> dict[str, int]:
    """Room enough for the labels: where it is short, the browser draws the chart twice."""
    return {"l": 76, "r": right, "t": top, "b": bottom}


def unchecked(traces: list[dict[str, Any]], layout: dict[str, Any]) -> go.Figure:
    """Plotly's check of every key takes a third of a page's time, so only the tests run it."""
    return go.Figure(traces, layout, _validate=False)


def figure(traces: list[dict[str, Any]], **layout: Any) -> go.Figure:
    """A figure in the common look; `layout` overrides any of it."""
    legend = {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "traceorder": "normal"}
    common = {
        "template": _EMPTY_TEMPLATE,
        "height": HEIGHT_PX,
        "margin": margin(),
        "legend": legend | {"font": {"size": 13}},
        "font": {"size": 13},
        "dragmode": False,  # or a swipe on a touch screen would zoom, and not scroll the page
    }
    return unchecked(traces, common | layout)
