"""From a planner's files to every study, to a saved project and to a link, in a browser."""

import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from benchmarks.browser import (
    ROOT,
    choose,
    open_page,
    serve,
    slider,
    streamlit_command,
    wait_until_idle,
)
from engine import optimize, simulate
from engine.project.links import link_query
from pages.parts.state import new_project
from tests.pages import uploads
from tests.pages.steps import drop, held, message, open_project, press, save, type_in, type_in_cell

STUDIES = {
    "Wind–hydro": ("wind-hydro", "wind and pumped hydro"),
    "Microgrid": ("microgrid", "microgrid"),
    "Firm power": ("firm-power", "firm power"),
    "Storage": ("storage", "storage screening"),
    "Stand-alone": ("stand-alone", "stand-alone wind"),
}
NAME = "<b>x</b> **y** $z$ :smile: [a](b)"


@pytest.fixture
def island(browser, server):
    page = open_page(browser, f"{server.url}/island")
    yield page
    expect(page.get_by_test_id("stException")).to_have_count(0)
    page.close()


def visit(page, title):
    wait_until_idle(page)
    page.get_by_test_id("stTopNavSection").filter(has_text="Papers").first.click()
    page.get_by_test_id("stTopNavDropdownLink").filter(has_text=title).click()
    expect(page.locator(".context").first).to_contain_text(f"· {STUDIES[title][1]}")
    wait_until_idle(page)
    figures = page.get_by_test_id("stMetricValue")
    expect(figures.nth(3)).to_be_visible()
    return page.locator("h1.answer").inner_text().replace("\xa0", " "), figures.all_inner_texts()


def test_tilos_from_its_workbook_to_a_new_window(island, browser, server, real_data, tmp_path):
    drop(island, real_data / "tilos_load.xlsx")
    expect(island.locator("h1.answer")).to_contain_text("3,065 MWh")
    choose(island.locator(".st-key-card-load"), "Start date", "2019-03-01")
    expect(island.locator("h1.answer")).to_contain_text("3,113 MWh")
    type_in(island, "Mean wind speed", "6,8")
    expect(island.locator("h1.answer")).to_contain_text("6.8 m/s")
    before = {title: visit(island, title) for title in STUDIES}
    with island.expect_download() as download:
        island.get_by_role("button", name="Save", exact=True).click()
    download.value.save_as(saved := tmp_path / "tilos.toml")

    other = open_page(browser, server.url)
    open_project(other, saved)
    expect(other.locator(".context b")).to_have_text("Tilos")
    assert {title: visit(other, title) for title in STUDIES} == before
    other.close()
    for title, (study, _) in STUDIES.items():
        assert simulate(study, saved).text.splitlines()[1] == before[title][0]


def test_one_file_gives_every_series(island, real_data):
    drop(island, real_data / "ouessant_2016.csv")
    expect(island.locator(".context")).to_contain_text("Measured data")
    same = simulate("wind-hydro", real_data / "ouessant.toml").text.splitlines()[1]
    assert visit(island, "Wind–hydro")[0] == same


def test_a_unit_is_corrected_and_only_the_same_browser_gets_the_file_back(
    island, browser, plain_csv
):
    drop(island, held("year.csv", plain_csv))
    expect(island.locator("h1.answer")).to_contain_text("876 MWh")
    choose(island.locator(".st-key-card-load"), "Unit", "MW")
    expect(island.locator("h1.answer")).to_contain_text("876,000 MWh")
    expect(island.get_by_test_id("stSidebar")).to_contain_text("is kept for 2 hours")
    wait_until_idle(island)
    for _ in range(2):
        island.reload()
        expect(island.locator(".st-key-card-load dl")).to_contain_text("in MW")
        wait_until_idle(island)
    keys = [c["value"] for c in browser.cookies() if c["name"].startswith("meltemi-")]
    assert keys and not any(key[:8] in island.url for key in keys)
    browser.clear_cookies(name=re.compile("meltemi-"))  # as for someone who is sent the link
    island.reload()
    expect(island.locator(".notes.warning").first).to_contain_text("synthetic load and wind")
    expect(island.locator("h1.answer")).to_contain_text("876,000 MWh")


