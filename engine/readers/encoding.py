"""A file's bytes as text."""

import codecs
import re

from charset_normalizer import from_bytes

from engine.errors import InputError
from engine.readers.files import DataFile, check_size

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What Windows saves in, for scripts other than the Latin one.
_CODE_PAGES = ["cp1253", "cp1251", "cp949", "cp932", "gb18030", "cp950", "cp1256", "cp1255"]
_SAMPLE_BYTES = 20_000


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
    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
