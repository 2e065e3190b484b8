"""Synthetic years of load, wind and sun, from a few figures and a seed."""

import calendar
import math
import tomllib
from functools import cache, lru_cache
from typing import Any

import numpy as np
import scipy

from engine.readers.year import MONTH_OF_HOUR, monthly_means
from engine.site.parameters import Load, Solar, Wind
from engine.site.sun_path import SunPath
from engine.support.arrays import HOURS, Floats, read_only
from engine.support.errors import InputError
from engine.support.files import DATA

_LAGS_H = np.minimum(np.arange(HOURS), HOURS - np.arange(HOURS))
_WEATHER_SYSTEM_H = 72.0
_TYPICAL_LOAD_FACTOR = 0.42  # measured on Tilos
_TYPICAL_MIN_OVER_MEAN = 0.4
TYPICAL_MEAN_SPEED_MS = 7.0
TYPICAL_CLEARNESS = 0.5
_CLEAREST_MONTH, _CLEAREST_DAY, _CLEAREST_HOUR = 0.8, 0.82, 0.9
_DAY_TO_DAY, _HOUR_TO_HOUR = 0.3, 0.54
_DAILY_CONCENTRATION = 5.0  # of the beta distribution; days scatter by about 0.16 round 0.5


def correlation(at_1h: float, at_24h: float) -> Floats:
    """Correlation at every lag, passing through the two given values."""
    if at_24h <= at_1h**24 * (1 + 1e-9):
        # Smoother than any sum of two decays can be, so bend a single one.
        bend = math.log(math.log(at_24h) / math.log(at_1h)) / math.log(24)
        return np.asarray(at_1h ** (_LAGS_H ** min(bend, 2.0)))

    # Two time scales: passing weather systems, and gusts and breezes on top.
    slow = max(math.exp(-1 / _WEATHER_SYSTEM_H), at_24h ** (1 / 48), (1 + at_1h) / 2)

    def slow_weight(fast: float) -> float:
        return (at_1h - fast) / (slow - fast)

    def miss_at_24h(fast: float) -> float:
        return slow_weight(fast) * (slow**24 - fast**24) + fast**24 - at_24h

    if miss_at_24h(0.0) < 0:
        slow = 1.0
    fast = scipy.optimize.brentq(miss_at_24h, 0.0, at_1h)
    weight = slow_weight(fast)
    return np.asarray(weight * slow**_LAGS_H + (1 - weight) * fast**_LAGS_H)


@lru_cache(maxsize=8)
def _amplitudes(at_1h: float, at_24h: float) -> Floats:
    return read_only(np.sqrt(np.maximum(np.fft.rfft(correlation(at_1h, at_24h)).real, 0.0)))


def persistent(white: Floats, at_1h: float, at_24h: float) -> Floats:
    """White noise, shaped to these correlations at 1 and 24 hours. It keeps unit variance."""
    return np.fft.irfft(np.fft.rfft(white) * _amplitudes(at_1h, at_24h), HOURS)


def persistent_noise(generator: np.random.Generator, at_1h: float, at_24h: float) -> Floats:
    return persistent(generator.standard_normal(HOURS), at_1h, at_24h)


@cache
def _shapes() -> dict[str, Any]:
    return tomllib.loads((DATA / "load_shapes.toml").read_text(encoding="utf-8"))


def _pattern(name: str, months: Floats, generator: np.random.Generator) -> Floats:
    shape = _shapes()[name]
    season = np.interp(np.arange(HOURS), (np.arange(12) + 0.5) * HOURS / 12, months, period=HOURS)
    noise = persistent_noise(generator, at_1h=0.85, at_24h=0.4)
    return np.asarray(season * np.tile(shape["hours"], 365) * np.exp(shape["noise"] * noise))


def typical_pattern(shape: str, southern: bool, generator: np.random.Generator) -> Floats:
    """A year of relative load, with the shape's own seasons."""
    return _pattern(shape, np.roll(_shapes()[shape]["months"], 6 if southern else 0), generator)


