"""One consumer's year and the paper's price curves: for one design, or for many."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from engine.equipment.energy_store import EnergyStore, StoreYear
from engine.equipment.parameters import TurbineModel
from engine.equipment.turbines import output_per_kw
from engine.money.discounting import growth, present_value_factor
from engine.money.renewals import renewal_costs
from engine.plant.balance import YEARS_KEPT, Balance
from engine.plant.setting import Setting
from engine.site.other_years import other_winds
from engine.site.site import Site, WindYear, scaled_site
from engine.studies.common.checks import refuse_no_output
from engine.studies.stand_alone.parameters import Equipment, StandAlone
from engine.support.arrays import HOURS, Amount, Floats, read_only

HOUSEHOLD_KWH = 4750.0
_MOST_UNSCALED_KWH = 50_000.0  # about what the largest turbine of the price curve can make reliable
_PRICED_VOLTAGE_V = 24.0


def reliability(rejected_hours: Amount) -> Amount:
    return 1 - rejected_hours / HOURS


def allowed_hours(least_reliability: float) -> int:
    """How many hours a year may be rejected."""
    return int((1 - least_reliability) * HOURS + 1e-6)


@dataclass(frozen=True)
class StandAloneSystem:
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


def build_system(setting: Setting, equipment: Equipment) -> StandAloneSystem:
    site, annual_kwh = setting.site, equipment.annual_kwh
    if annual_kwh is None and site.demand_kwh > _MOST_UNSCALED_KWH:
        annual_kwh = HOUSEHOLD_KWH
    if annual_kwh is not None:
        site = scaled_site(site, annual_kwh / site.demand_kwh)
    turbine = setting.turbines.find(equipment.turbine, "stand_alone.turbine")
    system = StandAloneSystem(site, turbine, equipment)
    refuse_no_output(system.wind_per_kw, "wind", "Check the wind's figures.")
    return system


@dataclass(frozen=True, eq=False)
class StandAloneOperation:
    system: StandAloneSystem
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


def run_year(system: StandAloneSystem, turbine_kw: float, battery_ah: float) -> StandAloneOperation:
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
    return StandAloneOperation(system, turbine_kw, battery_ah, store, balance)


operate = lru_cache(maxsize=YEARS_KEPT)(run_year)


@lru_cache(maxsize=2)
def _other_years_per_kw(system: StandAloneSystem, count: int) -> list[Floats]:
    return [system.per_kw(wind) for wind in other_winds(system.site, range(1, count + 1))]


@lru_cache(maxsize=64)
def in_other_years(
    system: StandAloneSystem, turbine_kw: float, battery_ah: float, count: int
) -> list[int]:
    """The rejected hours of each, with the same load."""
    years, size_ah = _other_years_per_kw(system, count), np.array([battery_ah])
    return [int(system.rejected_hours(turbine_kw * per_kw, size_ah)[0]) for per_kw in years]


@dataclass(frozen=True, eq=False)
class StandAlonePricing:
    setting: Setting
    study: StandAlone
    system: StandAloneSystem

    def capital(self, turbine_kw: Amount, battery_ah: Amount) -> dict[str, Amount]:
        p = self.study.prices
        premium = p.turbine_premium / (p.turbine_offset + turbine_kw**p.turbine_exponent)
        # The same energy costs the same at any voltage.
        priced_ah = battery_ah * self.study.voltage_v / _PRICED_VOLTAGE_V
        inverter_kw = p.inverter_margin * self.system.site.peak_kw
        inverter = p.inverter_per_kw * inverter_kw ** (1 - p.inverter_economy)
        parts = {
            "turbine": (premium + p.turbine_base_per_kw) * turbine_kw * (1 + p.balance_share),
            "battery": p.battery_per_ah * priced_ah ** (1 - p.battery_economy),
            "electronics": inverter + p.charger_per_kw * turbine_kw,
        }
        return {
            name: price * (1 + self.setting.costs.island_markup) for name, price in parts.items()
        }

    def parts(self, turbine_kw: Amount, battery_ah: Amount) -> dict[str, Amount]:
        """Present values, which sum to the plant's cost."""
        finance, prices, bought = (
            self.setting.finance,
            self.study.prices,
            self.capital(turbine_kw, battery_ah),
        )
        rate, years, capital = finance.discount_rate, finance.years, sum(bought.values())
        new_ones = renewal_costs(prices.battery_life_years, years, finance.inflation, rate)
        return bought | {
            "subsidy": 0.0 - finance.subsidy * capital,
            "upkeep": prices.om * capital * present_value_factor(rate, years, finance.inflation),
            "new_batteries": bought["battery"] * float((new_ones / growth(rate, years)).sum()),
        }

    def cost(self, turbine_kw: Amount, battery_ah: Amount) -> Amount:
        return sum(self.parts(turbine_kw, battery_ah).values())

    @cached_property
    def outage_factor(self) -> float:
        """The present value of one unit of money for one rejected hour a year."""
        finance, given = self.setting.finance, self.study.outage_escalation
        escalation = finance.inflation if given is None else given
        return present_value_factor(finance.discount_rate, finance.years, escalation)

    @property
    def to_last_year(self) -> float:
        """From a present value to the paper's total: at the project's end, in constant money."""
        finance = self.setting.finance
        return float(((1 + finance.discount_rate) / (1 + finance.inflation)) ** finance.years)


def pricing_of(setting: Setting, study: StandAlone) -> StandAlonePricing:
    return StandAlonePricing(setting, study, build_system(setting, study.equipment))
