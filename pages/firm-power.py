"""Does a plant that sells guaranteed peak power from rejected wind pay?"""

from engine.studies.firm_power.study import FIRM_POWER
from pages.parts import firm_power, layout, shell

shell.enter()
layout.study_page(
    study=FIRM_POWER,
    first_island="lesbos-2007",
    sliders=firm_power.sliders,
    answer=firm_power.answer,
    tabs={
        "Overview": firm_power.overview,
        "Wind and pumps": firm_power.wind_and_pumps,
        "Money": firm_power.owners_money,
        "Best design": firm_power.best_design,
        "Island supply": firm_power.supply,
        "Plant and data": firm_power.plant,
    },
    groups=firm_power.GROUPS,
)
