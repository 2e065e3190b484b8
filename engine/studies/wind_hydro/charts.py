"""Charts of the wind–hydro study."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine.charts import style
from engine.charts.energy import Flow
from engine.studies.wind_hydro.model import WindHydroDesign, WindHydroOperation
from engine.studies.wind_hydro.search import WindHydroChoice
from engine.support.formatting import money, money_scale

# Most of a map lies near the top of the scale, so the colours change fastest there.
_SHARE_COLOURS = [
    [0, "#FBF3D5"],
    [0.55, "#D5EBC3"],
    [0.8, "#8FD0B4"],
    [0.93, "#5BBDB8"],
    [1, "#3A9BC4"],
]


def flows(operation: WindHydroOperation) -> list[Flow]:
    balance = operation.balance
    return [
        Flow("Wind", style.WIND, operation.direct_wind_kw, True),
        Flow("Hydro", style.STORE, balance.discharge_kw, True),
        Flow("Diesel", style.DIESEL, np.minimum(balance.diesel_kw, balance.load_kw), True),
        Flow("Unmet", style.UNMET, balance.unmet_kw, True),
        Flow("Pumping", style.CHARGING, balance.charge_kw, False),
        Flow("Desalination", style.WATER, balance.desalination_kw, False),
        Flow("Spilled", style.SPILLED, balance.spilled_kw, False),
    ]


def design_map(
    choice: WindHydroChoice, pump: int, present: WindHydroDesign, currency: str
) -> go.Figure:
    """One pump size's turbines × autonomy, under lines of equal capital."""
    space = choice.sweep.space
    grid = {"x": space.turbines, "y": space.autonomy_hours}
    divisor, unit = money_scale(float(choice.capital.max()), currency)
    capital = choice.capital[pump] / divisor
    traces: list[dict[str, Any]] = [
        grid
        | {
            "type": "heatmap",
            "z": 100 * choice.share[pump],
            "zmin": 0,
            "zmax": 100,
            "zsmooth": "best",
            "colorscale": _SHARE_COLOURS,
            "colorbar": {"title": {"text": choice.share_name, "side": "right"}, "ticksuffix": "%"},
            "customdata": np.dstack([capital, choice.npv[pump] / divisor]),
            "hovertemplate": "%{x} turbines, %{y} hours<br>"
            f"{choice.share_name} %{{z:.1f}}%<br>Capital %{{customdata[0]:,.3~r}} {unit}<br>"
            f"NPV %{{customdata[1]:,.3~r}} {unit}<extra></extra>",
        },
        grid
        | {
            "type": "contour",
            "name": f"Capital ({unit})",
            "z": capital,
            "ncontours": 8,
            "contours": {"coloring": "none", "showlabels": True, "labelfont": {"color": style.INK}},
            "line": {"color": "#46525F", "width": 1, "dash": "dot"},
            "hoverinfo": "skip",
        },
    ]
    if choice.budget is not None and choice.budget < choice.capital[pump].max():
        limit = {"type": "constraint", "operation": "<", "value": choice.budget / divisor}
        traces.append(
            grid
            | {
                "type": "contour",
                "name": f"Budget {money(choice.budget, currency)}",
                "z": capital,
                "contours": limit,
                "line": {"color": style.DIESEL, "width": 3},
                "fillcolor": "rgba(125,135,148,0.6)",
                "hoverinfo": "skip",
            }
        )
    at = "%{x} turbines, %{y:,.0f} hours"
    traces.append(
        style.marker(present.turbines, present.autonomy_hours, "Yours", at, color="white")
    )
    best_pump, hours, turbines = choice.best
    if best_pump == pump:
        x, y = space.turbines[turbines], space.autonomy_hours[hours]
        traces.append(style.marker(x, y, "Best", at, color=style.HIGHLIGHT, symbol="star", size=20))
    return style.figure(
        traces,
        height=400,
        xaxis=style.axis("Wind turbines", range=[0, max(space.turbines[-1], present.turbines)]),
        yaxis=style.axis(
            "Autonomy (hours)",
            range=[0, max(space.autonomy_hours[-1], present.autonomy_hours)],
            showgrid=False,
        ),
    )
