import json
import re

import pandas as pd
import pytest
from openpyxl import load_workbook

from engine import InputError, compare, open_project, presets, save_report, simulate
from engine.cli import main
from engine.compare.comparison import around_plan
from engine.project.model import evaluate
from engine.report.workbook import _in_year
from engine.studies.plan import turning
from engine.studies.plan.study import PLAN
from engine.studies.plan.text import payback_dip
from tests.small import small

MARKUP = '</script><img src=x onerror="document.title=1"><b>**a**</b> {{7*7}}'
FORMULA = '=HYPERLINK("#A1")&1+1'


@pytest.fixture(autouse=True)
def no_searches_for_turns(monkeypatch):
    """They are a score for each report, and have tests of their own."""
    monkeypatch.setattr(turning, "boundary", lambda *_: None)


def hostile(text):
    pin = {
        "name": text[:60],
        "study": "wind-hydro",
        "design": {"turbines": 3, "turbine": "generic-300"},
    }
    values = {"name": text, "notes": f"{text}\n#N/A\nbell \a", "compare.pins": [pin]}
    return small("sand-point", values | {"diesel.units": [{"name": text[:40], "rated_kw": 900}]})


def body(path):
    text = path.read_text(encoding="utf-8").partition("<script>")[0]
    return re.sub(r'data-figure="[^"]*"', "", text)


@pytest.mark.slow
@pytest.mark.parametrize("preset", presets())
def test_a_report_on_every_preset(preset, tmp_path):
    result = save_report(small(preset, whole_plan=True), tmp_path / "r.html")
    text = body(tmp_path / "r.html")
    assert result.project.name in text
    assert text.count('class="chart"') == 9 + ("For the lender" in text) + ("Heat by" in text)
    assert not re.search(r"\b(nan|NaN|inf|None)\b", text)


def test_a_reader_can_get_from_the_tables_to_the_first_page(tmp_path):
    project = small("village", {"currency": "TZS", "exchange_rate": 2900})
    plan = save_report(project, tmp_path / "r.html").summary["options"][-1]["money"]
    text = body(tmp_path / "r.html")

    def table(look):
        rows = re.search(rf'<table class="sheet {look}">(.*?)</table>', text, re.S)[1]
        cells = (re.findall(r"<td[^>]*>(.*?)</td>", row) for row in rows.split("<tr>")[2:])
        figure = r"[-\d.]+"
        return [
            [
                float(re.match(figure, cell.replace(",", "").replace("−", "-") or "0")[0])
                for cell in row[1:]
            ]
            for row in cells
        ]

    *lines, (_, _, capital) = table("bill")
    assert all(count * price == pytest.approx(total, rel=1e-4) for count, price, total in lines)
    assert abs(sum(amount for *_, amount in lines) - capital) <= len(lines)
    assert capital == round(plan["capital"])
    *_, present_k, supply_mwh = map(sum, zip(*table("yearly"), strict=True))
    assert (present_k - capital / 2000) / supply_mwh == pytest.approx(
        plan["tariff_per_kwh"], rel=2e-3
    )

    first_page, _, rest = text.partition("<section>")
    for words in ("Grant", "Tariff", "Payback", "CO₂", "Chance of a loss", ">Met<", " of 10 runs"):
        assert words in first_page
    assert first_page.count("% gives ") == 3
    appendix = rest.partition("Appendix")[2]
    assert appendix.count("Network and land") == appendix.count("PV loses") == 1
    for unused in ("Wind turbines", "Hydro", "Fuel", "Reserve", "PV&#39;s loss"):
        assert unused not in appendix.replace("Reserve for replacements", "")


def test_the_report_opens_offline_prints_and_keeps_text_as_text(browser, tmp_path):
    save_report(hostile(MARKUP), tmp_path / "r.html")
    page, seen = browser.new_page(), []
    page.route(re.compile("^(?!file:)"), lambda route: route.abort())
    page.on("request", lambda request: seen.append(request.url))
    page.on("pageerror", lambda error: seen.append(str(error)))
    page.goto((tmp_path / "r.html").as_uri())
    page.locator(".chart .cartesianlayer .subplot").nth(9).wait_for(state="attached")
    assert seen == [(tmp_path / "r.html").as_uri()]
    assert page.title() == page.inner_text("h1") == f"{MARKUP}: what to build"
    assert page.locator("img").count() == 0
    assert MARKUP[:60] in page.inner_text("table.options")
    assert f"{MARKUP[:19]}…" in page.locator(".annotation-text").all_text_contents()
    for heading in ("Recommendation", "Bill of machines", "The years", "The alternatives", "Risk"):
        assert heading in page.locator("h2").all_inner_texts()
    page.emulate_media(media="print")
    assert page.evaluate("document.body.scrollWidth") <= (210 - 2 * 14) / 25.4 * 96  # A4
    assert page.locator(".first").evaluate("e => e.offsetTop + e.offsetHeight") <= 269 / 25.4 * 96
    page.close()


