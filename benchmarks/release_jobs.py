"""Times the job that each line of input names. It uses public names, which any release has."""

import json
import sys
import time
from itertools import count

import engine

_runs = count(1)

for line in sys.stdin:
    function, study, preset, values = json.loads(line)
    project, run = engine.open_project(preset, values), next(_runs)
    # A price that no cache has seen.
    price = project.diesel.fuel_price_per_l * (1 + 1e-9 * run)
    project = project.with_values({"diesel.fuel_price_per_l": price})
    started, cpu_s = time.perf_counter(), time.process_time()
    summary = getattr(engine, function)(study, project).summary
    figures = {"seconds": time.perf_counter() - started, "cpu_s": time.process_time() - cpu_s}
    figures |= {"simulated": summary.get("search", {}).get("simulated")}
    print(json.dumps(figures | {"npc": summary.get("money", {}).get("npc")}), flush=True)
