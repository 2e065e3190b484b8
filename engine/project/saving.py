"""One file that holds a whole project: every parameter, the catalogues and the data files."""

import base64
import gzip
from collections.abc import Iterator
from os import PathLike
from typing import Any

import tomli_w
from pydantic import BaseModel, ConfigDict, ValidationError

from engine.equipment.parameters import TurbineModel
from engine.equipment.turbines import catalogue
from engine.errors import InputError
from engine.files import write_file
from engine.project.model import Project
from engine.readers.archives import gunzip
from engine.readers.files import MAX_FILE_BYTES, DataFile
from engine.readers.units import QUANTITIES
from engine.studies.storage.parameters import Technology
from engine.studies.storage.technologies import built_in

SAVED = "is_saved"
_HEADING = f"""\
# A Meltemi project. Open it on any page, or give its path to the meltemi command.
{SAVED} = true
"""


class _Saved(BaseModel):
    """The `[saved]` table."""

    model_config = ConfigDict(extra="forbid")

    automatic: list[str]  # the keys that are left empty on purpose, which TOML cannot say
    turbines: list[TurbineModel]
    technologies: list[Technology]
    files: dict[str, str]  # gzip, in base 64
    end: dict[str, Any]  # written last, so that a file that was cut short is noticed


def _empty_keys(value: Any, key: str = "") -> Iterator[str]:
    if value is None:
        yield key.lstrip(".")
    elif isinstance(value, dict | tuple):
        for name, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _empty_keys(inner, f"{key}.{name}")


def _packed(file: DataFile) -> str:
    return base64.b64encode(gzip.compress(file.content, 6, mtime=0)).decode()


def project_bytes(project: Project) -> bytes:
    names = project.file_names
    saved = {
        "automatic": list(_empty_keys(project.model_dump())),
        "turbines": [model.model_dump(exclude_none=True) for model in catalogue()],
        "technologies": [row.model_dump() for row in built_in().values()],
        "files": {file.name: _packed(file) for file in project.files if file.name in names},
    }
    text = tomli_w.dumps(project.model_dump(exclude_none=True) | {"saved": saved})
    content = f"{_HEADING}{text}\n[saved.end]\n".encode(errors="replace")
    if len(content) > MAX_FILE_BYTES:
        raise InputError("With its data files, the project is larger than the limit of 100 MB.")
    return content


def save_project(project: Project, path: str | PathLike[str]) -> None:
    """Write one file that opens to the same results, whatever becomes of presets and defaults."""
    write_file(path, project_bytes(project))


def _leave_empty(table: dict[str, Any], key: str) -> None:
    """Unless it was given a value by hand since."""
    *parents, name = key.split(".")
    place: Any = table
    try:
        for parent in parents:
            place = place[int(parent) if isinstance(place, list) else parent]
        place.setdefault(name, None)
    except (LookupError, ValueError, TypeError, AttributeError):
        pass  # its row was deleted by hand


def _keep_catalogues(table: dict[str, Any], saved: _Saved) -> None:
    """An entry that has changed since becomes one of the project's own."""
    own = table.setdefault("turbine_models", [])
    names = [model["name"] for model in own]
    own += [m.model_dump() for m in saved.turbines if m not in catalogue() and m.name not in names]
    rows = table.setdefault("storage", {}).setdefault("technologies", [])
    for old in saved.technologies:
        if old != built_in().get(old.name):
            edits = [row for row in rows if row["name"] == old.name]
            rows += [] if edits else [old.model_dump()]
            for row in edits:
                row.update({key: value for key, value in old if row.get(key) is None})


def restored(table: dict[str, Any]) -> tuple[dict[str, Any], dict[str, DataFile]]:
    """A saved file's keys as the project had them, and its data files by name."""
    damaged = InputError("The saved project is damaged or was cut short: see its [saved] table.")
    del table[SAVED]
    try:
        saved = _Saved.model_validate(table.pop("saved", None))
        for key in saved.automatic:
            _leave_empty(table, key)
        _keep_catalogues(table, saved)
        packed = {name: base64.b64decode(text, validate=True) for name, text in saved.files.items()}
    except (ValidationError, ValueError, TypeError, LookupError, AttributeError):
        raise damaged from None
    if len(packed) > len(QUANTITIES):
        raise damaged
    return table, {name: gunzip(DataFile(name, content)) for name, content in packed.items()}
