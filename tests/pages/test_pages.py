"""The pages' logic, without a browser."""

import json
import re
from html import escape

import pytest

from engine import InputError, Project, open_project, presets, simulate
from engine.site.parameters import FILE_KEYS
from engine.studies.storage.parameters import Technology
from engine.studies.storage.technologies import built_in
from engine.support.declarations import declared, walk
from engine.validation.check import papers
from engine.validation.plants import real_plants
from pages.parts import (
    compare,
    firm_power,
    microgrid,
    plan_controls,
    stand_alone,
    storage,
    wind_hydro,
)
from pages.parts.typed import stored
from tests.pages.app import html, open_app, project, show, slider_of
from tests.small import small

TABS = {
    "plan": ["What to build", "When", "Costs and who pays", "Plant and data"],
    "wind_hydro": [
        "Overview",
        "Money",
        "Best design",
        "Diesel and water",
        "Turbines",
        "Plant and data",
    ],
    "microgrid": ["Overview", "Search", "Money", "Diesel", "Plant and data"],
    "firm-power": [
        "Overview",
        "Wind and pumps",
        "Money",
        "Best design",
        "Island supply",
        "Plant and data",
    ],
    "storage": ["Overview", "Side by side", "Hourly check", "Technology table", "Plant and data"],
    "stand-alone": ["Overview", "Cost of outages", "Other years", "Money", "Plant and data"],
}
TABS = {page: [*tabs, "Risk"] for page, tabs in TABS.items()}
TABS["compare"] = ["Overview", "Designs and pins", "Data and assumptions", "Risk"]
OWN_PRESET = {
    "plan": "sand-point",
    "compare": "ikaria-1999",
    "wind_hydro": "ikaria-1999",
    "microgrid": "agios-efstratios-1",
    "firm-power": "lesbos-2007",
    "storage": "anafi-2005",
    "stand-alone": "andros-house",
}
# Each move on Plan or Compare is a whole search, so they get one island of each kind.
KINDS_OF_ISLAND = {
    "plan": ("sand-point", "ikaria-1999", "agios-efstratios-1", "andros-house", "village"),
    "compare": ("ikaria-1999", "agios-efstratios-1", "andros-house", "village"),
}
# A page's own island is taken to both ends, and the others to each in turn.
SWEPT = [
    (page, preset, end)
    for turn, page in enumerate(TABS)
    for at, preset in enumerate(KINDS_OF_ISLAND.get(page, presets()), start=turn)
    for end in ("min", "max")
    if preset == OWN_PRESET[page] or end == ("min", "max")[at % 2]
]


@pytest.fixture
def app():
    return open_app("wind_hydro")


def assert_sound(app, page):
    for tab in TABS[page]:
        show(app, tab)
        figures = (f"{metric.value} {metric.proto.delta_description}" for metric in app.metric)
        assert not re.search(r"\b(nan|inf|None)\b", " ".join([html(app), *figures]))
        results = [table for table in app.dataframe if not table.proto.editing_mode]
        assert not any(table.value.isna().any(axis=None) for table in results)
        assert "refusal" not in html(app)


@pytest.mark.parametrize("page", TABS)
def test_every_tab_shows_on_the_pages_own_island(page):
    assert_sound(open_app(page, OWN_PRESET[page]), page)


def test_validation_shows_the_real_plants_and_a_papers_every_figure():
    app = open_app("validation")
    for plant in real_plants():
        assert escape(plant.source) in html(app) and escape(plant.assumed) in html(app)
    marks = html(show(app, "Wind–hydro")).count('<span class="mark ')
    assert marks == sum(len(case.figures) for case in papers()["wind-hydro"].cases)


@pytest.mark.slow
@pytest.mark.parametrize(("page", "preset", "end"), SWEPT)
def test_sliders_at_their_ends(page, preset, end):
    is_own = preset == OWN_PRESET[page]
    app = open_app(page, preset if is_own else small(preset))
    for sizes in app.sidebar.select_slider:
        if page == "plan":  # the budget
            sizes.set_value(0.0 if end == "min" else float("inf"))
        else:
            sizes.set_value(float(sizes.options[0 if end == "min" else -1].replace(",", ""))).run()
    for position in range(len(app.sidebar.slider)):
        slider = app.sidebar.slider[position]
        if slider.disabled:
            continue
        slider.set_value(type(slider.value)(getattr(slider, end)))
        if page in ("plan", "compare") or not is_own:
            continue  # the next run takes the moves in turn and checks each, but draws once
        app.run()
        assert not app.exception
        assert "refusal" not in html(app)
        if position == 0:
            assert_sound(app, page)
    assert_sound(app, page)  # which ends on the Risk tab
    for slider in app.main.slider:
        slider.set_value((int(getattr(slider, end)),) * 2)
    assert "Middle" in html(show(app, "Risk"))
    assert not re.search(r"\b(nan|inf|None)\b", html(app))


