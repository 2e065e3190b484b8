"""All advice keeps to the planner's limits, and every claim agrees with a full search."""

import re
from html import unescape

import numpy as np
import pytest

from engine import Project, compare, optimize, save_report, simulate
from engine.compare.comparison import around_plan
from engine.plant import limits
from engine.plant.life import life_of
from engine.plant.machines import SIZES
from engine.project.model import case_of, evaluate
from engine.report import content
from engine.search.boundary import CLOSE, Probe, boundary
from engine.studies.plan import turning
from engine.studies.plan.search import choose
from engine.studies.plan.study import PLAN
from engine.studies.plan.what_if import ASSUMPTIONS
from tests.small import small

WITHIN = 1.05
NOISE = 0.005  # of the cost, between two searches


def random_island(seed, **values):
    draw = np.random.default_rng(seed)
    site = {
        "seed": seed,
        "load.annual_kwh": round(10 ** draw.uniform(5.3, 7)),
        "wind.mean_speed_ms": round(draw.uniform(4.5, 8.5), 1),
        "island": {"latitude": round(draw.uniform(-50, 55)), "has_hill": bool(seed % 4 == 1)},
        "diesel.fuel_price_per_l": round(draw.uniform(0.6, 1.8), 2),
        "plan.future.demand_growth": float(draw.choice([0, 0.02, -0.02])),
    }
    return Project().with_values(site).with_values(values), draw


def with_random_limits(seed):
    """Limits and goals that bind, with a trial and a pin that may break them."""
    project, draw = random_island(seed)
    site = project.setting().site
    usual = {"turbines": 2, "pv_kw": 3 * site.mean_kw, "battery_kwh": 4 * site.mean_kw}
    usual |= {"genset_kw": site.mean_kw / 4, "hydro_kw": site.mean_kw}
    search = {key: {"max": round(draw.choice([0, 0.5, 1]) * usual[key])} for key in usual}
    search = {str(key): search[key] for key in draw.choice(list(usual), 2, replace=False)}
    if seed % 3 == 0:
        search["converter_kw"] = {"min": round(site.mean_kw)}
    goals = [
        {},
        {"min_renewable_share": round(draw.uniform(0.2, 0.7), 2)},
        {"max_capital": round(draw.uniform(1000, 6000) * site.mean_kw)},
    ][draw.integers(3)]
    pin = {"pv_kw": round(4 * site.mean_kw), "converter_kw": round(site.peak_kw), "turbines": 1}
    plan = {"search": search, "goals": goals, "held": {"battery_kwh": round(9 * site.mean_kw)}}
    if seed % 5 == 2:
        plan["cable"] = {"length_km": round(site.mean_kw / 100, 1)}
    pins = [{"name": "An offer", "study": "plan", "design": pin}]
    return small(project, {"plan": plan, "compare.pins": pins}, whole_plan=True), search


def keeps(design, search):
    return all(
        own.get("min", 0) <= design[key] <= own.get("max", np.inf) for key, own in search.items()
    )


def slow_after(quick, count):
    return [*range(quick), *(pytest.param(n, marks=pytest.mark.slow) for n in range(quick, count))]


@pytest.mark.parametrize("seed", slow_after(1, 12))
def test_all_advice_keeps_the_limits_and_no_allowed_option_is_cheaper(seed, tmp_path, monkeypatch):
    monkeypatch.setattr(content, "turning_points", lambda *_: [])  # tested below
    project, search = with_random_limits(seed)
    free = project.with_values({"plan.held": None})
    best = optimize("plan", free).summary
    assert keeps(best["design"], search) and best["broken_limits"] == []

    summary = save_report(project, tmp_path / "r.html").summary
    options = {own["name"]: own for own in summary["options"] if own["plant"]}
    assert options["plan"]["plant"] == best["design"]
    for own in options.values():
        assert keeps(own["plant"], search) != any("breaks your limits" in f for f in own["flags"])
    allowed = [own for own in options.values() if not own["flags"]]
    assert bool(allowed) >= best["search"]["feasible"]
    if advised := options.get(summary["recommendation"]["name"]):
        assert keeps(advised["plant"], search) and all(advised["goals"].values())
        assert all(advised["money"]["lcoe_per_kwh"] <= o["money"]["lcoe_per_kwh"] for o in allowed)
        assert all(best["money"]["npc"] <= (1 + NOISE) * o["money"]["npc"] for o in allowed)

    first_page = (tmp_path / "r.html").read_text(encoding="utf-8").partition("<section>")[0]
    assert first_page.count(">Kept<") == len(search) and ">Broken<" not in first_page
    assert all(f"{SIZES[key].label}: " in first_page for key in search)

    around = around_plan(free, evaluate(free, PLAN))
    assert all(keeps(row.result.design, search) for row in around.ranked)
    assert all(best["money"]["npc"] <= (1 + NOISE) * row.result.life.npc for row in around.ranked)


