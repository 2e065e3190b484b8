"""Whether every pass of the hour compiles to vector instructions, in both precisions.

Each is compiled alone, so that no other pass can count for it. It reads x86 machine code.
"""

import inspect
import re
import sys
from itertools import product
from typing import Any

import numba
import numpy as np

from engine.plant.kernel import dispatch, extras, heat, sources, waiting
from engine.project.model import case_of
from engine.project.preset_files import preset

_MASKED_STORE = re.compile(r"maskmov\w*\s+%")  # see `step.afresh`


def passes() -> list[Any]:
    """The functions that loop over a block's lanes."""
    modules = dispatch, extras, heat, sources, waiting
    kernels = (own for module in modules for own in vars(module).values())
    functions = dict.fromkeys(own.py_func for own in kernels if hasattr(own, "py_func"))
    return [own for own in functions if "width" in inspect.signature(own).parameters]


def machine_code(function: Any, real: Any, flags: dict[str, bool]) -> str:
    case = case_of(preset("sand-point"))
    conditions, flat = case.conditions(0), np.zeros(1, real)
    weather, rules, more, *_, series = conditions.tables(real)
    by_name: dict[str, Any] = {
        "rules": rules,
        "more": more,
        "series": series,
        "lookup": case.station.lineup().gensets.lookup,
    }
    by_name |= dict.fromkeys(("weather", "schedule", "added_kw", "rows", "profiles"), weather)
    by_kind = {int: 1, float: real(1)}
    signature = tuple(
        numba.types.literal(flags[name])
        if name in flags
        else numba.typeof(by_name.get(name, by_kind.get(own.annotation, flat)))
        for name, own in inspect.signature(function).parameters.items()
    )
    kernel = numba.njit(error_model="numpy")(function)
    kernel.compile(signature)
    return str(kernel.inspect_asm(signature))


def packed_instructions(code: str, real: Any) -> tuple[int, int]:
    """How many work on several lanes at once: in this precision, and in the other."""
    single, double = (len(re.findall(rf"(?:add|sub|mul|min|max)\d*p{k}\b", code)) for k in "sd")
    return (single, double) if real is np.float32 else (double, single)


def main() -> int:
    is_met = bool(passes())
    for function in passes():
        parameters = inspect.signature(function).parameters
        names = [name for name, own in parameters.items() if own.annotation is bool]
        for values in product((False, True), repeat=len(names)):
            flags = dict(zip(names, values, strict=True))
            codes = {real: machine_code(function, real, flags) for real in (np.float32, np.float64)}
            counts = [packed_instructions(code, real) for real, code in codes.items()]
            masked = sum(len(_MASKED_STORE.findall(code)) for code in codes.values())
            print(
                f"{function.__name__:22}{values!s:16} single {counts[0]}, double {counts[1]}, "
                f"masked stores {masked}"
            )
            is_met &= all(own and not other for own, other in counts) and not masked
    return int(not is_met)


if __name__ == "__main__":
    sys.exit(main())
