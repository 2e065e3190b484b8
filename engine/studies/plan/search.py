"""The best design for a case, what would mend a goal that it misses, and a quick first answer."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import islice

import numpy as np

from engine.plant.builds import Design
from engine.plant.case import Case
from engine.plant.confidence import holding_share
from engine.plant.machines import COLUMN
from engine.plant.stages import widened
from engine.plant.years import Years
from engine.search.boundary import CLOSE
from engine.search.race import NEAR_SPREAD, Race
from engine.search.threads import Progress, SharedCache, Step
from engine.site.risk_table import Risk
from engine.studies.plan import cable
from engine.studies.plan.margin import with_confidence
from engine.studies.plan.run import PlanChoice, Run, Scored, island_of, sample_of, scorer
from engine.studies.plan.space import PlanSpace, columns_of
from engine.studies.plan.staging import space_of
from engine.studies.plan.starts import FEW_TURBINES
from engine.support.arrays import Floats
from engine.support.errors import InputError
from engine.support.rounding import round_up

_SHORT_ROUNDS, _SHORT_POINTS = 5, 16
_MOST_RAISES = 3


def best_nearby(case: Case, design: Design, turbines: Collection[int]) -> Scored:
    """The best that a short search from this design finds, with these models or else its own."""
    search, row = Run(case), case.row(design)
    if turbines:
        starts = search.space.neighbours(row, has_moved=True)
        starts = [start for start in starts if start.row[COLUMN["turbine"]] in turbines]
    else:
        starts = [search.space.start(row, NEAR_SPREAD, design.total.turbines > FEW_TURBINES)]
    race, pace = search.race, search.space.pace._replace(points=_SHORT_POINTS, trailing_points=None)
    race.simulate(row[None])
    search.follow(islice(race.heat(starts, pace), _SHORT_ROUNDS), None)
    runners_up = race.ranked()[0][2:20:8]
    race.restart(scorer(search.case, None), [race.best.row])
    if not race.best.is_feasible:  # the leader just misses a goal in the exact run
        race.simulate(np.array([row, *runners_up]))
    return search.scored(race.best)


def _after(earlier: PlanChoice, later: PlanChoice) -> PlanChoice:
    """The later one's design, with the work of both."""
    return replace(
        later,
        kept=later.kept._replace(rows=np.vstack([later.kept.rows, earlier.kept.rows])),
        simulated=earlier.simulated + later.simulated,
        seconds=earlier.seconds + later.seconds,
    )


def _better_first(case: Case, choices: Iterable[PlanChoice]) -> list[PlanChoice]:
    return sorted(choices, key=lambda choice: choice.best.measures.rank(case.brief.goals))


def _merged(case: Case, winner: PlanChoice, loser: PlanChoice) -> PlanChoice:
    """Two searches of one question, each on its own side of a choice."""
    goals = case.brief.goals
    hills = [own.on_a_hill for own in (winner, loser) if own.on_a_hill]
    hills = [own for own in hills if own.measures.rank(goals) < winner.best.measures.rank(goals)]
    budgets = [own.budgets_needed for own in (winner, loser) if own.budgets_needed]
    rows, figures = map(np.vstack, zip(winner.finalists, loser.finalists, strict=True))
    return replace(
        _after(loser, winner),
        on_a_hill=min(hills, key=lambda own: own.measures.rank(goals), default=None),
        budgets_needed=() if winner.is_feasible else min(budgets, default=()),
        finalists=(rows, figures),
    )


def _with_cable_or_without(case: Case, progress: Progress | None) -> PlanChoice:
    """Its route is paid for at any size, so each side has a search of its own."""
    without, with_one = (_searched(side, progress) for side in cable.sides(case))

    def best_with_one(other: Case) -> Scored:
        return _searched(cable.sides(other)[1], progress).best

    verdict = cable.weighed(replace(case), with_one.best, without.best, best_with_one)
    return replace(_merged(case, *_better_first(case, (without, with_one))), cable=verdict)


def _raced(case: Case, progress: Progress | None) -> Run:
    run, goals = Run(case), case.brief.goals
    if not case.brief.table.stages:
        return run.follow(run.run(), progress)
    single = case.with_brief(goals=goals._replace(later_budgets=()), first_sizes=())
    single, report = single.with_tables(stages=()), _without_answer(progress)
    # Without a budget that search may be known. With one, no budget needs mending here.
    has_budget = goals.max_capital is not None
    at_once = _raced(single, report).choice() if has_budget else _searched(single, report)
    return run.follow(run.run_from(at_once), progress)


