"""The inputs that have a year: stages, targets, loads, plant of other ages and the fuel's path.

Each is a short table, which stays folded until it has a row.
"""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import partial
from pathlib import PurePath

import streamlit as st

from engine.plant.setting import Setting
from engine.project.series import with_plans_file
from engine.readers.files import DataFile
from pages.parts import inputs, widgets
from pages.parts.island_data import take_uploads
from pages.parts.row_editor import row_editor
from pages.parts.state import workspace

_OF_A_LOAD = (
    "name",
    "from_year",
    "until_year",
    "annual_kwh",
    "hours",
    "months",
    "flexible_hours",
    "max_kw",
)
_OF_OWNED = ("built", "retires", "turbines", "turbine", "pv_kw", "battery_kwh", "converter_kw")


def folded(title: str, key: str, name: str = "") -> AbstractContextManager[object]:
    """It opens by itself for a project that has rows, and then stays as the user leaves it."""
    space = workspace()
    has_rows = bool(space.project.value(key))
    state = f"more.{name or key}.{space.chosen}"
    return st.expander(title, st.session_state.setdefault(f"{state}.first", has_rows), key=state)


def _rows(key: str, columns: Sequence[str] | None = None, **choices: dict[str, str]) -> None:
    row_editor(key, workspace().project.value(key), choices, columns=columns, has_heading=False)


def stages(with_sizes: bool = False) -> None:
    plan = workspace().project.plan
    sizes = plan.offered_sizes if with_sizes or plan.has_design else ()
    _rows("plan.stages", ("year", "max_capital", *sizes))


def _add_load(files: list[DataFile]) -> None:
    space = workspace()
    row = {"name": PurePath(files[0].name).stem[:60]}
    loads = space.project.plan.loads
    space.take(
        with_plans_file(
            space.project, files[0], lambda name: {"plan.loads": [*loads, row | {"file": name}]}
        )
    )
    space.fit_in_memory()


def loads() -> None:
    with folded("Loads that come, go or can wait, such as a hotel or vehicles", "plan.loads"):
        _rows("plan.loads", _OF_A_LOAD)
        st.caption("Type hours as 19:00-21:00, which is the hours 19 and 20, and months as 5-10.")
        take_uploads("added-load", "Or add a load from a file of its hours", _add_load)


def _prices() -> None:
    widgets.field_grid(inputs.keys_of("plan.future.price_trend"))
    _rows("plan.future.fuel_index")
    st.caption("The fuel price in later years, as a multiple of today's and beyond inflation.")


def owned(setting: Setting) -> None:
    with folded("Plant of other ages, or that retires", "plan.owned"):
        _rows("plan.owned", _OF_OWNED, turbine=inputs.turbine_titles(setting))


def everything() -> None:
    parts: dict[str, tuple[str, Callable[[], None]]] = {
        "Later stages, each with its year and budget": ("plan.stages", stages),
        "Renewable targets that hold from a year on": (
            "plan.goals.targets",
            partial(_rows, "plan.goals.targets"),
        ),
        "Prices that fall, and a path for fuel": ("plan.future.fuel_index", _prices),
    }
    for title, (key, show) in parts.items():
        with folded(title, key):
            show()
