"""One consumer's year: every hour of one design, or the rejected hours of many."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from engine.arrays import HOURS, Amount, Floats, read_only
from engine.balance import YEARS_KEPT, Balance
from engine.equipment.energy_store import EnergyStore, StoreYear
from engine.equipment.parameters import TurbineModel
from engine.equipment.turbines import find_turbine, output_per_kw
from engine.site.other_winds import other_winds
from engine.site.site import Site, WindYear, scaled_site
from engine.studies.checks import refuse_no_output
from engine.studies.setting import Setting
from engine.studies.stand_alone.parameters import Equipment

HOUSEHOLD_KWH = 4750.0
_MOST_UNSCALED_KWH = 50_000.0  # about what the largest turbine of the price curve can make reliable


def reliability(rejected_hours: Amount) -> Amount:
    return 1 - rejected_hours / HOURS


def allowed_hours(least_reliability: float) -> int:
    return int((1 - least_reliability) * HOURS + 1e-6)


@dataclass(frozen=True)
class System:
    """All that a year depends on besides the two sizes. It holds no price."""

    site: Site  # with the consumer's load
    turbine: TurbineModel
    equipment: Equipment

    def per_kw(self, wind: WindYear) -> Floats:
        return output_per_kw(wind, self.turbine, self.equipment.hub_height_m, 1.0)

    @cached_property
    def wind_per_kw(self) -> Floats:
        return read_only(self.per_kw(self.site.wind))

    @property
    def battery(self) -> EnergyStore:
        parts = self.equipment
        return EnergyStore(
            parts.charge_efficiency, parts.discharge_efficiency, parts.initial_charge
        )

    @property
    def usable_kwh_per_ah(self) -> float:
        return self.equipment.voltage_v / 1000 * self.equipment.depth_of_discharge

    @property
    def autonomy_hours_per_ah(self) -> float:
        return self.usable_kwh_per_ah * self.equipment.discharge_efficiency / self.site.mean_kw

    def surplus_and_deficit_kw(self, wind_kw: Floats) -> tuple[Floats, Floats]:
        """The first at the turbine, the second at the load."""
        efficiency = self.equipment.direct_efficiency
        net_kw = efficiency * wind_kw - self.site.load_kw
        return np.maximum(net_kw, 0.0) / efficiency, np.maximum(-net_kw, 0.0)

    def rejected_hours(self, wind_kw: Floats, batteries_ah: Floats) -> Floats:
        usable_kwh = self.usable_kwh_per_ah * batteries_ah
        return self.battery.empty_hours(*self.surplus_and_deficit_kw(wind_kw), usable_kwh)


def build_system(setting: Setting, equipment: Equipment) -> System:
    site, annual_kwh = setting.site, equipment.annual_kwh
    if annual_kwh is None and site.demand_kwh > _MOST_UNSCALED_KWH:
        annual_kwh = HOUSEHOLD_KWH
    if annual_kwh is not None:
        site = scaled_site(site, annual_kwh / site.demand_kwh)
    turbine = find_turbine(equipment.turbine, setting.turbine_models, "stand_alone.turbine")
    system = System(site, turbine, equipment)
    refuse_no_output(system.wind_per_kw, "wind", "Check the wind's figures.")
    return system


@dataclass(frozen=True, eq=False)
class Operation:
    system: System
    turbine_kw: float
    battery_ah: float
    store: StoreYear
    balance: Balance

    @cached_property
    def rejected_hours(self) -> int:
        return int(np.count_nonzero(self.balance.unmet_kw))

    @cached_property
    def outages_h(self) -> list[int]:
        """The length of each run of rejected hours."""
        edges = np.flatnonzero(np.diff(self.balance.unmet_kw > 0, prepend=False, append=False))
        return [int(hours) for hours in edges[1::2] - edges[::2]]

    @property
    def direct_kw(self) -> Floats:
        efficiency = self.system.equipment.direct_efficiency
        return np.asarray(np.minimum(efficiency * self.balance.wind_kw, self.balance.load_kw))

    @property
    def state_of_charge(self) -> Floats:
        """Of the nominal capacity."""
        depth, usable_kwh = (
            self.system.equipment.depth_of_discharge,
            self.system.usable_kwh_per_ah * self.battery_ah,
        )
        return 1 - depth + depth * self.balance.stored_kwh / (usable_kwh or 1.0)


def run_year(system: System, turbine_kw: float, battery_ah: float) -> Operation:
    site, wind_kw = system.site, turbine_kw * system.wind_per_kw
    surplus_kw, deficit_kw = system.surplus_and_deficit_kw(wind_kw)
    store = system.battery.run(surplus_kw, deficit_kw, system.usable_kwh_per_ah * battery_ah)
    balance = Balance(
        time=site.time,
        fuel_l=0.0,
        diesel_spilled_kwh=0.0,
        load_kw=site.load_kw,
        wind_kw=wind_kw,
        discharge_kw=store.discharge_kw,
        unmet_kw=store.uncovered_kw,
        charge_kw=store.charge_kw,
        spilled_kw=surplus_kw - store.charge_kw,
        converter_loss_kw=(site.load_kw - deficit_kw)
        * (1 / system.equipment.direct_efficiency - 1),
        stored_kwh=store.stored_kwh,
    )
    return Operation(system, turbine_kw, battery_ah, store, balance)


operate = lru_cache(maxsize=YEARS_KEPT)(run_year)


@lru_cache(maxsize=4)
def _other_years_per_kw(system: System, count: int) -> list[Floats]:
    return [system.per_kw(wind) for wind in other_winds(system.site, count)]


@lru_cache(maxsize=64)
def in_other_years(system: System, turbine_kw: float, battery_ah: float, count: int) -> list[int]:
    """The rejected hours of each, with the same load."""
    years, size_ah = _other_years_per_kw(system, count), np.array([battery_ah])
    return [int(system.rejected_hours(turbine_kw * per_kw, size_ah)[0]) for per_kw in years]
