"""The comparison and the risk as tables."""

import math
import re
from collections.abc import Iterable
from html import escape
from itertools import starmap
from typing import Any

import pandas as pd

from engine.compare.comparison import Comparison, own_figures
from engine.compare.options import Missing, Option, Row
from engine.compare.risk import PERCENTILES, Outlook
from engine.money.life_cycle import KIND_TITLES
from engine.plant.goals import in_first_year, in_target_year
from engine.plant.parameters import ExistingPlant
from engine.project.model import Project
from engine.studies.plan.context import lifetime_share, share
from engine.studies.plan.goal_lines import FIRM_SHARE, LEAST_SHARE_FROM
from engine.support.declarations import in_words
from engine.support.formatting import (
    currency_sign,
    litres,
    mass,
    money,
    percent,
    supply_cost,
    without_unit_of,
)

_BEFORE_A_LETTER = re.compile(r"(?<=\d) (?=[Lt]$)")  # a unit that would look lost on a line alone
_SPREAD_COLUMNS = ["Figure", "As planned", *PERCENTILES.values()]


def status(comparison: Comparison, row: Row) -> str:
    marks = {"Recommended": row in comparison.ranked[:1], "Flagged": bool(row.flags)}
    return ", ".join(word for word, applies in marks.items() if applies)


def has_tariffs(comparison: Comparison) -> bool:
    """Whether a grant makes some option's tariff differ from its cost."""
    return any(row.result.life.grant for row in comparison.real_rows)


def _figure_names(comparison: Comparison) -> list[str]:
    case = comparison.diesel.result.case
    renewable = f"Renewable{in_target_year(case)}"
    if any(lifetime_share(row.result) for row in comparison.real_rows):
        renewable += " (all years)"
    own = ["Its own study"] if any(row.machinery for row in comparison.real_rows) else []
    when = in_first_year(case)
    cost = "Cost of supply (tariff)" if has_tariffs(comparison) else "Cost of supply"
    return [cost, *own, "Capital", renewable, f"Fuel{when}", f"CO₂{when}"]


def _figures(comparison: Comparison, row: Row) -> dict[str, str]:
    life, currency, names = row.result.life, comparison.project.currency, _figure_names(comparison)
    own = supply_cost(row.own.money["lcoe_per_kwh"], currency) if row.machinery else ""
    later = life.later_capital
    cost = supply_cost(life.lcoe_per_kwh, currency)
    if life.grant:
        cost += f" ({without_unit_of(cost, supply_cost(life.tariff_per_kwh, currency))})"
    texts = [
        cost,
        *([own] if len(names) == 6 else []),
        money(life.capital, currency) + (f", then {money(later, currency)}" if later else ""),
        share(row.result) + (f" ({overall})" if (overall := lifetime_share(row.result)) else ""),
        litres(float(life.totals.genset_fuel_l[0])),
        mass(float(life.co2_kg[0])),
    ]
    return dict(zip(names, texts, strict=True))


def options_text(comparison: Comparison) -> pd.DataFrame:
    return pd.DataFrame(
        {"Option": row.title, **_figures(comparison, row), "": status(comparison, row)}
        for row in comparison.real_rows
    )


def _mark(word: str, kind: str = "") -> str:
    return f' <span class="mark {kind}">{escape(word)}</span>'


def _small(notes: Iterable[str]) -> str:
    words = escape(" ".join(in_words(note, Project) for note in notes))
    return f'<small class="why">{words}</small>' if words else ""


def _no_plant_html(option: Option, columns: int) -> str:
    mark, notes = _mark("Searching"), []
    if isinstance(option, Row):
        mark, notes = "", [option.flags[0], *(option.machinery.flags if option.machinery else ())]
    elif isinstance(option, Missing) and option.ruled_out:
        mark, notes = _mark("Ruled out"), [option.ruled_out]
    title = f"<b>{escape(option.title)}</b>{mark}"
    return f'<tr class="none"><td colspan="{columns}">{title}{_small(notes)}</td></tr>'


