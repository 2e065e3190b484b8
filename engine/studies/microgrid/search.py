"""The exact search. It visits a coarse lattice first and then ever finer ones, so that good designs
are known early and bounds rule out most of the rest.
"""

import math
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from engine.money.life_cycle import combined
from engine.plant.kernel.commitment import IN_PASSES, ONE_BY_ONE, Commitment, commitment
from engine.plant.kernel.lanes import LANES
from engine.plant.setting import Setting
from engine.search.threads import run_chunks
from engine.studies.microgrid import model
from engine.studies.microgrid.bounds import Bounds, Floors
from engine.studies.microgrid.parameters import Microgrid
from engine.studies.microgrid.pricing import MicrogridPricing
from engine.studies.microgrid.space import (
    BATTERY,
    CONVERTER,
    FLEET,
    RANKED,
    ROW,
    Leaderboard,
    MicrogridSpace,
    Positions,
    Rows,
    design_space,
    share_step,
    widened,
)
from engine.studies.microgrid.system import MicrogridDesign, build_system
from engine.support.arrays import Floats

_FIRST_LATTICE = 6000  # designs, at most
_SCREENED = 200_000  # designs whose bounds are in memory at a time
_BATCH = 2048  # designs that a thread takes at a time: some 40 ms, so searches take turns
# Under cycle charging, rounding can start or stop a long charge. See `benchmarks.microgrid`.
_ROUGH_ERROR = 0.003

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Findings:
    pricing: MicrogridPricing
    space: MicrogridSpace
    board: Leaderboard
    decided: int  # simulated, ruled out, or the same as another
    simulated: int
    seconds: float
    is_finished: bool

    @property
    def is_feasible(self) -> bool:
        return len(self.board.ranked) > 0

    @property
    def best(self) -> MicrogridDesign | None:
        """The cheapest feasible design, or else the nearest."""
        nearest = self.board.nearest
        return self.space.design(int(nearest["index"][0])) if len(nearest) else None


def _lattice(space: MicrogridSpace, stride: int) -> list[Positions]:
    """Every `stride`-th size and the largest, on each axis up to the converter."""
    return [np.union1d(np.arange(0, count, stride), [count - 1]) for count in space.shape[:FLEET]]


def _strides(space: MicrogridSpace) -> list[int]:
    strides, choices = [1], math.prod(space.shape[FLEET:])
    while (
        strides[0] < max(space.shape)
        and choices * math.prod(map(len, _lattice(space, strides[0]))) > _FIRST_LATTICE
    ):
        strides.insert(0, 2 * strides[0])
    return strides


