import json
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError, open_project, optimize, simulate
from engine.studies.stand_alone.model import pricing_of
from engine.studies.stand_alone.result import evaluate
from engine.studies.stand_alone.search import RELIABILITIES, choose


def house(values=None, **plant):
    return open_project("andros-house", {"stand_alone": plant} | (values or {}))


def test_a_year_equals_a_plain_loop():
    result = simulate("stand-alone", house(turbine_kw=2, battery_ah=1000))
    held_kwh = 0.0
    for _ in range(2):
        rejected = 0
        for wind_kw, load_kw in zip(result.hourly.wind_kw, result.hourly.load_kw, strict=True):
            if 0.95 * wind_kw >= load_kw:
                held_kwh = min(held_kwh + 0.8 * (wind_kw - load_kw / 0.95), 1000 * 0.024 * 0.7)
            else:
                held_kwh -= (load_kw - 0.95 * wind_kw) / 0.9
                rejected, held_kwh = rejected + (held_kwh < 0), max(held_kwh, 0)
    assert 0 < rejected == result.summary["energy"]["rejected_hours"]
    assert result.summary["energy"]["reliability"] == 1 - rejected / 8760


@settings(max_examples=12)
@given(
    st.integers(0, 99),
    st.sampled_from([0.75, 1.5]),
    st.sampled_from([450, 1300]),
    st.sampled_from([None, 0.5]),
    st.sampled_from([0, 3, 40]),
)
def test_the_search_equals_brute_force(seed, step_kw, step_ah, initial_charge, per_h):
    ranges = {
        "turbine_kw": {"min": 1, "max": 1 + 5 * step_kw, "step": step_kw},
        "battery_ah": {"max": 7 * step_ah, "step": step_ah},
    }
    project = house(
        {"seed": seed}, search=ranges, initial_charge=initial_charge, outage_cost_per_h=per_h
    )
    setting, sizes_kw = project.setting(), [1 + n * step_kw for n in range(6)]
    runs = [
        evaluate(
            setting, project.stand_alone.model_copy(update={"turbine_kw": kw, "battery_ah": ah})
        )
        for kw, ah in product(sizes_kw, np.arange(8.0) * step_ah)
    ]
    choice = choose(pricing_of(setting, project.stand_alone))
    assert choice.sweep.rejected_hours.ravel().tolist() == [
        run.operation.rejected_hours for run in runs
    ]
    for least in RELIABILITIES:
        enough = [run for run in runs if run.energy["reliability"] >= least - 1e-12]
        best = min(enough, key=lambda run: run.money["total_cost"], default=None)
        found = choice.best(least, per_h)
        assert (found and found.sizes) == (best and best.sizes)
        least_ah = [
            min(
                (r.sizes["battery_ah"] for r in enough if r.sizes["turbine_kw"] == kw),
                default=np.nan,
            )
            for kw in sizes_kw
        ]
        np.testing.assert_array_equal(choice.least_batteries_ah(least), least_ah)


def test_sizes_that_are_left_out_come_from_the_search():
    best = optimize("stand-alone", house(min_reliability=0.995))
    assert best.designs.iloc[0][["turbine_kw", "battery_ah"]].to_dict() == best.summary["design"]
    unsized = house(turbine_kw=None, battery_ah=None, min_reliability=0.995)
    assert simulate("stand-alone", unsized).summary["design"] == best.summary["design"]
    size_ah = simulate("stand-alone", house(turbine_kw=7.1, battery_ah=None)).summary["design"][
        "battery_ah"
    ]
    smaller = simulate("stand-alone", house(turbine_kw=7.1, battery_ah=size_ah - 100)).summary
    assert "misses the least reliability of 95%" in smaller["warnings"][0]


def test_the_recommendation_quotes_the_cost_that_it_minimises():
    best = optimize("stand-alone", house(outage_cost_per_h=5))
    assert best.summary["money"]["outage_cost"] > 1000
    assert f"for {best.summary['money']['total_cost'] / 1000:.1f} k€ with outages" in best.text


def test_a_design_for_100_percent_fails_in_some_other_years():
    best = optimize("stand-alone", house(min_reliability=1)).summary
    others = best["other_years"]["rejected_hours"]
    assert (best["energy"]["rejected_hours"], len(others)) == (0, 30)
    assert min(others) == 0 < max(others)


def test_the_same_energy_costs_the_same_at_any_voltage():
    low, high = (
        simulate("stand-alone", house(voltage_v=v, battery_ah=24_000 / v)).summary for v in (24, 48)
    )
    assert (low["money"], low["energy"]) == (high["money"], high["energy"])


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (
            {"stand_alone.turbine_kw": 101},
            "turbine_kw = 101: that is beyond the turbine price curve",
        ),
        ({"stand_alone.search.turbine_kw.max": 150}, "150 kW is beyond the turbine price curve"),
        ({"stand_alone.search.turbine_kw.max": 0.5}, "reaches a reliability of 95%; the most is"),
        ({"wind.mean_speed_ms": 0}, "next to no wind"),
        ({"stand_alone.min_reliability": 99}, "0.4 means 40%"),
    ],
)
def test_bad_input(values, message):
    with pytest.raises(InputError, match=message):
        optimize("stand-alone", house(values))


@settings(max_examples=60)
@given(
    st.sampled_from([0, 0.3, 3, 100]),
    st.sampled_from([0, 1, 700, 1e6]),
    st.floats(0.1, 1),
    st.floats(0.1, 1),
)
def test_every_hour(turbine_kw, battery_ah, direct, depth):
    plant = {"direct_efficiency": direct, "depth_of_discharge": depth, "other_years": 1}
    result = simulate("stand-alone", house(turbine_kw=turbine_kw, battery_ah=battery_ah, **plant))
    hours = result.hourly.drop(columns="time")
    json.dumps(result.summary, allow_nan=False)
    assert hours.min(axis=None) >= 0
    uses = hours.load_kw + hours.charge_kw + hours.spilled_kw + hours.converter_loss_kw
    np.testing.assert_allclose(hours.wind_kw + hours.discharge_kw + hours.unmet_kw, uses, atol=1e-9)
    gain_kwh = 0.8 * hours.charge_kw - hours.discharge_kw / 0.9
    np.testing.assert_allclose(np.diff(hours.stored_kwh), gain_kwh[1:], atol=1e-9)
    assert hours.stored_kwh.max() <= battery_ah * 0.024 * depth * (1 + 1e-12)
    assert gain_kwh.sum() >= -1e-6  # the year never lives on a charge that it does not put back
