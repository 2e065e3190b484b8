"""What the hourly loop reads besides a design's lanes and its gensets. None of it is a price."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from engine.equipment.parameters import Bus
from engine.plant.kernel import lanes as at
from engine.plant.kernel.extras import Extras, Operator
from engine.plant.kernel.step import DispatchRules, Series
from engine.site.site import Site
from engine.support.arrays import HOURS, Floats, read_only

_SINGLE_DUST = 2e-6  # of the peak load: what rounding leaves of a balance in single precision


class Source(NamedTuple):
    """A machine whose output the weather sets. The loop gives it the reserve and limit of wind."""

    name: str
    column: str  # that it is counted in, in the hourly table
    output_kw: Floats  # of one unit
    bus: Bus = "ac"


class Tables(NamedTuple):
    weather: Floats
    rules: DispatchRules
    extras: Extras
    schedule: Floats  # without rows, the passes of `extras` are skipped
    added_kw: Floats  # hour × added load
    series: Series


@dataclass(frozen=True, eq=False, kw_only=True)
class Conditions:
    site: Site
    pv_per_kw: Floats
    sources: tuple[Source, ...]
    rules: DispatchRules
    extras: Extras = field(default_factory=Extras)
    schedule: Mapping[int, Floats] = field(default_factory=dict)  # by column
    added_loads_kw: tuple[Floats, ...] = ()  # each in the lanes that have it
    series: Mapping[str, Sequence[Floats]] = field(default_factory=dict)  # columns of `Series`
    has_warm_up: bool = True  # or else the stores begin as their lanes say
    settles_stores: bool = False  # where the warm-up has not; see `run_years`
    boiler_kwh_per_l: float = 1.0
    keeps_tables: bool = True  # not in a weather that is met once, where fresh memory costs more

    @cached_property
    def _key(self) -> Hashable:
        """Series come from caches, so equal ones are the same object."""
        sources = tuple((own.name, id(own.output_kw), own.bus) for own in self.sources)
        schedule = tuple((column, hours.tobytes()) for column, hours in self.schedule.items())
        flags = self.has_warm_up, self.settles_stores, self.boiler_kwh_per_l
        columns = (
            (self.pv_per_kw,),
            self.added_loads_kw,
            *(self.series.get(n, ()) for n in Series._fields),
        )
        series = tuple(tuple(map(id, own)) for own in columns)
        return self.site, series, sources, self.rules, self.extras, schedule, flags

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Conditions) and self._key == other._key

    def _tables(self, real: type) -> Tables:
        rules = self.rules
        if real is np.float32:
            tiny_kw = _SINGLE_DUST * (self.site.peak_kw + self.extras.desalination_kw)
            rules = rules._replace(tiny_kw=tiny_kw, nearly_one=1 - 1e-6)
        weather: Floats = np.zeros((HOURS, at.OUTPUTS + 2 * max(len(self.sources), 2)), real)
        weather[:, at.LOAD], weather[:, at.SUN] = self.site.load_kw, self.pv_per_kw
        for position, source in enumerate(self.sources):
            weather[:, at.OUTPUTS + 2 * position + (source.bus == "dc")] = source.output_kw
        has_extras = bool(self.schedule) or self.extras.operator != Operator()
        schedule: Floats = np.zeros((HOURS * has_extras, at.SCHEDULE_COLUMNS), real)
        for column, hours in self.schedule.items():
            schedule[:, column] = hours
        rules, extras = _as(real, rules), _as(real, self.extras)
        series = Series._make(_by_hour(self.series.get(name, ()), real) for name in Series._fields)
        added_kw = _by_hour(self.added_loads_kw, real)
        return Tables(read_only(weather), rules, extras, read_only(schedule), added_kw, series)

    @cached_property
    def _kept(self) -> dict[type, Tables]:
        return {}

    def tables(self, real: type) -> Tables:
        """In single or in double precision."""
        tables = self._kept.get(real) or self._tables(real)
        if self.keeps_tables:
            self._kept[real] = tables
        return tables


def _by_hour(columns: Sequence[Floats], real: type) -> Floats:
    return read_only(np.array(columns, real).reshape(-1, HOURS).T.copy())


def _as(real: type, value: Any) -> Any:
    """With every figure of one type, since any other mix would compile the loop again."""
    if isinstance(value, tuple):
        return type(value)(*(_as(real, inner) for inner in value))
    return value if isinstance(value, bool) else real(value)
