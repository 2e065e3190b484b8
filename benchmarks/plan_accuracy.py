"""Plan's search against a far denser one by another method, on varied sites.

Five of them build in stages. Each runs in format 2, with the whole catalogue and every rule.
"""

import sys
from itertools import product
from typing import Any

import numpy as np
from scipy.optimize import differential_evolution

from benchmarks.plan import FLAT
from engine import Project, open_project
from engine.plant.evaluate import evaluate
from engine.plant.machines import COLUMN
from engine.plant.stages import SIZE_COLUMNS, stage_columns, widened
from engine.project.model import case_of
from engine.studies.plan.run import PlanChoice
from engine.studies.plan.search import choose
from engine.studies.plan.space import PlanSpace, columns_of
from engine.studies.plan.staging import StagedSpace, space_of
from engine.support.arrays import Floats

MOST_GAP = 0.005
_NO_HILL, _HILL = {"island.has_hill": False}, {"island.has_hill": True}
_TROPICS = {
    "island": {"latitude": -9, "longitude": 39, "has_hill": False},
    "wind.mean_speed_ms": 3.5,
    "solar.annual_kwh_per_m2": 2050,
}
SITES: dict[str, tuple[str | None, dict[str, Any]]] = {
    "subarctic, with a hill": ("sand-point", _HILL),
    "subarctic, 97% renewable": ("sand-point", _NO_HILL | {"plan.goals.min_renewable_share": 0.97}),
    "subarctic, a small budget": ("sand-point", _HILL | {"plan.goals.max_capital": 1.5e6}),
    "cheap hydro": ("ikaria-1999", {}),
    "quoted machines": ("agios-efstratios-1", _NO_HILL),
    "a large, limited grid": ("lesbos-2007", {}),
    "a house": ("andros-house", _NO_HILL),
    "a sunny atoll": (None, _TROPICS | {"load.annual_kwh": 1e7, "diesel.fuel_price_per_l": 1.6}),
    "a village with no gensets": (
        None,
        _TROPICS
        | {"load.annual_kwh": 1.5e5, "plan.existing.gensets": False, "plan.goals.max_unmet": 0.03},
    ),
    "old PV and battery": (
        None,
        _HILL
        | {
            "load.annual_kwh": 3e7,
            "plan.existing": {"pv_kw": 3000, "battery_kwh": 4000, "age_years": 8},
        },
    ),
}
_GROWING = {"plan.future.demand_growth": 0.03}
_HOTEL = {"name": "Hotel", "from_year": 2033, "annual_kwh": 1.2e6, "months": [5, 6, 7, 8, 9, 10]}
_TWO_TARGETS = [{"year": 2029, "share": 0.5}, {"year": 2038, "share": 0.85}]
_RETIRING = [{"rated_kw": 400, "retires": year} for year in (2031, 2036)] + [{"rated_kw": 400}]


def _stages(*years: int) -> dict[str, Any]:
    return {"plan.stages": [{"year": year} for year in years]}


SITES |= {
    "staged: targets and a budget": (
        "atlantic-island",
        _stages(2033)
        | {"plan.goals": {"min_renewable_share": None, "targets": _TWO_TARGETS, "max_capital": 5e6}}
        | {"plan.future.demand_growth": 0},
    ),
    "staged: a hotel, gensets retire": (
        None,
        _TROPICS
        | _stages(2033)
        | {"load.annual_kwh": 2.5e6, "plan.loads": [_HOTEL], "diesel.units": _RETIRING},
    ),
    "staged: a growing village": ("village", _stages(2036) | _GROWING),
    "staged: hydro and a hotel": (
        "ikaria-1999",
        _stages(2033) | {"plan.loads": [_HOTEL | {"annual_kwh": 6e6}]},
    ),
    "staged: four times, growing": (
        None,
        _TROPICS | _stages(2031, 2035, 2040) | _GROWING | {"load.annual_kwh": 1e7},
    ),
}


def site(name: str) -> Project:
    preset, values = SITES[name]
    values = FLAT | values  # the denser search would take twenty times as long
    return open_project(preset, values) if preset else Project(format=2).with_values(values)


