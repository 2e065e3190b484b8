"""A turbine's power curve from a table of speeds and powers."""

import re
from typing import Any

import numpy as np

from engine.readers.columns import number_columns
from engine.readers.faults import IDLE_DRAW_SHARE
from engine.readers.files import DataFile
from engine.readers.formats import plain_table
from engine.readers.numbers import column_numbers
from engine.readers.units import unit_in_header
from engine.support.errors import InputError

_MOST_POINTS = 500


def read_power_curve(file: DataFile) -> tuple[dict[str, Any], list[str]]:
    """A turbine model's keys, and a sentence for each repair."""
    table = plain_table(file)
    if len(table.columns) == 1:  # 12,20 is a speed and a power here, and not a decimal
        table = plain_table(file, separator=",")
    names = list(number_columns(table))
    if len(names) < 2 or not 2 <= len(table.lines) <= _MOST_POINTS:
        raise InputError(
            f"'{file.name}' is not a power curve, which has a column of wind speeds, a column of "
            f"power, and 2 to {_MOST_POINTS} rows."
        )
    units = {name: unit_in_header("wind", name) for name in names}
    columns, notes, guessed = [], [], []
    for key, base, words in (
        ("speeds_ms", "m/s", "speed|wind|^v"),
        ("power_kw", "kW", "power|output|leistung|^p"),
    ):
        stated = [name for name in names if (unit := units[name]) and unit.base == base]
        unstated = [name for name in names if not units[name]]
        named = [n for n in unstated if re.search(words, n.lower()) and "coeff" not in n.lower()]
        if not stated + unstated:
            raise InputError(f"'{file.name}' has no column in {base} or a unit like it.")
        name = (stated + named + unstated)[0]
        values = column_numbers(table, name, names, None, "the decimal mark")
        if (unit := units[name]) is None:
            guessed.append(key)
        if (
            base == "kW"
            and (
                is_idle := (values < 0)
                & (values >= -IDLE_DRAW_SHARE * np.nanmax(values, initial=0.0))
            ).any()
        ):
            notes.append(f"'{name}' in '{file.name}' has a small idle draw, which was taken as 0.")
            values[is_idle] = 0.0
        if (bad := np.flatnonzero(~((values >= 0) & (values < 1e9)))).size:
            raise InputError(f"{table.place(name, bad[0])}: it must be a figure of 0 or more.")
        columns.append((values * (unit.factor if unit else 1.0)).round(6))
        names.remove(name)

    speeds_ms, power_kw = (column[columns[0].argsort()] for column in columns)
    if not (power_kw.any() and 5 <= speeds_ms[-1] <= 70 and np.diff(speeds_ms).all()):
        raise InputError(
            f"'{file.name}' must give each wind speed once, up to 5–70 m/s, with some power."
        )
    last = int(np.flatnonzero(power_kw)[-1])
    keys = {
        "rated_kw": float(power_kw.max()),
        "speeds_ms": speeds_ms[: max(last + 1, 2)].tolist(),
        "power_kw": power_kw[: max(last + 1, 2)].tolist(),
    } | ({"guessed": guessed} if guessed else {})
    # Zeros at the end mark the cut-out; a table that just ends holds its last value.
    stops = last + 1 < len(power_kw) or speeds_ms[last] > 25
    return keys | ({"cut_out_ms": max(float(speeds_ms[last]), 5.0)} if stops else {}), notes
