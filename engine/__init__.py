"""Meltemi's engine. The names in `__all__` are public; everything else is internal."""

from engine.api import compare, optimize, risk, save_report, simulate
from engine.errors import InputError
from engine.project import Project, open_project, presets, save_project
from engine.runs.result import Result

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
