"""An optimiser in which clouds of designs race, and the winner's neighbours race it again.

A design is a row of figures. The `Space` says which of them a cloud may move, and which other
choices to try; the scorer says what a design costs and how far it misses each constraint.
"""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from engine.search.evolution import Cloud
from engine.support.arrays import Floats

FIRST_SPREAD, NEAR_SPREAD = 0.55, 0.22  # about that share of each size
_MOST_ROUNDS, _MOST_HEATS, _MOST_POLISHES = 40, 8, 8
_POLISHED = 1e-5  # of the cost: a step that gains less is the last
_BEST_POSSIBLE = 1.5  # a cloud may still gain this many times its best point's lead on its median
_NEAR_THE_LEAD = 0.01  # of the cost
_CLOSE = 0.02  # a family that loses gets its neighbours tried if it is this near


class Pace(NamedTuple):
    """How many points a cloud tries, and when it stops."""

    settled: float = 6e-4  # of the cost, between its best point and its median
    patience: int = 6  # rounds without a gain
    points: int = 32  # the least in one round
    trailing_points: int | None = None  # for a cloud that is not near the lead, if fewer


class Scores(NamedTuple):
    """One entry or row a design. Designs rank by each miss in turn, by cost, and then by ties."""

    misses: Floats  # zero where a constraint is met, and else on a logarithmic scale
    cost: Floats
    ties: Floats
    guide: Floats  # the logarithm of a cost for the clouds to follow
    figures: Floats  # kept for the caller


class Entry(NamedTuple):
    rank: tuple[float, ...]
    row: Floats
    family: int
    terms: Floats  # its guide, and then its misses
    figures: Floats

    @property
    def is_feasible(self) -> bool:
        return not self.terms[1:].any()


class Start(NamedTuple):
    row: Floats
    spreads: Floats  # zero for the figures that its cloud holds


class Space(Protocol):
    @property
    def block(self) -> int:
        """How many designs cost no more to score than one, if they have the same `group`."""

    @property
    def penalties(self) -> tuple[Floats, Floats]:
        """For a miss of each constraint: the first, and the most that it rises to."""

    @property
    def pace(self) -> Pace: ...

    def group(self, row: Floats) -> Hashable: ...

    def families(self, rows: Floats) -> NDArray[np.intp]:
        """Each family keeps a leader of its own."""

    def is_aside(self, family: int) -> bool:
        """Whether its best is wanted, though it cannot win."""

    def axes(self, row: Floats) -> tuple[Floats, Floats, Floats]:
        """The least, the most, and the knee above which a size moves on a logarithmic scale."""

    def steps(self, row: Floats) -> Floats:
        """To the next sizes that can be ordered; zero for those that small steps cannot change."""

    def orderable(self, rows: Floats) -> Floats:
        """The nearest designs that can be ordered, keep to the limits and can work."""

    def start(self, row: Floats, spread: float) -> Start: ...

    def first_looks(self) -> list[Floats]:
        """Tables of designs that cover the space."""

    @property
    def is_used(self) -> NDArray[np.bool_]:
        """By column. One that is not used draws no random numbers, and so changes no answer."""

    def first_starts(self, ranked: Floats) -> list[Start]:
        """From one of those tables, best first."""

    def probes(self, row: Floats, near: Callable[[int], Floats]) -> Floats | None:
        """Choices that one round can judge. `near` draws that many designs like this one."""

    def neighbours(self, row: Floats, has_moved: bool) -> list[Start]:
        """Choices that need a cloud each. `has_moved` says that a probe has just found the row."""

    def omissions(self, row: Floats) -> Floats:
        """The design without each of its parts in turn."""


@dataclass(eq=False)
class _Runner:
    start: Floats
    free: NDArray[np.intp]  # the columns that its cloud moves
    knees: Floats
    ends: tuple[Floats, Floats]  # as positions
    group: Hashable
    is_aside: bool
    cloud: Cloud
    best: Floats  # its terms
    rounds: int = 0
    last_gain: int = 0  # the round
    spread_of_cost: float = math.inf  # between its last round's best and median

    def rows(self, points: Floats) -> Floats:
        rows = np.empty((len(points), len(self.start)))
        rows[:] = self.start
        rows[:, self.free] = np.sinh(np.minimum(points, 30.0)) * self.knees
        return rows


