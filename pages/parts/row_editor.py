"""Editable tables, such as the gensets. A table takes effect as soon as all its rows make sense."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from typing import Any

import pandas as pd
import streamlit as st
from pydantic_core import to_jsonable_python

from engine import InputError
from engine.search.ranges import Axis, Range
from engine.support.declarations import Declaration, Parameters, declared
from pages.parts import display
from pages.parts.state import peek, workspace
from pages.parts.typed import declarations, label_of, shown, stored
from pages.parts.waiting import rerun

Row = dict[str, Any]
_FIELDS, _GUESSED, _STAND_IN = declared(Range), "guessed", "stand_in"
_HOW_TO_ADD = ". Click the empty row to add one."
_turns = count()


def _column(field: Declaration, choices: Mapping[str, str] | None) -> Any:
    is_required, default = field.default is ..., ""
    if field.default not in (None, ...):
        default = f" If empty, {shown(field, field.default)}."
    label = label_of(field, workspace().project.currency) + (" *" if is_required else "")
    titles = choices or {name: name.upper() if len(name) < 4 else name for name in field.choices}
    if field.kind is bool:
        titles = {"yes": "yes", "no": "no"}
    if titles:
        return st.column_config.SelectboxColumn(
            label,
            help=field.help + default,
            options=list(titles),
            format_func=lambda name: titles[str(name)],
            width=230 if choices else None,
        )
    has_months = field.is_list and field.kind is float and not field.is_span
    width = 290 if has_months else None
    return st.column_config.TextColumn(label, help=field.help + default, width=width)


def typed_rows(frame: pd.DataFrame, fields: Mapping[str, Declaration]) -> list[Row]:
    """Empty cells are left out, so that they take their defaults."""
    rows = []
    # Not `fillna`, which fails in Arrow on a row that has just been added.
    for number, record in enumerate(frame.to_dict("records"), start=1):
        cells = {name: "" if pd.isna(cell) else cell for name, cell in record.items()}
        typed = {
            name: stored(field, cells[name], f"Row {number}: {field.label}")
            for name, field in fields.items()
        }
        row = {name: value for name, value in typed.items() if value is not None}
        missing = [f.label for name, f in fields.items() if f.default is ... and name not in row]
        if row and missing:
            raise InputError(f"Row {number} still needs: {', '.join(missing)}.")
        rows.append(row)
    return rows


def _with_edits(frame: pd.DataFrame, edits: Mapping[str, Any]) -> pd.DataFrame:
    """`edits` is what Streamlit holds as a table's state."""
    changed = {int(at): cells for at, cells in edits["edited_rows"].items()}
    rows = [
        row | changed.get(at, {})
        for at, row in enumerate(frame.to_dict("records"))
        if at not in edits["deleted_rows"]
    ]
    return pd.DataFrame([*rows, *edits["added_rows"]], columns=frame.columns, dtype="string")


@dataclass
class _Table:
    """Streamlit makes a new widget for new rows, and the keyboard's place in it is lost.

    So a table keeps the rows with which it began, for as long as only its own edits change them.
    """

    jumps: int
    looks: str
    in_project: str | None  # the project's rows; None just after an edit was taken
    taken: pd.DataFrame  # the last of its own states that the project took
    latest: pd.DataFrame
    first_rows: pd.DataFrame
    widget: str = "not drawn yet"
    view: tuple[str, str | None] = "", None  # the page and the tab that last showed it
    warning: str = ""  # of rows that could not be taken


def _filled_cells(frame: pd.DataFrame) -> int:
    return sum(isinstance(cell, str) and cell != "" for cell in frame.to_numpy().ravel())


def _tables() -> dict[str, _Table]:
    """The open island's, by name."""
    tables: dict[str, _Table] = st.session_state.setdefault(f"tables.{workspace().chosen}", {})
    return tables


def _view() -> tuple[str, str | None]:
    return workspace().page, st.session_state.get("tab")


def _table(name: str, frame: pd.DataFrame, looks: str) -> _Table:
    table, jumps, rows = _tables().get(name), workspace().jumps, frame.to_csv()
    if not (table and table.jumps == jumps and table.in_project in (None, rows)):
        table = _tables()[name] = _Table(jumps, looks, rows, frame, frame, frame)
    if table.looks != looks or table.widget not in st.session_state:
        # Back on its page, it shows the project's rows or else those that still wait.
        draft = table.latest.reindex(columns=frame.columns).astype("string")
        table.first_rows, table.taken = draft if table.warning else frame, frame
        table.looks, table.widget = looks, f"rows.{name}.{next(_turns)}"
    table.in_project, table.view = rows, _view()
    return table


def unfinished_tables(out_of_view: bool = True) -> list[str]:
    """Warnings about edits that the project has not taken. A table in view has its own."""
    waiting = (own for own in _tables().values() if own.warning and own.jumps == workspace().jumps)
    return [own.warning for own in waiting if not (out_of_view and own.view == _view())]


