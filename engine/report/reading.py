"""What was understood of a file, in words and in figures."""

from typing import Any

from engine.arrays import Floats
from engine.formatting import energy, number, percent, power
from engine.readers.hourly import HourlySeries, clock_name


def totals(values: Floats, unit: str) -> str:
    """The figures by which a planner can tell a wrong column or unit."""
    if unit == "kW":
        return f"{energy(values.sum())}, peak {power(values.max())}, lowest {power(values.min())}"
    if unit == "m/s":
        return f"mean {number(values.mean())} m/s, highest {number(values.max())} m/s"
    if unit == "W/m2":
        return f"{values.sum() / 1000:,.0f} kWh/m², highest {values.max():,.0f} W/m²"
    if unit == "kW/kW":
        return f"{values.sum():,.0f} kWh per kW, or {percent(values.mean())} of the rating"
    return f"mean {number(values.mean())} °C, from {number(values.min())} to {number(values.max())}"


def reading_lines(series: HourlySeries) -> dict[str, str]:
    found, origin = series.found, series.found.origin
    meaning = f", at {found.wind_height_m:g} m" if found.wind_height_m else ""
    if series.unit == "W/m2":
        meaning = ", in the array's plane" if found.in_array_plane else ""
    clock = "" if found.utc_offset_hours is None else f", in {clock_name(found.utc_offset_hours)}"
    lines = {
        "Format": found.layout,
        "Column": f"{found.column}, in {found.unit_name}{meaning}",
        "Span": f"{found.span}, in steps of {found.step}{clock}",
    }
    if origin.latitude is not None and origin.longitude is not None:
        lines["Place"] = f"latitude {origin.latitude:g}, longitude {origin.longitude:g}"
    if series.is_part_year:
        lines["Measured"] = (
            f"{len(series.measured):,} hours: {totals(series.measured, series.unit)}"
        )
    if series.is_monthly:
        return lines | {"Year": totals(series.values, series.unit).split(", ")[0]}
    return lines | {
        "Completed" if series.is_part_year else "Year": totals(series.values, series.unit)
    }


def _figures(values: Floats) -> dict[str, Any]:
    statistics = {"mean": values.mean(), "min": values.min(), "max": values.max()}
    statistics["total"] = values.sum()
    return {"hours": len(values)} | {name: float(value) for name, value in statistics.items()}


def reading_summary(series: HourlySeries) -> dict[str, Any]:
    """Of part of a year, the figures are those of the hours that the file has."""
    found = series.found
    return _figures(series.measured) | {
        "unit": series.unit,
        "format": found.layout,
        "column": found.column,
        "file_unit": found.unit_name,
        "step": found.step,
        "span": found.span,
        "start": found.start,
        "whole_years": list(found.starts),
        "filled_hours": int(series.is_filled.sum()),
        "height_m": found.wind_height_m,
        "in_array_plane": found.in_array_plane,
        "latitude": found.origin.latitude,
        "longitude": found.origin.longitude,
        "completed": _figures(series.values) if series.is_part_year else None,
        "warnings": list(series.notes),
    }
