"""Designs as plants beside what the island has: their years, their cost and their goals."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.equipment.parameters import BatteryModel, Genset, TurbineModel, TurbineType
from engine.equipment.turbines import find_turbine, typical_turbine
from engine.money.life_cycle import combined
from engine.plant.balance import renewable_share
from engine.plant.commitment import Commitment, commitment
from engine.plant.cost import Existing, PlantPricing
from engine.plant.hours import Totals, run_years
from engine.plant.plant import Plant, PlantSystem, Turbine
from engine.plant.step import DispatchRules
from engine.site.sun import sun_year
from engine.studies.common.setting import Setting
from engine.studies.plan.brief import Brief, PlanDesign
from engine.studies.plan.parameters import LITHIUM_ION, SIZES, Goals, Machines, Plan
from engine.support.arrays import Floats
from engine.support.errors import InputError, suggestion
from engine.support.formatting import listed, power, rating, stored

# Columns of a table of designs, one row each. The sizes come first, in the order of `SIZES`.
TURBINES, PV, BATTERY, CONVERTER, HYDRO, PUMP, RESERVOIR, BATTERY_TYPE, CYCLES = range(9)
GOALS = ("max_capital", "max_unmet", "min_renewable_share")  # the first gives way last
_TOLERANCE = 1e-9  # so that rounding breaks no limit of zero
# The microgrid's, but in any size: two hours at full power.
_LITHIUM_ION = BatteryModel(name=LITHIUM_ION, kwh=1.0, kw=0.5)


class Group(NamedTuple):
    """What the designs that run side by side must share."""

    turbine: str
    genset_kw: float


class Measures(NamedTuple):
    """One entry a design."""

    npc: Floats
    capital: Floats
    renewable_share: Floats
    diesel_share: Floats  # of the served load; above one if gensets feed the stores' losses
    unmet_share: Floats

    def misses(self, goals: Goals) -> Floats:
        """Design × `GOALS`: zero where a goal is met, else how far it is on a log scale."""
        budget, share = goals.max_capital, goals.min_renewable_share
        misses = np.zeros((len(self.npc), len(GOALS)))
        if budget is not None:
            misses[:, 0] = np.log((self.capital + 1) / (budget + 1))
        misses[:, 1] = np.log((self.unmet_share + 1e-4) / (goals.max_unmet + 1e-4))
        if share:
            misses[:, 2] = np.log((self.diesel_share + 1e-4) / (1 - share + 1e-4))
        return np.where(misses > _TOLERANCE, misses, 0.0)


@dataclass(frozen=True, eq=False)
class PlanModel:
    setting: Setting
    brief: Brief
    _systems: dict[str, PlantSystem] = field(default_factory=dict)
    _pricings: dict[Group, PlantPricing] = field(default_factory=dict)

    @cached_property
    def battery_types(self) -> tuple[BatteryModel, ...]:
        own = self.brief.battery_types
        return own if any(model.name == LITHIUM_ION for model in own) else (_LITHIUM_ION, *own)

    def battery_type(self, name: str | None, key: str) -> int:
        """Its position."""
        names = [model.name for model in self.battery_types]
        if (name := name or LITHIUM_ION) not in names:
            raise InputError(f"{key} = '{name}' is not a battery type. {suggestion(name, names)}")
        return names.index(name)

    def is_sold_in_units(self, battery_type: int) -> bool:
        return self.battery_types[battery_type] is not _LITHIUM_ION

    def turbine_model(self, name: str, key: str = "plan.turbine") -> TurbineModel:
        return find_turbine(name, self.setting.turbine_models, key)

    def turbine_type(self, name: str) -> TurbineType:
        """With the one price that the project has for it, if any."""
        kinds = [kind for kind in self.brief.turbine_types if kind.model == name]
        kind = min(kinds, key=lambda kind: kind.price is None, default=TurbineType(model=name))
        per_kw = dict(self.brief.offers_per_kw).get(name)
        if kind.price is None and per_kw:
            return kind.model_copy(update={"price": per_kw * self.turbine_model(name).rated_kw})
        return kind

    def design_of(self, machines: Machines, key: str) -> PlanDesign:
        """A size that is left out is zero."""
        name = machines.turbine or typical_turbine(self.setting.site.peak_kw).name
        battery = self.battery_type(machines.battery, f"{key}.battery")
        sizes = {size: getattr(machines, size) or 0.0 for size in SIZES}
        return PlanDesign(
            turbine=self.turbine_model(name, f"{key}.turbine").name,
            battery=self.battery_types[battery].name,
            strategy=(machines.strategy if isinstance(machines, Plan) else None)
            or "load-following",
            **sizes,  # type: ignore[arg-type]
        )._replace(turbines=machines.turbines or 0)

    @cached_property
    def existing(self) -> PlanDesign:
        """PV or a battery that works today has a converter, even if nobody names it."""
        table = self.brief.table.existing
        old = self.design_of(table, "plan.existing")
        if old.has_hydro and not (old.hydro_kw and old.reservoir_kwh):
            raise InputError(
                "Existing hydro needs both plan.existing.hydro_kw and plan.existing.reservoir_kwh."
            )
        if old.has_hydro and self.brief.has_hill is False:
            raise InputError("plan.existing.hydro_kw is given, but the island has no hill.")
        if table.converter_kw is not None:
            return old
        battery = self.battery_types[self.battery_type(old.battery, "")]
        needs_kw = [old.pv_kw, old.battery_kwh * battery.kw / battery.kwh]
        if self.turbine_type(old.turbine).bus == "dc":
            needs_kw.append(old.turbines * self.turbine_model(old.turbine).rated_kw)
        return old._replace(converter_kw=max(needs_kw))

    @cached_property
    def fleet(self) -> tuple[Genset, ...]:
        """The gensets that stand."""
        kinds = self.setting.fleet.kinds if self.brief.table.existing.gensets else ()
        if self.existing.genset_kw:
            kinds = (*kinds, _like(kinds, self.existing.genset_kw, None))
        must_run_kw = self.setting.grid.must_run_kw
        if must_run_kw > (on_ac := sum(k.rated_kw * k.count for k in kinds if k.bus == "ac")):
            raise InputError(
                f"grid.must_run_kw ({power(must_run_kw)}) is more than the site's AC gensets "
                f"can give ({power(on_ac)})."
            )
        return kinds

    def gensets(self, new_kw: float) -> Commitment:
        new = (_like(self.fleet, new_kw, "New genset"),) if new_kw else ()
        return commitment(self.fleet + new, self.setting.diesel)

    def _turbine_types(self, turbine: str) -> tuple[TurbineType, ...]:
        """The new one, and then the one that exists."""
        names = (turbine, self.existing.turbine) if self.existing.turbines else (turbine,)
        return tuple(map(self.turbine_type, names))

    def system(self, turbine: str) -> PlantSystem:
        if turbine not in self._systems:
            setting, brief, grid = self.setting, self.brief, self.setting.grid
            self._systems[turbine] = PlantSystem(
                site=setting.site,
                sun=sun_year(setting.sky),
                pv=setting.pv,
                turbines=tuple(
                    Turbine(self.turbine_model(k.model), k.bus, k.hub_height_m, k.availability)
                    for k in self._turbine_types(turbine)
                ),
                batteries=tuple(model.unpriced() for model in self.battery_types),
                rules=DispatchRules(
                    converter_efficiency=brief.converter_efficiency,
                    reserve_load=brief.reserve.load,
                    reserve_pv=brief.reserve.pv,
                    reserve_wind=brief.reserve.wind,
                    must_run_kw=grid.must_run_kw,
                    direct_wind_limit=grid.direct_wind_limit,
                ),
                set_point=brief.set_point,
                waterway=brief.waterway,
                settles_stores=True,
            )
        return self._systems[turbine]

    def pricing(self, group: Group) -> PlantPricing:
        if group not in self._pricings:
            setting, gensets = self.setting, self.gensets(group.genset_kw)
            old = self.plant(group, self.row(self.existing)[None], turbine_position=-1)
            # The new unit is the last on the AC bus.
            new_unit = len(gensets.ac.units_kw) - 1 if group.genset_kw else None
            stands = tuple(unit != new_unit for unit in range(len(gensets.units_kw)))
            self._pricings[group] = PlantPricing(
                system=self.system(group.turbine),
                costs=setting.costs,
                diesel=setting.diesel,
                finance=setting.finance,
                turbine_types=self._turbine_types(group.turbine),
                battery_types=self.battery_types,
                hydro_fixed=self.brief.table.costs.hydro_fixed,
                existing=Existing(old, self.brief.table.existing.age_years, stands),
            )
        return self._pricings[group]

    def row(self, design: PlanDesign) -> Floats:
        sizes = [getattr(design, name) for name in SIZES[:BATTERY_TYPE]]
        battery = self.battery_type(design.battery, "plan.battery")
        return np.array([*sizes, battery, design.strategy == "cycle-charging"], dtype=float)

    def design(self, group: Group, row: Floats) -> PlanDesign:
        return PlanDesign(
            turbine=group.turbine,
            turbines=int(row[TURBINES]),
            pv_kw=float(row[PV]),
            battery=self.battery_types[int(row[BATTERY_TYPE])].name,
            battery_kwh=float(row[BATTERY]),
            converter_kw=float(row[CONVERTER]),
            hydro_kw=float(row[HYDRO]),
            pump_kw=float(row[PUMP]),
            reservoir_kwh=float(row[RESERVOIR]),
            genset_kw=group.genset_kw,
            strategy="cycle-charging" if row[CYCLES] else "load-following",
        )

    def plant(self, group: Group, rows: Floats, turbine_position: int = 0) -> Plant:
        """The machines of these rows alone."""
        turbines = np.zeros((len(rows), 2 if self.existing.turbines else 1))
        turbines[:, turbine_position] = rows[:, TURBINES]
        is_type = rows[:, [BATTERY_TYPE]] == np.arange(len(self.battery_types))
        return Plant(
            gensets=self.gensets(group.genset_kw),
            turbines=turbines,
            pv_kw=rows[:, PV],
            batteries=np.where(
                is_type, rows[:, [BATTERY]] / [m.kwh for m in self.battery_types], 0
            ),
            converter_kw=rows[:, CONVERTER],
            hydro_kw=rows[:, HYDRO],
            pump_kw=rows[:, PUMP],
            reservoir_kwh=rows[:, RESERVOIR],
            is_cycling=rows[:, CYCLES],
        )

    def whole(self, group: Group, rows: Floats) -> Plant:
        """With the machines that exist."""
        existing = self.pricing(group).existing
        assert existing
        return self.plant(group, rows).beside(existing.plant)

    def run(self, group: Group, rows: Floats) -> Totals:
        return run_years(self.system(group.turbine), self.whole(group, rows))

    def measures(self, year: Totals, capital: Floats, npc: Floats) -> Measures:
        demand_kwh = self.setting.site.demand_kwh
        used_kwh = np.maximum(year.diesel_kwh - year.diesel_spilled_kwh, 0.0)
        served_kwh = demand_kwh - year.unmet_kwh
        return Measures(
            npc=npc,
            capital=capital,
            renewable_share=renewable_share(used_kwh, served_kwh),
            diesel_share=np.where(served_kwh > 1e-6, used_kwh / np.maximum(served_kwh, 1e-6), 1.0),
            unmet_share=year.unmet_kwh / demand_kwh,
        )

    def measure(self, group: Group, rows: Floats, year: Totals) -> Measures:
        total = combined("", self.pricing(group).life_cycle(self.plant(group, rows), year))
        return self.measures(year, np.asarray(total.capital), np.asarray(total.npc))

    def hardware(self, design: PlanDesign) -> str:
        """The main machines in a planner's words. A converter is named only if it is alone."""
        parts = []
        if design.turbines:
            each = power(self.turbine_model(design.turbine).rated_kw)
            parts.append(f"{design.turbines:,} × {each} of wind")
        if design.pv_kw:
            parts.append(f"{rating(design.pv_kw)} of PV")
        if design.battery_kwh:
            parts.append(f"{stored(design.battery_kwh)} of battery")
        if design.has_hydro:
            parts.append(
                f"{rating(design.hydro_kw)} of hydro with {stored(design.reservoir_kwh)} of water"
            )
        if design.genset_kw:
            parts.append(f"one {rating(design.genset_kw)} genset")
        if design.converter_kw and not parts:
            parts.append(f"{rating(design.converter_kw)} of converter")
        return listed(parts or ["nothing"])

    def refuse_unworkable(self, design: PlanDesign) -> None:
        old = self.existing
        if design.has_hydro and self.brief.has_hill is False:
            raise InputError(
                "The design has pumped hydro, but the island has no hill (island.has_hill)."
            )
        on_dc = {
            "the PV": design.pv_kw + old.pv_kw,
            "the battery": design.battery_kwh + old.battery_kwh,
            "the DC turbines": sum(
                d.turbines for d in (design, old) if self.turbine_type(d.turbine).bus == "dc"
            ),
        }
        parts = [name for name, size in on_dc.items() if size]
        if parts and not design.converter_kw + old.converter_kw:
            raise InputError(
                f"There is no converter to link {listed(parts)} to the load. "
                "Give plan.converter_kw a size."
            )


def _like(fleet: tuple[Genset, ...], rated_kw: float, name: str | None) -> Genset:
    """With the fuel curve of the nearest unit, so that no assumed curve makes a new one pay."""
    rated_kw = max(rated_kw, 0.01)
    own = Genset(rated_kw=rated_kw)
    nearest = min(fleet, key=lambda kind: abs(kind.rated_kw - rated_kw), default=own)
    return nearest.model_copy(update={"rated_kw": rated_kw, "count": 1, "bus": "ac", "name": name})
