"""The weather, rules and sources that a case gives the hourly loop."""

from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.plant.balance import YEARS_KEPT
from engine.plant.goals import Margin
from engine.plant.kernel.conditions import Conditions
from engine.plant.kernel.extras import Extras
from engine.plant.kernel.step import DispatchRules
from engine.plant.machines.wind import UNBACKED_WIND
from engine.plant.scenario import Scenario, Weather
from engine.site.site import scaled_site
from engine.support.arrays import Floats

if TYPE_CHECKING:
    from engine.plant.case import Case


def bad_year(usual: Weather, margin: Margin) -> Scenario:
    return Scenario(
        (usual._replace(site=scaled_site(usual.site, 1.0, margin.wind)),),
        sun_factor=np.full((1, 1), margin.sun),
        demand_factor=margin.demand,
        wetness=np.full((1, 1), margin.wetness),
    )


def dispatch_rules(case: "Case") -> DispatchRules:
    grid, reserve = case.setting.grid, case.brief.reserve
    return DispatchRules(
        converter_efficiency=case.brief.table.operation.converter_efficiency,
        reserve_load=reserve.load,
        reserve_pv=reserve.pv,
        reserve_wind=reserve.wind,
        must_run_kw=grid.must_run_kw,
        direct_wind_limit=UNBACKED_WIND if case.rules.limits_wind else grid.direct_wind_limit,
        forming_kw=case.rules.forming_kw,
    )


def conditions(
    case: "Case", weather: Weather, turbine: int, keeps_tables: bool = True
) -> Conditions:
    machines = case.machines
    schedule: dict[int, Floats] = {}
    extras: dict[str, Any] = {}
    series: dict[str, tuple[Floats, ...]] = {}
    for machine in machines:
        schedule |= machine.schedule(weather.site)
        extras |= machine.extras()
        for name, columns in machine.series().items():
            series[name] = *series.get(name, ()), *columns
    return Conditions(
        site=weather.site,
        pv_per_kw=weather.pv_per_kw,
        sources=tuple(own for machine in machines for own in machine.sources(weather, turbine)),
        rules=case.dispatch_rules,
        extras=Extras(**extras),
        schedule=schedule,
        added_loads_kw=case.demand.at_once_kw,
        series=series,
        settles_stores=True,
        keeps_tables=keeps_tables,
    )


@lru_cache(maxsize=3 * YEARS_KEPT)
def shared(conditions: Conditions) -> Conditions:
    """Equal conditions are one object, so that their tables are made once."""
    return conditions
