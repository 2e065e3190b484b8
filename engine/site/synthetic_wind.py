"""A year of wind speeds from a few statistics."""

import numpy as np

from engine.arrays import HOURS, Floats
from engine.readers.year import MONTH_OF_HOUR, monthly_means
from engine.site.noise import persistent_noise
from engine.site.parameters import Wind

TYPICAL_MEAN_SPEED_MS = 7.0


def synthetic_wind_ms(wind: Wind, generator: np.random.Generator) -> Floats:
    """Speeds with the Weibull distribution, and with the yearly and monthly means met exactly."""
    noise = persistent_noise(generator, wind.persistence_1h, wind.persistence_24h)
    # Mapping ranks gives every seed the same distribution: only the order of the hours changes.
    probability = (noise.argsort().argsort() + 0.5) / HOURS
    speed = (-np.log1p(-probability)) ** (1 / wind.weibull_shape)
    speed *= 1 + wind.daily_swing * np.cos(2 * np.pi * (np.arange(HOURS) - wind.windiest_hour) / 24)

    mean_ms = TYPICAL_MEAN_SPEED_MS
    if wind.monthly_means_ms:
        speed *= (np.array(wind.monthly_means_ms) / monthly_means(speed))[MONTH_OF_HOUR]
        mean_ms = speed.mean()
    if wind.mean_speed_ms is not None:
        mean_ms = wind.mean_speed_ms
    return np.asarray(speed * mean_ms / speed.mean())
