"""Fresh water as a demand that can wait: a desalination plant and a tank, which no search sizes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from engine.charts import style
from engine.equipment.water import WaterWorks, draw_m3_per_h
from engine.money import prices
from engine.money.life_cycle import levelised_cost_per_kwh, life_cycle_cost, total_capital
from engine.plant.builds import Build
from engine.plant.kernel import lanes as at
from engine.plant.machines.machine import Flow, Level, Machine
from engine.site.site import Site
from engine.support.arrays import HOURS, Amount, Floats
from engine.support.declarations import MONEY, Parameters, parameter
from engine.support.errors import InputError
from engine.support.formatting import currency_sign, number, percent
from engine.support.rounding import round_up

if TYPE_CHECKING:
    from engine.plant.life import Life, Plant
    from engine.plant.parameters import Plan
    from engine.plant.years import Years

# All three are assumed.
_MARGIN = 1.25  # of the plant over the busiest month
_TANK_DAYS = 7
_TANK_LIFE_YEARS = 40.0


class WaterDemand(Parameters):
    annual_m3: float = parameter(
        0.0,
        "Fresh water a year",
        "m³",
        "To be desalinated, on top of the load. It is drawn in the load's seasons.",
        ge=0,
        le=1e10,
    )
    tank_m3: float | None = parameter(
        None,
        "Water tank",
        "m³",
        "It lets desalination wait for surplus. If empty, a week's water (assumed).",
        ge=0,
        le=1e10,
    )
    tank_per_m3: float = parameter(
        150.0,
        "Price of the tank",
        f"{MONEY}/m³",
        "It counts in the cost of water alone. The default is assumed.",
        ge=0,
        le=1e12,
    )


class Water(Machine):
    key = "water"
    flows = (Flow("Desalination", style.WATER, "desalination_kw", "use"),)

    @cached_property
    def works(self) -> WaterWorks | None:
        water, plant, load_kw = (
            self.table.water,
            self.setting.desalination,
            self.setting.site.load_kw,
        )
        if not water.annual_m3:
            return None
        busiest_m3_per_h = float(draw_m3_per_h(water.annual_m3, load_kw).max())
        week_m3 = round_up(water.annual_m3 * _TANK_DAYS / 365)
        works = WaterWorks(
            annual_m3=water.annual_m3,
            tank_m3=week_m3 if water.tank_m3 is None else water.tank_m3,
            capacity_m3_per_h=plant.capacity_m3_per_h or round_up(_MARGIN * busiest_m3_per_h),
            kwh_per_m3=plant.kwh_per_m3,
        )
        if (most_m3 := works.capacity_m3_per_h * HOURS) < water.annual_m3 * (1 - 1e-12):
            raise InputError(
                f"desalination.modules ({plant.modules}) make at most {number(most_m3)} m³ a year, "
                f"less than plan.water.annual_m3 ({number(water.annual_m3)})."
            )
        needed_m3 = float(works.least_in_tank_m3(load_kw).max())
        if needed_m3 > works.tank_m3 + 1e-9 * most_m3:
            raise InputError(
                f"The busy months draw more water than desalination.modules ({plant.modules}) "
                f"make. Add modules, or raise plan.water.tank_m3 to {round_up(needed_m3):,.12g}."
            )
        return works

    @property
    def demand_kwh(self) -> float:
        return self.works.annual_kwh if self.works else 0.0

    @property
    def demand_kw(self) -> float:
        return self.works.rated_kw if self.works else 0.0

    def schedule(self, site: Site) -> Mapping[int, Floats]:
        if not (works := self.works):
            return {}
        return {
            at.DRAW: works.kwh_per_m3 * draw_m3_per_h(works.annual_m3, site.load_kw),
            at.LEAST_IN_TANK: works.kwh_per_m3 * works.least_in_tank_m3(site.load_kw),
        }

    def extras(self) -> Mapping[str, Any]:
        if not (works := self.works):
            return {}
        return {
            "desalination_kwh": works.annual_kwh,
            "desalination_kw": works.rated_kw,
            "tank_kwh": works.tank_m3 * works.kwh_per_m3,
        }

    def lanes(
        self, builds: Sequence[Build], years: Years, cycles_per_year: Amount
    ) -> Mapping[Any, Amount]:
        return {at.TO_MAKE: self.demand_kwh} if self.works else {}

    def hourly(self, plant: Plant) -> Mapping[str, Floats]:
        if not self.works:
            return {}
        return {"tank_m3": plant.year.record[at.TANK_KWH] / self.works.kwh_per_m3}

    def levels(self, plant: Plant) -> list[Level]:
        """Dotted, since its colour is near the battery's."""
        stored_kwh, most_kwh = plant.year.record[at.TANK_KWH], plant.year.conditions.extras.tank_kwh
        return [Level("Water tank", style.WATER, stored_kwh, most_kwh, "dot")]

    def summary(self, plant: Plant) -> dict[str, float | None] | None:
        """As in the JSON. A m³ pays for plant and tank, and for its kWh at the cost of supply."""
        if (works := self.works) is None:
            return None
        costs, finance, life = self.case.prices.costs, self.setting.finance, plant.life
        tank = works.tank_m3 * self.table.water.tank_per_m3
        assets = [
            prices.desalination_plant(works.capacity_m3_per_h, costs),
            prices.marked_up("Tank", tank, costs.civil_om, _TANK_LIFE_YEARS, costs),
        ]
        npc = sum(float(life_cycle_cost(asset, finance).npc) for asset in assets)
        of_works = levelised_cost_per_kwh(npc, works.annual_m3, finance) or 0.0

        def per_m3(own: Life) -> float | None:
            per_kwh = own.lcoe_per_kwh
            return None if per_kwh is None else of_works + works.kwh_per_m3 * per_kwh

        from_surplus_kwh = float(life.totals.surplus_desalination_kwh[0])
        return {
            "annual_m3": works.annual_m3,
            "tank_m3": works.tank_m3,
            "capacity_m3_per_h": works.capacity_m3_per_h,
            "surplus_share": min(from_surplus_kwh / works.annual_kwh, 1.0),
            "capital": float(total_capital(assets)),
            "works_cost_per_m3": of_works,
            "cost_per_m3": per_m3(life),
            "today_cost_per_m3": per_m3(life.today or life),
        }

    def findings(self, plant: Plant) -> Mapping[str, str]:
        figures: Any = self.summary(plant)
        if figures is None:
            return {}

        def per_m3(key: str) -> str:
            return f"{number(figures[key])} {currency_sign(self.setting.currency)}"

        made = f"Surplus makes {percent(figures['surplus_share'])} of the fresh water."
        if figures["cost_per_m3"] is None:
            return {"Water": made}
        is_new = figures["today_cost_per_m3"] not in (None, figures["cost_per_m3"])
        today = f" (today {per_m3('today_cost_per_m3')})" if is_new else ""
        return {
            "Water": f"{made} A m³ costs {per_m3('cost_per_m3')}{today}, of which "
            f"{per_m3('works_cost_per_m3')} is for desalination and the tank."
        }

    def assumptions(self, plant: Plant) -> list[str]:
        if not (works := self.works):
            return []
        sized = "" if self.setting.desalination.modules else ", sized for the busiest month"
        return [
            f"Fresh water: {number(works.annual_m3)} m³ in every year, from a plant of "
            f"{number(works.capacity_m3_per_h)} m³/h{sized}, and a tank of "
            f"{number(works.tank_m3)} m³. Every option needs both, so their price counts in the "
            "cost of water and not in the capital."
        ]

    def keys_used(self, plant: Plant) -> Sequence[str]:
        keys = "plan.water", "desalination.", "costs.desal", "costs.machine_om"
        return keys if self.works else ()

    @classmethod
    def keys_ignored(cls, table: Plan) -> Sequence[str]:
        return () if table.water.annual_m3 else ("desalination.", "costs.desal", "plan.water.tank")
