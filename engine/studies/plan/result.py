"""One design, simulated and priced beside the island as it is today.

`result_of` runs every simulation, so reading a result starts none.
"""

from dataclasses import asdict, dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from engine.equipment.gensets import emissions_kg
from engine.money.investor import CashFlow, Priced, money_summary, renewal_notes
from engine.money.life_cycle import LifeCycleCost, combined
from engine.plant import limits
from engine.plant.brief import Brief
from engine.plant.builds import Design
from engine.plant.case import Case, gathered
from engine.plant.goals import Measures
from engine.plant.kernel.extras import Operator
from engine.plant.life import Life, Plant, life_of
from engine.plant.machines.heat import Heat
from engine.plant.machines.waiting import WaitingLoads
from engine.plant.machines.water import Water
from engine.plant.operation import Style
from engine.plant.owner import builds_nothing, changes_nothing
from engine.plant.resilience import Resilience, resilience_of
from engine.plant.schedule import Event, schedule
from engine.plant.setting import Setting
from engine.studies.plan import cable, checks, margin
from engine.studies.plan.binding import Binding, binding
from engine.studies.plan.run import PlanChoice
from engine.studies.plan.search import choose
from engine.support.arrays import HOURS

_OWNERS = ("equity", "npv", "npv_index", "irr", "payback_years", "break_even_price_per_mwh")


class Control(NamedTuple):
    """One plant under two operators."""

    automatic: Life
    cautious: Life

    @property
    def worth(self) -> float:
        """Of automatic control, as a present value."""
        return self.cautious.npc - self.automatic.npc

    def summary(self) -> dict[str, Any]:
        return {
            style: {
                "renewable_share": float(life.measures.renewable_share),
                "lcoe_per_kwh": life.lcoe_per_kwh,
                "npc": life.npc,
                "fuel_l": float(life.totals.genset_fuel_l[0]),
            }
            for style, life in self._asdict().items()
        } | {"worth": self.worth}


