"""A user's file in memory: its size limit, its archive and its encoding."""

import codecs
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, count
from pathlib import Path, PurePosixPath

from engine.support.errors import InputError

MAX_FILE_BYTES = 100_000_000
MAX_ROWS = 6_000_000
MAX_COLUMNS = 1000
_DAMAGE = (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError)
# What an archive is read for, in this order.
_KINDS = ((".epw",), (".csv", ".tsv", ".txt", ".json", ".xlsx"), (".dat", ".srw", ".xml"))
_MOST_PARTS = 400
_PIECE_BYTES = 1 << 22
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What Windows saves in, for scripts other than the Latin one.
_CODE_PAGES = ["cp1253", "cp1251", "cp949", "cp932", "gb18030", "cp950", "cp1256", "cp1255"]
_SAMPLE_BYTES = 20_000


def check_size(name: str, size_bytes: int, is_unpacked: bool = False) -> None:
    if size_bytes > MAX_FILE_BYTES:
        when = " once unpacked" if is_unpacked else ""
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
        return _shared(cls(name, content))

    def apart_from(self, others: Iterable["DataFile"]) -> "DataFile":
        """With a number in its name, if one of the others has that name and other content."""
        taken, path = {other.name: other.content for other in others}, PurePosixPath(self.name)
        stem = self.name.removesuffix(path.suffix)
        names = chain([self.name], (f"{stem} ({number}){path.suffix}" for number in count(2)))
        name = next(name for name in names if taken.get(name, self.content) == self.content)
        return self if name == self.name else DataFile(name, self.content)


@lru_cache(maxsize=4)
def _shared(file: DataFile) -> DataFile:
    """The same file as read before, if any, so that cached results share one copy of its bytes."""
    return file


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


@lru_cache(maxsize=2)
def unpacked(file: DataFile) -> dict[str, DataFile]:
    """The tables or weather files in an archive, by their names there. Anything else is its own."""
    check_size(file.name, len(file.content))
    if file.content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"'{file.name}' is an old or locked workbook. Save it as .xlsx or CSV.")
    if file.content.startswith(b"\x1f\x8b"):
        return {file.name: gunzip(file)}
    if not file.content.startswith(b"PK\x03\x04") or is_workbook(file):
        return {file.name: file}
    names = [name for name in _members(file) if not PurePosixPath(name).name.startswith(".")]
    kinds = ([name for name in names if name.lower().endswith(kind)] for kind in _KINDS)
    tables = next(filter(None, kinds), [])
    if not 1 <= len(tables) <= _MOST_PARTS:
        raise InputError(
            f"'{file.name}' is neither an .xlsx workbook nor an archive of 1 to {_MOST_PARTS} "
            "tables. Unpack it, or save it as .xlsx or CSV."
        )
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            return {name: DataFile(file.name, archive.read(name)) for name in sorted(tables)}
    except _DAMAGE:
        raise _damaged(file) from None


def packed(files: Sequence[DataFile]) -> DataFile:
    """One archive, for files that are parts of one series."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.writestr(zipfile.ZipInfo(file.name), file.content, zipfile.ZIP_DEFLATED)
    first = min(PurePosixPath(file.name).stem for file in files)
    return DataFile(f"{first} and {len(files) - 1} more.zip", stream.getvalue())


def decode(file: DataFile) -> str:
    check_size(file.name, len(file.content))
    try:
        text = file.content.decode(_unicode_form(file.content))
    except UnicodeDecodeError:
        # Digits are alike in all code pages, so a wrong guess can garble names only.
        text = file.content.decode(_code_page(file.content), errors="replace")
    if "\0" in text:
        raise InputError(f"'{file.name}' is not a text file, or is damaged.")
    return text.lstrip("\ufeff").rstrip("\x1a")


def _unicode_form(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return encoding
    return "utf-8"


def _code_page(content: bytes) -> str:
    """Lone accents are Western. Whole words go to the detector, without the rows of digits."""
    lines = [line for line in content[:_SAMPLE_BYTES].splitlines() if not line.isascii()]
    words = b"\n".join(lines)
    if not re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][\x40-\xfc]){2}", words):
        return "cp1252"
    from charset_normalizer import from_bytes  # slow to import, and most files are UTF-8

    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
