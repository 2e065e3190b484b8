"""A river or another source, heat, and loads that can wait."""

import json

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

from engine import InputError, compare, open_project, optimize, risk, save_report, simulate
from engine.cli import main
from engine.compare.designs import with_pin
from engine.compare.options import pinned_options
from engine.project.files import open_upload, project_bytes
from engine.project.links import from_link, link_query
from engine.readers.files import DataFile
from engine.readers.year import MONTH_OF_HOUR
from engine.studies.plan import turning
from engine.studies.plan.study import PLAN
from tests.engine.studies.plan.islands import HOURS, NO_RENEWABLES, YEARS, steady
from tests.engine.studies.plan.test_properties import random_project
from tests.small import small

EVEN = {"name": "Steam", "monthly_output": [1] * 12}
FLOWS = [2.0, 1.5, 1, 0.6, 0.3, 0.12, 0.1, 0.1, 0.4, 0.9, 1.6, 2.2]
RIVER = {"name": "River", "monthly_flow_m3_per_s": FLOWS, "head_m": 20}
CARS = {
    "name": "Cars",
    "annual_kwh": 73_000,
    "hours": [18, 19],
    "flexible_hours": 20,
    "max_kw": 120,
}
COLD = {"temperature": {"mean_c": 4}}
NOTHING = {"pv_kw": 0}
SUPPLY = ["wind_kw", "pv_kw", "other_kw", "diesel_kw", "discharge_kw", "import_kw", "unmet_kw"]
USES = ["load_kw", "charge_kw", "desalination_kw", "heater_kw", "export_kw", "spilled_kw"]


def with_all_three(seed):
    project, rng = random_project(seed), np.random.default_rng([seed, 2])
    mean_kw = project.setting().site.mean_kw
    load = {"name": "Ice", "annual_kwh": 1000 * mean_kw, "hours": rng.choice(24, 5, False).tolist()}
    load |= {"flexible_hours": int(rng.integers(4, 60)), "max_kw": rng.uniform(0.3, 1) * mean_kw}
    tide = {"name": "Tide", "existing_kw": 0.4 * mean_kw, "monthly_output": rng.random(12).tolist()}
    plan = {
        "sources": [RIVER | {"existing_kw": rng.uniform(0, 1.5) * mean_kw}, tide],
        "heat": {"annual_kwh": 5000 * mean_kw, "recovery": rng.uniform(0, 0.4)},
        "heater_kw": rng.uniform(0, 2) * mean_kw,
        "heat_store_kwh": rng.choice([0, 10]) * mean_kw,
        "loads": [load],
    }
    return project.with_values(COLD | {"plan": plan})


@pytest.mark.parametrize("seed", range(12))
def test_every_hour_closes_for_electricity_and_for_heat(seed):
    result = simulate("plan", project := with_all_three(seed))
    hours, heat = result.hourly, result.summary["heat"]
    uses = hours[USES].sum(axis=1) + hours["converter_loss_kw"]
    assert np.allclose(hours[SUPPLY].sum(axis=1), uses, atol=1e-5)
    assert (hours.drop(columns="time") >= 0).all().all()
    given = hours[["heat_recovered_kw", "heat_electric_kw", "heat_boiler_kw"]].sum(axis=1)
    assert np.allclose(given, hours["heat_demand_kw"], atol=1e-6)
    level = hours["heat_stored_kwh"]
    change = (level - 0.98 ** (1 / 24) * level.shift())[1:]
    assert np.allclose(change, (hours["heater_kw"] - hours["heat_electric_kw"])[1:], atol=1e-6)
    assert hours["heater_kw"].max() <= project.plan.heater_kw + 1e-9
    assert level.max() <= project.plan.heat_store_kwh + 1e-6
    assert heat["oil_l"] == pytest.approx(heat["boiler_kwh"] / 0.85 / 9.84)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_a_heater_never_starts_a_genset_or_changes_the_share(seed):
    heated = simulate("plan", project := with_all_three(seed))
    cold = simulate("plan", project.with_values({"plan": {"heater_kw": 0, "heat_store_kwh": 0}}))
    for column in ("diesel_kw", "import_kw", "unmet_kw", "stored_kwh"):
        assert np.array_equal(heated.hourly[column], cold.hourly[column])
    assert heated.summary["energy"]["renewable_share"] == cold.summary["energy"]["renewable_share"]


