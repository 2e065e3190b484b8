"""The island in a sentence and at a glance, and its own turbine models."""

import math
from collections.abc import Sequence
from itertools import chain, count
from pathlib import PurePath
from typing import Any

import streamlit as st

from engine import InputError, Project
from engine.charts import site as charts
from engine.equipment.parameters import TurbineModel
from engine.equipment.turbines import guess_sentence, output_per_kw
from engine.plant.machines.genset import listed_gensets
from engine.project.series import alarms
from engine.readers.facts import with_guesses_joined
from engine.readers.files import DataFile
from engine.readers.power_curve import read_power_curve
from engine.report.site import key_figures
from engine.site import profile
from engine.site.sun import SunYear, sun_year
from engine.studies.registry import STUDIES
from engine.support.formatting import energy, number, percent, power
from pages.parts import actions, display
from pages.parts.island_data import take_uploads
from pages.parts.row_editor import row_editor
from pages.parts.state import workspace
from pages.parts.typed import in_page_words

_TYPICAL_KW_PER_M2 = 0.35  # of rotor


def _sun(project: Project) -> SunYear | None:
    try:
        return sun_year(project.setting().sky)
    except InputError:
        return None  # its card says why


def answer(project: Project) -> None:
    site, sun = project.setting().site, _sun(project)
    mean = float(site.wind.values.mean())
    wind = f"{number(mean, 2)} m/s at {site.wind.height_m:g} m"
    sentence = (
        f"It uses {energy(site.demand_kwh)} a year, with a peak of {power(site.peak_kw)}. "
        f"The wind averages {f'{percent(mean)} of its rating' if site.wind.is_output else wind}"
    )
    if sun:
        total = sun.values.sum() / (1 if sun.is_output else 1000)
        sentence += f", and the sun gives {total:,.0f} kWh{' per kW' if sun.is_output else '/m²'}"
    synthetic = site.synthetic + (("sun",) if sun is None or sun.is_synthetic else ())
    display.answer("the data that every study uses", synthetic, f"{sentence}.", beside="nothing")
    display.notes(alarms(project), "warning")
    if workspace().island.drafts:
        display.notes(["A file is not in use yet. Its card says why."], "error")


def at_a_glance(project: Project) -> None:
    setting, sun = project.setting(), _sun(project)
    site, is_southern = setting.site, (project.island.latitude or 0.0) < 0
    panels = [
        ("Load by day and hour", charts.load_map(site), None),
        ("Load duration", charts.duration_curve(site), "How long the load is at least this high."),
        (
            "A typical summer and winter day",
            charts.typical_days(site, is_southern),
            "The mean of each hour over the season's three months.",
        ),
        ("How often each wind blows", charts.wind_distribution(site.wind), None),
        (
            "Calm spells",
            charts.calm_spells(site.wind),
            f"Unbroken hours with {profile.calm_words(site.wind)}. A store must bridge them.",
        ),
    ]
    if sun:
        clearness = "Clearness is the share of the sun above the atmosphere that arrives."
        panels.append(("Sun by month", charts.monthly_sun(sun), clearness if sun.path else None))
    figures, notes = st.columns(2, gap="medium")
    with figures:
        display.heading("Key figures")
        display.facts(key_figures(setting, sun, listed_gensets(setting, workspace().project.plan)))
    with notes:
        display.heading("Assumed, or worth a look")
        lines = [*site.warnings, *site.assumptions]
        lines += [*sun.warnings, *sun.assumptions] if sun else []
        display.notes(
            [*map(in_page_words, with_guesses_joined(lines)), *project.notes.splitlines()]
            or ["Nothing."]
        )
    for first in range(0, len(panels), 2):
        for column, (title, figure, help) in zip(
            st.columns(2, gap="medium"), panels[first : first + 2], strict=False
        ):
            with column:
                display.heading(title, help)
                display.chart(figure, title, title)


def _add_turbine(file: DataFile) -> None:
    space = workspace()
    curve, notes = read_power_curve(file)
    taken, stem = space.project.setting().turbines.known, PurePath(file.name).stem[:54].strip()
    names = chain([stem or "My turbine"], (f"{stem} ({number})" for number in count(2)))
    rotor_m = 2 * math.sqrt(curve["rated_kw"] / _TYPICAL_KW_PER_M2 / math.pi)
    sizes = {"rotor_diameter_m": round(rotor_m, 1), "hub_height_m": round(15 + 0.8 * rotor_m)}
    model = curve | sizes | {"name": next(name for name in names if name not in taken)}
    model |= {"source": file.name, "guessed": [*sizes, *curve.get("guessed", ())]}
    with space.step() as said:
        space.adopt({"turbine_models": [*space.project.turbine_models, model]})
        said += notes


def _guesses(models: Sequence[TurbineModel]) -> None:
    if lines := list(filter(None, map(guess_sentence, models))):
        rows = [model.model_dump(exclude={"guessed"}) for model in models]
        with st.container(horizontal=True, vertical_alignment="center", key="guesses-doubtful-own"):
            with st.container(width="stretch"):
                display.notes([*lines, "Correct the table, or confirm it."])
            actions.change_button("That is right", {"turbine_models": rows}, "confirm.turbines")


def _everywhere(model: TurbineModel) -> dict[str, Any]:
    """Numbers of turbines are derived again, since they were for another model."""
    return {
        f"{study.key}.{key}": value
        for study in STUDIES.values()
        for key, value in study.with_turbine(model.name).items()
    }


def turbines(project: Project) -> None:
    wind = project.setting().site.wind
    label = "A power curve: a column of wind speeds and one of power"
    take_uploads("curve", label, lambda files: _add_turbine(files[0]))
    with st.container():  # what comes and goes must not move the table
        _guesses(project.turbine_models)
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
        label = "Every study uses it" if is_used else "Use it in every study"
        actions.change_button(label, _everywhere(model), "use", type="primary", disabled=is_used)
    with left:
        display.chart(charts.power_curve(model), "curve", "The turbine's power against wind speed")
