"""Microgrid designs as plants, and how far they are from the user's limits."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.plant.balance import YEARS_KEPT, renewable_share
from engine.plant.kernel import lanes as at
from engine.plant.kernel.commitment import Commitment
from engine.plant.kernel.hours import Group, Lanes, PlantYear, Totals, run_year, run_years
from engine.plant.machines.battery import bank_lanes
from engine.studies.microgrid.parameters import Limits
from engine.studies.microgrid.system import MicrogridDesign, MicrogridSystem
from engine.support.arrays import Amount, Floats
from engine.support.formatting import money, percent

TOLERANCE = 1e-9  # of demand, so that rounding breaks no limit of zero
OUTAGE_WEIGHT = 20  # the nearest design should miss another limit before it leaves people dark
_LITRES_PER_KWH = 0.25  # puts a miss in fuel on the scale of the others


class Batch(NamedTuple):
    """Designs that share their battery type, one entry each."""

    battery: int
    pv_kw: Floats
    turbines: Floats  # design × type
    batteries: Floats
    converter_kw: Floats
    is_cycling: Floats

    @classmethod
    def of(cls, design: MicrogridDesign) -> "Batch":
        is_cycling = design.strategy == "cycle-charging"
        sizes = design.pv_kw, design.turbines, design.batteries, design.converter_kw, is_cycling
        return cls(design.battery, *(np.array([size], dtype=float) for size in sizes))

    def lanes(self, system: MicrogridSystem) -> Lanes:
        bank = bank_lanes([(system.batteries[self.battery], self.batteries, 1.0)], system.set_point)
        return bank | {
            **{at.SOURCES + kind * at.LANES: count for kind, count in enumerate(self.turbines.T)},
            at.DEMAND: 1.0,
            at.PV: self.pv_kw,
            at.CONVERTER: self.converter_kw,
            at.CYCLES: self.is_cycling,
            at.SET_POINT: bank[at.SET_POINT] * self.is_cycling,
            at.STORED: bank[at.USABLE] * (system.initial_charge or 0.0),
        }

    def run(self, system: MicrogridSystem, gensets: Commitment, is_rough: bool) -> Totals:
        group = Group(system.conditions, gensets, np.arange(len(self.pv_kw)))
        return run_years(
            self.lanes(system), self.pv_kw.shape, [group], len(gensets.units_kw), is_rough
        )


@dataclass(frozen=True, eq=False)
class MicrogridYear(PlantYear):
    system: MicrogridSystem
    sizes: Batch

    @classmethod
    def of(cls, system: MicrogridSystem, gensets: Commitment, sizes: Batch) -> "MicrogridYear":
        year = run_year(system.conditions, gensets, sizes.lanes(system))
        return cls(year.conditions, gensets, year.lanes, year.totals, year.record, system, sizes)

    @property
    def state_of_charge(self) -> Floats:
        """Of the battery's nominal capacity, at the end of each hour."""
        model = self.system.batteries[self.sizes.battery]
        nominal_kwh = float(self.sizes.batteries[0] * model.kwh) or 1.0
        empty_kwh = nominal_kwh - self.lanes[at.USABLE]
        return np.asarray((empty_kwh + self.record[at.STORED_KWH]) / nominal_kwh)


@lru_cache(maxsize=YEARS_KEPT)
def operate(system: MicrogridSystem, gensets: Commitment, design: MicrogridDesign) -> MicrogridYear:
    return MicrogridYear.of(system, gensets, Batch.of(design))


def measures(year: Totals, capital: Amount, demand_kwh: float) -> dict[str, Floats]:
    """The figures that limits apply to."""
    used_kwh = year.diesel_kwh - year.diesel_spilled_kwh
    return {
        "capital": np.asarray(capital),
        "renewable_share": renewable_share(used_kwh, demand_kwh - year.unmet_kwh),
        "fuel_l": year.genset_fuel_l + year.boiler_fuel_l,
        "unmet_share": year.unmet_kwh / demand_kwh,
        "shortage_share": year.shortage_kwh / demand_kwh,
    }


def capital_miss(capital: Amount, limits: Limits) -> Amount:
    most = limits.max_capital
    return 0.0 if most is None else np.maximum(capital - most, 0.0) / max(most, 1.0)


def fuel_scale_l(demand_kwh: float) -> float:
    return _LITRES_PER_KWH * demand_kwh


def misses(measured: dict[str, Floats], limits: Limits, demand_kwh: float) -> dict[str, Floats]:
    """By each limit's key: a share of demand or of the capital limit, and zero where it is met."""
    most_l = np.inf if limits.max_fuel_l is None else limits.max_fuel_l
    excesses = {
        "max_unmet": OUTAGE_WEIGHT * (measured["unmet_share"] - limits.max_unmet),
        "max_shortage": measured["shortage_share"] - limits.max_shortage,
        "min_renewable_share": limits.min_renewable_share - measured["renewable_share"],
        "max_fuel_l": (measured["fuel_l"] - most_l) / fuel_scale_l(demand_kwh),
        "max_capital": capital_miss(measured["capital"], limits),
    }
    return {key: np.where(excess > TOLERANCE, excess, 0.0) for key, excess in excesses.items()}


def broken_limits(
    measured: dict[str, Floats], limits: Limits, demand_kwh: float, currency: str
) -> list[str]:
    """For one design, each limit that it breaks, worst first."""
    figure = {name: float(np.ravel(value)[0]) for name, value in measured.items()}
    missed = {
        key: float(np.ravel(miss)[0]) for key, miss in misses(measured, limits, demand_kwh).items()
    }
    words = {
        "max_unmet": (
            "unmet load is",
            percent(figure["unmet_share"], 2),
            percent(limits.max_unmet, 2),
        ),
        "max_shortage": (
            "capacity shortage is",
            percent(figure["shortage_share"], 2),
            percent(limits.max_shortage, 2),
        ),
        "min_renewable_share": (
            "the renewable share is",
            percent(figure["renewable_share"], 1),
            percent(limits.min_renewable_share, 1),
        ),
        "max_fuel_l": ("fuel is", f"{figure['fuel_l']:,.0f} L", f"{limits.max_fuel_l or 0:,.0f} L"),
        "max_capital": (
            "capital is",
            money(figure["capital"], currency),
            money(limits.max_capital or 0, currency),
        ),
    }
    worst_first = sorted((key for key in missed if missed[key]), key=lambda key: -missed[key])
    return ["{} {} against a limit of {}".format(*words[key]) for key in worst_first]
