"""Tables that are not a row a step: a row a day, or twelve monthly values."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.readers.columns import is_counter, number_columns, value_columns
from engine.readers.stamps import DATE, DATE_PATTERN, date_readings, month_number, read_stamps
from engine.readers.table import Table
from engine.readers.units import unit_in_header
from engine.readers.year import HOUR, PLAIN_YEAR
from engine.support.errors import InputError

_STEPS_A_DAY = (24, 48, 96)
_MONTHS = list(range(1, 13))
_LONGEST_DAILY_TABLE = 50_000


def _step_columns(table: Table) -> list[str]:
    """Those headed alike but for their figures, as in H1…H24 or 00:30…24:00."""
    alike: dict[str, list[str]] = {}
    for name in number_columns(table):
        if re.search(r"\d", name):
            alike.setdefault(re.sub(r"[\d:.]+|\(column \d+\)|(?i:[ap]m)", "", name), []).append(
                name
            )
    names = max(alike.values(), key=len, default=[])
    if len(names) not in _STEPS_A_DAY:
        names = [name for name in names if not is_counter(table, name)]
    if len(names) not in _STEPS_A_DAY:
        return []
    figures = {name: [int(figure) for figure in re.findall(r"\d+", name)] for name in names}
    # The last may be headed 00:00, and 12 AM comes before 1 AM.
    in_order = sorted(names[:-1], key=figures.__getitem__) == names[:-1] and not any(
        figures[names[-1]]
    )
    is_unclear = len({tuple(numbers) for numbers in figures.values()}) < len(names)
    return names if in_order or is_unclear else sorted(names, key=figures.__getitem__)


def strung_out(table: Table) -> Table:
    """A table with a row a day as one column; any other table unchanged."""
    rows = len(table.lines)
    if len(table.columns) < 24 or table.stamps is not None or rows > _LONGEST_DAILY_TABLE:
        return table
    names = _step_columns(table)
    if not names:
        return table
    stamps = read_stamps(table)
    if stamps is not None and not stamps.index.is_normalized:
        return table  # many meters side by side
    if stamps is None and rows not in (365, 366):
        return table
    first = f"{PLAIN_YEAR - (rows == 366)}-01-01"
    days = pd.date_range(first, periods=rows) if stamps is None else stamps.index
    steps = np.tile(np.arange(len(names)), rows) * (24 * HOUR / len(names))
    # A day's total or peak has a unit of its own.
    headers = names + [name for name in table.columns if name not in number_columns(table)]
    unit = next(filter(None, (unit_in_header("load", name) for name in headers)), None)
    cells = np.column_stack([table.columns[name].to_numpy(object) for name in names]).ravel()
    return replace(
        table,
        columns={f"all hours ({unit.name})" if unit else "all hours": pd.Series(cells, dtype=str)},
        lines=table.lines.repeat(len(names)),
        stamps=days.repeat(len(names)) + steps,
        across=tuple(names),
    )


def _month(label: str) -> int | None:
    if match := re.fullmatch(r"\d{4}[-/.M](\d\d?)|(\d\d?)(?:[-/.]\d{4})?", label):
        return int(match[1] or match[2])
    word = re.search(r"[A-Za-z]{3,}", label)
    return month_number(word[0]) if word else None


def _month_rows(labels: list[str]) -> list[int] | None:
    """The rows of January to December, if these labels name each month once."""
    readings = [[_month(label) for label in labels]]
    if all(DATE.match(label) for label in labels):
        dates = [re.sub(DATE_PATTERN + ".*", r"\1", label) for label in labels]
        readings += [
            list(days.astype("datetime64[D]").astype("datetime64[M]").astype(int) % 12 + 1)
            for days in date_readings(dates)
            if not np.isnan(days).any()
        ]
    for months in readings:
        if sorted(filter(None, months)) == _MONTHS:
            return [months.index(month) for month in _MONTHS]
    return None


def _turned(table: Table) -> Table:
    """Months across the top become months down the side."""
    headers = list(table.columns)
    at = _month_rows([name if not name.startswith("column ") else "" for name in headers])
    names = [headers[position] for position in at] if at else value_columns(table)
    if len(names) != 12 or not (at or len(table.lines) == 1):
        return table
    labels = table.columns[headers[0]] if headers[0] not in names else None
    columns = {
        f"row {line}" if labels is None else labels[row]: pd.Series(
            [table.columns[name][row] for name in names], dtype=str
        )
        for row, line in enumerate(table.lines)
    }
    return replace(table, columns=columns, lines=table.lines[:1].repeat(12), across=tuple(names))


def by_month(table: Table) -> Table:
    """A table of monthly values with its twelve rows from January; any other table unchanged."""
    if len(table.lines) > 16 or table.stamps is not None:
        return table
    if len(table.columns) >= 12 and (turned := _turned(table)) is not table:
        return turned
    for name, labels in table.columns.items():
        if len(table.columns) > 1 and (rows := _month_rows([str(label) for label in labels])):
            others = {
                other: cells[rows].reset_index(drop=True)
                for other, cells in table.columns.items()
                if other != name and other.casefold() != "year"
            }
            return replace(table, columns=others, lines=table.lines[rows])
    if len(table.lines) == 12 and read_stamps(table) is None:
        if len(value_columns(table)) < len(table.columns):
            doubt = f"'{table.file_name}' has 12 rows, which were taken as January to December."
            return replace(table, origin=replace(table.origin, doubts=(doubt,)))
    elif len(table.lines) == 12:
        raise InputError(f"'{table.file_name}' has 12 rows, but not one for each month.")
    return table
