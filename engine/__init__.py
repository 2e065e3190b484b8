"""Meltemi's engine. The names in `__all__` are public; everything else is internal."""

import gc
import sys
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from engine.api import Result, compare, optimize, risk, save_report, simulate
    from engine.project.files import open_project, save_project
    from engine.project.model import Project
    from engine.project.preset_files import presets
    from engine.support.errors import InputError

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "Project",
    "Result",
    "compare",
    "open_project",
    "optimize",
    "presets",
    "risk",
    "save_project",
    "save_report",
    "simulate",
]
_HOMES = ("support.errors", "project.preset_files", "project.files", "api")


@cache
def _homes() -> list[ModuleType]:
    """Imports make much that stays and little garbage, so collecting meanwhile is wasted time."""
    if was_on := gc.isenabled():  # only a thread that will turn it on again turns it off
        gc.disable()
    try:
        return [import_module(f"engine.{home}") for home in _HOMES]
    finally:
        if was_on:
            if not gc.get_freeze_count():  # all that was made counts as old, and is not scanned
                gc.freeze()
                gc.unfreeze()
            gc.enable()


class _Engine(ModuleType):
    """Loads on first use, so that the command line can answer Ctrl-C while the libraries load."""

    def __getattr__(self, name: str) -> Any:
        for home in _homes() if name in __all__ else ():
            if value := getattr(home, name, None):
                return value
        raise AttributeError(f"module 'engine' has no attribute '{name}'")

    def __setattr__(self, name: str, value: Any) -> None:
        # The function `compare` hides the package of that name, which `from` imports still find.
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *__all__]


sys.modules[__name__].__class__ = _Engine
