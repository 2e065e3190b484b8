"""Single hours, worked by arithmetic, and a year against a plain bucket model."""

import numpy as np
import pytest

from engine import open_project, simulate
from engine.equipment.gensets import build_fleet
from engine.equipment.parameters import Genset, HydroMachines
from engine.equipment.pumped_storage import Penstock, PumpedStorage, Reservoir
from engine.studies.wind_hydro import dispatch

# At this head a cubic metre holds 1 kWh.
STORE = PumpedStorage(
    static_head_m=3600 / 9.81,
    upper=Reservoir(1000.0, 0.0, 0.0),
    lower=Reservoir(1000.0, 0.0, 0.0),
    penstock=Penstock(1, 1.0, 1.0, 1e-12),
    machines=HydroMachines(generating_efficiency=0.8, pumping_efficiency=0.5, part_load_drop=0),
    hydro_units_kw=(100.0, 100.0),
    pump_units_kw=(50.0,),
    is_reversible=True,
)
FLEET = build_fleet((Genset(rated_kw=100, count=2),))
NAMES = (
    "direct hydro diesel unmet pumping desalination too_little too_much full spilled_diesel water"
)


def hour(load, wind, water, must_run=0, limit=1, desalination=0):
    out = np.empty((dispatch.ROWS, 1))
    series = np.array([float(load)]), np.array([float(wind)])
    limits = float(must_run), float(limit), float(desalination)
    dispatch.run_hours(*series, *limits, STORE.table(), FLEET.table, float(water), 0, out)
    found = zip(NAMES.split(), out[:, 0].round(6), strict=False)
    return {name: value for name, value in found if value}


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        pytest.param((100, 140, 0), {"direct": 100, "pumping": 40, "water": 20}, id="pumps"),
        pytest.param((100, 120, 0), {"direct": 100, "too_little": 20}, id="below a pump"),
        pytest.param(
            (100, 170, 0),
            {"direct": 100, "pumping": 50, "too_little": 20, "water": 25},
            id="between steps",
        ),
        pytest.param(
            (100, 400, 0),
            {"direct": 100, "pumping": 250, "too_much": 50, "water": 125},
            id="above all",
        ),
        pytest.param(
            (100, 200, 990), {"direct": 100, "pumping": 20, "full": 80, "water": 1000}, id="fills"
        ),
        pytest.param(
            (100, 200, 1000, 0, 1, 30),
            {"direct": 100, "desalination": 30, "full": 70, "water": 1000},
            id="desalinates",
        ),
        pytest.param((100, 20, 500), {"direct": 20, "hydro": 80, "water": 400}, id="hydro"),
        pytest.param(
            (100, 90, 500),
            {"direct": 80, "hydro": 20, "too_little": 10, "water": 475},
            id="hydro minimum",
        ),
        pytest.param(
            (10, 0, 500),
            {"diesel": 30, "spilled_diesel": 20, "water": 500},
            id="load below any minimum",
        ),
        pytest.param((100, 0, 50), {"hydro": 40, "diesel": 60}, id="runs dry"),
        pytest.param(
            (100, 0, 112.5),
            {"hydro": 70, "diesel": 30, "water": 25},
            id="genset minimum saves water",
        ),
        pytest.param(
            (450, 0, 500), {"hydro": 200, "diesel": 200, "unmet": 50, "water": 250}, id="unmet"
        ),
        pytest.param(
            (100, 100, 0, 40),
            {"direct": 60, "diesel": 40, "pumping": 40, "water": 20},
            id="must run",
        ),
        pytest.param(
            (100, 100, 500, 0, 0.6),
            {"direct": 60, "hydro": 40, "pumping": 40, "water": 470},
            id="wind limit",
        ),
    ],
)
def test_one_hour(given, expected):
    assert hour(*given) == expected


def test_year_with_ideal_machines_equals_a_bucket():
    ideal = {
        "machines": dict.fromkeys(["part_load_drop", "hydro_min_load", "pump_min_load"], 0),
        "pipe": {"diameter_m": 20, "length_m": 1, "fittings_loss": 0},
        "pump_units_kw": [1e5],
        "upper_depth_m": 0,
        "lower_depth_m": 0,
        "initial_level": 0,
    }
    values = {"wind_hydro": ideal, "diesel.units": [{"rated_kw": 6000, "min_load": 0}]}
    hourly = simulate("wind-hydro", open_project("ikaria-1999", values)).hourly
    capacity_kwh, stored_kwh, diesel_kw = 48 * hourly.load_kw.mean(), 0.0, []
    for net_kw in hourly.wind_kw - hourly.load_kw:
        stored_kwh += 0.8 * 0.8 * net_kw if net_kw > 0 else net_kw
        diesel_kw.append(max(-stored_kwh, 0))
        stored_kwh = min(max(stored_kwh, 0), capacity_kwh)
    np.testing.assert_allclose(hourly.diesel_kw, diesel_kw, atol=0.01)
