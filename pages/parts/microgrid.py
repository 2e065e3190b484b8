"""The microgrid page's sliders, answer and tabs, but for the search."""

from functools import partial
from typing import Any

import streamlit as st

from engine.charts import energy as energy_charts
from engine.charts.money import cost_by_component
from engine.plant.setting import Setting
from engine.project.model import table_of
from engine.studies.common import tables
from engine.studies.microgrid import charts, text
from engine.studies.microgrid import tables as reports
from engine.studies.microgrid.parameters import Microgrid
from engine.studies.microgrid.result import (
    MicrogridResult,
    against_discount_rate,
    against_fuel_price,
)
from engine.studies.microgrid.space import usable_axes
from engine.studies.microgrid.study import MICROGRID
from engine.studies.microgrid.system import battery_types, turbine_names, turbine_types
from engine.support.formatting import currency_sign, energy, litres, money, number, percent, power
from engine.support.rounding import round_up
from pages.parts import display, inputs, sidebar, widgets
from pages.parts.balance import hourly_balance, monthly_balance
from pages.parts.display import Tile
from pages.parts.row_editor import Row, row_editor
from pages.parts.state import workspace

_STRATEGIES = {"load-following": "Load following", "cycle-charging": "Cycle charging"}


def _set_turbines(counts: tuple[int, ...], position: int, count: int) -> None:
    workspace().change({"microgrid.turbines": [*counts[:position], count, *counts[position + 1 :]]})


def _genset_picker(result: MicrogridResult) -> None:
    units_kw = result.setting.fleet.units_kw
    # Each fleet has its own widget, since Streamlit drops another's pills as if they were clicked.
    scope = f"pills.{hash(tuple(units_kw))}"
    options = widgets.bound(
        "microgrid.genset_units", list(result.design.genset_units), scope, sorted
    )
    options |= {"label": "Gensets in use (kW)", "help": "Click one to put it in or out of service."}
    st.pills(
        options=range(1, len(units_kw) + 1),
        format_func=lambda number: f"{units_kw[number - 1]:,g} :gray[#{number}]",
        selection_mode="multi",
        default=None,
        **options,
    )


def sizing_sliders(result: MicrogridResult) -> None:
    space, design, system = workspace(), result.design, result.system
    pv, turbines, batteries, converter = usable_axes(system, result.study)

    for position, (axis, name) in enumerate(zip(turbines, turbine_names(system), strict=True)):
        count, model = design.turbines[position], system.turbines[position].model
        widgets.slide(
            f"microgrid.turbines.{position}",
            count,
            partial(_set_turbines, design.turbines, position),
            top=space.slider_top(f"microgrid.{position}.{model.name}", max(axis.max, 4), count),
            step=1,
            note=f"{power(model.rated_kw)} each",
            label="Wind turbines",
            help=f"`{' '.join(name.replace('`', '').split())}`",
        )
    widgets.amount_slider(
        "microgrid.pv_kw", design.pv_kw, pv.max or round_up(system.pv_for_demand_kw())
    )

    battery, plant = system.batteries[design.battery], result.plant
    usual_count = batteries[design.battery].max or system.batteries_for(design.battery, 16)
    top = space.slider_top(f"microgrid.{battery.name}.{battery.kwh}", usual_count, design.batteries)
    size = f"{energy(plant['battery_kwh'])}, {plant['autonomy_hours']:.1f} h"
    widgets.slider(
        "microgrid.batteries", design.batteries, top, note=size if design.batteries else ""
    )
    widgets.amount_slider(
        "microgrid.converter_kw", design.converter_kw, converter.max or system.site.peak_kw
    )

    sidebar.fuel_slider()
    if len(result.setting.fleet.units_kw):
        _genset_picker(result)
        widgets.switch("microgrid.strategy", design.strategy, _STRATEGIES, "sidebar")


def _table() -> Microgrid:
    return table_of(workspace().project, MICROGRID)


def _after_turbine_types(rows: list[Row]) -> dict[str, Any]:
    """Counts and ranges go by position, so those of a removed type go with it."""
    study, setting = _table(), workspace().project.setting()
    models = [kind.model for kind in turbine_types(setting, study)]
    kept = list(range(len(rows)))
    if len(rows) < len(models):
        kept = [models.index(row["model"]) for row in rows if row["model"] in models]
    counts, ranges = study.turbines, study.search.turbines
    return {
        "microgrid.turbines": [counts[at] for at in kept if at < len(counts)]
        if counts and rows
        else None,
        "microgrid.search.turbines": [ranges[at].model_dump() for at in kept if at < len(ranges)],
    }


def _after_battery_types(rows: list[Row]) -> dict[str, Any]:
    study, names = _table(), [row["name"] for row in rows]
    before = [model.name for model in study.battery_types or ()]
    kept = list(range(len(rows)))
    if len(rows) < len(before):
        kept = [before.index(name) for name in names if name in before]
    ranges = study.search.batteries
    return {
        "microgrid.battery": study.battery if study.battery in names else None,
        "microgrid.search.batteries": [ranges[at].model_dump() for at in kept if at < len(ranges)],
    }


def turbine_inputs(setting: Setting) -> None:
    kinds, titles = turbine_types(setting, _table()), inputs.turbine_titles(setting)
    row_editor("microgrid.turbine_types", kinds, {"model": titles}, _after_turbine_types)
    row_editor("turbine_models", setting.turbines.own)


