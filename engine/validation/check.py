"""Our figure for each published one, and whether the two agree."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from engine.equipment.gensets import emissions_kg
from engine.formatting import number
from engine.money.life_cycle import KINDS
from engine.project import Project, open_project
from engine.runs import STUDIES
from engine.studies.microgrid.result import evaluate
from engine.studies.storage.technologies import title
from engine.validation.published import Case, Figure, papers

AGREEMENT = 0.05  # of a published value; a range must hold ours
_SCALES = {"%": 100.0, "MWh": 1e-3, "MW": 1e-3, "M€": 1e-6}


@dataclass(frozen=True)
class Check:
    figure: Figure
    ours: float | str | None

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
    def verdict(self) -> str:
        return "Differs" if not self.agrees else "Fitted" if self.figure.fitted else "Agrees"

    def _with_unit(self, text: str) -> str:
        unit = self.figure.unit
        return f"{text}{'' if unit == '%' else ' '}{unit}".strip()

    def cells(self) -> list[str]:
        """The paper's, ours, and the difference."""
        published, ours, gap = self.figure.published, self.ours, self.gap
        if isinstance(published, frozenset):
            return [" or ".join(map(title, sorted(published))), title(str(ours)), ""]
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


def _ours(summary: dict[str, Any], figure: Figure) -> float | str | None:
    values = _values(summary, figure.path.split("/"))
    divisors = _values(summary, figure.per.split("/")) if figure.per else [1.0]
    if not values or not divisors or None in values:
        return None
    if isinstance(values[0], str):
        return values[0]
    scale = 1000.0 if figure.path.endswith("_per_kwh") else _SCALES.get(figure.unit, 1.0)
    return float(getattr(np, figure.take)(values) * scale / divisors[0])


def _priced_from(project: Project, given: dict[str, Any]) -> dict[str, Any]:
    """A microgrid on the paper's hours and fuel, with the whole load served as the paper has it."""
    hybrid = evaluate(project.setting(), project.microgrid).hybrid
    ours = hybrid.operation
    totals = ours.totals._replace(**{key: np.array([v], dtype=float) for key, v in given.items()})
    year = replace(ours, totals=totals, record=np.zeros_like(ours.record))
    theirs = replace(hybrid, operation=year)
    money = dict(zip(KINDS, theirs.total.amounts, strict=True))
    return {
        "money": money | {"npc": theirs.total.npc, "lcoe_per_kwh": theirs.lcoe_per_kwh},
        "energy": emissions_kg(project.diesel, given["genset_fuel_l"], given["boiler_fuel_l"]),
    }


@lru_cache(maxsize=1024)
def _checks(study: str, position: int, seed: int) -> list[Check]:
    case, runs = papers()[study].cases[position], STUDIES[study]
    project = open_project(case.preset, case.set | {"seed": seed})
    if case.given:
        summary = _priced_from(project, case.given)
    elif case.run == "optimize":
        summary = runs.optimize(project, None).summary
    else:
        summary = runs.simulate(project).summary
    return [Check(figure, _ours(summary, figure)) for figure in case.figures]


def checks(study: str, case: Case, seed: int = 0) -> list[Check]:
    return _checks(study, papers()[study].cases.index(case), seed)


def over_years(study: str, case: Case) -> list[list[float]]:
    """For each figure, its values in the case's synthetic years."""
    years = [checks(study, case, seed) for seed in range(case.years)]
    return [
        [check.ours for check in same if isinstance(check.ours, float)]
        for same in zip(*years, strict=True)
    ]
