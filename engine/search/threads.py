"""Runs a design space in chunks on threads that all users share."""

import os
import threading
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from engine.support.arrays import Floats, read_only

_Chunk = TypeVar("_Chunk")
_Space = TypeVar("_Space", bound=Hashable)
_Outcome = TypeVar("_Outcome")


class Step(NamedTuple):
    """How far a search has come."""

    done: int
    total: int
    best: str | None = None  # the best design so far, in words
    noun: str = "designs"
    so_far: Callable[[], Any] | None = None  # the search's outcome, were it to end here


Progress = Callable[[Step], None]

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_LOOK_EVERY_S = 0.1
_SHARE_OF_CORES = ContextVar("share_of_cores", default=CORES)  # of this thread's search
# Three searches can run at once, and the system shares the cores among them by time, however long
# their chunks are. Any more take turns, so that a crowd of searches cannot starve the pages.
_POOL = ThreadPoolExecutor(
    3 * (CORES + 1), thread_name_prefix="search", initializer=partial(_SHARE_OF_CORES.set, 1)
)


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


def threads_to_share() -> int:
    """How many threads the caller may use. Beside other searches, more would only queue."""
    return _SHARE_OF_CORES.get()


def share_out(work: Callable[[_Chunk], object], chunks: Sequence[_Chunk]) -> None:
    """For short chunks. The caller works too, so it never waits for a pool that is busy."""
    waiting = deque(chunks)

    def take_turns() -> None:
        while waiting:
            try:
                chunk = waiting.popleft()
            except IndexError:  # another thread has taken the last
                return
            work(chunk)

    threads = min(threads_to_share(), len(chunks))
    helpers = [_POOL.submit(take_turns) for _ in range(threads - 1)]
    take_turns()
    for helper in helpers:
        if not helper.cancel():
            helper.result()


def side_by_side(
    searches: Sequence[Callable[[Progress], _Outcome]], progress: Progress | None
) -> list[_Outcome]:
    """Whole searches, so that one's Python runs beside another's loops.

    `progress` is called in the caller's thread, and may raise to cancel them all.
    """
    latest, is_over = deque[Step](maxlen=1), threading.Event()

    def follow(step: Step) -> None:
        if is_over.is_set():
            raise CancelledError
        latest.append(step)

    # Threads of their own: in the shared pool, they could wait for chunks that find no place.
    count = max(min(CORES, 2, len(searches)), 1)
    take_share = partial(_SHARE_OF_CORES.set, CORES // count)
    with ThreadPoolExecutor(count, initializer=take_share) as threads:
        futures = [threads.submit(search, follow) for search in searches]
        try:
            while wait(futures, _LOOK_EVERY_S).not_done or latest:
                if latest and (step := latest.pop()) and progress:
                    progress(step)
        finally:
            is_over.set()
            threads.shutdown(cancel_futures=True)
    return [future.result() for future in futures]


def stacked(designs: Sequence[tuple[Any, ...]], shape: tuple[int, ...]) -> list[Floats]:
    """Each figure of all the designs as one array that spans their space."""
    return [
        read_only(np.reshape(column, shape + np.shape(column[0])))
        for column in zip(*designs, strict=True)
    ]


@dataclass
class _Entry:
    outcome: Any = None
    lock: threading.Lock = field(default_factory=threading.Lock)
    is_done: bool = False  # None is an outcome too
    step: Step | None = None


class SharedRuns(Generic[_Outcome]):
    """The outcomes of the last runs, each under a key. It keeps nothing that a run was given.

    Users who ask the same thing at once share one run; if that is cancelled, another takes over.
    """

    def __init__(self, most: int) -> None:
        self._entry: Callable[[Hashable], _Entry] = lru_cache(maxsize=most)(lambda _: _Entry())

    def has(self, key: Hashable) -> bool:
        return self._entry(key).is_done

    def outcome(
        self, key: Hashable, run: Callable[[Progress], _Outcome], progress: Progress | None = None
    ) -> _Outcome:
        """`progress` may raise to cancel."""
        entry = self._entry(key)

        def report(step: Step) -> None:
            entry.step = step
            if progress:
                progress(step)

        while not entry.lock.acquire(timeout=0.2):
            if progress and (step := entry.step):
                progress(step)
        try:
            if not entry.is_done:
                entry.outcome = run(report)
                entry.is_done = True
        finally:
            entry.step = None  # it may hold the whole search
            entry.lock.release()
        outcome: _Outcome = entry.outcome
        return outcome


class SharedCache(SharedRuns[_Outcome], Generic[_Space, _Outcome]):
    """`simulate`, cached on the space alone."""

    def __init__(
        self, simulate: Callable[[_Space, Progress | None], _Outcome], spaces: int
    ) -> None:
        super().__init__(spaces)
        self._simulate = simulate

    def __call__(self, space: _Space, progress: Progress | None) -> _Outcome:
        return self.outcome(space, partial(self._simulate, space), progress)
