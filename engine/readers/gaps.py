"""Hours that a file lacks: gaps are filled, and part of a year is completed on request."""

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.errors import InputError

_SHORT_GAP_H = 6
_FEWEST_DAYS = 28
_DAYS, _MIDSUMMER = 365, 171


def filled(year: pd.Series) -> Floats:
    missing = year.isna()
    if not missing.any():
        return np.array(year, dtype=float)
    gap_hours = missing.groupby((~missing).cumsum()).transform("sum")
    bridged = year.interpolate(limit_direction="both")
    # A straight line across days would erase the daily cycle, so long gaps go hour by hour.
    by_hour = pd.DataFrame(year.to_numpy().reshape(_DAYS, 24)).interpolate(limit_direction="both")
    cyclic = pd.Series(by_hour.to_numpy().ravel(), index=year.index)
    return np.array(bridged.where(gap_hours <= _SHORT_GAP_H, cyclic).fillna(bridged), dtype=float)


def completed(year: pd.Series, subject: str) -> tuple[Floats, int]:
    """A missing day copies the measured day as far from the solstice, which has the same sun.

    Where that is missing too, the measured days are run through, back and forth; the count of
    such days is returned as well.
    """
    is_measured = year.notna().to_numpy().reshape(_DAYS, 24).sum(axis=1) >= 18
    measured = np.flatnonzero(is_measured)
    if len(measured) < _FEWEST_DAYS:
        raise InputError(
            f"{subject} has {len(measured)} whole days; completing a year takes {_FEWEST_DAYS}."
        )
    source = np.arange(_DAYS)
    source = np.where(is_measured, source, (2 * _MIDSUMMER - source) % _DAYS)
    unlike = np.flatnonzero(~is_measured[source])
    source[unlike] = np.resize(np.concatenate([measured[::-1], measured]), len(unlike))
    copied = filled(year).reshape(_DAYS, 24)[source].ravel()
    return np.asarray(np.where(year.isna(), copied, year)), len(unlike)