@pytest.mark.parametrize("seed", range(12))
def test_a_waiting_load_is_served_in_full_in_time_and_never_early(seed):
    project = with_all_three(seed)
    (load,) = project.plan.loads
    own_kw = project.setting().site.load_kw
    served_kw = (simulate("plan", project).hourly["load_kw"] - own_kw).to_numpy()
    asked_kw = np.isin(np.arange(HOURS) % 24, load.hours) * load.annual_kwh / 5 / 365
    assert served_kw.sum() == pytest.approx(load.annual_kwh)
    assert served_kw.min() >= -1e-9 and served_kw.max() <= load.max_kw + 1e-6
    # What its power could not serve on the year's last day waits into its first.
    carried = 0.0
    for kw in asked_kw[-72:]:
        carried = max(carried + kw - load.max_kw, 0.0)
    served, asked = served_kw.cumsum(), carried + asked_kw.cumsum()
    assert (served <= asked + 1e-4).all()
    assert (served[load.flexible_hours :] >= asked[: -load.flexible_hours] - 1e-4).all()


def test_with_no_surplus_a_load_waits_to_its_last_hour_and_with_surplus_not_at_all():
    def served_at(existing_kw):
        plan = NOTHING | {"loads": [CARS], "sources": [EVEN | {"existing_kw": existing_kw}]}
        day = simulate("plan", steady(100, 300, plan=plan)).hourly["load_kw"][48:72] - 100
        return {hour % 24: round(kw, 6) for hour, kw in day.items() if kw > 1e-6}

    assert served_at(0) == {14: 100, 15: 100}
    assert served_at(300) == {18: 100, 19: 100}
    assert served_at(150) == dict.fromkeys((18, 19, 20, 21), 50)


def test_the_answer_says_what_waiting_saves():
    plan = {"pv_kw": 400, "pv_bus": "ac", "loads": [CARS]}
    waiting = simulate("plan", project := steady(100, 300, plan=plan))
    at_once = CARS | {"flexible_hours": None, "max_kw": None}
    rigid = simulate("plan", project.with_values({"plan.loads": [at_once]})).summary
    saving = rigid["money"]["npc"] - waiting.summary["money"]["npc"]
    assert waiting.summary["flexibility"]["saving"] == pytest.approx(saving) and saving > 0
    assert "Letting “Cars” wait saves" in waiting.text and rigid["flexibility"] is None


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_more_river_never_burns_more_fuel(seed):
    project = random_project(seed).with_values({"plan.strategy": "load-following"})
    river, mean_kw = RIVER | {"least_flow_m3_per_s": 0.2}, project.setting().site.mean_kw
    fuel_l = [
        simulate(
            "plan",
            project.with_values({"plan.sources": [river | {"existing_kw": share * mean_kw}]}),
        ).summary["energy"]["fuel_l"]
        for share in (0, 0.2, 0.5, 1, 3)
    ]
    assert (np.diff(fuel_l) <= 1e-6).all()


def test_a_rivers_output_follows_its_flow_up_to_the_rating():
    river = RIVER | {"existing_kw": 200, "residual_flow_m3_per_s": 0.1, "least_flow_m3_per_s": 0.25}
    result = simulate("plan", steady(100, 300, plan=NOTHING | {"sources": [river]}))
    usable = np.array(FLOWS) - 0.1
    by_month_kw = np.minimum(9.81 * 20 * 0.8 * usable, 200) * (usable >= 0.25)
    assert np.allclose(result.hourly["other_kw"], by_month_kw[MONTH_OF_HOUR])
    assert result.summary["energy"]["other_kwh"] == pytest.approx(by_month_kw[MONTH_OF_HOUR].sum())
    assert not result.hourly["diesel_kw"][result.hourly["other_kw"] >= 110].any()


def test_gensets_that_must_run_curtail_the_river_and_not_their_own_output():
    plan = NOTHING | {"sources": [EVEN | {"existing_kw": 80}]}
    summary = simulate("plan", steady(100, 100, plan=plan, grid={"must_run_kw": 60})).summary
    assert summary["energy"]["renewable_share"] == pytest.approx(0.4)


