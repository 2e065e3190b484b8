"""Tables that are not one run of steps: a row a day or a register, one typical day, or a part for
each month."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.readers import spellings
from engine.readers.columns import is_counter, number_columns, value_columns
from engine.readers.files import check_shape
from engine.readers.stamps import month_number, read_stamps, stamp_columns
from engine.readers.table import Table
from engine.readers.units import is_unit, unit_in_header
from engine.readers.year import HOUR, MOST_REPEATS, PLAIN_YEAR
from engine.support.errors import InputError

STEPS_A_DAY = (24, 48, 96, 144, 288, 1440)
_LONGEST_DAILY_TABLE = 50_000
_MOST_REGISTERS = 23  # so that the hours of a day do not pass for registers
_MOST_LABEL_COLUMNS = 20
_CLOCK = re.compile(r"(?i)(\d{1,2})(?:[:h.](\d\d))?(?::\d\d)? ?(?:([ap])\.?m)?")


def _clock_minutes(labels: list[str]) -> list[int] | None:
    """The first time of day in each. Bare figures are hours only if there are 24 of them."""
    minutes = []
    for label in labels:
        if not (match := _CLOCK.search(label)) or not (match[2] or match[3] or len(labels) == 24):
            return None
        hour = int(match[1]) % 12 + 12 * (match[3].lower() == "p") if match[3] else int(match[1])
        minutes.append(60 * hour + int(match[2] or 0))
    return minutes


def first_step(labels: list[str]) -> tuple[int, bool] | None:
    """Of labels that run once round the clock: the step of the day with which they begin, and
    whether they are known to name the steps' ends."""
    minutes, step = _clock_minutes(labels), 1440 // len(labels)
    if minutes is None or (np.diff(minutes) % 1440 != step).any() or minutes[0] % step:
        return None
    is_span = len(_CLOCK.findall(labels[0])) > 1 and re.search(r"-|–| to ", labels[0])
    are_ends = not is_span and (minutes[0] == step or 1440 in minutes)
    return (minutes[0] // step - are_ends) % len(labels), are_ends


def _step_columns(table: Table) -> list[str]:
    """Those headed alike but for their figures, as in H1…H24 or 00:30…24:00."""
    alike: dict[str, list[str]] = {}
    for name in number_columns(table):
        if re.search(r"\d", name):
            words = re.sub(r"[\d:.]+|\(column \d+\)|(?i:[ap]\.?m)", "", name)
            alike.setdefault(words, []).append(name)
    names = max(alike.values(), key=len, default=[])
    if len(names) not in STEPS_A_DAY:
        names = [name for name in names if not is_counter(table, name)]
    if len(names) not in STEPS_A_DAY:
        return []
    figures = {name: [int(figure) for figure in re.findall(r"\d+", name)] for name in names}
    # The last may be headed 00:00.
    in_order = sorted(names[:-1], key=figures.__getitem__) == names[:-1] and not any(
        figures[names[-1]]
    )
    is_unclear = len({tuple(numbers) for numbers in figures.values()}) < len(names)
    is_kept = in_order or is_unclear or first_step(names)
    return names if is_kept else sorted(names, key=figures.__getitem__)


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
    if stamps is None and rows not in (1, 365, 366):
        return table
    first = f"{PLAIN_YEAR - (rows == 366)}-01-01"
    days = pd.date_range(first, periods=rows) if stamps is None else stamps.index
    begins, are_ends = first_step(names) or (0, True)
    steps = np.tile(begins + np.arange(len(names)), rows) * (24 * HOUR / len(names))
    index = days.repeat(len(names)) + steps
    if rows in (365, 366) and begins:  # the last night is the first morning
        length = rows * 24 * HOUR
        index = index.where(index < days.min() + length, index - length)
    origin = replace(table.origin, stamps="own") if are_ends else table.origin
    if begins and not are_ends:
        doubt = f"its rows run from '{names[0]}' into the next day"
        origin = replace(origin, why_stamps_may_be_ends=doubt)
    # A day's total or peak has a unit of its own.
    words = [name for name in table.columns if name not in number_columns(table)]
    headers = names + words + [cell for name in words for cell in table.sample(name, 1)]
    unit = next(filter(None, (unit_in_header("load", name) for name in headers)), None)
    cells = np.column_stack([table.columns[name].to_numpy(object) for name in names]).ravel()
    return replace(
        table,
        columns={f"all hours ({unit.name})" if unit else "all hours": pd.Series(cells, dtype=str)},
        lines=table.lines.repeat(len(names)),
        stamps=index,
        across=tuple(names),
        origin=origin,
    )


def _register_labels(table: Table, stamps: pd.DatetimeIndex) -> pd.Series | None:
    """The column, or the columns together, whose few values tell apart the rows of one time."""
    figures, times = number_columns(table), stamp_columns(table).values()
    names = [
        name
        for name in list(table.columns)[:_MOST_LABEL_COLUMNS]
        if name not in times
        and (name not in figures or re.search(spellings.REGISTER, name.casefold()))
        and 1 < table.columns[name].nunique() <= _MOST_REGISTERS
    ]
    names.sort(key=lambda name: all(map(is_unit, table.sample(name))))
    for tried in (*([name] for name in names), names[:2], names[:3]) if names else ():
        first, *others = (table.columns[name] for name in tried)
        labels = first.str.cat(others, sep=" ") if others else first
        if labels.nunique() <= _MOST_REGISTERS and (
            pd.MultiIndex.from_arrays([stamps, labels]).duplicated().mean() <= MOST_REPEATS
        ):
            return labels.replace("", "unnamed").rename(tuple(tried))
    return None


def registers_side_by_side(table: Table) -> Table:
    """A table with a row for each register as a column for each; any other table unchanged."""
    try:
        stamps = read_stamps(table) if table.stamps is None else None
    except InputError:
        return table
    if stamps is None or stamps.index.duplicated().mean() <= MOST_REPEATS:
        return table
    if (labels := _register_labels(table, stamps.index)) is None:
        return table
    # The hour that comes twice in autumn keeps both of its rows.
    turn = labels.groupby([stamps.index, labels.to_numpy()]).cumcount()
    row = labels.groupby([stamps.index, turn.to_numpy()], sort=False).ngroup().to_numpy()
    firsts = np.unique(row, return_index=True)[1]
    figures = [name for name in value_columns(table) if name not in labels.name]
    check_shape(table.file_name, len(firsts), len(figures) * labels.nunique())
    units = next(
        (name for name in table.columns if all(map(is_unit, table.sample(name) or "?"))), None
    )
    columns = {
        name: table.columns[name].iloc[firsts].reset_index(drop=True)
        for name in stamp_columns(table).values()
    }
    for name in figures:
        filled = labels[table.columns[name] != ""].unique()
        for label in filled:
            is_own = (labels == label).to_numpy()
            title = name if len(filled) == 1 else f"{label}: {name}"
            if units and (unit := table.columns[units][is_own].iloc[0]) not in title:
                title += f" ({unit})"
            cells = table.columns[name][is_own].set_axis(row[is_own])
            columns[title] = cells.reindex(range(len(firsts)), fill_value="")
    aliases = {title.partition(": ")[0]: title for title in reversed(columns)}
    registers = " and ".join(labels.name)
    return replace(
        table, columns=columns, lines=table.lines[firsts], aliases=aliases, registers=registers
    )


def day_order(table: Table) -> list[int] | None:
    """If the table is one day, its rows from midnight on."""
    count = len(table.lines)
    if count not in STEPS_A_DAY:
        return None
    if stamps := read_stamps(table):
        first, step = stamps.index.min(), 24 * HOUR / count
        if not stamps.index.sort_values().equals(pd.date_range(first, periods=count, freq=step)):
            return None
        begins = (first - first.normalize()) // step
        return list(np.roll(stamps.index.argsort(), 0 if begins == 1 else begins))
    for cells in list(table.columns.values())[:-1]:
        labels = list(map(str, cells))
        if (minutes := _clock_minutes(labels)) and not first_step(labels):
            order = list(np.argsort(minutes))
            if first_step([labels[row] for row in order]):
                return order
        elif begin := first_step(labels):
            return list(np.roll(range(count), begin[0]))
    return list(range(count))


def is_a_year(table: Table) -> bool:
    try:
        stamps = read_stamps(table)
    except InputError:
        return False
    if stamps is None:
        return len(table.lines) >= 8760 or len(table.lines) in (365, 366)
    return bool(stamps.index.max() - stamps.index.min() > pd.Timedelta(days=330))


def _first_stamp(table: Table) -> object:
    if table.stamps is not None:
        return table.stamps[0]
    return tuple(table.columns[name].iloc[0] for name in stamp_columns(table).values())


def joined(parts: Mapping[str, Table]) -> Table | None:
    """The sheets or files that have the same columns and follow each other in time, as one."""
    alike: dict[tuple[str, ...], dict[str, Table]] = {}
    for name, part in parts.items():
        alike.setdefault(tuple(part.columns), {})[name] = part
    group = max(alike.values(), key=len, default={})
    if len(group) < 2:
        return None
    names = list(group)
    if not _first_stamp(group[names[0]]):  # without dates, their names must be months
        months = {n: month_number(w[0]) for n in names if (w := re.search(r"[^\W\d_]{3,}", n))}
        if sorted(filter(None, months.values())) != list(range(1, 13)):
            return None
        names = sorted(filter(months.get, names), key=lambda name: months[name] or 0)
    elif len({_first_stamp(part) for part in group.values()}) < len(group):
        return None  # the same time at several places
    first, *others = tables = [group[name] for name in names]
    sizes = [len(table.lines) for table in tables]
    check_shape(first.file_name, sum(sizes), len(first.columns))
    if len({(table.stamps is None, table.origin.title_units) for table in tables}) > 1:
        return None
    return replace(
        first,
        columns={
            name: pd.concat([table.columns[name] for table in tables], ignore_index=True)
            for name in first.columns
        },
        lines=np.concatenate([table.lines for table in tables]),
        stamps=None if first.stamps is None else first.stamps.append([t.stamps for t in others]),
        decimal=next((table.decimal for table in tables if table.decimal), None),
        parts=dict(zip(names, np.cumsum(sizes).tolist(), strict=True)),
    )
