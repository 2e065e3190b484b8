"""A project file as a table of keys."""

import tomllib
from typing import Any

from engine.errors import InputError
from engine.project.model import FORMAT
from engine.readers.encoding import decode
from engine.readers.files import DataFile


def parse_project(file: DataFile) -> dict[str, Any]:
    text = decode(file)
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"'{file.name}' is not a project file in TOML: {error!s:.200}.") from None
    version = table.get("format")
    if version is None:
        raise InputError(f"'{file.name}' must begin with the line: format = {FORMAT}")
    if isinstance(version, int | float) and version > FORMAT:
        raise InputError(
            f"'{file.name}' has format {version}, but this Meltemi reads format {FORMAT}. "
            "Update Meltemi to open it."
        )
    return table
