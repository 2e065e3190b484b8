"""The year of 64 designs at once: hours outside, designs inside.

One design's hours depend on each other, so a loop over them waits on latency. Across designs
nothing depends, and the compiler turns each pass over the lanes into vector instructions.

The merit order for the load is: other sources, wind and PV, hydro, the battery, then imports and
gensets by what the hour costs with each, and last what the stores keep back. For a surplus it is:
the battery's first half, pumps, the rest of the battery, loads that wait, fresh water, the heater,
exports. What is left is curtailed.
"""

from engine.plant.kernel import commitment as table
from engine.plant.kernel import extras, fuel_stop, heat, sources, waiting
from engine.plant.kernel import lanes as at
from engine.plant.kernel.commitment import BLOCK, Lookup, cheapest, looked_up
from engine.plant.kernel.extras import Extras
from engine.plant.kernel.lanes import LANES
from engine.plant.kernel.step import (
    ONE,
    TWO,
    ZERO,
    DispatchRules,
    Flows,
    Series,
    afresh,
    at_risk_kw,
    converted_kw,
    deliverable_kw,
    genset_kw,
    higher,
    hydro_kw,
    inverted_per_kw,
    lower,
    pump_kw,
    settle,
)
from engine.support.arrays import HOURS, Floats
from engine.support.compiled import compiled, inlined, multiply_add

_CONVERTER_KW, _SPILLED_KW = (Flows._fields.index(name) for name in ("converter", "spilled"))
_VECTOR = 16  # lanes in the widest vector instruction


