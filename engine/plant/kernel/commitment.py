"""The combinations of a design's gensets, and the cheapest one for an hour's need."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.equipment.gensets import Fleet, build_fleet
from engine.equipment.parameters import Diesel, Genset
from engine.equipment.units import MAX_COMBINATIONS
from engine.plant.kernel.step import TINY_KW, DispatchRules, deliverable_kw, higher, lower
from engine.support.arrays import Floats, read_only
from engine.support.compiled import inlined

# Columns of the table. The four of the DC bus follow those of the AC bus.
MOST, LEAST, IDLE_L, L_PER_KWH = range(4)
DC = 4
FIXED_COST, FUEL_PRICE, KWH_COST = 8, 9, 10
BLOCK = 3  # combinations that the hourly loop looks at in one pass
# How the hourly loop finds a combination: by passes over all lanes, in a table, or one by one.
IN_PASSES, BY_TABLE, ONE_BY_ONE = range(3)
_MOST_IN_PASSES = 1 + 14 * BLOCK  # about where the table, lane by lane, becomes quicker
_NEED_STEPS, _OUTPUT_STEPS = 4096, 256


class Lookup(NamedTuple):
    """The cheapest combination by the capacity needed and the output wanted."""

    way: int
    per_kw: float  # one over the fleet's capacity
    first: NDArray[np.uint16]  # by step of need: no smaller combination covers it
    cheapest: NDArray[np.uint16]  # [first that covers, step of output]


@dataclass(frozen=True)
class Commitment:
    """Where the smallest combination that covers a need is always the cheapest, it holds no
    price, and a price change repeats no simulation.
    """

    ac: Fleet
    dc: Fleet
    pairs: tuple[tuple[int, int], ...]  # a combination of each bus, by rising capacity
    prices: tuple[float, float, float] | None  # of a litre, a kWh, and a running kW's hour

    @property
    def way(self) -> int:
        if self.dc.kinds:
            return ONE_BY_ONE
        return IN_PASSES if self.prices is None and len(self.pairs) <= _MOST_IN_PASSES else BY_TABLE

    @cached_property
    def lookup(self) -> Lookup:
        rows, most_kw = self.table[: len(self.pairs)], self.ac.capacity_kw
        if self.way != BY_TABLE:
            return Lookup(self.way, 0.0, np.zeros(1, np.uint16), np.zeros((1, 1), np.uint16))
        needs_kw = np.linspace(0, most_kw, _NEED_STEPS + 1)
        first = np.minimum(
            np.searchsorted(rows[:, MOST], needs_kw * (1 - 1e-9) - TINY_KW), len(rows) - 1
        )
        return Lookup(BY_TABLE, 1 / most_kw, first.astype(np.uint16), _cheapest_from(rows))

    @property
    def units_kw(self) -> Floats:
        return np.concatenate([self.ac.units_kw, self.dc.units_kw])

    @property
    def _padded(self) -> NDArray[np.intp]:
        """To whole blocks, with copies of the largest combination."""
        return np.array(self.pairs + self.pairs[-1:] * (-(len(self.pairs) - 1) % BLOCK)).T

    @cached_property
    def is_on(self) -> Floats:
        """Row of the table × unit."""
        ac, dc = self._padded
        return np.hstack([self.ac.is_on[ac], self.dc.is_on[dc]])

    @cached_property
    def table_in_single(self) -> Floats:
        table: Floats = self.table.astype(np.float32)
        return read_only(table)

    @cached_property
    def table(self) -> Floats:
        ac, dc = self._padded
        rows = np.hstack([_columns(self.ac)[ac], _columns(self.dc)[dc]])
        per_l, per_kwh, per_kw_hour = self.prices or (0.0, 0.0, 0.0)
        both = rows[:, :DC] + rows[:, DC:]
        fixed = per_kw_hour * both[:, MOST] + per_l * both[:, IDLE_L]
        prices = np.broadcast_to([per_l, per_kwh], (len(rows), 2))
        return read_only(np.ascontiguousarray(np.column_stack([rows, fixed, prices])))


def _columns(fleet: Fleet) -> Floats:
    table = fleet.table
    idle_l = table.least_fuel_l - table.fuel_l_per_kwh * table.least_kw
    return np.column_stack([table.capacity_kw, table.least_kw, idle_l, table.fuel_l_per_kwh])


def _cost(row: Floats, need_kw: float) -> float:
    per_kwh = row[FUEL_PRICE] * row[L_PER_KWH] + row[KWH_COST]
    return float(row[FIXED_COST] + per_kwh * max(need_kw, row[LEAST]))


def _cheapest_from(rows: Floats) -> NDArray[np.uint16]:
    """Combination × step of output: the cheapest of it and all larger. Ties go to the first."""
    output_kw = np.arange(_OUTPUT_STEPS + 2) * (rows[-1, MOST] / _OUTPUT_STEPS)
    per_kwh = rows[:, FUEL_PRICE] * rows[:, L_PER_KWH] + rows[:, KWH_COST]
    cost = rows[:, [FIXED_COST]] + per_kwh[:, None] * np.maximum(output_kw, rows[:, [LEAST]])
    least = np.minimum.accumulate(cost[::-1])[::-1]
    index = np.where(cost <= least * (1 + 1e-12), np.arange(len(rows))[:, None], len(rows))
    return np.ascontiguousarray(np.minimum.accumulate(index[::-1])[::-1], dtype=np.uint16)


def _is_never_dearer(small: Floats, large: Floats) -> bool:
    """Both costs are straight between these needs."""
    needs_kw = (0.0, small[LEAST], min(large[LEAST], small[MOST]), small[MOST])
    return all(_cost(small, kw) <= _cost(large, kw) * (1 + 1e-12) for kw in needs_kw)


@lru_cache(maxsize=512)
def commitment(
    kinds: tuple[Genset, ...], diesel: Diesel, most: int = MAX_COMBINATIONS
) -> Commitment:
    """The combinations of these gensets that can be the cheapest at these prices."""
    ac, dc = (build_fleet(tuple(k for k in kinds if k.bus == bus), most) for bus in ("ac", "dc"))
    build_fleet(kinds, most)  # refuses a fleet with too many combinations
    per_kw_hour = diesel.om_per_kw_hour + diesel.replacement_per_kw / diesel.life_hours
    prices = (diesel.fuel_price_per_l, diesel.om_per_mwh / 1000, per_kw_hour)
    pairs = tuple((a, d) for a in range(len(ac.running)) for d in range(len(dc.running)))
    general = Commitment(ac, dc, pairs, prices)
    if dc.kinds:
        return general

    rows, kept = general.table, [0]
    for index in range(1, len(pairs)):
        if not _is_never_dearer(rows[kept[-1]], rows[index]):
            winners = np.unique(general.lookup.cheapest)  # most combinations never win
            return Commitment(ac, dc, tuple(pairs[at] for at in winners), prices)
        if rows[index, MOST] > rows[kept[-1], MOST] + TINY_KW:
            kept.append(index)
    return Commitment(ac, dc, tuple(pairs[index] for index in kept), None)


@inlined
def _hour_cost(table: Floats, index: int, output_kw: float) -> float:
    per_kwh = table[index, FUEL_PRICE] * table[index, L_PER_KWH] + table[index, KWH_COST]
    return float(table[index, FIXED_COST] + per_kwh * higher(output_kw, table[index, LEAST]))


@inlined
def looked_up(table: Floats, lookup: Lookup, need_kw: float, output_kw: float) -> int:
    """For AC gensets: the cheapest combination that covers the need, or else the largest."""
    last = np.uint64(len(lookup.cheapest) - 1)
    first = np.uint64(lookup.first[np.uint64(lower(need_kw * lookup.per_kw, 1.0) * _NEED_STEPS)])
    while table[first, MOST] + TINY_KW < need_kw and first < last:
        first += np.uint64(1)
    step = np.uint64(lower(output_kw * lookup.per_kw, 1.0) * _OUTPUT_STEPS)
    below, above = lookup.cheapest[first, step], lookup.cheapest[first, step + np.uint64(1)]
    if below == above:
        return int(below)
    small, large = min(below, above), max(below, above)
    is_cheaper = _hour_cost(table, large, output_kw) < _hour_cost(table, small, output_kw)
    return int(large if is_cheaper else small)


@inlined
def cheapest(
    table: Floats,
    rules: DispatchRules,
    lacking: float,
    net: float,
    dc: float,
    reserve: float,
    at_risk: float,
    converter: float,
    is_charging: bool,
) -> tuple[int, float]:
    """With DC units: the cheapest combination that leaves least uncovered, and its DC output.

    `lacking` is the capacity still required, and `reserve` what the battery can discharge.
    """
    efficiency = rules.converter_efficiency
    firm = dc + reserve - at_risk
    before = deliverable_kw(rules, converter, firm)
    dc_for_load = dc if is_charging else dc + reserve
    best, best_dc, best_gap, best_cost = 0, 0.0, np.inf, np.inf
    for index in range(1 if is_charging else 0, len(table)):
        if best_gap == 0 and table[index, FIXED_COST] > best_cost:
            continue
        most, most_dc = table[index, MOST], table[index, DC + MOST]
        gained = deliverable_kw(rules, converter, firm + most_dc) - before
        unserved = net - deliverable_kw(rules, converter, dc_for_load + most_dc)
        gap = higher(higher(lacking - gained, unserved), rules.must_run_kw) - most
        gap = higher(gap, 0.0)

        # AC units go first, since they need no converter.
        from_dc = lower(net - most, converter) / efficiency - dc_for_load
        from_dc = lower(higher(from_dc, table[index, DC + LEAST]), most_dc)
        from_ac = net - deliverable_kw(rules, converter, dc_for_load + from_dc)
        from_ac = lower(higher(higher(from_ac, rules.must_run_kw), table[index, LEAST]), most)
        fuel_l = table[index, L_PER_KWH] * from_ac + table[index, DC + L_PER_KWH] * from_dc
        cost = table[index, FIXED_COST] + table[index, FUEL_PRICE] * fuel_l
        cost += table[index, KWH_COST] * (from_ac + from_dc)
        if gap < best_gap - TINY_KW or (
            gap <= best_gap + TINY_KW and cost < best_cost * (1 - 1e-12)
        ):
            best, best_dc, best_gap, best_cost = index, from_dc, gap, cost
    return best, best_dc
