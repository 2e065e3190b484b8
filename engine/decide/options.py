"""The options that an island has: diesel alone, each study's best design, and the user's pins."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from engine.decide.parameters import TITLES, Pin
from engine.decide.pins import design_values
from engine.decide.plants import ADAPTERS, Plant, diesel_alone, table_of
from engine.errors import InputError, suggestion
from engine.formatting import energy
from engine.project import Project
from engine.runs import STUDIES
from engine.search import Progress, Step, shelved
from engine.studies.checks import AT_EDGE
from engine.studies.setting import Setting

SEARCHED = ("wind-hydro", "microgrid", "firm-power", "storage")
_NO_HILL = "It needs pumped hydro, which the site lacks: see storage.excluded in the Storage study."


@dataclass(frozen=True, eq=False)
class Option:
    name: str
    study: str
    plant: Plant | None
    ruled_out: str | None = None  # why there is no plant
    is_pinned: bool = False
    search_notes: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return self.name if self.is_pinned else TITLES[self.name]


@dataclass(frozen=True)
class _Question:
    """All that a study's search depends on, so that a pin or a new name repeats none."""

    study: str
    setting: Setting
    table: Any
    project: Project = field(compare=False)


class _Best(NamedTuple):
    table: Any
    notes: tuple[str, ...]


def _search(question: _Question, progress: Progress | None) -> _Best:
    found = STUDIES[question.study].optimize(question.project, progress)
    if not found.summary["search"]["finished"]:
        raise KeyboardInterrupt
    notes = tuple(note for note in found.summary["warnings"] if note.startswith(AT_EDGE))
    return _Best(found.project.value(table_of(question.study)), notes)


_searched = shelved(_search, 32)


def best_option(project: Project, study: str, progress: Progress | None = None) -> Option:
    if study in ("wind-hydro", "firm-power") and "pumped-hydro" in project.storage.excluded:
        return Option(study, study, None, _NO_HILL)
    key = table_of(study)
    table = (project.value(key), project.firm_power_study() if study == "firm-power" else None)

    def named(step: Step) -> None:
        if progress:
            progress(step._replace(best=None, noun=f"{TITLES[study].lower()} designs"))

    try:
        best = _searched(_Question(study, project.setting(), table, project), named)
        plant = ADAPTERS[study].plant(project.model_copy(update={key: best.table}))
    except InputError as error:
        return Option(study, study, None, str(error))
    return Option(study, study, plant, search_notes=best.notes)


def pinned_plant(project: Project, pin: Pin) -> Plant:
    return ADAPTERS[pin.study].plant(project.with_values(design_values(project, pin)))


def _pinned_option(project: Project, pin: Pin) -> Option:
    try:
        plant = pinned_plant(project, pin)
    except InputError as error:
        return Option(pin.name, pin.study, None, str(error), is_pinned=True)
    if plant.is_scaled:
        own, whole = plant.year.balance.totals_kwh["load_kwh"], project.setting().site.demand_kwh
        reason = f"It serves one consumer's {energy(own)} a year, not the site's {energy(whole)}."
        return Option(pin.name, pin.study, None, reason, is_pinned=True)
    return Option(pin.name, pin.study, plant, is_pinned=True)


def options_of(project: Project, progress: Progress | None = None) -> list[Option]:
    return [
        Option("diesel", "diesel", diesel_alone(project)),
        *(best_option(project, study, progress) for study in SEARCHED),
        *(_pinned_option(project, pin) for pin in project.compare.pins),
    ]


def named_plant(project: Project, name: str) -> Plant:
    """A study's design as the project has it, a pinned one, or diesel alone."""
    pins = {pin.name: pin for pin in project.compare.pins}
    if name in ADAPTERS:
        return ADAPTERS[name].plant(project)
    if name in pins:
        return pinned_plant(project, pins[name])
    if name != "diesel":
        known = [*ADAPTERS, "diesel", *pins]
        raise InputError(f"'{name}' is neither a study nor a pin. {suggestion(name, known)}")
    return diesel_alone(project)
