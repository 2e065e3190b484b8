import numpy as np
import pytest

from engine import open_project, risk
from engine.site.other_years import other_winds, persistence


def test_synthetic_years_share_their_statistics_and_nothing_else():
    site = open_project("kithnos-house").setting().site
    years = [wind.values for wind in other_winds(site, range(1, 21))]
    assert np.mean(years, axis=1) == pytest.approx(6.7)
    assert np.mean(list(map(persistence, years)), axis=0) == pytest.approx((0.98, 0.67), abs=0.04)
    assert abs(np.mean([np.corrcoef(site.wind.values, year)[0, 1] for year in years])) < 0.1


def test_a_measured_year_is_reordered_within_its_months():
    site = open_project("sand-point").setting().site
    years = [wind.values for wind in other_winds(site, range(1, 11))]
    for month in range(1, 13):
        hours = site.time.month == month
        assert sorted(years[0][hours]) == sorted(site.wind.values[hours])
    assert np.mean(list(map(persistence, years)), axis=0) == pytest.approx(
        persistence(site.wind.values), abs=0.05
    )
    assert np.corrcoef(*years[:2])[0, 1] < 0.3


def test_in_the_same_rhythm_a_year_stays_alike_over_hours_as_the_measured_one_does():
    site = open_project("sand-point").setting().site

    def alike(values):
        return [np.corrcoef(values, np.roll(values, lag))[0, 1] for lag in (1, 3, 6, 12, 24, 48)]

    plain, same = (
        [w.values for w in other_winds(site, range(1, 11), flag)] for flag in (False, True)
    )
    measured = alike(site.wind.values)
    assert np.mean(list(map(alike, same)), axis=0) == pytest.approx(measured, abs=0.03)
    assert np.mean(list(map(alike, plain)), axis=0)[2] < measured[2] - 0.1
    assert sorted(same[0][:744]) == sorted(site.wind.values[:744])
    assert np.corrcoef(*same[:2])[0, 1] < 0.3


def test_a_risk_run_without_that_rhythm_says_how_far_off_it_may_be():
    for is_on in (False, True):
        project = open_project("sand-point", {"risk": {"runs": 10, "same_rhythm": is_on}})
        warnings = " ".join(risk("wind-hydro", project).summary["warnings"])
        assert ("points off" in warnings) != is_on
