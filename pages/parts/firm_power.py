"""The firm-power page's sliders, answer and tabs."""

from html import escape
from typing import Any

import numpy as np
import streamlit as st

from engine import InputError
from engine.charts import energy as energy_charts
from engine.charts.money import cost_against_subsidy, payback_against_price
from engine.money.investor import break_even_prices_per_mwh
from engine.plant.setting import Setting
from engine.studies.firm_power import charts, text
from engine.studies.firm_power import charts as sweep_charts
from engine.studies.firm_power import tables as reports
from engine.studies.firm_power.model import absorption
from engine.studies.firm_power.result import FirmPowerResult
from engine.studies.firm_power.search import (
    FirmPowerChoice,
    Ranking,
    at_own_wind,
    choose,
    design_space,
    usable_axes,
)
from engine.studies.firm_power.tables import cases_table
from engine.studies.firm_power.text import reservoir_size
from engine.support.formatting import (
    counted,
    money,
    number,
    per_mwh,
    percent,
    rating,
    short_energy,
)
from engine.support.rounding import round_up
from pages.parts import display, inputs, owner, sidebar, widgets
from pages.parts.balance import hourly_balance, monthly_balance, yearly_level
from pages.parts.display import Tile
from pages.parts.row_editor import Row, range_table, row_editor
from pages.parts.state import workspace
from pages.parts.waiting import stoppable

_USUAL_TOP_DAYS = 6.0
_FARM_KEYS = ("new_wind_kw", "existing_wind_kw", "priority_wind_kw", "hub_height_m", "availability")
_SURPLUS = "finance.surplus_price_per_mwh"


def _surplus_price(result: FirmPowerResult) -> None:
    space, finance = workspace(), result.setting.finance
    price, has_farms = (
        round(result.money["surplus_price_per_mwh"] or 0),
        result.system.old_wind_kw > 0,
    )
    is_adapted = finance.surplus_price_per_mwh == "adapted"
    top = space.slider_top(_SURPLUS, round_up(max(2 * finance.wind_price_per_mwh, 100), 1), 0)
    note = ("adapted" if is_adapted else "") if has_farms else "unused"
    widgets.slider(_SURPLUS, price, top, 1, note, disabled=is_adapted or not has_farms)
    if has_farms:
        st.toggle(
            "Adapt it to the farms' loss",
            help="New wind crowds existing farms off the grid. The adapted price makes that up.",
            **widgets.synced(
                "adapted",
                is_adapted,
                lambda on: space.change({_SURPLUS: "adapted" if on else price}),
            ),
        )


def sliders(result: FirmPowerResult) -> None:
    design, key = result.design, "firm_power.reservoir_multiple"
    wind, hydro = usable_axes(result.system, result.study.search)
    usual_kw = round_up(result.setting.site.peak_kw / 4)
    widgets.amount_slider("firm_power.new_wind_kw", design.new_wind_kw, wind.max or usual_kw)
    widgets.amount_slider("firm_power.hydro_kw", design.hydro_kw, hydro.max or usual_kw)
    top = workspace().slider_top(key, _USUAL_TOP_DAYS, design.reservoir_multiple)
    widgets.slider(key, design.reservoir_multiple, top, 0.1, bottom=1)
    st.caption(reservoir_size(result) if design.hydro_kw else "Without hydro, none is built.")
    sidebar.money_sliders(result.money["break_even_price_per_mwh"])
    _surplus_price(result)


def _wind_farms(setting: Setting) -> None:
    widgets.field_grid([f"firm_power.{name}" for name in _FARM_KEYS])
    inputs.turbine_picker("firm_power.turbine", workspace().project.firm_power.turbine, setting)
    row_editor("turbine_models", setting.turbines.own)


GROUPS: dict[str, inputs.Group] = {
    **inputs.SITE_GROUPS,
    "Wind farms": _wind_farms,
    "Storage and hours": inputs.plain("firm_power", (*_FARM_KEYS, "turbine")),
    "Machines and pipe": inputs.machines_and_pipe("firm_power"),
    "Equipment prices": inputs.prices(without=("pv", "battery", "converter", "desal")),
    "Finance": inputs.plain("finance", ("water_price_per_m3",)),
    "Conditions": inputs.plain("firm_power.conditions"),
}


def _key_figures(result: FirmPowerResult) -> list[Tile]:
    energy, figures, currency = result.energy, result.money, result.setting.currency
    shortfall_kwh, index = energy["shortfall_kwh"], figures["npv_index"]
    cost = per_mwh(figures["production_cost_per_mwh"], currency)
    return [
        Tile(
            "Firm energy",
            short_energy(energy["discharge_kwh"]),
            f"{short_energy(shortfall_kwh)} short" if shortfall_kwh else "sold each year",
            f"What the hydro turbines deliver in the guarantee hours. Production cost: {cost}.",
        ),
        Tile(
            "Renewable",
            percent(energy["renewable_share"], 1),
            f"today {percent(float(result.pricing.before.renewable_share), 1)}",
            "Of the island's demand. Diesel energy that is bought for pumping counts against it.",
        ),
        owner.capital(result),
        owner.npv(result),
        Tile(
            "NPV ÷ equity",
            "none" if index is None else number(index),
            "with no equity" if index is None else "for each unit put in",
            "What the owner gains for each unit of their own money. The paper calls it the NPV "
            "index, and the search looks for the highest.",
        ),
        owner.payback(result),
    ]


def answer(result: FirmPowerResult) -> None:
    display.answer("firm power", result.synthetic, text.headline(result))
    display.tiles(_key_figures(result))
    display.notes(result.design_warnings + result.free_salvage.warnings, "warning")
    display.notes(text.whose_gain(result), "info")


