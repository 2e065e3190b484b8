"""One design beside the island as it is, with its warnings and assumptions."""

from dataclasses import asdict, dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from engine.equipment.gensets import emissions_kg
from engine.equipment.turbines import turbine_title
from engine.money.investor import (
    CashFlow,
    Priced,
    money_summary,
    renewal_notes,
)
from engine.money.life_cycle import (
    levelised_cost_per_kwh,
    total_npc,
)
from engine.money.parameters import Finance
from engine.plant.balance import YEARS_KEPT
from engine.plant.setting import Setting
from engine.studies.common import pumped
from engine.studies.common.checks import FreeSalvage, free_salvage, unmet_warnings
from engine.studies.firm_power import dispatch
from engine.studies.firm_power.model import (
    FirmPowerDesign,
    FirmPowerOperation,
    FirmPowerSystem,
    operate,
    refill_kw,
    size_plant,
    wind_alone,
)
from engine.studies.firm_power.parameters import FirmPower
from engine.studies.firm_power.pricing import (
    TYPICAL_PIPE_PER_M2,
    Appraisal,
    FirmPowerPricing,
    pricing_of,
)
from engine.support.arrays import known
from engine.support.declarations import converted
from engine.support.formatting import counted, energy, money, percent, rating


def _why_no_water(operation: FirmPowerOperation) -> str:
    system, design = operation.system, operation.design
    if design.store.swing_m3 < design.day_m3:
        return "the lower reservoir holds less than one day's guarantee"
    if not system.night_hours:
        return "the reservoir runs dry, and no night energy is bought"
    is_short = operation.rows[dispatch.SHORT_OF_WATER] > 0
    if system.plant.initial_level is not None and not is_short[24:].any():
        return "the reservoir starts the year too low"
    return "the gensets have too little to spare for pumping at night"


def _shortfall_warnings(operation: FirmPowerOperation) -> list[str]:
    store = operation.design.store
    water_kw = operation.design.hydro_kw / store.machines.generating_efficiency
    no_room = "the load is too low to take it"
    causes = {
        dispatch.SHORT_OF_WATER: _why_no_water(operation),
        dispatch.SHORT_OF_ROOM: "the pipe is too narrow"
        if water_kw > store.pipe_limit_kw
        else no_room,
    }
    return [
        f"Shortfall: the guarantee is missed by {energy(operation.totals[row])} in "
        f"{counted(int(np.count_nonzero(operation.rows[row])), 'hour')}, because {cause}. "
        "That energy is not paid for."
        for row, cause in causes.items()
        if operation.totals[row] > 0
    ]


def warnings(setting: Setting, operation: FirmPowerOperation) -> list[str]:
    system, design = operation.system, operation.design
    notes = _shortfall_warnings(operation) + unmet_warnings(operation.balance, setting)
    if design.new_wind_kw + system.old_wind_kw:
        notes += pumped.wind_warnings(system.wind_per_kw)
    if design.hydro_kw:
        notes += pumped.store_warnings(design.store, operation.gain_kwh, system.site.demand_kwh)
    return notes


def assumptions(pricing: FirmPowerPricing, design: FirmPowerDesign) -> list[str]:
    study, system, finance = pricing.study, pricing.system, pricing.setting.finance
    limits, coverage = study.conditions, percent(study.pump_coverage)
    derived: list[tuple[object, str]] = [
        (study.turbine, f"Turbine: {turbine_title(system.turbine)}, from the peak load."),
        (study.new_wind_kw, f"New wind: {rating(design.new_wind_kw)}, to feed a typical plant."),
        (study.hydro_kw, f"Hydro rating: {rating(design.hydro_kw)}, from the load."),
        (
            study.pump_kw if design.hydro_kw else 0,
            f"Pumps: {rating(design.pump_kw)}, for {coverage} of the hours with rejected wind, "
            "and at least for the night's refill.",
        ),
        (
            limits.avoided_fuel_per_mwh,
            f"Avoided fuel: {pricing.avoided_fuel_per_mwh:,.0f} per MWh, from the gensets' use.",
        ),
        (
            limits.peak_thermal_per_mwh,
            f"Thermal cost at the peak: {pricing.peak_thermal_per_mwh:,.0f} per MWh, "
            "in the same ratio to fuel as on Lesbos.",
        ),
    ]
    notes = [note for given, note in derived if given is None]
    if not system.old_wind_kw:
        notes.append("Existing wind farms: none, so the new ones have the grid to themselves.")
    if not system.must_run_kw and system.direct_wind_limit == 1:
        notes.append("The grid has no stability limit, so it rejects only wind that it cannot use.")
    if design.hydro_kw:
        notes += pumped.store_assumptions(study, design.store)
        if study.double_pipe and not pricing.setting.costs.pipe_per_m2:
            price = TYPICAL_PIPE_PER_M2 * pricing.setting.exchange_rate
            notes.append(f"Second pipe: {price:,.12g} per metre of length and of diameter.")
    if finance.night_price_per_mwh == converted(
        Finance().night_price_per_mwh, pricing.setting.exchange_rate
    ):
        notes.append(
            f"Night energy costs {finance.night_price_per_mwh:,.12g} per MWh, as on Lesbos; "
            f"avoided fuel here is {pricing.avoided_fuel_per_mwh:,.0f}."
        )
    return notes + pumped.price_assumptions(pricing.setting)


