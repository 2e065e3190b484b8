"""A firm-power design as a `Plant`."""

from dataclasses import replace
from typing import Any

from engine.decide.plants.plant import Plant, keys_of, with_parts
from engine.decide.year import Engines, Weather, Year
from engine.formatting import rating
from engine.money import prices
from engine.money.appraisal import Priced
from engine.project import Project
from engine.studies.firm_power import wording
from engine.studies.firm_power.operation import Operation, run_year
from engine.studies.firm_power.result import evaluate

_PINNED = ("hub_height_m", "pumps", "double_pipe", "guarantee_hours", "night_hours")


def pinned(project: Project) -> dict[str, Any]:
    found = evaluate(project.setting(), project.firm_power_study())
    turbine = {"turbine": found.system.turbine.name}
    return found.design.sizes() | turbine | keys_of(found.study, *_PINNED)


def plant(project: Project) -> Plant:
    found = evaluate(project.setting(), project.firm_power_study())
    setting, design, old_kw = found.setting, found.design, found.system.old_wind_kw

    def year(operation: Operation) -> Year:
        system, figures, balance = operation.system, operation.figures, operation.balance
        pricing = replace(found.pricing, system=system)
        owned = pricing.assets(figures)
        sales = pricing.appraise(figures, owned, setting.finance).sales
        old_kwh = old_kw * float(system.wind_per_kw.sum())
        farms = prices.wind_by_rating(old_kw, system.turbine, old_kwh, setting.costs)
        assets = with_parts(owned, [replace(farms, name="Existing wind")], setting.costs)
        engines = setting.fleet.units_kw, figures.genset_hours, float(figures.diesel_kwh)
        investment = Priced(owned, sales, []) if design.new_wind_kw or design.hydro_kw else None
        return Year(setting, balance, assets, Engines(*engines, balance.fuel_l), investment)

    def rerun(weather: Weather) -> Year:
        return year(run_year(replace(found.system, site=weather.site), design))

    missed = float(found.operation.figures.shortfall_share)
    faults = wording.shortcomings(found.conditions, missed, ("fails", "misses"))
    as_new = (
        f"The {rating(old_kw)} of existing wind is priced as new, since no other option has it."
    )
    return Plant(
        study="firm-power",
        project=project,
        found=found,
        description=wording.plant_name(design.new_wind_kw, design.hydro_kw),
        lines=wording.plant_lines(found),
        year=year(found.operation),
        rerun=rerun,
        assumes_hill=design.hydro_kw > 0 and found.study.static_head_m is None,
        flags=[f"In its own study it {faults}."] * bool(faults),
        notes=[as_new] * bool(old_kw),
    )
