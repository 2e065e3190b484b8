"""One design's sizes and year, and how much wind the grid takes with no storage."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from engine.equipment.gensets import Fleet, GensetYear
from engine.equipment.parameters import TurbineModel
from engine.equipment.pumped_storage import KW_PER_M3S_M, KWH_PER_M3_M, PumpedStorage, pipe_loss_m
from engine.equipment.turbines import output_per_kw
from engine.plant.balance import YEARS_KEPT, Balance, renewable_share
from engine.plant.setting import Setting
from engine.site.site import Site
from engine.studies.common.pumped import PumpedYear, build_store, run_settled, turbine_of
from engine.studies.firm_power import dispatch
from engine.studies.firm_power.dispatch import GUARANTEE, MARGIN
from engine.studies.firm_power.parameters import LEAST_HYDRO_KW, FirmPowerPlant, hours_of
from engine.support.arrays import HOURS, Amount, Floats, read_only
from engine.support.errors import InputError
from engine.support.formatting import counted, energy
from engine.support.rounding import round_sizes, round_up

SIZES = ("new_wind_kw", "hydro_kw", "reservoir_multiple", "pump_kw")
_HYDRO_UNITS = 2
_MOST_HYDRO_OF_PEAK = 0.25  # the paper's range ends at 23%
_MOST_WIND_OF_PEAK = 3.0
_STEPS = 20


@dataclass(frozen=True)
class FirmPowerSystem:
    """All that a year depends on besides the sizes. It holds no price."""

    site: Site
    fleet: Fleet
    must_run_kw: float
    direct_wind_limit: float
    turbine: TurbineModel
    plant: FirmPowerPlant  # without its sizes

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


def build_system(setting: Setting, plant: FirmPowerPlant) -> FirmPowerSystem:
    grid, turbine = setting.grid, turbine_of(plant, setting.site, setting.turbines)
    unsized = plant.model_copy(update=dict.fromkeys(SIZES))
    return FirmPowerSystem(
        setting.site, setting.fleet, grid.must_run_kw, grid.direct_wind_limit, turbine, unsized
    )


@dataclass(frozen=True)
class FirmPowerDesign:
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


class FirmPowerMetrics(NamedTuple):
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

    def genset_year(self, fleet: Fleet) -> GensetYear:
        return GensetYear(
            ratings_kw=fleet.units_kw,
            hours=self.genset_hours,
            output_kwh=self.diesel_kwh,
            fuel_l=self.fuel_l,
        )


@dataclass(frozen=True, eq=False)
class FirmPowerOperation(PumpedYear):
    system: FirmPowerSystem
    design: FirmPowerDesign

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
    def metrics(self) -> FirmPowerMetrics:
        design, store, totals = self.design, self.design.store, self.totals
        built, pipe = float(design.hydro_kw > 0), store.penstock
        has_old = self.system.old_wind_kw > 0  # so that rounding leaves others no crumbs

        def old_kwh(row: int, new_row: int) -> float:
            return max(totals[row] - totals[new_row], 0.0) if has_old else 0.0

        used_kwh = totals[dispatch.DIESEL] - totals[dispatch.SPILL_DIESEL]
        served_kwh = self.system.site.demand_kwh - totals[dispatch.UNMET]
        return FirmPowerMetrics(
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


def run_year(system: FirmPowerSystem, design: FirmPowerDesign) -> FirmPowerOperation:
    site, plant, store, fleet = system.site, system.plant, design.store.table(), system.fleet.table
    rules = dispatch.GuaranteeRules(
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
    return FirmPowerOperation(design.store, system.fleet, start_m3, read_only(rows), system, design)


operate = lru_cache(maxsize=YEARS_KEPT)(run_year)


def no_store(system: FirmPowerSystem, new_wind_kw: float, multiple: float = 1.0) -> FirmPowerDesign:
    store = build_store(system.plant, 0.0, (1.0,), (1.0,), False)
    return FirmPowerDesign(new_wind_kw, 0.0, multiple, 0.0, 0.0, store)


def wind_alone(system: FirmPowerSystem, new_wind_kw: float) -> FirmPowerOperation:
    return operate(system, no_store(system, new_wind_kw))


def usual_most_hydro_kw(system: FirmPowerSystem) -> float:
    """A round figure that the load can take in nearly all guarantee hours."""
    site = system.site
    load_kw = site.load_kw[np.tile(system.kinds == GUARANTEE, HOURS // 24)]
    room_kw = float(np.quantile(load_kw, 0.01)) - system.must_run_kw
    share = np.clip(room_kw / site.peak_kw, 0.01, _MOST_HYDRO_OF_PEAK)
    most_kw = max(share * site.peak_kw, 100 * LEAST_HYDRO_KW)
    return round_sizes(most_kw / 2, most_kw)[-1]


def typical_hydro_kw(system: FirmPowerSystem) -> float:
    return round_up(0.6 * usual_most_hydro_kw(system))


@lru_cache(maxsize=32)
def typical_new_wind_kw(system: FirmPowerSystem) -> float:
    """The grid then rejects half as much again as the typical plant pumps."""
    site, machines = system.site, system.plant.machines
    guaranteed_kwh = 365 * len(system.guarantee_hours) * typical_hydro_kw(system)
    pumped_kwh = guaranteed_kwh / (machines.generating_efficiency * machines.pumping_efficiency)
    room_kw = np.clip(site.load_kw - system.must_run_kw, 0, system.direct_wind_limit * site.load_kw)

    def lacking_kwh(wind_kw: float) -> float:
        return 1.5 * pumped_kwh - float(np.maximum(wind_kw * system.wind_per_kw - room_kw, 0).sum())

    wind_kw = _MOST_WIND_OF_PEAK * site.peak_kw
    if lacking_kwh(wind_kw) < 0:
        wind_kw = scipy.optimize.brentq(lacking_kwh, 0.0, wind_kw)
    return round_up(max(wind_kw - system.old_wind_kw, wind_kw / 4))


@lru_cache(maxsize=512)
def covering_pump_kw(system: FirmPowerSystem, new_wind_kw: float) -> float:
    """What takes all rejected power in the wanted share of the hours that have any."""
    rejected_kw = wind_alone(system, new_wind_kw).rejected_kw
    some_kw = rejected_kw[rejected_kw > 1e-9]
    return float(np.quantile(some_kw, system.plant.pump_coverage)) if some_kw.size else 0.0


def _day_m3(system: FirmPowerSystem, store: PumpedStorage) -> float:
    """At the lowest head, and with the pipe's loss."""
    water_kw = sum(store.hydro_units_kw) / store.machines.generating_efficiency
    water_kw, head_m = min(water_kw, store.pipe_limit_kw), store.empty_head_m
    head_m -= pipe_loss_m(water_kw, head_m, store.penstock.loss_s2_m5, -1.0)
    return MARGIN * len(system.guarantee_hours) * water_kw / (KWH_PER_M3_M * head_m)


