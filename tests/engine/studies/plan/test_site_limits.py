"""The site's limits and the engineer's rules bind the advice, and say what they cost."""

import numpy as np
import pytest

from engine import InputError, Project, open_project, optimize, presets, simulate
from engine.equipment.turbines import CLASS_MEAN_MS, catalogue, wind_class
from engine.plant.site_limits import LIFTED
from engine.project.model import case_of
from tests.engine.compare.test_advice import slow_after
from tests.engine.studies.plan.islands import steady

MODELS = {model.name: model for model in catalogue()}
WINDY = {"load.annual_kwh": 6e6, "wind.mean_speed_ms": 7, "island.has_hill": False}
NOISE = 0.005  # of the cost, between two searches


def windy(limits=(), **values):
    return Project(format=2).with_values(WINDY | {"plan.limits": dict(limits)}).with_values(values)


def best(project):
    return optimize("plan", project).summary


def hours_at_risk(result):
    """Without diesel, in which converter, hydro and a river could not carry the load."""
    hours, design, old = result.hourly, result.summary["design"], case_of(result.project).existing
    firm_kw = sum(design[key] + old[key] for key in ("converter_kw", "hydro_kw"))
    # A load that takes surplus early can be shed at once.
    load_kw = (
        result.project.setting().site.load_kw if result.summary["flexibility"] else hours["load_kw"]
    )
    served_kw = load_kw - hours["unmet_kw"] - hours["other_kw"]
    return int(((hours["diesel_kw"] == 0) & (served_kw > firm_kw * (1 + 1e-9))).sum())


def assert_can_be_signed(result):
    summary = result.summary
    assert summary["broken_limits"] == [] and hours_at_risk(result) == 0
    assert "\nBuild " in result.text and all(summary["goals"].values())
    return [warning for warning in summary["warnings"] if ".csv'" not in warning]


@pytest.mark.slow
@pytest.mark.parametrize("name", presets())
def test_no_preset_gets_a_plant_that_is_warned_against(name):
    warnings = assert_can_be_signed(optimize("plan", name))
    if name in ("ikaria-1999", "ikaria-2005", "karpathos-1999"):  # over 11 m/s at any hub
        assert "strongest wind class (I), but no class covers" in warnings.pop()
    assert warnings == []


@pytest.mark.parametrize("name", ["ouessant.toml", "el-hierro-2018.toml"])
def test_nor_does_a_measured_island(real_data, name):
    project = open_project(real_data / name, {"format": 2})
    assert assert_can_be_signed(optimize("plan", project)) == []


def test_without_the_rule_a_small_converter_would_leave_the_grid_to_the_turbines():
    plant = {"turbine": "enercon-e33-330", "turbines": 5, "battery_kwh": 2000, "converter_kw": 500}
    free, ruled = (
        simulate("plan", windy({"grid_forming": on}, plan=plant)) for on in (False, True)
    )
    assert hours_at_risk(free) > 1000 and hours_at_risk(ruled) == 0
    assert (
        0 < ruled.summary["energy"]["diesel_off_hours"] < free.summary["energy"]["diesel_off_hours"]
    )


@pytest.mark.parametrize(
    ("battery_kwh", "converter_kw", "cable_kw", "stops"),
    [(400, 120, 0, True), (400, 90, 0, False), (100, 120, 0, False), (0, 0, 120, True)],
)
def test_gensets_stop_only_if_the_rest_can_carry_the_load(
    battery_kwh, converter_kw, cable_kw, stops
):
    """The load is 100 kW, the sun gives far more, and a battery gives 1 kW for each 2 kWh."""
    plant = {"pv_kw": 900, "pv_bus": "ac", "battery_kwh": battery_kwh, "converter_kw": converter_kw}
    plant |= {"limits.grid_forming": True, "existing.cable_kw": cable_kw}
    project = steady(100, 120).with_values({f"plan.{key}": value for key, value in plant.items()})
    assert bool(simulate("plan", project).summary["energy"]["diesel_off_hours"]) == stops


@pytest.mark.parametrize(("kwh", "stops"), [(24, False), (30, True)])
def test_the_store_must_last_a_quarter_of_an_hour(kwh, stops):
    fast = {"name": "Fast", "kwh": kwh, "kw": 300, "depth_of_discharge": 1, "round_trip": 1}
    plant = {"pv_kw": 900, "pv_bus": "ac", "battery": "Fast", "battery_kwh": kwh}
    plant |= {"converter_kw": 300, "limits": {"grid_forming": True}}
    plant |= {"operation": {"reserve": {"load": 0, "pv": 0}}}
    project = steady(100, 120, plan=plant, quotes={"batteries": [fast]})
    assert bool(simulate("plan", project).summary["energy"]["diesel_off_hours"]) == stops


