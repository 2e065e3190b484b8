"""A wind–hydro design as a `Plant`; with nothing built, it is diesel alone."""

from dataclasses import replace
from typing import Any

from engine.decide.plants.plant import Plant, keys_of, with_parts
from engine.decide.year import Engines, Weather, Year
from engine.formatting import unit_list
from engine.project import Project
from engine.studies.wind_hydro import wording
from engine.studies.wind_hydro.operation import Operation, run_year
from engine.studies.wind_hydro.parameters import WindHydro
from engine.studies.wind_hydro.pricing import price
from engine.studies.wind_hydro.result import evaluate


def pinned(project: Project) -> dict[str, Any]:
    study = project.wind_hydro
    sizes = evaluate(project.setting(), study).design.sizes()
    del sizes["upper_reservoir_m3" if study.upper_reservoir_m3 is None else "autonomy_hours"]
    return sizes | keys_of(study, "hub_height_m")


def plant(project: Project) -> Plant:
    found = evaluate(project.setting(), project.wind_hydro)
    setting, design = found.setting, found.design

    def year(operation: Operation) -> Year:
        figures, balance = operation.figures, operation.balance
        priced = price(figures, design, setting, found.study)
        engines = setting.fleet.units_kw, figures.genset_hours, float(figures.diesel_kwh)
        assets = with_parts(priced.assets, [], setting.costs, less="Desalination")
        is_built = design.turbines or design.has_store
        owned = priced if is_built else None
        return Year(setting, balance, assets, Engines(*engines, balance.fuel_l), owned)

    def rerun(weather: Weather) -> Year:
        return year(run_year(replace(found.operation.conditions, site=weather.site), design))

    name = wording.plant_name(design.turbines, design.autonomy_hours)
    has_water = bool(setting.desalination.modules and design.turbines)
    return Plant(
        study="wind-hydro",
        project=project,
        found=found,
        description=name + " (desalination not counted)" * has_water,
        lines=wording.plant_lines(found),
        year=year(found.operation),
        rerun=rerun,
        assumes_hill=design.has_store and found.study.static_head_m is None,
        notes=["Desalination is left out of the cost, since it makes no power."] * has_water,
    )


def diesel_alone(project: Project) -> Plant:
    # A table of its own, so that no fault in the project's can take the yardstick away.
    nothing = WindHydro(turbines=0, autonomy_hours=0)
    bare = plant(project.model_copy(update={"wind_hydro": nothing}))
    fleet = unit_list(tuple(bare.year.engines.units_kw))
    return replace(
        bare,
        study="diesel",
        project=project,
        description="The gensets as they are",
        lines={"Gensets": fleet},
    )
