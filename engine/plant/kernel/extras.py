"""An operator's rules, fresh water and a cable, as further passes of the hourly loop.

They run before and after the plant's own passes, so a plant without them pays nothing for them.
None of them looks at a later hour's weather or load.
"""

from typing import NamedTuple

from engine.plant.kernel import lanes as at
from engine.plant.kernel.step import (
    ONE,
    TWO,
    ZERO,
    DispatchRules,
    Flows,
    deliverable_kw,
    higher,
    lower,
)
from engine.support.arrays import Floats
from engine.support.compiled import inlined

_CONVERTER_KW, _SPILLED_KW = (Flows._fields.index(name) for name in ("converter", "spilled"))


class Operator(NamedTuple):
    """When gensets run that automatic control would stop. The defaults are automatic control."""

    stop_above: float = 0.0  # renewable output over the load
    restart_below: float = 0.0
    diesel_floor_kw: float = 0.0
    stores_rest_with_diesel: bool = False
    min_run_hours: float = 0.0


class Extras(NamedTuple):
    operator: Operator = Operator()
    # Fresh water counts as the electricity that makes it.
    desalination_kwh: float = 0.0
    desalination_kw: float = 0.0
    tank_kwh: float = 0.0
    imports_go_first: bool = False


@inlined
def _within(value: float, least: float, most: float) -> float:
    return lower(higher(value, least), most)


@inlined
def draw_water(
    s: Floats, width: int, more: Extras, schedule: Floats, hour: int, hours_left: int
) -> None:
    """Desalination becomes ordinary load if the tank would run dry, or end the year lower."""
    draw, least = schedule[hour, at.DRAW], schedule[hour, at.LEAST_IN_TANK]
    later = more.desalination_kw * s.dtype.type(hours_left)
    for i in range(width):
        level = s[at.TANK + i] - draw
        made = _within(higher(least - level, s[at.TO_MAKE + i] - later), ZERO, more.desalination_kw)
        s[at.TANK + i] = higher(level + made, least)
        s[at.TO_MAKE + i] -= made
        s[at.DESALINATING + i] = made
        s[at.HYDRO + i] = s[at.RATED_HYDRO + i]  # the last hour may have rested it


@inlined
def _stores_kw(s: Floats, i: int) -> float:
    """The most that the DC bus and hydro can give."""
    stores_kw: float = s[at.INVERTIBLE + i] + lower(s[at.HYDRO + i], s[at.PUMPED + i])
    return stores_kw


@inlined
def call_gensets(
    s: Floats,
    width: int,
    rules: DispatchRules,
    more: Extras,
    first_load: float,
    cable_works: float,
    has_fleet: bool,
) -> bool:
    """The capacity wanted of the gensets, given cable and operator. Returns whether any is."""
    operator, needy = more.operator, False
    for i in range(width):
        load = s[at.DEMAND + i] * first_load + s[at.DESALINATING + i]
        cable, net = cable_works * s[at.CABLE + i], s[at.NET + i]
        first_imports = cable if more.imports_go_first else ZERO
        lacking = s[at.LACKING + i] - cable
        relief = net - first_imports - deliverable_kw(rules, s[at.CONVERTER + i], s[at.DC + i])
        need = higher(higher(lacking, net - first_imports - _stores_kw(s, i)), rules.must_run_kw)
        need = higher(need, s[at.CHARGING + i] * higher(relief, TWO * rules.tiny_kw))

        # A cable counts as output, and one that can carry the whole load ends all caution.
        output, run_hours = s[at.GREEN + i] + cable, s[at.RUN_HOURS + i]
        is_low = output < (operator.stop_above if run_hours > ZERO else ZERO) * load
        is_low = (is_low | (output < operator.restart_below * load)) & (cable < load)
        is_early = (run_hours > ZERO) & (run_hours < operator.min_run_hours)
        is_on = has_fleet & ((need > rules.tiny_kw) | is_low | is_early)
        floor = higher(
            operator.diesel_floor_kw, relief if operator.stores_rest_with_diesel else ZERO
        )
        s[at.RUN_HOURS + i] = run_hours + ONE if is_on else ZERO
        s[at.FLOOR + i] = floor if is_on else ZERO
        s[at.NEED + i] = higher(higher(need, floor), TWO * rules.tiny_kw) if is_on else ZERO
        s[at.LACKING + i], s[at.FIRST_IMPORTS + i] = lacking, first_imports
        needy |= is_on
    return needy


