"""A drop fills what is missing, asks before it replaces, and keeps each file's corrections."""

import pytest

from engine import simulate
from pages.parts.state import new_project
from tests.pages import uploads
from tests.pages.app import (
    above_the_tabs,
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
    show,
    text,
    type_in,
    visit,
)


@pytest.fixture
def app():
    return open_app("island", new_project())


def demand_kwh(app):
    return project(app).setting().site.demand_kwh


def files(app):
    return tuple(project(app).source(quantity).file for quantity in ("load", "wind", "solar"))


def test_corrections_stay_with_their_file(app):
    ran(card_box(drop(app, uploads.load(0.6)), "load.unit").set_value("MW"))
    drop(app, uploads.load(50, "half.csv", hours=4000), box="load")
    assert "Until the file can be read" in text(app)
    ran(card_box(app, "load").set_value("load.csv"))
    assert "Until the file" not in text(app) and demand_kwh(app) == pytest.approx(600 * 8760)

    press(drop(app, uploads.load(70, "other.csv")), "Replace")
    assert demand_kwh(app) == pytest.approx(70 * 8760)
    ran(card_box(app, "load").set_value("load.csv"))
    assert demand_kwh(app) == pytest.approx(600 * 8760)


def test_a_banner_can_be_closed(app):
    drop(app, uploads.load(50, "half.csv", hours=4000))
    assert "A file is not in use yet" in text(app)
    assert "A file is not in use yet" not in text(press(app, "Leave this file out"))
    assert "is not a text file" in text(drop(app, ("photo.csv", "PNG\0\0\0\rIHDR" * 9)))
    assert "is not a text file" not in text(ran(app.button("reply.refusal.Close").click()))


@pytest.mark.parametrize("header", ["Rainfall (mm)", "Tank level (m)", "Amount (EUR)"])
def test_a_table_of_something_else_is_refused_and_the_load_kept(app, header):
    before = project(press(drop(app, uploads.load(100)), "That is right"))
    drop(app, uploads.monthly("table.csv", header))
    assert "'table.csv' is not used" in text(app) and "Replace" not in labels(app)
    assert project(app) is before


def test_of_bills_the_consumption_is_taken_and_not_the_money(app):
    drop(app, uploads.monthly("bills.csv", "Total bill", "Consumption"))
    assert project(app).load.column == "Consumption"


@pytest.mark.parametrize("at_once", [False, True])
def test_two_files_of_one_name_are_both_kept(app, at_once):
    load, wind = uploads.load(100, "export.csv"), uploads.mast(6, "export.csv")
    drop(app, load, wind) if at_once else drop(drop(app, load), wind)
    for own in (project(app), saved(app)):
        site = own.setting().site
        assert (site.mean_kw, site.wind.values.mean()) == pytest.approx((100, 6))


@pytest.mark.parametrize(("reply", "wind"), [("Keep mine", "mast.csv"), ("Replace", "port.epw")])
def test_weather_fills_the_sun_and_asks_about_the_wind(app, reply, wind):
    drop(press(drop(app, uploads.mast(6)), "That is right"), uploads.weather())
    assert files(app) == (None, "mast.csv", "port.epw")
    assert "Take the wind from 'port.epw', in place of 'mast.csv'?" in text(app)
    press(app, reply)
    assert files(app) == (None, wind, "port.epw") and "Replace" not in labels(app)
    assert project(app).wind.height_m == (40 if wind == "mast.csv" else 10)
    assert ("now takes its wind from 'port.epw'" in text(app)) == (reply == "Replace")


def test_typed_figures_are_the_users_data_too(app):
    drop(type_in(app, "wind.mean_speed_ms", "6.5"), uploads.weather())
    assert "in place of your figures?" in text(app) and project(app).wind.mean_speed_ms == 6.5


def test_the_position_follows_the_weather(app):
    press(drop(drop(app, uploads.weather()), uploads.weather("north.epw", 25.0)), "Replace")
    assert project(app).island.latitude == 25 and "position follows the file" in text(app)
    assert project(press(app, "Take it back")).island.latitude == 10


@pytest.mark.slow
@pytest.mark.parametrize("page", ["island", "plan", "microgrid", "compare"])
def test_weather_from_elsewhere_is_flagged_beside_the_answer(app, page):
    drop(
        type_in(type_in(app, "island.latitude", "12"), "island.longitude", "100"), uploads.weather()
    )
    assert project(app).island.position == (12, 100)
    assert "far from the island's position" in above_the_tabs(go(app, page))


def test_a_reload_keeps_every_island_and_a_file_that_waits(app):
    drop(app, uploads.load(100, "first.csv"))
    drop(press(app, "New"), uploads.load(200, "second.csv"), uploads.sun())
    assert "A file is not in use yet" in text(app)
    app = type_in(reload(app), "island.latitude", "10")
    assert files(app) == ("second.csv", None, "sun.csv")
    ran(app.sidebar.selectbox[0].set_value("own-" + str(len(app.sidebar.selectbox[0].options) - 2)))
    assert files(app)[0] == "first.csv" and demand_kwh(app) == pytest.approx(100 * 8760)


def test_what_was_typed_on_the_example_comes_along():
    app = open_app("island")
    for key, words in {
        "name": "Holm",
        "diesel.fuel_price_per_l": "1.7",
        "island.latitude": "55",
    }.items():
        type_in(app, key, words)
    own = project(drop(app, uploads.load(100)))
    assert (own.name, own.diesel.fuel_price_per_l, own.island.latitude) == ("Holm", 1.7, 55)
    assert own.based_on is None and "with what you gave on the example" in text(app)
    assert [name for name in app.sidebar.selectbox[0].options if "Holm" in name] == ["Holm"]


def test_a_stand_in_stays_one_through_a_save(app):
    linked = visit("island", drop(app, uploads.load(100), uploads.mast(6)).query_params)
    warning = "a synthetic load and wind stands in"
    assert warning in above_the_tabs(linked) and "A file is missing" in text(linked)
    assert warning in " ".join(simulate("wind-hydro", saved(linked)).summary["warnings"])
    download = linked.session_state["workspace"].downloads[-1]
    opened = drop(open_app("island"), ("saved.toml", download.content.decode()))
    assert warning in above_the_tabs(opened) and "Your figures" not in text(opened)
    drop(opened, uploads.load(100), uploads.mast(6))
    assert "stands in" not in text(opened) and files(opened) == ("load.csv", "mast.csv", None)


def test_a_curves_hub_and_rotor_are_assumptions_until_confirmed(app):
    def guesses():
        summary = simulate("wind-hydro", saved(app)).summary
        return [
            line for line in summary["assumptions"] if "Mine" in line and "guess" in line.lower()
        ]

    press(drop(show(app, "Your turbines"), uploads.CURVE, box="curve"), "Use it in every study")
    (guess,) = guesses()
    assert "hub" in guess.lower() and "rotor" in guess.lower()
    ran(show(app, "Your turbines").button("confirm.turbines").click())
    assert not guesses()


def test_columns_are_added_on_the_card(app):
    drop(app, uploads.table("phases.csv", {f"Load L{n} (kW)": 10 * n for n in (1, 2, 3)}))
    ran(card_box(app, "load.column").set_value("Load L1 (kW)"))
    ran(app.multiselect[0].set_value(["Load L2 (kW)", "Load L3 (kW)"]))
    assert saved(app).setting().site.mean_kw == pytest.approx(10 + 20 + 30)
