"""Weather by the year, a margin for it, days without fuel and a price on unserved load."""

import json

import numpy as np
import pytest

from engine import open_project, optimize, risk, simulate
from engine.cli import main
from tests.engine.studies.plan.islands import HOURS, NO_RENEWABLES, YEARS, steady
from tests.small import small

FIXED = {"fuel_price": [0, 0], "capital": [0, 0], "demand": [0, 0]}
TARGET = {"plan.goals": {"min_renewable_share": 0.9, "by_year": 2030}}


@pytest.mark.parametrize(
    ("errors", "deviation"),
    [
        ({"sun_variation": 0.1, "sun_uncertainty": 0}, 0.1 / 16**0.5),
        ({"sun_variation": 0, "sun_uncertainty": 0.1}, 0.1),
        ({"sun_variation": 0.1, "sun_uncertainty": 0, "yearly_weather": False}, 0.1),
    ],
)
def test_the_years_variation_averages_out_and_the_long_term_error_does_not(errors, deviation):
    flat = {"years": 16, "inflation": 0, "discount_rate": 0, "price_escalation": 0, "tax_rate": 0}
    plant = {"pv_kw": 100, "pv_bus": "ac", "future": {"pv_degradation": 0}}
    project = steady(
        500,
        600,
        plan=plant,
        finance=flat | {"levy": 0},
        risk=FIXED | {"yearly_weather": True} | errors,
    )
    sold_mwh = sum(row["sold_kwh"] for row in simulate("plan", project).summary["years"]) / 1000
    income = sold_mwh * project.finance.selling_price_per_mwh
    assert risk("plan", project).designs["npv"].std() / income == pytest.approx(deviation, rel=0.15)


def test_a_typed_mean_is_less_sure_than_a_measured_year(tmp_path, plain_csv):
    (tmp_path / "year.csv").write_text(plain_csv)
    (path := tmp_path / "p.toml").write_text('format = 2\nload.file = "year.csv"')
    plant = {"plan": {"turbine": "nps100c-24", "turbines": 1}}
    measured = open_project(path, plant | {"wind.file": str(tmp_path / "year.csv")})
    typed = open_project(path, plant | {"wind.mean_speed_ms": 8})
    mast, guess = (simulate("plan", own).summary["lender"] for own in (measured, typed))
    assert guess["p90_ten_year_kwh"] / guess["p50_kwh"] < mast["p90_ten_year_kwh"] / mast["p50_kwh"]


@pytest.mark.parametrize("confidence", [0.7, 0.9])
@pytest.mark.slow
def test_a_margin_holds_in_runs_that_the_search_has_not_seen_and_names_its_cost(confidence):
    project = small("atlantic-island", TARGET | {"finance.years": 8})
    plain = optimize("plan", project)
    sure = optimize("plan", project.with_values({"plan.goals.confidence": confidence}))
    runs = risk("plan", sure.project.with_values({"risk.runs": 300})).designs
    holds = (runs["renewable_share"] >= 0.9) & (runs["unmet_share"] <= 0.001)
    assert holds.mean() == pytest.approx(confidence, abs=0.05)
    cost = sure.summary["money"]["npc"] - plain.summary["money"]["npc"]
    assert sure.summary["margin"]["cost"] == pytest.approx(cost) and cost > 0
    assert f"The margin for {confidence:.0%} confidence costs" in sure.text
    assert sure.summary["goals"]["confidence"]
    same_plant = plain.project.with_values({"plan.goals.confidence": confidence})
    assert not simulate("plan", same_plant).summary["goals"]["confidence"]


@pytest.mark.slow
def test_a_budget_that_buys_no_margin_is_said():
    project = small("atlantic-island", TARGET | {"finance.years": 8})
    budget = 1.01 * optimize("plan", project).summary["money"]["capital"]
    goals = {"plan.goals": {"confidence": 0.95, "max_capital": budget}}
    result = optimize("plan", project.with_values(goals))
    assert not result.summary["search"]["feasible"]
    assert not result.text.splitlines()[1].startswith("Build")
    enough = {"plan.goals.max_capital": result.summary["search"]["budget_needed"]}
    assert optimize("plan", project.with_values(goals).with_values(enough)).summary["search"][
        "feasible"
    ]


