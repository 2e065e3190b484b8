"""A user's file held in memory, and the limits on its size."""

from dataclasses import dataclass, field
from pathlib import Path

from engine.errors import InputError

MAX_FILE_BYTES = 100_000_000
MAX_ROWS = 6_000_000
MAX_COLUMNS = 1000


def check_size(name: str, size_bytes: int, is_unpacked: bool = False) -> None:
    if size_bytes > MAX_FILE_BYTES:
        when = " once unpacked" * is_unpacked
        raise InputError(f"'{name}' is larger than the limit of 100 MB{when}.")


def check_shape(name: str, rows: int = 0, columns: int = 0) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"'{name}' has more than the limit of 6 million rows.")
    if columns > MAX_COLUMNS:
        raise InputError(f"'{name}' has more than the limit of 1,000 columns.")
    if rows * columns > MAX_FILE_BYTES:  # short rows under a long header are padded in memory
        raise InputError(f"'{name}' has more than the limit of 100 million cells.")


@dataclass(frozen=True)
class DataFile:
    """Equal content makes equal files, so caches follow edits and uploads alike."""

    name: str
    content: bytes = field(repr=False)

    @classmethod
    def from_path(cls, path: Path, name: str) -> "DataFile":
        try:
            size_bytes = path.stat().st_size
            with path.open("rb") as stream:
                content = stream.read(MAX_FILE_BYTES + 1) if size_bytes <= MAX_FILE_BYTES else b""
        except FileNotFoundError:
            raise InputError(f"The file '{path}' does not exist.") from None
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            raise InputError(f"The file '{path}' cannot be read: {reason}.") from None
        check_size(name, max(size_bytes, len(content)))
        return cls(name, content)