@pytest.mark.parametrize("seed", range(4))
def test_the_search_and_the_flags_agree_on_what_is_allowed(seed):
    project, search = with_random_limits(seed)
    case = case_of(project.with_values({"island.has_hill": True})).open_question
    draw = np.random.default_rng(seed)
    for _ in range(50):
        ends = {key: own.get("max", own.get("min")) for key, own in search.items()}
        design = case.nothing_new.but(
            **{k: int(v * draw.choice([0, 1, 2])) for k, v in ends.items()}
        )
        is_flagged = bool(limits.broken(life_of(case, design)))
        assert case.allows(case.row(design)[None])[0] != is_flagged


def test_a_held_size_is_a_trial_and_says_so(tmp_path):
    project = small("sand-point", {"island.has_hill": False})
    trial = project.with_values({"plan.held.turbines": 9})
    held = optimize("plan", trial)
    assert held.summary["design"]["turbines"] == 9 and held.summary["held"] == ["turbines"]
    assert "A trial with the turbines held. 9 × " in held.text and "Build" not in held.text
    compared = compare(trial)
    assert compared.summary["options"] == compare(project).summary["options"]
    assert "holds the turbines for a trial" in compared.text and "A trial" not in compared.text


def test_a_trial_beyond_a_limit_is_shown_and_flagged():
    values = {"plan.search.pv_kw.max": 100, "plan.held.pv_kw": 400, "island.has_hill": False}
    result = simulate("plan", small("sand-point", values))
    assert result.summary["design"]["pv_kw"] == 400 and "It breaks your limits." in result.text
    assert "This design breaks your limits (PV: at most 100 kW)." in result.summary["warnings"]


@pytest.mark.slow
def test_another_turbine_model_than_the_one_allowed_is_flagged():
    project = small("sand-point", {"plan.search.models": ["enercon-e53-800"]})
    options = {own["name"]: own for own in compare(project).summary["options"]}
    assert options["wind-hydro"]["plant"]["turbine"] != "enercon-e53-800"
    assert "(Turbine model: Enercon E-53" in options["wind-hydro"]["flags"][0]


def test_the_microgrid_is_designed_for_the_projects_limit_on_unserved_load():
    def microgrid(**values):
        options = compare(small("village", values, whole_plan=True)).summary["options"]
        return next(own for own in options if own["name"] == "microgrid")

    loose, own_limit = microgrid(), microgrid(**{"microgrid.limits.max_unmet": 0.002})
    assert "0.10%" not in " ".join(loose["notes"] + loose["flags"])
    assert loose["own"]["npc"] < own_limit["own"]["npc"]


def test_a_report_offers_no_plant_that_was_ruled_out(monkeypatch):
    monkeypatch.setattr(content, "turning_points", lambda *_: [])
    project = small("village")
    report = content.report_on(around_plan(project, evaluate(project, PLAN)))
    assert report.result.design.genset_kw == 0 and "genset" not in " ".join(report.standing)
    unlimited = next(row for row in report.comparison.rows if row.name == "Without your limits")
    assert "(Further genset: none)" in unlimited.flags[0] and not unlimited.is_fit


@pytest.mark.parametrize("true", [0.02, 0.5, 0.97, 1.02, 1.5, 9.9, 11, 0.009])
@pytest.mark.parametrize("guess", [None, 1.0, 0.8, 1.3, 50])
def test_a_boundary_is_found_whatever_the_guesses(true, guess):
    far, tried = 10 if true > 1 else 0.01, []

    def probe(value):
        tried.append(value)
        return Probe(value >= true if true > 1 else value <= true, guess and guess * true)

    found = boundary(probe, 1.0, far)
    if not 0.01 <= true <= 10:
        assert found is None and tried == [far]
    else:
        assert 1 <= (found / true if true > 1 else true / found) <= CLOSE
        assert len(tried) <= (3 if guess == 1 else 16)


