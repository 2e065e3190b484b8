"""What should this island build?"""

import streamlit as st

from engine import InputError
from engine.compare.options import proposal
from engine.studies.plan.study import PLAN
from pages.parts import inputs, layout, plan, plan_controls, plan_options, risk, shell, sidebar
from pages.parts.plan_answer import View, check, refine, view_of

shell.enter()
space = layout.begin("sand-point", check)
try:
    view = view_of(space.project)
except InputError as error:
    layout.stuck(error, plan_controls.GROUPS)
else:
    with st.sidebar:
        plan_controls.sliders(view.result)
        sidebar.stability_limits()
    with st.container(gap="xsmall"):
        layout.pin_button(PLAN, view.with_design)
        plan.answer(view)
    sections: dict[str, layout.Section[View]] = {
        "Overview": plan.overview,
        "Alternatives": plan_options.alternatives,
        "What if": plan_options.assumption_map,
        "Money": plan.costs,
        "The island today": lambda _: plan_controls.island_today(space.project.setting()),
        "Plant and data": plan.plant,
        "Risk": plan_options.once_final(
            lambda _: risk.show(lambda: proposal(view.with_design(), PLAN))
        ),
        "All inputs": lambda _: inputs.all_inputs(plan_controls.GROUPS, space.project.setting()),
    }
    layout.show_tabs(sections, view)
    refine(view)
