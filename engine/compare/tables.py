"""The comparison and the risk as tables."""

from collections.abc import Iterable
from html import escape
from typing import Any

import pandas as pd

from engine.compare.comparison import Comparison, Row
from engine.compare.risk import PERCENTILES, Outlook
from engine.money.life_cycle import KIND_TITLES
from engine.project.model import Project
from engine.support.declarations import in_words
from engine.support.formatting import currency_sign, litres, mass, money, percent, supply_cost

_SPREAD_COLUMNS = ["Figure", "As planned", *(f"P{at}" for at in PERCENTILES)]


def status(comparison: Comparison, row: Row) -> str:
    marks = {"Recommended": row in comparison.ranked[:1], "Flagged": bool(row.flags)}
    return ", ".join(word for word, applies in marks.items() if applies)


def shown_figures(row: Row, currency: str) -> dict[str, str]:
    year = row.year
    return {
        "Cost of supply": supply_cost(year.lcoe_per_kwh, currency),
        "Capital": money(float(year.total.capital), currency),
        "Renewable": percent(year.balance.renewable_share),
        "Fuel a year": litres(year.fuel_l),
        "CO₂ a year": mass(row.co2_kg),
    }


def options_text(comparison: Comparison) -> pd.DataFrame:
    currency = comparison.project.currency
    return pd.DataFrame(
        {"Option": row.title, **shown_figures(row, currency), "": status(comparison, row)}
        for row in comparison.rows
    )


def options_html(comparison: Comparison) -> str:
    """For the page and the report. All text is escaped."""
    currency, rows = comparison.project.currency, {row.option: row for row in comparison.rows}
    names = list(shown_figures(comparison.diesel, currency))

    def figures(tag: str, texts: Iterable[str]) -> str:
        return "".join(f'<{tag} class="figure">{escape(text)}</{tag}>' for text in texts)

    body = ""
    for option in comparison.options:
        title = f"<b>{escape(option.title)}</b> "
        if option.is_pinned:
            title += '<span class="mark">Pinned</span> '
        if (row := rows.get(option)) is None:
            why = escape(in_words(option.ruled_out or "", Project))
            body += f'<tr><td colspan="{len(names) + 1}">{title}<span class="mark">Ruled out</span>'
            body += f'<small class="why">{why}</small></td></tr>'
            continue
        is_best = row in comparison.ranked[:1]
        if is_best:
            title += '<span class="mark good">Recommended</span> '
        if row.flags:
            title += '<span class="mark doubt">Flagged</span> '
        about = escape(" ".join([f"{row.plant.description}.", *row.flags]))
        look = "best" if is_best else ""
        body += f'<tr class="{look}"><td>{title}<small class="why">{about}</small></td>'
        body += f"{figures('td', shown_figures(row, currency).values())}</tr>"
    header = f"<thead><tr><th>Option</th>{figures('th', names)}</tr></thead>"
    return f'<table class="sheet options">{header}<tbody>{body}</tbody></table>'


def options_table(comparison: Comparison) -> pd.DataFrame:
    """With numbers as numbers, and every option, ruled out or not."""
    sign, rows = (
        currency_sign(comparison.project.currency),
        {row.option: row for row in comparison.rows},
    )
    records: list[dict[str, Any]] = []
    for option in comparison.options:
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
                "Status": status(comparison, row),
                f"Cost of supply ({sign}/MWh)": None if cost is None else 1000 * cost,
                f"Capital ({sign})": float(year.total.capital),
                f"Life-cycle cost ({sign})": year.npc,
                "Renewable (%)": 100 * year.balance.renewable_share,
                "Unmet (%)": 100 * year.unmet_share,
                "Fuel (L a year)": year.fuel_l,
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


def _spread_titles(outlook: Outlook) -> dict[str, str]:
    return {
        "renewable_share": "Renewable share",
        "unmet_share": "Unmet load",
        "lcoe_per_kwh": "Cost of supply",
        "npc": "Life-cycle cost (NPC)",
        "saving": f"Saving on {outlook.yardstick}",
        "npv": "Investor's NPV",
    }


def spread_table(outlook: Outlook) -> pd.DataFrame:
    """The planned figures beside P10, P50 and P90, as numbers."""
    sign, records = currency_sign(outlook.plant.project.currency), []
    units = {"share": (100, "%"), "kwh": (1000, f"{sign}/MWh")}
    for name, title in _spread_titles(outlook).items():
        if spread := outlook.spread(name):
            scale, unit = units.get(name.rpartition("_")[2], (1, sign))
            values = [outlook.planned[name], *spread.values()]
            records.append(
                [f"{title} ({unit})", *(None if v is None else scale * v for v in values)]
            )
    return pd.DataFrame(records, columns=_SPREAD_COLUMNS)


def runs_table(outlook: Outlook) -> pd.DataFrame:
    """Every run, under headers that name the units."""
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
    for name, title in _spread_titles(outlook).items():
        titles[name] = f"{title} ({units.get(name.rpartition('_')[2], sign)})"
    return outlook.runs.dropna(axis="columns", how="all").rename(columns=titles)


def spread_text(outlook: Outlook) -> pd.DataFrame:
    """The planned figures beside P10, P50 and P90, as text with units."""
    currency = outlook.plant.project.currency

    def text(name: str, value: float | None) -> str:
        if name == "lcoe_per_kwh" or value is None:
            return supply_cost(value, currency)
        if name.endswith("_share"):
            return percent(value, 2 if name == "unmet_share" else 1)
        return money(value, currency)

    records = [
        [title, *(text(name, value) for value in (outlook.planned[name], *spread.values()))]
        for name, title in _spread_titles(outlook).items()
        if (spread := outlook.spread(name))
    ]
    return pd.DataFrame(records, columns=_SPREAD_COLUMNS)
