"""Stages and dates, as a user enters and reads them."""

import json
import re

import pytest
from playwright.sync_api import expect

from benchmarks.browser import open_page, wait_until_idle
from engine import InputError, open_project, simulate
from engine.plant.loads import AddedLoad
from engine.support.declarations import declared
from pages.parts.typed import stored
from tests.engine.studies.plan.test_stages import ISLAND, STAGED
from tests.pages import steps
from tests.pages.app import (
    above_the_tabs,
    drop,
    labels,
    open_app,
    press,
    project,
    ran,
    saved,
    show,
    slider_of,
    text,
)

TWO_STAGES = {
    "plan.stages": [{"year": 2032}],
    "plan.future.demand_growth": 0.06,
    "plan.search": {"turbines": {"max": 0}, "genset_kw": {"max": 0}},
    "finance.years": 10,
}
GENSETS = '[class*="st-key-rows-diesel-units"] .stDataFrame'


def chart(app, key):
    (spec,) = (
        own.proto.spec for own in app.get("plotly_chart") if own.proto.id.endswith(f"-{key}")
    )
    return json.loads(spec)


@pytest.mark.slow
def test_a_second_stage_is_offered_and_a_click_adopts_it():
    app = open_app("plan", ISLAND)
    assert "A second stage in" in above_the_tabs(app)
    press(app, "Plan in two stages")
    (stage,) = project(app).plan.stages
    assert simulate("plan", project(app)).text.splitlines()[1] in text(app)
    assert " now, then " in text(app) and f" in {stage.year}: " in text(app)
    assert "Only the first stage is a decision" in text(app)
    assert "Plan in two stages" not in labels(app)
    assert press(app, "Undo").session_state["workspace"].project.plan.stages == ()


@pytest.mark.slow
def test_sizes_by_hand_and_back_keep_the_stages_years_and_budgets():
    keys = {"plan.stages": [{"year": 2033, "max_capital": 3e6}], "plan.search": None}
    app = open_app("plan", ISLAND.with_values(keys))
    before = project(app).plan.stages
    press(app, "Try sizes by hand")
    assert project(app).plan.stages[0].pv_kw > 0 and project(app).plan.stages[0].max_capital == 3e6
    assert "Your own design costs the same as the best" in text(app)
    assert project(press(app, "Back to the best")).plan.stages == before


@pytest.mark.slow
def test_a_slider_holds_the_first_stage():
    app = open_app("plan", STAGED)
    ran(slider_of(app, "plan.pv_kw").set_value(200))
    assert "200 kW of PV" in text(app).partition(" now, then ")[0]


def test_the_timeline_has_each_stage_the_targets_and_the_peak():
    loads = [{"name": "<b>Resort</b>", "from_year": 2033, "annual_kwh": 9e5}]
    source = STAGED.with_values({"plan.loads": loads})
    app = show(open_app("plan", source), "Years")
    traces = {trace.get("name"): trace for trace in chart(app, "timeline")["data"]}
    money = simulate("plan", source).summary["money"]
    assert traces["new plant"]["x"] == [2026.5, 2032.5]
    assert sum(traces["new plant"]["y"]) == pytest.approx(money["capital_total"] / 1e6)
    assert len(traces["PV"]["text"]) == 2 and {"Target", "Peak load"} <= set(traces)
    assert traces["New load"]["text"] == ["&lt;b&gt;Resort&lt;/b&gt;, 900 MWh a year"]
    assert "<b>Resort</b> adds 900 MWh a year" in text(app)


@pytest.mark.slow
def test_any_years_hours_can_be_shown():
    app = open_app("plan", STAGED)
    first = chart(app, "monthly")
    ran(app.selectbox("plan.year_shown").set_value(2032))
    assert chart(app, "monthly") == first  # nothing has changed by then
    ran(app.selectbox("plan.year_shown").set_value(2033))
    assert chart(app, "monthly") != first
    flat = open_app("plan", ISLAND.with_values({"plan.loads": None}))
    assert "plan.year_shown" not in [box.key for box in flat.selectbox]


def test_a_load_comes_from_an_uploaded_file():
    app = open_app("island", ISLAND)
    hours = "".join(f"{hour:02}:00,{40 * (hour == 6)}\n" for hour in range(24))
    drop(app, ("Bakery.csv", f"Start,Load (kW)\n{hours}"), box="added-load")
    years = simulate("plan", saved(app)).summary["years"]
    assert project(app).plan.loads[-1].name == "Bakery"
    assert years[0]["load_kwh"] == pytest.approx(2e6 + 40 * 365)


