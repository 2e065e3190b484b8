"""How many turbines and how large a reservoir take this island off diesel?"""

from engine.studies.wind_hydro.result import evaluate
from pages.parts import layout, shell
from pages.parts.wind_hydro import best, controls, figures, results

shell.enter()
layout.study_page(
    name="wind-hydro",
    first_island="ikaria-1999",
    study=lambda project: evaluate(project.setting(), project.wind_hydro),
    sliders=controls.sliders,
    answer=figures.answer,
    tabs={
        "Overview": results.overview,
        "Money": results.money,
        "Best design": best.best_design,
        "Diesel and water": results.diesel_and_water,
        "Turbines": results.turbines,
        "Plant and data": results.plant,
    },
    groups=controls.GROUPS,
)
