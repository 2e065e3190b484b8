"""A microgrid's life-cycle cost: for one design, or for many at once."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.equipment.gensets import GensetYear
from engine.equipment.parameters import BatteryModel, TurbineType
from engine.money import prices
from engine.money.life_cycle import Asset, LifeCycleCost, life_cycle_cost
from engine.plant.kernel.commitment import Commitment
from engine.plant.kernel.hours import Totals
from engine.plant.machines.wind import farm_names
from engine.plant.setting import Setting
from engine.studies.microgrid.model import Batch
from engine.studies.microgrid.parameters import Microgrid
from engine.studies.microgrid.system import MicrogridSystem, battery_types, turbine_types
from engine.support.arrays import Amount, Floats


def genset_year(gensets: Commitment, year: Totals) -> GensetYear:
    return GensetYear(gensets.units_kw, year.genset_hours, year.diesel_kwh, year.genset_fuel_l)


@dataclass(frozen=True)
class MicrogridPricing:
    setting: Setting
    study: Microgrid
    system: MicrogridSystem

    @cached_property
    def turbine_types(self) -> tuple[TurbineType, ...]:
        return turbine_types(self.setting, self.study)

    @cached_property
    def battery_types(self) -> tuple[BatteryModel, ...]:
        return battery_types(self.setting, self.study)

    def generation(self, pv_kw: Amount, turbines: Floats) -> list[Asset]:
        """PV, and then each turbine type."""
        costs, models = self.setting.costs, [turbine.model for turbine in self.system.turbines]
        farms = zip(self.turbine_types, models, turbines.T, self.system.turbine_kwh, strict=True)
        return [prices.pv_array(pv_kw, costs)] + [
            replace(prices.quoted_farm(*farm, costs), name=name)
            for farm, name in zip(farms, farm_names(models), strict=True)
        ]

    def cycles_per_year(self, sizes: Batch, year: Totals) -> Floats:
        usable_kwh = sizes.batteries * self.battery_types[sizes.battery].usable_kwh
        return np.asarray(year.throughput_kwh / np.maximum(usable_kwh, 1e-9))

    def assets(self, sizes: Batch, year: Totals) -> list[Asset]:
        """All but the gensets."""
        costs, model = self.setting.costs, self.battery_types[sizes.battery]
        bank = prices.battery_bank(model, sizes.batteries, self.cycles_per_year(sizes, year), costs)
        assets = self.generation(sizes.pv_kw, sizes.turbines)
        if sizes.batteries.any():
            assets = [*assets, bank]
        return prices.with_other_costs(
            [*assets, prices.converter(sizes.converter_kw, costs)], costs
        )

    def boiler(self, fuel_l: Amount) -> LifeCycleCost:
        diesel, finance = self.setting.diesel, self.setting.finance
        fuel = fuel_l * diesel.fuel_price_per_l
        return life_cycle_cost(Asset("Boiler", 0.0), finance, fuel, diesel.fuel_escalation)

    def life_cycle(self, sizes: Batch, gensets: Commitment, year: Totals) -> list[LifeCycleCost]:
        """Part by part, if every year is like this one."""
        diesel, finance = self.setting.diesel, self.setting.finance
        return [
            *(life_cycle_cost(asset, finance) for asset in self.assets(sizes, year)),
            prices.genset_cost(genset_year(gensets, year), diesel, finance),
            self.boiler(year.boiler_fuel_l),
        ]