def test_part_of_a_year_waits_for_a_yes(island, plain_csv):
    lines = [line.rsplit(",", 1)[0] for line in plain_csv.splitlines()[:4345]]
    drop(island, held("half.csv", "\n".join(lines)))
    card = island.locator(".st-key-card-load")
    expect(card.get_by_role("alert")).to_contain_text("01 Jan 2023 to 30 Jun 2023")
    card.get_by_text("Complete a part year", exact=True).click()
    expect(island.locator("h1.answer")).to_contain_text("876 MWh")
    expect(island.locator(".context")).to_contain_text("Completed from part of a year")


def test_a_name_and_a_header_show_as_typed(island, plain_csv):
    drop(island, held("year.csv", plain_csv.replace("Load", f"Load {NAME}")))
    expect(island.locator(".st-key-card-load dl")).to_contain_text(NAME)
    type_in(island, "Name", NAME)
    expect(island.locator(".context b")).to_have_text(NAME)
    visit(island, "Storage")
    island.reload()
    expect(island.locator(".context b")).to_have_text(NAME)
    expect(island.get_by_role("combobox", name="Island")).to_have_value(NAME)


def test_files_that_fail_change_nothing(island, tmp_path, plain_csv):
    type_in(island, "Mean wind speed", "5")
    expect(island.locator("h1.answer")).to_contain_text("5.0 m/s")
    drop(island, held("photo.csv", "PNG\0\0\0\rIHDR" * 9))
    expect(island.get_by_role("alert")).to_contain_text("'photo.csv' is not a text file")
    (tmp_path / "secret.csv").write_text(plain_csv)
    open_project(island, held("a.toml", f"format = 1\nload.file = '{tmp_path / 'secret.csv'}'"))
    expect(island.get_by_role("dialog")).to_contain_text("needs the data file")
    expect(island.locator(".context b")).to_have_text("Ikaria 1999")
    expect(island.locator("h1.answer")).to_contain_text("5.0 m/s")


def test_a_link_that_names_a_path_reads_nothing(browser, server, tmp_path, plain_csv):
    (tmp_path / "secret.csv").write_text(plain_csv)
    page = open_page(browser, f"{server.url}/?{urlencode({'load.file': tmp_path / 'secret.csv'})}")
    expect(page.get_by_role("alert")).to_contain_text("A link cannot bring the file")
    expect(page.locator(".context")).to_contain_text("Synthetic load")
    page.close()


def test_a_link_restores_the_view_as_a_fresh_servers_first_request(page, browser, server):
    visit(page, "Storage")
    before = page.locator("h1.answer").inner_text()
    slider(page, "Autonomy").press("PageUp")
    expect(page.locator("h1.answer")).not_to_have_text(before)
    page.get_by_role("tab", name="Side by side").click()
    page.wait_for_url("**tab=Side*")
    with serve(streamlit_command(ROOT / "app.py")) as fresh:
        other = open_page(browser, page.url.replace(server.url, fresh.url), charts=1)
        expect(other.locator("h1.answer")).to_have_text(page.locator("h1.answer").inner_text())
        expect(other.get_by_role("tab", selected=True)).to_have_text("Side by side")
        other.close()


def test_back_undoes_a_move(page):
    slider(page, "Wind turbines").press("ArrowRight")
    page.wait_for_url("**turbines=21*")
    page.go_back()
    expect(page.locator("h1.answer")).to_contain_text("20 × 300 kW")


@pytest.mark.parametrize("whose", ["an example", "one's own", "with data"])
def test_back_undoes_moves_from_before_a_reload(browser, server, plain_csv, whose):
    query = {"preset": "ikaria-1999"} if whose == "an example" else link_query(new_project())
    page = open_page(browser, f"{server.url}/island?{urlencode(query)}", charts=0)
    if whose == "with data":
        drop(page, held("load.csv", plain_csv))
        expect(page.locator("h1.answer")).to_contain_text("876 MWh")
    for price in ("1.5", "1.6", "1.7"):
        type_in(page, "Fuel price (", price)
        page.wait_for_url(f"**fuel_price_per_l={price}*")
    wait_until_idle(page)
    answer, box = (
        page.locator("h1.answer").inner_text(),
        page.get_by_role("textbox", name="Fuel price ("),
    )
    page.reload()
    for price, move in (("1.7", page.go_back), ("1.6", page.go_back), ("1.5", page.go_forward)):
        expect(box).to_have_value(price)
        wait_until_idle(page)
        move()
    expect(box).to_have_value("1.6")
    expect(page.locator("h1.answer")).to_have_text(answer)
    page.close()


