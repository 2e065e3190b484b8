"""Charts of the storage screening. Each technology keeps its colour."""

import math
from collections.abc import Callable
from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine.charts import style
from engine.charts.energy import Flow, yearly_level
from engine.studies.storage.model import StorageOperation
from engine.studies.storage.result import StorageResult
from engine.studies.storage.search import BASES, StoreOption
from engine.studies.storage.tables import ranked
from engine.studies.storage.technologies import built_in, title
from engine.studies.storage.text import BASIS_TITLES, SOURCES
from engine.support.arrays import Floats
from engine.support.formatting import energy_scale, money_scale, power_scale

_COLOURS = (
    style.STORE,
    style.NIGHT,
    style.WATER,
    style.CHARGING,
    "#9C755F",
    style.PV,
    style.WIND,
)
_OWN_COLOURS = (style.HIGHLIGHT, style.UNMET, "#44AA99", "#999933")
_UNDER_LEGEND = style.margin(top=52)
_MOST_PANELS_ACROSS = 4
_HOURS = "Autonomy (hours)"


def _name(option: StoreOption) -> str:
    return escape(title(option.name))


def _colour(option: StoreOption) -> str:
    if known := dict(zip(built_in(), _COLOURS, strict=True)).get(option.name):
        return known
    own = [row.name for row in option.pricing.study.technologies if row.name not in built_in()]
    return _OWN_COLOURS[own.index(option.name) % len(_OWN_COLOURS)]


def _lines(
    result: StorageResult,
    options: list[StoreOption],
    x: Any,
    y: Callable[[StoreOption], Floats],
    hover: str,
) -> list[dict[str, Any]]:
    """The chosen technology is drawn thickest."""
    return [
        style.line(
            _name(option),
            x,
            y(option),
            _colour(option),
            hover,
            width=4 if option.name == result.chosen.name else 2,
        )
        for option in options
    ]


