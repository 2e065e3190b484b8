import numpy as np
import pytest

from engine import open_project
from engine.site.other_years import other_winds, persistence


def test_synthetic_years_share_their_statistics_and_nothing_else():
    site = open_project("kithnos-house").setting().site
    years = [wind.values for wind in other_winds(site, 20)]
    assert np.mean(years, axis=1) == pytest.approx(6.7)
    assert np.mean(list(map(persistence, years)), axis=0) == pytest.approx((0.98, 0.67), abs=0.04)
    assert abs(np.mean([np.corrcoef(site.wind.values, year)[0, 1] for year in years])) < 0.1


def test_a_measured_year_is_reordered_within_its_months():
    site = open_project("sand-point").setting().site
    years = [wind.values for wind in other_winds(site, 10)]
    for month in range(1, 13):
        hours = site.time.month == month
        assert sorted(years[0][hours]) == sorted(site.wind.values[hours])
    assert np.mean(list(map(persistence, years)), axis=0) == pytest.approx(
        persistence(site.wind.values), abs=0.05
    )
    assert np.corrcoef(*years[:2])[0, 1] < 0.3
