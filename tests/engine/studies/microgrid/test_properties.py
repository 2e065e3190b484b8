"""What must hold for any system: closed balances, and a search that skips nothing that matters."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import Project
from engine.studies.microgrid import search as searching
from engine.studies.microgrid.bounds import Bounds
from engine.studies.microgrid.result import evaluate
from engine.studies.microgrid.system import design_keys

MODELS = ["nps100c-24", "bergey-excel-10", "vestas-v29-225", "sd-wind-sd6-6"]


def random_project(seed):
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    is_unlike, types = rng.random() < 0.4, rng.integers(1, 5)
    gensets = [
        {"rated_kw": pick(60, 90, 220), "count": pick(1, 1, 2), "min_load": 0.4}
        | (
            {
                "fuel_l_per_kwh": rng.uniform(0.2, 0.4),
                "min_load": pick(0, 0.3, 1),
                "bus": pick("ac", "ac", "dc"),
            }
            if is_unlike and unit
            else {}
        )
        for unit in range(pick(1, 2, 3))
    ]
    batteries = [
        {
            "name": f"b{kind}",
            "kwh": pick(40, 200),
            "kw": pick(20, 100),
            "round_trip": pick(0.64, 1),
            "depth_of_discharge": pick(0.6, 1),
            "self_discharge_per_day": pick(0, 0.05),
            "life_cycles": pick(300, 5000),
        }
        for kind in range(pick(1, 2))
    ]
    return Project().with_values(
        {
            "seed": pick(0, 1),
            "load.annual_kwh": pick(4e5, 9e5),
            "wind.mean_speed_ms": pick(4, 8),
            "grid": {"must_run_kw": pick(0, 0, 0, 30), "direct_wind_limit": pick(1, 1, 0.5)},
            "diesel": {
                "units": gensets,
                "fuel_price_per_l": pick(0.2, 1, 3),
                "life_hours": 15_000,
                "om_per_kw_hour": pick(0, 0.03),
                "capital_per_kw": pick(0, 500),
            },
            "finance": {"discount_rate": pick(0, 0.032, 0.1, 0.1), "salvage": pick(True, False)},
            "costs": {"other_share": pick(0, 0.1), "scale_exponent": pick(1, 0.9)},
            "microgrid": {
                "turbine_types": [
                    {"model": model, "bus": pick("ac", "dc")} for model in MODELS[:types]
                ],
                "battery_types": batteries,
                "pv_kw": pick(0, 100, 600),
                "turbines": rng.integers(0, 4, types).tolist(),
                "batteries": pick(0, 1, 8),
                "converter_kw": pick(20, 300),
                "strategy": pick("load-following", "cycle-charging"),
                "set_point": pick(0.8, 1),
                "initial_charge": pick(None, None, 1),
                "heat": {"load": pick(0, 0.3), "from_surplus": pick(True, False)},
                "limits": {
                    "max_unmet": pick(0, 0.001, 0.05),
                    "max_shortage": pick(0.01, 0.2, 10),
                    "min_renewable_share": pick(0, 0, 0.6, 0.99),
                    "max_fuel_l": pick(None, None, 60_000),
                    "max_capital": pick(None, None, 6e5),
                },
                "search": {
                    "pv_kw": {"max": 600, "step": 150},
                    "turbines": [
                        {"max": 4 if at == 0 else int(types < 4 or at == 3), "step": 1}
                        for at in range(types)
                    ],
                    "batteries": [{"min": pick(0, 2), "max": 8, "step": 3}] * len(batteries),
                    "converter_kw": {"min": pick(0, 50), "max": 250, "step": 100},
                    "genset_units": pick(None, [1], [1, 2][: len(gensets)]),
                    "whole_front": pick(False, True),
                },
            },
        }
    )


def run(project):
    return evaluate(project.setting(), project.microgrid)


@settings(max_examples=200)
@given(st.integers(0, 10**6))
def test_energy_closes_and_everything_keeps_its_bounds(seed):
    result = run(random_project(seed))
    hourly = result.operation.balance.table().drop(columns="time")
    supply = hourly.eval("wind_kw + pv_kw + diesel_kw + discharge_kw + unmet_kw")
    use = hourly.eval("load_kw + charge_kw + desalination_kw + spilled_kw + converter_loss_kw")
    np.testing.assert_allclose(supply, use, atol=1e-7, rtol=0)
    assert (hourly >= 0).all(axis=None)

    design, battery = result.design, result.system.batteries[0]
    assert hourly.stored_kwh.max() <= design.batteries * battery.usable_kwh
    assert (
        max(hourly.charge_kw.max(), hourly.discharge_kw.max())
        <= design.batteries * battery.kw + 1e-9
    )
    assert np.abs(result.operation.flows["converter"]).max() <= design.converter_kw
    assert hourly.diesel_kw.min() >= result.setting.grid.must_run_kw

    # The battery holds just what went in less what came out: it gives no free energy.
    before_kwh = np.append(result.operation.totals.start_kwh, hourly.stored_kwh[:-1])
    kept, each_way = (1 - battery.self_discharge_per_day) ** (1 / 24), battery.round_trip**0.5
    after_kwh = kept * before_kwh + each_way * hourly.charge_kw - hourly.discharge_kw / each_way
    np.testing.assert_allclose(hourly.stored_kwh, after_kwh, atol=1e-7)

    energy = json.loads(json.dumps(result.summary(), allow_nan=False))["energy"]
    units = result.operation.units
    assert energy["unmet_kwh"] <= energy["capacity_shortage_kwh"] + 1e-6
    assert sum(unit.fuel_l for unit in units) == pytest.approx(energy["genset_fuel_l"])
    assert [unit.hours for unit in units] == list(result.operation.totals.genset_hours[0])


def last(project, may_skip):
    *_, findings = searching.search(project.setting(), project.microgrid, may_skip)
    return findings


@pytest.fixture
def small_batches(monkeypatch):
    """So that a small space has several lattices, and bounds get their chance."""
    monkeypatch.setattr(searching, "_FIRST_LATTICE", 60)
    monkeypatch.setattr(searching, "_SCREENED", 300)
    monkeypatch.setattr(searching, "_BATCH", 64)
    monkeypatch.setattr("engine.studies.microgrid.space.RANKED", 5)


@pytest.mark.slow
def test_skipping_returns_what_brute_force_returns(small_batches):
    skipped, infeasible = 0, 0
    for seed in range(40):
        project = random_project(seed)
        quick, brute = last(project, True), last(project, False)
        lists = ["ranked", "by_architecture", "nearest"] + [
            "front"
        ] * project.microgrid.search.whole_front
        for name in lists:
            assert getattr(quick.board, name).tolist() == getattr(brute.board, name).tolist(), seed
        assert quick.decided == brute.decided == quick.space.designs
        skipped += quick.simulated < 0.7 * brute.simulated
        infeasible += not brute.is_feasible
    assert skipped >= 10 and 3 <= infeasible <= 30  # the cases do cover both kinds


@pytest.mark.parametrize("seed", range(12))
def test_each_row_equals_a_single_run(seed):
    project = random_project(seed)
    findings = last(project, True)
    board = findings.board
    for row in np.concatenate(
        [board.nearest, board.by_architecture, board.ranked[::10], board.front[::10]]
    ):
        sizes = design_keys(findings.space.design(row["index"]), findings.pricing.system)
        single = run(project.with_values({"microgrid": sizes}))
        assert row["fuel_l"] == single.energy["fuel_l"]
        assert row["shortage_share"] == single.energy["capacity_shortage_share"]
        found = single.money["npc"], single.money["capital"], single.energy["renewable_share"]
        assert (row["npc"], row["capital"], row["renewable_share"]) == pytest.approx(
            found, rel=1e-10, abs=1e-9
        )
        assert (row["miss"] == 0) == single.plant["is_feasible"]


@pytest.mark.parametrize("seed", range(100, 125))
def test_no_design_beats_its_bounds(seed, monkeypatch):
    seen, simulate = [], searching.Searcher.simulate

    def remembered(*arguments):
        outcome = simulate(*arguments)
        seen.append(outcome)
        return outcome

    monkeypatch.setattr(searching.Searcher, "simulate", remembered)
    findings = last(random_project(seed), False)
    rows = np.concatenate([rows for *_, rows in seen])
    at = np.transpose(np.unravel_index(rows["index"], findings.space.shape))
    bounds = Bounds(findings.pricing, findings.space)
    floors = bounds.floors(*bounds.fixed(at), bounds.backup_kwh(at))

    def own(floor):
        return np.broadcast_to(floor, floors.npc.shape)[np.arange(len(at)), at[:, -3], at[:, -2]]

    is_feasible = rows["miss"] == 0
    assert len(np.unique(rows["index"])) == len(rows)
    assert (own(floors.miss) <= rows["miss"]).all()
    assert (own(floors.npc) <= rows["npc"] + 1e-6)[is_feasible].all()
    assert (np.maximum(own(floors.most_renewable_share), 0) >= rows["renewable_share"])[
        is_feasible
    ].all()
