"""A project as the query of an address: a preset, and the keys that differ from it."""

import json
import re
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from engine.money.regions import FLAT
from engine.project import released
from engine.project.model import FUEL_PRICE, SELLING_PRICE, Project, build, price_keys, prices_among
from engine.project.preset_files import (
    over_preset,
    preset,
    preset_under,
    presets,
    refuse_newer_format,
    supplied_files,
    with_todays,
)
from engine.project.series import with_figures, without_plans_files
from engine.project.upgrade import FORMAT, upgraded
from engine.readers.units import QUANTITIES, Quantity
from engine.support.declarations import Declaration, walk
from engine.support.errors import InputError
from engine.support.overrides import merge, nested

PRESET, LEFT_BEHIND, IN_EUROS, NO_PRESET = "preset", "without", "euros", "none"
_FORMAT = "format"  # a link without it is of format 1


class Linked(NamedTuple):
    project: Project
    left_behind: tuple[str, ...]  # the series for which figures stand in


@cache
def _keys() -> dict[str, Declaration]:
    return {
        key: declaration
        for key, declaration in walk(Project)
        if key not in ("format", "based_on")
        and key not in (f"{name}.stand_in" for name in QUANTITIES)
    }


def uploaded_series(project: Project) -> list[Quantity]:
    """Those that cannot travel in a link."""
    own = [file.name for file in project.files if supplied_files().get(file.name) != file]
    return [quantity for quantity in QUANTITIES if project.source(quantity).file in own]


def _is_text(declaration: Declaration) -> bool:
    return declaration.kind is str and not declaration.is_list


def _written(value: Any) -> str:
    """Empty stands for automatic."""
    if value is None or isinstance(value, str):
        return value or ""

    def row(table: Any) -> Any:
        return table.model_dump(exclude_defaults=True)

    return json.dumps(value, default=row, separators=(",", ":"), ensure_ascii=False).removesuffix(
        ".0"
    )


def _read(key: str, text: str) -> Any:
    declaration = _keys().get(key)
    if declaration and (not text or _is_text(declaration)):
        return text if text or declaration.default == "" else None
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text  # a word, or something that the check will name


def _is_cleared_by(query: Mapping[str, str], project: Project, key: str) -> bool:
    """Whether a key that the query has already would take the preset's value from this one."""
    table, _, name = key.rpartition(".")
    replaces = project.value(table).replaces if table else {}
    return any(name in names and query.get(f"{table}.{own}") for own, names in replaces.items())


def link_query(project: Project) -> dict[str, str]:
    """The preset and the keys that differ from it. Figures stand in for uploaded series."""
    project = upgraded(project)
    uploaded = uploaded_series(project)
    without = [q for q in QUANTITIES if q in uploaded or project.source(q).stand_in]
    for quantity in QUANTITIES:
        if quantity in uploaded:
            project = with_figures(project, quantity)
    if project.plan.file_names:
        project = without_plans_files(project)
    base = preset_under(project) or Project(format=FORMAT)
    query = {PRESET: base.based_on or NO_PRESET}
    untyped = project.euro_prices
    may_convert = project.exchange_rate or not project.is_in_euros or project.costs.region != FLAT
    euros = project.with_keys({"exchange_rate": None}) if project.exchange_rate else project
    for key in _keys():
        value = (euros if key in untyped else project).value(key)
        # A price that was typed must not pass for the preset's, which a rate or region changes.
        is_typed = may_convert and value and key not in untyped and key in price_keys()
        is_lost = value is not None and _is_cleared_by(query, project, key)
        is_lost |= key == FUEL_PRICE and project.costs.region != base.costs.region
        if key == SELLING_PRICE and project.sells_at_diesel_cost:
            query |= {key: ""} if base.is_set(key) else {}
        elif is_typed or is_lost or value != base.value(key):
            query[key] = _written(value)
    if len(query) > 1 or not base.based_on:
        query[_FORMAT] = str(FORMAT)
    if listed := [key for key in untyped if key in query]:
        query[IN_EUROS] = ",".join(listed)
    return query | ({LEFT_BEHIND: ",".join(without)} if without else {})


def _base_table(query: Mapping[str, str]) -> dict[str, Any]:
    name = query.get(PRESET, NO_PRESET)
    table: dict[str, Any] = {} if name == NO_PRESET else {"based_on": name}
    if re.fullmatch("[0-9]{1,9}", version := query.get(_FORMAT, "")):  # a word is a mailer's
        refuse_newer_format(int(version), "It")
        return over_preset(table | {_FORMAT: int(version)})
    if not query.keys() & _keys().keys():
        return over_preset(table)
    if name in presets() and preset(name).format == FORMAT:
        # It follows its preset, and stays of format 1 so that its old keys still reach Plan.
        return with_todays(over_preset(table), released.PRICES | released.rules()) | {_FORMAT: 1}
    return over_preset(table | {_FORMAT: 1})


def from_link(query: Mapping[str, str]) -> Linked:
    """Reads no file but a preset's own."""
    table = _base_table(query)
    for key, text in query.items():
        if key in _keys() or 1 <= key.count(".") <= 4:  # others are a page's, or a mailer's
            table = merge(Project, table, nested(key, _read(key, text)))
    typed = prices_among(query.items()) - set(query.get(IN_EUROS, "").split(","))
    project = build(table, in_euros=set(price_keys()) - typed)
    if unknown := [file for file in project.file_names if file not in supplied_files()]:
        raise InputError(f"A link cannot bring the file '{unknown[0]:.200}'.")
    left_behind = [q for q in QUANTITIES if q in query.get(LEFT_BEHIND, "").split(",")]
    if stand_ins := [quantity for quantity in left_behind if not project.source(quantity).file]:
        project = project.with_keys({f"{quantity}.stand_in": True for quantity in stand_ins})
    files = (supplied_files()[file] for file in project.file_names)
    return Linked(upgraded(project.holding(files)), tuple(left_behind))
