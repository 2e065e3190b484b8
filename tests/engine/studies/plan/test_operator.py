"""The rules of `[plan.operation]`."""

from dataclasses import replace

import numpy as np
import pytest

from engine import InputError, Project, simulate
from engine.project.model import evaluate
from engine.studies.plan.result import result_of
from engine.studies.plan.study import PLAN
from engine.validation import plants

# One genset with no minimum load and no reserve, so that the rules alone decide.
ISLAND = {
    "load.annual_kwh": 876_000,
    "wind.mean_speed_ms": 7,
    "island.has_hill": True,
    "diesel.units": [{"rated_kw": 400, "min_load": 0}],
    "plan": {"turbine": "nps100c-24", "turbines": 4, "hydro_kw": 120, "reservoir_kwh": 1500},
    "plan.operation.reserve": {"load": 0, "wind": 0},
}
NONE = {"stop_above": 0, "restart_below": 0, "diesel_floor_kw": 0, "min_run_hours": 0}
NONE |= {"stores_rest_with_diesel": False}
CAUTIOUS = {"stop_above": 1.64, "restart_below": 0.82, "diesel_floor_kw": 30}
CAUTIOUS |= {"stores_rest_with_diesel": True}


def island(operation=(), **values):
    return Project().with_values(ISLAND).with_values({"plan.operation": dict(operation)} | values)


def by_hand(rules, load_kw, wind_kw, water_kwh, round_trip):
    """Diesel in each hour, from an hour after one without it."""
    run_hours = 0
    for load, wind in zip(load_kw, wind_kw, strict=True):
        deficit, stores = load - wind, min(120, water_kwh)
        is_on = deficit > stores + 1e-6 or wind < rules["restart_below"] * load
        if run_hours:
            is_on |= wind < rules["stop_above"] * load or run_hours < rules["min_run_hours"]
        run_hours = run_hours + 1 if is_on else 0
        wanted = deficit if rules["stores_rest_with_diesel"] else deficit - stores
        diesel = max(wanted, rules["diesel_floor_kw"], 0) if is_on else 0
        left = deficit - diesel
        water_kwh = min(water_kwh - max(left, 0) + round_trip * np.clip(-left, 0, 120), 1500)
        yield diesel


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ({"style": "cautious"}, CAUTIOUS),
        ({"style": "cautious", "stop_above": 3, "stores_rest_with_diesel": False}, CAUTIOUS),
        ({"diesel_floor_kw": 55}, {}),
        ({"min_run_hours": 8, "diesel_floor_kw": 10}, {}),
        ({"restart_below": 0.5, "diesel_floor_kw": 10}, {}),
        ({"stores_rest_with_diesel": True}, {}),
    ],
)
def test_every_hour_follows_the_rules_as_a_plain_loop_has_them(given, meant):
    result = evaluate(island(given), PLAN)
    hours = result.balance
    first = int(np.argmin(hours.gensets_on)) + 1
    expected = by_hand(
        NONE | meant | given,
        hours.load_kw[first:],
        hours.wind_kw[first:],
        hours.further["reservoir_stored_kwh"][first - 1],
        result.case.hydro.traits(result.design).round_trip[0],
    )
    np.testing.assert_allclose(hours.diesel_kw[first:], list(expected), atol=1e-6)
    assert 0.1 < hours.gensets_on.mean() < 0.9


def test_no_rule_looks_ahead():
    """Another wind for a month changes nothing before that month."""
    project = island({"style": "cautious", "min_run_hours": 12})
    result = evaluate(project, PLAN)
    year, site = result.year, result.setting.site
    speeds = site.wind.values.copy()
    speeds[4000:4700] = 0
    calmed = result.case.with_setting(site=replace(site, wind=replace(site.wind, values=speeds)))
    other = result_of(calmed, result.design).balance.diesel_kw
    assert np.flatnonzero(other != year.balance.diesel_kw)[0] in range(4000, 4100)


def test_control_is_the_same_plant_both_ways():
    automatic, cautious = (simulate("plan", island(o)).summary for o in ({}, {"style": "cautious"}))
    control = automatic["control"]
    assert control == cautious["control"]
    assert control["worth"] == pytest.approx(cautious["money"]["npc"] - automatic["money"]["npc"])
    assert control["worth"] > 0
    for name, own in (("automatic", automatic), ("cautious", cautious)):
        assert control[name]["renewable_share"] == pytest.approx(own["energy"]["renewable_share"])
        assert control[name]["lcoe_per_kwh"] == own["money"]["lcoe_per_kwh"]


@pytest.mark.parametrize(
    ("operation", "values", "named"),
    [
        ({"stop_above": 1, "restart_below": 1.2}, {}, "restart_below .* is above .*stop_above"),
        ({"style": "cautious", "restart_below": 2}, {}, "stop_above .* plan.operation.style"),
        ({"style": "cautious", "stop_above": 0.5}, {}, r"restart_below \(0.82\)"),
        ({"diesel_floor_kw": 401}, {}, "diesel_floor_kw .* more than the site's gensets"),
        ({"min_run_hours": 2}, {"diesel.units": [{"rated_kw": 400, "bus": "dc"}]}, "AC bus"),
    ],
)
def test_rules_that_contradict_are_refused_by_name(operation, values, named):
    with pytest.raises(InputError, match=named):
        simulate("plan", island(operation, **values))


@pytest.mark.parametrize(
    ("values", "is_warned"),
    [
        ({}, True),
        ({"grid.direct_wind_limit": 0.45}, False),
        ({"plan.battery_kwh": 200, "plan.converter_kw": 100}, False),
        ({"wind.mean_speed_ms": 3, "plan.turbines": 1}, False),
    ],
)
def test_much_wind_with_no_store_and_no_limit_is_warned_of(values, is_warned):
    project = island(**{"plan.hydro_kw": 0, "plan.reservoir_kwh": 0}).with_values(values)
    warnings = " ".join(simulate("plan", project).summary["warnings"])
    assert ("no storage and no limit" in warnings) == is_warned


def test_el_hierro_as_built(real_data):
    years = plants.el_hierro_from(real_data)
    measured, cautious = years["measured"], years["cautious"]
    assert measured["share"] == pytest.approx(1 - 19_189 / 43_579, abs=0.001)
    assert cautious["share"] == pytest.approx(measured["share"], abs=0.025)
    assert plants.months_error(years, "cautious") <= 0.05
    assert cautious["diesel_off"] == pytest.approx(measured["diesel_off"], abs=0.08)
    for name, shipped in plants.el_hierro().items():
        for key, figure in shipped.items():
            assert years[name][key] == pytest.approx(figure, abs=0.0011), "Run `make docs`."
