"""Which mix of wind, PV, batteries and gensets costs least?"""

from engine.studies.microgrid.study import MICROGRID
from pages.parts import layout, microgrid, microgrid_search, shell

shell.enter()
layout.study_page(
    study=MICROGRID,
    first_island="agios-efstratios-1",
    sliders=microgrid.sizing_sliders,
    answer=microgrid.answer,
    tabs={
        "Overview": microgrid.overview,
        "Search": microgrid_search.search_tab,
        "Money": microgrid.costs,
        "Diesel": microgrid.diesel,
        "Plant and data": microgrid.plant,
    },
    groups=microgrid.GROUPS,
)
