"""The year of 64 designs at once: hours outside, designs inside.

One design's hours depend on each other, so a loop over them waits on latency. Across designs
nothing depends, and the compiler turns each pass over the lanes into vector instructions. All
lanes live in one flat array at fixed offsets, which proves to it that no two rows overlap.
"""

from itertools import count, islice

from engine.plant import commitment as table
from engine.plant.commitment import BLOCK, Lookup, cheapest, looked_up
from engine.plant.step import (
    BATTERY_FIRST,
    BATTERY_FLOOR,
    TINY_KW,
    DispatchRules,
    Flows,
    at_risk_kw,
    boiler_kw,
    converted_kw,
    deliverable_kw,
    genset_kw,
    higher,
    hydro_kw,
    lower,
    pump_kw,
    settle,
)
from engine.support.arrays import HOURS, Floats
from engine.support.compiled import compiled, inlined, multiply_add

LANES = 64

# Columns of the weather table. Wind is one turbine's output on the AC bus, then on the DC bus.
LOAD, SUN, WIND = 0, 1, 2

_offsets = count(0, LANES)


def _rows(number: int) -> list[int]:
    return list(islice(_offsets, number))


# Where each row of lanes begins. First the design; its turbine counts take four rows.
TURBINES = _rows(4)[0]
DEMAND, PV, CONVERTER, CYCLES, USABLE, SET_POINT, MOST_IN, MOST_OUT = _rows(8)
ETA_IN, PER_ETA_IN, ETA_OUT, PER_ETA_OUT, KEPT = _rows(5)
# Water counts as the electricity that it will give, so the whole loss falls on pumping.
HYDRO, PUMPS, RESERVOIR, ROUND_TRIP, PER_ROUND_TRIP = _rows(5)
# Then the state, and the year's totals.
STORED, WATER, CHARGING, START, START_WATER = _rows(5)
DIESEL, DIESEL_SPILLED, FUEL, BOILER, DISCHARGE, UNMET, SHORTAGE = _rows(7)
# Then what one pass hands to the next within an hour.
_MORE_AC, _MORE_DC, _NET, _SPARE, _DC, _GREEN, _AT_RISK, _INVERTIBLE, _ROOM = _rows(9)
_LACKING, _NEED, _OUTPUT, _MOST, _LEAST, _IDLE_L, _L_PER_KWH, _DC_DIESEL = _rows(8)
SIZE = next(_offsets)

# Rows of the first lane's hourly record, after those of `Flows`.
DC_DIESEL_KW, STORED_KWH, SHORTAGE_KW, BOILER_KW, HYDRO_KW, PUMP_KW, WATER_KWH, COMBINATION = range(
    len(Flows._fields), len(Flows._fields) + 8
)
RECORD_ROWS = COMBINATION + 1


@inlined
def _add_further_turbines(s: Floats, weather: Floats, hour: int) -> None:
    ac3, dc3 = weather[hour, WIND + 4], weather[hour, WIND + 5]
    ac4, dc4 = weather[hour, WIND + 6], weather[hour, WIND + 7]
    for i in range(LANES):
        third, fourth = s[TURBINES + 2 * LANES + i], s[TURBINES + 3 * LANES + i]
        s[_MORE_AC + i] = third * ac3 + fourth * ac4
        s[_MORE_DC + i] = third * dc3 + fourth * dc4


@inlined
def _hydro_ready(s: Floats, i: int) -> float:
    return lower(s[HYDRO + i], s[WATER + i])


