"""A wind farm with pumped storage: building it, settling its year, and what to say about it."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.equipment.gensets import Fleet, UnitYear, unit_years
from engine.equipment.parameters import TurbineModel
from engine.equipment.pumped_storage import (
    KW_PER_M3S_M,
    KWH_PER_M3_M,
    PumpedStorage,
    Reservoir,
    build_penstock,
)
from engine.equipment.turbines import Turbines
from engine.money.parameters import Finance
from engine.plant.balance import CLOSURE_SHARE, Balance
from engine.plant.setting import Setting
from engine.site.site import Site
from engine.studies.common.checks import closure_warnings
from engine.studies.common.parameters import PumpedPlant
from engine.support.arrays import HOURS, Floats
from engine.support.declarations import converted
from engine.support.errors import InputError
from engine.support.formatting import number, percent, power, unit_list

TYPICAL_HEAD_M = 200.0
_WARM_UP_HOURS = 30 * 24
_MAX_PASSES = 8
_HIGH_LOSS_SHARE = 0.10
_HIGH_SPEED_MS = 6.0
_REVERSIBLE_HEAD_M = (30.0, 800.0)  # single-stage pump-turbines
_HIGHEST_HEAD_RATIO = 1.35


def turbine_of(plant: PumpedPlant, site: Site, models: Turbines) -> TurbineModel:
    return models.chosen(plant.turbine, site.peak_kw, f"{plant.table}.turbine")


def static_head_m(plant: PumpedPlant) -> float:
    head_m = plant.static_head_m or TYPICAL_HEAD_M
    for key in ("upper_depth_m", "lower_depth_m"):
        if getattr(plant, key) > head_m / 2:
            raise InputError(
                f"{plant.table}.{key} ({getattr(plant, key):g} m) is more than half of "
                f"{plant.table}.static_head_m ({head_m:g} m). Lower the depth or raise the head."
            )
    return head_m


def nominal_kwh_per_m3(plant: PumpedPlant) -> float:
    """The electricity that a m³ gives at the static head, before pipe losses."""
    return plant.machines.generating_efficiency * KWH_PER_M3_M * static_head_m(plant)


def build_store(
    plant: PumpedPlant,
    upper_m3: float,
    hydro_units_kw: tuple[float, ...],
    pump_units_kw: tuple[float, ...],
    is_reversible: bool,
) -> PumpedStorage:
    """The pipe is sized for the larger of the two flows."""
    head_m, machines = static_head_m(plant), plant.machines
    pumping_kw = sum(pump_units_kw) + (sum(hydro_units_kw) if is_reversible else 0.0)
    water_kw = max(
        sum(hydro_units_kw) / machines.generating_efficiency,
        pumping_kw * machines.pumping_efficiency,
    )
    lower_m3 = plant.lower_reservoir_m3 or upper_m3
    return PumpedStorage(
        static_head_m=head_m,
        upper=Reservoir(upper_m3, plant.upper_depth_m, plant.dead_share),
        lower=Reservoir(lower_m3, plant.lower_depth_m, plant.dead_share),
        penstock=build_penstock(plant.pipe, head_m, water_kw / (KW_PER_M3S_M * head_m)),
        machines=machines,
        hydro_units_kw=hydro_units_kw,
        pump_units_kw=pump_units_kw,
        is_reversible=is_reversible,
    )


def run_settled(
    run: Callable[[float, int], float],
    store: PumpedStorage,
    initial_level: float | None,
    demand_kwh: float,
) -> float:
    """Returns the water at the start of the last year that was run.

    `run(water_m3, first_hour)` goes on to the year's end and returns the water left.
    """
    if initial_level is None:
        # From empty, so that every drop on 1 January has been pumped.
        end_m3 = run(0.0, HOURS - _WARM_UP_HOURS)
    else:
        end_m3 = initial_level * store.swing_m3
    for _ in range(_MAX_PASSES if initial_level is None else 1):
        start_m3, end_m3 = end_m3, run(end_m3, 0)
        if abs(store.gain_kwh(start_m3, end_m3)) <= CLOSURE_SHARE * demand_kwh:
            break
    return start_m3


@dataclass(frozen=True, eq=False)
class PumpedYear(ABC):
    store: PumpedStorage
    fleet: Fleet
    start_m3: float
    rows: Floats  # its study's dispatch names them; the last is the gensets' combination

    @cached_property
    @abstractmethod
    def balance(self) -> Balance: ...

    @cached_property
    def totals(self) -> list[float]:
        return [float(total) for total in self.rows.sum(axis=1)]

    @property
    def gain_kwh(self) -> float:
        """How much more the store holds at the year's end than at its start."""
        return self.store.gain_kwh(self.start_m3, self.balance.upper_reservoir_m3[-1])

    @property
    def _combination(self) -> NDArray[np.intp]:
        return np.asarray(self.rows[-1], dtype=np.intp)

    @cached_property
    def gensets(self) -> list[UnitYear]:
        return unit_years(self.fleet, self._combination, self.balance.diesel_kw)

    @property
    def genset_hours(self) -> Floats:
        return self.fleet.unit_hours(self._combination)


