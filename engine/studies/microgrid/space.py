"""The designs that a search covers, as positions on its axes, and those worth keeping."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress, product

import numpy as np
from numpy.typing import NDArray

from engine.equipment.parameters import Genset, Strategy
from engine.plant.setting import Setting
from engine.search.ranges import MAX_STEPS, Axis, Range, build_axis, refuse_too_many
from engine.studies.microgrid.model import Batch
from engine.studies.microgrid.parameters import Microgrid, MicrogridSearch
from engine.studies.microgrid.system import (
    MicrogridDesign,
    MicrogridSystem,
    ac_capacity_kw,
    checked_units,
    chosen_gensets,
    turbine_names,
)
from engine.support.arrays import Floats
from engine.support.errors import InputError
from engine.support.formatting import counted

MAX_DESIGNS = 1_000_000_000
_MOST_WIDENED = 2_000_000  # designs; beyond it, a warning asks the user

Positions = NDArray[np.int64]  # design × axis
# The axes: PV, each turbine type, and then these four.
BATTERY, CONVERTER, FLEET, STRATEGY = range(-4, 0)
PARTS = ("Wind", "PV", "Battery", "Diesel")  # the bits of an architecture, lowest first
RANKED = 100
FRONT_STEPS = 1000  # of renewable share

FIGURES = ("npc", "capital", "renewable_share", "fuel_l", "unmet_share", "shortage_share", "miss")
ROW = np.dtype(
    [("index", np.int64), ("architecture", np.int64), *((name, float) for name in FIGURES)]
)
Rows = NDArray[np.void]


@dataclass(frozen=True)
class MicrogridSpace:
    pv: Axis
    turbines: tuple[Axis, ...]
    batteries: tuple[Axis, ...]
    converter: Axis
    fleets: tuple[tuple[int, ...], ...]  # those that differ, by their units' numbers
    gensets: tuple[tuple[Genset, ...], ...]
    named_fleets: int  # counting like units apart
    strategies: tuple[Strategy, ...]
    dc_turbines: tuple[bool, ...]

    @cached_property
    def banks(self) -> Positions:
        """Each battery type and count. Having none is one choice, whatever the type."""
        pairs = (
            (kind if n else 0, n) for kind, axis in enumerate(self.batteries) for n in axis.values
        )
        return np.array(list(dict.fromkeys(pairs)), dtype=np.int64)

    @cached_property
    def shape(self) -> tuple[int, ...]:
        generation = (axis.count for axis in (self.pv, *self.turbines))
        rest = len(self.banks), self.converter.count, len(self.fleets), len(self.strategies)
        return (*generation, *rest)

    @property
    def designs(self) -> int:
        return math.prod(self.shape) // len(self.fleets) * self.named_fleets

    def turbine_counts(self, at: Positions) -> Floats:
        counts = [axis.values[at[:, 1 + kind]] for kind, axis in enumerate(self.turbines)]
        return np.reshape(counts, (len(counts), len(at))).T

    def sizes(self, at: Positions) -> Batch:
        """The designs must share their battery type."""
        kinds, counts = self.banks[at[:, BATTERY]].T
        cycles = np.array([name == "cycle-charging" for name in self.strategies], dtype=float)
        return Batch(
            battery=int(kinds[0]),
            pv_kw=self.pv.values[at[:, 0]],
            turbines=self.turbine_counts(at),
            batteries=counts.astype(float),
            converter_kw=self.converter.values[at[:, CONVERTER]],
            is_cycling=cycles[at[:, STRATEGY]],
        )

    def design(self, index: int) -> MicrogridDesign:
        at = np.array([np.unravel_index(index, self.shape)])
        sizes = self.sizes(at)
        return MicrogridDesign(
            pv_kw=float(sizes.pv_kw[0]),
            turbines=tuple(map(int, sizes.turbines[0])),
            battery=sizes.battery,
            batteries=int(sizes.batteries[0]),
            converter_kw=float(sizes.converter_kw[0]),
            genset_units=self.fleets[at[0, FLEET]],
            strategy=self.strategies[at[0, STRATEGY]],
        )


def architecture_name(code: int) -> str:
    names = [part for bit, part in enumerate(PARTS) if code >> bit & 1]
    return " + ".join(names) or "Nothing"


def _axis(label: str, key: str, given: Range, usual_max: float, is_count: bool) -> Axis:
    return build_axis(label, f"microgrid.search.{key}", given, usual_max, is_count)


def _count_axes(
    key: str, labels: list[str], given: tuple[Range, ...], usual: list[int]
) -> tuple[Axis, ...]:
    if len(given) > len(labels):
        raise InputError(
            f"microgrid.search.{key} has {counted(len(given), 'range')} for "
            f"{counted(len(labels), 'type')}."
        )
    ranges = given + (Range(),) * (len(labels) - len(given))
    return tuple(
        _axis(label, f"{key}[{at + 1}]", ranges[at], usual[at], True)
        for at, label in enumerate(labels)
    )


def search_axes(
    system: MicrogridSystem, study: Microgrid
) -> tuple[Axis, tuple[Axis, ...], tuple[Axis, ...], Axis]:
    """PV, turbines, batteries and converter. What is left out follows from the load."""
    search, names = study.search, [model.name for model in system.batteries]
    pv_kw, turbines, batteries, converter_kw = system.usual_most
    return (
        _axis("PV", "pv_kw", search.pv_kw, pv_kw, False),
        _count_axes("turbines", turbine_names(system), search.turbines, turbines),
        _count_axes("batteries", names, search.batteries, batteries),
        _axis("the converter", "converter_kw", search.converter_kw, converter_kw, False),
    )


def usable_axes(
    system: MicrogridSystem, study: Microgrid
) -> tuple[Axis, tuple[Axis, ...], tuple[Axis, ...], Axis]:
    """The usual ranges stand in while the project's own need mending."""
    try:
        return search_axes(system, study)
    except InputError:
        return search_axes(system, study.model_copy(update={"search": MicrogridSearch()}))


