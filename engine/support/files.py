"""Where the dashboard and its data lie, and writing a file that the user named."""

from os import PathLike
from pathlib import Path

from engine.support.errors import InputError

PACKAGE = Path(__file__).resolve().parents[1]

# Beside the package in a checkout, and inside it in a wheel.
ROOT = PACKAGE / "_bundle" if (PACKAGE / "_bundle").is_dir() else PACKAGE.parent
ASSETS = ROOT / "assets"
DATA = ROOT / "data"


def write_file(path: str | PathLike[str], content: bytes) -> None:
    try:
        Path(path).write_bytes(content)
    except OSError as error:
        raise InputError(f"The file '{path}' cannot be written: {error.strerror}.") from None
