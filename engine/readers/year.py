"""Stamped values at any step turned into the 8,760 hours of one year."""

import calendar
from collections.abc import Iterable

import numpy as np
import pandas as pd

from engine.support.arrays import HOURS, Floats
from engine.support.errors import InputError
from engine.support.formatting import counted, listed

PLAIN_YEAR = 2025  # the calendar of data that carry no dates
HOUR = pd.Timedelta(hours=1)
_MAX_MISSING_SHARE, MOST_REPEATS = 0.05, 0.05
_SLACK = 48 * HOUR  # that may be missing at a year's ends
_SHORT_GAP_H = 6
_FEWEST_DAYS = 28
_DAYS, _MIDSUMMER = 365, 171


def calendar_hours(year: int) -> pd.DatetimeIndex:
    return pd.date_range(f"{year}-01-01", periods=HOURS, freq="h")


MONTH_OF_HOUR = calendar_hours(PLAIN_YEAR).month.to_numpy() - 1
MONTH_HOURS = np.bincount(MONTH_OF_HOUR)


def monthly_means(values: Floats) -> Floats:
    return np.asarray(np.bincount(MONTH_OF_HOUR, values) / MONTH_HOURS)


def span_of(hourly: pd.Series) -> str:
    return f"{hourly.index[0]:%d %b %Y} to {hourly.index[-1]:%d %b %Y}"


def by_the_hour(
    series: pd.Series, step: pd.Timedelta, subject: str, stamp_columns: Iterable[str]
) -> tuple[pd.Series, list[str]]:
    """Every hour from the first to the last, and a sentence for each repair."""
    notes = []
    if repeats := int(series.index.duplicated().sum()):
        if repeats > MOST_REPEATS * len(series):
            names = [f"'{name}'" for name in stamp_columns]
            source = f", as read from {listed(names)}" if names else ""
            raise InputError(
                f"{subject} repeats {repeats:,} of its time stamps{source}. Give one row for each "
                "time, of one meter or place, with the time of day written as 13:00."
            )
        series = series.groupby(level=0).mean()
        notes.append(f"{subject}: {counted(repeats, 'repeated time stamp')} averaged.")
    hourly = series.resample("h").mean()
    if step > HOUR:
        held = int(np.ceil(step / HOUR)) - 1
        hours = pd.date_range(hourly.index[0], periods=len(hourly) + held, freq="h")
        hourly = hourly.reindex(hours).ffill(limit=held)
    return hourly, notes


def _window(hourly: pd.Series, start: pd.Timestamp) -> pd.Series:
    """A leap year of just 365 days keeps its 29 February."""
    hours = pd.date_range(start, start + pd.DateOffset(years=1), freq="h", inclusive="left")
    is_short = abs(hourly.index[-1] - hours[min(HOURS, len(hours) - 1)] + _SLACK / 2) <= _SLACK / 2
    if len(hours) > HOURS and not is_short:
        hours = hours[~((hours.month == 2) & (hours.day == 29))]
    return hourly[hours[0] : hours[-1]].reindex(hours[:HOURS])


def _is_whole(hourly: pd.Series, start: pd.Timestamp) -> bool:
    first, last = hourly.index[0], hourly.index[-1]
    if first > start + _SLACK or last < start + (HOURS - 1) * HOUR - _SLACK:
        return False
    return bool(_window(hourly, start).isna().sum() <= _MAX_MISSING_SHARE * HOURS)


def whole_years(hourly: pd.Series) -> tuple[list[pd.Timestamp], list[pd.Timestamp]]:
    """The starts of the whole calendar years, and of the whole years from the first hour on."""
    first, years = hourly.index[0], range(hourly.index[-1].year - hourly.index[0].year + 1)

    def whole(starts: Iterable[pd.Timestamp]) -> list[pd.Timestamp]:
        return [start for start in starts if _is_whole(hourly, start)]

    januaries = whole(pd.Timestamp(first.year + year, 1, 1) for year in years)
    if any(abs(first - january) <= _SLACK for january in januaries):
        return januaries, []
    return januaries, whole(first + pd.DateOffset(years=year) for year in years)


