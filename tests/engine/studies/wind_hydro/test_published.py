"""Against Kaldellis and Kavadias (2001), and against measured islands."""

import pytest

from engine import open_project, optimize, simulate

PEAKS_KW = {"kithnos-1999": 1960, "ikaria-1999": 5400, "karpathos-1999": 6500}


def run(source, seed=0, **sizes):
    return simulate("wind-hydro", open_project(source, {"wind_hydro": sizes, "seed": seed}))


def energy(source, **sizes):
    return run(source, **sizes).summary["energy"]


@pytest.mark.parametrize("preset", PEAKS_KW)
def test_the_papers_designs_meet_its_peaks_without_a_warning(preset):
    result = run(preset)
    assert result.hourly.load_kw.max() == pytest.approx(PEAKS_KW[preset])
    assert result.summary["warnings"] == []


def test_kithnos_turbine_range_follows_the_equations():
    # 1,960 kW / 300 kW rounds up to 7; 5,216 MWh / 3,065 kWh/kW / 0.5 / 300 kW to 12.
    assert run("kithnos-1999").summary["plant"]["advised_turbines"] == [7, 12]


def test_ikarias_gensets_burn_270_g_per_kwh():
    alone = energy("ikaria-1999", turbines=0)
    assert 840 * alone["fuel_l"] / alone["diesel_kwh"] == pytest.approx(270, abs=2)


@pytest.mark.parametrize("preset", PEAKS_KW)
def test_returns_diminish(preset):
    turbines = (5, 12, 20) if "kithnos" in preset else (13, 20, 27)
    few, middle, most = (energy(preset, turbines=n)["diesel_off_share"] for n in turbines)
    assert middle - few > most - middle > 0
    one, two, three = (energy(preset, autonomy_hours=h)["diesel_off_share"] for h in (24, 48, 72))
    assert 0.5 < (two - one) / (three - one) < 0.8


def test_small_pumps_absorb_more_in_a_small_plant():
    small, large = (
        energy("ikaria-1999", turbines=13, autonomy_hours=24, pump_unit_kw=kw) for kw in (500, 1000)
    )
    assert small["charge_kwh"] > large["charge_kwh"]


def test_el_hierro(real_data):
    source = real_data / "el-hierro-2018.toml"
    ideal = simulate("wind-hydro", source).summary
    assert ideal["energy"]["load_kwh"] == pytest.approx(43_579_000, rel=0.005)
    assert ideal["energy"]["wind_kwh"] == pytest.approx(34_905_000, rel=0.005)
    assert 0.63 <= ideal["energy"]["renewable_share"] <= 0.73
    assert any("lower reservoir holds 150,000" in warning for warning in ideal["warnings"])
    real = simulate("wind-hydro", open_project(source, {"grid.must_run_kw": 1500})).summary
    assert real["energy"]["renewable_share"] == pytest.approx(0.56, abs=0.04)


def test_ouessant_runs_with_everything_derived(real_data):
    result = optimize("wind-hydro", real_data / "ouessant.toml")
    assert result.summary["energy"]["load_kwh"] == pytest.approx(6_774_979)
    assert result.hourly.load_kw.max() == 1707
    assert result.summary["money"]["npc"] < result.summary["money"]["diesel_alone_npc"]
    assert "Head: 200 m, a typical value." in result.summary["assumptions"]
