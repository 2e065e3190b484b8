import json
import re
from itertools import islice, pairwise

import pytest

from benchmarks.plan import FLAT
from benchmarks.plan_accuracy import MOST_GAP, SITES, against_denser, site
from engine import Project, open_project, optimize, presets, simulate
from engine.cli import main
from engine.project.model import case_of
from engine.search import race
from engine.studies.plan.result import result_of
from engine.studies.plan.run import Run
from engine.studies.plan.search import choose, first_answer

TOLERANCE = 0.002


def sand_point(values=()):
    one = {"format": 1, "island.has_hill": False, "plan.search.models": ["enercon-e53-800"]}
    return open_project("sand-point", one | dict(values))


def best(values=()):
    return optimize("plan", sand_point(values)).summary


@pytest.mark.parametrize(
    ("source", "turbine", "bound", "prototype", "without_hydro"),
    [
        ("ouessant.toml", "generic-300", 110.9, 115.6, 131.0),
        ("ouessant.toml", "enercon-e53-800", 88.0, 92.5, 104.9),
        ("el-hierro-2018.toml", "enercon-e70-2300", 120.1, 122.8, 136.7),
        ("sand-point", "vestas-v29-225", 179.3, 183.9, 205.9),
    ],
)
def test_reference_plants(request, source, turbine, bound, prototype, without_hydro):
    """In €/MWh, from a linear programme with foresight and from an independent prototype."""
    if source not in presets():
        source = request.getfixturevalue("real_data") / source
    project = open_project(
        source, {"format": 1, "plan.costs.hydro_fixed": 0, "plan.search.models": [turbine]} | FLAT
    )
    with_hill, without = (
        1000
        * optimize("plan", project.with_values({"island.has_hill": has_hill})).summary["money"][
            "lcoe_per_kwh"
        ]
        for has_hill in (True, False)
    )
    assert bound <= with_hill <= 1.02 * prototype
    assert with_hill < without <= 1.02 * without_hydro


@pytest.mark.slow
@pytest.mark.parametrize("name", SITES)
def test_a_far_denser_search_gains_next_to_nothing(name):
    choice, gap, _ = against_denser(site(name), is_whole=False)
    assert choice.is_feasible
    assert -0.05 < gap <= MOST_GAP


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ouessant.toml", "el-hierro-2018.toml"])
def test_it_runs_on_measured_islands(real_data, name):
    """Compare's tests run it on every preset."""
    summary = json.loads(json.dumps(optimize("plan", real_data / name).summary, allow_nan=False))
    assert summary["search"]["feasible"] and all(summary["goals"].values())
    assert summary["money"]["npc"] <= summary["money"]["today_npc"]


def test_the_design_fed_back_through_the_command_gives_the_same_figures(capsys):
    result = optimize("plan", open_project("ikaria-1999", {"island.has_hill": True}))
    design, first = result.summary["design"], result.designs.iloc[0]
    settings = [
        part for key, v in design.items() if v is not None for part in ("--set", f"plan.{key}={v}")
    ]
    assert (
        main(
            [
                "simulate",
                "plan",
                "ikaria-1999",
                "--json",
                "--set",
                "island.has_hill=true",
                *settings,
            ]
        )
        == 0
    )
    again = json.loads(capsys.readouterr().out)
    assert [again[key] for key in ("design", "energy", "money")] == [
        result.summary[key] for key in ("design", "energy", "money")
    ]
    assert (first[list(design)].to_dict(), first["npc"]) == (
        design,
        pytest.approx(again["money"]["npc"]),
    )
    assert design["hydro_kw"] and design["turbines"]
    assert all(
        float(f"{size:.3g}") == size for size in design.values() if isinstance(size, int | float)
    )


def test_it_is_seeded_and_simulate_takes_its_best_when_no_size_is_given():
    # Another population is another question to the cache, so the second is searched afresh.
    other = simulate("plan", sand_point({"island.population": 7})).summary
    assert (other["design"], other["money"]) == (best()["design"], best()["money"])


