"""Recognises a file's format by its content, and gives it as a table."""

import csv
import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from engine.readers import columns, meter_formats, pvlib_formats, service_formats
from engine.readers.bills import MOST_BILLS, by_month
from engine.readers.delimited import read_table
from engine.readers.facts import Alarm
from engine.readers.files import DataFile, check_shape, decode, is_workbook, unpacked
from engine.readers.layouts import is_a_year, joined, registers_side_by_side, strung_out
from engine.readers.table import Origin, Table
from engine.readers.units import Quantity
from engine.readers.workbook import read_sheet, sheet_names
from engine.support.errors import InputError, suggestion

_HEAD_CHARACTERS, _HEAD_AND_FOOT_LINES = 3000, 300
_DAMAGE = (
    ValueError,
    LookupError,
    AttributeError,
    TypeError,
    ArithmeticError,
    RecursionError,
    StopIteration,
    csv.Error,
    SyntaxError,  # of XML
)


class _Format(NamedTuple):
    name: str
    sign: str  # a pattern that the file's start matches
    read: Callable[[str, str], Table]
    may_be_edited: bool = False  # it is still a table with named columns
    fixes_stamps: bool = True  # what they mark is the reader's business


_FORMATS = (
    _Format("EPW", r"LOCATION,.*\nDESIGN CONDITIONS", pvlib_formats.epw),
    _Format("TMY3", r".*\nDate \(MM/DD/YYYY\),Time \(HH:MM\),", pvlib_formats.tmy3),
    _Format("NSRDB", r"Source.Location ID.", pvlib_formats.nsrdb, True),
    _Format("PVGIS", r'"?Latitude \(decimal degrees\)', pvlib_formats.pvgis_csv, True),
    _Format("PVGIS", r'\{\s*"inputs"', pvlib_formats.pvgis_json),
    _Format("NASA POWER", r'"?-BEGIN HEADER-', service_formats.nasa_csv, True),
    _Format("NASA POWER", r'\{\s*"type":\s*"Feature"', service_formats.nasa_json),
    _Format(
        "Open-Meteo", r"latitude.longitude.*utc_offset_s", service_formats.open_meteo_csv, True
    ),
    _Format("Open-Meteo", r'(?s)\{.*"utc_offset_seconds"', service_formats.open_meteo_json),
    _Format("WIND Toolkit", r"SiteID,", service_formats.wind_toolkit_csv, True),
    _Format("Renewables.ninja", r'"?# Renewables\.ninja', service_formats.ninja_csv, True),
    _Format("ERA5", service_formats.ERA5_SIGN, service_formats.era5_csv, True),
    _Format(
        "SAM",
        r'(?i).*\n.*\n(?:"?(?:temp|pres|speed|dir)\w*"?,){3}.*\n.*\n\d',
        service_formats.sam_srw,
    ),
    _Format("NEM12", r"100,NEM12|200,\w+,.*\n300,", meter_formats.nem12),
    _Format("Green Button", r"(?s)<.*naesb\.org/espi", meter_formats.green_button),
    _Format("Enedis", r".*Type de donn[ée]es;", meter_formats.enedis, True, False),
    _Format("TOA5", r'"?TOA5"?,', meter_formats.toa5, True, False),
)


def _is_on_earth(origin: Origin) -> bool:
    clocks = (origin.utc_offset_hours, origin.local_offset_hours)
    return (
        abs(origin.latitude or 0) <= 90
        and abs(origin.longitude or 0) <= 180
        and abs(origin.instant_hours or 0) <= 1
        and all(-12 <= (hours or 0) <= 14 for hours in clocks)
    )


def _recognised(name: str, text: str, separator: str | None) -> Table:
    head = text[:_HEAD_CHARACTERS].lstrip()
    kind = next((known for known in _FORMATS if re.match(known.sign, head)), None)
    if kind is None:
        if re.match(r'\{\s*"|\[\s*[\[{]|<[?!a-zA-Z]', head):
            raise InputError(f"'{name}' is neither a table nor a download that Meltemi knows.")
        return read_table(name, text, separator)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # pandas remarks on damage that is refused anyway
            table = kind.read(name, text.lstrip())
        if _is_on_earth(table.origin):
            stamps = "own" if kind.fixes_stamps else table.origin.stamps
            return replace(table, origin=replace(table.origin, stamps=stamps))
    except InputError:
        raise
    except _DAMAGE:
        pass
    if not kind.may_be_edited:
        raise InputError(
            f"'{name}' begins like a file of {kind.name}, but is damaged or cut short."
        )
    doubt = Alarm(
        f"'{name}' comes from {kind.name}, but was edited, so it was read as a plain table. "
        "Check its clock, units and wind height."
    )
    return replace(read_table(name, text, separator), origin=Origin(doubts=(doubt,)))