@pytest.mark.parametrize(
    ("name", "typed", "numbers"),
    [
        ("hours", "19,20", [19, 20]),
        ("hours", "22-1, 6", [22, 23, 0, 1, 6]),
        ("months", "11 – 2", [11, 12, 1, 2]),
        ("months", "7", [7]),
    ],
)
def test_hours_and_months_are_typed_as_lists_or_ranges(name, typed, numbers):
    assert stored(declared(AddedLoad)[name], typed, name) == numbers


def test_a_thirteenth_month_is_refused():
    with pytest.raises(InputError, match="Months must be from 1 to 12"):
        stored(declared(AddedLoad)["months"], "5-13", "Months")


def test_rows_are_added_and_typed_in_the_browser(browser, server):
    query = "preset=sand-point&format=2&plan.existing.age_years=3&tab=Your+case"
    page = open_page(browser, f"{server.url}/plan?{query}", charts=0)
    page.get_by_role("radio", name="No", exact=True).click()

    def new_row(title, texts):
        fold = page.get_by_test_id("stExpander").filter(has_text=title)
        wait_until_idle(page)
        fold.locator("summary").click()
        table = fold.get_by_test_id("stDataFrame")
        steps.add_row(page, table, 0)
        steps.type_in_row(page, table, 0, texts)

    gensets = page.locator(GENSETS)
    steps.add_row(page, gensets, 2)
    steps.type_in_row(page, gensets, 2, {90: "120", 390: "2030"})
    new_row("Later stages", {90: "2035"})
    new_row("Loads that come", {90: "Cannery", 170: "2035", 400: "2000000", 670: "6-9"})
    budget = page.get_by_test_id("stMain").get_by_role("textbox", name="Budget")
    budget.fill("6.27 M")  # on no step of the slider
    budget.press("Enter")
    wait_until_idle(page)
    page.get_by_test_id("stSidebar").get_by_role("link", name="Plan", exact=True).click()
    expect(page.get_by_test_id("stSidebar")).to_contain_text("6.27 M€")
    expect(page.get_by_test_id("stException")).to_have_count(0)
    entered = steps.save(page)
    assert (entered.diesel.units[2].rated_kw, entered.diesel.units[2].retires) == (120, 2030)
    assert entered.plan.loads[0].months == (6, 7, 8, 9) and entered.plan.stages[0].year == 2035
    assert (
        entered.plan.existing.age_years == 3 != open_project("sand-point").plan.existing.age_years
    )
    expect(page.locator("h1.answer")).to_have_text(simulate("plan", entered).text.splitlines()[1])
    page.close()


@pytest.mark.parametrize(
    ("typed", "hours"), [("19:00-21:00", [19, 20]), ("22:00 to 02:00", [22, 23, 0, 1])]
)
def test_clock_times_end_before_their_last_hour(typed, hours):
    assert stored(declared(AddedLoad)["hours"], typed, "Hours") == hours


def test_months_may_be_named():
    assert stored(declared(AddedLoad)["months"], "May to October", "Months") == [*range(5, 11)]


@pytest.mark.slow
def test_another_plant_in_stages_is_listed_with_its_later_capital():
    app = show(open_app("plan", open_project("village", TWO_STAGES)), "Alternatives")
    assert re.search(r"of capital now, and [\d.,]+ \S*€ later", text(app))


def test_a_table_keeps_the_keyboard_and_its_unfinished_rows(browser, server):
    page = open_page(browser, f"{server.url}/island?preset=atlantic-island", charts=0)
    steps.type_in_cell(page, page.locator(GENSETS), 70, 0, "300")

    def by_keyboard(moves, text):
        wait_until_idle(page)
        for key in (*moves, "Enter"):
            page.keyboard.press(key)
        page.locator("#portal textarea").fill(text)
        page.keyboard.press("Enter")

    by_keyboard(["ArrowUp", "ArrowRight"], "3")
    by_keyboard(["ArrowUp", "ArrowRight"], "many")
    expect(page.get_by_text("Not applied yet")).to_be_visible()
    header = page.get_by_test_id("stHeader")
    header.get_by_role("link", name="Plan").click()
    expect(page.locator(".notes.warning")).to_contain_text("table “Gensets” are not applied")
    header.get_by_role("link", name="Your island").click()
    expect(page.get_by_text("Not applied yet")).to_contain_text("'many' is not a number")
    steps.type_in_cell(page, page.locator(GENSETS), 290, 0, "30,000")
    expect(page.get_by_text("not applied")).to_have_count(0)
    first = steps.save(page).diesel.units[0]
    assert (first.rated_kw, first.count, first.hours_run) == (300, 3, 30_000)
    page.close()
