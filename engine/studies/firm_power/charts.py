"""Charts of one firm-power design, and of the sweep around it."""

from itertools import product
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from engine.charts import style
from engine.charts.energy import Flow, Mark
from engine.studies.firm_power import dispatch
from engine.studies.firm_power.model import Absorption, FirmPowerOperation, FirmPowerSystem
from engine.studies.firm_power.result import FirmPowerResult
from engine.studies.firm_power.search import (
    FirmPowerChoice,
    FirmPowerSpace,
    MoneyCase,
    subsidies_tried,
)
from engine.studies.firm_power.tables import SPILL_CAUSES, STAGES
from engine.support.arrays import HOURS, Floats
from engine.support.formatting import (
    energy_scale,
    money_scale,
    number,
    per_mwh,
    percent,
    power_scale,
    rating,
)

_SANKEY_PX, _GAP_PX, _COLUMNS_X = 270, 22, (0.01, 0.5, 0.99)
_LEAST_SHOWN = 0.0005  # of all the energy in the diagram
_RESERVOIR_COLOURS = [[0.0, "#9BD3F2"], [0.5, "#2F93CF"], [1.0, "#5B4BC4"]]
_PANEL_PX = 170


class Node(NamedTuple):
    """Of the energy diagram."""

    name: str
    colour: str = style.SPILLED


WIND_NODE, PUMPS_NODE = Node("Wind", style.WIND), Node("Pumps", style.CHARGING)
NIGHT_NODE = Node("Night grid", style.BOUGHT)
Link = tuple[Node, Node, float]


def flows(operation: FirmPowerOperation) -> list[Flow]:
    rows, balance = operation.rows, operation.balance
    for_load_kw = rows[dispatch.DIESEL] - rows[dispatch.BOUGHT] - rows[dispatch.SPILL_DIESEL]
    return [
        Flow("Wind", style.WIND, rows[dispatch.DIRECT_WIND], True),
        Flow("Hydro", style.STORE, balance.discharge_kw, True),
        Flow("Diesel", style.DIESEL, np.maximum(for_load_kw, 0.0), True),
        Flow("Unmet", style.UNMET, balance.unmet_kw, True),
        Flow("Wind pumped", style.CHARGING, rows[dispatch.PUMPED_WIND], False),
        Flow("Bought to pump", style.BOUGHT, rows[dispatch.BOUGHT], False),
        Flow("Lost", style.SPILLED, balance.spilled_kw, False),
    ]


def marks(system: FirmPowerSystem) -> list[Mark]:
    """The guarantee and night hours, to be shaded in hourly charts."""
    return [
        Mark("Guarantee hours", style.HIGHLIGHT, system.guarantee_hours),
        Mark("Night hours", style.NIGHT, system.night_hours),
    ]


def energy_links(result: FirmPowerResult) -> list[Link]:
    """From, to and kWh, top to bottom. What enters a node leaves it."""
    kwh, gain_kwh = result.energy, result.operation.gain_kwh
    causes = SPILL_CAUSES | ({} if result.design.hydro_kw else {"reservoir_full": "no storage"})
    return [
        (WIND_NODE, Node("To the grid", style.WIND), kwh["direct_wind_kwh"]),
        *(
            (WIND_NODE, Node(f"Lost: {why}"), kwh[f"spilled_{cause}_kwh"])
            for cause, why in causes.items()
        ),
        (WIND_NODE, PUMPS_NODE, kwh["wind_pumped_kwh"]),
        (NIGHT_NODE, PUMPS_NODE, kwh["grid_pumped_kwh"]),
        (Node("Old water"), PUMPS_NODE, max(-gain_kwh, 0.0)),
        (PUMPS_NODE, Node("Guaranteed", style.STORE), kwh["discharge_kwh"]),
        (PUMPS_NODE, Node("Losses"), kwh["storage_loss_kwh"]),
        (PUMPS_NODE, Node("Left over"), max(gain_kwh, 0.0)),
    ]


