"""Against Thomas, Deblecker and Ioakimidis (2016), Tables 8 to 13."""

import pytest

from engine import open_project
from engine.studies.microgrid.result import evaluate


def run(scenario, **values):
    project = open_project(f"agios-efstratios-{scenario}", values)
    return evaluate(project.setting(), project.microgrid)


def test_presets_meet_the_published_yields():
    system = run(1).system
    found = (
        *system.turbine_kw.sum(axis=1),
        system.pv_per_kw.sum(),
        system.sun.values.sum() / 365e3,
    )
    assert found == pytest.approx((541_096, 44_663, 1647, 4.1), rel=0.01)
    assert system.site.time[system.site.load_kw.argmax()].month == 8


def test_battery_first_guess_is_equation_19():
    battery = {
        "name": "b",
        "kwh": 1,
        "kw": 1,
        "depth_of_discharge": 0.8,
        "discharge_efficiency": 0.8,
    }
    sizes = {"battery_types": [battery], "autonomy_hours": 24, "converter_efficiency": 1}
    result = run(1, microgrid=sizes, load={"annual_kwh": 365 * 3360})
    assert result.plant["battery_kwh"] == 109_375 * 48 / 1000  # the paper's Ah at 48 V