def _batch_size(gensets: Commitment) -> int:
    """Smaller where there are many combinations to weigh, so that cancelling stays prompt."""
    slowness = len(gensets.table) // 4 if gensets.way == ONE_BY_ONE else 1
    return LANES * max(_BATCH // LANES // max(slowness, 1), 1)


class Searcher:
    def __init__(self, pricing: MicrogridPricing, space: MicrogridSpace, may_skip: bool) -> None:
        self.pricing, self.space, self.may_skip = pricing, space, may_skip
        self.bounds, self.board = Bounds(pricing, space), Leaderboard()
        self.gensets = [commitment(kinds, pricing.setting.diesel) for kinds in space.gensets]
        self.has_diesel = np.array([bool(kinds) for kinds in space.gensets])
        self.has_dc_diesel = np.array(
            [any(k.bus == "dc" for k in kinds) for kinds in space.gensets]
        )

    def _parts(self, at: Positions) -> tuple[NDArray[np.int64], Mask, Mask]:
        """Architecture without diesel; whether there is a battery; whether anything is on DC."""
        space, turbines = self.space, self.space.turbine_counts(at) > 0
        has_pv, has_battery = space.pv.values[at[:, 0]] > 0, space.banks[at[:, BATTERY], 1] > 0
        has_dc = (
            has_pv | has_battery | turbines[:, np.array(space.dc_turbines, dtype=bool)].any(axis=1)
        )
        return turbines.any(axis=1) + 2 * has_pv + 4 * has_battery, has_battery, has_dc

    def _distinct(self, at: Positions) -> Mask:
        """Base × converter × fleet × strategy: the designs that can work and repeat no other."""
        _, has_battery, has_dc = self._parts(at)
        converters = self.space.converter.values[:, None]
        needs_converter = has_dc[:, None, None] | self.has_dc_diesel
        is_linked = np.where(needs_converter, converters > 0, converters == converters[0])
        # Strategies differ only where gensets have a battery to charge.
        can_cycle = has_battery[:, None, None, None] & self.has_diesel[:, None]
        return np.asarray(
            is_linked[..., None] & (can_cycle | (np.arange(self.space.shape[-1]) == 0))
        )

    def _may_place(self, floors: Floors, architecture: NDArray[np.int64]) -> Mask:
        board = self.board
        if board.least_miss > 0:
            return floors.miss <= board.least_miss
        to_beat = board.npc_to_beat()[architecture[:, None, None] + 8 * self.has_diesel]
        if self.pricing.study.search.whole_front:
            to_beat = np.maximum(
                to_beat, board.front_to_beat()[share_step(floors.most_renewable_share)]
            )
        margin = 1e-9 * (np.abs(to_beat) + 1)  # for rounding
        return np.asarray((floors.miss <= 0) & (floors.npc <= to_beat + margin))

    def _screen(self, at: Positions, wanted: Mask) -> Mask:
        """Fixed costs rule out many bases before the ideal dispatch is run for the rest."""
        architecture = self._parts(at)[0]
        capital, npc = self.bounds.fixed(at)
        backup_kwh: Floats = np.zeros(len(at))
        may_place = self._may_place(self.bounds.floors(capital, npc, backup_kwh), architecture)
        left = (wanted & may_place[..., None]).any(axis=(1, 2, 3))
        backup_kwh[left] = self.bounds.backup_kwh(at[left])
        may_place = self._may_place(self.bounds.floors(capital, npc, backup_kwh), architecture)
        return wanted & may_place[..., None]

    def _level(self, stride: int, coarser: int | None) -> Iterator[tuple[int, Positions]]:
        """How many of the lattice's new designs are ruled out, and those that are not."""
        shape = self.space.shape
        *axes, converters = _lattice(self.space, stride)
        before = _lattice(self.space, coarser) if coarser else [np.arange(0)] * (len(axes) + 1)
        *old_axes, old_converters = before
        is_on_lattice = np.isin(np.arange(shape[CONVERTER]), converters)
        was_on_lattice = np.isin(np.arange(shape[CONVERTER]), old_converters)
        # A base is a choice of generation and battery.
        bases = math.prod(map(len, axes))
        step = min(max(_SCREENED // math.prod(shape[CONVERTER:]), 1), 2048)
        for start in range(0, bases, step):
            picks = np.unravel_index(
                np.arange(start, min(start + step, bases)), [len(a) for a in axes]
            )
            at = np.zeros((len(picks[0]), len(shape)), dtype=np.int64)
            at[:, :CONVERTER] = np.transpose(
                [axis[pick] for axis, pick in zip(axes, picks, strict=True)]
            )
            was_base = np.all(
                [np.isin(column, old) for column, old in zip(at.T, old_axes, strict=False)], axis=0
            )
            is_new = is_on_lattice & ~(was_base[:, None] & was_on_lattice)
            wanted = is_new[..., None, None] & self._distinct(at)
            base, *rest = np.nonzero(self._screen(at, wanted) if self.may_skip else wanted)
            designs = at[base]
            designs[:, CONVERTER:] = np.transpose(rest)
            yield int(is_new.sum()) * math.prod(shape[FLEET:]) - len(designs), designs

    def batches(self) -> Iterator[tuple[int, Positions]]:
        """Designs wait until enough share their gensets and battery type to fill the lanes."""
        strides, types = _strides(self.space), len(self.space.batteries)
        nothing = np.empty((0, len(self.space.shape)), dtype=np.int64)
        for stride, coarser in zip(strides, [None, *strides], strict=False):
            waiting: dict[int, Positions] = defaultdict(lambda: nothing)
            for ruled_out, designs in self._level(stride, coarser):
                yield ruled_out, nothing
                groups = designs[:, FLEET] * types + self.space.banks[designs[:, BATTERY], 0]
                for group in np.unique(groups).tolist():
                    queue = np.concatenate([waiting[group], designs[groups == group]])
                    size = _batch_size(self.gensets[group // types])
                    whole = len(queue) - len(queue) % size
                    for start in range(0, whole, size):
                        yield 0, queue[start : start + size]
                    waiting[group] = queue[whole:].copy()
            yield from ((0, queue) for queue in waiting.values())

    def _alike_together(self, at: Positions) -> Positions:
        """An hour is cheaper if no lane needs a genset, so neighbours should need them alike."""
        system, sizes = self.pricing.system, self.space.sizes(at)
        firm_kw = np.minimum(
            sizes.converter_kw, sizes.batteries * system.batteries[sizes.battery].kw
        )
        largest = np.argsort([turbine.model.rated_kw for turbine in system.turbines])[-1:]
        return np.asarray(at[np.lexsort((sizes.batteries, firm_kw, *sizes.turbines.T[largest]))])

    def _rows(self, at: Positions, is_rough: bool) -> Rows:
        pricing, fleet, rows = self.pricing, at[0, FLEET], np.empty(len(at), ROW)
        sizes, gensets = self.space.sizes(at), self.gensets[fleet]
        demand_kwh = pricing.setting.site.demand_kwh
        year = sizes.run(pricing.system, gensets, is_rough)
        total = combined("", pricing.life_cycle(sizes, gensets, year))
        measured, npc = model.measures(year, total.capital, demand_kwh), total.npc
        if is_rough:
            measured, npc = _at_best(measured), npc - _ROUGH_ERROR * np.abs(npc)
        for name, values in measured.items():
            rows[name] = values
        rows["index"] = np.ravel_multi_index(tuple(at.T), self.space.shape)
        rows["architecture"] = self._parts(at)[0] + 8 * self.has_diesel[fleet]
        rows["npc"] = npc
        rows["miss"] = sum(model.misses(measured, pricing.study.limits, demand_kwh).values())
        return rows

    def simulate(self, batch: tuple[int, Positions]) -> tuple[int, int, Rows]:
        """How many designs were ruled out and simulated, and the rows of those that may place.

        Once the board is full, a run in single precision picks those that are run in double.
        """
        (ruled_out, at), board = batch, self.board
        count, is_quick = len(at), len(board.ranked) == RANKED and len(at) > 2 * LANES
        at = self._alike_together(at) if count else at
        if is_quick and self.gensets[at[0, FLEET]].way == IN_PASSES:
            rough = self._rows(at, is_rough=True)
            to_beat = np.maximum(
                board.npc_to_beat()[rough["architecture"]],
                board.front_to_beat()[share_step(rough["renewable_share"])],
            )
            at = at[(rough["miss"] == 0) & (rough["npc"] <= to_beat)]
        return ruled_out, count, self._rows(at, is_rough=False) if len(at) else np.empty(0, ROW)


def _at_best(rough: dict[str, Floats]) -> dict[str, Floats]:
    """What a run in double precision may give at best."""
    better = {name: rough[name] * 0.95 - 1e-5 for name in ("unmet_share", "shortage_share")}
    better["renewable_share"] = np.minimum(rough["renewable_share"] + _ROUGH_ERROR, 1.0)
    return rough | better | {"fuel_l": rough["fuel_l"] * (1 - _ROUGH_ERROR)}


def search(setting: Setting, study: Microgrid, may_skip: bool = True) -> Iterator[Findings]:
    """What is known so far, many times a second, until finished. To cancel, stop iterating.

    If the best design lies at the end of a range that was derived, it starts again with more room.
    """
    system, started = build_system(setting, study), time.perf_counter()
    pricing = MicrogridPricing(setting, study, system)
    space: MicrogridSpace | None = design_space(system, setting, study)
    while space:
        run, decided, simulated = Searcher(pricing, space, may_skip), 0, 0
        for ruled_out, count, rows in run_chunks(run.simulate, run.batches()):
            decided, simulated = decided + ruled_out + count, simulated + count
            if len(rows):
                run.board = run.board.including(rows)
            covered = round(decided / math.prod(space.shape) * space.designs)
            seconds = time.perf_counter() - started
            findings = Findings(pricing, space, run.board, covered, simulated, seconds, False)
            yield findings
        space = widened(space, findings.best) if findings.best and findings.is_feasible else None
    yield replace(findings, is_finished=True)
