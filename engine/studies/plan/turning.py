"""The assumptions that move a plan's cost most, and the values at which the advice changes.

It changes where the plant misses a goal that it now meets, where building nothing costs less,
or where other sizes of the same machines save a twentieth of the cost.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from engine.plant.case import Case
from engine.plant.goals import GOALS
from engine.plant.life import Life, life_of
from engine.plant.machines.machine import Assumption
from engine.studies.plan.result import PlanResult
from engine.studies.plan.search import resized
from engine.studies.plan.text import GOAL_TITLES
from engine.studies.plan.what_if import ASSUMPTIONS, in_play
from engine.support.formatting import exact_percent, percent, span, supply_cost

WORTH_RESIZING = 0.05
_REACH = 7  # times its doubt, on a logarithmic scale: how far an assumption is followed
_HALVINGS, _SEARCHES = 7, 3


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


@dataclass(frozen=True, eq=False)
class _Question:
    result: PlanResult
    key: str

    @property
    def assumption(self) -> Assumption:
        return ASSUMPTIONS[self.key]

    def case_at(self, factor: float) -> Case:
        return self.assumption.varied(self.result.case, factor)

    def life_at(self, factor: float) -> Life:
        return life_of(self.case_at(factor), self.result.design)

    def costs(self) -> list[float]:
        """Of supply, if the assumption is off by its doubt either way."""
        doubt = self.assumption.doubt
        return sorted(self.life_at(1 + side * doubt).lcoe_per_kwh or 0.0 for side in (-1, 1))

    def value(self, factor: float) -> str:
        return self.assumption.value(self.result, factor)


def _fault(now: Life, then: Life) -> str | None:
    """What has gone wrong with the same plant."""
    for name in GOALS:
        if now.goals.get(name) and not then.goals[name]:
            return f"it misses the {GOAL_TITLES[name].lower()}"
    today = then.today or then
    if (now.saving_share or 0.0) > 0 and then.npc > today.npc and all(today.goals.values()):
        return "building nothing costs less"
    return None


def _bisected(fault_at: Callable[[float], str | None], far: float) -> Turn | None:
    """On a logarithmic scale, between no change and `far`."""
    if not (reason := fault_at(far)):
        return None
    near = 1.0
    for _ in range(_HALVINGS):
        middle = math.sqrt(near * far)
        if fault := fault_at(middle):
            far, reason = middle, fault
        else:
            near = middle
    return Turn(far, reason)


def _worth_resizing(question: _Question, far: float, saving_now: float) -> Turn | None:
    """The saving grows about as a power of the change, so a few searches find the value."""
    tried: list[tuple[float, float]] = []
    reach, hardware = math.log(far), ""
    for _ in range(_SEARCHES):
        saving, design = resized(question.case_at(math.exp(reach)), question.result.design)
        excess = max(saving - saving_now, 1e-4) / WORTH_RESIZING
        if not tried and excess < 1:
            return None
        tried.append((math.log(abs(reach)), math.log(excess)))
        hardware = question.result.case.hardware(design)
        if abs(excess - 1) < 0.05:
            break
        power = 2.0
        if len(tried) > 1:
            (x0, y0), (x1, y1) = tried[-2:]
            power = min(max((y1 - y0) / (x1 - x0 or 1e-9), 1.0), 4.0)
        reach = math.copysign(min(abs(reach) / excess ** (1 / power), abs(math.log(far))), reach)
    return Turn(math.exp(reach), f"other sizes cost {percent(WORTH_RESIZING)} less: {hardware}")


def _turn(question: _Question, side: int, saving_now: float) -> tuple[Turn | None, float]:
    """The nearest on that side, and how far it was looked for."""
    far = (1 + question.assumption.doubt) ** (side * _REACH)
    turn = _bisected(lambda factor: _fault(question.result.life, question.life_at(factor)), far)
    if turn and abs(math.log(turn.factor)) < question.assumption.doubt / 2:
        return turn, far
    return _worth_resizing(question, turn.factor if turn else far, saving_now) or turn, far


def _point(question: _Question, costs: list[float], saving_now: float) -> TurningPoint:
    turns, lines, currency = [], [], question.result.setting.currency
    for side, word, reach in ((-1, "Below", "down"), (1, "Above", "up")):
        turn, far = _turn(question, side, saving_now)
        turns.append(turn)
        if turn is None:
            lines.append(f"No change {reach} to {question.value(far)}.")
        elif abs(turn.factor - 1) < 0.01:
            lines.append(f"With any {'less' if side < 0 else 'more'}, {turn.reason}.")
        else:
            lines.append(f"{word} {question.value(turn.factor)}, {turn.reason}.")
    low, high = (supply_cost(cost, currency) for cost in costs)
    effect = f"±{exact_percent(question.assumption.doubt)} gives {span(low, high)}"
    title = question.assumption.title
    return TurningPoint(question.key, title, question.value(1.0), effect, turns[0], turns[1], lines)


def turning_points(result: PlanResult, count: int = 3) -> list[TurningPoint]:
    """For the assumptions whose doubt moves the cost of supply most."""
    if result.lcoe_per_kwh is None:
        return []
    # The discount rate is the planner's choice, and not in doubt.
    keys = [key for key in in_play(result.case.with_brief(has_hill=True)) if key != "discount"]
    costs = {key: _Question(result, key).costs() for key in keys}
    widest = sorted(keys, key=lambda key: costs[key][0] - costs[key][1])[:count]
    saving_now = resized(result.case, result.design)[0]
    return [
        _point(_Question(result, key), costs[key], saving_now)
        for key in widest
        if costs[key][1] > costs[key][0]
    ]
