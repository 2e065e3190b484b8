"""The island in a sentence, and at a glance."""

import streamlit as st

from engine import InputError, Project
from engine.charts import site as charts
from engine.formatting import energy, number, percent, power
from engine.report.site import key_figures
from engine.site import profile
from engine.site.sun import SunYear, sun_year
from pages.parts import display
from pages.parts.state import workspace
from pages.parts.typed import in_page_words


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
    synthetic = site.synthetic + ("sun",) * (sun is None or sun.is_synthetic)
    display.answer("the data that every study uses", synthetic, f"{sentence}.")
    if workspace().island.drafts:
        display.notes(["A file is not in use yet. Its card under Data says why."], "error")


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
        display.facts(key_figures(setting, sun))
    with notes:
        display.heading("Assumed, or worth a look")
        lines = [*site.warnings, *site.assumptions]
        lines += [*sun.warnings, *sun.assumptions] if sun else []
        display.notes([*map(in_page_words, lines), *project.notes.splitlines()] or ["Nothing."])
    for first in range(0, len(panels), 2):
        for column, (title, figure, help) in zip(
            st.columns(2, gap="medium"), panels[first : first + 2], strict=False
        ):
            with column:
                display.heading(title, help)
                display.chart(figure, title, title)