@inlined
def _add_further_sources(s: Floats, width: int, weather: Floats, hour: int) -> None:
    """All but the first two, which `_open_hour` adds itself."""
    s[at.MORE_AC : at.MORE_DC + LANES] = ZERO
    for source in range(2, (weather.shape[1] - at.OUTPUTS) // 2):
        ac, dc = weather[hour, at.OUTPUTS + 2 * source], weather[hour, at.OUTPUTS + 2 * source + 1]
        units = s[at.SOURCES + source * LANES :]
        for i in range(width):
            s[at.MORE_AC + i] += units[i] * ac
            s[at.MORE_DC + i] += units[i] * dc


@inlined
def _add_loads(s: Floats, width: int, added_kw: Floats, hour: int) -> None:
    for i in range(width):
        s[at.MORE_LOAD + i] = s[at.DESALINATING + i]
    for load in range(added_kw.shape[1]):
        load_kw, has_load = added_kw[hour, load], s[at.HAS_LOAD + load * LANES :]
        if load_kw:
            for i in range(width):
                s[at.MORE_LOAD + i] += has_load[i] * load_kw


@inlined
def _hydro_ready(s: Floats, i: int) -> float:
    return lower(s[at.HYDRO + i], s[at.PUMPED + i])


@inlined
def _open_hour(
    s: Floats, width: int, weather: Floats, hour: int, rules: DispatchRules, has_hydro: bool
) -> bool:
    """What renewables and stores can do. Returns whether some lane needs a genset.

    The reserve is against a drop in what reaches the load. Output that the converter could not
    pass anyway needs none, so more wind or PV never asks for more gensets.
    """
    first_load, sun = weather[hour, at.LOAD], weather[hour, at.SUN]
    ac1, dc1 = weather[hour, at.OUTPUTS], weather[hour, at.OUTPUTS + 1]
    ac2, dc2 = weather[hour, at.OUTPUTS + 2], weather[hour, at.OUTPUTS + 3]
    sun_on_ac, needy = inverted_per_kw(rules, sun), False
    for i in range(width):
        load = multiply_add(s[at.DEMAND + i], first_load, s[at.MORE_LOAD + i])
        first, second, pv = s[at.SOURCES + i], s[at.SOURCES + LANES + i], s[at.PV + i] * sun
        ac = multiply_add(first, ac1, multiply_add(second, ac2, s[at.MORE_AC + i]))
        dc_wind = multiply_add(first, dc1, multiply_add(second, dc2, s[at.MORE_DC + i]))
        dc = pv + dc_wind
        direct = lower(ac, multiply_add(rules.direct_wind_limit, load, s[at.BACKING + i]))
        ac_pv = s[at.PV_ON_AC + i] * sun_on_ac
        direct = lower(direct + ac_pv, load)
        net, stored = load - direct, s[at.STORED + i] * s[at.KEPT + i]
        most_out = lower(s[at.MOST_OUT + i], stored * s[at.ETA_OUT + i])
        invertible = deliverable_kw(rules, s[at.CONVERTER + i], dc + most_out)
        at_risk = at_risk_kw(rules, pv, dc_wind)
        firm = deliverable_kw(rules, s[at.CONVERTER + i], dc + most_out - at_risk)
        required = multiply_add(rules.reserve_wind - ONE, ac, load * (ONE + rules.reserve_load))
        required = multiply_add(rules.reserve_pv - ONE, ac_pv, required)
        required = multiply_add(rules.reserve_load, s[at.OTHER + i], required)
        ac += ac_pv
        lacking = higher(required - firm, net - invertible)
        if has_hydro:
            lacking -= _hydro_ready(s, i)
        # Once charging has begun, a genset stays on and takes the load off the battery.
        relief = higher(net - deliverable_kw(rules, s[at.CONVERTER + i], dc), TWO * rules.tiny_kw)
        need = higher(higher(lacking, rules.must_run_kw), s[at.CHARGING + i] * relief)
        needy |= need > rules.tiny_kw
        s[at.STORED + i] = stored
        s[at.ROOM + i] = lower(
            s[at.MOST_IN + i], (s[at.USABLE + i] - stored) * s[at.PER_ETA_IN + i]
        )
        s[at.NET + i], s[at.SPARE + i], s[at.DC + i], s[at.GREEN + i] = (
            net,
            ac - direct,
            dc,
            ac + dc + s[at.OTHER + i],
        )
        s[at.INVERTIBLE + i], s[at.LACKING + i], s[at.NEED + i] = invertible, lacking, need
        s[at.AT_RISK + i] = at_risk

    return needy


@inlined
def _form_the_grid(s: Floats, width: int, first_load: float, rules: DispatchRules) -> bool:
    """Gensets run unless the stores could carry the whole load, even at the end of the hour."""
    needy = False
    for i in range(width):
        load = multiply_add(s[at.DEMAND + i], first_load, s[at.MORE_LOAD + i])
        converter = s[at.CONVERTER + i]
        deficit = higher(s[at.NET + i] - deliverable_kw(rules, converter, s[at.DC + i]), ZERO)
        hydro = lower(deficit, _hydro_ready(s, i))
        battery_kwh = rules.converter_efficiency * s[at.STORED + i] * s[at.ETA_OUT + i]
        battery_kw = rules.forming_per_h * higher(battery_kwh - deficit + hydro, ZERO)
        battery_kw = lower(battery_kw, deliverable_kw(rules, converter, s[at.MOST_OUT + i]))
        water_kw = lower(s[at.HYDRO + i], rules.forming_per_h * (s[at.PUMPED + i] - hydro))
        s[at.UNFORMED + i] = unformed = load - battery_kw - water_kw
        s[at.NEED + i] = need = higher(afresh(s[at.NEED + i]), lower(unformed, rules.forming_kw))
        needy |= need > rules.tiny_kw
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
def _commit_block(
    s: Floats,
    width: int,
    rows: Floats,
    first: int,
    at_least: Floats,
    tiny_kw: float,
    is_first: bool,
) -> bool:
    """Raise each lane to the smallest of three combinations that covers it.

    Returns whether some lane needs more.
    """
    below = rows[first - 1, table.MOST]
    one, two, three = _offer(rows, first), _offer(rows, first + 1), _offer(rows, first + 2)
    counts, left = at_least[first * LANES : (first + BLOCK) * LANES], False
    for i in range(width):
        need = s[at.NEED + i]
        takes_one, takes_two = need > below + tiny_kw, need > one[0] + tiny_kw
        takes_three = need > two[0] + tiny_kw
        left |= need > three[0] + tiny_kw
        most, least, idle_l, l_per_kwh = ZERO, ZERO, ZERO, ZERO
        if not is_first:
            most, least, idle_l, l_per_kwh = (
                s[at.MOST + i],
                s[at.LEAST + i],
                s[at.IDLE_L + i],
                s[at.L_PER_KWH + i],
            )
        if takes_one:
            most, least, idle_l, l_per_kwh = one
        if takes_two:
            most, least, idle_l, l_per_kwh = two
        if takes_three:
            most, least, idle_l, l_per_kwh = three
        s[at.MOST + i], s[at.LEAST + i], s[at.IDLE_L + i], s[at.L_PER_KWH + i] = (
            most,
            least,
            idle_l,
            l_per_kwh,
        )
        counts[i] += ONE if takes_one else ZERO
        counts[LANES + i] += ONE if takes_two else ZERO
        counts[2 * LANES + i] += ONE if takes_three else ZERO
    return left


@inlined
def _commit_by_table(
    s: Floats,
    width: int,
    rows: Floats,
    lookup: Lookup,
    rules: DispatchRules,
    hours: Floats,
    count: int,
) -> int:
    """For AC gensets that are many or unlike. Returns the first lane's combination."""
    for i in range(width):
        while_charging = deliverable_kw(rules, s[at.CONVERTER + i], s[at.DC + i])
        others = (
            while_charging
            if s[at.CHARGING + i] > ZERO
            else s[at.INVERTIBLE + i] + _hydro_ready(s, i)
        )
        left = s[at.NET + i] - others - s[at.FIRST_IMPORTS + i]
        s[at.OUTPUT + i] = higher(left, higher(rules.must_run_kw, s[at.FLOOR + i]))
    index = 0
    for i in range(count - 1, -1, -1):
        index = looked_up(rows, lookup, s[at.NEED + i], s[at.OUTPUT + i])
        s[at.MOST + i], s[at.LEAST + i], s[at.IDLE_L + i], s[at.L_PER_KWH + i] = _offer(rows, index)
        hours[index * LANES + i] += 1
    return index


@inlined
def _commit_lane(s: Floats, i: int, rows: Floats, rules: DispatchRules) -> int:
    """For a fleet with DC units, whose output joins that bus's generation."""
    dc, converter, is_charging = s[at.DC + i], s[at.CONVERTER + i], s[at.CHARGING + i] > ZERO
    after_imports = s[at.NET + i] - s[at.FIRST_IMPORTS + i]
    after_hydro = after_imports - _hydro_ready(s, i)
    net = after_imports if is_charging else after_hydro
    most_out, at_risk = (
        lower(s[at.MOST_OUT + i], s[at.STORED + i] * s[at.ETA_OUT + i]),
        s[at.AT_RISK + i],
    )
    index, from_dc = 0, ZERO
    if s[at.NEED + i] > rules.tiny_kw:
        lacking, unformed = s[at.LACKING + i], s[at.UNFORMED + i] - s[at.FIRST_IMPORTS + i]
        if unformed > rules.tiny_kw:
            lacking = higher(lacking, lower(unformed, rules.forming_kw))
        index, from_dc = cheapest(
            rows, rules, lacking, net, dc, most_out, at_risk, converter, is_charging
        )
    most, least, idle_l, l_per_kwh = _offer(rows, index)
    most_dc = rows[index, table.DC + table.MOST]
    if s[at.CYCLES + i] > ZERO:
        for_load = lower(higher(s[at.NET + i] - higher(least, rules.must_run_kw), ZERO), converter)
        usable = s[at.ROOM + i] - dc + for_load / rules.converter_efficiency
        from_dc = lower(higher(usable, from_dc), most_dc)
    idle_l += (
        rows[index, table.DC + table.IDLE_L] + rows[index, table.DC + table.L_PER_KWH] * from_dc
    )
    s[at.MOST + i], s[at.LEAST + i], s[at.IDLE_L + i], s[at.L_PER_KWH + i] = (
        most,
        least,
        idle_l,
        l_per_kwh,
    )
    firm = dc + most_out - at_risk
    gained = deliverable_kw(rules, converter, firm + most_dc) - deliverable_kw(
        rules, converter, firm
    )
    unserved = after_hydro - deliverable_kw(rules, converter, dc + most_out + most_dc)
    s[at.LACKING + i] = higher(s[at.LACKING + i] - gained, unserved)
    s[at.INVERTIBLE + i] = deliverable_kw(rules, converter, dc + from_dc + most_out)
    s[at.DC + i], s[at.DC_DIESEL + i] = dc + from_dc, from_dc
    return index


@inlined
def _converted_charging_to(s: Floats, i: int, rules: DispatchRules, level: float) -> float:
    wanted = (level * s[at.USABLE + i] - s[at.STORED + i]) * s[at.PER_ETA_IN + i]
    charge = lower(higher(wanted, ZERO), s[at.ROOM + i])
    return converted_kw(rules, s[at.CONVERTER + i], s[at.DC + i] - charge)


@inlined
def _load_gensets(s: Floats, width: int, rules: DispatchRules, has_hydro: bool) -> None:
    """What the running AC gensets make."""
    for i in range(width):
        net, spare, dc, room = s[at.NET + i], s[at.SPARE + i], s[at.DC + i], s[at.ROOM + i]
        converter, is_cycling = s[at.CONVERTER + i], s[at.CYCLES + i] > ZERO
        least, most, stores = s[at.LEAST + i], s[at.MOST + i], s[at.INVERTIBLE + i]
        if has_hydro:
            stores += _hydro_ready(s, i)
        s[at.AC_DIESEL + i] = genset_kw(
            rules, net, spare, dc, stores, room, converter, is_cycling, least, most
        )


@inlined
def _move_water(s: Floats, width: int, rules: DispatchRules, has_gensets: bool) -> None:
    """Generate and pump. Both happen in one hour only with wind that the grid turns away."""
    for i in range(width):
        short = s[at.NET + i] - s[at.AC_DIESEL + i] if has_gensets else s[at.NET + i]
        to_floor = _converted_charging_to(s, i, rules, rules.battery_floor)
        to_first_share = _converted_charging_to(s, i, rules, rules.battery_first)
        hydro = hydro_kw(short, s[at.SPARE + i], to_floor, _hydro_ready(s, i))
        water, reservoir = s[at.PUMPED + i] - hydro, s[at.RESERVOIR + i]
        # A reversible unit that generates cannot pump.
        most = lower(s[at.PUMPS + i] - hydro, (reservoir - water) * s[at.PER_ROUND_TRIP + i])
        pumped = pump_kw(short, s[at.SPARE + i], to_first_share, most)
        s[at.PUMPED + i] = lower(multiply_add(pumped, s[at.ROUND_TRIP + i], water), reservoir)
        s[at.FROM_HYDRO + i], s[at.PUMPING + i] = hydro, pumped


@inlined
def _close_lane(
    s: Floats, i: int, rules: DispatchRules, has_gensets: bool, has_hydro: bool
) -> tuple[Flows, float]:
    """Balance the hour and add it to the totals. Returns its flows and its shortage."""
    net, spare, dc, room = s[at.NET + i], s[at.SPARE + i], s[at.DC + i], s[at.ROOM + i]
    invertible, converter = s[at.INVERTIBLE + i], s[at.CONVERTER + i]
    from_ac, diesel, fuel_l, lacking = ZERO, ZERO, ZERO, s[at.LACKING + i]
    if has_gensets:
        from_ac = s[at.AC_DIESEL + i]
        diesel, lacking = from_ac + s[at.DC_DIESEL + i], lacking - s[at.MOST + i]
        fuel_l = multiply_add(s[at.L_PER_KWH + i], from_ac, s[at.IDLE_L + i])
    if has_hydro:
        hydro, pumped = s[at.FROM_HYDRO + i], s[at.PUMPING + i]
        of_spare = lower(pumped, spare)
        net, spare = net - hydro + (pumped - of_spare), spare - of_spare
    flows = settle(rules, net, spare, dc, invertible, room, converter, from_ac)
    stored = multiply_add(flows.charge, s[at.ETA_IN + i], s[at.STORED + i])
    stored = multiply_add(-flows.discharge, s[at.PER_ETA_OUT + i], stored)
    stored = lower(higher(stored, ZERO), s[at.USABLE + i])
    shortage = higher(lacking, ZERO)
    s[at.STORED + i] = stored
    s[at.SPILLED + i], s[at.CONVERTED + i] = flows.spilled, flows.converter
    s[at.DISCHARGE + i] += flows.discharge
    s[at.UNMET + i] += flows.unmet
    s[at.SHORTAGE + i] += shortage
    if has_gensets:
        has_begun = (s[at.CHARGING + i] > ZERO) | (lower(diesel, flows.charge) > rules.tiny_kw)
        s[at.CHARGING + i] = (
            ONE if has_begun & (stored < s[at.SET_POINT + i] * rules.nearly_one) else ZERO
        )
        s[at.DIESEL + i] += diesel
        s[at.DIESEL_SPILLED + i] += higher(flows.spilled - s[at.GREEN + i], ZERO)
        s[at.FUEL + i] += fuel_l
        s[at.BURNING + i], s[at.GENERATING + i] = fuel_l, diesel
    return flows, shortage


@inlined
def _close_hour(
    s: Floats, width: int, rules: DispatchRules, has_gensets: bool, has_hydro: bool
) -> None:
    for i in range(width):
        _close_lane(s, i, rules, has_gensets, has_hydro)


@inlined
def _record_further_passes(s: Floats, record: Floats, hour: int) -> None:
    record[_CONVERTER_KW, hour], record[_SPILLED_KW, hour] = s[at.CONVERTED], s[at.SPILLED]
    record[at.IMPORT_KW, hour], record[at.EXPORT_KW, hour] = s[at.IMPORTING], s[at.EXPORTING]
    record[at.DESALINATION_KW, hour] = s[at.DESALINATING] + s[at.FROM_SURPLUS]
    record[at.TANK_KWH, hour], record[at.BOILER_KW, hour] = s[at.TANK], s[at.BOILING]
    record[at.OTHER_KW, hour], record[at.WAITED_KW, hour] = s[at.OTHER], s[at.SERVING]
    record[at.HEATER_KW, hour], record[at.RECOVERED_KW, hour] = s[at.HEATING], s[at.RECOVERING]
    record[at.HEAT_STORED_KWH, hour] = s[at.HEAT_STORED]


@compiled
def run_lanes(
    s: Floats,
    weather: Floats,
    rules: DispatchRules,
    rows: Floats,
    lookup: Lookup,
    more: Extras,
    schedule: Floats,
    added_kw: Floats,
    series: Series,
    warm_up_hours: int,
    hours: Floats,
    record: Floats,
    count: int,
) -> None:
    """Fill in the totals of the first `count` lanes of `s`, and `hours` (combination × lane, flat).

    `more` applies if `schedule` has rows. If `record` has rows, only the first lane runs to
    the end of each hour, and is recorded.
    """
    has_further_sources, in_passes = (
        weather.shape[1] > at.OUTPUTS + 4,
        lookup.way == table.IN_PASSES,
    )
    has_hydro, has_dear_imports, has_extras = False, False, len(schedule) > 0
    has_fuel_stop, has_heat = s[at.CRITICAL] > ZERO, series.heat_kw.shape[1] > 0
    has_others, has_waiting = series.profiles.shape[1] > 0, series.fastest_kw.shape[1] > 0
    # The compiler then knows that a pass ends on a whole vector, and stays within its rows.
    width = _VECTOR * min((count + _VECTOR - 1) // _VECTOR, LANES // _VECTOR)
    for i in range(width):
        has_hydro |= s[at.RESERVOIR + i] > ZERO
        has_dear_imports |= s[at.IMPORT_PRICE + i] > ZERO
    for step in range(-warm_up_hours, HOURS):
        hour = step + HOURS if step < 0 else step
        if step == 0:
            for i in range(width):
                s[at.START + i], s[at.START_PUMPED + i] = s[at.STORED + i], s[at.PUMPED + i]
                s[at.TO_MAKE + i] = more.desalination_kwh
            s[at.DIESEL : at.AFTER_TOTALS] = ZERO
            hours[:] = ZERO
        if has_fuel_stop:
            fuel_stop.begin(s, width, step)
        if has_further_sources:
            _add_further_sources(s, width, weather, hour)
        load, index = weather[hour, at.LOAD], 0
        cable_works = schedule[hour, at.CABLE_WORKS] if has_extras else ZERO
        if has_extras:
            extras.draw_water(s, width, more, schedule, hour, HOURS - 1 - step)
        if has_extras or has_others or added_kw.shape[1]:
            _add_loads(s, width, added_kw, hour)
        if has_waiting:
            waiting.call_due(s, width, series, hour)
        if has_others:
            sources.supply(s, width, series.profiles, hour)
        # Here and below, constant flags give each case a loop of its own, with no branch in it.
        needy = (
            _open_hour(s, width, weather, hour, rules, True)
            if has_hydro
            else _open_hour(s, width, weather, hour, rules, False)
        )
        if rules.forming_kw and len(rows) > 1:
            needy = _form_the_grid(s, width, load, rules)
        if has_extras:
            needy = extras.call_gensets(s, width, rules, more, load, cable_works, len(rows) > 1)
        if has_dear_imports and cable_works > ZERO:
            needy = extras.weigh_imports(s, width, rules, more, rows)
        if has_fuel_stop:
            fuel_stop.stop_dry_gensets(s, width)
        has_gensets = needy and len(rows) > 1

        if has_gensets and in_passes:
            left, first = _commit_block(s, width, rows, 1, hours, rules.tiny_kw, True), 1 + BLOCK
            while left and first < len(rows):
                left, first = (
                    _commit_block(s, width, rows, first, hours, rules.tiny_kw, False),
                    first + BLOCK,
                )
        elif has_gensets and lookup.way == table.BY_TABLE:
            index = _commit_by_table(s, width, rows, lookup, rules, hours, count)
        elif has_gensets:
            for i in range(count - 1, -1, -1):
                index = _commit_lane(s, i, rows, rules)
                hours[index * LANES + i] += 1

        if has_extras:
            extras.share_deficit(s, width, rules, more, cable_works, has_gensets)

        # These could be part of the last pass, but the processor overlaps short passes better.
        if has_gensets and has_hydro:
            _load_gensets(s, width, rules, True)
            _move_water(s, width, rules, True)
        elif has_gensets:
            _load_gensets(s, width, rules, False)
        elif has_hydro:
            _move_water(s, width, rules, False)

        if len(record):
            while has_gensets and in_passes and rows[index, table.MOST] < s[at.MOST]:
                index += 1
            flows, shortage = _close_lane(s, 0, rules, has_gensets, has_hydro)
            for row in range(len(flows)):
                record[row, hour] = flows[row]
            record[at.DC_DIESEL_KW, hour] = s[at.DC_DIESEL] if has_gensets else ZERO
            record[at.STORED_KWH, hour], record[at.SHORTAGE_KW, hour] = s[at.STORED], shortage
            record[at.HYDRO_KW, hour], record[at.PUMP_KW, hour] = s[at.FROM_HYDRO], s[at.PUMPING]
            record[at.RESERVOIR_KWH, hour] = s[at.PUMPED]
            record[at.COMBINATION, hour] = index
        elif has_gensets and has_hydro:
            _close_hour(s, width, rules, True, True)
        elif has_gensets:
            _close_hour(s, width, rules, True, False)
        elif has_hydro:
            _close_hour(s, width, rules, False, True)
        else:
            _close_hour(s, width, rules, False, False)

        if rules.heat_share:
            heat.fire_boiler(s, width, load, rules, has_gensets)
        if has_waiting:
            waiting.serve_early(s, width, rules, series, hour)
        if more.desalination_kwh:
            extras.make_water(s, width, rules, more)
        if has_heat:
            heat.serve(s, width, rules, series.heat_kw[hour, 0], has_gensets)
        if has_extras:
            extras.export(s, width, rules, cable_works)
        if len(record):
            _record_further_passes(s, record, hour)
        if has_fuel_stop and fuel_stop.count_hour(s, width, rules, step, has_gensets):
            break

    if in_passes:  # so far each entry counts its own hours and those of all larger combinations
        for entry in range(LANES, len(hours) - LANES):
            hours[entry] -= hours[entry + LANES]
