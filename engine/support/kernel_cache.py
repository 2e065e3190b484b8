"""Numba's disk cache, made safe against damage. It rests on Numba's private classes."""

import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Damaged machine code would crash the process, so each entry carries a checksum.

    It covers the key too: two processes that compile at once may swap their entries.
    """

    def save(self, key: Any, data: Any) -> None:
        content = self._dump(data)
        super().save(key, (zlib.crc32(repr(key).encode() + content), content))

    def load(self, key: Any) -> Any:
        checksum, content = super().load(key) or (None, b"")
        is_whole = checksum == zlib.crc32(repr(key).encode() + content)
        return pickle.loads(content) if is_whole else None


class ForgivingCache(FunctionCache):  # type: ignore[misc]
    """A cache that cannot be read or written costs a compilation, and no more."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file.__class__ = _CheckedFiles

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling rubbish can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, result)
