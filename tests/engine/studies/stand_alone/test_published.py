"""Against the 2003 study of reliability and the cost of unserved hours."""

from functools import cache

import pytest

from engine import open_project, optimize, simulate
from engine.studies.stand_alone.model import pricing_of
from engine.studies.stand_alone.search import RELIABILITIES, choose


@cache
def choice(island):
    project = open_project(f"{island}-house")
    return choose(pricing_of(project.setting(), project.stand_alone))


@pytest.mark.parametrize(("island", "capital"), [("andros", 29_180.73), ("kithnos", 60_316.70)])
def test_capital_of_the_papers_designs(island, capital):
    assert simulate("stand-alone", f"{island}-house").summary["money"]["capital"] == pytest.approx(
        capital, abs=0.01
    )


@pytest.mark.parametrize(("years", "renewed_in"), [(7, ()), (10, (7,)), (14, (7,)), (15, (7, 14))])
def test_equation_11(years, renewed_in):
    plant = {"turbine_kw": 2, "battery_ah": 900, "outage_cost_per_h": 12, "outage_escalation": 0.05}
    values = {"stand_alone": plant, "finance": {"subsidy": 0.3, "years": years}}
    found = simulate("stand-alone", open_project("andros-house", values)).summary
    money, y, z = found["money"], 1.08 / 1.03, 1.08 / 1.05
    capital, hours = money["capital"], 8760 * (1 - found["energy"]["reliability"])
    psi = 5.04 * 900**0.922 / capital * sum(y**-year for year in renewed_in)
    plant_share = 0.7 + 0.02 * 1.03 / (0.03 - 1.08 + 1) * (y**-years - 1) + psi
    outage_share = hours * 12 / capital * 1.05 / (0.05 - 0.08) * (z**-years - 1)
    assert hours > 100
    assert money["npc"] == pytest.approx(capital * plant_share)
    assert money["total_cost_at_end"] == pytest.approx(
        capital * y**years * (plant_share + outage_share)
    )


def test_andros_is_cheaper_at_every_reliability():
    for least in RELIABILITIES:
        assert choice("andros").cheapest[least].cost < choice("kithnos").cheapest[least].cost


@pytest.mark.parametrize("island", ["andros", "kithnos"])
def test_best_reliability_rises_with_the_outage_cost(island):
    found = [choice(island).best(0.95, per_h).reliability for per_h in range(31)]
    assert found == sorted(found)
    assert found[0] < 0.96
    assert found[-1] >= 0.99


def test_a_measured_island_is_scaled_to_a_household(real_data):
    for run in (simulate, optimize):
        found = run("stand-alone", real_data / "ouessant.toml").summary
        assert found["energy"]["load_kwh"] == pytest.approx(4750)
        assert found["energy"]["reliability"] >= 0.99
        assert any("scaled to one household" in note for note in found["warnings"])
