import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.money.investor import Sales, break_even_price_per_mwh, cash_flow
from engine.money.life_cycle import Asset
from engine.money.parameters import Finance

PLANT, SALES = [Asset("plant", 1000.0, 20.0, 60)], Sales(1.0, 0.5, 4.0)


def simple(**changes):
    zero = ("loan", "tax_rate", "levy", "inflation", "price_escalation", "wind_price_per_mwh")
    return Finance(**dict.fromkeys(zero, 0.0) | {"selling_price_per_mwh": 320} | changes)


def test_two_years_worked_in_full():
    finance = Finance(
        years=2, discount_rate=0.1, inflation=0.05, price_escalation=0.1, subsidy=0.2, loan=0.42,
        loan_rate=0.1, loan_years=2, depreciation_years=2, residual_value=0.1,
        selling_price_per_mwh=900, wind_price_per_mwh=120, water_price_per_m3=10,
    )  # fmt: skip
    # Income starts from 900 + 60 + 40. The annuity on 420 is 242: interest 42, then 22.
    first = 1100 - 21 - 33 - 242 - 0.3 * (1100 - 21 - 33 - 42 - 400)
    second = 1210 - 22.05 - 36.3 - 242 - 0.3 * (1210 - 22.05 - 36.3 - 22 - 400) + 100
    flow = cash_flow(PLANT, SALES, finance)
    assert list(flow.net) == pytest.approx([first, second])
    assert flow.npv == pytest.approx(first / 1.1 + second / 1.21 - 380)
    assert flow.npv_index == pytest.approx(flow.npv / 380)
    assert flow.payback_years == pytest.approx(380 / (first / 1.1))


def test_zero_interest_payback_and_irr():
    flow = cash_flow(PLANT, SALES, simple(discount_rate=0))
    assert (flow.npv, flow.payback_years) == pytest.approx((20 * 300 - 1000, 1000 / 300))
    assert 300 * (1 - (1 + flow.irr) ** -20) / flow.irr == pytest.approx(1000)


def test_no_equity_has_no_index_and_no_irr():
    flow = cash_flow(PLANT, SALES, simple(subsidy=0.7, loan=0.3))
    assert (flow.equity, flow.npv_index, flow.irr, flow.payback_years) == (0, None, None, 0)


def test_plant_that_never_pays_gets_no_tax_refund():
    flow = cash_flow(PLANT, SALES, simple(selling_price_per_mwh=10, tax_rate=0.3, discount_rate=0))
    assert (flow.npv, flow.payback_years, flow.irr) == (pytest.approx(-1200), None, None)


def test_a_replacement_can_undo_the_payback():
    flow = cash_flow([Asset("a", 1000.0, 0.0, 4.5)], SALES, simple(discount_rate=0, years=8))
    # 320 a year repays 1,000 in year 4, but 1,000 more falls due in year 5.
    assert flow.payback_years == pytest.approx(2000 / 320)


@pytest.mark.parametrize("loan_years", [1, 10, 35])
@pytest.mark.parametrize("rate", [0.0, 0.07])
def test_a_loan_at_the_discount_rate_changes_nothing(loan_years, rate):
    own = cash_flow(PLANT, SALES, simple(discount_rate=rate))
    borrowed = simple(discount_rate=rate, loan=0.6, loan_rate=rate, loan_years=loan_years)
    assert cash_flow(PLANT, SALES, borrowed).npv == pytest.approx(own.npv)


@given(st.floats(0, 0.7), st.floats(0, 0.3), st.floats(0, 0.9), st.integers(1, 40))
def test_npv_is_zero_at_the_break_even_price(subsidy, rate, tax, years):
    finance = Finance(subsidy=subsidy, discount_rate=rate, tax_rate=tax, years=years)
    price = break_even_price_per_mwh(PLANT, SALES, finance)
    npv = cash_flow(PLANT, SALES, finance, price).npv
    assert npv == pytest.approx(0, abs=1e-5) if price else npv >= 0


def test_arrays_of_cases_equal_single_cases():
    prices, subsidies = np.array([50.0, 300.0]), np.array([[0.0], [0.4]])
    singles = [
        [cash_flow(PLANT, SALES, Finance(selling_price_per_mwh=p, subsidy=s)).npv for p in prices]
        for s in subsidies.ravel()
    ]
    np.testing.assert_allclose(cash_flow(PLANT, SALES, Finance(), prices, subsidies).npv, singles)
