"""A microgrid design as a candidate for Compare."""

from typing import Any

from engine.plant.hours import run_year
from engine.studies.common.candidate import Candidate, Weather, Year, keys_of, plant_year
from engine.studies.common.lent import Hill
from engine.studies.microgrid import text
from engine.studies.microgrid.charts import flows
from engine.studies.microgrid.parameters import Microgrid
from engine.studies.microgrid.result import MicrogridResult
from engine.studies.microgrid.system import battery_types, design_keys, turbine_types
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

    plant, pricing = result.operation.plant, result.hybrid.pricing

    def rerun(weather: Weather) -> Year:
        operation = run_year(result.system.in_year(weather.site, weather.pv_per_kw), plant)
        return plant_year(result.setting, pricing, plant, operation)

    genset = "genset" if result.setting.diesel.capital_per_kw else "existing genset"
    broken = result.broken_limits
    return Candidate(
        result=result,
        description=text.design_name(result.design, result.system, genset),
        lines=text.plant_lines(result),
        year=plant_year(result.setting, pricing, plant, result.operation),
        flows=flows(result.operation.balance),
        rerun=rerun,
        has_pv=result.design.pv_kw > 0,
        flags=[f"It misses its study's limits: {listed(broken)}."] if broken else [],
        notes=_notes(result),
    )
