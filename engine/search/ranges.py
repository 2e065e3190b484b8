"""A range of sizes as the user gives it, and the sizes that a search makes of it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.support.arrays import Floats
from engine.support.declarations import Parameters, parameter
from engine.support.errors import InputError
from engine.support.rounding import nearest_size

MAX_STEPS = 1000  # on one axis
_USUAL_STEPS = 12


class Range(Parameters):
    min: float = parameter(0.0, "From", "", "The first size.", ge=0, le=1e8)
    max: float | None = parameter(
        None, "To", "", "No size is above this. If empty, from the load.", ge=0, le=1e8
    )
    step: float | None = parameter(
        None, "Step", "", "If empty, a round share of the range.", ge=0, le=1e8
    )


@dataclass(frozen=True)
class Axis:
    label: str
    min: float
    max: float
    step: float
    is_open: bool = False  # its end was derived, not given

    @property
    def count(self) -> int:
        return math.floor((self.max - self.min) / self.step + 1e-9) + 1

    @cached_property
    def values(self) -> Floats:
        return np.round(self.min + self.step * np.arange(self.count, dtype=np.float64), 9)


def build_axis(
    label: str,
    key: str,
    given: Range,
    usual_max: float,
    is_count: bool = False,
    steps: int = _USUAL_STEPS,
) -> Axis:
    """The sizes of a range, with a missing end or step derived. Errors name `label` and `key`."""
    subject = f"The range of {label} ({key})"
    if given.max is not None and given.max < given.min:
        raise InputError(
            f"{subject} is reversed: it runs from {given.min:,g} down to {given.max:,g}."
        )
    highest = max(usual_max, given.min) if given.max is None else given.max
    step = given.step
    if step is None or highest == given.min:
        step = nearest_size((highest - given.min) / steps) if highest > given.min else 1.0
        step = math.ceil(step) if is_count else step
    if step <= 0:
        raise InputError(f"{subject} is empty: its step is zero.")
    if given.max is None:
        highest = given.min + step * math.ceil(min((highest - given.min) / step, 1e9))
    if is_count and (given.min % 1 or step % 1):
        raise InputError(f"{subject} must start and step in whole numbers.")
    if is_count and highest > 100_000:
        raise InputError(f"{subject} goes above the limit of 100,000 units.")
    if (highest - given.min) / step >= MAX_STEPS:
        raise InputError(
            f"{subject} has more than the limit of {MAX_STEPS:,} sizes. Take larger steps."
        )
    return Axis(label, given.min, float(highest), float(step), given.max is None)


def onward(usual: float, most: float) -> list[float]:
    """Ever larger steps beyond the usual range, so that a wider search is no coarser within it."""
    sizes = [usual]
    while sizes[-1] < most:
        sizes.append(min(math.ceil(1.2 * sizes[-1]), most))
    return sizes


def refuse_too_many(designs: int, most: int) -> None:
    if designs > most:
        raise InputError(
            f"These ranges make {designs:,} designs; the limit is {most:,}. "
            "Narrow a range or take larger steps."
        )
