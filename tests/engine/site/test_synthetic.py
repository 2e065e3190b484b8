import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import weibull_min

from engine import InputError, Project
from engine.site.synthetic import persistent_noise


def site(**values):
    return Project().with_values({"load.annual_kwh": 876_000} | values).setting().site


@settings(max_examples=30)
@given(
    st.floats(110, 900),
    st.floats(0, 90),
    st.sampled_from(["summer-tourism", "winter-heating", "flat", "household"]),
    st.integers(0, 99),
)
def test_load_meets_all_three_figures(peak_kw, min_kw, shape, seed):
    year = site(load={"peak_kw": peak_kw, "min_kw": min_kw, "shape": shape}, seed=seed)
    assert (year.demand_kwh, year.peak_kw, year.min_kw) == pytest.approx((876_000, peak_kw, min_kw))


def test_aegean_summer_and_persistence_resemble_tilos():
    year = site()
    summer = year.load_kw[year.time.month.isin([6, 7, 8])].sum() / year.demand_kwh
    assert summer == pytest.approx(0.40, abs=0.03)
    assert np.corrcoef(year.load_kw[1:], year.load_kw[:-1])[0, 1] == pytest.approx(0.98, abs=0.01)


def test_seasons_swap_in_the_south_and_growth_scales():
    year = site(island={"latitude": -30}, load={"growth": 0.5})
    assert year.time[year.load_kw.argmax()].month in (1, 2)
    assert year.demand_kwh == pytest.approx(1.5 * 876_000)


@pytest.mark.parametrize(
    ("at_1h", "at_24h"), [(0.95, 0.35), (0.98, 0.35), (0.85, 0.02), (0.9, 0.6)]
)
def test_noise_has_both_persistences(at_1h, at_24h):
    generator = np.random.default_rng(0)
    years = np.array([persistent_noise(generator, at_1h, at_24h) for _ in range(100)])
    found = [(years * np.roll(years, lag, axis=1)).mean() / years.var() for lag in (1, 24)]
    assert found == pytest.approx([at_1h, at_24h], abs=0.015)


def test_wind_is_weibull():
    speed = site(wind={"mean_speed_ms": 8, "weibull_shape": 1.7}).wind.values
    assert speed.mean() == pytest.approx(8)
    assert weibull_min.fit(speed, floc=0)[0] == pytest.approx(1.7, rel=0.02)


def test_monthly_means_are_met():
    year = site(wind={"monthly_means_ms": list(range(3, 15))})
    means = [year.wind.values[year.time.month == month].mean() for month in range(1, 13)]
    assert means == pytest.approx(list(range(3, 15)))


def test_wind_depends_on_the_seed_but_not_on_the_load():
    assert np.array_equal(site().wind.values, site(load={"shape": "flat"}).wind.values)
    assert not np.array_equal(site().wind.values, site(seed=1).wind.values)


@pytest.mark.parametrize(
    ("load", "message"),
    [
        ({"peak_kw": 90}, r"load\.peak_kw \(90 kW\) is below the mean load of 100 kW"),
        ({"min_kw": 110}, r"load\.min_kw \(110 kW\) is above"),
        ({"peak_kw": 100, "min_kw": 50}, "No year has a mean of 100 kW"),
        ({"annual_kwh": None}, "has no load"),
    ],
)
def test_impossible_load_is_named(load, message):
    with pytest.raises(InputError, match=message):
        site(load=load)