@dataclass(frozen=True, eq=False)
class PlanResult(Plant):
    control: Control | None  # None where an operator has nothing to decide
    rigid: Life | None  # the same plant if no load could wait; None if none can
    resilience: Resilience | None  # None unless the fuel in store is given
    choice: PlanChoice | None  # the search that chose it, unless it was entered
    binding: tuple[Binding, ...]  # the limits that bind that search, if they were asked for

    @property
    def setting(self) -> Setting:
        return self.case.setting

    @property
    def brief(self) -> Brief:
        return self.case.brief

    @property
    def operation(self) -> Plant:
        return self

    @property
    def today(self) -> Life:
        """The island with nothing new."""
        return self.life.today or self.life

    @property
    def design_keys(self) -> dict[str, Any]:
        """Those of `[plan]` that enter this design."""
        return self.case.keys_of(self.design)

    @cached_property
    def schedule(self) -> list[Event]:
        return schedule(self.life)

    @property
    def builds_nothing(self) -> bool:
        return builds_nothing(self.design)

    @property
    def changes_nothing(self) -> bool:
        return changes_nothing(self.design)

    @property
    def has_hydro(self) -> bool:
        """Whether it builds any."""
        return self.case.hydro.is_in(self.design.total)

    @property
    def main_parts(self) -> list[LifeCycleCost]:
        """Few enough for a chart: the hydro plant as one, and all that exists as one."""
        by_group: dict[str, list[LifeCycleCost]] = {}
        for part in self.life.parts:
            by_group.setdefault(part.group or part.name, []).append(part)
        return [combined(name, parts) for name, parts in by_group.items()]

    @property
    def measures(self) -> Measures:
        return self.life.measures

    @property
    def lcoe_per_kwh(self) -> float | None:
        return self.life.lcoe_per_kwh

    @property
    def saving_share(self) -> float | None:
        return self.life.saving_share

    @property
    def goals(self) -> dict[str, bool]:
        return self.life.goals

    @property
    def renewable_share(self) -> float:
        """In the year of the target."""
        return float(self.measures.renewable_share)

    @property
    def synthetic(self) -> tuple[str, ...]:
        series = self.setting.site.synthetic
        return (*series, "sun") if self.case.sun.is_synthetic else series

    @cached_property
    def plant(self) -> dict[str, Any]:
        return gathered([machine.figures(self) for machine in self.case.machines])

    @cached_property
    def energy(self) -> dict[str, Any]:
        balance, demand_kwh = self.balance, float(self.life.demand_kwh[0])
        totals = balance.totals_kwh
        flows = (flow for machine in self.case.machines for flow in machine.flows)
        made_kwh = sum(totals[f"{flow.column}h"] for flow in flows if flow.role == "variable")
        curtailed_kwh = max(totals["spilled_kwh"] - balance.diesel_spilled_kwh, 0.0)
        curtailed_share = min(curtailed_kwh / made_kwh, 1.0) if made_kwh else 0.0
        made_kwh += totals["diesel_kwh"]
        return {
            **balance.energy(),
            **emissions_kg(self.setting.diesel, balance.fuel_l),
            "co2_kg": float(self.life.co2_kg[0]),
            "diesel_off_share": balance.diesel_off_hours / HOURS,
            "excess_share": totals["spilled_kwh"] / made_kwh if made_kwh else 0.0,
            "curtailed_share": curtailed_share,
            "lifetime_renewable_share": self.life.lifetime_share,
            "unmet_share": totals["unmet_kwh"] / demand_kwh,
            "capacity_shortage_share": float(self.year.totals.shortage_kwh[0]) / demand_kwh,
        }

    @property
    def priced(self) -> Priced:
        return self.life.priced

    @property
    def cash_flow(self) -> CashFlow:
        return self.life.cash_flow

    @cached_property
    def owner(self) -> dict[str, float | None]:
        """By their names in the JSON; with nothing built, there is no owner."""
        figures = money_summary(self.priced, self.cash_flow, 0.0, self.setting.finance)
        return {name: None if self.builds_nothing else figures[name] for name in _OWNERS}

    @cached_property
    def money(self) -> dict[str, Any]:
        life, total = self.life, self.life.total
        return {
            "capital": life.capital,
            "capital_total": sum(life.capitals),
            "investment": float(total.capital) - life.capital if life.invests_later else 0.0,
            "capital_range": life.capital_range and list(life.capital_range),
            "grant": life.grant,
            "npc": life.npc,
            "lcoe_per_kwh": self.lcoe_per_kwh,
            "tariff_per_kwh": life.tariff_per_kwh,
            **self.owner,
            "replacements": total.replacements,
            "om": total.om,
            "fuel": total.fuel,
            "salvage": total.salvage,
            "unserved_cost": float(self.measures.unserved_cost),
            "today_npc": self.today.npc,
            "today_lcoe_per_kwh": self.today.lcoe_per_kwh,
            "today_cost_per_kwh": self.today.first_year_cost_per_kwh,
            "saving_share": self.saving_share,
            "cost_by_part": {part.name: part.npc for part in life.parts if any(part.amounts)},
        }

    @property
    def data_warnings(self) -> list[str]:
        of_loads = (note for year in self.case.demand.load_years for note in year.warnings)
        return [*self.setting.site.warnings, *self.case.sun.warnings, *of_loads]

    @cached_property
    def design_warnings(self) -> list[str]:
        return checks.design_warnings(self)

    @property
    def search_warnings(self) -> list[str]:
        return [] if self.choice is None else checks.search_warnings(self.case, self.choice).all

    @property
    def assumptions(self) -> list[str]:
        finance, currency = self.setting.finance, self.setting.currency
        return checks.assumptions(self) + renewal_notes(
            self.priced, self.cash_flow, finance, currency
        )

    @property
    def fuel_saved_l(self) -> float:
        return float(self.today.totals.genset_fuel_l[0] - self.life.totals.genset_fuel_l[0])

    @property
    def flexibility(self) -> dict[str, float] | None:
        """As in the JSON: what this plant saves over all the years, because loads can wait."""
        if not (rigid := self.rigid):
            return None
        demand, totals = self.case.demand, self.life.totals
        waiting_kwh = ([own.arriving_kw.sum() for own in demand.timetables] @ demand.has_load).sum()
        return {
            "saving": rigid.npc - self.life.npc,
            "fuel_saved_l": float((rigid.totals.genset_fuel_l - totals.genset_fuel_l).sum()),
            "surplus_share": float(totals.surplus_served_kwh.sum() / max(waiting_kwh, 1e-9)),
        }

    def summary(self) -> dict[str, Any]:
        return {
            "design": self.design_keys,
            "plant": dict(self.plant),
            "energy": self.energy | {"fuel_saved_l": self.fuel_saved_l},
            "money": self.money | {"cost_by_part": dict(self.money["cost_by_part"])},
            "years": self.life.years(),
            "schedule": [event.summary() for event in self.schedule],
            "goals": dict(self.goals),
            "held": limits.held(self.case, self.design),
            "broken_limits": limits.broken(self.life),
            "binding_limits": [own.summary() for own in self.binding],
            "wind_yield_kwh": self.case.wind.yield_steps(self.design) or None,
            "margin": margin.summary(self.case, self.choice),
            "resilience": self.resilience and self.resilience.summary(),
            "control": self.control and self.control.summary(),
            "heat": self.case.machine(Heat).summary(self),
            "flexibility": self.flexibility,
            "water": self.case.machine(Water).summary(self),
            "cable": cable.summary(self, self.choice.cable if self.choice else None),
            "gensets": [asdict(unit) for unit in self.year.units],
            "warnings": self.search_warnings + self.data_warnings + self.design_warnings,
            "assumptions": self.assumptions,
        }


def _control(life: Life) -> Control | None:
    case, design, own = life.case, life.design, life.case.brief.table.operation
    has_renewables = any(
        machine.runs_in(design)
        for machine in case.machines
        if any(flow.role == "variable" for flow in machine.flows)
    )
    if not (has_renewables and case.gensets.run_in(design)) or case.gensets.has_dc_units:
        return None

    def under(style: Style) -> Life:
        operation = own.model_copy(update=dict.fromkeys(Operator._fields) | {"style": style})
        if operation == own:
            return life
        return life_of(case.with_tables(operation=operation), design, with_today=False)

    return Control(under("automatic"), under("cautious"))


def _rigid(life: Life) -> Life | None:
    if not life.case.machine(WaitingLoads).is_used:
        return None
    at_once = {"flexible_hours": None, "max_kw": None}
    loads = tuple(load.model_copy(update=at_once) for load in life.case.brief.table.loads)
    return life_of(life.case.with_tables(loads=loads), life.design, with_today=False)


@lru_cache(maxsize=8)  # about 2 MB each: Compare's six options and two pins
def result_of(
    case: Case, design: Design, choice: PlanChoice | None = None, limits: tuple[Binding, ...] = ()
) -> PlanResult:
    case.refuse(design)
    life = life_of(case, design)
    return PlanResult(
        life, life.hours(), _control(life), _rigid(life), resilience_of(life), choice, limits
    )


def evaluate(setting: Setting, brief: Brief) -> PlanResult:
    """The design that the table gives or, if it gives none, the search's best."""
    case = Case(setting, brief)
    if brief.table.has_design:
        return result_of(case, case.design_of(brief.table, "plan"))
    choice = choose(case)
    return result_of(case, choice.best.design, choice, binding(case, choice))
