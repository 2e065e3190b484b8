"""Whether a cable pays: the best plant with one against the best without."""

from typing import Any, NamedTuple

from engine.plant.builds import Design
from engine.plant.case import Case
from engine.plant.evaluate import evaluate
from engine.plant.goals import Measures, missed_goals
from engine.plant.life import Plant
from engine.plant.machines import SIZES
from engine.plant.machines.cable import Cable, CableLink
from engine.plant.parameters import Limits
from engine.support.formatting import listed, money, number, rating
from engine.support.rounding import round_up

_LEAST = 0.1  # of the mean load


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
    if table.existing.cable_kw:
        return case.with_limits(cable_kw=Limits(max=0)), with_one
    # It is then the question of a project that gives no length, whose answer may be known.
    return case.with_limits(cable_kw=Limits()).with_tables(cable=CableLink()), with_one


def alone(case: Case) -> Case:
    """A cable, and no other new machine but a genset."""
    others = SIZES.keys() - {"cable_kw", "genset_kw"}
    return sides(case)[1].with_limits(**dict.fromkeys(others, Limits(max=0)))


def weighed(
    case: Case, with_one: tuple[Design, Measures], without: tuple[Design, Measures], are_fit: bool
) -> CableChoice:
    """Cost is straight in the length, and the best sizes do not depend on it."""
    link = case.brief.table.cable
    choice = CableChoice(with_one[0].cable_kw, with_one[1], without[1], None)
    length_km = link.length_km or 0.0
    doubled = case.with_tables(cable=link.model_copy(update={"length_km": 2 * length_km}))
    npc_with, npc_without = (
        float(evaluate(doubled, doubled.row(design)[None]).measures.npc[0])
        for design, _ in (with_one, without)
    )
    lost = choice.saving - (npc_without - npc_with)
    if not are_fit or lost <= 1e-9 * abs(choice.without.npc):
        return choice
    return choice._replace(break_even_km=max(length_km * (1 + choice.saving / lost), 0.0))


def summary(plant: Plant, choice: CableChoice | None) -> dict[str, Any] | None:
    """As in the JSON."""
    own = plant.case.machine(Cable).summary(plant)
    return own and own | {
        "best_kw": choice and choice.rated_kw,
        "saving": choice and choice.saving,
        "break_even_km": choice and choice.break_even_km,
    }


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
