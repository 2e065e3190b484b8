"""The weather downloads that pvlib has no reader for."""

import json
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from engine.readers.delimited import read_table
from engine.readers.heading import zone_hours
from engine.readers.numbers import column_numbers
from engine.readers.stamps import read_stamps
from engine.readers.table import Origin, Table
from engine.readers.year import HOUR, PLAIN_YEAR
from engine.support.arrays import HOURS, Floats

_FIGURE = r"([-+]?\d+(?:\.\d+)?)"
_ERA5_WIND = r"([uv])(100?)|(100?)m_([uv])_component_of_wind|([uv])_component_of_wind_(100?)m"
_ERA5_SUN = r"ssrd|surface_solar_radiation_downwards(?:_hourly)?"
ERA5_SIGN = rf'(?:.*,)?"?(?:{_ERA5_WIND}|{_ERA5_SUN})"?[,\n]|(?=.*valid_time).*\bt2m\b'
_NINJA_PARTS = ("irradiance_direct", "irradiance_diffuse")


def _stated(label: str, text: str) -> float | None:
    match = re.search(label + _FIGURE, text, re.IGNORECASE)
    return float(match[1]) if match else None


def _json_table(name: str, time: list[Any], columns: dict[str, list[Any]], origin: Origin) -> Table:
    frame = pd.DataFrame(columns, dtype=float).assign(time=pd.Series(map(str, time), dtype=str))
    if len(frame) != len(time) or not time:
        raise ValueError("columns of unlike length")
    return Table(name, dict(frame.items()), 1 + np.arange(len(frame)), origin=origin)


def _nasa(latitude: Any, longitude: Any, is_utc: bool, units: dict[str, str]) -> Origin:
    # Its local solar time is that of the 15° belt.
    clock = 0.0 if is_utc else round(float(longitude) / 15)
    usual = {"solar": "ALLSKY_SFC_SW_DWN", "temperature": "T2M"}
    return Origin(
        "NASA POWER",
        float(latitude),
        float(longitude),
        utc_offset_hours=clock,
        units=units,
        usual_columns=usual,
    )


def nasa_csv(name: str, text: str) -> Table:
    end = text.index("\n", text.index("-END HEADER-")) + 1
    head = text[:end]
    units = dict(re.findall(r'(?m)^"?([A-Z][A-Z0-9_]+) .*\(([^()]*)\)\W*$', head))
    place = _stated(r"latitude\s+", head), _stated(r"longitude\s+", head)
    origin = _nasa(*place, "in UTC" in head, units)
    return replace(read_table(name, text[end:], first_line=head.count("\n") + 1), origin=origin)


def nasa_json(name: str, text: str) -> Table:
    reply = json.loads(text)
    longitude, latitude, *_ = reply["geometry"]["coordinates"]
    units = {column: str(about["units"]) for column, about in reply["parameters"].items()}
    origin = _nasa(latitude, longitude, reply["header"]["time_standard"].upper() == "UTC", units)
    frame = pd.DataFrame(reply["properties"]["parameter"], dtype=float)
    frame = frame.replace(reply["header"]["fill_value"], np.nan)
    return _json_table(name, list(frame.index), frame.to_dict("list"), origin)


def _standard_hours(zone: str, stated_hours: float) -> float | None:
    """The stated offset is that of the day of the request, which may have been in summer."""
    if zone in ("GMT", "UTC"):  # the default, which says nothing of the place
        return None
    hours = zone_hours(zone)
    return (stated_hours or None) if hours is None else hours


def _open_meteo(about: dict[str, Any], columns: list[str]) -> Origin:
    """Radiation is the mean of the step before, unless it is asked for as an instant."""
    clock = float(about["utc_offset_seconds"]) / 3600
    sun = [name for name in columns if re.match(r"shortwave_radiation|global_tilted", name)]
    return Origin(
        "Open-Meteo",
        float(about["latitude"]),
        float(about["longitude"]),
        clock,
        local_offset_hours=_standard_hours(str(about.get("timezone", "")), clock),
        instant_hours=0.0,  # for the columns that are not means
        usual_columns={"solar": sun[0]} if sun else {},
        ending_columns=tuple(
            name
            for name in columns
            if re.search("radiation|irradiance", name) and "instant" not in name
        ),
    )


def open_meteo_csv(name: str, text: str) -> Table:
    """The place stands above the table. Daily values, if any, follow as a table of their own."""
    names, figures, _ = text[:1000].split("\n", 2)
    separator = names[len("latitude")]
    about = dict(zip(names.split(separator), figures.split(separator), strict=False))
    starts = [match.end() - 5 for match in re.finditer(f"\ntime{re.escape(separator)}", text)]
    start, end = max(
        zip(starts, [*starts[1:], len(text)], strict=True), key=lambda at: at[1] - at[0]
    )
    table = read_table(name, text[start:end], separator, text.count("\n", 0, start) + 1)
    about = {key: figure.replace(",", ".") for key, figure in about.items()}
    return replace(table, origin=_open_meteo(about, list(table.columns)))


def open_meteo_json(name: str, text: str) -> Table:
    reply = json.loads(text)
    block = "hourly" if "hourly" in reply else "minutely_15"
    time, units = reply[block].pop("time"), reply[f"{block}_units"]
    columns = {f"{column} ({units[column]})": values for column, values in reply[block].items()}
    return _json_table(name, time, columns, _open_meteo(reply, list(columns)))


