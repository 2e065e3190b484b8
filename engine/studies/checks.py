"""Doubts about a year that any study can have."""

from engine.arrays import Floats
from engine.balance import CLOSURE_SHARE, Balance
from engine.errors import InputError
from engine.formatting import counted, energy, listed, percent, power
from engine.studies.setting import Setting

_LEAST_CAPACITY_FACTOR = 0.005
AT_EDGE = "The best design is at the edge of the search"


def edge_warnings(sizes: list[str], key: str = "the top of its range") -> list[str]:
    """`sizes` names those at the top of their range, and `key` what ends it."""
    return [f"{AT_EDGE} for {listed(sizes)}. Raise {key}."] if sizes else []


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
