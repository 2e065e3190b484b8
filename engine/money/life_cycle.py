"""What supplying the island costs, whoever pays. Amounts may be arrays, one entry a design."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from engine.money.discounting import (
    capital_recovery_factor,
    growth,
    present_value_factor,
    real_rate,
)
from engine.money.parameters import Finance
from engine.support.arrays import Amount, Floats

KIND_TITLES = {
    "capital": "Capital",
    "replacements": "Replacements",
    "om": "Upkeep",
    "fuel": "Fuel",
    "salvage": "Salvage",
}
KINDS = tuple(KIND_TITLES)


@dataclass(frozen=True, eq=False)
class Asset:
    name: str
    capital: Amount
    om_per_year: Amount = 0.0
    life_years: Amount | None = None  # None: spent once, with nothing to replace or salvage
    replacement: Amount | None = None  # None: a new one costs the capital again
    kind: Literal["power", "water", "overhead"] = "power"  # overheads take no mark-up
    group: str | None = None  # the larger part that a chart shows it in
    age_years: float | None = None  # of one that stands already and so was not paid for
    quantity: Amount = 1.0  # for a bill of machines
    unit: str = ""

    @property
    def replacement_price(self) -> Amount:
        return self.capital if self.replacement is None else self.replacement

    @property
    def used_lives(self) -> Amount:
        """The share of its life that is gone at the start. One that is overdue is replaced then."""
        if not self.age_years or self.life_years is None:
            return 0.0
        return np.minimum(self.age_years / self.life_years, 1.0)

    def replacements(self, years: int) -> Floats:
        """How many of its lives end before the project does."""
        lives = years / np.asarray(np.inf if self.life_years is None else self.life_years)
        return np.asarray(np.maximum(np.ceil(lives + self.used_lives - 1e-9) - 1, 0.0))

    def standing(self, age_years: float) -> "Asset":
        """The same thing, if the island has it already."""
        return replace(self, capital=0.0, replacement=self.replacement_price, age_years=age_years)

    def single(self) -> "Asset":
        """Of one design, as plain numbers."""
        names = ("capital", "om_per_year", "life_years", "replacement", "quantity")
        amounts = {name: getattr(self, name) for name in names}
        plain: dict[str, Any] = {
            n: float(np.ravel(a)[0]) for n, a in amounts.items() if a is not None
        }
        return replace(self, **plain)

    def scaled(self, capital: float = 1.0, om: float = 1.0) -> "Asset":
        return replace(self, capital=self.capital * capital, om_per_year=self.om_per_year * om)


def total_capital(assets: list[Asset]) -> Amount:
    return sum((asset.capital for asset in assets), 0.0)


def total_om_per_year(assets: list[Asset]) -> Amount:
    return sum((asset.om_per_year for asset in assets), 0.0)


@dataclass(frozen=True, eq=False)
class LifeCycleCost:
    """Present values, in today's money."""

    name: str
    capital: Amount
    replacements: Amount
    om: Amount
    fuel: Amount
    salvage: Amount
    group: str | None = None

    @property
    def amounts(self) -> tuple[Amount, ...]:
        return self.capital, self.replacements, self.om, self.fuel, self.salvage

    @property
    def npc(self) -> Amount:
        return self.capital + self.replacements + self.om + self.fuel - self.salvage


def life_cycle_cost(
    asset: Asset, finance: Finance, fuel_per_year: Amount = 0.0, escalation: float | None = None
) -> LifeCycleCost:
    """Fuel grows at `escalation`, or else with inflation like everything else."""
    rate, years = real_rate(finance.discount_rate, finance.inflation), finance.years
    replacements: Amount = 0.0
    salvage: Amount = 0.0
    if asset.life_years is not None:
        count = asset.replacements(years)
        # Σ (1 + rate)^(−k·life) for k = 1…count, as a geometric series.
        step = -np.log1p(rate) * np.minimum(asset.life_years, years + (asset.age_years or 0.0))
        series = np.exp(step) * np.expm1(step * count) / np.expm1(step) if rate else count
        if asset.age_years:  # the first then falls before a whole life has passed
            first_years = np.minimum((1 - asset.used_lives) * asset.life_years, years)
            series = series * np.exp(-np.log1p(rate) * first_years - step)
        replacements = asset.replacement_price * series
        if finance.salvage:
            unused_share = np.maximum(count + 1 - asset.used_lives - years / asset.life_years, 0.0)
            if asset.age_years is not None:  # what cost nothing earns no salvage
                unused_share = np.where(count > 0, unused_share, 0.0)
            salvage = asset.replacement_price * unused_share / (1 + rate) ** years
    fuel_growth = finance.inflation if escalation is None else escalation
    return LifeCycleCost(
        name=asset.name,
        capital=asset.capital,
        replacements=replacements,
        om=asset.om_per_year * present_value_factor(rate, years),
        fuel=fuel_per_year * present_value_factor(finance.discount_rate, years, fuel_growth),
        salvage=salvage,
        group=asset.group,
    )


def yearly_costs(
    assets: list[Asset], finance: Finance, fuel_per_year: Amount, escalation: float | None
) -> dict[str, Floats]:
    """One design's costs from year 0, in each year's money. Discounted, they sum to its NPC.

    Fuel and upkeep are in today's money, and may be arrays with an entry for each year.
    """
    years, rate = finance.years, finance.discount_rate
    costs = {name: np.zeros(years + 1) for name in KINDS}
    fuel_growth = finance.inflation if escalation is None else escalation
    costs["fuel"][1:] = fuel_per_year * growth(fuel_growth, years)
    for asset in assets:
        costs["capital"][0] += asset.capital
        costs["om"][1:] += asset.om_per_year * growth(finance.inflation, years)
        costs["salvage"][-1] -= life_cycle_cost(asset, finance).salvage * (1 + rate) ** years
        times = (asset.life_years or 0.0) * (
            np.arange(1, int(asset.replacements(years)) + 1) - asset.used_lives
        )
        # One that falls within a year is carried to that year's end, which keeps its worth.
        ends = np.maximum(np.ceil(times - 1e-9), 1)
        carried = (1 + finance.inflation) ** times * (1 + rate) ** (ends - times)
        np.add.at(costs["replacements"], ends.astype(np.intp), asset.replacement_price * carried)
    return costs


def combined(name: str, parts: list[LifeCycleCost]) -> LifeCycleCost:
    """The parts' sum, kind by kind."""
    by_kind = zip(*(part.amounts for part in parts), strict=True)
    sums: dict[str, Any] = {
        kind: sum(amounts, 0.0) for kind, amounts in zip(KINDS, by_kind, strict=True)
    }
    return LifeCycleCost(name, **sums)


def total_npc(parts: list[LifeCycleCost]) -> Amount:
    return sum((part.npc for part in parts), 0.0)


def levelised_cost_per_kwh(npc: float, served_kwh: float, finance: Finance) -> float | None:
    """The real price that pays `npc` back; None if no energy is served."""
    if served_kwh < 1e-6:
        return None
    rate = real_rate(finance.discount_rate, finance.inflation)
    return npc * capital_recovery_factor(rate, finance.years) / served_kwh
