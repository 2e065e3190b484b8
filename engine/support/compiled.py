"""Numba compilation with a disk cache that is safe to keep."""

import hashlib
from collections.abc import Callable, Mapping
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core.cpu import CPUTargetOptions
from numba.extending import intrinsic

from engine.support.files import PACKAGE

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "error_model": "numpy"}
# Counting the references to arrays takes a third of a loop's time. The switch is private to Numba.
_UNCOUNTED = {"_nrt": False} if hasattr(CPUTargetOptions, "_nrt") else {}


@cache
def cache_folder() -> str:
    """One folder for each version of the kernels: Numba misses edits to a callee's file."""
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.rglob("*.py")):
        source = path.read_bytes()
        if b"engine.support.compiled" in source:
            digest.update(source)
    base = Path(numba.config.CACHE_DIR or PACKAGE / "__pycache__")
    return str(base / f"kernels-{digest.hexdigest()[:12]}")


class _CacheOnFirstUse:
    """Finding the folder means reading the sources, which an import should not wait for."""

    def __init__(self, function: Callable[..., Any], no_cache: Any) -> None:
        self._function, self._no_cache = function, no_cache

    @cached_property
    def _cache(self) -> Any:
        """Without a writable folder, or with a Numba that has changed, nothing is kept."""
        users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, cache_folder()
        try:
            from engine.support.kernel_cache import ForgivingCache

            return ForgivingCache(self._function)
        except (RuntimeError, OSError, ImportError, AttributeError, TypeError):
            return self._no_cache
        finally:
            numba.config.CACHE_DIR = users_folder

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cache, name)


def compiled(function: _Function) -> _Function:
    """Compile a kernel that Python calls. It releases the GIL, so threads run it side by side.

    It cannot make or return arrays; `allocating` can.
    """
    return _kernel(function, _OPTIONS | _UNCOUNTED)


def allocating(function: _Function) -> _Function:
    """Compile a kernel that makes arrays of its own."""
    return _kernel(function, _OPTIONS)


def _kernel(function: _Function, options: Mapping[str, object]) -> _Function:
    kernel = numba.njit(**options)(function)
    kernel._cache = _CacheOnFirstUse(function, getattr(kernel, "_cache", None))
    return cast(_Function, kernel)


def inlined(function: _Function) -> _Function:
    """Compile a helper into the kernels that call it."""
    return cast(_Function, numba.njit(forceinline=True, **_OPTIONS, **_UNCOUNTED)(function))


@intrinsic  # type: ignore[untyped-decorator]
def _multiply_add(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c in a kernel, as one instruction where the processor has it.

    `fastmath` would fuse too, but not alike in scalar and vector code, and a search's rows must
    equal single runs to the last digit.
    """

    real = numba.float64 if numba.float64 in (a, b, c) else numba.float32

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = values[0].type
        fused = builder.module.declare_intrinsic(
            "llvm.fmuladd", [kind], ir.FunctionType(kind, [kind] * 3)
        )
        return builder.call(fused, values)

    return real(real, real, real), generate


multiply_add = cast(Callable[[float, float, float], float], _multiply_add)
