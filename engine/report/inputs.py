"""What a report rests on: the main inputs, every input, and where the data come from."""

import json
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from engine.compare.text import price_basis
from engine.equipment.gensets import ratings_kw
from engine.money.parameters import Costs
from engine.plant.machines.genset import listed_gensets
from engine.project.model import Project
from engine.project.parameters import Pin
from engine.project.upgrade import upgraded
from engine.readers.units import NOUNS, QUANTITIES, Quantity
from engine.report.site import totals
from engine.site.profile import series_values
from engine.site.site import read_source
from engine.studies.plan.checks import keys_used
from engine.studies.plan.result import PlanResult
from engine.support.declarations import MONEY, SHARE, Declaration, Parameters, declared, walk
from engine.support.errors import InputError
from engine.support.formatting import (
    counted,
    currency_sign,
    energy,
    exact_percent,
    listed,
    number,
    per_litre,
    power,
    unit_list,
)

_ASSUMED = (  # at their defaults
    "diesel.fuel_price_per_l",
    "plan.costs.hydro_fixed",
    "plan.future.pv_degradation",
    "plan.future.battery_fade",
)
_HEADINGS = {
    ("plan.goals", "plan.future", "plan.loads", "load."): "Goals and years",
    ("plan.limits",): "Limits and rules",
    ("plan.existing", "plan.owned"): "What exists",
    ("plan.water", "desalination.", "costs.desal"): "Fresh water",
    ("plan.cable",): "Cable",
    ("plan.sources", "plan.heat."): "Other sources and heat",
    ("costs.", "plan.costs", "exchange_rate", "quotes."): "Prices and lives",
    ("finance.",): "Finance",
    ("diesel.",): "Diesel",
    ("",): "Site and operation",
}


def main_inputs(project: Project) -> dict[str, str]:
    """Names and texts of the few inputs that a reader should check first."""
    setting, finance, costs = project.setting(), project.finance, project.costs
    site, grid, sign = setting.site, project.grid, currency_sign(project.currency)
    mean = float(site.wind.values.mean())
    limits = [f"{power(grid.must_run_kw)} of diesel always on"] if grid.must_run_kw > 0 else []
    if grid.direct_wind_limit < 1:
        limits += [f"wind serves at most {exact_percent(grid.direct_wind_limit)} of the load"]
    quotes = upgraded(project).quotes
    quoted = [kind.model for kind in quotes.turbines if kind.price is not None]
    quoted += [model.name for model in quotes.batteries if model.price is not None]
    each = {
        "wind": ("wind_per_kw", "kW"),
        "PV": ("pv_per_kw", "kW"),
        "batteries": ("battery_per_kwh", "kWh"),
        "hydro": ("hydro_per_kw", "kW"),
    }
    prices = [
        f"{noun} by size"
        if f"costs.{name}" in setting.estimated
        else f"{noun} {getattr(costs, name):,.0f} {sign}/{unit}"
        for noun, (name, unit) in each.items()
    ]
    growth = finance.inflation if (own := project.diesel.fuel_escalation) is None else own
    fuel = (
        "on its path"
        if project.plan.future.fuel_index
        else f"growing {exact_percent(growth)} a year"
    )
    return {
        "Demand": f"{energy(site.demand_kwh)} a year, with a peak of {power(site.peak_kw)}",
        "Wind": f"a real farm's output, {100 * mean:.1f}% of its rating"
        if site.wind.is_output
        else f"{mean:.1f} m/s at {site.wind.height_m:g} m",
        "Gensets": unit_list(ratings_kw(listed_gensets(setting, project.plan))),
        "Stability limits": "; ".join(limits) or "none",
        "Fuel": f"{per_litre(project.diesel.fuel_price_per_l, project.currency)}, {fuel}",
        "Finance": f"{counted(finance.years, 'year')}, discounted at "
        f"{exact_percent(finance.discount_rate)}; inflation {exact_percent(finance.inflation)}",
        "Equipment": f"At {price_basis(project)}: {', '.join(prices)}; "
        f"mark-up {exact_percent(costs.island_markup)}"
        + (f". Quotes go before those prices for {listed(quoted)}" if quoted else ""),
    }


def prices_used(result: PlanResult) -> dict[str, str]:
    """Of each machine, old or new, with its mark-up: what one costs now or when it is replaced."""
    lines, sign = {}, currency_sign(result.setting.currency)
    for asset in result.life.ledger.assets:
        quantity = float(np.sum(asset.quantity))
        price = float(np.sum(asset.capital if asset.is_paid else asset.replacement_price))
        if price and quantity and asset.life_years is not None:
            each = f"{number(price / quantity)} {sign}{f'/{asset.unit}' if asset.unit else ' each'}"
            name = asset.title if asset.is_paid and asset.title else asset.name
            if asset.payer == "owner" and asset.year:
                name += f", in {result.case.timeline.calendar[int(asset.year)]}"
            lines[name] = each if asset.is_paid else f"{each}, when replaced"
    return lines


