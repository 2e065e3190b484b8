"""Times the job that each line of input names.

It uses public names and format 1, which any release has.
"""

import gc
import json
import sys
import tempfile
import time
from itertools import count

import engine

_runs = count(1)

for line in sys.stdin:
    function, study, preset, values = json.loads(line)
    # Each run has a year and a path of its own, which no cache has seen.
    project = engine.open_project(preset, {"format": 1, "seed": next(_runs)} | values)
    engine.simulate("microgrid", project)  # makes the year's load, wind and sun
    gc.collect()  # or the imports' one full collection, half a search long, falls on some job
    started, cpu_s = time.perf_counter(), time.process_time()
    if function == "save_report":  # in place of a study, it has a file's name
        with tempfile.TemporaryDirectory() as folder:
            summary = engine.save_report(project, f"{folder}/{study}").summary
    else:
        summary = getattr(engine, function)(study, project).summary
    figures = {"seconds": time.perf_counter() - started, "cpu_s": time.process_time() - cpu_s}
    figures |= {"simulated": summary.get("search", {}).get("simulated")}
    print(json.dumps(figures | {"npc": summary.get("money", {}).get("npc")}), flush=True)
