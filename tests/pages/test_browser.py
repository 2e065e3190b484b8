"""The dashboard as a user meets it."""

import pandas as pd
import psutil
import pytest
from playwright.sync_api import expect

from benchmarks.browser import (
    ROOT,
    choose,
    open_page,
    scroll_to,
    serve,
    slider,
    streamlit_command,
    wait_until_idle,
)
from engine import optimize, simulate
from tests.pages.steps import click_cell, type_in_cell


def figure(page, label):
    return page.get_by_test_id("stMetric").filter(has_text=label).get_by_test_id("stMetricValue")


def test_the_style_sheet_arrives_and_fades_what_a_slow_run_has_left_stale(page):
    expect(page.locator("h1.answer")).to_have_css("font-size", "21.6px")  # 1.35rem
    element = page.get_by_test_id("stElementContainer").filter(has=page.locator("h1.answer"))
    at_once = "own => { own.dataset.stale = true; return getComputedStyle(own).opacity; }"
    assert element.evaluate(at_once) == "1"
    expect(element).to_have_css("opacity", "0.33")


def test_each_main_slider_changes_the_figures(page):
    assert_no_figure_is_clipped(page)
    expect(page.locator("h1.answer")).to_contain_text("20 × 300 kW of wind and 48 hours")
    for label, key, changed in [
        ("Wind turbines", "ArrowRight", "Capital"),
        ("Pump size", "End", "Renewable"),
        ("Autonomy", "PageUp", "Renewable"),
        ("Subsidy rate", "PageUp", "Investor's NPV"),
        ("Energy selling price", "PageUp", "Investor's NPV"),
    ]:
        before = figure(page, changed).inner_text()
        slider(page, label).press(key)
        expect(figure(page, changed)).not_to_have_text(before)
        wait_until_idle(page)


def assert_no_figure_is_clipped(page):
    texts = page.get_by_test_id("stMetric").locator("p")
    widths = texts.evaluate_all("all => all.map(e => [e.innerText, e.scrollWidth - e.clientWidth])")
    assert len(widths) >= 12
    assert [text for text, hidden_px in widths if hidden_px > 0] == []


def test_hourly_window_moves(page):
    page.get_by_role("slider", name="First day shown").press("Home")
    expect(page.locator(".js-plotly-plot").first).to_contain_text("Jan")


def test_one_click_adopts_the_best_design(page):
    best = optimize("wind-hydro", "ikaria-1999").text.splitlines()[1]
    page.get_by_role("tab", name="Best design").click()
    page.get_by_role("button", name="Adopt the best design").click()
    expect(page.locator("h1.answer")).to_have_text(best)
    expect(page.get_by_role("button", name="This is your design")).to_be_disabled()


def test_genset_table_downloads(page):
    page.get_by_role("tab", name="Diesel and water").click()
    expect(page.get_by_text("Fresh water by the month").first).to_be_visible()
    wait_until_idle(page)
    with page.expect_download() as download:
        page.locator('[class*="st-key-download-gensets"] button').first.click()
    fuel_l = simulate("wind-hydro", "ikaria-1999").summary["energy"]["fuel_l"]
    assert pd.read_csv(download.value.path())["Fuel (L)"].sum() == pytest.approx(fuel_l, abs=4)


def test_server_listens_on_loopback_and_the_page_calls_no_other_host(browser, server):
    sockets = psutil.Process(server.pid).net_connections()
    assert {s.laddr.ip for s in sockets if s.status == "LISTEN"} in (
        {"127.0.0.1"},
        {"::1"},
        {"127.0.0.1", "::1"},
    )
    page, urls = browser.new_page(), []
    page.on("request", lambda request: urls.append(request.url))
    page.goto(server.url)
    expect(page.locator(".js-plotly-plot")).to_have_count(5)
    page.close()
    assert {url.split("/")[2].split(":")[0] for url in urls if url.startswith("http")} == {
        "localhost"
    }


@pytest.mark.parametrize("path", ["microgrid", "firm-power", "stand-alone"])
def test_deep_link_as_a_fresh_servers_first_request(browser, path):
    with serve(streamlit_command(ROOT / "app.py")) as fresh:
        page = open_page(browser, f"{fresh.url}/{path}")
        expect(page.get_by_role("dialog")).to_have_count(0)
        expect(page).to_have_title("Meltemi")
        expect(page.get_by_test_id("stSidebarLogo")).to_be_visible()
        expect(page.get_by_test_id("stSidebarNav")).to_have_count(0)
        page.close()


@pytest.fixture
def microgrid(browser, server):
    opened = open_page(browser, f"{server.url}/microgrid")
    yield opened
    expect(opened.get_by_test_id("stException")).to_have_count(0)
    opened.close()


def test_each_microgrid_slider_changes_the_cost(microgrid):
    assert_no_figure_is_clipped(microgrid)
    for label in ("95 kW each", "10 kW each", "PV", "Batteries", "Converter", "Fuel price"):
        before = figure(microgrid, "Life-cycle cost").inner_text()
        slider(microgrid, label).press("End")
        expect(figure(microgrid, "Life-cycle cost")).not_to_have_text(before)
        wait_until_idle(microgrid)
    slider(microgrid, "Converter").press("Home")
    expect(microgrid.get_by_role("alert")).to_contain_text("There is no converter")