def conditions(result: FirmPowerResult) -> None:
    display.heading(
        "Conditions",
        "The plant is viable if it passes all five. Production cost is the price of hydro energy "
        "at which the owner breaks even. Limits are under All inputs.",
    )
    verdicts = {True: 'pass">✓ Pass', False: 'fail">✗ Fail'}
    rows = "".join(
        f"<tr><td>{row.letter}</td><td>{escape(row.name)}<small>{escape(row.limit)}</small></td>"
        f'<td class="value">{escape(row.value)}</td>'
        f'<td><span class="verdict {verdicts[row.is_met]}</span></td></tr>'
        for row in text.conditions(result)
    )
    st.html(f'<table class="conditions">{rows}</table>')


def overview(result: FirmPowerResult) -> None:
    operation, marks = (
        result.operation,
        charts.marks(result.system) if result.design.hydro_kw else [],
    )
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


def _neighbours(result: FirmPowerResult) -> FirmPowerChoice | None:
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
    display.heading(f"The grid's share of pumping, with {text.new_wind(result.design.new_wind_kw)}")
    if choice := _neighbours(result):
        chart = sweep_charts.grid_share(choice, result)
        display.chart(chart, "grid-share", "The grid's share of pumping against hydro rating")
    display.table("Wind farms", reports.farms_table(result), "wind-farms")


def _against_price(result: FirmPowerResult) -> None:
    finance, currency, priced = result.setting.finance, result.setting.currency, result.priced
    left, right = st.columns(2, gap="medium")
    with left:
        title, now = "Payback against selling price", result.money["payback_years"]
        display.heading(title)
        chart = payback_against_price(owner.curves_of(result), now, finance, currency)
        display.chart(chart, "Payback", title)
    with right:
        title = "Production cost against subsidy"
        display.heading(title, "It is the selling price at which the owner breaks even.")
        rates = np.union1d(np.linspace(0, 1 - finance.loan, 15), [finance.subsidy])
        costs = break_even_prices_per_mwh(priced.assets, priced.sales, finance, rates)
        most = result.pricing.most_cost_per_mwh
        chart = cost_against_subsidy(rates, costs, finance.subsidy, most, currency)
        display.chart(chart, "Production cost", title)


def owners_money(result: FirmPowerResult) -> None:
    if result.money["production_cost_per_mwh"] is not None:
        _against_price(result)
    display.heading(
        f"NPV ÷ equity against hydro rating, with {text.new_wind(result.design.new_wind_kw)}",
        "At your surplus price. The prices, subsidies and sizes are those of the search.",
    )
    if choice := _neighbours(result):
        chart = sweep_charts.npv_panels(choice, result)
        display.chart(chart, "panels", "NPV ÷ equity by hydro rating, reservoir, subsidy and price")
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
    display.plant_and_data(text.plant_lines(result), result.assumptions, result.data_warnings)


def _keys(ranking: Ranking) -> dict[str, Any]:
    return {"firm_power": ranking.best_keys, "finance": ranking.case._asdict()}


def _recommendation(choice: FirmPowerChoice, result: FirmPowerResult) -> None:
    ranking, currency = choice.present, result.setting.currency
    best, figures = ranking.best, ranking.summary()["money"]
    kind = "best" if ranking.is_feasible else "nearest"
    display.heading(f"The {kind} design at your prices")
    index, payback = figures["npv_index"], figures["payback_years"]
    left, right = st.columns(2, gap="medium")
    with left:
        display.facts(
            {
                "Plant": text.plant_name(best["new_wind_kw"], best["hydro_kw"]),
                "Reservoir": f"{best['reservoir_multiple']:g} days of the guarantee",
                "Pumps": rating(best["pump_kw"]),
                "NPV": money(figures["npv"], currency)
                + ("" if index is None else f", an index of {number(index)}"),
                "Payback": "never" if payback is None else f"{payback:.1f} years",
                "Production cost": per_mwh(figures["production_cost_per_mwh"], currency),
            }
        )
    with right:
        display.adopt_button(kind, best == result.design.sizes(), _keys(ranking))
        st.caption(text.reason(choice))
    display.notes(text.search_warnings(choice).all, "warning")


def _setup(result: FirmPowerResult) -> None:
    def changes(rows: list[Row]) -> dict[str, Any]:
        values = {"firm_power.search": dict(zip(("new_wind_kw", "hydro_kw"), rows, strict=True))}
        design_space(result.system, workspace().project.with_keys(values).firm_power.search)
        return values

    left, right = st.columns([5, 6], gap="medium")
    with left:
        axes = usable_axes(result.system, result.study.search)
        range_table(["New wind (kW)", "Hydro (kW)"], axes, changes)
    with right:
        widgets.field_grid(inputs.keys_of("firm_power.search"), 2)


def best_design(result: FirmPowerResult) -> None:
    top, choice = st.container(), None
    with top:
        try:
            with stoppable() as progress:
                choice = choose(result.pricing, progress)
            _recommendation(choice, result)
        except InputError as error:
            display.notes([str(error)], "error")
    with st.expander("Ranges, least hydro rating and money cases", expanded=choice is None):
        _setup(result)
    if choice:
        cases = choice.cases
        display.table(
            f"The best design in {counted(len(cases), 'money case')}: click one to adopt it",
            cases_table(choice, result.setting.currency),
            "money-cases",
            "A click sets the sizes, and the prices and subsidy of that row.",
            on_pick=lambda row: workspace().change(_keys(cases[row])),
        )
        if not result.system.old_wind_kw:
            st.caption("With no existing farms, the surplus price changes nothing.")
        display.download(choice.table, "designs", "All designs at your prices as CSV")
