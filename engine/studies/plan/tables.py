"""Tables of Plan."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.money.discounting import growth, real_rate
from engine.money.investor import by_stage
from engine.money.life_cycle import Asset
from engine.plant.case import Case
from engine.plant.goals import Measures
from engine.plant.machines import DESIGN_KEYS, SIZES
from engine.studies.plan.result import PlanResult
from engine.studies.plan.run import PlanChoice
from engine.support.formatting import currency_sign, exact_percent, per_mwh, supply_cost


class BillLine(NamedTuple):
    item: str
    quantity: float
    unit: str
    unit_price: float

    @property
    def amount(self) -> float:
        return self.quantity * self.unit_price


def _bill(assets: list[Asset], island_markup: float) -> list[BillLine]:
    machines, overheads, added = list[BillLine](), list[BillLine](), 0.0
    for asset in sorted(assets, key=lambda asset: asset.kind == "diesel"):
        lines = overheads if asset.kind == "overhead" else machines
        for capital, quantity in np.broadcast(asset.capital, asset.quantity):
            if capital:
                price = float(capital) / (1 + asset.markup)
                lines.append(
                    BillLine(
                        asset.title or asset.name, float(quantity), asset.unit, price / quantity
                    )
                )
                added += float(capital) - price
    if added:
        markup = exact_percent(island_markup)
        machines.append(BillLine(f"Island mark-up of {markup}", 1.0, "", added))
    return machines + overheads


def bills(result: PlanResult) -> dict[str, list[BillLine]]:
    """Each stage's lines, by the title of their sum. Prices are that day's, in today's money."""
    stages, years = by_stage(result.life.owned), result.case.timeline.calendar
    lines = {at: _bill(own, result.setting.costs.island_markup) for at, own in stages.items()}
    if not any(own for at, own in lines.items() if at):
        return {"Capital": lines[0]}
    return {f"Capital for {years[at]}": own for at, own in lines.items() if own}


def bill_table(result: PlanResult) -> pd.DataFrame:
    """With numbers as numbers, and after each stage a row for its capital."""
    sign, rows = currency_sign(result.setting.currency), list[tuple[object, ...]]()
    for title, lines in bills(result).items():
        rows += [(*line, line.amount) for line in lines]
        rows.append((title, None, "", None, sum((line.amount for line in lines), 0.0)))
    columns = ["Item", "Quantity", "Unit", f"Unit price ({sign})", f"Amount ({sign})"]
    return pd.DataFrame(rows, columns=columns)


def bill_texts(result: PlanResult) -> list[pd.DataFrame]:
    """One for each stage. The amounts come from unit prices that are not rounded."""
    columns, tables = bill_table(result).columns.drop("Unit"), []
    for title, lines in bills(result).items():
        rows = [
            (own.item, f"{own.quantity:,.8g} {own.unit}".strip(), _price(own), f"{own.amount:,.0f}")
            for own in lines
        ]
        total = title, "", "", f"{sum(line.amount for line in lines):,.0f}"
        tables.append(pd.DataFrame([*rows, total], columns=columns))
    return tables


def schedule_table(result: PlanResult) -> pd.DataFrame:
    sign = currency_sign(result.setting.currency)
    columns = ["Year", "Action", "Machine", "Size", "Unit", f"Cost in today's money ({sign})"]
    return pd.DataFrame(
        [list(event.summary().values()) for event in result.schedule], columns=columns
    )


def _price(line: BillLine) -> str:
    return f"{line.unit_price:,.{0 if line.unit_price >= 1e4 or not line.unit_price % 1 else 2}f}"


