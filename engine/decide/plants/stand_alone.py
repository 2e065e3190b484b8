"""A stand-alone design as a `Plant`."""

from dataclasses import replace
from typing import Any

from engine.decide.plants.plant import Plant, keys_of
from engine.decide.year import NO_ENGINES, Weather, Year
from engine.money.assets import Asset
from engine.project import Project
from engine.studies.stand_alone import wording
from engine.studies.stand_alone.operation import run_year
from engine.studies.stand_alone.result import evaluate

_PINNED = ("turbine", "hub_height_m", "voltage_v", "depth_of_discharge")


def pinned(project: Project) -> dict[str, Any]:
    found = evaluate(project.setting(), project.stand_alone)
    return found.sizes | keys_of(found.study, *_PINNED)


def plant(project: Project) -> Plant:
    found = evaluate(project.setting(), project.stand_alone)
    setting, curves = found.setting, found.study.prices
    lives = {"turbine": setting.costs.wind_life_years, "battery": curves.battery_life_years}
    assets = [
        Asset(
            name.capitalize(),
            float(price),
            curves.om * float(price),
            lives.get(name, setting.costs.converter_life_years),
        )
        for name, price in found.pricing.capital(**found.sizes).items()
    ]
    load_share = found.system.site.demand_kwh / setting.site.demand_kwh

    def rerun(weather: Weather) -> Year:
        site = replace(weather.site, load_kw=load_share * weather.site.load_kw)
        balance = run_year(replace(found.system, site=site), **found.sizes).balance
        return Year(setting, balance, assets, NO_ENGINES)

    return Plant(
        study="stand-alone",
        project=project,
        found=found,
        description=wording.plant_name(**found.sizes),
        lines=wording.plant_lines(found),
        year=Year(setting, found.operation.balance, assets, NO_ENGINES),
        rerun=rerun,
        is_scaled=abs(load_share - 1) > 1e-9,
        flags=["It misses its study's least reliability."] * (not found.is_reliable_enough),
        notes=["It has its study's prices, but the parts' unused life is credited at the end."],
    )
