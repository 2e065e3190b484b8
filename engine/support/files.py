"""Where the dashboard and its data lie, and writing a file that the user named."""

import os
import secrets
import stat
import tomllib
from contextlib import suppress
from functools import cache
from io import FileIO
from os import PathLike
from pathlib import Path
from typing import Any

from engine.support.errors import InputError

PACKAGE = Path(__file__).resolve().parents[1]

# Beside the package in a checkout, and inside it in a wheel.
ROOT = PACKAGE / "_bundle" if (PACKAGE / "_bundle").is_dir() else PACKAGE.parent
ASSETS = ROOT / "assets"
DATA = ROOT / "data"


@cache
def usual_rates() -> dict[str, Any]:
    """Exchange rates: `per_euro` by currency code, and the `year` that they are of."""
    return tomllib.loads((DATA / "exchange_rates.toml").read_text(encoding="utf-8"))


def write_file(path: str | PathLike[str], content: bytes) -> None:
    """If this fails, a file that was there stays whole."""
    try:
        _write(Path(path), content)
    except BrokenPipeError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"The file '{path}' cannot be written: {reason}.") from None


def _write(path: Path, content: bytes) -> None:
    try:
        old = path.stat()
    except FileNotFoundError:
        return _replace(path.resolve(), content, None)
    # Opening /dev/stdout anew would write over what the shell has put there.
    stream = next((number for number in (1, 2) if _is_open_as(number, old)), None)
    if stream or not stat.S_ISREG(old.st_mode):
        with open(stream or path, "wb", closefd=not stream) as device:
            device.write(content)
        return None
    with path.open("r+b", buffering=0) as target:  # which refuses one that is read-only
        if old.st_nlink != 1 or not os.access(path.resolve().parent, os.W_OK):
            return _overwrite(target, content)  # a new file could not take its place
    return _replace(path.resolve(), content, old)


def _is_open_as(descriptor: int, file: os.stat_result) -> bool:
    try:
        return os.path.samestat(os.fstat(descriptor), file)
    except OSError:
        return False


def _replace(path: Path, content: bytes, old: os.stat_result | None) -> None:
    draft = path.with_name(f".meltemi-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as stream:
            if old:
                with suppress(OSError, AttributeError):  # only root may; Windows has no owners
                    os.chown(draft, old.st_uid, old.st_gid)
                draft.chmod(stat.S_IMODE(old.st_mode))
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _overwrite(target: FileIO, content: bytes) -> None:
    """In place, and back to the old content if the new will not go in."""

    def put(whole: bytes) -> None:
        target.seek(0)
        while (done := target.tell()) < len(whole):
            target.write(memoryview(whole)[done:])
        target.truncate()

    before = target.readall()
    try:
        put(content)
    except BaseException:
        with suppress(OSError):  # it fails, if at all, where the new content did
            put(before)
        raise
