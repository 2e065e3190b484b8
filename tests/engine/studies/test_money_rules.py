"""Rules of money that hold in every study where they can arise."""

from itertools import pairwise

import pytest

from engine import InputError, Project, open_project, simulate

ISLAND = {"island": {"latitude": 37, "longitude": 25}, "load.annual_kwh": 10e6}
ISLAND |= {"wind.mean_speed_ms": 7, "solar.annual_kwh_per_m2": 1750}
FUEL_YEARS = sum((1.032 / 1.08) ** year for year in range(1, 21))


def summary(study, values=()):
    return simulate(study, Project().with_values(ISLAND).with_values(dict(values))).summary


def test_storage_pays_for_the_litres_that_its_own_year_burns():
    """Both studies have 3,200 kW of wind and no store, beside gensets that are too large."""
    values = {"grid.must_run_kw": 100, "diesel.units": [{"rated_kw": 1650, "count": 2}]}
    values |= {"wind_hydro": {"turbines": 4, "autonomy_hours": 0}}
    values |= {"storage": {"autonomy_hours": 0, "peak_margin": 1.177344}}
    storage, wind_hydro = summary("storage", values), summary("wind-hydro", values)
    for key in ("fuel_l", "renewable_share"):
        assert storage["energy"][key] == pytest.approx(wind_hydro["energy"][key], rel=1e-5)
    # Upkeep and wear do not follow the price of fuel, so a dearer litre shows the litres.
    dearer = summary("storage", values | {"diesel.fuel_price_per_l": 2.2})
    assert dearer["money"]["npc"] - storage["money"]["npc"] == pytest.approx(
        storage["energy"]["fuel_l"] * FUEL_YEARS
    )


@pytest.mark.parametrize("study", ["wind-hydro", "firm-power", "plan"])
def test_a_plant_that_pays_loses_nothing_by_running_a_year_longer(study):
    values = {"costs.wind_life_years": 20, "finance.selling_price_per_mwh": 600}
    values |= {"plan": {"turbines": 2}} if study == "plan" else {}
    runs = [summary(study, values | {"finance.years": years}) for years in (20, 21, 22, 25, 41, 42)]
    npv = [run["money"]["npv"] for run in runs]
    assert 0 < npv[0] < npv[1]
    assert all(later >= sooner * (1 - 1e-9) for sooner, later in pairwise(npv))
    assert any("wears out in the last year" in note for note in runs[1]["assumptions"])
    assert any("too late to pay for itself" in note for note in runs[2]["assumptions"])


def test_the_last_year_is_run_on_the_old_farm():
    def npv(life_years):
        values = {"finance": {"years": 21, "selling_price_per_mwh": 600}}
        return summary("wind-hydro", values | {"costs.wind_life_years": life_years})["money"]["npv"]

    assert npv(20) == npv(50) > npv(10)


@pytest.mark.parametrize("study", ["microgrid", "storage", "stand-alone"])
def test_a_study_without_a_loan_takes_any_grant(study):
    granted = {"finance.subsidy": 0.8}
    with_loan, without = summary(study, granted), summary(study, granted | {"finance.loan": 0})
    assert with_loan["money"] == without["money"]


@pytest.mark.parametrize("study", ["wind-hydro", "firm-power", "plan"])
def test_an_owner_cannot_raise_more_than_the_capital(study):
    with pytest.raises(InputError, match=r"finance\.subsidy.*more than the whole capital"):
        summary(study, {"finance.subsidy": 0.8, "finance.loan": 0.3})


@pytest.mark.parametrize("study", ["wind-hydro", "firm-power", "plan"])
def test_a_subsidy_reduces_a_loan_that_nobody_has_given_and_says_so(study):
    granted = {"finance.subsidy": 0.8}
    reduced, given = summary(study, granted), summary(study, granted | {"finance.loan": 0.2})
    assert reduced["money"] == given["money"]
    (said,) = set(reduced["warnings"]) - set(given["warnings"])
    assert "finance.loan is 20% of the capital, which is all" in said


def test_a_heat_credit_above_the_plants_cost_is_said():
    run = summary("microgrid", {"microgrid": {"turbines": [8], "heat": {"load": 2}}})
    money = run["money"]
    assert money["lcoe_per_kwh"] < 0 < money["lcoe_before_heat_credit_per_kwh"]
    assert any("heat" in warning and "exceeds" in warning for warning in run["warnings"])
    assert not any("exceeds" in warning for warning in summary("microgrid")["warnings"])


@pytest.mark.parametrize("study", ["wind-hydro", "firm-power", "microgrid"])
def test_the_papers_say_what_idle_gensets_earn(study):
    working = [{"rated_kw": 410, "count": 2}, {"rated_kw": 820, "count": 3}]
    idle = {"rated_kw": 3000, "count": 2, "idle_fuel_l_per_kwh": 0.1}
    fewer, more = (summary(study, {"diesel.units": units}) for units in (working, [*working, idle]))
    salvage = 6000 * 458 * (1.032 / 1.08) ** 20
    assert fewer["money"]["npc"] - more["money"]["npc"] == pytest.approx(salvage)
    (warning,) = (warning for warning in more["warnings"] if "salvage" in warning)
    assert "no running hours" in warning
    assert not any("salvage" in warning for warning in fewer["warnings"])


@pytest.mark.parametrize(
    ("study", "preset", "table"),
    [("wind-hydro", "ikaria-1999", "wind_hydro"), ("firm-power", "lesbos-2007", "firm_power")],
)
def test_an_upper_lake_is_not_paid_for(study, preset, table):
    def run(lake_m3):
        return simulate(study, open_project(preset, {f"{table}.upper_lake_m3": lake_m3})).summary

    upper_m3 = simulate(study, preset).hourly.upper_reservoir_m3.max()
    none, half, whole, more = (run(share * upper_m3) for share in (0, 0.5, 1.1, 2))
    capital = [one["money"]["capital"] for one in (none, half, whole, more)]
    assert capital[0] > capital[1] > capital[2] == pytest.approx(capital[3])
    assert whole["energy"] == none["energy"]
