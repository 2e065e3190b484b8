"""The rows above a table's figures: the names of its columns, and what its titles state."""

import re
from collections.abc import Iterator
from contextlib import suppress
from zoneinfo import ZoneInfo

import pandas as pd

from engine.readers import spellings
from engine.readers.numbers import BLANKS, is_number
from engine.readers.table import Origin
from engine.readers.units import height_in, is_unit
from engine.readers.year import HOUR, PLAIN_YEAR

Rows = list[list[str]]
_TITLE_CHARACTERS = 300


def _is_unit_row(cells: list[str]) -> bool:
    return any(is_unit(cell.strip("()[]")) for cell in cells)


def _is_statistics(cells: list[str]) -> bool:
    return all(re.fullmatch(spellings.STATISTICS, cell.casefold()) for cell in cells)


def _continues(above: list[str], row: list[str], key: int) -> bool:
    """Whether the row says more about the names above it, and has no names of its own."""
    filled_above, filled = sum(map(bool, above)), sum(map(bool, row))
    if len(above) < len(row) or filled_above == 1 < filled:
        return False
    is_under_a_name = key < len(row) and not row[key] and bool(above[key]) and filled_above > 1
    is_labelled = any(re.fullmatch(spellings.UNIT_LABEL, cell.casefold()) for cell in above)
    return (_is_unit_row(row) and not is_labelled) or is_under_a_name


def _header_rows(heading: Rows, key: int) -> int:
    """A logger writes names, units, and then Avg or Max."""
    if len(heading) > 2 and _is_statistics(heading[-1]) and len(heading[-3]) >= len(heading[-2]):
        return 3 if len(heading[-3]) > 1 and len(heading[-2]) > 1 else 1
    return 2 if len(heading) > 1 and _continues(heading[-2], heading[-1], key) else 1


def _joined(name: str, below: str = "", statistic: str = "") -> str:
    if statistic.casefold() not in ("avg", "mean", "smp", "wvc", *name.casefold().split("_")):
        name = f"{name} {statistic}".strip()
    below = below.strip("()[]")
    return name if below.casefold() in BLANKS else f"{name} ({below})"


def _is_title(cells: list[str], width: int) -> bool:
    return len(cells) < width and sum(map(bool, cells)) <= 1


def unique_names(names: list[str], width: int) -> list[str]:
    if _is_title(names, width):
        names = []
    unique: dict[str, None] = {}
    for position, name in enumerate(names or [""] * width, start=1):
        name = " ".join(name.lstrip("# ").splitlines())[:200] or f"column {position}"
        unique[f"{name} (column {position})" if name in unique else name] = None
    return list(unique)


def names_and_titles(heading: Rows, width: int, key: int) -> tuple[list[str], Rows]:
    """`key` is the column of the dates."""
    count = _header_rows(heading, key)
    first, *others = heading[-count:] or [[]]
    names = [
        _joined(name, *(row[at] if at < len(row) else "" for row in others))
        for at, name in enumerate(first)
    ]
    return unique_names(names, width), heading if _is_title(names, width) else heading[:-count]


def _labels(titles: Rows, label: str) -> Iterator[tuple[str, str]]:
    """The label as written, and what follows it in its cell, in the next, or in the row below."""
    pattern = re.compile(rf"[#\s]*(?P<label>{label})\b[\s:=]*(?P<rest>.*)", re.IGNORECASE)
    for row, below in zip(titles, [*titles[1:], []], strict=False):
        for at, cell in enumerate(row):
            if match := pattern.fullmatch(cell):
                beside = row[at + 1 : at + 2] + (below[at : at + 1] if len(row) > 2 else [])
                texts = [match["rest"]] if match["rest"] else beside
                yield from ((match["label"], text) for text in texts)


def _labelled(titles: Rows, label: str) -> Iterator[str]:
    return (text for _, text in _labels(titles, label))


def _title_units(titles: Rows) -> list[str]:
    """A unit after a figure, as in `2 MW farm`, is a rating and not the table's unit."""
    labelled = [text.strip("()[]") for text in _labelled(titles, spellings.UNIT_LABEL)]
    if units := list(filter(is_unit, labelled)):
        return units
    lines = [" ".join(row) for row in titles if not any(map(is_number, row))]
    lines = [line for line in lines if not re.search(r"(?i)peak|capacity|rat(ed|ing)", line)]
    words = re.findall(r"(?<![\d.] )(?<![^\s(\[,])[^\s()\[\],;:]{2,}", "\n".join(lines))
    words += re.findall(r"(?m)(?:\bin |[(\[])(W)(?:[)\],.]|$)", "\n".join(lines))  # or else west
    return [word for word in (word.rstrip(".") for word in words) if is_unit(word)]


def zone_hours(text: str) -> float | None:
    """Of standard time, from `UTC+02:00`, `-6` or `Europe/Athens`."""
    if zone := re.search(r"\b[A-Z][a-z]+/[\w/-]+", text):
        with suppress(KeyError, ValueError, OSError):
            days = (pd.Timestamp(PLAIN_YEAR, month, 15, tz=ZoneInfo(zone[0])) for month in (1, 7))
            return float(min(day.utcoffset() for day in days) / HOUR)
    figure = r"([-+]?\d\d?(?:\.\d+)?)(?::?([0-5]\d))?(?!\d)"
    text = text.replace("−", "-").strip()
    match = re.search(rf"(?i)\b(?:UTC|GMT) ?(?:(?=[-+]){figure})?", text) or re.fullmatch(
        figure, text
    )
    if not match:
        return None
    hours = abs(float(match[1] or 0)) + int(match[2] or 0) / 60
    hours *= -1 if (match[1] or "").startswith("-") else 1
    return hours if -12 <= hours <= 14 else None


def _only(values: Iterator[float | None]) -> float | None:
    distinct = set(values) - {None}
    return distinct.pop() if len(distinct) == 1 else None


def _heights_m(titles: Rows, text: str) -> tuple[float | None, float | None]:
    """That of the wind, and that of the station above the sea."""
    has_position = bool(re.search(r"(?i)\blat(itude)?\b", text))
    of_wind = re.findall(r"(?i)(?:wind|speed|anemometer|mast).{0,20}(?: at|@)(.{1,12})", text)
    of_station: list[str] = []
    for label, rest in _labels(titles, spellings.HEIGHT_LABEL):
        words = f"{label} {rest}".casefold()
        # A bare "Height" beside a latitude is the third coordinate.
        is_bare = has_position and len(label.split()) == 1 and not re.search("ground|agl", words)
        is_altitude = is_bare or re.search(spellings.ALTITUDE, words)
        (of_station if is_altitude else of_wind).append(rest)

    def only(texts: list[str]) -> float | None:
        return _only(height_in(f"{text} m" if is_number(text) else text) for text in texts)

    return only(of_wind), only(of_station)


def stated_in(titles: Rows) -> Origin:
    titles = [[cell[:_TITLE_CHARACTERS] for cell in row[:50]] for row in titles]
    text = "\n".join(" ".join(row) for row in titles)
    ends, starts = (re.search(p, text.lower()) for p in (spellings.SAYS_END, spellings.SAYS_START))
    zone = _only(map(zone_hours, _labelled(titles, spellings.ZONE_LABEL)))
    height_m, altitude_m = _heights_m(titles, text)
    return Origin(
        utc_offset_hours=zone,
        local_offset_hours=zone or None,
        title_height_m=height_m,
        altitude_m=altitude_m,
        title=text,
        title_units=tuple(_title_units(titles)),
        stamps=None if bool(ends) == bool(starts) else "end" if ends else "start",
    )