def sheets_of(file: DataFile) -> tuple[str, ...]:
    """A workbook's sheets, or the files of an archive that has several."""
    first, *others = unpacked(file).values()
    return tuple(unpacked(file)) if others else sheet_names(first) if is_workbook(first) else ()


def plain_table(file: DataFile, sheet: str | None = None, separator: str | None = None) -> Table:
    """With the rows and columns as they stand."""
    members = unpacked(file)
    if len(members) > 1:
        if sheet not in members:
            raise InputError(
                f"'{file.name}' holds tables that do not join into one series. Name one as the "
                f"sheet. {suggestion(sheet or '', members)}"
            )
        file, sheet = members[sheet], None
    else:
        (file,) = members.values()
    if is_workbook(file):
        content = read_sheet(file, sheet)
        table = _recognised(file.name, content.text, ",")
        return replace(table, sheet=content.name, decimal="." if content.has_fractions else None)
    if sheet is not None:
        raise InputError(f"A sheet is named, but '{file.name}' is not a workbook.")
    text = decode(file)
    check_shape(file.name, text.count("\n") - _HEAD_AND_FOOT_LINES)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return _recognised(file.name, text, separator)


def _in_steps(file: DataFile, sheet: str | None) -> Table:
    return registers_side_by_side(strung_out(plain_table(file, sheet)))


@lru_cache(maxsize=2)
def _parts(file: DataFile) -> dict[str, Table]:
    parts = {}
    for name in sheets_of(file):
        with suppress(InputError):  # a cover or a note; a month that is lost shows as a gap
            parts[name] = _in_steps(file, name)
    return parts


@lru_cache(maxsize=4)
def open_table(file: DataFile, sheet: str | None) -> Table:
    """With a row for each step or each bill. Sheets or files that follow each other are joined."""
    if sheet is None and len(unpacked(file)) > 1 and (whole := joined(_parts(file))):
        return by_month(whole)
    table = _in_steps(file, sheet)
    monthly = by_month(table)
    if sheet is None and len(sheets_of(file)) > 1 and not is_a_year(table):
        whole = joined(_parts(file))
        # Long sheets go before a summary of their months.
        if whole and (not monthly.bills or len(whole.lines) > MOST_BILLS):
            return whole
    return monthly


def _has(table: Table, quantity: Quantity, column: str | None) -> bool:
    with suppress(InputError):
        if column:
            return bool(table.find(column))
        likely = columns.likely_columns(table, quantity)
        return bool(likely or columns.choose_column(table, quantity, is_coarse=False))
    return False


@lru_cache(maxsize=8)
def part_with(file: DataFile, quantity: Quantity, column: str | None = None) -> Table | None:
    """Of sheets or files that each hold other variables, the one that names this quantity."""
    parts = {
        name: part
        for name, part in (_parts(file) if len(sheets_of(file)) > 1 else {}).items()
        if (_has(part, quantity, column) if column else quantity in columns.quantities_named(part))
    }
    if len(parts) == 1:
        ((name, part),) = parts.items()
        whole = part if part.sheet else replace(part, parts={name: len(part.lines)})
    elif not (found := joined(parts)):
        return None
    else:
        whole = found
    with suppress(InputError):
        if (whole := by_month(whole)).bills or len(whole.lines) > MOST_BILLS or is_a_year(whole):
            return whole
    return None


def table_for(
    file: DataFile, quantity: Quantity, sheet: str | None, column: str | None = None
) -> Table:
    """The named sheet, or else the usual table, unless another part alone has the quantity."""
    if sheet is None and len(sheets_of(file)) > 1:
        with suppress(InputError):
            if _has(usual := open_table(file, None), quantity, column):
                return usual
        if part := part_with(file, quantity, column):
            return part
    return open_table(file, sheet)
