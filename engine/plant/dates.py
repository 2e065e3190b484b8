"""A case's dates, checked against the project's years and gathered into its timeline."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from engine.plant.years import Timeline
from engine.support.errors import InputError

if TYPE_CHECKING:
    from engine.plant.case import Case
    from engine.plant.parameters import Plan

_SEE = "See plan.future.start_year and finance.years."


def _numbered(table: Plan, key: str, name: str) -> Iterator[tuple[str, int]]:
    """The key and the value of one column of some rows, where it is given."""
    rows = table.goals.targets if key == "goals.targets" else getattr(table, key)
    for number, row in enumerate(rows, start=1):
        if (year := getattr(row, name)) is not None:
            yield f"plan.{key}[{number}].{name}", year


def _retirements(case: Case) -> list[tuple[str, int]]:
    table = case.brief.table
    units = (case.setting.diesel.units or ()) if table.existing.gensets else ()
    gensets = [
        (f"diesel.units[{number}].retires", kind.retires)
        for number, kind in enumerate(units, start=1)
        if kind.retires is not None
    ]
    return [*gensets, *_numbered(table, "owned", "retires")]


def _refuse_outside(case: Case, first: int, last: int) -> None:
    """Only an end may lie after the last year: what it ends then lasts for the whole project."""
    table = case.brief.table
    stages = list(_numbered(table, "stages", "year"))
    starts = [*stages, *_numbered(table, "goals.targets", "year")]
    starts += _numbered(table, "loads", "from_year")
    starts += [("plan.goals.by_year", table.goals.by_year)] if table.goals.by_year else []
    too_early = [
        (key, year) for key, year in _numbered(table, "loads", "until_year") if year < first
    ]
    for key, year in starts + too_early:
        if not first <= year <= last:
            raise InputError(
                f"{key} ({year}) is outside the project's years, {first} to {last}. {_SEE}"
            )
    if stages and stages[0][1] == first:
        raise InputError(
            f"{stages[0][0]} ({first}) is the year of the first stage, whose budget is "
            "plan.goals.max_capital. Give a later year."
        )
    for key, year in _retirements(case):
        if year <= first:
            raise InputError(
                f"{key} ({year}) must be after the project's first year, {first}. Leave out what "
                "has retired by then."
            )
    for key, year in _numbered(table, "owned", "built"):
        if year > first:
            raise InputError(
                f"{key} ({year}) is after the project's first year, {first}. Enter what is yet to "
                "be built as a stage."
            )


def timeline_of(case: Case) -> Timeline:
    setting, table, finance = case.setting, case.brief.table, case.setting.finance
    first, goals = table.future.start_year, table.goals
    last = first + finance.years - 1
    _refuse_outside(case, first, last)
    changes = {stage.year for stage in table.stages} | {year for _, year in _retirements(case)}
    changes |= {load.from_year for load in table.loads if load.from_year}
    changes |= {load.until_year + 1 for load in table.loads if load.until_year}
    target_year = goals.by_year or first
    if goals.targets and not (goals.by_year or goals.min_renewable_share):
        target_year = goals.targets[-1].year
    return Timeline(
        future=table.future,
        count=finance.years,
        changes=tuple(sorted(year - first for year in changes if first < year <= last)),
        target_year=target_year - first,
        has_targets=bool(goals.targets),
        discount_rate=finance.discount_rate,
        fuel_escalation=case.gensets.fuel_escalation,
        pv_life_years=setting.costs.pv_life_years,
        prices_move_dispatch=any(own.prices_move_dispatch for own in case.machines),
    )
