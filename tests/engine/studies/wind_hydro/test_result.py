"""Sizing, pricing, warnings, edge cases and caching of one design."""

import pytest

from engine import InputError, open_project
from engine.studies.wind_hydro import dispatch
from engine.studies.wind_hydro.result import evaluate, swings
from engine.studies.wind_hydro.search import choose, rank_turbines
from engine.studies.wind_hydro.text import headline


def run(values=None, **sizes):
    project = open_project("ikaria-1999", {"wind_hydro": sizes} | (values or {}))
    return evaluate(project.setting(), project.wind_hydro)


def test_sizing_rules():
    store = run().design.store
    assert store.upper.usable_m3 == pytest.approx(
        48 * 18_570_000 / 8760 * 3600 / (0.8 * 9.81 * 156)
    )
    assert store.hydro_units_kw == (2700, 2700)
    assert store.pump_units_kw == (500,) * 5  # up to 80% of one reversible unit: 2,160 kW
    assert run(turbines=40).design.store.pump_units_kw == (500,) * 12  # 12,000 − 900 − 5,400 kW


def test_capital_is_built_up_from_component_prices():
    result = run(pipe={"length_m": 1000, "diameter_m": 1.5})
    parts = 6000 * 1300 + 5400 * 228 + 2500 * 200 + 1000 * 1.5 * 322 + 20 * 49_301
    parts += result.design.store.upper.usable_m3 * 10.35
    assert result.capital == pytest.approx(parts / (1 - 0.085))


def test_scale_exponent_mark_up_and_a_lower_reservoir_to_build():
    costs = {"scale_exponent": 0.9, "island_markup": 0.5}
    result = run({"costs": costs}, lower_reservoir_exists=False, lower_reservoir_m3=None)
    capital = {asset.name: asset.capital for asset in result.priced.assets}
    assert capital["Wind turbines"] == pytest.approx(1.5 * 300 * 1300 * 20**0.9)
    one_day_m3 = result.design.store.upper.usable_m3 / 2
    assert capital["Reservoirs"] == pytest.approx(1.5 * 2 * one_day_m3 * 10.35 * 2**0.9)


def test_present_day_reservoirs_are_priced_by_energy():
    costs = {"reservoir_per_m3": None, "reservoirs_per_kwh": None}
    result = run({"costs": costs}, lower_reservoir_exists=False, lower_reservoir_m3=None)
    reservoirs = next(asset for asset in result.priced.assets if asset.name == "Reservoirs")
    assert reservoirs.capital == pytest.approx(72 * 48 * 18_570_000 / 8760)


def test_nothing_built_is_diesel_alone():
    result = run(turbines=0, autonomy_hours=0)
    money = result.money
    assert (money["capital"], money["npv"], result.energy["renewable_share"]) == (0, 0, 0)
    assert money["npv_index"] is money["irr"] is money["payback_years"] is None
    assert money["npc"] == pytest.approx(money["diesel_alone_npc"])
    assert headline(result).startswith("With no turbines and no storage")


def test_no_storage_costs_no_hydro():
    result = run({"desalination.modules": 0}, autonomy_hours=0)
    assert result.capital == pytest.approx(6000 * 1300 / (1 - 0.085))
    assert (result.energy["hydro_share"], result.money["break_even_price_per_mwh"]) == (0, None)


def test_plant_that_never_pays_back_says_so():
    result = run({"finance": {"selling_price_per_mwh": 0, "wind_price_per_mwh": 0}})
    assert headline(result).endswith("do not pay back.")


def test_no_gensets():
    result = run({"diesel.units": []})
    assert result.energy["unmet_share"] > 0.05
    assert result.money["diesel_alone_lcoe_per_kwh"] is None
    assert "of the demand" in headline(result)


@pytest.mark.parametrize(
    ("sizes", "warning"),
    [
        ({"turbines": 0}, "nothing fills the reservoir"),
        ({"pipe": {"diameter_m": 0.5}}, "too narrow: it holds hydro output"),
        ({"pipe": {"diameter_m": 1.05}}, "too narrow: at full power"),
        ({"static_head_m": 900}, "outside the usual range"),
        ({"static_head_m": 40, "upper_depth_m": 20}, "The head swings"),
        ({"lower_reservoir_m3": 100_000}, "only 33% of the upper one"),
        ({"initial_level": 1, "turbines": 3}, "emptier than it began"),
    ],
)
def test_warnings(sizes, warning):
    assert any(warning in text for text in run(**sizes).design_warnings)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"wind_hydro.turbine": "enercon-e70"}, "Did you mean 'enercon-e70-2300'"),
        ({"wind_hydro.offers": [{"turbine": "x"}]}, r"offers\[1\]\.turbine = 'x'"),
        ({"wind_hydro.pump_unit_kw": 0.5}, "would take 4,320 pumps"),
        ({"wind_hydro.static_head_m": 15}, r"upper_depth_m \(10 m\) is more than half"),
        ({"grid.must_run_kw": 7000}, r"more than all the gensets can give \(6,310 kW\)"),
    ],
)
def test_impossible_plant_is_named(values, message):
    with pytest.raises(InputError, match=message):
        run(values)


def test_money_changes_repeat_no_hourly_simulation(monkeypatch):
    calls, run_hours = [], dispatch.run_hours
    monkeypatch.setattr(dispatch, "run_hours", lambda *a: calls.append(1) or run_hours(*a))

    def show_everything(values):
        result = run({"seed": 77} | values, search={"max_turbines": 4})
        swings(result)
        choose(result.setting, result.study)
        return result.money

    before = show_everything({})
    assert calls
    calls.clear()
    for key, value in {
        "finance.subsidy": 0.4,
        "finance.selling_price_per_mwh": 99,
        "diesel.fuel_price_per_l": 2,
        "costs.wind_per_kw": 900,
        "wind_hydro.lower_reservoir_exists": False,
    }.items():
        assert show_everything({key: value}) != before
    assert not calls


def test_tornado_bars_equal_separate_runs():
    bars = {swing.name: swing for swing in swings(run())}
    for name, values in {
        "Selling price": {"finance.selling_price_per_mwh": 180},
        "Discount rate": {"finance.discount_rate": 0.10},
        "Wind speed": {"wind.mean_speed_ms": 9.8 * 1.1},
    }.items():
        assert bars[name].npv_higher == pytest.approx(run(values).money["npv"])


def test_ranking_weighs_only_what_is_scored():
    offer = {"turbine": "generic-300", "price_per_kw": 2600, "service": 5}
    result = run(offers=[offer])
    ranking = rank_turbines(result.setting, result.study)
    generic = next(ranked for ranked in ranking if ranked.model.name == "generic-300")
    relative_yield = generic.yield_kwh_per_kw / max(r.yield_kwh_per_kw for r in ranking)
    assert generic.score == pytest.approx(100 * (50 * relative_yield + 50 * 0.5 + 40 * 0.5) / 140)
    assert [r.score for r in ranking] == sorted((r.score for r in ranking), reverse=True)
    assert result.priced.assets[0].capital == 6000 * 2600
