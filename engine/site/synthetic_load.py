"""A year of load from its energy, its peak and its lowest hour."""

import tomllib
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import brentq

from engine.arrays import HOURS, Floats
from engine.errors import InputError
from engine.readers.year import MONTH_OF_HOUR, monthly_means
from engine.resources import DATA
from engine.site.noise import persistent_noise
from engine.site.parameters import Load

_TYPICAL_LOAD_FACTOR = 0.42  # measured on Tilos
_TYPICAL_MIN_OVER_MEAN = 0.4


@cache
def _shapes() -> dict[str, Any]:
    return tomllib.loads((DATA / "load_shapes.toml").read_text(encoding="utf-8"))


def _pattern(name: str, months: Floats, generator: np.random.Generator) -> Floats:
    shape = _shapes()[name]
    season = np.interp(np.arange(HOURS), (np.arange(12) + 0.5) * HOURS / 12, months, period=HOURS)
    noise = persistent_noise(generator, at_1h=0.85, at_24h=0.4)
    return np.asarray(season * np.tile(shape["hours"], 365) * np.exp(shape["noise"] * noise))


def load_from_months_kw(steps_kw: Floats, shape: str, generator: np.random.Generator) -> Floats:
    """The shape's days and noise, with each month's mean met."""
    pattern = _pattern(shape, monthly_means(steps_kw), generator)
    return np.asarray(steps_kw * pattern / np.maximum(monthly_means(pattern), 1e-12)[MONTH_OF_HOUR])


def synthetic_load_kw(load: Load, southern: bool, generator: np.random.Generator) -> Floats:
    """A seasonal, daily and noisy pattern, bent so that all three figures are met exactly."""
    if load.annual_kwh is None:
        raise InputError("The project has no load. Give load.annual_kwh, or load.file.")
    mean_kw = load.annual_kwh / HOURS
    peak_kw = mean_kw / _TYPICAL_LOAD_FACTOR if load.peak_kw is None else load.peak_kw
    min_kw = mean_kw * _TYPICAL_MIN_OVER_MEAN if load.min_kw is None else load.min_kw
    if np.isclose(peak_kw, mean_kw) and (load.min_kw is None or np.isclose(min_kw, mean_kw)):
        return np.full(HOURS, mean_kw)

    months = np.roll(_shapes()[load.shape]["months"], 6 if southern else 0)
    pattern = _pattern(load.shape, months, generator)
    height = (pattern - pattern.min()) / np.ptp(pattern)

    def bent_kw(log_power: float) -> Floats:
        return np.asarray(min_kw + (peak_kw - min_kw) * height ** np.exp(log_power))

    if not bent_kw(8).mean() < mean_kw < bent_kw(-8).mean():
        raise InputError(
            f"No year has a mean of {mean_kw:,.6g} kW (load.annual_kwh) between a lowest hour of "
            f"{min_kw:,.6g} kW (load.min_kw) and a peak of {peak_kw:,.6g} kW (load.peak_kw)."
        )
    return bent_kw(brentq(lambda power: bent_kw(power).mean() - mean_kw, -8, 8, xtol=1e-14))