def test_search_shows_progress_and_keeps_its_findings_when_cancelled(microgrid):
    microgrid.get_by_role("tab", name="Search").click()
    microgrid.get_by_text("Find the whole front").click()
    wait_until_idle(microgrid)
    microgrid.get_by_role("button", name="Search 8,785,920 designs").click()
    expect(microgrid.get_by_text("Best so far:")).to_be_visible()
    microgrid.get_by_role("button", name="Cancel").click()
    expect(microgrid.get_by_text("Unfinished: the search stopped")).to_be_visible()
    microgrid.get_by_role("button", name="Adopt the best design").click()
    expect(microgrid.get_by_role("button", name="This is your design")).to_be_disabled()


def test_a_click_on_a_row_or_a_point_adopts_its_design(microgrid):
    choose(microgrid, "Island", "Sand Point, Alaska")
    expect(microgrid.locator(".context b")).to_contain_text("Sand Point")
    microgrid.get_by_role("tab", name="Search").click()
    microgrid.get_by_role("button", name="designs").click()
    expect(microgrid.get_by_text("The 100 cheapest designs").first).to_be_visible()
    designs = optimize("microgrid", "sand-point").designs

    second = designs[designs.best_of_architecture].iloc[1]
    click_cell(microgrid, microgrid.locator('[class*="st-key-table-architectures"]'), 80, 1)
    expect(figure(microgrid, "Renewable")).to_have_text(f"{second.renewable_share:.1%}")

    chart = microgrid.locator('[class*="st-key-front"]:has(.scatterlayer)')
    scroll_to(chart)
    point = chart.locator(".scatterlayer .trace").first.locator(".point").last
    point.hover(force=True)
    expect(
        microgrid.locator(".hoverlayer .hovertext")
    ).to_be_visible()  # Plotly clicks what it shows
    point.click(force=True)
    greenest = designs[designs.on_front].iloc[-1]
    expect(figure(microgrid, "Renewable")).to_have_text(f"{greenest.renewable_share:.1%}")


def test_a_range_typed_into_the_table_changes_the_count(microgrid):
    microgrid.get_by_role("tab", name="Search").click()
    table = microgrid.get_by_test_id("stDataFrame")
    for text, outcome in (("lots", "'lots' is not a number"), ("4", "Search 3,993,600 designs")):
        type_in_cell(microgrid, table, -95, 0, text)
        expect(microgrid.get_by_text(outcome)).to_be_visible()


@pytest.fixture
def firm_power(browser, server):
    opened = open_page(browser, f"{server.url}/firm-power")
    yield opened
    expect(opened.get_by_test_id("stException")).to_have_count(0)
    opened.close()


def test_each_firm_power_slider_changes_the_npv(firm_power):
    assert_no_figure_is_clipped(firm_power)
    for label in ("New wind", "Hydro", "Reservoir", "Subsidy", "selling price", "Surplus price"):
        before = figure(firm_power, "Investor's NPV").inner_text()
        slider(firm_power, label).press("End")
        expect(figure(firm_power, "Investor's NPV")).not_to_have_text(before)
        wait_until_idle(firm_power)
    slider(firm_power, "selling price").press("Home")
    expect(firm_power.get_by_role("row").filter(has_text="Selling price")).to_contain_text("Fail")


def test_a_click_on_a_money_case_adopts_its_design_and_prices(firm_power):
    case = optimize("firm-power", "lesbos-2007").summary["cases"][4]
    firm_power.get_by_role("tab", name="Best design").click()
    for number in range(2):  # the same cell works again after a change, in a table that is new
        click_cell(firm_power, firm_power.locator(f".st-key-table-money-cases-{number}"), 80, 4)
        expect(figure(firm_power, "NPV ÷ equity")).to_have_text(f"{case['money']['npv_index']:.3f}")
        expect(firm_power.get_by_role("button", name="This is your design")).to_be_disabled()
        firm_power.get_by_role("button", name="Reset").click()
        expect(figure(firm_power, "NPV ÷ equity")).to_have_text("3.24")
        wait_until_idle(firm_power)


@pytest.mark.parametrize(
    ("path", "moves"),
    [
        (
            "storage",
            {"Autonomy": "Store", "Subsidy": "Saving", "Diesel cost": "Saving", "growth": "Saving"},
        ),
        ("stand-alone", {"Turbine": "Capital", "Battery": "Capital", "Subsidy": "Plant's cost"}),
    ],
)
def test_sliders_of_the_screening_studies(browser, server, path, moves):
    page = open_page(browser, f"{server.url}/{path}")
    assert_no_figure_is_clipped(page)
    for label, changed in moves.items():
        before = figure(page, changed).first.inner_text()
        slider(page, label).press("End")
        expect(figure(page, changed).first).not_to_have_text(before)
        wait_until_idle(page)
    slider(page, next(iter(moves))).press("Home")
    page.get_by_role("button", name="Adopt the best design").click()
    expect(page.get_by_role("button", name="This is your design")).to_be_disabled()
    page.close()


