"""One design beside diesel alone, and its cost at other fuel prices and discount rates."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from engine.equipment.gensets import emissions_kg
from engine.money.life_cycle import KINDS, LifeCycleCost, combined, levelised_cost_per_kwh
from engine.plant.balance import YEARS_KEPT, renewable_share
from engine.plant.kernel.commitment import commitment
from engine.plant.kernel.step import FUEL_KWH_PER_L
from engine.plant.setting import Setting
from engine.studies.common.checks import FreeSalvage, closure_warnings, free_salvage
from engine.studies.microgrid.model import (
    MicrogridYear,
    broken_limits,
    measures,
    operate,
)
from engine.studies.microgrid.parameters import Microgrid
from engine.studies.microgrid.pricing import MicrogridPricing, genset_year
from engine.studies.microgrid.system import (
    MicrogridDesign,
    MicrogridSystem,
    build_system,
    checked_units,
    chosen_gensets,
    design_keys,
    own_design,
    turbine_names,
)
from engine.support.arrays import HOURS, Floats
from engine.support.formatting import money, power, supply_cost
from engine.support.rounding import round_up


@dataclass(frozen=True, eq=False)
class CostedYear:
    """A year and what it costs."""

    pricing: MicrogridPricing
    operation: MicrogridYear

    @cached_property
    def parts(self) -> list[LifeCycleCost]:
        year = self.operation
        return [p.single() for p in self.pricing.life_cycle(year.sizes, year.gensets, year.totals)]

    @cached_property
    def total(self) -> LifeCycleCost:
        return combined("Total", self.parts)

    @property
    def heat_credit(self) -> float:
        """What a boiler alone would charge for all the heat."""
        system = self.operation.system
        heat_l = system.rules.heat_share * system.site.demand_kwh / system.boiler_kwh_per_l
        return float(self.pricing.boiler(heat_l).npc)

    def per_kwh(self, npc: float) -> float | None:
        served_kwh = self.operation.balance.served_kwh
        return levelised_cost_per_kwh(npc, served_kwh, self.pricing.setting.finance)

    @property
    def lcoe_per_kwh(self) -> float | None:
        """Of electricity, so after the credit for heat."""
        return self.per_kwh(float(self.total.npc) - self.heat_credit)

    @property
    def renewable_share_with_heat(self) -> float:
        """The paper's. All heat from the boiler or the gensets counts against it, used or not."""
        system, year = self.operation.system, self.operation.totals
        waste_kwh = max(FUEL_KWH_PER_L * year.genset_fuel_l[0] - year.diesel_kwh[0], 0.0)
        heat_kwh = year.boiler_fuel_l[0] * system.boiler_kwh_per_l
        heat_kwh += system.rules.heat_recovery * waste_kwh
        served_kwh = self.operation.balance.served_kwh
        served_kwh += system.rules.heat_share * system.site.demand_kwh
        return float(renewable_share(year.diesel_kwh[0] + heat_kwh, served_kwh))

    def repriced(self, setting: Setting) -> "CostedYear":
        return CostedYear(
            MicrogridPricing(setting, self.pricing.study, self.pricing.system), self.operation
        )


