"""A user's file as a checked hourly year: the one path for every reading."""

from dataclasses import replace
from functools import lru_cache
from typing import Any, Literal

import numpy as np
import pandas as pd

from engine.readers import bills, clock, columns, faults, running_total, year
from engine.readers.facts import Alarm, Fact, settled
from engine.readers.files import DataFile
from engine.readers.formats import sheets_of, table_for
from engine.readers.hourly import HourlySeries, Understood, clock_name
from engine.readers.layouts import day_order
from engine.readers.reading import Reading, checked, converted
from engine.readers.stamps import Stamps, read_stamps
from engine.readers.table import Origin, Table
from engine.readers.units import NOUNS, Quantity, Unit
from engine.support.arrays import HOURS, Floats, read_only
from engine.support.errors import InputError
from engine.support.formatting import counted, first_few


@lru_cache(maxsize=32)
def read_series(
    file: DataFile,
    quantity: Quantity,
    column: str | tuple[str, ...] | None = None,
    unit_name: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    start: str | None = None,
    part_year: bool = False,
    stamps: str | None = None,
    power_factor: float | None = None,
    is_column_guessed: bool = False,
    is_running_total: bool | None = None,
) -> HourlySeries:
    """On the file's own clock. The arguments are the keys of a series in a project."""
    asked = (column,) if column and isinstance(column, str) else tuple(column or ())
    table = table_for(file, quantity, sheet, *asked[:1])
    names = _columns(table, quantity, asked)
    first = pd.Timestamp(start) if start else None
    reading = Reading(table, quantity, names, unit_name, power_factor, stamps, first)
    reading.doubts += table.origin.doubts
    unread = [] if sheet else _unread_sheets(file, table)
    reading.facts += unread
    if len(names) > 1:
        reading.settle(Fact("column", list(names), "user"))
    else:
        is_given = bool(asked) and not is_column_guessed
        reading.settle(columns.column_fact(table, reading.column, quantity, is_given))
        if columns.is_doubtful(table, reading.column, quantity):
            noun = NOUNS[quantity]
            reading.doubts.append(
                Alarm(f"{reading.subject} does not sound like the actual {noun}.")
            )

    reading.parse(decimal)
    if quantity == "load":
        running_total.recognise(reading, is_running_total)
    if table.bills:
        return _from_months(reading)
    is_plain_load = quantity == "load" and not (part_year or reading.is_running_total)
    if is_plain_load and (order := day_order(table)):
        return _from_one_day(reading, order)
    try:
        return _from_steps(reading, part_year)
    except InputError as error:  # the rest of the year may be on the other sheets
        hints = [f"It {fact.guess}." for fact in unread]
        raise InputError(" ".join([str(error), *hints])) from None


def _columns(table: Table, quantity: Quantity, asked: tuple[str, ...]) -> tuple[str, ...]:
    if not asked:
        return (columns.choose_column(table, quantity, bool(table.bills) or _is_daily(table)),)
    names = tuple(map(table.find, asked))
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise InputError(f"{quantity}.column names '{twice}' twice, which would double it.")
    return names


def _is_daily(table: Table) -> bool:
    stamps = read_stamps(table) if len(table.lines) < HOURS else None
    return stamps is not None and stamps.index.normalize().is_unique


def _unread_sheets(file: DataFile, table: Table) -> list[Fact]:
    read = tuple(table.parts) or (table.sheet,)
    others = [f"'{name}'" for name in sheets_of(file) if name not in read]
    if not others:
        return []
    source = f"{len(read)} joined parts" if read[1:] else f"sheet '{read[0]}'"
    words = f"was read from {source}, and not {first_few(others)}"
    return [settled("sheet", None, None, table.sheet, words, bool(table.parts))]


def _understood(reading: Reading, unit: Unit, step: str, span: str, **more: Any) -> Understood:
    table, column, height_m = reading.table, reading.column, None
    if unit.base == "m/s":
        height_m = reading.settle(columns.wind_height(table, column))
    layout = table.origin.format or ("Workbook" if table.sheet else "Table")
    if len(table.parts) > 1:
        layout += f", {len(table.parts)} {'sheets' if table.sheet else 'files'} joined"
    elif table.parts:
        layout += f", '{next(iter(table.parts))}'"
    elif table.sheet:
        layout += f", sheet '{table.sheet}'"
    layout += ", monthly values" if table.bills else ", a row a day" if table.across else ""
    layout += f", a row for each '{table.registers}'" if table.registers else ""
    layout += ", a running total" if reading.is_running_total else ""
    in_plane = unit.base == "W/m2" and columns.is_in_plane(table, column)
    names = reading.columns if reading.columns[1:] else column
    about = reading.quantity, reading.subject, table.origin, layout, names, unit.name, step, span
    return Understood(*about, wind_height_m=height_m, in_array_plane=in_plane, **more)


