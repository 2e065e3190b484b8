"""How reliable should one remote consumer's wind and battery be?"""

from engine.studies.stand_alone.study import STAND_ALONE
from pages.parts import layout, shell, stand_alone

shell.enter()
layout.study_page(
    study=STAND_ALONE,
    first_island="andros-house",
    sliders=stand_alone.sliders,
    answer=stand_alone.answer,
    tabs={
        "Overview": stand_alone.overview,
        "Cost of outages": stand_alone.outages,
        "Other years": stand_alone.other_years,
        "Money": stand_alone.costs,
        "Plant and data": stand_alone.plant,
    },
    groups=stand_alone.GROUPS,
    has_grid=False,
)
