"""Loads, plant and prices that have a year, against plain arithmetic."""

import numpy as np
import pytest

from engine import InputError, open_project, save_project, simulate
from engine.project.links import from_link, link_query
from engine.project.model import evaluate
from engine.studies.plan.study import PLAN
from tests.engine.studies.plan.islands import HOURS, UNDISCOUNTED, steady

FLAT = {"plan.future": {"pv_degradation": 0, "battery_fade": 0}}
NOTHING = {"plan.pv_kw": 0}
FERRY = {"name": "Ferry", "from_year": 2030, "until_year": 2035, "annual_kwh": 73_000}


def run(*gensets_kw, **tables):
    project = steady(100, *gensets_kw or (300,), **FLAT).with_values(NOTHING).with_values(tables)
    return simulate("plan", project).summary


def column(summary, name):
    return {row["year"]: row[name] for row in summary["years"]}


def events(summary, action, machine):
    rows = (
        row for row in summary["schedule"] if (row["action"], row["machine"]) == (action, machine)
    )
    return [(row["year"], row["size"], row["cost"]) for row in rows]


def test_an_added_load_counts_in_its_years_and_does_not_grow():
    summary = run(
        **{"plan.loads": [FERRY | {"hours": [19, 20]}], "plan.future.demand_growth": 0.01}
    )
    for at, year in enumerate(range(2027, 2047)):
        own_kw, has_ferry = 100 * 1.01**at, 2030 <= year <= 2035
        assert column(summary, "load_kwh")[year] == pytest.approx(
            own_kw * HOURS + 73_000 * has_ferry
        )
        # 73,000 kWh in 730 hours.
        assert column(summary, "peak_kw")[year] == pytest.approx(own_kw + 100 * has_ferry)
        assert column(summary, "diesel_kwh")[year] == pytest.approx(
            column(summary, "load_kwh")[year]
        )


def test_an_added_load_falls_in_its_hours_and_months():
    load = {"name": "Ice", "annual_kwh": 6200, "hours": [0, 13], "months": [7]}
    hourly = simulate("plan", steady(100, 300, **NOTHING, **{"plan.loads": [load]})).hourly
    is_on = hourly["time"].dt.hour.isin([0, 13]) & (hourly["time"].dt.month == 7)
    assert hourly["load_kw"].to_numpy() == pytest.approx(100 + 100 * is_on.to_numpy())


def test_a_shape_keeps_the_energy_and_moves_the_peak():
    even, shaped = (
        run(**{"plan.loads": [{"name": "Homes", "annual_kwh": 87_600} | more]})["years"][0]
        for more in ({}, {"shape": "household"})
    )
    assert shaped["load_kwh"] == pytest.approx(even["load_kwh"])
    assert even["peak_kw"] == pytest.approx(110) and shaped["peak_kw"] > 120


@pytest.fixture
def with_a_file(tmp_path):
    hours = "".join(f"{hour:02}:00,{50 * (hour in (19, 20))}\n" for hour in range(24))
    (tmp_path / "ferry.csv").write_text(f"Start,Load (kW)\n{hours}")
    (path := tmp_path / "island.toml").write_text(
        'format = 1\nload.annual_kwh = 1e6\nplan.pv_kw = 0\n[[plan.loads]]\nname = "Ferry"\n'
        'from_year = 2030\nfile = "ferry.csv"\n'
    )
    return open_project(path)


def test_a_load_from_a_file_is_saved_with_the_project(with_a_file, tmp_path):
    summary = simulate("plan", with_a_file).summary
    assert column(summary, "load_kwh")[2030] == pytest.approx(1e6 + 50 * 2 * 365)
    save_project(with_a_file, tmp_path / "saved.toml")
    (tmp_path / "ferry.csv").unlink()
    assert simulate("plan", tmp_path / "saved.toml").summary["years"] == summary["years"]


def test_a_link_says_that_it_has_only_the_energy_of_a_loads_file(with_a_file):
    summary = simulate("plan", from_link(link_query(with_a_file)).project).summary
    assert column(summary, "load_kwh")[2030] == pytest.approx(1e6 + 50 * 2 * 365)
    assert any("'Ferry' is spread evenly" in note for note in summary["warnings"])


def test_owned_plant_is_the_short_form_with_a_year():
    sizes, ageing = {"pv_kw": 80, "battery_kwh": 200}, {"plan.future": None}
    ageing["diesel.units"] = [{"rated_kw": 300, "hours_run": 0}]  # or the short form ages it too
    short = run(**{"plan.existing": sizes | {"age_years": 9}}, **ageing)
    rows = run(**{"plan.owned": [sizes | {"built": 2018}]}, **ageing)
    assert rows["money"]["npc"] == pytest.approx(short["money"]["npc"], rel=1e-12)
    assert rows["years"] == [pytest.approx(row) for row in short["years"]]


