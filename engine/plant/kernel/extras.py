"""An operator's rules, fresh water and a cable, as further passes of the hourly loop.

They run before and after the plant's own passes, so a plant without them pays nothing for them.
None of them looks at a later hour's weather or load.
"""

from typing import NamedTuple, cast

import numpy as np

from engine.plant.kernel import commitment as table
from engine.plant.kernel import lanes as at
from engine.plant.kernel import surplus
from engine.plant.kernel.step import (
    ONE,
    TWO,
    ZERO,
    DispatchRules,
    afresh,
    converted_kw,
    deliverable_kw,
    higher,
    lower,
    within,
)
from engine.support.arrays import Floats
from engine.support.compiled import inlined

_NO_COST = cast(float, np.float32(np.inf))  # of an hour for which no gensets have been priced yet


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


@inlined
def draw_water(
    s: Floats, width: int, more: Extras, schedule: Floats, hour: int, hours_left: int
) -> None:
    """Desalination becomes ordinary load if the tank would run dry, or end the year lower."""
    draw, least = schedule[hour, at.DRAW], schedule[hour, at.LEAST_IN_TANK]
    later = more.desalination_kw * s.dtype.type(hours_left)
    for i in range(width):
        level = s[at.TANK + i] - draw
        made = within(higher(least - level, s[at.TO_MAKE + i] - later), ZERO, more.desalination_kw)
        s[at.TANK + i] = higher(level + made, least)
        s[at.TO_MAKE + i] -= made
        s[at.DESALINATING + i] = made
        s[at.HYDRO + i] = s[at.RATED_HYDRO + i]  # the last hour may have rested it


@inlined
def _after_stores_kw(s: Floats, i: int, rules: DispatchRules, is_resting: bool) -> float:
    """The load that is left for imports and gensets, with what refills the stores' reserve."""
    kept_back, converter, dc = s[at.KEPT_BACK + i], s[at.CONVERTER + i], s[at.DC + i]
    lacking_kwh = kept_back * s[at.USABLE + i] - s[at.STORED + i]
    most_out = ZERO if is_resting else s[at.MOST_OUT + i]
    charge = within(lacking_kwh * s[at.PER_ETA_IN + i], ZERO, s[at.ROOM + i])
    discharge = within(-lacking_kwh * s[at.ETA_OUT + i], ZERO, most_out)
    lacking_kwh = kept_back * s[at.RESERVOIR + i] - s[at.PUMPED + i]
    pumping = within(lacking_kwh * s[at.PER_ROUND_TRIP + i], ZERO, s[at.PUMPS + i])
    hydro = within(-lacking_kwh, ZERO, ZERO if is_resting else s[at.HYDRO + i])
    given = converted_kw(rules, converter, dc + discharge - charge) + hydro - pumping
    # Wind that the grid turns away refills the stores before imports do.
    left_kw: float = s[at.NET + i] - given - within(-given, ZERO, s[at.SPARE + i])
    return left_kw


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
    """The capacity wanted of the gensets if imports go first. Returns whether any is."""
    operator, needy = more.operator, False
    for i in range(width):
        load = s[at.DEMAND + i] * first_load + s[at.MORE_LOAD + i] + s[at.OTHER + i]
        cable, net = cable_works * s[at.CABLE + i], s[at.NET + i]
        lacking = s[at.LACKING + i] - cable
        relief = net - cable - deliverable_kw(rules, s[at.CONVERTER + i], s[at.DC + i])
        # Gensets start to spare the stores' reserve, but not to refill it.
        short = lower(_after_stores_kw(s, i, rules, False) - cable, relief)
        need = higher(higher(lacking, short), rules.must_run_kw)
        need = higher(need, lower(s[at.UNFORMED + i] - cable, rules.forming_kw))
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
        s[at.FLOOR + i] = floor if is_on else ZERO
        s[at.NEED + i] = higher(higher(need, floor), TWO * rules.tiny_kw) if is_on else ZERO
        s[at.LACKING + i], s[at.FIRST_IMPORTS + i] = lacking, cable
        needy |= is_on
    return needy


@inlined
def _is_import_dearer(s: Floats, i: int, l_per_kwh: float) -> bool:
    """Whether a kWh costs more from the cable than from gensets that run anyway."""
    is_dearer: bool = s[at.IMPORT_PRICE + i] > s[at.LITRE_PRICE + i] * l_per_kwh
    return is_dearer