def test_the_search_sizes_a_source_and_its_rows_go_back_through_set(capsys):
    source = RIVER | {"price_per_kw": 3000}
    project = steady(300, 200, 200, plan={"sources": [source]}).with_values(NO_RENEWABLES)
    best = optimize("plan", project).summary

    def npc(kw):
        keys = {"plan": best["design"] | {"sources": [source | {"kw": kw}]}}
        return simulate("plan", project.with_values(keys)).summary["money"]["npc"]

    assert best["money"]["npc"] <= 1.002 * min(map(npc, range(0, 400, 20)))
    (row,) = best["design"]["sources"]
    assert row == source | {"kw": row["kw"]}
    assert best["money"]["capital"] >= 3000 * row["kw"] > 0
    assert (
        main(
            ["simulate", "plan", "village", "--json", "--set", f"plan.sources={json.dumps([row])}"]
        )
        == 0
    )
    assert json.loads(capsys.readouterr().out)["design"]["sources"] == [row]
    limited = project.with_values({"plan.sources": [source | {"max_kw": 40}]})
    assert optimize("plan", limited).summary["design"]["sources"][0]["kw"] == 40


def test_a_later_stage_may_add_a_source_and_a_heater():
    stage = {"year": 2031, "source_1_kw": 150, "heater_kw": 30}
    plan = NOTHING | {"sources": [EVEN | {"price_per_kw": 1000}], "stages": [stage]}
    project = steady(100, 200, plan=plan | {"heat": {"annual_kwh": 2e5}}, **COLD)
    summary = simulate("plan", project).summary
    assert [row["fuel_l"] > 0 for row in summary["years"][3:5]] == [True, False]
    built = {row["machine"]: row["cost"] for row in summary["schedule"] if row["year"] == 2031}
    assert (built["source_1"], built["heater"]) == (150_000, 9000)


def test_dry_years_spread_the_fuel_and_lower_the_p90():
    fixed = {"fuel_price": [0, 0], "capital": [0, 0], "demand": [0, 0], "runs": 60}

    def outlook(variation):
        source = {"name": "Creek", "monthly_output": [0.5] * 12, "kw": 400, "price_per_kw": 1000}
        plan = {"sources": [source | {"yearly_variation": variation}]}
        project = steady(900, 1000, plan=plan, risk=fixed)
        return risk("plan", project).designs["renewable_share"], simulate("plan", project).summary[
            "lender"
        ]

    assert outlook(0)[0].std() == pytest.approx(0, abs=1e-9)
    shares, lender = outlook(0.2)
    assert shares.std() / shares.mean() == pytest.approx(0.2, rel=0.05)
    assert lender["p90_kwh"] / lender["p50_kwh"] == pytest.approx(1 - 1.2816 * 0.2, rel=1e-3)


def test_heating_oil_and_its_carbon_count_against_today():
    heat = {"annual_kwh": 3e6, "base_c": 50, "recovery": 0.3, "oil_price_per_l": 2}
    plan = {"sources": [EVEN | {"kw": 150, "price_per_kw": 1000}]}
    plain, heated = (
        simulate("plan", steady(100, 200, plan=plan | more)).summary
        for more in ({}, {"heat": heat})
    )
    today_l = plain["energy"]["fuel_saved_l"]
    more_l = 0.3 * (9.84 * today_l - 100 * HOURS) / 0.85 / 9.84
    assert heated["heat"]["oil_l"] - heated["heat"]["today_oil_l"] == pytest.approx(more_l)
    assert heated["money"]["today_npc"] == plain["money"]["today_npc"]
    assert heated["money"]["npc"] - plain["money"]["npc"] == pytest.approx(2 * more_l * YEARS)
    assert (
        heated["energy"]["co2_kg"] == pytest.approx(more_l * 2.634)
        and not heated["energy"]["fuel_l"]
    )
    assert sum(row["present_cost"] for row in heated["years"]) + heated["money"][
        "capital"
    ] == pytest.approx(heated["money"]["npc"])


