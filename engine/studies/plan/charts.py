"""Charts of Plan."""

import math
from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine.charts import style
from engine.charts.energy import Flow, hours_from, yearly_axis
from engine.plant.kernel.lanes import WAITED_KW
from engine.plant.lender import Lender
from engine.plant.life import Life, Plant
from engine.plant.poor_years import P90_TEN_YEARS
from engine.studies.plan.result import PlanResult
from engine.support.arrays import Floats
from engine.support.formatting import price_scale

_KINDS = {  # by what a plant mostly lives on, and whether it pumps
    ("diesel", False): ("Mostly diesel", style.DIESEL),
    ("wind", False): ("Mostly wind", style.WIND),
    ("pv", False): ("Mostly PV", style.PV),
    ("diesel", True): ("Diesel, with hydro", style.BOUGHT),
    ("wind", True): ("Wind, with hydro", style.STORE),
    ("pv", True): ("PV, with hydro", style.NIGHT),
}


def flows(plant: Plant) -> list[Flow]:
    """Of the load, gensets and stores take their part first; wind and PV share the rest."""
    balance, own = plant.balance, [flow for each in plant.case.machines for flow in each.flows]
    kw = {flow: balance.column(flow.column) for flow in own}
    variable, firm, uses = (
        [f for f in own if f.role == role] for role in ("variable", "firm", "use")
    )
    left_kw = np.maximum(balance.load_kw - balance.unmet_kw, 0.0)
    for flow in reversed(firm):
        kw[flow] = np.minimum(kw[flow], left_kw)
        left_kw = left_kw - kw[flow]
    used_share = np.minimum(left_kw / np.maximum(sum(kw[flow] for flow in variable), 1e-9), 1.0)
    return [
        *(
            Flow(escape(flow.title, quote=False), flow.colour, used_share * kw[flow], True)
            for flow in variable
        ),
        *(Flow(flow.title, flow.colour, kw[flow], True) for flow in firm),
        Flow("Unserved", style.UNMET, np.minimum(balance.unmet_kw, balance.load_kw), True),
        *(Flow(flow.title, flow.colour, kw[flow], False) for flow in uses),
        Flow("Spilled", style.SPILLED, balance.spilled_kw, False, may_be_cut=True),
    ]


def heat_flows(plant: Plant) -> list[Flow]:
    """Where the heat comes from; none without a demand for it."""
    givers = {
        "recovered": ("From the gensets", style.DIESEL),
        "electric": ("From surplus", style.HEATER),
        "boiler": ("From the boiler", style.NEUTRAL),
    }
    columns = plant.balance.further
    return [
        Flow(title, colour, columns[column], True)
        for name, (title, colour) in givers.items()
        if (column := f"heat_{name}_kw") in columns
    ]


def waiting_flows(plant: Plant) -> list[Flow]:
    """When the loads that can wait are served; none in a year without any."""
    served_kw = plant.year.hourly_kw(WAITED_KW)
    return [Flow("Served", style.WATER, served_kw, True)] if served_kw.any() else []


def store_levels(plant: Plant, window: range | None) -> go.Figure | None:
    """Each store as a share of what it can hold, in a window or by the day; None without any."""
    stores = [level for machine in plant.case.machines for level in machine.levels(plant)]
    time = plant.case.setting.site.time
    traces = []
    for name, colour, level_kwh, most_kwh, dash in stores:
        if not most_kwh:
            continue
        levels = 100 * level_kwh / most_kwh
        if window is None:
            shown, hours = levels.reshape(-1, 24).mean(axis=1), hours_from(time, 12, step_hours=24)
        else:
            shown, hours = levels[window.start : window.stop], hours_from(time, window.start)
        line = style.line(
            name,
            None,
            shown.astype(np.float32),
            colour,
            "%{y:.0f}% full",
            width=1.5 if window is None else 2,
            dash=dash,
        )
        traces.append(line | hours)
    if not traces:
        return None
    return style.figure(
        traces,
        xaxis=yearly_axis(),
        yaxis=style.axis("% full, daily mean" if window is None else "% full", range=[0, 104]),
        hovermode="x unified",
        showlegend=True,
        margin=style.margin(top=46, bottom=40),
    )


def _by_year(
    result: PlanResult, values: Callable[[Life], Floats], title: str, colour: str, hover: str
) -> list[dict[str, Any]]:
    """The plant's line and, where today's plant is a yardstick, a dashed one for that."""
    years, life = result.case.timeline.calendar, result.life
    traces = [style.line(title, years, values(life), colour, hover) | {"mode": "lines+markers"}]
    if life.today and result.saving_share is not None:
        today = values(life.today)
        traces.append(style.line("Nothing new", years, today, style.NEUTRAL, hover, dash="dash"))
    return traces


