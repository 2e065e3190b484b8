"""One design, simulated and priced beside the island as it is."""

from dataclasses import asdict, dataclass
from functools import cached_property, lru_cache
from typing import Any

from engine.arrays import known
from engine.balance import YEARS_KEPT
from engine.equipment.gensets import emissions_kg
from engine.formatting import money
from engine.money.appraisal import Priced, money_figures
from engine.money.investor import CashFlow
from engine.money.life_cycle import levelised_cost_per_kwh, total_npc
from engine.studies.firm_power import checks, dispatch
from engine.studies.firm_power.operation import Design, Operation, System, operate
from engine.studies.firm_power.parameters import FirmPower
from engine.studies.firm_power.pricing import Appraisal, Pricing, pricing_of
from engine.studies.firm_power.sizing import refill_kw, size_plant, wind_alone
from engine.studies.setting import Setting


@dataclass(frozen=True, eq=False)
class FirmPowerResult:
    pricing: Pricing
    operation: Operation
    priced: Priced
    appraisal: Appraisal

    @property
    def setting(self) -> Setting:
        return self.pricing.setting

    @property
    def study(self) -> FirmPower:
        return self.pricing.study

    @property
    def system(self) -> System:
        return self.pricing.system

    @property
    def design(self) -> Design:
        return self.operation.design

    @property
    def cash_flow(self) -> CashFlow:
        return self.appraisal.flow

    @property
    def synthetic(self) -> tuple[str, ...]:
        return self.setting.site.synthetic

    @property
    def conditions(self) -> dict[str, bool]:
        return {letter: bool(is_met) for letter, is_met in self.appraisal.conditions.items()}

    @cached_property
    def stages(self) -> dict[str, Operation]:
        """The island as it is, with the new farms alone, and with the whole plant."""
        before, alone = (wind_alone(self.system, kw) for kw in (0.0, self.design.new_wind_kw))
        return {"before": before, "wind_alone": alone, "after": self.operation}

    def supply(self, stage: str) -> dict[str, Any]:
        operation = self.stages[stage]
        npc, balance = (
            float(total_npc(self.pricing.life_cycle(operation.figures))),
            operation.balance,
        )
        return {
            **{f"{source}_kwh": kwh for source, kwh in operation.supply_kwh.items()},
            "renewable_share": balance.renewable_share,
            "fuel_l": balance.fuel_l,
            "co2_kg": emissions_kg(self.setting.diesel, balance.fuel_l)["co2_kg"],
            "npc": npc,
            "lcoe_per_kwh": levelised_cost_per_kwh(npc, balance.served_kwh, self.setting.finance),
        }

    @cached_property
    def energy(self) -> dict[str, Any]:
        operation, figures = self.operation, self.operation.figures
        balance, totals = operation.balance, operation.totals
        pumped_kwh = balance.totals_kwh["charge_kwh"]
        return {
            **balance.energy(),
            **emissions_kg(self.setting.diesel, balance.fuel_l),
            "guaranteed_kwh": 365 * len(self.system.guarantee_hours) * self.design.hydro_kw,
            "shortfall_kwh": figures.shortfall_kwh,
            "direct_wind_kwh": totals[dispatch.DIRECT_WIND],
            "new_direct_wind_kwh": figures.new_direct_kwh,
            "rejected_kwh": totals[dispatch.REJECTED],
            "wind_pumped_kwh": totals[dispatch.PUMPED_WIND],
            "existing_wind_pumped_kwh": figures.old_pumped_kwh,
            "grid_pumped_kwh": figures.bought_kwh,
            "grid_share_of_pumping": float(figures.grid_share) if pumped_kwh else None,
            "storage_loss_kwh": max(pumped_kwh - figures.hydro_kwh - operation.gain_kwh, 0.0),
            **{f"spilled_{cause}_kwh": kwh for cause, kwh in operation.spill_kwh.items()},
            "spilled_diesel_kwh": balance.diesel_spilled_kwh,
            "fuel_saved_l": self.pricing.before.fuel_l - balance.fuel_l,
        }

    @cached_property
    def money(self) -> dict[str, Any]:
        finance, served_kwh = self.setting.finance, self.operation.balance.served_kwh
        surplus_price: Any = finance.surplus_price_per_mwh
        if surplus_price == "adapted":
            pumped_mwh = self.operation.figures.old_pumped_kwh / 1000
            is_any = pumped_mwh > 1e-9
            surplus_price = float(self.appraisal.surplus_bill / pumped_mwh) if is_any else None
        return {
            **money_figures(self.priced, self.cash_flow, served_kwh, finance),
            "production_cost_per_mwh": known(self.appraisal.production_cost_per_mwh),
            "surplus_price_per_mwh": surplus_price,
            "wind_alone_npv": self.wind_alone_npv,
            "avoided_fuel_per_mwh": self.pricing.avoided_fuel_per_mwh,
            "peak_thermal_per_mwh": self.pricing.peak_thermal_per_mwh,
            "capital_by_part": {asset.name: float(asset.capital) for asset in self.priced.assets},
        }

    @cached_property
    def wind_alone_npv(self) -> float:
        figures, pricing = self.stages["wind_alone"].figures, self.pricing
        return float(
            pricing.appraise(figures, pricing.assets(figures), self.setting.finance).flow.npv
        )

    @property
    def store_loss(self) -> list[str]:
        """The conditions judge the whole plant, so good wind can hide a poor store."""
        loss, currency = self.wind_alone_npv - self.money["npv"], self.setting.currency
        if loss <= 0 or self.wind_alone_npv <= 0 or not self.design.hydro_kw:
            return []
        note = f"The new wind alone has an NPV of {money(self.wind_alone_npv, currency)}; "
        note += f"the store lowers it by {money(loss, currency)}."
        return [note]

    @cached_property
    def plant(self) -> dict[str, Any]:
        design, store, is_built = self.design, self.design.store, self.design.hydro_kw > 0
        hours = (
            len(self.system.guarantee_hours) * store.swing_m3 / design.day_m3 if is_built else 0.0
        )
        return {
            "wind_kw": self.system.old_wind_kw + design.new_wind_kw,
            "upper_reservoir_m3": store.upper.usable_m3,
            "lower_reservoir_m3": self.operation.figures.lower_m3,
            "full_output_hours": hours,
            "autonomy_hours": hours * design.hydro_kw / self.setting.site.mean_kw,
            "least_pump_kw": refill_kw(self.system, design),
            "static_head_m": store.static_head_m if is_built else None,
            "pipe_diameter_m": store.penstock.diameter_m if is_built else None,
        }

    @property
    def data_warnings(self) -> list[str]:
        return list(self.setting.site.warnings)

    @cached_property
    def design_warnings(self) -> list[str]:
        return checks.warnings(self.setting, self.operation) + self.store_loss

    @property
    def assumptions(self) -> list[str]:
        return self.setting.assumptions + checks.assumptions(self.pricing, self.design)

    def summary(self) -> dict[str, Any]:
        return {
            "design": self.design.sizes(),
            "plant": dict(self.plant),
            "energy": dict(self.energy),
            "money": dict(self.money),
            "conditions": self.conditions,
            "supply": {stage: self.supply(stage) for stage in self.stages},
            "gensets": [asdict(unit) for unit in self.operation.gensets],
            "warnings": self.data_warnings + self.design_warnings,
            "assumptions": self.assumptions,
        }


@lru_cache(maxsize=YEARS_KEPT)
def evaluate(setting: Setting, study: FirmPower) -> FirmPowerResult:
    pricing = pricing_of(setting, study)
    operation = operate(pricing.system, size_plant(pricing.system, study.plant))
    figures = operation.figures
    assets = pricing.assets(figures)
    appraisal = pricing.appraise(figures, assets, setting.finance)
    priced = Priced(assets, appraisal.sales, pricing.life_cycle(figures))
    return FirmPowerResult(pricing, operation, priced, appraisal)