def test_the_search_sizes_the_heater_as_well_as_a_grid_does():
    project = open_project("cold-village")
    best = optimize("plan", project)
    assert best.summary["design"]["heater_kw"] > 0
    tried = (
        simulate(
            "plan", best.project.with_values({"plan": {"heater_kw": kw, "heat_store_kwh": kwh}})
        )
        for kw in (0, 100, 200, 400)
        for kwh in (0, 500, 2000)
    )
    assert best.summary["money"]["npc"] <= 1.002 * min(own.summary["money"]["npc"] for own in tried)


def in_a_file(tmp_path, header, values, step="h"):
    time = pd.date_range("2023-01-01", periods=len(values), freq=step)
    pd.DataFrame({"time": time, header: values}).to_csv(tmp_path / "own.csv", index=False)
    return str(tmp_path / "own.csv")


def test_with_heat_in_proportion_to_the_load_plan_agrees_with_the_microgrid_study(tmp_path):
    values = {"finance.years": 1, "format": 1}
    project = open_project("agios-efstratios-1", values)
    heat = {
        "load": 0.8,
        "recovery": 0.2,
        "boiler_kwh_per_l": 0.85 * 9.84,
        "dump_load_kw": 150,
        "from_surplus": True,
    }
    design = {"turbines": [1], "pv_kw": 0, "batteries": 0, "converter_kw": 0, "heat": heat}
    design |= {"turbine_types": [{"model": "generic-300"}], "strategy": "load-following"}
    theirs = simulate("microgrid", project.with_values({"microgrid": design}))
    file = in_a_file(tmp_path, "Heat (kW)", 0.8 * project.setting().site.load_kw)
    plan = {"turbine": "generic-300", "turbines": 1, "heater_kw": 150}
    plan |= {"heat": {"file": file, "recovery": 0.2}}
    ours = simulate(
        "plan", open_project("agios-efstratios-1", values | {"microgrid": design, "plan": plan})
    ).summary
    assert ours["heat"]["electric_kwh"] > 0
    assert ours["energy"]["fuel_l"] + ours["heat"]["oil_l"] == pytest.approx(
        theirs.summary["energy"]["fuel_l"]
    )


@pytest.mark.parametrize(
    ("header", "value", "step", "keys", "output_kw"),
    [
        ("Discharge (m³/s)", 0.5, "D", {"head_m": 20}, 9.81 * 20 * 0.8 * 0.5),
        ("flow_l_s", 500, "h", {"head_m": 20}, 9.81 * 20 * 0.8 * 0.5),
        ("Q [cfs]", 10, "D", {"head_m": 20}, 9.81 * 20 * 0.8 * 0.28317),
        ("Output (MW)", 0.9, "h", {"capacity_kw": 1000}, 90),
        ("Output", 0.9, "h", {}, 90),
    ],
)
def test_files_of_flows_and_output_are_read_in_their_units(
    header, value, step, keys, output_kw, tmp_path
):
    file = in_a_file(tmp_path, header, [value] * (365 if step == "D" else HOURS), step)
    source = {"name": "Own", "existing_kw": 100, "file": file} | keys
    project = open_project("village", {"plan": NOTHING | {"sources": [source]}})
    saved = open_upload(DataFile("saved.toml", project_bytes(project)))
    linked = from_link(link_query(project)).project
    for own in (project, saved, linked):
        result = simulate("plan", own)
        assert np.allclose(result.hourly["other_kw"], output_kw, rtol=1e-3)
    assert any("A link cannot carry" in note for note in result.summary["warnings"])
    is_guessed = "set plan.sources[1].unit" in " ".join(
        simulate("plan", project).summary["warnings"]
    )
    assert is_guessed == (header == "Output")


def test_a_file_of_heat_is_saved_and_a_link_says_that_it_lost_it(tmp_path):
    project = open_project(
        "village",
        {"plan": NOTHING | {"heat": {"file": in_a_file(tmp_path, "Heat (MW)", [0.01] * HOURS)}}},
    )
    saved = open_upload(DataFile("saved.toml", project_bytes(project)))
    for own in (project, saved, from_link(link_query(project)).project):
        summary = simulate("plan", own).summary
        assert summary["heat"]["demand_kwh"] == pytest.approx(87_600)
    assert any("A link cannot carry" in note for note in summary["warnings"])


