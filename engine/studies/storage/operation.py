"""The hourly check: a sized design run through the site's year."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.balance import YEARS_KEPT, Balance
from engine.equipment.energy_store import EnergyStore, StoreYear
from engine.equipment.gensets import fuel_for_l
from engine.studies.storage.sizing import System, sizes_of
from engine.studies.storage.technologies import Physics


class Shares(NamedTuple):
    """Of the demand, one entry an autonomy."""

    stored_share: Floats
    diesel_share: Floats  # unmet load included, so that it is never free


@dataclass(frozen=True, eq=False)
class Operation:
    system: System
    made_kw: Floats
    must_run_kw: Floats  # as far as the load takes it
    direct_kw: Floats
    usable_kwh: float
    store: StoreYear

    @property
    def backup_kw(self) -> Floats:
        return self.must_run_kw + self.store.uncovered_kw

    @cached_property
    def balance(self) -> Balance:
        system, store = self.system, self.store
        # Rounding dust must not start a genset.
        backup_kw = np.where(self.backup_kw > 1e-12 * system.site.peak_kw, self.backup_kw, 0.0)
        served_kw = np.minimum(backup_kw, system.fleet.capacity_kw)
        excess_kw = system.grid.must_run_kw - self.must_run_kw  # where the load is below it
        diesel_kw = served_kw + excess_kw
        return Balance(
            time=system.site.time,
            fuel_l=fuel_for_l(system.fleet, diesel_kw)[0],
            diesel_spilled_kwh=float(excess_kw.sum()),
            load_kw=system.site.load_kw,
            wind_kw=self.made_kw * (system.sun is None),
            pv_kw=self.made_kw * (system.sun is not None),
            diesel_kw=diesel_kw,
            unmet_kw=backup_kw - served_kw,
            discharge_kw=store.discharge_kw,
            charge_kw=store.charge_kw,
            spilled_kw=np.maximum(self.made_kw - self.direct_kw - store.charge_kw, 0.0) + excess_kw,
            stored_kwh=store.stored_kwh,
        )


def run_year(
    system: System, physics: Physics, renewable_kw: float, store_kwh: float, output_kw: float
) -> Operation:
    """The paper sizes the store on what goes in, so all its loss falls on the way out."""
    load_kw, grid, rules = system.site.load_kw, system.grid, system.rules
    made_kw, must_run_kw = (
        renewable_kw * system.output_per_kw,
        np.minimum(load_kw, grid.must_run_kw),
    )
    room_kw = load_kw - must_run_kw
    direct_kw = np.minimum(made_kw, room_kw)
    if rules.source == "wind":
        direct_kw = np.minimum(direct_kw, grid.direct_wind_limit * load_kw)
    store = EnergyStore(
        charge_efficiency=1.0,
        discharge_efficiency=physics.round_trip,
        initial_charge=rules.initial_charge,
        most_in_kw=rules.input_ratio * output_kw,
        most_out_kw=physics.power_efficiency * output_kw,
    )
    usable_kwh = physics.depth_of_discharge * store_kwh
    year = store.run(made_kw - direct_kw, room_kw - direct_kw, usable_kwh)
    return Operation(system, made_kw, must_run_kw, direct_kw, usable_kwh, year)


@lru_cache(maxsize=YEARS_KEPT)
def operate(system: System, physics: Physics, autonomy_hours: float) -> Operation:
    sizes = sizes_of(system, physics, (autonomy_hours,))
    return run_year(system, physics, *(float(size[0]) for size in sizes[:3]))


@lru_cache(maxsize=256)
def simulated_shares(system: System, physics: Physics, autonomy_hours: tuple[float, ...]) -> Shares:
    designs = np.transpose(sizes_of(system, physics, autonomy_hours)[:3]).tolist()
    years = (run_year(system, physics, *design) for design in designs)
    totals_kwh = np.array([(year.store.discharge_kw.sum(), year.backup_kw.sum()) for year in years])
    return Shares(*np.round(totals_kwh.T / system.site.demand_kwh, 12))