def _without_answer(progress: Progress | None) -> Progress | None:
    """For work whose designs are no answer to the question, if it is cancelled."""
    return progress and (lambda step: progress(step._replace(so_far=None)))


def _confident(case: Case, progress: Progress | None) -> PlanChoice:
    """A budget that would do is tried, since another plant may need another bad year."""

    def search(question: Case) -> PlanChoice:
        return _searched(question_of(question), progress)

    choice = later = with_confidence(replace(case), search, progress)
    budgets, needed = list(case.brief.goals.budgets), dict[int, float]()
    for _ in range(_MOST_RAISES):
        if later.is_feasible or not later.budgets_needed:
            break
        needed |= dict(later.budgets_needed)
        budgets = [needed.get(stage, budget) for stage, budget in enumerate(budgets)]
        richer = case.with_brief(goals=case.brief.goals.with_budgets(budgets))
        later = with_confidence(richer, search, _without_answer(progress))
    return replace(
        choice, budgets_needed=tuple(sorted(needed.items())) if later.is_feasible else ()
    )


def _search(case: Case, progress: Progress | None) -> PlanChoice:
    if case.brief.goals.confidence:
        return _confident(case, progress)
    if cable.is_open(case):
        return _with_cable_or_without(case, progress)
    if len(rules := replace(case).choices["imports"].allowed_options()) > 1:
        sides = (_searched(case.with_tables(imports=rule), progress) for rule in rules)
        return _merged(case, *_better_first(case, sides))
    search = _raced(case, progress)
    choice = search.choice()
    if choice.is_feasible or not case.brief.goals.has_budget:
        return choice
    lean, needed = _least_budgets(case, _shown(search, progress))
    choice = _after(lean, choice)
    if needed or not lean.is_feasible:
        return replace(choice, budgets_needed=needed if lean.is_feasible else ())
    again = Run(case)  # so few designs fit the budget that the first search missed them
    rounds = again.go_on_from(again.case.row(lean.best.design))
    return _after(choice, again.follow(rounds, progress).choice())


def _least_budgets(
    case: Case, progress: Progress | None
) -> tuple[PlanChoice, tuple[tuple[int, float], ...]]:
    """The leanest plant that meets the other goals, and the budgets that must rise for it.

    The stages take turns. Each is made as lean as it can be while the later ones have no limit.
    """
    goals, needed, lean = case.brief.goals, list[tuple[int, float]](), None
    budgets: list[float | None] = [None] * len(goals.budgets)
    for stage, budget in enumerate(goals.budgets):
        if budget is None:
            continue
        start = lean and lean.best.design
        found = _leanest(
            (case.with_brief(goals=goals.with_budgets(budgets)), stage, start), progress
        )
        lean = _after(lean, found) if lean else found
        if not lean.is_feasible:
            break
        budgets[stage] = budget
        if (capital := float(lean.best.measures.capital_of(stage))) > budget:
            needed.append((stage, round_up(1.003 * capital, 3)))
            budgets[stage] = needed[-1][1]
    assert lean
    return lean, tuple(needed)


def _shown(search: Run, progress: Progress | None) -> Progress | None:
    """For later work, during which a cancelled search returns this one's design."""

    def report(step: Step) -> None:
        if progress:
            progress(search.step(search.race.simulated + step.done))

    return progress and report


def _least_capital(asked: tuple[Case, int, Design | None], progress: Progress | None) -> PlanChoice:
    """The plant that meets the goals on the least capital in one stage. A design may be known.

    A search by capital can stick at one large turbine, so a search within a little less checks it.
    """
    case, stage, known = asked
    search, budgets = Run(case, stage), list(case.brief.goals.budgets)
    rounds = search.run() if known is None else search.go_on_from(search.case.row(known))
    lean = search.follow(rounds, progress).choice()
    while lean.is_feasible and (capital := float(lean.best.measures.capital_of(stage))):
        budgets[stage] = capital / CLOSE
        within = Run(case.with_brief(goals=case.brief.goals.with_budgets(budgets)))
        found = within.follow(within.run(), progress).choice()
        if not found.is_feasible or found.best.measures.capital_of(stage) >= capital:
            return _after(found, lean)
        search = Run(case, stage)
        further = search.follow(search.go_on_from(within.race.best.row), progress).choice()
        lean = _after(_after(lean, found), further)
    return lean


