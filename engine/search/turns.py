"""A queue for the searches of many users. All at once, each would end as late as the last."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_LOOK_EVERY_S = 0.1


class Turns:
    """`places` searches run at once. One that outlasts `held_s` runs on, and frees its place."""

    def __init__(self, places: int, held_s: float) -> None:
        self._places, self._held_s = places, held_s
        self._changed = threading.Condition()
        self._due: dict[object, float] = {}  # of those that wait
        self._started: dict[object, float] = {}

    def _is_next(self, ticket: object) -> bool:
        since = time.monotonic() - self._held_s
        taken = sum(started > since for started in self._started.values())
        return taken < self._places and ticket is min(self._due, key=self._due.__getitem__)

    def _starts(self, ticket: object) -> bool:
        with self._changed:
            if is_next := self._changed.wait_for(lambda: self._is_next(ticket), _LOOK_EVERY_S):
                del self._due[ticket]
                self._started[ticket] = time.monotonic()
                self._changed.notify_all()
        return is_next

    @contextmanager
    def take(self, while_waiting: Callable[[], None], gives_way_s: float = 0.0) -> Iterator[None]:
        """Waits for a place. `while_waiting` may raise, to leave the queue.

        Those who come within `gives_way_s` go first.
        """
        ticket = object()
        with self._changed:
            self._due[ticket] = time.monotonic() + gives_way_s
        try:
            while not self._starts(ticket):
                while_waiting()
            yield
        finally:
            with self._changed:
                self._due.pop(ticket, None)
                self._started.pop(ticket, None)
                self._changed.notify_all()
