"""A card for each series: where it comes from, how its file reads, and what came of it."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine import InputError, Project, presets
from engine.charts import site as charts
from engine.project.preset_files import preset
from engine.project.series import (
    series_of,
    with_figures,
    with_preset_series,
)
from engine.readers.columns import number_columns, offered_columns
from engine.readers.files import DataFile
from engine.readers.formats import sheets_of, table_for
from engine.readers.hourly import HourlySeries
from engine.readers.units import NOUNS, UNITS, Quantity
from engine.report.site import reading_lines, totals
from engine.site.parameters import FILE_KEYS, file_keys
from engine.site.profile import series_values
from engine.site.sun import sun_year
from pages.parts import actions, display, guesses, inputs, widgets
from pages.parts.change_words import EXAMPLE_ANNUAL_KWH, users_data
from pages.parts.island_data import choices_for, drop_draft, propose, take_uploads, use
from pages.parts.open_island import choices_of
from pages.parts.state import peek, workspace
from pages.parts.typed import declarations, label_of, shown, stored

_FIGURES, _PRESET, _FILE = "A few figures", "Preset", "File"
_MAIN_KEYS: dict[Quantity, tuple[str, ...]] = {
    "load": ("annual_kwh", "peak_kw", "min_kw", "shape"),
    "wind": ("mean_speed_ms", "height_m"),
    "solar": ("annual_kwh_per_m2", "monthly_kwh_per_m2_day"),
    "temperature": ("mean_c", "seasonal_swing_c"),
}


def _meanings(quantity: Quantity) -> set[str]:
    """The keys that say what a column's figures are."""
    return {*file_keys(quantity), *(["height_m"] if quantity == "wind" else [])} - {*FILE_KEYS}


def _undone_by(name: str, quantity: Quantity) -> set[str]:
    """Another sheet has other columns, and another column has another unit and meaning."""
    of_a_column = {"unit", "confirmed", *_meanings(quantity)}
    return {"column": of_a_column, "sheet": {"column", "start", *of_a_column}}.get(name, set())


