"""A sheet of an .xlsx workbook as comma-separated text, row for row."""

import csv
import datetime as dt
import io
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

from engine.readers.files import DataFile, check_shape, check_size
from engine.support.errors import InputError, suggestion

_SHEET_ROWS, _LONGEST_CELL = 1_048_576, 2000
_ENOUGH_ROWS = 300  # more than any cover sheet has


class Sheet(NamedTuple):
    name: str
    text: str
    has_fractions: bool  # whose decimal mark is then known to be the point


@contextmanager
def _opened(file: DataFile) -> Iterator[Any]:
    from openpyxl import load_workbook  # slow to import, and few projects need it

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that it does not know
            stream = io.BytesIO(file.content)
            book = load_workbook(stream, read_only=True, data_only=True, keep_links=False)
            with closing(book):
                for sheet in book.worksheets:
                    sheet.reset_dimensions()  # some programs state them wrongly
                yield book
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError(f"'{file.name}' is a damaged workbook.") from None


@lru_cache(maxsize=4)
def sheet_names(file: DataFile) -> tuple[str, ...]:
    """Those with figures. Where some are long, the short ones come last."""
    with _opened(file) as book:
        rows = {
            sheet.title: sum(
                any(character.isdigit() for cell in row if cell for character in str(cell)[:12])
                for row in islice(sheet.iter_rows(values_only=True), 2 * _ENOUGH_ROWS)
            )
            for sheet in book.worksheets
        }
    names = [name for name in rows if rows[name]]
    if not names:
        raise InputError(
            f"'{file.name}' has no sheet with figures. If they are formulas, open it in a "
            "spreadsheet program and save it again."
        )
    return tuple(sorted(names, key=lambda name: rows[name] < _ENOUGH_ROWS))


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, dt.datetime) and cell.year <= 1900:  # 24:00 in a column of times
        cell = cell - dt.datetime(1899, 12, 31)
    if isinstance(cell, dt.timedelta):
        return "{}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return "" if cell is None else str(cell)[:_LONGEST_CELL].replace("\n", " ").replace("\r", " ")


def read_sheet(file: DataFile, wanted: str | None) -> Sheet:
    names = sheet_names(file)
    matches = [name for name in names if name.strip().lower() == (wanted or name).strip().lower()]
    if not matches:
        hint = suggestion(str(wanted), names)
        raise InputError(f"'{file.name}' has no sheet '{wanted}' with figures. {hint}")
    text, has_fractions = io.StringIO(), False
    writer = csv.writer(text, lineterminator="\n")
    with _opened(file) as book:
        for number, row in enumerate(book[matches[0]].iter_rows(values_only=True), start=1):
            if number > _SHEET_ROWS:
                raise InputError(f"'{file.name}' has more rows than a sheet can hold.")
            if not row:
                text.write("\n")
                continue
            check_shape(file.name, number, len(row))
            check_size(file.name, text.tell(), is_unpacked=True)  # one string may fill many cells
            has_fractions = has_fractions or any(isinstance(c, float) and c % 1 for c in row)
            writer.writerow(map(_text, row))
    return Sheet(matches[0], text.getvalue(), has_fractions)
