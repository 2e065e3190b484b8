"""The whole parameter set: presets, project files, links and overrides."""

from engine.project.model import Project
from engine.project.opening import open_project
from engine.project.preset_files import presets
from engine.project.saving import save_project

__all__ = ["Project", "open_project", "presets", "save_project"]