class _Controls:
    def __init__(self, quantity: Quantity, file: DataFile, choices: Mapping[str, Any]) -> None:
        self.quantity, self.file, self.choices = quantity, file, choices

    def _options(
        self, name: str, value: Any, parse: Callable[[Any], Any], part: str = ""
    ) -> dict[str, Any]:
        def write(entered: Any) -> None:
            """From the choices as they are now: another may have come in the same request."""
            dropped, choices = (
                _undone_by(name, self.quantity),
                choices_for(self.quantity, self.file),
            )
            kept = {key: value for key, value in choices.items() if key not in dropped}
            propose(self.quantity, self.file, kept | {name: parse(entered)})

        key = f"{self.quantity}.{name}"
        declaration = declarations()[key]
        widget = f"file.{key}{part}.{hash(self.file)}.{self.choices.get('sheet')}"
        label = {"label": label_of(declaration, ""), "help": f"{declaration.help}\n\n`{key}`"}
        return label | widgets.synced(widget, value, write)

    def pick(self, name: str, options: Sequence[str], detected: str | None, empty: str) -> None:
        value = detected if detected in options else self.choices.get(name)
        options = [*options] if value is None or value in options else [value, *options]
        st.selectbox(
            options=options, index=None, placeholder=empty, **self._options(name, value, _same)
        )

    def columns(self, options: Sequence[str], read: Sequence[str], may_add: bool) -> DeltaGenerator:
        """Returns the place beside the first column's box."""
        first, added = read[0] if read else None, list(read[1:])
        left, right = st.columns(2)

        def with_first(name: str | None) -> list[str]:
            return [name, *(other for other in added if other != name)] if name else []

        known = list(dict.fromkeys([*options, *read]))
        choice = self._options("column", first, with_first)
        left.selectbox(options=known, index=None, placeholder="choose", **choice)
        if added or may_add:
            more = self._options(
                "column", added, lambda names: [*filter(None, [first]), *names], "added"
            )
            more |= {
                "label": "Add more columns",
                "help": "For a load in parts: tariffs, phases, gensets or an inverter's flows.",
            }
            others = [name for name in known if name != first]
            st.multiselect(options=others, placeholder="none", **more)
        return right

    def yes_or_no(self, name: str, detected: bool | None) -> None:
        value = self.choices.get(name) if detected is None else detected
        st.selectbox(
            options=(True, False),
            index=None,
            format_func=lambda is_so: "Yes" if is_so else "No",
            placeholder="from the figures",
            **self._options(name, value, _same),
        )

    def type_in(self, name: str, empty: str) -> None:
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
    ask, understood = _Controls(quantity, file, choices), series.understood if series else None
    asked = choices.get("column") or ()
    read = understood.columns if understood else [asked] if isinstance(asked, str) else asked
    try:
        table = table_for(file, quantity, choices.get("sheet"), *read[:1])
    except InputError:
        table = None  # the draft's fault says why
    with suppress(InputError):
        if len(sheets := sheets_of(file)) > 1:
            parts = list(table.parts) if table and series else []
            sheet = next(iter(parts), table.sheet) if table and series and len(parts) < 2 else None
            ask.pick("sheet", sheets, sheet, "all, joined" if len(parts) > 1 else "choose")
    if table is None:
        return
    facts = {fact.key: fact.value for fact in series.facts} if series else {}
    bases = {unit.name: unit.base for unit in UNITS[quantity]}
    base = series.unit if series else bases.get(choices.get("unit", ""))
    may_add = len(offered_columns(table, quantity)) > 1 and (quantity == "load" or base == "kW")
    with ask.columns(number_columns(table), read, may_add):
        ask.pick(
            "unit", list(bases), understood.unit_name if understood else None, "from the header"
        )
    left, right = st.columns(2)
    with left:
        if understood and len(understood.starts) > 1:
            ask.pick("start", understood.starts, understood.start, "automatic")
        else:
            taken = understood.start if understood else None
            ask.type_in("start", f"automatic: {taken}" if taken else "as 2023-01-01")
    with right:
        if quantity == "wind" and base == "m/s":
            ask.type_in("height_m", f"{facts['height_m']:g}, a guess" if series else "10")
        elif "power_factor" in facts:
            ask.type_in("power_factor", "1, a guess")
        elif quantity in ("wind", "solar") and base in ("kW", None):
            ask.type_in("capacity_kw", "for a plant's output")
    if quantity == "load" and (
        choices.get("billed_peak_kw") or (series and series.made_from in ("months", "days"))
    ):
        with right:
            ask.type_in(
                "billed_peak_kw", f"automatic: {workspace().project.setting().site.peak_kw:.0f}"
            )
    if "running_total" in facts:
        with right:
            ask.yes_or_no("running_total", facts["running_total"])
    if quantity == "solar" and base in ("W/m2", None):
        ask.switch("in_array_plane")
    if series is None or choices.get("part_year"):
        ask.switch("part_year")
    with st.expander("Dates, clock and decimal mark", key=f"file.more.{quantity}"):
        ask.pick("stamps", ("start", "end", "month"), facts.get("stamps"), "from the format")
        ask.type_in("utc_offset_hours", "the island's clock")
        ask.pick("decimal", (".", ","), None, "from the figures")
        if quantity == "load" and "running_total" not in facts:
            ask.yes_or_no("running_total", None)


def _attempt(quantity: Quantity, change: Callable[[Project], Project]) -> None:
    space = workspace()
    with space.refusing(), space.step() as said:
        before = space.project
        space.take(change(before))
        drop_draft(quantity)
        old, new = before.source(quantity), space.project.source(quantity)
        if old != new and not (old.file or new.file) and users_data(before, quantity):
            said.append(f"The {NOUNS[quantity]} is now an example's, in place of your figures.")


def _way(quantity: Quantity) -> str:
    """The user's choice holds until the series changes its file."""
    space, key = workspace(), f"way.{quantity}"
    draft, file = space.island.drafts.get(quantity), space.project.source(quantity).file
    situation = space.chosen, file, None if draft is None else draft.file
    if st.session_state.get(f"{key}.for") != situation or key not in st.session_state:
        st.session_state[f"{key}.for"] = situation
        st.session_state[key] = _FILE if file or draft else _FIGURES

    def chosen() -> None:
        if peek(key) == _FIGURES:
            _attempt(quantity, lambda project: with_figures(project, quantity))

    way = st.segmented_control(
        f"Where the {NOUNS[quantity]} comes from",
        (_FIGURES, _PRESET, _FILE),
        key=key,
        required=True,
        on_change=chosen,
        label_visibility="collapsed",
    )
    return str(way)


