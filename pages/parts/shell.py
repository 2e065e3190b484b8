"""Page set-up and navigation."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from engine.decide.parameters import TITLES
from engine.resources import ASSETS, ROOT


class StudyPage(NamedTuple):
    name: str
    path: Path
    title: str
    question: str


# A file's name is its address, since a server's first request is routed by that alone.
ISLAND_PAGE = ROOT / "pages" / "island.py"
COMPARE_PAGE = ROOT / "pages" / "compare.py"
STUDIES = [
    StudyPage(name, ROOT / "pages" / f"{file}.py", TITLES[name], question)
    for name, file, question in (
        ("wind-hydro", "wind_hydro", "How many turbines, and how large a reservoir?"),
        ("microgrid", "microgrid", "Which mix of wind, PV and batteries costs least?"),
        ("firm-power", "firm-power", "Does selling peak power from rejected wind pay?"),
        ("storage", "storage", "Which technology, and for how many hours?"),
        ("stand-alone", "stand-alone", "How reliable should one consumer's supply be?"),
    )
]
_IS_SET_UP = "shell.is_set_up"


@cache
def _styles() -> str:
    sheets = ((ASSETS / name).read_text(encoding="utf-8") for name in ("tables.css", "styles.css"))
    return f"<style>{''.join(sheets)}</style>"


def run() -> None:
    icon = str(ASSETS / "icon.svg")
    st.set_page_config(page_title="Meltemi", page_icon=icon, layout="wide")
    st.logo(str(ASSETS / "logo.svg"), size="large", icon_image=icon)
    st.html(_styles())
    pages = [st.Page(ISLAND_PAGE, title="Your island")]
    pages += [st.Page(s.path, title=s.title, default=s is STUDIES[0]) for s in STUDIES]
    pages += [st.Page(COMPARE_PAGE, title="Compare")]
    pages += [st.Page(ROOT / "pages" / "validation.py", title="Validation")]
    st.session_state[_IS_SET_UP] = True
    st.navigation(pages, position="top").run()


def enter() -> None:
    """Every page calls this first: a link that is a server's first request bypasses `app.py`."""
    if _IS_SET_UP not in st.session_state:
        run()
        st.stop()
