"""When a machine is bought again: each time that a life of it ends."""

import math
from typing import NamedTuple

import numpy as np

from engine.money.discounting import growth
from engine.support.arrays import Amount, Floats

_DUST = 1e-9  # of a life, so that rounding moves no renewal into another year


class PriceTrend(NamedTuple):
    """A machine's yearly change in price beyond inflation, which may be another from some time."""

    early: float = 0.0
    late: float = 0.0
    turn_year: float = 0.0  # from the project's start

    def __bool__(self) -> bool:
        return bool(self.early or self.late)

    def factor(self, time: Amount, since: float = 0.0) -> Amount:
        """The price at this time, as a multiple of that at another."""
        early_years = np.minimum(time, self.turn_year) - min(since, self.turn_year)
        late_years = time - since - early_years
        return np.asarray((1 + self.early) ** early_years * (1 + self.late) ** late_years)


LEVEL = PriceTrend()


class Renewals(NamedTuple):
    """Times are in years from the project's start, and broadcast with the lives."""

    life_years: Amount
    year: Amount = 0.0  # of the first purchase; negative for a machine that stands already

    @property
    def _bought(self) -> Amount:
        """A machine that has outlived its life is renewed at the start."""
        is_old = isinstance(self.year, np.ndarray) or self.year < 0
        return np.maximum(self.year, -self.life_years) if is_old else self.year

    def lives(self, time: Amount) -> Floats:
        """How many lives have passed, with the fraction of the present one."""
        return np.asarray((time - self._bought) / self.life_years)

    def before(self, time: Amount) -> Floats:
        """How many renewals fall before this time."""
        return np.asarray(np.maximum(np.ceil(self.lives(time) - (1 + _DUST)), 0.0))

    def by(self, time: Amount) -> Floats:
        """How many renewals fall before this time or at it."""
        return np.asarray(np.maximum(np.floor(self.lives(time) + _DUST), 0.0))

    def age_years(self, time: Amount) -> Floats:
        """The age of the machine that is in service."""
        return np.asarray((self.lives(time) - self.by(time)) * self.life_years)

    def times(self, end: float) -> Floats:
        """Of a single machine's renewals before this time."""
        return np.asarray(self._bought + self.life_years * np.arange(1, int(self.before(end)) + 1))

    def worth(self, count: Amount, rate: float, trend: PriceTrend = LEVEL) -> Amount:
        """The present value of the first `count` renewals, if the price is one at the start."""
        if not trend:
            return self._series(count, rate)
        early, late = ((1 + rate) / (1 + change) - 1 for change in (trend.early, trend.late))
        if early == late:
            return self._series(count, early)
        before_turn = np.minimum(count, self.before(trend.turn_year))
        after_turn = self._series(count, late) - self._series(before_turn, late)
        at_turn = ((1 + trend.early) / (1 + trend.late)) ** trend.turn_year
        return np.asarray(self._series(before_turn, early) + at_turn * after_turn)

    def _series(self, count: Amount, rate: float) -> Amount:
        """The same at a level price, which is a geometric series."""
        if abs(rate) < 1e-14:
            return count
        # A genset that never runs has a life so long that its powers would overflow.
        decay, is_renewed = -math.log1p(rate), np.asarray(count) > 0
        step = decay * np.where(np.asarray(count) > 1, self.life_years, 1.0)
        first = np.exp(decay * np.where(is_renewed, self.life_years + self._bought, 0.0))
        return np.asarray(first * np.expm1(step * count) / np.expm1(step))


def renewal_costs(life_years: float, years: int, escalation: float, rate: float) -> Floats:
    """Year by year, what it costs to renew something priced at 1, though never in the last year.

    One that falls within a year is carried to that year's end at `rate`, which keeps its worth.
    """
    renewals = Renewals(life_years)
    counts = renewals.by(np.minimum(np.arange(years + 1.0), years - 1))
    worth = renewals.worth(counts, (rate - escalation) / (1 + escalation))
    return np.asarray(np.diff(worth) * growth(rate, years))
