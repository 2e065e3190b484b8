"""Other years that the same site's sun could have had. All have the same monthly totals."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Floats
from engine.readers.year import MONTH_OF_HOUR
from engine.site.noise import persistent_noise
from engine.site.site import SUN_STREAM

_MONTH_OF_DAY = MONTH_OF_HOUR[::24]


def day_to_day(daily: Floats) -> float:
    """How far one day's departure from its month's mean carries into the next."""
    means = np.bincount(_MONTH_OF_DAY, daily) / np.bincount(_MONTH_OF_DAY)
    departure = daily - means[_MONTH_OF_DAY]
    return float((departure * np.roll(departure, 1)).sum() / max((departure**2).sum(), 1e-12))


def other_suns(hourly: Floats, seed: int, count: int) -> Iterator[Floats]:
    """Each month keeps its days whole, in a new order in which dull ones still come in spells."""
    days = hourly.reshape(-1, 24)
    daily = days.sum(axis=1)
    by_month_and_total = days[np.lexsort((daily, _MONTH_OF_DAY))]
    at_24h = min(max(day_to_day(daily), 0.001), 0.9)
    for number in range(1, count + 1):
        generator = np.random.default_rng([seed, SUN_STREAM, number])
        noise = persistent_noise(generator, at_24h ** (1 / 24), at_24h)[::24]
        other = np.empty_like(days)
        other[np.lexsort((noise, _MONTH_OF_DAY))] = by_month_and_total
        yield other.ravel()
