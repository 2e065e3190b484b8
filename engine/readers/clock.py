"""Stamps put on one clock: standard time, marking the start of each step."""

from itertools import pairwise

import numpy as np
import pandas as pd

from engine.readers.facts import Fact, settled
from engine.readers.stamps import Stamps, unread_dates
from engine.readers.table import Origin, Table
from engine.readers.year import HOUR, PLAIN_YEAR
from engine.support.arrays import HOURS, Floats
from engine.support.errors import InputError
from engine.support.formatting import counted

DAY = 24 * HOUR
_ROWS_AN_HOUR = (1, 2, 3, 4, 6, 12, 60)
_CHANGE_HOURS, _CHANGE_MONTHS = (23, 0, 1, 2, 3), (2, 3, 4, 9, 10, 11)
_SUNDAY = 6
_SHORTEST_SEASON, _LONGEST_SEASON = 100 * 24 * HOUR, 260 * 24 * HOUR


def duration(step: pd.Timedelta) -> str:
    for unit, noun in ((DAY, "day"), (HOUR, "hour")):
        if step % unit == pd.Timedelta(0):
            return counted(step // unit, noun)
    return counted(round(60 * (step / HOUR)), "minute")


def _daily_cycle(values: Floats, rows_a_day: int) -> float:
    turn = np.exp(2j * np.pi * np.arange(len(values)) / rows_a_day)
    return float(abs(np.clip(np.nan_to_num(values), -1e12, 1e12) @ turn))


def implied_stamps(
    table: Table, values: Floats, start: pd.Timestamp | None, is_part: bool, subject: str, key: str
) -> tuple[Stamps, str]:
    """For a table without dates, whose length must then be that of a year; and how it was taken."""
    name = unread_dates(table)
    unread = f" in a known form ('{table.sample(name)[0]:.40}' is none)" if name else ""
    # An empty line may be a missing value.
    for rows in (np.arange(len(values)), table.lines - table.lines[0]):
        count = int(rows[-1]) + 1
        for hours, year in ((HOURS, PLAIN_YEAR), (HOURS + 24, PLAIN_YEAR - 1)):
            per_hour, is_daily = count // hours, 24 * count == hours and not is_part
            is_even = is_daily or (count % hours == 0 and per_hour in _ROWS_AN_HOUR)
            if not is_even or len(values) < 0.9 * count:
                continue
            if per_hour > 1 and (
                _daily_cycle(values, 24 * per_hour) < 0.05 * _daily_cycle(values, 24) > 1e-6 * count
            ):
                raise InputError(
                    f"{subject} has no dates, and its rows look like {per_hour} hourly years. "
                    "Add a column of dates, or give one year."
                )
            first, step = start or pd.Timestamp(year, 1, 1), DAY if is_daily else HOUR / per_hour
            words = f"has no dates{unread}; its rows were taken as one year from "
            words += f"{first.day} {first:%B}" + (
                "" if step == HOUR else f", {duration(step)} apart"
            )
            return Stamps(pd.DatetimeIndex(first + rows * step), marks="own"), words
    if is_part and start is not None and len(values) < HOURS:
        words = f"has no dates{unread}; its rows were taken as hours from {start:%d %b %Y}"
        return Stamps(pd.date_range(start, periods=len(values), freq="h"), marks="own"), words
    raise InputError(
        f"{subject} has {counted(len(values), 'row')} and no column of dates{unread}. "
        "Add one, such as 2024-01-31 13:00, or give exactly 8,760 hourly rows. "
        f"For the hours of part of a year, set {key}.start and {key}.part_year."
    )


def usual_step(stamps: pd.DatetimeIndex, subject: str) -> pd.Timedelta:
    gaps = pd.Series(np.diff(np.sort(stamps.to_numpy(), kind="stable")))
    gaps = gaps[gaps > pd.Timedelta(0)]
    if gaps.empty:
        raise InputError(f"{subject} has one time stamp only; a whole year is needed.")
    step = gaps.mode().iloc[0]
    if step > 3 * HOUR and step != DAY:
        raise InputError(
            f"{subject} has a value every {duration(step)}. The step must be a month, a day, or "
            "3 hours or less, with the time of day written as 13:00."
        )
    return step


def whole_days(stamps: Stamps) -> Stamps:
    """Where offsets are stated, a summer's midnight has become 23:00."""
    index = stamps.index if stamps.utc_offset_hours is None else stamps.index + HOUR
    return stamps._replace(index=index.floor("D"))


def step_hours(stamps: pd.DatetimeIndex, step: pd.Timedelta, are_ends: bool) -> Floats:
    """Of each row. A meter may change its step. That shows as a day or more at the other one, or
    as a run at it with which the file begins or ends."""
    if step == DAY:
        return np.full(len(stamps), 24.0)
    distinct = stamps.unique().sort_values()
    gaps = pd.Series(distinct).diff().shift(0 if are_ends else -1).ffill().bfill()
    if (gaps == step).all():
        return np.full(len(stamps), step / HOUR)
    days = gaps.groupby((distinct - pd.Timedelta(seconds=int(are_ends))).normalize())
    by_day = days.transform("median")
    by_day = by_day.where((by_day * days.transform("size") - DAY).abs() <= 3 * HOUR, step)
    runs = (gaps != gaps.shift()).cumsum()
    rows = runs.groupby(runs).transform("size")
    is_outer = runs.isin(runs.iloc[[0, -1]]) & (rows > 3)
    is_own = (is_outer | (rows * gaps >= DAY - 3 * HOUR)) & (gaps <= 3 * HOUR)
    hours = gaps.where(is_own, by_day).clip(upper=3 * HOUR) / HOUR
    return np.asarray(hours.to_numpy(float)[distinct.get_indexer(stamps)])


def step_changes(
    stamps: pd.DatetimeIndex, hours: Floats, step: pd.Timedelta, subject: str
) -> list[str]:
    """Rows that are only missing look the same, so the user must be told."""
    if not (is_other := ~np.isclose(hours, step / HOUR, rtol=0.2)).any():
        return []
    days, other = stamps[is_other].normalize().unique(), duration(hours[is_other][0] * HOUR)
    return [
        f"{subject} has a value every {other} on {counted(len(days), 'day')}, first on "
        f"{days.min():%d %b %Y}, and each was taken as the energy of that time. If rows are "
        "missing there, put them in with blank values."
    ]


def what_stamps_mark(
    stamps: Stamps, origin: Origin, step: pd.Timedelta, given: str | None
) -> Fact | None:
    """None where the format leaves no choice."""
    stated = stamps.marks or origin.stamps
    if "own" in (stamps.marks, origin.stamps):
        return None
    first, last = stamps.index.min() - step, stamps.index.max()
    spans_days = step < DAY and first == first.normalize() and last == last.normalize()
    # A southern year on summer time also runs from 01:00 to midnight, and is put right later.
    standard = without_summer_time(stamps.index) if spans_days else None
    spans_days &= standard is None or standard.min() == stamps.index.min()
    if spans_days and first.day == last.day == 1:
        words = "ends at midnight, so each stamp was taken to mark the end of its step"
        return settled("stamps", given, stated, "end", words)
    if why := "its last stamp is a midnight" if spans_days else origin.why_stamps_may_be_ends:
        words = f"was read with each stamp as the start of its step, though {why}"
        return settled("stamps", given, stated, "start", words)
    words = "was read with each stamp as the start of its step"
    return settled(
        "stamps",
        given,
        "start" if step == DAY and not stated else stated,
        "start",
        words,
        is_usual=True,
    )


def is_typical_year(index: pd.DatetimeIndex) -> bool:
    """It takes each month from another year."""
    if index.max() - index.min() <= 367 * DAY:
        return False
    months = pd.unique(index.to_numpy().astype("datetime64[M]").astype(int))
    return sorted(months % 12) == list(range(12))


def _in_one_year(index: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """29 February becomes NaT."""
    months = index.to_numpy().astype("datetime64[M]")
    moved = (months.astype(int) % 12 + 12 * (PLAIN_YEAR - 1970)).astype("datetime64[M]")
    typical = pd.DatetimeIndex(moved + (index.to_numpy() - months))
    return typical.where(typical.month == index.month)


def on_standard_clock(
    values: Floats, index: pd.DatetimeIndex, is_stated: bool, subject: str
) -> tuple[pd.Series, list[str]]:
    """The values that are there, by their stamps. A stated clock has no summer time."""
    notes = []
    if is_typical_year(index):
        index = _in_one_year(index)
    is_there = ~np.isnan(values) & index.notna()
    if not is_there.any():
        raise InputError(f"{subject} has no values.")
    index = index[is_there]
    if not is_stated and (standard := without_summer_time(index)) is not None:
        index = standard
        notes.append(f"{subject}: summer time was moved back to standard time.")
    return pd.Series(values[is_there], index=index), notes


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
