"""One hour of one design, as selects without branches, so that many designs run side by side.

Power is in kW. The converter's rating and flow are on its AC side, positive towards the load.
"""

from typing import NamedTuple

from engine.support.compiled import inlined, multiply_add

TINY_KW = 1e-9  # rounding must not start a genset
BATTERY_FLOOR, BATTERY_FIRST = 0.35, 0.5  # of its usable energy; see `hydro_kw` and `pump_kw`
FUEL_KWH_PER_L = 9.84  # diesel's lower heating value


class DispatchRules(NamedTuple):
    converter_efficiency: float
    reserve_load: float
    reserve_pv: float
    reserve_wind: float
    must_run_kw: float
    direct_wind_limit: float
    heat_share: float = 0.0
    heat_recovery: float = 0.0
    dump_load_kw: float = 0.0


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
def deliverable_kw(rules: DispatchRules, converter: float, dc: float) -> float:
    return lower(converter, rules.converter_efficiency * dc)


@inlined
def at_risk_kw(rules: DispatchRules, pv: float, dc_wind: float) -> float:
    """What the reserve allows the DC bus to lose, as generation on that bus."""
    reserve = multiply_add(rules.reserve_pv, pv, rules.reserve_wind * dc_wind)
    return lower(reserve * (1 / rules.converter_efficiency), pv + dc_wind)


@inlined
def converted_kw(rules: DispatchRules, converter: float, dc: float) -> float:
    """The converter's flow if the DC bus has this much to spare, or lacks it."""
    efficiency = rules.converter_efficiency
    return higher(lower(lower(efficiency * dc, dc * (1 / efficiency)), converter), -converter)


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
    rectified = lower(converter, higher(room - dc, 0.0) * (1 / rules.converter_efficiency))
    overflow = deliverable_kw(rules, converter, higher(dc - room, 0.0))
    without_excess = net - overflow + higher(rectified - spare, 0.0)
    wanted = without_excess if is_cycling else net - most_inverted
    return lower(higher(wanted, higher(least, rules.must_run_kw)), most)


@inlined
def hydro_kw(short: float, spare: float, converted: float, ready: float) -> float:
    """Hydro serves the load before the battery does, and tops the battery up to its floor.

    `short` is the load that AC wind and gensets leave, and `converted` the converter's flow
    with the battery charging to that floor.
    """
    return lower(higher(short - converted - lower(spare, higher(-converted, 0.0)), 0.0), ready)


@inlined
def pump_kw(short: float, spare: float, converted: float, most: float) -> float:
    """Surplus pumps once the battery has had its first share, which `converted` allows for."""
    surplus = spare + higher(higher(converted, 0.0) - short, 0.0) + lower(converted, 0.0)
    return lower(higher(surplus, 0.0), most)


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
    short = higher(lacking, 0.0)
    inverted = lower(short, most_inverted)
    ac_surplus = spare + (short - lacking)
    # The converter works one way at a time.
    most_rectified = lower(converter, higher(room - dc, 0.0) * (1 / efficiency))
    rectified = 0.0 if inverted > TINY_KW else lower(ac_surplus, most_rectified)
    dc_surplus = multiply_add(inverted, -1 / efficiency, multiply_add(rectified, efficiency, dc))
    dc_left = higher(dc_surplus, 0.0)
    charge = lower(dc_left, room)
    return Flows(
        diesel,
        inverted - rectified,
        charge,
        dc_left - dc_surplus,
        ac_surplus - rectified + (dc_left - charge),
        short - inverted,
    )


@inlined
def boiler_kw(
    rules: DispatchRules, load: float, fuel_l: float, diesel: float, spilled: float
) -> float:
    waste = higher(multiply_add(FUEL_KWH_PER_L, fuel_l, -diesel), 0.0)
    unrecovered = multiply_add(-rules.heat_recovery, waste, rules.heat_share * load)
    return higher(unrecovered - lower(spilled, rules.dump_load_kw), 0.0)
