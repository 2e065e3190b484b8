"""The hourly rule: wind first, then hydro, then diesel; surplus pumps, desalinates or spills."""

from engine.equipment.gensets import FleetTable, run_gensets
from engine.equipment.pumped_storage import (
    StoreTable,
    efficiency,
    move_water,
    pump_intake,
    turbine_draw,
)
from engine.equipment.units import first_covering
from engine.support.arrays import Floats
from engine.support.compiled import compiled, inlined

# Rows of the table that `run_hours` fills. Powers are hourly means in kW, and none is negative.
(
    DIRECT_WIND,
    HYDRO,
    DIESEL,
    UNMET,
    PUMPING,
    DESALINATION,
    SPILL_TOO_LITTLE,
    SPILL_TOO_MUCH,
    SPILL_FULL,
    SPILL_DIESEL,
    WATER_M3,
    FUEL_L,
    GENSETS,
) = range(13)
ROWS = GENSETS + 1


@inlined
def _hydro_setting(store: StoreTable, deficit_kw: float, room_kw: float) -> tuple[float, int]:
    """The output and the units to run. Their minimum load may exceed the deficit."""
    capacities_kw = store.hydro_capacities_kw
    units = first_covering(capacities_kw, deficit_kw)
    if store.hydro_min_load * capacities_kw[units] > room_kw:
        units -= 1
    running_kw = capacities_kw[units]
    return min(max(deficit_kw, store.hydro_min_load * running_kw), running_kw), units


@compiled
def run_hours(
    load_kw: Floats,
    wind_kw: Floats,
    must_run_kw: float,
    direct_wind_limit: float,
    desalination_kw: float,
    store: StoreTable,
    fleet: FleetTable,
    water_m3: float,
    first_hour: int,
    out: Floats,
) -> float:
    """Fill `out` from `first_hour` to the year's end, and return the water left."""
    base_gensets, base_kw, base_fuel_l = run_gensets(fleet, must_run_kw)
    for hour in range(first_hour, len(load_kw)):
        load, wind = load_kw[hour], wind_kw[hour]
        room = max(load - base_kw, 0.0)
        direct = min(wind, direct_wind_limit * load, room)
        deficit = room - direct

        # Hydro runs for the part of the hour that its water lasts.
        setting, units, water_kw, hours, left_m3 = 0.0, 0, 0.0, 0.0, water_m3
        if deficit > 0 and water_m3 > 0:
            setting, units = _hydro_setting(store, deficit, room)
        if setting > 0:
            setting, water_kw = turbine_draw(store, setting, units)
            left_m3, hours = move_water(store, water_m3, water_kw, 1.0, -1.0)
        covered = min(setting, deficit)

        gensets, diesel, fuel_l = base_gensets, base_kw, base_fuel_l
        short = deficit - hours * covered
        if short > 0:
            gensets, diesel, fuel_l = run_gensets(fleet, base_kw + short)
        unmet = max(base_kw + short - diesel, 0.0)
        if hours > 0 and diesel > base_kw + short:
            # A genset at its minimum load makes more than is short, which saves water.
            hours = max(hours - (diesel - base_kw - short) / covered, 0.0)
            left_m3, hours = move_water(store, water_m3, water_kw, hours, -1.0)
        hydro, water_m3 = hours * setting, left_m3

        # Wind gives way to whatever minimum loads force on the grid.
        if hydro + diesel > 0:
            direct = min(direct, max(load - hydro - diesel - unmet, 0.0))
        surplus = wind - direct
        # While hydro generates, only wind that the grid's limit turns away is pumped.
        offered = min(surplus, max(wind - direct_wind_limit * load, 0.0)) if hydro > 0 else surplus

        intake, pumping = 0.0, 0.0
        is_full = water_m3 >= store.swing_m3
        if offered > 0 and not is_full:
            intake, running_kw = pump_intake(store, offered, units if hydro > 0 else 0)
            if intake > 0:
                eta = efficiency(store, store.pumping_efficiency, intake, running_kw)
                water_m3, hours = move_water(store, water_m3, intake * eta, 1.0, 1.0)
                pumping = intake * hours
        left = surplus - pumping
        desalination = min(left, desalination_kw)

        # Desalination takes the same share of each cause of spill.
        spilled_share = 1 - desalination / left if left > 0 else 0.0
        full = left if is_full else intake - pumping
        too_much = 0.0 if is_full else max(offered - store.pumping_kw, 0.0)
        out[SPILL_FULL, hour] = spilled_share * full
        out[SPILL_TOO_MUCH, hour] = spilled_share * too_much
        out[SPILL_TOO_LITTLE, hour] = spilled_share * max(left - full - too_much, 0.0)
        out[SPILL_DIESEL, hour] = max(diesel - load, 0.0)
        out[DIRECT_WIND, hour] = direct
        out[HYDRO, hour] = hydro
        out[DIESEL, hour] = diesel
        out[UNMET, hour] = unmet
        out[PUMPING, hour] = pumping
        out[DESALINATION, hour] = desalination
        out[WATER_M3, hour] = water_m3
        out[FUEL_L, hour] = fuel_l
        out[GENSETS, hour] = gensets
    return water_m3
