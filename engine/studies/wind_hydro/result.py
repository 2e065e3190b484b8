"""One design, simulated and priced."""

from dataclasses import asdict, dataclass
from functools import cached_property, lru_cache
from typing import Any

from engine.arrays import HOURS
from engine.balance import YEARS_KEPT
from engine.equipment.gensets import emissions_kg
from engine.money.appraisal import Priced, money_figures
from engine.money.assets import total_capital
from engine.money.investor import CashFlow, cash_flow
from engine.money.life_cycle import levelised_cost_per_kwh
from engine.studies.setting import Setting
from engine.studies.wind_hydro import checks
from engine.studies.wind_hydro.operation import (
    Conditions,
    Figures,
    Operation,
    diesel_alone,
    operate,
)
from engine.studies.wind_hydro.parameters import WindHydro
from engine.studies.wind_hydro.pricing import diesel_cost, price
from engine.studies.wind_hydro.sizing import Design, advised_turbines, size_plant


@dataclass(frozen=True, eq=False)
class WindHydroResult:
    setting: Setting
    study: WindHydro
    design: Design
    operation: Operation
    before: Figures  # the island on diesel alone
    priced: Priced
    cash_flow: CashFlow

    @property
    def synthetic(self) -> tuple[str, ...]:
        return self.setting.site.synthetic

    @property
    def capital(self) -> float:
        return float(total_capital(self.priced.assets))

    @property
    def fuel_saved_l(self) -> float:
        return float(self.before.fuel_l - self.operation.balance.fuel_l)

    @property
    def fuel_saved_share(self) -> float | None:
        return self.fuel_saved_l / float(self.before.fuel_l) if self.before.fuel_l else None

    @cached_property
    def advised_turbines(self) -> tuple[int, int]:
        site = self.setting.site
        return advised_turbines(site, self.design.turbine, self.design.turbine_kw(site))

    @cached_property
    def energy(self) -> dict[str, Any]:
        operation, demand_kwh = self.operation, self.setting.site.demand_kwh
        balance = operation.balance
        return {
            **balance.energy(),
            **emissions_kg(self.setting.diesel, balance.fuel_l),
            "direct_wind_kwh": operation.supply_kwh["direct_wind"],
            **{f"{name}_share": kwh / demand_kwh for name, kwh in operation.supply_kwh.items()},
            "diesel_off_share": balance.diesel_off_hours / HOURS,
            **{f"spilled_{cause}_kwh": kwh for cause, kwh in operation.spill_kwh.items()},
            "fuel_saved_l": self.fuel_saved_l,
            "fresh_water_m3": float(self.priced.sales.water_m3),
        }

    @cached_property
    def money(self) -> dict[str, Any]:
        finance, served_kwh = self.setting.finance, self.operation.balance.served_kwh
        diesel_npc = float(diesel_cost(self.before, self.setting).npc)
        diesel_served_kwh = float(self.setting.site.demand_kwh - self.before.unmet_kwh)
        return {
            **money_figures(self.priced, self.cash_flow, served_kwh, finance),
            "diesel_alone_npc": diesel_npc,
            "diesel_alone_lcoe_per_kwh": levelised_cost_per_kwh(
                diesel_npc, diesel_served_kwh, finance
            ),
        }

    @property
    def data_warnings(self) -> list[str]:
        return list(self.setting.site.warnings)

    @cached_property
    def design_warnings(self) -> list[str]:
        return checks.warnings(self.setting, self.operation)

    @property
    def assumptions(self) -> list[str]:
        own = checks.assumptions(self.study, self.design, self.setting.finance)
        return self.setting.assumptions + own

    def summary(self) -> dict[str, Any]:
        figures, store = self.operation.figures, self.design.store
        return {
            "design": self.design.sizes(),
            "plant": {
                "wind_kw": self.design.wind_kw,
                "advised_turbines": list(self.advised_turbines),
                "hydro_kw": figures.hydro_kw,
                "pumps_kw": figures.pumps_kw,
                "lower_reservoir_m3": figures.lower_m3,
                "static_head_m": store.static_head_m if self.design.has_store else None,
                "pipe_diameter_m": store.penstock.diameter_m if self.design.has_store else None,
            },
            "energy": dict(self.energy),
            "money": dict(self.money),
            "gensets": [asdict(unit) for unit in self.operation.gensets],
            "warnings": self.data_warnings + self.design_warnings,
            "assumptions": self.assumptions,
        }


@lru_cache(maxsize=YEARS_KEPT)
def evaluate(setting: Setting, study: WindHydro) -> WindHydroResult:
    checks.refuse_unknown_offers(study, setting)
    design = size_plant(setting.site, study.plant, setting.turbine_models)
    conditions = Conditions.of(setting)
    operation = operate(conditions, design)
    priced = price(operation.figures, design, setting, study)
    flow = cash_flow(priced.assets, priced.sales, setting.finance)
    return WindHydroResult(
        setting, study, design, operation, diesel_alone(conditions), priced, flow
    )
