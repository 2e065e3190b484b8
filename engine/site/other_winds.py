"""Other years that the same site's wind could have had. All have the same mean."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from engine.arrays import HOURS, Floats, read_only
from engine.site.noise import persistent_noise
from engine.site.site import WIND_STREAM, Site, WindYear
from engine.site.synthetic_wind import synthetic_wind_ms


def persistence(values: Floats) -> tuple[float, float]:
    """At 1 and 24 hours, of the Gaussian noise that has the same ranks."""
    scores = ndtri((pd.Series(values).rank().to_numpy() - 0.5) / HOURS)
    scores -= scores.mean()
    at_1h, at_24h = (
        float((scores * np.roll(scores, lag)).sum() / max((scores**2).sum(), 1e-9))
        for lag in (1, 24)
    )
    at_1h = min(max(at_1h, 0.02), 0.999)
    return at_1h, min(max(at_24h, 0.001), 0.95 * at_1h)


def other_winds(site: Site, count: int) -> Iterator[WindYear]:
    """A measured year keeps each month's values, in a new order with the same persistence."""
    wind = site.wind
    measured, month = persistence(wind.values), site.time.month.to_numpy()
    by_month_and_value = wind.values[np.lexsort((wind.values, month))]
    for number in range(1, count + 1):
        generator = np.random.default_rng([site.seed, WIND_STREAM, number])
        if wind.recipe:
            values = synthetic_wind_ms(wind.recipe, generator)
        else:
            values = np.empty(HOURS)
            values[np.lexsort((persistent_noise(generator, *measured), month))] = by_month_and_value
        yield replace(wind, values=read_only(values))
