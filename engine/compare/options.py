"""The options that an island has: diesel alone, each study's best design, and the user's pins."""

import json
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple

from engine.project.model import Project, evaluate, hill_of, table_of
from engine.project.parameters import MOST_PINS, TITLES, Pin
from engine.search.threads import Progress, SharedCache, Step
from engine.studies import registry
from engine.studies.common.candidate import Candidate
from engine.studies.common.setting import Setting
from engine.studies.registry import STUDIES, AnyStudy
from engine.support.errors import InputError, suggestion
from engine.support.formatting import energy


@dataclass(frozen=True, eq=False, kw_only=True)
class Proposal(Candidate):
    """A candidate, and where it comes from."""

    study: str  # its name, or "diesel"
    project: Project  # with this design set


@dataclass(frozen=True, eq=False)
class Option:
    name: str
    study: str
    plant: Proposal | None
    ruled_out: str | None = None  # why there is no plant
    is_pinned: bool = False
    search_notes: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return self.name if self.is_pinned else TITLES[self.name]


def proposal(project: Project, study: AnyStudy) -> Proposal:
    """The study's design as the project has it."""
    candidate = study.candidate(evaluate(project, study), hill_of(project))
    return Proposal(study=study.name, project=project, **vars(candidate))


def diesel_alone(project: Project) -> Proposal:
    candidate = registry.diesel_alone(project.setting())
    return Proposal(study="diesel", project=project, **vars(candidate))


class _Search(NamedTuple):
    """All that a study's search depends on, so that a pin or a new name repeats none."""

    study: AnyStudy
    setting: Setting
    table: Any


class _Best(NamedTuple):
    keys: dict[str, Any]
    notes: tuple[str, ...]


def _search(search: _Search, progress: Progress | None) -> _Best:
    optimum = search.study.optimize(search.setting, search.table, progress)
    return _Best(optimum.keys, tuple(optimum.warnings.at_edge))


_searched = SharedCache(_search, 32)


def _best_option(project: Project, study: AnyStudy, progress: Progress | None) -> Option:
    name = study.name
    if study.needs_hill and (reason := hill_of(project).ruled_out):
        return Option(name, name, None, reason)

    def named(step: Step) -> None:
        if progress:
            progress(Step(step.done, step.total, noun=f"{study.title.lower()} designs"))

    try:
        best = _searched(_Search(study, project.setting(), table_of(project, study)), named)
        plant = proposal(project.with_values({study.key: best.keys}), study)
    except InputError as error:
        return Option(name, name, None, str(error))
    return Option(name, name, plant, search_notes=best.notes)


def pin_of(project: Project, study: AnyStudy) -> Pin:
    """The pin that holds the study's present design: one of the project's, or a new one."""
    pins, keys = project.compare.pins, study.pinned(evaluate(project, study))
    names = (f"My {study.title.lower()} {number}" for number in count(1))
    name = next(name for name in names if all(pin.name != name for pin in pins))
    new = Pin.model_validate({"name": name, "study": study.name, "design": keys})
    return next((pin for pin in pins if (pin.study, pin.design) == (new.study, new.design)), new)


def with_pin(project: Project, study: AnyStudy) -> Project:
    """The project with the study's present design among its pins."""
    pins, pin = project.compare.pins, pin_of(project, study)
    if pin in pins:
        return project
    if proposal(project, study).is_scaled:
        raise InputError("This design serves one consumer, and Compare is about the whole site.")
    if len(pins) == MOST_PINS:
        raise InputError(f"{MOST_PINS} designs are pinned already. Remove one on the Compare page.")
    return project.with_values({"compare.pins": [*pins, pin]})


def _pinned_plant(project: Project, pin: Pin) -> Proposal:
    """A pin follows the project's site and prices."""
    study = STUDIES[pin.study]
    keys = study.with_quotes(json.loads(pin.design), project.value(study.key))
    values = {f"{study.key}.{key}": value for key, value in keys.items()}
    return proposal(project.with_values(values), study)


def _pinned_option(project: Project, pin: Pin) -> Option:
    try:
        plant = _pinned_plant(project, pin)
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
        *(_best_option(project, s, progress) for s in STUDIES.values() if s.is_compared),
        *(_pinned_option(project, pin) for pin in project.compare.pins),
    ]


def named_plant(project: Project, name: str) -> Proposal:
    """A study's design as the project has it, a pinned one, or diesel alone."""
    pins = {pin.name: pin for pin in project.compare.pins}
    if name in pins:
        return _pinned_plant(project, pins[name])
    if name in STUDIES:
        return proposal(project, STUDIES[name])
    if name != "diesel":
        known = [*STUDIES, "diesel", *pins]
        raise InputError(f"'{name}' is neither a study nor a pin. {suggestion(name, known)}")
    return diesel_alone(project)