def _dates(starts: list[pd.Timestamp]) -> tuple[str, ...]:
    return tuple(f"{start:%Y-%m-%d}" for start in starts)


def _without_hours(
    reading: Reading,
    hourly: Floats,
    unit: Unit,
    understood: Understood,
    made_from: Literal["months", "one day"],
) -> HourlySeries:
    none, subject = np.zeros(HOURS, bool), reading.subject
    note = (
        "has monthly values; the hours within a month are synthetic"
        if made_from == "months"
        else "is one day, which stands for every day; the year has no seasons and no higher peak"
    )
    return HourlySeries(
        read_only(hourly),
        unit.base,
        year.calendar_hours(year.PLAIN_YEAR),
        understood,
        is_filled=none,
        is_odd=none,
        repairs=(*reading.repairs, f"{subject} {note}."),
        doubts=(*reading.doubts, *faults.implausible_mean(hourly, unit.base, subject)),
        made_from=made_from,
        facts=tuple(reading.facts),
    )


def _from_months(reading: Reading) -> HourlySeries:
    if reading.is_running_total:
        table, values, unit = running_total.as_bills(reading)
        marks = None
    else:
        table, marks = reading.table, reading.marks
        values, unit = converted(reading, is_coarse=True)
        checked(reading, values / (HOURS / 12 if unit.per_interval else 1), unit)
    means, facts, years = bills.monthly_means(
        table, reading.column, values, unit.per_interval, marks, reading.start
    )
    reading.facts += facts
    span = f"The year from {years[0]:%d %b %Y}" if years else "January to December"
    start, *starts = _dates(years) or (None,)
    understood = _understood(reading, unit, "a month", span, start=start, starts=tuple(starts))
    if len(set(starts)) > 1 and reading.start is None:
        other = f"For another, set {reading.quantity}.start"
        reading.repairs.append(
            f"{reading.subject} has several years; the first was taken. {other}."
        )
    if reading.quantity == "load" and unit.per_interval:
        peak_kw = bills.highest_peak_kw(reading.table)
        is_sound = peak_kw is not None and means.max() < peak_kw < 20 * means.max()
        understood = replace(understood, billed_peak_kw=peak_kw if is_sound else None)
        if fuel := bills.fuel_column(reading.table, reading.column):
            reading.repairs.append(
                f"The column '{fuel}' is not read. Meltemi works out the fuel from the gensets. "
                "If its figure for today is far from your bills, give their own fuel curves."
            )
    means = means if reading.quantity == "temperature" else np.maximum(means, 0.0)
    return _without_hours(reading, means[year.MONTH_OF_HOUR], unit, understood, "months")


def _from_one_day(reading: Reading, order: list[int]) -> HourlySeries:
    values, unit = converted(reading, is_coarse=False)
    if (missing := np.flatnonzero(np.isnan(values))).size:
        place = reading.table.place(reading.column, missing[0])
        raise InputError(f"{place}: each step of the day needs a value.")
    per_hour = len(order) // 24
    steps = checked(reading, values * (per_hour if unit.per_interval else 1), unit)[order]
    understood = _understood(reading, unit, clock.duration(year.HOUR / per_hour), "One day")
    day = steps.reshape(24, -1).mean(axis=1)
    return _without_hours(reading, np.tile(day, 365), unit, understood, "one day")


def _centre_hours(
    stamps: pd.DatetimeIndex, step: pd.Timedelta, origin: Origin, column: str
) -> float:
    if column in origin.ending_columns:  # hourly ones are moved back a whole step instead
        return 0.5 - step / year.HOUR if step < year.HOUR else 0.5
    if origin.instant_hours is None or step > year.HOUR:
        return 0.5
    return float(stamps.minute.to_numpy().mean()) / 60 + origin.instant_hours


def _are_ends(reading: Reading, stamps: Stamps, step: pd.Timedelta) -> bool:
    """Whether each stamp marks the end of its step."""
    fact = clock.what_stamps_mark(stamps, reading.table.origin, step, reading.marks)
    if reading.marks == "month":
        raise InputError(
            f"{reading.quantity}.stamps is 'month', but {reading.subject} has no bills."
        )
    if fact is None and reading.marks:
        unused = f"{reading.quantity}.stamps is not used"
        reading.doubts.append(f"{reading.subject} leaves no doubt about its steps, so {unused}.")
    return fact is not None and reading.settle(fact) == "end"


def _offset_hours(reading: Reading, stamps: Stamps) -> float | None:
    origin, stated = reading.table.origin, stamps.utc_offset_hours
    why = origin.why_it_may_be_in_utc
    words = "was taken to be on the island's clock" + (f", though {why}" if why else "")
    stated = origin.utc_offset_hours if stated is None else stated
    fact = settled("utc_offset_hours", None, stated, None, words, is_usual=not why)
    if stated is not None and origin.why_the_clock_is_a_guess:
        words = f"was taken to be in {clock_name(stated)}, since {origin.why_the_clock_is_a_guess}"
        fact = settled("utc_offset_hours", None, None, stated, words)
    reading.settle(fact)
    return stated


