"""A wind–hydro design as a candidate for Compare. With nothing built, it is diesel alone."""

from dataclasses import replace
from typing import Any

from engine.studies.common.candidate import Candidate, Weather, Year, keys_of, power_plant
from engine.studies.common.lent import Hill
from engine.studies.common.setting import Setting
from engine.studies.wind_hydro import text
from engine.studies.wind_hydro.charts import flows
from engine.studies.wind_hydro.model import WindHydroOperation, price, run_year
from engine.studies.wind_hydro.parameters import WindHydro
from engine.studies.wind_hydro.result import WindHydroResult, evaluate
from engine.support.formatting import unit_list


def pinned(result: WindHydroResult) -> dict[str, Any]:
    study, sizes = result.study, result.design.sizes()
    del sizes["upper_reservoir_m3" if study.upper_reservoir_m3 is None else "autonomy_hours"]
    return sizes | keys_of(study, "hub_height_m")


def candidate(result: WindHydroResult, _: Hill | None = None) -> Candidate:
    setting, design = result.setting, result.design

    def year(operation: WindHydroOperation) -> Year:
        metrics, balance = operation.metrics, operation.balance
        priced = price(metrics, design, setting, result.study)

        assets = power_plant(priced.assets, setting.costs)
        is_built = design.turbines or design.has_store
        owned = priced if is_built else None
        return Year(setting, balance, assets, metrics.genset_year(setting.fleet), owned)

    def rerun(weather: Weather) -> Year:
        return year(run_year(replace(result.operation.system, site=weather.site), design))

    name = text.plant_name(design.turbines, design.autonomy_hours)
    has_water = bool(setting.desalination.modules and design.turbines)
    return Candidate(
        result=result,
        description=name + (" (desalination not counted)" if has_water else ""),
        lines=text.plant_lines(result),
        year=year(result.operation),
        flows=flows(result.operation),
        rerun=rerun,
        assumes_hill=design.has_store and result.study.static_head_m is None,
        notes=["Desalination is left out of the cost, since it makes no power."]
        if has_water
        else [],
    )


def diesel_alone(setting: Setting) -> Candidate:
    """The island with nothing built."""
    # A table of its own, so that no fault in the project's can take the yardstick away.
    bare = candidate(evaluate(setting, WindHydro(turbines=0, autonomy_hours=0)))
    fleet = unit_list(tuple(bare.year.gensets.ratings_kw))
    return replace(bare, description="The gensets as they are", lines={"Gensets": fleet})
