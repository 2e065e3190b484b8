"""Buttons that act on the project as the screen shows it, with a value typed a moment before.

Streamlit binds a callback in the run before the click, and calls a request's callbacks in no fixed
order. So a click is only noted, and is carried out once the request's edits are in. The browser's
part, which sends an edit no later than its click, is in `assets/actions.js`.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from pages.parts.echoes import SEEN
from pages.parts.state import Click, peek, workspace
from pages.parts.waiting import rerun


def note(key: str, click: Click) -> None:
    space = workspace()
    space.echoes.note_cause()
    space.clicks[key] = click


def button(
    label: str, act: Callable[[], object], key: str, needs_edits: bool = False, **look: Any
) -> None:
    """`act` takes what it needs from the workspace when it is called."""
    click = Click(label, act, None, needs_edits)
    st.button(label, key=key, on_click=note, args=(key, click), **look)


def result_button(label: str, act: Callable[[], object], key: str, **look: Any) -> None:
    """`act` holds part of this run's result. After an edit, the click waits for the next `act`."""
    space = workspace()
    if space.clicks.pop(key, None) and not look.get("disabled"):
        with space.refusing():
            act()
        rerun()
    click = Click(label, act, space.project, needs_edits=True)
    st.button(label, key=key, on_click=note, args=(key, click), **look)


def change_button(label: str, values: Mapping[str, Any], key: str, **look: Any) -> None:
    result_button(label, partial(workspace().adopt, values), key, **look)


def page_of_the_run() -> str:
    run = get_script_run_ctx()
    return run.page_script_hash if run else ""


def settle() -> None:
    """Between a request's callbacks and its page: first the edits, and then the clicks."""
    space, page = workspace(), page_of_the_run()
    if space.project is not space.drawn:  # by Back, say
        space.echoes.note_cause()
    if space.echoes.settle(peek(SEEN)):
        space.refusal_shown = None
    is_new_page, space.page = page != space.page, page
    if is_new_page:
        space.notice, space.asks_to_reset = None, False
    for key in list(space.clicks):
        if (click := space.clicks.get(key)) is None:  # an earlier click has changed the island
            continue
        is_stale = click.rests_on is not None and click.rests_on is not space.project
        if click.needs_edits and space.refusal:
            del space.clicks[key]
            space.refusal += f" So “{click.label}” was not carried out."
        elif not is_stale:
            del space.clicks[key]
            with space.refusing():
                click.act()
        elif is_new_page:
            del space.clicks[key]
            space.refusal = f"“{click.label}” was not carried out, as an input changed with it."
    space.drawn = space.project


def end_of_run() -> None:
    """A click whose button is gone has nothing left to do."""
    if space := peek("workspace"):
        space.clicks.clear()
        space.refusal_shown = None
