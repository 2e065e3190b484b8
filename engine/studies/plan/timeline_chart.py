"""The roadmap as one chart: what stands, the renewable share, firm capacity and the money due."""

from html import escape
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from engine.charts import style
from engine.plant.goals import units_out
from engine.plant.life import Life
from engine.plant.machines.machine import InService
from engine.plant.schedule import Event
from engine.studies.plan.result import PlanResult
from engine.support.formatting import money, money_scale, power_scale, short_energy

_Trace = dict[str, Any]
_LANE_PX, _PANEL_PX, _TITLE_PX, _FOOT_PX = 25, 88, 34, 28
_LETTERS_ACROSS = 75  # that fit the chart on a printed page


class _Panel(NamedTuple):
    title: str
    traces: list[_Trace]
    axis: dict[str, Any]
    height_px: int = _PANEL_PX


def _coloured(words: str, colour: str) -> str:
    """With its mark, so that a title does the work of a legend."""
    return f'<span style="color:{colour}">■</span> {words}'


def _lanes(life: Life) -> list[InService]:
    case = life.case
    lanes = [own for machine in case.machines if (own := machine.in_service(life))]
    loads = zip(case.demand.loads, case.demand.added_kw, case.demand.has_load, strict=True)
    for load, load_kw, has_load in loads:
        words = f"{escape(load.name, quote=False)}, {short_energy(load_kw.sum())} a year"
        lanes.append(
            InService("New load", style.NEUTRAL, [words if has else "" for has in has_load])
        )
    return lanes


def _what_stands(life: Life) -> _Panel:
    lanes, traces = _lanes(life), []
    for position, (title, colour, labels) in enumerate(lanes):
        years = zip(life.case.timeline.calendar.tolist(), labels, strict=True)
        spans = [list(span) for label, span in groupby(years, lambda year: year[1]) if label]
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": escape(title, quote=False),
                "y": [position] * len(spans),
                "base": [span[0][0] - 0.47 for span in spans],
                "x": [len(span) - 0.06 for span in spans],
                "width": 0.86,
                "text": [span[0][1] for span in spans],
                "hovertext": [f"{span[0][0]} to {span[-1][0]}: {span[0][1]}" for span in spans],
                "hoverinfo": "text",
                "textposition": "inside",
                "insidetextanchor": "start",
                "textangle": 0,
                "insidetextfont": {"color": style.INK},
                "marker": {"color": style.pale(colour), "line": {"color": colour, "width": 1}},
            }
        )
    axis = style.axis(range=[len(lanes) - 0.5, -0.5], showgrid=False, zeroline=False)
    axis |= {
        "tickvals": list(range(len(lanes))),
        "ticktext": [escape(own.title, quote=False) for own in lanes],
    }
    return _Panel("<b>What stands</b>", traces, axis, _LANE_PX * max(len(lanes), 1))


def _steps(name: str, years: Any, values: Any, colour: str, hover: str, **look: Any) -> _Trace:
    """Level within each year."""
    return style.line(name, years, values, colour, hover, shape="hvh", **look)


def _share(life: Life) -> _Panel:
    goals, timeline = life.case.brief.goals, life.case.timeline
    years, title = timeline.calendar, _coloured("<b>Renewable share</b>", style.WIND)
    traces = [_steps("Renewable", years, 100 * life.renewable_share, style.WIND, "%{y:.1f}%")]
    if goals.targets:
        least = np.full(timeline.count, np.nan)
        for first, share in goals.targets:
            least[first:] = np.fmax(least[first:], 100 * share)
        traces.append(_steps("Target", years, least, style.NEUTRAL, "%{y:.4~g}%", dash="dot"))
        title += " against the targets (dotted)"
    if goals.min_renewable_share:
        at = int(years[timeline.target_year]), 100 * goals.min_renewable_share
        traces.append(style.marker(*at, "Target", "%{y:.4~g}%", color="white", symbol="diamond"))
        title += ", with the target as a diamond"
    return _Panel(title, traces, style.axis(range=[0, 106], tickvals=[0, 50, 100], ticksuffix="%"))


def _firm_capacity(life: Life) -> _Panel:
    years, out = life.case.timeline.calendar, life.case.gensets.spare_units
    top_kw = max(life.firm_kw.max(), life.peak_kw.max())
    divisor, unit = power_scale(top_kw)
    hover = f"%{{y:,.4~r}} {unit}"
    traces = [
        _steps("Firm capacity", years, life.firm_kw / divisor, style.STORE, hover),
        _steps("Peak load", years, life.peak_kw / divisor, style.NEUTRAL, hover, dash="dot"),
    ]
    which = f"with {units_out(out)}" if out else "with every unit in service"
    title = f"{_coloured('<b>Firm capacity</b>', style.STORE)}, {which}, against the peak (dotted)"
    axis = style.axis(range=[0, 1.1 * top_kw / divisor], ticksuffix=f" {unit}", nticks=4)
    return _Panel(title, traces, axis | {"tickformat": ",~r"})


