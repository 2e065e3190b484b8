"""What a report rests on: the main inputs, every input, and where the data come from."""

import json
from typing import Any

import pandas as pd

from engine.compare.text import price_basis
from engine.project.model import Project
from engine.project.parameters import Pin
from engine.readers.columns import NOUNS
from engine.readers.units import QUANTITIES
from engine.site.site import read_source
from engine.support.declarations import MONEY, SHARE, Parameters, walk
from engine.support.formatting import (
    counted,
    currency_sign,
    energy,
    exact_percent,
    per_litre,
    power,
    unit_list,
)


def main_inputs(project: Project) -> dict[str, str]:
    """Names and texts of the few inputs that a reader should check first."""
    setting, finance, costs = project.setting(), project.finance, project.costs
    site, grid, sign = setting.site, project.grid, currency_sign(project.currency)
    mean = float(site.wind.values.mean())
    limits = [f"{power(grid.must_run_kw)} of diesel always on"] if grid.must_run_kw > 0 else []
    if grid.direct_wind_limit < 1:
        limits += [f"wind serves at most {exact_percent(grid.direct_wind_limit)} of the load"]
    growth = finance.inflation if (own := project.diesel.fuel_escalation) is None else own
    return {
        "Demand": f"{energy(site.demand_kwh)} a year, with a peak of {power(site.peak_kw)}",
        "Wind": f"a real farm's output, {100 * mean:.1f}% of its rating"
        if site.wind.is_output
        else f"{mean:.1f} m/s at {site.wind.height_m:g} m",
        "Gensets": unit_list(tuple(setting.fleet.units_kw)),
        "Stability limits": "; ".join(limits) or "none",
        "Fuel": f"{per_litre(project.diesel.fuel_price_per_l, project.currency)}, growing "
        f"{exact_percent(growth)} a year",
        "Finance": f"{counted(finance.years, 'year')}, discounted at "
        f"{exact_percent(finance.discount_rate)}; inflation {exact_percent(finance.inflation)}",
        "Equipment": f"At {price_basis(project)}: wind {costs.wind_per_kw:,.0f} {sign}/kW, "
        f"PV {costs.pv_per_kw:,.0f} {sign}/kW, batteries {costs.battery_per_kwh:,.0f} {sign}/kWh, "
        f"hydro {costs.hydro_per_kw:,.0f} {sign}/kW; mark-up {exact_percent(costs.island_markup)}",
    }


def data_sources(project: Project) -> dict[str, str]:
    """For each series and for the prices, where they come from."""
    sources = {}
    for quantity in QUANTITIES:
        source = project.source(quantity)
        series = read_source(source, quantity, project.files, project.island.clock_hours)
        text = f"Synthetic, from the project's figures and seed {project.seed}."
        if series:
            kind = "Monthly values, with synthetic hours" if series.is_monthly else "Measured"
            if series.is_part_year:
                kind += ", completed from part of a year"
            text = (
                f"{kind}: {series.understood.subject}. {series.understood.span}".rstrip(". ") + "."
            )
        sources[NOUNS[quantity].capitalize()] = text
    prices = "Present-day costs are mainland prices in 2025 euros, from PyPSA's technology-data."
    return sources | ({"Prices": prices} if project.costs.is_present_day else {})


def _text(value: Any) -> str:
    if isinstance(value, Pin):
        return f"{value.name} ({value.study}): {_text(json.loads(value.design))}"
    if isinstance(value, Parameters):
        value = value.model_dump(exclude_defaults=True)
    if isinstance(value, dict):
        given = (f"{name} {_text(inner)}" for name, inner in value.items() if inner is not None)
        return f"({', '.join(given)})"
    if isinstance(value, tuple | list):
        return ", ".join(map(_text, value)) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def inputs_table(project: Project, only_changed: bool = False) -> pd.DataFrame:
    """Shares are fractions, as in a project file."""
    usual, rows = Project(), []
    for key, declaration in walk(Project):
        value = project.value(key)
        if key in ("format", "name", "notes") or (only_changed and value == usual.value(key)):
            continue
        unit = declaration.unit.replace(MONEY, currency_sign(project.currency))
        shown = (
            value if type(value) in (int, float) else "not given" if value is None else _text(value)
        )
        rows.append((declaration.label, shown, unit.replace(SHARE, "fraction"), key))
    return pd.DataFrame(rows, columns=["Input", "Value", "Unit", "Key"], dtype=object)
