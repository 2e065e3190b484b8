"""A year that was read from a file, with what was understood on the way."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from engine.readers.facts import Alarm, Fact, guess_sentences
from engine.readers.faults import Hours, far_from_noon
from engine.readers.table import Origin
from engine.readers.units import Quantity
from engine.support.arrays import Floats, read_only


@dataclass(frozen=True, eq=False)
class Understood:
    quantity: Quantity
    subject: str  # the column and file, for messages
    origin: Origin
    layout: str
    column: str | tuple[str, ...]  # several are added
    unit_name: str  # of the file's figures
    step: str
    span: str
    start: str | None = None  # of the year that was taken
    starts: tuple[str, ...] = ()  # of all the whole years that could be
    separate_starts: tuple[str, ...] = ()  # of as many as do not overlap
    utc_offset_hours: float | None = None  # that the file states
    wind_height_m: float | None = None
    in_array_plane: bool = False
    billed_peak_kw: float | None = None  # the highest in a column of peaks beside the energy

    @property
    def columns(self) -> tuple[str, ...]:
        return (self.column,) if isinstance(self.column, str) else self.column


@dataclass(frozen=True, eq=False)
class HourlySeries:
    values: Floats
    unit: str
    time: pd.DatetimeIndex
    understood: Understood
    is_filled: Hours
    is_odd: Hours
    repairs: tuple[str, ...]
    doubts: tuple[str, ...]
    utc_offset_hours: float | None = None  # None: the island's own clock
    centre_hours: float = 0.5  # how far into its hour a value stands
    is_part_year: bool = False
    # Where the file has no hours of a year, `values` holds its means or its day over and over.
    made_from: Literal["months", "days", "one day"] | None = None
    facts: tuple[Fact, ...] = ()

    def guesses(self, usual: bool) -> list[str]:
        return guess_sentences(self.facts, self.understood.subject, self.understood.quantity, usual)

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.guesses(usual=False), *self.doubts, *self.repairs)

    @property
    def measured(self) -> Floats:
        """The year, or the part of it that the file has."""
        return self.values[~self.is_filled] if self.is_part_year else self.values

    def rolled(self, hours: int) -> "HourlySeries":
        """What leaves one end of the year enters the other."""
        return replace(
            self,
            values=read_only(np.roll(self.values, hours)),
            is_filled=np.roll(self.is_filled, hours),
            is_odd=np.roll(self.is_odd, hours),
        )

    def on_clock(self, own_hours: float | None, island_hours: float | None) -> "HourlySeries":
        """Moved by whole hours to the island's clock. `own_hours` corrects the file's."""
        if self.made_from:
            return self
        series, subject = self, self.understood.subject
        own_hours = self.utc_offset_hours if own_hours is None else own_hours
        if own_hours == 0 and island_hours is None:
            doubt = f"{subject} is in UTC. Give island.longitude, and it moves to the local clock."
            series = replace(series, doubts=(*series.doubts, Alarm(doubt)))
        if own_hours is not None:
            hours = 0 if island_hours is None else round(island_hours - own_hours)
            moved = f"{subject} was moved from {clock_name(own_hours)} to "
            moved += f"{clock_name(own_hours + hours)}."
            series = replace(
                series.rolled(hours),
                utc_offset_hours=own_hours + hours,
                repairs=series.repairs + ((moved,) if hours else ()),
            )
        if self.understood.quantity != "solar":
            return series
        return replace(series, doubts=(*series.doubts, *far_from_noon(series.values, subject)))


def clock_name(utc_offset_hours: float) -> str:
    return f"UTC{utc_offset_hours:+g}".replace("-", "−") if utc_offset_hours else "UTC"
