"""Tables with a row or a column for each month or each bill, and the twelve months they give."""

import calendar
import re
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.readers import spellings
from engine.readers.columns import value_columns
from engine.readers.facts import Fact, settled
from engine.readers.numbers import column_numbers
from engine.readers.stamps import DATE, DATE_PATTERN, date_readings, month_number, read_stamps
from engine.readers.table import Bills, Table
from engine.readers.units import unit_in_header
from engine.readers.year import MONTH_HOURS, PLAIN_YEAR
from engine.support.arrays import Floats
from engine.support.errors import InputError

_DAY, _YEAR = pd.Timedelta(days=1), pd.DateOffset(years=1)
MOST_BILLS = 600
_MOST_TOTALS, _LABEL_COLUMNS = 4, 12
_BILL_DAYS = (25, 95)
_SLACK = 16 * _DAY  # that the bills may lack of a year
_PLAIN_MONTHS = pd.date_range(f"{PLAIN_YEAR}-01-01", periods=12, freq="MS")


def _month(label: str) -> tuple[int | None, int | None]:
    """Its year and its month."""
    if match := re.fullmatch(r"(\d{4})[-/.M]?(\d\d?)|(\d\d?)(?:[-/.](\d{4}))?", label):
        year, month = match[1] or match[4], int(match[2] or match[3])
    else:
        word, figure = re.search(r"[^\W\d_]{3,}", label), re.search(r"\d{4}|\d\d$", label)
        year, month = figure and figure[0], (word and month_number(word[0])) or 0
    full_year = int(year) + (2000 if len(year) == 2 else 0) if year else None
    return full_year, month if 1 <= month <= 12 else None


def _named_months(labels: list[str], years: list[str]) -> tuple[list[int], Bills] | None:
    """The rows that name a month, and those months."""
    found = {row: _month(label) for row, label in enumerate(labels)}
    rows = [row for row, (_, month) in found.items() if month]
    others = [label for row, label in enumerate(labels) if not found[row][1]]
    if len(rows) < 3 or len(others) > _MOST_TOTALS or any(map(str.isdecimal, others)):
        return None
    months = [found[row][1] or 0 for row in rows]
    if sorted(months) == list(range(1, 13)):
        return rows, Bills(_PLAIN_MONTHS[np.subtract(months, 1)], marks="month", has_years=False)
    own = [found[row][0] or (int(years[row]) if years[row].isdecimal() else 0) for row in rows]
    if not all(1900 <= year <= 2200 for year in own):
        return None
    dates = pd.DatetimeIndex([pd.Timestamp(y, m, 1) for y, m in zip(own, months, strict=True)])
    return (rows, Bills(dates, marks="month")) if dates.is_unique else None


def _is_monthly(dates: pd.DatetimeIndex) -> bool:
    gap_days = np.median(np.diff(dates.sort_values()) / _DAY)
    return bool(_BILL_DAYS[0] <= gap_days <= _BILL_DAYS[1])


def _dates(table: Table) -> dict[str, pd.DatetimeIndex]:
    """Of each column of dates, all read one way. One that has periods counts as two."""
    texts = {}
    for name, cells in table.columns.items():
        if all(DATE.match(str(cell)) for cell in cells):
            parts = [re.split(r" (?:-|–|—|to|bis|au|al) ", str(cell)) for cell in cells]
            is_period = all(len(two) == 2 and DATE.match(two[1]) for two in parts)
            for at, label in enumerate(("from", "to") if is_period else (name,)):
                texts[label] = [re.sub(DATE_PATTERN + ".*", r"\1", two[at]) for two in parts]
    cells = [cell for column in texts.values() for cell in column]
    for days in date_readings(cells) if cells else ():
        if not np.isnan(days).any():
            columns = pd.to_datetime(days, unit="D").to_numpy().reshape(len(texts), -1)
            dates = dict(zip(texts, map(pd.DatetimeIndex, columns), strict=True))
            if monthly := {
                name: own
                for name, own in dates.items()
                if _is_monthly(own) or sorted(own.month) == list(range(1, 13))
            }:
                return monthly
    return {}


