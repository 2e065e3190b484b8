"""One card for each series: where it comes from, and what it then comes to."""

from collections.abc import Callable

import streamlit as st

from engine import InputError, Project, presets
from engine.charts import site as charts
from engine.project.preset_files import preset
from engine.project.series import series_of, with_figures, with_preset_series
from engine.readers.columns import NOUNS
from engine.readers.units import QUANTITIES, Quantity
from engine.report.reading import reading_lines, totals
from engine.site.parameters import FILE_KEYS
from engine.site.profile import series_values
from pages.parts import display, inputs, widgets
from pages.parts.island import file_choices, intake
from pages.parts.state import EXAMPLE_ANNUAL_KWH, workspace

_FIGURES, _PRESET, _FILE = "A few figures", "Preset", "File"
_MAIN_KEYS: dict[Quantity, tuple[str, ...]] = {
    "load": ("annual_kwh", "peak_kw", "min_kw", "shape"),
    "wind": ("mean_speed_ms", "height_m"),
    "solar": ("annual_kwh_per_m2", "monthly_kwh_per_m2_day"),
    "temperature": ("mean_c", "seasonal_swing_c"),
}
_ELSEWHERE = (*FILE_KEYS, "growth", "capacity_kw", "in_array_plane")


def _attempt(quantity: Quantity, change: Callable[[Project], Project]) -> None:
    space = workspace()
    try:
        space.take(change(space.project))
    except InputError as error:
        space.refusal = str(error)
    else:
        space.island.drafts.pop(quantity, None)


def _way(quantity: Quantity) -> str:
    """The user's choice holds until the series changes its file."""
    space, key = workspace(), f"way.{quantity}"
    draft, file = space.island.drafts.get(quantity), space.project.source(quantity).file
    situation = space.chosen, file, draft and draft.file
    if st.session_state.get(f"{key}.for") != situation or key not in st.session_state:
        st.session_state[f"{key}.for"] = situation
        st.session_state[key] = _FILE if file or draft else _FIGURES

    def chosen() -> None:
        if st.session_state[key] == _FIGURES:
            space.island.uploads |= {file.name: file for file in space.project.files}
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
    if others := inputs.keys_of(quantity, (*main, *_ELSEWHERE)):
        with st.expander("More figures", key=f"figures.more.{quantity}"):
            widgets.field_grid(others, columns=2)


def _preset(quantity: Quantity) -> None:
    key = f"borrow.{workspace().chosen}.{quantity}"

    def borrow() -> None:
        if name := st.session_state[key]:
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
                lambda name: intake.propose(quantity, files[name], {}) if name else None,
            ),
        )
    if draft:
        file_choices.controls(quantity, draft.file, draft.choices, None)
    elif file:
        series = series_of(space.project, quantity)
        file_choices.controls(quantity, file, file_choices.present_choices(quantity), series)
    place = st.expander("Another file", key=f"file.other.{quantity}") if file else st.container()
    with place:
        for upload in intake.fresh_uploader(quantity, f"A file with the {NOUNS[quantity]}"):
            with st.spinner("Reading the file"):
                intake.propose(quantity, upload, {})
            st.rerun()


def _outcome(quantity: Quantity) -> None:
    space, noun = workspace(), NOUNS[quantity]
    if draft := space.island.drafts.get(quantity):
        display.notes([draft.fault, f"Until then, the island keeps the {noun} below."], "error")
    series = series_of(space.project, quantity)
    values, unit = series_values(
        space.project.setting().site, space.project.setting().sky, quantity
    )
    if series:
        display.facts(reading_lines(series))
        own = f"{series.found.subject}"
        display.notes((note.replace(own, "It") for note in series.doubts), "warning")
        repairs = (
            note.replace(f"{own}:", "Repaired:").replace(own, "It") for note in series.repairs
        )
        display.notes(repairs, "info")
    else:
        display.facts({"Synthetic year": totals(values, unit)})
    if quantity == "load" and space.project.load.annual_kwh == EXAMPLE_ANNUAL_KWH:
        display.notes(["This demand is only an example. Type yours, or add a file."], "warning")
    if series and not series.is_monthly:
        figure = charts.year_of(
            series.values, series.unit, quantity, series.is_filled, series.is_odd
        )
    else:
        figure = charts.year_of(values, unit, quantity)
    display.chart(figure, f"year.{quantity}", f"The {noun} through the year")


def data(_: Project) -> None:
    files, position = st.columns([5, 7], gap="medium")
    with files:
        intake.drop_zone()
    with position:
        intake.position_and_weather()
    for quantity in QUANTITIES:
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
