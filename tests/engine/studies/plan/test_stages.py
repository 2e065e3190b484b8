"""Plants that are built in stages: their hours, their money, and the search that sizes them."""

import io
import json
import re
from contextlib import redirect_stdout

import numpy as np
import pandas as pd
import pytest

from engine import (
    Project,
    compare,
    open_project,
    optimize,
    risk,
    save_project,
    save_report,
    simulate,
)
from engine.cli import main
from engine.compare.designs import with_pin
from engine.project.links import from_link, link_query
from engine.project.model import case_of, evaluate
from engine.report import content
from engine.studies.plan.second_stage import second_stage
from engine.studies.plan.study import PLAN
from tests.engine.studies.plan.islands import steady
from tests.engine.studies.plan.test_dates import FLAT, column, events
from tests.engine.studies.plan.test_properties import random_project
from tests.small import small

TARGETS = [{"year": 2029, "share": 0.4}, {"year": 2037, "share": 0.8}]
ISLAND = Project().with_values(
    {
        "island": {"latitude": 20, "has_hill": False},
        "load.annual_kwh": 2e6,
        "wind.mean_speed_ms": 5,
        "solar.annual_kwh_per_m2": 2000,
        "diesel": {"units": [{"rated_kw": 400, "count": 3}], "fuel_price_per_l": 0.8},
        "plan.search": {"models": ["generic-300"], "genset_kw": {"max": 0}},
        "plan.goals.targets": TARGETS,
        "plan.loads": [{"name": "Resort", "from_year": 2033, "annual_kwh": 9e5}],
        "plan.future.price_trend": {"pv": -0.03, "battery": -0.05},
        **FLAT,
    }
)
STAGED = ISLAND.with_values({"plan.stages": [{"year": 2033}]})


def in_stages(seed):
    """A random plant, with random additions in two later stages."""
    project, rng = random_project(seed), np.random.default_rng([seed, 1])
    steps = {"turbines": 1, "pv_kw": 90, "battery_kwh": 80, "converter_kw": 40, "hydro_kw": 30}
    steps |= {"pump_kw": 20, "reservoir_kwh": 700, "genset_kw": 35}
    stages = [
        {"year": year} | {key: step * int(rng.integers(3)) for key, step in steps.items()}
        for year in (2031, 2040)
    ]
    return project.with_values({"plan.stages": stages, "finance": {"subsidy": 0.2}})


@pytest.mark.parametrize("seed", range(8))
def test_an_empty_stage_changes_nothing(seed):
    project = random_project(seed)
    once, staged = (
        simulate("plan", own).summary
        for own in (project, project.with_values({"plan.stages": [{"year": 2034}]}))
    )
    pd.testing.assert_frame_equal(
        pd.DataFrame(staged["years"]), pd.DataFrame(once["years"]), rtol=1e-9, atol=1e-6
    )
    assert staged["schedule"] == [pytest.approx(row) for row in once["schedule"]]
    for name in ("npc", "capital", "capital_total", "npv", "tariff_per_kwh"):
        assert staged["money"][name] == pytest.approx(once["money"][name], rel=1e-9)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow
def test_without_ageing_a_years_hours_are_those_of_the_same_plant_built_at_once(seed):
    project = in_stages(seed).with_values(
        FLAT | {"plan.future.demand_growth": 0, "plan.genset_kw": 0}
    )
    stages = [own.model_copy(update={"genset_kw": 0}) for own in project.plan.stages]
    life = evaluate(project.with_values({"plan.stages": stages}), PLAN).life
    sizes = {key: getattr(project.plan, key) or 0 for key in project.plan.offered_sizes}
    for year, stage in ((3, None), (4, stages[0]), (19, stages[1])):
        sizes = {key: size + (getattr(stage, key, 0) or 0) for key, size in sizes.items()}
        once = evaluate(project.with_values({"plan": sizes | {"stages": None}}), PLAN)
        assert np.array(life.hours(year).record) == pytest.approx(
            np.array(once.year.record), abs=1e-6
        )
        assert life.totals.genset_fuel_l[year] == pytest.approx(once.energy["fuel_l"])


