"""The wind–hydro page's sliders, answer and tabs."""

import math

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from engine import InputError
from engine.charts import money as money_charts
from engine.charts.energy import hourly_level
from engine.plant.setting import Setting
from engine.project.model import table_of
from engine.studies.common import tables
from engine.studies.wind_hydro import text
from engine.studies.wind_hydro.charts import design_map, flows
from engine.studies.wind_hydro.model import size_plant
from engine.studies.wind_hydro.result import WindHydroResult, swings
from engine.studies.wind_hydro.search import (
    WindHydroChoice,
    choose,
    rank_turbines,
    usual_most_turbines,
)
from engine.studies.wind_hydro.study import WIND_HYDRO
from engine.studies.wind_hydro.tables import fresh_water_table, ranking_table, wind_use_table
from engine.studies.wind_hydro.text import advised_range, headline, whose_gain
from engine.support.formatting import counted, litres, money, number, percent, power
from engine.support.rounding import round_sizes
from pages.parts import display, inputs, owner, sidebar, widgets
from pages.parts.balance import (
    monthly_balance,
    three_in_view,
    yearly_level,
)
from pages.parts.display import Tile
from pages.parts.row_editor import row_editor
from pages.parts.state import workspace
from pages.parts.waiting import stoppable

_USUAL_TOP_HOURS = 120
_FARM_KEYS = ("turbine", "turbines", "hub_height_m", "availability")
_OBJECTIVES = {
    "diesel-off": "Least diesel that is worth its cost",
    "autonomy": "Most autonomy within the budget, as in the paper",
    "npv": "Highest NPV for the investor",
    "npc": "Lowest cost for the island",
}


def sliders(result: WindHydroResult) -> None:
    space, design, site = workspace(), result.design, result.setting.site
    # The range follows the model, since another one takes another number of turbines.
    usual = usual_most_turbines(design, result.setting)
    top = space.slider_top(f"turbines.{design.turbine.name}.{usual}", usual, design.turbines)
    advice = f"{advised_range(*result.advised_turbines)} advised"
    widgets.slider("wind_hydro.turbines", design.turbines, top, note=advice)

    sizes_kw = round_sizes(max(site.peak_kw / 50, 0.01), max(0.6 * site.peak_kw, 0.1))
    note = "the smallest listed" if result.study.pump_units_kw else ""
    widgets.size_slider(
        "wind_hydro.pump_unit_kw",
        design.pump_unit_kw,
        sizes_kw,
        note if design.has_store else "not built",
    )

    hours = design.autonomy_hours
    top = space.slider_top("autonomy", _USUAL_TOP_HOURS, 12 * math.ceil(hours / 12))
    volume = f"{number(design.store.upper.usable_m3)} m³" if design.has_store else "no storage"
    widgets.slider("wind_hydro.autonomy_hours", hours, top, note=volume)
    sidebar.money_sliders(result.money["break_even_price_per_mwh"])
    sidebar.wind_price_slider()


def turbine_picker(setting: Setting, scope: str) -> None:
    """Another model keeps the farm's rating as nearly as whole turbines can."""
    space = workspace()
    design = size_plant(setting.site, table_of(space.project, WIND_HYDRO).plant, setting.turbines)
    options = widgets.bound("wind_hydro.turbine", design.turbine.name, scope)

    def switch(name: str) -> None:
        model = setting.turbines.known[name]
        count = min(max(round(design.wind_kw / model.rated_kw), design.turbines > 0), 10_000)
        space.change({"wind_hydro.turbine": model.name, "wind_hydro.turbines": int(count)})

    titles = inputs.turbine_titles(setting)
    help = "The number of turbines follows, to keep the farm's rating.\n\n`wind_hydro.turbine`"
    options |= widgets.synced(options["key"], design.turbine.name, switch, titles) | {"help": help}
    st.selectbox(options=list(titles), format_func=titles.__getitem__, **options)


def _wind_farm(setting: Setting) -> None:
    first, *others = st.columns(4)
    with first:
        turbine_picker(setting, "input")
    for cell, name in zip(others, _FARM_KEYS[1:], strict=True):
        with cell:
            widgets.field(f"wind_hydro.{name}")
    row_editor("turbine_models", setting.turbines.own)


