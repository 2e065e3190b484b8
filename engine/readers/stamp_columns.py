"""Which of a table's columns tell the time."""

import re
from functools import lru_cache

import numpy as np
import pandas as pd

from engine.readers.table import Table

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = f"(?:{'|'.join(_MONTHS)})[a-z]*"
# Written for Python's and Arrow's regular expressions alike. The group is the date.
DATE_PATTERN = (
    r"(?i)^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(\d{1,4}-\d{1,2}-\d{1,4}|\d{1,4}/\d{1,2}/\d{1,4}|\d{1,4}\. ?\d{1,2}\. ?\d{1,4}\.?"
    rf"|\d{{1,2}}[-/. ]*{_MONTH}[-/ ,.]*\d{{2,4}}|{_MONTH}[-/ ,.]+\d{{1,2}}[-/ ,]+\d{{4}}"
    r"|(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01]))"
)
DATE = re.compile(DATE_PATTERN + r"(?:$|[ T:,_]|(?:\d\d){1,3}(?:\.0)?$)")
TIME_OF_DAY = re.compile(r"(?i)\d{1,2}(:\d\d|h\d\d$| ?[ap]m$)")

_PART_NAMES = {
    "year": "year|yr|yyyy|yy|y|jahr|año|ano|année|annee|anno|έτος",
    "month": "month|mo|mon|mm|m|monat|mes|mês|mois|mese|μήνας",
    "day": "day|dy|dd|d|tag|dia|día|jour|giorno|ημέρα",
    "day of year": "doy|dayofyear",
    "hour": r"hour\w*|hr|hh|h|he|hhmm|time|stunde|hora|heure|ora|ώρα|\w*period|interval",
    "minute": "minutes?|min|mi|mn|mm|m|minuto",
}
_SERIAL_DAYS = (20_000, 80_000)  # a spreadsheet's 1954 to 2119
_UNIX_SECONDS = (3e8, 4e9)


def month_number(word: str) -> int | None:
    return _MONTHS.index(word[:3].lower()) + 1 if word[:3].lower() in _MONTHS else None


def counts(cells: pd.Series) -> pd.Series:
    return pd.to_numeric(cells.str.replace(",", "."), errors="coerce").astype(float)


def _is_count(cells: list[str], span: tuple[float, float], per_hour: float) -> bool:
    """Within the span, and in even steps of a minute to three hours."""
    if len(cells) < 3 or not cells[0][:5].isdigit():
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
        cells = table.sample(name)
        form = r"(?i)\d{1,4}(\.0+)?" + f"|{_MONTH}" * (plain == "month")
        if name in taken or not all(re.fullmatch(form, cell) for cell in cells):
            continue
        roles = (role for role, names in _PART_NAMES.items() if re.fullmatch(names, plain))
        if cells and (role := next((role for role in roles if role not in parts), None)):
            parts[role] = name
    return parts


@lru_cache(maxsize=4)
def stamp_columns(table: Table) -> dict[str, str]:
    """Column names by their role, such as `date`, `time` or `month`. Empty if there is no date."""
    if table.stamps is not None:
        return {}
    samples = {name: table.sample(name) for name in table.columns}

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