@pytest.mark.slow
def test_a_larger_budget_or_a_looser_target_never_costs_more():
    for key, tightest_first in (
        ("max_capital", (0, 9e5, 2.5e6, None)),
        ("min_renewable_share", (1, 0.95, 0.85, None)),
    ):
        results = [best({f"plan.goals.{key}": value}) for value in tightest_first]
        costs = [result["money"]["npc"] for result in results]
        assert all(all(result["goals"].values()) for result in results)
        assert all(looser <= (1 + TOLERANCE) * tighter for tighter, looser in pairwise(costs))
        assert costs[-1] < 0.8 * costs[0]


@pytest.mark.slow
def test_what_it_says_would_do_does():
    goals = {"max_capital": 3e6, "min_renewable_share": 0.9}
    nearest = best({"plan.goals": goals})
    assert not nearest["search"]["feasible"]
    assert nearest["goals"] == {
        "max_capital": True,
        "max_unmet": True,
        "min_renewable_share": False,
    }
    budget, share = re.search(
        r"budget is too small: a budget of (\S+) M€ or a target of (\S+)%", nearest["warnings"][0]
    ).groups()
    for key, enough, too_little in (
        ("max_capital", 1e6 * float(budget), 0.98e6 * float(budget)),
        ("min_renewable_share", float(share) / 100, float(share) / 100 + 0.012),
    ):
        assert best({"plan.goals": goals | {key: enough}})["search"]["feasible"]
        assert not best({"plan.goals": goals | {key: too_little}})["search"]["feasible"]


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"goals.max_capital": 1e5, "search.turbines.min": 1}, "a budget of 1.23 M€ would do"),
        (
            {
                "goals.min_renewable_share": 0.9,
                "search.turbines.max": 0,
                "search.battery_kwh.max": 0,
            },
            "target is out of reach",
        ),
        ({"goals.max_capital": 1e5, "goals.min_renewable_share": 0.3}, "no margin for a poor year"),
        ({"goals.max_capital": 2.5e5, "existing.gensets": False}, "to go unserved would do"),
    ],
)
def test_it_says_which_goal_binds(values, cause):
    assert cause in best({f"plan.{key}": value for key, value in values.items()})["warnings"][0]


def test_a_held_size_stays_and_the_rest_follow():
    free, held = (
        best(),
        best(
            {
                "plan.search.turbines": {"min": 1, "max": 1},
                "plan.search.pv_kw": {"min": 3333, "max": 3333},
            }
        ),
    )
    assert (held["design"]["turbines"], held["design"]["pv_kw"]) == (1, 3333)
    assert held["design"]["battery_kwh"] != free["design"]["battery_kwh"]
    assert held["money"]["npc"] > free["money"]["npc"]
    assert not held["warnings"]
    assert "plan.search.pv_kw.max" in best({"plan.search.pv_kw.max": 333})["warnings"][0]


def test_ranges_widen_by_themselves():
    """With PV at a fiftieth of its price, the best is far beyond the first look's 1.5 years."""
    cheap = best({"costs": {"pv_per_kw": 12, "pv_om_per_kw": 0}})
    assert cheap["energy"]["pv_kwh"] > 5 * cheap["energy"]["load_kwh"]
    (of_the_price,) = cheap["warnings"]
    assert of_the_price.startswith("costs.pv_per_kw is only 12 €/kW")


def test_an_unconfirmed_hill_is_priced_but_not_recommended():
    unknown, known = (
        optimize("plan", sand_point({"island.has_hill": has})) for has in (None, True)
    )
    saving = unknown.summary["money"]["npc"] - known.summary["money"]["npc"]
    assert unknown.summary["design"]["hydro_kw"] == 0 == unknown.designs["hydro_kw"].max()
    assert unknown.summary["search"]["saving_on_a_hill"] == pytest.approx(saving, rel=0.03)
    assert "With a 200 m hill" in unknown.text


def test_quoted_batteries_are_tried_in_whole_units():
    cell = {"name": "Cell", "kwh": 130, "kw": 60, "price": 13_000}
    design = best({"microgrid.battery_types": [cell]})["design"]
    assert (design["battery"], design["battery_kwh"] % 130) == ("Cell", 0)


