"""The assumptions that move a plan's cost most, and the values at which the advice changes.

It changes where the plant misses a goal, or where a full search within the planner's limits finds
a better one: one that differs in a large work such as a cable, or one that costs a twentieth less.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from engine.plant import naming
from engine.plant.builds import Design
from engine.plant.case import Case
from engine.plant.goals import GOAL_TITLES, GOALS
from engine.plant.life import Life, life_of
from engine.plant.machines import MACHINES
from engine.plant.machines.machine import Assumption
from engine.plant.owner import builds_nothing
from engine.search.boundary import CLOSE, Probe, boundary
from engine.search.threads import Progress, side_by_side
from engine.studies.plan.checks import objections
from engine.studies.plan.doubt import costs_if_off, doubted
from engine.studies.plan.result import PlanResult
from engine.studies.plan.search import choose
from engine.studies.plan.what_if import ASSUMPTIONS
from engine.support.formatting import exact_percent, listed, percent, span, supply_cost

WORTH_CHANGING = 0.05  # of the life-cycle cost
MEANING = (
    "The advice changes where this plant misses a goal, or where a full search finds one that "
    f"costs {percent(WORTH_CHANGING)} less, or a cheaper one that adds or drops a cable or hydro, "
    "or builds nothing."
)
_REACH = 7  # times its doubt, on a logarithmic scale: how far an assumption is followed
_SIDES = -1, 1
_HALVINGS, _GUESS_HALVINGS = 8, 5


class Turn(NamedTuple):
    factor: float  # on the assumption
    reason: str


class TurningPoint(NamedTuple):
    key: str
    title: str
    now: str
    effect: str  # on the cost of supply, of being off by its doubt
    lower: Turn | None
    higher: Turn | None
    lines: list[str]  # both sides in words


def reach(assumption: Assumption, side: int) -> float:
    """The furthest factor that is tried, below one for a side of -1 and above it for 1."""
    return float((1 + assumption.doubt) ** (side * _REACH))


def _large_works(design: Design) -> set[str | None]:
    """Those that a planner decides on as a whole. None stands for building anything at all."""
    works = {own.noun for own in MACHINES if own.has_fixed_cost and own.is_in(design.total)}
    return works if builds_nothing(design) else works | {None}


def _aimed_at(life: Life) -> float:
    return float(life.measures.aimed_at(life.case.brief.goals))


def _bisected(holds: Callable[[float], object], far: float, halvings: int) -> float | None:
    """The factor from which it holds, on a logarithmic scale between one and `far`."""
    if not holds(far):
        return None
    near = 1.0
    for _ in range(halvings):
        middle = math.sqrt(near * far)
        near, far = (near, middle) if holds(middle) else (middle, far)
    return far


@dataclass(frozen=True, eq=False)
class _Advice:
    """A plant, and how it stands against the search's best at today's assumptions."""

    case: Case
    design: Design
    saving_now: float
    is_best_kind: bool  # whether the best has the same large works

    @classmethod
    def of(cls, result: PlanResult, progress: Progress | None) -> "_Advice":
        # Hydro on a hill that nobody has confirmed is never advised, and need not be searched.
        case = result.case.with_brief(has_hill=bool(result.brief.has_hill))
        choice = choose(case.open_question, progress)
        case, (design, measures) = case.with_margin(choice.margin), choice.best
        saving = max(1 - float(measures.aimed_at(case.brief.goals)) / _aimed_at(result.life), 0.0)
        is_best_kind = _large_works(design) == _large_works(result.design)
        return cls(case, result.design, saving, is_best_kind)

    def gain(self, own: Life, rival: Life) -> float:
        """The share of the cost that the rival saves, beyond what the best one saves today."""
        if not all(rival.goals.values()):
            return 0.0
        ours, theirs = _aimed_at(own), _aimed_at(rival)
        return (ours - theirs) / max(abs(ours), 1e-9) - self.saving_now

    def reason_for(self, own: Life, rival: Life) -> str | None:
        """Why the rival would be advised instead, if it would."""
        ours, theirs = _large_works(own.design), _large_works(rival.design)
        gain, hardware = self.gain(own, rival), naming.hardware(rival.case, rival.design)
        if (
            gain > 0
            and self.case.brief.goals.aim != "fuel"
            and self.is_best_kind
            and ours != theirs
        ):
            if not theirs:
                return "building nothing costs less"
            kinds = [f"without {work}" for work in ours - theirs if work]
            kinds += [f"with {work}" for work in theirs - ours if work]
            return (
                f"a plant {listed(kinds)} costs less: {hardware}" if kinds else f"{hardware} pays"
            )
        if gain < WORTH_CHANGING:
            return None
        share, aim = percent(WORTH_CHANGING + self.saving_now), self.case.brief.goals.aim
        less = {"cost": "costs {} less", "tariff": "has a {} lower tariff", "fuel": "burns {} less"}
        return f"another plant {less[aim].format(share)}: {hardware}"


@dataclass(frozen=True, eq=False)
class _Side:
    """One assumption, moved one way."""

    advice: _Advice
    assumption: Assumption
    progress: Progress
    reasons: dict[float, str] = field(default_factory=dict)  # by factor
    gains: list[tuple[float, float]] = field(default_factory=list)  # both on logarithmic scales

    def life_at(self, factor: float, rival: Design | None = None) -> Life:
        case = self.assumption.varied(self.advice.case, factor)
        if rival is None:
            return life_of(case, self.advice.design, with_today=False)
        return life_of(case.open_question, rival, with_today=False)

    def _missed_goal(self, factor: float) -> str | None:
        goals = self.life_at(factor).goals
        missed = (name for name in GOALS if not goals.get(name, True))
        return next((f"it misses the {GOAL_TITLES[name].lower()}" for name in missed), None)

    def _by_power_law(self, factor: float, gain: float) -> float | None:
        """A gain grows about as a power of the change, so two searches tell where it is enough."""
        if gain < WORTH_CHANGING / 50:
            return None
        self.gains.append((math.log(abs(math.log(factor))), math.log(gain / WORTH_CHANGING)))
        (x0, y0), (x1, y1) = self.gains[-2:][0], self.gains[-1]
        power = min(max((y1 - y0) / (x1 - x0), 1.0), 4.0) if x1 != x0 else 2.0
        return math.exp(math.copysign(math.exp(x1 - y1 / power), math.log(factor)))

    def _probe(self, factor: float) -> Probe:
        advice, case = self.advice, self.assumption.varied(self.advice.case, factor)
        best = choose(case.open_question, self.progress).best.design
        own, rival = self.life_at(factor), self.life_at(factor, best)
        guess = self._by_power_law(factor, advice.gain(own, rival))
        if not (reason := advice.reason_for(own, rival)):
            return Probe(False, guess)
        self.reasons[factor] = reason
        # This very rival may win sooner, which takes no search to find out.
        nearest = min(guess or factor, factor, key=lambda at: abs(math.log(at)))
        wins = _bisected(
            lambda at: advice.reason_for(self.life_at(at), self.life_at(at, best)),
            nearest,
            _GUESS_HALVINGS,
        )
        return Probe(True, wins or nearest)

    def turn(self, far: float) -> Turn | None:
        """The nearest, up to this factor."""
        missed = None
        if factor := _bisected(self._missed_goal, far, _HALVINGS):
            missed = Turn(factor, self._missed_goal(factor) or "")
            if abs(math.log(factor)) <= math.log(CLOSE):
                return missed
            far = factor * CLOSE if factor < 1 else factor / CLOSE
        if found := boundary(self._probe, 1.0, far):
            return Turn(found, self.reasons[min(self.reasons, key=lambda at: abs(at - found))])
        return missed


def _turn(advice: _Advice, key: str, side: int, progress: Progress) -> Turn | None:
    assumption = ASSUMPTIONS[key]
    return _Side(advice, assumption, progress).turn(reach(assumption, side))


def _point(
    result: PlanResult, key: str, costs: tuple[float, float], turns: list[Turn | None]
) -> TurningPoint:
    assumption, lines = ASSUMPTIONS[key], []
    for turn, side, word, way in zip(
        turns, _SIDES, ("Below", "Above"), ("down", "up"), strict=True
    ):
        far = reach(assumption, side)
        if turn is None:
            lines.append(f"No change {way} to {assumption.value(result, far)}.")
        elif abs(turn.factor - 1) < 0.01:
            lines.append(f"With any {'less' if side < 0 else 'more'}, {turn.reason}.")
        else:
            lines.append(f"{word} {assumption.value(result, turn.factor)}, {turn.reason}.")
    low, high = (supply_cost(cost, result.setting.currency) for cost in costs)
    effect = f"±{exact_percent(assumption.doubt)} gives {span(low, high)}"
    now = assumption.value(result, 1.0)
    return TurningPoint(key, assumption.title, now, effect, turns[0], turns[1], lines)


def _widest_doubts(result: PlanResult) -> dict[str, tuple[float, float]]:
    """The lowest and highest cost of supply within each assumption's doubt, the widest first."""
    case, design = result.case, result.design
    costs = {key: costs_if_off(case, design, key, ASSUMPTIONS[key].doubt) for key in doubted(case)}
    widest = sorted(costs, key=lambda key: costs[key][0] - costs[key][1])
    return {key: costs[key] for key in widest if costs[key][1] > costs[key][0]}


def turning_points(
    result: PlanResult, progress: Progress | None = None, count: int = 3
) -> list[TurningPoint]:
    """For the assumptions whose doubt moves the cost most; none for a plant that is not advised."""
    if not result.lcoe_per_kwh or result.lcoe_per_kwh < 0 or objections(result.life):
        return []
    widest, advice = list(_widest_doubts(result).items())[:count], _Advice.of(result, progress)
    searches = [partial(_turn, advice, key, side) for key, _ in widest for side in _SIDES]
    turns = side_by_side(searches, progress)
    return [
        _point(result, key, costs, turns[2 * at : 2 * at + 2])
        for at, (key, costs) in enumerate(widest)
    ]
