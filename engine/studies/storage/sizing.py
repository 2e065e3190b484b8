"""The paper's closed-form sizes, for many autonomies at once."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.arrays import ISLANDS_KEPT, Floats, read_only
from engine.equipment.gensets import Fleet
from engine.equipment.parameters import PvArray, TurbineModel
from engine.equipment.pv import pv_output_per_kw
from engine.equipment.turbines import chosen_turbine, output_per_kw
from engine.site.parameters import Grid
from engine.site.site import Site
from engine.site.sun import Sky, SunYear, sun_year
from engine.studies.checks import refuse_no_output
from engine.studies.setting import Setting
from engine.studies.storage.parameters import Sizing
from engine.studies.storage.technologies import Physics

_TYPICAL_STORED_SHARE = {"wind": 0.55, "pv": 0.75}


@dataclass(frozen=True, eq=False)
class System:
    """All that sizes and years depend on. It holds no price, and is compared by identity."""

    site: Site
    grid: Grid
    fleet: Fleet
    rules: Sizing
    turbine: TurbineModel
    sun: SunYear | None  # with PV
    output_per_kw: Floats

    @property
    def capacity_factor(self) -> float:
        return self.rules.capacity_factor or float(self.output_per_kw.mean())

    @property
    def stored_share(self) -> float:
        return self.rules.stored_share or _TYPICAL_STORED_SHARE[self.rules.source]


@lru_cache(maxsize=ISLANDS_KEPT)
def _system(
    site: Site,
    grid: Grid,
    fleet: Fleet,
    rules: Sizing,
    turbine: TurbineModel,
    sky: Sky,
    pv: PvArray,
) -> System:
    if rules.source == "pv":
        sun, output = sun_year(sky), pv_output_per_kw(sun_year(sky), pv)
        refuse_no_output(output, "sun", "Check the sun's figures, or set storage.source to wind.")
    else:
        sun, output = (
            None,
            output_per_kw(site.wind, turbine, rules.hub_height_m, rules.availability),
        )
        refuse_no_output(output, "wind", "Check the wind's figures, or set storage.source to pv.")
    return System(site, grid, fleet, rules, turbine, sun, read_only(output))


def build_system(setting: Setting, rules: Sizing) -> System:
    site = setting.site
    turbine = chosen_turbine(rules.turbine, site.peak_kw, setting.turbine_models, "storage.turbine")
    return _system(site, setting.grid, setting.fleet, rules, turbine, setting.sky, setting.pv)


class Sizes(NamedTuple):
    """One entry an autonomy. Zero hours is renewables with no store."""

    renewable_kw: Floats
    store_kwh: Floats
    output_kw: Floats
    input_kw: Floats
    stored_share: Floats  # ε, as the closed form takes it
    diesel_share: Floats  # δ, likewise


@lru_cache(maxsize=256)
def sizes_of(system: System, store: Physics, autonomy_hours: tuple[float, ...]) -> Sizes:
    site, rules, hours = system.site, system.rules, np.array(autonomy_hours)
    stored = np.where(hours > 0, system.stored_share, 0.0)
    curve = (rules.diesel_share_without_storage, *rules.curve_diesel_shares)
    diesel = np.interp(hours, (0.0, *rules.curve_hours), curve)
    made_kw = site.mean_kw * (1 - stored - diesel + stored / store.round_trip)
    output_kw = (hours > 0) * rules.peak_share * site.peak_kw / store.power_efficiency
    return Sizes(
        renewable_kw=np.maximum(rules.peak_margin * site.peak_kw, made_kw / system.capacity_factor),
        store_kwh=hours * stored * site.mean_kw / (store.round_trip * store.depth_of_discharge),
        output_kw=output_kw,
        input_kw=rules.input_ratio * output_kw,
        stored_share=stored,
        diesel_share=diesel,
    )