def test_land_holds_pv_and_a_plot_for_each_turbine():
    design = best(windy({"land_ha": 2, "pv_ha_per_mw": 2}))["design"]
    model = MODELS[design["turbine"]]
    plot_ha = (model.hub_height_m + model.rotor_diameter_m / 2) ** 2 / 10_000
    assert 1.5 < design["turbines"] * plot_ha + 2 * design["pv_kw"] / 1000 <= 2


@pytest.mark.parametrize(
    ("limits", "is_kept"),
    [
        ({"largest_turbine_kw": 250}, lambda model: model.rated_kw <= 250),
        ({"tilt_down_only": True}, lambda model: model.tilts),
        ({}, lambda model: CLASS_MEAN_MS[wind_class(model)] >= 8.5),
    ],
)
def test_a_limit_on_turbines_binds_and_is_named_with_its_cost(limits, is_kept):
    project = windy(limits, **{"wind.mean_speed_ms": 5.3 if limits else 6.5})
    (key,), result = limits or ["wind_class"], optimize("plan", project)
    free = best(project.with_values({f"plan.limits.{key}": LIFTED[key]}))
    design = result.summary["design"]
    assert design["turbines"] and is_kept(MODELS[design["turbine"]])
    assert not is_kept(MODELS[free["design"]["turbine"]])
    (said,) = (own for own in result.summary["binding_limits"] if own["key"] == key)
    assert said["cost"] == pytest.approx(
        result.summary["money"]["npc"] - free["money"]["npc"], 0.05
    )
    assert f"{case_of(project).rules.noun(key)} costs".lower() in result.text.lower()


@pytest.mark.parametrize("seed", slow_after(2, 16))
def test_what_a_limit_is_said_to_cost_is_what_a_full_search_finds(seed):
    draw = np.random.default_rng(seed)
    mean_kw = 10 ** draw.uniform(1.5, 3.5)
    limits = [{"land_ha": round(mean_kw / 400, 2)}, {"largest_turbine_kw": round(mean_kw / 3)}, {}]
    values = {"load.annual_kwh": round(8760 * mean_kw), "wind.mean_speed_ms": draw.uniform(5, 8)}
    project = windy(limits[seed % 3], seed=seed, **values)
    summary = best(project)
    assert summary["broken_limits"] == [] and (summary["binding_limits"] or not limits[seed % 3])
    for said in summary["binding_limits"]:
        free = best(project.with_values({f"plan.limits.{said['key']}": LIFTED[said["key"]]}))
        share = 1 - free["money"]["npc"] / summary["money"]["npc"]
        assert said["share"] <= share + NOISE
        assert said["is_lower_bound"] or said["share"] == pytest.approx(share)


def test_many_small_turbines_are_not_advised_where_a_larger_one_is_allowed():
    def design(*models):
        cheap = {"turbines": [{"model": "nps100c-21", "price": 50_000}]}
        return best(windy(quotes=cheap, **{"plan.search.models": models}))["design"]

    assert (
        design("nps100c-21")["turbines"] > 20 >= design("nps100c-21", "enercon-e33-330")["turbines"]
    )


def test_a_machine_that_saves_too_little_is_left_out_unless_a_goal_needs_it():
    def pv_kw(least_saving, **values):
        return best(windy({"least_saving": least_saving}, **values))["design"]["pv_kw"]

    with_pv, without = (
        best(windy({"least_saving": 0}, **values))["money"]["npc"]
        for values in ({}, {"plan.search.pv_kw.max": 0})
    )
    saving = without / with_pv - 1
    assert pv_kw(saving - 0.01) > 0 == pv_kw(saving + 0.01)
    no_wind = {"plan.search.turbines.max": 0, "plan.goals.min_renewable_share": 0.02}
    assert pv_kw(0.2, **no_wind) > 0


def test_no_toy_battery_is_bought_to_scrape_past_a_goal():
    """At this price, 0.2 kWh would take the unserved load from 3.02% to 2.99%."""
    design = best(open_project("village", {"diesel.fuel_price_per_l": 0.8}))["design"]
    assert design["battery_kwh"] == 0 or design["battery_kwh"] > 4


