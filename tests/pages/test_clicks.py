"""An action uses what the screen shows, with a value that was typed but not yet sent."""

import io
import json
import os
import subprocess
import sys
from urllib.parse import urlencode

import openpyxl
import pytest
from playwright.sync_api import expect

from benchmarks.browser import open_page, slider, wait_until_idle
from engine import open_project, optimize
from engine.project.links import link_query
from engine.project.upgrade import upgraded
from tests.pages.steps import downloaded, fill_cell, message, press, save
from tests.small import small

CLICKS_MS = {"idle": (0, 110), "busy": (50, 200)}  # for which the button is held down


@pytest.fixture(params=list(CLICKS_MS))
def machine(request):
    return request.param


@pytest.fixture
def clicks_ms(machine):
    return CLICKS_MS[machine]


@pytest.fixture
def visit(machine, browser, server):
    """Once the page is open, a busy machine has a spinning process for each core."""
    pages, spinners = [], []

    def visit(path, project, tab, charts=0):
        query = urlencode(link_query(project) | {"tab": tab})
        pages.append(page := open_page(browser, f"{server.url}/{path}?{query}", charts))
        if machine == "busy":
            spin = [sys.executable, "-c", "while True: pass"]
            spinners.extend(subprocess.Popen(spin) for _ in range(min(os.cpu_count(), 8)))
        return page

    yield visit
    for spinner in spinners:
        spinner.kill()
        spinner.wait()
    for page in pages:
        expect(page.get_by_test_id("stException")).to_have_count(0)
        page.close()


def fill(page, label, value):
    wait_until_idle(page)
    box = page.get_by_test_id("stMain").get_by_role("textbox", name=label).first
    box.fill(str(value))
    return box


def find(page, words):
    page.get_by_role("searchbox").fill(words)
    page.get_by_role("searchbox").press("Enter")


def click(page, label, click_ms):
    page.get_by_role("button", name=label).first.click(delay=click_ms)


def test_save(visit, clicks_ms):
    page = visit("island", open_project("village"), "Describe it")
    for click_ms in clicks_ms:
        fill(page, "Fuel price", price := 2 + click_ms / 1000)
        assert save(page, click_ms).diesel.fuel_price_per_l == price


def test_save_after_a_slider_or_a_cell(visit, clicks_ms):
    page = visit("plan", small("village", {"plan.existing.gensets": True}), "All inputs")
    find(page, "diesel.units")
    for moves, click_ms in enumerate(clicks_ms, start=1):
        wait_until_idle(page)
        (subsidy := slider(page, "Subsidy rate")).press("ArrowLeft")
        assert 100 * save(page, click_ms).finance.subsidy == pytest.approx(
            float(subsidy.input_value())
        )
        fill_cell(page, page.get_by_test_id("stDataFrame").first, 100, 0, str(70 + moves))
        assert save(page, click_ms).diesel.units[0].rated_kw == 70 + moves


def test_report_and_workbook(visit, clicks_ms):
    page = visit("plan", small("village", {"plan.existing.gensets": True}), "All inputs")
    find(page, "fuel price")
    for click_ms in clicks_ms[:1]:
        fill(page, "Fuel price", price := round(2.13 + click_ms / 1000, 2))
        assert f"{price} €/L" in downloaded(page, "Report", click_ms).decode()
    for click_ms in clicks_ms[1:]:
        fill(page, "Fuel price", price := round(3.13 + click_ms / 1000, 2))
        book = openpyxl.load_workbook(io.BytesIO(downloaded(page, "Workbook", click_ms)))
        rows = (row for sheet in book for row in sheet.values)
        assert price in next(row for row in rows if "diesel.fuel_price_per_l" in row)


