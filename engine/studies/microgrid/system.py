"""The parts that a project's microgrid is built from, and its own sizes."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from engine.equipment.parameters import (
    BatteryModel,
    Bus,
    Genset,
    PvArray,
    Strategy,
    TurbineModel,
    TurbineType,
)
from engine.equipment.pv import pv_output_per_kw
from engine.equipment.turbines import turbine_output_kw, turbine_title
from engine.plant.kernel.conditions import Conditions, Source
from engine.plant.kernel.step import DispatchRules
from engine.plant.machines.machine import LEAST_CAPACITY_FACTOR
from engine.plant.setting import Setting
from engine.search.ranges import Range, build_axis
from engine.site.site import Site
from engine.site.sun import SunYear, sun_year
from engine.studies.microgrid.parameters import Microgrid
from engine.support.arrays import HOURS, Floats, read_only
from engine.support.errors import InputError, suggestion
from engine.support.formatting import counted, power
from engine.support.rounding import nearest_size, round_up

_USUAL_MOST_HOURS, _USUAL_MOST_UNITS = 16.0, 50_000
TYPICAL_AUTONOMY_HOURS = 4.0


@dataclass(frozen=True)
class MicrogridDesign:
    pv_kw: float
    turbines: tuple[int, ...]
    battery: int  # a position among the battery types
    batteries: int
    converter_kw: float
    genset_units: tuple[int, ...]
    strategy: Strategy


@dataclass(frozen=True)
class Turbine:
    model: TurbineModel
    bus: Bus
    hub_height_m: float | None
    availability: float


@dataclass(frozen=True, kw_only=True)
class MicrogridSystem:
    """All that a year depends on besides the design's sizes and gensets. It holds no price."""

    site: Site
    sun: SunYear
    pv: PvArray
    turbines: tuple[Turbine, ...]
    batteries: tuple[BatteryModel, ...]
    rules: DispatchRules
    set_point: float
    initial_charge: float | None
    boiler_kwh_per_l: float

    @property
    def pv_per_kw(self) -> Floats:
        return pv_output_per_kw(self.sun, self.pv)

    @cached_property
    def turbine_kw(self) -> Floats:
        """Type × hour, for one turbine."""
        outputs = [
            turbine_output_kw(self.site.wind, t.model, t.hub_height_m, t.availability)
            for t in self.turbines
        ]
        return read_only(np.reshape(outputs, (len(outputs), HOURS)))

    @cached_property
    def turbine_kwh(self) -> Floats:
        """Of one turbine of each type, in the year."""
        return np.asarray(self.turbine_kw.sum(axis=1))

    @cached_property
    def is_dc(self) -> Floats:
        return np.array([turbine.bus == "dc" for turbine in self.turbines], dtype=float)

    @cached_property
    def conditions(self) -> Conditions:
        outputs = zip(self.turbines, self.turbine_kw, strict=True)
        return Conditions(
            site=self.site,
            pv_per_kw=self.pv_per_kw,
            sources=tuple(Source(own.model.name, "wind_kw", kw, own.bus) for own, kw in outputs),
            rules=self.rules,
            has_warm_up=self.initial_charge is None,
            boiler_kwh_per_l=self.boiler_kwh_per_l,
        )

    def in_year(self, site: Site, pv_per_kw: Floats | None) -> Self:
        """The same machines under another load and weather."""
        sun = self.sun if pv_per_kw is None else replace(self.sun, values=pv_per_kw, is_output=True)
        return replace(self, site=site, sun=sun)

    def pv_for_demand_kw(self) -> float:
        return self.site.mean_kw / max(float(self.pv_per_kw.mean()), LEAST_CAPACITY_FACTOR)

    def turbines_for_demand(self, position: int) -> float:
        least_kw = LEAST_CAPACITY_FACTOR * self.turbines[position].model.rated_kw
        return self.site.mean_kw / max(float(self.turbine_kw[position].mean()), least_kw)

    @property
    def usual_most(self) -> tuple[float, list[int], list[int], float]:
        """The top of the usual search: PV, each turbine type, each battery type, converter."""
        turbines = (max(3 * self.turbines_for_demand(at), 2) for at in range(len(self.turbines)))
        batteries = (self.batteries_for(at, _USUAL_MOST_HOURS) for at in range(len(self.batteries)))
        return (
            round_up(1.2 * self.pv_for_demand_kw()),
            [min(math.ceil(count), _USUAL_MOST_UNITS) for count in turbines],
            [min(count, _USUAL_MOST_UNITS) for count in batteries],
            1.2 * self.site.peak_kw,
        )

    def batteries_for(self, position: int, autonomy_hours: float) -> int:
        """The paper's Eq. 19: hours × mean load / (efficiency × depth of discharge)."""
        count = autonomy_hours / self.autonomy_hours(position, 1)
        return min(math.ceil(count - 1e-9), 100_000)

    def autonomy_hours(self, position: int, batteries: int) -> float:
        model = self.batteries[position]
        efficiency = model.efficiencies[1] * self.rules.converter_efficiency
        return batteries * model.usable_kwh * efficiency / self.site.mean_kw


