"""The questions on a river or another source, and on heat. Each stays folded until it is used."""

from collections.abc import Callable
from pathlib import PurePath
from typing import Any

import streamlit as st

from engine import InputError
from engine.project.model import case_of
from engine.project.series import with_plans_file
from engine.readers.files import DataFile
from engine.site.parameters import FILE_KEYS
from pages.parts import dated, display, inputs, widgets
from pages.parts.island_data import take_uploads
from pages.parts.row_editor import row_editor
from pages.parts.state import peek, workspace
from pages.parts.typed import number_from

_OF_A_SOURCE = (
    *("name", "existing_kw", "monthly_output", "monthly_flow_m3_per_s", "head_m"),
    *("price_per_kw", "max_kw"),
)
_FOR_A_FILE = {"head_m": "Head (m) of a flow file", "capacity_kw": "Rating (kW) of an output file"}


def _take(file: DataFile, keys: Callable[[str], dict[str, Any]]) -> None:
    """Only if Plan can read it."""
    space = workspace()
    changed = with_plans_file(space.project, file, keys)
    case = case_of(changed)
    case.refuse(case.nothing_new)
    space.take(changed)
    space.fit_in_memory()


def _add_source(files: list[DataFile]) -> None:
    row: dict[str, Any] = {"name": PurePath(files[0].name).stem[:60]}
    for key, label in _FOR_A_FILE.items():
        if text := (peek(f"source.{key}") or "").strip():
            row[key] = number_from(text, label)
    rows = workspace().project.plan.sources
    try:
        _take(files[0], lambda name: {"plan.sources": [*rows, row | {"file": name}]})
    except InputError as error:
        hint = " For flows give the head first, and for an output its rating." * (len(row) == 1)
        raise InputError(f"{error}{hint}") from None


def sources() -> None:
    with dated.folded("Is there a river, geothermal power or another source?", "plan.sources"):
        st.caption(
            "Give its output as twelve percentages of the rating, or a river's twelve flows with "
            "the head. With a price, Plan may build more."
        )
        is_whole = st.session_state.get("source.columns")
        columns = None if is_whole else _OF_A_SOURCE
        row_editor(
            "plan.sources", workspace().project.plan.sources, columns=columns, has_heading=False
        )
        st.toggle("Every column, such as the residual flow and dry years", key="source.columns")
        st.caption("Or add one from a file of flows or of output. Give its head or rating first.")
        *boxes, upload = st.columns([1, 1, 2], vertical_alignment="bottom")
        for cell, (key, label) in zip(boxes, _FOR_A_FILE.items(), strict=True):
            cell.text_input(label, key=f"source.{key}", autocomplete="off")
        with upload:
            take_uploads("source", "The file", _add_source)


def _heat_file(files: list[DataFile]) -> None:
    keys = dict.fromkeys((*FILE_KEYS, "stand_in", "annual_kwh"))
    _take(files[0], lambda name: {"plan.heat": keys | {"file": name}})


def heat() -> None:
    table = workspace().project.plan.heat
    key = "plan.heat.file" if table.file else "plan.heat.annual_kwh"
    with dated.folded("Do the gensets heat buildings, or could surplus heat them?", key, "heat"):
        unread = (*FILE_KEYS, "stand_in", *(["base_c"] if table.file else []))
        keys = inputs.keys_of("plan.heat", unread)
        widgets.field_grid(keys if table.annual_kwh or table.file else keys[:1])
        with st.container():
            if table.file:
                without = {"Remove the file": {"plan.heat": dict.fromkeys(FILE_KEYS)}}
                display.line(f"Its hours come from '{table.file}'.", without, "heat-file")
                widgets.field_grid(
                    [f"plan.heat.{name}" for name in ("column", "unit", "confirmed")]
                )
        take_uploads("heat", "Or give its hours in a file", _heat_file)
