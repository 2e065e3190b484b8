"""Single hours and short runs, worked by arithmetic."""

from dataclasses import replace

import numpy as np
import pytest

from engine import Project
from engine.plant.kernel import lanes
from engine.site.site import WindYear
from engine.studies.microgrid.result import evaluate

BATTERY = {"name": "b", "kwh": 100, "kw": 50, "depth_of_discharge": 1, "round_trip": 0.64}


@pytest.fixture
def run(monkeypatch):
    def run_hours(load, wind=0, pv=0, gensets=(), battery=None, bus="ac", values=None, **study):
        """Hour 0 onwards; series repeat through the year. The converter is 50% efficient."""
        reserve = dict.fromkeys(["load", "pv", "wind"], 0)
        study = {
            "turbine_types": [{"model": "generic-300", "bus": bus}],
            "turbines": 1,
            "pv_kw": 1,
            "battery_types": [BATTERY],
            "batteries": int(battery is not None),
            "initial_charge": battery or 0,
            "converter_kw": 1000,
            "converter_efficiency": 0.5,
            "reserve": reserve,
        } | study
        units = [
            unit if isinstance(unit, dict) else {"rated_kw": unit, "min_load": 0.4}
            for unit in gensets
        ]
        project = Project().with_values(
            {"load.annual_kwh": 1e6, "diesel.units": units, "microgrid": study} | (values or {})
        )
        setting, (load, wind, pv) = (
            project.setting(),
            (np.resize(np.array(x, float), 8760) for x in (load, wind, pv)),
        )
        monkeypatch.setattr("engine.studies.microgrid.system.pv_output_per_kw", lambda *_: pv)
        site = replace(setting.site, load_kw=load, wind=WindYear(wind / 300, True, 10, 0.1, 1.2))
        return evaluate(replace(setting, site=site), project.microgrid)

    return run_hours


def hour(result, at=0):
    row = result.operation.balance.table().iloc[at].drop(["time", "load_kw", "wind_kw", "pv_kw"])
    return {name.rpartition("_")[0]: round(value, 6) for name, value in row.items() if value}


def shortage_kw(result):
    return result.operation.record[lanes.SHORTAGE_KW][0]


def test_required_capacity_of_290_load_80_wind_and_100_pv_is_384(run):
    result = run(290, 80, 100, reserve={}, converter_efficiency=1)
    assert shortage_kw(result) + 80 + 100 == pytest.approx(384)


def test_shortage_differs_from_unmet_load(run):
    result = run(55, gensets=[50], reserve={"load": 20 / 55})
    assert (shortage_kw(result), hour(result)["unmet"]) == pytest.approx((25, 5))


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (
            {"load": 10, "wind": 50, "battery": 0},
            {"charge": 20, "converter_loss": 20, "stored": 16},
        ),
        (
            {"load": 10, "pv": 100, "battery": 0},
            {"charge": 50, "spilled": 30, "converter_loss": 10, "stored": 40},
        ),
        ({"load": 10, "wind": 20, "bus": "dc"}, {"converter_loss": 10}),
        ({"load": 20, "battery": 1}, {"discharge": 40, "converter_loss": 20, "stored": 50}),
        (
            {"load": 20, "pv": 100, "converter_kw": 5},
            {"unmet": 15, "spilled": 90, "converter_loss": 5},
        ),
        ({"load": 10, "gensets": [100]}, {"diesel": 40, "spilled": 30}),
        # Load following: the genset's minimum spares the battery some of its 25 kW.
        (
            {"load": 60, "gensets": [100], "battery": 1},
            {"diesel": 40, "discharge": 40, "converter_loss": 20, "stored": 50},
        ),
        (
            {"load": 60, "gensets": [100], "battery": 0, "strategy": "cycle-charging"},
            {"diesel": 100, "charge": 20, "converter_loss": 20, "stored": 16},
        ),
        # Cycle charging stops short of excess: PV fills the battery, and its rest serves the load.
        (
            {"load": 80, "pv": 70, "gensets": [100], "battery": 0, "strategy": "cycle-charging"},
            {"diesel": 70, "charge": 50, "converter_loss": 10, "stored": 40},
        ),
        (
            {"load": 30, "gensets": [{"rated_kw": 100, "bus": "dc"}]},
            {"diesel": 60, "converter_loss": 30},
        ),
        (
            {"load": 90, "wind": 90, "gensets": [100], "values": {"grid.must_run_kw": 50}},
            {"diesel": 50, "spilled": 50},
        ),
        (
            {"load": 90, "wind": 90, "gensets": [100], "values": {"grid.direct_wind_limit": 0.5}},
            {"diesel": 45, "spilled": 45},
        ),
    ],
)
def test_one_hour(run, given, expected):
    assert hour(run(**given)) == expected


