"""What every format comes to: named columns, and what the file says about them."""

import re
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.support.errors import InputError, suggestion

_HEAD_ROWS, _SAMPLE_CELLS = 180, 9


@dataclass(frozen=True, eq=False)
class Origin:
    """What a file states besides its figures, by its format or in its titles."""

    format: str | None = None  # its name, for people; None for a plain table
    latitude: float | None = None
    longitude: float | None = None
    utc_offset_hours: float | None = None  # of the stamps
    local_offset_hours: float | None = None  # of standard time at the place
    wind_height_m: float | None = None
    title_height_m: float | None = None  # which may be the wind's
    altitude_m: float | None = None  # of the station, where a title calls it a height
    capacity_kw: float | None = None  # of the plant whose output it gives
    in_array_plane: bool | None = None  # None leaves it to the column's header
    is_typical_year: bool = False
    units: dict[str, str] = field(default_factory=dict)
    usual_columns: dict[str, str] = field(default_factory=dict)  # by quantity
    ending_columns: tuple[str, ...] = ()  # means over the step before the stamp
    # Where sun is given at instants, not as means: how long after its stamp each one is.
    instant_hours: float | None = None
    doubts: tuple[str, ...] = ()
    title: str = ""  # all that stands above the header
    title_units: tuple[str, ...] = ()
    # What a stamp marks. With "own", the format leaves no choice.
    stamps: Literal["start", "end", "own"] | None = None
    why_stamps_may_be_ends: str = ""
    why_it_may_be_in_utc: str = ""
    why_the_clock_is_a_guess: str = ""  # where `utc_offset_hours` is only the likely one
    is_running_total: bool = False

    @property
    def position(self) -> tuple[float | None, float | None]:
        return self.latitude, self.longitude


class Bills(NamedTuple):
    """When the rows of a table of months or bills were."""

    dates: pd.DatetimeIndex | None
    ends: pd.DatetimeIndex | None = None
    marks: Literal["start", "end", "month"] | None = None  # what the file says that a date is
    has_years: bool = True
    is_billing_date: bool = False


@dataclass(frozen=True, eq=False)
class Table:
    file_name: str
    columns: dict[str, pd.Series]  # of text, or of numbers where a format's reader made them
    lines: NDArray[np.int64]  # the line of the file on which each row stands
    decimal: str | None = None  # the mark to take if no figure shows which it is
    stamps: pd.DatetimeIndex | None = None  # where no column holds them
    origin: Origin = field(default_factory=Origin)
    sheet: str | None = None
    across: tuple[str, ...] = ()  # the file's columns that one column here strings together
    aliases: dict[str, str] = field(default_factory=dict)  # other names that a project may use
    bills: Bills | None = None
    registers: str | None = None  # the column that named them, where each had rows of its own
    parts: dict[str, int] = field(default_factory=dict)  # joined sheets or files, and their ends
    _heads: dict[str, list[str]] = field(default_factory=dict, init=False)

    def sample(self, column: str, size: int = _SAMPLE_CELLS) -> list[str]:
        """The first cells that are not empty."""
        if column not in self._heads:
            cells = self.columns[column].array[:_HEAD_ROWS].to_numpy(object)
            self._heads[column] = [str(cell) for cell in cells[cells != ""][:_SAMPLE_CELLS]]
        return self._heads[column][:size]

    def find(self, name: str) -> str:
        """The column of that name, whatever its case, spacing, code page or bracketed unit."""
        if name in self.columns:
            return name
        for simplify, wanted in (
            (_plain, _plain(name)),
            (_without_unit, _plain(name)),
            (_ascii_only, _ascii_only(name)),
        ):
            matches = [column for column in self.columns if simplify(column) == wanted]
            if len(matches) == 1:
                return matches[0]
        for alias, column in self.aliases.items():
            if _plain(alias) == _plain(name) and column in self.columns:
                return column
        raise InputError(
            f"'{self.file_name}' has no column '{name}'. {suggestion(name, self.columns)}"
        )

    def place(self, column: str, row: int) -> str:
        part = next((name for name, end in self.parts.items() if row < end), self.sheet)
        line = f"sheet '{part}', row" if self.sheet else f"'{part}', line" if part else "line"
        column = self.across[row % len(self.across)] if self.across else column
        return f"'{self.file_name}', {line} {self.lines[row]}, column '{column}'"


def _plain(name: str) -> str:
    return re.sub(r"[\s_]+", "", name).casefold()


def _without_unit(name: str) -> str:
    return _plain(re.sub(r"[(\[].*?[)\]]", "", name))


def _ascii_only(name: str) -> str:
    return re.sub(r"[^\x00-\x7f]", "?", _plain(name))
