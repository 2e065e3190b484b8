"""Charts of the microgrid study."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine.charts import style
from engine.charts.energy import Flow
from engine.plant.balance import Balance
from engine.studies.microgrid.result import CostCurves, MicrogridResult, break_even
from engine.studies.microgrid.search import Findings
from engine.studies.microgrid.space import architecture_name
from engine.support.formatting import money, money_scale


def flows(balance: Balance) -> list[Flow]:
    """Of the load, gensets and battery take their part first; wind and PV share the rest."""
    served_kw = np.maximum(balance.load_kw - balance.unmet_kw, 0.0)
    diesel_kw = np.minimum(balance.diesel_kw, served_kw)
    battery_kw = np.minimum(balance.discharge_kw, served_kw - diesel_kw)
    green_share = (served_kw - diesel_kw - battery_kw) / np.maximum(
        balance.wind_kw + balance.pv_kw, 1e-9
    )
    green_share = np.minimum(green_share, 1.0)
    return [
        Flow("Wind", style.WIND, green_share * balance.wind_kw, True),
        Flow("PV", style.PV, green_share * balance.pv_kw, True),
        Flow("Battery", style.BATTERY, battery_kw, True),
        Flow("Diesel", style.DIESEL, diesel_kw, True),
        Flow("Unmet", style.UNMET, balance.unmet_kw, True),
        Flow("Charging", style.BATTERY_CHARGING, balance.charge_kw, False),
        Flow("Excess", style.SPILLED, balance.spilled_kw, False),
    ]


def cost_curves(curves: CostCurves, title: str, factor: float, currency: str) -> go.Figure:
    """`factor` turns the varied values into what the axis shows."""
    lines = {"This design": (curves.hybrid, style.WIND)}
    if curves.diesel_alone is not None:
        lines["Diesel alone"] = (curves.diesel_alone, style.DIESEL)
    divisor, unit = money_scale(
        max(float(np.abs(npc).max()) for npc, _ in lines.values()), currency
    )
    traces = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": name,
            "x": factor * curves.values,
            "y": npc / divisor,
            "line": {"color": colour, "width": 3},
            "hovertemplate": f"%{{y:,.3~r}} {unit} at %{{x:.3~r}}<extra>{name}</extra>",
        }
        for name, (npc, colour) in lines.items()
    ]
    points = [("Now", curves.present, {"color": style.HIGHLIGHT})]
    if (even := break_even(curves)) is not None:
        points.append(
            (f"Equal at {factor * even:.3g}", even, {"color": "white", "symbol": "diamond"})
        )
    for name, value, look in points:
        npc = float(np.interp(value, curves.values, curves.hybrid))
        traces.append(
            style.marker(factor * value, npc / divisor, name, money(npc, currency), **look)
        )
    return style.figure(
        traces,
        xaxis=style.axis(title),
        yaxis=style.axis(f"Life-cycle cost ({unit})", rangemode="tozero"),
        margin=style.margin(top=52),
    )


def front(findings: Findings, present: MicrogridResult) -> go.Figure:
    """Each point's `customdata` begins with its design's index, so that a click can adopt it."""
    board, currency = findings.board, present.setting.currency
    divisor, unit = money_scale(float(np.abs(board.front["npc"]).max()), currency)

    def points(name: str, rows: Any, **look: Any) -> dict[str, Any]:
        return {
            "type": "scatter",
            "name": name,
            "x": 100 * rows["renewable_share"],
            "y": rows["npc"] / divisor,
            "customdata": [
                [int(row["index"]), architecture_name(row["architecture"])] for row in rows
            ],
            "hovertemplate": "%{customdata[1]}<br>%{x:.1f}% renewable, "
            f"%{{y:,.4~r}} {unit}<extra></extra>",
            "mode": "markers",
            "cliponaxis": False,
            "unselected": {"marker": {"opacity": 1}},
        } | look

    outline = {"color": style.INK, "width": 1}
    share, npc = 100 * present.energy["renewable_share"], present.money["npc"]
    traces = [
        points(
            "Front",
            board.front,
            mode="lines+markers",
            line={"color": style.WIND},
            marker={"size": 7},
        ),
        points(
            "Best of an architecture",
            board.by_architecture,
            marker={"color": style.CHARGING, "size": 11, "symbol": "square", "line": outline},
        ),
        points(
            "Best",
            board.ranked[:1],
            marker={"color": style.HIGHLIGHT, "size": 20, "symbol": "star", "line": outline},
        ),
        style.marker(share, npc / divisor, "Yours", money(npc, currency), color="white", size=10)
        | {"unselected": {"marker": {"opacity": 1}}},
    ]
    return style.figure(
        traces,
        xaxis=style.axis("Renewable share (%)"),
        yaxis=style.axis(f"Life-cycle cost ({unit})"),
        margin=style.margin(top=32),
    )
