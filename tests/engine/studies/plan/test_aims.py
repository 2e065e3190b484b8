"""The least cost, the least tariff after a grant, or the least fuel for a budget."""

import pytest

from engine import InputError, compare, open_project, optimize, risk, save_report
from tests.small import small


def best(aim, values=()):
    return optimize("plan", open_project("sand-point", {"plan.goals.aim": aim, **dict(values)}))


def test_only_the_aim_of_a_low_tariff_lets_a_grant_change_the_plant():
    grant = {"finance.subsidy": 0.6}
    cheapest, lowest = (best(aim, grant).summary for aim in ("cost", "tariff"))
    assert cheapest["design"] == best("cost").summary["design"] == best("tariff").summary["design"]
    assert lowest["money"]["capital"] > 1.1 * cheapest["money"]["capital"]
    assert lowest["money"]["tariff_per_kwh"] < cheapest["money"]["tariff_per_kwh"]
    assert lowest["money"]["npc"] > cheapest["money"]["npc"]
    below = 1 - lowest["money"]["tariff_per_kwh"] / (
        lowest["money"]["lcoe_per_kwh"] * lowest["money"]["today_npc"] / lowest["money"]["npc"]
    )
    assert f"after the grant, {below:.0%} below, for" in best("tariff", grant).text


@pytest.mark.slow
def test_the_least_fuel_spends_the_budget_and_more_budget_burns_less():
    fuel_l = [best("cost").summary["energy"]["fuel_l"]]
    for budget in (9e6, 15e6):
        summary = best("fuel", {"plan.goals.max_capital": budget}).summary
        assert 0.97 * budget < summary["money"]["capital"] <= budget
        fuel_l.append(summary["energy"]["fuel_l"])
    assert fuel_l == sorted(fuel_l, reverse=True)


def test_the_least_fuel_needs_a_budget():
    with pytest.raises(InputError, match=r"plan\.goals\.max_capital"):
        best("fuel")


def test_compare_advises_by_the_aim():
    project = small("sand-point", {"plan.goals": {"aim": "fuel", "max_capital": 9e6}})
    result = compare(project)
    options = {own["name"]: own for own in result.summary["options"] if not own["flags"]}
    advised = options[result.summary["recommendation"]["name"]]
    fuels = [own["energy"]["fuel_l"] for own in options.values() if own["plant"]]
    assert advised["energy"]["fuel_l"] == min(fuels) and "least fuel" in result.text


@pytest.mark.slow
def test_with_the_aim_of_a_low_tariff_the_chance_of_a_loss_counts_the_grant(tmp_path):
    values = {"plan.goals.aim": "tariff", "finance.subsidy": 0.8, "costs.region": "arctic"}
    project = small("sand-point", values)
    save_report(project, tmp_path / "r.html")
    plant = optimize("plan", project)
    runs, grant = risk("plan", plant.project).designs, plant.summary["money"]["grant"]
    saving, change = runs["saving"], runs["capital_change"]
    before, after = (saving < 0).mean(), (saving + grant * (1 + change) < 0).mean()
    assert after < before
    tile = f"<b>{after:.0%}</b><small>against building nothing, after the grant; {before:.0%} "
    assert tile in (tmp_path / "r.html").read_text("utf-8")