def load_from_months_kw(steps_kw: Floats, shape: str, generator: np.random.Generator) -> Floats:
    """The shape's days and noise, with each month's mean met."""
    pattern = _pattern(shape, monthly_means(steps_kw), generator)
    return np.asarray(steps_kw * pattern / np.maximum(monthly_means(pattern), 1e-12)[MONTH_OF_HOUR])


def with_daily_means(hours: Floats, means: Floats) -> Floats:
    """Each day scaled to its mean, which `means` holds in all of its hours."""
    own = hours.reshape(-1, 24).mean(axis=1).repeat(24)
    return np.asarray(means * hours / np.maximum(own, 1e-12))


def synthetic_load_kw(load: Load, southern: bool, generator: np.random.Generator) -> Floats:
    """A seasonal, daily and noisy pattern, bent so that all three figures are met exactly."""
    if load.annual_kwh is None:
        raise InputError("The project has no load. Give load.annual_kwh, or load.file.")
    mean_kw = load.annual_kwh / HOURS
    peak_kw = mean_kw / _TYPICAL_LOAD_FACTOR if load.peak_kw is None else load.peak_kw
    min_kw = mean_kw * _TYPICAL_MIN_OVER_MEAN if load.min_kw is None else load.min_kw
    if np.isclose(peak_kw, mean_kw) and (load.min_kw is None or np.isclose(min_kw, mean_kw)):
        return np.full(HOURS, mean_kw)

    pattern = typical_pattern(load.shape, southern, generator)
    height = (pattern - pattern.min()) / np.ptp(pattern)

    def bent_kw(log_power: float) -> Floats:
        return np.asarray(min_kw + (peak_kw - min_kw) * height ** np.exp(log_power))

    if not bent_kw(8).mean() < mean_kw < bent_kw(-8).mean():
        raise InputError(
            f"No year has a mean of {mean_kw:,.6g} kW (load.annual_kwh) between a lowest hour of "
            f"{min_kw:,.6g} kW (load.min_kw) and a peak of {peak_kw:,.6g} kW (load.peak_kw)."
        )
    return bent_kw(
        scipy.optimize.brentq(lambda power: bent_kw(power).mean() - mean_kw, -8, 8, xtol=1e-14)
    )


def with_peak(load_kw: Floats, means_kw: Floats, peak_kw: float) -> Floats:
    """The hours swing more or less about their month's or day's mean, to meet the peak."""
    swing_kw = load_kw - means_kw
    is_above, is_below = swing_kw > 0, swing_kw < 0
    factor = ((peak_kw - means_kw[is_above]) / swing_kw[is_above]).min()
    most = (means_kw[is_below] / -swing_kw[is_below]).min()
    if peak_kw < means_kw.max() or factor > most:
        highest_kw = (means_kw + most * swing_kw).max()
        raise InputError(
            f"load.billed_peak_kw must be from {means_kw.max():,.0f} to {highest_kw:,.0f} kW, "
            "to fit the file's energy."
        )
    return np.asarray(means_kw + factor * swing_kw)


@lru_cache(maxsize=8)
def _wind_pattern(shape: float, daily_swing: float, windiest_hour: float) -> tuple[Floats, Floats]:
    """A year's Weibull speeds in rising order, and each hour's factor for the time of day."""
    hours = np.arange(HOURS)
    rising = (-np.log1p(-(hours + 0.5) / HOURS)) ** (1 / shape)
    by_hour = 1 + daily_swing * np.cos(2 * np.pi * (hours - windiest_hour) / 24)
    return read_only(rising), read_only(by_hour)


def synthetic_wind_ms(wind: Wind, generator: np.random.Generator) -> Floats:
    """Speeds with the Weibull distribution, and with the yearly and monthly means met exactly."""
    noise = persistent_noise(generator, wind.persistence_1h, wind.persistence_24h)
    # Mapping ranks gives every seed the same distribution: only the order of the hours changes.
    rising, by_hour = _wind_pattern(wind.weibull_shape, wind.daily_swing, wind.windiest_hour)
    speed = np.empty(HOURS)
    speed[noise.argsort()] = rising
    speed *= by_hour

    mean_ms = TYPICAL_MEAN_SPEED_MS
    if wind.monthly_means_ms:
        speed *= (np.array(wind.monthly_means_ms) / monthly_means(speed))[MONTH_OF_HOUR]
        mean_ms = speed.mean()
    if wind.mean_speed_ms is not None:
        mean_ms = wind.mean_speed_ms
    return np.asarray(speed * mean_ms / speed.mean())


