"""One design, simulated and priced."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from engine.equipment.turbines import turbine_title
from engine.money.life_cycle import levelised_cost_per_kwh
from engine.plant.balance import YEARS_KEPT
from engine.plant.setting import Setting
from engine.studies.common.checks import closure_warnings
from engine.studies.stand_alone.model import (
    StandAloneOperation,
    StandAlonePricing,
    StandAloneSystem,
    allowed_hours,
    in_other_years,
    operate,
    pricing_of,
    reliability,
)
from engine.studies.stand_alone.parameters import Prices, StandAlone
from engine.studies.stand_alone.search import (
    StandAloneChoice,
    space_of,
    sweep,
    usable_axes,
)
from engine.support.declarations import converted
from engine.support.formatting import energy, exact_percent, rating


def _sizes(pricing: StandAlonePricing) -> tuple[float, float]:
    """One that is left out is the best with the other, or else the most reliable."""
    system, study = pricing.system, pricing.study
    if study.turbine_kw is not None and study.battery_ah is not None:
        return study.turbine_kw, study.battery_ah
    space = space_of(system, *usable_axes(system, study.search))
    if study.turbine_kw is not None:
        space = replace(space, turbine_kw=(study.turbine_kw,))
    if study.battery_ah is not None:
        space = replace(space, battery_ah=(study.battery_ah,))
    choice = StandAloneChoice(pricing, sweep(space, None))
    return (choice.wanted or choice.most_reliable)[:2]


@dataclass(frozen=True, eq=False)
class StandAloneResult:
    pricing: StandAlonePricing
    operation: StandAloneOperation

    @property
    def setting(self) -> Setting:
        return self.pricing.setting

    @property
    def study(self) -> StandAlone:
        return self.pricing.study

    @property
    def system(self) -> StandAloneSystem:
        return self.pricing.system

    @property
    def synthetic(self) -> tuple[str, ...]:
        return self.setting.site.synthetic

    @property
    def sizes(self) -> dict[str, float]:
        return {"turbine_kw": self.operation.turbine_kw, "battery_ah": self.operation.battery_ah}

    @property
    def is_reliable_enough(self) -> bool:
        return self.operation.rejected_hours <= allowed_hours(self.study.min_reliability)

    @cached_property
    def plant(self) -> dict[str, float]:
        system, size_ah = self.system, self.operation.battery_ah
        return {
            "battery_kwh": size_ah * self.study.voltage_v / 1000,
            "autonomy_hours": size_ah * system.autonomy_hours_per_ah,
            "peak_kw": system.site.peak_kw,
        }

    @cached_property
    def energy(self) -> dict[str, Any]:
        year = self.operation
        return year.balance.energy() | {
            "co2_kg": 0.0,
            "reliability": reliability(year.rejected_hours),
            "rejected_hours": year.rejected_hours,
            "outages": len(year.outages_h),
            "longest_outage_hours": max(year.outages_h, default=0),
        }

    @cached_property
    def money(self) -> dict[str, Any]:
        pricing, year, finance = self.pricing, self.operation, self.setting.finance
        parts = {name: float(amount) for name, amount in pricing.parts(**self.sizes).items()}
        cost = sum(parts.values())
        outages = year.rejected_hours * self.study.outage_cost_per_h * pricing.outage_factor
        return {
            "capital": float(sum(pricing.capital(**self.sizes).values())),
            "npc": cost,
            "lcoe_per_kwh": levelised_cost_per_kwh(cost, year.balance.served_kwh, finance),
            # Nothing is sold.
            **dict.fromkeys(("npv", "npv_index", "irr", "payback_years")),
            "outage_cost": outages,
            "total_cost": cost + outages,
            "npc_at_end": cost * pricing.to_last_year,
            "total_cost_at_end": (cost + outages) * pricing.to_last_year,
            "cost_by_part": parts,
        }

    @property
    def other_years_h(self) -> list[int]:
        return in_other_years(self.system, *self.sizes.values(), self.study.other_years)

    @property
    def scaling(self) -> list[str]:
        own, site = self.system.site, self.setting.site
        if own is site or self.study.annual_kwh is not None:
            return []
        return [
            f"This island's load is beyond the study's price curves, so it is scaled to one "
            f"household: {energy(own.demand_kwh)} a year, with a peak of {own.peak_kw:.2f} kW."
        ]

    @property
    def data_warnings(self) -> list[str]:
        return list(self.setting.site.warnings)

    @cached_property
    def design_warnings(self) -> list[str]:
        notes = closure_warnings(
            "battery", self.operation.store.gain_kwh, self.system.site.demand_kwh
        )
        if not self.is_reliable_enough:
            wanted = self.study.min_reliability
            notes.append(
                f"This design misses the least reliability of {exact_percent(wanted)}, which "
                f"allows {allowed_hours(wanted):,} rejected hours a year."
            )
        return notes

    @property
    def has_paper_prices(self) -> bool:
        return dict(self.study.prices) == dict(converted(Prices(), self.setting.exchange_rate))

    @property
    def assumptions(self) -> list[str]:
        study, year, notes = self.study, self.operation, self.scaling
        notes += self.setting.site.assumptions
        if study.turbine_kw is None:
            notes.append(f"Turbine: {rating(year.turbine_kw)}, from the search.")
        if study.battery_ah is None:
            notes.append(f"Battery: {year.battery_ah:,.10g} Ah, from the search.")
        if study.turbine == StandAlone().turbine and not self.setting.site.wind.is_output:
            notes.append(f"Power curve: that of the {turbine_title(self.system.turbine)}, scaled.")
        if self.has_paper_prices:
            notes.append("Prices: the paper's curves, in 2002 euros.")
        return notes

    def summary(self) -> dict[str, Any]:
        return {
            "design": self.sizes,
            "plant": dict(self.plant),
            "energy": dict(self.energy),
            "money": dict(self.money),
            "other_years": {"rejected_hours": list(self.other_years_h)},
            "warnings": self.data_warnings + self.scaling + self.design_warnings,
            "assumptions": self.assumptions,
        }


@lru_cache(maxsize=YEARS_KEPT)
def evaluate(setting: Setting, study: StandAlone) -> StandAloneResult:
    pricing = pricing_of(setting, study)
    return StandAloneResult(pricing, operate(pricing.system, *_sizes(pricing)))
