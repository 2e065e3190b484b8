"""Delimited text as a table: finds the separator, the header and the footer."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv as arrow_csv

from engine.readers.files import check_shape
from engine.readers.heading import names_and_titles, stated_in, unique_names
from engine.readers.numbers import BLANKS, is_number
from engine.readers.stamps import DATE, TIME_OF_DAY, month_number
from engine.readers.table import Origin, Table
from engine.readers.units import is_unit
from engine.support.errors import InputError

_SAMPLE_ROWS, _SAMPLE_CHARACTERS, _FOOTER_LINES = 300, 1_000_000, 100
_LAYOUT_COLUMNS = 120  # enough for a day of quarter hours and its labels
_Rows = list[list[str]]


def _even_cells(content: bytes, separator: str, width: int) -> pd.DataFrame:
    """Arrow makes no Python object for a cell, but takes only rows of one length."""
    names = [str(position) for position in range(width)]
    table = arrow_csv.read_csv(
        pa.BufferReader(content),
        arrow_csv.ReadOptions(column_names=names, use_threads=False),
        arrow_csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
        arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
    )
    return table.to_pandas(use_threads=False).set_axis(range(width), axis=1)


def _any_cells(content: bytes, separator: str, width: int) -> pd.DataFrame:
    frame = pd.read_csv(
        io.BytesIO(content),
        sep=separator,
        names=range(width),
        dtype=str,
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
    )
    return frame.fillna("")


def split_cells(body: str, separator: str, width: int) -> pd.DataFrame:
    """Raises pandas's errors, which name the line."""
    content = body.encode(errors="replace")
    if b'"' not in content:
        with suppress(pa.ArrowInvalid):
            return _even_cells(content, separator, width)
    try:
        return _any_cells(content, separator, width)
    except pd.errors.ParserError:  # perhaps no more than empty cells at the end of some rows
        lines = (line.rstrip(f" {separator}".encode()) for line in content.split(b"\n"))
        return _any_cells(b"\n".join(lines), separator, width)


def _is_figure(cell: str) -> bool:
    return bool(DATE.match(cell) or is_number(cell) or TIME_OF_DAY.match(cell))


def _unreadable(name: str, line: int) -> InputError:
    return InputError(
        f"'{name}' cannot be read near line {line}: "
        "a quotation mark is not closed, or a cell is far too long."
    )


def _sample(
    text: str, separator: str, name: str, size: int = _SAMPLE_ROWS
) -> tuple[_Rows, list[int]]:
    """The first rows that are not empty, and the line on which each ends."""
    lines = (line[0] for line in re.compile(r".*\n?").finditer(text, 0, _SAMPLE_CHARACTERS))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    stripped = ([cell.strip() for cell in row] for row in reader)
    try:
        rows = [(row, reader.line_num) for row in islice(filter(any, stripped), size)]
    except csv.Error:
        raise _unreadable(name, reader.line_num) from None
    return [row for row, _ in rows], [line for _, line in rows]


def _hides_commas(rows: _Rows) -> bool:
    """Whether the mark that split these rows is only text in a comma-separated table."""
    cells = [cell for row in rows[-20:] for cell in row]
    pieces = (piece.strip() for cell in cells if cell.count(",") > 1 for piece in cell.split(","))
    return not any(map(is_number, cells)) and any(map(is_number, pieces))


def _separator(text: str, name: str) -> str:
    """The mark that splits most rows. A comma comes late, since it may be a decimal mark."""
    for separator in "\t;|, ":
        if separator not in text[:_SAMPLE_CHARACTERS]:
            continue
        rows, _ = _sample(text, separator, name)
        figures = [cells for cells in rows if any(map(_is_figure, cells))]
        if sum(len(cells) > 1 for cells in figures) <= len(figures) / 2:
            continue
        if separator in "\t;|" and _hides_commas(figures):
            continue
        heading = rows[: rows.index(figures[0])]
        is_one_number = all(is_number(separator.join(cells)) for cells in figures[-20:])
        if separator == "," and is_one_number and not any(len(row) > 1 for row in heading[-1:]):
            break  # one column with decimal commas
        if separator == " " and not any(len(list(filter(is_number, row))) for row in figures):
            break
        is_grouped = all(re.fullmatch(r"\d{3}([.,]\d*)?", c) for row in figures for c in row[1:])
        if separator != " " or not is_grouped:
            return separator
    return ";"


def _tabs_for_spaces(text: str) -> str:
    """A time stays with its date, and a bracketed unit with its name."""
    text = re.sub(r"(?m)^ +| +$", "", text)
    return re.sub(r" +(?![ (\[]|\d{1,2}:\d\d)", "\t", text)


def _layout(rows: _Rows) -> tuple[int, int] | None:
    """The first row of figures, and the column of their date or else of their first figure."""
    patterns = [
        tuple(at for at, cell in enumerate(row[:_LAYOUT_COLUMNS]) if _is_figure(cell))
        for row in rows
    ]
    counts = Counter(filter(None, patterns))
    if not counts:
        return None
    usual = max(reversed(counts), key=counts.__getitem__)  # in a tie, the later one is the body
    key = next((at for at in usual if DATE.match(rows[patterns.index(usual)][at])), usual[0])

    def is_heading(row: int) -> bool:
        cells = rows[row]
        if len(cells) < 12 and month_number(cells[0][:20]) == 1:
            return False
        if not patterns[row]:
            return any(cell.casefold() not in BLANKS for cell in cells)
        # Hours or years may head columns, but then the first figure's place holds none.
        label = cells[key].casefold() if key < len(cells) else "title"
        return key not in patterns[row] and (label not in BLANKS or len(cells) >= 24)

    above = reversed(range(patterns.index(usual)))
    return next((row + 1 for row in above if is_heading(row)), 0), key


