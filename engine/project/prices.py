"""From a project's own prices, such as a paper's, to present-day ones and back."""

from typing import Any

from engine.money.parameters import Costs
from engine.project.model import Project
from engine.studies.registry import STUDIES
from engine.support.errors import InputError

_DIESEL = (
    *("fuel_price_per_l", "fuel_escalation", "om_per_mwh", "om_per_kw_hour"),
    *("replacement_per_kw", "life_hours"),
)
_PLAIN_KEYS = (
    *(f"costs.{name}" for name in Costs.model_fields if name != "island_markup"),
    *(f"diesel.{name}" for name in _DIESEL),
    *(f"{study.key}.{key}" for study in STUDIES.values() for key in study.price_keys),
)
_QUOTED = {
    f"{study.key}.{key}": columns
    for study in STUDIES.values()
    for key, columns in study.quoted_rows.items()
}


def _rows_priced_as(project: Project, other: Project) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, (name, columns) in _QUOTED.items():
        theirs = {getattr(row, name): row for row in other.value(key) or ()}
        if rows := project.value(key):
            values[key] = [
                row.model_dump()
                | {
                    column: getattr(theirs.get(getattr(row, name)), column, None)
                    for column in columns
                }
                for row in rows
            ]
    return values


def priced_as(project: Project, other: Project) -> Project:
    """The project's site and designs with the other's prices."""
    return project.with_values(
        {key: other.value(key) for key in _PLAIN_KEYS} | _rows_priced_as(project, other)
    )


def at_present_prices(project: Project) -> Project:
    """The project with present-day costs. Finance and the mark-up stay."""
    if project.currency != "EUR":
        raise InputError(
            f"Present-day costs are in euros, and this project is in {project.currency}."
        )
    today = Project().with_values(
        {study.key: study.present_prices(project.value(study.key)) for study in STUDIES.values()}
    )
    if project.costs.is_present_day:  # so its diesel is not a paper's either
        today = today.model_copy(update={"diesel": project.diesel})
    return priced_as(project, today)


def is_at_present_prices(project: Project) -> bool:
    try:
        return at_present_prices(project).model_dump() == project.model_dump()
    except InputError:
        return False
