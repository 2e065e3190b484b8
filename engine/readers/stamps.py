"""A table's time stamps, read one way over the whole file.

A year has few distinct dates and times of day, so each is parsed once."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from engine.readers import spellings
from engine.readers.table import Table
from engine.readers.year import PLAIN_YEAR
from engine.support.arrays import Floats
from engine.support.errors import InputError


def _unaccented(word: str) -> str:
    letters = unicodedata.normalize("NFD", word.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


_MONTH_NAMES = {
    _unaccented(name): number
    for number, names in enumerate(spellings.MONTHS, start=1)
    for name in names.split()
}
_STEMS = sorted({name[:3] for name in (*_MONTH_NAMES, *" ".join(spellings.MONTHS).split())})
_MONTH = f"(?:{'|'.join(_STEMS)})[a-zà-žΐ-ώ]*"
# Written for Python's and Arrow's regular expressions alike. The group is the date.
DATE_PATTERN = (
    r"(?i)^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(\d{1,4}-\d{1,2}-\d{1,4}|\d{1,4}/\d{1,2}/\d{1,4}|\d{1,4}\. ?\d{1,2}\. ?\d{1,4}\.?"
    r"|\d{1,2} \d{1,2} (?:19|20)\d\d|(?:19|20)\d\d \d{1,2} \d{1,2}"
    rf"|\d{{1,2}}(?: de)?[-/. ]*{_MONTH}(?: de)?[-/ ,.]*\d{{2,4}}"
    rf"|{_MONTH}[-/ ,.]+\d{{1,2}}[-/ ,]+\d{{4}}"
    r"|(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01]))"
)
_TIME_FIRST = r"(?i)^(\d{1,2}:\d\d(?::\d\d)?(?: ?[ap]m)?)[ ,]+(.{6,})$"
DATE = re.compile(DATE_PATTERN + r"(?:$|[ T:,_]|(?:\d\d){1,3}(?:\.0)?$)")
TIME_OF_DAY = re.compile(r"(?i)\d{1,2}(:\d\d|h\d\d$| ?[ap]m$)")

_SERIAL_DAYS = (20_000, 80_000)  # a spreadsheet's 1954 to 2119
_UNIX_SECONDS = (3e8, 4e9)
_DAY_MINUTES = 1440
_MINUTES_AT = {"unix seconds": 1 / 60, "unix milliseconds": 1 / 60_000, "serial days": _DAY_MINUTES}
_SERIAL_1970 = 25_569
_YEARS_READ = (-70 * 365.25 * _DAY_MINUTES, 231 * 365.25 * _DAY_MINUTES)  # 1900 to 2200
_INTERVAL_END = r"\s+(?:-|–|—|to|bis)\s+\d.*$|/\d{4}-.*$"
_TIME = re.compile(
    r"(?i)[ T:,_]*(?:(\d{1,2})(?:[:.h]?([0-5]\d)(?:[:.]?([0-5]\d(?:\.\d+)?))?)?(?:\.0)?)?"
    r" ?(?:([ap])\.?m\.?)? ?\(?([a-z]{1,4})?(?:([-+–])(\d\d?):?(\d\d)?(?::00)?)?\)?"
)


@lru_cache(maxsize=256)
def month_number(word: str) -> int | None:
    plain = _unaccented(word)
    numbers = {number for name, number in _MONTH_NAMES.items() if name.startswith(plain)}
    return numbers.pop() if len(numbers) == 1 and len(plain) >= 3 else None


def counts(cells: pd.Series) -> pd.Series:
    return pd.to_numeric(cells.str.replace(",", "."), errors="coerce").astype(float)


def _is_count(cells: list[str], span: tuple[float, float], per_hour: float) -> bool:
    """Within the span, and in even steps of a minute to three hours."""
    first = re.match(r"[0-9]{5,20}", cells[0]) if len(cells) >= 3 else None
    if not first or not span[0] <= int(first[0]) <= span[1]:
        return False
    values = counts(pd.Series(cells)).to_numpy()
    if not ((values >= span[0]) & (values <= span[1])).all():
        return False
    minutes = 60 * np.abs(np.diff(values)) / per_hour
    return bool(np.ptp(minutes) < 0.3 and 0.85 < minutes.min() < 181)


def _named_parts(table: Table, taken: list[str]) -> dict[str, str]:
    parts: dict[str, str] = {}
    for name in table.columns:
        plain = re.sub(r"[(\[].*|[\W_]", "", name.casefold())
        roles = [role for role, names in spellings.TIME_PARTS.items() if re.fullmatch(names, plain)]
        cells, is_month = table.sample(name) if roles else [], "month" in roles
        form = r"(?i)\d{1,4}(\.0+)?" + (f"|{_MONTH}" if is_month else "")
        if name in taken or not all(re.fullmatch(form, cell) for cell in cells):
            continue
        if cells and (role := next((role for role in roles if role not in parts), None)):
            parts[role] = name
    return parts


def _is_time_first(cell: str) -> bool:
    match = re.match(_TIME_FIRST, cell)
    return bool(match and DATE.match(match[2]))


@lru_cache(maxsize=4)
def stamp_columns(table: Table) -> dict[str, str]:
    """Column names by their role, such as `date`, `time` or `month`. Empty if there is no date."""
    if table.stamps is not None or table.bills:
        return {}
    samples = {
        name: [
            re.sub(_TIME_FIRST, r"\2 \1", c) if ":" in c[:3] and _is_time_first(c) else c
            for c in table.sample(name)
        ]
        for name in table.columns
    }

    def like(pattern: re.Pattern[str]) -> list[str]:
        return [
            name
            for name, cells in samples.items()
            if sum(bool(pattern.match(cell)) for cell in cells) > len(cells) / 2
        ]

    for role, span, per_hour in (
        ("unix seconds", _UNIX_SECONDS, 3600),
        ("unix milliseconds", (1e3 * _UNIX_SECONDS[0], 1e3 * _UNIX_SECONDS[1]), 3.6e6),
        ("serial days", _SERIAL_DAYS, 1 / 24),
    ):
        for name, cells in samples.items():
            # 2019030100, 2019030101… are not even steps of a minute or more, so they pass by.
            if _is_count(cells, span, per_hour) and not (role == "serial days" and like(DATE)):
                return {role: name}

    dates, times = like(DATE), like(TIME_OF_DAY)
    parts = _named_parts(table, dates)
    clock: dict[str, str] = {role: parts[role] for role in ("hour", "minute") if role in parts}
    clock = {"time": times[0]} if times else clock if "hour" in clock else {}
    for name in dates:
        if len({re.sub(DATE_PATTERN, "", cell) for cell in samples[name]}) > 1:
            return {"date": name}  # it has the time of day as well
    if dates:  # one that never changes is the day of the export
        changing = (name for name in dates if table.columns[name].nunique() > 1)
        return {"date": next(changing, dates[0]), **clock}
    if "day of year" in parts or {"month", "day"} <= set(parts):
        return {
            role: name for role, name in parts.items() if role not in ("hour", "minute")
        } | clock
    return {}


def unread_dates(table: Table) -> str | None:
    """In a table without stamps, a column that looks like dates all the same."""
    for name in table.columns:
        cells = table.sample(name)
        if cells and all(re.search(r"\w[-/]\w+[-/ ]+\d|\d [^\W\d]{3,}\.? \d", c) for c in cells):
            return name
    return None


class Stamps(NamedTuple):
    index: pd.DatetimeIndex
    utc_offset_hours: float | None = None  # where the stamps or their header state it
    marks: Literal["start", "end", "own"] | None = None  # as the stamps or their header show
    columns: tuple[str, ...] = ()
    has_swapped_dates: bool = False  # which were put right


def _days(year: Floats, month: Floats, day: Floats) -> Floats:
    """Since 1970; NaN for a date that does not exist."""
    year = np.where(year < 100, year + np.where(year < 70, 2000, 1900), year)
    is_valid = (year >= 1900) & (year <= 2200) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(is_valid, 12 * (year - 1970) + month - 1, 0).astype(int)
    first, after = (
        (months + later).astype("datetime64[M]").astype("datetime64[D]").astype(int)
        for later in (0, 1)
    )
    return np.asarray(np.where(is_valid & (day <= after - first), first + day - 1, np.nan))


def _fields(date: str) -> list[float]:
    """Three figures in the order written; a month's name puts them as year, month, day."""
    if len(date) == 8 and date.isdecimal():
        return [float(date[:4]), float(date[4:6]), float(date[6:])]
    figures = [float(figure) for figure in re.findall(r"\d{1,4}", date[:40])]
    if (word := re.search(r"[^\W\d_]{3,}", date)) and len(figures) == 2:
        year = figures[1] + 2000 * (figures[1] < 100)
        return [year, month_number(word[0]) or np.nan, figures[0]]
    return figures if len(figures) == 3 and not word else [np.nan] * 3


