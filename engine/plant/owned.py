"""The plant that the island has already, each part with its age and any year of retirement."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from engine.plant.builds import Build, Design
from engine.plant.machines import SIZES

if TYPE_CHECKING:
    from engine.plant.case import Case
    from engine.plant.parameters import Machines


class Owned(NamedTuple):
    key: str  # of its table or row, for messages
    table: Machines
    design: Design
    build: Build


def _owned(case: Case, key: str, table: Machines, year: float, retires: float | None) -> Owned:
    design = case.design_of(table, key)
    for machine in case.machines:
        design = machine.existing(design, table, key)
    sizes = case.sizes_of(case.row(design)[None])
    return Owned(key, table, design, Build(sizes, year, is_paid=False, retires=retires))


def owned_plant(case: Case) -> tuple[Owned, ...]:
    """`[plan.existing]`, even if it is empty, and then the rows of `[[plan.owned]]`."""
    table = case.brief.table
    first = table.future.start_year
    rows = (
        _owned(
            case,
            f"plan.owned[{number}]",
            row,
            (row.built or first) - first,
            row.retires and row.retires - first,
        )
        for number, row in enumerate(table.owned, start=1)
    )
    return _owned(case, "plan.existing", table.existing, -table.existing.age_years, None), *rows


def together(owned: tuple[Owned, ...]) -> Design:
    """All of it as one design, with the choices of the first part that has that kind of machine."""
    designs = [own.design for own in owned]
    if len(designs) == 1:
        return designs[0]
    sizes = {key: sum(design[key] for design in designs) for key in SIZES}
    choices = {
        choice: next((design for design in designs if design[size]), designs[0])[choice]
        for choice, size in (("turbine", "turbines"), ("battery", "battery_kwh"))
    }
    return designs[0].but(**sizes, **choices)