_leanest = SharedCache(_least_capital, 32)
_searched = SharedCache(_search, 128)


def _own_designs(case: Case) -> Iterator[Design]:
    """Those that the user has entered or pinned, if they still can be built."""
    years = {stage.year for stage in case.brief.table.stages}
    for table in (case.brief.table, *case.brief.pins):
        with suppress(InputError):
            if table.has_design and {stage.year for stage in table.stages} <= years:
                case.refuse(design := case.design_of(table, "plan"))
                yield design


def _best_among(case: Case, rows: Floats, years: Years | None) -> Floats | None:
    """Of those that the case allows."""
    race = Race(space_of(case), scorer(case, years), 0)
    if len(rows := rows[case.allows(rows)]):
        race.simulate(rows)
    with suppress(ValueError):  # there is none, or only hydro on a hill that nobody has confirmed
        return race.best.row
    return None


def _with_own_designs(case: Case, progress: Progress | None) -> PlanChoice:
    """If one of the user's designs beats the search's best, the search goes on from it."""
    choice = _searched(case.open_question, progress)
    free, asked = case.open_question.with_margin(choice.margin), case.brief.goals.confidence
    rows = np.array([free.row(own) for own in (choice.best.design, *_own_designs(replace(case)))])
    row = _best_among(free, rows, None)
    if row is None or free.design(row) == choice.best.design:
        return choice
    search = Run(free)
    better = _after(choice, search.follow(search.go_on_from(row), progress).choice())
    if asked and holding_share(case, better.best.design) < asked:
        return choice
    better = replace(better, margin=choice.margin, without_margin=choice.without_margin)
    needed = () if better.is_feasible else choice.budgets_needed
    on_a_hill = better.on_a_hill or choice.on_a_hill
    return replace(better, on_a_hill=on_a_hill, budgets_needed=needed, cable=choice.cable)


_searched_with_own = SharedCache(_with_own_designs, 32)


def question_of(case: Case) -> Case:
    """A selling price repeats no search, and nor does a grant that the aim does not count."""
    risk = case.brief.risk.of_the_hours if case.brief.goals.confidence else Risk()
    return case.without_owner.with_brief(risk=risk)


def choose(case: Case, progress: Progress | None = None) -> PlanChoice:
    """The best design found. It depends on the project alone, never on what was asked before."""
    case = case.as_held
    search = _searched if case == case.open_question else _searched_with_own
    return search(question_of(case), progress)


@lru_cache(maxsize=32)
def _try_space(question: Case) -> None:
    space = PlanSpace(case := replace(question))
    case.refuse(case.design(space.nothing))
    case.station.lineup(new_kw=space.gensets_near(0.0)[:1])


def refuse_unsearchable(case: Case) -> None:
    """Raise for what a search would refuse, without searching."""
    _try_space(question_of(case.as_held.open_question))


def best_found(case: Case, progress: Progress | None = None) -> Scored:
    """The best design alone. With stages, that spares the searches for a budget that would do."""
    if not case.brief.table.stages or cable.is_open(case) or case.brief.goals.confidence:
        return choose(case, progress).best
    return _raced(question_of(case.as_held.open_question), progress).choice().best


def is_known(case: Case) -> bool:
    """Whether `choose` would answer without a whole search."""
    return _searched.has(question_of(case.as_held.open_question))


def first_answer(case: Case, earlier: PlanChoice) -> Design | None:
    """The best of an earlier search's designs, fitted to the limits; None for another island."""
    case = case.as_held.open_question.with_margin(earlier.margin)
    if earlier.kept.island != island_of(case):
        return None
    space, rows = space_of(case), widened(earlier.kept.rows, len(case.stage_years)).copy()
    if case.hydro.is_held:
        columns = columns_of(case.hydro)
        usual = np.isin(np.arange(len(COLUMN)), columns) * PlanSpace(case).usual(rows[0])
        rows[space.families(rows) == 0] += 0.7 * widened(usual, len(case.stage_years))
    # A block is as dear for one design as for 64, so only the commonest groups are run.
    groups = [space.group(row) for row in rows]
    common = {groups[0], *sorted(set(groups), key=groups.count)[-2:]}
    rows = space.orderable(rows[[group in common for group in groups]])
    with suppress(InputError):  # a genset too many
        if (row := _best_among(case, rows, sample_of(case))) is not None:
            return case.design(row)
    return None