def _figures(quantity: Quantity) -> None:
    main = _MAIN_KEYS[quantity]
    widgets.field_grid([f"{quantity}.{name}" for name in main], columns=2)
    if others := inputs.keys_of(quantity, (*main, "growth", *file_keys(quantity))):
        with st.expander("More figures", key=f"figures.more.{quantity}"):
            widgets.field_grid(others, columns=2)


def _preset(quantity: Quantity) -> None:
    key = f"borrow.{workspace().chosen}.{quantity}"

    def borrow() -> None:
        if name := peek(key):
            _attempt(quantity, lambda project: with_preset_series(project, quantity, preset(name)))

    st.selectbox(
        f"Take the {NOUNS[quantity]} of",
        presets(),
        index=None,
        format_func=lambda name: preset(name).name,
        placeholder="choose an island",
        key=key,
        on_change=borrow,
    )


def _file(quantity: Quantity) -> None:
    space = workspace()
    files = space.island.uploads | {file.name: file for file in space.project.files}
    draft = space.island.drafts.get(quantity)
    file = draft.file if draft else files.get(space.project.source(quantity).file or "")
    if files:
        st.selectbox(
            "File",
            list(files),
            index=None,
            placeholder="one that is already here",
            label_visibility="collapsed",
            **widgets.synced(
                f"file.{quantity}.{hash(tuple(files))}",
                file.name if file and file.name in files else None,
                lambda name: use(quantity, files[name]) if name else None,
            ),
        )
    if draft:
        controls(quantity, draft.file, draft.choices, None)
    elif file:
        series = series_of(space.project, quantity)
        controls(quantity, file, choices_of(space.project, quantity), series)
    place = st.expander("Another file", key=f"file.other.{quantity}") if file else st.container()
    with place:
        take_uploads(quantity, f"A file with the {NOUNS[quantity]}", partial(_take, quantity))


def _take(quantity: Quantity, files: list[DataFile]) -> None:
    use(quantity, files[0])
    workspace().fit_in_memory()


def _outcome(quantity: Quantity) -> None:
    space, noun = workspace(), NOUNS[quantity]
    if draft := space.island.drafts.get(quantity):
        display.notes(
            [draft.fault, f"Until the file can be read, the island keeps the {noun} below."],
            "error",
        )
        is_in_use = draft.file.name == space.project.source(quantity).file
        label = "Go back to how it was read" if is_in_use else "Leave this file out"
        actions.button(
            label, partial(drop_draft, quantity), f"leave.{quantity}", icon=":material/close:"
        )
    series = series_of(space.project, quantity)
    values, unit = series_values(
        space.project.setting().site, space.project.setting().sky, quantity
    )
    if series:
        display.facts(reading_lines(series))
        guesses.on_card(quantity)
        own = f"{series.understood.subject}"
        display.notes((note.replace(own, "It") for note in series.doubts), "warning")
        repairs = (
            note.replace(f"{own}:", "Repaired:").replace(own, "It") for note in series.repairs
        )
        display.notes(repairs, "info")
    else:
        display.facts({"Synthetic year": totals(values, unit)})
        if quantity == "solar":
            notes = sun_year(space.project.setting().sky).warnings
            air = series_of(space.project, "temperature")
            display.notes((note for note in notes if not air or note not in air.notes), "warning")
    if quantity == "load" and space.project.load.annual_kwh == EXAMPLE_ANNUAL_KWH:
        display.notes(["This demand is only an example. Type yours, or add a file."], "warning")
    if series and not series.made_from:
        figure = charts.year_of(
            series.values, series.unit, quantity, series.is_filled, series.is_odd
        )
    else:
        figure = charts.year_of(values, unit, quantity)
    display.chart(figure, f"year.{quantity}", f"The {noun} through the year")


def show(quantity: Quantity) -> None:
    with st.container(border=True, key=f"card-{quantity}"):
        controls, outcome = st.columns([5, 7], gap="medium")
        with controls:
            with st.container(horizontal=True, vertical_alignment="center"):
                display.heading(NOUNS[quantity].capitalize())
                way = _way(quantity)
            {_FIGURES: _figures, _PRESET: _preset, _FILE: _file}[way](quantity)
        with outcome, st.container(gap="xsmall"):
            try:
                _outcome(quantity)
            except InputError as error:  # a study without PV lets the sun go unchecked
                display.notes([str(error)], "error")
