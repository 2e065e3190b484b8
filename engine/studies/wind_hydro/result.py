"""One design's result, with its warnings, its assumptions and its sensitivity."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from engine.equipment.gensets import emissions_kg
from engine.equipment.turbines import turbine_title
from engine.money.investor import CashFlow, Priced, cash_flow, money_summary, renewal_notes
from engine.money.life_cycle import levelised_cost_per_kwh, total_capital
from engine.money.sensitivity import Swing, money_swings
from engine.plant.balance import YEARS_KEPT
from engine.plant.setting import Setting
from engine.site.site import scaled_site
from engine.studies.common.checks import FreeSalvage, free_salvage, unmet_warnings
from engine.studies.common.pumped import (
    price_assumptions,
    store_assumptions,
    store_warnings,
    wind_warnings,
)
from engine.studies.wind_hydro.model import (
    WindHydroDesign,
    WindHydroMetrics,
    WindHydroOperation,
    WindHydroSystem,
    advised_turbines,
    diesel_alone,
    diesel_cost,
    metrics_of,
    operate,
    price,
    size_plant,
)
from engine.studies.wind_hydro.parameters import WindHydro
from engine.support.arrays import HOURS
from engine.support.formatting import power, unit_list


def refuse_unknown_offers(study: WindHydro, setting: Setting) -> None:
    for position, offer in enumerate(study.offers, start=1):
        setting.turbines.find(offer.turbine, f"wind_hydro.offers[{position}].turbine")


def warnings(setting: Setting, operation: WindHydroOperation) -> list[str]:
    site, design = setting.site, operation.design
    notes = unmet_warnings(operation.balance, setting)
    if design.turbines:
        notes += wind_warnings(design.turbine_kw(site) / design.turbine.rated_kw)
    must_run_kw, least_kw = setting.grid.must_run_kw, float(operation.balance.diesel_kw.min())
    if 0 < must_run_kw < 0.99 * least_kw and design.turbines:
        notes.append(
            f"Diesel never falls below {power(least_kw)}, though only {power(must_run_kw)} must "
            "run: gensets have a minimum load."
        )
    if not design.has_store:
        return notes
    if not design.turbines:
        notes.append("With no wind turbines nothing fills the reservoir, but it is still paid for.")
    return notes + store_warnings(design.store, operation.gain_kwh, site.demand_kwh)


def assumptions(study: WindHydro, design: WindHydroDesign, setting: Setting) -> list[str]:
    store = design.store
    notes: list[tuple[object, str]] = [
        (study.turbine, f"Turbine: {turbine_title(design.turbine)}, from the peak load."),
        (study.turbines, f"Turbines: {design.turbines}, the top of the advised range."),
    ]
    if design.has_store:
        size = study.autonomy_hours or study.upper_reservoir_m3
        pumps = study.pump_unit_kw or study.pump_units_kw
        notes += [
            (size, f"Autonomy: {design.autonomy_hours:g} hours, a typical value."),
            (
                study.hydro_units_kw,
                f"Hydro turbines: {unit_list(store.hydro_units_kw)}, for the peak.",
            ),
            (pumps, f"Pump size: {power(design.pump_unit_kw)}, from the peak load."),
        ]
    sizes = [note for given, note in notes if given is None]
    of_store = store_assumptions(study, store) if design.has_store else []
    return sizes + of_store + price_assumptions(setting)


@dataclass(frozen=True, eq=False)
class WindHydroResult:
    setting: Setting
    study: WindHydro
    design: WindHydroDesign
    operation: WindHydroOperation
    before: WindHydroMetrics  # the island on diesel alone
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
            **money_summary(self.priced, self.cash_flow, served_kwh, finance),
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
        return warnings(self.setting, self.operation)

    @cached_property
    def free_salvage(self) -> FreeSalvage:
        year = self.operation.metrics.genset_year(self.setting.fleet)
        return free_salvage(year, self.setting, self.money["npc"])

    @property
    def assumptions(self) -> list[str]:
        own = assumptions(self.study, self.design, self.setting)
        own += renewal_notes(
            self.priced, self.cash_flow, self.setting.finance, self.setting.currency
        )
        return self.setting.assumptions + own + self.free_salvage.notes

    def summary(self) -> dict[str, Any]:
        metrics, store = self.operation.metrics, self.design.store
        return {
            "design": self.design.sizes(),
            "plant": {
                "wind_kw": self.design.wind_kw,
                "advised_turbines": list(self.advised_turbines),
                "hydro_kw": metrics.hydro_kw,
                "pumps_kw": metrics.pumps_kw,
                "lower_reservoir_m3": metrics.lower_m3,
                "static_head_m": store.static_head_m if self.design.has_store else None,
                "pipe_diameter_m": store.penstock.diameter_m if self.design.has_store else None,
            },
            "energy": dict(self.energy),
            "money": dict(self.money),
            "gensets": [asdict(unit) for unit in self.operation.gensets],
            "warnings": self.data_warnings + self.design_warnings + self.free_salvage.warnings,
            "assumptions": self.assumptions,
        }


@lru_cache(maxsize=YEARS_KEPT)
def evaluate(setting: Setting, study: WindHydro) -> WindHydroResult:
    refuse_unknown_offers(study, setting)
    design = size_plant(setting.site, study.plant, setting.turbines)
    system = WindHydroSystem.of(setting)
    operation = operate(system, design)
    priced = price(operation.metrics, design, setting, study)
    flow = cash_flow(priced.assets, priced.sales, setting.finance)
    return WindHydroResult(setting, study, design, operation, diesel_alone(system), priced, flow)


def swings(result: WindHydroResult) -> list[Swing]:
    """Widest first."""
    setting, design = result.setting, result.design

    def npv(load_factor: float, wind_factor: float) -> float:
        site = scaled_site(setting.site, load_factor, wind_factor)
        metrics = metrics_of(replace(result.operation.system, site=site), design)
        priced = price(metrics, design, setting, result.study)
        return float(cash_flow(priced.assets, priced.sales, setting.finance).npv)

    wind = "Wind output" if setting.site.wind.is_output else "Wind speed"
    tornado = [
        Swing(wind, "±10%", npv(1.0, 0.9), npv(1.0, 1.1)),
        Swing("Demand", "±10%", npv(0.9, 1.0), npv(1.1, 1.0)),
        *money_swings(result.priced.assets, result.priced.sales, setting.finance),
    ]
    return sorted(tornado, key=lambda swing: -abs(swing.npv_higher - swing.npv_lower))