def _refusal(hourly: pd.Series, start: pd.Timestamp, subject: str, key: str) -> InputError:
    remedy = f"To complete the year from what is there, set {key}.part_year."
    year = _window(hourly, start)
    if len(hourly) < HOURS - _SLACK / HOUR:
        return InputError(
            f"{subject} covers only {span_of(hourly)} ({len(hourly):,} hours); "
            f"a whole year is needed. {remedy}"
        )
    return InputError(
        f"{subject} covers {span_of(hourly)}, and lacks {year.isna().sum():,} hours of the year "
        f"from {start:%d %b %Y}, the first on {year.isna().idxmax():%d %b %Y %H:%M}. "
        f"At most 5% can be filled, and two days at either end. {remedy}"
    )


def one_year(
    hourly: pd.Series, start: pd.Timestamp, may_be_part: bool, subject: str, key: str
) -> tuple[pd.Series, bool, list[str]]:
    """The year from `start` with its gaps, whether it is whole, and what was left out."""
    is_whole, year, notes = _is_whole(hourly, start), _window(hourly, start), []
    if year.isna().all():
        raise InputError(
            f"{key}.start is {start:%d %b %Y}, but {subject} covers {span_of(hourly)}."
        )
    if not (is_whole or may_be_part):
        raise _refusal(hourly, start, subject, key)
    if hourly[year.index[0] : year.index[-1]].count() > year.count():
        notes.append(f"{subject}: 29 February was left out.")
    if hourly.count() > year.count() + 24 + _SLACK / HOUR:
        notes.append(
            f"{subject} covers {span_of(hourly)}; the year from {start:%d %b %Y} was used."
        )
    if is_whole and start != pd.Timestamp(start.year, 1, 1):
        notes.append(
            f"{subject} starts on {start:%d %b %Y}; its months were put in calendar order."
        )
    return year, is_whole, notes


def in_calendar_order(year: pd.Series) -> pd.Series:
    start = year.index[0]
    if start == pd.Timestamp(start.year, 1, 1):
        return year
    before_january = int((year.index.year == start.year).sum())
    plain_year = start.year + calendar.isleap(start.year)
    return pd.Series(np.roll(year.to_numpy(), -before_january), index=calendar_hours(plain_year))


def filled(year: pd.Series) -> Floats:
    missing = year.isna()
    if not missing.any():
        return np.array(year, dtype=float)
    gap_hours = missing.groupby((~missing).cumsum()).transform("sum")
    bridged = year.interpolate(limit_direction="both")
    # A straight line across days would erase the daily cycle, so long gaps go hour by hour.
    by_hour = pd.DataFrame(year.to_numpy().reshape(_DAYS, 24)).interpolate(limit_direction="both")
    cyclic = pd.Series(by_hour.to_numpy().ravel(), index=year.index)
    return np.array(bridged.where(gap_hours <= _SHORT_GAP_H, cyclic).fillna(bridged), dtype=float)


def completed(year: pd.Series, subject: str) -> tuple[Floats, int]:
    """A missing day copies the measured day as far from the solstice, which has the same sun.

    Where that is missing too, the measured days are run through, back and forth; the count of
    such days is returned as well.
    """
    is_measured = year.notna().to_numpy().reshape(_DAYS, 24).sum(axis=1) >= 18
    measured = np.flatnonzero(is_measured)
    if len(measured) < _FEWEST_DAYS:
        raise InputError(
            f"{subject} has {len(measured)} whole days; completing a year takes {_FEWEST_DAYS}."
        )
    source = np.arange(_DAYS)
    source = np.where(is_measured, source, (2 * _MIDSUMMER - source) % _DAYS)
    unlike = np.flatnonzero(~is_measured[source])
    source[unlike] = np.resize(np.concatenate([measured[::-1], measured]), len(unlike))
    copied = filled(year).reshape(_DAYS, 24)[source].ravel()
    return np.asarray(np.where(year.isna(), copied, year)), len(unlike)
