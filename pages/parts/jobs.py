"""Slow work that runs beside the page, such as a report or a weather download."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

import streamlit as st

from pages.parts.state import Job, workspace

_Made = TypeVar("_Made")
_FIRST_WAIT_S, _LOOK_EVERY_S = 0.2, 0.3


def start(
    key: str,
    doing: str,
    work: Callable[[], _Made],
    then: Callable[[_Made], None],
    is_for_the_island: bool = False,
) -> None:
    """`work` must not touch the page. It takes the place of an earlier job with its key."""
    space, future = workspace(), Future[_Made]()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:  # the page gets it, from `future.result`
            future.set_exception(error)

    threading.Thread(target=run, name=key, daemon=True).start()
    space.jobs[key] = Job(doing, future, then, space.chosen if is_for_the_island else None)
    wait([future], _FIRST_WAIT_S)


def of_this_island() -> dict[str, Job]:
    space = workspace()
    return {key: job for key, job in space.jobs.items() if job.island in (None, space.chosen)}


def collect() -> None:
    """Hands on the results that are ready."""
    space = workspace()
    for key, job in of_this_island().items():
        if job.future.done():
            del space.jobs[key]
            with space.refusing():
                job.then(job.future.result())


@st.fragment(run_every=_LOOK_EVERY_S)
def watch() -> None:
    workspace().echoes.dismiss_doubts()
    if any(job.future.done() for job in of_this_island().values()):
        st.rerun()
