"""The best design at the project's prices, and in each money case."""

from typing import Any

import streamlit as st

from engine import InputError
from engine.formatting import counted, money, number, per_mwh, rating
from engine.report.firm_power import cases_table
from engine.studies.firm_power import wording
from engine.studies.firm_power.best import Choice, Ranking, choose
from engine.studies.firm_power.result import FirmPowerResult
from engine.studies.firm_power.sweep import design_space, usable_axes
from pages.parts import display, inputs, widgets
from pages.parts.ranges import range_table
from pages.parts.row_editor import Row
from pages.parts.state import workspace


def _keys(ranking: Ranking) -> dict[str, Any]:
    return {"firm_power": ranking.best_keys, "finance": ranking.case._asdict()}


def _recommendation(choice: Choice, result: FirmPowerResult) -> None:
    ranking, currency = choice.present, result.setting.currency
    best, figures = ranking.best, ranking.summary()["money"]
    kind = "best" if ranking.is_feasible else "nearest"
    display.heading(f"The {kind} design at your prices")
    index, payback = figures["npv_index"], figures["payback_years"]
    left, right = st.columns(2, gap="medium")
    with left:
        display.facts(
            {
                "Plant": wording.plant_name(best["new_wind_kw"], best["hydro_kw"]),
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
        st.caption(wording.reason(choice))
    display.notes(wording.search_warnings(choice), "warning")


def _setup(result: FirmPowerResult) -> None:
    def changes(rows: list[Row]) -> dict[str, Any]:
        values = {"firm_power.search": dict(zip(("new_wind_kw", "hydro_kw"), rows, strict=True))}
        design_space(result.system, workspace().project.with_values(values).firm_power.search)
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
            with display.search_progress() as progress:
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
