"""The storage page's sliders, answer and tabs."""

from itertools import product
from typing import Any

import streamlit as st

from engine.plant.setting import Setting
from engine.studies.storage import charts, text
from engine.studies.storage import tables as reports
from engine.studies.storage.result import StorageResult
from engine.studies.storage.search import BASES
from engine.studies.storage.technologies import (
    at_present_prices,
    built_in,
    has_old_prices,
    title,
    whole_table,
)
from engine.support.formatting import counted, listed, money, percent, power, short_energy
from engine.support.rounding import round_up
from pages.parts import actions, display, inputs, sidebar, widgets
from pages.parts.balance import hourly_balance
from pages.parts.display import Tile
from pages.parts.row_editor import Row, row_editor
from pages.parts.state import workspace
from pages.parts.typed import in_page_words

_BEST = ""  # no technology has this name
_USUAL_TOP_ESCALATION_PERCENT = 12.0
_PRICE_KEYS = (
    "diesel_cost_per_kwh",
    "wind_balance_share",
    "pv_balance_share",
    "replaced_share",
    "progress",
    "backup_per_year",
    "diesel_residual_value",
)
_BANDS = "A band runs from the dearest prices and shortest life to the cheapest and longest."


def _technology_picker(result: StorageResult) -> None:
    titles = {_BEST: "The best at this autonomy"} | {o.name: title(o.name) for o in result.rivals}
    key, value = "storage.technology", result.study.technology or _BEST
    widgets.choice(key, value, titles, "sidebar", lambda name: name or None)


def sliders(result: StorageResult) -> None:
    space, study, pricing = workspace(), result.study, result.pricing
    widgets.switch("storage.source", study.source, text.SOURCES, "sidebar", width="stretch")
    _technology_picker(result)
    key, hours = "storage.autonomy_hours", study.autonomy_hours
    top = max(space.slider_top(key, 0, hours), study.max_autonomy_hours)
    widgets.slider(key, hours, top, 1 if top >= 12 else 0.1)
    st.caption(text.autonomy_note(result))
    sidebar.subsidy_slider()
    if (cost := study.diesel_cost_per_kwh) is None:
        sidebar.fuel_slider()
    else:
        usual = round_up(max(2 * cost, 0.8 * space.project.rate), 1)
        widgets.amount_slider("storage.diesel_cost_per_kwh", cost, usual)
    key, percent = "diesel.fuel_escalation", 100 * pricing.diesel_escalation
    top = space.slider_top(key, _USUAL_TOP_ESCALATION_PERCENT, percent)
    widgets.slider(key, percent, top, 0.1)
    widgets.switch("storage.basis", study.basis, text.BASIS_TITLES, "sidebar", width="stretch")


def technology_table(setting: Setting) -> None:
    space, study = workspace(), workspace().project.storage
    rate = setting.exchange_rate
    table = whole_table(study.technologies, rate)
    hidden = [name for name in study.excluded if name != study.technology]

    def after_edit(rows: list[Row]) -> dict[str, Any]:
        """A built-in row that is deleted is left out. It keeps its figures, as hidden rows do."""
        names = [row["name"] for row in rows]
        out = [name for name in dict.fromkeys([*hidden, *built_in()]) if name not in names]
        kept = [row.model_dump() for row in study.technologies if row.name in out]
        for row, name in product(rows, ("price_per_kwh", "price_per_kw")):
            # A price that nobody has edited goes on following the exchange rate.
            if tuple(row.get(name) or ()) == getattr(built_in(rate).get(row["name"]), name, None):
                del row[name]
        return {
            "storage.technologies": rows + kept,
            "storage.excluded": out,
            "storage.technology": study.technology if study.technology in names else None,
        }

    def leave_out(names: list[str]) -> None:
        chosen = None if study.technology in names else study.technology
        space.adopt({"storage": {"excluded": names, "technology": chosen}})

    shown = [row for name, row in table.items() if name not in hidden]
    row_editor("storage.technologies", shown, also=after_edit)
    st.caption(
        "Type one figure or a range, such as 10–20; its middle is used. Add a row for a technology "
        "of your own. Prices are those of 2008, except lithium-ion's, which are of 2025."
    )
    left, right = st.columns([3, 2], vertical_alignment="bottom")
    names = list(dict.fromkeys([*table, *hidden]))
    left.multiselect(
        options=names,
        format_func=title,
        placeholder="None",
        **widgets.bound("storage.excluded", hidden, "input")
        | widgets.synced("input.storage.excluded", hidden, leave_out, names),
    )
    with right:
        actions.change_button(
            "Use 2025 prices where known",
            {"storage.technologies": at_present_prices(study.technologies, rate)},
            "storage.present",
            help="For pumped hydro and flow batteries, from PyPSA's technology-data.",
        )


