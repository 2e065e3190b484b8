"""Describe the island once; every study runs on it."""

import streamlit as st

from engine import Project
from engine.site.sun import sun_year
from pages.parts import layout, shell
from pages.parts.island import cards, equipment, glance, intake
from pages.parts.state import workspace


def check(project: Project) -> None:
    """A sun that another page has left unworkable must not block other changes."""
    setting = project.setting()
    _ = setting.fleet
    if setting.sky != workspace().project.setting().sky:
        sun_year(setting.sky)


shell.enter()
space = layout.begin("ikaria-1999", check)
intake.retry_drafts()
with st.sidebar, st.container(key="questions"):
    st.markdown("With the data in place, ask:")
    for study in shell.STUDIES:
        st.page_link(study.path, label=f"**{study.title}**", icon=":material/arrow_forward:")
        st.caption(study.question)
    st.page_link(shell.COMPARE_PAGE, label="**Compare**", icon=":material/arrow_forward:")
    st.caption("What should this island build?")
with st.container(gap="xsmall"):
    glance.answer(space.project)
sections = {
    "Data": cards.data,
    "At a glance": glance.at_a_glance,
    "Gensets and grid": equipment.gensets_and_grid,
    "Your turbines": equipment.turbines,
}
layout.show_tabs(sections, space.project)
