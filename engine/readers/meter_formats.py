"""What utilities and loggers export: NEM12, Green Button, Enedis and Campbell's TOA5."""

import csv
import io
import math
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd

from engine.readers.delimited import read_table
from engine.readers.files import check_shape
from engine.readers.table import Origin, Table
from engine.support.errors import InputError

_NEM12_CHANNELS = {"E": "consumption", "B": "export"}  # the others are not real energy
_NEM12_KWH = {"wh": 1e-3, "kwh": 1.0, "mwh": 1e3}
_MARKET_TIME_HOURS, _WESTERN_TIME_HOURS = 10.0, 8.0
_WESTERN_METER = r"WAAA|800[1-9]|801|802[01]"  # Western Power's and Horizon Power's, by AEMO's list
_ESPI_UNITS, _ESPI_DELIVERED = {"72": "Wh", "38": "W"}, ("1", "0", None)
_ESPI_RUNNING = ("1", "2", "3", "9")  # bulk quantity, two kinds of cumulative, and summation


def nem12(name: str, text: str) -> Table:
    """A 200 record opens a channel, and each 300 record under it is a day from midnight.

    The 400 records under a day give the quality of its intervals. Quality N means no data.
    """
    channels: dict[str, dict[str, tuple[int, np.ndarray]]] = {}
    days, count, factor, values = None, 0, 1.0, np.empty(0)
    for line, cells in enumerate(csv.reader(io.StringIO(text)), start=1):
        if cells[:1] == ["200"]:
            kind, factor = _NEM12_CHANNELS.get(cells[4][:1]), _NEM12_KWH.get(cells[7].lower(), 0)
            title, count = f"{cells[1]} {cells[4]} {kind} (kWh)", 1440 // int(cells[8])
            days = channels.setdefault(title, {}) if kind and factor else None
        elif cells[:1] == ["300"] and days is not None:
            quality = cells[2 + count] if len(cells) > 2 + count else ""
            if not quality[:1].isalpha():
                raise InputError(f"'{name}', line {line} does not have its {count} values.")
            values = factor * np.array([cell or "nan" for cell in cells[2 : 2 + count]], float)
            values *= np.nan if quality.startswith("N") else 1
            days[cells[1]] = line, values  # a later record corrects an earlier one
        elif cells[:1] == ["400"] and days is not None and cells[3].startswith("N"):
            values[int(cells[1]) - 1 : int(cells[2])] = np.nan
    lines = {day: line for days in channels.values() for day, (line, _) in days.items()}
    steps = math.lcm(*{len(values) for days in channels.values() for _, values in days.values()})
    check_shape(name, len(lines) * steps, len(channels))
    dates, none = sorted(lines), (0, np.full(1, np.nan))

    def column(days: dict[str, tuple[int, np.ndarray]]) -> pd.Series:
        rows = (days.get(day, none)[1] for day in dates)
        return pd.Series(
            np.concatenate([(r * len(r) / steps).repeat(steps // len(r)) for r in rows])
        )

    columns = {title: column(days) for title, days in channels.items()}
    if len(used := [title for title in columns if "consumption" in title and channels[title]]) > 1:
        # A channel counts as zero only before its first day and after its last.
        day = pd.Series(dates).repeat(steps).reset_index(drop=True)
        columns["Total consumption (kWh)"] = sum(
            columns[title].where(day.between(min(channels[title]), max(channels[title])), 0.0)
            for title in used
        )
    within = np.tile(np.arange(steps), len(dates)) * (pd.Timedelta(days=1) / steps)
    stamps = pd.to_datetime(dates, format="%Y%m%d").repeat(steps) + within
    origin = Origin("NEM12", utc_offset_hours=_MARKET_TIME_HOURS)
    if all(re.match(_WESTERN_METER, title) for title in channels):
        why = "its meter is in Western Australia"
        origin = Origin("NEM12", utc_offset_hours=_WESTERN_TIME_HOURS, why_the_clock_is_a_guess=why)
    at = np.repeat([lines[day] for day in dates], steps)
    return Table(name, columns, at, stamps=stamps.as_unit("us"), origin=origin)


def _links(entry: ElementTree.Element, *kinds: str) -> set[str]:
    return {e.get("href", "") for e in entry.findall("{*}link") if e.get("rel") in kinds}


def _espi_readings(
    feed: ElementTree.Element,
) -> dict[ElementTree.Element, list[ElementTree.Element]]:
    """The interval readings of each reading type. A meter reading's links tie the two."""

    def entries(kind: str) -> list[ElementTree.Element]:
        return [e for e in feed.iterfind("{*}entry") if e.find(f".//{{*}}{kind}") is not None]

    types, blocks = entries("ReadingType"), entries("IntervalBlock")
    meters, found = [_links(entry, "related") for entry in entries("MeterReading")], {}
    for kind in types:
        own = {link for links in meters if links & _links(kind, "self") for link in links}
        found[kind] = [
            reading
            for block in blocks
            if len(types) == 1
            or own & {*_links(block, "up"), *(s.rpartition("/")[0] for s in _links(block, "self"))}
            for reading in block.iterfind(".//{*}IntervalReading")
        ]
    return found


def _is_register(kind: ElementTree.Element) -> bool:
    return kind.findtext(".//{*}accumulationBehaviour", "").strip() in _ESPI_RUNNING


def green_button(name: str, text: str) -> Table:
    """ESPI's Atom feed. Of its delivered electricity, the series with most readings is taken.

    A register has one reading more than its intervals, and so needs twice as many to be taken.
    """
    if "<!DOCTYPE" in text:  # its entities could fill the memory
        raise ValueError("a document type")
    feed = ElementTree.fromstring(text)
    series = {
        kind: readings
        for kind, readings in _espi_readings(feed).items()
        if readings
        and kind.findtext(".//{*}uom") in _ESPI_UNITS
        and kind.findtext(".//{*}flowDirection") in _ESPI_DELIVERED
    }
    if not series:
        raise InputError(f"'{name}' is a Green Button file with no delivered electricity in it.")
    kind = max(series, key=lambda kind: len(series[kind]) / (1 + _is_register(kind)))
    starts_s, lengths_s, values = np.array(
        [
            [reading.findtext(f".//{{*}}{tag}", "nan") for tag in ("start", "duration", "value")]
            for reading in series[kind]
        ],
        dtype=float,
    ).T
    offset_s = float(feed.findtext(".//{*}tzOffset") or 0)
    stamps = pd.to_datetime(starts_s + offset_s, unit="s").as_unit("us")
    if stamps.hasnans or not ((stamps.year >= 1900) & (stamps.year <= 2200)).all():
        raise ValueError("no usable rows")
    values *= 10.0 ** int(kind.findtext(".//{*}powerOfTenMultiplier") or 0)
    others = f"'{name}' holds {len(series)} series of delivered electricity; the longest was read."
    return Table(
        name,
        {f"Consumption ({_ESPI_UNITS[kind.findtext('.//{*}uom', '')]})": pd.Series(values)},
        1 + np.arange(len(values)),
        stamps=stamps.round("D") if np.median(lengths_s) >= 23 * 3600 else stamps,
        origin=Origin(
            "Green Button",
            utc_offset_hours=offset_s / 3600,
            local_offset_hours=offset_s / 3600 or None,
            doubts=(others,) if len(series) > 1 else (),
            is_running_total=_is_register(kind),
        ),
    )


def enedis(name: str, text: str) -> Table:
    """A load curve gives the mean power of the step that ends at each stamp."""
    table = read_table(name, text, ";")
    is_curve = "courbe de charge" in text[:3000].lower()
    origin = replace(table.origin, format="Enedis", stamps="end" if is_curve else None)
    return replace(table, origin=origin)


def toa5(name: str, text: str) -> Table:
    """Its first line is about the logger. The program decides what a stamp marks."""
    table = read_table(name, text.partition("\n")[2], ",", first_line=2)
    why = "Campbell loggers usually stamp the end"
    return replace(table, origin=Origin("Campbell TOA5", why_stamps_may_be_ends=why))
