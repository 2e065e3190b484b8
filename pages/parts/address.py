"""The address bar holds the settings, so that a link, a reload or Back restores the view."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from urllib.parse import urlencode

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from engine import InputError, presets
from engine.project.links import PRESET, from_link, link_query, uploaded_series
from pages.parts import actions, change_words, kept
from pages.parts.open_island import Version
from pages.parts.state import Workspace, workspace

_TAB, _TOO_LONG = "tab", "incomplete"
_LONGEST_QUERY = 8000  # characters; servers and mailers cut longer addresses
_STEPS_BACK = 100


def _show(space: Workspace, key: str, version: Version) -> None:
    space.choose(key)
    with space.step() as said:
        said += change_words.replacements(space.project, version.project)
        space.jump_to(version)


def _open_link(space: Workspace, query: Mapping[str, str], is_new: bool) -> None:
    """Back opens one too, if the window has been reloaded since it was at that address."""
    try:
        project = from_link(query).project
        project.setting()
    except InputError as error:
        space.refusal = f"This link cannot be opened. {error}"
        return
    is_own_without_data = not (space.is_example or space.project.files)
    if is_new and project.based_on:
        space.choose(project.based_on)
        space.island.edit(project=project)
    elif project.based_on or (is_own_without_data and not is_new):
        key = project.based_on or space.chosen
        _show(space, key, replace(space.islands[key].now, project=project))
    else:
        space.add(project)


def follow(first_island: str, is_a_papers: bool = False) -> Workspace:
    """The address leads when a window opens and after Back; otherwise it may lag behind.

    A paper's page opens on its own island, until the user has picked or changed one.
    """
    is_new, space = "workspace" not in st.session_state, workspace(first_island)
    is_new_page = space.page != actions.page_of_the_run()
    if is_new or getattr(get_script_run_ctx(), "is_history_navigation", False):
        query = st.query_params.to_dict()
        st.session_state["address.tab"] = query.pop(_TAB, "")
        if seen := space.visited.get(urlencode(query)):
            _show(space, *seen)
        elif is_new and (window := kept.find(urlencode(query))):
            space.islands |= window.islands
            space.choose(window.chosen)
        elif window := kept.before_the_reload(urlencode(query)):
            space.islands.setdefault(window.chosen, island := window.islands[window.chosen])
            _show(space, window.chosen, island.now)
        elif _TOO_LONG in query:
            space.refusal = "This project had too many settings for a link. Open its saved file."
        elif PRESET in query or any("." in key for key in query):
            _open_link(space, {PRESET: first_island} | query, is_new)
    elif is_a_papers and is_new_page and space.island.is_untouched and not space.is_island_picked:
        space.chosen = first_island
    return space


def linked_tab() -> str | None:
    """Where a link or Back has just named one; empty for the first."""
    tab: str | None = st.session_state.get("address.tab")
    return tab


def open_linked_tab(views: Mapping[str, Sequence[str]], former: Mapping[str, str]) -> None:
    """`views` are those within each tab, which a link may name too."""
    if (wanted := st.session_state.pop("address.tab", None)) is None:
        return
    wanted = former.get(wanted, wanted)
    tab = next((tab for tab, own in views.items() if wanted in (tab, *own)), next(iter(views)))
    st.session_state[_TAB] = tab
    if views[tab]:
        st.session_state[f"view.{tab}"] = wanted if wanted in views[tab] else views[tab][0]


def query() -> dict[str, str]:
    space = workspace()
    if space.linked is None or space.linked[0] is not space.project:
        space.linked = space.project, link_query(space.project)
    keys = dict(space.linked[1])
    return keys if len(urlencode(keys)) <= _LONGEST_QUERY else {_TOO_LONG: "1"}


def keep_for_a_reload() -> None:
    """What the address cannot hold, and a line that says so."""
    space, keys = workspace(), query()
    used = {
        key: island
        for key, island in space.islands.items()
        if key not in presets() or key == space.chosen or not island.is_untouched
    }
    island = space.island
    has_data = bool(uploaded_series(island.project) or island.uploads) or _TOO_LONG in keys
    has_data |= bool(island.project.plan.file_names)
    if has_data or len(used) > 1 or kept.is_kept():
        is_kept = kept.keep(urlencode(keys), kept.Window(space.chosen, used))
        fate = f"is kept for {kept.HOURS_KEPT} hours" if is_kept else "is too large to reload"
        if has_data or not is_kept:
            st.caption(f"Your data {fate}. **Save** keeps it for good; a link does not.")


def write(tab: str | None) -> None:
    space, keys = workspace(), query()
    visited = space.visited
    visited.pop(urlencode(keys), None)
    visited[urlencode(keys)] = space.chosen, space.island.now
    if len(visited) > _STEPS_BACK:
        del visited[next(iter(visited))]
    keys |= {_TAB: tab} if tab else {}
    if keys != st.query_params.to_dict():
        st.query_params.from_dict(keys)
