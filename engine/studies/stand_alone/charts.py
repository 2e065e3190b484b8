"""Charts of the stand-alone study."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from engine.charts import style
from engine.charts.energy import Flow, yearly_level
from engine.studies.stand_alone.model import StandAloneOperation, allowed_hours, reliability
from engine.studies.stand_alone.search import RELIABILITIES, StandAloneChoice
from engine.support.declarations import converted
from engine.support.formatting import currency_sign, exact_percent, money_scale
from engine.support.rounding import round_up

_RISING = [[0.0, "#8FD0B4"], [0.5, "#2F93CF"], [1.0, "#7B55C7"]]
_USUAL_OUTAGE_COSTS_PER_H = (0.0, 5.0, 10.0, 20.0, 30.0)
_USUAL_MOST_PER_H = 40.0


def _colours(count: int) -> list[str]:
    return list(sample_colorscale(_RISING, np.linspace(0, 1, count)))


def flows(operation: StandAloneOperation) -> list[Flow]:
    balance = operation.balance
    return [
        Flow("Wind", style.WIND, operation.direct_kw, True),
        Flow("Battery", style.BATTERY, balance.discharge_kw, True),
        Flow("Unmet", style.UNMET, balance.unmet_kw, True),
        Flow("Charging", style.BATTERY_CHARGING, balance.charge_kw, False),
        Flow("Spilled", style.SPILLED, balance.spilled_kw, False),
    ]


def charge_level(operation: StandAloneOperation, window: range) -> go.Figure:
    balance, floor = operation.balance, 1 - operation.system.equipment.depth_of_discharge
    limits, levels = {"Full": 100.0, "": 100 * floor}, 100 * operation.state_of_charge
    return yearly_level(balance.time, levels, "% charged", limits, window, balance.unmet_kw > 0)


def least_batteries(choice: StandAloneChoice, turbine_kw: float, battery_ah: float) -> go.Figure:
    """Framed on the cheapest points and the user's design, since the range is far wider."""
    space, pricing, points = choice.sweep.space, choice.pricing, list(choice.cheapest.values())
    framed = [*points, choice.most_reliable] if len(points) < len(RELIABILITIES) else points
    top_kw = max(
        min(2 * max(p.turbine_kw for p in framed), space.turbine_kw[-1]), 1.1 * turbine_kw, 0.01
    )
    top_ah = max(
        min(2 * max(p.battery_ah for p in framed), space.battery_ah[-1]), 1.1 * battery_ah, 1.0
    )
    across_kw, up_ah = np.linspace(0, top_kw, 25), np.linspace(0, top_ah, 25)
    cost = np.asarray(pricing.cost(across_kw, up_ah[:, None]))
    divisor, unit = money_scale(float(cost.max()), pricing.setting.currency)
    traces: list[dict[str, Any]] = [
        {
            "type": "contour",
            "name": f"Cost ({unit})",
            "x": across_kw,
            "y": up_ah,
            "z": (cost / divisor).astype(np.float32),
            "ncontours": 9,
            "contours": {
                "coloring": "none",
                "showlabels": True,
                "labelfont": {"color": style.NEUTRAL},
            },
            "line": {"color": style.NEUTRAL, "width": 1, "dash": "dot"},
            "hoverinfo": "skip",
        }
    ]
    hover = "%{x} kW, %{y:,} Ah"
    for least, colour in zip(RELIABILITIES, _colours(len(RELIABILITIES)), strict=True):
        sizes_ah = choice.least_batteries_ah(least)
        traces.append(style.line(exact_percent(least), space.turbine_kw, sizes_ah, colour, hover))
    if points:
        x, y = np.transpose([point[:2] for point in points])
        path = style.line("Cheapest", x, y, style.HIGHLIGHT, f"{hover}: %{{text}}")
        labels = [f"{point.cost / divisor:,.3g} {unit}" for point in points]
        traces.append(path | {"mode": "lines+markers", "marker": {"size": 9}, "text": labels})
    traces.append(
        style.marker(turbine_kw, battery_ah, "Yours", hover, color="white") | {"showlegend": False}
    )
    label = {"x": turbine_kw, "y": battery_ah, "yshift": 18, "showarrow": False}
    return style.figure(
        traces,
        height=380,
        xaxis=style.axis("Turbine (kW)", range=[0, top_kw]),
        yaxis=style.axis("Battery (Ah)", range=[0, top_ah], tickformat=",~r"),
        annotations=[label | {"text": "<b>Yours</b>"}],
        margin=style.margin(top=52),
    )


