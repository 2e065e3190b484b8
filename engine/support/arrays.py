"""Array types, and the length of the year that they span."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

HOURS = 8760
ISLANDS_KEPT = 64  # in caches: one for each user in a full room, and the presets

Floats = NDArray[np.float64]
# One figure, or one for each of many designs or cases; results broadcast.
Amount = float | Floats

_Array = TypeVar("_Array", bound=NDArray[Any])


def known(figure: Any) -> float | None:
    """NaN stands for a figure that does not exist, in arrays alone."""
    return None if np.isnan(figure) else float(figure)


def read_only(array: _Array) -> _Array:
    """Lock an array that a cache shares among users."""
    array.flags.writeable = False
    return array


def aligned_zeros(shape: tuple[int, int], kind: type = np.float64) -> Floats:
    """Starting on a cache line, so that no vector load has to straddle two."""
    buffer: Floats = np.zeros(shape[0] * shape[1] + 16, kind)
    start = -buffer.ctypes.data % 64 // buffer.itemsize
    return buffer[start : start + shape[0] * shape[1]].reshape(shape)
