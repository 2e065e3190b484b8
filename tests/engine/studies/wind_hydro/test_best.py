from itertools import product

import pytest

from engine import open_project, optimize, simulate
from engine.studies.wind_hydro.search import design_space

SMALL = {"max_turbines": 14, "max_autonomy_hours": 60, "pump_sizes_kw": [100, 500]}


def kithnos(values=None, **search):
    return open_project("kithnos-1999", {"wind_hydro.search": SMALL | search} | (values or {}))


@pytest.fixture(scope="module")
def singles():
    names = ("turbines", "autonomy_hours", "pump_unit_kw")
    return {
        sizes: simulate(
            "wind-hydro", kithnos({"wind_hydro": dict(zip(names, sizes, strict=True))})
        ).summary
        for sizes in product(range(15), range(0, 61, 6), (100, 500))
    }


@pytest.mark.slow
def test_every_row_equals_a_single_run(singles):
    table = optimize("wind-hydro", kithnos()).designs
    assert len(table) == len(singles)
    for row in table.itertuples():
        single = singles[row.turbines, row.autonomy_hours, row.pump_unit_kw]
        assert row.fuel_l == single["energy"]["fuel_l"]
        money = [single["money"][key] for key in ("capital", "npc", "npv")]
        assert [row.capital, row.npc, row.npv] == pytest.approx(money)


@pytest.mark.parametrize("budget_per_head", [5000, 1500])
@pytest.mark.parametrize(("objective", "sign"), [("npv", 1), ("npc", -1)])
def test_best_is_the_best_single_run_within_the_budget(singles, objective, sign, budget_per_head):
    best = optimize("wind-hydro", kithnos(objective=objective, budget_per_head=budget_per_head))
    within = [
        s["money"] for s in singles.values() if s["money"]["capital"] <= 1700 * budget_per_head
    ]
    assert sign * best.summary["money"][objective] == max(sign * m[objective] for m in within)


@pytest.mark.parametrize("threshold", [60_000, 90_000, 200_000])
def test_papers_objective_ends_where_the_cheapest_path_gets_too_dear(singles, threshold):
    points = [
        (s["money"]["capital"], 100 * s["energy"]["diesel_off_share"]) for s in singles.values()
    ]
    here = (0, 0)
    while steps := [((c - here[0]) / (p - here[1]), c, p) for c, p in points if p > here[1]]:
        if min(steps)[0] > threshold:
            break
        here = min(steps)[1:]
    best = optimize("wind-hydro", kithnos(objective="diesel-off", cost_per_point=threshold)).summary
    assert best["money"]["capital"] == here[0]


@pytest.mark.parametrize("budget_per_head", [4200, 5000])
def test_the_papers_aim_is_the_most_autonomy_within_the_cap(singles, budget_per_head):
    best = optimize("wind-hydro", kithnos(budget_per_head=budget_per_head)).summary
    least = best["plant"]["advised_turbines"][0]
    shares = [
        single["energy"]["diesel_off_share"]
        for (turbines, hours, _), single in singles.items()
        if turbines >= least and hours >= 24
        if single["money"]["capital"] <= 1700 * budget_per_head
    ]
    assert best["energy"]["diesel_off_share"] == max(shares) > min(shares)
    assert best["design"]["autonomy_hours"] >= 24


def test_must_run_diesel_does_not_reduce_the_choice_to_nothing():
    best = optimize("wind-hydro", kithnos({"grid.must_run_kw": 50})).summary
    assert (best["energy"]["diesel_off_hours"], best["design"]["turbines"] > 0) == (0, True)


@pytest.mark.parametrize(
    ("project", "warning"),
    [
        (kithnos(budget_per_head=0), "build nothing"),
        (kithnos(cost_per_point=1e9, budget_per_head=1e6), "Raise wind_hydro.search.max_turbines"),
        (kithnos({"diesel.units": [{"rated_kw": 100}]}), "keeps unmet load under 0.1%"),
    ],
)
def test_limits_that_bind_are_named(project, warning):
    assert any(warning in text for text in optimize("wind-hydro", project).summary["warnings"])


def test_progress_can_cancel_and_leaves_no_partial_answer():
    def cancel(step):
        raise KeyboardInterrupt

    project, seen = kithnos({"seed": 5}), []
    with pytest.raises(KeyboardInterrupt):
        optimize("wind-hydro", project, cancel)
    optimize("wind-hydro", project, lambda step: seen.append((step.done, step.total)))
    assert seen == [(done, 330) for done in range(15, 331, 15)]


def test_a_mild_wind_limit_does_not_reduce_the_choice_to_nothing():
    """Diesel-off time is then zero without a store, however many turbines there are."""
    assert optimize(
        "wind-hydro", kithnos({"grid.direct_wind_limit": 0.9})
    ).project.wind_hydro.turbines


def test_a_wider_search_keeps_every_design_of_the_usual_one():
    def sizes(**search):
        project = open_project("kithnos-1999", {"wind_hydro.search": search})
        space = design_space(project.setting(), project.wind_hydro)
        return set(product(space.turbines, space.autonomy_hours))

    assert sizes() < sizes(max_turbines=500, max_autonomy_hours=1000)