@pytest.mark.slow
def test_the_workbook_adds_up_and_only_its_model_holds_formulas(tmp_path):
    project, path = hostile(FORMULA), tmp_path / "r.xlsx"
    result = save_report(project, path)
    book = load_workbook(path)
    formulas = [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert {cell.parent.title for cell in formulas} == {"Financial model"}
    assert not any("HYPERLINK" in cell.value for cell in formulas)
    cells = [cell for row in book["Summary"].iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value in (FORMULA, "#N/A")} == {"s"}
    assert book["Summary"]["A1"].value == FORMULA

    sheets = pd.read_excel(path, ["Cash flows", "Hourly", "Risk runs"])
    present = sheets["Cash flows"].groupby("Option", sort=False)["Present value (€)"].sum()
    assert list(present) == pytest.approx([o["money"]["npc"] for o in result.summary["options"]])
    assert present.index[-1] == FORMULA
    assert set(sheets["Hourly"].pop("time").dt.year) == {2027}
    assert list(sheets["Cash flows"].loc[1, ["Year", "Calendar year"]]) == [1, 2027]
    hourly = result.hourly.drop(columns="time")
    pd.testing.assert_frame_equal(sheets["Hourly"], hourly, check_dtype=False)
    assert len(sheets["Risk runs"]) == 10

    money = next(o["money"] for o in result.summary["options"] if o["name"] == "plan")
    bill, years = pd.read_excel(path, ["Bill", "Years"]).values()
    assert (bill["Quantity"] * bill["Unit price (€)"]).sum() == pytest.approx(money["capital"])
    tariff = years["Present cost (€)"].sum() / years["Discounted supply (MWh)"].sum() / 1000
    shown = {row[0].value: row[1].value for row in book["Summary"].iter_rows(max_row=16)}
    assert [tariff, shown["Tariff"]] == pytest.approx([money["tariff_per_kwh"]] * 2)
    assert (shown["Capital"], shown["Payback"]) == pytest.approx(
        (money["capital"], money["payback_years"])
    )


@pytest.mark.slow
def test_the_commands_on_a_measured_island(real_data, tmp_path, capsys):
    source = str(real_data / "ouessant.toml")
    assert main(["compare", source, "--json", "--table", str(tmp_path / "t.csv")]) == 0
    assert json.loads(capsys.readouterr().out) == compare(source).summary
    assert len(pd.read_csv(tmp_path / "t.csv")) == 6
    assert main(["risk", "microgrid", source, "--best", "--json"]) == 0
    assert (
        json.loads(capsys.readouterr().out)["design"]
        == compare(source).summary["options"][2]["design"]
    )
    for name in ("r.html", "r.XLSX"):
        assert main(["report", source, "-o", str(tmp_path / name)]) == 0
        assert (tmp_path / name).stat().st_size > 100_000


@pytest.mark.slow
def test_a_name_that_looks_like_a_key_stays_as_typed(tmp_path):
    save_report(hostile("my finance.years"), tmp_path / "r.html")
    assert "my “Project life”" not in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_set_comes_after_the_present_prices(capsys):
    fuel = ["--set", "diesel.fuel_price_per_l=2"]
    assert main(["compare", "ikaria-2005", "--present-prices", *fuel]) == 0
    assert "2.00 €/L and present-day costs" in capsys.readouterr().out


@pytest.mark.slow
def test_a_set_cost_leaves_a_present_day_projects_fuel_price_alone(capsys, tmp_path):
    own = tmp_path / "p.toml"
    own.write_text('format = 1\nbased_on = "sand-point"\ndiesel.fuel_price_per_l = 2.34')
    assert main(["compare", str(own), "--present-prices", "--set", "costs.wind_per_kw=900"]) == 0
    assert "2.34 €/L" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "message"), [("r.pdf", "must end in"), ("no/r.html", "cannot be written")]
)
def test_a_bad_name_is_refused(name, message, tmp_path):
    with pytest.raises(InputError, match=message):
        save_report(small("sand-point"), tmp_path / name)


def test_a_report_does_not_overwrite_the_projects_data(tmp_path, plain_csv, capsys):
    (tmp_path / "load.xlsx").write_text(plain_csv)
    (tmp_path / "p.toml").write_text('format = 1\nload.file = "load.xlsx"')
    assert main(["report", str(tmp_path / "p.toml"), "-o", str(tmp_path / "load.xlsx")]) == 2
    assert "own files" in capsys.readouterr().err
    assert (tmp_path / "load.xlsx").read_text() == plain_csv