def test_an_entered_design_is_told_which_limits_it_breaks():
    plant = {"turbine": "enercon-e53-800", "turbines": 3, "pv_kw": 900, "converter_kw": 900}
    limits = {"land_ha": 1, "largest_turbine_kw": 500, "tilt_down_only": True}
    result = simulate("plan", windy(limits, plan=plant))
    assert result.summary["broken_limits"] == list(limits)
    assert simulate("plan", windy(plan=plant)).summary["broken_limits"] == ["wind_class"]
    assert "It breaks your limits." in result.text
    assert "Land: at most 1 ha; Largest turbine: 500 kW" in " ".join(result.summary["warnings"])


def test_limits_that_leave_nothing_to_build_are_named():
    result = simulate("plan", windy({"land_ha": 0}, **{"plan.search.genset_kw.max": 0}))
    assert "Build nothing within your limits (" in result.text
    assert (
        "Land: at most 0 ha" in result.text
        and "the limit of 0 ha of land costs" in result.text.lower()
    )
    text = optimize("plan", windy({"tilt_down_only": True, "largest_turbine_kw": 100})).text
    assert "No turbine is left by " in text and "the need for turbines that tilt down" in text


@pytest.mark.parametrize(
    ("limits", "least", "words"),
    [
        ({"land_ha": 1}, {"pv_kw": {"min": 1000}}, r"more than plan\.limits\.land_ha \(1 ha\)"),
        ({"largest_turbine_kw": 1}, {"turbines": {"min": 1}}, r"plan\.limits\.largest_turbine_kw"),
    ],
)
def test_a_least_size_that_the_site_cannot_take_is_refused(limits, least, words):
    with pytest.raises(InputError, match=words):
        best(windy(limits, **{"plan.search": least}))


def test_an_unknown_wind_class_is_refused_with_the_choices():
    own = {"name": "Mine", "rated_kw": 90, "rotor_diameter_m": 20, "hub_height_m": 30}
    with pytest.raises(InputError, match=r"wind_class.*III.*IV"):
        windy(turbine_models=[own | {"wind_class": "V"}])


def test_pv_on_the_ac_bus_needs_no_converter():
    result = simulate("plan", windy(plan={"pv_kw": 100, "pv_bus": "ac"}))
    energy = result.summary["energy"]
    assert energy["converter_loss_kwh"] == 0 == energy["spilled_kwh"] < energy["pv_kwh"]


@pytest.mark.parametrize("side", ["pv_bus", "operation.set_point"])
def test_the_search_tries_the_bus_and_the_set_point(side):
    values = {"pv_bus": ("ac", "dc"), "operation.set_point": (0.1, 0.8)}[side]
    free = best(open_project("village"))["money"]["npc"]
    held = [best(open_project("village", {f"plan.{side}": own}))["money"]["npc"] for own in values]
    assert free <= (1 + NOISE / 2) * min(held)
    assert (1 + NOISE / 2) * free < max(held)  # so the choice matters here


def test_a_design_that_drops_its_hydro_is_sized_again():
    values = {"seed": 77, "costs.region": "caribbean", "island": {"latitude": 16, "has_hill": True}}
    project = windy(
        **values,
        **{
            "load.annual_kwh": 4284055,
            "wind.mean_speed_ms": 4.1,
            "diesel.fuel_price_per_l": 0.72,
            "plan.future.demand_growth": 0.02,
        },
    )
    held = project.with_values({"plan.search.turbines.max": 0})
    assert best(project)["money"]["npc"] <= (1 + NOISE) * best(held)["money"]["npc"]


@pytest.mark.parametrize(
    ("source", "values", "side"),
    [
        ("sand-point", {}, {"turbines.min": 1}),
        ("village", {}, {"genset_kw": {"min": 19, "max": 19}}),
        ("agios-efstratios-1", {"seed": 3}, {"battery_kwh.min": 200}),
        ("karpathos-1999", {"seed": 2}, {"battery_kwh.max": 0}),
        ("village", {"plan.goals.max_unmet": 0.001}, {"genset_kw": {"min": 18, "max": 18}}),
    ],
)
@pytest.mark.slow
def test_no_valley_that_the_rules_make_is_missed(source, values, side):
    free = open_project(source, values)
    held = free.with_values({f"plan.search.{key}": value for key, value in side.items()})
    assert best(free)["money"]["npc"] <= (1 + NOISE) * best(held)["money"]["npc"]
