"""One run of the race on a case, and the check of its finalists.

The race runs in single precision on a few years that stand for all. Its finalists then go through
every year in double precision, and only those figures are reported.
"""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from engine.money.life_cycle import life_cycle_cost, total_capital, total_npc
from engine.plant import naming
from engine.plant.builds import Design
from engine.plant.case import Case
from engine.plant.evaluate import builds_something, evaluate
from engine.plant.goals import Margin, Measures
from engine.plant.kernel.lanes import LANES
from engine.plant.limits import without_each_kind
from engine.plant.machines import COLUMN, KINDS, SIZES
from engine.plant.stages import stage_columns, widened
from engine.plant.years import Years
from engine.search.race import FIRST_SPREAD, NEAR_SPREAD, Entry, Race, Scores
from engine.search.threads import Progress, Step
from engine.studies.plan.cable import CableChoice
from engine.studies.plan.staging import StagedSpace, space_of
from engine.support.arrays import Floats

_USUAL_DESIGNS = 7000  # for progress; a search ends when it stops gaining
_KEPT_BEST, _KEPT_OTHERS = 64, 448  # of the designs simulated, for a first answer
_FINAL_LANES = 3 * LANES
_FAR_DEARER = 1.03
_OTHER_STAGES_WEIGHT = 0.01
_LEAST_NAMED = 0.001  # of the cost, for a saving


class Scored(NamedTuple):
    design: Design
    measures: Measures  # of plain numbers


class Kept(NamedTuple):
    """Designs that a search has tried, best first."""

    rows: Floats
    island: object  # equal where the rows mean the same and suit the same load


@dataclass(frozen=True, eq=False)
class PlanChoice:
    best: Scored  # or the nearest, if none meets the goals
    is_feasible: bool
    is_finished: bool
    on_a_hill: Scored | None  # better still, if the island has a hill
    at_limits: tuple[str, ...]  # the sizes that a limit of the search has stopped
    kept: Kept
    finalists: tuple[Floats, Floats]  # their rows, and their measures by column
    simulated: int
    seconds: float
    # Where no design meets all goals: the stages whose budgets must rise, each with its amount.
    budgets_needed: tuple[tuple[int, float], ...] = ()
    cable: CableChoice | None = None  # where the search was free to build one or not
    token: tuple[str, float] | None = None  # a kind that is left out, and the share it would save
    # For a confidence: the bad year in which `best` was measured, and the best without that goal.
    margin: Margin | None = None
    without_margin: Scored | None = None

    @property
    def budget_needed(self) -> float | None:
        """For the first stage whose budget must rise."""
        return self.budgets_needed[0][1] if self.budgets_needed else None


def scorer(
    case: Case, years: Years | None, lean_stage: int | None = None
) -> Callable[[Floats], Scores]:
    """Rough on a sample of the years, or exact on all.

    The cost is the aim's or, with a `lean_stage`, that stage's capital.
    """
    goals, fixed = case.brief.goals, case.prices.fixed(1.0)
    fixed_npc = total_npc([life_cycle_cost(asset, case.setting.finance) for asset in fixed])
    fixed_capital = total_capital(fixed)
    fixed_cost = fixed_npc - goals.grant_share * fixed_capital
    if lean_stage is not None:
        fixed_cost = fixed_capital
    least_cost = 1e-6 * case.setting.site.demand_kwh * goals.one_euro  # a cost may be nil

    def score(rows: Floats) -> Scores:
        measures = evaluate(case, rows, years, is_rough=years is not None).measures
        cost = measures.objective(goals) if lean_stage is None else measures.capital_of(lean_stage)
        if lean_stage is not None and goals.later_budgets:  # or the other stages would grow freely
            cost = cost + _OTHER_STAGES_WEIGHT * measures.capital_worth
        if years is not None and fixed:  # or else the race could never leave building nothing
            cost = cost + fixed_cost * (1 - builds_something(rows))
        # Serving less always costs less, so without this a cloud would slide to building nothing.
        served = np.minimum((1 + 1e-6 - measures.unmet_share) / (1 + 1e-6 - goals.max_unmet), 1.0)
        # Rounded, so that dust does not choose a machine that does nothing.
        mantissa, exponent = np.frexp(cost)
        return Scores(
            misses=measures.misses(goals),
            cost=np.ldexp(mantissa.round(10), exponent),
            ties=np.column_stack([measures.capital, rows[:, COLUMN["strategy"]], rows.sum(axis=1)]),
            guide=np.log((np.maximum(cost, 0.0) + least_cost) / served**2),
            figures=measures.as_figures(),
        )

    return score


