"""The groups of inputs that several pages have."""

from collections.abc import Callable

import streamlit as st

from engine.equipment.parameters import Genset
from engine.equipment.turbines import turbine_title
from engine.plant.machines.genset import listed_gensets
from engine.plant.setting import Setting
from engine.site.parameters import FILE_KEYS, file_keys
from pages.parts import widgets
from pages.parts.row_editor import row_editor
from pages.parts.state import workspace
from pages.parts.typed import declarations

Group = Callable[[Setting], None]

_SPEED_KEYS = ("height_m", "roughness_m", "air_density_kg_m3")


def keys_of(table: str, without: tuple[str, ...] = ()) -> list[str]:
    """A table's own single values and lists of numbers."""
    return [
        key
        for key, declaration in declarations().items()
        if key.rpartition(".")[0] == table
        and key.rpartition(".")[2] not in without
        and not declaration.is_table
        and not key.endswith(".stand_in")
    ]


def island(setting: Setting) -> None:
    widgets.field_grid(["name", "currency", "exchange_rate", *keys_of("island"), "seed"])
    has_file = workspace().project.load.file
    widgets.field_grid(["load.growth"] if has_file else keys_of("load", file_keys("load")))
    notes = workspace().project.notes
    st.text_area(**widgets.bound("notes", notes, "input"))


def wind(setting: Setting) -> None:
    if not workspace().project.wind.file:
        widgets.field_grid(keys_of("wind", file_keys("wind")))
        return
    names = ["capacity_kw"] if setting.site.wind.is_output else list(_SPEED_KEYS)
    widgets.field_grid([f"wind.{name}" for name in names])


def gensets(setting: Setting) -> tuple[Genset, ...]:
    """As this page's study has them."""
    space = workspace()
    is_papers = space.is_on_a_papers_page
    return setting.fleet.kinds if is_papers else listed_gensets(setting, space.project.plan)


def diesel(setting: Setting) -> None:
    widgets.field_grid(keys_of("grid") + keys_of("diesel"))
    row_editor("diesel.units", gensets(setting))


def sun(setting: Setting) -> None:
    solar, air = setting.sky.solar, setting.sky.temperature
    measured = ("in_array_plane", "capacity_kw")
    keys = (
        [f"solar.{key}" for key in measured]
        if solar.file
        else keys_of("solar", FILE_KEYS + measured)
    )
    widgets.field_grid(keys + ([] if air.file else keys_of("temperature", FILE_KEYS)))
    widgets.field_grid(keys_of("pv"))


def turbine_titles(setting: Setting) -> dict[str, str]:
    titles: dict[str, str] = {}
    for name, model in setting.turbines.known.items():
        title = turbine_title(model)
        titles[name] = f"{title}: {name}" if title in titles.values() else title
    return titles


def turbine_picker(key: str, name: str | None, setting: Setting) -> None:
    shown = name or setting.turbines.typical(setting.site.peak_kw)
    with st.columns(2)[0]:
        widgets.choice(key, shown, turbine_titles(setting), "input")


def prices(without: tuple[str, ...]) -> Group:
    """Those whose names begin as in `without` belong to other studies."""
    keys = [key for key in keys_of("costs") if not key.removeprefix("costs.").startswith(without)]
    return lambda _: widgets.field_grid(keys)


def plain(table: str, without: tuple[str, ...] = ()) -> Group:
    return lambda _: widgets.field_grid(keys_of(table, without))


def only(table: str, *names: str) -> Group:
    return lambda _: widgets.field_grid([f"{table}.{name}" for name in names])


def machines_and_pipe(table: str) -> Group:
    return lambda _: widgets.field_grid(keys_of(f"{table}.machines") + keys_of(f"{table}.pipe"))


SITE_GROUPS: dict[str, Group] = {
    "Island and load": island,
    "Wind": wind,
    "Diesel and grid": diesel,
}
