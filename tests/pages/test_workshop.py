"""A short workshop; `python -m benchmarks.workshop` is the long one, with times and memory."""

import pytest

from benchmarks.browser import ROOT, serve, streamlit_command
from benchmarks.workshop import hold_workshop

pytestmark = pytest.mark.slow


def test_thirty_users_beside_a_search_each_see_their_own_figures():
    with serve(streamlit_command(ROOT / "app.py")) as server:
        outcome = hold_workshop(server, users=30, rounds=1, moves=1, pause_s=0)
    assert outcome.faults == []
    assert len(outcome.paced_s + outcome.at_once_s) == 60