@pytest.mark.slow
@pytest.mark.parametrize("page", TABS)
@pytest.mark.parametrize(
    "values",
    [
        {"finance": {"discount_rate": 0, "loan_rate": 0, "loan": 1}},
        {"diesel.units": [], "island.population": None, "currency": "$"},
        {
            "wind.mean_speed_ms": 0,
            "wind_hydro.search.max_turbines": 2,
            "solar.annual_kwh_per_m2": 0,
        },
        {"grid": {"must_run_kw": 6000, "direct_wind_limit": 0}, "finance.years": 1},
        {
            "microgrid": {"genset_units": [], "turbine_types": [], "pv_kw": 0, "batteries": 0},
            "firm_power": {"night_hours": "never", "double_pipe": True, "reservoir_multiple": 1},
            "finance.surplus_price_per_mwh": "adapted",
        },
    ],
)
def test_odd_projects_show_on_every_tab(page, values):
    app = open_app(page, small("ikaria-1999"))
    space = app.session_state["workspace"]
    space.island.edit(project=small(space.project, values))  # as another page may leave it
    assert_sound(app, page)
    assert ("<h1" in html(app)) != ("Mend it below" in html(app))
    assert "Mend it below" not in html(app) or "next to no wind" in html(app)


@pytest.mark.slow
def test_every_parameter_is_reachable_and_explained():
    helps, extras = [], {"plan.water.annual_m3": 9000, "plan.cable.length_km": 90}
    extras |= {"plan.existing.pv_kw": 100, "plan.heat.annual_kwh": 1e6}
    extras["plan.sources"] = [{"name": name, "monthly_output": [1] * 12} for name in "abcd"]
    linked = small("ikaria-1999", extras)  # further keys appear with these
    for page, groups, tab in (
        ("plan", [*plan_controls.GROUPS][-6:], "How sure"),
        ("island", plan_controls.ISLAND_GROUPS, "Describe it"),
        ("wind_hydro", wind_hydro.GROUPS, "Turbines"),
        ("microgrid", microgrid.GROUPS, "Search"),
        ("firm-power", firm_power.GROUPS, "Best design"),
        ("storage", storage.GROUPS, "Technology table"),
        ("stand-alone", stand_alone.GROUPS, "Money"),
        ("compare", compare.GROUPS, "Risk"),
    ):
        app = open_app(page, linked if page in ("plan", "island") else "ikaria-1999")
        for view in [*(("All inputs", group) for group in groups), (tab,)]:
            nodes = [*show(app, *view).main, *app.sidebar.selectbox]
            helps += [getattr(getattr(node, "proto", None), "help", "") for node in nodes]
    reached = {key for text in helps for key in re.findall(r".\n\n`([\w.]+)`", text)}
    # The upload sets a series' source, and the ranges have a table of their own.
    series = ("load", "wind", "solar", "temperature", "plan.heat")
    elsewhere = {f"{table}.{key}" for table in series for key in FILE_KEYS} | {"format", "based_on"}
    elsewhere |= {"wind.capacity_kw", "solar.capacity_kw", "solar.in_array_plane", "compare.pins"}
    elsewhere |= {"load.power_factor", "load.billed_peak_kw", "load.running_total"}
    elsewhere |= {f"{table}.stand_in" for table in series}
    elsewhere |= {key for key, _ in walk(Project) if key.startswith("plan.held.")}  # by sliders
    ranges = re.compile(r"\w+\.search\.((pv|converter|new_wind|hydro|turbine)_kw|turbines|batter)")
    assert {key for key, _ in walk(Project) if not ranges.match(key)} - reached == elsewhere


def type_in(app, group, key, text):
    show(app, "All inputs", group).text_input(f"input.{key}").set_value(text)
    return show(app, "All inputs", group)


@pytest.mark.parametrize(
    ("group", "key", "text", "value"),
    [
        ("Finance", "finance.subsidy", "35%", 0.35),
        ("Finance", "finance.discount_rate", "4,5", 0.045),
        ("Diesel and grid", "diesel.fuel_price_per_l", "1,20", 1.2),
        ("Island and load", "load.annual_kwh", "19,000,000", 19e6),
        ("Storage", "wind_hydro.pump_units_kw", "1 500, 500", (1500, 500)),
        ("Storage", "wind_hydro.static_head_m", "", None),
    ],
)
def test_typed_values(app, group, key, text, value):
    assert project(type_in(app, group, key, text)).value(key) == value


def test_an_emptied_input_returns_to_the_islands_own_value(app):
    type_in(app, "Equipment prices", "costs.hydro_per_kw", "900")
    assert (
        project(type_in(app, "Equipment prices", "costs.hydro_per_kw", "")).costs.hydro_per_kw
        == 228
    )


@pytest.mark.parametrize(
    ("group", "key", "text", "message"),
    [
        ("Finance", "finance.loan", "150", "Loan (%) must be from 0 to 100, not 150"),
        ("Finance", "finance.years", "2.5", "must be a whole number"),
        ("Island and load", "load.peak_kw", "10", "“Peak load” (10 kW) is below the mean load"),
        ("Storage", "wind_hydro.pump_units_kw", "1,500", "Type 1500 or 1.5."),
        ("Storage", "wind_hydro.static_head_m", "20 0", "is not a number"),
    ],
)
def test_refused_input_keeps_the_project(app, group, key, text, message):
    before = project(app)
    assert message in html(type_in(app, group, key, text))
    assert project(app) is before