def live_table(
    name: str,
    title: str,
    frame: pd.DataFrame,
    values: Callable[[pd.DataFrame], Mapping[str, Any]],
    **options: Any,
) -> None:
    """What cannot be taken yet stays in the table, with the reason below it."""
    space, table = workspace(), _table(name, frame, repr(options))
    place = space.chosen, space.jumps

    def take(edited: pd.DataFrame) -> None:
        table.latest, table.warning = edited.reset_index(drop=True), ""
        try:
            space.adopt(values(edited))
        except InputError as error:
            table.warning = f"Your last edits of the table “{title}” are not applied. {error}"
            raise
        # The project may fill an emptied cell or table again, which only a new widget would show.
        has_emptied = _filled_cells(edited) < _filled_cells(table.taken)
        table.in_project, table.taken = "" if has_emptied else None, edited

    def take_early() -> None:
        """Before the page is drawn, so that a click that came with the edit finds it made."""
        if place == (space.chosen, space.jumps):
            space.echoes.note_cause()
            with suppress(InputError):
                take(_with_edits(table.first_rows, peek(table.widget)))

    edited = st.data_editor(
        table.first_rows,
        key=table.widget,
        on_change=take_early,
        hide_index=True,
        placeholder="",
        **options,
    )
    reason = st.container()  # always there, so that the boxes below keep their places
    if edited.to_csv(index=False) == table.taken.to_csv(index=False):
        table.warning = ""
        return
    try:
        take(edited)
    except InputError as error:
        with reason:
            display.notes([f"Not applied yet. {error}"], "error")
    else:
        rerun()


def _with_guesses_left(typed: list[Row], rows: Sequence[Parameters]) -> list[Row]:
    """A guess stays one until its cell is edited. A row is known by its name, or else its place."""
    olds = [row.model_dump() for row in rows]
    for at, row in enumerate(typed):
        in_place = olds[at] if len(typed) == len(olds) else {}
        old = next((old for old in olds if old["name"] == row["name"]), in_place)
        row[_GUESSED] = [
            name for name in old.get(_GUESSED, ()) if to_jsonable_python(old[name]) == row.get(name)
        ]
    return typed


def row_editor(
    key: str,
    rows: Sequence[Parameters],
    choices: Mapping[str, Mapping[str, str]] | None = None,
    also: Callable[[list[Row]], Mapping[str, Any]] = lambda rows: {},
    columns: Sequence[str] | None = None,
    has_heading: bool = True,
) -> None:
    """`also` gives the other keys that must change along with the rows.

    With `columns`, any other column is shown only if a row has something in it.
    """
    declaration = declarations()[key]
    every = declared(declaration.kind)
    in_use = [n for n, own in every.items() if any(getattr(row, n) != own.default for row in rows)]
    names = every if columns is None else dict.fromkeys([*columns, *in_use])
    fields = {name: every[name] for name in names if name not in (_GUESSED, _STAND_IN)}
    cells = {
        name: [shown(f, getattr(row, name)) or None for row in rows] for name, f in fields.items()
    }

    def values(edited: pd.DataFrame) -> dict[str, Any]:
        typed = [row for row in typed_rows(edited, fields) if row]
        if _GUESSED in declared(declaration.kind):
            typed = _with_guesses_left(typed, rows)
        for row in typed if _STAND_IN in every else ():
            olds = (old.model_dump() for old in rows)
            is_even = not row.keys() & {"hours", "months", "shape", "file"}
            row[_STAND_IN] = is_even and any(
                o[_STAND_IN] and o["name"] == row["name"] for o in olds
            )
        return {key: typed or None, **also(typed)}

    explain = display.heading if has_heading else st.caption
    explain(
        declaration.label + ("" if rows or has_heading else _HOW_TO_ADD),
        help=f"{declaration.help}\n\n`{key}`",
    )
    looks = {name: _column(field, (choices or {}).get(name)) for name, field in fields.items()}
    frame = pd.DataFrame(cells, dtype="string")
    live_table(key, declaration.label, frame, values, num_rows="dynamic", column_config=looks)


def range_table(
    labels: Sequence[str], axes: Sequence[Axis], changes: Callable[[list[Row]], Mapping[str, Any]]
) -> None:
    """`changes` turns the rows into project keys, and raises if they make no sense."""
    cells = {
        name: [shown(field, getattr(axis, name)) for axis in axes]
        for name, field in _FIELDS.items()
    }

    def values(edited: pd.DataFrame) -> Mapping[str, Any]:
        empty = dict.fromkeys(_FIELDS) | {"min": 0.0}
        return changes([empty | row for row in typed_rows(edited, _FIELDS)])

    display.heading(
        "Sizes to try", "Edit any figure. An emptied one is derived from the load again."
    )
    columns = {name: st.column_config.TextColumn(f.label, width=70) for name, f in _FIELDS.items()}
    frame = pd.DataFrame({"Part": labels, **cells}, dtype="string")
    live_table("ranges", "Sizes to try", frame, values, disabled=["Part"], column_config=columns)