def _has_numbered_header(rows: _Rows, count: int) -> bool:
    """As pandas writes one: `,0` or `0,1,2`. `count` is the number of lines."""
    cells = rows[0][1:] if rows[0][0] == "" else rows[0]
    if cells not in ([str(first + n) for n in range(len(cells))] for first in (0, 1)):
        return False
    is_one_more = count > 1 and any((count - 1) % hours == 0 for hours in (8760, 8784))
    return len(rows) > 1 and (
        is_one_more or len(cells) > 3 or (not rows[0][0] and bool(rows[1][0]))
    )


def _body(text: str, skipped_lines: int, separator: str, key: int) -> str:
    """Without the lines above the figures, and without totals and notes under them."""
    start = 0
    for _ in range(skipped_lines):
        start = text.find("\n", start) + 1
    body = text[start:].rstrip(f"\n \t{separator}")
    end = len(body)
    for _ in range(_FOOTER_LINES):
        start = body.rfind("\n", 0, end) + 1
        line = body[start : min(end, start + 10_000)]
        cells = [cell.strip() for cell in next(csv.reader([line], delimiter=separator), [])]
        is_gap = len(cells) == 1 and cells[0] != "" and cells[0].casefold() in BLANKS
        if start == 0 or is_gap or (key < len(cells) and _is_figure(cells[key])):
            break
        end = start - 1
    return body[:end]


def _too_many_cells(name: str, line: int, cells: int, names: int) -> InputError:
    return InputError(
        f"'{name}', line {line} has {cells} cells under {names} column names. "
        "If commas are its decimal marks, save it with semicolons between cells."
    )


def _unit_after(cell: str) -> str | None:
    """As in `1,200 kWh`."""
    match = re.fullmatch(r"(.*\d) ?(\D.{0,12})", cell[:50])
    return match[2] if match and is_number(match[1]) and is_unit(match[2]) else None


def _unit_to_header(name: str, cells: pd.Series) -> tuple[str, pd.Series]:
    """A cell with another unit stays text, and is refused with its line."""
    if not (unit := _unit_after(cells.iloc[0])):
        return name, cells
    return name if unit in name else f"{name} ({unit})", cells.str.removesuffix(unit).str.strip()


def read_table(name: str, text: str, separator: str | None = None, first_line: int = 1) -> Table:
    """`text` has plain line feeds, and begins on `first_line` of its file."""
    if not text or text.isspace():
        raise InputError(f"'{name}' is empty.")
    separator = separator or _separator(text, name)
    if separator == " ":
        text, separator = _tabs_for_spaces(text), "\t"
    rows, ends = _sample(text, separator, name)
    if len(rows) == _SAMPLE_ROWS and not all(
        any(map(_is_figure, row[:1] + row[2:5])) for row in rows[-30:]
    ):
        rows, ends = _sample(text, separator, name, 10 * _SAMPLE_ROWS)  # a logger's long preamble
    check_shape(name, columns=max(map(len, rows), default=0))
    layout = _layout(rows)
    if layout is None:
        has_units = any(map(_unit_after, re.split(r"[,;\t\n]", text[:500])))
        hint = " Put the unit in the header, and not in each cell." if has_units else ""
        raise InputError(f"'{name}' has no rows of numbers.{hint}")
    start, key = layout
    if start == 0 and _has_numbered_header(rows, text.rstrip().count("\n") + 1):
        start = 1
    usual_width = Counter(map(len, rows[start:])).most_common(1)[0][0]
    names, titles = names_and_titles(rows[:start], usual_width, key)
    aliases = {
        alias: name
        for header in ([], rows[start - 1] if start else [])
        for alias, name in zip(unique_names(header, usual_width), names, strict=False)
    }
    if start + 1 < len(rows) and len(names) > 1 and set(rows[start]) <= {"", "-"}:
        start += 1  # a row of units that names none

    skipped_lines = ends[start] - 1 - "".join(rows[start]).count("\n")
    body = _body(text, skipped_lines, separator, key)
    width = max(len(names), *map(len, rows[start:]))
    check_shape(name, body.count("\n") + 1, width)
    first_line += skipped_lines
    try:
        frame = split_cells(body, separator, width)
    except (pd.errors.ParserError, pd.errors.EmptyDataError) as error:
        if match := re.search(r"line (\d+), saw (\d+)", str(error)):
            line = first_line + int(match[1]) - 1
            raise _too_many_cells(name, line, int(match[2]), len(names)) from None
        row = re.search(r"row (\d+)", str(error))
        raise _unreadable(name, first_line + (int(row[1]) if row else 0)) from None

    cells = [frame[position].str.strip() for position in range(width)]
    is_filled = [(column != "").to_numpy() for column in cells]
    is_kept = np.logical_or.reduce(is_filled) & ~cells[0].str.startswith("# ").to_numpy()
    if start and key < len(header := rows[start - 1]) and not _is_figure(header[key]):
        # Files that were joined repeat their header.
        is_kept &= (cells[key] != header[key]).to_numpy() | (header[key] in BLANKS)
    for position in reversed(range(len(names), width)):
        if (extra := np.flatnonzero(is_filled[position] & is_kept)).size:
            raise _too_many_cells(name, first_line + extra[0], position + 1, len(names))
    if not is_kept.any():
        raise InputError(f"'{name}' has no rows of numbers.")
    if not is_kept.all():
        cells = [column[is_kept].reset_index(drop=True) for column in cells]
    columns = dict(map(_unit_to_header, names, cells))
    lines, decimal = first_line + np.flatnonzero(is_kept), "." if separator == "," else None
    origin = stated_in(titles) if titles else Origin()
    return Table(name, columns, lines, decimal, origin=origin, aliases=aliases)