def _dated_bills(dates: dict[str, pd.DatetimeIndex]) -> Bills:
    def headed(pattern: str) -> str | None:
        return next((name for name in dates if re.search(pattern, name.casefold())), None)

    start, end, (first, *others) = headed(spellings.START), headed(spellings.END), dates
    if not (start or end) and others and (dates[others[0]] - dates[first]).min() >= 20 * _DAY:
        start, end = first, others[0]
    if start and end and start != end:
        return Bills(dates[start], dates[end], "start")
    if start or end:
        return Bills(dates[start or end or first], marks="start" if start else "end")
    if re.search(rf"\b({spellings.TIME_PARTS['month']})\b", first.casefold()):
        return Bills(dates[first], marks="month")
    return Bills(dates[first], is_billing_date=bool(headed(spellings.BILL_DATE)))


def _turned(table: Table) -> Table:
    """Months across the top become months down the side."""
    headers = list(table.columns)
    found = _named_months([h if not h.startswith("column ") else "" for h in headers], [""] * 1000)
    names = [headers[at] for at in found[0]] if found else value_columns(table)
    if not (len(names) >= 12 if found else len(names) == 12 and len(table.lines) == 1):
        return table
    labels = table.columns[headers[0]] if headers[0] not in names else None
    columns = {
        f"row {line}" if labels is None else labels[row]: pd.Series(
            [table.columns[name][row] for name in names], dtype=str
        )
        for row, line in enumerate(table.lines)
    }
    lines, bills = table.lines[:1].repeat(len(names)), found[1] if found else Bills(None)
    return replace(table, columns=columns, lines=lines, across=tuple(names), bills=bills)


def by_month(table: Table) -> Table:
    """A table of months or bills with its `bills` in place of its dates; any other unchanged."""
    if len(table.lines) > MOST_BILLS or table.stamps is not None:
        return table
    if len(table.lines) <= 16 and len(table.columns) >= 12 and (turned := _turned(table)).bills:
        return turned
    if len(table.lines) >= 3 and (dates := _dates(table)):
        columns = {n: c for n, c in table.columns.items() if not DATE.match(str(c.iloc[0]))}
        return replace(table, columns=columns, bills=_dated_bills(dates))
    is_year = {n: re.fullmatch(spellings.TIME_PARTS["year"], n.casefold()) for n in table.columns}
    years = next((list(map(str, c)) for n, c in table.columns.items() if is_year[n]), None)
    for name in list(table.columns)[: _LABEL_COLUMNS * (len(table.columns) > 1)]:
        labels = list(map(str, table.columns[name]))
        if not DATE.match(labels[0]) and (
            found := _named_months(labels, years or [""] * len(labels))
        ):
            rows, bills = found
            columns = {
                other: cells[rows].reset_index(drop=True)
                for other, cells in table.columns.items()
                if other != name and not is_year[other]
            }
            return replace(table, columns=columns, lines=table.lines[rows], bills=bills)
    if len(table.lines) == 12 and read_stamps(table) is not None:
        raise InputError(f"'{table.file_name}' has 12 rows, but not one for each month.")
    return replace(table, bills=Bills(None)) if len(table.lines) == 12 else table


def _dating(bills: Bills, given: str | None) -> Fact:
    if bills.is_billing_date:
        words = "has billing dates, so each bill was taken for the time before its date"
        return settled("stamps", given, None, "end", words)
    words = "does not say what its dates mark, so each bill was taken for the month of its date"
    return settled("stamps", given, bills.marks, "month", words)


def _periods(
    dates: pd.DatetimeIndex, ends: pd.DatetimeIndex | None, marks: str
) -> tuple[pd.DatetimeIndex, pd.DatetimeIndex]:
    """The first day of each, and the day after its last. The dates are in order."""
    if ends is not None:
        return dates, ends if (ends[:-1] == dates[1:]).mean() > 0.5 else ends + _DAY
    usual_days = np.median(np.diff(dates) / _DAY)
    length = pd.DateOffset(months=1 if marks == "month" else min(round(usual_days / 30.4), 3))
    if marks == "month":
        firsts = dates.to_period("M").to_timestamp()
        return firsts, firsts + length
    # After a long gap, a bill is missing.
    is_next = np.diff(dates) / _DAY < 1.5 * usual_days
    if marks == "start":
        return dates, dates[1:].append(dates[-1:]).where([*is_next, False], dates + length)
    ends = dates + _DAY if (dates + _DAY).is_month_start.mean() > 0.5 else dates
    return ends[:1].append(ends[:-1]).where([False, *is_next], ends - length), ends