def date_readings(dates: list[str]) -> list[Floats]:
    """Days since 1970 if the day, the month or the year comes first."""
    first, second, third = np.array([_fields(date) for date in dates]).T
    return [_days(third, second, first), _days(third, first, second), _days(first, second, third)]


def _half_converted(dates: list[str], codes: NDArray[np.intp]) -> tuple[Floats, bool] | None:
    """Dates of which a spreadsheet has converted those that read both ways, and left the others
    as text. Gives their days, and whether it had swapped day and month."""
    is_cell = np.array([bool(re.fullmatch(r"\d{4}-\d\d-\d\d", date)) for date in dates])
    if is_cell.all() or not is_cell.any():
        return None
    first, second, third = np.array([_fields(date) for date in dates]).T
    if not np.where(is_cell, third <= 12, np.maximum(first, second) > 12).all():
        return None
    texts = _days(third, second, first), _days(third, first, second)
    cells = {False: _days(first, second, third), True: _days(first, third, second)}
    readings = [
        (days[codes], is_swapped)
        for is_swapped, of_cells in cells.items()
        for of_texts in texts
        if not np.isnan(days := np.where(is_cell, of_cells, of_texts)).any()
    ]
    return min(readings, key=lambda reading: np.abs(np.diff(reading[0])).sum(), default=None)