def _by_month(values: Floats) -> Floats:
    return np.asarray(np.bincount(MONTH_OF_HOUR, values, 12), dtype=float)


def monthly_clearness(solar: Solar, path: SunPath) -> Floats:
    days = _by_month(np.ones(HOURS)) / 24
    top_kwh_m2 = _by_month(path.horizontal_w_m2) / 1000
    key, clearness = (
        "monthly_clearness",
        np.array(solar.monthly_clearness or [TYPICAL_CLEARNESS] * 12),
    )
    if solar.annual_kwh_per_m2 is not None:
        key, clearness = (
            "annual_kwh_per_m2",
            np.full(12, solar.annual_kwh_per_m2 / top_kwh_m2.sum()),
        )
    elif solar.monthly_kwh_per_m2_day:
        # Twilight gives a little light in months when the sun barely rises.
        given_kwh_m2 = days * solar.monthly_kwh_per_m2_day
        is_twilight = given_kwh_m2 < 0.1 * days
        clearness = given_kwh_m2 / np.maximum(top_kwh_m2, 1e-9)
        key = "monthly_kwh_per_m2_day"
        clearness[is_twilight] = np.minimum(clearness[is_twilight], _CLEAREST_MONTH)
    elif solar.monthly_sunshine_hours:
        minutes = np.arange(60 * HOURS) / 60 - 0.5
        is_up = np.interp(minutes, np.arange(HOURS), path.zenith_deg) < 90
        daylight_h = _by_month(is_up.reshape(HOURS, 60).mean(axis=1)) / days
        sunny_share = np.array(solar.monthly_sunshine_hours) / np.maximum(daylight_h, 1e-9)
        key = "monthly_sunshine_hours"
        clearness = np.where(
            sunny_share > 1.05, 1, solar.angstrom_a + solar.angstrom_b * sunny_share
        )
    if clearness.max() > _CLEAREST_MONTH:
        when = (
            ""
            if np.ptp(clearness) == 0
            else f" in {calendar.month_name[int(clearness.argmax()) + 1]}"
        )
        raise InputError(
            f"solar.{key} gives more sun{when} than a clear sky can at latitude "
            f"{path.latitude:g}°. Check it and island.latitude."
        )
    return np.asarray(clearness)


def synthetic_ghi_w_m2(solar: Solar, path: SunPath, generator: np.random.Generator) -> Floats:
    """Global horizontal irradiance, with each month's total met."""
    monthly, top_w_m2 = monthly_clearness(solar, path), path.horizontal_w_m2
    mean = np.clip(monthly[MONTH_OF_HOUR[::24]] / _CLEAREST_DAY, 0.01, 0.99)
    rank = scipy.special.ndtr(
        persistent_noise(generator, _DAY_TO_DAY ** (1 / 24), _DAY_TO_DAY)[::24]
    )
    shape = _DAILY_CONCENTRATION * mean, _DAILY_CONCENTRATION * (1 - mean)
    daily = np.repeat(_CLEAREST_DAY * scipy.special.betaincinv(*shape, rank), 24)
    # Clear and overcast days are steady, mixed ones are not; a low sun shines through more air.
    scatter = 0.16 * np.sin(np.pi * daily / _CLEAREST_HOUR)
    low_sun = 0.75 + 0.35 * np.sqrt(top_w_m2 / path.normal_w_m2)
    clearness = low_sun * daily + scatter * persistent_noise(
        generator, _HOUR_TO_HOUR, _HOUR_TO_HOUR**24
    )
    clearness = np.maximum(clearness, 0.02)

    wanted = monthly * _by_month(top_w_m2)
    for _ in range(60):  # scaling meets the totals and clipping undoes a little of that
        factor = wanted / np.maximum(_by_month(clearness * top_w_m2), 1e-9)
        clearness = np.minimum(clearness * factor[MONTH_OF_HOUR], _CLEAREST_HOUR)
    return np.asarray(clearness * top_w_m2)
