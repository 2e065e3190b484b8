"""The controls that correct how a file is read."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from engine import InputError
from engine.readers.columns import number_columns
from engine.readers.files import DataFile
from engine.readers.formats import open_table, sheets_of
from engine.readers.hourly import HourlySeries
from engine.readers.units import UNITS, Quantity
from engine.site.parameters import FILE_KEYS
from pages.parts import widgets
from pages.parts.island.intake import propose
from pages.parts.state import workspace
from pages.parts.typed import declarations, label_of, shown, stored

_MEANINGS = {"wind": ("height_m", "capacity_kw"), "solar": ("in_array_plane", "capacity_kw")}
# Another sheet has other columns, and another column has another unit and meaning.
_OF_A_COLUMN = ("unit", "height_m", "in_array_plane", "capacity_kw")
_RESETS = {"column": _OF_A_COLUMN, "sheet": ("column", "start", *_OF_A_COLUMN)}


def present_choices(quantity: Quantity) -> dict[str, Any]:
    source = workspace().project.source(quantity)
    return {key: getattr(source, key) for key in (*FILE_KEYS[1:], *_MEANINGS.get(quantity, ()))}


class _Controls:
    def __init__(self, quantity: Quantity, file: DataFile, choices: Mapping[str, Any]) -> None:
        self.quantity, self.file, self.choices = quantity, file, choices

    def _options(self, name: str, value: Any, parse: Callable[[Any], Any]) -> dict[str, Any]:
        def write(entered: Any) -> None:
            kept = {k: v for k, v in self.choices.items() if k not in _RESETS.get(name, ())}
            propose(self.quantity, self.file, kept | {name: parse(entered)})

        key = f"{self.quantity}.{name}"
        declaration = declarations()[key]
        widget = f"file.{key}.{hash(self.file)}.{self.choices.get('sheet')}"
        label = {"label": label_of(declaration, ""), "help": f"{declaration.help}\n\n`{key}`"}
        return label | widgets.synced(widget, value, write)

    def pick(self, name: str, options: Sequence[str], found: str | None, empty: str) -> None:
        value = found if found in options else self.choices.get(name)
        options = [*options] if value is None or value in options else [value, *options]
        st.selectbox(
            options=options, index=None, placeholder=empty, **self._options(name, value, _same)
        )

    def type_in(self, name: str, empty: str = "automatic") -> None:
        declaration = declarations()[f"{self.quantity}.{name}"]

        def parse(text: str) -> Any:
            return stored(declaration, text, declaration.label)

        options = self._options(name, shown(declaration, self.choices.get(name)), parse)
        st.text_input(placeholder=empty, autocomplete="off", **options)

    def switch(self, name: str) -> None:
        st.toggle(**self._options(name, bool(self.choices.get(name)), _same))


def _same(value: Any) -> Any:
    return value


def controls(
    quantity: Quantity, file: DataFile, choices: Mapping[str, Any], series: HourlySeries | None
) -> None:
    """`series` is None while the file does not read."""
    ask, found = _Controls(quantity, file, choices), series.found if series else None
    try:
        sheets = sheets_of(file)
        if len(sheets) > 1:
            ask.pick("sheet", sheets, choices.get("sheet") or sheets[0], "choose")
        columns = number_columns(open_table(file, choices.get("sheet")))
    except InputError:
        return  # the draft's fault says why
    bases = {unit.name: unit.base for unit in UNITS[quantity]}
    left, right = st.columns(2)
    with left:
        ask.pick("column", columns, found.column if found else None, "choose")
    with right:
        ask.pick("unit", list(bases), found.unit_name if found else None, "from the header")
    base = series.unit if series else bases.get(choices.get("unit", ""))
    with left:
        if found and len(found.starts) > 1:
            ask.pick("start", found.starts, found.start, "automatic")
        else:
            ask.type_in("start")
    with right:
        if quantity == "wind" and base == "m/s":
            ask.type_in("height_m", "10")
        elif quantity in _MEANINGS and base in ("kW", None):
            ask.type_in("capacity_kw", "for a plant's output")
    if quantity == "solar" and base in ("W/m2", None):
        ask.switch("in_array_plane")
    if series is None or choices.get("part_year"):
        ask.switch("part_year")
    with st.expander("Clock and decimal mark", key=f"file.more.{quantity}"):
        ask.type_in("utc_offset_hours")
        ask.pick("decimal", (".", ","), None, "automatic")
