"""A microgrid design as a `Plant`."""

from dataclasses import replace
from typing import Any

import numpy as np

from engine.arrays import Amount
from engine.decide.plants.plant import Plant, keys_of
from engine.decide.year import Engines, Weather, Year
from engine.formatting import listed
from engine.money.assets import Asset
from engine.project import Project
from engine.studies.microgrid import wording
from engine.studies.microgrid.operation import Operation, Sizes, run_year
from engine.studies.microgrid.parameters import Microgrid
from engine.studies.microgrid.result import MicrogridResult, evaluate
from engine.studies.microgrid.system import battery_types, design_keys, turbine_types

QUOTES = ("price", "om_per_year")
TYPE_NAMES = {"turbine_types": "model", "battery_types": "name"}


def pinned(project: Project) -> dict[str, Any]:
    """The machines without their prices, which stay the project's."""
    found = evaluate(project.setting(), project.microgrid)
    battery = battery_types(found.setting, found.study)[found.design.battery]
    types = {
        "turbine_types": turbine_types(found.setting, found.study),
        "battery_types": (battery,),
    }
    rows = {
        key: [row.model_dump(exclude=set(QUOTES), exclude_defaults=True) for row in rows]
        for key, rows in types.items()
    }
    return design_keys(found.design, found.system) | rows | keys_of(found.study, "set_point")


def with_quotes(keys: dict[str, Any], study: Microgrid) -> dict[str, Any]:
    """A pin's machines, at the prices that the project now has for them."""

    def quoted(row: Any, key: str) -> Any:
        name = TYPE_NAMES[key]
        for own in getattr(study, key) or ():
            if isinstance(row, dict) and row.get(name) == getattr(own, name):
                return keys_of(own, *QUOTES) | row
        return row

    lists = [key for key in TYPE_NAMES if isinstance(keys.get(key), list)]
    return keys | {key: [quoted(row, key) for row in keys[key]] for key in lists}


def _one(amount: Amount) -> float:
    return float(np.ravel(amount)[0])


def _year(found: MicrogridResult, operation: Operation) -> Year:
    pricing, totals = replace(found.hybrid.pricing, system=operation.system), operation.totals
    assets = [
        Asset(
            asset.name,
            _one(asset.capital),
            _one(asset.om_per_year),
            None if asset.life_years is None else _one(asset.life_years),
        )
        for asset in pricing.assets(Sizes.of(found.design), totals)
    ]
    made = _one(totals.diesel_kwh), _one(totals.genset_fuel_l)
    engines = Engines(operation.gensets.units_kw, totals.genset_hours[0], *made)
    return Year(found.setting, operation.balance, assets, engines)


def _notes(found: MicrogridResult) -> list[str]:
    study, notes = found.study, []
    if any(value for _, value in study.reserve):
        notes.append("It keeps an operating reserve, which the other studies do not ask for.")
    if study.heat.load:
        notes.append("The boiler and its fuel are left out, since the other options have no heat.")
    if any(row.price is not None for key in TYPE_NAMES for row in getattr(study, key) or ()):
        notes.append("Its machines have quoted prices; the other options pay the price per kW.")
    return notes


def plant(project: Project) -> Plant:
    found = evaluate(project.setting(), project.microgrid)

    def rerun(weather: Weather) -> Year:
        system = replace(found.system, site=weather.site)
        if weather.pv_per_kw is not None:
            sun = replace(system.sun, values=weather.pv_per_kw, is_output=True)
            system = replace(system, sun=sun)
        return _year(found, run_year(system, found.operation.gensets, found.design))

    name, broken = wording.design_name(found.design, found.system), found.broken_limits
    is_owned = not found.setting.diesel.capital_per_kw
    return Plant(
        study="microgrid",
        project=project,
        found=found,
        description=name.replace(" genset", " existing genset") if is_owned else name,
        lines=wording.plant_lines(found),
        year=_year(found, found.operation),
        rerun=rerun,
        has_pv=found.design.pv_kw > 0,
        flags=[f"It misses its study's limits: {listed(broken)}."] if broken else [],
        notes=_notes(found),
    )
