"""Any design's year, reduced to what the one life-cycle model needs."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.balance import Balance
from engine.money import prices
from engine.money.appraisal import Priced
from engine.money.assets import Asset
from engine.money.investor import cash_flow
from engine.money.life_cycle import (
    LifeCycleCost,
    combined,
    levelised_cost_per_kwh,
    life_cycle_cost,
    yearly_costs,
)
from engine.site.site import Site
from engine.studies.setting import Setting


class Weather(NamedTuple):
    """Another year for a design to run in."""

    site: Site
    pv_per_kw: Floats | None  # None for a design without PV


class Engines(NamedTuple):
    units_kw: Floats
    hours: Floats  # of each unit
    output_kwh: float
    fuel_l: float


NO_ENGINES = Engines(np.zeros(0), np.zeros(0), 0.0, 0.0)


@dataclass(frozen=True, eq=False)
class Year:
    setting: Setting  # for its prices
    balance: Balance
    assets: list[Asset]  # all that makes electricity, besides the gensets
    engines: Engines
    investment: Priced | None = None  # in the studies that have an investor

    @cached_property
    def parts(self) -> list[LifeCycleCost]:
        diesel, finance = self.setting.diesel, self.setting.finance
        plant = [life_cycle_cost(asset, finance) for asset in self.assets]
        return [*plant, prices.genset_cost(*self.engines, diesel, finance)]

    @cached_property
    def total(self) -> LifeCycleCost:
        return combined("Total", self.parts)

    @property
    def npc(self) -> float:
        return float(self.total.npc)

    def per_kwh(self, amount: float) -> float | None:
        return levelised_cost_per_kwh(amount, self.balance.served_kwh, self.setting.finance)

    @property
    def lcoe_per_kwh(self) -> float | None:
        return self.per_kwh(self.npc)

    @property
    def unmet_share(self) -> float:
        return self.balance.totals_kwh["unmet_kwh"] / self.balance.totals_kwh["load_kwh"]

    @property
    def npv(self) -> float | None:
        """The investor's, with subsidy, loan and tax."""
        if self.investment is None:
            return None
        owned = self.investment
        return float(cash_flow(owned.assets, owned.sales, self.setting.finance).npv)

    def yearly_costs(self) -> dict[str, Floats]:
        diesel = self.setting.diesel
        assets = self.assets + prices.genset_assets(*self.engines[:3], diesel)
        fuel = self.engines.fuel_l * diesel.fuel_price_per_l
        return yearly_costs(assets, self.setting.finance, fuel, diesel.fuel_escalation)

    def repriced(self, fuel_price_per_l: float, capital_factor: float = 1.0) -> "Year":
        diesel = self.setting.diesel.model_copy(update={"fuel_price_per_l": fuel_price_per_l})

        def dearer(assets: list[Asset]) -> list[Asset]:
            return [asset.scaled(capital=capital_factor) for asset in assets]

        owned = self.investment and replace(self.investment, assets=dearer(self.investment.assets))
        setting = replace(self.setting, diesel=diesel)
        return Year(setting, self.balance, dearer(self.assets), self.engines, owned)
