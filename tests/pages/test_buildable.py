"""Region, site limits and aim, as a user sets them."""

import pytest

from engine import Project, open_project, simulate
from engine.project.model import evaluate
from engine.studies.plan.study import PLAN
from pages.parts.state import new_project
from tests.pages.app import (
    above_the_tabs,
    go,
    labels,
    open_app,
    press,
    project,
    ran,
    show,
    slider_of,
    text,
    type_in,
    visit,
)


def headline(source):
    return simulate("plan", source).text.splitlines()[1]


def test_plan_opens_on_an_estimate_with_its_range_and_what_binds():
    app = visit("plan", {})
    assert headline("atlantic-island") in text(app)
    assert "Capital, estimated" in [tile.label for tile in app.metric]
    assert "Keeping to wind classes costs at least " in text(app)
    assert "Use today's" not in labels(app)


def test_a_position_proposes_its_region_and_undo_takes_it_back():
    app = open_app("island", new_project())
    type_in(type_in(app, "island.latitude", "15.4"), "island.longitude", "-61.4")
    assert "Your position suggests the region “Caribbean”" in text(app)
    assert project(press(app, "Use its prices")).costs.region == "caribbean"
    assert app.text_input("input.diesel.fuel_price_per_l").value == "1"
    assert "Your position suggests" not in text(app)
    assert project(press(app, "Undo")).costs.region == "european-island"


def test_a_typed_price_replaces_the_regions_until_it_is_emptied():
    app = open_app("island", "village")
    key, first = "costs.pv_per_kw", headline("village")
    assert headline(project(type_in(app, key, "595"))) != first
    assert headline(project(type_in(app, key, ""))) == first


def test_a_limit_typed_on_your_island_is_named_on_plan():
    app = type_in(open_app("island", "atlantic-island"), "plan.limits.land_ha", "3")
    assert "the limit of 3 ha of land " in text(go(app, "plan")).lower()
    assert "Gross, in standard air" in text(show(app, "Plant and data"))


@pytest.mark.slow
def test_a_trial_that_takes_all_the_land_is_blamed_for_the_missed_target():
    app = open_app("plan", open_project("atlantic-island", {"plan.limits.land_ha": 3}))
    ran(slider_of(app, "plan.pv_kw").set_value(2000))
    assert "No design meets the goals with PV held" in above_the_tabs(app)
    assert "No turbine is left by the limit of 3 ha of land." in text(app)


@pytest.mark.slow
def test_the_subsidy_slider_changes_the_plant_when_the_aim_is_the_tariff():
    app = open_app("plan", open_project("sand-point", {"plan.goals.aim": "tariff"}))
    before = headline(project(app)).partition(":")[0]
    ran(slider_of(app, "finance.subsidy").set_value(60))
    assert headline(project(app)) in text(app) and before not in text(app)


def test_an_old_project_is_offered_todays_rules_with_what_they_would_change():
    old = Project().with_values({"load.annual_kwh": 3e6, "wind.mean_speed_ms": 7})
    app = open_app("plan", old)
    assert headline(old) in text(app)
    offer = above_the_tabs(app).partition("the search says: ")[2]
    today = headline(project(press(app, "Use today's")))
    assert offer.startswith(today) and today != headline(old) and "Use today's" not in labels(app)
    assert headline(old) in text(press(app, "Undo"))


def test_validation_shows_each_real_project_beside_its_estimate():
    page = text(show(open_app("validation"), "Real costs"))
    assert "Over 50 projects the median error is" in page and "Graciosa, Azores, 2016" in page


def test_limits_that_leave_only_a_turbine_beyond_its_class_say_so():
    windy = {"wind.mean_speed_ms": 7, "plan.limits.tilt_down_only": True}
    app = open_app("plan", open_project("atlantic-island", windy))
    assert "tilt down) lead to a turbine beyond its wind class." in text(app)
    result = evaluate(project(app), PLAN)
    assert not result.case.wind.is_within_class(result.design.turbine)


@pytest.mark.parametrize(
    ("page", "words"),
    [("plan", "wind serves at most 45% of the load"), ("wind_hydro", "Both are off")],
)
def test_the_stability_limits_name_the_rule_that_holds_without_them(page, words):
    app = open_app(page, "atlantic-island")
    app.session_state["stability"] = True
    assert words in " ".join(caption.value for caption in ran(app).sidebar.caption)
