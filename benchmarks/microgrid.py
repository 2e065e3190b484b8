"""The microgrid year and the exact search against samapy, and memory against the space's size."""

import json
import subprocess
import sys
import time
import timeit
from itertools import islice
from typing import Any

import numpy as np
import psutil

from benchmarks.peers import run_peer
from engine import open_project
from engine.search.threads import CORES
from engine.studies.microgrid.result import evaluate
from engine.studies.microgrid.search import _ROUGH_ERROR, Searcher, search
from engine.studies.microgrid.space import design_space

LEAST_RATIO, PEER_DESIGNS, MOST_MB = 70, 20_000, 1000
SCENARIO = "agios-efstratios-1"


def peer_seconds() -> float:
    """For one design-year, on its own default case."""
    return float(run_peer("samapy", ["samapy==1.0.6"]).split()[-1])


def own_seconds(values: dict[str, Any]) -> tuple[float, int]:
    """The same for an even sample of the whole space, priced and ranked, on this thread.

    The board is that of a search under way, since a full one spares most runs in double precision.
    On both sides, each stretch of about 0.1 s counts at its best of seven rounds.
    """
    project = open_project(SCENARIO, values)
    pricing = evaluate(project.setting(), project.microgrid).hybrid.pricing
    run = Searcher(pricing, design_space(pricing.system, pricing.setting, pricing.study), False)
    batches = [batch for batch in run.batches() if len(batch[1])][::97]
    count = sum(len(designs) for _, designs in batches)
    run.board = [*islice(search(project.setting(), project.microgrid), 200)][-1].board

    def seconds(batch: Any) -> float:
        return timeit.timeit(lambda: run.board.including(run.simulate(batch)[2]), number=1)

    rounds = [[seconds(batch) for batch in batches] for _ in range(7)]
    return sum(map(min, zip(*rounds, strict=True))) / count, count


def rough_errors() -> tuple[float, float]:
    """The most by which single precision misjudges the cost and the renewable share."""
    project = open_project(SCENARIO)
    pricing = evaluate(project.setting(), project.microgrid).hybrid.pricing
    run = Searcher(pricing, design_space(pricing.system, pricing.setting, pricing.study), False)
    errors = []
    for _, at in [batch for batch in run.batches() if len(batch[1])][::97]:
        rough, exact = (run._rows(at, is_rough) for is_rough in (True, False))
        cost = rough["npc"] / (1 - _ROUGH_ERROR) / exact["npc"] - 1
        share = rough["renewable_share"] - np.minimum(exact["renewable_share"] + _ROUGH_ERROR, 1)
        errors.append((np.abs(cost).max(), np.abs(share).max()))
    worst_cost, worst_share = np.max(errors, axis=0)
    return float(worst_cost), float(worst_share)


def solve(values: dict[str, Any]) -> dict[str, float]:
    project, process = open_project(SCENARIO, values), psutil.Process()
    evaluate(project.setting(), project.microgrid)  # as on the page, where the year is on show
    history, most_mb, cpu_s = [], 0.0, time.process_time()
    for findings in search(project.setting(), project.microgrid):
        most_mb = max(most_mb, process.memory_info().rss / 1e6)
        if findings.is_feasible:
            history.append((findings.seconds, findings.board.ranked["npc"][0]))
    return {
        "designs": findings.space.designs,
        "simulated": findings.simulated,
        "seconds": findings.seconds,
        "good_s": next(seconds for seconds, npc in history if npc <= 1.05 * history[-1][1]),
        "cores": (time.process_time() - cpu_s) / findings.seconds,
        "mb": most_mb,
    }


def solve_apart(values: dict[str, Any]) -> dict[str, float]:
    """In a process of its own, so that memory starts afresh."""
    command = [sys.executable, "-m", "benchmarks.microgrid", json.dumps(values)]
    return dict(json.loads(subprocess.check_output(command)))


def main() -> int:
    if len(sys.argv) > 1:
        print(json.dumps(solve(json.loads(sys.argv[1]))))
        return 0
    peer_s, (own_s, count) = peer_seconds(), own_seconds({})
    print(f"samapy              {1e6 * peer_s:7.1f} µs a design-year")
    print(f"Meltemi, one thread {1e6 * own_s:7.1f} µs over {count:,}: {peer_s / own_s:.0f} times")
    unlike = [{"rated_kw": 90, "count": 2, "fuel_l_per_kwh": 0.35}, {"rated_kw": 220}]
    unlike_s, _ = own_seconds({"diesel.units": unlike})
    print(f"With unlike curves  {1e6 * unlike_s:7.1f} µs: {peer_s / unlike_s:.0f} times")
    errors = rough_errors()
    print("Single precision is off by {:.3%} of the cost and {:.3%} of the share".format(*errors))

    spaces: tuple[dict[str, Any], ...] = (
        {"pv_kw.step": 300},
        {},
        {"pv_kw.step": 12.5, "converter_kw.step": 7.5},
        {"whole_front": True},
    )
    runs = [solve_apart({f"microgrid.search.{k}": v for k, v in keys.items()}) for keys in spaces]
    for keys, run in zip(spaces, runs, strict=True):
        print(
            f"{run['designs']:>11,} designs, {run['simulated']:>9,} simulated, "
            f"{run['seconds']:5.1f} s = {run['seconds'] / peer_s:6,.0f} of samapy's; "
            f"within 5% at {run['good_s']:.2f} s; "
            f"{run['cores']:.1f} of {CORES} cores; {run['mb']:.0f} MB {keys or ''}"
        )
    is_fast = peer_s / own_s >= LEAST_RATIO and runs[1]["seconds"] <= PEER_DESIGNS * peer_s
    return int(
        not is_fast or max(errors) > _ROUGH_ERROR or max(run["mb"] for run in runs) > MOST_MB
    )


if __name__ == "__main__":
    sys.exit(main())