def wind_toolkit_csv(name: str, text: str) -> Table:
    end = text.index("\nYear,") + 1
    head = text[:end]
    origin = Origin(
        "WIND Toolkit",
        _stated("Latitude, *", head),
        _stated("Longitude, *", head),
        utc_offset_hours=_stated("Data Timezone, *", head),
        local_offset_hours=_stated("Site Timezone, *", head),
    )
    return replace(read_table(name, text[end:], ",", head.count("\n") + 1), origin=origin)


def _ninja_offset_hours(table: Table) -> float | None:
    """The least by which local time leads UTC over the year, which is standard time."""
    if not {"time", "local_time"} <= table.columns.keys():
        return None
    local, utc = (
        pd.to_datetime(table.columns[name][::100].str[:16], format="ISO8601", errors="coerce")
        for name in ("local_time", "time")
    )
    ahead_hours = (local - utc).min() / pd.Timedelta(hours=1) if local.notna().all() else np.nan
    return float(ahead_hours) if -12 <= ahead_hours <= 14 else None


def ninja_csv(name: str, text: str) -> Table:
    end = text.index("\ntime") + 1
    head, table = text[:end], read_table(name, text[end:], first_line=text.count("\n", 0, end) + 1)
    units = dict(re.findall(r"(\w+) in ([^\s,;\"]+)", head))
    columns = dict(table.columns)
    if set(_NINJA_PARTS) <= columns.keys():
        parts = (column_numbers(table, part, (), None, "solar.decimal") for part in _NINJA_PARTS)
        columns["irradiance"], units["irradiance"] = pd.Series(sum(parts)), "kW/m2"
    usual = {"solar": "electricity"} if "Solar PV" in head else {}
    if "ninja Wind" in head:
        usual = {"wind": "wind_speed" if "wind_speed" in columns else "electricity"}

    def asked(key: str) -> float | None:
        return _stated(f'"{key}"+: *"*', head)

    origin = Origin(
        "Renewables.ninja",
        asked("lat"),
        asked("lon"),
        utc_offset_hours=0.0,
        local_offset_hours=_ninja_offset_hours(table),
        wind_height_m=asked("height"),
        capacity_kw=asked("capacity"),
        in_array_plane=True if "Solar PV" in head else None,
        units=units,
        usual_columns=usual,
    )
    return replace(table, columns=columns, origin=origin)


def _by_the_hour(sun: Floats, hours: np.ndarray) -> Floats:
    """ERA5-Land adds its radiation up from 00 UTC, so that it falls only at 01:00."""
    change = np.diff(sun, prepend=np.nan)
    is_added_up = np.nanmax(sun) > 5.1e6 and (change[hours != 1] < -1e3).mean() < 0.01
    return np.asarray(np.where(hours == 1, sun, change).clip(0) if is_added_up else sun)


def era5_csv(name: str, text: str) -> Table:
    """Wind comes as its two components, and radiation as the joules of the hour before."""
    table, parts = read_table(name, text, ","), dict[str, list[Floats]]()
    columns, stamps = dict(table.columns), read_stamps(table)

    def numbers(column: str) -> Floats:
        return column_numbers(table, column, (), ".", "the decimal mark")

    for column in table.columns:
        if wind := re.fullmatch(_ERA5_WIND, column):
            parts.setdefault(wind[2] or wind[3] or wind[6], []).append(numbers(column))
    speeds = {f"wind speed at {m} m": np.hypot(*two) for m, two in parts.items() if len(two) == 2}
    columns |= {column: pd.Series(values) for column, values in speeds.items()}
    sun = [column for column in table.columns if re.fullmatch(_ERA5_SUN, column)]
    if stamps:
        hours = stamps.index.hour.to_numpy()
        columns |= {column: pd.Series(_by_the_hour(numbers(column), hours)) for column in sun}
    air = [column for column in ("t2m", "2m_temperature", "temperature_2m") if column in columns]
    is_kelvin = bool(air) and np.nanmedian(numbers(air[0])) > 150
    latitude, longitude = (
        float(numbers(key)[0]) if key in columns else None for key in ("latitude", "longitude")
    )
    origin = Origin(
        "ERA5",
        latitude,
        longitude and (longitude + 180) % 360 - 180,
        utc_offset_hours=0.0,
        units=dict.fromkeys(speeds, "m/s")
        | dict.fromkeys(sun, "J/m2")
        | dict.fromkeys(air, "K" if is_kelvin else "°C"),
        usual_columns={key: own[0] for key, own in (("solar", sun), ("temperature", air)) if own},
        ending_columns=tuple(sun),
    )
    return replace(table, columns=columns, origin=origin)


def sam_srw(name: str, text: str) -> Table:
    """The place, a description, and then each column's kind, unit and height. It has no clock."""
    place, about, *header, body = text.split("\n", 5)
    cells = [line.replace('"', "").rstrip(", ").split(",") for line in (place, *header)]
    names = [f"{kind} at {m} m ({unit})" for kind, unit, m in zip(*cells[1:], strict=True)]
    table = read_table(name, f"{','.join(names)}\n{body}", ",", first_line=5)
    is_leap = len(table.lines) % (HOURS + 24) == 0
    per_hour, rest = divmod(len(table.lines), HOURS + 24 * is_leap)
    if rest or not per_hour:
        raise ValueError("not a whole year")
    latitude, longitude = (_stated("^", cell.strip()) for cell in [*cells[0], *[""] * 7][5:7])
    origin = Origin(
        "SAM wind resource",
        latitude,
        longitude,
        is_typical_year=True,
        why_it_may_be_in_utc="WIND Toolkit files are in UTC" if "toolkit" in about.lower() else "",
    )
    year = PLAIN_YEAR - is_leap
    stamps = pd.date_range(f"{year}", periods=len(table.lines), freq=HOUR / per_hour)
    return replace(table, stamps=stamps, origin=origin)
