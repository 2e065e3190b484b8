"""From a project's own prices, such as a paper's, to present-day ones and back."""

from collections.abc import Sequence
from typing import Any

from engine.money.parameters import Costs
from engine.money.regions import region_at
from engine.project.currency import has_same_currency, in_euros_throughout
from engine.project.model import Project
from engine.project.preset_files import preset_index
from engine.studies.registry import STUDIES
from engine.support.errors import InputError
from engine.support.formatting import data_origin

_DIESEL = (
    *("fuel_price_per_l", "fuel_escalation", "om_per_mwh", "om_per_kw_hour"),
    *("replacement_per_kw", "life_hours"),
)
_PLAIN_KEYS = (
    *(f"costs.{name}" for name in Costs.model_fields if name not in ("region", "island_markup")),
    *(f"diesel.{name}" for name in _DIESEL),
    *(f"{study.key}.{key}" for study in STUDIES.values() for key in study.price_keys),
)
_QUOTED = {
    f"{study.key}.{key}": columns
    for study in STUDIES.values()
    for key, columns in study.quoted_rows.items()
} | {
    "quotes.turbines": ("model", ("price", "om_per_year")),
    "quotes.batteries": ("name", ("price", "om_per_year")),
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
    other = other if has_same_currency(project, other) else in_euros_throughout(other)
    if other.rate != project.rate:
        other = other.with_keys({"exchange_rate": project.exchange_rate})
    plain = {key: other.value(key) for key in _PLAIN_KEYS}
    euros = {key: other.euro_prices[key] for key in _PLAIN_KEYS if key in other.euro_prices}
    in_euros = (own.with_keys({"exchange_rate": None}) for own in (project, other))
    for key, rows in _rows_priced_as(*in_euros).items():
        if key in other.euro_prices:
            euros[key] = rows
    return project.with_keys(plain | _rows_priced_as(project, other)).with_euro_prices(euros)


def at_present_prices(project: Project) -> Project:
    """The project with present-day costs. Finance and the mark-up stay."""
    if not project.is_in_euros and not project.exchange_rate:
        raise InputError(
            f"Present-day costs are in euros, and this project is in {project.currency}. "
            "Give the exchange_rate."
        )

    def present(source: Project) -> dict[str, Any]:
        return {
            f"{study.key}.{name}": value
            for study in STUDIES.values()
            for name, value in study.present_prices(source.value(study.key), source.rate).items()
        }

    values = present(project) | {"exchange_rate": project.exchange_rate}
    euros = present(project.with_keys({"exchange_rate": None}))
    if project.costs.is_present_day(project.rate):  # so its diesel is not a paper's either
        values |= {f"diesel.{name}": getattr(project.diesel, name) for name in _DIESEL}
        euros |= {key: project.euro_prices.get(key) for key in values if key not in euros}
    untyped = {key: value for key, value in euros.items() if key in project.euro_prices}
    return priced_as(project, Project().with_keys(values).with_euro_prices(untyped))


def proposed_region(project: Project) -> str | None:
    """The region at the project's position, or None if that is unknown or already chosen.

    A position cannot tell a European island from the mainland, so either one counts as chosen.
    """
    there = region_at(project.island.latitude, project.island.longitude)
    is_in_europe = {there, project.costs.region} == {"european-island", "mainland-europe"}
    return None if there == project.costs.region or is_in_europe else there


def lacks_region(project: Project) -> bool:
    """Whether no region holds the project's position, and it still has the default one."""
    island = project.island
    is_outside = None not in island.position and region_at(*island.position) is None
    return is_outside and project.costs.region == Costs().region


def paper_prices(project: Project, year: int | None = None) -> str | None:
    """A phrase, while some main machine has a paper's price. `year` says that a study's has."""
    if not (year or project.has_paper_prices):
        return None
    year = year or preset_index().get(project.based_on or "", {}).get("price_year")
    return f"a paper's prices of {year}" if year else "a paper's prices"


def footnote(project: Project, synthetic: Sequence[str]) -> str:
    """Where a result's data and its prices come from."""
    return ", at ".join(filter(None, [data_origin(synthetic), paper_prices(project)]))


def is_at_present_prices(project: Project) -> bool:
    try:
        return at_present_prices(project).model_dump() == project.model_dump()
    except InputError:
        return False
