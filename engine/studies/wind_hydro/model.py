"""One design, from the paper's sizing rules through its year to its price."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from engine.equipment.gensets import Fleet, GensetYear
from engine.equipment.parameters import TurbineModel
from engine.equipment.pumped_storage import PumpedStorage
from engine.equipment.turbines import Turbines, turbine_output_kw
from engine.money import prices
from engine.money.investor import Priced, Sales
from engine.money.life_cycle import LifeCycleCost, life_cycle_cost
from engine.plant.balance import YEARS_KEPT, Balance
from engine.plant.setting import Setting
from engine.site.site import Site
from engine.studies.common.pumped import (
    PumpedYear,
    build_store,
    nominal_kwh_per_m3,
    run_settled,
    turbine_of,
)
from engine.studies.wind_hydro import dispatch
from engine.studies.wind_hydro.parameters import WindHydro, WindHydroPlant
from engine.support.arrays import HOURS, Amount, Floats, read_only
from engine.support.errors import InputError
from engine.support.formatting import power
from engine.support.rounding import nearest_size, round_up

TYPICAL_AUTONOMY_HOURS = 48.0
MAX_PUMPS = 1000
_MAX_ADVISED_TURBINES = 5000
_LARGEST_HYDRO_UNIT_KW = 3000.0  # larger peaks get more units, up to eight
_LEAST_CAPACITY_FACTOR = 0.02  # below it the advice would be absurd


@dataclass(frozen=True)
class WindHydroDesign:
    """A plant with nothing left open."""

    turbine: TurbineModel
    turbines: int
    hub_height_m: float | None
    availability: float
    autonomy_hours: float
    kwh_per_m3: float
    pump_unit_kw: float
    store: PumpedStorage  # without a reservoir it is not built
    initial_level: float | None

    @property
    def wind_kw(self) -> float:
        return self.turbines * self.turbine.rated_kw

    @property
    def has_store(self) -> bool:
        return self.store.upper.usable_m3 > 0

    def turbine_kw(self, site: Site) -> Floats:
        return turbine_output_kw(site.wind, self.turbine, self.hub_height_m, self.availability)

    def sizes(self) -> dict[str, Any]:
        """By their keys in `[wind_hydro]`. Fed back, they give this design again."""
        store = self.store
        sizes: dict[str, Any] = {
            "turbine": self.turbine.name,
            "turbines": self.turbines,
            "autonomy_hours": self.autonomy_hours,
            "upper_reservoir_m3": store.upper.usable_m3,
            "hydro_units_kw": list(store.hydro_units_kw),
        }
        if store.is_reversible:
            return sizes | {"pump_unit_kw": self.pump_unit_kw}
        return sizes | {"pump_units_kw": list(store.pump_units_kw)}


def advised_turbines(site: Site, turbine: TurbineModel, turbine_kw: Floats) -> tuple[int, int]:
    """The paper's Eqs. 10 and 11: from covering peak and energy, to covering the losses too."""
    capacity_factor = max(turbine_kw.mean() / turbine.rated_kw, _LEAST_CAPACITY_FACTOR)
    for_energy_kw = site.demand_kwh / (HOURS * capacity_factor)
    # The chain's efficiency: 0.5 in small plants, and 0.7 in large ones (10 and 100 GWh assumed).
    chain = float(np.interp(math.log10(site.demand_kwh), (7, 8), (0.5, 0.7)))
    low = math.ceil(max(site.peak_kw, for_energy_kw) / turbine.rated_kw)
    high = max(low, math.ceil(for_energy_kw / chain / turbine.rated_kw))
    return min(low, _MAX_ADVISED_TURBINES), min(high, _MAX_ADVISED_TURBINES)


def typical_pump_kw(site: Site) -> float:
    return nearest_size(max(site.peak_kw / 10, 0.01))


def _hydro_units_kw(site: Site) -> tuple[float, ...]:
    count = min(max(2, math.ceil(site.peak_kw / _LARGEST_HYDRO_UNIT_KW)), 8)
    return (round_up(max(site.peak_kw / count, 0.01)),) * count


def _pump_units_kw(
    required_kw: float, unit_kw: float, hydro_units_kw: tuple[float, ...], plant: WindHydroPlant
) -> tuple[float, ...]:
    """Pumps for what the reversible units cannot take: above their sum, and below their steps."""
    below_step_kw = plant.machines.reversible_min_load * max(hydro_units_kw)
    pumps_kw = max(required_kw - sum(hydro_units_kw), min(required_kw, below_step_kw))
    count = max(1, math.ceil(pumps_kw / unit_kw - 1e-9))
    if count > MAX_PUMPS:
        if plant.pump_unit_kw is None:
            return (round_up(pumps_kw / MAX_PUMPS),) * MAX_PUMPS
        raise InputError(
            f"wind_hydro.pump_unit_kw ({unit_kw:,g} kW) would take {count:,} pumps to reach "
            f"{power(pumps_kw)}; the limit is {MAX_PUMPS:,}. Choose larger pumps."
        )
    return (unit_kw,) * count


