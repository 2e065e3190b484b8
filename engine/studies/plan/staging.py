"""The designs that a search may try where there are later stages.

A cloud moves what stands after each stage, and not what each adds: the best plant for one span of
years hardly depends on the others, so those sizes can be learnt apart.
"""

from collections.abc import Callable, Hashable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from engine.plant.case import Case
from engine.plant.machines import COLUMN, SIZES
from engine.plant.stages import SIZE_COLUMNS, joined, plants, stage_columns, widened, with_sizes
from engine.search.race import NEAR_SPREAD, Pace, Start
from engine.studies.plan.space import PlanSpace, columns_of
from engine.studies.plan.starts import FEW_TURBINES, RaceSpace
from engine.support.arrays import Floats

_POSITION = {key: position for position, key in enumerate(SIZES)}
# A second one would pay its fixed cost again, so a search builds each in a single stage.
_IS_ONE_PIECE = np.isin(list(SIZES), ("genset_kw", "hydro_kw", "cable_kw"))
_IS_COUNT = np.array([size.is_count for size in SIZES.values()])
_LEAST_ADDITION = 0.05  # of what then stands; less is not worth an order of its own
_FIRST_SHARES = (0.8, 0.35)  # of the whole plant, in the first stage of a first look
_CONVERTER_KW = COLUMN["converter_kw"]


