"""What the hourly loop must know to run a cable: each year's prices, and the stores' reserve."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from engine.equipment.parameters import Genset
from engine.plant.builds import Build
from engine.plant.kernel import lanes as at
from engine.plant.years import Years
from engine.site.site import Site
from engine.support.arrays import Amount, Floats

if TYPE_CHECKING:
    from engine.plant.case import Case

_MOST_KEPT_BACK = 0.5  # under load following, so that the stores still take a surplus; assumed
_LOSSES = 1.2  # on the energy of a peak, from the store to the load; assumed
_LEVELS = 48


def prices_by_year(case: Case) -> dict[int, Floats] | None:
    """By the loop's row, in today's money. None if no genset's kWh is ever cheaper than an import.

    The hours then depend on no price, so a new one repeats no simulation.
    """
    link, diesel, finance = case.brief.table.cable, case.setting.diesel, case.setting.finance
    escalation = case.gensets.fuel_escalation
    real_rise = ((1 + escalation) / (1 + finance.inflation)) ** np.arange(1, finance.years + 1)
    per_l = (
        diesel.fuel_price_per_l * real_rise * case.gensets.fuel_index + case.gensets.carbon_per_l
    )
    carbon = case.brief.table.costs.carbon_per_t * link.co2_g_per_kwh / 1e6
    per_kwh = (link.import_price_per_mwh / 1000 + carbon) / (1 - link.loss)
    per_kwh -= diesel.om_per_mwh / 1000
    least_l_per_kwh = min(k.fuel_l_per_kwh for k in case.gensets.fleet or (Genset(rated_kw=1),))
    if not (is_dearer := per_kwh > per_l * least_l_per_kwh).any():
        return None
    wear = case.prices.genset_per_kw * (1 + case.setting.costs.island_markup) / diesel.life_hours
    per_kw_hour = diesel.om_per_kw_hour + wear
    rows = at.IMPORT_PRICE, at.LITRE_PRICE, at.RUNNING_PRICE
    prices = np.array(np.broadcast_arrays(per_kwh, per_l, per_kw_hour))
    return dict(zip(rows, np.where(is_dearer, prices, 0.0), strict=True))


@lru_cache(maxsize=16)
def _peak_energy(site: Site) -> tuple[Floats, Floats]:
    """Levels of supply, and the energy that a store needs to carry the load above each."""
    levels_kw = np.linspace(0.0, site.peak_kw, _LEVELS)
    drawn_kwh = (np.cumsum(site.load_kw - level_kw) for level_kw in levels_kw)
    deepest_kwh = [(own - np.minimum.accumulate(np.minimum(own, 0.0))).max() for own in drawn_kwh]
    return levels_kw, _LOSSES * np.array(deepest_kwh)


def kept_back(
    case: Case, lanes: Mapping[int, Amount], builds: Sequence[Build], years: Years
) -> Amount:
    """Design × year: the share of each store that imports keep filled.

    It is what the worst peak above the cable and the gensets takes. Under cycle charging it is at
    least the set point, if the gensets could not carry such a peak or an outage.
    """
    station, at_years = case.station, years.simulated.astype(np.intp)
    cable_kw, peak_kw = lanes[at.CABLE], case.demand.peaks_kw[at_years]
    demand = (peak_kw - case.demand.further_kw) / case.setting.site.peak_kw
    gensets_kw = sum(
        case.gensets.firm_units_kw(builds, years.simulated), station.fleet_kw[at_years]
    )
    if station.buys:  # gensets are then bought for such a peak
        gensets_kw = np.maximum(gensets_kw, peak_kw)
    capacity_kwh = lanes.get(at.USABLE, 0.0) + lanes.get(at.RESERVOIR, 0.0)
    supply_kw = cable_kw + gensets_kw - case.demand.further_kw
    needed_kwh = demand * np.interp(supply_kw / demand, *_peak_energy(case.setting.site))
    share = np.minimum(needed_kwh / np.maximum(capacity_kwh, 1e-9), 1.0)
    has_outage = case.brief.table.cable.availability < 1
    is_exposed = (needed_kwh > 0) | (has_outage & (gensets_kw < peak_kw))
    when_cycling = np.maximum(share, is_exposed * builds[0].sizes["set_point"][:, None])
    share = np.where(lanes[at.CYCLES], when_cycling, np.minimum(share, _MOST_KEPT_BACK))
    return np.asarray(share * (cable_kw > 0) * (capacity_kwh > 0))
