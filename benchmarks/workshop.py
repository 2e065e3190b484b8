"""Two workshops of 30 users on loopback: on Plan, and on the papers' pages beside a search."""

import random
import re
import statistics
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from typing import NamedTuple

import psutil

from benchmarks.browser import ROOT, Server, serve, streamlit_command
from benchmarks.visitor import Visitor
from engine import open_project, simulate

USERS, ROUNDS, MOVES_A_ROUND, PAUSE_S = 30, 8, 5, 5.0
PLAN_ROUNDS, PLAN_MOVES, PLAN_PAUSE_S = 4, 2, 20.0  # its answer takes longer to read
MOST_MB, MOST_LATE_GROWTH = 3000, 0.05
# The study, its preset, and a slider that takes a new hourly run: label, key and range.
Seat = tuple[str, str, str, str, Sequence[float]]
_FUEL = "Fuel price", "diesel.fuel_price_per_l", [cents / 100 for cents in range(60, 200, 2)]
ON_PLAN: Sequence[Seat] = (("plan", "sand-point", *_FUEL), ("plan", "atlantic-island", *_FUEL))
ON_PAPERS: Sequence[Seat] = (
    ("wind-hydro", "ikaria-1999", "Wind turbines", "wind_hydro.turbines", range(5, 40)),
    ("microgrid", "agios-efstratios-1", "PV", "microgrid.pv_kw", range(5, 300, 5)),
    ("firm-power", "lesbos-2007", "New wind", "firm_power.new_wind_kw", range(500, 20_000, 500)),
    ("storage", "ikaria-2005", "Autonomy", "storage.autonomy_hours", range(1, 48)),
    ("stand-alone", "andros-house", "Turbine", "stand_alone.turbine_kw", range(1, 8)),
)


class Move(NamedTuple):
    first_chart_s: float
    answer_s: float  # on Plan, the search's
    end_s: float  # on Plan, with the lines of advice under the answer


class User:
    """Each has a name and a year of their own, so that no cache serves two of them."""

    def __init__(self, url: str, number: int, seats: Sequence[Seat]) -> None:
        self.study, self.preset, self.label, self.key, self.sizes = seats[number % len(seats)]
        self.values: dict[str, object] = {"name": f"Island of user {number:03}", "seed": number}
        page = "" if self.study == "wind-hydro" else self.study
        self.visitor = Visitor(url, page, {"preset": self.preset} | self.values)
        self.random, self.faults = random.Random(number), list[str]()
        self.seen: list[tuple[dict[str, object], str]] = []

    def move(self) -> Move:
        size = self.random.choice([s for s in self.sizes if s != self.values.get(self.key)])
        seconds, self.values[self.key] = self.visitor.slide(self.label, size), size
        names = set(re.findall(rb"Island of user \d+", self.visitor.received))
        if self.visitor.has_error or names != {str(self.values["name"]).encode()}:
            self.faults.append(f"{self.values['name']} saw an error, or the names {names}.")
        self.seen.append((dict(self.values), self.visitor.text))
        return Move(self.visitor.drawn_s[0], self.visitor.drawn_s[-1], seconds)

    def work(self, moves: int, pause_s: float) -> list[Move]:
        times = []
        for _ in range(moves):
            time.sleep(self.random.uniform(0, 2 * pause_s))
            times.append(self.move())
        return times

    def wrong_answers(self) -> list[str]:
        """Each headline against what the engine gives this user's project in this process."""
        return [
            f"{values['name']} did not see “{headline}”"
            for values, text in self.seen
            if (
                headline := simulate(
                    self.study, open_project(self.preset, values)
                ).text.splitlines()[1]
            )
            not in text
        ]


def start_search(url: str, seed: int = 0) -> Visitor:
    """Scenario 1's 8.8 million designs with the whole front: minutes on two cores."""
    query = {"preset": "agios-efstratios-1", "tab": "Search", "seed": seed}
    searcher = Visitor(url, "microgrid", query | {"microgrid.search.whole_front": "true"})
    searcher.press("Search")
    return searcher


def searched_percent(searcher: Visitor) -> int | None:
    """None once it has ended."""
    searcher.run()
    bars = [e.progress.value for e in searcher.elements if e.HasField("progress")]
    return bars[0] if bars else None


@dataclass
class Outcome:
    alone: list[Move] = field(default_factory=list)
    paced: list[Move] = field(default_factory=list)
    at_once: list[Move] = field(default_factory=list)
    megabytes: list[float] = field(default_factory=list)  # after each round
    faults: list[str] = field(default_factory=list)


