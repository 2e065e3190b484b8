import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from engine.search.turns import Turns

_FOR_EVER_S = 1e6


def _refuse_to_wait():
    raise TimeoutError


def test_those_who_wait_go_in_order_and_one_who_gives_way_goes_last():
    turns, order = Turns(1, _FOR_EVER_S), []

    def search(name, gives_way_s, is_waiting):
        with turns.take(is_waiting.set, gives_way_s):
            order.append(name)

    with ThreadPoolExecutor(3) as threads, turns.take(_refuse_to_wait):
        for name, gives_way_s in (("advice", _FOR_EVER_S), ("first", 0), ("second", 0)):
            threads.submit(search, name, gives_way_s, is_waiting := threading.Event())
            assert is_waiting.wait(60)
        assert order == []
    assert order == ["first", "second", "advice"]


def test_one_who_leaves_the_queue_or_fails_holds_nobody_up():
    turns, started = Turns(2, _FOR_EVER_S), []
    with turns.take(_refuse_to_wait):
        with pytest.raises(ZeroDivisionError), turns.take(_refuse_to_wait):
            with pytest.raises(TimeoutError), turns.take(_refuse_to_wait):
                started.append("third")
            raise ZeroDivisionError
        with turns.take(_refuse_to_wait):
            started.append("fourth")
    assert started == ["fourth"]


def test_a_long_search_frees_its_place():
    turns, started = Turns(1, 0.01), []
    with turns.take(lambda: None), turns.take(lambda: None):
        started.append("second")
    assert started == ["second"]
