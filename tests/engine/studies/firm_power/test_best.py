from itertools import product

import pytest

from engine import InputError, open_project, optimize, simulate
from engine.studies.firm_power import search

SMALL = {
    "new_wind_kw": {"min": 6000, "max": 18_000, "step": 6000},
    "hydro_kw": {"min": 3000, "max": 15_000, "step": 6000},
    "reservoir_multiples": [2, 4],
    "min_hydro_kw": 0,
}
NAMES = ("new_wind_kw", "hydro_kw", "reservoir_multiple")
SIZES = list(product((6000, 12_000, 18_000), (3000, 9000, 15_000), (2, 4)))


def lesbos(values=None, **search):
    return open_project("lesbos-2007", {"firm_power.search": SMALL | search} | (values or {}))


def single(sizes, finance=None):
    values = {"firm_power": dict(zip(NAMES, sizes, strict=True)), "finance": finance or {}}
    return simulate("firm-power", lesbos(values)).summary


def test_every_row_equals_a_single_run():
    table = optimize("firm-power", lesbos()).designs.to_dict("records")
    assert sorted(tuple(row[name] for name in NAMES) for row in table) == SIZES
    for row in table:
        found = single([row[name] for name in NAMES])
        expected = found["design"] | found["energy"] | found["money"] | found["conditions"]
        shared = row.keys() & expected.keys()
        assert len(shared) > 15
        assert {key: row[key] for key in shared} == pytest.approx(
            {key: expected[key] for key in shared}
        )


@pytest.mark.slow
@pytest.mark.parametrize("least_kw", [0, 9000])
def test_each_money_case_picks_the_best_single_run(least_kw):
    cases = optimize("firm-power", lesbos(min_hydro_kw=least_kw)).summary["cases"]
    tried = [tuple(case["finance"].values()) for case in cases]
    assert tried == list(product((100, 150, 200), (0, 0.2, 0.4), (0, 30, "adapted")))
    for case in cases:
        runs = (single(sizes, case["finance"]) for sizes in SIZES if sizes[1] >= least_kw)
        best = max(
            runs, key=lambda run: (sum(run["conditions"].values()), run["money"]["npv_index"])
        )
        assert (case["design"], case["conditions"]) == (best["design"], best["conditions"])
        assert case["money"]["npv_index"] == pytest.approx(best["money"]["npv_index"])


def test_each_design_is_simulated_once_whatever_the_prices(monkeypatch):
    runs, run_year = [], search.run_year
    monkeypatch.setattr(search, "run_year", lambda *given: runs.append(1) or run_year(*given))
    for subsidy in (0.1, 0.3):
        optimize("firm-power", lesbos({"seed": 77, "finance.subsidy": subsidy}))
    assert len(runs) == len(SIZES)


def test_the_design_fed_back_gives_the_same_figures():
    best = optimize("firm-power", lesbos({"firm_power.pump_kw": 30_000})).summary
    again = simulate("firm-power", lesbos({"firm_power": best["design"]})).summary
    assert (again["energy"], again["money"]) == (best["energy"], best["money"])


def test_if_nothing_passes_the_nearest_design_says_what_it_fails():
    best = optimize("firm-power", lesbos({"finance.selling_price_per_mwh": 80})).summary
    assert not best["search"]["feasible"]
    assert best["warnings"][0].endswith("The nearest fails condition B.")


def test_without_equity_the_npv_decides():
    found = optimize("firm-power", lesbos({"finance": {"loan": 0.7, "subsidy": 0.3}}))
    assert found.summary["money"]["npv_index"] is None
    assert found.summary["money"]["npv"] == pytest.approx(
        found.designs.query("within_limits").npv.max()
    )
    assert {case["finance"]["subsidy"] for case in found.summary["cases"]} == {0, 0.2}


@pytest.mark.parametrize(
    ("search", "message"),
    [
        ({"min_hydro_kw": 16_000}, "above the largest rating tried"),
        ({"hydro_kw": {"min": 0, "max": 0}}, "no size above zero"),
        ({"new_wind_kw": {"min": 9, "max": 3}}, "reversed"),
        ({"new_wind_kw": {"step": 20}, "hydro_kw": {"step": 20}}, "the limit is 10,000"),
    ],
)
def test_bad_ranges(search, message):
    with pytest.raises(InputError, match=message):
        optimize("firm-power", lesbos(**search))


def test_plants_that_miss_their_guarantee_are_ruled_out():
    values = {"firm_power.lower_reservoir_m3": 40_000}  # holds a day of 5.4 MW
    assert optimize("firm-power", lesbos(values)).summary["design"]["hydro_kw"] == 3000
    found = optimize("firm-power", lesbos(values, min_hydro_kw=9000))
    assert not found.summary["search"]["feasible"]
    assert "% of the guarantee" in found.summary["warnings"][0]
    assert "all met" not in found.text
