"""The top of every sidebar: which island, and New, Open, Save, Undo and Reset."""

from collections.abc import Sequence
from functools import partial

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from engine import InputError
from engine.project.files import open_upload, project_bytes
from engine.readers.files import DataFile
from engine.support.formatting import first_few
from pages.parts import actions, address, change_words, display, downloads
from pages.parts.open_island import Version
from pages.parts.shell import ISLAND_PAGE
from pages.parts.state import Click, Notice, new_project, peek, workspace
from pages.parts.waiting import rerun

_OPENINGS, _FAILED = "open.count", "open.failed"


def data_files(uploads: Sequence[UploadedFile]) -> list[DataFile]:
    return [DataFile(upload.name, upload.getvalue()) for upload in uploads]


def is_project(file: DataFile | UploadedFile) -> bool:
    return file.name.lower().endswith(".toml")


def open_files(files: Sequence[DataFile]) -> None:
    """A project becomes one more island, so a file that fails changes nothing."""
    space, projects = workspace(), [file for file in files if is_project(file)] or files
    if len(projects) != 1:
        raise InputError("Choose one project file (.toml), and any data files that it names.")
    project = open_upload(projects[0], files)
    project.setting()
    space.add(project)
    used = {projects[0].content, *(file.content for file in project.files)}
    curves = projects[0].content if project.turbine_models else b""
    others = [f for f in files if f.content not in used and f.name.encode() not in curves]
    if names := [f"'{space.island.admit(file).name}'" for file in others]:
        words = f"The project does not name {first_few(names)}. Your island's cards let you choose."
        space.notice = Notice([words])
    space.fit_in_memory()


@st.dialog("Open a project")
def _open_dialog(opening: int) -> None:
    """Each opening has a box of its own, which starts empty."""
    uploads = st.file_uploader(
        "A saved project (.toml). If it names data files, choose them with it.",
        accept_multiple_files=True,
        key=f"open.files.{opening}",
    )
    st.page_link(ISLAND_PAGE, label="Load and weather files go to Your island")
    failed = st.session_state.get(_FAILED, set())
    if any(is_project(upload) and upload.file_id not in failed for upload in uploads):
        # Another project takes the place of one that failed. Its data files may still be needed.
        uploads = [upload for upload in uploads if upload.file_id not in failed]
    elif tried := [upload for upload in uploads if is_project(upload)][:-1]:
        uploads = [upload for upload in uploads if upload not in tried]
    if uploads:
        try:
            with st.spinner("Opening the project"):
                open_files(data_files(uploads))
        except InputError as error:
            st.session_state[_FAILED] = failed | {u.file_id for u in uploads if is_project(u)}
            display.notes([str(error), "Your open project is as it was."], "error")
        else:
            rerun()


def _picker() -> None:
    space = workspace()
    titles: dict[str, str] = {}
    for key, island in space.islands.items():
        title = island.project.name
        while title in titles.values():  # the browser tells options apart by their text
            title += " (2)"
        titles[key] = title

    # A new widget whenever the list changes, since it remembers its choice as text.
    widget = f"island.{hash(tuple(titles.values()))}"

    def choose() -> None:
        """What was typed in the same moment belongs to the island that is left."""
        actions.note("island", Click("Island", partial(space.choose, peek(widget))))

    st.session_state[widget] = space.chosen
    st.selectbox(
        "Island",
        list(titles),
        format_func=titles.__getitem__,
        key=widget,
        on_change=choose,
        label_visibility="collapsed",
    )


def _save() -> None:
    project = workspace().project
    name = f"{downloads.file_stem(project)}.toml"
    downloads.send(name, "application/toml", project_bytes(project))


def _as_opened() -> Version:
    opened = workspace().island.opened
    return Version(opened, opened)


def what_reset_takes() -> list[str]:
    now = workspace().island.now
    data = change_words.lost_data(now, _as_opened())
    others = change_words.differences(now, _as_opened())[len(data) :]
    return [*data, *([f"your changes to {first_few(others)}"] if others else [])]


def reset() -> None:
    space = workspace()
    with space.step() as said:
        if parts := what_reset_takes():
            said.append(f"Reset took away {first_few(parts)}.")
        elif space.project == space.island.opened:
            said.append("This island is as it was opened.")
        space.jump_to(_as_opened())
        space.island.slider_tops.clear()


def _reset_or_ask() -> None:
    space = workspace()
    if change_words.lost_data(space.island.now, _as_opened()):
        space.asks_to_reset, space.notice = True, None
    else:
        reset()


def show() -> None:
    """No button is ever disabled: a value that is typed but not yet sent gives each one work."""
    space = workspace()
    _picker()
    with st.container(horizontal=True, gap="xxsmall", key="island-buttons", wrap=False):
        actions.button("New", start_own, "bar.new", width="stretch")
        if st.button("Open", width="stretch"):
            st.session_state[_OPENINGS] = st.session_state.get(_OPENINGS, 0) + 1
            _open_dialog(st.session_state[_OPENINGS])
        actions.button("Save", _save, "bar.save", needs_edits=True, width="stretch")
        actions.button("Undo", space.undo, "bar.undo", width="stretch")
        actions.button("Reset", _reset_or_ask, "bar.reset", width="stretch")
    address.keep_for_a_reload()


def start_own() -> None:
    workspace().add(new_project())
    st.switch_page(ISLAND_PAGE)


def invitation() -> None:
    """On an example. The styles put it at the end of the navigation, where there is room."""
    if workspace().is_example:
        with st.container(horizontal=True, vertical_alignment="center", key="invitation"):
            st.markdown("This island is an example.", width="content")
            icon = ":material/arrow_forward:"
            actions.button("Plan your own island", start_own, "own", type="primary", icon=icon)
