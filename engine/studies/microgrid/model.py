"""Designs' years, their cost and how far they are from the limits: for one, or for many."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from engine.equipment.gensets import GensetYear, UnitYear, unit_years
from engine.money import prices
from engine.money.life_cycle import Asset, LifeCycleCost, life_cycle_cost
from engine.studies.common.balance import YEARS_KEPT, Balance, renewable_share
from engine.studies.common.setting import Setting
from engine.studies.microgrid import dispatch
from engine.studies.microgrid.commitment import Commitment
from engine.studies.microgrid.dispatch import LANES
from engine.studies.microgrid.parameters import Limits, Microgrid
from engine.studies.microgrid.step import TINY_KW, Flows
from engine.studies.microgrid.system import (
    MicrogridDesign,
    MicrogridSystem,
    battery_types,
    turbine_types,
)
from engine.support.arrays import HOURS, Amount, Floats, aligned_zeros, read_only
from engine.support.formatting import money, percent, power

WARM_UP_HOURS = 14 * 24
_NO_RECORD = np.empty((0, HOURS))
TOLERANCE = 1e-9  # of demand, so that rounding breaks no limit of zero
OUTAGE_WEIGHT = 20  # the nearest design should miss another limit before it leaves people dark
_LITRES_PER_KWH = 0.25  # puts a miss in fuel on the scale of the others


class Batch(NamedTuple):
    """Designs that share their gensets and battery type, one entry each."""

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


class Totals(NamedTuple):
    start_kwh: Floats
    diesel_kwh: Floats
    diesel_spilled_kwh: Floats
    genset_fuel_l: Floats
    boiler_fuel_l: Floats
    throughput_kwh: Floats  # after charging and before discharging losses
    unmet_kwh: Floats
    shortage_kwh: Floats
    genset_hours: Floats  # design × unit


def in_lanes(rows: Mapping[int, Amount], designs: int, block_size: int) -> Floats:
    """One flat block for every 64 designs, with each row at its offset. Spare lanes hold zeros."""
    blocks = -(-designs // LANES)
    lanes, padded = aligned_zeros((blocks, block_size)), np.zeros(blocks * LANES)
    for start, values in rows.items():
        padded[:designs] = values
        lanes[:, start : start + LANES] = padded.reshape(blocks, LANES)
    return lanes


def _lanes(system: MicrogridSystem, sizes: Batch) -> Floats:
    model, units = system.batteries[sizes.battery], sizes.batteries
    eta_in, eta_out = model.efficiencies
    set_point_kwh = model.kwh * (system.set_point - 1 + model.depth_of_discharge)
    rows: dict[int, Amount] = {
        dispatch.PV: sizes.pv_kw,
        dispatch.CONVERTER: sizes.converter_kw,
        dispatch.CYCLES: sizes.is_cycling,
        dispatch.USABLE: units * model.usable_kwh,
        dispatch.SET_POINT: sizes.is_cycling * units * set_point_kwh * (1 - 1e-9),
        dispatch.MOST_IN: units * (model.charge_kw or model.kw),
        dispatch.MOST_OUT: units * model.kw,
        dispatch.ETA_IN: eta_in,
        dispatch.PER_ETA_IN: 1 / eta_in,
        dispatch.ETA_OUT: eta_out,
        dispatch.PER_ETA_OUT: 1 / eta_out,
        dispatch.KEPT: (1 - model.self_discharge_per_day) ** (1 / 24),
        dispatch.STORED: units * model.usable_kwh * (system.initial_charge or 0.0),
    }
    rows |= {dispatch.TURBINES + at * LANES: count for at, count in enumerate(sizes.turbines.T)}
    return in_lanes(rows, len(units), dispatch.SIZE)


def run_years(
    system: MicrogridSystem, gensets: Commitment, sizes: Batch, record: Floats = _NO_RECORD
) -> Totals:
    lanes, count = _lanes(system, sizes), len(sizes.batteries)
    hours = aligned_zeros((len(lanes), len(gensets.table) * LANES))
    warm_up_hours = WARM_UP_HOURS if system.initial_charge is None else 0
    shared = system.weather, system.rules, gensets.table, gensets.is_ordered, warm_up_hours
    for block, block_hours in zip(lanes, hours, strict=True):
        dispatch.run_lanes(block, *shared, block_hours, record)

    def row(start: int) -> Floats:
        return lanes[:, start : start + LANES].ravel()[:count]

    by_design = (
        hours.reshape(len(lanes), -1, LANES).transpose(0, 2, 1).reshape(-1, len(gensets.table))
    )
    # The table's padding repeats the largest combination.
    is_on = gensets.is_on[np.minimum(np.arange(len(gensets.table)), len(gensets.pairs) - 1)]
    return Totals(
        start_kwh=row(dispatch.START),
        diesel_kwh=row(dispatch.DIESEL),
        diesel_spilled_kwh=row(dispatch.DIESEL_SPILLED),
        genset_fuel_l=row(dispatch.FUEL),
        boiler_fuel_l=row(dispatch.BOILER) / system.boiler_kwh_per_l,
        throughput_kwh=row(dispatch.DISCHARGE) / system.batteries[sizes.battery].efficiencies[1],
        unmet_kwh=row(dispatch.UNMET),
        shortage_kwh=row(dispatch.SHORTAGE),
        # einsum, because `@` would wake BLAS threads that fight the search for cores.
        genset_hours=np.einsum("dc,cu->du", by_design[:count], is_on),
    )


@dataclass(frozen=True, eq=False)
class MicrogridOperation:
    system: MicrogridSystem
    gensets: Commitment
    design: MicrogridDesign
    totals: Totals
    record: Floats

    @cached_property
    def flows(self) -> dict[str, Floats]:
        """Rounding dust is swept out, so that an hour with nothing unmet shows zero."""
        rows = np.where(np.abs(self.record) > 2 * TINY_KW, self.record, 0.0)
        return dict(zip(Flows._fields, rows, strict=False))

    @cached_property
    def balance(self) -> Balance:
        system, design, flows, totals = self.system, self.design, self.flows, self.totals
        efficiency, converted_kw = system.rules.converter_efficiency, flows["converter"]
        return Balance(
            time=system.site.time,
            fuel_l=float(totals.genset_fuel_l[0] + totals.boiler_fuel_l[0]),
            diesel_spilled_kwh=float(totals.diesel_spilled_kwh[0]),
            load_kw=system.site.load_kw,
            wind_kw=np.einsum("t,th->h", np.array(design.turbines, dtype=float), system.turbine_kw),
            pv_kw=design.pv_kw * system.pv_per_kw,
            diesel_kw=flows["diesel"] + self.record[dispatch.DC_DIESEL_KW],
            discharge_kw=flows["discharge"],
            unmet_kw=flows["unmet"],
            charge_kw=flows["charge"],
            spilled_kw=flows["spilled"],
            converter_loss_kw=np.abs(converted_kw)
            * np.where(converted_kw > 0, 1 / efficiency - 1, 1 - efficiency),
            stored_kwh=self.record[dispatch.STORED_KWH],
            gensets_on=self.record[dispatch.COMBINATION] > 0,
        )

    @property
    def state_of_charge(self) -> Floats:
        """Of the nominal capacity, at the end of each hour."""
        model = self.system.batteries[self.design.battery]
        nominal_kwh = max(self.design.batteries, 1) * model.kwh
        return 1 - model.depth_of_discharge + self.balance.stored_kwh / nominal_kwh

    @property
    def gain_kwh(self) -> float:
        return float(self.balance.stored_kwh[-1] - self.totals.start_kwh[0])

    @cached_property
    def units(self) -> list[UnitYear]:
        ac, dc = np.array(self.gensets.pairs)[self.record[dispatch.COMBINATION].astype(np.intp)].T
        on_ac = unit_years(self.gensets.ac, ac, self.flows["diesel"])
        return on_ac + unit_years(self.gensets.dc, dc, self.record[dispatch.DC_DIESEL_KW])


def run_year(
    system: MicrogridSystem, gensets: Commitment, design: MicrogridDesign
) -> MicrogridOperation:
    record = np.empty((dispatch.RECORD_ROWS, HOURS))
    totals = run_years(system, gensets, Batch.of(design), record)
    return MicrogridOperation(system, gensets, design, totals, read_only(record))


operate = lru_cache(maxsize=YEARS_KEPT)(run_year)


@dataclass(frozen=True)
class MicrogridPricing:
    setting: Setting
    study: Microgrid
    system: MicrogridSystem

    def generation(self, pv_kw: Amount, turbines: Floats) -> list[Asset]:
        costs, system = self.setting.costs, self.system
        assets = [prices.pv_array(pv_kw, costs)]
        kinds = turbine_types(self.setting, self.study)
        ratings = [power(turbine.model.rated_kw) for turbine in system.turbines]
        for at, kind in enumerate(kinds):
            number = f" {at + 1}" if ratings.count(ratings[at]) > 1 else ""
            name = f"Wind{number}, {ratings[at]}"
            model, count, price = system.turbines[at].model, turbines[..., at], kind.price
            if price is None:
                price = model.rated_kw * prices.turbine_price_per_kw(model, costs)
            farm = prices.wind_farm(count, price, count * system.turbine_kw[at].sum(), costs)
            om_per_year = farm.om_per_year if kind.om_per_year is None else count * kind.om_per_year
            assets.append(replace(farm, name=name, om_per_year=om_per_year))
        return assets

    def batteries(self, kind: int, count: Amount, throughput_kwh: Amount) -> Asset:
        model = battery_types(self.setting, self.study)[kind]
        return prices.battery_bank(model, count, throughput_kwh, self.setting.costs)

    def assets(self, sizes: Batch, year: Totals) -> list[Asset]:
        parts = [
            *self.generation(sizes.pv_kw, sizes.turbines),
            self.batteries(sizes.battery, sizes.batteries, year.throughput_kwh),
            prices.converter(sizes.converter_kw, self.setting.costs),
        ]
        return prices.with_other_costs(parts, self.setting.costs)

    def life_cycle(self, sizes: Batch, gensets: Commitment, year: Totals) -> list[LifeCycleCost]:
        diesel, finance = self.setting.diesel, self.setting.finance
        fleet = GensetYear(
            ratings_kw=gensets.units_kw,
            hours=year.genset_hours,
            output_kwh=year.diesel_kwh,
            fuel_l=year.genset_fuel_l,
        )
        return [
            *(life_cycle_cost(asset, finance) for asset in self.assets(sizes, year)),
            prices.genset_cost(fleet, diesel, finance),
            self.boiler(year.boiler_fuel_l),
        ]

    def boiler(self, fuel_l: Amount) -> LifeCycleCost:
        diesel = self.setting.diesel
        fuel = fuel_l * diesel.fuel_price_per_l
        return life_cycle_cost(
            Asset("Boiler", 0.0), self.setting.finance, fuel, diesel.fuel_escalation
        )


def single(parts: list[LifeCycleCost]) -> list[LifeCycleCost]:
    """The costs of a batch of one, as plain numbers."""
    return [
        LifeCycleCost(part.name, *(float(np.ravel(amount)[0]) for amount in part.amounts))
        for part in parts
    ]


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