@inlined
def weigh_imports(s: Floats, width: int, rules: DispatchRules, more: Extras, rows: Floats) -> bool:
    """Call the gensets that make the hour cheapest beside the cable. Returns whether any run."""
    operator, needy = more.operator, False
    for i in range(width):
        is_resting = (s[at.NEED + i] > ZERO) & operator.stores_rest_with_diesel
        s[at.DEFICIT + i] = higher(_after_stores_kw(s, i, rules, is_resting), ZERO)
        s[at.LEAST_COST + i], s[at.CHOSEN_KW + i], s[at.CHOSEN_OUTPUT + i] = _NO_COST, ZERO, ZERO
    for row in rows:
        most = row[table.MOST] + row[table.DC + table.MOST]
        least = higher(row[table.LEAST] + row[table.DC + table.LEAST], rules.must_run_kw)
        least = lower(higher(least, operator.diesel_floor_kw), most)
        idle_l = row[table.IDLE_L] + row[table.DC + table.IDLE_L]
        l_per_kwh = higher(row[table.L_PER_KWH], row[table.DC + table.L_PER_KWH])
        for i in range(width):
            deficit, cable = s[at.DEFICIT + i], s[at.FIRST_IMPORTS + i]
            wanted = deficit if _is_import_dearer(s, i, l_per_kwh) else deficit - cable
            output = within(wanted, least, most)
            cost = s[at.RUNNING_PRICE + i] * most
            cost += s[at.LITRE_PRICE + i] * (idle_l + l_per_kwh * output)
            cost += s[at.IMPORT_PRICE + i] * higher(deficit - output, ZERO)
            least_cost, chosen_kw = afresh(s[at.LEAST_COST + i]), afresh(s[at.CHOSEN_KW + i])
            chosen_output = afresh(s[at.CHOSEN_OUTPUT + i])
            is_better = (most + rules.tiny_kw >= s[at.NEED + i]) & (cost < least_cost)
            s[at.LEAST_COST + i] = cost if is_better else least_cost
            s[at.CHOSEN_KW + i] = most if is_better else chosen_kw
            s[at.CHOSEN_OUTPUT + i] = output if is_better else chosen_output
    for i in range(width):
        cable, need = afresh(s[at.FIRST_IMPORTS + i]), afresh(s[at.NEED + i])
        chosen_kw = s[at.CHOSEN_KW + i]
        is_called = (s[at.IMPORT_PRICE + i] > ZERO) & (cable > ZERO) & (chosen_kw > ZERO)
        imports = within(s[at.DEFICIT + i] - s[at.CHOSEN_OUTPUT + i], ZERO, cable)
        s[at.NEED + i] = chosen_kw if is_called else need
        s[at.FIRST_IMPORTS + i] = imports if is_called else cable
        needy |= s[at.NEED + i] > ZERO
    return needy


@inlined
def share_deficit(
    s: Floats, width: int, rules: DispatchRules, more: Extras, cable_works: float, has_gensets: bool
) -> None:
    """Once the gensets are chosen: the imports, and the least that the gensets then make."""
    for i in range(width):
        is_on = has_gensets & (s[at.NEED + i] > ZERO)
        is_resting = is_on & more.operator.stores_rest_with_diesel
        most = s[at.MOST + i] if is_on else ZERO
        least = higher(higher(s[at.LEAST + i], rules.must_run_kw), more.operator.diesel_floor_kw)
        least = lower(least, most)
        cable, short = cable_works * s[at.CABLE + i], _after_stores_kw(s, i, rules, is_resting)
        is_dearer = (cable > ZERO) & _is_import_dearer(s, i, s[at.L_PER_KWH + i])
        least = within(short if is_dearer else short - cable, least, most)
        imported = within(short - least, ZERO, cable)
        short = s[at.NET + i] - imported - deliverable_kw(rules, s[at.CONVERTER + i], s[at.DC + i])
        s[at.LEAST + i] = within(short, least, most) if is_resting else least
        hydro = s[at.HYDRO + i]
        s[at.HYDRO + i] = within(short - most, ZERO, hydro) if is_resting else hydro
        s[at.RUN_HOURS + i] = s[at.RUN_HOURS + i] + ONE if is_on else ZERO
        s[at.NET + i] -= imported
        s[at.IMPORTING + i] = imported
        s[at.IMPORTED + i] += imported


@inlined
def make_water(s: Floats, width: int, rules: DispatchRules, more: Extras) -> None:
    """From surplus, up to the year's demand."""
    for i in range(width):
        # Water that could not wait came from surplus too, if some was still left.
        spare, _ = surplus.surplus_kw(s, i, rules)
        is_ample = (spare > rules.tiny_kw) & (s[at.SPARE + i] < rules.tiny_kw)
        room = lower(more.desalination_kw - s[at.DESALINATING + i], more.tank_kwh - s[at.TANK + i])
        water = surplus.serve(s, i, rules, lower(room, s[at.TO_MAKE + i]))
        s[at.TANK + i] += water
        s[at.TO_MAKE + i] -= water
        s[at.FROM_SURPLUS + i] = water
        s[at.SURPLUS_DESALINATED + i] += water + (s[at.DESALINATING + i] if is_ample else ZERO)


@inlined
def export(s: Floats, width: int, rules: DispatchRules, cable_works: float) -> None:
    for i in range(width):
        spare, on_ac = surplus.surplus_kw(s, i, rules)
        # The cable works one way at a time.
        cable = ZERO if s[at.IMPORTING + i] > rules.tiny_kw else cable_works * s[at.CABLE + i]
        s[at.EXPORTING + i] = exported = within(spare, ZERO, cable)
        surplus.take(s, i, rules, exported, on_ac)
        s[at.EXPORTED + i] += exported
