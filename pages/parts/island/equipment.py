"""What the island has: people, gensets, limits on its grid, and turbines of the user's own."""

import math
from pathlib import PurePath
from typing import Any

import streamlit as st

from engine import InputError, Project
from engine.charts import site as charts
from engine.equipment.parameters import TurbineModel
from engine.equipment.turbines import output_per_kw
from engine.formatting import percent, power
from engine.readers.files import DataFile
from engine.readers.power_curve import read_power_curve
from pages.parts import display, inputs, widgets
from pages.parts.island.intake import fresh_uploader
from pages.parts.row_editor import row_editor
from pages.parts.state import workspace

_TYPICAL_KW_PER_M2 = 0.35  # of rotor


def gensets_and_grid(project: Project) -> None:
    setting = project.setting()
    widgets.field_grid(["island.population", "load.growth", "diesel.fuel_price_per_l", "currency"])
    widgets.field_grid([*inputs.keys_of("grid"), "island.utc_offset_hours", "seed"])
    row_editor("diesel.units", setting.fleet.kinds)
    fleet_kw, peak_kw = setting.fleet.capacity_kw, setting.site.peak_kw
    origin = " They are a typical fleet until you edit them." * (project.diesel.units is None)
    total = f"Together they give {power(fleet_kw)}, for a peak load of {power(peak_kw)}.{origin}"
    display.notes([total], "info" if fleet_kw >= peak_kw else "warning")
    st.text_area(**widgets.bound("notes", project.notes, "input"))


def _add_turbine(file: DataFile) -> None:
    space = workspace()
    curve, notes = read_power_curve(file)
    name = PurePath(file.name).stem[:60].strip() or "My turbine"
    rotor_m = 2 * math.sqrt(curve["rated_kw"] / _TYPICAL_KW_PER_M2 / math.pi)
    sizes = {"rotor_diameter_m": round(rotor_m, 1), "hub_height_m": round(15 + 0.8 * rotor_m)}
    others = [model.model_dump() for model in space.project.turbine_models if model.name != name]
    space.adopt({"turbine_models": [*others, curve | sizes | {"name": name, "source": file.name}]})
    guess = "Its hub height and rotor are guessed from the rating: correct them in the table."
    st.session_state["turbine.notes"] = [*notes, guess]


def _everywhere(model: TurbineModel) -> dict[str, Any]:
    """Numbers of turbines are derived again, since they were for another model."""
    studies = ("wind_hydro", "firm_power", "storage", "stand_alone")
    return {f"{study}.turbine": model.name for study in studies} | {
        "wind_hydro.turbines": None,
        "microgrid.turbine_types": [{"model": model.name}],
        "microgrid.turbines": None,
        "microgrid.search.turbines": None,
    }


def turbines(project: Project) -> None:
    space, wind = workspace(), project.setting().site.wind
    for file in fresh_uploader("curve", "A power curve: a column of wind speeds and one of power"):
        try:
            _add_turbine(file)
        except InputError as error:
            space.refusal = str(error)
        st.rerun()
    display.notes(st.session_state.pop("turbine.notes", []), "warning")
    row_editor("turbine_models", project.turbine_models)
    if not project.turbine_models:
        display.notes(["Until you add one, the studies use turbines from the catalogue."], "info")
        return
    models = {model.name: model for model in reversed(project.turbine_models)}
    left, right = display.halves()
    with right:
        model = models[st.selectbox("Turbine", list(models))]
        share = percent(float(output_per_kw(wind, model, None, 1.0).mean()))
        yearly = f"In this island's wind it averages {share} of its rating, before down time."
        unused = "This island's wind is a farm's measured output, so no power curve is used."
        display.notes([unused if wind.is_output else yearly])
        is_used = project.wind_hydro.turbine == project.storage.turbine == model.name
        st.button(
            "Every study uses it" if is_used else "Use it in every study",
            type="primary",
            disabled=is_used,
            on_click=space.change,
            args=(_everywhere(model),),
        )
    with left:
        display.chart(charts.power_curve(model), "curve", "The turbine's power against wind speed")
