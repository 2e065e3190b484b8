"""Which mix of wind, PV, batteries and gensets costs least?"""

from engine.studies.microgrid.result import evaluate
from pages.parts import layout, shell
from pages.parts.microgrid import controls, results, search

shell.enter()
layout.study_page(
    name="microgrid",
    first_island="agios-efstratios-1",
    study=lambda project: evaluate(project.setting(), project.microgrid),
    sliders=controls.sizing_sliders,
    answer=results.answer,
    tabs={
        "Overview": results.overview,
        "Search": search.search_tab,
        "Money": results.costs,
        "Diesel": results.diesel,
        "Plant and data": results.plant,
    },
    groups=controls.GROUPS,
)