@pytest.mark.parametrize("seed", range(12))
def test_the_ledger_adds_up(seed):
    dated = {
        "plan.loads": [{"name": "Mill", "from_year": 2036, "annual_kwh": 8e5}],
        "plan.owned": [{"pv_kw": 40, "battery_kwh": 40, "built": 2019, "retires": 2038}],
        "plan.future.price_trend": {"wind": 0.01, "pv": -0.03, "battery": -0.05},
        "plan.future.fuel_index": [{"year": 2035, "factor": 1.4}],
        "plan.operation.buy_gensets": True,
        "plan.goals.spare_units": seed % 2,
        "plan.costs": {"engineering": 0.1, "fixed_capital": 5e4, "fixed_per_year": 1e3},
    }
    summary = simulate("plan", in_stages(seed).with_values(dated)).summary
    money, years = summary["money"], pd.DataFrame(summary["years"])
    discount = 1.08 ** -np.arange(1, 21)
    assert money["npc"] == pytest.approx(money["capital"] + years["cost"] @ discount)
    parts = years[["investment", "fuel_cost", "om", "replacements"]].sum(axis=1) - years["salvage"]
    assert years["cost"].to_numpy() == pytest.approx(parts.to_numpy())
    assert money["npc"] == pytest.approx(sum(money["cost_by_part"].values()))
    kinds = ("capital", "investment", "replacements", "om", "fuel")
    assert money["npc"] == pytest.approx(sum(money[kind] for kind in kinds) - money["salvage"])
    assert money["npv"] == pytest.approx(years["owner_cash_flow"] @ discount - money["equity"])
    built = [row for row in summary["schedule"] if row["action"] == "build"]
    worth = sum(row["cost"] * (1.032 / 1.08) ** (row["year"] - 2027) for row in built)
    assert worth == pytest.approx(money["capital"] + years["investment"] @ discount)
    replaced = {row["year"] for row in summary["schedule"] if row["action"] == "replace"}
    assert replaced == set(years["year"][years["replacements"] > 0])


def test_a_later_stage_by_hand():
    """100 kW of PV now and 200 kW for 2032, which is paid five years on at 0.97⁵ of the price."""
    keys = {
        "plan": {"pv_kw": 100, "pv_bus": "ac", "stages": [{"year": 2032, "pv_kw": 200}]},
        "plan.future.price_trend.pv": -0.03,
        "finance": {"subsidy": 0.4, "loan": 0.5, "loan_rate": 0, "tax_rate": 0, "levy": 0},
    }
    result = evaluate(steady(1000, 1100, **keys), PLAN)
    summary, first, later = result.summary(), 100 * 595, 200 * 595 * 0.97**5
    money, paid = summary["money"], later * 1.032**5
    assert (money["capital"], money["capital_total"]) == pytest.approx((first, first + later))
    assert events(summary, "build", "pv") == [(2027, 100, first), (2032, 200, pytest.approx(later))]
    assert {y: own for y, own in column(summary, "investment").items() if own} == pytest.approx(
        {2031: paid}
    )
    assert money["grant"] == pytest.approx(0.4 * (first + paid / 1.08**5))
    assert money["tariff_per_kwh"] == pytest.approx(
        money["lcoe_per_kwh"] * (1 - money["grant"] / money["npc"])
    )
    sold = column(summary, "sold_kwh")  # each purchase ages from its own date
    assert sold[2032] / sold[2027] == pytest.approx(0.995**5 + 2)

    flow = result.cash_flow
    assert (flow.equity, flow.investment[4]) == pytest.approx((0.1 * first, 0.1 * paid))
    each, each_later = 0.5 * first / 10, 0.5 * paid / 10
    loans = [each] * 5 + [each + each_later] * 5 + [each_later] * 5 + [0] * 5
    assert flow.loan_payment == pytest.approx(loans)
    assert flow.om[[4, 5]] == pytest.approx([100 * 13.1 * 1.032**5, 300 * 13.1 * 1.032**6])