def design_space(system: MicrogridSystem, setting: Setting, study: Microgrid) -> MicrogridSpace:
    search = study.search
    pv, turbines, batteries, converter = search_axes(system, study)
    if search.genset_units is None:
        subsets = [checked_units(study.genset_units, setting, "microgrid.genset_units")]
    else:
        units = checked_units(search.genset_units, setting, "microgrid.search.genset_units")
        subsets = [tuple(compress(units, picks)) for picks in product((1, 0), repeat=len(units))]
    fleets: dict[tuple[Genset, ...], tuple[int, ...]] = {}
    for subset in subsets:
        gensets = chosen_gensets(subset, setting)
        if ac_capacity_kw(gensets) >= setting.grid.must_run_kw:
            fleets.setdefault(gensets, subset)
    if not fleets:
        raise InputError("No choice of gensets in the search can give grid.must_run_kw.")

    dc_turbines = tuple(turbine.bus == "dc" for turbine in system.turbines)
    on_dc = [
        axis.label for axis in (pv, *compress(turbines, dc_turbines), *batteries) if axis.values[-1]
    ]
    if any(kind.bus == "dc" for kinds in fleets for kind in kinds):
        on_dc += ["the DC gensets"]
    if on_dc and not converter.values[-1]:
        raise InputError(
            f"The search has no converter to link {on_dc[0]} to the load. "
            "Raise the range of the converter (microgrid.search.converter_kw)."
        )
    strategies: tuple[Strategy, ...] = ("load-following", "cycle-charging")
    if search.strategy != "both":
        strategies = (search.strategy,)
    space = MicrogridSpace(
        pv,
        turbines,
        batteries,
        converter,
        tuple(fleets.values()),
        tuple(fleets),
        len(subsets),
        strategies,
        dc_turbines,
    )
    refuse_too_many(space.designs, MAX_DESIGNS)
    return space


def _no_rows() -> Rows:
    return np.empty(0, ROW)


def share_step(share: Floats) -> NDArray[np.intp]:
    return np.clip(share * FRONT_STEPS + 1e-6, 0, FRONT_STEPS).astype(np.intp)


def _cheapest_first(*groups: Rows) -> Rows:
    rows = np.concatenate(groups)
    return rows[np.lexsort((rows["index"], rows["npc"]))]


@dataclass(frozen=True, eq=False)
class Leaderboard:
    """Feasible designs, cheapest first. Ties go to the lower index, whenever it came."""

    ranked: Rows = field(default_factory=_no_rows)
    by_architecture: Rows = field(default_factory=_no_rows)
    front: Rows = field(default_factory=_no_rows)
    nearest: Rows = field(default_factory=_no_rows)  # the one design that misses the limits least

    def including(self, rows: Rows) -> "Leaderboard":
        feasible = rows[rows["miss"] == 0]
        architectures = _cheapest_first(self.by_architecture, feasible)
        firsts = np.unique(architectures["architecture"], return_index=True)[1]
        front = _cheapest_first(self.front, feasible)
        greenest = np.maximum.accumulate(share_step(front["renewable_share"]))
        near = np.concatenate([self.nearest, rows])
        return Leaderboard(
            ranked=_cheapest_first(self.ranked, feasible)[:RANKED],
            by_architecture=architectures[np.sort(firsts)],
            front=front[np.diff(greenest, prepend=-1) > 0],
            nearest=near[np.lexsort((near["index"], near["npc"], near["miss"]))[:1]],
        )

    @property
    def least_miss(self) -> float:
        return float(self.nearest["miss"][0]) if len(self.nearest) else np.inf

    def npc_to_beat(self) -> Floats:
        """By architecture: a dearer design is neither ranked nor the best of its kind."""
        best = np.full(2 ** len(PARTS), np.inf)
        best[self.by_architecture["architecture"]] = self.by_architecture["npc"]
        return np.maximum(best, self.ranked["npc"][-1] if len(self.ranked) == RANKED else np.inf)

    def front_to_beat(self) -> Floats:
        """By step of renewable share: the cheapest design that is at least as green."""
        steps = np.searchsorted(
            share_step(self.front["renewable_share"]), np.arange(FRONT_STEPS + 1)
        )
        return np.append(self.front["npc"], np.inf)[steps]


def axes_at_top(space: MicrogridSpace, design: MicrogridDesign) -> list[Axis]:
    """Those on which the design has the largest of several sizes."""
    sizes = (design.pv_kw, *design.turbines, design.batteries, design.converter_kw)
    axes = (space.pv, *space.turbines, space.batteries[design.battery], space.converter)
    return [a for a, size in zip(axes, sizes, strict=True) if a.count > 1 and size == a.values[-1]]


def widened(space: MicrogridSpace, design: MicrogridDesign) -> MicrogridSpace | None:
    """Twice as long wherever the design is at an end that the user left open; None if nowhere."""
    at_top = [axis for axis in axes_at_top(space, design) if axis.is_open]

    def wider(axis: Axis) -> Axis:
        is_wanted = any(axis is other for other in at_top) and 2 * axis.count <= MAX_STEPS
        return replace(axis, max=2 * axis.max - axis.min) if is_wanted else axis

    wide = replace(
        space,
        pv=wider(space.pv),
        turbines=tuple(map(wider, space.turbines)),
        batteries=tuple(map(wider, space.batteries)),
        converter=wider(space.converter),
    )
    return wide if space.designs < wide.designs <= _MOST_WIDENED else None