def test_the_command_says_how_often_a_goal_on_paper_holds(capsys):
    command = ["optimize", "plan", "village", "--set", "finance.years=6", "--set", "risk.runs=200"]
    assert main([*command, "--json"]) == main(command) == 0
    summary, text = capsys.readouterr().out.split("\n}\n")
    share = json.loads(summary + "}")["holding_share"]
    assert (
        f"hold in only about {share:.0%} of risk runs" in text and "plan.goals.confidence" in text
    )
    best = optimize("plan", open_project("village", {"finance.years": 6, "risk.runs": 200}))
    runs = risk("plan", best.project).designs
    assert (runs["unmet_share"] <= best.project.plan.goals.max_unmet).mean() == pytest.approx(
        share, abs=0.08
    )


def days(project):
    return simulate("plan", project).summary["resilience"]


def test_gensets_alone_last_for_the_tank_over_the_hourly_fuel():
    hourly_l = (
        simulate("plan", steady(200, 500, plan={"pv_kw": 0})).summary["energy"]["fuel_l"] / HOURS
    )
    found = days(steady(400, 500, plan={"pv_kw": 0}, diesel={"tank_l": 239.5 * hourly_l}))
    assert found == {"worst_days": 10, "median_days": 10, "today_worst_days": 10}
    unshed = steady(200, 500, plan={"pv_kw": 0}, diesel={"tank_l": 240.5 * hourly_l})
    assert "The whole load lasts 10 days at worst." in simulate("plan", unshed).text


def test_with_no_fuel_a_plant_lasts_until_its_first_shortfall():
    plant = {"pv_kw": 300, "battery_kwh": 900, "converter_kw": 200, "strategy": "load-following"}
    project = steady(100, 150, plan=plant, diesel={"tank_l": 0})
    lasted = [
        days(project.with_values({"plan.goals.critical_share": share, "diesel.tank_l": tank_l}))
        for share, tank_l in ((1, 0), (1, 2000), (0.3, 2000), (0.01, 2000))
    ]
    assert lasted[0]["today_worst_days"] == 0 and lasted[0]["median_days"] < 1
    assert np.diff([own["worst_days"] for own in lasted[:3]]).min() > 0
    assert lasted[3]["worst_days"] == 365


def test_a_cable_that_exists_is_out_too():
    project = steady(
        100, 150, plan={"pv_kw": 0, "existing": {"cable_kw": 200}}, diesel={"tank_l": 0}
    )
    assert days(project)["worst_days"] == 0 and "the cable is out" in simulate("plan", project).text


def test_without_a_tank_nothing_is_said_and_a_critical_share_is_named():
    result = simulate("plan", steady(100, 150, plan={"pv_kw": 0, "goals": {"critical_share": 0.3}}))
    assert result.summary["resilience"] is None and "deliveries" not in result.text
    assert "plan.goals.critical_share" in " ".join(result.summary["assumptions"])


def test_unserved_load_has_a_price_that_the_tariff_leaves_out():
    short = {"pv_kw": 0, "operation": {"buy_gensets": False}, "goals": {"max_unmet": 0.5}}
    free, priced = (
        simulate(
            "plan", steady(100, 80, plan=short | {"costs": {"unserved_per_kwh": price}})
        ).summary["money"]
        for price in (0, 2)
    )
    assert priced.pop("unserved_cost") == pytest.approx(20 * HOURS * 2 * YEARS)
    assert free.pop("unserved_cost") == 0 and priced == free


def test_a_search_buys_what_costs_less_than_the_outage():
    allowed = {"operation": {"buy_gensets": False}, "goals": {"max_unmet": 0.5, "spare_units": 0}}
    project = steady(100, 80, plan=allowed).with_values(NO_RENEWABLES)
    free, priced = (
        optimize("plan", project.with_values({"plan.costs.unserved_per_kwh": price})).summary
        for price in (0, 2)
    )
    assert free["energy"]["unmet_share"] > 0.15 and priced["energy"]["unmet_share"] < 0.001
