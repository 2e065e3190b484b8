"""The hourly rule: hydro keeps its guarantee, rejected wind pumps, and the night tops up."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.equipment.gensets import FleetTable, run_gensets
from engine.equipment.pumped_storage import (
    KWH_PER_M3_M,
    StoreTable,
    efficiency,
    move_water,
    pipe_loss_m,
    pump_intake,
    turbine_draw,
)
from engine.equipment.units import most_within
from engine.support.arrays import Floats
from engine.support.compiled import allocating, compiled, inlined

# Rows of the table that `run_hours` fills. Powers are hourly means in kW, and none is negative.
(
    DIRECT_WIND,
    DIRECT_NEW,  # the new farms' part of it
    REJECTED,  # by the grid, pumped or not
    PUMPED_WIND,
    PUMPED_NEW,
    BOUGHT,
    HYDRO,
    SHORT_OF_WATER,
    SHORT_OF_ROOM,  # the load or the pipe cannot take the guarantee
    DIESEL,
    UNMET,
    SPILL_GENERATING,
    SPILL_FULL,
    SPILL_TOO_MUCH,
    SPILL_TOO_LITTLE,
    SPILL_DIESEL,
    WATER_M3,
    FUEL_L,
    GENSETS,
) = range(19)
ROWS = GENSETS + 1

ORDINARY, GUARANTEE, NIGHT = range(3)
MARGIN = 1 + 1e-6  # on the water that a guarantee takes, so that rounding leaves no shortfall


class GuaranteeRules(NamedTuple):
    must_run_kw: float
    direct_wind_limit: float
    priority_kw: float
    existing_kw: float
    new_kw: float
    hydro_kw: float
    day_m3: float  # one day's guarantee
    is_double_pipe: bool


@inlined
def _planned_hydro(store: StoreTable, rules: GuaranteeRules, room_kw: float) -> tuple[float, float]:
    """The output in a guarantee hour, and the power that it takes from the water."""
    wanted_kw = min(rules.hydro_kw, room_kw)
    output_kw, units = most_within(store.hydro_capacities_kw, store.hydro_min_load, wanted_kw)
    return turbine_draw(store, output_kw, units) if output_kw > 0 else (0.0, 0.0)


@inlined
def _pump(store: StoreTable, water_m3: float, offered_kw: float) -> tuple[float, float, float]:
    """The new level, the power that the pumps take, and the part of the hour that they run."""
    intake_kw, running_kw = pump_intake(store, offered_kw, 0)
    if intake_kw <= 0:
        return water_m3, 0.0, 0.0
    eta = efficiency(store, store.pumping_efficiency, intake_kw, running_kw)
    water_m3, hours = move_water(store, water_m3, intake_kw * eta, 1.0, 1.0)
    return water_m3, intake_kw, hours


@allocating
def least_levels(
    load_kw: Floats,
    kinds: NDArray[np.int64],
    rules: GuaranteeRules,
    store: StoreTable,
    fleet: FleetTable,
) -> Floats:
    """The water that each hour must end with, for the guarantee to hold if no more wind comes.

    Buying only up to this level is buying as late as possible, which gives wind every chance.
    """
    base_kw, hours = run_gensets(fleet, rules.must_run_kw)[1], len(load_kw)
    low_m, high_m = store.empty_head_m, store.empty_head_m + store.head_m_per_m3 * store.swing_m3
    levels_m3, needed_m3 = np.empty(hours), 0.0
    for step in range(hours + 47, -1, -1):  # the year's first days follow its last
        hour = step % hours
        levels_m3[hour] = needed_m3
        if kinds[hour % 24] == GUARANTEE:
            water_kw = _planned_hydro(store, rules, max(load_kw[hour] - base_kw, 0.0))[1]
            head_m = low_m - pipe_loss_m(water_kw, low_m, store.loss_s2_m5, -1.0)
            needed_m3 += MARGIN * water_kw / (KWH_PER_M3_M * head_m)
            needed_m3 = min(needed_m3, rules.day_m3, store.swing_m3)
        elif kinds[hour % 24] == NIGHT and needed_m3 > 0:
            spare_kw = max(fleet.capacity_kw[-1] - load_kw[hour], 0.0)
            intake_kw, running_kw = pump_intake(store, spare_kw, 0)
            if intake_kw > 0:
                eta = efficiency(store, store.pumping_efficiency, intake_kw, running_kw)
                head_m = high_m + pipe_loss_m(intake_kw * eta, high_m, store.loss_s2_m5, 1.0)
                needed_m3 = max(needed_m3 - intake_kw * eta / (KWH_PER_M3_M * head_m), 0.0)
    return levels_m3


@compiled
def run_hours(
    load_kw: Floats,
    wind_per_kw: Floats,
    kinds: NDArray[np.int64],
    least_m3: Floats,
    rules: GuaranteeRules,
    store: StoreTable,
    fleet: FleetTable,
    water_m3: float,
    first_hour: int,
    out: Floats,
) -> float:
    """Fill `out` from `first_hour` to the year's end, and return the water left."""
    base_gensets, base_kw, base_fuel_l = run_gensets(fleet, rules.must_run_kw)
    sharing_kw = rules.existing_kw + rules.new_kw
    new_share = rules.new_kw / sharing_kw if sharing_kw > 0 else 0.0
    for hour in range(first_hour, len(load_kw)):
        load, per_kw, kind = load_kw[hour], wind_per_kw[hour], kinds[hour % 24]
        wind, room = (rules.priority_kw + sharing_kw) * per_kw, max(load - base_kw, 0.0)

        promised, planned, hydro = 0.0, 0.0, 0.0
        if kind == GUARANTEE and rules.hydro_kw > 0:
            promised = rules.hydro_kw
            planned, water_kw = _planned_hydro(store, rules, room)
            if planned > 0 and water_m3 > 0:
                water_m3, hours = move_water(store, water_m3, water_kw, 1.0, -1.0)
                hydro = planned * hours

        direct = min(wind, rules.direct_wind_limit * load, room - hydro)
        gensets, diesel, fuel_l = base_gensets, base_kw, base_fuel_l
        short, for_load = room - hydro - direct, min(base_kw, load)
        if short > 0:
            gensets, diesel, fuel_l = run_gensets(fleet, base_kw + short)
            # Wind gives way to a genset's minimum load.
            yielded = min(direct, max(diesel - (base_kw + short), 0.0))
            direct, for_load = direct - yielded, min(base_kw + short + yielded, diesel)
        unmet = max(base_kw + short - diesel, 0.0)
        rejected = wind - direct

        is_barred = promised > 0 and not rules.is_double_pipe
        is_full, before_m3, intake, pumping = water_m3 >= store.swing_m3, water_m3, 0.0, 0.0
        if rejected > 0 and not (is_barred or is_full):
            water_m3, intake, hours = _pump(store, water_m3, rejected)
            pumping = intake * hours
        if kind == NIGHT and water_m3 < least_m3[hour]:
            # All the pumps that can be fed run, for as much of the hour as it takes.
            most_m3, most, hours = _pump(
                store, before_m3, rejected + fleet.capacity_kw[-1] - for_load
            )
            if most_m3 > water_m3:
                part = min((least_m3[hour] - water_m3) / (most_m3 - water_m3), 1.0)
                water_m3 = min(water_m3 + part * (most_m3 - water_m3), most_m3)
                pumping += part * (most * hours - pumping)
                intake = max(intake, min(pumping, rejected))
        pumped_wind = min(pumping, rejected)
        bought = pumping - pumped_wind
        if for_load + bought > diesel:
            gensets, diesel, fuel_l = run_gensets(fleet, for_load + bought)

        left = rejected - pumped_wind
        full = 0.0 if is_barred else left if is_full else min(intake - pumped_wind, left)
        too_much = 0.0 if is_barred or is_full else max(rejected - store.pumping_kw, 0.0)
        new_direct = min(new_share * max(direct - rules.priority_kw * per_kw, 0.0), direct)
        new_rejected = min(max(rules.new_kw * per_kw - new_direct, 0.0), rejected)
        out[SPILL_GENERATING, hour] = left if is_barred else 0.0
        out[SPILL_FULL, hour] = full
        out[SPILL_TOO_MUCH, hour] = too_much
        out[SPILL_TOO_LITTLE, hour] = 0.0 if is_barred else max(left - full - too_much, 0.0)
        out[SPILL_DIESEL, hour] = max(diesel - (for_load + bought), 0.0)
        out[DIRECT_WIND, hour] = direct
        out[DIRECT_NEW, hour] = new_direct
        out[REJECTED, hour] = rejected
        out[PUMPED_WIND, hour] = pumped_wind
        out[PUMPED_NEW, hour] = pumped_wind * (new_rejected / rejected) if rejected > 0 else 0.0
        out[BOUGHT, hour] = bought
        out[HYDRO, hour] = hydro
        out[SHORT_OF_WATER, hour] = planned - hydro
        out[SHORT_OF_ROOM, hour] = promised - planned
        out[DIESEL, hour] = diesel
        out[UNMET, hour] = unmet
        out[WATER_M3, hour] = water_m3
        out[FUEL_L, hour] = fuel_l
        out[GENSETS, hour] = gensets
    return water_m3