def _node_layout(links: list[Link]) -> dict[Node, tuple[float, float, float]]:
    """Each node's x, y and kWh.

    Columns are stacked from the bottom, so that no links cross. The last hangs from the pumps'
    top, which leaves the room beside the middle one to its labels.
    """
    columns: list[dict[Node, float]] = [{}, {}, {}]
    for source, target, kwh in links:
        for column, node in [(2, target)] if source is PUMPS_NODE else [(0, source), (1, target)]:
            columns[column][node] = columns[column].get(node, 0.0) + kwh
    px_per_kwh = min(
        (_SANKEY_PX - _GAP_PX * (len(nodes) - 1)) / sum(nodes.values())
        for nodes in columns
        if nodes
    )
    places = {}
    for x, nodes in zip(_COLUMNS_X, columns, strict=True):
        bottom_px = float(_SANKEY_PX)
        if nodes is columns[2]:
            bottom_px += _GAP_PX * (len(nodes) - 1)
        for node, kwh in reversed(nodes.items()):
            places[node] = x, (bottom_px - kwh * px_per_kwh / 2) / _SANKEY_PX, kwh
            bottom_px -= kwh * px_per_kwh + _GAP_PX
    return places


def _node_label(node: Node, x: float, y: float, amount: str) -> dict[str, Any]:
    """Plotly's own would lie on the bands."""
    place: dict[str, Any] = {"y": 1 - y, "yanchor": "middle", "xanchor": "left", "xshift": 8}
    text = f"{node.name} <b>{amount}</b>"
    if node is PUMPS_NODE:
        place = {"y": 0, "yanchor": "top", "xanchor": "right", "xshift": 10}
    elif x == _COLUMNS_X[0]:
        place |= {"xanchor": "right", "xshift": -8, "align": "right"}
        text = f"{node.name}<br><b>{amount}</b>" if node is WIND_NODE else text
    return {"xref": "paper", "yref": "paper", "x": x, "text": text, "showarrow": False} | place


def sankey(result: FirmPowerResult) -> go.Figure | None:
    """Where the wind and the night's energy go; None if nothing flows."""
    total_kwh = result.energy["wind_kwh"] + result.energy["grid_pumped_kwh"]
    links = [link for link in energy_links(result) if link[2] > _LEAST_SHOWN * total_kwh + 1e-6]
    if not any(target is PUMPS_NODE for _, target, _ in links):
        links = [link for link in links if link[0] is not PUMPS_NODE]
    if not links:
        return None
    divisor, unit = energy_scale(total_kwh)
    places = _node_layout(links)
    nodes = list(places)
    diagram = {
        "type": "sankey",
        "arrangement": "fixed",
        "valueformat": ",.0f",
        "valuesuffix": f" {unit}",
        "node": {
            "x": [places[node][0] for node in nodes],
            "y": [places[node][1] for node in nodes],
            "color": [node.colour for node in nodes],
            "align": "left",
            "sort": "input",
            "pad": _GAP_PX,
            "thickness": 12,
            "line": {"width": 0},
            "hoverinfo": "skip",
        },
        "link": {
            "sort": "input",
            "source": [nodes.index(source) for source, _, _ in links],
            "target": [nodes.index(target) for _, target, _ in links],
            "value": [kwh / divisor for _, _, kwh in links],
            "color": [
                style.translucent((source if source is NIGHT_NODE else target).colour, 0.35)
                for source, target, _ in links
            ],
            "customdata": [f"{source.name} → {target.name}" for source, target, _ in links],
            "hovertemplate": "%{customdata}",
        },
    }
    labels = [
        _node_label(node, x, y, number(kwh / divisor, 2)) for node, (x, y, kwh) in places.items()
    ]
    corner = {"xref": "paper", "yref": "paper", "x": 0, "y": 1, "yanchor": "bottom"}
    return style.figure(
        [diagram],
        height=_SANKEY_PX + 76,
        margin={"l": 120, "r": 130, "t": 22, "b": 54},
        annotations=[*labels, corner | {"text": f"{unit} a year", "showarrow": False}],
    )


def absorption_chart(curves: Absorption, installed_kw: float) -> go.Figure:
    divisor, unit = power_scale(curves.installed_kw[-1])
    x, now = curves.installed_kw / divisor, installed_kw / divisor
    traces = [
        style.line(
            f"Of {whole}", x, 100 * share, colour, f"%{{x:,.3~r}} {unit}: %{{y:.1f}}% of {whole}"
        )
        for whole, share, colour in (
            ("the farms' output", curves.of_output, style.WIND),
            ("the demand", curves.of_demand, style.HIGHLIGHT),
        )
    ]
    label = {"x": now, "yref": "paper", "y": 1, "xanchor": "left", "showarrow": False}
    return style.figure(
        traces,
        xaxis=style.axis(f"Installed wind, existing and new ({unit})"),
        yaxis=style.axis("Taken by the grid", range=[0, 104], ticksuffix="%"),
        shapes=[style.rule(now, along="y", dash="dash")],
        annotations=[label | {"text": " Yours"}],
        margin=style.margin(top=32),
    )