class Race:
    """Its methods that iterate yield after every round, so that the caller can report or stop."""

    def __init__(self, space: Space, score: Callable[[Floats], Scores], seed: int) -> None:
        self.space, self.score, self.generator = space, score, np.random.default_rng(seed)
        self.weights = np.append(1.0, space.penalties[0])  # of the terms
        self.history: list[tuple[Floats, Scores]] = []  # since the last restart
        self.simulated = 0
        self.leaders: dict[int, Entry] = {}

    @property
    def best(self) -> Entry:
        rivals = [own for own in self.leaders.values() if not self.space.is_aside(own.family)]
        return min(rivals, key=lambda entry: entry.rank)

    @property
    def aside(self) -> list[Entry]:
        return [own for own in self.leaders.values() if self.space.is_aside(own.family)]

    def simulate(self, rows: Floats) -> Floats:
        """Returns the terms, as design × (guide, then each miss)."""
        scores, families = self.score(rows), self.space.families(rows)
        self.history.append((rows, scores))
        self.simulated += len(rows)
        ranks, terms = _ranks(scores), np.column_stack([scores.guide, scores.misses])
        order = _best_first(ranks)
        for family in set(families.tolist()):
            at = order[(families[order] == family).argmax()]
            rank = tuple(ranks[at].tolist())
            if family not in self.leaders or rank < self.leaders[family].rank:
                self.leaders[family] = Entry(rank, rows[at], family, terms[at], scores.figures[at])
        return terms

    def ranked(self) -> tuple[Floats, Scores]:
        """All the designs since the last restart, best first."""
        rows, each = zip(*self.history, strict=True)
        scores = Scores(*map(np.concatenate, zip(*each, strict=True)))
        order = _best_first(_ranks(scores))
        return np.concatenate(rows)[order], Scores(*(column[order] for column in scores))

    def restart(self, score: Callable[[Floats], Scores], rows: Iterable[Floats]) -> None:
        """With these designs alone, by another scorer."""
        self.score, self.leaders, self.history = score, {}, []
        self.simulate(np.unique(list(rows), axis=0))

    def _value(self, terms: Floats) -> float:
        return float(terms @ self.weights)

    def _runner(self, start: Start) -> _Runner:
        free, (least, most, knees) = np.flatnonzero(start.spreads), self.space.axes(start.row)
        sizes = np.array([least, most, np.clip(start.row, least, most)])[:, free]
        low, high, mean = np.arcsinh(sizes / knees[free])
        return _Runner(
            start=start.row,
            free=free,
            knees=knees[free],
            ends=(low, high),
            group=self.space.group(start.row),
            is_aside=self.space.is_aside(int(self.space.families(start.row[None])[0])),
            cloud=Cloud(mean, np.diag(start.spreads[free] ** 2)),
            best=np.full(len(self.weights), 1e100),
        )

    def _points(self, runner: _Runner, pace: Pace) -> int:
        """A cloud tries fewer points, if the pace has such a number, until it nears the lead."""
        if pace.trailing_points is None:
            return pace.points
        near = self._value(self.best.terms) + _NEAR_THE_LEAD
        is_near = runner.rounds > 0 and (runner.is_aside or self._value(runner.best) <= near)
        return pace.points if is_near else pace.trailing_points

    def _counts(self, runners: list[_Runner], pace: Pace) -> list[int]:
        """How many points each cloud draws, so that those of one group fill whole blocks."""
        teams, block = Counter(runner.group for runner in runners), self.space.block
        counts = []
        for runner in runners:
            team = teams[runner.group]
            counts.append(block * math.ceil(team * self._points(runner, pace) / block) // team)
        return counts

    def _run_round(self, runners: list[_Runner], pace: Pace) -> None:
        counts = self._counts(runners, pace)
        points = [own.cloud.draw(n, self.generator) for own, n in zip(runners, counts, strict=True)]
        rows = np.concatenate([own.rows(drawn) for own, drawn in zip(runners, points, strict=True)])
        all_terms = self.simulate(self.space.orderable(rows))
        all_values, first = np.einsum("dt,t->d", all_terms, self.weights), 0
        for runner, drawn in zip(runners, points, strict=True):
            values = all_values[first : first + len(drawn)]
            order, best = values.argsort(), self._value(runner.best)
            least = float(values[order[0]])
            runner.rounds += 1
            runner.spread_of_cost = float(values[order[len(order) // 2]]) - least
            if least < best - pace.settled / 10:
                runner.last_gain = runner.rounds
            if least < best:
                runner.best = all_terms[first + order[0]]
            # Beyond a limit every point is the same design; a slight slope leads back.
            outside = drawn - np.minimum(np.maximum(drawn, runner.ends[0]), runner.ends[1])
            slope = 0.3 * runner.spread_of_cost * np.einsum("pi,pi->p", outside, outside)
            runner.cloud.learn(drawn, values + slope)
            first += len(drawn)

    def heat(self, starts: Sequence[Start], pace: Pace | None = None) -> Iterator[None]:
        """Run clouds until each has settled or cannot take the lead.

        Without a pace of their own, all of them try the space's full number of points.
        """
        pace = pace or self.space.pace._replace(trailing_points=None)
        runners = list(map(self._runner, starts))
        while runners:
            self._run_round(runners, pace)
            yield None
            heads: dict[bool, Floats] = {}
            for runner in sorted(runners, key=lambda own: self._value(own.best)):
                heads.setdefault(runner.is_aside, runner.best)
            # A penalty starts low, for a wide valley, and rises while the best cloud pays it.
            is_missed = np.any([head[1:] > 0 for head in heads.values()], axis=0)
            is_rising = is_missed & (self.weights[1:] < self.space.penalties[1])
            self.weights[1:][is_rising] *= 1.5
            thresholds = {is_aside: self._value(head) for is_aside, head in heads.items()}
            for entry in self.leaders.values():
                if (is_aside := self.space.is_aside(entry.family)) in thresholds:
                    thresholds[is_aside] = min(thresholds[is_aside], self._value(entry.terms))
            runners = [
                own
                for own in runners
                if self._goes_on(own, pace, thresholds[own.is_aside], is_rising)
            ]

    def _goes_on(
        self, runner: _Runner, pace: Pace, threshold: float, is_rising: NDArray[np.bool_]
    ) -> bool:
        best_possible = self._value(runner.best) - _BEST_POSSIBLE * runner.spread_of_cost
        if best_possible > threshold - pace.settled / 3 or runner.rounds >= _MOST_ROUNDS:
            return False
        is_gaining = runner.rounds - runner.last_gain < pace.patience
        is_moving = runner.spread_of_cost > pace.settled and is_gaining
        return is_moving or bool(is_rising[runner.best[1:] > 0].any())

    def _first_starts(self) -> list[Start]:
        tables = [self.space.orderable(rows) for rows in self.space.first_looks()]
        values = np.einsum("dt,t->d", self.simulate(np.concatenate(tables)), self.weights)
        by_table = np.split(values, np.cumsum([len(rows) for rows in tables])[:-1])
        return [
            start
            for rows, own in zip(tables, by_table, strict=True)
            for start in self.space.first_starts(rows[own.argsort()])
        ]

    def _neighbours(self, entry: Entry) -> list[Start]:
        def near(count: int) -> Floats:
            runner = self._runner(self.space.start(entry.row, NEAR_SPREAD / 2))
            return self.space.orderable(runner.rows(runner.cloud.draw(count, self.generator)))

        row = entry.row
        if (probes := self.space.probes(row, near)) is not None:
            self.simulate(probes)
            found = self.leaders[entry.family].row
            if self.space.group(found) != self.space.group(row):
                return self.space.neighbours(found, has_moved=True)
        return self.space.neighbours(row, has_moved=False)

    def polish(self, family: int) -> Iterator[None]:
        """Step by step over the sizes that can be ordered, until no neighbour is better."""
        for _ in range(_MOST_POLISHES):
            entry = self.leaders[family]
            steps, omissions = self.space.steps(entry.row), self.space.omissions(entry.row)
            each = np.diag(steps)[steps > 0]
            singly = np.concatenate([np.zeros((1, len(steps))), each, -each, 3 * each, -3 * each])
            least = self.space.pace.points // 2
            count = least + -(len(singly) + len(omissions) + least) % self.space.block
            mixed, used = np.zeros((count, len(steps))), self.space.is_used
            mixed[:, used] = self.generator.integers(-2, 3, (count, used.sum())) * steps[used]
            mixed *= self.space.start(entry.row, 1.0).spreads > 0
            rows = np.concatenate([entry.row + singly, entry.row + mixed, omissions])
            self.simulate(self.space.orderable(rows))
            yield None
            if self._value(entry.terms) - self._value(self.leaders[family].terms) < _POLISHED:
                return

    def refine(self) -> Iterator[None]:
        """The leaders' neighbours race until there are no new ones."""
        for _ in range(_MOST_HEATS):
            threshold = self._value(self.best.terms) + _CLOSE
            contenders = [
                entry
                for entry in self.leaders.values()
                if self.space.is_aside(entry.family) or self._value(entry.terms) <= threshold
            ]
            if not (starts := [own for entry in contenders for own in self._neighbours(entry)]):
                break
            yield from self.heat(starts, self.space.pace)  # most of them lose
        leaders = self.best, *self.aside
        for entry in leaders:
            yield from self.polish(entry.family)
        if self.best.family != leaders[0].family:  # it has dropped a part, so its sizes are off
            yield from self.heat([self.space.start(self.best.row, NEAR_SPREAD)])
            yield from self.polish(self.best.family)

    def run(self, known: Sequence[Start] = (), looks_afresh: bool = True) -> Iterator[None]:
        """From these starts and, if it looks afresh, from the best of the space's first looks."""
        starts = [*known, *(self._first_starts() if looks_afresh else ())]
        yield None
        yield from self.heat(starts)
        yield from self.refine()


def _ranks(scores: Scores) -> Floats:
    return np.column_stack([scores.misses, scores.cost, scores.ties])


def _best_first(ranks: Floats) -> NDArray[np.intp]:
    """Most misses are zero for all designs, and sorting by them would only take time."""
    differs = (ranks != ranks[:1]).any(axis=0)
    differs[-1] = True
    return np.lexsort(ranks.T[differs][::-1])