class StagedSpace:
    """It takes the choices and their neighbours from the space of a plant that is built at once."""

    penalties = PlanSpace.penalties

    def __init__(self, case: Case, years: int = 1) -> None:
        self.case, self.count, self.whole = case, len(case.stage_years), RaceSpace(case, years)
        earlier = (PlanSpace(case, years, stage) for stage in range(self.count - 1))
        self.spaces, self.block = [*earlier, self.whole], self.whole.block
        self.columns = stage_columns(self.count)

    @property
    def pace(self) -> Pace:
        return Pace(settled=3e-3, patience=4, points=32 + 6 * (self.count - 1))

    @cached_property
    def nothing(self) -> Floats:
        return widened(self.whole.nothing, self.count)

    @cached_property
    def is_used(self) -> NDArray[np.bool_]:
        return np.asarray(widened(self.whole.is_used, self.count), dtype=bool)  # type: ignore[arg-type]

    def group(self, row: Floats) -> Hashable:
        return row[COLUMN["turbine"]], *row[self.columns[:, _POSITION["genset_kw"]]]

    def families(self, rows: Floats) -> NDArray[np.intp]:
        return self.whole.families(rows)

    def is_aside(self, family: int) -> bool:
        return self.whole.is_aside(family)

    # The sizes.

    def _of_each_stage(self, row: Floats, ask: Callable[[PlanSpace, Floats], Floats]) -> Floats:
        pairs = zip(self.spaces, plants(row[None], self.count), strict=True)
        return np.asarray(joined([ask(space, plant[0])[None] for space, plant in pairs])[0])

    def _without_one_piece(self, values: Floats) -> Floats:
        """Such a machine's earlier sizes follow its last."""
        values[self.columns[:-1, _IS_ONE_PIECE]] = 0.0
        return values

    def axes(self, row: Floats) -> tuple[Floats, Floats, Floats]:
        axes = [space.axes(row[: len(COLUMN)]) for space in self.spaces]
        least, most, knees = (joined([own[at][None] for own in axes])[0] for at in range(3))
        return least, most, knees

    def steps(self, row: Floats) -> Floats:
        return self._without_one_piece(self._of_each_stage(row, PlanSpace.steps))

    def start(self, row: Floats, spread: float, varies_count: bool = False) -> Start:
        spreads = self._of_each_stage(
            row, lambda space, plant: space.start(plant, spread, varies_count).spreads
        )
        return Start(row, self._without_one_piece(spreads))

    def orderable(self, rows: Floats) -> Floats:
        rows = widened(rows, self.count)
        tables = [self.whole.orderable(rows[:, : len(COLUMN)])]
        for space, columns in zip(self.spaces[-2::-1], self.columns[-2::-1], strict=True):
            later = tables[0][:, SIZE_COLUMNS]
            wanted = np.minimum(rows[:, columns], later)
            wanted = np.where(_IS_ONE_PIECE & (wanted > 0), later, wanted)
            plant = space.orderable(with_sizes(tables[0], wanted))
            sizes, converter_kw = plant[:, SIZE_COLUMNS], plant[:, _CONVERTER_KW].copy()
            is_alike = sizes > (1 - _LEAST_ADDITION) * later
            is_alike &= (space.least < space.most)[SIZE_COLUMNS]
            plant[:, SIZE_COLUMNS] = np.where(is_alike, later, np.minimum(sizes, later))
            tables.insert(0, plant)
            for table in tables:  # a rule may ask more of the converter before a genset comes
                table[:, _CONVERTER_KW] = np.maximum(table[:, _CONVERTER_KW], converter_kw)
        return joined(tables)

    def omissions(self, row: Floats) -> Floats:
        """Each size left out of all stages, put off by a stage, or brought forward by one."""
        whole = self.whole.omissions(row[: len(COLUMN)])
        rows = [np.concatenate([own, row[len(COLUMN) :]]) for own in whole]
        before = np.vstack([np.zeros(len(SIZES)), row[self.columns]])
        for stage, columns in enumerate(self.columns[:-1]):
            for size in (before[stage], before[stage + 2]):
                for at in np.flatnonzero(size != row[columns]).tolist():
                    rows.append(row.copy())
                    rows[-1][columns[at]] = size[at]
            rows.append(row.copy())
            rows[-1][columns] = before[stage]
        return np.array(rows)

    # Where to look.

    def first_looks(self) -> list[Floats]:
        """Each plant in stages that begin with a part of it."""
        tables = []
        for rows in self.whole.first_looks():
            staged = np.tile(widened(rows, self.count), (len(_FIRST_SHARES), 1))
            first_shares = np.repeat(_FIRST_SHARES, len(rows))[:, None]
            for columns, part in zip(self.columns, np.linspace(1, 0, self.count), strict=True):
                staged[:, columns] *= first_shares**part
            tables.append(staged)
        return tables

    def put_off(self) -> Floats:
        """The plants of a first look, with nothing in the first stage."""
        rows = widened(np.concatenate(self.whole.first_looks()), self.count)
        rows[:, self.columns[0]] = 0.0
        return self.orderable(rows)

    def first_starts(self, ranked: Floats) -> list[Start]:
        plain = ranked[:, : len(COLUMN)]
        return [
            self.start(ranked[(plain == own.row).all(axis=1).argmax()], own.spreads.max(), True)
            for own in self.whole.first_starts(plain)
        ]

    def starts_from(self, rows: Floats) -> list[Start]:
        """Near plants that are built at once, with a little of each put off."""
        rows = rows.copy()
        for columns, part in zip(self.columns, np.linspace(1, 0, self.count), strict=True):
            rows[:, columns[~_IS_COUNT]] *= _FIRST_SHARES[0] ** part
        rows = self.orderable(rows)
        return [
            self.start(row, 1.6 * NEAR_SPREAD, row[COLUMN["turbines"]] > FEW_TURBINES)
            for row in rows
        ]

    def _staged_like(self, row: Floats, others: Floats) -> Floats:
        """Plants of a single stage, each built in the same proportions as this design."""
        sizes, whole = row[self.columns[:-1]], row[SIZE_COLUMNS]
        shares = np.where(whole > 0, sizes / np.maximum(whole, 1e-300), 1.0)
        earlier = others[:, None, SIZE_COLUMNS] * shares
        earlier = np.where(_IS_COUNT, earlier.round(), earlier)
        return np.hstack([others, earlier.reshape(len(others), -1)])

    def probes(self, row: Floats, near: Callable[[int], Floats]) -> Floats | None:
        plain = self.whole.probes(row[: len(COLUMN)], lambda count: near(count)[:, : len(COLUMN)])
        if plain is None:
            return None
        rows = self._staged_like(row, plain)
        if self.case.brief.goals.has_budget:  # which may leave no room for a genset until later
            later = rows.copy()
            later[:, self.columns[:-1, _POSITION["genset_kw"]]] = 0.0
            rows = np.vstack([rows, later])
        return self.orderable(rows)

    def neighbours(self, row: Floats, has_moved: bool) -> list[Start]:
        starts = []
        for plain in self.whole.neighbours(row[: len(COLUMN)], has_moved):
            varies_count = bool(plain.spreads[COLUMN["turbines"]])
            spread = float(plain.spreads[SIZE_COLUMNS].max()) or NEAR_SPREAD
            start = self.start(self._staged_like(row, plain.row[None])[0], spread, varies_count)
            start.spreads[self.columns[:, plain.spreads[SIZE_COLUMNS] == 0]] = 0.0
            starts.append(start)
        others = [*self._other_counts(row), *self._other_timings(row)]
        others = list(self.orderable(np.array([row, *others])))
        return starts + [self.start(own, 1.6 * NEAR_SPREAD) for own in filter(self._is_new, others)]

    @cached_property
    def _tried(self) -> set[bytes]:
        return set()

    def _is_new(self, row: Floats) -> bool:
        """Whether no cloud has yet held these turbines, with large works in these stages."""
        sizes = row[self.columns]
        held = np.append(sizes[:, _IS_COUNT], sizes[:, _IS_ONE_PIECE] > 0)
        key = np.append(held, row[COLUMN["turbine"]]).tobytes()
        is_new = key not in self._tried
        self._tried.add(key)
        return is_new

    def _other_counts(self, row: Floats) -> list[Floats]:
        """One turbine more from some stage on, or one fewer up to it."""
        columns, rows = self.columns[:, _POSITION["turbines"]], []
        for stage, count in enumerate(row[columns] if row[columns[-1]] <= FEW_TURBINES else ()):
            more, fewer = row.copy(), row.copy()
            more[columns[stage:]] = np.maximum(row[columns[stage:]], count + 1)
            fewer[columns[: stage + 1]] = np.minimum(row[columns[: stage + 1]], count - 1)
            rows += [more, fewer]
        return rows

    def _other_timings(self, row: Floats) -> list[Floats]:
        """The genset, the hydro plant or the cable in each other stage."""
        rows = []
        for machine in self.case.machines:
            is_own = np.isin(SIZE_COLUMNS, columns_of(machine))
            if not (is_own & _IS_ONE_PIECE & (row[SIZE_COLUMNS] > 0)).any():
                continue
            columns = self.columns[:, is_own]
            for stage in range(self.count):
                rows.append(other := row.copy())
                other[columns[:stage]], other[columns[stage:]] = 0.0, row[columns[-1]]
        return rows


def space_of(case: Case, years: int = 1) -> RaceSpace | StagedSpace:
    """For one race, whose designs each run through this many years."""
    return StagedSpace(case, years) if case.brief.table.stages else RaceSpace(case, years)