def test_the_first_stage_that_builds_pays_the_fixed_costs():
    keys = {"plan.pv_bus": "ac", "plan.costs.fixed_capital": 1e4}
    stages = [{"year": year, "pv_kw": 10} for year in (2030, 2035)]
    result = simulate("plan", steady(100, 300, **keys, **{"plan.stages": stages}))
    assert events(result.summary, "build", "project") == [(2030, 1, 1e4)]
    assert "Build nothing now, then 10 kW of PV in 2030, and more in 2035:" in result.text


def test_the_search_sizes_the_stages_together_and_meets_each_target_in_every_year():
    once, staged = (optimize("plan", own) for own in (ISLAND, STAGED))
    money, shares = staged.summary["money"], column(staged.summary, "renewable_share")
    assert staged.summary["goals"] == {"max_unmet": True, "targets": True}
    assert all(
        share >= (0.8 if year >= 2037 else 0.4) for year, share in shares.items() if year >= 2029
    )
    assert money["npc"] < 0.97 * once.summary["money"]["npc"]
    assert money["capital"] < 0.8 * once.summary["money"]["capital"] < money["capital_total"]
    assert re.search(
        r"Build .* now, then .* in 2033: .* for \S+ \S+ now and \S+ \S+ in 2033\.", staged.text
    )
    assert "Only the first stage is a decision" in staged.text


@pytest.mark.parametrize("seed", range(3))
def test_allowing_a_stage_never_costs_more(seed):
    rng = np.random.default_rng(seed)
    keys = {"plan.goals.targets": None, "plan.loads": None, "format": 1 + seed % 2}
    keys |= {
        "wind.mean_speed_ms": rng.uniform(3, 9),
        "diesel.fuel_price_per_l": rng.uniform(0.5, 2),
    }
    once = ISLAND.with_values(keys)
    staged = once.with_values({"plan.stages": [{"year": int(rng.integers(2028, 2046))}]})
    costs = [optimize("plan", own).summary["money"]["npc"] for own in (once, staged)]
    assert costs[1] <= 1.005 * costs[0]


def test_each_stage_keeps_to_its_budget_and_all_together_to_the_limits():
    keys = {"plan.goals.max_capital": 1.1e6, "plan.stages": [{"year": 2033, "max_capital": 2e6}]}
    best = optimize("plan", ISLAND.with_values(keys | {"plan.search.pv_kw.max": 1500})).summary
    (stage,), money = best["design"]["stages"], best["money"]
    assert all(best["goals"].values()) and stage["max_capital"] == 2e6
    assert money["capital"] <= 1.1e6 and money["capital_total"] - money["capital"] <= 2e6
    assert best["design"]["pv_kw"] + stage["pv_kw"] <= 1500


@pytest.mark.slow
def test_a_first_budget_of_nothing_costs_what_one_of_a_euro_does():
    def best(budget):
        keys = {"plan.goals.max_capital": budget, "plan.stages": [{"year": 2035}]}
        return optimize("plan", open_project("atlantic-island", keys)).summary["money"]

    assert best(0)["npc"] == pytest.approx(best(1)["npc"], rel=0.02)


@pytest.mark.parametrize(("first", "later"), [(3e5, None), (1e6, 2e5)])
@pytest.mark.slow
def test_the_budget_that_would_do_does(first, later):
    def with_budgets(budgets):
        stages = [{"year": 2033, "max_capital": budgets[2033]}]
        keys = {"plan.goals.max_capital": budgets[2027], "plan.stages": stages}
        return optimize("plan", ISLAND.with_values(keys)).summary

    budgets = {2027: first, 2033: later}
    short = with_budgets(budgets)
    (needed,), warnings = short["search"]["budgets_needed"], " ".join(short["warnings"])
    year, stage = (2029, "the first stage") if later is None else (2037, "the stage of 2033")
    assert f"for {stage} would do" in warnings
    assert f"renewable in {year} (with {stage}) against a target" in warnings
    assert with_budgets(budgets | {needed["year"]: needed["max_capital"]})["search"]["feasible"]
    less = with_budgets(budgets | {needed["year"]: 0.93 * needed["max_capital"]})
    assert not less["search"]["feasible"]


