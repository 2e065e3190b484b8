"""Other years of wind and sun that are like the site's own."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import scipy

from engine.readers.year import MONTH_OF_HOUR
from engine.site.site import SUN_STREAM, WIND_STREAM, Site, WindYear
from engine.site.synthetic import persistent, synthetic_wind_ms
from engine.support.arrays import HOURS, Floats, read_only
from engine.support.compiled import allocating

_MONTH_OF_DAY = MONTH_OF_HOUR[::24]
_FIRST_HOURS = np.searchsorted(MONTH_OF_HOUR, range(13))
_MONTHS = [slice(*ends) for ends in pairwise(_FIRST_HOURS)]
_BINS = 2048
_TURNS = 12  # more change a renewable share by under 0.2 points


def persistence(values: Floats) -> tuple[float, float]:
    """At 1 and 24 hours, of the Gaussian noise that has the same ranks."""
    scores = scipy.special.ndtri((pd.Series(values).rank().to_numpy() - 0.5) / HOURS)
    scores -= scores.mean()
    at_1h, at_24h = (
        float((scores * np.roll(scores, lag)).sum() / max((scores**2).sum(), 1e-9))
        for lag in (1, 24)
    )
    at_1h = min(max(at_1h, 0.02), 0.999)
    return at_1h, min(max(at_24h, 0.001), 0.95 * at_1h)


def _by_month(values: Floats) -> Floats:
    """Each month's values, from the least to the most."""
    return np.concatenate([np.sort(values[month]) for month in _MONTHS])


@allocating
def _reordered(by_month: Floats, like: Floats) -> Floats:
    """Year × hour: each month's own values, in the order of the ranks of `like`.

    Counting the values into narrow bins leaves little to sort, which is faster than `argsort`.
    """
    others, order = np.empty(like.shape), np.empty(31 * 24, np.intp)
    bins, ends = np.empty(31 * 24, np.intp), np.empty(_BINS + 1, np.intp)
    for year in range(len(like)):
        for month in range(12):
            first, last = _FIRST_HOURS[month], _FIRST_HOURS[month + 1]
            own = like[year, first:last]
            least = own.min()
            per_bin = (_BINS - 1) / max(own.max() - least, 1e-100)
            ends[:] = 0
            for hour in range(len(own)):
                bins[hour] = int((own[hour] - least) * per_bin)
                ends[bins[hour] + 1] += 1
            for position in range(_BINS):
                ends[position + 1] += ends[position]
            for hour in range(len(own)):
                order[ends[bins[hour]]] = hour
                ends[bins[hour]] += 1
            for rank in range(1, len(own)):
                hour, place = order[rank], rank
                while place and own[order[place - 1]] > own[hour]:
                    order[place], place = order[place - 1], place - 1
                order[place] = hour
            for rank in range(len(own)):
                others[year, first + order[rank]] = by_month[first + rank]
    return others


def _in_the_same_rhythm(values: Floats, others: Floats) -> Floats:
    """From white noise, as year × hour, with the year's correlation at every lag.

    These are Schreiber and Schmitz's iterated surrogates. Reordering bends the spectrum and
    restoring it bends the values, so the two take turns.
    """
    own, by_month = np.fft.rfft(values), _by_month(values)
    amplitudes = np.abs(own)
    for _ in range(_TURNS):
        spectra = np.fft.rfft(others)
        spectra *= amplitudes / np.maximum(np.abs(spectra), 1e-100)
        spectra[:, ::365] = own[::365]  # the mean day stays in step with load and sun
        others = _reordered(by_month, np.fft.irfft(spectra, HOURS))
    return others


def _white_noise(generators: list[np.random.Generator]) -> Floats:
    """Year × hour, with a year from each generator."""
    return np.array([own.standard_normal(HOURS) for own in generators])


def other_winds(site: Site, numbers: range, same_rhythm: bool = False) -> list[WindYear]:
    """A measured year keeps each month's values, in a new order with the same persistence.

    That is matched at 1 and 24 hours or, with `same_rhythm`, at every lag. A number gives the same
    year, whichever others are made with it.
    """
    wind = site.wind
    generators = [np.random.default_rng([site.seed, WIND_STREAM, number]) for number in numbers]
    if wind.recipe:
        years = np.array([synthetic_wind_ms(wind.recipe, own) for own in generators])
    elif same_rhythm:
        years = _in_the_same_rhythm(wind.values, _white_noise(generators))
    else:
        noise = persistent(_white_noise(generators), *persistence(wind.values))
        years = _reordered(_by_month(wind.values), noise)
    return [replace(wind, values=read_only(values)) for values in years]


def day_to_day(daily: Floats) -> float:
    """How far one day's departure from its month's mean carries into the next."""
    means = np.bincount(_MONTH_OF_DAY, daily) / np.bincount(_MONTH_OF_DAY)
    departure = daily - means[_MONTH_OF_DAY]
    return float((departure * np.roll(departure, 1)).sum() / max((departure**2).sum(), 1e-12))


def other_suns(hourly: Floats, seed: int, numbers: range) -> list[Floats]:
    """Each month keeps its days whole, in a new order in which dull ones still come in spells."""
    days = hourly.reshape(-1, 24)
    daily = days.sum(axis=1)
    by_month_and_total = days[np.lexsort((daily, _MONTH_OF_DAY))]
    at_24h = min(max(day_to_day(daily), 0.001), 0.9)
    generators = [np.random.default_rng([seed, SUN_STREAM, number]) for number in numbers]
    noise = persistent(_white_noise(generators), at_24h ** (1 / 24), at_24h)[:, ::24]
    others = np.empty((len(numbers), *days.shape))
    for other, own in zip(others, noise, strict=True):
        other[np.lexsort((own, _MONTH_OF_DAY))] = by_month_and_total
    return [other.ravel() for other in others]
