"""What the year of any pumped plant can tell, from its hourly rows."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats
from engine.balance import Balance
from engine.equipment.gensets import Fleet, UnitYear, unit_years
from engine.equipment.pumped_storage import PumpedStorage


@dataclass(frozen=True, eq=False)
class PumpedYear(ABC):
    store: PumpedStorage
    fleet: Fleet
    start_m3: float
    rows: Floats  # its study's dispatch names them; the last is the gensets' combination

    @cached_property
    @abstractmethod
    def balance(self) -> Balance: ...

    @cached_property
    def totals(self) -> list[float]:
        return [float(total) for total in self.rows.sum(axis=1)]

    @property
    def gain_kwh(self) -> float:
        """How much more the store holds at the year's end than at its start."""
        return self.store.gain_kwh(self.start_m3, self.balance.upper_reservoir_m3[-1])

    @property
    def _combination(self) -> NDArray[np.intp]:
        return np.asarray(self.rows[-1], dtype=np.intp)

    @cached_property
    def gensets(self) -> list[UnitYear]:
        return unit_years(self.fleet, self._combination, self.balance.diesel_kw)

    @property
    def genset_hours(self) -> Floats:
        return self.fleet.unit_hours(self._combination)