def test_a_power_curve_of_ones_own(island):
    island.get_by_role("tab", name="Your turbines").click()
    expect(island.get_by_text("A power curve:")).to_be_visible()
    drop(island, held("Mine.csv", "speed (m/s);power (kW)\n3;0\n8;200\n12;500\n25;500\n"))
    island.get_by_role("button", name="Use it in every study").click()
    expect(island.get_by_role("button", name="Every study uses it")).to_be_disabled()
    type_in_cell(island, island.get_by_test_id("stDataFrame").first, 80, 0, "Ours")
    expect(island.get_by_role("combobox", name="Turbine")).to_have_value("Ours")
    visit(island, "Wind–hydro")
    island.get_by_role("tab", name="Plant and data").click()
    expect(island.locator("dl.facts")).to_contain_text("Ours")


def test_of_several_files_the_page_says_which_it_used(island, plain_csv):
    months = [f"2023-{month:02},900" for month in range(1, 13)]
    lines = plain_csv.splitlines()
    lines[9] = f"{lines[9].split(',')[0]},Bad,Comm Fail"
    files = {
        "year.csv": lines,
        "bills.csv": ["Month,Energy (kWh)", *months],
        "fuel.csv": ["Month,Diesel (L)", *months],
    }
    drop(island, [held(name, "\n".join(rows)) for name, rows in files.items()])
    expect(island.locator("h1.answer")).to_contain_text("876 MWh")
    for words in (
        "was picked, and not 'bills.csv'",
        "'fuel.csv' is not used",
        "1 blank taken as missing",
    ):
        expect(island.get_by_text(words).first).to_be_attached()


def test_the_dialog_starts_empty_after_a_bad_project(island):
    open_project(island, held("bad.toml", "format = 1\nlod.annual_kwh = 3"))
    expect(island.get_by_role("dialog")).to_contain_text("Your open project is as it was")
    island.keyboard.press("Escape")
    expect(island.get_by_role("dialog")).to_have_count(0)
    wait_until_idle(island)
    open_project(island, held("good.toml", "format = 1\nname = 'Holm'\nload.annual_kwh = 9e5"))
    expect(island.locator(".context b")).to_have_text("Holm")


def test_tilos_and_skiathos_reach_a_plan_in_dollars_with_second_thoughts(island, real_data):
    answer = island.locator("h1.answer")
    type_in(island, "Name", "Tilos")
    type_in(island, "Fuel price", "1.4")
    drop(island, real_data / "tilos_load.xlsx")
    expect(answer).to_contain_text("3,065 MWh")
    press(island, "Close")
    choose(island.locator(".st-key-card-load"), "Start date", "2019-03-01")
    expect(answer).to_contain_text("3,113 MWh")

    drop(island, held(*uploads.monthly("rain.csv", "Rainfall (mm)")))
    expect(message(island)).to_contain_text("'rain.csv' is not used")
    drop(island, real_data / "jeju_load.csv")
    press(island, "Keep mine")
    drop(island, real_data / "nsrdb.csv")  # a place in Colorado
    expect(answer).to_contain_text("at 2 m")
    drop(island, real_data / "skiathos.epw")
    press(island, "Replace")
    expect(message(island)).to_contain_text("position follows the file, to latitude 39.1")
    press(island, "Reset")
    press(island, "Yes, reset")
    expect(answer).to_contain_text("3,065 MWh")
    press(island, "Undo")
    expect(answer).to_contain_text("3,113 MWh")

    type_in(island, "Currency", "USD")
    type_in(island, "Exchange rate", "0.85")
    expect(island.get_by_text("If one USD is 0.85 €, give 1.176")).to_be_visible()
    type_in(island, "Exchange rate", "1.2")
    press(island, "Convert")
    expect(island.get_by_role("textbox", name="Fuel price")).to_have_value("1.68")
    wait_until_idle(island)
    island.reload()
    wait_until_idle(island)
    island.get_by_role("textbox", name="Subsidy rate").fill("30")
    island.get_by_role("button", name="Plan this island").click(delay=80)
    expect(answer).to_contain_text("USD")
    expect(island.locator(".notes.warning").first).to_contain_text("dead calm")

    own = save(island)
    assert {file.name for file in own.files} == {"tilos_load.xlsx", "skiathos.epw"}
    assert (own.name, own.finance.subsidy, own.costs.pv_per_kw) == ("Tilos", 0.3, 595 * 1.2)
    expect(answer).to_have_text(optimize("plan", own).text.splitlines()[1])
