from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.equipment.parameters import HydroMachines
from engine.equipment.pumped_storage import (
    Penstock,
    PumpedStorage,
    Reservoir,
    efficiency,
    move_water,
    pump_intake,
)


def store(hydro=(1000.0, 1000.0), pumps=(300.0,), loss=1e-12, lower_m3=1e4, **machines):
    return PumpedStorage(
        static_head_m=100.0,
        upper=Reservoir(1e4, 10.0, 0.2),
        lower=Reservoir(lower_m3, 5.0, 0.2),
        penstock=Penstock(1, 100.0, 1.0, loss),
        machines=HydroMachines(**machines),
        hydro_units_kw=tuple(hydro),
        pump_units_kw=tuple(pumps),
        is_reversible=True,
    )


def test_head_follows_both_levels():
    # Empty: 2 m of dead water above, 5 m below. Full: 10 m above, 1 m of dead water below.
    assert (store().empty_head_m, store().full_head_m) == pytest.approx((97, 109))


def test_smaller_reservoir_sets_the_limit():
    assert move_water(store(lower_m3=4000).table(), 0.0, 1e6, 1.0, 1.0)[0] == 4000


def test_filling_takes_the_energy_of_the_mean_head():
    water_m3, hours = move_water(store().table(), 0.0, 5000.0, 1.0, 1.0)
    assert (water_m3, hours * 5000) == pytest.approx((1e4, 9.81 * 1e4 * 103 / 3600))


def test_part_load_efficiency():
    assert efficiency(store().table(), 0.9, 500.0, 1000.0) == pytest.approx(0.9 * (1 - 0.25 / 4))


@given(st.floats(0, 9000), st.floats(1, 2000), st.floats(1, 2000), st.floats(1e-12, 0.3))
def test_a_cycle_never_gains(start_m3, up_kw, down_kw, loss):
    table = store(loss=loss).table()
    water_m3, hours = move_water(table, start_m3, up_kw, 1.0, 1.0)
    end_m3, _ = move_water(table, water_m3, down_kw, up_kw * hours / down_kw, -1.0)
    assert end_m3 <= start_m3 + 1e-6


ratings = st.lists(st.sampled_from([100.0, 250.0, 700.0, 1000.0]), min_size=1, max_size=3)


@given(ratings, ratings, st.floats(0, 5000), st.sampled_from([0.0, 0.6, 1.0]))
def test_intake_equals_trying_every_subset(hydro, pumps, surplus_kw, pump_min_load):
    units = [(0.8 * kw, kw) for kw in hydro] + [(pump_min_load * kw, kw) for kw in pumps]
    most_kw = 0.0
    for switches in product([0, 1], repeat=len(units)):
        running = [unit for unit, is_on in zip(units, switches, strict=True) if is_on]
        if sum(least for least, _ in running) <= surplus_kw:
            most_kw = max(most_kw, min(surplus_kw, sum(rating for _, rating in running)))
    table = store(hydro, pumps, pump_min_load=pump_min_load).table()
    assert pump_intake(table, surplus_kw, 0)[0] == pytest.approx(most_kw)


def test_a_unit_that_generates_does_not_pump():
    table = store().table()
    assert [pump_intake(table, 5000.0, busy)[0] for busy in (0, 1, 2)] == [2300, 1300, 300]
