"""One design's year of operation."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from engine.arrays import HOURS, Amount, Floats, read_only
from engine.balance import YEARS_KEPT, Balance
from engine.equipment.gensets import Fleet
from engine.site.site import Site
from engine.studies.pumped.warm_up import run_settled
from engine.studies.pumped.year import PumpedYear
from engine.studies.setting import Setting
from engine.studies.wind_hydro import dispatch
from engine.studies.wind_hydro.parameters import Plant
from engine.studies.wind_hydro.sizing import Design, size_plant


@dataclass(frozen=True)
class Conditions:
    """All that a year depends on besides the design. It holds no price."""

    site: Site
    fleet: Fleet
    must_run_kw: float
    direct_wind_limit: float
    desalination_kw: float

    @classmethod
    def of(cls, setting: Setting) -> "Conditions":
        grid, desalination_kw = setting.grid, setting.desalination.capacity_kw
        return cls(
            setting.site, setting.fleet, grid.must_run_kw, grid.direct_wind_limit, desalination_kw
        )


class Figures(NamedTuple):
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


@dataclass(frozen=True, eq=False)
class Operation(PumpedYear):
    conditions: Conditions
    design: Design

    @cached_property
    def balance(self) -> Balance:
        site, store, rows = self.conditions.site, self.design.store, self.rows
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
    def figures(self) -> Figures:
        design, store, totals = self.design, self.design.store, self.totals
        built, pipe = float(design.has_store), store.penstock
        return Figures(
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


def run_year(conditions: Conditions, design: Design) -> Operation:
    site, store = conditions.site, design.store
    rows = np.empty((dispatch.ROWS, HOURS))
    inputs = (
        site.load_kw,
        design.turbines * design.turbine_kw(site),
        conditions.must_run_kw,
        conditions.direct_wind_limit,
        conditions.desalination_kw,
        store.table(),
        conditions.fleet.table,
    )

    def run(water_m3: float, first_hour: int) -> float:
        return dispatch.run_hours(*inputs, water_m3, first_hour, rows)

    start_m3 = run_settled(run, store, design.initial_level, site.demand_kwh)
    return Operation(design.store, conditions.fleet, start_m3, read_only(rows), conditions, design)


operate = lru_cache(maxsize=YEARS_KEPT)(run_year)


@lru_cache(maxsize=512)
def figures_of(conditions: Conditions, design: Design) -> Figures:
    """For runs whose hours are not shown, so that they crowd no others out of the cache."""
    return run_year(conditions, design).figures


def diesel_alone(conditions: Conditions) -> Figures:
    nothing = size_plant(conditions.site, Plant(turbines=0, autonomy_hours=0), ())
    return figures_of(conditions, nothing)