def _date_days(dates: pd.Series, place: str) -> tuple[Floats, bool]:
    """The order that reads most dates and, among those, keeps them closest together; and whether
    some had their day and month swapped."""
    codes, distinct = pd.factorize(dates)
    if mended := _half_converted(list(distinct), codes):
        return mended
    readings = date_readings(list(distinct))

    def rank(days: Floats) -> tuple[int, float]:
        read = days[~np.isnan(days)]
        return len(days) - len(read), float(np.ptp(read)) if len(read) else 0.0

    best, second, _ = sorted(readings, key=rank)
    if rank(best) == rank(second) and rank(best)[0] == 0 and (best != second).any():
        raise InputError(
            f"{place}: the dates read both day first and month first. Write them as 2024-01-31."
        )
    return np.asarray(best[codes]), False


def _time_of_day(text: str) -> tuple[float, float]:
    """Minutes since midnight, and the minutes ahead of UTC if they are stated."""
    match = _TIME.fullmatch(text)
    if not match or (text.strip() and not match[1]):
        return np.nan, np.nan
    hour, minute, second = (float(figure or 0) for figure in match.groups()[:3])
    if match[4]:
        hour = hour % 12 + (12 if match[4].lower() == "p" else 0) if hour <= 12 else np.nan
    ahead = 0.0 if (match[5] or "").upper() in ("Z", "UTC", "GMT") else np.nan
    if match[6]:
        ahead = (60 * int(match[7]) + int(match[8] or 0)) * (1 if match[6] == "+" else -1)
    minutes = 60 * hour + minute + second / 60
    return minutes if minutes <= _DAY_MINUTES else np.nan, ahead


