"""Work that runs on a thread of its own, reports as it goes, and can be cancelled."""

import threading
import weakref
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

_Outcome = TypeVar("_Outcome")
_STOP_WITHIN_S = 2.0


@dataclass
class _Shared(Generic[_Outcome]):
    outcome: _Outcome | None = None
    error: Exception | None = None
    is_cancelled: threading.Event = field(default_factory=threading.Event)


def _work(steps: Iterable[_Outcome], shared: _Shared[_Outcome]) -> None:
    try:
        for shared.outcome in steps:
            if shared.is_cancelled.is_set():
                return
    except Exception as error:  # whoever asks for the outcome gets it
        shared.error = error


class Job(Generic[_Outcome]):
    """Each step gives the outcome so far.

    The thread does not hold the job, so a job that nobody keeps ends after its present step.
    """

    def __init__(self, steps: Iterable[_Outcome]) -> None:
        self._shared = _Shared[_Outcome]()
        self._thread = threading.Thread(target=_work, args=(steps, self._shared), daemon=True)
        self._thread.start()
        weakref.finalize(self, self._shared.is_cancelled.set)

    @property
    def is_running(self) -> bool:
        return self._thread.is_alive()

    def outcome(self) -> _Outcome | None:
        """Of the last step that has ended. If a step failed, the first call raises its error."""
        if error := self._shared.error:
            self._shared.error = None
            raise error
        return self._shared.outcome

    def wait(self, seconds: float) -> None:
        self._thread.join(seconds)

    def cancel(self) -> None:
        self._shared.is_cancelled.set()
        self.wait(_STOP_WITHIN_S)
