"""The island page's logic, without a browser."""

import pytest

from engine import presets
from engine.readers.files import DataFile
from pages.parts import kept
from pages.parts.open_island import OpenIsland
from pages.parts.state import new_project
from tests.pages.app import html, open_app, press, project


@pytest.fixture
def app():
    return open_app("island")


@pytest.mark.slow
@pytest.mark.parametrize("name", presets())
def test_every_tab_shows_on_every_preset(app, name):
    app.sidebar.selectbox[0].set_value(name).run()
    for tab, charts in (("Describe it", 4), ("At a glance", 6), ("All inputs", 0)):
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


def test_a_new_island_asks_for_its_demand_and_position(app):
    assert "Example demand" in html(press(app, "New"))
    assert "give the latitude and the longitude first" in html(press(app, "Fetch weather"))


def test_each_step_says_whether_its_answer_is_still_an_example(app):
    assert "A paper&#x27;s" in html(app)
    press(app, "Plan your own island")
    for key, text, before, after in (
        ("load.annual_kwh", "900 000", "Example<", "Your figures"),
        ("wind.mean_speed_ms", "6", "Example wind and sun", "Example sun"),
        ("solar.annual_kwh_per_m2", "1600", "Example sun", "Latitude assumed"),
        ("diesel.fuel_price_per_l", "2", "Example fuel price", "Your fuel price"),
        ("currency", "USD", "Your fuel price", "Check the currency"),
        ("plan.goals.max_capital", "2 M", "✓ Lowest cost", "✓ Budget"),
    ):
        assert before in html(app)
        app.text_input(f"input.{key}").set_value(text).run()
        assert after in html(app) and before not in html(app)
    assert "input.seed" not in [box.key for box in app.text_input]


def test_the_hill_is_one_question_whose_answer_can_be_taken_back(app):
    assert app.button_group("case.hill").value == "Yes"
    for reply, has_hill in (("No", False), ("Not sure", None)):
        app.button_group("case.hill").set_value(reply).run()
        assert (project(app).island.has_hill, app.button_group("case.hill").value) == (
            has_hill,
            reply,
        )


def test_kept_files_are_bounded_in_time_and_size(monkeypatch):
    def window(size):
        island = OpenIsland.of(new_project().holding([DataFile("a", bytes(size))]))
        return kept.Window("own", {"own": island})

    monkeypatch.setattr(kept, "MOST_UPLOAD_BYTES", 100)
    shelf = kept.Shelf()
    assert shelf.put("ann", "x", window(60)) and not shelf.put("bo", "x", window(101))
    assert shelf.get(["ann"], "x") and not shelf.get(["bo"], "x") and not shelf.get(["ann"], "y")
    shelf.put("bo", "x", window(50))
    assert shelf.get(["bo"], "x") and not shelf.get(["ann"], "x")
    monkeypatch.setattr(kept, "HOURS_KEPT", 0)
    assert not shelf.get(["bo"], "x")


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("solar.annual_kwh_per_m2", "5", "a day&#x27;s sun, give 1825"),
        ("finance.selling_price_per_mwh", "0.3", "the price of a kWh, give 300"),
        ("diesel.fuel_price_per_l", "0.001", "is only 0.001 €/L, where about 1.2 is usual"),
        ("costs.island_markup", "100", "prices include freight and remote work already"),
    ],
)
def test_a_likely_slip_is_named_where_it_is_typed(app, key, text, words):
    press(app, "New")
    app.text_input(f"input.{key}").set_value(text).run()
    assert words in html(app)