@dataclass(frozen=True, eq=False)
class MicrogridResult:
    setting: Setting
    study: Microgrid
    system: MicrogridSystem
    design: MicrogridDesign
    hybrid: CostedYear
    diesel_alone: CostedYear | None  # on the whole fleet, if the island has one

    @property
    def operation(self) -> MicrogridYear:
        return self.hybrid.operation

    @property
    def synthetic(self) -> tuple[str, ...]:
        series = self.setting.site.synthetic
        return (*series, "sun") if self.system.sun.is_synthetic else series

    @cached_property
    def measures(self) -> dict[str, Floats]:
        capital, demand_kwh = self.hybrid.total.capital, self.setting.site.demand_kwh
        return measures(self.operation.totals, capital, demand_kwh)

    @cached_property
    def broken_limits(self) -> list[str]:
        demand_kwh, currency = self.setting.site.demand_kwh, self.setting.currency
        return broken_limits(self.measures, self.study.limits, demand_kwh, currency)

    @cached_property
    def energy(self) -> dict[str, Any]:
        balance, year, alone = self.operation.balance, self.operation.totals, self.diesel_alone
        totals, demand_kwh = balance.totals_kwh, self.setting.site.demand_kwh
        made_kwh = totals["wind_kwh"] + totals["pv_kwh"] + totals["diesel_kwh"]
        genset_l, boiler_l = float(year.genset_fuel_l[0]), float(year.boiler_fuel_l[0])
        return {
            **balance.energy(),
            **emissions_kg(self.setting.diesel, genset_l, boiler_l),
            "genset_fuel_l": genset_l,
            "boiler_fuel_l": boiler_l,
            "fuel_saved_l": None
            if alone is None
            else alone.operation.balance.fuel_l - balance.fuel_l,
            "heat_load_kwh": self.system.rules.heat_share * demand_kwh,
            "renewable_share_with_heat": self.hybrid.renewable_share_with_heat
            if self.system.rules.heat_share
            else balance.renewable_share,
            "diesel_off_share": balance.diesel_off_hours / HOURS,
            "excess_share": totals["spilled_kwh"] / made_kwh if made_kwh else 0.0,
            "unmet_share": totals["unmet_kwh"] / demand_kwh,
            "capacity_shortage_kwh": float(year.shortage_kwh[0]),
            "capacity_shortage_share": float(year.shortage_kwh[0]) / demand_kwh,
            "battery_throughput_kwh": float(year.throughput_kwh[0]),
        }

    @cached_property
    def money(self) -> dict[str, Any]:
        total, alone = self.hybrid.total, self.diesel_alone
        return {
            "capital": total.capital,
            "npc": total.npc,
            "lcoe_per_kwh": self.hybrid.lcoe_per_kwh,
            "heat_credit": self.hybrid.heat_credit,
            "lcoe_before_heat_credit_per_kwh": self.hybrid.per_kwh(float(total.npc)),
            # This study has no investor, who would sell the energy.
            **dict.fromkeys(("npv", "npv_index", "irr", "payback_years")),
            "replacements": total.replacements,
            "om": total.om,
            "fuel": total.fuel,
            "salvage": total.salvage,
            "diesel_alone_npc": None if alone is None else alone.total.npc,
            "diesel_alone_lcoe_per_kwh": None if alone is None else alone.lcoe_per_kwh,
        }

    @cached_property
    def plant(self) -> dict[str, Any]:
        design, system = self.design, self.system
        model = system.batteries[design.battery]
        cycles = self.hybrid.pricing.cycles_per_year(self.operation.sizes, self.operation.totals)
        life = model.life_at(float(cycles[0]))
        return {
            "wind_kw": float(np.dot(design.turbines, [t.model.rated_kw for t in system.turbines])),
            "battery_kwh": design.batteries * model.kwh,
            "autonomy_hours": system.autonomy_hours(design.battery, design.batteries),
            "battery_life_years": float(life) if design.batteries else None,
            "gensets_kw": self.operation.gensets.units_kw.tolist(),
            "is_feasible": not self.broken_limits,
        }

    @property
    def data_warnings(self) -> list[str]:
        return [*self.setting.site.warnings, *self.system.sun.warnings]

    @cached_property
    def design_warnings(self) -> list[str]:
        notes, gain_kwh = [], self.operation.gain_kwh
        if self.broken_limits:
            notes.append(f"This design is not feasible: {'; '.join(self.broken_limits)}.")
        figures, currency = self.money, self.setting.currency
        if figures["heat_credit"] > max(figures["npc"], 0) and figures["lcoe_per_kwh"]:
            notes.append(
                f"The cost of supply is below zero, because the heat credit of "
                f"{money(figures['heat_credit'], currency)} exceeds the plant's cost: the paper "
                "credits all heat at a boiler's price. Before the credit it is "
                f"{supply_cost(figures['lcoe_before_heat_credit_per_kwh'], currency)}."
            )
        return notes + closure_warnings("battery", gain_kwh, self.setting.site.demand_kwh)

    @property
    def free_salvage(self) -> FreeSalvage:
        year = genset_year(self.operation.gensets, self.operation.totals)
        return free_salvage(year, self.setting, self.money["npc"])

    @property
    def assumptions(self) -> list[str]:
        study, design, battery = self.study, self.design, self.system.batteries[0]
        size = study.autonomy_hours if study.batteries is None else study.batteries
        notes: list[tuple[object, str]] = [
            (
                study.turbine_types,
                f"Turbine: {', '.join(turbine_names(self.system))}, from the peak load.",
            ),
            (study.turbines, f"Turbines: {sum(design.turbines)}, to make the year's demand."),
            (study.pv_kw, f"PV: {power(design.pv_kw)}, to make a quarter of the year's demand."),
            (
                study.battery_types,
                f"Battery: lithium-ion units of {battery.kwh:,g} kWh and {battery.kw:,g} kW.",
            ),
            (size, f"Batteries: {design.batteries}, for four hours of the mean load."),
            (study.converter_kw, f"Converter: {power(design.converter_kw)}, from the peak load."),
        ]
        own = [note for given, note in notes if given is None]
        return [
            *self.setting.assumptions,
            *self.system.sun.assumptions,
            *own,
            *self.free_salvage.notes,
        ]

    def summary(self) -> dict[str, Any]:
        return {
            "design": design_keys(self.design, self.system),
            "plant": dict(self.plant),
            "energy": dict(self.energy),
            "money": dict(self.money),
            "gensets": [asdict(unit) for unit in self.operation.units],
            "warnings": self.data_warnings + self.design_warnings + self.free_salvage.warnings,
            "assumptions": self.assumptions,
        }


