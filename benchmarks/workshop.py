"""A workshop on loopback: 30 users move sliders while one more runs a large search."""

import random
import re
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass, field

import psutil

from benchmarks.browser import ROOT, Server, serve, streamlit_command
from benchmarks.visitor import Visitor
from engine import open_project, simulate

USERS, ROUNDS, MOVES_A_ROUND, PAUSE_S = 30, 8, 5, 5.0
MOST_MB, MOST_LATE_GROWTH = 3000, 0.05
# The study, its preset, and a slider that takes a new hourly run: label, key and range.
_SEATS = (
    ("wind-hydro", "ikaria-1999", "Wind turbines", "wind_hydro.turbines", range(5, 40)),
    ("microgrid", "agios-efstratios-1", "PV", "microgrid.pv_kw", range(5, 300, 5)),
    ("firm-power", "lesbos-2007", "New wind", "firm_power.new_wind_kw", range(500, 20_000, 500)),
    ("storage", "ikaria-2005", "Autonomy", "storage.autonomy_hours", range(1, 48)),
    ("stand-alone", "andros-house", "Turbine", "stand_alone.turbine_kw", range(1, 8)),
)


class User:
    """Each has a name and a year of their own, so that no cache serves two of them."""

    def __init__(self, url: str, number: int) -> None:
        self.study, self.preset, self.label, self.key, self.sizes = _SEATS[number % len(_SEATS)]
        self.values: dict[str, object] = {"name": f"Island of user {number:03}", "seed": number}
        page = "" if self.study == "wind-hydro" else self.study
        self.visitor = Visitor(url, page, {"preset": self.preset} | self.values)
        self.random, self.faults = random.Random(number), list[str]()
        self.seen: list[tuple[dict[str, object], str]] = []

    def move(self) -> float:
        size = self.random.choice([s for s in self.sizes if s != self.values.get(self.key)])
        seconds, self.values[self.key] = self.visitor.slide(self.label, size), size
        names = set(re.findall(rb"Island of user \d+", self.visitor.received))
        if self.visitor.has_error or names != {str(self.values["name"]).encode()}:
            self.faults.append(f"{self.values['name']} saw an error, or the names {names}.")
        self.seen.append((dict(self.values), self.visitor.text))
        return seconds

    def work(self, moves: int, pause_s: float) -> list[float]:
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
    alone_s: list[float] = field(default_factory=list)
    paced_s: list[float] = field(default_factory=list)
    at_once_s: list[float] = field(default_factory=list)
    megabytes: list[float] = field(default_factory=list)  # after each round
    faults: list[str] = field(default_factory=list)


def hold_workshop(server: Server, users: int, rounds: int, moves: int, pause_s: float) -> Outcome:
    outcome, process = Outcome(), psutil.Process(server.pid)
    with ExitStack() as stack, ThreadPoolExecutor(users) as pool:
        for number in range(users, users + len(_SEATS)):
            with closing((user := User(server.url, number)).visitor):
                outcome.alone_s += user.work(moves + 1, 0)[1:]
        room = list(pool.map(lambda number: User(server.url, number), range(users)))
        for user in room:
            stack.callback(user.visitor.close)
        searcher = stack.enter_context(closing(start_search(server.url)))

        def everyone(moves: int, pause_s: float) -> list[float]:
            nonlocal searcher
            times = [
                s for each in pool.map(lambda user: user.work(moves, pause_s), room) for s in each
            ]
            if searched_percent(searcher) is None:  # a quick machine
                searcher = stack.enter_context(closing(start_search(server.url)))
            if searcher.has_error or searched_percent(searcher) is None:
                outcome.faults.append("The search is not running.")
            return times

        for _ in range(rounds):
            outcome.paced_s += everyone(moves, pause_s)
            outcome.at_once_s += everyone(1, 0)
            outcome.megabytes.append(process.memory_info().rss / 1e6)
        if searcher.widget("button", "Cancel"):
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


def main() -> int:
    with serve(streamlit_command(ROOT / "app.py")) as server:
        outcome = hold_workshop(server, USERS, ROUNDS, MOVES_A_ROUND, PAUSE_S)
        one, three = _sharing(server.url)
    alone = statistics.median(outcome.alone_s)
    print(f"One user: {1000 * alone:.0f} ms a move")
    for name, times in (
        (f"a move every {PAUSE_S:g} s each", outcome.paced_s),
        ("all in the same instant", outcome.at_once_s),
    ):
        median, slow = statistics.median(times), statistics.quantiles(times, n=20)[-1]
        print(
            f"{USERS} users and a search, {name}: {len(times)} moves, {1000 * median:.0f} ms "
            f"({median / alone:.1f} times), 95% within {1000 * slow:.0f} ms"
        )
    megabytes = outcome.megabytes
    growth = megabytes[-1] / megabytes[len(megabytes) // 2] - 1
    print(f"Memory by round: {', '.join(f'{mb:.0f}' for mb in megabytes)} MB")
    print(f"In 20 s one search covers {one}%; three at once cover {three}%")
    print(*outcome.faults or ["No errors, and every user saw their own figures only."], sep="\n")
    return int(bool(outcome.faults) or max(megabytes) > MOST_MB or growth > MOST_LATE_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
