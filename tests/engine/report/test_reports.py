import json
import re
import zipfile

import pandas as pd
import pytest
from openpyxl import load_workbook

from engine import InputError, compare, presets, save_report
from engine.cli import main
from tests.small import small

MARKUP = '</script><img src=x onerror="document.title=1"><b>**a**</b> {{7*7}}'
FORMULA = '=HYPERLINK("#A1")&1+1'


def hostile(text):
    pin = {
        "name": text[:60],
        "study": "wind-hydro",
        "design": {"turbines": 3, "turbine": "generic-300"},
    }
    values = {"name": text, "notes": f"{text}\n#N/A\nbell \a", "compare.pins": [pin]}
    return small("sand-point", values | {"diesel.units": [{"name": text[:40], "rated_kw": 900}]})


@pytest.mark.parametrize("preset", presets())
def test_a_report_on_every_preset(preset, tmp_path):
    result = save_report(small(preset), tmp_path / "r.html")
    text = (tmp_path / "r.html").read_text(encoding="utf-8").partition("<script>")[0]
    assert result.project.name in text
    assert text.count('class="chart"') == 6
    assert not re.search(
        r"\b(nan|NaN|inf|None)\b(?!\.</li>)", re.sub(r'data-figure="[^"]*"', "", text)
    )


def test_the_report_opens_offline_prints_and_keeps_text_as_text(browser, tmp_path):
    save_report(hostile(MARKUP), tmp_path / "r.html")
    page, seen = browser.new_page(), []
    page.route(re.compile("^(?!file:)"), lambda route: route.abort())
    page.on("request", lambda request: seen.append(request.url))
    page.on("pageerror", lambda error: seen.append(str(error)))
    page.goto((tmp_path / "r.html").as_uri())
    page.locator(".chart .cartesianlayer .subplot").nth(5).wait_for(state="attached")
    assert seen == [(tmp_path / "r.html").as_uri()]
    assert page.title() == page.inner_text("h1") == f"{MARKUP}: what to build"
    assert page.locator("img").count() == 0
    assert MARKUP[:60] in page.inner_text("table.options")
    assert f"{MARKUP[:19]}…" in page.locator(".annotation-text").all_text_contents()
    for heading in ("Recommendation", "Risk", "Warnings", "Inputs", "Data sources", "Assumptions"):
        assert heading in page.locator("h2").all_inner_texts()
    page.emulate_media(media="print")
    assert page.evaluate("document.body.scrollWidth") <= (210 - 2 * 14) / 25.4 * 96  # A4
    page.close()


@pytest.mark.slow
def test_the_workbook_adds_up_and_holds_no_formula(tmp_path):
    project, path = hostile(FORMULA), tmp_path / "r.xlsx"
    result = save_report(project, path)
    with zipfile.ZipFile(path) as parts:
        assert not any(b"<f>" in parts.read(name) for name in parts.namelist())
    book = load_workbook(path)
    cells = [cell for row in book["Summary"].iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value in (FORMULA, "#N/A")} == {"s"}
    assert book["Summary"]["A1"].value == FORMULA

    sheets = pd.read_excel(path, ["Cash flows", "Hourly", "Risk runs"])
    present = sheets["Cash flows"].groupby("Option", sort=False)["Present value (€)"].sum()
    assert list(present) == pytest.approx([o["money"]["npc"] for o in result.summary["options"]])
    assert present.index[-1] == FORMULA
    pd.testing.assert_frame_equal(sheets["Hourly"], result.hourly, check_dtype=False)
    assert len(sheets["Risk runs"]) == 10


@pytest.mark.slow
def test_the_commands_on_a_measured_island(real_data, tmp_path, capsys):
    source = str(real_data / "ouessant.toml")
    assert main(["compare", source, "--json", "--table", str(tmp_path / "t.csv")]) == 0
    assert json.loads(capsys.readouterr().out) == compare(source).summary
    assert len(pd.read_csv(tmp_path / "t.csv")) == 5
    assert main(["risk", "microgrid", source, "--best", "--json"]) == 0
    assert (
        json.loads(capsys.readouterr().out)["design"]
        == compare(source).summary["options"][2]["design"]
    )
    for name in ("r.html", "r.XLSX"):
        assert main(["report", source, "-o", str(tmp_path / name)]) == 0
        assert (tmp_path / name).stat().st_size > 100_000


def test_a_name_that_looks_like_a_key_stays_as_typed(tmp_path):
    save_report(hostile("my finance.years"), tmp_path / "r.html")
    assert "my “Project life”" not in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_set_comes_after_the_present_prices(capsys):
    fuel = ["--set", "diesel.fuel_price_per_l=2"]
    assert main(["compare", "ikaria-2005", "--present-prices", *fuel]) == 0
    assert "2.00 €/L and present-day costs" in capsys.readouterr().out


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