def test_a_late_stage_is_not_built_for_its_grant_and_salvage():
    """PV for the last two years would get 60% as a grant, and 84% back as salvage."""
    keys = {"finance.subsidy": 0.6, "plan.goals.aim": "tariff", "plan.stages": [{"year": 2045}]}
    money = optimize("plan", ISLAND.with_values(keys)).summary["money"]
    assert money["capital_total"] < 2 * money["capital"] and money["tariff_per_kwh"] > 0.05


def test_a_size_that_is_held_is_the_first_stages():
    design = optimize("plan", STAGED.with_values({"plan.held.pv_kw": 333})).summary["design"]
    assert design["pv_kw"] == 333 and design["stages"][0]["pv_kw"] > 0
    design = optimize("plan", STAGED.with_values({"plan.held.turbines": 0})).summary["design"]
    assert design["turbines"] == design["stages"][0]["turbines"] == 0


def command(*arguments):
    with redirect_stdout(io.StringIO()) as printed:
        assert main(list(map(str, arguments))) == 0
    return printed.getvalue()


def test_the_design_goes_back_through_the_command_a_link_and_a_saved_file(tmp_path):
    best = optimize("plan", STAGED)
    save_project(STAGED, path := tmp_path / "island.toml")
    keys = (f"plan.{key}={json.dumps(value)}" for key, value in best.summary["design"].items())
    printed = command(
        "simulate", "plan", path, "--json", *(w for key in keys for w in ("--set", key))
    )
    save_project(best.project, path)
    for source in (path, from_link(link_query(best.project)).project):
        assert simulate("plan", source).summary["money"] == best.summary["money"]
    assert json.loads(printed)["money"] == best.summary["money"]


def test_what_a_second_stage_is_said_to_save_it_saves(tmp_path):
    offer, once = second_stage(case_of(ISLAND)), optimize("plan", ISLAND).summary["money"]["npc"]
    adopted = optimize("plan", ISLAND.with_values(offer.keys)).summary["money"]["npc"]
    assert offer.saving_share == pytest.approx(1 - adopted / once, abs=0.005)
    save_project(ISLAND, path := tmp_path / "island.toml")
    assert f"A second stage in {offer.year} would save about" in command("optimize", "plan", path)


def test_a_second_stage_is_offered_where_it_alone_meets_the_goals():
    tight = ISLAND.with_values({"plan.goals.max_capital": 1.1e6})
    assert not optimize("plan", tight).summary["search"]["feasible"]
    offer = second_stage(case_of(tight))
    assert "would meet the goals" in offer.in_words("EUR")
    assert optimize("plan", tight.with_values(offer.keys)).summary["search"]["feasible"]


def test_no_second_stage_is_offered_where_the_years_are_alike():
    alike = ISLAND.with_values({"plan.goals.targets": None, "plan.loads": None})
    assert second_stage(case_of(alike)) is None


def test_compare_runs_a_papers_design_as_one_stage_and_keeps_a_pins_stages():
    project = small(STAGED)
    pinned = with_pin(optimize("plan", project).project, PLAN)
    moved = project.with_values(
        {"plan.stages": [{"year": 2036}], "compare.pins": pinned.compare.pins}
    )
    options = {option["name"]: option for option in compare(moved).summary["options"]}
    pin, paper = options["My plan 1"], options["microgrid"]["money"]
    assert [stage["year"] for stage in pin["plant"]["stages"]] == [2033]
    assert pin["money"]["npc"] == pytest.approx(optimize("plan", project).summary["money"]["npc"])
    assert paper["capital_total"] == paper["capital"] > 0


