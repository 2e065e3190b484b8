"""Where the sun stands in the middle of each hour."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from engine.readers.year import PLAIN_YEAR, calendar_hours
from engine.support.arrays import Floats, read_only


@dataclass(frozen=True, eq=False)
class SunPath:
    latitude: float
    zenith_deg: Floats
    azimuth_deg: Floats
    normal_w_m2: Floats  # above the atmosphere, facing the sun

    @property
    def horizontal_w_m2(self) -> Floats:
        return np.asarray(self.normal_w_m2 * np.maximum(np.cos(np.radians(self.zenith_deg)), 0.0))


@lru_cache(maxsize=16)
def sun_path(latitude: float, longitude: float, utc_offset_hours: float) -> SunPath:
    from pvlib import irradiance, solarposition  # slow to import, and wind–hydro has no sun

    time = calendar_hours(PLAIN_YEAR) + pd.Timedelta(hours=0.5 - utc_offset_hours)
    position = solarposition.ephemeris(time.tz_localize("UTC"), latitude, longitude)
    columns = position["zenith"], position["azimuth"], irradiance.get_extra_radiation(time)
    return SunPath(latitude, *(read_only(column.to_numpy(float, copy=True)) for column in columns))
