"""Every parameter: a group at a time, by a search, or those that have been changed."""

import re
from collections.abc import Mapping, Sequence
from functools import partial

import streamlit as st

from engine import Project
from engine.plant.setting import Setting
from engine.project.currency import with_value_of
from engine.project.preset_files import preset_under
from engine.readers.units import QUANTITIES
from engine.site.parameters import FILE_KEYS
from engine.studies.registry import STUDIES
from engine.support.declarations import converted, declared
from engine.support.formatting import counted
from pages.parts import actions, display, inputs, widgets
from pages.parts.inputs import Group
from pages.parts.row_editor import row_editor
from pages.parts.state import new_project, workspace
from pages.parts.typed import declarations, shown

_SEARCH, _GROUP, _CHANGED = "inputs.search", "inputs.group", "Changed"
_MOST_SHOWN = 24
_STUDIES = {study.key: study.title for study in STUDIES.values()}
# A file's card and Compare's list are where these can be changed without harm.
_ELSEWHERE = {"format", "based_on", "compare.pins"} | {
    f"{quantity}.{name}" for quantity in QUANTITIES for name in (*FILE_KEYS, "stand_in")
}


def _keys() -> list[str]:
    return [key for key in declarations() if key not in _ELSEWHERE]


def _place(key: str) -> str:
    """Tells apart inputs of one name, as in `Plan › existing`."""
    tables = [_STUDIES.get(name) or name.replace("_", " ") for name in key.split(".")[:-1]]
    place = " › ".join(tables) or "project"
    is_papers = key.partition(".")[0] in _STUDIES.keys() - {"plan"}
    return f"Papers › {place}" if is_papers else place[0].upper() + place[1:]


def matching(text: str, own: str) -> list[str]:
    """Those with every word. Labels go before help, and other studies' inputs come last."""

    def has_words(within: str) -> bool:
        return all(word in within.casefold() for word in re.split(r"[\s“”\"]+", text.casefold()))

    ranks = {}
    for key in _keys():
        declaration, table = declarations()[key], key.partition(".")[0]
        name = f"{declaration.label} {key}{' price cost' if declaration.is_money else ''}"
        columns = declared(declaration.kind).values() if declaration.is_table else ()
        more = " ".join([_place(key), declaration.help, *(column.label for column in columns)])
        if has_words(f"{name} {more}"):
            is_others = table in _STUDIES and table != own
            is_in_label = has_words(declaration.label)
            ranks[key] = is_others, not has_words(name), not is_in_label, declaration.is_table
    return sorted(ranks, key=ranks.__getitem__)


def _differs(base: Project, key: str) -> bool:
    project = workspace().project
    if key in project.euro_prices:
        return bool(project.euro_prices[key] != base.euro_prices.get(key))
    return bool(project.value(key) != base.value(key)) or widgets.is_by_region(base, key)


def _go_back(base: Project, key: str) -> None:
    space = workspace()
    space.take(with_value_of(space.project, base, key))


def _way_back(base: Project, key: str) -> None:
    declaration, value = declarations()[key], base.value(key)
    if key in base.euro_prices:
        value = converted(value, workspace().project.rate)
    if declaration.is_table:
        words = "how it was"
    elif widgets.is_by_region(base, key):
        words = "the region's"
    elif isinstance(value, bool):
        words = "yes" if value else "no"
    else:
        words = shown(declaration, value) or declaration.if_empty
    actions.button(
        f"Back to {words if len(words) < 24 else 'how it was'}",
        partial(_go_back, base, key),
        f"back.{key}",
        icon=":material/undo:",
        type="tertiary",
    )


def _listing(keys: Sequence[str], base: Project, setting: Setting) -> None:
    def foot(key: str) -> None:
        with st.container(horizontal=True, vertical_alignment="center", key=f"line-{key}"):
            st.caption(_place(key), width="content")
            if _differs(base, key):
                _way_back(base, key)

    single = [key for key in keys if not declarations()[key].is_table]
    for start in range(0, len(single), 3):
        for cell, key in zip(st.columns(3), single[start : start + 3], strict=False):
            with cell, st.container(gap="xxsmall"):
                widgets.field(key)
                foot(key)
    for key in (key for key in keys if key not in single):
        rows = inputs.gensets(setting) if key == "diesel.units" else workspace().project.value(key)
        titles = inputs.turbine_titles(setting)
        row_editor(key, rows or (), {"model": titles, "turbine": titles})
        foot(key)


def _changed(base: Project, setting: Setting) -> None:
    if base.based_on and st.toggle("Also what the example sets", key="inputs.from_defaults"):
        base = new_project()
    project = workspace().project
    by_files = {
        f"{quantity}.{name}"
        for quantity in QUANTITIES
        if (source := project.source(quantity)).file
        for name in source.replaces.get("file", ())
    }
    keys = [key for key in _keys() if key not in by_files and _differs(base, key)]
    differ = "differs" if len(keys) == 1 else "differ"
    whose = "the example" if base.based_on else "the defaults"
    display.notes([f"{counted(len(keys), 'input')} {differ} from {whose}."])
    _listing(keys, base, setting)


def _leave_search() -> None:
    st.session_state[_SEARCH] = ""


def show(groups: Mapping[str, Group], setting: Setting, own: str = "plan") -> None:
    """`own` is the table of the page's study."""
    base = preset_under(workspace().project) or new_project()
    text = st.text_input(
        "Search all inputs",
        type="search",
        placeholder="Search all inputs, such as “discount” or “battery price”",
        icon=":material/search:",
        label_visibility="collapsed",
        autocomplete="off",
        key=_SEARCH,
        width=520,
    ).strip()
    if text:
        keys = matching(text, own)
        with st.container(horizontal=True, vertical_alignment="center", key="line-found"):
            more = f" These are the first {_MOST_SHOWN}." if len(keys) > _MOST_SHOWN else ""
            st.caption(f"Found {counted(len(keys), 'input')}.{more}", width="content")
            st.button("Back to the groups", type="tertiary", on_click=_leave_search)
        _listing(keys[:_MOST_SHOWN], base, setting)
        return
    group = st.pills(
        "Group of inputs",
        [_CHANGED, *groups],
        default=next(iter(groups)),
        required=True,
        label_visibility="collapsed",
        key=_GROUP,
        persist_state="page",
    )
    if group == _CHANGED:
        _changed(base, setting)
    else:
        groups[group](setting)
    st.caption("Each ? explains its input. Empty a box to go back to its automatic or first value.")