@pytest.mark.parametrize("is_pinned", [False, True])
def test_it_is_never_worse_than_the_users_own_design(monkeypatch, is_pinned):
    good = best()
    # A search that ends after its first look, on a question that no cache has seen.
    monkeypatch.setattr(race.Race, "heat", lambda *_: iter(()))
    monkeypatch.setattr(race.Race, "refine", lambda *_: iter(()))
    other = {"island.population": 11}
    assert best(other)["money"]["npc"] > 1.001 * good["money"]["npc"]
    pin = {"name": "Mine", "study": "plan", "design": good["design"]}
    own = {"compare.pins": [pin]} if is_pinned else {"plan": good["design"]}
    assert best(other | own)["money"]["npc"] <= good["money"]["npc"]


def test_a_cancelled_search_returns_its_best_so_far():
    steps = []

    def cancel(step):
        steps.append(step)
        if len(steps) == 3:
            raise KeyboardInterrupt

    project = sand_point({"island.population": 13})
    result = optimize("plan", project, cancel)
    assert 0 < steps[0].done < steps[2].done < steps[2].total
    assert steps[2].best in result.text
    assert not result.summary["search"]["finished"]
    assert "Unfinished" in result.summary["warnings"][0]
    assert optimize("plan", project).summary["design"] == best()["design"]


@pytest.mark.parametrize(
    "values",
    [
        {"diesel.fuel_price_per_l": 1.8},
        {"plan.goals.max_capital": 4e6},
        {"plan.search.pv_kw": {"min": 1234, "max": 1234}},
    ],
)
def test_a_first_answer_is_near_the_refined_one(values):
    before, after = sand_point(), sand_point(values)
    first = result_of(case_of(after), first_answer(case_of(after), choose(case_of(before))))
    assert all(first.goals.values())
    assert first.design.pv_kw >= after.plan.search.pv_kw.min
    assert -TOLERANCE < first.money["npc"] / best(values)["money"]["npc"] - 1 < 0.025


def test_a_sunny_island_gets_all_the_pv_that_pays_in_the_microgrid_study_too():
    project = Project().with_values(
        {
            "island": {"latitude": 5, "has_hill": False},
            "load": {"annual_kwh": 2e6, "shape": "flat"},
            "wind.mean_speed_ms": 2,
            "solar.annual_kwh_per_m2": 2000,
            "diesel.fuel_price_per_l": 2,
            "microgrid.turbine_types": [],
        }
    )
    plan, microgrid = (optimize(study, project).summary for study in ("plan", "microgrid"))
    assert microgrid["design"]["pv_kw"] == pytest.approx(plan["design"]["pv_kw"], rel=0.1)
    assert microgrid["energy"]["pv_kwh"] > 1.5 * 2e6
    assert not any("edge" in warning for warning in microgrid["warnings"])


@pytest.mark.slow
def test_a_site_of_one_genset_is_not_beaten_by_fixing_the_strategy():
    dark_and_calm = {
        "load.annual_kwh": 4e7,
        "wind.mean_speed_ms": 0,
        "solar.annual_kwh_per_m2": 0,
        "diesel.fuel_price_per_l": 3,
        "costs.battery_per_kwh": 60,
        "island.has_hill": False,
        "plan.existing.gensets": False,
    }
    free, cycling = (
        optimize("plan", Project().with_values(dark_and_calm | held)).summary["money"]["npc"]
        for held in ({}, {"plan.strategy": "cycle-charging"})
    )
    assert free <= (1 + TOLERANCE) * cycling


@pytest.mark.parametrize(("keys", "designs"), [({"format": 1}, [64, 64]), ({}, [16, 32])])
def test_in_format_2_a_challenger_tries_fewer_designs_until_it_nears_the_lead(keys, designs):
    run = Run(case_of(open_project("sand-point", FLAT | keys)))
    poor = run.case.row(run.case.nothing_new.but(pv_kw=3000.0, converter_kw=900.0))
    run.race.simulate(poor[None])
    rounds = run.race.heat([run.space.start(poor, race.NEAR_SPREAD)], run.space.pace)
    totals = [run.race.simulated for _ in islice(rounds, 2)]
    assert [totals[0] - 1, totals[1] - totals[0]] == designs
