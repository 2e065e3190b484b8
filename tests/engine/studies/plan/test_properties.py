"""What must hold for any plant."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import Project, open_project, simulate
from engine.equipment.water import draw_m3_per_h
from engine.plant.evaluate import evaluate as evaluate_designs
from engine.plant.machines import COLUMN, SIZES
from engine.plant.machines.water import Water
from engine.project.model import evaluate
from engine.studies.plan.study import PLAN


def random_project(seed):
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    fleets = (
        None,
        [{"rated_kw": 60 + 25 * at, "fuel_l_per_kwh": 0.35 - 0.02 * at} for at in range(4)],
        [{"rated_kw": 100}, {"rated_kw": 90, "bus": "dc"}],
    )
    old_hydro = pick({}, {}, {"hydro_kw": 30, "reservoir_kwh": 300})
    return Project().with_values(
        {
            "island.has_hill": True,
            "load.annual_kwh": 9e5,
            "wind.mean_speed_ms": pick(4, 8),
            "grid": {"must_run_kw": pick(0, 0, 30), "direct_wind_limit": pick(1, 1, 0.4)},
            "diesel.units": pick(*fleets),
            "microgrid.battery_types": [{"name": "b", "kwh": 40, "kw": 10, "round_trip": 0.7}],
            "wind_hydro.pipe.diameter_m": pick(None, None, 0.15),
            "plan": {
                "turbine": pick("nps100c-24", "vestas-v29-225"),
                "turbines": pick(0, 1, 4),
                "pv_kw": pick(0, 100, 900),
                "battery": pick("lithium-ion", "b"),
                "battery_kwh": pick(0, 80, 1200),
                "converter_kw": pick(20, 300),
                "hydro_kw": pick(0, 40, 200),
                "pump_kw": pick(0, 300),
                "reservoir_kwh": pick(0, 500, 60_000),
                "genset_kw": pick(0, 0, 25),
                "strategy": pick("load-following", "cycle-charging"),
                "future": {"demand_growth": pick(0, 0.03), "battery_fade": pick(0, 0.05)},
                "existing": old_hydro
                | {"age_years": pick(0, 7.5, 40)}
                | {"turbines": pick(0, 3), "pv_kw": pick(0, 50), "battery_kwh": pick(0, 70)},
            },
        }
    )


def with_extras(project, seed):
    """An operator, fresh water and a cable, each in about half of the projects."""
    rng = np.random.default_rng([seed, 1])

    def pick(*options):
        return options[rng.integers(len(options))]

    rules = pick({"style": "cautious"}, {"min_run_hours": 6, "diesel_floor_kw": 70})
    has_dc = any(unit.bus == "dc" for unit in project.diesel.units or ())
    water = {"annual_m3": pick(5000, 90_000), "tank_m3": pick(None, 0, 40_000)}
    cable = {"length_km": 9, "import_price_per_mwh": pick(50, 2000), "availability": pick(1, 0.8)}
    plan = {"operation": {} if has_dc else pick({}, rules), "water": pick({}, water)}
    plan |= pick({}, {"cable": cable, "cable_kw": pick(40, 400)})
    return project.with_values({"plan": plan})


@settings(max_examples=120)
@given(st.integers(0, 10**6), st.sampled_from([True, True, False]))
def test_every_hour_closes_and_keeps_its_limits(seed, has_extras):
    project = with_extras(random_project(seed), seed) if has_extras else random_project(seed)
    result = evaluate(project, PLAN)
    year, design, old = result.year, result.design, result.case.existing
    whole = {key: design[key] + old[key] for key in SIZES}
    hours = {
        name: column.to_numpy() for name, column in result.balance.table().items() if name != "time"
    }

    def total(names):
        return sum(hours[f"{name}_kw"] for name in names.split())

    made = total("wind pv diesel discharge import unmet")
    used = total("load charge desalination export spilled converter_loss")
    np.testing.assert_allclose(made, used, atol=1e-6, rtol=0)
    np.testing.assert_allclose(total("battery_charge pumping"), hours["charge_kw"])
    np.testing.assert_allclose(total("battery_discharge hydro"), hours["discharge_kw"])
    assert min(column.min() for column in hours.values()) >= 0
    assert hours["hydro_kw"].max() <= whole["hydro_kw"] + 1e-9
    assert total("pumping hydro").max() <= whole["hydro_kw"] + whole["pump_kw"] + 1e-9
    assert hours["reservoir_stored_kwh"].max() <= whole["reservoir_kwh"]
    assert np.abs(year.flows["converter"]).max() <= whole["converter_kw"] + 1e-9

    assert total("import export").max() <= whole["cable_kw"] + 1e-9
    assert not (hours["import_kw"] * hours["export_kw"]).any()

    # The tank holds what was made less what was drawn, and ends where it began.
    if works := result.case.machine(Water).works:
        tank_m3, made_m3 = hours["tank_m3"], hours["desalination_kw"] / works.kwh_per_m3
        drawn_m3 = draw_m3_per_h(works.annual_m3, hours["load_kw"])
        np.testing.assert_allclose(tank_m3 - np.roll(tank_m3, 1), made_m3 - drawn_m3, atol=1e-4)
        assert tank_m3.max() <= works.tank_m3 + 1e-6
        assert made_m3.max() <= works.capacity_m3_per_h + 1e-9

    # The grid's limits: diesel that must run, and all but direct wind making up its share.
    assert hours["diesel_kw"].min() >= project.grid.must_run_kw - 1e-9
    others = (
        year.flows["diesel"] + np.maximum(year.flows["converter"], 0) + total("hydro unmet import")
    )
    assert (others >= (1 - project.grid.direct_wind_limit) * hours["load_kw"] - 1e-6).all()

    # No free energy: each store holds what went in less what came out, and loses on the way.
    round_trip, water = (
        result.case.hydro.traits(design).round_trip[0],
        hours["reservoir_stored_kwh"],
    )
    gained = np.diff(water, prepend=year.totals.start_reservoir_kwh[0])
    np.testing.assert_allclose(
        gained, round_trip * hours["pumping_kw"] - hours["hydro_kw"], atol=1e-6
    )
    assert round_trip < 0.81
    gained = np.diff(hours["battery_stored_kwh"], prepend=year.totals.start_kwh[0])
    assert (
        gained <= 0.95 * hours["battery_charge_kw"] - hours["battery_discharge_kw"] + 1e-6
    ).all()
    assert year.gain_kwh >= -0.001 * hours["load_kw"].sum()

    summary = json.loads(json.dumps(result.summary(), allow_nan=False))
    assert sum(unit["fuel_l"] for unit in summary["gensets"]) == pytest.approx(
        result.balance.fuel_l
    )
    assert sum(summary["money"]["cost_by_part"].values()) == pytest.approx(summary["money"]["npc"])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(16))
def test_a_design_among_others_equals_its_single_run(seed):
    result = evaluate(with_extras(random_project(seed), seed), PLAN)
    rows = np.tile(result.case.row(result.design), (70, 1))
    steps = {"turbines": 1, "pv_kw": 99, "battery_kwh": 80, "converter_kw": 70, "hydro_kw": 50}
    steps |= {"pump_kw": 50, "reservoir_kwh": 9000, "genset_kw": 10, "turbine": 1}
    others = np.random.default_rng(seed).integers(0, 4, (69, len(steps))) * [*steps.values()]
    rows[:69, [COLUMN[key] for key in steps]] = others
    among = evaluate_designs(result.case, rows).measures.single(-1)
    assert np.hstack(among[:-1]) == pytest.approx(
        np.hstack(result.measures[:-1]), rel=1e-12, abs=1e-12
    )


@pytest.mark.parametrize("seed", range(24))
def test_single_precision_is_near_enough_for_a_race(seed):
    """Under cycle charging, one hour's rounding can start or stop a charge that lasts for days,
    and a large reservoir may settle at another level after the race's longer warm-up."""
    result = evaluate(with_extras(random_project(seed), seed), PLAN)
    rough = evaluate_designs(result.case, result.case.row(result.design)[None], is_rough=True)
    exact, error = result.measures, 6e-3 if result.design.strategy == "cycle-charging" else 1e-4
    assert rough.measures.npc[0] == pytest.approx(exact.npc, rel=error)
    assert rough.measures.renewable_share[0] == pytest.approx(exact.renewable_share, abs=error)
    assert rough.measures.unmet_share[0] == pytest.approx(exact.unmet_share, rel=1e-3, abs=1e-6)
    assert exact.unmet_share > 1e-12 or rough.measures.unmet_share[0] == 0


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sampled_from(["turbines", "pv_kw"]), st.integers(2, 9))
def test_more_wind_or_pv_never_burns_more_fuel(seed, size, factor):
    """But for the odd hour in which a genset's minimum load falls differently."""
    project = random_project(seed).with_values({"plan.strategy": "load-following"})
    more = project.with_values({f"plan.{size}": factor * (project.value(f"plan.{size}") + 1)})
    before, after = (evaluate(p, PLAN).energy["fuel_l"] for p in (project, more))
    assert after <= 1.001 * before + 10