def test_reserve_starts_a_genset_unless_the_battery_covers_it(run):
    assert hour(run(100, 120, gensets=[50], reserve={"wind": 0.3, "load": 0})) == {
        "diesel": 20,
        "spilled": 40,
    }
    assert "diesel" not in hour(
        run(100, 120, gensets=[50], reserve={"wind": 0.3, "load": 0}, battery=1)
    )


def test_cycle_charging_goes_on_to_the_set_point(run):
    result = run(10, gensets=[60], battery=0, strategy="cycle-charging")
    # 50 kW of spare output stores 20 kWh an hour; then the battery gives 25 kWh an hour.
    assert list(result.operation.balance.stored_kwh[:6]) == pytest.approx([20, 40, 60, 80, 55, 30])
    assert list(result.operation.balance.diesel_kw[:6]) == [60, 60, 60, 60, 0, 0]


def test_while_charging_the_battery_still_prevents_unmet_load(run):
    result = run([10, 65], gensets=[60], battery=0, strategy="cycle-charging")
    assert hour(result, 1) == {"diesel": 60, "discharge": 10, "converter_loss": 5, "stored": 7.5}


@pytest.mark.parametrize(("fuel_price", "running"), [(0.01, [8760, 0]), (2.0, [0, 8760])])
def test_the_cheapest_combination_weighs_fuel_against_hourly_cost(run, fuel_price, running):
    thirsty, large = {"rated_kw": 100, "fuel_l_per_kwh": 0.5}, {"rated_kw": 200}
    result = run(90, gensets=[thirsty, large], values={"diesel.fuel_price_per_l": fuel_price})
    assert [unit.hours for unit in result.operation.units] == running


def test_self_discharge(run):
    result = run(1, 1, battery=1, battery_types=[BATTERY | {"self_discharge_per_day": 0.1}])
    assert result.operation.balance.stored_kwh[23] == pytest.approx(90)


@pytest.mark.parametrize(
    ("heat", "boiler_kw"),
    [
        ({"from_surplus": False, "from_gensets": False}, 100),
        ({"from_gensets": False}, 70),
        ({"from_gensets": False, "dump_load_kw": 5}, 95),
        ({"from_surplus": False}, 100 - 0.25 * (9.84 * (2.8 + 0.253 * 40) - 40)),
    ],
)
def test_heat(run, heat, boiler_kw):
    result = run(10, gensets=[100], heat={"load": 10} | heat)
    assert result.energy["boiler_fuel_l"] == pytest.approx(8760 * boiler_kw / 8.365)


@pytest.mark.parametrize("source", ["pv", "wind"])
def test_output_that_the_converter_cannot_pass_needs_no_reserve(run, source):
    """Half of 1,000 kW may fail, and the converter of 120 kW is still full."""
    given = {"reserve": {source: 0.5, "load": 0.1}, "converter_efficiency": 1, "converter_kw": 120}
    assert hour(run(100, gensets=[500], bus="dc", **{source: 1000}, **given)) == {"spilled": 900}
    assert "diesel" in hour(run(100, gensets=[500], bus="dc", **{source: 200}, **given))
