"""Page set-up and navigation."""

from functools import cache
from pathlib import Path

import streamlit as st

from engine.studies.plan.study import PLAN
from engine.studies.registry import STUDIES, AnyStudy
from engine.support.files import ASSETS, ROOT
from pages.parts import actions, batching, warm_up

# A file's name is its address, since a server's first request is routed by that alone.
ISLAND_PAGE = ROOT / "pages" / "island.py"
COMPARE_PAGE = ROOT / "pages" / "compare.py"
_IS_SET_UP = "shell.is_set_up"


def page_of(study: AnyStudy) -> Path:
    """The home page's address is `/`, so its file is free to have a module's name."""
    return ROOT / "pages" / f"{study.key if study.is_home else study.name}.py"


@cache
def _styles() -> str:
    sheets = ((ASSETS / name).read_text(encoding="utf-8") for name in ("tables.css", "styles.css"))
    return f"<style>{''.join(sheets)}</style>"


def _set_up() -> st.Page:
    """Returns the page that was asked for."""
    icon = str(ASSETS / "icon.svg")
    st.set_page_config(page_title="Meltemi", page_icon=icon, layout="wide")
    st.logo(str(ASSETS / "logo.svg"), size="large", icon_image=icon)
    st.html(_styles())
    studies = {s: st.Page(page_of(s), title=s.title, default=s.is_home) for s in STUDIES.values()}
    own = [st.Page(ISLAND_PAGE, title="Your island"), studies.pop(PLAN)]
    alias = st.Page(ROOT / "pages" / "wind-hydro.py", visibility="hidden")
    pages = {
        "": [*own, st.Page(COMPARE_PAGE, title="Compare"), alias],
        "Papers": [
            *studies.values(),
            st.Page(ROOT / "pages" / "validation.py", title="Validation"),
        ],
    }
    warm_up.begin()
    st.session_state[_IS_SET_UP] = True
    return st.navigation(pages, position="top")


def run() -> None:
    with batching.in_one_batch():
        _set_up().run()
    actions.end_of_run()


def enter() -> None:
    """Every page calls this first: a link that is a server's first request bypasses `app.py`."""
    if _IS_SET_UP not in st.session_state:
        run()
        st.stop()