def yield_text(result: PlanResult) -> pd.DataFrame | None:
    """The new turbines' first year from gross to net; None if there is no such account."""
    wind = result.case.wind
    if not (steps := wind.yield_steps(result.design)):
        return None
    titles = {
        "air_density": f"Air of {wind.air_kg_m3:.3f} kg/m³",
        "wake": "Wakes",
        "availability": "Down time",
        "electrical": "Electrical losses",
        "environment": "Icing, wear and storms",
    }
    rows = [("Gross, in standard air", "", f"{steps['gross'] / 1000:,.1f}")]
    for (_, before), (name, left) in pairwise(steps.items()):
        change = f"{left / before - 1:+.1%}".replace("-", "−") if left != before else "0%"
        rows.append((titles[name], change, f"{left / 1000:,.1f}"))
    rows.append(("Net, before curtailment", "", rows[-1][2]))
    return pd.DataFrame(rows, columns=["Wind yield", "Change", "MWh a year"])


def years_table(result: PlanResult) -> pd.DataFrame:
    """Energy and money side by side. The first row is the year of building, with the capital."""
    life, sign = result.life, currency_sign(result.setting.currency)
    years, finance = pd.DataFrame(life.years()), result.setting.finance
    discount = 1 / growth(real_rate(finance.discount_rate, finance.inflation), finance.years)
    table = pd.DataFrame(
        {
            "Year": years["year"],
            "Demand (MWh)": life.demand_kwh / 1000,
            "Renewable (%)": 100 * years["renewable_share"],
            "Fuel (L)": years["fuel_l"],
            "CO₂ (t)": years["co2_kg"] / 1000,
            "Unserved (%)": 100 * life.unmet_share,
            f"Cost ({sign})": years["cost"],
            f"Present cost ({sign})": years["present_cost"],
            "Discounted supply (MWh)": discount * years["served_kwh"] / 1000,
        }
    )
    start = {"Year": years["year"][0] - 1} | dict.fromkeys(table.columns[-3:-1], life.capital)
    return pd.concat([pd.DataFrame([start]), table], ignore_index=True)[table.columns]


def finalists_table(case: Case, choice: PlanChoice) -> pd.DataFrame:
    """For programs: designs that were run through every year, best first, by their keys."""
    rows, figures = choice.finalists
    rows, firsts = np.unique(rows, axis=0, return_index=True)
    measures = Measures.of(figures[firsts])
    misses, is_other = measures.misses(case.brief.goals), (rows != case.row(choice.best.design))
    order = np.lexsort(
        [measures.objective(case.brief.goals), *misses.T[::-1], is_other.any(axis=1)]
    )
    designs = [case.design(row) for row in rows[order]]
    keys = [key for key in DESIGN_KEYS if key in case.sizes or key not in SIZES]
    columns = {key: [design[key] for design in designs] for key in keys}
    for at, stage in enumerate(choice.best.design.stages):
        columns |= {
            f"{key}_{stage.year}": [own.stages[at][key] for own in designs] for key in case.sizes
        }
    names = ("npc", "capital", "renewable_share", "unmet_share", "fuel_l")
    shown = {name: getattr(measures, name)[order] for name in names}
    shown |= {"feasible": ~misses[order].any(axis=1)}
    stages: list[object] = [case.keys_of(own)["stages"] if own.stages else [] for own in designs]
    return pd.DataFrame(columns | shown | {"stages": stages})


def prices_text(result: PlanResult) -> pd.DataFrame:
    """The island's two prices and the owner's two, which readers mix up."""
    currency, life = result.setting.currency, result.life
    buyer = "The consumers pay" if life.runs_the_site else "The utility pays"
    rows = [
        (
            "Cost of supply",
            supply_cost(life.lcoe_per_kwh, currency),
            "What the whole supply costs, old plant and new, before any grant.",
        ),
        (
            "Tariff",
            supply_cost(life.tariff_per_kwh, currency),
            "What the consumers would have to pay, to cover that cost after the grant.",
        ),
        (
            "Selling price",
            per_mwh(result.setting.finance.selling_price_per_mwh, currency),
            f"{buyer} this to the new plant's owner. You set it, and it moves neither price above.",
        ),
        (
            "Break-even price",
            per_mwh(result.owner["break_even_price_per_mwh"], currency),
            "The least selling price that pays the owner back, after loan and tax.",
        ),
    ]
    return pd.DataFrame(rows, columns=["Price", "Amount", "What it is"])