def over_the_years(result: PlanResult) -> dict[str, go.Figure]:
    """By their headings: fuel and unserved load."""
    goals, years = result.brief.goals, result.case.timeline.calendar
    fuel = _by_year(result, lambda x: x.totals.genset_fuel_l, "Plant", style.DIESEL, "%{y:,.0f} L")
    unmet = _by_year(result, lambda x: 100 * x.unmet_share, "Plant", style.UNMET, "%{y:.3f}%")
    limit, short = 100 * goals.max_unmet, result.plant["gensets_short_from"]
    top = 1.25 * max(limit, *(float(trace["y"].max()) for trace in unmet)) or 0.1
    marks: dict[str, Any] = {
        "shapes": [style.rule(limit, colour=style.UNMET, dash="dot")],
        "annotations": [style.rule_label(limit, "Limit", "left")],
    }
    if short and short > years[0]:
        marks["shapes"].append(style.rule(short, "y", dash="dot"))
        side = "right" if short > years.mean() else "left"
        place = {"x": short, "xanchor": side, "yref": "paper", "y": 1, "yanchor": "top"}
        marks["annotations"].append(place | {"showarrow": False, "text": "Gensets short"})

    def figure(
        traces: list[dict[str, Any]], unit: str, axis: dict[str, Any], **more: Any
    ) -> go.Figure:
        ticks = sorted({years[0], years[len(years) // 2], years[-1]})
        return style.figure(
            traces,
            xaxis=style.axis(tickformat="d", tickvals=ticks, tickangle=0),
            yaxis=style.axis(unit, **axis),
            hovermode="x unified",
            showlegend=False,
            height=230,
            margin=style.margin(top=8, bottom=30, right=18) | {"l": 62},
            **more,
        )

    return {
        "Fuel": figure(fuel, "Litres a year", {"rangemode": "tozero"}),
        "Unserved load": figure(unmet, "% of the demand", {"range": [-0.02 * top, top]}, **marks),
    }


def key_to_years(result: PlanResult) -> str:
    """In place of two legends."""
    has_today = not result.builds_nothing and result.saving_share is not None
    return "The dashed lines are the island with nothing new." if has_today else ""


def debt_cover(lender: Lender) -> go.Figure:
    """In the years in which debt is served."""
    is_served, asked = ~np.isnan(lender.cover), lender.finance.min_cover
    years, cover = lender.life.case.timeline.calendar[is_served], lender.cover[is_served]
    bars = [
        {
            "type": "bar",
            "name": name,
            "x": years[is_own],
            "y": cover[is_own],
            "width": 0.7,
            "marker": {"color": colour},
            "hovertemplate": "%{y:.2f}<extra>P50</extra>",
        }
        for name, colour, is_own in (
            ("P50", style.GAIN, cover >= asked),
            ("P50, too low", style.LOSS, cover < asked),
        )
        if is_own.any()
    ]
    poor = style.line(
        "Ten-year P90", years, lender.cover_at(P90_TEN_YEARS)[is_served], style.INK, "%{y:.2f}"
    )
    dots = {"size": 9, "color": "white", "line": {"color": style.INK, "width": 1.5}}
    least = style.line(
        f"Asked: {asked:g}",
        years[[0, -1]] + [-0.5, 0.5],
        [asked] * 2,
        style.DIESEL,
        "",
        dash="dash",
        width=1.5,
    )
    return style.figure(
        [
            *bars,
            poor | {"mode": "markers", "marker": dots},
            least | {"hoverinfo": "skip", "hovertemplate": ""},
        ],
        barmode="overlay",
        xaxis=style.axis(tickformat="d", dtick=math.ceil(len(years) / 8)),
        yaxis=style.axis("Debt cover", rangemode="tozero"),
        hovermode="x unified",
        showlegend=True,
        margin=style.margin(top=46, bottom=40),
    )


def share_steps(
    shares: Sequence[float],
    costs_per_kwh: Sequence[float],
    today_per_kwh: float | None,
    currency: str,
) -> go.Figure:
    """The first point is the cheapest plant. Each point's `customdata` is its position."""
    per, unit = price_scale(1000 * max(costs_per_kwh), currency)
    x, y = 100 * np.array(shares), 1000 / per * np.array(costs_per_kwh)
    points = style.line(
        "Best plant", x, y, style.WIND, f"%{{x:.1f}}% renewable, %{{y:,.3~r}} {unit}"
    ) | {
        "mode": "lines+markers",
        "marker": {"size": 12, "line": {"color": style.INK, "width": 1}},
        "customdata": [[position] for position in range(len(shares))],
        "unselected": {"marker": {"opacity": 1}},
        "cliponaxis": False,
    }
    today = [] if today_per_kwh is None else [1000 / per * today_per_kwh]
    return style.figure(
        [points],
        xaxis=style.axis("Renewable share (%)", range=[max(x.min() - 2, 0), 100.5]),
        yaxis=style.axis(
            f"Cost of supply ({unit})", range=[0, 1.12 * max([*y, *today])], tickformat=",~r"
        ),
        shapes=[style.rule(at, colour=style.DIESEL, dash="dash") for at in today],
        annotations=[style.rule_label(at, "Today", "left") for at in today],
        showlegend=False,
    )


def kind_of(result: PlanResult) -> tuple[str, str]:
    """A plant's name and colour on the map."""
    year = result.energy
    if result.design.total.cable_kw:
        return "With a cable", style.NEUTRAL
    source = "wind" if year["wind_kwh"] >= year["pv_kwh"] else "pv"
    return _KINDS["diesel" if year["renewable_share"] < 0.5 else source, result.has_hydro]
