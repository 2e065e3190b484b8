"""Packed files, opened only as far as the size limit."""

import gzip
import io
import zipfile
import zlib
from pathlib import PurePosixPath

from engine.errors import InputError
from engine.readers.files import MAX_FILE_BYTES, DataFile, check_size

_DAMAGE = (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError)
_TABLES = (".csv", ".tsv", ".txt", ".json", ".xlsx")
_PIECE_BYTES = 1 << 22


def _damaged(file: DataFile) -> InputError:
    return InputError(f"'{file.name}' is a damaged or locked workbook or archive.")


def gunzip(file: DataFile) -> DataFile:
    content = bytearray()
    try:
        with gzip.open(io.BytesIO(file.content)) as stream:
            while len(content) <= MAX_FILE_BYTES and (piece := stream.read(_PIECE_BYTES)):
                content += piece
    except _DAMAGE:
        raise _damaged(file) from None
    check_size(file.name, len(content), is_unpacked=True)
    return DataFile(file.name, bytes(content))


def _members(file: DataFile) -> list[str]:
    """`zipfile` reads no more than a member's stated size, so the stated sizes can be trusted."""
    try:
        members = zipfile.ZipFile(io.BytesIO(file.content)).infolist()
    except _DAMAGE:
        raise _damaged(file) from None
    check_size(file.name, sum(member.file_size for member in members), is_unpacked=True)
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise InputError(f"'{file.name}' is packed in an unusual way. Unpack it first.")
    return [member.filename for member in members]


def is_workbook(file: DataFile) -> bool:
    return file.content.startswith(b"PK\x03\x04") and "xl/workbook.xml" in _members(file)


def unpacked(file: DataFile) -> DataFile:
    """The one table or weather file in an archive. Anything else passes unchanged."""
    check_size(file.name, len(file.content))
    if file.content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"'{file.name}' is an old or locked workbook. Save it as .xlsx or CSV.")
    if file.content.startswith(b"\x1f\x8b"):
        return gunzip(file)
    if not file.content.startswith(b"PK\x03\x04") or is_workbook(file):
        return file
    names = [name for name in _members(file) if not PurePosixPath(name).name.startswith(".")]
    weather = [name for name in names if name.lower().endswith(".epw")]
    tables = weather or [name for name in names if name.lower().endswith(_TABLES)]
    if len(tables) != 1:
        raise InputError(
            f"'{file.name}' is neither an .xlsx workbook nor an archive of one table. "
            "Unpack it, or save it as .xlsx or CSV."
        )
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)).open(tables[0]) as member:
            return DataFile(file.name, member.read(MAX_FILE_BYTES))
    except _DAMAGE:
        raise _damaged(file) from None