def hold_workshop(
    server: Server, seats: Sequence[Seat], users: int, rounds: int, moves: int, pause_s: float
) -> Outcome:
    """On Plan every move is a search. Elsewhere one more user searches throughout."""
    outcome, process = Outcome(), psutil.Process(server.pid)
    with ExitStack() as stack, ThreadPoolExecutor(users) as pool:
        for number in range(users, users + len(seats)):
            with closing((user := User(server.url, number, seats)).visitor):
                outcome.alone += user.work(moves + 1, 0)[1:]
        room = list(pool.map(lambda number: User(server.url, number, seats), range(users)))
        for user in room:
            stack.callback(user.visitor.close)
        searcher = (
            None if seats is ON_PLAN else stack.enter_context(closing(start_search(server.url)))
        )

        def everyone(moves: int, pause_s: float) -> list[Move]:
            nonlocal searcher
            times = [
                s for each in pool.map(lambda user: user.work(moves, pause_s), room) for s in each
            ]
            if searcher and searched_percent(searcher) is None:  # a quick machine
                searcher.close()  # or the room would grow by a user for each search that ends
                searcher = stack.enter_context(closing(start_search(server.url)))
            if searcher and (searcher.has_error or searched_percent(searcher) is None):
                outcome.faults.append("The search is not running.")
            return times

        for _ in range(rounds):
            outcome.paced += everyone(moves, pause_s)
            outcome.at_once += everyone(1, 0)
            outcome.megabytes.append(process.memory_info().rss / 1e6)
        if searcher and searcher.widget("button", "Cancel"):
            searcher.press("Cancel")
    outcome.faults += [fault for user in room for fault in user.faults + user.wrong_answers()]
    return outcome


def _sharing(url: str, seconds: float = 20.0) -> tuple[int, list[int]]:
    """How far one search gets in that time, and each of three at once."""

    def progress(count: int) -> list[int]:
        searchers = [start_search(url) for _ in range(count)]
        time.sleep(seconds)
        percents = [searched_percent(searcher) for searcher in searchers]
        for searcher, percent in zip(searchers, percents, strict=True):
            if percent is not None:
                searcher.press("Cancel")
            searcher.close()
        return [100 if percent is None else percent for percent in percents]

    return progress(1)[0], progress(3)


def _spread(seconds: Sequence[float]) -> str:
    slow_s = statistics.quantiles(seconds, n=20, method="inclusive")[-1]
    return f"{statistics.median(seconds):.2f} s (95% within {slow_s:.2f})"


def _report(outcome: Outcome, pause_s: float) -> bool:
    """Whether all went well."""
    alone_s = statistics.median(move.end_s for move in outcome.alone)
    for name, moves in (
        ("One user", outcome.alone),
        (f"{USERS} users, a move every {pause_s:g} s each", outcome.paced),
        (f"{USERS} users in the same instant", outcome.at_once),
    ):
        first_s, answer_s, end_s = zip(*moves, strict=True)
        print(
            f"  {name}: {len(moves)} moves, first chart {_spread(first_s)}, answer "
            f"{_spread(answer_s)}, end {_spread(end_s)}: "
            f"{statistics.median(end_s) / alone_s:.1f} times one user's"
        )
    megabytes = outcome.megabytes
    growth = megabytes[-1] / megabytes[len(megabytes) // 2] - 1
    print(f"  Memory by round: {', '.join(f'{mb:.0f}' for mb in megabytes)} MB")
    print(*outcome.faults or ["  No errors, and every user saw their own figures only."], sep="\n")
    return not outcome.faults and max(megabytes) <= MOST_MB and growth <= MOST_LATE_GROWTH


def main() -> int:
    print("On Plan")
    with serve(streamlit_command(ROOT / "app.py")) as server:
        outcome = hold_workshop(server, ON_PLAN, USERS, PLAN_ROUNDS, PLAN_MOVES, PLAN_PAUSE_S)
    is_well = _report(outcome, PLAN_PAUSE_S)
    print("On the papers' pages")
    with serve(streamlit_command(ROOT / "app.py")) as server:
        outcome = hold_workshop(server, ON_PAPERS, USERS, ROUNDS, MOVES_A_ROUND, PAUSE_S)
        one, three = _sharing(server.url)
    is_well &= _report(outcome, PAUSE_S)
    print(f"  In 20 s one search covers {one}%; three at once cover {three}%")
    return int(not is_well)


if __name__ == "__main__":
    sys.exit(main())
