"""A project's series, read from the files that it holds."""

from dataclasses import replace

from engine.arrays import Floats
from engine.errors import InputError
from engine.formatting import power
from engine.readers.files import DataFile
from engine.readers.hourly import HourlySeries
from engine.readers.series import read_series
from engine.readers.units import Quantity
from engine.site.parameters import SeriesSource, Solar, Wind


def read_source(
    source: SeriesSource, quantity: Quantity, files: tuple[DataFile, ...], clock_hours: float | None
) -> HourlySeries | None:
    """On the island's clock; None if the series has no file."""
    if source.file is None:
        if source.column is not None:
            raise InputError(f"{quantity}.column is given, but {quantity}.file is not.")
        return None
    file = next((file for file in files if file.name == source.file), None)
    if file is None:
        raise InputError(f"{quantity}.file names '{source.file}', which the project does not hold.")
    choices = source.column, source.unit, source.decimal, source.sheet, source.start
    series = read_series(file, quantity, *choices, source.part_year)
    series = series.on_clock(source.utc_offset_hours, clock_hours)
    return replace(series, doubts=(*series.doubts, *_disagreements(series, source)))


def _disagreements(series: HourlySeries, source: SeriesSource) -> list[str]:
    found = series.found
    if isinstance(source, Wind) and found.wind_height_m not in (None, source.height_m):
        return [
            f"{found.subject} is the wind at {found.wind_height_m:g} m, "
            f"but wind.height_m is {source.height_m:g}."
        ]
    if isinstance(source, Solar) and found.in_array_plane and not source.in_array_plane:
        return [f"{found.subject} is sun on a tilted plane, but solar.in_array_plane is off."]
    return []


def per_rated_kw(series: HourlySeries, source: Wind | Solar, key: Quantity) -> Floats:
    """A plant's output over its rating. Weather, and output already per kW, pass unchanged."""
    if series.unit != "kW":
        return series.values
    if source.capacity_kw is None:
        raise InputError(
            f"'{source.file}' gives a plant's output, so {key}.capacity_kw must give its rating."
        )
    if series.values.max() > 1.15 * source.capacity_kw:
        raise InputError(
            f"The {key} output in '{source.file}' reaches {power(series.values.max())}, above "
            f"{key}.capacity_kw ({power(source.capacity_kw)}). Check that rating and {key}.unit."
        )
    return series.values / source.capacity_kw
