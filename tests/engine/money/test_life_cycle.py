import pytest

from engine.money.discounting import capital_recovery_factor, present_value_factor, real_rate
from engine.money.life_cycle import Asset, levelised_cost_per_kwh, life_cycle_cost
from engine.money.parameters import Finance


def test_stream_equals_the_closed_form():
    ratio = 1.03 / 1.08
    closed = ratio * (1 - ratio**20) / (1 - ratio)
    assert present_value_factor(0.08, 20, 0.03) == pytest.approx(closed)
    assert capital_recovery_factor(0.08, 20) == pytest.approx(0.08 / (1 - 1.08**-20))


@pytest.mark.parametrize("rate", [0.0, 0.05])
def test_stream_holds_where_growth_equals_interest(rate):
    assert present_value_factor(rate, 20, rate) == pytest.approx(20)


def test_real_rate():
    assert real_rate(0.155, 0.05) == pytest.approx(0.1)


def test_fractional_life_replacements_and_salvage():
    finance = Finance(discount_rate=0.155, inflation=0.05)  # 10% real
    cost = life_cycle_cost(Asset("a", 1000.0, 10.0, 7.5), finance, fuel_per_year=50.0)
    annuity = (1 - 1.1**-20) / 0.1
    replacements = 1000 * (1.1**-7.5 + 1.1**-15)
    salvage = 1000 * 2.5 / 7.5 * 1.1**-20
    assert (cost.replacements, cost.salvage) == pytest.approx((replacements, salvage))
    assert cost.npc == pytest.approx(1000 + replacements + 60 * annuity - salvage)
    assert levelised_cost_per_kwh(annuity * 30, 100, finance) == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("life", "salvage", "npc"),
    [(20, True, 1000), (10, True, 2000), (80, True, 250), (80, False, 1000)],
)
def test_zero_interest(life, salvage, npc):
    finance = Finance(discount_rate=0, inflation=0, salvage=salvage)
    assert life_cycle_cost(Asset("a", 1000.0, 0.0, life), finance).npc == pytest.approx(npc)


def test_fuel_may_outgrow_inflation():
    cost = life_cycle_cost(Asset("a", 0.0), Finance(), fuel_per_year=1.0, escalation=0.08)
    assert cost.fuel == pytest.approx(20)  # it grows as fast as it is discounted
