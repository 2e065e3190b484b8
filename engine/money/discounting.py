"""Present values of yearly streams."""

from functools import lru_cache

import numpy as np

from engine.support.arrays import Amount, Floats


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


def with_time_axis(amount: Amount) -> Amount:
    """An array gets a last axis for the year or period. A number needs none."""
    return amount[..., np.newaxis] if isinstance(amount, np.ndarray) else amount
