import itertools
import threading

import pytest

from engine import InputError
from engine.search.jobs import Job


def endless(ended):
    try:
        yield from itertools.count()
    finally:
        ended.set()


def test_a_job_gives_its_last_step():
    job = Job(iter([1, 2, 3]))
    job.wait(30)
    assert (job.is_running, job.outcome()) == (False, 3)


def test_a_job_ends_when_it_is_cancelled():
    job = Job(endless(ended := threading.Event()))
    job.cancel()
    assert ended.wait(30)
    assert job.outcome() >= 0


def test_a_job_ends_when_nobody_keeps_it():
    Job(endless(ended := threading.Event()))
    assert ended.wait(30)


def test_an_error_is_handed_on_once_and_what_was_found_stays():
    def steps():
        yield "so far"
        raise InputError("No wind.")

    job = Job(steps())
    job.wait(30)
    with pytest.raises(InputError, match="No wind"):
        job.outcome()
    assert job.outcome() == "so far"
