"""The comparison and the risk as tables."""

from collections.abc import Iterable
from html import escape
from typing import Any

import pandas as pd

from engine.decide.comparison import Comparison, Row
from engine.decide.risk import PERCENTILES, Outlook
from engine.decide.wording import supply_cost
from engine.formatting import currency_sign, litres, mass, money, percent
from engine.parameters import in_words
from engine.project import Project

KIND_TITLES = {
    "capital": "Capital",
    "replacements": "Replacements",
    "om": "Upkeep",
    "fuel": "Fuel",
    "salvage": "Salvage",
}
_SPREAD_TITLES = {
    "renewable_share": "Renewable share",
    "unmet_share": "Unmet load",
    "lcoe_per_kwh": "Cost of supply",
    "npc": "Life-cycle cost (NPC)",
    "saving": "Saving on diesel alone",
    "npv": "Investor's NPV",
}
_SPREAD_COLUMNS = ["Figure", "As planned", *(f"P{at}" for at in PERCENTILES)]


def status(found: Comparison, row: Row) -> str:
    words = ["Recommended"] * (row in found.ranked[:1]) + ["Flagged"] * bool(row.flags)
    return ", ".join(words)


def shown_figures(row: Row, currency: str) -> dict[str, str]:
    year = row.year
    return {
        "Cost of supply": supply_cost(year.lcoe_per_kwh, currency),
        "Capital": money(float(year.total.capital), currency),
        "Renewable": percent(year.balance.renewable_share),
        "Fuel a year": litres(year.engines.fuel_l),
        "CO₂ a year": mass(row.co2_kg),
    }


def options_text(found: Comparison) -> pd.DataFrame:
    currency = found.project.currency
    return pd.DataFrame(
        {"Option": row.title, **shown_figures(row, currency), "": status(found, row)}
        for row in found.rows
    )


def options_html(found: Comparison) -> str:
    """For the page and the report. All text is escaped."""
    currency, rows = found.project.currency, {row.option: row for row in found.rows}
    names = list(shown_figures(found.diesel, currency))

    def figures(tag: str, texts: Iterable[str]) -> str:
        return "".join(f'<{tag} class="figure">{escape(text)}</{tag}>' for text in texts)

    body = ""
    for option in found.options:
        title = (
            f"<b>{escape(option.title)}</b> "
            + '<span class="mark">Pinned</span> ' * option.is_pinned
        )
        if (row := rows.get(option)) is None:
            why = escape(in_words(option.ruled_out or "", Project))
            body += f'<tr><td colspan="{len(names) + 1}">{title}<span class="mark">Ruled out</span>'
            body += f'<small class="why">{why}</small></td></tr>'
            continue
        is_best = row in found.ranked[:1]
        title += '<span class="mark good">Recommended</span> ' * is_best
        title += '<span class="mark doubt">Flagged</span> ' * bool(row.flags)
        about = escape(" ".join([f"{row.plant.description}.", *row.flags]))
        body += f'<tr class="{"best" * is_best}"><td>{title}<small class="why">{about}</small></td>'
        body += f"{figures('td', shown_figures(row, currency).values())}</tr>"
    header = f"<thead><tr><th>Option</th>{figures('th', names)}</tr></thead>"
    return f'<table class="sheet options">{header}<tbody>{body}</tbody></table>'


def options_table(found: Comparison) -> pd.DataFrame:
    """With numbers as numbers, and every option, ruled out or not."""
    sign, rows = currency_sign(found.project.currency), {row.option: row for row in found.rows}
    records: list[dict[str, Any]] = []
    for option in found.options:
        if (row := rows.get(option)) is None:
            records.append(
                {"Option": option.title, "Status": "Ruled out", "Notes": option.ruled_out}
            )
            continue
        year, cost = row.year, row.year.lcoe_per_kwh
        records.append(
            {
                "Option": option.title,
                "Design": row.plant.description,
                "Status": status(found, row),
                f"Cost of supply ({sign}/MWh)": cost and 1000 * cost,
                f"Capital ({sign})": float(year.total.capital),
                f"Life-cycle cost ({sign})": year.npc,
                "Renewable (%)": 100 * year.balance.renewable_share,
                "Unmet (%)": 100 * year.unmet_share,
                "Fuel (L a year)": year.engines.fuel_l,
                "CO₂ (kg a year)": row.co2_kg,
                "Notes": " ".join(row.flags),
            }
        )
    return pd.DataFrame(records)


def yearly_costs_table(row: Row) -> pd.DataFrame:
    """In each year's money; the last column sums to the life-cycle cost."""
    setting, costs = row.year.setting, row.year.yearly_costs()
    table = pd.DataFrame(costs).rename(columns=KIND_TITLES)
    table["Total"] = table.sum(axis=1)
    table["Present value"] = table["Total"] / (1 + setting.finance.discount_rate) ** table.index
    return (
        (table + 0.0).add_suffix(f" ({currency_sign(setting.currency)})").reset_index(names="Year")
    )


def spread_table(outlook: Outlook) -> pd.DataFrame:
    sign, records = currency_sign(outlook.plant.project.currency), []
    units = {"share": (100, "%"), "kwh": (1000, f"{sign}/MWh")}
    for name, title in _SPREAD_TITLES.items():
        if spread := outlook.spread(name):
            scale, unit = units.get(name.rpartition("_")[2], (1, sign))
            values = [outlook.planned[name], *spread.values()]
            records.append([f"{title} ({unit})", *(value and scale * value for value in values)])
    return pd.DataFrame(records, columns=_SPREAD_COLUMNS)


def runs_table(outlook: Outlook) -> pd.DataFrame:
    sign = currency_sign(outlook.plant.project.currency)
    titles = {
        "run": "Run",
        "fuel_price_per_l": f"Fuel price ({sign}/L)",
        "capital_change": "Change in capital (fraction)",
        "demand_change": "Change in demand (fraction)",
        "wind_kwh": "Wind (kWh)",
        "pv_kwh": "PV (kWh)",
        "fuel_l": "Fuel (L)",
    }
    units = {"share": "fraction", "kwh": f"{sign}/kWh"}
    for name, title in _SPREAD_TITLES.items():
        titles[name] = f"{title} ({units.get(name.rpartition('_')[2], sign)})"
    return outlook.runs.dropna(axis="columns", how="all").rename(columns=titles)


def spread_text(outlook: Outlook) -> pd.DataFrame:
    currency = outlook.plant.project.currency

    def text(name: str, value: float | None) -> str:
        if name == "lcoe_per_kwh" or value is None:
            return supply_cost(value, currency)
        if name.endswith("_share"):
            return percent(value, 2 if name == "unmet_share" else 1)
        return money(value, currency)

    records = [
        [title, *(text(name, value) for value in (outlook.planned[name], *spread.values()))]
        for name, title in _SPREAD_TITLES.items()
        if (spread := outlook.spread(name))
    ]
    return pd.DataFrame(records, columns=_SPREAD_COLUMNS)
