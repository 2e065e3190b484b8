"""Whether a cable pays: the best plant with one against the best without."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from engine.plant.builds import Design
from engine.plant.case import Case
from engine.plant.evaluate import evaluate
from engine.plant.goals import Measures, missed_goals
from engine.plant.life import Plant
from engine.plant.machines import SIZES
from engine.plant.machines.cable import Cable, CableLink
from engine.plant.parameters import Limits
from engine.search.boundary import Probe, boundary
from engine.support.formatting import listed, money, number, rating
from engine.support.rounding import round_up

_LEAST = 0.1  # of the mean load
_SHORTEST_KM = 0.01
_Scored = tuple[Design, Measures]


class CableChoice(NamedTuple):
    rated_kw: float  # of the best plant that has one
    with_one: Measures
    without: Measures
    break_even_km: float | None  # None if either misses a goal, or length costs nothing

    @property
    def saving(self) -> float:
        return float(self.without.npc - self.with_one.npc)


def has_length(case: Case) -> bool:
    return case.brief.table.cable.length_km is not None


def is_open(case: Case) -> bool:
    """Whether the search is free to lay one or not."""
    limits = case.brief.table.search.cable_kw
    return has_length(case) and not limits.min and limits.max != 0


def sides(case: Case) -> tuple[Case, Case]:
    """The question without a new cable, and with one, even if the user has held it at zero."""
    table = case.brief.table
    limits = table.search.cable_kw
    least_kw = limits.min or round_up(_LEAST * case.setting.site.mean_kw, 1)
    most_kw = limits.max or None
    with_one = case.with_limits(
        cable_kw=Limits(min=min(least_kw, most_kw or least_kw), max=most_kw)
    )
    if table.owns("cable_kw"):
        return case.with_limits(cable_kw=Limits(max=0)), with_one
    # It is then the question of a project that gives no length, whose answer may be known.
    return case.with_limits(cable_kw=Limits()).with_tables(cable=CableLink()), with_one


def alone(case: Case) -> Case:
    """A cable, and no other new machine but a genset."""
    others = SIZES.keys() - {"cable_kw", "genset_kw"}
    return sides(case)[1].with_limits(**dict.fromkeys(others, Limits(max=0)))


def _even_km(case: Case, with_one: Design, without: Design) -> float | None:
    """The length at which these two designs cost the same; None if length costs nothing."""
    length_km = case.brief.table.cable.length_km or 0.0

    def saving(at: Case) -> tuple[float, float]:
        rows = np.array([at.row(without), at.row(with_one)])
        npc = evaluate(at, rows).measures.npc
        return float(npc[0] - npc[1]), float(npc[0])

    (now, npc), (doubled, _) = saving(case), saving(_at_length(case, 2 * length_km))
    if now - doubled <= 1e-9 * abs(npc):
        return None
    return max(length_km * (1 + now / (now - doubled)), 0.0)


def _at_length(case: Case, length_km: float) -> Case:
    link = case.brief.table.cable.model_copy(update={"length_km": length_km})
    return case.with_tables(cable=link)


def weighed(
    case: Case, with_one: _Scored, without: _Scored, best_with_one: Callable[[Case], _Scored]
) -> CableChoice:
    """Without a budget, the best sizes do not depend on the length. With one, they are searched."""
    goals, length_km = case.brief.goals, case.brief.table.cable.length_km or 0.0
    choice = CableChoice(with_one[0].total.cable_kw, with_one[1], without[1], None)
    if with_one[1].misses(goals).any() or without[1].misses(goals).any():
        return choice
    km = _even_km(case, with_one[0], without[0])
    if km is None or not goals.has_budget:
        return choice._replace(break_even_km=km)

    def probe(at_km: float) -> Probe:
        design, measures = best_with_one(other := _at_length(case, at_km))
        pays = measures.rank(goals) < without[1].rank(goals)
        guess = None if measures.misses(goals).any() else _even_km(other, design, without[0])
        return Probe(pays != (choice.saving > 0), guess)

    # A shorter cable leaves more of the budget to the other machines, and a longer one less.
    far_km = 1.001 * km if choice.saving > 0 else _SHORTEST_KM
    found = boundary(probe, length_km, far_km, None if choice.saving > 0 else km)
    return choice._replace(break_even_km=found or (km if choice.saving > 0 else 0.0))


def summary(plant: Plant, choice: CableChoice | None) -> dict[str, Any] | None:
    """As in the JSON."""
    own = plant.case.machine(Cable).summary(plant)
    return own and own | {
        "best_kw": choice and choice.rated_kw,
        "saving": choice and choice.saving,
        "break_even_km": choice and choice.break_even_km,
    }


def verdict_on(plant: Plant, choice: CableChoice) -> str:
    """Of the plant's own cable, if it has one that is not the search's."""
    case, rated_kw, measures = plant.case, plant.design.total.cable_kw, plant.life.measures
    is_searched = rated_kw == choice.rated_kw and np.isclose(measures.npc, choice.with_one.npc)
    if is_searched or not rated_kw:
        return verdict(case, choice)
    name = f"With its {rating(rated_kw)} cable of {case.brief.table.cable.length_km:,g} km"
    if missed_goals(case, choice.without):
        return "No plant without a cable meets the goals."
    saving = float(choice.without.npc - measures.npc)
    amount = f"{money(abs(saving), case.setting.currency)} {'less' if saving > 0 else 'more'}"
    return f"{name}, this plant costs {amount} than the best plant without one."


def verdict(case: Case, choice: CableChoice) -> str:
    name, km = f"A cable of {case.brief.table.cable.length_km:,g} km", choice.break_even_km
    if missed := missed_goals(case, choice.with_one):
        return f"{name} misses the goals: at best {listed(missed)}."
    if missed_goals(case, choice.without):
        return f"{name} meets the goals, which no plant without one does."
    amount = money(abs(choice.saving), case.setting.currency)
    words = (
        f"{name} saves {amount} on the best plant without one."
        if choice.saving > 0
        else f"{name} does not pay: at its best size, {rating(choice.rated_kw)}, it costs "
        f"{amount} more."
    )
    if km is None:
        return words
    return f"{words} " + (f"It breaks even at {number(km)} km." if km else "No length would pay.")
