"""Two ordinary jobs from start to end in the browser, with no file edited."""

from html import escape

from playwright.sync_api import expect

from benchmarks.browser import open_page, wait_until_idle
from engine import Project, open_project, simulate
from engine.support.formatting import supply_cost
from tests.pages.steps import press
from tests.pages.test_browser import assert_no_figure_is_clipped


def type_in(page, figures):
    """Each is taken when the address has its key."""
    for label, text, key in figures:
        box = page.get_by_test_id("stMain").get_by_role("textbox", name=label)
        box.fill(text)
        box.press("Enter")
        page.wait_for_url(f"**{key}=**")


def tile(page, label):
    return page.get_by_test_id("stMetric").filter(has_text=label).get_by_test_id("stMetricValue")


def go_to_plan(page):
    press(page, "Plan this island")
    page.wait_for_url("**/plan**")


def assert_answer(page, project):
    go_to_plan(page)
    result = simulate("plan", project)
    tariff = supply_cost(result.summary["money"]["tariff_per_kwh"], project.currency)
    assert all(result.summary["goals"].values())
    expect(page.locator("h1.answer")).to_have_text(result.text.splitlines()[1])
    expect(tile(page, "Tariff")).to_have_text(tariff)
    expect(page.get_by_test_id("stException")).to_have_count(0)
    wait_until_idle(page)
    return result


def test_an_island_from_its_file_to_the_councils_report(browser, server, real_data):
    page = open_page(browser, f"{server.url}/island")
    page.locator("input[type=file]").first.set_input_files(real_data / "ouessant_2016.csv")
    expect(page.locator("h1.answer")).to_contain_text("6,775 MWh")
    wait_until_idle(page)
    page.get_by_role("radio", name="No", exact=True).click()
    type_in(
        page,
        [
            ("PV (kW)", "100", "existing.pv_kw"),
            ("Battery (kWh)", "500", "existing.battery_kwh"),
            ("Age of what exists", "6", "age_years"),
            ("Demand growth a year", "2", "demand_growth"),
            ("Renewable target", "90", "min_renewable_share"),
            ("Year of the target", "2035", "by_year"),
            ("Budget", "14 M", "max_capital"),
            ("Subsidy rate", "40", "subsidy"),
        ],
    )
    case = {
        "format": 2,
        "temperature": {"file": "ouessant_2016.csv", "column": "Temp"},
        "island.has_hill": False,
        "finance.subsidy": 0.4,
        "plan.existing": {"pv_kw": 100, "battery_kwh": 500, "age_years": 6},
        "plan.future.demand_growth": 0.02,
        "plan.goals": {"min_renewable_share": 0.9, "by_year": 2035, "max_capital": 14e6},
    }
    result = assert_answer(page, open_project(real_data / "ouessant.toml", case))
    payback = f"{result.summary['money']['payback_years']:.1f} years"
    expect(tile(page, "Owner's payback")).to_have_text(payback)

    with page.expect_download() as download:
        page.get_by_role("button", name="Report").first.click()
    first_page = download.value.path().read_text("utf-8").partition("<section>")[0]
    for words in (escape(result.text.splitlines()[1]), payback, "90% renewable in 2035"):
        assert words in first_page
    assert "The peak is met in every year with the largest unit out" in first_page
    assert first_page.count(">Met<") == 4  # with the budget, the unserved share and the target
    page.close()


def test_a_village_in_shillings(browser, server):
    page = open_page(browser, server.url)
    page.get_by_role("button", name="New").first.click()
    type_in(
        page,
        [
            ("Latitude", "-9", "latitude"),
            ("Yearly demand", "150000", "load.annual_kwh"),
            ("Mean wind speed", "3", "mean_speed_ms"),
            ("Yearly sun", "2100", "annual_kwh_per_m2"),
        ],
    )
    wait_until_idle(page)
    page.get_by_text("Engineering, fixed costs").click()
    type_in(
        page,
        [
            ("Currency", "TZS", "currency"),
            ("Exchange rate", "2900", "exchange_rate"),
            ("Most unserved load", "3", "max_unmet"),
            ("Network and land", "150 million", "fixed_capital"),
            ("Staff a year", "12 million", "fixed_per_year"),
            ("Subsidy rate", "50", "subsidy"),
        ],
    )
    page.get_by_text("The site has gensets").click()
    village = {
        "currency": "TZS",
        "exchange_rate": 2900,
        "island.latitude": -9,
        "load.annual_kwh": 150_000,
        "wind.mean_speed_ms": 3,
        "solar.annual_kwh_per_m2": 2100,
        "finance.subsidy": 0.5,
        "plan.existing.gensets": False,
        "plan.goals.max_unmet": 0.03,
        "plan.costs": {"fixed_capital": 150e6, "fixed_per_year": 12e6},
    }
    assert_answer(page, Project(format=2).with_values(village))
    assert_no_figure_is_clipped(page)
    expect(page.locator(".notes.warning")).to_have_count(0)
    page.close()