def total_cost(choice: StandAloneChoice) -> go.Figure:
    """The cheapest design at each reliability, with each curve's lowest point marked."""
    pricing, (hours, cost) = choice.pricing, choice.front
    is_shown = hours <= allowed_hours(RELIABILITIES[0])
    hours, cost, own = hours[is_shown], cost[is_shown], pricing.study.outage_cost_per_h
    rates = sorted({*converted(_USUAL_OUTAGE_COSTS_PER_H, pricing.setting.exchange_rate), own})
    totals = cost + np.outer(rates, hours) * pricing.outage_factor
    divisor, unit = money_scale(float(totals.max()), pricing.setting.currency)
    per_hour, x = (
        f"{currency_sign(pricing.setting.currency)}/h",
        100 * np.asarray(reliability(hours)),
    )
    hover = f"%{{x:.2f}}%: %{{y:,.3~r}} {unit}"
    traces = [
        style.line(
            f"{rate:,g} {per_hour}",
            x,
            total / divisor,
            colour,
            hover,
            width=2 + (2 if rate == own else 0),
        )
        for rate, total, colour in zip(rates, totals, _colours(len(rates)), strict=True)
    ]
    lowest = style.line(
        "Lowest", x[totals.argmin(axis=1)], totals.min(axis=1) / divisor, style.HIGHLIGHT, hover
    )
    traces.append(
        lowest
        | {"mode": "markers", "marker": {"size": 11, "color": style.HIGHLIGHT}, "cliponaxis": False}
    )
    top = min(totals.max(), 2 * totals.min(axis=1).max())
    return style.figure(
        traces,
        xaxis=style.axis("Reliability", ticksuffix="%", range=[100 * RELIABILITIES[0], 100]),
        yaxis=style.axis(f"Plant and outages ({unit})", range=[0, 1.05 * top / divisor]),
        margin=style.margin(top=32, right=24),
    )


def best_against_outage_cost(choice: StandAloneChoice) -> dict[str, go.Figure]:
    study, currency = choice.pricing.study, choice.pricing.setting.currency
    usual_most = _USUAL_MOST_PER_H * choice.pricing.setting.exchange_rate
    rates = np.linspace(0, round_up(max(usual_most, 1.2 * study.outage_cost_per_h)), 81)
    hours, capital, turbine, battery = np.transpose(
        [
            (best.rejected_hours, best.capital, best.turbine_kw, best.battery_ah)
            for best in (
                choice.best(RELIABILITIES[0], rate) or choice.most_reliable for rate in rates
            )
        ]
    )
    divisor, unit = money_scale(float(capital.max()), currency)
    per_hour = f"{currency_sign(currency)}/h"
    views = {
        "Hours short": (hours, "a year", style.DIESEL),
        "Turbine": (turbine, "kW", style.WIND),
        "Battery": (battery, "Ah", style.STORE),
        "Capital": (capital / divisor, unit, style.HIGHLIGHT),
    }
    return {
        name: style.figure(
            [
                style.line(
                    name, rates, values, colour, f"%{{x}} {per_hour}: %{{y:,.4~r}}", shape="hv"
                )
            ],
            height=240,
            xaxis=style.axis(f"Cost of an unserved hour ({per_hour})"),
            yaxis=style.axis(f"{name} ({in_unit})", rangemode="tozero", tickformat=",~r"),
            shapes=[style.rule(study.outage_cost_per_h, along="y", dash="dot")],
        )
        for name, (values, in_unit, colour) in views.items()
    }


def other_years(designs: Mapping[str, list[int]]) -> go.Figure:
    """Rejected hours, with the years in the order of the first design's."""
    order = np.argsort(next(iter(designs.values())), kind="stable")[::-1]
    traces = [
        {
            "type": "bar",
            "name": name,
            "x0": 1,
            "y": np.array(hours)[order],
            "marker": {"color": colour},
            "hovertemplate": "%{y:,} hours short",
        }
        for (name, hours), colour in zip(
            designs.items(), (style.STORE, style.HIGHLIGHT), strict=False
        )
    ]
    most = max(max(hours) for hours in designs.values())
    return style.figure(
        traces,
        xaxis=style.axis("Synthetic wind years, worst first"),
        yaxis=style.axis("Hours short", range=[0, max(1.05 * most, 5)], tickformat=",d"),
        showlegend=True,
        margin=style.margin(top=32),
    )
