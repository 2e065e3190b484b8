"""What should this island build, and how sure is that?"""

import streamlit as st

from engine import InputError
from engine.decide.comparison import Comparison, compare_options
from engine.decide.plants import diesel_alone
from pages.parts import display, inputs, layout, shell
from pages.parts.compare import controls, designs, results

shell.enter()
space = layout.begin("ikaria-1999", diesel_alone)
with st.sidebar:
    controls.sliders()
try:
    with st.spinner("Searching each study for its best design"), display.search_progress() as bar:
        found = compare_options(space.project, bar)
except InputError as error:
    layout.stuck(error, controls.GROUPS)
else:
    with st.container(gap="xsmall"):
        results.answer(found)
    sections: dict[str, layout.Section[Comparison]] = {
        "Overview": results.overview,
        "Risk": results.risk_of_option,
        "Designs and pins": designs.designs,
        "Data and assumptions": results.data,
        "All inputs": lambda _: inputs.all_inputs(controls.GROUPS, space.project.setting()),
    }
    layout.show_tabs(sections, found)
