"""One design's year of operation."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import HOURS, Amount, Floats, read_only
from engine.balance import YEARS_KEPT, Balance, renewable_share
from engine.equipment.gensets import Fleet
from engine.equipment.parameters import TurbineModel
from engine.equipment.pumped_storage import PumpedStorage
from engine.equipment.turbines import output_per_kw
from engine.site.site import Site
from engine.studies.firm_power import dispatch
from engine.studies.firm_power.parameters import Plant
from engine.studies.firm_power.schedule import hours_of
from engine.studies.pumped.building import turbine_of
from engine.studies.pumped.warm_up import run_settled
from engine.studies.pumped.year import PumpedYear
from engine.studies.setting import Setting

SIZES = ("new_wind_kw", "hydro_kw", "reservoir_multiple", "pump_kw")


@dataclass(frozen=True)
class System:
    """All that a year depends on besides the sizes. It holds no price."""

    site: Site
    fleet: Fleet
    must_run_kw: float
    direct_wind_limit: float
    turbine: TurbineModel
    plant: Plant  # without its sizes

    @cached_property
    def wind_per_kw(self) -> Floats:
        """Every farm on the island has this output."""
        height_m, availability = self.plant.hub_height_m, self.plant.availability
        return read_only(output_per_kw(self.site.wind, self.turbine, height_m, availability))

    @cached_property
    def guarantee_hours(self) -> tuple[int, ...]:
        return hours_of(self.plant.guarantee_hours)

    @cached_property
    def night_hours(self) -> tuple[int, ...]:
        return hours_of(self.plant.night_hours)

    @cached_property
    def kinds(self) -> NDArray[np.int64]:
        """Of the day's 24 hours."""
        kinds = np.full(24, dispatch.ORDINARY, dtype=np.int64)
        kinds[list(self.guarantee_hours)] = dispatch.GUARANTEE
        kinds[list(self.night_hours)] = dispatch.NIGHT
        return kinds

    @property
    def old_wind_kw(self) -> float:
        return self.plant.priority_wind_kw + self.plant.existing_wind_kw


def build_system(setting: Setting, plant: Plant) -> System:
    grid, turbine = setting.grid, turbine_of(plant, setting.site, setting.turbine_models)
    unsized = plant.model_copy(update=dict.fromkeys(SIZES))
    return System(
        setting.site, setting.fleet, grid.must_run_kw, grid.direct_wind_limit, turbine, unsized
    )


@dataclass(frozen=True)
class Design:
    """A plant with nothing left open."""

    new_wind_kw: float
    hydro_kw: float
    reservoir_multiple: float
    pump_kw: float
    day_m3: float  # the water that one day's guarantee takes
    store: PumpedStorage  # without a hydro rating it is not built

    def sizes(self) -> dict[str, Any]:
        """By their keys in `[firm_power]`. Fed back, they give this design again."""
        return {name: getattr(self, name) for name in SIZES}


class Figures(NamedTuple):
    """The sizes and yearly totals that money needs: of one design, or arrays of many."""

    new_wind_kw: Amount
    hydro_kw: Amount
    reservoir_multiple: Amount
    pump_kw: Amount
    upper_m3: Amount
    lower_m3: Amount
    pipe_m2: Amount  # of one way
    new_direct_kwh: Amount
    old_direct_kwh: Amount
    new_pumped_kwh: Amount
    old_pumped_kwh: Amount
    bought_kwh: Amount
    hydro_kwh: Amount
    shortfall_kwh: Amount
    diesel_kwh: Amount
    unmet_kwh: Amount
    fuel_l: Amount
    genset_hours: Floats  # its last axis is the unit
    renewable_share: Amount

    @property
    def shortfall_share(self) -> Floats:
        promised_kwh = np.maximum(self.hydro_kwh + self.shortfall_kwh, 1e-300)
        return np.asarray(self.shortfall_kwh / promised_kwh)

    @property
    def grid_share(self) -> Floats:
        """Of the pumping energy; zero where there is none."""
        pumped_kwh = self.new_pumped_kwh + self.old_pumped_kwh + self.bought_kwh
        return np.asarray(self.bought_kwh / np.maximum(pumped_kwh, 1e-300))


