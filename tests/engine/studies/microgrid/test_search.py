from itertools import product

import pytest

from engine import InputError, open_project, optimize, simulate
from engine.equipment.gensets import build_fleet
from engine.plant.kernel import dispatch
from engine.studies.microgrid.result import evaluate
from engine.studies.microgrid.space import design_space
from engine.studies.microgrid.system import build_system
from tests.small import small

TINY = {
    "pv_kw": {"max": 100, "step": 100},
    "turbines": [{"min": 2, "max": 4, "step": 2}, {"max": 0}],
    "batteries": [{"max": 4, "step": 4}, {"max": 3, "step": 3}],
    "converter_kw": {"max": 90, "step": 90},
    "genset_units": [1, 3],
}


def agios(search=None, **values):
    return open_project(
        "agios-efstratios-1", {"microgrid.search": search or {}, "microgrid": values}
    )


def test_scenario_1_has_the_papers_space():
    project = agios()
    system = build_system(project.setting(), project.microgrid)
    assert (
        design_space(system, project.setting(), project.microgrid).designs
        == 8 * 13 * 11 * 16 * 16 * 15 * 2
    )


def test_best_is_the_cheapest_of_all_single_runs():
    banks = [("CellCube 20-40", 0), ("CellCube 20-40", 4), ("CellCube 20-70", 3)]
    fleets, strategies = [[], [1], [3], [1, 3]], ["load-following", "cycle-charging"]
    costs = []
    for pv, turbines, (battery, count), converter, units, strategy in product(
        [0, 100], [2, 4], banks, [0, 90], fleets, strategies
    ):
        if converter or not (pv or count):
            project = agios(
                pv_kw=pv,
                turbines=turbines,
                battery=battery,
                batteries=count,
                converter_kw=converter,
                genset_units=units,
                strategy=strategy,
            )
            summary = simulate("microgrid", project).summary
            costs += [summary["money"]["npc"]] * summary["plant"]["is_feasible"]
    best = optimize("microgrid", agios(TINY))
    assert best.summary["search"]["designs"] == 2 * 2 * 3 * 2 * 4 * 2
    assert best.summary["money"]["npc"] == best.designs.npc[0] == min(costs)


@pytest.mark.parametrize(
    ("limits", "named"),
    [
        ({"min_renewable_share": 0.99}, "the renewable share is"),
        ({"max_capital": 1000}, "capital is 400 k€ against a limit of 1,000 €"),
        ({"max_fuel_l": 30_000}, "against a limit of 30,000 L"),
    ],
)
def test_when_nothing_is_feasible_the_limit_is_named(limits, named):
    nearest = optimize(
        "microgrid", agios(TINY, limits=limits | {"max_shortage": 1, "max_unmet": 0.01})
    )
    warning = nearest.summary["warnings"][0]
    assert warning.startswith("No design keeps to the limits") and named in warning
    assert list(nearest.designs.feasible) == [nearest.summary["search"]["feasible"]] == [False]


def test_a_cancelled_search_keeps_what_it_found():
    def cancel(step):
        if step.best:
            raise KeyboardInterrupt

    found = optimize("microgrid", agios(), cancel).summary
    assert not found["search"]["finished"] and found["plant"]["is_feasible"]
    assert found["warnings"][0].startswith("Unfinished")


@pytest.mark.parametrize(
    ("search", "message"),
    [
        ({"pv_kw": {"min": 400}}, "pv_kw. is reversed: it runs from 400 down to 300"),
        ({"pv_kw": {"step": 0}}, "is empty: its step is zero"),
        ({"pv_kw": {"step": 1e-300}}, "limit of 1,000 sizes"),
        ({"pv_kw": {"step": 1}, "converter_kw": {"step": 1}}, "the limit is 1,000,000,000"),
        ({"turbines": [{"max": 3, "step": 0.5}]}, "in whole numbers"),
        ({"turbines": [{}, {}, {}]}, "3 ranges for 2 types"),
        ({"converter_kw": {"max": 0}}, "no converter to link PV"),
        ({"genset_units": [6]}, "which has 5 units"),
    ],
)
def test_bad_range_is_named(search, message):
    with pytest.raises(InputError, match=message):
        optimize("microgrid", agios(search))


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"converter_kw": 0}, "no converter to link the batteries and the DC turbines"),
        ({"turbines": [1, 1, 1]}, "3 counts, but"),
        ({"battery": "CellCube"}, "Did you mean 'CellCube 20-"),
        ({"genset_units": [1, 1]}, "name each genset once"),
    ],
)
def test_bad_design_is_named(values, message):
    with pytest.raises(InputError, match=message):
        simulate("microgrid", agios(**values))


def test_prices_repeat_no_hourly_simulation(monkeypatch):
    evaluate.cache_clear()  # a result kept from another test may have outlived its cached year
    before = simulate("microgrid", agios()).summary["money"]["npc"]
    build_fleet.cache_clear()  # as on a server that has seen many islands
    monkeypatch.setattr(dispatch, "run_lanes", None)
    for values in ({"diesel.fuel_price_per_l": 2.5}, {"finance.discount_rate": 0.01}):
        assert simulate("microgrid", agios().with_values(values)).summary["money"]["npc"] > before


def test_ouessant_from_default_ranges(real_data):
    found = optimize("microgrid", real_data / "ouessant.toml").summary
    assert found["warnings"] == []  # feasible, and inside every range
    assert 0.6 < found["energy"]["renewable_share"] < 0.97
    assert found["money"]["npc"] < 0.6 * found["money"]["diesel_alone_npc"]
    assert found["energy"]["pv_kwh"] == pytest.approx(1035.9 * found["design"]["pv_kw"], rel=1e-4)


@pytest.mark.parametrize("island", ["sand-point", "kithnos-1999", "andros-house"])
def test_the_first_guess_is_among_the_designs_of_the_usual_search(island):
    project = open_project(island)
    result = evaluate(project.setting(), project.microgrid)
    space, guess = design_space(result.system, result.setting, result.study), result.design
    sizes = guess.pv_kw, *guess.turbines, guess.batteries, guess.converter_kw
    axes = space.pv, *space.turbines, *space.batteries, space.converter
    assert all(size in axis.values for size, axis in zip(sizes, axes, strict=True))


@pytest.mark.slow
def test_the_papers_whole_space_is_searched_to_the_end():
    whole, coarse = (
        optimize("microgrid", source).summary
        for source in ("agios-efstratios-1", small("agios-efstratios-1"))
    )
    assert (whole["search"]["designs"], whole["search"]["finished"]) == (8_785_920, True)
    assert whole["money"]["npc"] <= coarse["money"]["npc"]
