"""Finding an input, seeing what it stands for, and going back."""

import re

import pytest

from engine import InputError, open_project, simulate
from engine.project.automatic import of_the_island, of_the_study
from engine.project.model import evaluate
from engine.project.upgrade import upgraded
from engine.studies.registry import STUDIES
from engine.support.files import ROOT
from pages.parts import all_inputs
from pages.parts.all_inputs import matching
from pages.parts.typed import declarations, in_page_words, stored
from tests.pages.app import html, open_app, project, show


@pytest.fixture
def app():
    return show(open_app("wind_hydro"), "All inputs")


def boxes(app):
    return {
        box.key.removeprefix("input."): box
        for box in app.main.text_input
        if box.key != "echoes.seen"
    }


def test_a_search_finds_an_input_and_leads_back_to_the_groups(app):
    app.text_input("inputs.search").set_value("discount").run()
    boxes(app)["finance.discount_rate"].set_value("5").run()
    assert project(app).finance.discount_rate == 0.05
    next(b for b in app.button if b.label == "Back to the groups").click().run()
    assert "finance.discount_rate" not in boxes(app) and "load.annual_kwh" in boxes(app)


def test_the_pages_own_inputs_come_first_and_a_quoted_label_is_found():
    assert matching("battery price", "plan")[0].startswith("costs.battery")
    assert matching("battery price", "stand_alone")[0].startswith(("costs.", "stand_alone."))
    assert matching("“Most autonomy to try”", "storage")[0] == "storage.max_autonomy_hours"
    assert matching("zzz (", "plan") == []


def test_what_is_changed_is_listed_and_each_has_a_way_back():
    values = {"currency": "USD", "exchange_rate": 2, "costs.pv_per_kw": 7, "finance.years": 9}
    app = show(open_app("wind_hydro", open_project("ikaria-1999", values)), "All inputs", "Changed")
    assert "4 inputs differ" in html(app) and set(boxes(app)) == {*values, "inputs.search"}
    app.button("back.costs.pv_per_kw").click().run()
    assert project(app).costs.pv_per_kw == 2 * open_project("ikaria-1999").costs.pv_per_kw
    for key in ("finance.years", "exchange_rate", "currency"):
        app.button(f"back.{key}").click().run()
    assert project(app).model_dump() == upgraded(open_project("ikaria-1999")).model_dump()


def test_an_empty_box_shows_what_it_stands_for():
    app = show(open_app("wind_hydro", "sand-point"), "All inputs", "Machines and pipe")
    assert boxes(app)["wind_hydro.pipe.length_m"].placeholder == "automatic: 1200"  # 6 × 200 m


@pytest.mark.parametrize("name", STUDIES)
def test_typing_an_automatic_value_changes_nothing(name):
    design = {"plan": {"turbines": 1, "battery_kwh": 500, "converter_kw": 300}}
    source = open_project("village", design | {"plan.existing.gensets": True})
    values = of_the_island(source) | of_the_study(STUDIES[name], evaluate(source, STUDIES[name]))
    npc = simulate(name, source).summary["money"]["npc"]
    empty = {key: value for key, value in values.items() if source.value(key) is None}
    assert any(key.startswith(STUDIES[name].key) for key in empty)
    for key, value in empty.items():
        typed = simulate(name, source.with_values({key: value}))
        assert typed.summary["money"]["npc"] == pytest.approx(npc, rel=0.01), key


def test_a_page_names_a_control_for_every_key():
    for key in (key for key in declarations() if re.search(r"[._]", key)):
        assert in_page_words(f"Set {key}.") == f"Set “{declarations()[key].label}”."
    assert in_page_words("Raise plan.search.pv_kw.") == "Raise the search's range for “PV”."
    assert in_page_words("'load.file' has a name.") == "'load.file' has a name."


@pytest.mark.parametrize(
    ("key", "text", "near", "value"),
    [
        ("costs.pv_per_kw", "4,500", 1577, 4500),
        ("diesel.fuel_price_per_l", "1,250", 1.2, 1.25),
        ("diesel.fuel_price_per_l", "1.250", 1248, 1250),
        ("diesel.fuel_price_per_l", "1.250", 0, 1.25),
        ("storage.excluded", "flywheel, fuel-cell", None, ["flywheel", "fuel-cell"]),
        ("island.longitude", "174.93 W", None, -174.93),
        ("island.latitude", "21,4° n", None, 21.4),
    ],
)
def test_ordinary_typing(key, text, near, value):
    assert stored(declarations()[key], text, "", near) == value


def test_a_comma_that_the_old_value_does_not_explain_is_refused():
    with pytest.raises(InputError, match="reads two ways"):
        stored(declarations()["costs.pv_per_kw"], "4,500", "", 140)


def test_plans_battery_life_is_found_and_counts():
    assert matching("battery life", "plan")[0] == "plan.costs.battery_life_years"
    plant = {"plan": {"pv_kw": 50, "battery_kwh": 100, "converter_kw": 30}, "finance.years": 12}
    npc = [
        simulate("plan", open_project("village", plant | {"plan.costs": costs})).summary["money"][
            "npc"
        ]
        for costs in ({}, {"battery_life_years": 5}, {"battery_life_cycles": 1000})
    ]
    assert npc[0] < min(npc[1:])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["pins", "edited-storage-table", "microgrid-with-heat"])
def test_every_input_of_a_saved_project_can_be_listed(app, name, monkeypatch):
    monkeypatch.setattr(all_inputs, "_MOST_SHOWN", 1000)
    app.session_state["workspace"].add(open_project(ROOT / f"tests/fixtures/record/{name}.toml"))
    before = project(app)
    show(app, "All inputs", "Changed").text_input("inputs.search").set_value("e").run()
    assert not app.exception and len(boxes(app)) > 300 and project(app) is before
