"""The island's demand in each year: its own load as it grows, and loads that come and go."""

from __future__ import annotations

from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from engine.plant.kernel import lanes as at
from engine.plant.row_files import HourlyYear
from engine.plant.years import calendar_year
from engine.readers.facts import Alarm
from engine.readers.files import DataFile
from engine.readers.year import MONTH_OF_HOUR
from engine.site.parameters import Load, LoadShape
from engine.site.site import ADDED_LOAD_STREAM, read_source
from engine.site.sun import Sky
from engine.site.synthetic import load_from_months_kw, typical_pattern
from engine.support.arrays import HOURS, Amount, Floats, read_only
from engine.support.declarations import Parameters, parameter
from engine.support.errors import InputError

if TYPE_CHECKING:
    from engine.plant.case import Case
    from engine.plant.setting import Setting

MOST_WAIT_H = 31 * 24
_NONE = read_only(np.zeros(HOURS))


class AddedLoad(Parameters):
    name: str = parameter(..., "Name", "", "Such as Hotel.", min_length=1, max_length=60)
    from_year: int | None = calendar_year(None, "First year", "If empty, the project's first.")
    until_year: int | None = calendar_year(None, "Last year", "If empty, it stays.")
    annual_kwh: float | None = parameter(
        None, "Yearly demand", "kWh", "It does not grow. A file is scaled to it.", ge=0, le=1e11
    )
    hours: tuple[Annotated[int, Field(ge=0, le=23)], ...] | None = parameter(
        None,
        "Hours of the day",
        "",
        "From 0 to 23, where 19 is 19:00 to 20:00. If empty, all.",
        counts="hours",
        min_length=1,
        max_length=24,
    )
    months: tuple[Annotated[int, Field(ge=1, le=12)], ...] | None = parameter(
        None,
        "Months",
        "",
        "From 1 to 12. If empty, all.",
        counts="months",
        min_length=1,
        max_length=12,
    )
    shape: LoadShape | None = parameter(
        None, "Shape", "", "Within those hours and months. If empty, the load is even."
    )
    flexible_hours: int | None = parameter(
        None,
        "Can wait for",
        "h",
        "The longest that its energy waits for surplus. If empty, it cannot.",
        ge=0,
        le=MOST_WAIT_H,
    )
    max_kw: float | None = parameter(
        None,
        "Most power",
        "kW",
        "At which a load that waits is served. If empty, its own peak.",
        ge=0.001,
        le=1e9,
    )
    file: str | None = parameter(
        None, "File", "", "Its own year or typical day, read as the island's load is.", min_length=1
    )
    column: str | None = parameter(None, "Column", "", "Of the file, if its headers do not tell.")
    unit: str | None = parameter(None, "Unit", "", "Of that column, if its header does not tell.")
    stand_in: bool = parameter(
        False, "Stands in for a file", "", "A link could not carry the file, but only its energy."
    )

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        subject = f"The load '{self.name}' (plan.loads)"
        if self.from_year and self.until_year and self.until_year < self.from_year:
            raise ValueError(
                f"{subject} ends before it starts: until_year is {self.until_year}, and from_year "
                f"{self.from_year}."
            )
        if self.file is None and self.annual_kwh is None:
            raise ValueError(f"{subject} needs its annual_kwh, or a file.")
        if self.file is None and (self.column or self.unit):
            raise ValueError(f"{subject} has a column or a unit, but no file.")
        if self.file and (self.hours or self.months or self.shape):
            raise ValueError(f"{subject} has a file, so leave out its hours, months and shape.")
        if self.max_kw and self.flexible_hours is None:
            raise ValueError(f"{subject} has a max_kw, which is only for one with flexible_hours.")
        return self


def _from_file(
    load: AddedLoad, files: tuple[DataFile, ...], clock_hours: float | None, seed: int
) -> HourlyYear:
    try:
        source = Load(file=load.file, column=load.column, unit=load.unit)
        series = read_source(source, "load", files, clock_hours)
    except InputError as error:
        raise InputError(f"The load '{load.name}' (plan.loads): {error}") from None
    assert series
    load_kw = series.values
    if not load_kw.any():
        raise InputError(f"The load '{load.name}' (plan.loads) is zero in all of '{load.file}'.")
    if series.made_from in ("months", "days"):
        generator = np.random.default_rng([seed, ADDED_LOAD_STREAM])
        load_kw = load_from_months_kw(load_kw, "flat", generator)
    return HourlyYear(load_kw, tuple(series.notes), tuple(series.guesses(usual=True)))


