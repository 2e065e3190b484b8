"""A guess about a file reaches the user on every way, until it is confirmed."""

import json

import pandas as pd
import pytest

from engine import open_project, save_project, save_report, simulate
from engine.cli import main
from engine.report import content
from tests.pages.app import drop, html, open_app, project, show
from tests.small import small

TIME = pd.date_range("2023-01-01", periods=8760, freq="h")
RIVAL, HEIGHT, CLOCK = "Feeder 2 (kW)", "10 m was taken", "on the island"


@pytest.fixture
def source(tmp_path):
    table = {"time": TIME, "Load (kW)": 90 + TIME.hour, RIVAL: 50, "Wind (m/s)": 4 + TIME.day / 4}
    pd.DataFrame(table).to_csv(tmp_path / "year.csv", index=False)
    keys = 'format = 1\nload.file = "year.csv"\nwind.file = "year.csv"\n'
    (tmp_path / "island.toml").write_text(keys)
    return tmp_path / "island.toml"


def said(source, values=()):
    summary = simulate("wind-hydro", open_project(source, values)).summary
    text = " ".join(summary["warnings"] + summary["assumptions"])
    return [words for words in (RIVAL, HEIGHT, CLOCK) if words in text]


@pytest.mark.parametrize("is_saved", [False, True])
def test_a_result_names_each_guess_until_its_key_is_set(source, is_saved):
    if is_saved:
        save_project(open_project(source), source)
    assert said(source) == [RIVAL, HEIGHT, CLOCK]
    assert said(source, {"load.column": "Load (kW)"}) == [HEIGHT, CLOCK]
    assert said(source, {"wind.height_m": 10}) == [RIVAL, CLOCK]
    assert said(source, {"load.confirmed": True, "wind.confirmed": True}) == []
    assert open_project(source).load.column == "Load (kW)"


def test_the_commands_print_them(source, capsys):
    file = str(source.with_name("year.csv"))
    main(["simulate", "wind-hydro", str(source)])
    output = capsys.readouterr()
    assert RIVAL in output.err and HEIGHT in output.err and CLOCK in output.out
    main(["inspect", file, "--as", "load"])
    output = capsys.readouterr()
    assert f"not '{RIVAL}'. That is a guess: set --column." in output.err and CLOCK in output.out
    main(["inspect", file, "--as", "load", "--column", "Load", "--stamps", "start", "--json"])
    facts = json.loads(capsys.readouterr().out)["facts"]
    assert {key: fact["basis"] for key, fact in facts.items()} == {
        "column": "user",
        "unit": "file",
        "utc_offset_hours": "guess",
        "stamps": "user",
    }


def test_the_reports_first_page_has_them(source, tmp_path, monkeypatch):
    monkeypatch.setattr(content, "turning_points", lambda *_: [])
    save_report(small(source), tmp_path / "r.html")
    first, _, rest = (tmp_path / "r.html").read_text().partition("Bill of machines")
    assert RIVAL in first and HEIGHT in first and "island&#39;s clock" in rest


@pytest.mark.slow
@pytest.mark.parametrize("page", ["island", "plan", "wind_hydro", "compare"])
def test_a_page_shows_them_until_one_click(source, page):
    app = open_app("island")
    app.session_state["workspace"].add(small(source))
    app.switch_page(f"pages/{page}.py").run()
    assert all(words in html(app) for words in (RIVAL, HEIGHT, CLOCK))
    for _ in range(2 if page == "island" else 1):  # there, each card has its own
        next(button for button in app.button if button.label == "That is right").click().run()
    assert "Guessed" not in html(app) and project(app).wind.confirmed


def test_a_guess_that_series_share_is_listed_once(source):
    app = drop(open_app("island"), ("year.csv", source.with_name("year.csv").read_text()))
    assert html(show(app, "At a glance")).count("on the island&#x27;s clock") == 1