def test_each_part_of_the_owned_plant_has_its_own_dates():
    owned = [
        {"pv_kw": 30, "pv_bus": "ac", "built": 2010},  # its 25 years end with 2034
        {"pv_kw": 20, "pv_bus": "ac", "built": 2005, "retires": 2040},  # it runs past its life
    ]
    summary = run(100, **{"plan.owned": owned}, **UNDISCOUNTED)
    assert events(summary, "replace", "pv") == [(2034, 30, 30 * 595)]
    assert events(summary, "retire", "pv") == [(2040, 20, 0)]
    shares = column(summary, "renewable_share")
    assert shares[2040] == pytest.approx(shares[2039] * 30 / 50)
    others = {
        year: om - 0.008 * column(summary, "diesel_kwh")[year]
        for year, om in column(summary, "om").items()
    }
    assert (others[2039], others[2040]) == pytest.approx((50 * 13.1, 30 * 13.1))


def test_turbines_of_two_models_each_give_their_own_output():
    rows = [{"turbine": "generic-300", "turbines": 1}, {"turbine": "nps100c-24", "turbines": 2}]
    both, first, second = (
        run(**{"plan.owned": own, "wind.mean_speed_ms": 7})["energy"]["wind_kwh"]
        for own in (rows, rows[:1], rows[1:])
    )
    assert both == pytest.approx(first + second) and first != second


def test_a_retired_genset_leaves_its_load_unserved():
    summary = run(**{"diesel.units": [{"rated_kw": 70}, {"rated_kw": 60, "retires": 2031}]})
    unmet = column(summary, "unmet_kwh")
    assert (unmet[2030], unmet[2031]) == pytest.approx((0, 30 * HOURS))
    assert summary["plant"]["gensets_short_from"] == 2031
    assert events(summary, "retire", "genset") == [(2031, 60, 0)]
    assert any("demand unserved in 2031" in note for note in summary["warnings"])


def test_the_hours_that_a_genset_has_run_bring_its_replacement_forward():
    """Its last 19,000 hours take 2.2 years, and each further life 6.8."""
    summary = run(**{"diesel.units": [{"rated_kw": 200, "hours_run": 41_000}]}, **UNDISCOUNTED)
    assert events(summary, "replace", "genset") == [(y, 200, 200 * 458) for y in (2029, 2036, 2042)]
    paid = {year for year, amount in column(summary, "replacements").items() if amount}
    assert paid == {2029, 2036, 2042}


def test_a_genset_that_would_run_far_past_its_life_is_warned_of():
    units = [{"rated_kw": 200, "hours_run": 50_000, "retires": 2037}]
    summary = run(**{"diesel.units": units})
    assert any("have run 138,000 hours" in note for note in summary["warnings"])


def test_a_replacement_takes_the_price_of_its_day():
    plant = {
        "plan": {"battery_kwh": 100, "converter_kw": 50},
        "plan.future.price_trend.battery": -0.05,
    }
    summary = run(**plant, **UNDISCOUNTED)
    battery, converter = 100 * 250 * 0.95**15, 50 * 287
    assert events(summary, "replace", "battery") == [(2041, 100, pytest.approx(battery))]
    assert summary["money"]["capital"] == pytest.approx(100 * 250 + converter)
    # Two thirds of the second life are left, at the price of the last day.
    assert summary["money"]["cost_by_part"]["Batteries"] == pytest.approx(
        25_000 + battery + 20 * 0.02 * 25_000 - 2 / 3 * 25_000 * 0.95**20
    )


def test_the_usual_fall_in_price_halves_after_2035():
    plant = {"plan": {"battery_kwh": 100, "converter_kw": 50}, "plan.costs.battery_life_years": 6}
    summary = run(**plant, **UNDISCOUNTED, **{"plan.future.price_trend.battery": None})
    assert {cost for *_, cost in events(summary, "replace", "battery")} == {25_000}  # format 1
    project = steady(100, 300, **plant, **UNDISCOUNTED).with_values(
        {"format": 2, "costs.region": "flat"}
    )
    summary = simulate("plan", project).summary
    factors = [0.955**6, 0.955**8 * 0.9775**4, 0.955**8 * 0.9775**10]
    assert [cost for *_, cost in events(summary, "replace", "battery")] == pytest.approx(
        25_000 * np.array(factors)
    )
    assert summary["money"]["replacements"] == pytest.approx(
        sum(row["cost"] for row in summary["schedule"] if row["action"] == "replace")
    )


