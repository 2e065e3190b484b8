"""Growth, ageing and money over the years, against single years and plain arithmetic."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import Project, open_project, optimize, simulate
from engine.plant.builds import Build
from engine.plant.kernel import dispatch, lanes
from engine.project.model import case_of, evaluate
from engine.studies.plan import run
from engine.studies.plan.search import is_known
from engine.studies.plan.study import PLAN
from engine.studies.plan.tables import bills
from engine.studies.plan.turning import WORTH_CHANGING, turning_points
from tests.engine.studies.plan.test_properties import random_project

FLAT = {"pv_degradation": 0, "battery_fade": 0}
CELL = {"name": "cell", "kwh": 1, "kw": 50, "life_years": 10, "life_cycles": 1e6}
ISLAND = {
    "load.annual_kwh": 876_000,
    "diesel.units": [{"rated_kw": 100, "count": 3}],
    "microgrid.battery_types": [CELL],
    "plan": {"pv_kw": 400, "battery": "cell", "battery_kwh": 600, "converter_kw": 200},
}


def summary(values=()):
    return simulate("plan", Project().with_values(ISLAND).with_values(dict(values))).summary


def years(values=()):
    return pd.DataFrame(summary(values)["years"]).set_index("year")


@pytest.mark.parametrize(("year", "new_age", "old_age"), [(2027, 0, 6), (2031, 4, 0), (2038, 1, 7)])
def test_a_later_year_is_a_first_year_with_more_demand_and_worn_machines(year, new_age, old_age):
    """Batteries last ten years, and PV 25."""
    old = {"pv_kw": 50, "battery": "cell", "battery_kwh": 200, "converter_kw": 30, "age_years": 6}
    later, passed = years({"plan.existing": old, "plan.future.demand_growth": 0.03}), year - 2027
    alone = summary(
        {
            "load.growth": 1.03**passed - 1,
            "plan.future": FLAT,
            "plan.pv_kw": 400 * 0.995**passed + 50 * 0.995 ** (6 + passed),
            "plan.battery_kwh": 600 * 0.98**new_age + 200 * 0.98**old_age,
            "plan.converter_kw": 230,
        }
    )["energy"]
    for name in ("load_kwh", "renewable_share", "fuel_l", "unmet_kwh"):
        assert later.loc[year, name] == pytest.approx(alone[name], rel=1e-6, abs=1e-6)


def test_parts_are_replaced_when_due_and_hard_use_brings_that_forward():
    quiet = {"finance.inflation": 0, "diesel.replacement_per_kw": 0}
    paid = years(quiet)["replacements"]
    assert paid[paid > 0].to_dict() == pytest.approx({2036: 600 * 250, 2041: 200 * 287})

    table = years(quiet | {"microgrid.battery_types": [CELL | {"life_cycles": 1200}]})
    first = table.index[table["replacements"] > 0][0]
    assert first < 2033
    assert table["fuel_l"][first + 1] < table["fuel_l"][first] > table["fuel_l"][first - 1]


def test_it_says_when_the_gensets_no_longer_cover_the_peak():
    values = {"load.peak_kw": 250, "plan.future.demand_growth": 0.02}
    # 250 × 1.02^9 = 298.8 and 250 × 1.02^10 = 304.7, against 300 kW.
    assert summary(values)["plant"]["gensets_short_from"] == 2037
    text = simulate("plan", Project().with_values(ISLAND).with_values(values)).text
    assert "From 2037 the gensets no longer cover the peak" in text
    assert summary({"load.peak_kw": 250})["plant"]["gensets_short_from"] is None


def test_the_target_holds_in_its_year_and_the_limit_in_every_year():
    growing = {"plan.future.demand_growth": 0.08}
    table = years(growing)
    share, worst = table["renewable_share"][2035], (table["unmet_kwh"] / table["load_kwh"]).max()
    assert table["unmet_kwh"][2027] == 0 < worst
    for step, is_met in ((-1e-6, True), (1e-6, False)):
        goals = {"min_renewable_share": share + step, "by_year": 2035, "max_unmet": worst - step}
        assert set(summary(growing | {"plan.goals": goals})["goals"].values()) == {is_met}


def test_fixed_costs_and_carbon_by_arithmetic():
    plain = {"finance": {"discount_rate": 0.1, "inflation": 0}, "costs.island_markup": 0.5}
    costs = {"fixed_capital": 1e5, "fixed_per_year": 7000, "carbon_per_t": 100}
    before, after = summary(plain), summary(plain | {"plan.costs": costs})
    carbon = sum(row["fuel_l"] * 2.634 * 0.1 / 1.1**at for at, row in enumerate(after["years"], 1))
    added = {
        key: after["money"][key] - before["money"][key] for key in ("capital", "npc", "today_npc")
    }
    assert added["capital"] == pytest.approx(1e5)
    assert added["npc"] == pytest.approx(1e5 + 7000 * (1 - 1.1**-20) / 0.1 + carbon)
    assert added["today_npc"] > carbon


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_cost_tariff_npv_and_bill_follow_from_the_yearly_table(seed):
    rng = np.random.default_rng(seed)
    rate, inflation, subsidy = rng.uniform(0, [0.15, 0.06, 0.7])
    project = random_project(seed).with_values(
        {
            "finance": {"discount_rate": rate, "inflation": inflation, "subsidy": subsidy},
            "finance.years": int(rng.integers(1, 40)),
            "diesel": {"fuel_escalation": 0.05, "om_per_kw_hour": 0.02},
            "diesel.capital_per_kw": float(rng.choice([0, 0, 300])),
            "costs": {"island_markup": 0.2, "other_share": 0.1, "scale_exponent": 0.9},
            "costs.pipe_per_m2": 300,
            "plan.costs": {"fixed_capital": 5e4, "fixed_per_year": 3000, "carbon_per_t": 60},
        }
    )
    result = evaluate(project, PLAN)
    table, money = pd.DataFrame(result.summary()["years"]), result.money
    at = np.arange(1, len(table) + 1)
    cost = table[["fuel_cost", "carbon_cost", "om", "replacements"]].sum(axis=1) - table["salvage"]
    npc = money["capital"] + (cost / (1 + rate) ** at).sum()
    served = (table["load_kwh"] - table["unmet_kwh"]) * ((1 + inflation) / (1 + rate)) ** at
    assert money["npc"] == pytest.approx(npc)
    assert money["lcoe_per_kwh"] == pytest.approx(npc / served.sum())
    assert money["tariff_per_kwh"] == pytest.approx(
        (npc - subsidy * money["capital"]) / served.sum()
    )
    assert money["npv"] == pytest.approx(
        (table["owner_cash_flow"] / (1 + rate) ** at).sum() - money["equity"]
    )
    assert sum(
        line.quantity * line.unit_price for line in bills(result)["Capital"]
    ) == pytest.approx(money["capital"])


SIMPLE_OWNER = {"loan": 0, "tax_rate": 0, "levy": 0, "inflation": 0, "price_escalation": 0}


def test_the_owner_sells_what_the_gensets_no_longer_make():
    finance = SIMPLE_OWNER | {"years": 9, "subsidy": 0.25, "selling_price_per_mwh": 300}
    values = {"finance": finance, "plan.future.demand_growth": 0.01, "plan.existing.pv_kw": 40}
    nothing = {f"plan.{name}": 0 for name in ("pv_kw", "battery_kwh", "converter_kw")}
    sold_kwh = years(values | nothing)["diesel_kwh"] - years(values)["diesel_kwh"]
    capital, upkeep = 400 * 595 + 600 * 250 + 200 * 287, 400 * 13.1 + 600 * 5 + 200 * 5.7
    net, at, money = 0.3 * sold_kwh.to_numpy() - upkeep, np.arange(1, 10), summary(values)["money"]
    total = np.cumsum(net / 1.08**at) - 0.75 * capital
    assert money["npv"] == pytest.approx(total[-1])
    assert (net / (1 + money["irr"]) ** at).sum() == pytest.approx(0.75 * capital)
    assert money["payback_years"] == pytest.approx(np.interp(0, total, at))


def test_with_no_gensets_the_owner_sells_all_and_breaks_even_at_the_tariff():
    finance = SIMPLE_OWNER | {"salvage": False, "subsidy": 0.5, "years": 10}  # so no renewal
    values = {"finance": finance, "plan.existing.gensets": False, "plan.genset_kw": 40}
    own = summary(values | {"diesel.life_hours": 1e6, "plan.costs.carbon_per_t": 50})
    assert [row["sold_kwh"] for row in own["years"]] == pytest.approx(
        [row["served_kwh"] for row in own["years"]]
    )
    money = own["money"]
    assert money["break_even_price_per_mwh"] == pytest.approx(1000 * money["tariff_per_kwh"])


def sand_point(values=()):
    one = {"format": 1, "island.has_hill": False, "plan.search.models": ["enercon-e53-800"]}
    return open_project("sand-point", one | dict(values))


def test_fixed_costs_can_make_it_best_to_build_nothing():
    some, all_of_it = (
        optimize("plan", sand_point({"plan.costs.fixed_capital": amount})).summary["money"]
        for amount in (5e6, 1e7)
    )
    assert some["capital"] > 5e6 and some["npc"] < some["today_npc"]
    assert (all_of_it["capital"], all_of_it["npc"]) == (0, all_of_it["today_npc"])


def test_a_grant_or_a_selling_price_repeats_no_search_and_no_year():
    optimize("plan", sand_point())
    other = sand_point({"finance": {"subsidy": 0.123, "selling_price_per_mwh": 77}})
    assert is_known(case_of(other))
    assert evaluate(other, PLAN).year is evaluate(sand_point(), PLAN).year


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "values"),
    [
        ("atlantic-island", {"plan.search.models": ["enercon-e53-800"]}),
        ("village", {"plan.search.turbines.max": 0}),
    ],
)
def test_a_few_years_find_nearly_what_a_search_through_all_finds(source, values, monkeypatch):
    project = open_project(source, values | {"plan.search.genset_kw.max": 0})
    sampled = optimize("plan", project).summary
    monkeypatch.setattr(run, "sample_of", lambda case, like=None: case.timeline.every_year)
    whole = optimize("plan", project.with_values({"island.population": 17})).summary
    assert all(sampled["goals"].values()) and all(whole["goals"].values())
    assert sampled["money"]["npc"] <= 1.005 * whole["money"]["npc"]


def test_a_site_with_no_gensets_does_not_slide_to_serving_nobody():
    """Serving less always costs less."""
    project = open_project(
        "village", {"plan.search": {"turbines": {"max": 0}, "genset_kw": {"max": 0}}}
    )
    lean = project.with_values({"plan.future": FLAT | {"demand_growth": 0}, "plan.costs": None})
    best = optimize("plan", lean).summary
    assert best["goals"] == {"max_unmet": True}
    assert best["energy"]["unmet_share"] > 0.029


def test_a_goal_holds_where_the_battery_wears_out_before_the_search_expects():
    cell = {"name": "lithium-ion", "kwh": 10, "kw": 5, "life_cycles": 900}
    goals = {"min_renewable_share": 0.9, "by_year": 2036}
    values = {"microgrid.battery_types": [cell], "plan.future.battery_fade": 0.04}
    own = optimize("plan", sand_point(values | {"plan.goals": goals})).summary
    assert 0.9 <= own["years"][9]["renewable_share"] < 0.903


@pytest.mark.slow
def test_the_advice_changes_at_the_stated_values():
    project = sand_point({"plan.goals.max_capital": 5e6})
    best = optimize("plan", project)
    points = {point.key: point for point in turning_points(evaluate(best.project, PLAN))}
    assert list(points) == ["fuel", "wind", "turbine"]

    # Two turbines at 1,439 €/kW, and more for being under a megawatt, fill the budget's room.
    room, turbines = 5e6 - best.summary["money"]["capital"], 1600 * 1439 * 1.25**0.27
    assert points["turbine"].higher.reason == "it misses the budget"
    assert points["turbine"].higher.factor == pytest.approx(1 + room / turbines, rel=0.01)

    cheaper = {"diesel.fuel_price_per_l": 1.2 * points["fuel"].lower.factor}
    same = simulate("plan", best.project.with_values(cheaper)).summary["money"]["npc"]
    other = optimize("plan", project.with_values(cheaper)).summary["money"]["npc"]
    assert 1 - other / same == pytest.approx(WORTH_CHANGING, abs=0.01)


def test_a_plant_that_misses_a_goal_is_no_advice_that_could_change():
    plan = {"goals": {"min_renewable_share": 0.9}, "turbines": 1}
    assert turning_points(evaluate(sand_point({"plan": plan}), PLAN)) == []


def test_a_later_build_stands_from_its_year_on_and_ages_from_then():
    case = case_of(Project().with_values(ISLAND))
    sizes = case.sizes_of(case.row(case.design_of(case.brief.table, "plan"))[None])
    builds, years = [Build(sizes), Build(sizes, year=5)], case.timeline.every_year
    pv_kw = case.pv.lanes(builds, years, 0.0)[lanes.PV][0]
    assert pv_kw[[4, 5, 7]] == pytest.approx(
        400 * (0.995 ** np.array([4, 5, 7]) + [0, 1, 0.995**2])
    )
    usable_kwh = case.battery.lanes(builds, years, 0.0)[lanes.USABLE][0]
    assert usable_kwh[[4, 7]] == pytest.approx(540 * np.array([0.98**4, 0.98**7 + 0.98**2]))


def test_reading_a_result_starts_no_simulation(monkeypatch):
    result = evaluate(Project().with_values(ISLAND | {"plan.water.annual_m3": 7654}), PLAN)
    monkeypatch.setattr(dispatch, "run_lanes", None)
    assert (
        result.summary()["control"]["worth"] > 0 and bills(result)["Capital"] and PLAN.lines(result)
    )
