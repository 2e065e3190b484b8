"""A meter's running total: how it is recognised, and the energy between its readings."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.readers import clock, columns
from engine.readers.clock import DAY
from engine.readers.facts import Alarm, Fact, settled
from engine.readers.reading import Reading, converted_parts
from engine.readers.stamps import Stamps, read_stamps
from engine.readers.table import Bills, Table
from engine.readers.units import Unit, find_unit
from engine.readers.year import HOUR
from engine.support.arrays import Floats
from engine.support.errors import InputError
from engine.support.formatting import counted, first_few

_FEWEST_RISES, _ENOUGH_RISES = 12, 100
_MOST_FALLS, _MOST_STRAY_FALLS = 0.1, 0.002  # for each rise; a daily reset is one in 23
_MOST_TIMES_USUAL = 20  # a step that gains more than this is a jump of the counter
_LONGEST_SPREAD = 6 * HOUR
_COUNTER_TOPS = np.sort([*10.0 ** np.arange(3, 13), 2.0**16, 2.0**32])


class _Energy(NamedTuple):
    steps: Floats  # from each reading to the next, in the readings' unit
    notes: list[str]  # each the end of a sentence about the series


def _falls_too_often(readings: Floats) -> bool:
    """Whether the values, in order of time, cannot be those of a counter."""
    changes = np.diff(readings[readings >= 0])
    return bool((changes < 0).sum() > max(_MOST_FALLS * (changes > 0).sum(), 1))


def _only_rises(readings: Floats) -> bool:
    """Whether the values, in order of time, rise as no load does, apart from a counter's resets."""
    readings = readings[readings >= 0]
    changes = np.diff(readings)
    rises = int((changes > 0).sum())
    if rises < max(_FEWEST_RISES, min(_ENOUGH_RISES, len(changes) / 2)):
        return False
    if _falls_too_often(readings):
        return False
    near_zero = 3 * np.quantile(changes[changes > 0], 0.9)
    strays = ((changes < 0) & (readings[1:] > near_zero)).sum()
    return bool(strays <= _MOST_STRAY_FALLS * rises + 3 * (rises > _ENOUGH_RISES))


def _order_in_time(table: Table) -> NDArray[np.intp] | slice:
    stamps = None if table.bills else read_stamps(table)
    dates = table.bills.dates if table.bills else stamps.index if stamps else None
    if dates is None or dates.is_monotonic_increasing:
        return slice(None)
    return np.argsort(dates.to_numpy(), kind="stable")


def _gains_like_a_load(readings: Floats, is_monthly: bool) -> bool:
    """An even ramp may be a made-up load that grows, and so may months that rise by leaps."""
    gains = np.diff(readings[readings >= 0])
    has_leaps = is_monthly and gains.max() > 10 * np.median(gains)
    return bool(gains.std() >= 0.01 * gains.mean()) and not has_leaps


def _may_be_counter(reading: Reading, parts: Iterable[Floats], is_said: bool) -> bool:
    given, is_monthly = find_unit("load", reading.unit_name or ""), bool(reading.table.bills)
    unit = given or columns.stated_unit(reading.table, reading.column, "load")
    if unit and not unit.per_interval:  # power is never counted up
        return False
    if is_said or (unit and not is_monthly):
        return True
    return any(_gains_like_a_load(part, is_monthly) for part in parts if _only_rises(part))


