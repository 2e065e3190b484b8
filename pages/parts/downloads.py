"""Files for the user. A download button would hold the project of the run before its click, so a
plain button makes the file, and a script presses a hidden download button that holds it."""

import re
import secrets
import time

import streamlit as st

from engine import Project
from pages.parts.state import Download, workspace

_KEPT_S = 60.0  # for a slow browser to fetch it


def file_stem(project: Project) -> str:
    return re.sub(r"\W+", "-", project.name).strip("-")[:60] or "island"


def send(file_name: str, mime: str, content: bytes) -> None:
    space = workspace()
    others = [other for other in space.downloads if other.file_name != file_name]
    made = Download(secrets.token_hex(8), file_name, content, mime, time.monotonic())
    space.downloads = [*others, made]


def hand_over() -> None:
    space = workspace()
    space.downloads = [own for own in space.downloads if time.monotonic() - own.made_at < _KEPT_S]
    for token, file_name, content, mime, _ in space.downloads:
        st.download_button(
            "Your file", content, file_name, mime, key=f"file-{token}", on_click="ignore"
        )
        st.html(
            f'<script>window.meltemi.fetchOnce("{token}")</script>', unsafe_allow_javascript=True
        )
