"""What must hold for any island and any plant."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import Project
from engine.studies.wind_hydro.result import evaluate


def optional(strategy):
    return st.none() | strategy


shares = st.sampled_from([0.0, 1.0]) | st.floats(0.01, 0.99)
units = st.lists(st.sampled_from([30.0, 100.0, 400.0, 1500.0]), min_size=1, max_size=4)
gensets = st.fixed_dictionaries(
    {"rated_kw": st.floats(200, 900), "count": st.integers(1, 3), "min_load": shares}
)
values = st.fixed_dictionaries(
    {
        "seed": st.integers(0, 3),
        "load.annual_kwh": st.just(4e6),
        "wind.mean_speed_ms": st.sampled_from([0.0, 5.0, 8.0, 11.0]),
        "grid.must_run_kw": st.sampled_from([0.0, 0.0, 50.0, 200.0]),
        "grid.direct_wind_limit": st.sampled_from([1.0, 1.0, 0.3, 0.0]),
        "diesel.units": optional(st.lists(gensets, min_size=1, max_size=2)),
        "desalination.modules": st.integers(0, 5),
        "wind_hydro.turbines": st.integers(0, 25),
        "wind_hydro.autonomy_hours": st.sampled_from([48.0, 0.0, 0.2, 6.0, 500.0]),
        "wind_hydro.lower_reservoir_m3": optional(st.floats(1, 1e5)),
        "wind_hydro.static_head_m": st.floats(20, 900),
        "wind_hydro.dead_share": st.floats(0, 0.8),
        "wind_hydro.initial_level": optional(shares),
        "wind_hydro.hydro_units_kw": optional(units),
        "wind_hydro.pump_units_kw": optional(units),
        "wind_hydro.pipe.diameter_m": optional(st.floats(0.1, 2)),
        "wind_hydro.machines.generating_efficiency": st.floats(0.5, 1),
        "wind_hydro.machines.pumping_efficiency": st.floats(0.5, 1),
        "wind_hydro.machines.part_load_drop": st.floats(0, 0.9),
        "wind_hydro.machines.hydro_min_load": shares,
        "wind_hydro.machines.pump_min_load": shares,
    }
)


def run(settings):
    project = Project().with_values(settings)
    return evaluate(project.setting(), project.wind_hydro)


results = values.map(run)
many = settings(max_examples=150)


@many
@given(results)
def test_energy_closes_in_every_hour_and_nothing_is_negative(result):
    hourly = result.operation.balance.table().drop(columns="time")
    supply = hourly.eval("wind_kw + pv_kw + diesel_kw + discharge_kw + unmet_kw")
    use = hourly.eval("load_kw + charge_kw + desalination_kw + spilled_kw + converter_loss_kw")
    np.testing.assert_allclose(supply, use, atol=1e-7, rtol=0)
    assert (hourly >= 0).all(axis=None)
    assert sum(result.operation.supply_kwh.values()) == pytest.approx(4e6)


@many
@given(results)
def test_levels_and_machines_stay_within_bounds(result):
    balance, store, setting = result.operation.balance, result.design.store, result.setting
    assert balance.upper_reservoir_m3.max() <= min(store.upper.usable_m3, store.lower.usable_m3)
    assert balance.discharge_kw.max() <= sum(store.hydro_units_kw) + 1e-9
    assert balance.charge_kw.max() <= store.pumping_kw + 1e-9
    assert balance.desalination_kw.max() <= setting.desalination.capacity_kw
    assert balance.diesel_kw.min() >= setting.grid.must_run_kw
    limit_kw = setting.grid.direct_wind_limit * balance.load_kw
    assert (result.operation.direct_wind_kw <= limit_kw + 1e-9).all()
    # Load goes unmet only with every genset at its rating.
    assert balance.diesel_kw[balance.unmet_kw > 0] == pytest.approx(setting.fleet.capacity_kw)


@many
@given(results)
def test_no_hour_gives_free_energy(result):
    balance, store = result.operation.balance, result.design.store
    machines = store.machines
    gain_kwh = np.diff(balance.stored_kwh, prepend=store.stored_kwh(result.operation.start_m3))
    round_trip = machines.pumping_efficiency * machines.generating_efficiency
    assert (gain_kwh <= round_trip * balance.charge_kw - balance.discharge_kw + 1e-6).all()
    if result.design.initial_level is None:
        assert balance.discharge_kw.sum() <= round_trip * balance.charge_kw.sum() + 1e-3 * 4e6
    is_open = abs(gain_kwh.sum()) > 1e-3 * 4e6
    assert is_open == any("ends the year" in warning for warning in result.design_warnings)


@many
@given(values)
def test_water_is_conserved(settings):
    """With no friction or part-load loss, the power tells the flow: P = ρ·g·Q·H·η."""
    lossless = {"diameter_m": 20, "length_m": 1, "fittings_loss": 0}
    result = run(settings | {"wind_hydro.pipe": lossless, "wind_hydro.machines.part_load_drop": 0})
    balance, store = result.operation.balance, result.design.store
    upper_m3 = np.append(result.operation.start_m3, balance.upper_reservoir_m3)
    lower_m3 = store.lower.usable_m3 - upper_m3
    assert lower_m3.min() >= 0

    def level_m(reservoir, water_m3):
        whole_m3 = reservoir.usable_m3 + reservoir.dead_m3
        return reservoir.depth_m * (water_m3 + reservoir.dead_m3) / (whole_m3 or 1)

    head_m = store.static_head_m + level_m(store.upper, upper_m3) - level_m(store.lower, lower_m3)
    machines = store.machines
    lifted_kwh = balance.charge_kw * machines.pumping_efficiency
    lifted_kwh -= balance.discharge_kw / machines.generating_efficiency
    moved_m3 = lifted_kwh * 3600 / 9.81 / ((head_m[1:] + head_m[:-1]) / 2)
    np.testing.assert_allclose(np.diff(upper_m3), moved_m3, rtol=1e-5, atol=1e-2)


@many
@given(results)
def test_summary_is_finite_and_gensets_add_up(result):
    summary = json.loads(json.dumps(result.summary(), allow_nan=False))
    for unit_key, key in (("fuel_l", "fuel_l"), ("output_kwh", "diesel_kwh")):
        by_unit = sum(unit[unit_key] for unit in summary["gensets"])
        assert by_unit == pytest.approx(summary["energy"][key])
    assert 0 <= summary["energy"]["renewable_share"] <= 1
