"""Other programs as yardsticks, each in an environment of its own and on one thread."""

import os
import subprocess
import tempfile
import venv
from pathlib import Path

from benchmarks.browser import ROOT


def run_peer(name: str, requirements: list[str], *arguments: str) -> str:
    """The last line that `NAME_peer.py` prints."""
    folder = ROOT / "build" / name
    python = str(folder / ("Scripts" if os.name == "nt" else "bin") / "python")
    if not folder.exists():
        venv.create(folder, with_pip=True)
    install = [python, "-m", "pip", "install", "-q", *requirements]
    subprocess.run(install, check=True, capture_output=True)
    one_thread = dict.fromkeys(
        ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1"
    )
    script = str(Path(__file__).with_name(f"{name}_peer.py"))
    with tempfile.TemporaryDirectory() as scratch:  # a peer may write files where it runs
        done = subprocess.run(
            [python, "-I", script, *arguments],
            cwd=scratch,
            env=os.environ | one_thread,
            capture_output=True,
            text=True,
        )
    if done.returncode:
        raise RuntimeError(f"{name} failed:\n{done.stderr[-3000:]}")
    return done.stdout.strip().splitlines()[-1]
