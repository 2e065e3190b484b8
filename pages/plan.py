"""What should this island build?"""

import streamlit as st

from engine import InputError
from engine.studies.plan.study import PLAN
from pages.parts import (
    address,
    layout,
    old_project,
    plan,
    plan_controls,
    plan_options,
    plan_tabs,
    shell,
    sidebar,
)
from pages.parts.plan_answer import View, check, comparison, refine, view_of

# Links name them.
FORMER_TABS = {
    "Overview": "What to build",
    "Years": "When",
    "Money": "Costs and who pays",
    "Risk": "How sure",
}

shell.enter()
space = layout.begin("atlantic-island", check)
if address.linked_tab() == "Your case":
    st.switch_page(shell.ISLAND_PAGE)
try:
    with st.empty():  # one place, with or without a progress bar, so that the tabs keep theirs
        view = view_of(space.project)
except InputError as error:
    layout.stuck(error, plan_controls.GROUPS)
else:
    layout.offer_automatic(PLAN, view.result)
    with st.sidebar:
        with st.container(key="many-sliders"):
            plan_controls.sliders(view.result)
        sidebar.stability_limits(under_plans_rules=True)
    with st.container(gap="xsmall"):
        layout.pin_button(PLAN, view.with_design, comparison)
        finish_answer = plan.answer(view)
        finish_offer = old_project.offer(space.project)
        layout.about_the_keys(PLAN)
    tabs: layout.Tabs[View] = {
        "What to build": plan_tabs.overview,
        "When": plan_tabs.years,
        "Costs and who pays": plan_tabs.money_tab,
        "What else": {
            "Alternatives": plan_options.alternatives,
            "What if": plan_options.assumption_map,
        },
        "How sure": plan_options.once_final(plan_tabs.how_sure),
        "What it rests on": {
            "Plant and data": plan_tabs.plant,
            "All inputs": lambda _: plan_controls.all_inputs_of_the_plant(),
        },
    }
    layout.show_tabs(tabs, view, FORMER_TABS)
    refine(view)
    finish_answer()
    finish_offer()