@lru_cache(maxsize=64)
def size_plant(site: Site, plant: WindHydroPlant, models: Turbines) -> WindHydroDesign:
    """The whole design, with each size that the table leaves out derived."""
    turbine, turbines = turbine_of(plant, site, models), plant.turbines
    if turbines is None:
        turbine_kw = turbine_output_kw(site.wind, turbine, plant.hub_height_m, plant.availability)
        turbines = advised_turbines(site, turbine, turbine_kw)[1]

    kwh_per_m3 = nominal_kwh_per_m3(plant)
    if plant.upper_reservoir_m3 is None:
        hours = TYPICAL_AUTONOMY_HOURS if plant.autonomy_hours is None else plant.autonomy_hours
        upper_m3 = hours * site.mean_kw / kwh_per_m3
    else:
        upper_m3 = plant.upper_reservoir_m3
        hours = upper_m3 * kwh_per_m3 / site.mean_kw

    hydro_units_kw = plant.hydro_units_kw or _hydro_units_kw(site)
    pump_units_kw = plant.pump_units_kw or _pump_units_kw(
        required_kw=turbines * turbine.rated_kw - site.min_kw,
        unit_kw=plant.pump_unit_kw or typical_pump_kw(site),
        hydro_units_kw=hydro_units_kw,
        plant=plant,
    )
    is_reversible = plant.pump_units_kw is None
    return WindHydroDesign(
        turbine=turbine,
        turbines=turbines,
        hub_height_m=plant.hub_height_m,
        availability=plant.availability,
        autonomy_hours=hours,
        kwh_per_m3=kwh_per_m3,
        pump_unit_kw=min(pump_units_kw),
        store=build_store(plant, upper_m3, hydro_units_kw, pump_units_kw, is_reversible),
        initial_level=plant.initial_level,
    )


@dataclass(frozen=True)
class WindHydroSystem:
    """All that a year depends on besides the design. It holds no price."""

    site: Site
    fleet: Fleet
    must_run_kw: float
    direct_wind_limit: float
    desalination_kw: float

    @classmethod
    def of(cls, setting: Setting) -> "WindHydroSystem":
        grid, desalination_kw = setting.grid, setting.desalination.capacity_kw
        return cls(
            setting.site, setting.fleet, grid.must_run_kw, grid.direct_wind_limit, desalination_kw
        )


class WindHydroMetrics(NamedTuple):
    """The sizes and yearly totals that money needs: of one design, or arrays of many."""

    turbines: Amount
    autonomy_hours: Amount
    pump_unit_kw: Amount
    hydro_kw: Amount
    pumps_kw: Amount
    upper_m3: Amount
    lower_m3: Amount
    pipe_m2: Amount
    direct_wind_kwh: Amount
    hydro_kwh: Amount
    wind_kwh: Amount
    desalination_kwh: Amount
    diesel_kwh: Amount
    unmet_kwh: Amount
    fuel_l: Amount
    genset_hours: Floats  # its last axis is the unit
    renewable_share: Amount
    diesel_off_share: Amount

    def genset_year(self, fleet: Fleet) -> GensetYear:
        return GensetYear(
            ratings_kw=fleet.units_kw,
            hours=self.genset_hours,
            output_kwh=self.diesel_kwh,
            fuel_l=self.fuel_l,
        )


@dataclass(frozen=True, eq=False)
class WindHydroOperation(PumpedYear):
    system: WindHydroSystem
    design: WindHydroDesign

    @cached_property
    def balance(self) -> Balance:
        site, store, rows = self.system.site, self.design.store, self.rows
        return Balance(
            time=site.time,
            fuel_l=self.totals[dispatch.FUEL_L],
            diesel_spilled_kwh=self.totals[dispatch.SPILL_DIESEL],
            load_kw=site.load_kw,
            wind_kw=self.design.turbines * self.design.turbine_kw(site),
            diesel_kw=rows[dispatch.DIESEL],
            discharge_kw=rows[dispatch.HYDRO],
            unmet_kw=rows[dispatch.UNMET],
            charge_kw=rows[dispatch.PUMPING],
            desalination_kw=rows[dispatch.DESALINATION],
            spilled_kw=rows[dispatch.SPILL_TOO_LITTLE : dispatch.SPILL_DIESEL + 1].sum(axis=0),
            stored_kwh=np.asarray(store.stored_kwh(rows[dispatch.WATER_M3])),
            upper_reservoir_m3=rows[dispatch.WATER_M3],
        )

    @property
    def direct_wind_kw(self) -> Floats:
        return np.asarray(self.rows[dispatch.DIRECT_WIND])

    @property
    def supply_kwh(self) -> dict[str, float]:
        """What met the load; it sums to the demand."""
        totals = self.totals
        return {
            "direct_wind": totals[dispatch.DIRECT_WIND],
            "hydro": totals[dispatch.HYDRO],
            "diesel": totals[dispatch.DIESEL] - totals[dispatch.SPILL_DIESEL],
            "unmet": totals[dispatch.UNMET],
        }

    @property
    def spill_kwh(self) -> dict[str, float]:
        return {
            "too_little": self.totals[dispatch.SPILL_TOO_LITTLE],
            "too_much": self.totals[dispatch.SPILL_TOO_MUCH],
            "reservoir_full": self.totals[dispatch.SPILL_FULL],
            "diesel": self.totals[dispatch.SPILL_DIESEL],
        }

    @cached_property
    def metrics(self) -> WindHydroMetrics:
        design, store, totals = self.design, self.design.store, self.totals
        built, pipe = float(design.has_store), store.penstock
        return WindHydroMetrics(
            turbines=float(design.turbines),
            autonomy_hours=design.autonomy_hours,
            pump_unit_kw=design.pump_unit_kw,
            hydro_kw=built * sum(store.hydro_units_kw),
            pumps_kw=built * sum(store.pump_units_kw),
            upper_m3=store.upper.usable_m3,
            lower_m3=built * store.lower.usable_m3,
            pipe_m2=built * pipe.count * pipe.length_m * pipe.diameter_m,
            direct_wind_kwh=totals[dispatch.DIRECT_WIND],
            hydro_kwh=totals[dispatch.HYDRO],
            wind_kwh=float(self.balance.wind_kw.sum()),
            desalination_kwh=totals[dispatch.DESALINATION],
            diesel_kwh=totals[dispatch.DIESEL],
            unmet_kwh=totals[dispatch.UNMET],
            fuel_l=totals[dispatch.FUEL_L],
            genset_hours=self.genset_hours,
            renewable_share=self.balance.renewable_share,
            diesel_off_share=self.balance.diesel_off_hours / HOURS,
        )