def test_dearer_outages_make_the_best_design_more_reliable(browser, server):
    page = open_page(browser, f"{server.url}/stand-alone")
    expect(page.get_by_text("Cheapest for at least 95%")).to_contain_text("95.")
    slider(page, "unserved hour").press("End")
    expect(page.get_by_text("with outages counted")).to_contain_text("100% reliable")
    page.close()


def test_a_price_typed_into_the_technology_table_changes_the_winner(browser, server):
    page = open_page(browser, f"{server.url}/storage")
    page.get_by_role("tab", name="Technology table").click()
    table = page.get_by_test_id("stDataFrame")
    type_in_cell(page, table, -180, 0, "4000-6000")
    expect(page.locator("h1.answer")).to_contain_text("24 hours of flow battery")
    page.close()


def test_a_deleted_technology_is_left_out_until_reset(browser, server):
    page = open_page(browser, f"{server.url}/storage")
    page.get_by_role("tab", name="Technology table").click()
    click_cell(page, page.get_by_test_id("stDataFrame"), 16, 0)
    page.get_by_role("button", name="Delete row").click()
    expect(page.locator("h1.answer")).to_contain_text("flow battery")
    wait_until_idle(page)
    page.get_by_role("button", name="Reset").click()
    expect(page.locator("h1.answer")).to_contain_text("pumped hydro")
    page.get_by_role("button", name="Use 2025 prices").first.click()
    expect(page.locator("h1.answer")).to_contain_text("lithium-ion")
    page.close()


def test_a_slider_keeps_its_value_when_only_its_range_changes(browser, server):
    page = open_page(browser, f"{server.url}/stand-alone")
    choose(page, "Island", "Sand Point, Alaska")
    expect(page.locator("h1.answer")).to_contain_text("6 kW of wind and 6,500 Ah")  # 6 kW as before
    wait_until_idle(page)
    expect(slider(page, "Turbine")).to_have_value("6")
    page.close()


@pytest.mark.parametrize("path", ["", "plan"])
def test_three_charts_and_every_slider_fit_a_projector(browser, server, path):
    page = open_page(browser, f"{server.url}/{path}")
    charts = [page.locator(f".st-key-{key} .js-plotly-plot") for key in ("hourly", "level", "npv")]
    for element in (*charts, page.get_by_test_id("stSidebar").get_by_test_id("stSlider").last):
        expect(element).to_be_in_viewport(ratio=1)
    page.close()


def test_a_first_visit_leads_to_ones_own_island_and_on_to_plan(page):
    expect(page.locator(".context")).to_contain_text("At a paper's prices of 1999")
    page.get_by_role("button", name="Plan your own island").click()
    expect(page.locator(".context b")).to_have_text("My island")
    page.get_by_role("button", name="Plan this island").click()
    expect(page.locator("h1.answer")).to_contain_text("Build")
    expect(page.locator(".context")).not_to_contain_text("paper")


def test_the_navigation_fits_a_tablet(page):
    page.set_viewport_size({"width": 780, "height": 1100})
    for name in ("Your island", "Plan", "Compare"):
        page.get_by_test_id("stHeader").get_by_role("link", name=name).click(trial=True)
    page.get_by_test_id("stTopNavSection").filter(has_text="Papers").first.click()
    page.get_by_test_id("stTopNavDropdownLink").filter(has_text="Validation").click()
    page.wait_for_url("**/validation*")


def test_back_takes_one_press_a_page_and_dark_outlasts_a_reload(browser, server):
    page = open_page(browser, f"{server.url}/plan?preset=sand-point", charts=0)
    page.get_by_role("link", name="Your island").first.click()
    page.wait_for_url("**/island?preset=sand-point")
    wait_until_idle(page)
    page.go_back()
    page.wait_for_url("**/plan?preset=sand-point")
    wait_until_idle(page)

    try:
        page.get_by_test_id("stMainMenu").get_by_role("button").first.click()
        page.get_by_text("Dark").first.click()
        dark = "rgb(16, 24, 32)"
        expect(page.get_by_test_id("stApp")).to_have_css("background-color", dark)
        page.goto(f"{server.url}/storage")
        expect(page.locator("h1.answer")).to_be_visible()
        expect(page.get_by_test_id("stApp")).to_have_css("background-color", dark)
    finally:  # other tests share this browser's storage
        page.goto(f"{server.url}/_stcore/health")  # the app would write its theme again
        page.evaluate("localStorage.clear()")
        page.close()


def test_the_reports_buttons_leave_a_tablets_first_line_clear(browser, server):
    page = open_page(browser, f"{server.url}/plan?preset=sand-point", charts=0)
    page.set_viewport_size({"width": 820, "height": 1180})
    wait_until_idle(page)
    button = page.get_by_role("button", name="Report").bounding_box()
    assert button["y"] + button["height"] <= page.locator(".context .tag").first.bounding_box()["y"]
    page.close()
