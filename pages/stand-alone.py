"""How reliable should one remote consumer's wind and battery be?"""

from engine.studies.stand_alone.result import evaluate
from pages.parts import layout, shell
from pages.parts.stand_alone import controls, figures, results

shell.enter()
layout.study_page(
    name="stand-alone",
    first_island="andros-house",
    study=lambda project: evaluate(project.setting(), project.stand_alone),
    sliders=controls.sliders,
    answer=figures.answer,
    tabs={
        "Overview": results.overview,
        "Cost of outages": results.outages,
        "Other years": results.other_years,
        "Money": results.costs,
        "Plant and data": results.plant,
    },
    groups=controls.GROUPS,
    has_grid=False,
)
