"""Which storage technology, and how many hours of autonomy?"""

from engine.studies.storage.study import STORAGE
from pages.parts import layout, shell, storage

shell.enter()
layout.study_page(
    study=STORAGE,
    first_island="ikaria-2005",
    sliders=storage.sliders,
    answer=storage.answer,
    tabs={
        "Overview": storage.overview,
        "Side by side": storage.side_by_side,
        "Hourly check": storage.hourly_check,
        "Technology table": lambda result: storage.technology_table(result.setting),
        "Plant and data": storage.plant,
    },
    groups=storage.GROUPS,
)
