"""How a file reads, by the same path as in a project that names it."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from engine.errors import InputError
from engine.formatting import aligned
from engine.project import Project
from engine.project.series import series_of, with_file
from engine.readers.columns import NOUNS
from engine.readers.files import DataFile
from engine.readers.units import Quantity
from engine.report.reading import reading_lines, reading_summary

CHOICES = ("column", "unit", "sheet", "start", "part_year", "decimal")


def inspect(
    path: Path, quantity: Quantity, choices: Mapping[str, Any]
) -> tuple[dict[str, Any], str]:
    """The JSON and the text. Messages name flags where a project's would name keys."""

    def with_flags(message: str) -> str:
        key = rf"\b{quantity}\.({'|'.join(CHOICES)})\b"
        return re.sub(key, lambda found: f"--{found[1].replace('_', '-')}", message)

    file = DataFile.from_path(path, path.name or str(path))
    try:
        series = series_of(with_file(Project(), quantity, file, choices), quantity)
    except InputError as error:
        raise InputError(with_flags(str(error))) from None
    assert series  # it has a file
    summary = reading_summary(series)
    text = "\n".join([f"{file.name} as {NOUNS[quantity]}", *aligned(reading_lines(series))])
    return summary | {"warnings": list(map(with_flags, summary["warnings"]))}, text