@dataclass(frozen=True, eq=False)
class FirmPowerResult:
    pricing: FirmPowerPricing
    operation: FirmPowerOperation
    priced: Priced
    appraisal: Appraisal

    @property
    def setting(self) -> Setting:
        return self.pricing.setting

    @property
    def study(self) -> FirmPower:
        return self.pricing.study

    @property
    def system(self) -> FirmPowerSystem:
        return self.pricing.system

    @property
    def design(self) -> FirmPowerDesign:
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
    def stages(self) -> dict[str, FirmPowerOperation]:
        """The island as it is, with the new farms alone, and with the whole plant."""
        before, alone = (wind_alone(self.system, kw) for kw in (0.0, self.design.new_wind_kw))
        return {"before": before, "wind_alone": alone, "after": self.operation}

    def supply(self, stage: str) -> dict[str, Any]:
        operation = self.stages[stage]
        npc, balance = (
            float(total_npc(self.pricing.life_cycle(operation.metrics))),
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
        operation, metrics = self.operation, self.operation.metrics
        balance, totals = operation.balance, operation.totals
        pumped_kwh = balance.totals_kwh["charge_kwh"]
        return {
            **balance.energy(),
            **emissions_kg(self.setting.diesel, balance.fuel_l),
            "guaranteed_kwh": 365 * len(self.system.guarantee_hours) * self.design.hydro_kw,
            "shortfall_kwh": metrics.shortfall_kwh,
            "direct_wind_kwh": totals[dispatch.DIRECT_WIND],
            "new_direct_wind_kwh": metrics.new_direct_kwh,
            "rejected_kwh": totals[dispatch.REJECTED],
            "wind_pumped_kwh": totals[dispatch.PUMPED_WIND],
            "existing_wind_pumped_kwh": metrics.old_pumped_kwh,
            "grid_pumped_kwh": metrics.bought_kwh,
            "grid_share_of_pumping": float(metrics.grid_share) if pumped_kwh else None,
            "storage_loss_kwh": max(pumped_kwh - metrics.hydro_kwh - operation.gain_kwh, 0.0),
            **{f"spilled_{cause}_kwh": kwh for cause, kwh in operation.spill_kwh.items()},
            "spilled_diesel_kwh": balance.diesel_spilled_kwh,
            "fuel_saved_l": self.pricing.before.fuel_l - balance.fuel_l,
        }

    @cached_property
    def money(self) -> dict[str, Any]:
        finance, served_kwh = self.setting.finance, self.operation.balance.served_kwh
        surplus_price: Any = finance.surplus_price_per_mwh
        if surplus_price == "adapted":
            pumped_mwh = self.operation.metrics.old_pumped_kwh / 1000
            is_any = pumped_mwh > 1e-9
            surplus_price = float(self.appraisal.surplus_bill / pumped_mwh) if is_any else None
        return {
            **money_summary(self.priced, self.cash_flow, served_kwh, finance),
            "production_cost_per_mwh": known(self.appraisal.production_cost_per_mwh),
            "surplus_price_per_mwh": surplus_price,
            "wind_alone_npv": self.wind_alone_npv,
            "avoided_fuel_per_mwh": self.pricing.avoided_fuel_per_mwh,
            "peak_thermal_per_mwh": self.pricing.peak_thermal_per_mwh,
            "capital_by_part": {asset.name: float(asset.capital) for asset in self.priced.assets},
        }

    @cached_property
    def wind_alone_npv(self) -> float:
        metrics, pricing = self.stages["wind_alone"].metrics, self.pricing
        return float(
            pricing.appraise(metrics, pricing.assets(metrics), self.setting.finance).flow.npv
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
            "lower_reservoir_m3": self.operation.metrics.lower_m3,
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
        return warnings(self.setting, self.operation) + self.store_loss

    @cached_property
    def free_salvage(self) -> FreeSalvage:
        year = self.operation.metrics.genset_year(self.setting.fleet)
        return free_salvage(year, self.setting, self.money["npc"])

    @property
    def assumptions(self) -> list[str]:
        own = assumptions(self.pricing, self.design)
        own += renewal_notes(
            self.priced, self.cash_flow, self.setting.finance, self.setting.currency
        )
        return self.setting.assumptions + own + self.free_salvage.notes

    def summary(self) -> dict[str, Any]:
        return {
            "design": self.design.sizes(),
            "plant": dict(self.plant),
            "energy": dict(self.energy),
            "money": dict(self.money),
            "conditions": self.conditions,
            "supply": {stage: self.supply(stage) for stage in self.stages},
            "gensets": [asdict(unit) for unit in self.operation.gensets],
            "warnings": self.data_warnings + self.design_warnings + self.free_salvage.warnings,
            "assumptions": self.assumptions,
        }


@lru_cache(maxsize=YEARS_KEPT)
def evaluate(setting: Setting, study: FirmPower) -> FirmPowerResult:
    pricing = pricing_of(setting, study)
    operation = operate(pricing.system, size_plant(pricing.system, study.plant))
    metrics = operation.metrics
    assets = pricing.assets(metrics)
    appraisal = pricing.appraise(metrics, assets, setting.finance)
    priced = Priced(assets, appraisal.sales, pricing.life_cycle(metrics))
    return FirmPowerResult(pricing, operation, priced, appraisal)