def series_used(result: PlanResult) -> list[Quantity]:
    case, design = result.case, result.design
    has_pv = case.pv.runs_in(design)
    uses = (True, case.wind.runs_in(design), has_pv, has_pv and not case.sun.is_output)
    return [quantity for quantity, is_used in zip(QUANTITIES, uses, strict=True) if is_used]


def data_sources(project: Project, quantities: Iterable[Quantity] = QUANTITIES) -> dict[str, str]:
    """For each series, what it comes to and where it comes from."""
    sources, setting = {}, project.setting()
    for quantity in quantities:
        source = project.source(quantity)
        series = read_source(source, quantity, project.files, project.island.clock_hours)
        text = f"Synthetic, from the project's figures and seed {project.seed}."
        if series:
            kind = f"Synthetic hours, from {series.made_from}" if series.made_from else "Measured"
            if series.is_part_year:
                kind += ", completed from part of a year"
            text = (
                f"{kind}: {series.understood.subject}. {series.understood.span}".rstrip(". ") + "."
            )
        with suppress(InputError):  # the options that need it say what is wrong
            text += f" It comes to: {totals(*series_values(setting.site, setting.sky, quantity))}."
        sources[NOUNS[quantity].capitalize()] = text
    return sources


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


def _in_words(declaration: Declaration, value: Any) -> str:
    """With its unit. Each row of a table has a line, in which a cell follows its column's label."""
    if declaration.is_table and not isinstance(value[0], Pin):
        cells = declared(declaration.kind)
        return "\n".join(
            "; ".join(
                f"{cells[name].label} {_in_words(cells[name], getattr(row, name))}".removeprefix(
                    "Name "
                )
                for name in row.model_dump(exclude_defaults=True, exclude_none=True)
                if getattr(row, name) != ()
            )
            for row in value
        )
    if declaration.unit == SHARE:
        return ", ".join(map(exact_percent, value if declaration.is_list else [value]))
    shown = f"{value:,.12g}" if type(value) is float else _text(value)
    return f"{shown} {declaration.unit}".strip()


def _used_keys(project: Project, result: PlanResult) -> list[str]:
    """Without those that are empty or zero, and those that the assumptions or prices state."""
    usual = Project(exchange_rate=project.exchange_rate, costs=Costs(region=project.costs.region))
    starts, rates = (
        keys_used(result),
        ("finance.discount_rate", "finance.inflation", "finance.salvage"),
    )
    return [
        key
        for key, _ in walk(Project)
        if key.startswith(starts)
        and (project.value(key) or key in rates)
        and key not in ("plan.existing.gensets", "wind.roughness_m", *result.setting.estimated)
        and not (key in _ASSUMED and project.value(key) == usual.value(key))
    ]


def used_inputs(project: Project, result: PlanResult) -> dict[str, list[tuple[str, str]]]:
    """Under their headings: the label and the value with its unit."""
    project = upgraded(project)
    declarations, sign = dict(walk(Project)), currency_sign(project.currency)
    groups: dict[str, list[tuple[str, str]]] = {title: [] for title in _HEADINGS.values()}
    for key in _used_keys(project, result):
        value, declaration = project.value(key), declarations[key]
        shown = _in_words(declaration, value)
        title = next(title for starts, title in _HEADINGS.items() if key.startswith(starts))
        groups[title].append((declaration.label, shown.replace(MONEY, sign).strip()))
    return {title: lines for title, lines in groups.items() if lines}


def inputs_table(project: Project, result: PlanResult) -> pd.DataFrame:
    """Every key, with those first that the result used. Shares are fractions, as in a file."""
    project = upgraded(project)
    used, rows = _used_keys(project, result), []
    for key, declaration in sorted(walk(Project), key=lambda pair: pair[0] not in used):
        value = project.value(key)
        if key in ("format", "name", "notes"):
            continue
        unit = declaration.unit.replace(MONEY, currency_sign(project.currency))
        shown = (
            value if type(value) in (int, float) else "not given" if value is None else _text(value)
        )
        mark = "yes" if key in used else ""
        rows.append((declaration.label, shown, unit.replace(SHARE, "fraction"), key, mark))
    columns = ["Input", "Value", "Unit", "Key", "In the appendix"]
    return pd.DataFrame(rows, columns=columns, dtype=object)
