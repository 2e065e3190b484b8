"""The island page's logic, without a browser."""

import pytest

from engine import InputError, presets
from engine.project.preset_files import preset
from pages.parts import island_data
from tests.pages.app import open_app, project


@pytest.fixture
def app():
    return open_app("island")


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception
    return " ".join(element.proto.body for element in app.get("html"))


@pytest.mark.parametrize("name", presets())
def test_every_tab_shows_on_every_preset(app, name):
    app.sidebar.selectbox[0].set_value(name).run()
    for tab, charts in (("Data", 4), ("At a glance", 6), ("Gensets and grid", 0)):
        app.session_state["tab"] = tab
        app.run()
        assert not app.exception
        assert len(app.get("plotly_chart")) == charts


def test_series_are_mixed_from_presets_and_figures(app):
    app.session_state["way.wind"] = "Preset"
    app.run().selectbox("borrow.ikaria-1999.wind").set_value("sand-point").run()
    site = project(app).setting().site
    assert (site.synthetic, site.demand_kwh) == (("load",), pytest.approx(18_570_000))
    app.button_group("way.wind").set_value("A few figures").run()
    assert (project(app).wind.mean_speed_ms, project(app).files) == (5.072, ())


def test_weather_is_fetched_on_a_click_alone(app, monkeypatch):
    asked = []

    def fetch(*request):
        asked.append(request[:3])
        if len(asked) == 1:
            raise InputError("NASA POWER could not be reached.")
        return preset("sand-point").files[0]

    monkeypatch.setattr(island_data, "fetch_weather", fetch)
    app.text_input("input.island.latitude").set_value("55").run()
    assert asked == []
    assert "could not be reached" in press(app, "Fetch weather")
    assert project(app).files == ()
    assert "5.1 m/s" in press(app, "Fetch weather")
    assert asked == [("nasa-power", 55, 26.17)] * 2


def test_a_new_island_asks_for_its_demand_and_position(app):
    assert "Example demand" in press(app, "New")
    assert "give the latitude and the longitude first" in press(app, "Fetch weather")
