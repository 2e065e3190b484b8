"""The options side by side, and the spread of one design's runs."""

from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine.charts import style
from engine.compare.comparison import Comparison
from engine.compare.options import Row
from engine.compare.risk import PERCENTILES, Outlook
from engine.money.life_cycle import KIND_TITLES
from engine.plant.goals import in_target_year
from engine.studies.registry import STUDIES
from engine.support.arrays import Floats
from engine.support.formatting import currency_sign, money_scale, price_scale

_COLOURS = {"diesel": style.DIESEL} | {name: study.colour for name, study in STUDIES.items()}
_OTHER_COLOURS = (style.NEUTRAL, style.CHARGING, style.WIND, style.PV, style.STORE, style.UNMET)
_PIN_DASHES = ("dash", "dot", "dashdot", "longdash")
_HEIGHT_PX = 310  # so that the table and two charts fit a projector
_NARROWEST_PLOT_PX = 380  # where labels crowd most
_PLOT_HEIGHT_PX = _HEIGHT_PX - 64
_LABEL_OFFSETS_PX = [(dx, dy) for dy in (25, -25, 45, -45, 65, -65, 85, -85) for dx in (0, 45, -45)]
_Box = tuple[float, float, float, float]  # its middle, half its width and half its height


def _name(row: Row, most: int = 26) -> str:
    title = row.title
    return escape(title if len(title) <= most else f"{title[: most - 1]}…", quote=False)


def _colour(comparison: Comparison, row: Row) -> str:
    """Around one design of Plan's, the others are Plan's too, and need colours of their own."""
    if (comparison.chosen in (None, row) and not row.rival) or row is comparison.diesel:
        return _COLOURS[row.study]
    return _OTHER_COLOURS[comparison.rows.index(row) % len(_OTHER_COLOURS)]


def _unit(comparison: Comparison) -> tuple[float, str]:
    """The factor on a cost for each kWh, and the unit."""
    largest = max((row.result.lcoe_per_kwh or 0.0 for row in comparison.charted), default=0.0)
    divisor, unit = price_scale(1000 * largest, comparison.project.currency)
    return 1000 / divisor, unit


def _leader(x: float, y: float, dx: int, dy: int) -> list[_Box]:
    """Dots along the line to a label, so that it crosses no other label or point."""
    return [(x + part * dx, y + part * dy, 2.0, 2.0) for part in (0.4, 0.6, 0.8)]


def _label_offsets(
    points: list[tuple[float, float]], names: list[str], width_px: int
) -> list[tuple[int, int]]:
    """For each label, the nearest free place. Points are in pixels, with y upwards."""
    boxes, offsets = [(x, y, 10.0, 10.0) for x, y in points], []

    def overlap(boxes: list[_Box], x: float, y: float, wide: float, high: float) -> float:
        shared = (
            max(wide + w - abs(x - x2), 0) * max(high + h - abs(y - y2), 0)
            for x2, y2, w, h in boxes
        )
        outside = max(wide - x, x + wide - width_px - 12, high - y, y + high - _PLOT_HEIGHT_PX, 0)
        return sum(shared) + 20 * outside

    for (x, y), name in zip(points, names, strict=True):
        size = 3.6 * len(name) + 2, 9.0
        others = [box for box in boxes if box[:2] != (x, y)]
        aside = round(size[0] + 20)
        places = [(0, 25), (0, -25), (aside, 0), (-aside, 0), *_LABEL_OFFSETS_PX]
        overlaps = [
            overlap(boxes, x + dx, y + dy, *size)
            + sum(overlap(others, *dot) for dot in _leader(x, y, dx, dy))
            for dx, dy in places
        ]
        dx, dy = places[int(np.argmin(overlaps))]
        offsets.append((dx, dy))
        boxes += [(x + dx, y + dy, *size), *_leader(x, y, dx, dy)]
    return offsets