def recognise(reading: Reading, given: bool | None) -> None:
    """Settles whether the load's columns are running totals. `given` is the user's word."""
    table, order = reading.table, _order_in_time(reading.table)
    parts = {name: figures[order] for name, figures in reading.figures.items()}
    is_said = table.origin.is_running_total or all(map(columns.says_running_total, parts))
    falling = [name for name, figures in parts.items() if _falls_too_often(figures)]
    is_rising = any(map(_only_rises, parts.values()))
    if table.bills and is_said and not falling:  # too few for the figures alone to show it
        is_rising = all(np.ptp(np.nan_to_num(figures)) > 0 for figures in parts.values())
    if falling and (given or (is_rising and given is None)):
        raise InputError(
            f"{reading.subject_of(falling[0])} falls too often to be a running total. "
            + ("Turn load.running_total off." if given else "It cannot be added to one.")
        )
    if given is not None:
        reading.is_running_total = reading.settle(Fact("running_total", given, "user"))
    elif is_rising and _may_be_counter(reading, parts.values(), is_said):
        words = "only ever rises, so it was read as a meter's running total"
        fact = settled("running_total", None, is_said or None, True, words)
        reading.is_running_total = reading.settle(fact)
    elif is_rising or (table.bills and all((np.diff(own) > 0).all() for own in parts.values())):
        reading.settle(Fact("running_total", False, "file"))
        words = "only ever rises, like a meter's running total. See load.running_total"
        reading.doubts.append(Alarm(f"{reading.subject} {words}."))


def _without_dropouts(readings: pd.Series) -> pd.Series:
    """A logger that loses the meter writes zeros, and then goes on where the meter is."""
    shown = readings.where(readings > 0)
    before, after = shown.ffill(), shown.bfill()
    gains = shown.dropna().diff()
    is_far_from_zero = before > _MOST_TIMES_USUAL * gains[gains > 0].median()
    return readings[~((readings == 0) & (after >= before) & is_far_from_zero)]


def _named(times: pd.DatetimeIndex, is_at: NDArray[np.bool_], what: str, done: str) -> list[str]:
    if not is_at.any():
        return []
    days = first_few([f"{time:%d %b %Y %H:%M}" for time in times[1:][is_at]])
    return [f"has {counted(int(is_at.sum()), what)}, at {days}; {done}"]


def _between_readings(readings: pd.Series) -> _Energy:
    """The readings are in order, at distinct times."""
    values, times = readings.to_numpy(), readings.index
    hours, gains = np.asarray(np.diff(times) / HOUR), np.diff(values)
    rates = gains / hours
    high_rate = np.quantile(rates[rates > 0], 0.9) if (rates > 0).any() else 0.0
    # A meter that stood still catches up at once, so its gain counts from its last change.
    since = pd.Series(hours).groupby(np.append(0, np.cumsum(gains != 0)[:-1])).cumsum().to_numpy()
    most = _MOST_TIMES_USUAL * high_rate * since
    top = _COUNTER_TOPS[np.searchsorted(_COUNTER_TOPS[:-1], values[:-1], side="right")]
    is_rolled = (gains < 0) & (top + gains <= np.minimum(3 * high_rate * hours, top / 4))
    if is_rolled.sum() < (gains < 0).sum() / 10:  # a daily reset may come near a top by chance
        is_rolled[:] = False
    is_reset, is_jump = (gains < 0) & ~is_rolled, gains > most
    gains = np.where(is_rolled, top + gains, gains)
    known = pd.Series(np.where(is_reset | is_jump, np.nan, gains / hours))
    around = known.interpolate(limit_direction="both").fillna(0.0).to_numpy() * hours
    # A counter that starts again from zero shows the step's energy, if it started with the step.
    is_shown = is_reset & (values[1:] > around / 2) & (values[1:] < 2 * around)
    steps = np.where(is_shown, values[1:], np.where(is_reset | is_jump, around, gains))
    estimated = "the energy of such a step is taken from the steps around it"
    notes = [
        *_named(times, is_rolled, "roll-over", "the count was carried on past the counter's top"),
        *_named(times, is_reset, "reset", estimated),
        *_named(times, is_jump, "jump", estimated),
    ]
    return _Energy(steps, notes)