def _kind_of_money(event: Event) -> tuple[str, str]:
    if event.action == "replace":
        return "replacements", style.CHARGING
    return ("new plant", style.STORE) if event.is_of_a_stage else ("gensets", style.DIESEL)


def _money(result: PlanResult) -> _Panel:
    """Each bar stands where its year begins or ends, which is when it is paid."""
    currency, due = result.setting.currency, dict[tuple[str, str], dict[float, float]]()
    totals: dict[float, float] = {}
    for event in (event for event in result.schedule if event.cost):
        time = event.year + (0.5 if event.action == "replace" else -0.5)
        amounts = due.setdefault(_kind_of_money(event), {})
        amounts[time] = amounts.get(time, 0.0) + event.cost
        totals[time] = totals.get(time, 0.0) + event.cost
    most = max(totals.values(), default=1.0)
    divisor, _ = money_scale(most, currency)
    traces: list[_Trace] = []
    below = dict.fromkeys(totals, 0.0)
    for (name, colour), amounts in due.items():
        words = (f"End of {at - 0.5:.0f}: {money(own, currency)}" for at, own in amounts.items())
        traces.append(
            {
                "type": "bar",
                "name": name,
                "x": list(amounts),
                "y": [amount / divisor for amount in amounts.values()],
                "base": [below[time] / divisor for time in amounts],
                "width": 0.7,
                "marker": {"color": colour},
                "hovertext": [f"{own} for {name}" for own in words],
                "hoverinfo": "text",
            }
        )
        below |= {time: below[time] + amount for time, amount in amounts.items()}
    # Of bars that stand close together, only the largest has room for its figure.
    longest = max((len(money(own, currency)) for own in totals.values()), default=0)
    room_years = longest * (result.case.timeline.count + 2) / _LETTERS_ACROSS
    named: list[float] = []
    for at in sorted(totals, key=totals.__getitem__, reverse=True):
        if all(abs(at - other) >= room_years for other in named):
            named.append(at)
    traces.append(
        {
            "type": "scatter",
            "mode": "text",
            "x": named,
            "y": [totals[time] / divisor for time in named],
            "text": [money(totals[time], currency) for time in named],
            "textposition": "top center",
            "hoverinfo": "skip",
            "cliponaxis": False,
        }
    )
    kinds = "  ".join(_coloured(*kind) for kind in due) or "none"
    # The bars carry their figures, and the first would run into the axis's.
    axis = style.axis(range=[0, 1.3 * most / divisor], showticklabels=False, showgrid=False)
    return _Panel(f"<b>Money due</b>, in today's money: {kinds}", traces, axis)


def timeline(result: PlanResult) -> go.Figure:
    life, years = result.life, result.case.timeline.calendar
    panels = _what_stands(life), _share(life), _firm_capacity(life), _money(result)
    plot_px = sum(panel.height_px + _TITLE_PX for panel in panels)
    traces, layout, titles, top_px = [], {}, [], plot_px
    for number, panel in enumerate(panels, start=1):
        top_px -= _TITLE_PX
        domain = [(top_px - panel.height_px) / plot_px, top_px / plot_px]
        layout[f"yaxis{number if number > 1 else ''}"] = panel.axis | {"domain": domain}
        traces += [trace | {"yaxis": style.axis_id("y", number)} for trace in panel.traces]
        place = {"xref": "paper", "x": 0, "xanchor": "left", "yref": "paper", "y": domain[1]}
        titles.append(place | {"yanchor": "bottom", "showarrow": False, "text": panel.title})
        top_px -= panel.height_px
    stages = (years[year] - 0.5 for year in result.case.stage_years[1:])
    return style.figure(
        traces,
        **layout,
        xaxis=style.axis(
            range=[years[0] - 1.8, years[-1] + 0.9],
            tickformat="d",
            tick0=int(years[0]),
            dtick=len(years) // 14 + 1,
            tickangle=0,
            anchor=style.axis_id("y", len(panels)),
        ),
        annotations=titles,
        shapes=[
            style.rule(at, "y", dash="dot") | {"y0": own["domain"][0], "y1": own["domain"][1]}
            for at in stages
            for own in list(layout.values())[1:-1]
        ],
        barmode="overlay",
        uniformtext={"minsize": 12, "mode": "hide"},
        showlegend=False,
        height=plot_px + _FOOT_PX,
        margin=style.margin(top=0, bottom=_FOOT_PX),
    )
