"""The tabs that show the present design, and its neighbours."""

import numpy as np
import streamlit as st

from engine import InputError
from engine.charts import energy as energy_charts
from engine.charts import firm_power as charts
from engine.charts import firm_power_sweep as sweep_charts
from engine.charts.money import figure_against_price
from engine.formatting import currency_sign, per_mwh
from engine.money.investor import production_cost_per_mwh
from engine.report import firm_power as reports
from engine.studies.firm_power import wording
from engine.studies.firm_power.absorption import absorption
from engine.studies.firm_power.best import Choice, at_own_wind
from engine.studies.firm_power.result import FirmPowerResult
from engine.studies.firm_power.sweep import usable_axes
from pages.parts import display, owner
from pages.parts.balance import hourly_balance, monthly_balance, yearly_level
from pages.parts.firm_power.figures import conditions


def overview(result: FirmPowerResult) -> None:
    operation, marks = result.operation, charts.marks(result.system) * bool(result.design.hydro_kw)
    balance, store = operation.balance, result.design.store
    left, right = display.halves()
    with left:
        display.heading("Where the wind goes", "All farms together, existing and new.")
        if diagram := charts.sankey(result):
            display.chart(diagram, "sankey", "Wind to the grid, pumped or lost, and what is sold")
        else:
            display.notes(["There is no wind, and nothing is pumped."], "info")
    with right:
        conditions(result)

    left, right = display.halves()
    with left:
        window = hourly_balance(balance.time, charts.flows(operation), marks)
    with right:
        display.heading("Upper reservoir by the hour")
        if result.design.hydro_kw:
            water_m3 = np.append(operation.start_m3, balance.upper_reservoir_m3)
            level = energy_charts.hourly_level(
                balance.time, water_m3, store.upper.usable_m3, window, marks
            )
            display.chart(level, "level", "Water in each hour, with guarantee and night hours")
        else:
            display.notes(["This design has no storage."], "info")

    left, right = display.halves()
    with left:
        yearly_level(balance, store, window)
    with right:
        owner.npv_against_price(result)
    display.download(balance.table(), "hourly", "All 8,760 hours as CSV")


def _neighbours(result: FirmPowerResult) -> Choice | None:
    try:
        return at_own_wind(result.pricing, result.design.new_wind_kw)
    except InputError as error:
        display.notes([str(error), "Mend it under Best design."], "error")
        return None


def wind_and_pumps(result: FirmPowerResult) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        display.heading("Wind that the grid takes", "With no storage.")
        usual_kw = usable_axes(result.system, result.study.search)[0].max
        most_kw = max(usual_kw, result.design.new_wind_kw) or result.setting.site.peak_kw
        chart = charts.absorption_chart(absorption(result.system, most_kw), result.plant["wind_kw"])
        display.chart(chart, "absorption", "The wind that the grid takes, against installed wind")
    with right:
        display.heading(
            "Rejected power, highest first", "Before any is pumped. The pumps are sized from this."
        )
        if result.stages["wind_alone"].rejected_kw.any():
            display.chart(charts.rejected_duration(result), "duration", "Rejected power's duration")
        else:
            display.notes(["The grid rejects no wind."], "info")
    display.heading(
        f"The grid's share of pumping, with {wording.new_wind(result.design.new_wind_kw)}"
    )
    if choice := _neighbours(result):
        chart = sweep_charts.grid_share(choice, result)
        display.chart(chart, "grid-share", "The grid's share of pumping against hydro rating")
    display.table("Wind farms", reports.farms_table(result), "wind-farms")


def _against_price(result: FirmPowerResult) -> None:
    finance, currency, curves = (
        result.setting.finance,
        result.setting.currency,
        owner.curves_of(result),
    )
    most = result.pricing.most_cost_per_mwh
    views = {
        "Payback": (
            curves.flow.paybacks,
            "years",
            result.money["payback_years"],
            (finance.years, "Condition E"),
        ),
        "Production cost": (
            production_cost_per_mwh(curves.flow, result.priced.sales, finance),
            f"{currency_sign(currency)}/MWh",
            result.money["production_cost_per_mwh"],
            (most, "Condition D"),
        ),
    }
    for cell, name in zip(st.columns(2, gap="medium"), views, strict=True):
        (values, unit, now, limit), title = views[name], f"{name} against selling price"
        chart = figure_against_price(curves, values, name, unit, now, limit, finance, currency)
        with cell:
            display.heading(title)
            display.chart(chart, name, title)
    break_even = per_mwh(result.money["break_even_price_per_mwh"], currency)
    st.caption(
        display.no_maths(
            f"This design breaks even at {break_even}. Production cost rises with the selling "
            "price, because it includes tax and the levy."
        )
    )


def money(result: FirmPowerResult) -> None:
    if result.design.hydro_kw:
        _against_price(result)
    display.heading(
        f"NPV index against hydro rating, with {wording.new_wind(result.design.new_wind_kw)}",
        "At your surplus price. The prices, subsidies and sizes are those of the search.",
    )
    if choice := _neighbours(result):
        chart = sweep_charts.npv_panels(choice, result)
        display.chart(chart, "panels", "NPV index by hydro rating, reservoir, subsidy and price")
    if not result.money["capital"]:
        return
    left, right = display.halves()
    with left:
        owner.cumulative_cash_flow(result)
    with right:
        display.table("Capital", reports.capital_table(result), "capital", "Before subsidy.")
    owner.cash_flow_table(result)


def supply(result: FirmPowerResult) -> None:
    left, right = st.columns([5, 6], gap="medium")
    with left:
        display.heading("Who serves the load")
        display.chart(charts.supply_by_stage(result), "stages", "Supply today and with the plant")
        if result.energy["grid_pumped_kwh"]:
            st.caption("Some hydro comes from night diesel, so the renewable share is lower.")
    with right:
        monthly_balance(result.setting.site.time, charts.flows(result.operation))
    display.table(
        "A year of supply",
        reports.supply_table(result),
        "supply",
        "Diesel is what serves the load; fuel and the renewable share count night pumping too. "
        "The cost of supply is the new plant and all diesel, without subsidy or existing farms.",
    )


def plant(result: FirmPowerResult) -> None:
    display.plant_and_data(wording.plant_lines(result), result.assumptions, result.data_warnings)
