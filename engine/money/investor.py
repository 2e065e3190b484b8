"""The owner's cash flow: equity in; income, upkeep, loan and tax each year."""

import math
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
import scipy

from engine.money.discounting import capital_recovery_factor, growth
from engine.money.life_cycle import (
    Asset,
    LifeCycleCost,
    levelised_cost_per_kwh,
    total_capital,
    total_npc,
    total_om_per_year,
)
from engine.money.parameters import Finance
from engine.money.renewals import Renewals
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

    equity: Floats  # at the start
    investment: Floats  # the equity in later stages
    income: Floats
    energy_bill: Floats
    om: Floats
    replacements: Floats
    levy: Floats
    loan_payment: Floats
    tax: Floats
    residual_value: Floats
    salvage: Floats  # of renewals that came too late to pay
    discount_rate: float

    @cached_property
    def expenses(self) -> Floats:
        running = self.energy_bill + self.om + self.replacements
        return running + self.levy + self.loan_payment + self.tax + self.investment

    @cached_property
    def net(self) -> Floats:
        return self.income - self.expenses + self.residual_value + self.salvage

    @cached_property
    def discounted(self) -> Floats:
        return self.net / growth(self.discount_rate, self.net.shape[-1])

    @property
    def npv(self) -> Floats:
        return np.asarray(self.discounted.sum(axis=-1) - self.equity)

    @property
    def cumulative(self) -> Floats:
        """Discounted, from year 0."""
        summed = np.insert(self.discounted.cumsum(axis=-1), 0, 0.0, axis=-1)
        return np.asarray(summed - _yearly(self.equity))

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
            if field.name not in ("equity", "discount_rate")
        }
        return CashFlow(equity=self.equity[case], discount_rate=self.discount_rate, **yearly)

    # The rest describe a single case.

    @property
    def npv_index(self) -> float | None:
        later = self.investment / growth(self.discount_rate, len(self.net))
        equity = self.equity + later.sum()
        return float(self.npv / equity) if equity > 0 else None

    @property
    def payback_years(self) -> float | None:
        return known(self.paybacks)

    @property
    def irr(self) -> float | None:
        """The highest rate at which npv is zero; none without equity, or if npv never is."""
        if self.equity <= 0 and not self.investment.any():
            return None
        years = np.arange(1.0, len(self.net) + 1)

        def npv_at(rate: Amount) -> Floats:
            return np.asarray(np.power.outer(1 + rate, -years) @ self.net - self.equity)

        paying = np.flatnonzero(npv_at(_IRR_GRID) > 0)
        if not paying.size or paying[-1] == len(_IRR_GRID) - 1:
            return None
        return float(scipy.optimize.brentq(npv_at, *_IRR_GRID[paying[-1] : paying[-1] + 2]))


def _yearly(amount: Amount) -> Floats:
    return np.asarray(amount, dtype=float)[..., np.newaxis]


def _loan_schedule(finance: Finance, start: int) -> tuple[Floats, Floats]:
    """Payments and the interest in them, for a loan of 1 that is drawn after `start` years.

    What is owed at the end of the project is paid then.
    """
    annuity = capital_recovery_factor(finance.loan_rate, finance.loan_years)
    payments, interest = np.zeros(finance.years), np.zeros(finance.years)
    term = min(finance.loan_years, finance.years - start)
    # Owed at the start of each year: the present value of the annuities still to come.
    owed = annuity * np.cumsum(1 / growth(finance.loan_rate, finance.loan_years))[::-1]
    payments[start : start + term] = annuity
    interest[start : start + term] = finance.loan_rate * owed[:term]
    if term < finance.loan_years:
        payments[-1] += owed[term]
    return payments, interest


def by_stage(assets: list[Asset]) -> dict[int, list[Asset]]:
    """The assets by the years that pass before they are paid for. The start is always there."""
    stages: dict[int, list[Asset]] = {0: []}
    for asset in assets:
        stages.setdefault(int(asset.year), []).append(asset)
    return dict(sorted(stages.items()))