def test_a_study_that_cannot_run_offers_its_inputs(app):
    app.session_state["workspace"].adopt({"microgrid.genset_units": [9]})
    app.switch_page("pages/microgrid.py").run()
    assert "which has 7 units" in html(app)
    assert "renewable at" in html(type_in(app, "Sizes and dispatch", "microgrid.genset_units", ""))


def test_each_island_keeps_its_changes_until_reset(app):
    slider_of(app, "wind_hydro.turbines").set_value(7).run()
    app.sidebar.selectbox[0].set_value("kithnos-1999").run()
    assert slider_of(app, "wind_hydro.turbines").value == 13
    app.sidebar.selectbox[0].set_value("ikaria-1999").run()
    assert slider_of(app, "wind_hydro.turbines").value == 7
    next(button for button in app.button if button.label == "Reset").click().run()
    assert slider_of(app, "wind_hydro.turbines").value == 20


def test_another_turbine_model_keeps_the_farms_rating(app):
    show(app, "Turbines").selectbox("ranking.wind_hydro.turbine").set_value("vestas-v47-660")
    assert project(show(app, "Turbines")).wind_hydro.turbines == 9  # 6,000 kW / 660 kW


@pytest.fixture
def lesbos():
    app = open_app("firm-power")
    return app.sidebar.selectbox[0].set_value("lesbos-2007").run()


def test_the_adapted_price_shows_on_its_slider_and_stays_when_switched_off(lesbos):
    key = "finance.surplus_price_per_mwh"
    lesbos.toggle("adapted").set_value(True).run()
    adapted = simulate("firm-power", project(lesbos)).summary["money"]["surplus_price_per_mwh"]
    assert (project(lesbos).value(key), slider_of(lesbos, key).value) == (
        "adapted",
        round(adapted),
    )
    assert project(lesbos.toggle("adapted").set_value(False).run()).value(key) == round(adapted)
    assert project(type_in(lesbos, "Finance", key, "Adapted")).value(key) == "adapted"


def test_a_list_of_shares_is_typed_in_percent(lesbos):
    box = show(lesbos, "Best design").text_input("input.firm_power.search.subsidies")
    assert box.value == "0, 20, 40"
    box.set_value("10, 35%")
    assert project(show(lesbos, "Best design")).firm_power.search.subsidies == (0.1, 0.35)


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("night_hours", "6-13", "“Night hours” overlap at 12:00–13:00"),
        ("pump_kw", "5000", "cannot refill"),
    ],
)
def test_a_guarantee_that_cannot_work_is_refused(lesbos, key, text, message):
    before = project(lesbos)
    assert message in html(type_in(lesbos, "Storage and hours", f"firm_power.{key}", text))
    assert project(lesbos) is before


def test_a_technology_of_ones_own_shows_as_typed():
    app, name = open_app("storage"), "<b>*Mine*</b>"
    row = built_in()["lithium-ion"].model_dump() | {
        "name": name,
        "price_per_kwh": 0,
        "price_per_kw": 0,
    }
    app.session_state["workspace"].adopt({"storage.technologies": [row]})
    assert_sound(app, "storage")
    assert f"24 hours of {escape(name)}" in html(show(app, "Overview"))
    charts = [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]
    assert escape(name) in [trace.get("name") for trace in charts[0]["data"]]


@pytest.mark.parametrize(
    ("text", "value"),
    [("10–20", [10, 20]), ("10 - 20", [10, 20]), ("1,5 to 2", [1.5, 2]), ("1e-1", [0.1])],
)
def test_a_range_is_typed_with_a_dash(text, value):
    assert stored(declared(Technology)["price_per_kwh"], text, "Price") == value


@pytest.mark.parametrize(
    ("text", "message"), [("0.7", "from 5 to 100"), ("60-70-80", "one figure")]
)
def test_a_bad_range_is_explained_in_the_pages_units(text, message):
    with pytest.raises(InputError, match=message):
        stored(declared(Technology)["round_trip"], text, "Round trip")


def test_a_reliability_out_of_reach_is_explained():
    app = open_app("stand-alone")
    app.session_state["workspace"].adopt({"stand_alone.search.turbine_kw.max": 0.5})
    assert "No design up to 0.5 kW" in html(show(app, "Overview"))
    assert_sound(app, "stand-alone")


@pytest.mark.parametrize(
    ("page", "preset", "values", "words"),
    [
        ("microgrid", "agios-efstratios-1", {"finance.subsidy": 0.8}, "ignores “Subsidy rate”"),
        ("firm-power", "lesbos-2007", {"desalination.modules": 2}, "study ignores “"),
        ("storage", "ikaria-2005", {}, "With the wind lowered to fit"),
    ],
)
def test_what_a_study_ignores_or_reads_two_ways_is_on_its_page(page, preset, values, words):
    app = open_app(page, open_project(preset, values))
    assert words in html(app)
