"""Tells a user's edits from what a browser that is behind sends back.

Every request carries every widget's value. After a new exchange rate, say, the browser may still
send the old prices, and Streamlit reports them as changes. So the page counts the values that it
replaces, and ends with a hidden box that holds the count. What the browser sends for that box says
how far it has caught up.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

SEEN = "echoes.seen"  # the hidden box


class Replacement(NamedTuple):
    olds: tuple[Any, ...]  # that the browser may still show
    new: Any
    number: int


@dataclass
class Echoes:
    replaced: dict[str, Replacement] = field(default_factory=dict)  # by the page, for each widget
    count: int = 0
    _doubtful: list[tuple[str, Callable[[], None]]] = field(default_factory=list)
    _has_cause: bool = False
    _seen: int = 0

    def replace(self, widget: str, old: Any, new: Any) -> None:
        earlier = self.replaced.get(widget)
        olds = earlier.olds if earlier and earlier.number > self._seen else ()
        self.count += 1
        self.replaced[widget] = Replacement((*olds, old), new, self.count)

    def note_cause(self) -> None:
        """The user did something that explains this request."""
        self._has_cause = True

    def dismiss_doubts(self) -> None:
        """For a request that a timer has sent, which no edit explains."""
        self._doubtful = []

    def receive(self, widget: str, sent: Any, seen: str | None, write: Callable[[], None]) -> None:
        replacement = self.replaced.get(widget)
        if replacement and sent == replacement.new:
            return
        if replacement and replacement.number > _count(seen) and sent in replacement.olds:
            self._doubtful.append((widget, write))
            return
        self.replaced.pop(widget, None)
        self.note_cause()
        write()

    def settle(self, seen: str | None) -> bool:
        """After a request's callbacks. An old value was typed again if nothing else explains it.

        Returns whether the user is behind the request.
        """
        doubtful, has_cause = self._doubtful, self._has_cause
        self._doubtful, self._has_cause = [], False
        if has_cause:  # so the count is the browser's, and not one that the page has just set
            self._seen = _count(seen)
        elif len(doubtful) == 1:
            widget, write = doubtful[0]
            del self.replaced[widget]
            write()
        return has_cause


def _count(seen: str | None) -> int:
    return int(seen) if seen and seen.isdecimal() and len(seen) < 20 else 0