def _renewables(setting: Setting) -> None:
    study = workspace().project.storage
    widgets.field_grid([f"storage.{key}" for key in ("source", "hub_height_m", "availability")])
    inputs.turbine_picker("storage.turbine", study.turbine, setting)
    row_editor("turbine_models", setting.turbines.own)


def _prices(_: Setting) -> None:
    shared = ("island_markup", "wind", "small", "pv", "other", "scale")
    keys = [key for key in inputs.keys_of("costs") if key.removeprefix("costs.").startswith(shared)]
    widgets.field_grid([f"storage.{key}" for key in _PRICE_KEYS] + keys)
    row_editor("storage.short_lived_parts", workspace().project.storage.short_lived_parts)


def _sizing(_: Setting) -> None:
    elsewhere = ("source", "turbine", "hub_height_m", "availability", "excluded", "technology")
    widgets.field_grid(inputs.keys_of("storage", (*elsewhere, *_PRICE_KEYS)))


GROUPS: dict[str, inputs.Group] = {
    **inputs.SITE_GROUPS,
    "Sun and PV": inputs.sun,
    "Source": _renewables,
    "Sizing": _sizing,
    "Prices": _prices,
    "Finance": inputs.only(
        "finance", "subsidy", "years", "discount_rate", "inflation", "residual_value"
    ),
}


def _key_figures(result: StorageResult) -> list[Tile]:
    lead, figures, setting = result.leading, result.money, result.setting
    is_simulated = result.study.basis == "simulated"
    other, name = (
        (result.closed_form, "estimate") if is_simulated else (result.simulated, "simulated")
    )
    payback, currency = figures["payback_years"], setting.currency
    return [
        Tile(
            "Saving",
            money(lead["gain"], currency),
            f"{name} {money(other['gain'], currency)}",
            f"What diesel alone would cost over {setting.finance.years} years, less what this "
            "costs after subsidy, in present values. "
            "The paper calls it the gain. Below is the figure of the other method.",
        ),
        Tile(
            "Diesel share",
            percent(lead["diesel_share"], 1),
            f"{name} {percent(other['diesel_share'], 1)}",
            "Of the demand. The quick estimate, which is the paper's closed form, takes it "
            "from a curve.",
        ),
        Tile(
            text.SOURCES[result.study.source],
            power(lead["renewable_kw"]),
            f"averages {percent(result.system.capacity_factor)}",
            "The rating that makes the energy needed, and at least covers the peak with a margin.",
        ),
        Tile(
            "Store",
            short_energy(lead["store_kwh"]),
            f"{power(lead['output_kw'])} output",
            "Its nominal size, with its losses and its depth of discharge allowed for.",
        ),
        Tile(
            "Capital",
            money(figures["capital"], currency),
            "before subsidy",
            "Renewables and store together.",
        ),
        Tile(
            "Payback",
            "never" if payback is None else f"{payback:.1f} years",
            "from diesel saved",
            "When the discounted saving turns positive for good.",
        ),
    ]


def answer(result: StorageResult) -> None:
    is_old = has_old_prices(result.chosen.technology, result.setting.exchange_rate)
    year = 2008 if is_old and result.study.autonomy_hours else None
    display.answer("storage screening", result.synthetic, text.headline(result), year)
    display.tiles(_key_figures(result))
    display.notes(result.disagreement + result.design_warnings, "warning")


def _at_autonomy(result: StorageResult) -> str:
    hours = result.study.autonomy_hours
    return f"at {hours:,g} {'hour' if hours == 1 else 'hours'}" if hours else "with no storage"