def turbine_types(setting: Setting, study: Microgrid) -> tuple[TurbineType, ...]:
    """The table's types or, if it has none, one that suits the load."""
    if study.turbine_types is None:
        return (TurbineType(model=setting.turbines.typical(setting.site.peak_kw)),)
    return study.turbine_types


def battery_types(setting: Setting, study: Microgrid) -> tuple[BatteryModel, ...]:
    """The table's types or, if it has none, one that suits the load."""
    kwh = nearest_size(max(setting.site.mean_kw / 2, 0.01))
    return study.battery_types or (BatteryModel(name="Li-ion", kwh=kwh, kw=kwh / 2),)


def build_system(setting: Setting, study: Microgrid) -> MicrogridSystem:
    heat, reserve, grid = study.heat, study.reserve, setting.grid
    turbines = tuple(
        Turbine(
            setting.turbines.find(kind.model, f"microgrid.turbine_types[{number}].model"),
            kind.bus,
            kind.hub_height_m,
            kind.availability,
        )
        for number, kind in enumerate(turbine_types(setting, study), start=1)
    )

    dump_load_kw = math.inf if heat.dump_load_kw is None else heat.dump_load_kw
    return MicrogridSystem(
        site=setting.site,
        sun=sun_year(setting.sky),
        pv=setting.pv,
        turbines=turbines,
        batteries=tuple(model.unpriced() for model in battery_types(setting, study)),
        rules=DispatchRules(
            converter_efficiency=study.converter_efficiency,
            reserve_load=reserve.load,
            reserve_pv=reserve.pv,
            reserve_wind=reserve.wind,
            must_run_kw=grid.must_run_kw,
            direct_wind_limit=grid.direct_wind_limit,
            heat_share=heat.load,
            heat_recovery=heat.recovery if heat.from_gensets else 0.0,
            dump_load_kw=dump_load_kw if heat.from_surplus else 0.0,
        ),
        set_point=study.set_point,
        initial_charge=study.initial_charge,
        boiler_kwh_per_l=heat.boiler_kwh_per_l,
    )


def unit_kinds(setting: Setting) -> list[int]:
    """For each unit of the fleet, the position of its kind."""
    return [at for at, kind in enumerate(setting.fleet.kinds) for _ in range(kind.count)]


def checked_units(units: tuple[int, ...] | None, setting: Setting, key: str) -> tuple[int, ...]:
    count = len(unit_kinds(setting))
    if units is None:
        return tuple(range(1, count + 1))
    if len(set(units)) < len(units) or max(units, default=0) > count:
        raise InputError(
            f"{key} = {list(units)}: name each genset once, by its number in the fleet, "
            f"which has {counted(count, 'unit')}."
        )
    return tuple(sorted(units))


def chosen_gensets(units: tuple[int, ...], setting: Setting) -> tuple[Genset, ...]:
    kinds = unit_kinds(setting)
    chosen = [kinds[number - 1] for number in units]
    return tuple(
        kind.model_copy(update={"count": chosen.count(position)})
        for position, kind in enumerate(setting.fleet.kinds)
        if position in chosen
    )


