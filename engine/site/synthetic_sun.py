"""A year of irradiance from monthly figures: a persistent daily clearness, then hourly variation.

The idea and the two persistences are Graham and Hollands's.
"""

import calendar

import numpy as np
from scipy.special import betaincinv, ndtr

from engine.arrays import HOURS, Floats
from engine.errors import InputError
from engine.readers.year import MONTH_OF_HOUR
from engine.site.noise import persistent_noise
from engine.site.parameters import Solar
from engine.site.sun_path import SunPath

TYPICAL_CLEARNESS = 0.5
_CLEAREST_MONTH, _CLEAREST_DAY, _CLEAREST_HOUR = 0.8, 0.82, 0.9
_DAY_TO_DAY, _HOUR_TO_HOUR = 0.3, 0.54
_DAILY_CONCENTRATION = 5.0  # of the beta distribution; days scatter by about 0.16 round 0.5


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
    rank = ndtr(persistent_noise(generator, _DAY_TO_DAY ** (1 / 24), _DAY_TO_DAY)[::24])
    shape = _DAILY_CONCENTRATION * mean, _DAILY_CONCENTRATION * (1 - mean)
    daily = np.repeat(_CLEAREST_DAY * betaincinv(*shape, rank), 24)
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
