"""Meltemi's engine. The names in `__all__` are public; everything else is internal."""

# The function `compare` hides the package of that name, which `from` imports still find.
from engine.api import Result, compare, optimize, risk, save_report, simulate
from engine.project.files import open_project, save_project
from engine.project.model import Project
from engine.project.preset_files import presets
from engine.support.errors import InputError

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
