"""Names a design by its hardware."""

from typing import TYPE_CHECKING

from engine.plant.builds import Design
from engine.support.formatting import listed

if TYPE_CHECKING:
    from engine.plant.case import Case


def hardware(case: "Case", design: Design) -> str:
    """The main machines in a planner's words, stage by stage."""
    names = [(year, listed(own)) for year, own in _names_by_stage(case, design).items()]
    if not names:
        return "nothing"
    if names[0][0] == case.timeline.future.start_year:
        return "; then ".join([names[0][1], *(f"{own} in {year}" for year, own in names[1:])])
    return "; then ".join(f"{own} in {year}" for year, own in names)


def _names_by_stage(case: "Case", design: Design) -> dict[int, list[str]]:
    """By the first year of each stage that builds something."""
    years = case.timeline.future.start_year, *(stage.year for stage in design.stages)
    names = zip(years, (machine_names(case, own) for own in design.by_stage), strict=True)
    return {year: own for year, own in names if own}


def machine_names(case: "Case", design: Design) -> list[str]:
    """Of the main machines of a single stage, or of a part of the existing plant."""
    machines = [machine for machine in case.machines if machine.is_in(design)]
    names = [name for machine in machines if (name := machine.name(design))]
    if names or case.is_owned(design):
        return names
    return [name for machine in machines if (name := machine.name_if_alone(design))]
