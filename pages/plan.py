"""What should this island build?"""

import streamlit as st

from engine import InputError
from engine.compare.designs import proposal
from engine.studies.plan.study import PLAN
from pages.parts import (
    all_inputs,
    case,
    layout,
    old_project,
    plan,
    plan_controls,
    plan_options,
    risk,
    shell,
    sidebar,
)
from pages.parts.plan_answer import View, check, comparison, refine, view_of

shell.enter()
space = layout.begin("atlantic-island", check)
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
        sidebar.stability_limits()
    with st.container(gap="xsmall"):
        layout.pin_button(PLAN, view.with_design, comparison)
        finish_answer = plan.answer(view)
        finish_offer = old_project.offer(space.project)
        layout.about_the_keys(PLAN)
    sections: dict[str, layout.Section[View]] = {
        "Overview": plan.overview,
        "Your case": lambda _: case.everything(space.project.setting()),
        "Years": plan.years,
        "Money": plan.money_tab,
        "Alternatives": plan_options.alternatives,
        "What if": plan_options.assumption_map,
        "Plant and data": plan.plant,
        "Risk": plan_options.once_final(
            lambda _: risk.show(lambda: proposal(view.with_design(), PLAN))
        ),
        "All inputs": lambda _: all_inputs.show(plan_controls.GROUPS, space.project.setting()),
    }
    layout.show_tabs(sections, view)
    refine(view)
    finish_answer()
    finish_offer()
