"""The ends of the ranges in `requirements.txt`. These tests need a package index."""

import json
import sys

import pytest

from engine import simulate
from engine.support.files import ROOT
from tests.test_install import run

pytestmark = pytest.mark.slow
UV = [sys.executable, "-m", "uv", "--quiet"]
WHEELS = ["--only-binary", ":all:"]

MAIN_JOB = """
import json, sys
from streamlit.testing.v1 import AppTest
import engine
from pages.parts import warm_up
warm_up.begin = lambda: None  # it would go on compiling after the test
project = engine.open_project("sand-point", {"plan": json.loads(sys.argv[1]), "risk.runs": 10})
engine.save_project(project, sys.argv[2])
app = AppTest.from_file("app.py", default_timeout=300).run()
assert not app.exception and app.get("plotly_chart"), app.exception
print(engine.simulate("plan", sys.argv[2]).summary["money"]["npc"])
"""


def test_the_lowest_versions_give_the_same_result(tmp_path):
    """From a TMY3 file, through a saved project, to Plan's cost; and the first page."""
    python, saved = tmp_path / "low" / "bin" / "python", tmp_path / "saved.toml"
    run(*UV, "venv", "--python", sys.executable, tmp_path / "low", cwd=ROOT)
    lowest = ["--resolution", "lowest-direct", "-r", "requirements.txt"]
    run(*UV, "pip", "install", "--python", python, *WHEELS, *lowest, cwd=ROOT)
    plant = json.dumps({"turbines": 2, "pv_kw": 100, "battery_kwh": 300, "converter_kw": 80})
    apart = ["env", f"NUMBA_CACHE_DIR={tmp_path}"]
    npc = run(*apart, python, "-c", MAIN_JOB, plant, saved, cwd=ROOT)
    assert float(npc) == pytest.approx(simulate("plan", saved).summary["money"]["npc"], rel=1e-4)


def test_an_intel_mac_gets_a_wheel_of_the_newest_numba_that_it_may_take():
    """pip takes the newest release that is allowed, whether or not it has a wheel."""
    mac = ["--python-platform", "x86_64-apple-darwin", "--python-version", "3.11"]
    newest, with_wheel = (
        run(*UV[:-1], "pip", "compile", *mac, *more, "requirements.txt", cwd=ROOT).split()
        for more in ([], WHEELS)
    )
    (numba,) = (word for word in newest if word.startswith("numba=="))
    assert numba in with_wheel
