"""Doubts about a year that any study can have."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.equipment.gensets import GensetYear
from engine.money.prices import genset_cost
from engine.plant.balance import CLOSURE_SHARE, Balance
from engine.plant.setting import Setting
from engine.support.arrays import Floats
from engine.support.errors import InputError
from engine.support.formatting import counted, energy, listed, money, percent, power

_LEAST_CAPACITY_FACTOR = 0.005
_WORTH_SAYING = 0.01  # of the life-cycle cost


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


class FreeSalvage(NamedTuple):
    """What the papers' rule credits for gensets that nobody paid for. Plan credits none."""

    warnings: list[str]  # where gensets that never run earn it
    notes: list[str]


def free_salvage(year: GensetYear, setting: Setting, npc: float) -> FreeSalvage:
    def salvage(of: GensetYear, is_paid: bool = True) -> float:
        return float(np.sum(genset_cost(of, setting.diesel, setting.finance, is_paid).salvage))

    if setting.diesel.capital_per_kw:
        return FreeSalvage([], [])
    worth = salvage(year) - salvage(year, is_paid=False)
    if worth <= _WORTH_SAYING * abs(npc):
        return FreeSalvage([], [])
    note = (
        f"The paper's rule takes {money(worth, setting.currency)} off the life-cycle cost, as "
        "salvage for existing gensets that cost nothing"
    )
    is_idle = np.ravel(year.hours) == 0
    idle = salvage(year._replace(ratings_kw=year.ratings_kw * is_idle))
    if idle <= _WORTH_SAYING * abs(npc):
        return FreeSalvage([], [f"{note}. Plan and Compare do not."])
    of_idle = (
        f"{money(idle, setting.currency)} of it is for {counted(int(is_idle.sum()), 'genset')}"
    )
    return FreeSalvage([f"{note}; {of_idle} with no running hours. Plan and Compare do not."], [])
