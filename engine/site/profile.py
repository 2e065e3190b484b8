"""The statistics that describe a site's year."""

import numpy as np
from numpy.typing import NDArray

from engine.readers.units import Quantity
from engine.readers.year import MONTH_OF_HOUR, monthly_means
from engine.site.site import Site, WindYear
from engine.site.sun import Sky, SunYear, sun_year
from engine.support.arrays import Floats

_CALM_MS, _CALM_OUTPUT = 4.0, 0.05
_JUNE_TO_AUGUST, _DECEMBER_TO_FEBRUARY = (5, 6, 7), (11, 0, 1)


def series_values(site: Site, sky: Sky, quantity: Quantity) -> tuple[Floats, str]:
    """As the studies get them, and their unit."""
    if quantity == "load":
        return site.load_kw, "kW"
    if quantity == "wind":
        return site.wind.values, "kW/kW" if site.wind.is_output else "m/s"
    sun = sun_year(sky)
    if quantity == "temperature":
        return sun.air_c, "°C"
    return sun.values, "kW/kW" if sun.is_output else "W/m2"


def seasonal_days(values: Floats, is_southern: bool) -> dict[str, Floats]:
    """Each season's mean day, of 24 values."""
    seasons = (_JUNE_TO_AUGUST, _DECEMBER_TO_FEBRUARY)[:: -1 if is_southern else 1]
    return {
        name: values[np.isin(MONTH_OF_HOUR, months)].reshape(-1, 24).mean(axis=0)
        for name, months in zip(("Summer", "Winter"), seasons, strict=True)
    }


def calm_words(wind: WindYear) -> str:
    """What counts as calm, as a phrase."""
    return f"output under {_CALM_OUTPUT:.0%}" if wind.is_output else f"wind under {_CALM_MS:g} m/s"


def calm_spells_h(wind: WindYear) -> NDArray[np.intp]:
    """The length of each calm in the year."""
    is_calm = wind.values < (_CALM_OUTPUT if wind.is_output else _CALM_MS)
    edges = np.flatnonzero(np.diff(is_calm, prepend=False, append=False))
    return edges[1::2] - edges[::2]


def measured_clearness(sun: SunYear) -> Floats | None:
    """By month; NaN in the polar night, and None unless the sun is on the horizontal."""
    if sun.path is None:
        return None
    top_w_m2 = monthly_means(sun.path.horizontal_w_m2)
    return np.asarray(monthly_means(sun.values) / np.where(top_w_m2 > 10, top_w_m2, np.nan))
