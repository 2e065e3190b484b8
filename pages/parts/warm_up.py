"""Gets every study ready in the background, once for the server."""

import ctypes
import gc
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

from engine import open_project, optimize, simulate
from engine.support.compiled import cache_folder
from engine.support.files import ROOT

_M_ARENA_MAX, _TRIM_EVERY_S = -8, 1.0
_SMALL_SEARCH = {"pv_kw": {"max": 0}, "converter_kw": {"min": 100, "max": 100}}


def _mark() -> Path:
    return Path(cache_folder(), "complete")


def is_compiled() -> bool:
    return _mark().exists()


def _compile() -> None:
    """Plan is first: it takes longest, and most visitors want it next."""
    optimize("plan", "atlantic-island")
    optimize("microgrid", open_project("sand-point", {"microgrid.search": _SMALL_SEARCH}))
    for study in ("wind-hydro", "firm-power", "storage", "stand-alone"):
        simulate(study, "sand-point")
    _mark().touch()


def _collect_garbage_sooner() -> None:
    """Python looks for old garbage only once a quarter of all objects are new.

    The libraries' objects stay for good, so they are set aside and no longer counted.
    """
    gc.collect()
    gc.freeze()
    gc.collect()  # takes the new count


def _prepare() -> None:
    """Another process compiles, since in this one it would hold up every slider."""
    with suppress(OSError, RuntimeError):  # the server is stopping, or pages compile as they open
        if not is_compiled():
            command = [sys.executable, "-m", "pages.parts.warm_up"]
            subprocess.run(command, cwd=ROOT, capture_output=True, check=False)
        if is_compiled():
            optimize("plan", "atlantic-island")  # loads the machine code and the sun's library
            _collect_garbage_sooner()


def _keep_the_heap_small() -> None:
    """Each run of a page has a new thread, and glibc would keep a heap for each of many.

    It would also keep the memory that risk runs have freed.
    """

    def trim_for_ever() -> None:
        while True:
            time.sleep(_TRIM_EVERY_S)
            trim(0)

    with suppress(OSError, AttributeError, TypeError):  # other systems have neither function
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
        trim = ctypes.CDLL(None).malloc_trim
        threading.Thread(target=trim_for_ever, name="trim-heap", daemon=True).start()


@cache
def begin() -> None:
    _keep_the_heap_small()
    threading.Thread(target=_prepare, name="warm-up", daemon=True).start()


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)
    _compile()