def _even_steps(index: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The whole hours that the readings span, or the whole days if they are far apart."""
    if _usual_gap(index) > 3 * HOUR:
        return pd.date_range(index.min().floor("D"), index.max().floor("D"), freq=DAY)
    return pd.date_range(index.min().ceil("h"), index.max().floor("h"), freq=HOUR)


def _usual_gap(index: pd.DatetimeIndex) -> pd.Timedelta:
    return index.unique().sort_values().to_series().diff().median()


def _in_steps(readings: pd.Series, edges: pd.DatetimeIndex) -> _Energy:
    """The energy between the edges. It is spread evenly over a short gap, and NaN in a long one."""
    readings = _without_dropouts(readings.groupby(level=0).max())
    if len(readings) < 2:
        return _Energy(np.full(len(edges) - 1, np.nan), [])
    steps, notes = _between_readings(readings)
    at, wanted = (np.asarray((times - edges[0]) / HOUR) for times in (readings.index, edges))
    energy = np.diff(np.interp(wanted, at, np.append(0.0, steps.cumsum()), np.nan, np.nan))
    longest_h = max(_LONGEST_SPREAD, 3 * _usual_gap(readings.index)) / HOUR
    gap = np.searchsorted(at, (wanted[:-1] + wanted[1:]) / 2).clip(1, len(at) - 1) - 1
    return _Energy(np.where(np.diff(at)[gap] > longest_h, np.nan, energy.round(9)), notes)


def as_steps(reading: Reading, stamps: Stamps, is_fixed: bool) -> tuple[Stamps, Floats, Unit]:
    """The energy of each hour or day. `is_fixed` says that the clock has no summer time."""
    parts, unit = converted_parts(reading, is_coarse=False)
    times = stamps.index
    if not is_fixed and (standard := clock.without_summer_time(times)) is not None:
        times = standard
        reading.repairs.append(f"{reading.subject}: summer time was moved back to standard time.")
    if "own" in (stamps.marks, reading.table.origin.stamps):
        times = times + _usual_gap(times)  # a row for a step has the reading at the step's end
    if times.nunique() < 2 or len(edges := _even_steps(times)) < 3:
        raise InputError(f"{reading.subject} has too few readings; a whole year is needed.")
    if edges.freq == DAY:
        times = times.floor("D")
    total = np.zeros(len(edges) - 1)
    for name, values in parts.items():
        steps, notes = _in_steps(pd.Series(values, times).dropna(), edges)
        reading.repairs += [f"{reading.subject_of(name)} {note}." for note in notes]
        total = total + steps
    return stamps._replace(index=edges[:-1], marks="own"), total, replace(unit, per_interval=True)


def as_bills(reading: Reading) -> tuple[Table, Floats, Unit]:
    """Monthly readings as bills, each from one reading to the next."""
    table, (parts, unit) = reading.table, converted_parts(reading, is_coarse=True)
    assert table.bills
    dates, ends, marks, has_years, _ = table.bills
    if dates is None or not has_years or len(dates) <= 12:
        raise InputError(
            f"{reading.subject} is a running total, so a year takes 13 monthly readings with their "
            "dates. If each figure is a month's energy, turn load.running_total off."
        )
    if ends is None and marks == "month":
        words = "names only months, so each reading was taken to be that of its month's end"
        if reading.settle(settled("stamps", reading.marks, None, "end", words)) != "start":
            dates = dates.to_period("M").to_timestamp() + pd.DateOffset(months=1)
    times = dates if ends is None else ends
    order = times.argsort()
    total = np.zeros(len(order) - 1)
    for name, values in parts.items():
        if (missing := np.flatnonzero(np.isnan(values) | times.duplicated())).size:
            raise InputError(f"{table.place(name, missing[0])}: each date needs one reading.")
        steps, notes = _between_readings(pd.Series(values, times).iloc[order])
        reading.repairs += [f"{reading.subject_of(name)} {note}." for note in notes]
        total = total + steps
    periods = Bills(times[order][:-1], times[order][1:], "start")
    bills = replace(table, lines=table.lines[order][1:], bills=periods)
    return bills, total, replace(unit, per_interval=True)