@inlined
def _open_hour(s: Floats, weather: Floats, hour: int, rules: DispatchRules, has_hydro: bool) -> int:
    """What renewables and stores can do. Returns how many lanes need a genset.

    The reserve is against a drop in what reaches the load. Output that the converter could not
    pass anyway needs none, so more wind or PV never asks for more gensets.
    """
    first_load, sun = weather[hour, LOAD], weather[hour, SUN]
    ac1, dc1 = weather[hour, WIND], weather[hour, WIND + 1]
    ac2, dc2 = weather[hour, WIND + 2], weather[hour, WIND + 3]
    needy = 0
    for i in range(LANES):
        load = s[DEMAND + i] * first_load
        first, second, pv = s[TURBINES + i], s[TURBINES + LANES + i], s[PV + i] * sun
        ac = multiply_add(first, ac1, multiply_add(second, ac2, s[_MORE_AC + i]))
        dc_wind = multiply_add(first, dc1, multiply_add(second, dc2, s[_MORE_DC + i]))
        dc, direct = pv + dc_wind, lower(ac, rules.direct_wind_limit * load)
        net, stored = load - direct, s[STORED + i] * s[KEPT + i]
        most_out = lower(s[MOST_OUT + i], stored * s[ETA_OUT + i])
        invertible = deliverable_kw(rules, s[CONVERTER + i], dc + most_out)
        at_risk = at_risk_kw(rules, pv, dc_wind)
        firm = deliverable_kw(rules, s[CONVERTER + i], dc + most_out - at_risk)
        required = multiply_add(rules.reserve_wind - 1, ac, load * (1 + rules.reserve_load))
        lacking = higher(required - firm, net - invertible)
        if has_hydro:
            lacking -= _hydro_ready(s, i)
        # Once charging has begun, a genset stays on and takes the load off the battery.
        relief = higher(net - deliverable_kw(rules, s[CONVERTER + i], dc), 2 * TINY_KW)
        need = higher(higher(lacking, rules.must_run_kw), s[CHARGING + i] * relief)
        needy += need > TINY_KW
        s[STORED + i] = stored
        s[_ROOM + i] = lower(s[MOST_IN + i], (s[USABLE + i] - stored) * s[PER_ETA_IN + i])
        s[_NET + i], s[_SPARE + i], s[_DC + i], s[_GREEN + i] = net, ac - direct, dc, ac + dc
        s[_INVERTIBLE + i], s[_LACKING + i], s[_NEED + i] = invertible, lacking, need
        s[_AT_RISK + i] = at_risk

    return needy


@inlined
def _offer(rows: Floats, index: int) -> tuple[float, float, float, float]:
    return (
        rows[index, table.MOST],
        rows[index, table.LEAST],
        rows[index, table.IDLE_L],
        rows[index, table.L_PER_KWH],
    )


@inlined
def _commit_block(s: Floats, rows: Floats, first: int, at_least: Floats, is_first: bool) -> int:
    """Raise each lane to the smallest of three combinations that covers it. Returns those left."""
    below = rows[first - 1, table.MOST]
    one, two, three = _offer(rows, first), _offer(rows, first + 1), _offer(rows, first + 2)
    counts, left = at_least[first * LANES : (first + BLOCK) * LANES], 0
    for i in range(LANES):
        need = s[_NEED + i]
        takes_one, takes_two = need > below + TINY_KW, need > one[0] + TINY_KW
        takes_three = need > two[0] + TINY_KW
        left += need > three[0] + TINY_KW
        most, least, idle_l, l_per_kwh = 0.0, 0.0, 0.0, 0.0
        if not is_first:
            most, least, idle_l, l_per_kwh = (
                s[_MOST + i],
                s[_LEAST + i],
                s[_IDLE_L + i],
                s[_L_PER_KWH + i],
            )
        if takes_one:
            most, least, idle_l, l_per_kwh = one
        if takes_two:
            most, least, idle_l, l_per_kwh = two
        if takes_three:
            most, least, idle_l, l_per_kwh = three
        s[_MOST + i], s[_LEAST + i], s[_IDLE_L + i], s[_L_PER_KWH + i] = (
            most,
            least,
            idle_l,
            l_per_kwh,
        )
        counts[i] += 1.0 if takes_one else 0.0
        counts[LANES + i] += 1.0 if takes_two else 0.0
        counts[2 * LANES + i] += 1.0 if takes_three else 0.0
    return left


@inlined
def _commit_by_table(
    s: Floats, rows: Floats, lookup: Lookup, rules: DispatchRules, hours: Floats, lanes: int
) -> int:
    """For AC gensets that are many or unlike. Returns the first lane's combination."""
    for i in range(LANES):
        while_charging = deliverable_kw(rules, s[CONVERTER + i], s[_DC + i])
        others = while_charging if s[CHARGING + i] > 0 else s[_INVERTIBLE + i] + _hydro_ready(s, i)
        s[_OUTPUT + i] = higher(s[_NET + i] - others, rules.must_run_kw)
    index = 0
    for i in range(lanes - 1, -1, -1):
        index = looked_up(rows, lookup, s[_NEED + i], s[_OUTPUT + i])
        s[_MOST + i], s[_LEAST + i], s[_IDLE_L + i], s[_L_PER_KWH + i] = _offer(rows, index)
        hours[index * LANES + i] += 1
    return index