def monthly_means(
    table: Table,
    column: str,
    values: Floats,
    is_energy: bool,
    marks: str | None,
    start: pd.Timestamp | None,
) -> tuple[Floats, list[Fact], list[pd.Timestamp]]:
    """January to December, the facts behind them, and the years to choose from, this one first.

    A bill is spread evenly over its days. A leap day's energy stays in February.
    """
    assert table.bills
    (dates, ends, *_), facts, subject = table.bills, [], f"'{column}' in '{table.file_name}'"
    if dates is None:
        words = "has 12 values, which were taken as January to December"
        facts.append(settled("start", start and f"{start:%Y-%m-%d}", None, None, words))
        dates = _PLAIN_MONTHS[(np.arange(12) + (start.month - 1 if start else 0)) % 12]
    if not table.bills.has_years or table.bills.dates is None:
        marks, start = "month", None
    else:
        facts.append(_dating(table.bills, marks))
        marks = facts[-1].value
    if marks == "month" and sorted(dates.month) == list(range(1, 13)):
        dates, start = _PLAIN_MONTHS[dates.month - 1], None  # they may be of many years
    order = dates.argsort()
    firsts, afters = _periods(dates[order], None if ends is None else ends[order], str(marks))
    if (is_bad := (afters <= firsts) | np.append(False, firsts[1:] < afters[:-1] - _DAY)).any():
        place = table.place(column, order[is_bad.argmax()])
        raise InputError(f"{place}: its period overlaps another's, or ends before it begins.")

    januaries = [pd.Timestamp(year, 1, 1) for year in range(firsts[0].year, afters[-1].year + 1)]
    years = [day for day in januaries if firsts[0] <= day and day + _YEAR <= afters[-1]]
    years = years or [firsts[0]]
    start = start or years[0]
    days = pd.date_range(start, start + _YEAR, inclusive="left")
    row = firsts.searchsorted(days, side="right") - 1
    is_billed, month = (row >= 0) & (days < afters[row]), days.month.to_numpy() - 1
    if (missing := np.flatnonzero(is_billed & np.isnan(values[order][row]))).size:
        place = table.place(column, order[row[missing[0]]])
        raise InputError(f"{place}: each month needs a value.")
    shared_days = np.zeros((12, len(values)))
    np.add.at(shared_days, (month[is_billed], row[is_billed]), 1)
    billed_days, month_days = shared_days.sum(axis=1), np.bincount(month)
    if (~is_billed).sum() * _DAY > _SLACK or not billed_days.all():
        name = calendar.month_name[int((billed_days / month_days).argmin()) + 1]
        raise InputError(
            f"{subject} lacks {(~is_billed).sum()} days of the year from {start:%d %b %Y}, as in "
            f"{name}. Give a value for each month."
        )
    own = np.nan_to_num(values[order])
    if is_energy:
        totals = (shared_days / np.asarray((afters - firsts).days)) @ own
        means = totals * (month_days / billed_days) / MONTH_HOURS
    else:
        means = (shared_days / billed_days[:, None]) @ own
    return means, facts, [start, *years] if start.year != PLAIN_YEAR or years[1:] else []


def highest_peak_kw(table: Table) -> float | None:
    """Of the one column that gives each bill's peak demand as real power."""
    units = {
        name: unit
        for name in value_columns(table)
        if re.search(spellings.PEAK, name.casefold())
        if (unit := unit_in_header("load", name)) and not (unit.per_interval or unit.is_apparent)
    }
    if len(units) != 1:
        return None
    ((name, unit),) = units.items()
    try:
        peaks = column_numbers(table, name, value_columns(table), None, "load.decimal")
    except InputError:  # the energy reads without it
        return None
    return float(np.nan_to_num(peaks).max() * unit.factor)


def fuel_column(table: Table, load_column: str) -> str | None:
    """The name of the first column that gives fuel, which the reader passes over."""
    others = (name for name in value_columns(table) if name != load_column)
    return next((name for name in others if re.search(spellings.FUEL, name.casefold())), None)
