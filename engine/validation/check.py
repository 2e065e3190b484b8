"""The figures of `data/published.toml`, ours beside each, and whether the two agree."""

import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, lru_cache
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict

from engine.api import optimize, simulate
from engine.project.files import open_project
from engine.project.model import evaluate
from engine.studies.registry import STUDIES
from engine.support.files import DATA
from engine.support.formatting import number

AGREEMENT = 0.05  # of a published value; a range must hold ours
_SCALES = {"%": 100.0, "MWh": 1e-3, "MW": 1e-3, "M€": 1e-6}


class _Row(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class PublishedFigure(_Row):
    name: str
    path: str
    per: str | None = None
    take: Literal["sum", "min", "max"] = "sum"
    published: float | tuple[float, float] | frozenset[str]
    unit: str = ""
    accepted: tuple[float, float] | None = None
    fitted: bool = False


class PublishedCase(_Row):
    title: str
    preset: str
    run: Literal["simulate", "optimize"] = "simulate"
    set: dict[str, Any] = {}
    given: dict[str, Any] | None = None  # the paper's own year, to be priced in place of ours
    years: int = 1
    reason: str = ""
    figures: tuple[PublishedFigure, ...]


class Paper(_Row):
    study: str
    source: str
    about: str
    notes: tuple[str, ...] = ()
    cases: tuple[PublishedCase, ...]


@cache
def papers() -> dict[str, Paper]:
    """The published cases, by their study's name."""
    table = tomllib.loads((DATA / "published.toml").read_text(encoding="utf-8"))
    return {row["study"]: Paper(**row) for row in table["papers"]}


class Verdict(StrEnum):
    AGREES = "Agrees"
    DIFFERS = "Differs"
    FITTED = "Fitted"


@dataclass(frozen=True)
class Check:
    figure: PublishedFigure
    ours: float | str | None
    title_of: Callable[[str], str]  # for a figure that is a name

    @property
    def gap(self) -> float | None:
        """From the published value, or from the nearer end of its range."""
        published, ours = self.figure.published, self.ours
        if isinstance(published, frozenset) or not isinstance(ours, float):
            return None
        low, high = published if isinstance(published, tuple) else (published, published)
        return ours - min(max(ours, low), high)

    @property
    def agrees(self) -> bool:
        published, gap = self.figure.published, self.gap
        if isinstance(published, frozenset):
            return self.ours in published
        slack = 0.0 if isinstance(published, tuple) else AGREEMENT * published
        return gap is not None and abs(gap) <= slack + 1e-9

    @property
    def verdict(self) -> Verdict:
        if not self.agrees:
            return Verdict.DIFFERS
        return Verdict.FITTED if self.figure.fitted else Verdict.AGREES

    def _with_unit(self, text: str) -> str:
        unit = self.figure.unit
        return f"{text}{'' if unit == '%' else ' '}{unit}".strip()

    def cells(self) -> list[str]:
        """The paper's, ours, and the difference."""
        published, ours, gap = self.figure.published, self.ours, self.gap
        if isinstance(published, frozenset):
            return [
                " or ".join(map(self.title_of, sorted(published))),
                self.title_of(str(ours)),
                "",
            ]
        ends = published if isinstance(published, tuple) else (published,)
        theirs = self._with_unit("–".join(f"{end:,.8g}" for end in ends))
        if gap is None or not isinstance(ours, float):
            return [theirs, "none", ""]
        if isinstance(published, tuple) and not gap:
            difference = "within"
        elif self.figure.unit == "%":
            difference = f"{round(gap, 1) + 0.0:+.1f} points"
        else:
            difference = f"{round(100 * gap / ((ours - gap) or 1), 1) + 0.0:+.1f}%"
        return [
            theirs,
            self._with_unit(shown(ours)),
            difference.replace("-", "−").replace("+0.0", "0.0"),
        ]


def shown(value: float) -> str:
    return f"{value:,.0f}" if abs(value - round(value)) < 1e-9 else number(value)


def _values(node: Any, steps: list[str]) -> list[Any]:
    if not steps:
        return [node]
    step, *rest = steps
    if step == "*":
        children = list(node.values() if isinstance(node, dict) else node)
    elif "=" in step:
        key, wanted = step.split("=")
        children = [row for row in node if row[key] == float(wanted)]
    else:
        children = [node[key] for key in step.split("+")]
    return [value for child in children for value in _values(child, rest)]


def _ours(summary: dict[str, Any], figure: PublishedFigure) -> float | str | None:
    values = _values(summary, figure.path.split("/"))
    divisors = _values(summary, figure.per.split("/")) if figure.per else [1.0]
    if not values or not divisors or None in values:
        return None
    if isinstance(values[0], str):
        return values[0]
    scale = 1000.0 if figure.path.endswith("_per_kwh") else _SCALES.get(figure.unit, 1.0)
    return float(getattr(np, figure.take)(values) * scale / divisors[0])


@lru_cache(maxsize=1024)
def _checks(study: str, position: int, seed: int) -> list[Check]:
    case, face = papers()[study].cases[position], STUDIES[study]
    project = open_project(case.preset, case.set | {"seed": seed})
    if case.given:
        assert face.priced_from  # or its study cannot have such a case
        summary = face.priced_from(evaluate(project, face), case.given)
    elif case.run == "optimize":
        summary = optimize(study, project).summary
    else:
        summary = simulate(study, project).summary
    return [Check(figure, _ours(summary, figure), face.title_of) for figure in case.figures]


def checks(study: str, case: PublishedCase, seed: int = 0) -> list[Check]:
    """Our figure for each of the case's published ones."""
    return _checks(study, papers()[study].cases.index(case), seed)


def over_years(study: str, case: PublishedCase) -> list[list[float]]:
    """For each figure, its values in the case's synthetic years."""
    years = [checks(study, case, seed) for seed in range(case.years)]
    return [
        [check.ours for check in same if isinstance(check.ours, float)]
        for same in zip(*years, strict=True)
    ]