def _costed(pricing: MicrogridPricing, design: MicrogridDesign) -> CostedYear:
    gensets = commitment(
        chosen_gensets(design.genset_units, pricing.setting), pricing.setting.diesel
    )
    return CostedYear(pricing, operate(pricing.system, gensets, design))


@lru_cache(maxsize=YEARS_KEPT)
def evaluate(setting: Setting, study: Microgrid) -> MicrogridResult:
    system = build_system(setting, study)
    design, pricing = own_design(system, setting, study), MicrogridPricing(setting, study, system)
    units = checked_units(None, setting, "diesel.units")
    on_dc_kw = sum(kind.rated_kw * kind.count for kind in setting.fleet.kinds if kind.bus == "dc")
    bare = MicrogridDesign(
        0.0, (0,) * len(system.turbines), 0, 0, on_dc_kw, units, "load-following"
    )
    alone = _costed(pricing, bare) if units else None
    return MicrogridResult(setting, study, system, design, _costed(pricing, design), alone)


def priced_from(result: MicrogridResult, given: dict[str, Any]) -> dict[str, Any]:
    """The JSON's money and emissions for a paper's hours and fuel, with the whole load served."""
    ours, diesel = result.operation, result.setting.diesel
    totals = ours.totals._replace(**{key: np.array([v], dtype=float) for key, v in given.items()})
    year = replace(ours, totals=totals, record=[np.zeros_like(row) for row in ours.record])
    theirs = replace(result.hybrid, operation=year)
    money = dict(zip(KINDS, theirs.total.amounts, strict=True))
    return {
        "money": money | {"npc": theirs.total.npc, "lcoe_per_kwh": theirs.lcoe_per_kwh},
        "energy": emissions_kg(diesel, given["genset_fuel_l"], given["boiler_fuel_l"])
        | {"renewable_share_with_heat": theirs.renewable_share_with_heat},
    }


@dataclass(frozen=True, eq=False)
class CostCurves:
    values: Floats
    present: float
    hybrid: Floats
    diesel_alone: Floats | None


def _curves(
    result: MicrogridResult, values: Floats, present: float, vary: Callable[[float], Setting]
) -> CostCurves:
    values = np.union1d(values, [present])

    def npc(costed: CostedYear) -> Floats:
        return np.array([costed.repriced(vary(value)).total.npc for value in values])

    before = result.diesel_alone
    return CostCurves(values, present, npc(result.hybrid), npc(before) if before else None)


def against_fuel_price(result: MicrogridResult) -> CostCurves:
    setting, price = result.setting, result.setting.diesel.fuel_price_per_l

    def vary(value: float) -> Setting:
        return replace(
            setting, diesel=setting.diesel.model_copy(update={"fuel_price_per_l": value})
        )

    return _curves(result, np.linspace(0, round_up(max(2 * price, 2.0)), 5), price, vary)


def against_discount_rate(result: MicrogridResult) -> CostCurves:
    setting, rate = result.setting, result.setting.finance.discount_rate

    def vary(value: float) -> Setting:
        return replace(setting, finance=setting.finance.model_copy(update={"discount_rate": value}))

    return _curves(result, np.linspace(0, max(0.2, rate), 11), rate, vary)


def break_even(curves: CostCurves) -> float | None:
    """Where the two cost the same, if they do within the curves."""
    if curves.diesel_alone is None:
        return None
    gap = curves.hybrid - curves.diesel_alone
    crossings = np.flatnonzero(gap[:-1] * gap[1:] < 0)
    if not crossings.size:
        return None
    at = crossings[0]
    low, high = curves.values[at : at + 2]
    return float(low + (high - low) * gap[at] / (gap[at] - gap[at + 1]))