def cost_against_share(comparison: Comparison, width_px: int = _NARROWEST_PLOT_PX) -> go.Figure:
    rows, (times, unit) = comparison.charted, _unit(comparison)
    names = [_name(row, 20) for row in rows]
    points = [
        (
            100 * row.result.renewable_share,
            times * (row.result.lcoe_per_kwh or 0.0),
        )
        for row in rows
    ]
    top = 1.18 * max((cost for _, cost in points), default=0.0) or 1.0
    pixels = [(width_px * (x + 8) / 116, _PLOT_HEIGHT_PX * y / top) for x, y in points]
    offsets = _label_offsets(pixels, names, width_px)
    hover = f"%{{x:.0f}}% renewable, %{{y:,.3~r}} {unit}<extra>%{{fullData.name}}</extra>"
    traces = []
    for row, point in zip(rows, points, strict=True):
        is_best = row is comparison.chosen if comparison.chosen else row in comparison.ranked[:1]
        symbol = "star" if is_best else "diamond" if row.is_pinned else "circle"
        look: dict[str, Any] = {
            "color": _colour(comparison, row),
            "symbol": symbol,
            "size": 20 if is_best else 13,
        }
        traces.append(style.marker(*point, _name(row), "", **look) | {"hovertemplate": hover})
    when = in_target_year(comparison.diesel.result.case)
    leader = {"arrowhead": 0, "arrowwidth": 1, "arrowcolor": style.NEUTRAL, "standoff": 8}
    labels = [
        leader | {"x": x, "y": y, "text": name, "ax": dx, "ay": -dy, "borderpad": 0}
        for (x, y), name, (dx, dy) in zip(points, names, offsets, strict=True)
    ]
    return style.figure(
        traces,
        xaxis=style.axis(f"Renewable share{when} (%)", range=[-8, 108], dtick=20, zeroline=False),
        yaxis=style.axis(f"Cost of supply ({unit})", range=[0, top], tickformat=",~r"),
        annotations=labels,
        height=_HEIGHT_PX,
        showlegend=False,
    )


def cost_by_kind(comparison: Comparison) -> go.Figure:
    rows, (times, unit) = comparison.charted, _unit(comparison)
    amounts = np.reshape(
        [
            [
                times * (row.result.life.per_kwh(float(a)) or 0.0)
                for a in row.result.life.total.amounts
            ]
            for row in rows
        ],
        (-1, len(KIND_TITLES)),
    ) * [1, 1, 1, 1, -1]
    titles = dict(KIND_TITLES)
    if any(row.result.life.totals.import_kwh.any() for row in rows):
        titles["fuel"] = "Fuel, and imports less exports"
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "y": list(range(len(rows))),
            "x": column,
            "marker": {"color": style.COST_COLOURS[kind]},
            "hovertemplate": f"%{{x:,.3~r}} {unit}<extra>{name}</extra>",
        }
        for (kind, name), column in zip(titles.items(), amounts.T, strict=True)
        if column.any()
    ]
    names: dict[str, Any] = {
        "tickvals": list(range(len(rows))),
        "ticktext": [_name(row, 20) for row in rows],
    }
    return style.figure(
        traces,
        barmode="relative",
        xaxis=style.axis(f"Cost of supply ({unit})", tickformat=",~r"),
        yaxis=style.axis(autorange="reversed", automargin=True, showgrid=False, **names),
        showlegend=True,
        margin=style.margin(top=52),
    )


