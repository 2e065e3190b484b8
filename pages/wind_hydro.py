"""How many turbines and how large a reservoir take this island off diesel?"""

from engine.studies.wind_hydro.study import WIND_HYDRO
from pages.parts import layout, shell, wind_hydro

shell.enter()
layout.study_page(
    study=WIND_HYDRO,
    first_island="ikaria-1999",
    sliders=wind_hydro.sliders,
    answer=wind_hydro.answer,
    tabs={
        "Overview": wind_hydro.overview,
        "Money": wind_hydro.owners_money,
        "Best design": wind_hydro.best_design,
        "Diesel and water": wind_hydro.diesel_and_water,
        "Turbines": wind_hydro.turbines,
        "Plant and data": wind_hydro.plant,
    },
    groups=wind_hydro.GROUPS,
)
