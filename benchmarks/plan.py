"""Plan's search against PyPSA, through the years, with unlike gensets and beside another user.

`MELTEMI_TEST_DATA` names the folder with Ouessant; without it, Agios Efstratios stands in.
"""

import json
import os
import statistics
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from benchmarks.peers import run_peer
from engine import Project, open_project, optimize, risk
from engine.money.discounting import capital_recovery_factor, real_rate
from engine.money.life_cycle import life_cycle_cost, total_npc
from engine.plant.evaluate import evaluate
from engine.plant.machines.battery import LITHIUM_ION
from engine.plant.machines.machine import Use
from engine.project.model import case_of
from engine.project.prices import at_present_prices
from engine.studies.microgrid.search import search

LEAST_RATIO, MOST_FOR_ALL_MODELS, MOST_FOR_UNLIKE, MOST_BESIDE, MOST_MB = 200, 4, 2, 3, 500
MOST_FOR_YEARS, MOST_FOR_FORMAT_2 = 3, 1.5
_FORMAT_1 = {"format": 1}
_FORMATS: tuple[dict[str, int], ...] = _FORMAT_1, {}
FLAT = {"plan.future": {"pv_degradation": 0, "battery_fade": 0}}
_ON_A_HILL = {"island.has_hill": True, "plan.costs.hydro_fixed": 0} | FLAT
_SIZED = (
    "turbines",
    "pv_kw",
    "battery_kwh",
    "converter_kw",
    "hydro_kw",
    "pump_kw",
    "reservoir_kwh",
)
_seeds = count(1000)


def sites() -> dict[str, tuple[Project, str]]:
    """Each with the one turbine model that both programs size, at flat prices."""
    agios = open_project("agios-efstratios-1", _FORMAT_1 | {"microgrid": None})
    first = at_present_prices(agios), "nps100c-24"
    if folder := os.environ.get("MELTEMI_TEST_DATA"):
        first = open_project(Path(folder) / "ouessant.toml"), "enercon-e53-800"
    pairs = first, (open_project("sand-point", _FORMAT_1), "vestas-v29-225")
    return {project.name: (project.with_values(_ON_A_HILL), model) for project, model in pairs}


def as_linear_programme(project: Project, turbine: str) -> dict[str, Any]:
    """The site, and the yearly cost of one unit of each machine by Plan's own prices."""
    case, finance, diesel = case_of(project), project.finance, project.diesel
    yearly = capital_recovery_factor(
        real_rate(finance.discount_rate, finance.inflation), finance.years
    )

    def yearly_cost(key: str) -> float:
        """Of a machine that stands idle."""
        design = case.nothing_new.but(turbine=turbine, **{key: 1.0})
        row = case.row(design)[None]
        run = evaluate(case, row)
        idle = np.zeros(1), run.bought, None, None
        use = Use(case.builds(row), case.as_planned, run.years, run.totals, *idle)
        build = case.builds(row)[0]
        machines = (machine for machine in case.machines if machine.is_in(design))
        assets = (asset for machine in machines for asset in machine.assets(build, use))
        return yearly * float(np.sum(total_npc([life_cycle_cost(a, finance) for a in assets])))

    at_full_load_l = min(
        kind.idle_fuel_l_per_kwh + kind.fuel_l_per_kwh for kind in case.gensets.fleet
    )
    diesel_kwh = at_full_load_l * diesel.fuel_price_per_l + diesel.om_per_mwh / 1000
    battery, machines = case.battery.models[LITHIUM_ION], case.brief.waterway.machines
    return {
        "load_kw": case.setting.site.load_kw.tolist(),
        "turbine_kw": case.wind.output_kw(case.wind.kind(turbine), case.weather).tolist(),
        "pv_per_kw": case.weather.pv_per_kw.tolist(),
        "yearly_costs": {key: yearly_cost(key) for key in _SIZED} | {"diesel_kwh": diesel_kwh},
        "converter_efficiency": case.brief.table.operation.converter_efficiency,
        "round_trip": machines.generating_efficiency * machines.pumping_efficiency,
        "battery": {
            "kw_per_kwh": battery.kw / battery.kwh,
            "usable": battery.depth_of_discharge,
            "each_way": battery.efficiencies[0],
        },
    }


def cpu_seconds(study: str, project: Project, runs: int = 5) -> tuple[float, dict[str, Any]]:
    """The median of some whole searches, each at a fuel price that no cache has seen."""
    seconds, price = [], project.diesel.fuel_price_per_l
    for _ in range(runs + 1):
        fresh = project.with_values({"diesel.fuel_price_per_l": price * (1 + 1e-9 * next(_seeds))})
        started = time.process_time()
        summary = optimize(study, fresh).summary
        seconds.append(time.process_time() - started)
    return statistics.median(seconds[1:]), summary  # the first loads the kernels


def solved_by_pypsa(programme: dict[str, Any]) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "site.json").write_text(json.dumps(programme))
        return dict(json.loads(run_peer("pypsa", ["pypsa==1.4.0", "highspy==1.16.1"], str(path))))


def against_pypsa() -> bool:
    is_met = True
    for name, (project, turbine) in sites().items():
        peer = solved_by_pypsa(as_linear_programme(project, turbine))
        one_s, one = cpu_seconds("plan", project.with_values({"plan.search.models": [turbine]}))
        all_s, _ = cpu_seconds("plan", project)
        bound = 1000 * peer["yearly_cost"] / one["energy"]["load_kwh"]
        print(
            f"{name}: PyPSA {peer['seconds']:.0f} s for a bound of {bound:.1f} per MWh; "
            f"Plan {one_s:.2f} s for {1000 * one['money']['lcoe_per_kwh']:.1f}: "
            f"{peer['seconds'] / one_s:.0f} times; "
            f"all models {all_s:.2f} s: {all_s / one_s:.1f} times one"
        )
        is_met &= peer["seconds"] >= LEAST_RATIO * one_s and all_s <= MOST_FOR_ALL_MODELS * one_s
    return is_met


