"""A firm-power design as a candidate for Compare."""

from dataclasses import replace
from typing import Any

from engine.money import prices
from engine.money.investor import Priced
from engine.studies.common.candidate import Candidate, Weather, Year, keys_of, power_plant
from engine.studies.common.lent import Hill
from engine.studies.firm_power import text
from engine.studies.firm_power.charts import flows
from engine.studies.firm_power.model import FirmPowerOperation, run_year
from engine.studies.firm_power.result import FirmPowerResult
from engine.support.formatting import rating

_PINNED = ("hub_height_m", "pumps", "double_pipe", "guarantee_hours", "night_hours")


def pinned(result: FirmPowerResult) -> dict[str, Any]:
    turbine = {"turbine": result.system.turbine.name}
    return result.design.sizes() | turbine | keys_of(result.study, *_PINNED)


def candidate(result: FirmPowerResult, _: Hill) -> Candidate:
    setting, design, old_kw = result.setting, result.design, result.system.old_wind_kw

    def year(operation: FirmPowerOperation) -> Year:
        system, metrics, balance = operation.system, operation.metrics, operation.balance
        pricing = replace(result.pricing, system=system)
        owned = pricing.assets(metrics)
        sales = pricing.appraise(metrics, owned, setting.finance).sales
        old_kwh = old_kw * float(system.wind_per_kw.sum())
        farms = prices.wind_by_rating(old_kw, system.turbine, old_kwh, setting.costs)
        assets = power_plant([*owned, replace(farms, name="Existing wind")], setting.costs)

        investment = Priced(owned, sales, []) if design.new_wind_kw or design.hydro_kw else None
        return Year(setting, balance, assets, metrics.genset_year(setting.fleet), investment)

    def rerun(weather: Weather) -> Year:
        return year(run_year(replace(result.system, site=weather.site), design))

    missed = float(result.operation.metrics.shortfall_share)
    faults = text.shortcomings(result.conditions, missed, ("fails", "misses"))
    as_new = (
        f"The {rating(old_kw)} of existing wind is priced as new, since no other option has it."
    )
    return Candidate(
        result=result,
        description=text.plant_name(design.new_wind_kw, design.hydro_kw),
        lines=text.plant_lines(result),
        year=year(result.operation),
        flows=flows(result.operation),
        rerun=rerun,
        assumes_hill=design.hydro_kw > 0 and result.study.static_head_m is None,
        flags=[f"In its own study it {faults}."] if faults else [],
        notes=[as_new] if old_kw else [],
    )