def test_search(visit, clicks_ms):
    project = small("sand-point")
    page = visit("microgrid", project, "Search")

    def fill_share(percent):
        wait_until_idle(page)
        if not page.get_by_role("textbox", name="renewable share").is_visible():
            page.get_by_text("Ranges and limits").click()
        return fill(page, "renewable share", percent)

    for percent, click_ms in zip((85, 60), clicks_ms, strict=True):
        fill_share(percent)
        button = page.locator(".st-key-start button")
        button.click(delay=click_ms)
        expect(button).to_have_count(0)
        limited = project.with_values({"microgrid.limits.min_renewable_share": percent / 100})
        press(page, "Adopt the best design")
        expect(page.locator("h1.answer")).to_have_text(
            optimize("microgrid", limited).text.splitlines()[1]
        )
        expect(page.get_by_text("out of date")).to_have_count(0)
        fill_share(1).press("Enter")  # so that there is something to search
        expect(button).to_be_visible()


def test_pin(visit, clicks_ms):
    page = visit("", open_project("ikaria-1999"), "All inputs")
    page.get_by_role("searchbox").fill("wind_hydro.autonomy_hours")
    page.keyboard.press("Enter")
    for click_ms in clicks_ms:
        fill(page, "Autonomy", 10 + click_ms)
        click(page, "Pin to Compare", click_ms)
        expect(page.get_by_role("button", name="Pinned: compare")).to_be_visible()
        slider(page, "Wind turbines").press("ArrowRight")
        expect(page.get_by_role("button", name="Pin to Compare")).to_be_visible()
    hours = [json.loads(pin.design)["autonomy_hours"] for pin in save(page).compare.pins]
    assert hours == [10 + click_ms for click_ms in clicks_ms]


def test_adopt(visit, clicks_ms):
    page = visit("stand-alone", open_project("andros-house"), "Overview")
    answers = set()
    for key, click_ms in zip(("End", "Home"), clicks_ms, strict=True):
        slider(page, "Turbine").press("Home")
        expect(page.get_by_role("button", name="Adopt the best design")).to_be_enabled()
        wait_until_idle(page)
        slider(page, "unserved hour").press(key)  # which changes the best design
        click(page, "Adopt the best design", click_ms)
        expect(page.get_by_role("button", name="This is your design")).to_be_disabled()
        wait_until_idle(page)
        answers.add(best := optimize("stand-alone", save(page)).text.splitlines()[1])
        expect(page.locator("h1.answer")).to_have_text(best)
    assert len(answers) == 2


def test_reset(visit, clicks_ms):
    page = visit("island", open_project("village"), "Describe it")
    for click_ms in clicks_ms:
        box = fill(page, "Fuel price", price := 2.5 + click_ms)
        click(page, "Reset", click_ms)
        expect(message(page)).to_contain_text("Reset took away your changes to “Fuel price”")
        assert save(page).model_dump() == upgraded(open_project("village")).model_dump()
        press(page, "Take it back")
        expect(box).to_have_value(str(price))


def test_a_link_to_another_page(visit, clicks_ms):
    page = visit("island", small("village"), "Describe it")
    for click_ms in clicks_ms:
        fill(page, "Name", name := f"Holm {click_ms}")
        for title, context in (("Plan", "· plan"), ("Your island", "· the data")):
            page.get_by_test_id("stHeader").get_by_role("link", name=title).click(delay=click_ms)
            expect(page.locator(".context")).to_contain_text(f"{name} {context}")


@pytest.mark.parametrize("change", ["Reset", "Island"])
def test_a_change_during_a_microgrid_search(visit, change):
    whole = {"microgrid.search.whole_front": True, "name": "Holm"}
    page = visit("microgrid", open_project("agios-efstratios-1", whole), "Search")
    page.locator(".st-key-start button").click()
    expect(page.get_by_text("Best so far:")).to_be_visible()
    if change == "Reset":
        click(page, "Reset", 80)
    else:
        page.get_by_role("combobox", name="Island").fill("Sand Point, Alaska")
        page.get_by_role("option", name="Sand Point, Alaska", exact=True).click()
    first = open_project("agios-efstratios-1" if change == "Reset" else "sand-point")
    # As a list, because the old line may linger beside the new one.
    expect(page.locator(".context b")).to_have_text([first.name])
    assert save(page).model_dump() == upgraded(first).model_dump()
    expect(page.get_by_role("alert")).to_have_count(0)