def _verdict(result: StorageResult) -> None:
    screening, study = result.screening, result.study
    option, at = screening.best()
    hours = screening.hours[at]
    lines = [f"{text.winners(screening)} {text.best_of_all(screening)}"]
    lines += map(in_page_words, text.search_warnings(screening).all)
    if (
        option.name == "lithium-ion"
        and hours
        and any(has_old_prices(o.technology, result.setting.exchange_rate) for o in result.rivals)
    ):
        lines.append("Lithium-ion has the prices of 2025, and its rivals those of 2008.")
    if left_out := [title(name) for name in study.excluded if name != study.technology]:
        lines.append(f"Left out: {listed(left_out)}.")
    is_adopted = hours == study.autonomy_hours and (option.name == result.chosen.name or not hours)
    sizes = {"autonomy_hours": hours, "technology": None}
    display.recommendation([" ".join(lines)], is_adopted, {"storage": sizes})


def overview(result: StorageResult) -> None:
    _verdict(result)
    left, right = display.halves()
    with left:
        display.heading("Saving against autonomy", f"{_BANDS} Side by side shows all the bands.")
        display.chart(charts.gain_against_autonomy(result), "gain", "Saving against autonomy hours")
    with right:
        display.heading(f"Cost {_at_autonomy(result)}", "After subsidy, and with upkeep.")
        display.chart(charts.cost_breakdown(result), "costs", "Each technology's cost, by part")
    display.heading(f"Saving over the years, {_at_autonomy(result)}", "Steps down are new stores.")
    display.chart(charts.gain_over_years(result), "years", "Discounted saving, summed year by year")


def side_by_side(result: StorageResult) -> None:
    display.heading("Saving, with each technology's range of costs", _BANDS)
    display.chart(charts.gain_panels(result), "panels", "Saving against autonomy, with cost ranges")
    left, right = st.columns(2, gap="medium")
    with left:
        display.heading("Renewable rating")
        display.chart(charts.renewable_rating(result), "rating", "Rating against autonomy")
    with right:
        display.heading("Store size")
        display.chart(charts.store_size(result), "size", "Store size against autonomy")
    rows = reports.ranked(result)

    def pick(row: int) -> None:
        sizes = {"technology": rows[row].name, "autonomy_hours": rows[row].autonomy_hours[0]}
        workspace().change({"storage": sizes})

    table = reports.sizes_table(result)
    display.table(
        f"Designs {_at_autonomy(result)}", table, "designs", "Click one to adopt it.", pick
    )
    screening = result.screening
    display.download(
        screening.table, "screening", f"All {counted(screening.designs, 'design')} as CSV"
    )


def hourly_check(result: StorageResult) -> None:
    screening, operation = result.screening, result.operation
    display.facts(
        {
            text.BASIS_TITLES[basis]: f"{text.winners(screening, basis)} "
            + text.best_of_all(screening, basis)
            for basis in BASES
        }
    )
    left, right = display.halves()
    with left:
        display.heading("Diesel share in the site's year", "Dashed is the quick estimate's curve.")
        display.chart(charts.diesel_share(result), "diesel", "Simulated and assumed diesel shares")
    with right:
        display.heading(f"Saving {_at_autonomy(result)}")
        display.chart(charts.gain_by_basis(result), "bases", "Estimated and simulated savings")
    left, right = display.halves()
    with left:
        window = hourly_balance(operation.balance.time, charts.flows(operation))
    with right:
        display.heading("Store level through the year")
        if result.study.autonomy_hours:
            display.chart(charts.store_level(operation, window), "level", "Usable energy in store")
        else:
            display.notes(["This design has no storage."], "info")
    display.table(
        "The quick estimate beside the simulated year",
        reports.check_table(result),
        "hourly-check",
        "Stored is the share of demand that the store serves. Unmet load counts as diesel.",
    )
    display.download(operation.balance.table(), "hourly", "All 8,760 hours as CSV")


def plant(result: StorageResult) -> None:
    display.plant_and_data(text.plant_lines(result), result.assumptions, result.data_warnings)
