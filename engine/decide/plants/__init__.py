"""Each study's design as a `Plant`."""

from typing import Any, Protocol

from engine.decide.plants import firm_power, microgrid, stand_alone, storage, wind_hydro
from engine.decide.plants.plant import Plant
from engine.decide.plants.wind_hydro import diesel_alone
from engine.project import Project

__all__ = ["ADAPTERS", "Plant", "diesel_alone", "table_of"]


class _Adapter(Protocol):
    def plant(self, project: Project) -> Plant: ...

    def pinned(self, project: Project) -> dict[str, Any]:
        """The keys of the study's table that say what is built. Site and prices are not."""


ADAPTERS: dict[str, _Adapter] = {
    "wind-hydro": wind_hydro,
    "microgrid": microgrid,
    "firm-power": firm_power,
    "storage": storage,
    "stand-alone": stand_alone,
}


def table_of(study: str) -> str:
    return study.replace("-", "_")