def _renewals(assets: list[Asset], finance: Finance) -> tuple[Floats, Floats]:
    """What is bought anew each year, and the part of that price whose life goes unused.

    A machine that is due with a year or less to go runs on to the end.
    """
    last = finance.years - 1
    ends, inflated = np.arange(finance.years + 1.0), growth(finance.inflation, finance.years)
    bought = unused = np.zeros(finance.years)
    for asset in assets:
        if asset.life_years is None:
            continue
        renewals = Renewals(_yearly(asset.life_years), asset.year)
        if not (count := renewals.before(last)).any():
            continue
        due = np.minimum(renewals.by(ends), count)
        price = _yearly(asset.first_replacement_price) * inflated
        paid = price * np.diff(renewals.worth(due, 0.0, asset.trend))
        latest = np.diff(due == count) * paid / np.maximum(np.diff(due), 1)
        bought = bought + paid
        unused = unused + latest * np.maximum(count + 1 - renewals.lives(last), 0.0)
    return bought, unused


def _resale(earned: Floats, bought: Floats, unused: Floats, finance: Finance) -> Floats:
    """What the owner gets back, at the end, for renewals that came too late to pay.

    Nobody would make one otherwise. It is what the later years leave unpaid, and at most the
    unused life; so a plant that earns its keep loses nothing by running longer.
    """
    if not (finance.salvage and unused.any()):
        return np.zeros(())
    discount = growth(finance.discount_rate, finance.years)

    def from_each_year(amounts: Floats) -> Floats:
        return np.flip(np.flip(amounts / discount, -1).cumsum(-1), -1)

    # The year after a renewal would have been run without it.
    unpaid = from_each_year(bought)[..., :-2] - from_each_year(earned)[..., 2:]
    most = from_each_year(unused)[..., :-2] * (unused[..., :-2] > 0)
    return np.asarray(np.clip(unpaid, 0.0, most).max(axis=-1) * discount[-1])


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
    income = _yearly(first_income) * escalated * sales.by_year
    energy_bill = _yearly(sales.energy_bill) * escalated + sales.fuel_bill
    replacements, unused = _renewals(assets, finance)

    om = payments = interest = written_off = later_capital = np.zeros(years)
    capitals: dict[int, Amount] = {}  # in the money of their year
    for start, own in by_stage(assets).items():
        capitals[start] = capital = total_capital(own) * (1 + finance.inflation) ** start
        om = om + _yearly(total_om_per_year(own)) * inflated * (year > start)
        per_loan, loan = _loan_schedule(finance, start), _yearly(finance.loan * capital)
        payments, interest = payments + loan * per_loan[0], interest + loan * per_loan[1]
        is_written_off = (start < year) & (year <= start + finance.depreciation_years)
        written_off = written_off + _yearly(capital) * is_written_off / finance.depreciation_years
        later_capital = later_capital + _yearly(capital) * (year == start)
    depreciation = written_off * _yearly(1 - subsidy)
    levy = finance.levy * income
    profit = income - energy_bill - om - levy - interest - depreciation
    tax = finance.tax_rate * np.maximum(profit, 0.0)
    resale = _resale(income - energy_bill - om - levy - tax, replacements, unused, finance)
    equity_share = np.maximum(np.round(1 - finance.loan - subsidy, 9), 0.0)
    return CashFlow(
        equity=np.asarray(capitals[0] * equity_share),
        investment=later_capital * _yearly(equity_share),
        income=income,
        energy_bill=energy_bill,
        om=om,
        replacements=replacements,
        levy=levy,
        loan_payment=payments,
        tax=tax,
        residual_value=_yearly(finance.residual_value * sum(capitals.values())) * (year == years),
        salvage=_yearly(resale) * (year == years),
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
    resale = float(flow.salvage[-1])
    if resale > 1e-9 * capital:
        notes.append(
            "A renewal comes too late to pay for itself, so the owner gets "
            f"{money(resale, currency)} back at the end for its unused life (finance.salvage)."
        )
    return notes
