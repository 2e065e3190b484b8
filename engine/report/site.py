"""What was understood of a file, and an island's key figures."""

from typing import Any

from engine.equipment.gensets import ratings_kw
from engine.equipment.parameters import Genset
from engine.plant.setting import Setting
from engine.readers.hourly import HourlySeries, clock_name
from engine.site.profile import calm_spells_h, calm_words
from engine.site.sun import SunYear
from engine.support.arrays import Floats
from engine.support.formatting import energy, number, percent, power, short_energy, unit_list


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
    """Names and texts of how a file was read, and what it comes to."""
    understood, origin = series.understood, series.understood.origin
    height_m = next((fact.value for fact in series.facts if fact.key == "height_m"), None)
    meaning = f", at {height_m:g} m" if height_m else ""
    if series.unit == "W/m2":
        meaning = ", in the array's plane" if understood.in_array_plane else ""
    clock = (
        ""
        if understood.utc_offset_hours is None
        else f", in {clock_name(understood.utc_offset_hours)}"
    )
    lines = {
        "Format": understood.layout,
        "Column": f"{' + '.join(understood.columns)}, in {understood.unit_name}{meaning}",
        "Span": f"{understood.span}, in steps of {understood.step}{clock}",
    }
    if origin.latitude is not None and origin.longitude is not None:
        lines["Place"] = f"latitude {origin.latitude:g}, longitude {origin.longitude:g}"
    if series.is_part_year:
        lines["Measured"] = (
            f"{len(series.measured):,} hours: {totals(series.measured, series.unit)}"
        )
    if series.made_from in ("months", "days"):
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
    understood = series.understood
    return _figures(series.measured) | {
        "unit": series.unit,
        "format": understood.layout,
        "column": list(understood.columns) if understood.columns[1:] else understood.column,
        "file_unit": understood.unit_name,
        "step": understood.step,
        "span": understood.span,
        "start": understood.start,
        "whole_years": list(understood.starts),
        "filled_hours": int(series.is_filled.sum()),
        "height_m": understood.wind_height_m,
        "in_array_plane": understood.in_array_plane,
        "latitude": understood.origin.latitude,
        "longitude": understood.origin.longitude,
        "completed": _figures(series.values) if series.is_part_year else None,
        "synthetic": series.made_from is not None,
        "facts": {fact.key: {"value": fact.value, "basis": fact.basis} for fact in series.facts},
        "warnings": list(series.notes),
        "assumptions": series.guesses(usual=True),
    }


def key_figures(
    setting: Setting, sun: SunYear | None, gensets: tuple[Genset, ...]
) -> dict[str, str]:
    """Names and texts of the island's demand, weather and gensets."""
    site, wind = setting.site, setting.site.wind
    people = setting.population
    each = f", or {site.demand_kwh / people:,.0f} kWh a person" if people else ""
    speeds = totals(wind.values, "kW/kW" if wind.is_output else "m/s")
    lines = {
        "Demand": f"{short_energy(site.demand_kwh)} a year{each}",
        "Load": f"peak {power(site.peak_kw)}, mean {power(site.mean_kw)}, "
        f"lowest {power(site.min_kw)}",
        "Load factor": f"{percent(site.mean_kw / site.peak_kw)} (mean over peak)",
        "Wind": speeds if wind.is_output else f"{speeds}, at {wind.height_m:g} m",
        "Longest calm": f"{calm_spells_h(wind).max(initial=0):,} hours with {calm_words(wind)}",
    }
    if sun:
        lines["Sun"] = totals(sun.values, "kW/kW" if sun.is_output else "W/m2")
        lines["Air"] = totals(sun.air_c, "°C")
    return lines | {"Gensets": unit_list(ratings_kw(gensets))}
