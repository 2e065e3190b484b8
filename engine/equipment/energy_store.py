"""A store with fixed efficiencies that takes every surplus and covers every deficit that it can.

Unless its first charge is fixed, it starts where the same year leaves it when begun empty.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.support.arrays import HOURS, Floats, read_only
from engine.support.compiled import compiled, inlined


class StoreYear(NamedTuple):
    start_kwh: float
    stored_kwh: Floats  # at the end of the hour
    charge_kw: Floats
    discharge_kw: Floats
    uncovered_kw: Floats

    @property
    def gain_kwh(self) -> float:
        return float(self.stored_kwh[-1] - self.start_kwh)


@inlined
def _step(stored_kwh: float, change_kwh: float, usable_kwh: float) -> tuple[float, float]:
    """The new charge, and what is lacking. Selects, so that many sizes can run side by side."""
    wanted_kwh = stored_kwh + change_kwh
    held_kwh = wanted_kwh if wanted_kwh > 0 else 0.0
    return (held_kwh if held_kwh < usable_kwh else usable_kwh), held_kwh - wanted_kwh


@compiled
def _run_one(
    change_kwh: Floats, usable_kwh: float, first_kwh: float, years: int, out: Floats
) -> float:
    stored_kwh = first_kwh
    for _ in range(years):
        first_kwh = stored_kwh
        for hour in range(HOURS):
            stored_kwh, out[1, hour] = _step(stored_kwh, change_kwh[hour], usable_kwh)
            out[0, hour] = stored_kwh
    return first_kwh


@compiled
def _run_many(change_kwh: Floats, usable_kwh: Floats, stored_kwh: Floats, short: Floats) -> None:
    for change in change_kwh:
        for size in range(len(usable_kwh)):
            stored_kwh[size], lacking_kwh = _step(stored_kwh[size], change, usable_kwh[size])
            short[size] += 1.0 if lacking_kwh > 0 else 0.0


@dataclass(frozen=True)
class EnergyStore:
    """All but its size."""

    charge_efficiency: float
    discharge_efficiency: float
    initial_charge: float | None  # of the usable size
    most_in_kw: float = np.inf
    most_out_kw: float = np.inf

    @property
    def _years(self) -> int:
        return 2 if self.initial_charge is None else 1

    def _change_kwh(self, surplus_kw: Floats, deficit_kw: Floats) -> Floats:
        gain_kwh = np.minimum(surplus_kw, self.most_in_kw) * self.charge_efficiency
        return gain_kwh - np.minimum(deficit_kw, self.most_out_kw) / self.discharge_efficiency

    def run(self, surplus_kw: Floats, deficit_kw: Floats, usable_kwh: float) -> StoreYear:
        change_kwh, out = self._change_kwh(surplus_kw, deficit_kw), np.empty((2, HOURS))
        first_kwh = (self.initial_charge or 0.0) * usable_kwh
        start_kwh = _run_one(change_kwh, float(usable_kwh), first_kwh, self._years, out)
        stored_kwh, lacking_kwh = read_only(out)
        overflow_kwh = np.maximum(
            np.append(start_kwh, stored_kwh[:-1]) + change_kwh - usable_kwh, 0
        )
        charge_kw = np.minimum(surplus_kw, self.most_in_kw) - overflow_kwh / self.charge_efficiency
        beyond_kw = np.maximum(deficit_kw - self.most_out_kw, 0.0)
        uncovered_kw = np.minimum(beyond_kw + lacking_kwh * self.discharge_efficiency, deficit_kw)
        flows = np.maximum(charge_kw, 0.0), deficit_kw - uncovered_kw, uncovered_kw
        return StoreYear(start_kwh, stored_kwh, *flows)

    def empty_hours(self, surplus_kw: Floats, deficit_kw: Floats, usable_kwh: Floats) -> Floats:
        """For each size, the hours in which the store runs out."""
        change_kwh = self._change_kwh(surplus_kw, deficit_kw)
        stored_kwh = (self.initial_charge or 0.0) * usable_kwh
        for _ in range(self._years):
            hours = np.zeros(len(usable_kwh))
            _run_many(change_kwh, usable_kwh, stored_kwh, hours)
        return hours
