"""Firm capacity against the peak, and the gensets that are bought as they are needed."""

import numpy as np
import pytest

from engine import Project, optimize, simulate
from engine.plant.evaluate import evaluate
from engine.plant.machines import COLUMN
from engine.project.model import case_of
from tests.engine.studies.plan.islands import NO_RENEWABLES, steady
from tests.engine.studies.plan.test_dates import FLAT, column, events, run

SPARE = {"plan.goals.spare_units": 1}
BUYS = {"plan.operation.buy_gensets": True}
GROWS = {"plan.future.demand_growth": 0.03}


@pytest.mark.parametrize(("spare", "firm_kw"), [(0, 240), (1, 140), (2, 60), (3, 0)])
def test_the_largest_units_are_the_ones_that_are_out(spare, firm_kw):
    summary = run(60, 100, 80, **{"plan.goals.spare_units": spare})
    assert set(column(summary, "firm_kw").values()) == {firm_kw}
    assert summary["goals"].get("spare_units") == {0: None, 1: True}.get(spare, False)


@pytest.mark.parametrize(
    ("plant", "more_kw"),
    [
        # Nine tenths are usable, and pass the battery's and the converter's losses.
        ({"battery_kwh": 200, "converter_kw": 99}, 200 * 0.9 * 0.9**0.5 * 0.95 / 4),
        ({"battery_kwh": 200, "converter_kw": 20}, 20),
        ({"hydro_kw": 50, "reservoir_kwh": 80}, 20),
        ({"hydro_kw": 50, "reservoir_kwh": 8000}, 50),
        ({"pv_kw": 500, "converter_kw": 500, "turbines": 3}, 0),
        ({"cable_kw": 50}, 50),
        ({"cable_kw": 400}, 100),  # the cable is then the one that is out
        ({"genset_kw": 30}, 30),
    ],
)
def test_what_each_machine_adds(plant, more_kw):
    site = {"island.has_hill": True, "plan.cable.length_km": 5}
    assert run(100, 100, plan=plant, **site, **SPARE)["years"][0]["firm_kw"] == pytest.approx(
        100 + more_kw
    )


def test_it_says_when_the_gensets_fall_short_with_one_out():
    """100 kW passes 120 kW in the eighth year, and never 180 kW."""
    project = steady(100, 60, 60, 60, **GROWS, **{"plan.pv_kw": 0})
    text = simulate("plan", project).text
    assert "The gensets cover the peak in every year." in text
    assert "With the largest unit out, firm capacity first falls short of it in 2034." in text
    missed = simulate("plan", project.with_values(SPARE)).summary
    assert missed["goals"]["spare_units"] is False
    assert any(
        "largest unit out it carries 68% of the peak in 2046" in n for n in missed["warnings"]
    )


def test_a_genset_is_bought_for_the_year_that_needs_it_and_paid_the_year_before():
    summary = run(60, 60, 60, **GROWS, **SPARE, **BUYS, **{"costs.island_markup": 0.5})
    price = 60 * 458 * 1.5
    assert events(summary, "build", "genset") == [(2034, 60, price)]
    paid = {year: amount for year, amount in column(summary, "investment").items() if amount}
    assert paid == pytest.approx({2033: price * 1.032**7})
    assert (column(summary, "firm_kw")[2033], column(summary, "firm_kw")[2034]) == (120, 180)
    assert all(summary["goals"].values())
    assert (summary["money"]["capital"], summary["money"]["grant"]) == (0, 0)


def test_without_a_spare_unit_a_genset_is_bought_for_the_unserved_load():
    """The load passes 120 kW in 2034 by 2.4%, and in 2035 by 5.3%."""
    for max_unmet, year in ((0.001, 2034), (0.04, 2035)):
        summary = run(60, 60, **GROWS, **BUYS, **{"plan.goals.max_unmet": max_unmet})
        assert [own[0] for own in events(summary, "build", "genset")] == [year]
        assert summary["goals"] == {"max_unmet": True}


def test_a_fleet_that_is_short_today_is_made_up_at_once():
    summary = run(60, 60, **SPARE, **BUYS)
    assert events(summary, "build", "genset") == [(2027, 60, 60 * 458)]
    assert summary["years"][0]["investment"] == pytest.approx(60 * 458 * 1.08)  # carried a year
    assert summary["money"]["npc"] == pytest.approx(
        sum(r["present_cost"] for r in summary["years"])
    )


def test_a_battery_puts_a_purchase_off_and_today_buys_all_the_same():
    plant = {"plan": {"battery_kwh": 200, "converter_kw": 20}, **GROWS, **SPARE, **BUYS}
    summary = run(60, 60, 60, **plant)
    assert [own[0] for own in events(summary, "build", "genset")] == [2039]  # past 140 kW
    assert summary["money"]["today_npc"] == pytest.approx(
        run(60, 60, 60, **GROWS, **SPARE, **BUYS)["money"]["npc"]
    )


def test_no_genset_is_bought_for_a_plant_that_does_without():
    units = {"diesel.units": [{"rated_kw": 150, "retires": 2035}]}
    plant = {"plan": {"pv_kw": 3000, "battery_kwh": 9000, "converter_kw": 200}}
    summary = run(**units, **plant, **SPARE, **BUYS)
    assert all(summary["goals"].values()) and not events(summary, "build", "genset")
    assert events(run(**units, **SPARE, **BUYS), "build", "genset")


@pytest.mark.parametrize(("annual_kwh", "has_goal"), [(2e5, False), (2e6, True)])
def test_in_format_2_the_typical_fleet_has_its_spare_unit(annual_kwh, has_goal):
    project = Project(format=2).with_values({"load.annual_kwh": annual_kwh, "plan.pv_kw": 0})
    summary = simulate("plan", project).summary
    assert summary["goals"].get("spare_units") is (True if has_goal else None)
    assert len(summary["gensets"]) == 5 + has_goal and not events(summary, "build", "genset")
    growing = simulate("plan", project.with_values({"plan.future.demand_growth": 0.05})).summary
    assert all(growing["goals"].values()) and events(growing, "build", "genset")


def test_without_buying_the_search_meets_the_goal_itself():
    best = optimize("plan", steady(100, 60, 60, **FLAT, **SPARE, **NO_RENEWABLES)).summary
    assert all(best["goals"].values()) and best["years"][0]["firm_kw"] >= 100


@pytest.mark.parametrize("spare", [0, 1])
def test_designs_that_buy_in_other_years_run_together_as_they_do_alone(spare):
    units = [{"rated_kw": 60, "retires": 2030}, {"rated_kw": 60, "retires": 2036}, {"rated_kw": 50}]
    keys = {"diesel.units": units, "plan.goals.spare_units": spare}
    case = case_of(steady(100, 1, **GROWS, **BUYS).with_values(keys))
    rows = np.tile(case.row(case.nothing_new), (12, 1))
    rows[:, [COLUMN[key] for key in ("pv_kw", "battery_kwh", "converter_kw")]] = np.outer(
        np.arange(12), [150, 300, 20]
    )
    together = evaluate(case, rows)
    assert len({tuple(bought) for bought in together.bought}) > 3
    assert not together.measures.misses(case.brief.goals).any()
    alone = [float(evaluate(case, row[None]).measures.npc[0]) for row in rows]
    assert together.measures.npc == pytest.approx(alone, rel=1e-10)
