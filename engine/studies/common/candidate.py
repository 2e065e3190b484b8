"""Any study's design in the terms that Compare and risk need: its year and its life-cycle cost."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from engine.charts.energy import Flow
from engine.equipment.gensets import GensetYear
from engine.money import prices
from engine.money.investor import Priced, cash_flow
from engine.money.life_cycle import (
    Asset,
    LifeCycleCost,
    combined,
    levelised_cost_per_kwh,
    life_cycle_cost,
    yearly_costs,
)
from engine.money.parameters import Costs
from engine.plant.balance import Balance
from engine.plant.cost import PlantPricing
from engine.plant.hours import PlantYear
from engine.plant.plant import Plant
from engine.site.site import Site
from engine.studies.common.setting import Setting
from engine.support.arrays import Floats


class Weather(NamedTuple):
    """Another year for a design to run in."""

    site: Site
    pv_per_kw: Floats | None  # None for a design without PV


NO_GENSETS = GensetYear(ratings_kw=np.zeros(0), hours=np.zeros(0), output_kwh=0.0, fuel_l=0.0)


@dataclass(frozen=True, eq=False)
class Year:
    setting: Setting  # for its prices
    balance: Balance
    assets: list[Asset]  # all that makes electricity, besides the gensets
    gensets: GensetYear
    investment: Priced | None = None  # in the studies that have an investor

    @cached_property
    def parts(self) -> list[LifeCycleCost]:
        diesel, finance = self.setting.diesel, self.setting.finance
        plant = [life_cycle_cost(asset, finance) for asset in self.assets]
        return [*plant, prices.genset_cost(self.gensets, diesel, finance)]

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
    def fuel_l(self) -> float:
        """Of the gensets alone."""
        return float(self.gensets.fuel_l)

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
        assets = self.assets + prices.genset_assets(self.gensets, diesel)
        fuel = self.fuel_l * diesel.fuel_price_per_l
        return yearly_costs(assets, self.setting.finance, fuel, diesel.fuel_escalation)

    def repriced(self, fuel_price_per_l: float, capital_factor: float = 1.0) -> "Year":
        diesel = self.setting.diesel.model_copy(update={"fuel_price_per_l": fuel_price_per_l})

        def dearer(assets: list[Asset]) -> list[Asset]:
            return [asset.scaled(capital=capital_factor) for asset in assets]

        owned = self.investment
        if owned is not None:
            owned = replace(owned, assets=dearer(owned.assets))
        setting = replace(self.setting, diesel=diesel)
        return Year(setting, self.balance, dearer(self.assets), self.gensets, owned)


class _Operation(Protocol):
    @property
    def balance(self) -> Balance: ...


class StudyResult(Protocol):
    """One design, simulated and priced by its own study."""

    @property
    def operation(self) -> _Operation: ...
    @property
    def synthetic(self) -> tuple[str, ...]: ...
    @property
    def data_warnings(self) -> list[str]: ...
    @property
    def assumptions(self) -> list[str]: ...
    def summary(self) -> dict[str, Any]: ...


@dataclass(frozen=True, eq=False)
class Candidate:
    """A design of any study, in the terms that they all share."""

    result: StudyResult  # its study's own result
    description: str
    lines: dict[str, str]  # its parts, in words
    year: Year
    flows: list[Flow]  # of that year, for charts

    rerun: Callable[[Weather], Year]  # the same machines in another year
    today: Callable[[], "Candidate"] | None = None  # the yardstick, where it is not diesel alone
    has_pv: bool = False
    is_scaled: bool = False  # it serves a load that is not the island's
    assumes_hill: bool = False  # it pumps water, and the project gives no head
    has_old_prices: bool = False
    flags: list[str] = field(default_factory=list)  # its study's conditions that it misses
    notes: list[str] = field(default_factory=list)  # where the footing differs from its study's


def keys_of(table: Any, *names: str) -> dict[str, Any]:
    return {name: getattr(table, name) for name in names}


def power_plant(assets: list[Asset], costs: Costs) -> list[Asset]:
    """Those that make electricity, with the other costs worked out again for their total."""
    return prices.with_other_costs([asset for asset in assets if asset.kind == "power"], costs)


def plant_year(setting: Setting, pricing: PlantPricing, new: Plant, operation: PlantYear) -> Year:
    """For a study that runs on `engine.plant`."""
    pricing, totals = replace(pricing, system=operation.system), operation.totals
    gensets = pricing.genset_year(new, totals)._replace(
        hours=totals.genset_hours[0],
        output_kwh=float(totals.diesel_kwh[0]),
        fuel_l=float(totals.genset_fuel_l[0]),
    )
    assets = [asset.single() for asset in pricing.assets(new, totals)]
    return Year(setting, operation.balance, assets, gensets)