@inlined
def _commit_lane(s: Floats, i: int, rows: Floats, rules: DispatchRules) -> int:
    """For a fleet with DC units, whose output joins that bus's generation."""
    dc, converter, is_charging = s[_DC + i], s[CONVERTER + i], s[CHARGING + i] > 0
    after_hydro = s[_NET + i] - _hydro_ready(s, i)
    net = s[_NET + i] if is_charging else after_hydro
    most_out, at_risk = lower(s[MOST_OUT + i], s[STORED + i] * s[ETA_OUT + i]), s[_AT_RISK + i]
    index, from_dc = 0, 0.0
    if s[_NEED + i] > TINY_KW:
        index, from_dc = cheapest(
            rows, rules, s[_LACKING + i], net, dc, most_out, at_risk, converter, is_charging
        )
    most, least, idle_l, l_per_kwh = _offer(rows, index)
    most_dc = rows[index, table.DC + table.MOST]
    if s[CYCLES + i] > 0:
        for_load = lower(higher(s[_NET + i] - higher(least, rules.must_run_kw), 0.0), converter)
        usable = s[_ROOM + i] - dc + for_load / rules.converter_efficiency
        from_dc = lower(higher(usable, from_dc), most_dc)
    idle_l += (
        rows[index, table.DC + table.IDLE_L] + rows[index, table.DC + table.L_PER_KWH] * from_dc
    )
    s[_MOST + i], s[_LEAST + i], s[_IDLE_L + i], s[_L_PER_KWH + i] = most, least, idle_l, l_per_kwh
    firm = dc + most_out - at_risk
    gained = deliverable_kw(rules, converter, firm + most_dc) - deliverable_kw(
        rules, converter, firm
    )
    unserved = after_hydro - deliverable_kw(rules, converter, dc + most_out + most_dc)
    s[_LACKING + i] = higher(s[_LACKING + i] - gained, unserved)
    s[_INVERTIBLE + i] = deliverable_kw(rules, converter, dc + from_dc + most_out)
    s[_DC + i], s[_DC_DIESEL + i] = dc + from_dc, from_dc
    return index


@inlined
def _converted_charging_to(s: Floats, i: int, rules: DispatchRules, level: float) -> float:
    wanted = (level * s[USABLE + i] - s[STORED + i]) * s[PER_ETA_IN + i]
    charge = lower(higher(wanted, 0.0), s[_ROOM + i])
    return converted_kw(rules, s[CONVERTER + i], s[_DC + i] - charge)


@inlined
def _move_water(s: Floats, i: int, rules: DispatchRules, diesel: float) -> tuple[float, float]:
    """Generate and pump. Both happen in one hour only with wind that the grid turns away."""
    short, spare = s[_NET + i] - diesel, s[_SPARE + i]
    to_floor = _converted_charging_to(s, i, rules, BATTERY_FLOOR)
    hydro = hydro_kw(short, spare, to_floor, _hydro_ready(s, i))
    water = s[WATER + i] - hydro
    # A reversible unit that generates cannot pump.
    most = lower(s[PUMPS + i] - hydro, (s[RESERVOIR + i] - water) * s[PER_ROUND_TRIP + i])
    pumped = pump_kw(short, spare, _converted_charging_to(s, i, rules, BATTERY_FIRST), most)
    s[WATER + i] = lower(multiply_add(pumped, s[ROUND_TRIP + i], water), s[RESERVOIR + i])
    return hydro, pumped


@inlined
def _close_lane(
    s: Floats, i: int, load: float, rules: DispatchRules, has_gensets: bool, has_hydro: bool
) -> tuple[Flows, float, float, float, float]:
    """Run the hour and add it to the totals. Returns its flows, shortage, boiler heat, hydro and
    pumping.
    """
    net, spare, dc, room = s[_NET + i], s[_SPARE + i], s[_DC + i], s[_ROOM + i]
    invertible, converter, is_cycling = s[_INVERTIBLE + i], s[CONVERTER + i], s[CYCLES + i] > 0
    from_ac, diesel, fuel_l, lacking = 0.0, 0.0, 0.0, s[_LACKING + i]
    if has_gensets:
        least, most = s[_LEAST + i], s[_MOST + i]
        stores = invertible + _hydro_ready(s, i) if has_hydro else invertible
        from_ac = genset_kw(rules, net, spare, dc, stores, room, converter, is_cycling, least, most)
        diesel, lacking = from_ac + s[_DC_DIESEL + i], lacking - most
        fuel_l = multiply_add(s[_L_PER_KWH + i], from_ac, s[_IDLE_L + i])
    hydro, pumped = 0.0, 0.0
    if has_hydro:
        hydro, pumped = _move_water(s, i, rules, from_ac)
        of_spare = lower(pumped, spare)
        net, spare = net - hydro + (pumped - of_spare), spare - of_spare
    flows = settle(rules, net, spare, dc, invertible, room, converter, from_ac)
    stored = multiply_add(flows.charge, s[ETA_IN + i], s[STORED + i])
    stored = multiply_add(-flows.discharge, s[PER_ETA_OUT + i], stored)
    stored = lower(higher(stored, 0.0), s[USABLE + i])
    shortage, boiler = higher(lacking, 0.0), boiler_kw(rules, load, fuel_l, diesel, flows.spilled)
    s[STORED + i] = stored
    s[DISCHARGE + i] += flows.discharge
    s[UNMET + i] += flows.unmet
    s[SHORTAGE + i] += shortage
    s[BOILER + i] += boiler
    if has_gensets:
        has_begun = (s[CHARGING + i] > 0) | (lower(diesel, flows.charge) > TINY_KW)
        s[CHARGING + i] = 1.0 if has_begun & (stored < s[SET_POINT + i]) else 0.0
        s[DIESEL + i] += diesel
        s[DIESEL_SPILLED + i] += higher(flows.spilled - s[_GREEN + i], 0.0)
        s[FUEL + i] += fuel_l
    return flows, shortage, boiler, hydro, pumped


