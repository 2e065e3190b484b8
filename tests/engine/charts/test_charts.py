import numpy as np
import pandas as pd
import pytest

from engine import open_project
from engine.charts import energy, money
from engine.money.sensitivity import price_curves
from engine.studies.wind_hydro.charts import design_map, flows
from engine.studies.wind_hydro.result import evaluate
from engine.studies.wind_hydro.search import choose


@pytest.fixture(scope="module")
def result():
    project = open_project("ikaria-1999", {"finance.subsidy": 0.1})
    return evaluate(project.setting(), project.wind_hydro)


def test_supply_stacks_up_to_the_load(result):
    balance, parts = result.operation.balance, flows(result.operation)
    hourly = energy.hourly_balance(balance.time, parts, range(4800, 4848))
    supply_mw = sum(trace.y for trace in hourly.data if trace.stackgroup == "supply")
    np.testing.assert_allclose(supply_mw, balance.load_kw[4800:4848] / 1000, rtol=1e-6)
    assert hourly.data[0].x0 == "2025-07-20T00:00:00"
    monthly = energy.monthly_balance(balance.time, parts)
    assert sum(trace.y.clip(0).sum() for trace in monthly.data) == pytest.approx(18_570)


def test_days_after_a_dropped_leap_day_keep_their_dates():
    time = pd.date_range("2024-01-01", periods=8784, freq="h").delete(range(59 * 24, 60 * 24))
    drawn = energy.unbroken(time)[0] + pd.Timedelta(hours=8759)
    assert (drawn.month, drawn.day) == (12, 31)


def test_present_and_break_even_points_lie_on_the_present_curve(result):
    finance, break_even = result.setting.finance, result.money["break_even_price_per_mwh"]
    curves = price_curves(result.priced.assets, result.priced.sales, finance, break_even)
    chart = money.npv_against_price(curves, finance, result.money["npv"], break_even, "EUR")
    *lines, now, even = chart.data
    assert [line.name for line in lines] == ["0%", "10%", "20%", "40%", "60%"]
    for point in (now, even):
        assert np.interp(point.x[0], lines[1].x, lines[1].y) == pytest.approx(point.y[0], abs=0.01)


def test_map_shows_the_budget_and_the_best(result):
    choice = choose(result.setting, result.study)
    traces = {t.name: t for t in design_map(choice, choice.best[0], result.design, "EUR").data}
    sizes = choice.sizes(choice.best)
    assert traces["Budget 30.5 M€"].contours.value == pytest.approx(6100 * 5000 / 1e6)
    assert (*traces["Best"].x, *traces["Best"].y) == (sizes["turbines"], sizes["autonomy_hours"])