def _band(option: StoreOption, divisor: float) -> dict[str, Any]:
    hours = np.array(option.autonomy_hours[1:])
    low, high = (option.costed(end=end).gain[1:] / divisor for end in ("dear", "cheap"))
    return {
        "type": "scatter",
        "mode": "none",
        "x": np.append(hours, hours[::-1]),
        "y": np.append(low, high[::-1]),
        "fill": "toself",
        "fillcolor": style.translucent(_colour(option), 0.25),
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _gain_scale(result: StorageResult) -> tuple[float, str]:
    return money_scale(float(np.abs(result.screening.gains()).max()), result.setting.currency)


def _baselines(result: StorageResult, divisor: float, hover: str) -> list[dict[str, Any]]:
    bare, ends = float(result.without_storage.costed().gain[0]), [0, result.screening.hours[-1]]
    return [
        style.line(name, ends, [gain / divisor] * 2, colour, hover, dash=dash, width=1.4)
        for name, gain, colour, dash in (
            ("No storage", bare, style.NEUTRAL, "dash"),
            ("Diesel alone", 0.0, style.DIESEL, "solid"),
        )
    ]


def gain_against_autonomy(result: StorageResult) -> go.Figure:
    screening, (divisor, unit) = result.screening, _gain_scale(result)
    hover = f"%{{x}} h: %{{y:,.3~r}} {unit}"
    traces = [_band(o, divisor) for o in screening.options if o.name == result.chosen.name]
    traces += _lines(
        result,
        screening.options,
        screening.hours[1:],
        lambda o: o.costed().gain[1:] / divisor,
        hover,
    )
    traces += _baselines(result, divisor, hover)
    now = result.study.autonomy_hours, result.leading["gain"] / divisor
    traces.append(style.marker(*now, "Yours", hover, color="white") | {"showlegend": False})
    return style.figure(
        traces,
        height=350,
        xaxis=style.axis(_HOURS, range=[0, screening.hours[-1]]),
        yaxis=style.axis(f"Saving against diesel ({unit})"),
        margin=style.margin(top=72),
    )


def gain_panels(result: StorageResult) -> go.Figure:
    """A panel for each technology, with the band from its dearest to its cheapest terms."""
    screening, (divisor, unit) = result.screening, _gain_scale(result)
    rows = math.ceil(len(screening.options) / _MOST_PANELS_ACROSS)
    columns, hover = math.ceil(len(screening.options) / rows), f"%{{x}} h: %{{y:,.3~r}} {unit}"
    traces, axes, names = [], {}, []
    for position, option in enumerate(screening.options):
        row, column = divmod(position, columns)
        gain = option.costed().gain[1:] / divisor
        middle = style.line(_name(option), screening.hours[1:], gain, _colour(option), hover)
        panel = [_band(option, divisor), middle | {"showlegend": False}]
        for rule in _baselines(result, divisor, hover):
            panel.append(rule | {"showlegend": not position, "legendgroup": rule["name"]})
        place = {"xaxis": style.axis_id("x", column + 1), "yaxis": style.axis_id("y", row + 1)}
        traces += [trace | place for trace in panel]
        across, up = (
            style.domain(column, columns, 0.02),
            style.domain(rows - 1 - row, rows, 0.2 / rows),
        )
        axes[f"xaxis{column + 1}"] = style.axis(
            "Hours", domain=across, nticks=4, anchor=style.axis_id("y", rows)
        )
        axes[f"yaxis{row + 1}"] = style.axis(
            f"Saving ({unit})", domain=up, anchor="x", matches="y" if row else None
        )
        top = {
            "xref": "paper",
            "yref": "paper",
            "y": up[1],
            "yanchor": "bottom",
            "showarrow": False,
        }
        names.append(top | {"x": sum(across) / 2, "xanchor": "center", "text": _name(option)})
    chart = style.figure(
        traces, height=120 + 170 * rows, annotations=names, margin=_UNDER_LEGEND, **axes
    )
    return chart.update_layout(legend={"y": 1 + 0.15 / rows})


def _against_autonomy(
    result: StorageResult, values: Callable[[StoreOption], Floats], name: str, unit: str
) -> go.Figure:
    screening, hover = result.screening, f"%{{x}} h: %{{y:,.3~r}} {unit}"
    return style.figure(
        _lines(result, screening.options, screening.hours, values, hover),
        xaxis=style.axis(_HOURS),
        yaxis=style.axis(f"{name} ({unit})", rangemode="tozero", tickformat=",~r"),
        shapes=[style.rule(result.study.autonomy_hours, along="y", dash="dot")],
        showlegend=True,
        margin=_UNDER_LEGEND,
    )


def renewable_rating(result: StorageResult) -> go.Figure:
    divisor, unit = power_scale(result.closed_form["renewable_kw"])
    name = SOURCES[result.study.source]
    return _against_autonomy(result, lambda o: o.sizes.renewable_kw / divisor, name, unit)


def store_size(result: StorageResult) -> go.Figure:
    divisor, unit = energy_scale(result.setting.site.demand_kwh)
    return _against_autonomy(result, lambda o: o.sizes.store_kwh / divisor, "Store", unit)


def diesel_share(result: StorageResult) -> go.Figure:
    chart = _against_autonomy(
        result, lambda o: 100 * o.shares("simulated").diesel_share, "Diesel share", "%"
    )
    curve = 100 * result.screening.options[0].sizes.diesel_share
    hover = "%{x} h: %{y:.1f}%"
    return chart.add_trace(
        style.line(
            "Quick estimate", result.screening.hours, curve, style.DIESEL, hover, dash="dash"
        )
    )


def _rows(result: StorageResult) -> tuple[list[StoreOption], dict[str, Any]]:
    """Best first, and the axis that names them; positions, since names need not differ."""
    options = ranked(result)
    names = [*map(_name, options[:-1]), "No storage", "Diesel alone"]
    ticks: dict[str, Any] = {
        "tickvals": list(range(len(names))),
        "ticktext": names,
        "showgrid": False,
    }
    return options, style.axis(autorange="reversed", **ticks)


def _bars(name: str, values: Any, colour: str, unit: str) -> dict[str, Any]:
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "x": values,
        "marker": {"color": colour},
        "hovertemplate": f"%{{x:,.3~r}} {unit}<extra>{name}</extra>",
    }


