"""Sizes and years as money, for one design or arrays of them."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Amount, Floats
from engine.formatting import power
from engine.money import prices
from engine.money.assets import Asset
from engine.money.life_cycle import LifeCycleCost, life_cycle_cost
from engine.studies.microgrid.commitment import Commitment
from engine.studies.microgrid.operation import Sizes, Totals
from engine.studies.microgrid.parameters import Microgrid
from engine.studies.microgrid.system import System, battery_types, turbine_types
from engine.studies.setting import Setting


@dataclass(frozen=True)
class Pricing:
    setting: Setting
    study: Microgrid
    system: System

    def generation(self, pv_kw: Amount, turbines: Floats) -> list[Asset]:
        costs, system = self.setting.costs, self.system
        assets = [prices.pv_array(pv_kw, costs)]
        kinds = turbine_types(self.setting, self.study)
        ratings = [power(turbine.model.rated_kw) for turbine in system.turbines]
        for at, kind in enumerate(kinds):
            number = f" {at + 1}" if ratings.count(ratings[at]) > 1 else ""
            name = f"Wind{number}, {ratings[at]}"
            model, count, price = system.turbines[at].model, turbines[..., at], kind.price
            if price is None:
                price = model.rated_kw * prices.turbine_price_per_kw(model, costs)
            farm = prices.wind_farm(count, price, count * system.turbine_kw[at].sum(), costs)
            om_per_year = farm.om_per_year if kind.om_per_year is None else count * kind.om_per_year
            assets.append(replace(farm, name=name, om_per_year=om_per_year))
        return assets

    def batteries(self, kind: int, count: Amount, throughput_kwh: Amount) -> Asset:
        model = battery_types(self.setting, self.study)[kind]
        return prices.battery_bank(model, count, throughput_kwh, self.setting.costs)

    def assets(self, sizes: Sizes, year: Totals) -> list[Asset]:
        parts = [
            *self.generation(sizes.pv_kw, sizes.turbines),
            self.batteries(sizes.battery, sizes.batteries, year.throughput_kwh),
            prices.converter(sizes.converter_kw, self.setting.costs),
        ]
        return prices.with_other_costs(parts, self.setting.costs)

    def life_cycle(self, sizes: Sizes, gensets: Commitment, year: Totals) -> list[LifeCycleCost]:
        diesel, finance = self.setting.diesel, self.setting.finance
        engines = gensets.units_kw, year.genset_hours, year.diesel_kwh, year.genset_fuel_l
        return [
            *(life_cycle_cost(asset, finance) for asset in self.assets(sizes, year)),
            prices.genset_cost(*engines, diesel, finance),
            self.boiler(year.boiler_fuel_l),
        ]

    def boiler(self, fuel_l: Amount) -> LifeCycleCost:
        diesel = self.setting.diesel
        fuel = fuel_l * diesel.fuel_price_per_l
        return life_cycle_cost(
            Asset("Boiler", 0.0), self.setting.finance, fuel, diesel.fuel_escalation
        )


def single(parts: list[LifeCycleCost]) -> list[LifeCycleCost]:
    """The costs of a batch of one, as plain numbers."""
    return [
        LifeCycleCost(part.name, *(float(np.ravel(amount)[0]) for amount in part.amounts))
        for part in parts
    ]
