"""One technology at one autonomy, beside the others, diesel alone and no storage."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from engine.arrays import known
from engine.balance import YEARS_KEPT
from engine.equipment.gensets import emissions_kg
from engine.money.investor import CashFlow
from engine.money.life_cycle import levelised_cost_per_kwh
from engine.studies.setting import Setting
from engine.studies.storage import checks
from engine.studies.storage.operation import Operation, operate
from engine.studies.storage.parameters import Basis, Storage
from engine.studies.storage.pricing import Pricing
from engine.studies.storage.screening import Option, Screening, hours_up_to, options
from engine.studies.storage.sizing import System, build_system
from engine.studies.storage.technologies import physics


def figures_of(option: Option, basis: Basis) -> dict[str, Any]:
    """At the option's first autonomy."""
    costed, sizes = option.costed(basis), option.sizes._replace(**option.shares(basis)._asdict())
    return {
        **{name: float(values[0]) for name, values in sizes._asdict().items()},
        "cost": float(costed.cost[0]),
        "gain": float(costed.gain[0]),
        "saving_share": known(option.pricing.saving_share(costed.gain[0])),
        "cost_by_part": {name: float(values[0]) for name, values in costed.parts.items()},
    }


@dataclass(frozen=True, eq=False)
class StorageResult:
    pricing: Pricing
    rivals: list[Option]  # at this autonomy, in the table's order
    chosen: Option
    without_storage: Option

    @property
    def setting(self) -> Setting:
        return self.pricing.setting

    @property
    def study(self) -> Storage:
        return self.pricing.study

    @property
    def system(self) -> System:
        return self.pricing.system

    @property
    def operation(self) -> Operation:
        return operate(self.system, physics(self.chosen.technology), self.study.autonomy_hours)

    @property
    def synthetic(self) -> tuple[str, ...]:
        series, sun = self.setting.site.synthetic, self.system.sun
        if sun is None:
            return series
        return tuple(name for name in series if name != "wind") + ("sun",) * sun.is_synthetic

    @cached_property
    def screening(self) -> Screening:
        most_hours = max(self.study.max_autonomy_hours, self.study.autonomy_hours)
        return Screening(self.pricing, hours_up_to(most_hours, self.study.curve_hours))

    @cached_property
    def closed_form(self) -> dict[str, Any]:
        return figures_of(self.chosen, "closed-form")

    @cached_property
    def simulated(self) -> dict[str, Any]:
        return figures_of(self.chosen, "simulated")

    @property
    def leading(self) -> dict[str, Any]:
        return self.simulated if self.study.basis == "simulated" else self.closed_form

    @cached_property
    def cash_flow(self) -> CashFlow:
        return self.chosen.costed().flow.single(0)

    @cached_property
    def energy(self) -> dict[str, Any]:
        balance = self.operation.balance
        return balance.energy() | emissions_kg(self.setting.diesel, balance.fuel_l)

    @cached_property
    def money(self) -> dict[str, Any]:
        flow, finance, demand_kwh = (
            self.cash_flow,
            self.setting.finance,
            self.setting.site.demand_kwh,
        )
        cost, alone = self.leading["cost"], self.pricing.diesel_alone
        return {
            "capital": float(self.chosen.costed().capital[0]),
            "npc": cost,
            "lcoe_per_kwh": levelised_cost_per_kwh(cost, demand_kwh, finance),
            "npv": float(flow.npv),
            "npv_index": flow.npv_index,
            "irr": flow.irr,
            "payback_years": flow.payback_years,
            "diesel_cost_per_kwh": self.pricing.diesel_cost_per_kwh,
            "diesel_alone_npc": alone,
            "diesel_alone_lcoe_per_kwh": levelised_cost_per_kwh(alone, demand_kwh, finance),
        }

    @property
    def data_warnings(self) -> list[str]:
        return [*self.setting.site.warnings, *(self.system.sun.warnings if self.system.sun else ())]

    @cached_property
    def design_warnings(self) -> list[str]:
        notes = checks.warnings(self.pricing, self.operation)
        return notes + checks.price_warnings(self.pricing, self.chosen.technology)

    @property
    def disagreement(self) -> list[str]:
        bare_gain = float(self.without_storage.costed("simulated").gain[0])
        return checks.disagreement(
            self.closed_form, self.simulated, bare_gain, self.setting.currency
        )

    @property
    def assumptions(self) -> list[str]:
        return checks.assumptions(self.pricing)

    def summary(self) -> dict[str, Any]:
        study = self.study

        def both(option: Option) -> dict[str, Any]:
            return {
                "closed_form": figures_of(option, "closed-form"),
                "simulated": figures_of(option, "simulated"),
            }

        return {
            "design": {
                "source": study.source,
                "technology": self.chosen.name,
                "autonomy_hours": study.autonomy_hours,
            },
            "plant": {"capacity_factor": self.system.capacity_factor, "basis": study.basis},
            "energy": dict(self.energy),
            "money": dict(self.money),
            **both(self.chosen),
            "technologies": {option.name: both(option) for option in self.rivals},
            "without_storage": both(self.without_storage),
            "warnings": self.data_warnings + self.disagreement + self.design_warnings,
            "assumptions": self.assumptions,
        }


@lru_cache(maxsize=YEARS_KEPT)
def evaluate(setting: Setting, study: Storage) -> StorageResult:
    pricing = Pricing(setting, study, build_system(setting, study.sizing))
    rivals = options(pricing, (study.autonomy_hours,))
    named = [option for option in rivals if study.technology in (None, option.name)]
    chosen = max(named, key=lambda option: float(option.costed().gain[0]))
    return StorageResult(pricing, rivals, chosen, Option(pricing, chosen.technology, (0.0,)))
