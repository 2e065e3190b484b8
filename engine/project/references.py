"""Keeps the keys that name a turbine or a battery in step when its row is renamed or deleted."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic_core import to_jsonable_python

from engine.equipment.turbines import catalogue
from engine.plant.machines.battery import LITHIUM_ION
from engine.project.model import Project
from engine.studies.registry import STUDIES
from engine.support.declarations import declarations_of
from engine.support.errors import InputError
from engine.support.formatting import listed

_TURBINES, _PINS = "turbine_models", "compare.pins"
_QUOTED_BATTERIES, _MICROGRIDS_BATTERIES = "quotes.batteries", "microgrid.battery_types"
# The fields that hold a row's name, by the key of the rows.
_FIELDS = {
    _TURBINES: ("turbine", "model", "models", "turbine_catalogue"),
    _QUOTED_BATTERIES: ("battery",),
    _MICROGRIDS_BATTERIES: ("battery",),
}


def _renamed(value: Any, field: str, fields: tuple[str, ...], names: Mapping[str, str]) -> Any:
    if isinstance(value, dict):
        return {key: _renamed(inner, key, fields, names) for key, inner in value.items()}
    if isinstance(value, list):
        return [_renamed(inner, field, fields, names) for inner in value]
    return names.get(value, value) if field in fields and isinstance(value, str) else value


def _reads(project: Project, table: str, rows: str) -> bool:
    """Whether a name in this table means one of these rows."""
    has_own_batteries = table == "microgrid" and project.microgrid.battery_types is not None
    return rows in (_TURBINES, _MICROGRIDS_BATTERIES if has_own_batteries else _QUOTED_BATTERIES)


def _following(project: Project, rows: str, names: Mapping[str, str]) -> Iterator[tuple[str, Any]]:
    """Each key that holds one of the old names, and its value with the new ones."""
    for key in declarations_of(Project).keys() - {rows, _PINS}:
        if not _reads(project, key.partition(".")[0], rows):
            continue
        old = to_jsonable_python(project.euro_prices.get(key, project.value(key)))
        if (new := _renamed(old, key.rpartition(".")[2], _FIELDS[rows], names)) != old:
            yield key, new
    pins = [pin.model_dump() | {"design": json.loads(pin.design)} for pin in project.compare.pins]
    moved = [  # a microgrid's pin holds its own copy of its battery
        _renamed(pin, "", _FIELDS[rows], names)
        if rows == _TURBINES or (rows, pin["study"]) == (_QUOTED_BATTERIES, "plan")
        else pin
        for pin in pins
    ]
    if moved != pins:
        yield _PINS, moved


def _uses(project: Project, rows: str, name: str) -> list[str]:
    return sorted(key for key, _ in _following(project, rows, {name: ""}))


def _without_turbine(project: Project, name: str) -> Project:
    """The studies that were told to use it choose a turbine by themselves again."""
    uses = _uses(project, _TURBINES, name)
    for study in STUDIES.values():
        keys = [f"{study.key}.{key}" for key in study.with_turbine(name)]
        if keys and keys[0] in uses:
            held = project.value(keys[0])
            if isinstance(held, str) or len(held) == 1:
                project = project.with_keys(dict.fromkeys(keys))
    return project


def with_references_kept(before: Project, after: Project) -> Project:
    """Raises if a row is deleted that something still needs."""
    for rows in _FIELDS:
        if before.value(rows) == after.value(rows):
            continue
        old, new = ([row.name for row in own.value(rows) or ()] for own in (before, after))
        pairs = zip(old, new, strict=True) if len(old) == len(new) else ()
        names = {was: now for was, now in pairs if was not in new and now not in old}
        for key, value in _following(before, rows, names):
            is_in_euros = key in before.euro_prices
            after = (after.with_euro_prices if is_in_euros else after.with_keys)({key: value})
        built_in = [model.name for model in catalogue()] if rows == _TURBINES else [LITHIUM_ION]
        for name in (name for name in old if name not in (*new, *names, *built_in)):
            after = _without_turbine(after, name) if rows == _TURBINES else after
            if uses := _uses(after, rows, name):
                raise InputError(f"'{name}' cannot be deleted while it is used in {listed(uses)}.")
    return after
