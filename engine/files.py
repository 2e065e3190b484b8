"""Writing a file that the user named."""

from os import PathLike
from pathlib import Path

from engine.errors import InputError


def write_file(path: str | PathLike[str], content: bytes) -> None:
    try:
        Path(path).write_bytes(content)
    except OSError as error:
        raise InputError(f"The file '{path}' cannot be written: {error.strerror}.") from None