@pytest.mark.parametrize(
    ("preset", "turbines", "hours", "grid"),
    [
        ("ikaria-1999", 20, 48, {}),
        ("ikaria-1999", 12, 12, {"must_run_kw": 500}),
        ("karpathos-1999", 20, 24, {"direct_wind_limit": 0.5}),
        ("sand-point", 9, 100, {}),
    ],
)
def test_with_hydro_alone_it_agrees_with_the_wind_hydro_study(preset, turbines, hours, grid):
    """That study holds no reserve, and Plan's hydro machines have no minimum load."""
    machines = dict.fromkeys(("hydro_min_load", "pump_min_load", "reversible_min_load"), 0)
    own = {"turbines": turbines, "autonomy_hours": hours, "machines": machines}
    project = open_project(preset, {"format": 1, "wind_hydro": own, "grid": grid})
    theirs = simulate("wind-hydro", project).summary
    plan = {
        "turbine": theirs["design"]["turbine"],
        "turbines": turbines,
        "hydro_kw": theirs["plant"]["hydro_kw"],
        "pump_kw": theirs["plant"]["pumps_kw"],
        "reservoir_kwh": hours * project.setting().site.mean_kw,
        "operation": {"reserve": {"load": 0, "wind": 0}},
    }
    ours = simulate("plan", project.with_values({"plan": plan})).summary
    assert ours["energy"]["renewable_share"] == pytest.approx(
        theirs["energy"]["renewable_share"], abs=0.01
    )
