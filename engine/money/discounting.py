"""Present values of yearly streams."""

import math
from functools import lru_cache

import numpy as np

from engine.support.arrays import Floats


def growth(rate: float, years: int) -> Floats:
    """(1 + rate)^j for j = 1…years."""
    return (1 + rate) ** np.arange(1.0, years + 1)


@lru_cache(maxsize=256)
def present_value_factor(rate: float, years: int, escalation: float = 0.0) -> float:
    """Σ ((1+g)/(1+i))^j. Summed, because the closed form fails at g = i."""
    return float((growth(escalation, years) / growth(rate, years)).sum())


def capital_recovery_factor(rate: float, years: int) -> float:
    return 1 / present_value_factor(rate, years)


def real_rate(rate: float, inflation: float) -> float:
    return (rate - inflation) / (1 + inflation)


def renewals(life_years: float, years: int, escalation: float, rate: float) -> Floats:
    """Year by year, what it costs to renew something priced at 1, though never in the last year.

    One that falls within a year is carried to that year's end at `rate`, which keeps its worth.
    """
    times = life_years * np.arange(1, math.floor((years - 1) / life_years + 1e-9) + 1)
    ends = np.ceil(times - 1e-9)
    amounts = (1 + escalation) ** times * (1 + rate) ** (ends - times)
    return np.asarray(np.bincount(ends.astype(np.intp) - 1, amounts, years), dtype=float)
