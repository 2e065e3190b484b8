"""A stand-alone design as a candidate for Compare."""

from dataclasses import replace
from typing import Any

from engine.money.life_cycle import Asset
from engine.studies.common.candidate import NO_GENSETS, Candidate, Weather, Year, keys_of
from engine.studies.common.lent import Hill
from engine.studies.stand_alone import text
from engine.studies.stand_alone.charts import flows
from engine.studies.stand_alone.model import run_year
from engine.studies.stand_alone.result import StandAloneResult

_PINNED = ("turbine", "hub_height_m", "voltage_v", "depth_of_discharge")


def pinned(result: StandAloneResult) -> dict[str, Any]:
    return result.sizes | keys_of(result.study, *_PINNED)


def candidate(result: StandAloneResult, _: Hill) -> Candidate:
    setting, curves = result.setting, result.study.prices
    lives = {"turbine": setting.costs.wind_life_years, "battery": curves.battery_life_years}
    assets = [
        Asset(
            name.capitalize(),
            float(price),
            curves.om * float(price),
            lives.get(name, setting.costs.converter_life_years),
        )
        for name, price in result.pricing.capital(**result.sizes).items()
    ]
    load_share = result.system.site.demand_kwh / setting.site.demand_kwh

    def rerun(weather: Weather) -> Year:
        site = replace(weather.site, load_kw=load_share * weather.site.load_kw)
        balance = run_year(replace(result.system, site=site), **result.sizes).balance
        return Year(setting, balance, assets, NO_GENSETS)

    return Candidate(
        result=result,
        description=text.plant_name(result.operation.turbine_kw, result.operation.battery_ah),
        lines=text.plant_lines(result),
        year=Year(setting, result.operation.balance, assets, NO_GENSETS),
        flows=flows(result.operation),
        rerun=rerun,
        is_scaled=abs(load_share - 1) > 1e-9,
        flags=[] if result.is_reliable_enough else ["It misses its study's least reliability."],
        notes=["It has its study's prices, but the parts' unused life is credited at the end."],
    )