@pytest.mark.slow
def test_the_first_page_owns_up_to_a_hill_and_a_payback_that_is_undone(tmp_path):
    values = {"costs": {"hydro_per_kw": 300, "reservoirs_per_kwh": 3}, "plan.costs.hydro_fixed": 0}
    save_report(small("sand-point", values), tmp_path / "r.html")
    assert "With a 200 m hill" in body(tmp_path / "r.html").partition("<section>")[0]

    sizes = {"pv_kw": 255, "battery_kwh": 510, "converter_kw": 40}
    village = small(
        open_project("village", {"format": 1}),
        {"finance.selling_price_per_mwh": 265, "plan": sizes},
    )
    years = simulate("plan", village).summary["years"]
    assert min(years, key=lambda year: year["owner_cash_flow"])["year"] == 2041
    assert "the costs of 2041 undo that" in payback_dip(evaluate(village, PLAN))[0]


@pytest.mark.slow
def test_an_alternative_that_no_money_would_mend_is_not_priced():
    project = small("village")
    options = {o.name: o for o in around_plan(project, evaluate(project, PLAN)).options}
    assert "meets the goals" in options["Without a battery"].ruled_out
    assert options["Without your limits"].result.design.genset_kw > 0


PACIFIC = {
    "island.has_hill": False,
    "currency": "USD",
    "exchange_rate": 1.1,
    "quotes.turbines": [{"model": "vestas-v29-225", "price": 900_000}],
    "costs.wind_life_years": 20,
    "finance": {"years": 24, "loan": 0.6, "selling_price_per_mwh": 120, "residual_value": 0.1},
    "plan": {"cable": {"length_km": 1}, "costs": {"carbon_per_t": 50}},
}


def test_a_report_lists_the_prices_used_and_no_store_at_a_papers_price(tmp_path):
    project = small("sand-point", PACIFIC | {"plan.search.turbines.min": 1})
    options = save_report(project, tmp_path / "r.html").summary["options"]
    text = body(tmp_path / "r.html")
    appendix = text.partition("Appendix")[2]
    assert "900,000 USD each" in appendix and not re.search(r"\b1,583", text)
    assert any("2008" in flag for option in options for flag in option["flags"])
    assert "2008" not in text


def test_the_workbook_has_imports_exports_and_carbon_apart_from_fuel(tmp_path):
    result = save_report(small("sand-point", PACIFIC), tmp_path / "r.xlsx")
    flows = pd.read_excel(tmp_path / "r.xlsx", "Cash flows").query("Option == 'Plan' and Year > 0")
    years = pd.DataFrame(simulate("plan", result.project).summary["years"])
    years["export_cost"] = -years["export_income"]
    assert years["import_cost"].all() and years["export_cost"].all()
    for title, kind in ("Fuel", "fuel"), ("Imports", "import"), ("Exports", "export"):
        assert list(flows[f"{title} (USD)"]) == pytest.approx(list(years[f"{kind}_cost"]))
    assert list(flows["Total (USD)"]) == pytest.approx(list(years["cost"]))


def test_the_widest_cash_flow_fits_a4_and_names_what_comes_back(browser, tmp_path):
    save_report(small("sand-point", PACIFIC | {"plan.search.turbines.min": 2}), tmp_path / "r.html")
    page = browser.new_page()
    page.goto((tmp_path / "r.html").as_uri())
    page.emulate_media(media="print")
    assert page.evaluate("document.body.scrollWidth") <= (210 - 2 * 14) / 25.4 * 96
    assert re.search(
        r"as residual value and [\d.]+ \w USD as salvage in 2050", page.inner_text("body")
    )
    page.close()


@pytest.mark.slow
def test_the_first_page_gives_both_operators_water_and_the_cable(tmp_path):
    project = small("sand-point", {"plan.water.annual_m3": 30_000, "plan.cable.length_km": 80})
    save_report(project, tmp_path / "r.html")
    first_page = body(tmp_path / "r.html").partition("What would change the advice")[0]
    for words in ("Automatic control: ", "Good control is worth", "A m³ costs", "breaks even at"):
        assert words in first_page


@pytest.mark.parametrize(
    ("start", "year", "first"),
    [
        ("2016-01-01", 2027, "2027-01-01"),
        ("2016-02-29", 2027, "2027-03-01"),
        ("2015-07-01 05:00", 2028, "2028-07-01 05:00"),
    ],
)
def test_the_workbooks_hours_fill_the_first_year_whatever_leap_day_the_data_had(start, year, first):
    hours = _in_year(pd.Series(pd.date_range(start, periods=8760, freq="h")), year)
    assert hours[0] == pd.Timestamp(first)
    assert hours.nunique() == 8760 and set(hours.dt.year) == {year}