def _from_figures(load: AddedLoad, is_southern: bool, seed: int) -> HourlyYear:
    weights = np.isin(np.arange(HOURS) % 24, load.hours or range(24)).astype(float)
    weights *= np.isin(MONTH_OF_HOUR + 1, load.months or range(1, 13))
    if load.shape:
        generator = np.random.default_rng([seed, ADDED_LOAD_STREAM])
        weights *= typical_pattern(load.shape, is_southern, generator)
    note = (
        f"A link cannot carry uploaded data, so the load '{load.name}' is spread evenly, and these "
        "are not the original figures. Open the saved project, or upload its file again."
    )
    return HourlyYear(weights, (Alarm(note),) if load.stand_in else ())


@lru_cache(maxsize=4 * at.MOST_ADDED_LOADS)
def _load_year(
    load: AddedLoad,
    files: tuple[DataFile, ...],
    is_southern: bool,
    clock_hours: float | None,
    seed: int,
) -> HourlyYear:
    year = (
        _from_file(load, files, clock_hours, seed)
        if load.file
        else _from_figures(load, is_southern, seed)
    )
    factor = 1.0 if load.annual_kwh is None else load.annual_kwh / year.values.sum()
    return year._replace(values=read_only(factor * year.values))


def _year_in(load: AddedLoad, sky: Sky, seed: int) -> HourlyYear:
    island, files = sky.island, sky.files if load.file else ()
    return _load_year(load, files, (island.latitude or 0.0) < 0, island.clock_hours, seed)


def load_year(load: AddedLoad, setting: Setting) -> HourlyYear:
    return _year_in(load, setting.sky, setting.site.seed)


class Timetable(NamedTuple):
    """Of an added load, by the hour. The first three are zero for one that cannot wait."""

    arriving_kw: Floats
    most_waiting_kwh: Floats  # at the hour's end
    fastest_kw: Floats
    latest_kw: Floats  # as it is served if there is never a surplus


def _backlog_kwh(change_kwh: Floats) -> Floats:
    """Of a queue that begins empty and changes by these amounts."""
    total = np.cumsum(change_kwh)
    return np.asarray(total - np.minimum(np.minimum.accumulate(total), 0.0))


@lru_cache(maxsize=4 * at.MOST_ADDED_LOADS)
def _timetable(load: AddedLoad, sky: Sky, seed: int) -> Timetable:
    """It rests on the load's own hours alone, and knows no weather.

    The year ends with as little waiting as its power allows, so that it is served in full.
    """
    load_kw = _year_in(load, sky, seed).values
    wait_h, fastest_kw = load.flexible_hours or 0, load.max_kw or float(load_kw.max())
    # Two years, so that the second begins with what the first has left.
    arrived_kwh = np.cumsum(np.tile(load_kw, 2))
    soonest_kwh = arrived_kwh - _backlog_kwh(np.tile(load_kw, 2) - fastest_kw)
    due_kwh = np.append(np.zeros(wait_h), arrived_kwh)[: 2 * HOURS]
    if (
        load_kw.mean() > fastest_kw * (1 + 1e-9)
        or (due_kwh > soonest_kwh + 1e-9 * arrived_kwh[-1]).any()
    ):
        raise InputError(
            f"The load '{load.name}' (plan.loads) cannot be served within its flexible_hours "
            f"({wait_h}) at its max_kw ({fastest_kw:,g}). Raise one of them."
        )
    if not wait_h:
        return Timetable(_NONE, _NONE, _NONE, load_kw)
    due_kwh[-1] = soonest_kwh[-1]
    # What is due later must begin in time, at the most power.
    ramp_kwh = fastest_kw * np.arange(2 * HOURS)
    served_kwh = np.maximum.accumulate((due_kwh - ramp_kwh)[::-1])[::-1] + ramp_kwh
    served_kwh = np.maximum(served_kwh, soonest_kwh[HOURS - 1])
    waiting_kwh = np.maximum(arrived_kwh - served_kwh, 0.0)[HOURS:].round(6)
    latest_kw = np.diff(served_kwh)[HOURS - 1 :].round(6)
    return Timetable(load_kw, *map(read_only, (waiting_kwh, np.full(HOURS, fastest_kw), latest_kw)))