def options_html(comparison: Comparison) -> str:
    """For the page and the report: those that can be recommended first. All text is escaped."""
    names, ranked, real = _figure_names(comparison), comparison.ranked, comparison.real_rows

    def cell(name: str, text: str) -> str:
        shown = _BEFORE_A_LETTER.sub("&nbsp;", escape(text))
        return f'<td class="figure" data-name="{escape(name)}">{shown}</td>'

    def cost(row: Row) -> float:
        return math.inf if row.result.lcoe_per_kwh is None else row.result.lcoe_per_kwh

    body = ""
    for row in [*ranked, *sorted((row for row in real if row not in ranked), key=cost)]:
        title = f"<b>{escape(row.description)}</b>"
        title += _mark(f"Pinned: {row.title}" if row.is_pinned else row.title)
        if comparison.chosen is None and row in ranked[:1]:
            title += _mark("Recommended" if comparison.is_final else "Best so far", "good")
        title += _mark("Flagged", "doubt") if row.flags else ""
        title += _mark("Searching") if row.is_provisional else ""
        is_subject = row is comparison.chosen if comparison.chosen else row in ranked[:1]
        look = "best" if is_subject else ""
        figures = "".join(starmap(cell, _figures(comparison, row).items()))
        notes = _small([*row.flags, *(row.warnings if row.machinery else ())])
        body += f'<tr class="{look} {"noted" if notes else ""}"><td>{title}</td>{figures}</tr>'
        if notes:
            body += f'<tr class="{look} note"><td colspan="{len(names) + 1}">{notes}</td></tr>'
    body += "".join(_no_plant_html(o, len(names) + 1) for o in comparison.options if o not in real)
    heads = "".join(f'<th class="figure">{escape(name)}</th>' for name in names)
    header = f"<thead><tr><th>Option</th>{heads}</tr></thead>"
    return f'<table class="sheet options">{header}<tbody>{body}</tbody></table>'


def options_table(comparison: Comparison) -> pd.DataFrame:
    """With numbers as numbers, and every option, ruled out or not."""
    sign, records = currency_sign(comparison.project.currency), list[dict[str, Any]]()

    def per_mwh(per_kwh: float | None) -> float | None:
        return None if per_kwh is None else 1000 * per_kwh

    for row in comparison.options:
        if isinstance(row, Missing):
            word = "Ruled out" if row.ruled_out else "Searching"
            records.append({"Option": row.title, "Status": word, "Notes": row.ruled_out})
        if not isinstance(row, Row):
            continue
        life, measures, own = row.result.life, row.result.measures, own_figures(row) or {}
        records.append(
            {
                "Option": row.title,
                "Design": row.description,
                "Status": status(comparison, row),
                f"Cost of supply ({sign}/MWh)": per_mwh(life.lcoe_per_kwh),
                f"Capital ({sign})": life.capital,
                f"Life-cycle cost ({sign})": life.npc,
                "Renewable (%)": 100 * float(measures.renewable_share),
                "Unmet (%)": 100 * float(life.unmet_share.max()),
                "Fuel (L a year)": float(life.totals.genset_fuel_l[0]),
                "CO₂ (kg a year)": float(life.co2_kg[0]),
                "Notes": " ".join([*row.flags, *row.warnings]),
                f"Its own study's cost ({sign}/MWh)": per_mwh(own.get("lcoe_per_kwh")),
                "Renewable in all years (%)": 100 * life.lifetime_share,
                f"Capital of all stages ({sign})": sum(life.capitals),
            }
        )
    return pd.DataFrame(records)


def yearly_costs_table(row: Row) -> pd.DataFrame:
    """In each year's money; the last column sums to the life-cycle cost."""
    setting, life = row.result.setting, row.result.life
    others = {line.kind: line.kind.capitalize() for line in life.ledger.lines if line.amounts.any()}
    titles = KIND_TITLES | {kind: others[kind] for kind in others if kind not in KIND_TITLES}
    table = pd.DataFrame({title: life.paid(kind) for kind, title in titles.items()})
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
    """The planned figures beside the low, middle and high ones, as numbers."""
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
    plan = outlook.plant.project.plan
    titles[FIRM_SHARE] = "Least firm capacity (fraction of the peak)"
    for target in plan.goals.targets:
        name = f"Least renewable share from {target.year} (fraction)"
        titles[f"{LEAST_SHARE_FROM}{target.year}"] = name
    if dict(plan.existing) == dict(ExistingPlant()) and not plan.owned:
        titles["saving"] = f"Saving on diesel alone ({sign})"  # programs read this header
    return outlook.runs.dropna(axis="columns", how="all").rename(columns=titles)


def spread_text(outlook: Outlook) -> pd.DataFrame:
    """The planned figures beside the low, middle and high ones, as text with units."""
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