def test_risk_prices_every_stage_and_follows_each_target():
    calm = {"runs": 10, "fuel_price": [0, 0], "demand": [0, 0], "capital": [0.5, 0.5]}
    best = optimize("plan", STAGED)
    runs = risk("plan", best.project.with_values({"risk": calm})).designs
    money = best.summary["money"]
    assert runs["npc"].mean() - money["npc"] > 0.45 * (money["capital"] + money["investment"])
    assert (runs["least_share_from_2029"] <= runs["least_share_from_2037"]).all()


@pytest.mark.slow
def test_the_report_has_the_roadmap_and_a_bill_for_each_stage(tmp_path, monkeypatch):
    monkeypatch.setattr(content, "turning_points", lambda *_: [])
    loads = [{"name": "<i>Resort</i>", "from_year": 2033, "annual_kwh": 9e5}]
    project = small(STAGED, {"plan.loads": loads, "finance.subsidy": 0.3})
    options = save_report(project, tmp_path / "r.html").summary["options"]
    money = next(option for option in options if option["name"] == "plan")["money"]
    text = (tmp_path / "r.html").read_text(encoding="utf-8").partition("<noscript>")[0]
    for words in ("The roadmap", "&lt;i&gt;Resort&lt;/i&gt; adds 900 MWh", "Only the first stage"):
        assert words in text
    assert "<i>" not in text and "At least 80% renewable in every year from 2037" in text
    save_report(project, tmp_path / "r.xlsx")
    sheets = pd.read_excel(tmp_path / "r.xlsx", ["Bill", "Schedule"])
    totals = sheets["Bill"].set_index("Item").iloc[:, -1][["Capital for 2027", "Capital for 2033"]]
    assert [totals.iloc[0], totals.sum()] == pytest.approx(
        [money["capital"], money["capital_total"]]
    )
    built = sheets["Schedule"].query("Action == 'build'")
    assert built.iloc[:, -1].sum() == pytest.approx(money["capital_total"])


def test_two_rounds_of_money_on_tilos_cost_no_more_than_a_known_design(real_data, tmp_path):
    """The first budget binds, so the small genset that pays is found only by way of the second."""
    hotel = {"name": "Hotel", "from_year": 2030, "annual_kwh": 650e3, "months": [*range(5, 11)]}
    ferry = {"name": "Ferry", "from_year": 2034, "annual_kwh": 365e3, "hours": [19, 20]}
    (tmp_path / "tilos.toml").write_text("format = 1")
    job = open_project(
        tmp_path / "tilos.toml",
        {
            "island": {"latitude": 36.42, "longitude": 27.38, "has_hill": False},
            "load": {"file": str(real_data / "tilos_load.xlsx"), "start": "2019-03-01"},
            "wind": {"mean_speed_ms": 6, "roughness_m": 0.03},
            "solar.annual_kwh_per_m2": 1850,
            "diesel.units": [{"rated_kw": 500, "count": 3}, {"rated_kw": 300}],
            "costs.island_markup": 0.3,
            "plan.search.models": ["enercon-e53-800"],
            "plan.goals.max_capital": 2.5e6,
            "plan.goals.targets": [{"year": 2029, "share": 0.6}, {"year": 2038, "share": 0.9}],
            "plan.stages": [{"year": 2032}],
            "plan.loads": [hotel, ferry],
            "plan.future": {"pv_degradation": 0, "battery_fade": 0},
            "plan.future.price_trend": {"pv": -0.03, "battery": -0.05, "converter": -0.05},
        },
    )
    now = {"turbine": "enercon-e53-800", "turbines": 1, "pv_kw": 645, "battery_kwh": 785}
    later = {"year": 2032, "pv_kw": 1600, "battery_kwh": 4830, "converter_kw": 585}
    rival = job.with_values({"plan": now | {"converter_kw": 410, "stages": [later]}})
    best, other = optimize("plan", job).summary, simulate("plan", rival).summary
    assert all(best["goals"].values()) and best["design"]["genset_kw"]
    assert best["money"]["npc"] < other["money"]["npc"]
