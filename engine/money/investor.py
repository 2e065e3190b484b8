"""The owner's cash flow: equity in; income, upkeep, loan and tax each year."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
import scipy

from engine.money.discounting import growth, with_time_axis
from engine.money.life_cycle import (
    Asset,
    LifeCycleCost,
    levelised_cost_per_kwh,
    total_capital,
    total_npc,
    total_om_per_year,
)
from engine.money.loan import construction, repayment, years_before
from engine.money.parameters import Finance
from engine.money.replacements import renewing, resale
from engine.support.arrays import Amount, Floats, known
from engine.support.formatting import listed, money

_MOST_SECANTS = 50
_IRR_GRID = np.expm1(np.linspace(math.log(0.01), math.log(1e4), 140))


@dataclass(frozen=True, eq=False)
class Sales:
    """What is sold in a year, and the bill for the energy that is bought."""

    stored_mwh: Amount
    direct_wind_mwh: Amount
    water_m3: Amount = 0.0
    energy_bill: Amount = 0.0  # at the first prices, which grow as selling prices do
    # Where years differ: each one's sales over those above, and its fuel in that year's money.
    by_year: Amount = 1.0
    fuel_bill: Amount = 0.0


@dataclass(frozen=True, eq=False)
class CashFlow:
    """In the money of each year. The last axis is the year; others are designs or cases."""

    outlays: Floats  # the owner's own money, in each year of construction up to year 0
    investment: Floats  # the same from year 1 on, for later stages
    income: Floats
    energy_bill: Floats
    om: Floats
    replacements: Floats
    to_reserve: Floats  # deposits, less the replacements that the reserve pays for
    levy: Floats
    loan_payment: Floats
    interest: Floats  # within the loan's payment
    tax: Floats
    residual_value: Floats
    salvage: Floats  # of renewals that came too late to pay
    discount_rate: float

    @cached_property
    def equity(self) -> Floats:
        """All that the owner pays before the plant runs."""
        return np.asarray(self.outlays.sum(axis=-1))

    @cached_property
    def carried_outlays(self) -> Floats:
        """Each at its worth in year 0."""
        years_early = np.arange(self.outlays.shape[-1])[::-1]
        return np.asarray(self.outlays * (1 + self.discount_rate) ** years_early)

    @cached_property
    def operating_costs(self) -> Floats:
        """All that goes before the lender."""
        renewals = self.replacements + self.to_reserve
        return self.energy_bill + self.om + renewals + self.levy + self.tax

    @property
    def operating_margin(self) -> Floats:
        """Before renewals, tax and the loan."""
        return self.income - self.energy_bill - self.om - self.levy

    @property
    def cfads(self) -> Floats:
        """The cash that is available for debt service."""
        return self.income - self.operating_costs

    @property
    def principal(self) -> Floats:
        return self.loan_payment - self.interest

    @cached_property
    def expenses(self) -> Floats:
        return self.operating_costs + self.loan_payment + self.investment

    @cached_property
    def net(self) -> Floats:
        return self.income - self.expenses + self.residual_value + self.salvage

    @cached_property
    def discounted(self) -> Floats:
        return self.net / growth(self.discount_rate, self.net.shape[-1])

    @property
    def npv(self) -> Floats:
        return np.asarray(self.discounted.sum(axis=-1) - self.carried_outlays.sum(axis=-1))

    @property
    def cumulative(self) -> Floats:
        """Discounted, from year 0."""
        summed = np.insert(self.discounted.cumsum(axis=-1), 0, 0.0, axis=-1)
        return np.asarray(summed - with_time_axis(self.carried_outlays.sum(axis=-1)))

    @cached_property
    def paybacks(self) -> Floats:
        """The years until the discounted total turns positive for good; NaN if it does not."""
        total = self.cumulative
        before, after = total[..., :-1], total[..., 1:]
        turns = (before < 0) & (after >= 0)
        years = np.arange(before.shape[-1]) + before / np.where(turns, before - after, 1.0)
        last_turn = np.where(turns, years, 0.0).max(axis=-1)
        return np.where((total[..., -1] >= 0) & total.any(axis=-1), last_turn, np.nan)

    def single(self, case: int) -> "CashFlow":
        """One of a row of cases."""
        yearly = {
            field.name: np.broadcast_to(getattr(self, field.name), self.net.shape)[case]
            for field in fields(self)
            if field.name not in ("outlays", "discount_rate")
        }
        return CashFlow(outlays=self.outlays[case], discount_rate=self.discount_rate, **yearly)

    # The rest describe a single case.

    @property
    def from_construction(self) -> Floats:
        """The net amounts, with the years up to 0."""
        return np.append(-self.outlays, self.net)

    @property
    def npv_index(self) -> float | None:
        later = self.investment / growth(self.discount_rate, len(self.net))
        equity = self.carried_outlays.sum() + later.sum()
        return float(self.npv / equity) if equity > 0 else None

    @property
    def payback_years(self) -> float | None:
        return known(self.paybacks)

    @property
    def irr(self) -> float | None:
        """None without equity."""
        if self.equity <= 0 and not self.investment.any():
            return None
        return rate_of_return(self.from_construction)


def rate_of_return(amounts: Floats) -> float | None:
    """The highest rate at which these yearly amounts are worth nothing; None if there is none."""
    years = np.arange(float(len(amounts)))

    def npv_at(rate: Amount) -> Floats:
        return np.asarray(np.power.outer(1 + rate, -years) @ amounts)

    paying = np.flatnonzero(npv_at(_IRR_GRID) > 0)
    if not paying.size or paying[-1] == len(_IRR_GRID) - 1:
        return None
    return float(scipy.optimize.brentq(npv_at, *_IRR_GRID[paying[-1] : paying[-1] + 2]))


def by_stage(assets: list[Asset]) -> dict[int, list[Asset]]:
    """The assets by the years that pass before they are paid for. The start is always there."""
    stages: dict[int, list[Asset]] = {0: []}
    for asset in assets:
        stages.setdefault(int(asset.year), []).append(asset)
    return dict(sorted(stages.items()))


def stage_capitals(assets: list[Asset], finance: Finance) -> dict[int, Amount]:
    """By the years that pass before each stage runs, in the money of that year."""
    return {
        start: total_capital(own) * (1 + finance.inflation) ** start
        for start, own in by_stage(assets).items()
    }


def written_off(capitals: Mapping[int, Amount], finance: Finance) -> Floats:
    """By year, in a straight line and before any subsidy."""
    year, span = np.arange(1, finance.years + 1), finance.depreciation_years
    each = (
        with_time_axis(capital) * ((start < year) & (year <= start + span)) / span
        for start, capital in capitals.items()
    )
    return np.asarray(sum(each))


def cash_flow(
    assets: list[Asset],
    sales: Sales,
    finance: Finance,
    selling_price_per_mwh: Amount | None = None,
    subsidy: Amount | None = None,
) -> CashFlow:
    """The last two override `finance`, with arrays if many cases are wanted at once."""
    price = (
        finance.selling_price_per_mwh if selling_price_per_mwh is None else selling_price_per_mwh
    )
    subsidy = finance.subsidy if subsidy is None else subsidy
    years = finance.years
    year = np.arange(1, years + 1)
    inflated = growth(finance.inflation, years)

    first_income = (
        sales.stored_mwh * price
        + sales.direct_wind_mwh * finance.wind_price_per_mwh
        + sales.water_m3 * finance.water_price_per_m3
    )
    escalated = growth(finance.price_escalation, years)
    income = with_time_axis(first_income) * escalated * sales.by_year
    energy_bill = with_time_axis(sales.energy_bill) * escalated + sales.fuel_bill
    replacements, unused, to_reserve = renewing(assets, finance)

    om = payments = interest = np.zeros(years)
    before, capitals = years_before(finance), stage_capitals(assets, finance)
    spent = early_interest = np.zeros(before + years)
    for start, own in by_stage(assets).items():
        capital = with_time_axis(capitals[start])
        om = om + with_time_axis(total_om_per_year(own)) * inflated * (year > start)
        loan, repaid = finance.loan * capital, repayment(finance, start)
        payments, interest = payments + loan * repaid.payments, interest + loan * repaid.interest
        built = construction(finance, start)
        spent = spent + capital * built.spent
        early_interest = early_interest + loan * built.interest
    depreciation = written_off(capitals, finance) * with_time_axis(1 - subsidy)
    levy = finance.levy * income
    profit = income - energy_bill - om - levy - interest - depreciation
    tax = finance.tax_rate * np.maximum(profit, 0.0)
    salvage = resale(income - energy_bill - om - levy - tax, replacements, unused, finance)
    equity_share = np.maximum(np.round(1 - finance.loan - subsidy, 9), 0.0)
    own_money = spent * with_time_axis(equity_share) + early_interest
    return CashFlow(
        outlays=own_money[..., :before],
        investment=own_money[..., before:],
        income=income,
        energy_bill=energy_bill,
        om=om,
        replacements=replacements,
        to_reserve=to_reserve,
        levy=levy,
        loan_payment=payments,
        interest=interest,
        tax=tax,
        residual_value=with_time_axis(finance.residual_value * sum(capitals.values()))
        * (year == years),
        salvage=with_time_axis(salvage) * (year == years),
        discount_rate=finance.discount_rate,
    )


def break_even_prices_per_mwh(
    assets: list[Asset], sales: Sales, finance: Finance, subsidy: Amount | None = None
) -> Floats:
    """The least selling price at which npv is not negative; NaN where the store sells nothing."""
    unsold = cash_flow(assets, sales, finance, 0.0, subsidy)
    sells = np.asarray(sales.stored_mwh) >= 1e-9
    loss = np.where(sells, np.maximum(-unsold.npv, 0.0), 0.0)
    worth = growth(finance.price_escalation, finance.years) / growth(
        finance.discount_rate, finance.years
    )
    gross = np.where(sells, sales.stored_mwh * (sales.by_year * worth).sum(), 1.0)
    # npv is straight between a few kinks, so secants from below reach its zero in a few steps.
    before, npv_before, price = np.zeros_like(loss), -loss, loss / gross
    for _ in range(_MOST_SECANTS):
        npv = np.where(loss > 0, cash_flow(assets, sales, finance, price, subsidy).npv, 0.0)
        is_open = (np.abs(npv) > 1e-11 * loss) & (npv != npv_before)
        if not is_open.any():
            break
        step = npv * (price - before) / np.where(is_open, npv - npv_before, np.inf)
        before, npv_before, price = price, npv, price - step
    return np.where(sells, price, np.nan)


def break_even_price_per_mwh(assets: list[Asset], sales: Sales, finance: Finance) -> float | None:
    return known(break_even_prices_per_mwh(assets, sales, finance))


@dataclass(frozen=True, eq=False)
class Priced:
    assets: list[Asset]
    sales: Sales
    life_cycle: list[LifeCycleCost]  # the assets, then the diesel that remains


def money_summary(
    priced: Priced, flow: CashFlow, served_kwh: float, finance: Finance
) -> dict[str, float | None]:
    """Of one design, by their names in the JSON."""
    npc = float(total_npc(priced.life_cycle))
    return {
        "capital": float(total_capital(priced.assets)),
        "equity": float(flow.equity),
        "npc": npc,
        "lcoe_per_kwh": levelised_cost_per_kwh(npc, served_kwh, finance),
        "npv": float(flow.npv),
        "npv_index": flow.npv_index,
        "irr": flow.irr,
        "payback_years": flow.payback_years,
        "break_even_price_per_mwh": break_even_price_per_mwh(priced.assets, priced.sales, finance),
    }


def renewal_notes(priced: Priced, flow: CashFlow, finance: Finance, currency: str) -> list[str]:
    """Where the end of the project changes what the owner pays for renewals."""
    years, capital, notes = finance.years, total_capital(priced.assets), []
    if names := [
        asset.name
        for asset in priced.assets
        if asset.capital and asset.replacements(years) > asset.replacements(years - 1)
    ]:
        notes.append(f"The owner does not renew what wears out in the last year: {listed(names)}.")
    got_back = float(flow.salvage[-1])
    if got_back > 1e-9 * capital:
        notes.append(
            "A renewal comes too late to pay for itself, so the owner gets "
            f"{money(got_back, currency)} back at the end for its unused life (finance.salvage)."
        )
    return notes
