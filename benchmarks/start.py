"""How long the engine takes to import, against the libraries that it cannot do without."""

import os
import statistics
import subprocess
import sys

from benchmarks.browser import ROOT

_PAIRS, _MOST = 25, 1.5
_LIBRARIES = "import numpy, pandas, numba; from pydantic import BaseModel"
_ENGINE = "from engine import *"  # a bare import loads nothing until a name is used


def _seconds(statement: str) -> float:
    code = f"import time; t = time.perf_counter(); {statement}; print(time.perf_counter() - t)"
    usual = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    return float(subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, env=usual))


def main() -> None:
    _seconds(_ENGINE)  # writes the bytecode
    pairs = [(_seconds(_ENGINE), _seconds(_LIBRARIES)) for _ in range(_PAIRS)]
    ours, theirs = (statistics.median(times) for times in zip(*pairs, strict=True))
    ratio = statistics.median(one / other for one, other in pairs)  # each pair met the same load
    print(f"engine {ours:.2f} s, its libraries {theirs:.2f} s, {ratio:.2f}×")
    sys.exit(0 if ratio <= _MOST else "The target was missed.")


if __name__ == "__main__":
    main()