def test_a_negative_flow_in_a_file_is_refused_by_its_place(tmp_path):
    file = in_a_file(tmp_path, "Flow (m3/s)", [1.0] * 100 + [-0.05] + [1.0] * 264, "D")
    with pytest.raises(InputError, match=r"own\.csv.*102.*is negative"):
        simulate(
            "plan",
            open_project("village", {"plan.sources": [{"name": "R", "file": file, "head_m": 9}]}),
        )


@pytest.mark.parametrize(
    ("plan", "named"),
    [
        ({"sources": [EVEN | {"monthly_output": [1] * 11}]}, r"plan\.sources\[1\]\.monthly_output"),
        ({"sources": [RIVER | {"monthly_flow_m3_per_s": [-1] * 12}]}, "monthly_flow_m3_per_s"),
        ({"sources": [RIVER | {"head_m": None}]}, "head_m"),
        ({"sources": [EVEN | {"kw": 5}]}, "price_per_kw"),
        ({"sources": [EVEN, EVEN]}, "named 'Steam'"),
        ({"stages": [{"year": 2030, "source_1_kw": 5}]}, "plan.sources"),
        ({"loads": [CARS | {"flexible_hours": 8760}]}, r"plan\.loads\[1\]\.flexible_hours"),
        ({"loads": [CARS | {"max_kw": 5}]}, "max_kw"),
        ({"loads": [CARS | {"flexible_hours": None}]}, "flexible_hours"),
        ({"heater_kw": 5}, r"plan\.heat\.annual_kwh"),
        ({"heat": {"annual_kwh": 1e5, "base_c": 0}}, r"plan\.heat\.base_c"),
    ],
)
def test_what_cannot_be_is_refused_by_name(plan, named):
    with pytest.raises(InputError, match=named):
        simulate("plan", steady(100, 200, plan=NOTHING | plan))


def test_a_pin_keeps_its_size_and_follows_the_projects_river():
    source = RIVER | {"price_per_kw": 3000}
    pinned = with_pin(steady(100, 200, plan={"sources": [source | {"kw": 70}]}), PLAN)
    drier = pinned.with_values({"plan.sources": [source | {"scale": 0.1}]})
    (pin,) = drier.compare.pins
    planned = risk(pin.name, drier.with_values({"risk.runs": 10})).summary
    assert planned["design"]["sources"] == [source | {"scale": 0.1, "kw": 70}]


def test_a_pin_whose_river_is_gone_says_so_and_is_not_run_without_it():
    source = RIVER | {"price_per_kw": 3000, "kw": 70}
    pinned = with_pin(steady(100, 200, plan={"sources": [source]}), PLAN)
    (pin,) = pinned_options(pinned.with_values({"plan.sources": []}))
    assert "source_1_kw needs a row 1 in plan.sources" in pin.ruled_out


@pytest.mark.slow
def test_compare_the_report_and_the_workbook_have_all_three(tmp_path, monkeypatch):
    monkeypatch.setattr(turning, "boundary", lambda *_: None)
    name = "<img src=x> **R**"
    plan = {
        "sources": [RIVER | {"name": name, "existing_kw": 30, "price_per_kw": 3000}],
        "loads": [CARS],
    }
    project = small("cold-village", {"plan": plan})
    options = compare(project).summary["options"]
    assert all(own["energy"]["other_kwh"] > 0 for own in options if own.get("energy"))
    save_report(project, tmp_path / "r.html")
    text = (tmp_path / "r.html").read_text("utf-8").partition("<script>")[0]
    assert "Heat by the month" in text and "Letting “Cars” wait" in text
    assert "<img" not in text and "&lt;img src=x&gt; **R**" in text
    save_report(project, tmp_path / "r.xlsx")
    book = load_workbook(tmp_path / "r.xlsx", read_only=True)
    assert {"other_kw", "heater_kw", "heat_boiler_kw"} <= set(next(book["Hourly"].values))
    assert "Heating (€)" in next(book["Cash flows"].values)