def refill_kw(system: FirmPowerSystem, design: FirmPowerDesign) -> float:
    """The pumps that lift one day's guarantee in a night, at the highest head."""
    if not system.night_hours:
        return 0.0
    store, flow_m3s = design.store, design.day_m3 / (3600 * len(system.night_hours))
    head_m = store.full_head_m + store.penstock.loss_s2_m5 * flow_m3s**2
    return MARGIN * KW_PER_M3S_M * flow_m3s * head_m / store.machines.pumping_efficiency


def _with_pumps(
    system: FirmPowerSystem, new_wind_kw: float, hydro_kw: float, multiple: float, pump_kw: float
) -> FirmPowerDesign:
    plant = system.plant
    units = (hydro_kw / _HYDRO_UNITS,) * _HYDRO_UNITS, (pump_kw / plant.pumps,) * plant.pumps
    # The pipe and the lowest head do not depend on the reservoir's size.
    day_m3 = _day_m3(system, build_store(plant, 0.0, *units, False))
    store = build_store(plant, multiple * day_m3, *units, False)
    return FirmPowerDesign(new_wind_kw, hydro_kw, multiple, pump_kw, day_m3, store)


def design_of(
    system: FirmPowerSystem, new_wind_kw: float, hydro_kw: float, multiple: float
) -> FirmPowerDesign:
    """With pumps for the rejected power, and no smaller than the night's refill takes."""
    needed_kw = max(covering_pump_kw(system, new_wind_kw), 0.1 * hydro_kw)
    while True:  # larger pumps may widen the pipe, which changes the need a little
        design = _with_pumps(system, new_wind_kw, hydro_kw, multiple, round_up(needed_kw))
        if refill_kw(system, design) <= design.pump_kw:
            return design
        needed_kw = MARGIN * refill_kw(system, design)


@lru_cache(maxsize=64)
def size_plant(system: FirmPowerSystem, plant: FirmPowerPlant) -> FirmPowerDesign:
    wind_kw = typical_new_wind_kw(system) if plant.new_wind_kw is None else plant.new_wind_kw
    hydro_kw = typical_hydro_kw(system) if plant.hydro_kw is None else plant.hydro_kw
    if not hydro_kw:
        return no_store(system, wind_kw, plant.reservoir_multiple)
    if plant.pump_kw is None:
        return design_of(system, wind_kw, hydro_kw, plant.reservoir_multiple)
    design = _with_pumps(system, wind_kw, hydro_kw, plant.reservoir_multiple, plant.pump_kw)
    least_kw = refill_kw(system, design)
    if plant.pump_kw < least_kw:
        shown_kw = math.ceil(least_kw) if least_kw >= 100 else round_up(least_kw, 3)
        raise InputError(
            f"firm_power.pump_kw ({plant.pump_kw:,.6g} kW) cannot refill one day's guarantee of "
            f"{energy(hydro_kw * len(system.guarantee_hours))} in a night of "
            f"{counted(len(system.night_hours), 'hour')}: that takes {shown_kw:,} kW. "
            "Raise it or leave it empty, lower firm_power.hydro_kw, or lengthen the night."
        )
    return design


@dataclass(frozen=True, eq=False)
class Absorption:
    installed_kw: Floats  # existing and new
    of_output: Floats
    of_demand: Floats


@lru_cache(maxsize=16)
def absorption(system: FirmPowerSystem, most_new_kw: float) -> Absorption:
    new_kw = np.linspace(0, most_new_kw, _STEPS + 1)[0 if system.old_wind_kw else 1 :]
    years = (run_year(system, no_store(system, kw)).totals for kw in new_kw.tolist())
    direct_kwh, rejected_kwh = np.array(list(years))[:, [dispatch.DIRECT_WIND, dispatch.REJECTED]].T
    return Absorption(
        installed_kw=system.old_wind_kw + new_kw,
        of_output=1 - rejected_kwh / np.maximum(direct_kwh + rejected_kwh, 1e-9),
        of_demand=direct_kwh / system.site.demand_kwh,
    )
