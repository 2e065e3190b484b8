"""One hour of one design, as selects without branches, so that many designs run side by side.

Power is in kW. The converter's rating and flow are on its AC side, positive towards the load.
"""

from typing import NamedTuple, cast

import numpy as np

from engine.support.arrays import Floats
from engine.support.compiled import inlined, multiply_add

# A plain 0.0 or 1 would turn a pass in single precision into double, at half the speed.
ZERO, ONE, TWO = (cast(float, np.float32(number)) for number in range(3))
TINY_KW = 1e-9  # rounding must not start a genset
FORMING_H = 0.25  # for which the stores must be able to carry the load, while a genset starts
FUEL_KWH_PER_L = 9.84  # diesel's lower heating value


class DispatchRules(NamedTuple):
    converter_efficiency: float
    reserve_load: float
    reserve_pv: float
    reserve_wind: float
    must_run_kw: float
    direct_wind_limit: float
    # The most genset capacity that runs only to form the grid; zero if no such rule holds.
    forming_kw: float = 0.0
    forming_per_h: float = 1 / FORMING_H
    # For PV on the AC bus, by PVWatts' defaults.
    inverter_efficiency: float = 0.96
    inverter_share: float = 1 / 1.2  # of the panels' rating
    heat_share: float = 0.0
    heat_recovery: float = 0.0
    dump_load_kw: float = 0.0
    fuel_kwh_per_l: float = FUEL_KWH_PER_L
    tiny_kw: float = TINY_KW
    nearly_one: float = 1 - 1e-9  # so that rounding does not keep a genset charging
    # Shares of the battery's usable energy; see `hydro_kw` and `pump_kw`.
    battery_floor: float = 0.35
    battery_first: float = 0.5


class Series(NamedTuple):
    """Hour × column, for the passes that only some plants need. Each may have no column."""

    profiles: Floats  # of each other source
    heat_kw: Floats
    # For each added load; one that cannot wait has zeros.
    arriving_kw: Floats
    most_waiting_kwh: Floats  # at the hour's end
    fastest_kw: Floats


class Flows(NamedTuple):
    diesel: float  # from the AC gensets
    converter: float
    charge: float
    discharge: float
    spilled: float
    unmet: float


# Python's own min and max also look out for NaN, which costs three instructions for one.
@inlined
def lower(a: float, b: float) -> float:
    return a if a < b else b


@inlined
def higher(a: float, b: float) -> float:
    return a if a > b else b


@inlined
def within(value: float, least: float, most: float) -> float:
    return lower(higher(value, least), most)


@inlined
def afresh(value: float) -> float:
    """The same value. Read a lane's row through it before a choice that may write it back.

    The compiler would otherwise use a masked store, which is very slow on an AMD Zen 3.
    """
    return value + ZERO


@inlined
def inverted_per_kw(rules: DispatchRules, sun: float) -> float:
    """What PV on the AC bus gives, if its panels give `sun` for each kW."""
    return lower(rules.inverter_efficiency * sun, rules.inverter_share)


@inlined
def deliverable_kw(rules: DispatchRules, converter: float, dc: float) -> float:
    return lower(converter, rules.converter_efficiency * dc)


@inlined
def at_risk_kw(rules: DispatchRules, pv: float, dc_wind: float) -> float:
    """What the reserve allows the DC bus to lose, as generation on that bus."""
    reserve = multiply_add(rules.reserve_pv, pv, rules.reserve_wind * dc_wind)
    return lower(reserve * (ONE / rules.converter_efficiency), pv + dc_wind)


@inlined
def converted_kw(rules: DispatchRules, converter: float, dc: float) -> float:
    """The converter's flow if the DC bus has this much to spare, or lacks it."""
    efficiency = rules.converter_efficiency
    return higher(lower(lower(efficiency * dc, dc * (ONE / efficiency)), converter), -converter)


@inlined
def genset_kw(
    rules: DispatchRules,
    net: float,
    spare: float,
    dc: float,
    most_inverted: float,
    room: float,
    converter: float,
    is_cycling: bool,
    least: float,
    most: float,
) -> float:
    """What the running AC gensets make: only what is lacking, or all that can be used."""
    rectified = lower(converter, higher(room - dc, ZERO) * (ONE / rules.converter_efficiency))
    overflow = deliverable_kw(rules, converter, higher(dc - room, ZERO))
    without_excess = net - overflow + higher(rectified - spare, ZERO)
    wanted = without_excess if is_cycling else net - most_inverted
    return lower(higher(wanted, higher(least, rules.must_run_kw)), most)


@inlined
def hydro_kw(short: float, spare: float, converted: float, ready: float) -> float:
    """Hydro serves the load before the battery does, and tops the battery up to its floor.

    `short` is the load that AC wind and gensets leave, and `converted` the converter's flow
    with the battery charging to that floor.
    """
    return lower(higher(short - converted - lower(spare, higher(-converted, ZERO)), ZERO), ready)


@inlined
def pump_kw(short: float, spare: float, converted: float, most: float) -> float:
    """Surplus pumps once the battery has had its first share, which `converted` allows for."""
    surplus = spare + higher(higher(converted, ZERO) - short, ZERO) + lower(converted, ZERO)
    return lower(higher(surplus, ZERO), most)


@inlined
def settle(
    rules: DispatchRules,
    net: float,
    spare: float,
    dc: float,
    most_inverted: float,
    room: float,
    converter: float,
    diesel: float,
) -> Flows:
    """Balance both buses.

    `net` is the load that AC wind leaves and `spare` the AC wind that the load cannot take.
    `dc` is what the DC bus generates, and `room` what the battery can take.
    """
    efficiency = rules.converter_efficiency
    lacking = net - diesel
    short = higher(lacking, ZERO)
    inverted = lower(short, most_inverted)
    ac_surplus = spare + (short - lacking)
    # The converter works one way at a time.
    most_rectified = lower(converter, higher(room - dc, ZERO) * (ONE / efficiency))
    rectified = ZERO if inverted > rules.tiny_kw else lower(ac_surplus, most_rectified)
    dc_surplus = multiply_add(inverted, -ONE / efficiency, multiply_add(rectified, efficiency, dc))
    dc_left = higher(dc_surplus, ZERO)
    charge = lower(dc_left, room)
    return Flows(
        diesel,
        inverted - rectified,
        charge,
        dc_left - dc_surplus,
        ac_surplus - rectified + (dc_left - charge),
        short - inverted,
    )