def battery_inputs(setting: Setting) -> None:
    study = _table()
    models = battery_types(setting, study)
    with st.columns(4)[0]:
        names = {model.name: model.name for model in models}
        widgets.choice("microgrid.battery", study.battery or models[0].name, names, "input")
    row_editor("microgrid.battery_types", models, also=_after_battery_types)


def _operation(_: Setting) -> None:
    widgets.field_grid(
        inputs.keys_of("microgrid", ("battery",)) + inputs.keys_of("microgrid.reserve")
    )


GROUPS: dict[str, inputs.Group] = {
    **inputs.SITE_GROUPS,
    "Sun and PV": inputs.sun,
    "Turbines": turbine_inputs,
    "Batteries": battery_inputs,
    "Sizes and dispatch": _operation,
    "Heat": inputs.plain("microgrid.heat"),
    "Equipment prices": inputs.prices(
        without=("hydro", "pump", "reservoir", "pipe", "desal", "machine", "civil")
    ),
    "Finance": inputs.only("finance", "years", "discount_rate", "inflation", "salvage"),
}


def _key_figures(result: MicrogridResult) -> list[Tile]:
    energy, figures, setting = result.energy, result.money, result.setting
    currency, before = setting.currency, figures["diesel_alone_npc"]
    return [
        Tile(
            "Life-cycle cost",
            money(figures["npc"], currency),
            "no gensets" if before is None else f"diesel alone {money(before, currency)}",
            f"Net present cost (NPC): capital, replacements, upkeep and fuel over "
            f"{setting.finance.years} years, less salvage.",
        ),
        display.cost_of_supply(
            figures["lcoe_per_kwh"], figures["diesel_alone_lcoe_per_kwh"], setting
        ),
        Tile(
            "Capital",
            money(figures["capital"], currency),
            "paid at the start",
            "Gensets that exist cost none.",
        ),
        Tile(
            "Renewable",
            percent(energy["renewable_share"], 1),
            f"{percent(energy['renewable_share_with_heat'], 1)} with heat"
            if energy["heat_load_kwh"]
            else f"{percent(energy['excess_share'])} excess",
            "The share of the served load that gensets did not make; the paper counts heat too. "
            f"Excess, which nothing could use, is {percent(energy['excess_share'])} of production.",
        ),
        Tile(
            "Fuel a year",
            litres(energy["fuel_l"]),
            f"{number(energy['co2_kg'] / 1000)} t of CO₂",
            "Gensets and boiler.",
        ),
        Tile(
            "Unmet load",
            percent(energy["unmet_share"], 2),
            f"shortage {percent(energy['capacity_shortage_share'], 2)}",
            "Of the year's demand. Capacity shortage also counts reserve that is lacking.",
        ),
    ]


def answer(result: MicrogridResult) -> None:
    display.answer("microgrid", result.synthetic, text.headline(result))
    display.tiles(_key_figures(result))
    display.notes(result.design_warnings + result.free_salvage.warnings, "warning")


def overview(result: MicrogridResult) -> None:
    balance = result.operation.balance
    flows = charts.flows(balance)
    left, right = display.halves()
    with left:
        hourly_balance(balance.time, flows)
    with right:
        display.heading("Life-cycle cost by component")
        chart = cost_by_component(result.hybrid.parts, result.setting.currency)
        display.chart(chart, "costs", "Life-cycle cost of each component, by type of cost")

    left, right = display.halves()
    with left:
        display.heading("Battery state of charge")
        if result.design.batteries:
            charge = energy_charts.charge_map(balance.time, result.operation.state_of_charge)
            display.chart(charge, "charge", "State of charge for each day and hour of the year")
        else:
            display.notes(["This design has no batteries."], "info")
    with right:
        monthly_balance(balance.time, flows)
    display.download(balance.table(), "hourly", "All 8,760 hours as CSV")


def costs(result: MicrogridResult) -> None:
    currency = result.setting.currency
    views = (
        ("fuel price", against_fuel_price(result), f"{currency_sign(currency)}/L", 1),
        ("discount rate", against_discount_rate(result), "%", 100),
    )
    for cell, (name, curves, unit, factor) in zip(st.columns(2, gap="medium"), views, strict=True):
        with cell:
            title = f"Life-cycle cost against {name}"
            display.heading(title, "The same design and the same year, priced again.")
            chart = charts.cost_curves(curves, f"{name.capitalize()} ({unit})", factor, currency)
            display.chart(chart, name, title)
    parts = tables.life_cycle_table(result.hybrid.parts, currency)
    display.table("Life-cycle cost by part", parts, "life-cycle-cost", "Present values.")


def diesel(result: MicrogridResult) -> None:
    if result.operation.units:
        display.table(
            "Gensets", tables.genset_table(result.operation.units, result.setting.diesel), "gensets"
        )
    left, right = display.halves()
    with left:
        display.table(
            "Beside diesel alone",
            reports.comparison_table(result),
            "comparison",
            "Energy and fuel are for one year. Diesel alone runs the island's whole fleet.",
        )
    with right:
        display.table(
            "Emissions a year",
            reports.emissions_table(result),
            "emissions",
            "CO₂ and SO₂ include the boiler's.",
        )


def plant(result: MicrogridResult) -> None:
    display.plant_and_data(text.plant_lines(result), result.assumptions, result.data_warnings)