def _one_year(
    reading: Reading, hourly: pd.Series, first: pd.Timestamp, is_part: bool
) -> tuple[pd.Series, Floats, bool]:
    """In calendar order: with its gaps, without them, and whether it was whole."""
    subject = reading.subject
    window, is_whole, cuts = year.one_year(hourly, first, is_part, subject, reading.quantity)
    ordered = year.in_calendar_order(window)
    reading.repairs += cuts
    if is_whole:
        if count := int(window.isna().sum()):
            since = f"the first on {window.isna().idxmax():%d %b %Y %H:%M}"
            reading.repairs.append(f"{subject}: {counted(count, 'missing hour')} filled, {since}.")
        return ordered, year.filled(ordered), True
    whole, unlike_days = year.completed(ordered, subject)
    unlike = f", on {unlike_days} days from another season" if unlike_days > 14 else ""
    reading.doubts.append(
        f"{subject} has only {window.count():,} hours, {year.span_of(window.dropna())}. The "
        f"rest of the year repeats them{unlike}, so yearly figures are rough."
    )
    return ordered, whole, False


def _from_steps(reading: Reading, is_part: bool) -> HourlySeries:
    table, subject, key, first = reading.table, reading.subject, reading.quantity, reading.start
    origin, stamps, span = table.origin, read_stamps(table), ""
    if origin.is_typical_year or (stamps and clock.is_typical_year(stamps.index)):
        span = "A typical year"
    if stamps is None:
        span, figures = "No dates", reading.figures[reading.column]
        stamps, words = clock.implied_stamps(table, figures, first, is_part, subject, key)
        reading.settle(settled("start", first and f"{first:%Y-%m-%d}", None, None, words))
    if stamps.has_swapped_dates:
        words = "a spreadsheet had swapped day and month in some dates, which were put right"
        reading.repairs.append(f"{subject}: {words}.")
    # A zone that a title names may have summer time.
    is_fixed = stamps.utc_offset_hours is not None or bool(
        origin.format and origin.utc_offset_hours is not None
    )
    if reading.is_running_total:
        stamps, values, unit = running_total.as_steps(reading, stamps, is_fixed)
    step = clock.usual_step(stamps.index, subject)
    is_daily = step == clock.DAY
    stamps = clock.whole_days(stamps) if is_daily else stamps
    if not reading.is_running_total:
        values, unit = converted(reading, is_daily)
    offset_hours = None if is_daily else _offset_hours(reading, stamps)
    are_ends = _are_ends(reading, stamps, step)
    if unit.per_interval:
        step_hours = clock.step_hours(stamps.index, step, are_ends)
        values = values / step_hours
        reading.doubts += clock.step_changes(stamps.index, step_hours, step, subject)
    if not reading.is_running_total:  # whose steps are no longer the file's rows
        values = checked(reading, values, unit)

    starts = stamps.index - step if are_ends else stamps.index
    stamped, moves = clock.on_standard_clock(values, starts, is_fixed or is_daily, subject)
    hourly, merges = year.by_the_hour(stamped, step, subject, stamps.columns)
    reading.repairs += moves + merges
    if not (span or origin.format or is_daily):
        reading.doubts += clock.summer_time_left(stamped.index, hourly, subject)
    januaries, others = year.whole_years(hourly)
    first = first or next(iter(januaries + others), hourly.index[0].normalize())
    ordered, whole, is_whole = _one_year(reading, hourly, first, is_part)
    is_odd, oddities = faults.oddities(whole, ordered.index, key, unit.base, subject)
    if is_daily:
        is_odd, oddities = np.zeros(HOURS, bool), faults.implausible_mean(whole, unit.base, subject)
        reading.repairs.append(f"{subject} has daily values; the hours within a day are synthetic.")

    understood = _understood(
        reading,
        unit,
        clock.duration(step),
        span or year.span_of(hourly),
        utc_offset_hours=offset_hours,
        start=f"{first:%Y-%m-%d}",
        starts=_dates(sorted(januaries + others)),
        separate_starts=_dates(max(januaries, others, key=len)),
    )
    series = HourlySeries(
        read_only(whole),
        unit.base,
        ordered.index,
        understood,
        ordered.isna().to_numpy(),
        is_odd,
        tuple(reading.repairs),
        (*reading.doubts, *oddities),
        offset_hours,
        _centre_hours(stamped.index, step, origin, reading.column),
        is_part_year=not is_whole,
        made_from="days" if is_daily else None,
        facts=tuple(reading.facts),
    )
    is_late = reading.column in origin.ending_columns and step == year.HOUR
    return series.rolled(-1) if is_late else series
