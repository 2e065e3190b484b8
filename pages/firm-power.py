"""Does a plant that sells guaranteed peak power from rejected wind pay?"""

from engine.studies.firm_power.result import evaluate
from pages.parts import layout, shell
from pages.parts.firm_power import best, controls, figures, results

shell.enter()
layout.study_page(
    name="firm-power",
    first_island="lesbos-2007",
    study=lambda project: evaluate(project.setting(), project.firm_power_study()),
    sliders=controls.sliders,
    answer=figures.answer,
    tabs={
        "Overview": results.overview,
        "Wind and pumps": results.wind_and_pumps,
        "Money": results.money,
        "Best design": best.best_design,
        "Island supply": results.supply,
        "Plant and data": results.plant,
    },
    groups=controls.GROUPS,
)
