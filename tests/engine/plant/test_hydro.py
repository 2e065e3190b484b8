"""Hours with both stores, worked by arithmetic."""

from dataclasses import replace

import numpy as np
import pytest

from engine import Project
from engine.equipment.parameters import HydroMachines, Pipe
from engine.equipment.waterway import Waterway
from engine.project.model import table_of
from engine.site.site import WindYear
from engine.studies.plan.result import evaluate
from engine.studies.plan.study import PLAN

BATTERY = {"name": "b", "kwh": 100, "kw": 100, "depth_of_discharge": 1, "round_trip": 1}
# The pipe is too wide to lose anything, so half of what is pumped comes back.
WORKS = {
    "static_head_m": 200,
    "pipe": {"diameter_m": 20, "length_m": 1, "fittings_loss": 0},
    "machines": {"generating_efficiency": 1, "pumping_efficiency": 0.5, "part_load_drop": 0},
}


@pytest.fixture
def run(monkeypatch):
    def run_hours(hours, values=None, **sizes):
        """`hours` are (load, wind, PV) from 1 January. The rest of the year drains both stores."""
        plan = {
            "turbine": "generic-300",
            "turbines": 1,
            "pv_kw": 1,
            "battery": "b",
            "battery_kwh": 100,
            "converter_kw": 1000,
            "hydro_kw": 40,
            "pump_kw": 60,
            "reservoir_kwh": 1000,
            "operation.reserve": dict.fromkeys(["load", "pv", "wind"], 0),
        } | sizes
        project = Project().with_values(
            {
                "load.annual_kwh": 1e6,
                "diesel.units": [{"rated_kw": 100, "min_load": 0.4}],
                "microgrid": {"battery_types": [BATTERY], "converter_efficiency": 1},
                "wind_hydro": WORKS,
                **{f"plan.{key}": value for key, value in plan.items()},
                **(values or {}),
            }
        )
        load, wind, pv = np.array([*hours, *[(90, 0, 0)] * (8760 - len(hours))], dtype=float).T
        monkeypatch.setattr("engine.plant.case.pv_output_per_kw", lambda *_: pv)
        setting = project.setting()
        site = replace(setting.site, load_kw=load, wind=WindYear(wind / 300, True, 10, 0.1, 1.2))
        table = evaluate(
            replace(setting, site=site), table_of(project, PLAN)
        ).operation.balance.table()
        columns = {
            "diesel_kw": "diesel",
            "hydro_kw": "hydro",
            "pumping_kw": "pump",
            "battery_charge_kw": "charge",
            "battery_discharge_kw": "discharge",
            "spilled_kw": "spilled",
            "unmet_kw": "unmet",
        }
        last = table.iloc[len(hours) - 1]
        return {name: round(last[key], 4) for key, name in columns.items() if last[key] > 1e-4}

    return run_hours


FILL = [(10, 300, 0)] * 3  # the battery is then full, and 150 kWh of water is above


@pytest.mark.parametrize(
    ("hours", "expected"),
    [
        ([(10, 40, 0)], {"charge": 30}),
        ([(10, 90, 0)], {"charge": 50, "pump": 30}),
        ([(10, 180, 0)], {"charge": 70, "pump": 100}),
        ([(10, 300, 0)], {"charge": 100, "pump": 100, "spilled": 90}),
        ([(10, 0, 90)], {"charge": 50, "pump": 30}),
        ([*FILL, (30, 0, 0)], {"hydro": 30}),
        ([*FILL, (30, 0, 20)], {"hydro": 10}),
        ([*FILL, (70, 0, 0)], {"hydro": 40, "discharge": 30}),
        # The genset's minimum of 40 kW spares the battery, which is the last to be asked.
        ([*FILL, (150, 0, 0)], {"hydro": 40, "discharge": 70, "diesel": 40}),
        # The battery is down to 20 kWh, and spare hydro takes it back to 35.
        ([*FILL, (120, 0, 0), (10, 0, 0)], {"hydro": 25, "charge": 15}),
        # The last 30 kWh of water.
        ([*FILL, *[(40, 0, 0)] * 3, (40, 0, 0)], {"hydro": 30, "discharge": 10}),
    ],
)
def test_the_order_of_the_stores(run, hours, expected):
    assert run(hours) == expected


def test_pv_reaches_the_pumps_only_through_the_converter(run):
    assert run([(10, 0, 300)], converter_kw=30) == {"charge": 100, "pump": 20, "spilled": 170}


def test_wind_that_the_grid_turns_away_pumps_with_the_idle_machines(run):
    limited = {"grid.direct_wind_limit": 0.5}
    hour = run([*FILL, (60, 300, 0)], limited, battery_kwh=0)
    assert hour == {"hydro": 30, "pump": 70, "spilled": 200}


def test_water_counts_as_reserve_only_while_there_is_some(run):
    reserve = {"plan.operation.reserve.wind": 0.5}
    assert "diesel" in run([(60, 60, 0)], reserve, battery_kwh=0)
    assert "diesel" not in run([*FILL, (60, 60, 0)], reserve, battery_kwh=0)


def test_the_round_trip_by_arithmetic():
    pipe = Pipe(length_m=20_000)  # so long that the loss of 3% sets its width
    traits = Waterway(200, pipe, HydroMachines(), 0).traits(np.array([900.0]), np.array([0.0]))
    part_load, down = 1 - 0.25 * 0.25**2, 0.03 * 0.75**2
    up = down * 0.81**2  # pumping at the same power moves 0.81 of the flow
    assert traits.round_trip[0] == pytest.approx(0.81 * part_load**2 * (1 - down) / (1 + up), 1e-4)
    assert traits.kwh_per_m3[0] == pytest.approx(0.9 * part_load * (1 - down) * 0.545, 1e-4)
