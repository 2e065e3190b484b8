"""Taking the island's files in, by upload or from a weather service."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import PurePath
from typing import Any

import streamlit as st

from engine import InputError, Project
from engine.project.changes import with_edits_of
from engine.project.currency import with_value_of
from engine.project.series import quantities_in, with_file
from engine.readers.download import SERVICES, fetch_weather, nasa_years
from engine.readers.files import DataFile, packed
from engine.readers.formats import open_table, table_for
from engine.readers.units import NOUNS, QUANTITIES, Quantity
from engine.support.files import DATA
from engine.support.formatting import first_few, listed
from pages.parts import actions, change_words, jobs, project_bar, widgets
from pages.parts.open_island import Draft, choices_of, file_in_use
from pages.parts.state import Click, new_project, peek, workspace
from pages.parts.waiting import rerun

_SOURCE = "weather.source"
_OF_CONTENT = re.compile(
    r"load|demand|bills?|facturas?|hourly|monthly|data|profile|kwh?|(19|20)\d\d", re.IGNORECASE
)


def _set_draft(quantity: Quantity, draft: Draft | None) -> None:
    island = workspace().island
    others = {own: waiting for own, waiting in island.drafts.items() if own != quantity}
    island.edit(drafts=others | ({quantity: draft} if draft else {}))


def drop_draft(quantity: Quantity) -> None:
    with workspace().step():
        _set_draft(quantity, None)


def choices_for(quantity: Quantity, file: DataFile) -> Mapping[str, Any]:
    """A file's corrections belong to it, whether it is in use, waits, or was put aside."""
    island = workspace().island
    if (draft := island.drafts.get(quantity)) and draft.file == file:
        return draft.choices
    if file == file_in_use(island.project, quantity):
        return choices_of(island.project, quantity)
    return island.corrections.get((quantity, file.name), {})


def propose(quantity: Quantity, file: DataFile, choices: Mapping[str, Any]) -> None:
    """What does not read yet waits as a draft, and the island keeps the series that it has."""
    space = workspace()
    with space.step():
        try:
            space.take(with_file(space.project, quantity, file, choices))
        except InputError as error:
            _set_draft(quantity, Draft(file, choices, str(error)))
        else:
            _set_draft(quantity, None)


def use(quantity: Quantity, file: DataFile) -> None:
    """The file for the series, with the corrections that it had."""
    space = workspace()
    file = space.island.admit(file)
    space.island.offers.pop(quantity, None)
    if file == file_in_use(space.project, quantity):
        drop_draft(quantity)
    else:
        propose(quantity, file, choices_for(quantity, file))


def retry_drafts() -> None:
    """What a draft lacked, such as a latitude, may have come since. Undo takes both back."""
    space, before = workspace(), workspace().project
    with space.step(is_undoable=False):
        for quantity, draft in space.island.drafts.items():
            propose(quantity, draft.file, draft.choices)
    if space.project is not before:
        rerun()


def answer_offers(accepted: Sequence[Quantity]) -> None:
    """The others stay among the uploads, which each series' card offers."""
    space = workspace()
    offers, space.island.offers = space.island.offers, {}
    with space.step():
        for quantity in accepted:
            if quantity in offers:
                use(quantity, offers[quantity])


def _joined(files: Sequence[DataFile]) -> list[DataFile]:
    """Files that follow each other in time, such as one for each month, become one."""
    if len(files) > 1:
        with suppress(InputError):
            parts = open_table(packed(files), None).parts
            if own := [file for file in files if file.name in parts]:
                return [packed(own), *_joined([file for file in files if file not in own])]
    return list(files)


def _island_named_by(file: DataFile) -> str | None:
    """The file's name without the words for its content, so that `tilos_load` gives Tilos."""
    words = re.split(r"[\s_]+", PurePath(file.name).stem)
    name = " ".join(word for word in words if not _OF_CONTENT.fullmatch(word))[:200].strip()
    return name[:1].upper() + name[1:] or None


def _leave_example() -> list[str]:
    """Its gensets, sizes and prices would not fit, but what the user has typed on it does."""
    space = workspace()
    example = space.island.now
    project, keys = with_edits_of(new_project(), example.opened, example.project)
    with space.step():  # or two islands would have one name
        space.island.edit(project=with_value_of(example.project, example.opened, "name"))
    space.add(project)
    space.island.edit(typed_in={k: own for k, own in example.typed_in.items() if k in keys})
    names = first_few(change_words.labels(keys)) if keys else ""
    return [f"This is a new island, with what you gave on the example: {names}."] if keys else []


