"""The tabs that show the present design."""

import streamlit as st

from engine.charts import money as money_charts
from engine.charts.wind_hydro import flows
from engine.formatting import counted, number
from engine.report import tables
from engine.report.wind_hydro import fresh_water_table, ranking_table, wind_use_table
from engine.studies.wind_hydro import wording
from engine.studies.wind_hydro.ranking import rank_turbines
from engine.studies.wind_hydro.result import WindHydroResult
from engine.studies.wind_hydro.sensitivity import swings
from pages.parts import display, inputs, owner, widgets
from pages.parts.balance import hourly_balance, monthly_balance, yearly_level
from pages.parts.row_editor import row_editor
from pages.parts.wind_hydro.controls import turbine_picker


def overview(result: WindHydroResult) -> None:
    balance, store = result.operation.balance, result.design.store
    energy_flows = flows(result.operation)

    left, right = display.halves()
    with left:
        window = hourly_balance(balance.time, energy_flows)
    with right:
        owner.npv_against_price(result)

    left, right = display.halves()
    with left:
        yearly_level(balance, store, window)
    with right:
        monthly_balance(balance.time, energy_flows)
    display.download(balance.table(), "hourly", "All 8,760 hours as CSV")


def money(result: WindHydroResult) -> None:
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
    display.plant_and_data(wording.plant_lines(result), result.assumptions, result.data_warnings)
