"""Designs that a user keeps for comparison. They follow the project's site and prices."""

import json
from itertools import count
from typing import Any

from engine.decide.parameters import MOST_PINS, TITLES, Pin
from engine.decide.plants import ADAPTERS, table_of
from engine.decide.plants.microgrid import with_quotes
from engine.errors import InputError
from engine.project import Project


def pin_of(project: Project, study: str) -> Pin:
    """The pin that holds the study's present design: one of the project's, or a new one."""
    pins, keys = project.compare.pins, ADAPTERS[study].pinned(project)
    names = (f"My {TITLES[study].lower()} {number}" for number in count(1))
    name = next(name for name in names if all(pin.name != name for pin in pins))
    new = Pin.model_validate({"name": name, "study": study, "design": keys})
    return next((pin for pin in pins if (pin.study, pin.design) == (study, new.design)), new)


def with_pin(project: Project, study: str) -> Project:
    pins, pin = project.compare.pins, pin_of(project, study)
    if pin in pins:
        return project
    if ADAPTERS[study].plant(project).is_scaled:
        raise InputError("This design serves one consumer, and Compare is about the whole site.")
    if len(pins) == MOST_PINS:
        raise InputError(f"{MOST_PINS} designs are pinned already. Remove one on the Compare page.")
    return project.with_values({"compare.pins": [*pins, pin]})


def design_values(project: Project, pin: Pin) -> dict[str, Any]:
    """What to set, for the pinned design to be its study's present one."""
    keys = json.loads(pin.design)
    if pin.study == "microgrid":
        keys = with_quotes(keys, project.microgrid)
    return {f"{table_of(pin.study)}.{key}": value for key, value in keys.items()}
