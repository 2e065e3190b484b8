"""A year of sun and air temperature. It is built only for studies that have PV."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.readers.facts import Alarm
from engine.readers.files import DataFile
from engine.readers.hourly import HourlySeries
from engine.readers.year import monthly_means
from engine.site.parameters import Island, Solar, Temperature
from engine.site.site import SUN_STREAM, far_away, per_rated_kw, read_source, stand_in_warnings
from engine.site.sun_path import SunPath, sun_path
from engine.site.synthetic import TYPICAL_CLEARNESS, synthetic_ghi_w_m2, with_daily_means
from engine.support.arrays import HOURS, ISLANDS_KEPT, Floats, read_only
from engine.support.errors import InputError

_TYPICAL_LATITUDE = 38.0
_LEAST_KWH_PER_M2 = 300.0
_MOST_SUN_AT_NIGHT = 0.01  # of the year's; twilight and the hours of sunrise give less


@dataclass(frozen=True)
class Sky:
    """What the sun and the air are made from."""

    island: Island
    solar: Solar
    temperature: Temperature
    seed: int
    files: tuple[DataFile, ...]


@dataclass(frozen=True, eq=False)
class SunYear:
    """Irradiance in W/m² or, where `is_output`, a real array's output for each kW of its rating."""

    values: Floats
    is_output: bool
    path: SunPath | None  # None where the values need no turning into the array's plane
    air_c: Floats
    is_synthetic: bool
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...]


def _air_c(air: Temperature, measured: HourlySeries | None, latitude: float) -> Floats:
    hour, warmest_day = np.arange(HOURS), 210 if latitude >= 0 else 28
    afternoon_c = air.daily_swing_c * np.cos(2 * np.pi * (hour - 14) / 24)
    if measured:
        return np.asarray(measured.values + (afternoon_c if measured.made_from else 0.0))
    mean_c = 27 - 0.007 * latitude**2 if air.mean_c is None else air.mean_c
    season = air.seasonal_swing_c * np.cos(2 * np.pi * (hour / 24 - warmest_day) / 365)
    return np.asarray(mean_c + season + afternoon_c)


def latitude_of(island: Island) -> float:
    return _TYPICAL_LATITUDE if island.latitude is None else island.latitude


def island_sun_path(island: Island, sun: HourlySeries | None = None) -> SunPath:
    """Data may be half an hour off the island's clock, or not stand at half past."""
    latitude = latitude_of(island)
    if island.longitude is None:
        return sun_path(latitude, 0.0, 0.0)  # the clock is taken to follow the sun
    clock_hours = island.clock_hours or 0.0
    if sun is not None:
        clock_hours = clock_hours if sun.utc_offset_hours is None else sun.utc_offset_hours
        clock_hours += 0.5 - sun.centre_hours
    return sun_path(latitude, island.longitude, clock_hours)


def _clock_warnings(ghi_w_m2: Floats, path: SunPath, name: str | None) -> list[str]:
    if ghi_w_m2[path.zenith_deg > 93].sum() <= _MOST_SUN_AT_NIGHT * ghi_w_m2.sum():
        return []
    return [
        Alarm(
            f"'{name}' has sun at night, so its clock and the island's differ and PV output is "
            "wrong. Check island.longitude and island.utc_offset_hours."
        )
    ]


@lru_cache(maxsize=ISLANDS_KEPT)
def sun_year(sky: Sky) -> SunYear:
    solar, island = sky.solar, sky.island
    sun = read_source(solar, "solar", sky.files, island.clock_hours)
    air = read_source(sky.temperature, "temperature", sky.files, island.clock_hours)
    warnings = [note for series in (sun, air) if series for note in series.notes]
    latitude = latitude_of(island)
    warnings += far_away(sun, island.position) or far_away(air, island.position)
    warnings += stand_in_warnings({"solar": solar, "temperature": sky.temperature})
    air_c = _air_c(sky.temperature, air, latitude)
    assumptions = [note for series in (sun, air) if series for note in series.guesses(usual=True)]
    daily_w_m2 = sun.values if sun and sun.made_from == "days" else None
    if sun and sun.made_from:
        daily_kwh_m2 = tuple(monthly_means(sun.values) * 24 / 1000)
        solar, sun = solar.model_copy(update={"monthly_kwh_per_m2_day": daily_kwh_m2}), None
    is_output = sun is not None and sun.unit != "W/m2"

    path = None
    if sun is None:
        path = island_sun_path(island)
        values = synthetic_ghi_w_m2(solar, path, np.random.default_rng([sky.seed, SUN_STREAM]))
        if daily_w_m2 is not None:
            values = with_daily_means(path.horizontal_w_m2, daily_w_m2)
        if (yearly := solar.annual_kwh_per_m2) and yearly < _LEAST_KWH_PER_M2:
            warnings.append(
                Alarm(
                    f"solar.annual_kwh_per_m2 is only {yearly:g}, less than anywhere on Earth. If "
                    f"that is a day's sun, give {365 * yearly:.0f}."
                )
            )
        if island.latitude is None:
            assumptions.append(f"Latitude: {latitude:g}° north, as in the Aegean.")
        if all(getattr(solar, key) is None for key in Solar.replaces):
            assumptions.append(
                f"Sun: {values.sum() / 1000:,.0f} kWh/m² a year, "
                f"from a clearness of {TYPICAL_CLEARNESS}."
            )
    else:
        values = per_rated_kw(sun, solar, "solar")
        if not (is_output or solar.in_array_plane):
            if island.latitude is None:
                raise InputError(
                    f"'{solar.file}' gives sun on the horizontal, so island.latitude must be given."
                )
            path = island_sun_path(island, sun)
            warnings += _clock_warnings(values, path, solar.file)
    if not (air or is_output or sky.temperature.mean_c is not None):
        assumptions.append(f"Air: {air_c.mean():.0f} °C on average, from the latitude.")
    return SunYear(
        read_only(values),
        is_output,
        path,
        read_only(air_c),
        sun is None,
        tuple(warnings),
        tuple(assumptions),
    )