def through_the_years() -> bool:
    """Whole searches with growth and ageing, against the same with a flat future."""
    growing = {"plan.future": {"demand_growth": 0.02, "pv_degradation": None, "battery_fade": None}}
    goals = {"plan.goals": {"min_renewable_share": 0.9, "by_year": 2035}, "island.has_hill": False}
    cases = {name: project for name, (project, _) in sites().items()}
    cases |= {f"{name}, 90% in 2035": project.with_values(goals) for name, project in cases.items()}
    cases["village"] = open_project("village", FLAT).with_values({"plan.future.demand_growth": 0})
    ratios = []
    for name, flat in cases.items():
        ageing = flat.with_values({"plan.future": None})
        flat_s, ageing_s, growing_s = (
            cpu_seconds("plan", project)[0] for project in (flat, ageing, flat.with_values(growing))
        )
        ratios += [ageing_s / flat_s, growing_s / flat_s]
        print(
            f"{name}: flat {flat_s:.2f} s; with ageing {ratios[-2]:.1f} times; "
            f"with growth too {ratios[-1]:.1f} times",
            flush=True,
        )
    return max(ratios) <= MOST_FOR_YEARS


def in_format_2() -> bool:
    """Whole searches with the catalogue, the rules and what each costs, against format 1's."""
    ratios = []
    for name in ("sand-point", "atlantic-island", "village", "ikaria-1999", "agios-efstratios-1"):
        # The formats take turns, since the machine's speed drifts.
        pairs = [
            [
                cpu_seconds("plan", open_project(name, own | {"seed": seed}), 2)[0]
                for own in _FORMATS
            ]
            for seed in range(8)
        ]
        old_s, new_s = np.mean(pairs, axis=0)
        ratios.append(float(new_s / old_s))
        print(f"{name}: {new_s:.2f} s, {ratios[-1]:.2f} times as long as in format 1", flush=True)
    return max(ratios) <= MOST_FOR_FORMAT_2


def fleet(units: int, is_unlike: bool = True) -> Project:
    """Ikaria's capacity in units that each have a rating, and a fuel curve too if unlike."""
    shares, litres = np.linspace(1, 3, units), np.linspace(0.28, 0.24 if is_unlike else 0.28, units)
    rows = zip(6555 * shares / shares.sum(), litres.tolist(), strict=True)
    gensets = [{"rated_kw": round(kw), "fuel_l_per_kwh": per_kwh} for kw, per_kwh in rows]
    return open_project("ikaria-1999", {"diesel.units": gensets})


def with_unlike_gensets() -> bool:
    """Whole searches, against the same ratings with one fuel curve and the preset's own fleet."""
    ratios: list[float] = []
    for study in ("plan", "microgrid"):
        preset_s, _ = cpu_seconds(study, open_project("ikaria-1999"))
        for units in (6, 12):
            like_s, unlike_s = (cpu_seconds(study, fleet(units, way))[0] for way in (False, True))
            ratios.append(unlike_s / like_s)
            print(
                f"{study}, {units} unlike gensets: {unlike_s:.2f} s, {ratios[-1]:.2f} times like "
                f"ones and {unlike_s / preset_s:.2f} times the preset's"
            )
    return max(ratios) <= MOST_FOR_UNLIKE


def _risk_seconds() -> float:
    def once() -> float:
        project, started = (
            open_project("ikaria-1999", {"name": f"{next(_seeds)}"}),
            time.perf_counter(),
        )
        risk("wind-hydro", project)
        return time.perf_counter() - started

    return statistics.median(once() for _ in range(5))


def beside_a_search() -> bool:
    wide = {"pv_kw.step": 100, "converter_kw.step": 100, "whole_front": True}
    project = fleet(12).with_values({f"microgrid.search.{k}": v for k, v in wide.items()})
    alone_s, is_over = _risk_seconds(), threading.Event()

    def keep_searching() -> None:
        while not is_over.is_set():
            any(is_over.is_set() for _ in search(project.setting(), project.microgrid))

    (other := threading.Thread(target=keep_searching)).start()
    beside_s = _risk_seconds()
    is_over.set()
    other.join()
    print(f"Risk {alone_s:.2f} s alone, {beside_s:.2f} s beside a search: {beside_s / alone_s:.1f}")
    return beside_s <= MOST_BESIDE * alone_s


def memory() -> bool:
    """It runs first, while the process holds nothing else."""
    process, most_mb = psutil.Process(), 0.0

    def watch(_: object) -> None:
        nonlocal most_mb
        most_mb = max(most_mb, process.memory_info().rss / 1e6)

    for project in (
        *(project for project, _ in sites().values()),
        fleet(12),
        open_project("sand-point"),
    ):
        optimize("plan", project, watch)
    print(f"Memory while searching {most_mb:.0f} MB")
    return most_mb <= MOST_MB


def main() -> int:
    """Arguments name the parts to run; without any, all do."""
    parts: list[Callable[[], bool]] = [
        memory,
        in_format_2,
        through_the_years,
        with_unlike_gensets,
        beside_a_search,
        against_pypsa,
    ]
    outcomes = [part() for part in parts if part.__name__ in sys.argv[1:] or not sys.argv[1:]]
    return int(not all(outcomes))


if __name__ == "__main__":
    sys.exit(main())