def has_changed(result, key, factor):
    """By a whole search, and by the rule that the report states."""
    case = ASSUMPTIONS[key].varied(result.case, factor)
    own, (design, best) = life_of(case, result.design), choose(case.open_question).best
    saving = 1 - best.npc / own.npc

    def works(design):
        return bool(design.cable_kw), bool(design.hydro_kw), any(design[size] for size in SIZES)

    is_other = works(design) != works(result.design) and saving > 0
    return not all(own.goals.values()) or is_other or saving >= turning.WORTH_CHANGING


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_what_would_change_the_advice_agrees_with_full_searches(seed):
    project = with_random_limits(seed)[0] if seed % 2 else random_island(seed)[0]
    result = evaluate(project.with_values({"plan.held": None}), PLAN)
    points = turning.turning_points(result)
    assert bool(points) == all(result.goals.values())
    for point in points:
        for side, turn in ((-1, point.lower), (1, point.higher)):
            far = (
                turn.factor / WITHIN**side if turn else turning.reach(ASSUMPTIONS[point.key], side)
            )
            if turn:
                assert has_changed(result, point.key, turn.factor)
            if (far - 1) * side > 0:
                assert not any(has_changed(result, point.key, far**share) for share in (0.5, 1))


@pytest.mark.slow
def test_the_price_at_which_a_cable_stops_paying_is_in_the_report(tmp_path):
    project = small("atlantic-island", {"plan.cable.length_km": 8}, whole_plan=True)
    save_report(project, tmp_path / "r.html")
    text = unescape((tmp_path / "r.html").read_text(encoding="utf-8"))
    now = float(re.search(r"Cable price:</b> ([\d.]+) M€", text)[1])
    turn = float(re.search(r"Above ([\d.]+) M€, a plant without a cable costs less", text)[1])
    link = project.plan.cable
    for times, has_cable in ((turn / now / WITHIN, True), (turn / now * 1.005, False)):
        prices = {name: times * getattr(link, name) for name in ("price_per_km", "price_per_kw")}
        design = optimize("plan", project.with_values({"plan.cable": prices})).summary["design"]
        assert bool(design["cable_kw"]) == has_cable


@pytest.mark.parametrize("seed", slow_after(1, 8))
def test_each_remedy_would_do_and_a_twentieth_less_budget_would_not(seed):
    project, draw = random_island(seed, **{"island.has_hill": False})
    budget = round(draw.uniform(300, 900) * project.setting().site.mean_kw)
    goals = {"max_capital": budget, "min_renewable_share": round(draw.uniform(0.5, 0.8), 2)}
    project = project.with_values({"plan.goals": goals | {"by_year": 2027 + 4 * (seed % 4)}})

    def is_feasible(**goals):
        return optimize("plan", project.with_values({"plan.goals": goals})).summary["search"][
            "feasible"
        ]

    summary = optimize("plan", project).summary
    needed = summary["search"]["budget_needed"]
    assert is_feasible(max_capital=needed) and not is_feasible(max_capital=needed / WITHIN)
    target = float(re.search(r"a target of ([\d.]+)% would do", summary["warnings"][0])[1])
    assert is_feasible(min_renewable_share=target / 100)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_a_cable_pays_up_to_the_length_that_is_given_and_no_further(seed):
    project, draw = random_island(seed, **{"island.has_hill": False})
    mean_kw = project.setting().site.mean_kw
    link = {"length_km": round(mean_kw / 60, 2), "import_price_per_mwh": [80, 130, 900][seed % 3]}
    budget = round(draw.uniform(5000, 9000) * mean_kw) if seed > 2 else None
    project = project.with_values({"plan": {"cable": link, "goals": {"max_capital": budget}}})
    if budget:  # so that a cable of the first length can be built at all
        project = project.with_values({"plan.cable.length_km": round(mean_kw / 200, 2)})

    def pays(length_km):
        longer = project.with_values({"plan.cable.length_km": max(length_km, 0.01)})
        return optimize("plan", longer).summary["design"]["cable_kw"] > 0

    even_km = optimize("plan", project).summary["cable"]["break_even_km"]
    assert pays(even_km / WITHIN) == (even_km > 0) and not pays(even_km * WITHIN)