@inlined
def _close_hour(
    s: Floats, load: float, rules: DispatchRules, has_gensets: bool, has_hydro: bool
) -> None:
    for i in range(LANES):
        _close_lane(s, i, load, rules, has_gensets, has_hydro)


@compiled
def run_lanes(
    s: Floats,
    weather: Floats,
    rules: DispatchRules,
    rows: Floats,
    lookup: Lookup,
    warm_up_hours: int,
    hours: Floats,
    record: Floats,
) -> None:
    """Fill in the totals of `s`, and `hours` (combination × lane, flat).

    If `record` has rows, only the first lane runs to the end of each hour, and is recorded.
    """
    has_further_turbines, in_passes = weather.shape[1] > WIND + 4, lookup.way == table.IN_PASSES
    has_hydro, lanes = False, 1 if len(record) else LANES
    for i in range(LANES):
        has_hydro |= s[RESERVOIR + i] > 0
    for step in range(-warm_up_hours, HOURS):
        hour = step + HOURS if step < 0 else step
        if step == 0:
            for i in range(LANES):
                s[START + i], s[START_WATER + i] = s[STORED + i], s[WATER + i]
            s[DIESEL : SHORTAGE + LANES] = 0.0
            hours[:] = 0.0
        if has_further_turbines:
            _add_further_turbines(s, weather, hour)
        load, index = weather[hour, LOAD], 0
        # Here and below, constant flags give each case a loop of its own, with no branch in it.
        needy = (
            _open_hour(s, weather, hour, rules, True)
            if has_hydro
            else _open_hour(s, weather, hour, rules, False)
        )
        has_gensets = needy > 0 and len(rows) > 1

        if has_gensets and in_passes:
            left, first = _commit_block(s, rows, 1, hours, True), 1 + BLOCK
            while left and first < len(rows):
                left, first = _commit_block(s, rows, first, hours, False), first + BLOCK
        elif has_gensets and lookup.way == table.BY_TABLE:
            index = _commit_by_table(s, rows, lookup, rules, hours, lanes)
        elif has_gensets:
            for i in range(lanes - 1, -1, -1):
                index = _commit_lane(s, i, rows, rules)
                hours[index * LANES + i] += 1

        if len(record):
            while has_gensets and in_passes and rows[index, table.MOST] < s[_MOST]:
                index += 1
            flows, shortage, boiler, hydro, pumped = _close_lane(
                s, 0, load, rules, has_gensets, has_hydro
            )
            for row in range(len(flows)):
                record[row, hour] = flows[row]
            record[DC_DIESEL_KW, hour] = s[_DC_DIESEL] if has_gensets else 0.0
            record[STORED_KWH, hour], record[SHORTAGE_KW, hour] = s[STORED], shortage
            record[HYDRO_KW, hour], record[PUMP_KW, hour] = hydro, pumped
            record[WATER_KWH, hour] = s[WATER]
            record[BOILER_KW, hour], record[COMBINATION, hour] = boiler, index
        elif has_gensets and has_hydro:
            _close_hour(s, load, rules, True, True)
        elif has_gensets:
            _close_hour(s, load, rules, True, False)
        elif has_hydro:
            _close_hour(s, load, rules, False, True)
        else:
            _close_hour(s, load, rules, False, False)

    if in_passes:  # so far each entry counts its own hours and those of all larger combinations
        for entry in range(LANES, len(hours) - LANES):
            hours[entry] -= hours[entry + LANES]
