"""A microgrid design as a candidate for Compare."""

from dataclasses import replace
from typing import Any

import numpy as np

from engine.equipment.gensets import GensetYear
from engine.money.life_cycle import Asset
from engine.studies.common.candidate import Candidate, Hill, Weather, Year, keys_of
from engine.studies.microgrid import text
from engine.studies.microgrid.charts import flows
from engine.studies.microgrid.model import Batch, MicrogridOperation, run_year
from engine.studies.microgrid.parameters import Microgrid
from engine.studies.microgrid.result import MicrogridResult
from engine.studies.microgrid.system import battery_types, design_keys, turbine_types
from engine.support.arrays import Amount
from engine.support.formatting import listed

QUOTES = ("price", "om_per_year")
TYPE_NAMES = {"turbine_types": "model", "battery_types": "name"}


def pinned(result: MicrogridResult) -> dict[str, Any]:
    """The machines without their prices, which stay the project's."""
    battery = battery_types(result.setting, result.study)[result.design.battery]
    types = {
        "turbine_types": turbine_types(result.setting, result.study),
        "battery_types": (battery,),
    }
    rows = {
        key: [row.model_dump(exclude=set(QUOTES), exclude_defaults=True) for row in rows]
        for key, rows in types.items()
    }
    return design_keys(result.design, result.system) | rows | keys_of(result.study, "set_point")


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


def _year(result: MicrogridResult, operation: MicrogridOperation) -> Year:
    pricing, totals = replace(result.hybrid.pricing, system=operation.system), operation.totals
    assets = [
        Asset(
            asset.name,
            _one(asset.capital),
            _one(asset.om_per_year),
            None if asset.life_years is None else _one(asset.life_years),
        )
        for asset in pricing.assets(Batch.of(result.design), totals)
    ]
    gensets = GensetYear(
        ratings_kw=operation.gensets.units_kw,
        hours=totals.genset_hours[0],
        output_kwh=_one(totals.diesel_kwh),
        fuel_l=_one(totals.genset_fuel_l),
    )
    return Year(result.setting, operation.balance, assets, gensets)


def _notes(result: MicrogridResult) -> list[str]:
    study, notes = result.study, []
    if any(value for _, value in study.reserve):
        notes.append("It keeps an operating reserve, which the other studies do not ask for.")
    if study.heat.load:
        notes.append("The boiler and its fuel are left out, since the other options have no heat.")
    if any(row.price is not None for key in TYPE_NAMES for row in getattr(study, key) or ()):
        notes.append("Its machines have quoted prices; the other options pay the price per kW.")
    return notes


def candidate(result: MicrogridResult, _: Hill) -> Candidate:

    def rerun(weather: Weather) -> Year:
        system = replace(result.system, site=weather.site)
        if weather.pv_per_kw is not None:
            sun = replace(system.sun, values=weather.pv_per_kw, is_output=True)
            system = replace(system, sun=sun)
        return _year(result, run_year(system, result.operation.gensets, result.design))

    genset = "genset" if result.setting.diesel.capital_per_kw else "existing genset"
    broken = result.broken_limits
    return Candidate(
        result=result,
        description=text.design_name(result.design, result.system, genset),
        lines=text.plant_lines(result),
        year=_year(result, result.operation),
        flows=flows(result.operation.balance),
        rerun=rerun,
        has_pv=result.design.pv_kw > 0,
        flags=[f"It misses its study's limits: {listed(broken)}."] if broken else [],
        notes=_notes(result),
    )
