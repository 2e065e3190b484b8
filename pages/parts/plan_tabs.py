"""The Plan page's tabs that describe its design."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from engine.charts import energy
from engine.charts.money import cost_by_component
from engine.compare.designs import proposal
from engine.compare.risk import Outlook
from engine.plant.lender import lender_of
from engine.plant.life import Plant
from engine.studies.common import tables
from engine.studies.plan import charts, context, roadmap, text
from engine.studies.plan.diagram import diagram_html
from engine.studies.plan.goal_lines import goal_rows
from engine.studies.plan.result import PlanResult
from engine.studies.plan.study import PLAN
from engine.studies.plan.tables import (
    bill_texts,
    prices_text,
    schedule_table,
    years_table,
    yield_text,
)
from engine.studies.plan.timeline_chart import timeline
from engine.support.formatting import (
    money,
    per_mwh,
)
from pages.parts import actions, display, lender, owner, risk
from pages.parts.balance import monthly_balance, three_in_view
from pages.parts.display import Tile
from pages.parts.plan_answer import View, best_for

_YEAR = "plan.year_shown"
_OPERATORS = (
    "Automatic control stops the gensets whenever it can. El Hierro is a real island whose staff "
    "keep them on for safety. This sizes the plant for the other way of running it."
)


def _year_shown(result: PlanResult) -> Plant:
    """The one that the picker beside the hours has chosen."""
    years = result.case.timeline.calendar.tolist()
    year = st.session_state.get(_YEAR, years[0])
    if result.case.timeline.is_flat or year not in years[1:]:
        return result
    return Plant(result.life, result.life.hours(years.index(year)))


def _year_picker(result: PlanResult) -> None:
    if not result.case.timeline.is_flat:
        years = result.case.timeline.calendar.tolist()
        options: dict[str, Any] = {"label_visibility": "collapsed", "persist_state": "session"}
        st.selectbox("Year shown", years, key=_YEAR, width=100, **options)


def _heating_season(time: pd.DatetimeIndex, heat: list[energy.Flow]) -> int | None:
    """The day of the year for mid-January, if that month takes more heat than July."""
    if not heat:
        return None
    heat_kw = np.sum([flow.kw for flow in heat], axis=0)
    return 14 if heat_kw[time.month == 1].sum() > heat_kw[time.month == 7].sum() else None


def _findings(view: View) -> None:
    result, project = view.result, view.project
    choice, is_weighed = None, bool(result.choice and result.choice.cable)
    if view.is_final and view.free and project.plan.cable.length_km and not is_weighed:
        choice = best_for(view.free).choice
    lines = context.lines(result) | text.finding_lines(result, choice)
    lines.pop("Margin", None)  # it stands beside the answer
    display.facts(lines)
    if "Operator" in lines:
        is_cautious = project.plan.operation.style == "cautious"
        label, style = (
            ("Plan for control", None) if is_cautious else ("Plan for caution", "cautious")
        )
        keys = {"plan.operation.style": style}
        actions.change_button(label, keys, "plan.operator", help=_OPERATORS)


def overview(view: View) -> None:
    result, shown = view.result, _year_shown(view.result)
    time, flows = result.setting.site.time, charts.flows(shown)
    curves = None if result.builds_nothing else owner.npv_chart(result, is_narrow=True)
    npv = f"The owner {text.sells(result)}.", curves
    level = "Storage level", partial(charts.store_levels, shown)
    heat, picker = charts.heat_flows(shown), partial(_year_picker, result)
    window = three_in_view(time, flows, level, npv, 270, picker, _heating_season(time, heat))
    left, right = st.columns(2, gap="large")
    with left:
        display.heading(f"The plant in {result.case.timeline.calendar[0]}")
        st.html(diagram_html(result))
    with right:
        display.heading("Worth knowing")
        with st.container(key="findings"):
            _findings(view)
    monthly_balance(time, flows)
    if waiting := charts.waiting_flows(shown):
        display.heading("Loads that can wait, by the hour")
        alt = "When the loads that can wait are served, in the hours of the window"
        display.chart(energy.hourly_balance(time, waiting, window), "waiting", alt)
    if heat:
        left, right = display.halves()
        with left:
            display.heading("Heat by the hour")
            display.chart(
                energy.hourly_balance(time, heat, window),
                "heat",
                "Where the heat comes from in each hour of the window",
            )
        with right:
            display.heading("Heat by the month")
            display.chart(
                energy.monthly_balance(time, heat),
                "monthly-heat",
                "Where the heat comes from in each month",
            )
    whose = "The first year's" if shown is result else "That year's"
    display.download(shown.balance.table, "hourly", f"{whose} 8,760 hours as CSV")


def years(view: View) -> None:
    result = view.result
    alt = "What stands, the renewable share, firm capacity and the money due, year by year"
    display.chart(timeline(result), "timeline", alt)
    display.notes([" ".join(text.years_ahead(result))], "info")
    if not (schedule := roadmap.schedule_text(result.life, result.schedule)).empty:
        key = roadmap.schedule_key(result.life)
        display.heading_with_csv("What happens when", schedule_table(result), "schedule", key)
        display.sheet(schedule, words=["What happens"])
    figures = charts.over_the_years(result)
    with st.container(key="spreads"):
        for column, (title, figure) in zip(st.columns(2), figures.items(), strict=True):
            with column, st.container(gap=None):
                display.heading(title)
                display.chart(figure, f"years.{title}", f"{title}, year by year")
    st.caption(charts.key_to_years(result))
    table = years_table(result)
    help = (
        "Costs are in each year's money. The present costs over the discounted supply give the "
        "cost of supply."
    )
    display.heading_with_csv("Year by year", table, "years", help)
    display.sheet(tables.yearly_text(table, result.setting.currency))


def _investment(result: PlanResult) -> None:
    figures, currency, finance = result.money, result.setting.currency, result.setting.finance
    break_even, has_today = figures["break_even_price_per_mwh"], result.saving_share is not None
    display.tiles(
        [
            Tile(
                "Life-cycle cost",
                money(figures["npc"], currency),
                f"nothing new {money(figures['today_npc'], currency)}" if has_today else "",
                f"The island's capital, replacements, upkeep and fuel over {finance.years} "
                "years, less salvage, in today's money.",
            ),
            Tile(
                "Grant now" if result.life.later_capital else "Grant",
                money(finance.subsidy * figures["capital"], currency),
                f"loan {money(finance.loan * figures['capital'], currency)}",
                f"Grant and loan leave {money(figures['equity'], currency)} for the owner.",
            ),
            owner.npv(result),
            Tile(
                "Break-even price",
                per_mwh(break_even, currency),
                "for the owner",
                "The selling price at which the owner's NPV is zero, after loan and tax.",
            ),
        ],
        is_second_row=True,
    )
    left, right = display.halves()
    with left:
        owner.npv_against_price(result, f"The owner {text.sells(result)}.")
    with right:
        owner.cumulative_cash_flow(result)
        display.notes(text.payback_dip(result), "info")
    display.heading("Four prices, and who pays each")
    display.sheet(prices_text(result), words=["What it is"])
    if own := lender_of(result.life):
        lender.section(own)
    display.heading("Bill of machines")
    for bill in bill_texts(result):
        display.sheet(bill)
    owner.cash_flow_table(result)


def money_tab(view: View) -> None:
    result, currency = view.result, view.result.setting.currency
    if not result.builds_nothing:
        _investment(result)
    parts = tables.life_cycle_table(result.life.parts, currency)
    display.table("Life-cycle cost by part", parts, "life-cycle-cost", "Present values.")
    chart = cost_by_component(result.main_parts, currency)
    display.chart(chart, "costs", "Life-cycle cost of each part, by type of cost")
    if result.saving_share is not None and not result.builds_nothing:
        today = tables.life_cycle_table(result.today.parts, currency)
        display.table("With nothing new", today, "today", "The island as it is today.")
    if units := result.year.units:
        display.table("Gensets", tables.genset_table(units, result.setting.diesel), "gensets")


def plant(view: View) -> None:
    result = view.result
    display.plant_and_data(text.plant_lines(result), result.assumptions, result.data_warnings)
    if (steps := yield_text(result)) is not None:
        with display.halves()[0]:
            display.heading("Wind yield, from gross to net", "Of the new turbines' first year.")
            display.sheet(steps)
    if levels := charts.store_levels(result, None):
        display.heading("Storage level through the year")
        display.chart(levels, "levels", "How full each store is, day by day")


def how_sure(view: View) -> None:
    def goals(outlook: Outlook) -> None:
        rows = [
            (goal, f"{'Met' if is_met else 'Missed'}: {reached}", holds)
            for goal, reached, is_met, holds in goal_rows(view.result.life, outlook.runs)
        ]
        display.sheet(pd.DataFrame(rows, columns=["Goal", "As planned", "It holds in"]))

    risk.show(lambda: proposal(view.with_design(), PLAN), goals)