def sample_of(case: Case, like: Floats | None = None) -> Years:
    """A few years that stand for all, and hold those in which the goals bind.

    They are guessed, or else are right for designs like the one given.
    """
    timeline, battery, cycles = case.timeline, next(iter(case.battery.models.values())), 0.0
    hardest, goals, needed = timeline.hardest_year(battery.life_years), case.brief.goals, set()
    if like is not None:
        exact, battery = evaluate(case, like[None]), case.battery.models[case.design(like).battery]
        cycles, unmet_share = float(exact.cycles_per_year[0]), exact.totals.unmet_kwh[0]
        if unmet_share.any():
            hardest = int(exact.years.simulated[(unmet_share / exact.demand_kwh).argmax()])
        shares = exact.measures.diesel_shares[0]
        needed |= {year + int(shares[year:].argmax()) for year, _ in goals.targets}
    station = case.station
    on_ac = [unit.bus == "ac" for unit in station.units]
    if (case.demand.peaks_kw > (station.stands * station.units_kw * on_ac).sum(axis=1)).any():
        needed |= set() if station.buys and case.gensets.spare_units else {hardest}
    needed |= {timeline.target_year} if goals.min_renewable_share else set()
    return timeline.sample(frozenset(needed), float(battery.life_at(cycles)), cycles)


def island_of(case: Case) -> object:
    return case.setting.site, [list(machine.options) for machine in case.machines]