class Demand:
    """Arrays have an entry for each year of the project."""

    def __init__(self, case: Case) -> None:
        self.case, self.loads = case, case.brief.table.loads

    @cached_property
    def load_years(self) -> tuple[HourlyYear, ...]:
        return tuple(load_year(load, self.case.setting) for load in self.loads)

    @cached_property
    def added_kw(self) -> tuple[Floats, ...]:
        return tuple(year.values for year in self.load_years)

    @cached_property
    def timetables(self) -> tuple[Timetable, ...]:
        setting = self.case.setting
        return tuple(_timetable(load, setting.sky, setting.site.seed) for load in self.loads)

    @cached_property
    def at_once_kw(self) -> tuple[Floats, ...]:
        """With zeros for the loads that can wait, which a pass of their own serves."""
        pairs = zip(self.loads, self.added_kw, strict=True)
        return tuple(_NONE if load.flexible_hours else load_kw for load, load_kw in pairs)

    @cached_property
    def has_load(self) -> Floats:
        """Added load × year: one where it is connected."""
        years = self.case.timeline.calendar
        rows = [
            (years >= (load.from_year or 0)) & (years <= (load.until_year or years[-1]))
            for load in self.loads
        ]
        return np.array(rows, dtype=float).reshape(len(rows), len(years))

    @cached_property
    def further_kwh(self) -> float:
        """The machines' own demand, such as for fresh water."""
        return sum(machine.demand_kwh for machine in self.case.machines)

    @cached_property
    def _added_kwh(self) -> Floats:
        return np.asarray([load_kw.sum() for load_kw in self.added_kw] @ self.has_load)

    def kwh(self, factor: Amount = 1.0) -> Floats:
        """With the island's own load times this factor, or times each of a column of them."""
        own_kwh = self.case.setting.site.demand_kwh * factor * self.case.timeline.demand
        return np.asarray(own_kwh + self._added_kwh + self.further_kwh)

    @cached_property
    def further_kw(self) -> float:
        return sum(machine.demand_kw for machine in self.case.machines)

    @cached_property
    def _peak_hours_kw(self) -> list[tuple[Floats, Floats]]:
        """By year: the own and the added load of the hours that can be the peak at any growth."""
        own_kw = self.case.setting.site.load_kw
        order, hours = np.argsort(-own_kw), []
        latest_kw = [own.latest_kw for own in self.timetables]
        for added_kw in np.einsum("ly,lh->yh", self.has_load, latest_kw)[:, order]:
            can_be = np.diff(np.maximum.accumulate(added_kw), prepend=-1.0) > 0
            hours.append((own_kw[order[can_be]], added_kw[can_be]))
        return hours

    def _peaks_kw(self, factor: Amount) -> Floats:
        growth = factor * self.case.timeline.demand
        if not self.loads:
            return np.asarray(self.case.setting.site.peak_kw * growth + self.further_kw)
        by_year = [
            (growth[..., year, None] * own_kw + added_kw).max(axis=-1)
            for year, (own_kw, added_kw) in enumerate(self._peak_hours_kw)
        ]
        return np.asarray(np.stack(by_year, axis=-1) + self.further_kw)

    @cached_property
    def peaks_kw(self) -> Floats:
        """With the machines' own demand, which may fall in the same hour."""
        return self._peaks_kw(1.0)

    def peaks_at(self, factor: Amount) -> Floats:
        """The same with a factor as for `kwh`."""
        return self.peaks_kw if np.isscalar(factor) and factor == 1 else self._peaks_kw(factor)

    def lanes(self, years: Floats) -> dict[int, Amount]:
        """Of these years, counted from zero."""
        at_years = years.astype(np.intp)
        rows = enumerate(self.has_load[:, at_years])
        added = {at.HAS_LOAD + position * at.LANES: row for position, row in rows}
        return {at.DEMAND: self.case.timeline.demand[at_years], **added}
