import pytest
from playwright.sync_api import expect

from benchmarks.browser import ROOT, open_page, serve, streamlit_command


@pytest.fixture(scope="session")
def server(browser):
    with serve(streamlit_command(ROOT / "app.py")) as running:
        # This tab keeps the browser's process for localhost alive, with its compiled scripts.
        browser.new_page().goto(f"{running.url}/_stcore/health")
        yield running


@pytest.fixture
def page(browser, server):
    opened = open_page(browser, server.url)
    yield opened
    expect(opened.get_by_test_id("stException")).to_have_count(0)
    opened.close()