def _clock_minutes(times: pd.Series) -> tuple[Floats, float | None]:
    """On the clock of the least offset, which is standard time."""
    codes, distinct = pd.factorize(times)
    minutes, ahead = np.array([_time_of_day(text) for text in distinct]).T
    offsets = np.unique(ahead[~np.isnan(minutes)])
    # With many offsets, 13:00-14:00 is an interval. Names such as CEST are not trusted.
    if not 1 <= len(offsets) <= 3 or np.isnan(offsets).any() or np.abs(offsets).max() > 14 * 60:
        return minutes[codes], None
    return (minutes - ahead + offsets[0])[codes], float(offsets[0] / 60)


def _numbered_minutes(hours: Floats, minutes: Floats | None) -> Floats:
    """Hours from 0 or 1, periods from 1 to 48 or 96, or 1330 for 13:30."""
    known = hours[~np.isnan(hours)]
    top = np.quantile(known, 0.995, method="lower") if len(known) else 0
    if top >= 2100:
        return np.asarray(np.where(hours <= 2400, 60 * (hours // 100) + hours % 100, np.nan))
    per_day = next((count for count in (24, 48, 96, 144, 288) if top <= count), 24)
    hours = hours - (top == per_day and known.min() == 1)
    # A day on which the clock goes back has an hour more.
    hours = np.where((hours >= 0) & (hours < per_day * 25 / 24), hours, np.nan)
    within = 0.0 if minutes is None else np.where(minutes <= 60, minutes, np.nan)
    return np.asarray(hours * _DAY_MINUTES / per_day + within)


def _plain_minutes(text: pd.Series) -> Floats | None:
    """The commonest form, which Arrow reads many times as fast."""
    if not re.fullmatch(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d)?", text.iloc[0]):
        return None
    if not (text.str.len() == len(text.iloc[0])).all():
        return None
    try:
        stamps = pa.array(text).cast(pa.timestamp("s"))
    except pa.ArrowInvalid:
        return None
    return np.asarray(stamps.cast(pa.int64()).to_numpy() / 60)


class _Minutes(NamedTuple):
    midnight: Floats
    time_of_day: Floats
    offset_hours: float | None = None  # that the stamps state
    has_swapped_dates: bool = False


def _minutes(table: Table, roles: dict[str, str]) -> _Minutes:
    cells = {role: table.columns[name] for role, name in roles.items()}
    figures = {r: counts(c).to_numpy() for r, c in cells.items() if r not in ("date", "time")}
    if "month" in cells and np.isnan(figures["month"]).any():
        named = cells["month"].map({word: month_number(word) for word in cells["month"].unique()})
        figures["month"] = np.fmax(figures["month"], named.to_numpy(float, na_value=np.nan))
    none = np.zeros(len(table.lines))
    for role in _MINUTES_AT.keys() & roles.keys():
        is_serial = role == "serial days"
        since_1970 = np.clip(figures[role], 0, 1e14) - _SERIAL_1970 * is_serial
        return _Minutes(since_1970 * _MINUTES_AT[role], none, None if is_serial else 0.0)

    times, is_swapped = cells.get("time"), False
    if list(roles) == ["date"] and (plain := _plain_minutes(cells["date"])) is not None:
        return _Minutes(plain - plain % _DAY_MINUTES, plain % _DAY_MINUTES)
    if "date" in cells:
        text = cells["date"]
        if _is_time_first(text.iloc[0]):
            text = text.str.replace(_TIME_FIRST, r"\2 \1", regex=True)
        text = text.str.replace(_INTERVAL_END, "", regex=True)
        dates = text.str.replace(DATE_PATTERN + ".*$", r"\1", regex=True)
        days, is_swapped = _date_days(dates, table.place(roles["date"], 0))
        if len(roles) == 1:
            times = text.str.replace(DATE_PATTERN + "(.*)$", r"\2", regex=True)
    else:
        month, day = figures.get("month", none + 1), figures.get("day", none + 1)
        year = figures.get("year", none + PLAIN_YEAR - ((month == 2) & (day == 29)).any())
        days = _days(year, month, day)
        if "day" not in figures:
            days = _days(year, none + 1, none + 1) + figures["day of year"] - 1
    if times is not None:
        if "time" in cells:
            times = times.str.replace(_INTERVAL_END, "", regex=True).replace("", "?")
        return _Minutes(days * _DAY_MINUTES, *_clock_minutes(times), is_swapped)
    if "hour" in figures:
        within = _numbered_minutes(figures["hour"], figures.get("minute"))
        return _Minutes(days * _DAY_MINUTES, within, None, is_swapped)
    return _Minutes(days * _DAY_MINUTES, none, None, is_swapped)


def _minutes_short(midnight: Floats, time_of_day: Floats) -> Floats:
    """What 23:59 and a spreadsheet's drifting 12:59:20 lack, and a 00:00 that closes its day."""
    rest = np.round(midnight + time_of_day) % 5
    short = (rest == 4) * float((rest == 0).any() and np.isin(rest, (0, 4)).all())
    is_zero, is_late = time_of_day == 0, time_of_day >= 21 * 60
    closes = np.zeros(len(rest), bool)
    for side in (1, -1):
        closes |= is_zero & np.roll(is_late, side) & (np.roll(midnight, side) == midnight)
    is_the_rule = closes.sum() > max(0.9 * is_zero.sum(), 2)
    return np.asarray(short + _DAY_MINUTES * is_zero * is_the_rule)


def _marked(table: Table, roles: dict[str, str]) -> Literal["start", "end", "own"] | None:
    """What the header says. Hour 1 is the first, and `from - to` its own step, either way."""
    name = roles.get("time", roles.get("hour", next(iter(roles.values()))))
    if "hour" in roles and not (counts(table.columns[name]) == 0).any():
        return "own" if counts(table.columns[name]).max() < 2100 else None
    if re.search(_INTERVAL_END, table.sample(name)[0]):
        return "own"
    if re.search(spellings.START, name.casefold()):
        return "start"
    return "end" if re.search(spellings.END, name.casefold()) and "hour" not in roles else None


def _refusal(table: Table, names: list[str], is_read: NDArray[np.bool_]) -> InputError:
    def stamp(row: int) -> str:
        return " ".join(table.columns[name][row] for name in names)[:40]

    row = int(is_read.argmin())
    if blank := next((name for name in names if table.columns[name][row] == ""), None):
        return InputError(f"{table.place(blank, row)} is blank. Each row needs its date and time.")
    others = f", such as '{stamp(int(is_read.argmax()))}'" if is_read.any() else ""
    return InputError(
        f"{table.place(names[0], row)}: '{stamp(row)}' is not a date and time like the "
        f"others{others}. Write all in one form; a safe one is 2024-01-31 13:00."
    )


@lru_cache(maxsize=4)
def read_stamps(table: Table) -> Stamps | None:
    """One stamp a row; None if the table has no dates."""
    if table.stamps is not None:
        return Stamps(table.stamps)
    roles = stamp_columns(table)
    if not roles:
        return None
    midnight, time_of_day, offset_hours, is_swapped = _minutes(table, roles)
    time_of_day = time_of_day + _minutes_short(midnight, time_of_day)
    minutes = np.round(midnight + time_of_day)  # 12:59:59 means 13:00
    names = list(roles.values())
    if not (is_read := (minutes >= _YEARS_READ[0]) & (minutes < _YEARS_READ[1])).all():
        raise _refusal(table, names, is_read)
    stated = re.search(r"(?i)(?<![a-z])(?:UTC|GMT)(?![a-z/]) ?([-+]\d\d?)?(:30)?", " ".join(names))
    if offset_hours is None and stated and abs(hours := int(stated[1] or 0)) <= 14:
        offset_hours = hours + np.copysign(0.5, hours) * bool(stated[2])
    index = pd.DatetimeIndex(minutes.astype("int64").astype("datetime64[m]").astype("M8[us]"))
    marks = _marked(table, roles)
    if marks == "end" and (minutes % 5).any():
        marks = "own"  # 12:59 lies within its step, whatever the header says
    if time_of_day.max() == _DAY_MINUTES and time_of_day.min() > 0:
        marks = "end"
    return Stamps(index, offset_hours, marks, tuple(names), is_swapped)
