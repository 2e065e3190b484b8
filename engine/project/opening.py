"""Opens a preset, a project file on disk, or one that was uploaded."""

import re
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path, PurePath
from typing import Any

from engine.errors import InputError, suggestion
from engine.project.model import Project, build
from engine.project.preset_files import locate, over_preset, presets, supplied_files
from engine.project.saving import SAVED, restored
from engine.project.series import file_facts
from engine.project.toml_file import parse_project
from engine.readers.files import DataFile
from engine.readers.power_curve import read_power_curve
from engine.readers.units import QUANTITIES

_Fetch = Callable[[str], DataFile]


def open_project(
    source: str | PathLike[str],
    values: Mapping[str, Any] | Iterable[tuple[str, Any]] = (),
) -> Project:
    """Open a preset by name or a project file by path, with dotted keys set on top."""
    settings = list(values.items() if isinstance(values, Mapping) else values)
    path = Path(source)
    if isinstance(source, str) and source in presets():
        table, folder = {"based_on": source}, Path()
    elif not path.suffix and len(path.parts) <= 1 and not path.is_file():
        raise InputError(
            f"'{source}' is neither a preset nor a file. {suggestion(str(source), presets())}"
        )
    else:
        table = {"name": path.stem} | parse_project(DataFile.from_path(path, path.name))
        folder = path.parent
    return _opened(table, settings, lambda name: DataFile.from_path(locate(name, folder), name))


def open_upload(file: DataFile, others: Iterable[DataFile] = ()) -> Project:
    """Data files come from inside it or from `others`. No path that it names is ever opened."""
    brought = {other.name: other for other in others}

    def fetch(name: str) -> DataFile:
        found = supplied_files().get(name) or brought.get(re.split(r"[/\\]", name)[-1])
        if found is None:
            raise InputError(
                f"'{file.name}' needs the data file '{name:.200}'. Choose both files together."
            )
        return DataFile(name, found.content)

    return _opened({"name": PurePath(file.name).stem[:200]} | parse_project(file), [], fetch)


def _with_curve(model: Any, fetch: _Fetch) -> Any:
    if not (isinstance(model, dict) and isinstance(model.get("curve_file"), str)):
        return model
    curve, _ = read_power_curve(fetch(model["curve_file"]))
    return curve | {key: value for key, value in model.items() if key != "curve_file"}


def _opened(table: dict[str, Any], settings: list[tuple[str, Any]], fetch: _Fetch) -> Project:
    table |= {key: value for key, value in settings if key == "based_on"}
    if isinstance(models := table.get("turbine_models"), list):
        table["turbine_models"] = [_with_curve(model, fetch) for model in models[:51]]
    # A saved project is complete: nothing in it comes from a preset or is guessed again.
    is_saved = SAVED in table
    whole, held = restored(table) if is_saved else (over_preset(table), {})
    project = build(whole, settings)
    project = project.holding(held.get(name) or fetch(name) for name in project.file_names)

    given = _keys(dict(settings)) | (set() if is_saved else _keys(table))
    for quantity in QUANTITIES:
        if given & {f"{quantity}.file", f"{quantity}.column"} and project.source(quantity).file:
            try:
                facts = file_facts(project, quantity)
            except InputError:
                continue  # a study that needs the series says what is wrong with it
            project = project.with_values({k: v for k, v in facts.items() if k not in given})
    return project


def _keys(table: Mapping[str, Any]) -> set[str]:
    """Its own, and those of its tables."""
    inner = {
        f"{key}.{name}" for key in table if isinstance(table[key], dict) for name in table[key]
    }
    return inner | set(table)