def cost_against_fuel(comparison: Comparison) -> go.Figure:
    now, (times, unit) = comparison.project.diesel.fuel_price_per_l, _unit(comparison)
    sign, switches = (
        currency_sign(comparison.project.currency),
        [s for s in comparison.switches if s],
    )
    reach = [1.15 * switch.fuel_price_per_l for switch in switches]
    top = max([2 * now, *(price for price in reach if price < 6 * now or not now)]) or 1.0
    prices, traces, pins = np.linspace(0, top, 41), [], 0
    for row in comparison.charted:
        (start, slope), is_pinned = row.fuel_line, row.is_pinned
        dash = _PIN_DASHES[pins % len(_PIN_DASHES)] if is_pinned else "solid"
        pins += is_pinned
        hover = f"%{{y:,.3~r}} {unit} at %{{x:,.3~r}} {sign}/L"
        costs, width = times * (start + slope * prices), 4 if row is comparison.subject else 2
        colour = _colour(comparison, row)
        traces.append(
            style.line(_name(row, 20), prices, costs, colour, hover, dash=dash, width=width)
        )
    start, slope = comparison.best.fuel_line
    for price in (switch.fuel_price_per_l for switch in switches if switch.fuel_price_per_l < top):
        hover, cost = f"%{{x:,.3~r}} {sign}/L", times * (start + slope * price)
        point = style.marker(price, cost, "The choice changes", hover, color="#FFFFFF", size=11)
        traces.append(point | {"showlegend": False})
    return style.figure(
        traces,
        xaxis=style.axis(f"Fuel price ({sign}/L)", range=[0, top]),
        yaxis=style.axis(f"Cost of supply ({unit})", rangemode="tozero", tickformat=",~r"),
        shapes=[style.rule(now, "y", dash="dash")],
        annotations=[_top_label(now, "now")],
        height=_HEIGHT_PX,
        showlegend=True,
        margin=style.margin(top=52),
    )


def _top_label(at: float, text: str) -> dict[str, Any]:
    place = {"x": at, "yref": "paper", "y": 1, "xanchor": "left", "yanchor": "top"}
    return place | {"showarrow": False, "text": text}


def _spread(values: Floats, title: str, unit: str, colour: str, has_losses: bool) -> go.Figure:
    """With `has_losses`, zero is an edge between bars, and the bars below it stand out."""
    low, high = float(values.min()), float(values.max())
    width = (high - low) / 18 if high - low > 1e-9 * max(abs(high), 1e-9) else abs(high) / 50 or 1.0
    slots, counts = np.unique(np.floor(values / width + 1e-9), return_counts=True)
    middles = (slots + (0.5 if high - low > width else 0.0)) * width
    bars = {
        "type": "bar",
        "x": middles,
        "y": counts,
        "width": 0.92 * width,
        "marker": {"color": [style.LOSS if has_losses and x < 0 else colour for x in middles]},
        "hovertemplate": f"%{{y}} runs near %{{x:,.3~r}} {unit}<extra></extra>",
    }
    marks = {name: float(np.percentile(values, at)) for at, name in PERCENTILES.items()}
    if np.diff(list(marks.values())).min() < 1.2 * width:
        marks = {"Middle": marks["Middle"]}
    return style.figure(
        [bars],
        xaxis=style.axis(f"{title} ({unit})", range=[low - 2 * width, high + 2 * width]),
        yaxis=style.axis("Runs", range=[0, 1.2 * counts.max()]),
        shapes=[style.rule(at, "y", dash="dash") for at in marks.values()],
        annotations=[_top_label(at, name) for name, at in marks.items()],
        showlegend=False,
        height=250,
        margin=style.margin(bottom=48) | {"l": 52},
    )


def money_spread(outlook: Outlook, name: str | None = None) -> go.Figure:
    """By default of the saving or, where there is none, of the cost."""
    titles = {
        "saving": f"Saving on {outlook.yardstick}",
        "npv": "Investor's NPV",
        "npc": "Life-cycle cost",
    }
    name = name or ("saving" if outlook.spread("saving") else "npc")
    values = outlook.runs[name].dropna().to_numpy()
    divisor, unit = money_scale(float(np.abs(values).max()), outlook.plant.project.currency)
    return _spread(values / divisor, titles[name], unit, style.GAIN, has_losses=name != "npc")


def share_spread(outlook: Outlook) -> go.Figure:
    """Of the renewable share or, with no diesel to vary, of the unmet load."""
    shares = 100 * outlook.runs["renewable_share"].to_numpy()
    if np.ptp(shares) > 1e-6:
        return _spread(shares, "Renewable share", "%", style.WIND, has_losses=False)
    unmet = 100 * outlook.runs["unmet_share"].to_numpy()
    return _spread(unmet, "Unmet load", "%", style.UNMET, has_losses=False)