@inlined
def share_deficit(
    s: Floats, width: int, rules: DispatchRules, more: Extras, cable_works: float, has_gensets: bool
) -> None:
    """Once the gensets are chosen: the imports, and the least that the gensets then make."""
    for i in range(width):
        is_on = has_gensets & (s[at.RUN_HOURS + i] > ZERO)
        is_resting = is_on & more.operator.stores_rest_with_diesel
        most = s[at.MOST + i] if is_on else ZERO
        least = higher(higher(s[at.LEAST + i], rules.must_run_kw), more.operator.diesel_floor_kw)
        least = lower(least, most)
        from_dc = deliverable_kw(rules, s[at.CONVERTER + i], s[at.DC + i])
        short = s[at.NET + i] - (from_dc if is_resting else _stores_kw(s, i))
        wanted = short - (least if more.imports_go_first else most)
        imported = _within(wanted, ZERO, cable_works * s[at.CABLE + i])
        short -= imported
        s[at.LEAST + i] = _within(short, least, most) if is_resting else least
        hydro = s[at.HYDRO + i]
        s[at.HYDRO + i] = _within(short - most, ZERO, hydro) if is_resting else hydro
        s[at.NET + i] -= imported
        s[at.IMPORTING + i] = imported
        s[at.IMPORTED + i] += imported


@inlined
def use_surplus(
    s: Floats, width: int, rules: DispatchRules, more: Extras, cable_works: float
) -> None:
    """What the stores leave makes water, up to the year's demand, and the rest is exported."""
    efficiency = rules.converter_efficiency
    for i in range(width):
        spilled, converted = s[at.SPILLED + i], s[at.CONVERTED + i]
        inverted = higher(converted, ZERO)
        on_dc = _within(
            s[at.DC + i] - inverted * (ONE / efficiency) - s[at.ROOM + i], ZERO, spilled
        )
        on_ac = spilled - on_dc
        surplus = on_ac + deliverable_kw(rules, s[at.CONVERTER + i] - inverted, on_dc)
        room = lower(more.desalination_kw - s[at.DESALINATING + i], more.tank_kwh - s[at.TANK + i])
        water = higher(lower(lower(room, s[at.TO_MAKE + i]), surplus), ZERO)
        # The cable works one way at a time.
        cable = ZERO if s[at.IMPORTING + i] > rules.tiny_kw else cable_works * s[at.CABLE + i]
        exported = _within(surplus - water, ZERO, cable)
        through = higher(water + exported - on_ac, ZERO)
        s[at.SPILLED + i] = spilled - lower(water + exported, on_ac) - through * (ONE / efficiency)
        s[at.CONVERTED + i] = converted + through
        s[at.DIESEL_SPILLED + i] -= _within(spilled - s[at.GREEN + i], ZERO, water)
        s[at.TANK + i] += water
        s[at.TO_MAKE + i] -= water
        s[at.FROM_SURPLUS + i], s[at.EXPORTING + i] = water, exported
        # Water that could not wait came from surplus too, if some was still left.
        is_ample = (surplus > rules.tiny_kw) & (s[at.SPARE + i] < rules.tiny_kw)
        s[at.SURPLUS_DESALINATED + i] += water + (s[at.DESALINATING + i] if is_ample else ZERO)
        s[at.EXPORTED + i] += exported


@inlined
def record_first_lane(s: Floats, record: Floats, hour: int) -> None:
    record[_CONVERTER_KW, hour], record[_SPILLED_KW, hour] = s[at.CONVERTED], s[at.SPILLED]
    record[at.IMPORT_KW, hour], record[at.EXPORT_KW, hour] = s[at.IMPORTING], s[at.EXPORTING]
    record[at.DESALINATION_KW, hour] = s[at.DESALINATING] + s[at.FROM_SURPLUS]
    record[at.TANK_KWH, hour] = s[at.TANK]