GROUPS: dict[str, inputs.Group] = {
    **inputs.SITE_GROUPS,
    "Wind farm": _wind_farm,
    "Storage": lambda _: widgets.field_grid(inputs.keys_of("wind_hydro", _FARM_KEYS)),
    "Machines and pipe": inputs.machines_and_pipe("wind_hydro"),
    "Desalination": inputs.plain("desalination"),
    "Equipment prices": inputs.prices(without=("pv", "battery", "converter")),
    "Finance": inputs.plain("finance", ("night_price_per_mwh", "surplus_price_per_mwh")),
    "Search": inputs.plain("wind_hydro.search"),
    "Ranking weights": inputs.plain("wind_hydro.weights"),
}


def _key_figures(result: WindHydroResult) -> list[Tile]:
    energy, figures, setting = result.energy, result.money, result.setting
    co2_t = result.fuel_saved_l * setting.diesel.co2_g_per_l / 1e6
    return [
        Tile(
            "Renewable",
            percent(energy["renewable_share"], 1),
            f"diesel off {energy['diesel_off_hours']:,} h",
            f"Of the demand, wind serves {percent(energy['direct_wind_share'], 1)} directly, hydro "
            f"{percent(energy['hydro_share'], 1)} and diesel {percent(energy['diesel_share'], 1)}.",
        ),
        Tile(
            "Fuel saved",
            litres(result.fuel_saved_l),
            f"{number(co2_t)} t CO₂ a year",
            f"Litres a year, against diesel alone. The gensets still burn {energy['fuel_l']:,.0f}.",
        ),
        owner.capital(result),
        display.cost_of_supply(
            figures["lcoe_per_kwh"], figures["diesel_alone_lcoe_per_kwh"], setting
        ),
        owner.npv(result),
        owner.payback(result),
    ]


def answer(result: WindHydroResult) -> None:
    display.answer("wind and pumped hydro", result.synthetic, headline(result))
    display.tiles(_key_figures(result))
    display.notes(result.design_warnings + result.free_salvage.warnings, "warning")
    display.notes(whose_gain(result), "info")


def overview(result: WindHydroResult) -> None:
    balance, store = result.operation.balance, result.design.store
    energy_flows = flows(result.operation)

    def level(window: range) -> go.Figure | None:
        water_m3 = np.append(result.operation.start_m3, balance.upper_reservoir_m3)
        full_m3 = store.upper.usable_m3
        return hourly_level(balance.time, water_m3, full_m3, window, ()) if full_m3 else None

    npv = owner.SELLS_HYDRO, owner.npv_chart(result, is_narrow=True)
    window = three_in_view(balance.time, energy_flows, ("Reservoir level", level), npv, 330)
    left, right = display.halves()
    with left:
        yearly_level(balance, store, window)
    with right:
        monthly_balance(balance.time, energy_flows)
    display.download(balance.table(), "hourly", "All 8,760 hours as CSV")


def owners_money(result: WindHydroResult) -> None:
    currency = result.setting.currency
    if not result.design.turbines and not result.design.has_store:
        display.notes(["Nothing is built, so the owner has no cash flow."], "info")
        return
    left, right = display.halves()
    with left:
        display.heading("What moves the NPV", "One assumption at a time, for the same plant.")
        tornado = money_charts.tornado(swings(result), result.money["npv"], currency)
        display.chart(tornado, "tornado", "Net present value with each assumption lower and higher")
    with right:
        owner.cumulative_cash_flow(result)
    display.table(
        "What supply costs the island",
        tables.life_cycle_table(result.priced.life_cycle, currency),
        "life-cycle-cost",
        "Present values over the project's life, without subsidy, loan or tax.",
    )
    owner.cash_flow_table(result)