def rejected_duration(result: FirmPowerResult) -> go.Figure:
    """Without the plant, since that is what the pumps are sized from."""
    rejected_kw = np.sort(result.stages["wind_alone"].rejected_kw)[::-1]
    pump_kw, least_kw = result.design.pump_kw, result.plant["least_pump_kw"]
    top_kw = max(rejected_kw[0], pump_kw, 0.01)
    divisor, unit = power_scale(top_kw)
    hours = np.linspace(0, HOURS - 1, 366).astype(np.intp)
    hover = f"Over %{{y:,.3~r}} {unit} in %{{x:,}} hours"
    curve = style.line(
        "Rejected", hours.astype(float), rejected_kw[hours] / divisor, style.WIND, hover
    )
    rules, labels = [], []
    if pump_kw:
        within = np.minimum(rejected_kw, pump_kw).sum() / rejected_kw.sum() if rejected_kw[0] else 0
        text = f"Pumps, {rating(pump_kw)}" + (
            f": {percent(within)} of the energy" if within else ""
        )
        rules.append(style.rule(pump_kw / divisor, colour=style.STORE))
        labels.append(style.rule_label(pump_kw / divisor, text))
    if least_kw:
        rules.append(style.rule(least_kw / divisor, dash="dot"))
        label = style.rule_label(least_kw / divisor, "Least for the night's refill")
        labels.append(label | {"yanchor": "top"})
    return style.figure(
        [curve | {"fill": "tozeroy", "fillcolor": style.translucent(style.WIND, 0.25)}],
        xaxis=style.axis("Hours a year", tickformat=",", range=[0, HOURS]),
        yaxis=style.axis(f"Rejected wind ({unit})", range=[0, 1.12 * top_kw / divisor]),
        shapes=rules,
        annotations=labels,
    )


def supply_by_stage(result: FirmPowerResult) -> go.Figure:
    stages, demand_kwh = result.stages, result.setting.site.demand_kwh
    sources = {
        "direct_wind": ("Wind", style.WIND),
        "hydro": ("Hydro", style.STORE),
        "diesel": ("Diesel", style.DIESEL),
        "unmet": ("Unmet", style.UNMET),
    }
    traces = []
    for source, (name, colour) in sources.items():
        shares = [stages[stage].supply_kwh[source] / demand_kwh for stage in STAGES]
        if max(shares) > 1e-9:
            traces.append(
                {
                    "type": "bar",
                    "name": name,
                    "x": list(STAGES.values()),
                    "y": [100 * share for share in shares],
                    "text": [percent(share, 1) if share >= 0.05 else "" for share in shares],
                    "textposition": "inside",
                    "insidetextanchor": "middle",
                    "constraintext": "none",
                    "textangle": 0,
                    "textfont": {"color": "white"},
                    "marker": {"color": colour},
                    "hovertemplate": "%{y:.1f}%",
                }
            )
    return style.figure(
        traces,
        barmode="stack",
        xaxis=style.axis(),
        yaxis=style.axis("Share of the demand", ticksuffix="%", range=[0, 100]),
        showlegend=True,
        margin=style.margin(top=32, bottom=40),
    )


def _by_reservoir(space: FirmPowerSpace, values: Floats, hover: str) -> list[dict[str, Any]]:
    """`values` is hydro rating × reservoir."""
    divisor, unit = power_scale(space.hydro_kw[-1])
    colours = sample_colorscale(_RESERVOIR_COLOURS, np.linspace(0, 1, len(space.multiples)))
    return [
        {
            "type": "scatter",
            "mode": "lines" if len(space.hydro_kw) > 1 else "markers",
            "name": f"{days:g}",
            "legendgroup": f"{days:g}",
            "x": np.array(space.hydro_kw) / divisor,
            "y": column,
            "line": {"color": colour, "width": 2},
            "hovertemplate": f"%{{x}} {unit}, {days:g} days: {hover}<extra></extra>",
        }
        for days, column, colour in zip(space.multiples, values.T, colours, strict=True)
    ]


