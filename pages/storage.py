"""Which storage technology, and how many hours of autonomy?"""

from engine.studies.storage.result import evaluate
from pages.parts import layout, shell
from pages.parts.storage import controls, figures, results

shell.enter()
layout.study_page(
    name="storage",
    first_island="ikaria-2005",
    study=lambda project: evaluate(project.setting(), project.storage),
    sliders=controls.sliders,
    answer=figures.answer,
    tabs={
        "Overview": results.overview,
        "Side by side": results.side_by_side,
        "Hourly check": results.hourly_check,
        "Technology table": lambda result: controls.technology_table(result.setting),
        "Plant and data": results.plant,
    },
    groups=controls.GROUPS,
)