def wind_warnings(output_per_kw: Floats) -> list[str]:
    if output_per_kw.mean() >= 0.1:
        return []
    return ["The turbines average under 10% of their rating: the wind here is weak."]


def store_warnings(store: PumpedStorage, gain_kwh: float, demand_kwh: float) -> list[str]:
    notes = closure_warnings("reservoir", gain_kwh, demand_kwh)
    if store.lower.usable_m3 < store.upper.usable_m3:
        notes.append(
            f"The lower reservoir holds {number(store.lower.usable_m3)} m³, so only "
            f"{percent(store.swing_m3 / store.upper.usable_m3)} of the upper one can be used."
        )
    machines, pipe, head_m = store.machines, store.penstock, store.static_head_m
    generating_kw = sum(store.hydro_units_kw) / machines.generating_efficiency
    water_kw = max(generating_kw, store.pumping_kw * machines.pumping_efficiency)
    flow_m3s = water_kw / (KW_PER_M3S_M * head_m)
    loss_share = pipe.loss_s2_m5 * flow_m3s**2 / head_m
    if generating_kw > store.pipe_limit_kw:
        limit_kw = store.pipe_limit_kw * machines.generating_efficiency
        notes.append(
            f"The pipe is too narrow: it holds hydro output to about {power(limit_kw)} of "
            f"{power(sum(store.hydro_units_kw))}."
        )
    elif loss_share > _HIGH_LOSS_SHARE or pipe.speed_ms(flow_m3s) > _HIGH_SPEED_MS:
        notes.append(
            f"The pipe is too narrow: at full power the water runs at about "
            f"{number(pipe.speed_ms(flow_m3s), 2)} m/s and loses {percent(loss_share)} of the head."
        )
    lowest_m, highest_m = _REVERSIBLE_HEAD_M
    if store.is_reversible and not lowest_m <= head_m <= highest_m:
        notes.append(
            f"A head of {head_m:,g} m is outside the usual range of reversible units "
            f"({lowest_m:g}–{highest_m:g} m). List separate pumps instead."
        )
    if store.full_head_m > _HIGHEST_HEAD_RATIO * store.empty_head_m:
        notes.append(
            f"The head swings from {store.empty_head_m:,.0f} to {store.full_head_m:,.0f} m, more "
            "than one machine handles well. Shallower reservoirs would narrow that."
        )
    return notes


def store_assumptions(plant: PumpedPlant, store: PumpedStorage) -> list[str]:
    pipe = store.penstock
    notes = [
        (plant.static_head_m, f"Head: {store.static_head_m:g} m, a typical value."),
        (plant.lower_reservoir_m3, "Lower reservoir: as large as the upper one."),
        (plant.pipe.length_m, f"Pipe length: {pipe.length_m:,g} m, six times the head."),
        (
            plant.pipe.diameter_m,
            f"Pipe diameter: {pipe.diameter_m:g} m, for at most {plant.pipe.max_speed_ms:g} m/s "
            "and a loss under 3%.",
        ),
    ]
    return [note for given, note in notes if given is None]


def price_assumptions(setting: Setting) -> list[str]:
    sold = {"selling_price_per_mwh": "Hydro", "wind_price_per_mwh": "Direct wind"}
    usual = converted(Finance(), setting.exchange_rate)
    return [
        f"{what} sells at {price:,.12g} per MWh, as in a 2012 study of Lesbos."
        for key, what in sold.items()
        if (price := getattr(setting.finance, key)) == getattr(usual, key)
    ]


def store_lines(store: PumpedStorage, has_second_pipe: bool = False) -> dict[str, str]:
    pipe, each_way = store.penstock, ", for each way" if has_second_pipe else ""
    reversible = ", reversible" if store.is_reversible else ""
    return {
        "Hydro turbines": unit_list(store.hydro_units_kw) + reversible,
        "Pumps": unit_list(store.pump_units_kw),
        "Reservoirs": f"{number(store.upper.usable_m3)} m³ above and "
        f"{number(store.lower.usable_m3)} m³ below, {store.static_head_m:,g} m apart",
        "Pipe": f"{pipe.count} × {pipe.length_m:,g} m, {pipe.diameter_m:g} m wide{each_way}",
    }


def automatic_works(turbine: TurbineModel, store: PumpedStorage, start_m3: float) -> dict[str, Any]:
    """What the keys that both pumped studies have stand for if they are empty."""
    keys: dict[str, Any] = {
        "turbine": turbine.name,
        "hub_height_m": turbine.hub_height_m,
        "static_head_m": store.static_head_m,
        "pipe.length_m": store.penstock.length_m,
    }
    if store.swing_m3:
        keys["pipe.diameter_m"] = store.penstock.diameter_m
        keys["lower_reservoir_m3"] = store.lower.usable_m3
        keys["initial_level"] = start_m3 / store.swing_m3
    return keys
