"""From a project's own prices, such as a paper's, to present-day ones and back."""

from typing import Any

from engine.decide.plants.microgrid import QUOTES, TYPE_NAMES
from engine.errors import InputError
from engine.money.parameters import Costs
from engine.project import Project
from engine.studies.storage import technologies

_DIESEL = (
    *("fuel_price_per_l", "fuel_escalation", "om_per_mwh", "om_per_kw_hour"),
    *("replacement_per_kw", "life_hours"),
)
_PLAIN_KEYS = (
    *(f"costs.{name}" for name in Costs.model_fields if name != "island_markup"),
    *(f"diesel.{name}" for name in _DIESEL),
    "firm_power.conditions.avoided_fuel_per_mwh",
    "firm_power.conditions.peak_thermal_per_mwh",
    "storage.diesel_cost_per_kwh",
    "storage.wind_balance_share",
    "storage.pv_balance_share",
)
# Lists of rows: the column that names a row, and those that price it.
_QUOTED = {f"microgrid.{key}": (name, QUOTES) for key, name in TYPE_NAMES.items()} | {
    "wind_hydro.offers": ("turbine", ("price_per_kw",))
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
    keys = (*_PLAIN_KEYS, "storage.technologies", "storage.excluded")
    return project.with_values(
        {key: other.value(key) for key in keys} | _rows_priced_as(project, other)
    )


def at_present_prices(project: Project) -> Project:
    """Stores that have only a price of 2008 are left out. Finance and the mark-up stay."""
    if project.currency != "EUR":
        raise InputError(
            f"Present-day costs are in euros, and this project is in {project.currency}."
        )
    storage = project.storage
    rows = technologies.at_present_prices(storage.technologies)
    table = technologies.whole_table(
        project.with_values({"storage.technologies": rows}).storage.technologies
    )
    old = [name for name, row in table.items() if technologies.has_old_prices(row)]
    excluded = list(dict.fromkeys([*storage.excluded, *old]))
    today = Project().with_values({"storage": {"technologies": rows, "excluded": excluded}})
    if project.costs.is_present_day:  # so its diesel is not a paper's either
        today = today.model_copy(update={"diesel": project.diesel})
    return priced_as(project, today)


def is_at_present_prices(project: Project) -> bool:
    try:
        return at_present_prices(project).model_dump() == project.model_dump()
    except InputError:
        return False
