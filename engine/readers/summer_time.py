"""Daylight saving, found from the hours that local stamps skip and repeat."""

from itertools import pairwise

import numpy as np
import pandas as pd

from engine.readers.year import HOUR

_CHANGE_HOURS, _CHANGE_MONTHS = (23, 0, 1, 2, 3), (2, 3, 4, 9, 10, 11)
_SUNDAY = 6
_SHORTEST_SEASON, _LONGEST_SEASON = 100 * 24 * HOUR, 260 * 24 * HOUR


def _at_night(hours: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Those that stand alone, when clocks are changed."""
    is_alone = ~((hours + HOUR).isin(hours) | (hours - HOUR).isin(hours))
    return hours[is_alone & hours.hour.isin(_CHANGE_HOURS) & hours.month.isin(_CHANGE_MONTHS)]


def _seasons(skipped: pd.DatetimeIndex, twice: pd.DatetimeIndex) -> list[tuple[pd.Timestamp, bool]]:
    """Each change, and whether summer begins with it. Empty unless they alternate by season."""
    changes = sorted([(hour, True) for hour in skipped] + [(hour, False) for hour in twice])
    alternate = all(
        begins != begins_next and _SHORTEST_SEASON < later - earlier < _LONGEST_SEASON
        for (earlier, begins), (later, begins_next) in pairwise(changes)
    )
    return changes if alternate and len(changes) > 1 else []


def summer_time_left(stamps: pd.DatetimeIndex, hourly: pd.Series, subject: str) -> list[str]:
    """One change of the clock without its pair is too little to act on."""
    for odd, fault in (
        (hourly.index[hourly.isna()], "lacks"),
        (stamps[stamps.duplicated()], "repeats"),
    ):
        hours = _at_night(odd.floor("h").unique()) if len(odd) else []
        if sunday := next((hour for hour in hours if hour.weekday() == _SUNDAY), None):
            return [
                f"{subject} {fault} Sunday {sunday:%d %b %Y %H:%M}. If the clocks changed then, "
                "its summer is an hour late; give the stamps in standard time."
            ]
    return []


def without_summer_time(index: pd.DatetimeIndex) -> pd.DatetimeIndex | None:
    """It shows as an hour that is skipped in spring and one that comes twice in autumn."""
    if index.is_unique:
        return None
    is_newest_first = (np.diff(index.asi8) < 0).mean() > 0.9
    is_second = index.duplicated("last" if is_newest_first else "first")
    hours = index.floor("h")
    first, last = hours.min(), hours.max()
    skipped = _at_night(pd.date_range(first, last, freq="h").difference(hours.unique()))
    twice = _at_night(hours[is_second].unique())
    # Among stray gaps and repeats, the true changes share a day of the week.
    changes = _seasons(skipped, twice) or _seasons(
        skipped[skipped.day_of_week.isin(twice.day_of_week)],
        twice[twice.day_of_week.isin(skipped.day_of_week)],
    )
    if not changes:
        return None
    if max(changes[0][0] - first, last - changes[-1][0]) > _LONGEST_SEASON:
        return None
    is_summer = np.full(len(index), not changes[0][1])
    for hour, begins in changes:
        is_summer[(hours > hour) | ((hours == hour) & is_second)] = begins
    return index - is_summer.astype(int) * HOUR