@dataclass(frozen=True, eq=False)
class Operation(PumpedYear):
    system: System
    design: Design

    @cached_property
    def balance(self) -> Balance:
        rows, site = self.rows, self.system.site
        return Balance(
            time=site.time,
            fuel_l=self.totals[dispatch.FUEL_L],
            diesel_spilled_kwh=self.totals[dispatch.SPILL_DIESEL],
            load_kw=site.load_kw,
            wind_kw=rows[dispatch.DIRECT_WIND] + rows[dispatch.REJECTED],
            diesel_kw=rows[dispatch.DIESEL],
            discharge_kw=rows[dispatch.HYDRO],
            unmet_kw=rows[dispatch.UNMET],
            charge_kw=rows[dispatch.PUMPED_WIND] + rows[dispatch.BOUGHT],
            spilled_kw=rows[dispatch.SPILL_GENERATING : dispatch.SPILL_DIESEL + 1].sum(axis=0),
            stored_kwh=np.asarray(self.design.store.stored_kwh(rows[dispatch.WATER_M3])),
            upper_reservoir_m3=rows[dispatch.WATER_M3],
        )

    @property
    def rejected_kw(self) -> Floats:
        return np.asarray(self.rows[dispatch.REJECTED])

    @property
    def supply_kwh(self) -> dict[str, float]:
        """What met the load; it sums to the demand."""
        totals = self.totals
        not_for_load_kwh = totals[dispatch.BOUGHT] + totals[dispatch.SPILL_DIESEL]
        return {
            "direct_wind": totals[dispatch.DIRECT_WIND],
            "hydro": totals[dispatch.HYDRO],
            "diesel": max(totals[dispatch.DIESEL] - not_for_load_kwh, 0.0),
            "unmet": totals[dispatch.UNMET],
        }

    @property
    def spill_kwh(self) -> dict[str, float]:
        """Rejected wind that is not pumped, by cause."""
        return {
            "generating": self.totals[dispatch.SPILL_GENERATING],
            "reservoir_full": self.totals[dispatch.SPILL_FULL],
            "too_much": self.totals[dispatch.SPILL_TOO_MUCH],
            "too_little": self.totals[dispatch.SPILL_TOO_LITTLE],
        }

    @cached_property
    def figures(self) -> Figures:
        design, store, totals = self.design, self.design.store, self.totals
        built, pipe = float(design.hydro_kw > 0), store.penstock
        has_old = self.system.old_wind_kw > 0  # so that rounding leaves others no crumbs

        def old_kwh(row: int, new_row: int) -> float:
            return has_old * max(totals[row] - totals[new_row], 0.0)

        used_kwh = totals[dispatch.DIESEL] - totals[dispatch.SPILL_DIESEL]
        served_kwh = self.system.site.demand_kwh - totals[dispatch.UNMET]
        return Figures(
            **design.sizes(),
            upper_m3=store.upper.usable_m3,
            lower_m3=built * store.lower.usable_m3,
            pipe_m2=built * pipe.count * pipe.length_m * pipe.diameter_m,
            new_direct_kwh=totals[dispatch.DIRECT_NEW],
            old_direct_kwh=old_kwh(dispatch.DIRECT_WIND, dispatch.DIRECT_NEW),
            new_pumped_kwh=totals[dispatch.PUMPED_NEW],
            old_pumped_kwh=old_kwh(dispatch.PUMPED_WIND, dispatch.PUMPED_NEW),
            bought_kwh=totals[dispatch.BOUGHT],
            hydro_kwh=totals[dispatch.HYDRO],
            shortfall_kwh=totals[dispatch.SHORT_OF_WATER] + totals[dispatch.SHORT_OF_ROOM],
            diesel_kwh=totals[dispatch.DIESEL],
            unmet_kwh=totals[dispatch.UNMET],
            fuel_l=totals[dispatch.FUEL_L],
            genset_hours=self.genset_hours,
            renewable_share=float(renewable_share(used_kwh, served_kwh)),
        )


def run_year(system: System, design: Design) -> Operation:
    site, plant, store, fleet = system.site, system.plant, design.store.table(), system.fleet.table
    rules = dispatch.Rules(
        must_run_kw=system.must_run_kw,
        direct_wind_limit=system.direct_wind_limit,
        priority_kw=plant.priority_wind_kw,
        existing_kw=plant.existing_wind_kw,
        new_kw=design.new_wind_kw,
        hydro_kw=design.hydro_kw,
        day_m3=design.day_m3,
        is_double_pipe=plant.double_pipe,
    )
    least_m3 = dispatch.least_levels(site.load_kw, system.kinds, rules, store, fleet)
    inputs = site.load_kw, system.wind_per_kw, system.kinds, least_m3, rules, store, fleet
    rows = np.empty((dispatch.ROWS, HOURS))

    def run(water_m3: float, first_hour: int) -> float:
        return dispatch.run_hours(*inputs, water_m3, first_hour, rows)

    start_m3 = run_settled(run, design.store, plant.initial_level, site.demand_kwh)
    return Operation(design.store, system.fleet, start_m3, read_only(rows), system, design)


operate = lru_cache(maxsize=YEARS_KEPT)(run_year)
