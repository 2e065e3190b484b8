"""The studies, in the order of the navigation. Other layers find them here."""

from typing import Any

from engine.studies.common.face import Study
from engine.studies.firm_power.study import FIRM_POWER
from engine.studies.microgrid.study import MICROGRID
from engine.studies.plan.study import PLAN
from engine.studies.stand_alone.study import STAND_ALONE
from engine.studies.storage.study import STORAGE
from engine.studies.wind_hydro.candidate import diesel_alone
from engine.studies.wind_hydro.study import WIND_HYDRO

__all__ = ["STUDIES", "AnyStudy", "diesel_alone"]

AnyStudy = Study[Any, Any]
_ALL: list[AnyStudy] = [PLAN, WIND_HYDRO, MICROGRID, FIRM_POWER, STORAGE, STAND_ALONE]
STUDIES = {study.name: study for study in _ALL}