def _evolved(space: PlanSpace | StagedSpace, row: Floats, generations: int) -> float:
    """The least cost within the goals that differential evolution finds, 128 designs at a time.

    It keeps the row's choices, and works in double precision.
    """
    case, least_cost = space.case, np.inf
    free = np.flatnonzero(space.start(row, 1.0, varies_count=True).spreads)
    knees = space.axes(row)[2][free]

    def values(positions: Floats) -> Floats:
        nonlocal least_cost
        rows = np.tile(row, (positions.shape[1], 1))
        rows[:, free] = np.sinh(positions.T) * knees
        measures = evaluate(case, space.orderable(rows)).measures
        misses = measures.misses(case.brief.goals).sum(axis=1)
        costs = measures.objective(case.brief.goals)
        least_cost = min(least_cost, costs[misses == 0].min(initial=np.inf))
        return np.asarray(np.log1p(costs) + misses)

    usual = widened(PlanSpace(case).usual(row[: len(COLUMN)]), len(case.stage_years))
    most = np.minimum(np.maximum(15 * usual, 3), 1.1 * space.axes(row)[1])
    tops = np.arcsinh(most[free] / knees)
    start = np.random.default_rng(0).uniform(-0.3, tops, (128, len(tops)))
    bounds = [(-0.3, top) for top in tops]
    options = {"vectorized": True, "updating": "deferred", "polish": False, "tol": 0, "seed": 0}
    differential_evolution(values, bounds, maxiter=generations, init=start, **options)
    return float(least_cost)


def against_denser(project: Project, is_whole: bool) -> tuple[PlanChoice, float, int]:
    """The search's choice, how much dearer it is than the denser one's, and that one's designs.

    The whole one tries every allowed model, bus, battery type and strategy; the other only the
    choice's own.
    """
    case = case_of(project)
    choice, space, stages = choose(case), PlanSpace(case), len(case.stage_years)
    generations = 80 * stages
    own = case.row(choice.best.design)
    keys = [COLUMN[key] for key in ("turbine", "genset_kw", "pv_bus", "battery", "strategy")]
    turbine, genset_kw, bus, battery, strategy = own[keys]
    choices = [((turbine, genset_kw, bus), battery, strategy)]
    if is_whole:
        models = map(case.wind.options.index, case.rules.models)
        groups = {(other, genset_kw, bus) for other in (turbine, *models)}
        groups |= {(turbine, kw, bus) for kw in space.gensets_near(genset_kw)}
        groups |= {(turbine, genset_kw, other) for other in space.buses}
        if stages > 1:  # each of its runs takes a hundred times as long
            groups = {(turbine, genset_kw, other) for other in space.buses}
            groups |= {(other, genset_kw, bus) for other in space.turbines[:2]}
        choices = list(product(groups, space.batteries, space.strategies))
    rows = []
    for (group, *others), has_hydro in product(choices, {False, bool(case.brief.has_hill)}):
        row = own[: len(COLUMN)].copy()
        row[keys], row[columns_of(case.hydro)] = (*group, *others), has_hydro
        rows.append(row := widened(row, stages))
        if has_hydro and stages > 1:  # and with hydro only in the last stage
            rows.append(later := row.copy())
            later[stage_columns(stages)[:-1, np.isin(SIZE_COLUMNS, columns_of(case.hydro))]] = 0.0
    least_cost = min(_evolved(space_of(case), row, generations) for row in rows)
    gap = float(choice.best.measures.objective(case.brief.goals)) / least_cost - 1
    return choice, gap, 128 * generations * len(rows)


def main() -> int:
    gaps = []
    for name in (name for name in SITES if all(word in name for word in sys.argv[1:])):
        choice, gap, designs = against_denser(site(name), is_whole=True)
        print(
            f"{name:32} {choice.simulated:6,} designs against {designs:8,}: {gap:+.2%}", flush=True
        )
        gaps.append(gap)
    return int(max(gaps) > MOST_GAP)


if __name__ == "__main__":
    sys.exit(main())
