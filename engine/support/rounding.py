"""Derived sizes rounded to figures that a planner would write."""

import math

_STEPS = (1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 7.5)


def round_up(value: float, digits: int = 2) -> float:
    """The least figure of `digits` significant digits that is not below a positive `value`."""
    places = digits - 1 - math.floor(math.log10(value))
    return float(round(math.ceil(value * 10.0**places - 1e-9) / 10.0**places, places))


def round_sizes(lowest: float, highest: float) -> list[float]:
    """The figures 1, 1.5, 2, 2.5, 3, 4, 5, 7.5 × 10ⁿ between two positive bounds."""
    powers = range(math.floor(math.log10(lowest)), math.ceil(math.log10(highest)) + 1)
    sizes = (float(f"{step}e{power}") for power in powers for step in _STEPS)
    return [size for size in sizes if lowest <= size <= highest]


def nearest_size(value: float) -> float:
    """The nearest of the round sizes, by ratio."""
    return min(round_sizes(value / 2, value * 2), key=lambda size: abs(math.log(size / value)))