def run_year(system: WindHydroSystem, design: WindHydroDesign) -> WindHydroOperation:
    site, store = system.site, design.store
    rows = np.empty((dispatch.ROWS, HOURS))
    inputs = (
        site.load_kw,
        design.turbines * design.turbine_kw(site),
        system.must_run_kw,
        system.direct_wind_limit,
        system.desalination_kw,
        store.table(),
        system.fleet.table,
    )

    def run(water_m3: float, first_hour: int) -> float:
        return dispatch.run_hours(*inputs, water_m3, first_hour, rows)

    start_m3 = run_settled(run, store, design.initial_level, site.demand_kwh)
    return WindHydroOperation(design.store, system.fleet, start_m3, read_only(rows), system, design)


operate = lru_cache(maxsize=YEARS_KEPT)(run_year)


@lru_cache(maxsize=512)
def metrics_of(system: WindHydroSystem, design: WindHydroDesign) -> WindHydroMetrics:
    """For runs whose hours are not shown, so that they crowd no others out of the cache."""
    return run_year(system, design).metrics


def diesel_alone(system: WindHydroSystem) -> WindHydroMetrics:
    nothing = size_plant(system.site, WindHydroPlant(turbines=0, autonomy_hours=0), Turbines())
    return metrics_of(system, nothing)


def offered_price_per_kw(model: TurbineModel, setting: Setting, study: WindHydro) -> float:
    offered = study.offer(model.name).price_per_kw
    return offered or prices.turbine_price_per_kw(model, setting.costs)


def diesel_cost(metrics: WindHydroMetrics, setting: Setting) -> LifeCycleCost:
    return prices.genset_cost(metrics.genset_year(setting.fleet), setting.diesel, setting.finance)


def price(
    metrics: WindHydroMetrics, design: WindHydroDesign, setting: Setting, study: WindHydro
) -> Priced:
    """`design` gives what all the metrics share: the turbine model and the head."""
    costs, turbine = setting.costs, design.turbine
    turbine_price = turbine.rated_kw * offered_price_per_kw(turbine, setting, study)
    lakes_m3 = study.upper_lake_m3, math.inf if study.lower_reservoir_exists else 0.0
    reservoirs = prices.reservoirs_price(
        (metrics.upper_m3, metrics.lower_m3),
        lakes_m3,
        design.kwh_per_m3,
        setting.site.mean_kw,
        costs,
    )
    parts = [
        prices.wind_farm(metrics.turbines, turbine_price, metrics.wind_kwh, costs),
        *prices.hydro_plant(metrics.hydro_kw, metrics.pumps_kw, reservoirs, metrics.pipe_m2, costs),
        # Desalination runs on surplus wind, so without turbines it is not built.
        prices.desalination_plant(
            np.sign(metrics.turbines) * setting.desalination.capacity_m3_per_h, costs
        ),
    ]
    assets = prices.with_other_costs(parts, costs)
    sales = Sales(
        stored_mwh=metrics.hydro_kwh / 1000,
        direct_wind_mwh=metrics.direct_wind_kwh / 1000,
        water_m3=metrics.desalination_kwh / setting.desalination.kwh_per_m3,
    )
    life_cycle = [life_cycle_cost(asset, setting.finance) for asset in assets]
    return Priced(assets, sales, [*life_cycle, diesel_cost(metrics, setting)])
