import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from engine.search.threads import (
    CORES,
    SharedCache,
    Step,
    run_chunks,
    share_out,
    side_by_side,
    threads_to_share,
)


@pytest.mark.parametrize("is_cancelled", [False, True])
def test_users_who_ask_the_same_share_one_run(is_cancelled):
    runs, is_running, is_followed = [], threading.Event(), threading.Event()

    def simulate(space, progress):
        runs.append(space)
        progress(Step(1, 2))
        return 2 * space

    def leader(step):
        is_running.set()
        assert is_followed.wait(30)
        if is_cancelled:
            raise InterruptedError

    cached = SharedCache(simulate, 4)
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(cached, 21, leader)
        assert is_running.wait(30)
        assert cached(21, lambda step: is_followed.set()) == 42
    assert (first.exception() is not None, len(runs)) == (is_cancelled, 1 + is_cancelled)


def test_a_long_search_lets_a_short_one_through():
    worked = []
    long = run_chunks(worked.append, range(100_000))
    next(long)
    assert list(run_chunks(abs, [-1, -2])) == [1, 2]
    assert len(worked) <= CORES + 1
    long.close()


def test_a_chunk_of_a_search_recruits_no_more_threads():
    def threads_of(_):
        seen = set()

        def work(_):
            seen.add(threading.get_ident())
            time.sleep(0.01)  # so that a helper would have time to join

        share_out(work, range(8))
        return seen

    assert [len(seen) for seen in run_chunks(threads_of, range(2))] == [1, 1]


def test_searches_side_by_side_share_the_cores_and_one_alone_has_them_all():
    def search(_):
        return threads_to_share()

    assert side_by_side([search] * 3, None) == [max(CORES // 2, 1)] * 3
    assert side_by_side([search], None) == [CORES]
