"""One design as a lender sees it: the money's sources, debt cover, the returns and the yield."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from engine.money.cover import Borrower, Remedies, debt_cover
from engine.money.investor import CashFlow, cash_flow, rate_of_return, stage_capitals
from engine.money.loan import construction, years_before
from engine.money.parameters import Finance
from engine.plant.life import Life
from engine.plant.owner import Owner, builds_nothing
from engine.plant.poor_years import P90, P90_TEN_YEARS, Level, overrun, poor_years
from engine.support.arrays import Floats


class Funding(NamedTuple):
    """Of one stage, in the money of its time."""

    start: int  # the years that pass before it runs
    capital: float
    interest: float  # during construction
    grant: float
    loan: float

    @property
    def equity(self) -> float:
        return max(self.capital + self.interest - self.grant - self.loan, 0.0)


def least_of(cover: Floats) -> float | None:
    return None if np.isnan(cover).all() else float(np.nanmin(cover))


@dataclass(frozen=True, eq=False)
class Lender:
    """`lender_of` makes one. Arrays have an entry for each year. P50 is the plant as planned."""

    life: Life

    def poor(self, level: Level) -> Owner:
        """Simulates some poor years, which no term of the loan repeats."""
        return poor_years(self.life, level)

    @property
    def finance(self) -> Finance:
        return self.life.case.setting.finance

    @cached_property
    def funding(self) -> list[Funding]:
        """Of each stage that builds something."""
        finance, rows = self.finance, []
        for start, amount in stage_capitals(self.life.owned, finance).items():
            capital, per_loan = float(amount), float(construction(finance, start).interest.sum())
            loan = finance.loan * capital
            rows.append(Funding(start, capital, per_loan * loan, finance.subsidy * capital, loan))
        return [row for row in rows if row.capital]

    @property
    def has_debt(self) -> bool:
        return bool(self.life.cash_flow.loan_payment.any())

    @cached_property
    def cover(self) -> Floats:
        return debt_cover(self.life.cash_flow)

    def flow_of(self, owner: Owner) -> CashFlow:
        return cash_flow(owner.assets(self.finance), owner.sales, self.finance)

    def cover_at(self, level: Level) -> Floats:
        covers = debt_cover(self.flow_of(self.poor(level)))
        return np.asarray(np.minimum(covers.min(axis=0), self.cover))

    @cached_property
    def cover_if_dearer(self) -> tuple[float, Floats] | None:
        """The rise to the high end of the capital's range, if it has one, and the cover then."""
        life = self.life
        if not life.capital_range:
            return None
        factor = life.capital_range[1] / life.capital
        flow = self.flow_of(overrun(life.case, life.design, factor))
        return factor - 1, debt_cover(flow)[0]

    def sold_kwh_at(self, level: Level) -> Floats:
        return np.asarray(np.minimum(self.poor(level).sold_kwh.min(axis=0), self.life.sold_kwh))

    @property
    def first_year(self) -> int:
        """In which the new plant runs, counted from zero."""
        return self.funding[0].start if self.funding else 0

    @cached_property
    def _borrower(self) -> Borrower:
        return Borrower(self.life.owned, self.life.sales, self.finance)

    @cached_property
    def is_covered(self) -> bool:
        return self._borrower.is_covered()

    @cached_property
    def largest_loan(self) -> float:
        return self._borrower.largest_loan()

    @cached_property
    def remedies(self) -> Remedies:
        return self._borrower.remedies(self.life.case.setting.exchange_rate)

    @cached_property
    def project_flow(self) -> CashFlow:
        """Before grant, loan and tax, and so with no reserve either."""
        bare = self.finance.model_copy(
            update={"subsidy": 0.0, "loan": 0.0, "tax_rate": 0.0, "replacement_reserve": False}
        )
        assets = [asset.single() for asset in self.life.owner.assets(bare)]
        return cash_flow(assets, self.life.sales, bare)

    @cached_property
    def project_irr(self) -> float | None:
        return self.project_flow.irr

    @cached_property
    def economic_irr(self) -> float | None:
        """Of what the island saves against building nothing; None if that is no real supply."""
        life = self.life
        if not life.today or life.saving_share is None:
            return None
        before, after = (own.ledger.as_paid(lambda _: True)[0] for own in (life.today, life))
        saved, count = before - after, years_before(self.finance)
        return rate_of_return(np.append(np.full(count, saved[0] / count), saved[1:]))

    def summary(self) -> dict[str, Any]:
        """As in the JSON."""
        year = self.first_year
        return {
            "min_dscr": least_of(self.cover),
            "mean_dscr": float(np.nanmean(self.cover)) if self.has_debt else None,
            "min_dscr_p90": least_of(self.cover_at(P90_TEN_YEARS)),
            "largest_loan": self.largest_loan,
            "project_irr": self.project_irr,
            "economic_irr": self.economic_irr,
            "p50_kwh": float(self.life.sold_kwh[year]),
            "p90_kwh": float(self.sold_kwh_at(P90)[year]),
            "p90_ten_year_kwh": float(self.sold_kwh_at(P90_TEN_YEARS)[year]),
        }


def lender_of(life: Life) -> Lender | None:
    """None if nothing is built."""
    return None if builds_nothing(life.design) else Lender(life)
