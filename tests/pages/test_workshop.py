"""A short workshop; `python -m benchmarks.workshop` is the long one, with times and memory."""

import pytest

from benchmarks.browser import ROOT, serve, streamlit_command
from benchmarks.workshop import ON_PAPERS, ON_PLAN, hold_workshop

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("seats", "users"), [(ON_PAPERS, 15), (ON_PLAN, 3)], ids=["papers", "plan"]
)
def test_each_user_in_a_room_sees_their_own_figures(seats, users):
    with serve(streamlit_command(ROOT / "app.py")) as server:
        outcome = hold_workshop(server, seats, users, rounds=1, moves=1, pause_s=0)
    assert outcome.faults == []
    assert len(outcome.paced + outcome.at_once) == 2 * users
