"""Fetch weather in a browser, against a stand-in for the services."""

import pytest
from playwright.sync_api import expect

from benchmarks.browser import ROOT, open_page, serve, streamlit_command
from tests.pages import uploads
from tests.pages.steps import drop, held, message, press, save
from tests.weather_files import IN_UTC, nasa_json
from tests.weather_service import stand_in

LINK = "island?preset=none&load.annual_kwh=900000&island.latitude=10&island.longitude=-45"


@pytest.fixture(scope="module")
def servers(browser):
    with stand_in() as service:
        variables = {"MELTEMI_WEATHER_URL": service.url, "MELTEMI_WEATHER_TIMEOUT_S": "12"}
        with serve(streamlit_command(ROOT / "app.py"), no_proxy="127.0.0.1", **variables) as app:
            yield service, app


@pytest.fixture
def service(servers):
    servers[0].queries.clear()
    return servers[0]


@pytest.fixture
def page(browser, servers):
    opened = open_page(browser, f"{servers[1].url}/{LINK}")
    yield opened
    expect(opened.get_by_test_id("stException")).to_have_count(0)
    opened.close()


def fetch(page):
    page.get_by_role("button", name="Fetch weather").click(delay=80)


def test_success_fills_the_sun_and_asks_about_a_masts_wind(page, service):
    queries = service.reply(nasa_json(IN_UTC).encode())
    drop(page, held(*uploads.mast(6)))
    expect(page.locator("h1.answer")).to_contain_text("6.0 m/s at 40 m")
    page.get_by_role("textbox", name="Latitude").fill("10.5")
    assert not queries
    fetch(page)
    expect(message(page)).to_contain_text("in place of 'mast.csv'?")
    assert [(query["latitude"], query["longitude"]) for query in queries] == [("10.5", "-45.0")]
    press(page, "Replace")
    expect(page.locator("h1.answer")).to_contain_text("8.0 m/s at 50 m")
    own = save(page)
    assert own.wind.file == own.solar.file and own.wind.file.startswith("NASA POWER")


@pytest.mark.parametrize(
    ("body", "status", "manner", "words"),
    [
        (b'{"messages": ["Bad start date."]}', 422, "whole", "Bad start date"),
        (b"<html>Oops</html>", 503, "whole", "busy or down"),
        (b'{"type": ', 200, "cut", "broke off"),
        (b'{"type": "no weather"}', 200, "whole", "NASA POWER"),
    ],
    ids=["refusal", "failure", "cut short", "no weather"],
)
def test_a_fault_is_explained_and_changes_nothing(page, service, body, status, manner, words):
    service.reply(body, status, manner)
    before = save(page)
    fetch(page)
    expect(page.get_by_role("alert")).to_contain_text(words)
    assert save(page) == before


def test_the_page_works_during_a_hang_and_keeps_what_was_typed(page, service):
    service.reply(b"", manner="silent")
    fetch(page)
    expect(message(page)).to_contain_text("Asking NASA POWER")
    box = page.get_by_role("textbox", name="Name")
    box.fill("Holm")
    box.press("Enter")
    expect(page.locator(".context b")).to_have_text("Holm")
    assert "Asking NASA POWER" in message(page).inner_text()
    page.get_by_role("textbox", name="Yearly demand").fill("1200000")  # and not yet sent
    expect(page.get_by_role("alert")).to_contain_text("did not answer within 12 seconds")
    own = save(page)
    assert (own.name, own.load.annual_kwh, own.files) == ("Holm", 1_200_000, ())


def test_a_hang_may_be_cancelled_and_tried_again(page, service):
    service.reply(b"", manner="silent")
    fetch(page)
    page.get_by_role("button", name="Cancel").click()
    expect(message(page)).to_have_count(0)
    service.reply(nasa_json(IN_UTC).encode())
    fetch(page)
    expect(page.locator("h1.answer")).to_contain_text("8.0 m/s at 50 m")
