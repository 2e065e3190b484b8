"""The tabs of the stand-alone page."""

import streamlit as st

from engine import InputError
from engine.charts import stand_alone as charts
from engine.formatting import exact_percent
from engine.report import stand_alone as reports
from engine.studies.stand_alone import wording
from engine.studies.stand_alone.best import RELIABILITIES, Choice
from engine.studies.stand_alone.operation import in_other_years
from engine.studies.stand_alone.result import StandAloneResult, choose
from pages.parts import display
from pages.parts.balance import hourly_balance, monthly_balance
from pages.parts.stand_alone.controls import ranges
from pages.parts.state import workspace


def _choice(result: StandAloneResult) -> Choice | None:
    try:
        with display.search_progress() as progress:
            return choose(result.pricing, progress)
    except InputError as error:
        display.notes([str(error), "Mend it under Money."], "error")
        return None


def _recommendation(choice: Choice, result: StandAloneResult) -> None:
    if (best := choice.wanted) is None:
        display.notes([f"{choice.unreached()} They are under Money."], "error")
        return
    lines = [wording.recommendation(choice, best), *wording.search_warnings(choice, best)]
    display.recommendation(lines, best.sizes == result.sizes, {"stand_alone": best.sizes})


def overview(result: StandAloneResult) -> None:
    year, choice = result.operation, _choice(result)
    if choice:
        _recommendation(choice, result)
    (curves, level), (left, right) = display.halves(), display.halves()
    flows = charts.flows(year)
    if choice:
        with curves:
            display.heading(
                "Least battery for each reliability",
                "Dotted lines join designs of equal cost, so a curve's cheapest point is where it "
                "touches the lowest of them.",
            )
            chart = charts.least_batteries(choice, **result.sizes)
            display.chart(chart, "curves", "Least battery against turbine, over equal costs")
    with left:
        window = hourly_balance(year.balance.time, flows)
    with right:
        monthly_balance(year.balance.time, flows)
    with level:
        display.heading("Charge level through the year")
        if year.battery_ah:
            display.chart(charts.charge_level(year, window), "level", "Charge, with the outages")
        else:
            display.notes(["This design has no battery."], "info")
    display.download(year.balance.table(), "hourly", "All 8,760 hours as CSV")


def outages(result: StandAloneResult) -> None:
    if (choice := _choice(result)) is None:
        return
    _recommendation(choice, result)
    floor = exact_percent(RELIABILITIES[0])
    if not choice.cheapest:
        display.notes([f"These charts begin at {floor}, which no design in range reaches."], "info")
        return
    display.heading(
        "Total cost against reliability, for each cost of an unserved hour",
        "Present values, with the cheapest plant at each reliability.",
    )
    display.chart(charts.total_cost(choice), "total", "Total cost against reliability")
    display.heading(f"The best design of at least {floor}, as an unserved hour gets dearer")
    cells = [cell for _ in range(2) for cell in st.columns(2, gap="medium")]
    for cell, (name, chart) in zip(
        cells, charts.best_against_outage_cost(choice).items(), strict=True
    ):
        with cell:
            display.chart(chart, name, f"{name} against the cost of an unserved hour")


def other_years(result: StandAloneResult) -> None:
    choice, designs = _choice(result), {}
    lines = ["One year's worst calm decides a design for 100%, and another year has other calms."]
    if choice and (flawless := choice.cheapest.get(1.0)):
        hours = in_other_years(result.system, *flawless[:2], result.study.other_years)
        designs["Cheapest for 100%"] = hours
        name = wording.plant_name(**flawless.sizes)
        lines.append(f"This year's cheapest for 100%, {name}, {wording.other_years(hours)}.")
    designs["Yours"] = result.other_years_h
    display.notes([*lines, f"Your design {wording.other_years(result.other_years_h)}."])
    display.chart(charts.other_years(designs), "others", "Hours short in other synthetic years")
    made = "fresh draws with the same mean, distribution and persistence"
    if "wind" not in result.synthetic:
        made = "each month's measured wind in a new order, with the measured persistence"
    st.caption(f"The years are {made}. Real years also differ in their mean, and so vary more.")


def costs(result: StandAloneResult) -> None:
    if (choice := _choice(result)) and choice.cheapest:
        points = list(choice.cheapest.values())
        display.table(
            "The cheapest design for each reliability: click one to adopt it",
            reports.cheapest_table(choice),
            "cheapest",
            "Without outage costs. The last column is in constant money, as in the paper.",
            on_pick=lambda row: workspace().change({"stand_alone": points[row].sizes}),
        )
    left, right = display.halves()
    with left:
        display.table("Your design's cost", reports.cost_table(result), "cost")
    with right:
        ranges(result.setting)
        if choice:
            designs = choice.sweep.space.designs
            display.download(choice.table, "designs", f"All {designs:,} designs as CSV")


def plant(result: StandAloneResult) -> None:
    display.plant_and_data(wording.plant_lines(result), result.assumptions, result.data_warnings)