def diesel_and_water(result: WindHydroResult) -> None:
    operation, plant = result.operation, result.setting.desalination
    display.table(
        "Gensets", tables.genset_table(operation.gensets, result.setting.diesel), "gensets"
    )
    if idle := sum(unit.hours == 0 for unit in operation.gensets):
        st.caption(f"Never needed in this year: {counted(idle, 'genset')}.")

    left, right = display.halves()
    with left:
        display.table("Where the wind goes", wind_use_table(operation), "wind-use")
        water_m3, population = result.energy["fresh_water_m3"], result.setting.population
        display.heading("Fresh water from surplus")
        if plant.modules:
            each = (
                f", or {number(water_m3 / 0.365 / population, 2)} L a day for each inhabitant"
                if population
                else ""
            )
            st.markdown(f"**{water_m3:,.0f} m³ a year**{each}.")
        else:
            st.markdown("Add a module to turn spilled wind into fresh water.")
        widgets.field_grid(["desalination.modules", "finance.water_price_per_m3"], 2)
    if plant.modules:
        with right:
            water = fresh_water_table(operation, plant.kwh_per_m3)
            display.table("Fresh water by the month", water, "fresh-water")


def turbines(result: WindHydroResult) -> None:
    setting = result.setting
    display.table(
        "Turbine ranking",
        ranking_table(rank_turbines(setting, result.study), setting.currency),
        "turbine-ranking",
        "A weighted score out of 100. Yield and price are computed; the other eight criteria "
        "count once you score them below.",
    )
    if setting.site.wind.is_output:
        st.caption("The wind is a real farm's output, so every model yields alike here.")
    with st.columns(3)[0]:
        turbine_picker(setting, "ranking")
    row_editor(
        "wind_hydro.offers", result.study.offers, {"turbine": inputs.turbine_titles(setting)}
    )
    st.caption("Add a row for each offer, with its price and your scores from 0 to 10.")


def plant(result: WindHydroResult) -> None:
    display.plant_and_data(text.plant_lines(result), result.assumptions, result.data_warnings)


def _recommendation(choice: WindHydroChoice, result: WindHydroResult) -> None:
    best, currency = choice.best, result.setting.currency
    sizes = choice.sizes(best)
    pump_kw = sizes.get("pump_unit_kw") if sizes["autonomy_hours"] else None
    name = text.plant_name(
        sizes["turbines"], result.design.turbine.rated_kw, sizes["autonomy_hours"]
    )
    st.markdown(f"**{name}{f', with {power(pump_kw)} pumps' if pump_kw else ''}**")
    display.facts(
        {
            choice.share_name: percent(choice.share[best], 1),
            "Capital": money(choice.capital[best], currency),
            "Investor's NPV": money(choice.npv[best], currency),
            "Life-cycle cost": money(choice.npc[best], currency),
        }
    )
    present = result.design.sizes()
    is_adopted = all(present.get(key) == size for key, size in sizes.items())
    display.adopt_button("best", is_adopted, {"wind_hydro": sizes})
    st.caption(display.no_maths(text.reason(choice, currency)))
    display.notes(choice.warnings.all, "warning")


def _pump_layer(choice: WindHydroChoice) -> int:
    sizes_kw = choice.sweep.space.pump_sizes_kw
    if len(sizes_kw) == 1:
        return 0
    return st.segmented_control(
        "Pump size on the map",
        range(len(sizes_kw)),
        default=choice.best[0],
        format_func=lambda layer: (
            f"{sizes_kw[layer]:,g} kW" + (" ★" if layer == choice.best[0] else "")
        ),
        required=True,
    )


def best_design(result: WindHydroResult) -> None:
    left, right = display.halves()
    with right:
        objective = result.study.search.objective
        widgets.choice("wind_hydro.search.objective", objective, _OBJECTIVES, "best")
    with left:
        try:
            with stoppable() as progress:
                choice = choose(result.setting, result.study, progress)
        except InputError as error:
            display.notes([str(error)], "error")
            return
        chart_place = st.container()
        with st.container(
            horizontal=True, vertical_alignment="bottom", horizontal_alignment="distribute"
        ):
            layer = _pump_layer(choice)
            display.download(choice.table(), "designs", "All designs as CSV")
        with chart_place:
            chart = design_map(choice, layer, result.design, result.setting.currency)
            display.chart(
                chart, "map", f"{choice.share_name} for each number of turbines and autonomy"
            )
    with right:
        _recommendation(choice, result)
        if objective == "diesel-off":
            widgets.field("wind_hydro.search.cost_per_point", "best")
        if choice.budget is None:
            st.caption("There is no budget line until you give the population.")
            widgets.field("island.population", "best")
        elif choice.budget >= choice.capital[layer].max():
            st.caption("Every design on the map is within the budget.")
