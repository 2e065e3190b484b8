"""What every study hands back."""

from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import pandas as pd

from engine.balance import Balance
from engine.formatting import aligned, data_origin
from engine.project import Project


class _Year(Protocol):
    @property
    def balance(self) -> Balance: ...


class Found(Protocol):
    @property
    def operation(self) -> _Year: ...
    @property
    def synthetic(self) -> tuple[str, ...]: ...
    @property
    def data_warnings(self) -> list[str]: ...
    @property
    def assumptions(self) -> list[str]: ...
    def summary(self) -> dict[str, Any]: ...


@dataclass(frozen=True, eq=False)
class Result:
    """What a study found. `str(result)` is the command line's text."""

    project: Project  # after a search, with the best design set
    summary: dict[str, Any]  # the command line's JSON
    hourly: pd.DataFrame = field(repr=False)
    text: str = field(repr=False)
    designs: pd.DataFrame | None = field(default=None, repr=False)  # a search's, best first

    def __str__(self) -> str:
        return self.text


def result_of(
    study: str, project: Project, found: Found, headline: str, lines: dict[str, str]
) -> Result:
    label = {
        "study": study,
        "name": project.name,
        "currency": project.currency,
        "synthetic": list(found.synthetic),
    }
    text = "\n".join(
        [f"{project.name} ({data_origin(found.synthetic).lower()})", headline, "", *aligned(lines)]
    )
    return Result(project, label | found.summary(), found.operation.balance.table(), text)


def searched(
    best: Result, search: dict[str, Any], warnings: list[str], reason: str, designs: pd.DataFrame
) -> Result:
    summary = best.summary | {"search": search, "warnings": warnings + best.summary["warnings"]}
    return replace(best, summary=summary, text=f"{best.text}\n\n{reason}", designs=designs)


def whole_search(designs: int, seconds: float, **more: Any) -> dict[str, Any]:
    """The figures of a search that simulates every design."""
    return {"designs": designs, "simulated": designs, "seconds": seconds, "finished": True, **more}
