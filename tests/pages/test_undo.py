"""Whatever replaces or discards says so, and Undo takes it back."""

import pytest

from pages.parts import state
from pages.parts.state import new_project
from tests.pages import uploads
from tests.pages.app import (
    card_box,
    drop,
    go,
    labels,
    open_app,
    press,
    project,
    ran,
    reload,
    saved,
    slider_of,
    text,
    type_in,
)


@pytest.fixture
def app():
    return open_app("island", new_project())


@pytest.mark.slow
def test_twenty_changes_are_taken_back_one_by_one_after_a_reload(app):
    seen = [project(drop(app, uploads.load(100)))]
    for years in range(5, 24):
        seen.append(project(type_in(app, "finance.years", str(years))))
    app = reload(press(drop(app, uploads.load(200, "new.csv")), "Replace"))
    assert len(seen) == 20
    for earlier in reversed(seen):
        assert project(press(app, "Undo")) == earlier
    assert app.text_input("input.finance.years").value == "20" and "876 MWh" in text(app)
    assert "Undone: “Project life”" in text(app)
    assert project(press(app, "Redo")) == seen[1]


def test_with_nothing_to_undo_it_says_so(app):
    assert "nothing to undo" in text(press(app, "Undo"))


def test_reset_says_what_will_go_and_can_be_undone(app):
    ran(card_box(drop(app, uploads.load(0.6)), "load.unit").set_value("MW"))
    before = project(drop(app, uploads.weather()))
    press(app, "Reset")
    assert "the wind, sun and air temperature from 'port.epw'" in text(app)
    assert "your corrections to 'load.csv'" in text(app)
    assert project(press(app, "Keep it")) is before and "Yes, reset" not in labels(app)
    press(press(app, "Reset"), "Yes, reset")
    assert (project(app).load.file, project(app).wind.file) == ("load.csv", None)
    assert project(press(app, "Undo")) is before


def test_a_few_figures_in_a_files_place_is_said_and_undone(app):
    before = project(drop(app, uploads.load(100)))
    ran(app.button_group("way.load").set_value("A few figures"))
    assert "from a synthetic year, in place of 'load.csv'" in text(app)
    assert project(press(app, "Take it back")) is before
    assert app.button_group("way.load").value == "File"


def test_undo_works_across_pages(app):
    before = project(app)
    ran(slider_of(go(app, "wind_hydro"), "finance.subsidy").set_value(40))
    assert project(press(go(app, "island"), "Undo")) == before


def test_undo_keeps_within_the_memory_for_uploads(app, monkeypatch):
    size = len(uploads.load(100)[1])
    monkeypatch.setattr(state, "MOST_UPLOAD_BYTES", 4.5 * size)
    drop(app, uploads.load(100, "100.csv"))
    for kw in range(200, 700, 100):
        drop(app, uploads.load(kw, f"{kw}.csv"), box="load")
    assert "the oldest steps of Undo" in text(app)
    held = {file.name for file in app.session_state["workspace"].island.files}
    assert held == {"100.csv", "400.csv", "500.csv", "600.csv"}  # Reset goes back to the first
    assert [project(press(app, "Undo")).load.file for _ in range(3)] == [
        "500.csv",
        "400.csv",
        "400.csv",
    ]


@pytest.mark.parametrize("label", ["Save", "Plan this island"])
def test_a_click_is_not_carried_out_if_what_was_typed_with_it_is_refused(app, label):
    app.text_input("input.diesel.fuel_price_per_l").set_value("dear")
    assert f"So “{label}” was not carried out" in text(press(app, label))
    assert not app.get("download_button")[2:]  # the two templates


def test_the_value_that_undo_took_away_may_be_typed_again(app):
    press(type_in(app, "finance.years", "12"), "Undo")
    app.text_input("input.finance.years").set_value("12")
    assert saved(app).finance.years == 12