class Run:
    def __init__(self, case: Case, lean_stage: int | None = None) -> None:
        self.case, self.lean_stage = replace(case), lean_stage  # a cache's key must stay light
        self.started, years = time.perf_counter(), sample_of(self.case)
        self.space = space_of(self.case, len(years.simulated))
        self.race = Race(self.space, self._scorer(years), case.setting.site.seed)
        self.stage_columns = stage_columns(len(self.case.stage_years))
        self.token: tuple[str, float] | None = None
        self.tried: Floats | None = None  # ranked, once the race has moved on to the finalists
        self._named: tuple[Entry | None, str] = None, ""

    def _scorer(self, years: Years | None) -> Callable[[Floats], Scores]:
        return scorer(self.case, years, self.lean_stage)

    def _finalists(self, ranked: Floats) -> list[Floats]:
        """The leaders, and as many of the best one's rivals as fill a few blocks."""
        space, best, rivals = self.space, self.race.best, dict[bytes, Floats]()
        count = max(_FINAL_LANES // max(len(self.case.timeline.every_year.simulated), 4) - 2, 4)
        for row, family in zip(ranked[: 50 * count], space.families(ranked), strict=False):
            if space.group(row) == space.group(best.row) and not space.is_aside(family):
                rivals[row.tobytes()] = row
            if len(rivals) >= count:
                break
        return [*rivals.values(), *(entry.row for entry in self.race.leaders.values())]

    def _is_misjudged(self, rough: Entry) -> bool:
        """Whether the sample is wrong about a goal that is near enough to matter."""
        goals, sampled = self.case.brief.goals, Measures.of(rough.figures)
        if self.case.timeline.is_flat:
            return False
        true = evaluate(self.case, rough.row[None]).measures.single()
        pairs = [(sampled.unmet_share, true.unmet_share, goals.max_unmet)]
        if goals.min_renewable_share:
            pairs.append((sampled.diesel_share, true.diesel_share, 1 - goals.min_renewable_share))
        pairs += [
            (sampled.diesel_shares[year:].max(), true.diesel_shares[year:].max(), 1 - share)
            for year, share in goals.targets
        ]
        return any(
            max(ours, theirs) > 0.9 * limit and abs(ours - theirs) > 0.002 * limit + 1e-6
            for ours, theirs, limit in pairs
        )

    def _is_far_dearer_than(self, rough: Entry) -> bool:
        """Whether the race's winner just missed a goal, and only a poor finalist meets it."""
        if not rough.is_feasible or np.array_equal(rough.row, self.race.best.row):
            return False
        exact = self._scorer(None)(np.array([rough.row, self.race.best.row]))
        return bool(exact.cost[1] > _FAR_DEARER * exact.cost[0] > 0)

    def _larger_batteries(self, row: Floats) -> list[Floats]:
        """Where cycles end a battery's life, a little more of it may save a replacement."""
        case, at = self.case, COLUMN["battery_kwh"]
        if case.timeline.is_flat or not row[at]:
            return []
        model = case.battery.models[case.design(row).battery]
        (cycles,) = evaluate(case, row[None]).cycles_per_year
        if model.life_at(cycles) >= min(model.life_years, case.timeline.count):
            return []
        rows = np.tile(row, (5, 1))
        rows[:, at] += self.space.steps(row)[at] * np.arange(1, 6)
        return list(self.space.orderable(rows))

    def _best_token(self, rows: Floats, scores: Scores) -> tuple[str, float] | None:
        """Of the designs that lost only because one more kind of machine saves too little."""
        goals, best, tried = self.case.brief.goals, self.race.best, Measures.of(scores.figures)
        if self.lean_stage is not None or not (goals.least_saving and best.is_feasible):
            return None
        shares = 1 - tried.aimed_at(goals) / Measures.of(best.figures).aimed_at(goals)
        is_rival = (tried.kinds == Measures.of(best.figures).kinds + 1) & ~scores.misses.any(axis=1)
        is_rival &= self.space.families(rows) == best.family
        at = int((shares * is_rival).argmax())
        nouns = [n for n, of in KINDS.items() if rows[at, of].any() and not best.row[of].any()]
        is_token = is_rival[at] and _LEAST_NAMED < shares[at] < goals.least_saving
        return (nouns[0], float(shares[at])) if is_token and len(nouns) == 1 else None

    def _drop_tokens(self) -> None:
        """By exact figures, so that the best design passes the test of one that is entered."""
        tested = None
        while self.case.brief.goals.least_saving and tested is not self.race.best:
            tested = self.race.best
            if rows := list(without_each_kind(self.case, tested.row).values()):
                self.race.simulate(np.array(rows))

    def verify(self, others: Iterable[Floats] = ()) -> Iterator[None]:
        """From here on, all figures are exact. `others` join the finalists."""
        race, (self.tried, scores) = self.race, self.race.ranked()
        self.token = self._best_token(self.tried, scores)
        finalists, nothing = self._finalists(self.tried), self.space.nothing.copy()
        nothing[COLUMN["turbine"]] = race.best.row[COLUMN["turbine"]]
        if self._is_misjudged(first := race.best):
            race.restart(self._scorer(sample_of(self.case, like=race.best.row)), finalists)
            yield from race.heat([self.space.start(race.best.row, NEAR_SPREAD / 2)])
            yield from race.polish(race.best.family)
            finalists = self._finalists(race.ranked()[0])
        rough = race.best
        bare = [nothing] if self.case.allows(nothing[None])[0] else []
        finalists += self._larger_batteries(rough.row)
        race.restart(self._scorer(None), [*finalists, *others, *bare])
        if rough.is_feasible and not race.best.is_feasible:
            yield from race.polish(rough.family)
        if self._is_far_dearer_than(first):
            yield from race.heat([self.space.start(first.row, NEAR_SPREAD / 2)])
            yield from race.polish(race.best.family)
        self._drop_tokens()

    def run(self) -> Iterator[None]:
        yield from self.race.run()
        yield from self.verify()

    def run_from(self, at_once: PlanChoice) -> Iterator[None]:
        """With stages, from the best plants that are built at once. It ends no worse than those."""
        race, space = self.race, self.space
        assert isinstance(space, StagedSpace)
        designs = [own.design for own in (at_once.best, at_once.on_a_hill) if own]
        rows = widened(at_once.finalists[0], space.count)
        rows = np.vstack([*map(self.case.row, designs), rows])
        firsts = np.unique(space.families(rows), return_index=True)[1]
        rows = space.orderable(rows[np.sort(firsts)])
        race.simulated += at_once.simulated
        race.simulate(rows)
        # A budget, or a plant that pays only later, can make the best in stages quite another.
        looks_afresh = self.case.brief.goals.has_budget or not builds_something(rows)[0]
        yield from race.run(space.starts_from(rows), looks_afresh)
        if self.case.brief.goals.max_capital is not None:
            yield from self._try_waiting(space)
        yield from self.verify(rows[self.case.allows(rows)])

    def _try_waiting(self, space: StagedSpace) -> Iterator[None]:
        """Try plants that build nothing in the first stage, and go on from one that leads.

        Under a tiny budget, the first cloud that keeps to it would win, however dear its plant.
        """
        race, before = self.race, self.race.best
        race.simulate(space.put_off())
        if race.best is not before:
            yield from race.run([space.start(race.best.row, FIRST_SPREAD, True)], False)

    def go_on_from(self, row: Floats) -> Iterator[None]:
        """It ends no worse than this design."""
        self.race.simulate(row[None])
        yield from self.race.refine()
        yield from self.verify([row])

    def settle(self) -> Iterator[None]:
        """Size the leader well, and try no other choices."""
        yield from self.race.heat([self.space.start(self.race.best.row, NEAR_SPREAD, True)])
        yield from self.race.polish(self.race.best.family)
        yield from self.verify()

    def step(self, done: int) -> Step:
        best = self.race.best
        if self._named[0] is not best:  # most rounds find no better one
            self._named = best, naming.hardware(self.case, self.case.design(best.row))
        name = self._named[1]
        total = max(_USUAL_DESIGNS, math.ceil(1.1 * done))
        return Step(done, total, name, so_far=partial(self.choice, is_finished=False))

    def follow(self, rounds: Iterator[None], progress: Progress | None) -> "Run":
        for _ in rounds:
            if progress:
                progress(self.step(self.race.simulated))
        return self

    def scored(self, entry: Entry) -> Scored:
        return Scored(self.case.design(entry.row), Measures.of(entry.figures))

    def choice(self, is_finished: bool = True) -> PlanChoice:
        race, best = self.race, self.race.best
        (rows, scores), (least, most, _) = race.ranked(), self.space.axes(best.row)
        tried = rows if self.tried is None else self.tried
        spaced = tried[_KEPT_BEST :: len(tried) // _KEPT_OTHERS + 1]
        is_at_limit, design = (best.row >= most) & (least < most), self.case.design(best.row)
        if design.total.turbines >= self.case.rules.most_turbines(design.turbine):
            is_at_limit[COLUMN["turbines"]] = False  # what the site's limits cost is said apart
        better = [entry for entry in race.aside if entry.rank < best.rank]
        is_shown = [not self.space.is_aside(own) for own in self.space.families(rows).tolist()]
        return PlanChoice(
            best=self.scored(best),
            is_feasible=best.is_feasible,
            is_finished=is_finished,
            on_a_hill=self.scored(better[0]) if better else None,
            at_limits=tuple(key for key in SIZES if is_at_limit[COLUMN[key]]),
            kept=Kept(np.vstack([best.row, tried[: _KEPT_BEST - 1], spaced]), island_of(self.case)),
            finalists=(rows[is_shown][:1000], scores.figures[is_shown][:1000]),
            simulated=race.simulated,
            seconds=time.perf_counter() - self.started,
            token=None if self.token and best.row[KINDS[self.token[0]]].any() else self.token,
        )
