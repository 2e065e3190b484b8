"""Describe the island once; every study runs on it."""

import streamlit as st

from engine import Project
from engine.site.sun import sun_year
from engine.studies.registry import STUDIES
from pages.parts import island, island_data, layout, shell
from pages.parts.state import workspace


def check(project: Project) -> None:
    """A sun that another page has left unworkable must not block other changes."""
    setting = project.setting()
    _ = setting.fleet
    if setting.sky != workspace().project.setting().sky:
        sun_year(setting.sky)


shell.enter()
space = layout.begin("ikaria-1999", check)
island_data.retry_drafts()
with st.sidebar, st.container(key="questions"):
    st.markdown("With the data in place, ask:")
    for study in STUDIES.values():
        st.page_link(
            shell.page_of(study), label=f"**{study.title}**", icon=":material/arrow_forward:"
        )
        st.caption(study.question)
    st.page_link(shell.COMPARE_PAGE, label="**Compare**", icon=":material/arrow_forward:")
    st.caption("How do the studies' answers compare?")
with st.container(gap="xsmall"):
    island.answer(space.project)
sections = {
    "Data": island_data.data,
    "At a glance": island.at_a_glance,
    "Gensets and grid": island.gensets_and_grid,
    "Your turbines": island.turbines,
}
layout.show_tabs(sections, space.project)
