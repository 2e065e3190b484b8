"""Searches that run when the page is drawn. A newer move stops the script, and so the search."""

import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import NoReturn

import streamlit as st

from engine.search.threads import Progress, Step
from engine.search.turns import Turns
from pages.parts import batching, warm_up
from pages.parts.batching import let_stop

_PAUSE_S, _PAUSE_STEPS = 0.4, 20
_QUIET_S = 1.0  # a search that takes longer shows its progress
# Two searches fill the cores, since one's Python runs beside the other's loops.
_TURNS = Turns(places=2, held_s=5.0)
_GIVES_WAY_S = 30.0


def spinner(doing: str) -> AbstractContextManager[object]:
    once = "Meltemi is compiling its simulation for this computer. That happens once after "
    once += "installing, and takes up to half a minute."
    return st.spinner(doing if warm_up.is_compiled() else once, show_time=True)


def rerun() -> NoReturn:
    """A request that waits goes first. `st.rerun` alone would lose a click on another page."""
    let_stop()
    st.rerun()


def pause() -> None:
    """A search would take the cores from the page's charts, and the next move may be near."""
    batching.send_now()
    for _ in range(_PAUSE_STEPS):
        time.sleep(_PAUSE_S / _PAUSE_STEPS)
        let_stop()


def turn(is_an_answer: bool = True) -> AbstractContextManager[None]:
    """In a full room, each user's answer comes before anybody's further advice."""
    batching.send_now()
    return _TURNS.take(let_stop, 0.0 if is_an_answer else _GIVES_WAY_S)


@contextmanager
def stoppable() -> Iterator[Progress]:
    """How a page runs a search. A bar shows if it takes long, and is gone when it is done."""
    started, place = time.monotonic(), st.empty()

    def follow(step: Step) -> None:
        let_stop()
        if time.monotonic() - started > _QUIET_S:
            words = f"{step.done:,} of {step.total:,} {step.noun} done"
            place.progress(step.done / step.total, words)

    try:
        yield follow
    finally:
        place.empty()
