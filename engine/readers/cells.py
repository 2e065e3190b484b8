"""The body of a table split into cells of text, a row for every line."""

import io
from contextlib import suppress

import pandas as pd
import pyarrow as pa
from pyarrow import csv


def _even_cells(content: bytes, separator: str, width: int) -> pd.DataFrame:
    """Arrow makes no Python object for a cell, but takes only rows of one length."""
    names = [str(position) for position in range(width)]
    table = csv.read_csv(
        pa.BufferReader(content),
        csv.ReadOptions(column_names=names, use_threads=False),
        csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
        csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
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
