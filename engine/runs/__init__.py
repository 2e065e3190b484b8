"""Each study as a `Result`, by its name."""

from typing import Protocol

from engine.project import Project
from engine.runs import firm_power, microgrid, stand_alone, storage, wind_hydro
from engine.runs.result import Result
from engine.search import Progress


class Study(Protocol):
    def simulate(self, project: Project) -> Result: ...
    def optimize(self, project: Project, progress: Progress | None) -> Result: ...


STUDIES: dict[str, Study] = {
    "wind-hydro": wind_hydro,
    "microgrid": microgrid,
    "firm-power": firm_power,
    "storage": storage,
    "stand-alone": stand_alone,
}