def _titled(chart: go.Figure, **legend: float) -> go.Figure:
    title = {"text": "Reservoir (days) ", "font": {"size": 13}}
    return chart.update_layout(showlegend=True, legend={"title": title} | legend)


def grid_share(choice: FirmPowerChoice, result: FirmPowerResult) -> go.Figure:
    space, limit = choice.sweep.space, 100 * result.study.conditions.max_grid_share
    divisor, unit = power_scale(space.hydro_kw[-1])
    traces = _by_reservoir(space, 100 * choice.sweep.metrics.grid_share[0], "%{y:.1f}%")
    if (share := result.energy["grid_share_of_pumping"]) is not None:
        now = result.design.hydro_kw / divisor, 100 * share
        traces.append(style.marker(*now, "Yours", "%{y:.1f}%", color=style.HIGHLIGHT))
    chart = style.figure(
        traces,
        xaxis=style.axis(f"Hydro rating ({unit})"),
        yaxis=style.axis("Pumping bought from the grid", rangemode="tozero", ticksuffix="%"),
        shapes=[style.rule(limit, colour=style.DIESEL, dash="dash")],
        annotations=[style.rule_label(limit, f"Condition A: at most {limit:g}%", "left")],
        margin=style.margin(top=32),
    )
    return _titled(chart)


def npv_panels(choice: FirmPowerChoice, result: FirmPowerResult) -> go.Figure:
    """Selling prices across and subsidies up, at the project's own surplus price.

    Where a subsidy leaves no equity there is no index, so that row shows the NPV itself.
    """
    space, finance, currency = choice.sweep.space, result.setting.finance, result.setting.currency
    prices = sorted(set(result.study.search.selling_prices_per_mwh))
    subsidies = subsidies_tried(result.study.search, finance)
    divisor, unit = power_scale(space.hydro_kw[-1])
    money_divisor, money_unit = money_scale(float(np.abs(choice.present.npv).max()), currency)
    traces, layout, notes, rules = [], {}, [], []
    for (row, subsidy), (column, price) in product(enumerate(subsidies), enumerate(prices)):
        case = MoneyCase(price, subsidy, finance.surplus_price_per_mwh)
        ranking = choice.ranking(case)
        x, y = style.axis_id("x", column + 1), style.axis_id("y", row + 1)
        name, values, now = "NPV ÷ equity", ranking.npv_index[0], result.money["npv_index"]
        if np.isnan(values).any():
            name, values = f"NPV ({money_unit})", ranking.npv[0] / money_divisor
            now = result.money["npv"] / money_divisor
        panel = _by_reservoir(space, values, f"{name} %{{y:,.2f}}")
        shown = {"xaxis": x, "yaxis": y, "showlegend": not (row or column)}
        traces += [trace | shown for trace in panel]
        if case == MoneyCase.of(finance) and now is not None:
            yours = style.marker(
                result.design.hydro_kw / divisor, now, "Yours", "%{y:,.2f}", color=style.HIGHLIGHT
            )
            traces.append(yours | shown | {"showlegend": True})
        across = style.domain(column, len(prices))
        layout[f"xaxis{column + 1}"] = style.axis(
            f"Hydro rating ({unit})", domain=across, anchor="y"
        )
        layout[f"yaxis{row + 1}"] = style.axis(
            f"<b>{percent(subsidy)} subsidy</b><br>{name}",
            domain=style.domain(row, len(subsidies)),
            anchor="x",
        )
        if values.min() < 0:  # otherwise the axis leaves zero out, and the lines stand apart
            rules.append(style.rule(0) | {"yref": y, "x0": across[0], "x1": across[1]})
        if not row:
            top = {"xref": "paper", "yref": "paper", "y": 1, "yanchor": "bottom"}
            place = {"x": sum(across) / 2, "xanchor": "center", "showarrow": False}
            notes.append(top | place | {"text": f"<b>At {per_mwh(price, currency)}</b>"})
    plot_px = _PANEL_PX * max(len(subsidies), 1.5)
    chart = style.figure(
        traces,
        height=plot_px + 120,
        margin=style.margin(top=64),
        shapes=rules,
        annotations=notes,
        **layout,
    )
    return _titled(chart, y=1 + 28 / plot_px)