def _fill(contents: Mapping[DataFile, Sequence[Quantity]]) -> list[str]:
    """Takes what the island lacks, and offers the rest. Returns what there is to say."""
    space, notes = workspace(), []
    contents = {space.island.admit(file): quantities for file, quantities in contents.items()}
    for quantity in QUANTITIES:
        own = [file for file, quantities in contents.items() if quantity in quantities]
        if not own:
            continue
        file = max(own, key=lambda file: len(table_for(file, quantity, None).lines))
        is_first = quantity == "load" and not space.project.load.file
        if is_first and space.project.name == Project().name:
            space.change({"name": _island_named_by(file)})
        if file == file_in_use(space.project, quantity):
            notes.append(f"The {NOUNS[quantity]} is from '{file.name}' already.")
        elif change_words.users_data(space.project, quantity):
            space.island.offers[quantity] = file
        else:
            if (draft := space.island.drafts.get(quantity)) and draft.file != file:
                notes.append(f"'{draft.file.name}' no longer waits to be the {NOUNS[quantity]}.")
            use(quantity, file)
        if others := [f"'{other.name}'" for other in own if other is not file]:
            notes.append(
                f"For the {NOUNS[quantity]}, '{file.name}' was picked, and not {listed(others)}. "
                "Its card lets you choose."
            )
    return notes


def take_drop(files: Sequence[DataFile]) -> None:
    """Nothing changes unless every file is a table, and one at least is a load or weather."""
    if any(map(project_bar.is_project, files)):
        return project_bar.open_files(files)
    space, apart = workspace(), list[DataFile]()
    for file in files:
        apart.append(file.apart_from(apart))
    contents = {file: quantities_in(file) for file in _joined(list(dict.fromkeys(apart)))}
    unused = [
        f"'{file.name}' is not used: no column of it is a load or weather."
        for file, quantities in contents.items()
        if not quantities
    ]
    if len(unused) == len(contents):
        raise InputError(" ".join([*unused, "If one is, add the file on that series' card."]))
    notes = _leave_example() if space.is_example else []
    is_first = bool(notes) or space.island.opened == new_project()
    with space.step() as said:
        said += notes + unused + _fill(contents)
        if is_first and not space.island.offers:  # Reset should not throw the first data away
            space.island.edit(opened=space.project)
    space.fit_in_memory()
    return None


def take_uploads(
    name: str, label: str, take: Callable[[list[DataFile]], None], **options: Any
) -> None:
    """A box for files. They are taken once, before the page is drawn, and it is empty again."""
    turn = workspace().upload_turns.get(name, 0)
    widget = f"uploader.{name}.{turn}"

    def read(files: list[DataFile]) -> None:
        with st.spinner("Reading your data", show_time=True), workspace().refusing():
            take(files)

    def note() -> None:
        if (uploads := peek(widget)) and workspace().upload_turns.get(name, 0) == turn:
            workspace().upload_turns[name] = turn + 1
            files = project_bar.data_files(uploads if isinstance(uploads, list) else [uploads])
            actions.note(widget, Click(label, partial(read, files)))

    st.file_uploader(label, key=widget, on_change=note, **options)


def drop_zone() -> None:
    space = workspace()
    help = (
        "Tables (CSV, text, .xlsx) with a row for each minute, hour, day or bill, or one typical "
        "day. Exports of meters and wind masts. Weather from EPW, TMY3, NSRDB, PVGIS, NASA POWER, "
        "ERA5, Open-Meteo, SAM and Renewables.ninja. A saved project opens here too."
    )
    label = "**Drop your load and weather files here**, as they come."
    if space.is_example:
        label += " They start a new island."
    take_uploads("any", label, take_drop, accept_multiple_files=True, help=help)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="line-forms"):
        st.caption("No file yet? Fill in a template:", width="content")
        for name, words in (("bills", "Monthly bills"), ("typical-day", "A typical day")):
            content = (DATA / "templates" / f"{name}.csv").read_bytes()
            st.download_button(
                words, content, f"{name}.csv", "text/csv", on_click="ignore", type="tertiary"
            )


def _take_weather(file: DataFile) -> None:
    space = workspace()
    with space.step() as said:
        said += _fill({file: quantities_in(file)})
    space.fit_in_memory()


def _fetch() -> None:
    (latitude, longitude), (service, year) = workspace().project.island.position, peek(_SOURCE)
    if latitude is None or longitude is None:
        raise InputError("To fetch weather, give the latitude and the longitude first.")
    jobs.start(
        "weather",
        f"Asking {SERVICES[service].name}. It can take a minute, and you can go on working.",
        partial(fetch_weather, service, latitude, longitude, year),
        _take_weather,
        is_for_the_island=True,
    )


def position_and_weather() -> None:
    help = (
        "NASA POWER covers the sea and has wind at 50 m. PVGIS has better sun, but wind at 10 m "
        "only, and takes some small islands for sea. Both are models on a coarse grid: a hilltop "
        "is often windier. Only the coordinates are sent, and only when you press the button."
    )
    choices = {("nasa-power", year): f"NASA POWER, {year}" for year in reversed(nasa_years())}
    first = next(iter(choices))
    choices = {first: choices[first], ("pvgis", 0): "PVGIS, a typical year"} | choices
    *cells, source, button = st.columns([4, 4, 4, 5, 4], vertical_alignment="bottom")
    for cell, key in zip(cells, ("latitude", "longitude", "utc_offset_hours"), strict=True):
        with cell:
            widgets.field(f"island.{key}")
    label = "No weather file? Get one from"
    source.selectbox(label, list(choices), format_func=choices.__getitem__, help=help, key=_SOURCE)
    with button:
        icon = ":material/cloud_download:"
        actions.button("Fetch weather", _fetch, "fetch", needs_edits=True, icon=icon)