def ac_capacity_kw(gensets: tuple[Genset, ...]) -> float:
    return sum(kind.rated_kw * kind.count for kind in gensets if kind.bus == "ac")


def _searched_size(guess: float, usual_most: float, is_count: bool = False) -> float:
    """The nearest that the usual search tries, so that its best is never worse than the guess."""
    sizes = build_axis("", "", Range(), usual_most, is_count).values
    return float(sizes[np.abs(sizes - guess).argmin()])


def own_design(system: MicrogridSystem, setting: Setting, study: Microgrid) -> MicrogridDesign:
    """The project's sizes, with a first guess for each that it leaves out."""
    types, names = len(system.turbines), [model.name for model in system.batteries]
    most_pv_kw, most_turbines, most_batteries, most_converter_kw = system.usual_most
    turbines = study.turbines
    if turbines is None:
        turbines = tuple(
            int(_searched_size(system.turbines_for_demand(0), most, True))
            for most in most_turbines[:1]
        )
    if any(turbines[types:]):
        raise InputError(
            f"microgrid.turbines has {len(turbines)} counts, but microgrid.turbine_types "
            f"has {counted(types, 'type')}."
        )
    if study.battery is not None and study.battery not in names:
        raise InputError(
            f"microgrid.battery = '{study.battery}' is not among microgrid.battery_types. "
            f"{suggestion(study.battery, names)}"
        )
    battery = names.index(study.battery or names[0])
    hours = TYPICAL_AUTONOMY_HOURS if study.autonomy_hours is None else study.autonomy_hours
    pv_kw = study.pv_kw
    if pv_kw is None:
        pv_kw = _searched_size(system.pv_for_demand_kw() / 4, most_pv_kw)
    batteries = system.batteries_for(battery, hours) if study.batteries is None else study.batteries
    if study.batteries is None and study.autonomy_hours is None:
        batteries = int(_searched_size(batteries, most_batteries[battery], True))
    counts = (turbines + (0,) * types)[:types]
    units = checked_units(study.genset_units, setting, "microgrid.genset_units")
    gensets = chosen_gensets(units, setting)

    dc_parts = {
        "the PV": pv_kw,
        "the batteries": batteries,
        "the DC turbines": np.dot(counts, system.is_dc),
        "the DC gensets": sum(kind.bus == "dc" for kind in gensets),
    }
    on_dc = [name for name, size in dc_parts.items() if size]
    converter_kw = study.converter_kw
    if converter_kw is None:
        converter_kw = (
            _searched_size(0.7 * setting.site.peak_kw, most_converter_kw) if on_dc else 0.0
        )
    if on_dc and not converter_kw:
        raise InputError(
            f"There is no converter to link {' and '.join(on_dc)} to the load. "
            "Give the converter a size (microgrid.converter_kw), or remove what needs it first."
        )
    if setting.grid.must_run_kw > ac_capacity_kw(gensets):
        raise InputError(
            f"grid.must_run_kw ({power(setting.grid.must_run_kw)}) is more than the AC gensets "
            f"in use can give ({power(ac_capacity_kw(gensets))})."
        )
    return MicrogridDesign(pv_kw, counts, battery, batteries, converter_kw, units, study.strategy)


def design_keys(design: MicrogridDesign, system: MicrogridSystem) -> dict[str, Any]:
    """By their keys in `[microgrid]`. Fed back, they give this design again."""
    return {
        "pv_kw": design.pv_kw,
        "turbines": list(design.turbines),
        "battery": system.batteries[design.battery].name,
        "batteries": design.batteries,
        "converter_kw": design.converter_kw,
        "genset_units": list(design.genset_units),
        "strategy": design.strategy,
    }


def turbine_names(system: MicrogridSystem) -> list[str]:
    """Each told apart from the others, even where two types share a model."""
    titles = [turbine_title(turbine.model) for turbine in system.turbines]
    return [
        f"{title}, type {number}" if titles.count(title) > 1 else title
        for number, title in enumerate(titles, start=1)
    ]
