"""How a table of designs holds later stages.

A row begins with its choices and the sizes of all stages together, so limits and rules read it as
they read a plant that is built at once. Then come, for each stage but the last, the sizes of all
that has been built up to it. A row without those columns builds everything in the first stage.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from engine.plant.machines import COLUMN, SIZES
from engine.support.arrays import Floats, read_only

MOST_LATER_STAGES = 3
SIZE_COLUMNS = [COLUMN[key] for key in SIZES]


@cache
def stage_columns(stages: int) -> NDArray[np.intp]:
    """Stage × size: the columns of what has been built up to each stage."""
    earlier = len(COLUMN) + np.arange((stages - 1) * len(SIZES)).reshape(-1, len(SIZES))
    return read_only(np.vstack([earlier, SIZE_COLUMNS]))


def widened(rows: Floats, stages: int) -> Floats:
    """With columns for this many stages. Rows with another number are built at once."""
    if rows.shape[-1] == len(COLUMN) + (stages - 1) * len(SIZES):
        return rows
    return rows[..., [*range(len(COLUMN)), *SIZE_COLUMNS * (stages - 1)]]


def built_so_far(rows: Floats, stages: int) -> Floats:
    """Design × stage × size. No stage has more than a later one."""
    sizes = widened(rows, stages)[:, stage_columns(stages)]
    return np.minimum.accumulate(sizes[:, ::-1], axis=1)[:, ::-1]


def with_sizes(rows: Floats, sizes: Floats) -> Floats:
    """Rows of a single stage with the choices of these, and sizes given as design × size."""
    rows = rows[:, : len(COLUMN)].copy()
    rows[:, SIZE_COLUMNS] = sizes
    return rows


def plants(rows: Floats, stages: int) -> list[Floats]:
    """For each stage, all that has been built up to it, as rows of a single stage."""
    so_far = built_so_far(rows, stages)
    return [with_sizes(rows, so_far[:, stage]) for stage in range(stages)]


def additions(rows: Floats, stages: int) -> list[Floats]:
    """For each stage, what it builds, as rows of a single stage."""
    if stages == 1:
        return [rows]
    added = np.diff(built_so_far(rows, stages), axis=1, prepend=0.0).round(9)
    return [with_sizes(rows, added[:, stage]) for stage in range(stages)]


def joined(tables: list[Floats]) -> Floats:
    """The inverse of `plants`."""
    return np.hstack([tables[-1], *(rows[:, SIZE_COLUMNS] for rows in tables[:-1])])
