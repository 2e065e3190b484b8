"""The stand-alone page's sliders, answer and tabs."""

from typing import Any

import streamlit as st

from engine import InputError
from engine.plant.setting import Setting
from engine.studies.stand_alone import charts, text
from engine.studies.stand_alone import tables as reports
from engine.studies.stand_alone.model import allowed_hours, build_system, in_other_years
from engine.studies.stand_alone.parameters import MOST_TURBINE_KW
from engine.studies.stand_alone.result import StandAloneResult
from engine.studies.stand_alone.search import (
    RELIABILITIES,
    StandAloneChoice,
    choose,
    search_axes,
    usable_axes,
)
from engine.studies.stand_alone.text import battery_size
from engine.support.formatting import counted, exact_percent, money
from engine.support.rounding import round_up
from pages.parts import display, inputs, sidebar, widgets
from pages.parts.balance import hourly_balance, monthly_balance
from pages.parts.display import Tile
from pages.parts.row_editor import Row, range_table, row_editor
from pages.parts.state import workspace
from pages.parts.waiting import stoppable

_USUAL_TOP_PER_H = 50.0


def sliders(result: StandAloneResult) -> None:
    study, year = result.study, result.operation
    turbines, batteries = usable_axes(result.system, study.search)
    note = "the best" if study.turbine_kw is None else ""
    usual_kw = min(turbines.max, MOST_TURBINE_KW)
    widgets.amount_slider("stand_alone.turbine_kw", year.turbine_kw, usual_kw, note)
    widgets.amount_slider(
        "stand_alone.battery_ah", year.battery_ah, batteries.max, battery_size(result)
    )
    least, bottom = study.min_reliability, 100 * RELIABILITIES[0]
    note = f"{allowed_hours(least):,} h short"
    widgets.slider("stand_alone.min_reliability", 100 * least, 100, 0.1, note, bottom=bottom)
    widgets.amount_slider(
        "stand_alone.outage_cost_per_h",
        study.outage_cost_per_h,
        round_up(_USUAL_TOP_PER_H * result.setting.exchange_rate),
    )
    sidebar.subsidy_slider()


def ranges(setting: Setting) -> None:
    study = workspace().project.stand_alone
    system = build_system(setting, study.equipment)

    def changes(rows: list[Row]) -> dict[str, Any]:
        values = {"stand_alone.search": dict(zip(("turbine_kw", "battery_ah"), rows, strict=True))}
        search_axes(system, workspace().project.with_keys(values).stand_alone.search)
        return values

    range_table(["Turbine (kW)", "Battery (Ah)"], usable_axes(system, study.search), changes)


def _plant(setting: Setting) -> None:
    widgets.field_grid(inputs.keys_of("stand_alone", ("turbine",)))
    inputs.turbine_picker("stand_alone.turbine", workspace().project.stand_alone.turbine, setting)
    row_editor("turbine_models", setting.turbines.own)


GROUPS: dict[str, inputs.Group] = {
    "Place and load": inputs.island,
    "Wind": inputs.wind,
    "Plant": _plant,
    "Prices": lambda _: widgets.field_grid(
        [*inputs.keys_of("stand_alone.prices"), "costs.island_markup"]
    ),
    "Finance": inputs.only("finance", "subsidy", "loan", "years", "discount_rate", "inflation"),
}


def _key_figures(result: StandAloneResult) -> list[Tile]:
    energy, figures, setting = result.energy, result.money, result.setting
    currency, years, others = setting.currency, setting.finance.years, result.other_years_h
    hours = energy["rejected_hours"]
    return [
        Tile(
            "Reliability",
            text.reliability_text(hours),
            f"{counted(hours, 'hour')} short",
            "The share of the year's hours in which the whole load is met.",
        ),
        Tile(
            "Worst year",
            text.reliability_text(max(others)),
            f"of {len(others)} others",
            "The same design in other synthetic years of this site's wind.",
        ),
        Tile(
            "Capital",
            money(figures["capital"], currency),
            "before subsidy",
            "Turbine, battery and electronics.",
        ),
        Tile(
            "Plant's cost",
            money(figures["npc"], currency),
            "present value",
            f"Capital after subsidy, upkeep and new batteries over {years} years.",
        ),
        Tile(
            "With outages",
            money(figures["total_cost"], currency),
            "present value",
            "The plant's cost, and that of the unserved hours.",
        ),
        Tile(
            f"At year {years}",
            money(figures["total_cost_at_end"], currency),
            "constant money",
            "The same total as the paper reports it: carried to the project's end with interest, "
            "and with inflation taken out.",
        ),
    ]


def answer(result: StandAloneResult) -> None:
    year = 2002 if result.has_paper_prices else None
    display.answer("stand-alone wind and battery", result.synthetic, text.headline(result), year)
    display.tiles(_key_figures(result))
    display.notes(result.scaling, "info")
    display.notes(result.design_warnings, "warning")


def _choice(result: StandAloneResult) -> StandAloneChoice | None:
    try:
        with stoppable() as progress:
            return choose(result.pricing, progress)
    except InputError as error:
        display.notes([str(error), "Mend it under Money."], "error")
        return None


def _recommendation(choice: StandAloneChoice, result: StandAloneResult) -> None:
    if (best := choice.wanted) is None:
        display.notes([f"{choice.unreached()} They are under Money."], "error")
        return
    lines = [text.recommendation(choice, best), *text.search_warnings(choice, best).all]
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
        name = text.plant_name(flawless.turbine_kw, flawless.battery_ah)
        lines.append(f"This year's cheapest for 100%, {name}, {text.other_years(hours)}.")
    designs["Yours"] = result.other_years_h
    display.notes([*lines, f"Your design {text.other_years(result.other_years_h)}."])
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
    display.plant_and_data(text.plant_lines(result), result.assumptions, result.data_warnings)
