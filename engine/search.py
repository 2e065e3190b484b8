"""Runs a design space in chunks on threads that all users share."""

import os
import threading
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

import numpy as np

from engine.arrays import Floats, read_only

_Chunk = TypeVar("_Chunk")
_Space = TypeVar("_Space", bound=Hashable)
_Outcome = TypeVar("_Outcome")


class Step(NamedTuple):
    """How far a search has come."""

    done: int
    total: int
    best: str | None = None  # the best design so far, in words
    noun: str = "designs"


Progress = Callable[[Step], None]

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_POOL = ThreadPoolExecutor(CORES, thread_name_prefix="search")


def run_chunks(work: Callable[[_Chunk], _Outcome], chunks: Iterable[_Chunk]) -> Iterator[_Outcome]:
    """Outcomes in order. To cancel, stop iterating.

    Few chunks wait in the pool at a time, so searches that overlap take turns, and a generator of
    chunks can use what earlier ones found.
    """
    pending: deque[Future[_Outcome]] = deque()
    try:
        for chunk in chunks:
            pending.append(_POOL.submit(work, chunk))
            if len(pending) > CORES:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


def stacked(designs: Sequence[tuple[Any, ...]], shape: tuple[int, ...]) -> list[Floats]:
    """Each figure of all the designs as one array that spans their space."""
    return [
        read_only(np.reshape(column, shape + np.shape(column[0])))
        for column in zip(*designs, strict=True)
    ]


@dataclass
class _Shelf:
    found: list[Any] = field(default_factory=list)
    lock: threading.Lock = field(default_factory=threading.Lock)
    step: Step | None = None


def shelved(
    simulate: Callable[[_Space, Progress | None], _Outcome], spaces: int
) -> Callable[[_Space, Progress | None], _Outcome]:
    """`simulate`, cached on the space alone. Its `progress` may raise to cancel.

    Users who ask the same thing at once share one run; if that is cancelled, another takes over.
    """

    @lru_cache(maxsize=spaces)
    def shelf_of(space: Hashable) -> _Shelf:
        return _Shelf()

    def cached(space: _Space, progress: Progress | None) -> _Outcome:
        shelf = shelf_of(space)

        def report(step: Step) -> None:
            shelf.step = step
            if progress:
                progress(step)

        while not shelf.lock.acquire(timeout=0.2):
            if progress and shelf.step:
                progress(shelf.step)
        try:
            if not shelf.found:
                shelf.found.append(simulate(space, report))
        finally:
            shelf.lock.release()
        outcome: _Outcome = shelf.found[0]
        return outcome

    return cached