def test_fuel_follows_its_path_on_top_of_inflation():
    path = [{"year": 2031, "factor": 1.4}, {"year": 2033, "factor": 1.0}]
    summary = run(**{"plan.future.fuel_index": path, "diesel.fuel_escalation": 0.1})
    factors = [1, 1.1, 1.2, 1.3, 1.4, 1.2] + [1] * 14
    for at, (row, factor) in enumerate(zip(summary["years"], factors, strict=True), start=1):
        assert row["fuel_cost"] == pytest.approx(row["fuel_l"] * 1.2 * factor * 1.032**at)
    assert any("takes the place of diesel.fuel_escalation" in own for own in summary["assumptions"])


def test_the_cost_is_a_straight_line_in_the_fuel_price_on_any_path():
    path = {"plan.future.fuel_index": [{"year": 2040, "factor": 2}]}
    cheap, dear = (
        evaluate(
            steady(100, 300, **NOTHING, **path, **{"diesel.fuel_price_per_l": price}), PLAN
        ).life
        for price in (1, 2)
    )
    assert dear.npc - cheap.npc == pytest.approx(cheap.discounted_fuel_l)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"plan.stages": [{"year": 2060}]}, r"plan.stages\[1\].year \(2060\) is outside"),
        (
            {"plan.stages": [{"year": 2027}]},
            r"plan.stages\[1\].year \(2027\) is the year of the first",
        ),
        ({"plan.stages": [{"year": 2035}, {"year": 2032}]}, "plan.stages is out of order"),
        ({"plan.stages": [{"year": 2030 + at} for at in range(4)]}, "plan.stages = .* at most 3"),
        ({"plan.stages": [{"year": 2032, "pv_kw": 50}]}, "no converter to link PV .* in 2032"),
        ({"plan.goals.targets": [{"year": 2020, "share": 0.5}]}, r"targets\[1\].year \(2020\)"),
        ({"plan.goals.targets": [{"year": 2030, "share": 60}]}, "shares are fractions"),
        ({"plan.goals.targets": [{"year": 2030, "share": 0.5}] * 2}, "targets is out of order"),
        ({"plan.loads": [FERRY | {"until_year": 2029}]}, "'Ferry' .* ends before it starts"),
        ({"plan.loads": [FERRY | {"from_year": 2020}]}, r"plan.loads\[1\].from_year \(2020\)"),
        ({"plan.loads": [FERRY | {"hours": [24]}]}, r"plan.loads\[1\].hours\[1\] = 24"),
        ({"plan.loads": [{"name": "Ferry"}]}, "'Ferry' .* needs its annual_kwh"),
        ({"plan.loads": [FERRY | {"file": "f.csv", "hours": [1]}]}, "leave out its hours"),
        ({"plan.loads": [FERRY | {"file": "f.csv"}]}, "'Ferry' .*'f.csv'"),
        ({"plan.owned": [{"built": 2020}]}, "plan.owned needs a size"),
        ({"plan.owned": [{"pv_kw": 9, "built": 2030}]}, r"plan.owned\[1\].built \(2030\)"),
        ({"plan.owned": [{"pv_kw": 9, "retires": 2027}]}, r"plan.owned\[1\].retires \(2027\)"),
        ({"plan.owned": [{"hydro_kw": 9}]}, r"plan.owned\[1\].reservoir_kwh"),
        ({"diesel.units": [{"rated_kw": 99, "retires": 2020}]}, r"diesel.units\[1\].retires"),
        (
            {"plan.future.fuel_index": [{"year": 2030, "factor": 1}] * 2},
            "fuel_index is out of order",
        ),
    ],
)
def test_a_date_that_makes_no_sense_is_refused_by_name(keys, words):
    with pytest.raises(InputError, match=words):
        run(**keys)


def test_a_papers_study_names_the_dates_that_it_ignores():
    keys = {
        "plan.stages": [{"year": 2032}],
        "plan.loads": [FERRY],
        "plan.owned": [{"pv_kw": 50}],
        "plan.goals.targets": [{"year": 2030, "share": 0.5}],
        "plan.future.fuel_index": [{"year": 2030, "factor": 2}],
    }
    units = {"diesel.units": [{"rated_kw": 4000, "count": 2, "retires": 2031, "hours_run": 9}]}
    warnings = " ".join(
        simulate("wind-hydro", open_project("ikaria-1999", keys | units)).summary["warnings"]
    )
    assert all(key in warnings for key in (*keys, "hours_run and retires in diesel.units"))