def cost_breakdown(result: StorageResult) -> go.Figure:
    (options, rows), source = _rows(result), result.study.source
    groups = {
        SOURCES[source]: (
            ("renewables", "renewables_upkeep"),
            style.PV if source == "pv" else style.WIND,
        ),
        "Store": (("store", "store_upkeep"), style.STORE),
        "New stores": (("store_replacements",), style.CHARGING),
        "Diesel": (("diesel",), style.DIESEL),
        "Residual value": (("residual_value",), style.SPILLED),
    }
    alone = result.pricing.diesel_alone
    divisor, unit = money_scale(max(alone, result.leading["cost"]), result.setting.currency)
    traces = []
    for name, (keys, colour) in groups.items():
        amounts = [sum(option.costed().parts[key][0] for key in keys) for option in options]
        values = np.array([*amounts, alone if "diesel" in keys else 0.0]) / divisor
        if values.any():
            traces.append(_bars(name, values, colour, unit))
    return style.figure(
        traces,
        height=350,
        barmode="relative",
        xaxis=style.axis(f"Present value ({unit})", showgrid=True),
        yaxis=rows,
        shapes=[style.rule(alone / divisor, along="y", dash="dash")],
        showlegend=True,
        margin=_UNDER_LEGEND | {"l": 128},
    )


def gain_by_basis(result: StorageResult) -> go.Figure:
    options, rows = _rows(result)
    gains = np.array([[option.costed(basis).gain[0] for option in options] for basis in BASES])
    divisor, unit = money_scale(float(np.abs(gains).max()), result.setting.currency)
    return style.figure(
        [
            _bars(BASIS_TITLES[basis], values / divisor, colour, unit)
            for basis, values, colour in zip(
                BASES, gains, (style.SPILLED, style.STORE), strict=True
            )
        ],
        xaxis=style.axis(f"Saving against diesel ({unit})", showgrid=True),
        yaxis=rows,
        shapes=[style.rule(0, along="y")],
        margin=_UNDER_LEGEND | {"l": 128},
    )


def gain_over_years(result: StorageResult) -> go.Figure:
    options = result.rivals if result.study.autonomy_hours else []
    bare = result.without_storage.costed().flow.cumulative[0]
    largest = max(np.abs(o.costed().flow.cumulative).max() for o in [result.chosen, *options])
    divisor, unit = money_scale(float(largest), result.setting.currency)
    years, hover = np.arange(len(bare)), f"Year %{{x}}: %{{y:,.3~r}} {unit}"
    traces = _lines(
        result, options, years, lambda o: o.costed().flow.cumulative[0] / divisor, hover
    )
    traces.append(
        style.line("No storage", years, bare / divisor, style.NEUTRAL, hover, dash="dash")
    )
    return style.figure(
        traces,
        xaxis=style.axis("Year"),
        yaxis=style.axis(f"Discounted saving ({unit})"),
        shapes=[style.rule(0, colour=style.DIESEL)],
        showlegend=True,
        margin=_UNDER_LEGEND,
    )


def flows(operation: StorageOperation) -> list[Flow]:
    balance, is_pv = operation.balance, operation.system.sun is not None
    return [
        Flow(
            "PV" if is_pv else "Wind", style.PV if is_pv else style.WIND, operation.direct_kw, True
        ),
        Flow("Store", style.STORE, balance.discharge_kw, True),
        Flow("Diesel", style.DIESEL, np.minimum(balance.diesel_kw, balance.load_kw), True),
        Flow("Unmet", style.UNMET, balance.unmet_kw, True),
        Flow("Charging", style.CHARGING, balance.charge_kw, False),
        Flow("Spilled", style.SPILLED, balance.spilled_kw, False),
    ]


def store_level(operation: StorageOperation, window: range) -> go.Figure:
    balance, (divisor, unit) = operation.balance, energy_scale(100 * operation.usable_kwh)
    limits = {"Full": operation.usable_kwh / divisor}
    return yearly_level(balance.time, balance.stored_kwh / divisor, unit, limits, window)
