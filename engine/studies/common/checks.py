"""Doubts about a year that any study can have."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.plant.balance import CLOSURE_SHARE, Balance
from engine.studies.common.setting import Setting
from engine.support.arrays import Floats
from engine.support.errors import InputError
from engine.support.formatting import counted, energy, listed, percent, power

_LEAST_CAPACITY_FACTOR = 0.005


class SearchWarnings(NamedTuple):
    general: Sequence[str] = ()
    at_edge: Sequence[str] = ()  # apart, because they still hold when Compare takes the design

    @property
    def all(self) -> list[str]:
        return [*self.general, *self.at_edge]


def edge_warnings(sizes: list[str], key: str = "the top of its range") -> list[str]:
    """`sizes` names those at the top of their range, and `key` what ends it."""
    if not sizes:
        return []
    return [f"The best design is at the edge of the search for {listed(sizes)}. Raise {key}."]


def unmet_warnings(balance: Balance, setting: Setting) -> list[str]:
    unmet_kwh, site = balance.totals_kwh["unmet_kwh"], setting.site
    if unmet_kwh <= 1e-9 * site.demand_kwh:
        return []
    hours = int((balance.unmet_kw > 0).sum())
    return [
        f"{energy(unmet_kwh)} of load go unserved in {counted(hours, 'hour')}: the gensets "
        f"give {power(setting.fleet.capacity_kw)} and the peak is {power(site.peak_kw)}."
    ]


def closure_warnings(store: str, gain_kwh: float, demand_kwh: float) -> list[str]:
    """A warning if the store's level at the year's end is far from that at its start."""
    if abs(gain_kwh) <= CLOSURE_SHARE * demand_kwh:
        return []
    return [
        f"The {store} ends the year {energy(abs(gain_kwh))} "
        f"{'fuller' if gain_kwh > 0 else 'emptier'} than it began, so this year is not one that "
        "could repeat."
    ]


def refuse_no_output(output_per_kw: Floats, weather: str, advice: str) -> None:
    """For a study that has nothing to say without its source."""
    if (factor := float(output_per_kw.mean())) < _LEAST_CAPACITY_FACTOR:
        raise InputError(
            f"The site has next to no {weather}: a plant would average {percent(factor, 2)} of "
            f"its rating. {advice}"
        )
