"""The hourly result that every simulation returns."""

from dataclasses import dataclass, field, fields
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.support.arrays import HOURS, Amount, Floats, read_only

CLOSURE_SHARE = 0.001  # of demand, between a store's energy at the year's start and end
YEARS_KEPT = 3  # in each study's caches: a year takes 1–2 MB to keep and about 1 ms to run again
_NONE = read_only(np.zeros(HOURS))


def renewable_share(diesel_used_kwh: Amount, served_kwh: Amount) -> Floats:
    """Diesel that went into a store counts against it; diesel that was spilled does not."""
    share = 1 - diesel_used_kwh / np.maximum(served_kwh, 1e-9)
    return np.where((share > 1e-12) & (served_kwh > 1e-6), np.minimum(share, 1.0), 0.0)


def _zeros() -> Floats:
    return _NONE


@dataclass(frozen=True, eq=False)
class Balance:
    """In every hour, wind + pv + diesel + discharge + unmet
    = load + charge + desalination + spilled + converter loss. Plan adds imports and exports.

    Wind and PV are what is available. Levels are those at the end of the hour.
    """

    time: pd.DatetimeIndex
    fuel_l: float
    diesel_spilled_kwh: float
    load_kw: Floats
    wind_kw: Floats = field(default_factory=_zeros)
    pv_kw: Floats = field(default_factory=_zeros)
    diesel_kw: Floats = field(default_factory=_zeros)
    discharge_kw: Floats = field(default_factory=_zeros)
    unmet_kw: Floats = field(default_factory=_zeros)
    charge_kw: Floats = field(default_factory=_zeros)
    desalination_kw: Floats = field(default_factory=_zeros)
    spilled_kw: Floats = field(default_factory=_zeros)
    converter_loss_kw: Floats = field(default_factory=_zeros)
    stored_kwh: Floats = field(default_factory=_zeros)
    upper_reservoir_m3: Floats = field(default_factory=_zeros)
    gensets_on: NDArray[np.bool_] | bool = False  # where one may idle for reserve, making nothing
    water_demand_kwh: float = 0.0  # desalination that is a demand, and no mere use of surplus
    fossil_import_kwh: float = 0.0
    further: dict[str, Floats] = field(default_factory=dict)  # columns that only one study has

    @cached_property
    def totals_kwh(self) -> dict[str, float]:
        powers = {name: getattr(self, name) for name in _POWER_COLUMNS}
        powers |= {name: kw for name, kw in self.further.items() if name.endswith("_kw")}
        return {f"{name}h": float(kw.sum()) for name, kw in powers.items()}

    @property
    def served_kwh(self) -> float:
        totals = self.totals_kwh
        return max(totals["load_kwh"] + self.water_demand_kwh - totals["unmet_kwh"], 0.0)

    @property
    def renewable_share(self) -> float:
        used_kwh = self.totals_kwh["diesel_kwh"] - self.diesel_spilled_kwh + self.fossil_import_kwh
        return float(renewable_share(used_kwh, self.served_kwh))

    @cached_property
    def diesel_off_hours(self) -> int:
        """Hours in which the whole load is served with every genset stopped."""
        return int(np.count_nonzero(~((self.diesel_kw + self.unmet_kw > 0) | self.gensets_on)))

    def energy(self) -> dict[str, float]:
        return self.totals_kwh | {
            "renewable_share": self.renewable_share,
            "diesel_off_hours": self.diesel_off_hours,
            "fuel_l": self.fuel_l,
        }

    def column(self, name: str) -> Floats:
        return self.further[name] if name in self.further else getattr(self, name)

    def table(self) -> pd.DataFrame:
        columns = ("time", *_POWER_COLUMNS, "stored_kwh", "upper_reservoir_m3")
        return pd.DataFrame({name: getattr(self, name) for name in columns} | self.further)


_POWER_COLUMNS = tuple(column.name for column in fields(Balance) if column.name.endswith("_kw"))
