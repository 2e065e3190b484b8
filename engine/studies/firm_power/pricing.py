"""Sizes and years as money, and conditions A to E: for one design, or arrays of many."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from engine.money import prices
from engine.money.investor import (
    CashFlow,
    Sales,
    break_even_prices_per_mwh,
    cash_flow,
)
from engine.money.life_cycle import (
    Asset,
    LifeCycleCost,
    life_cycle_cost,
)
from engine.money.parameters import Finance
from engine.plant.setting import Setting
from engine.studies.common.pumped import nominal_kwh_per_m3
from engine.studies.firm_power.model import (
    FirmPowerMetrics,
    FirmPowerSystem,
    build_system,
    wind_alone,
)
from engine.studies.firm_power.parameters import FirmPower
from engine.support.arrays import Amount, Floats

TYPICAL_PIPE_PER_M2 = 322.0  # fitted to Lesbos; for a second pipe where the first has no price
_PEAK_OVER_FUEL = 250 / 120  # on Lesbos
_TYPICAL_L_PER_KWH = 0.28

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Appraisal:
    sales: Sales
    flow: CashFlow
    production_cost_per_mwh: Floats  # the break-even selling price; NaN without hydro
    surplus_bill: Amount  # a year, at the first prices
    conditions: dict[str, Mask]

    @cached_property
    def failed(self) -> NDArray[np.int64]:
        """How many conditions."""
        return np.asarray(sum(~np.asarray(is_met) * 1 for is_met in self.conditions.values()))


@dataclass(frozen=True)
class FirmPowerPricing:
    setting: Setting
    study: FirmPower
    system: FirmPowerSystem

    @cached_property
    def before(self) -> FirmPowerMetrics:
        """The island as it is, with its existing farms."""
        return wind_alone(self.system, 0.0).metrics

    @cached_property
    def avoided_fuel_per_mwh(self) -> float:
        given, before = self.study.conditions.avoided_fuel_per_mwh, self.before
        l_per_kwh = before.fuel_l / before.diesel_kwh if before.diesel_kwh else _TYPICAL_L_PER_KWH
        derived = 1000 * float(l_per_kwh) * self.setting.diesel.fuel_price_per_l
        return derived if given is None else given

    @property
    def peak_thermal_per_mwh(self) -> float:
        given = self.study.conditions.peak_thermal_per_mwh
        return _PEAK_OVER_FUEL * self.avoided_fuel_per_mwh if given is None else given

    @property
    def most_cost_per_mwh(self) -> float:
        return self.study.conditions.fuel_factor * self.avoided_fuel_per_mwh

    def least_price_per_mwh(self, finance: Finance) -> float:
        return round(self.study.conditions.min_price_ratio * finance.night_price_per_mwh, 9)

    def assets(self, metrics: FirmPowerMetrics) -> list[Asset]:
        costs, study, turbine = self.setting.costs, self.study, self.system.turbine
        made_kwh = metrics.new_wind_kw * float(self.system.wind_per_kw.sum())
        farm = prices.wind_by_rating(metrics.new_wind_kw, turbine, made_kwh, costs)
        reservoirs = prices.reservoirs_price(
            (metrics.upper_m3, metrics.lower_m3),
            (study.upper_lake_m3, math.inf if study.lower_reservoir_exists else 0.0),
            nominal_kwh_per_m3(study),
            self.setting.site.mean_kw,
            costs,
        )
        sizes = metrics.hydro_kw, metrics.pump_kw, reservoirs, metrics.pipe_m2
        parts = [farm, *prices.hydro_plant(*sizes, costs)]
        if study.double_pipe:
            usual = TYPICAL_PIPE_PER_M2 * self.setting.exchange_rate
            price = {"pipe_per_m2": costs.pipe_per_m2 or usual}
            pipe = prices.hydro_plant(*sizes, costs.model_copy(update=price))[-1]
            parts.append(replace(pipe, name="Second pipe"))
        return prices.with_other_costs(parts, costs)

    def life_cycle(self, metrics: FirmPowerMetrics) -> list[LifeCycleCost]:
        """The new plant and the diesel that remains. Existing farms cost the same either way."""
        setting = self.setting
        diesel = prices.genset_cost(
            metrics.genset_year(setting.fleet), setting.diesel, setting.finance
        )
        return [*(life_cycle_cost(a, setting.finance) for a in self.assets(metrics)), diesel]

    def appraise(
        self, metrics: FirmPowerMetrics, assets: list[Asset], finance: Finance
    ) -> Appraisal:
        if finance.surplus_price_per_mwh == "adapted":
            lost_kwh = np.maximum(self.before.old_direct_kwh - metrics.old_direct_kwh, 0.0)
            surplus_bill: Amount = lost_kwh / 1000 * finance.wind_price_per_mwh
        else:
            surplus_bill = metrics.old_pumped_kwh / 1000 * finance.surplus_price_per_mwh
        sales = Sales(
            stored_mwh=metrics.hydro_kwh / 1000,
            direct_wind_mwh=metrics.new_direct_kwh / 1000,
            energy_bill=metrics.bought_kwh / 1000 * finance.night_price_per_mwh + surplus_bill,
        )
        flow, most = cash_flow(assets, sales, finance), self.most_cost_per_mwh
        cost = break_even_prices_per_mwh(assets, sales, finance)
        conditions = {
            "A": metrics.grid_share <= self.study.conditions.max_grid_share,
            "B": np.full(
                cost.shape, finance.selling_price_per_mwh >= self.least_price_per_mwh(finance)
            ),
            "C": flow.npv > 0,
            "D": (cost < most) & (most < self.peak_thermal_per_mwh),
            "E": flow.paybacks < finance.years,
        }
        return Appraisal(sales, flow, cost, surplus_bill, conditions)


def pricing_of(setting: Setting, study: FirmPower) -> FirmPowerPricing:
    return FirmPowerPricing(setting, study, build_system(setting, study.plant))
