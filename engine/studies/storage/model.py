"""The paper's closed-form sizes, cost and gain, and the hourly year that checks them."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from engine.equipment.energy_store import EnergyStore, StoreYear
from engine.equipment.gensets import Fleet, build_fleet, fuel_for_l, typical_gensets
from engine.equipment.parameters import PvArray, TurbineModel
from engine.equipment.pv import pv_output_per_kw
from engine.equipment.turbines import chosen_turbine, output_per_kw
from engine.money import prices
from engine.money.discounting import growth, renewals
from engine.money.investor import CashFlow
from engine.money.life_cycle import Asset
from engine.plant.balance import YEARS_KEPT, Balance
from engine.site.parameters import Grid
from engine.site.site import Site
from engine.site.sun import Sky, SunYear, sun_year
from engine.studies.common.checks import refuse_no_output
from engine.studies.common.setting import Setting
from engine.studies.storage.parameters import Sizing, Storage
from engine.studies.storage.technologies import Physics, Terms
from engine.support.arrays import ISLANDS_KEPT, Amount, Floats, read_only

_TYPICAL_STORED_SHARE = {"wind": 0.55, "pv": 0.75}


@dataclass(frozen=True, eq=False)
class StorageSystem:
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
) -> StorageSystem:
    if rules.source == "pv":
        sun, output = sun_year(sky), pv_output_per_kw(sun_year(sky), pv)
        refuse_no_output(output, "sun", "Check the sun's figures, or set storage.source to wind.")
    else:
        sun, output = (
            None,
            output_per_kw(site.wind, turbine, rules.hub_height_m, rules.availability),
        )
        refuse_no_output(output, "wind", "Check the wind's figures, or set storage.source to pv.")
    return StorageSystem(site, grid, fleet, rules, turbine, sun, read_only(output))


def build_system(setting: Setting, rules: Sizing) -> StorageSystem:
    site = setting.site
    turbine = chosen_turbine(rules.turbine, site.peak_kw, setting.turbine_models, "storage.turbine")
    return _system(site, setting.grid, setting.fleet, rules, turbine, setting.sky, setting.pv)


class StorageSizes(NamedTuple):
    """One entry an autonomy. Zero hours is renewables with no store."""

    renewable_kw: Floats
    store_kwh: Floats
    output_kw: Floats
    input_kw: Floats
    stored_share: Floats  # ε, as the closed form takes it
    diesel_share: Floats  # δ, likewise


@lru_cache(maxsize=256)
def sizes_of(
    system: StorageSystem, store: Physics, autonomy_hours: tuple[float, ...]
) -> StorageSizes:
    site, rules, hours = system.site, system.rules, np.array(autonomy_hours)
    stored = np.where(hours > 0, system.stored_share, 0.0)
    curve = (rules.diesel_share_without_storage, *rules.curve_diesel_shares)
    diesel = np.interp(hours, (0.0, *rules.curve_hours), curve)
    made_kw = site.mean_kw * (1 - stored - diesel + stored / store.round_trip)
    output_kw = (hours > 0) * rules.peak_share * site.peak_kw / store.power_efficiency
    return StorageSizes(
        renewable_kw=np.maximum(rules.peak_margin * site.peak_kw, made_kw / system.capacity_factor),
        store_kwh=hours * stored * site.mean_kw / (store.round_trip * store.depth_of_discharge),
        output_kw=output_kw,
        input_kw=rules.input_ratio * output_kw,
        stored_share=stored,
        diesel_share=diesel,
    )


class Shares(NamedTuple):
    """Of the demand, one entry an autonomy."""

    stored_share: Floats
    diesel_share: Floats  # unmet load included, so that it is never free


@dataclass(frozen=True, eq=False)
class StorageOperation:
    system: StorageSystem
    made_kw: Floats
    must_run_kw: Floats  # as far as the load takes it
    direct_kw: Floats
    usable_kwh: float
    store: StoreYear

    @property
    def backup_kw(self) -> Floats:
        return self.must_run_kw + self.store.uncovered_kw

    @cached_property
    def balance(self) -> Balance:
        system, store = self.system, self.store
        # Rounding dust must not start a genset.
        backup_kw = np.where(self.backup_kw > 1e-12 * system.site.peak_kw, self.backup_kw, 0.0)
        served_kw = np.minimum(backup_kw, system.fleet.capacity_kw)
        excess_kw = system.grid.must_run_kw - self.must_run_kw  # where the load is below it
        diesel_kw = served_kw + excess_kw
        return Balance(
            time=system.site.time,
            fuel_l=fuel_for_l(system.fleet, diesel_kw)[0],
            diesel_spilled_kwh=float(excess_kw.sum()),
            load_kw=system.site.load_kw,
            wind_kw=self.made_kw if system.sun is None else np.zeros_like(self.made_kw),
            pv_kw=np.zeros_like(self.made_kw) if system.sun is None else self.made_kw,
            diesel_kw=diesel_kw,
            unmet_kw=backup_kw - served_kw,
            discharge_kw=store.discharge_kw,
            charge_kw=store.charge_kw,
            spilled_kw=np.maximum(self.made_kw - self.direct_kw - store.charge_kw, 0.0) + excess_kw,
            stored_kwh=store.stored_kwh,
        )


def run_year(
    system: StorageSystem, physics: Physics, renewable_kw: float, store_kwh: float, output_kw: float
) -> StorageOperation:
    """The paper sizes the store on what goes in, so all its loss falls on the way out."""
    load_kw, grid, rules = system.site.load_kw, system.grid, system.rules
    made_kw, must_run_kw = (
        renewable_kw * system.output_per_kw,
        np.minimum(load_kw, grid.must_run_kw),
    )
    room_kw = load_kw - must_run_kw
    direct_kw = np.minimum(made_kw, room_kw)
    if rules.source == "wind":
        direct_kw = np.minimum(direct_kw, grid.direct_wind_limit * load_kw)
    store = EnergyStore(
        charge_efficiency=1.0,
        discharge_efficiency=physics.round_trip,
        initial_charge=rules.initial_charge,
        most_in_kw=rules.input_ratio * output_kw,
        most_out_kw=physics.power_efficiency * output_kw,
    )
    usable_kwh = physics.depth_of_discharge * store_kwh
    year = store.run(made_kw - direct_kw, room_kw - direct_kw, usable_kwh)
    return StorageOperation(system, made_kw, must_run_kw, direct_kw, usable_kwh, year)


@lru_cache(maxsize=YEARS_KEPT)
def operate(system: StorageSystem, physics: Physics, autonomy_hours: float) -> StorageOperation:
    sizes = sizes_of(system, physics, (autonomy_hours,))
    return run_year(system, physics, *(float(size[0]) for size in sizes[:3]))


@lru_cache(maxsize=256)
def simulated_shares(
    system: StorageSystem, physics: Physics, autonomy_hours: tuple[float, ...]
) -> Shares:
    designs = np.transpose(sizes_of(system, physics, autonomy_hours)[:3]).tolist()
    years = (run_year(system, physics, *design) for design in designs)
    totals_kwh = np.array([(year.store.discharge_kw.sum(), year.backup_kw.sum()) for year in years])
    return Shares(*np.round(totals_kwh.T / system.site.demand_kwh, 12))


@dataclass(frozen=True, eq=False)
class CostedStore:
    """Arrays span the autonomies."""

    capital: Floats  # before subsidy
    parts: dict[str, Floats]  # they sum to the cost
    flow: CashFlow  # against diesel alone, so its npv is the gain

    @cached_property
    def cost(self) -> Floats:
        return np.asarray(sum(self.parts.values()))

    @cached_property
    def gain(self) -> Floats:
        return self.flow.npv


@lru_cache(maxsize=ISLANDS_KEPT)
def _diesel_year(site: Site, fleet: Fleet) -> tuple[float, float]:
    return fuel_for_l(fleet, site.load_kw)


@dataclass(frozen=True, eq=False)
class StoragePricing:
    setting: Setting
    study: Storage
    system: StorageSystem

    @cached_property
    def diesel_cost_per_kwh(self) -> float:
        if self.study.diesel_cost_per_kwh is not None:
            return self.study.diesel_cost_per_kwh
        site, diesel, fleet = self.setting.site, self.setting.diesel, self.system.fleet
        if fleet.capacity_kw < site.peak_kw:  # diesel alone would have to serve it all
            fleet = build_fleet(typical_gensets(site.peak_kw))
        fuel_l, running_kwh = _diesel_year(site, fleet)
        wear = running_kwh * (diesel.om_per_kw_hour + diesel.replacement_per_kw / diesel.life_hours)
        return (
            fuel_l * diesel.fuel_price_per_l + wear
        ) / site.demand_kwh + diesel.om_per_mwh / 1000

    @property
    def diesel_escalation(self) -> float:
        given = self.setting.diesel.fuel_escalation
        return self.setting.finance.inflation if given is None else given

    @cached_property
    def _discount(self) -> Floats:
        return 1 / growth(self.setting.finance.discount_rate, self.setting.finance.years)

    @cached_property
    def _all_diesel(self) -> Floats:
        """Year by year."""
        first = self.setting.site.demand_kwh * self.diesel_cost_per_kwh
        return first * growth(self.diesel_escalation, self.setting.finance.years)

    @cached_property
    def diesel_alone(self) -> float:
        residual = self.study.diesel_residual_value * self._discount[-1]
        return float((self._all_diesel * self._discount).sum() - residual)

    def saving_share(self, gain: Amount) -> Floats:
        """NaN where diesel alone costs nothing."""
        return np.asarray(gain / (self.diesel_alone if self.diesel_alone > 0 else np.nan))

    def _renewables(self, rated_kw: Floats) -> tuple[Asset, float]:
        """The plant, and its balance as a share of that."""
        costs, system, study = self.setting.costs, self.system, self.study
        if system.sun:
            plant, share = prices.pv_array(rated_kw, costs), study.pv_balance_share
        else:
            made_kwh = rated_kw * float(system.output_per_kw.sum())
            plant = prices.wind_by_rating(rated_kw, system.turbine, made_kwh, costs)
            share = study.wind_balance_share
        return plant, costs.other_share / (1 - costs.other_share) if share is None else share

    def cost(self, sizes: StorageSizes, terms: Terms, diesel_share: Floats) -> CostedStore:
        finance, study = self.setting.finance, self.study
        plant, balance_share = self._renewables(sizes.renewable_kw)
        store = terms.price_per_kwh * sizes.store_kwh + terms.price_per_kw * sizes.output_kw
        store *= 1 + self.setting.costs.island_markup
        renewables = plant.capital * (1 + balance_share)
        capital = renewables + store

        def renewed(life_years: float) -> Floats:
            escalation = (1 + finance.inflation) * (1 - study.progress) - 1
            return renewals(life_years, finance.years, escalation, finance.discount_rate)

        inflated, nothing = growth(finance.inflation, finance.years), np.zeros(finance.years)
        at_end = np.arange(1, finance.years + 1) == finance.years
        of_parts = sum((p.share * renewed(p.life_years) for p in study.short_lived_parts), nothing)
        plant_om, store_om = (
            np.outer(plant.om_per_year, inflated),
            np.outer(terms.om * store, inflated),
        )
        new_parts = np.outer(plant.capital, of_parts)
        new_stores = np.outer(study.replaced_share * store, renewed(terms.life_years))
        diesel = np.outer(diesel_share, self._all_diesel) + study.backup_per_year * inflated
        residual = np.outer(finance.residual_value * capital, at_end)

        def present(yearly: Floats) -> Floats:
            return np.asarray((yearly * self._discount).sum(axis=-1))

        own_share = 1 - finance.subsidy
        parts = {
            "renewables": np.asarray(own_share * renewables),
            "renewables_upkeep": present(plant_om + new_parts),
            "store": own_share * store,
            "store_upkeep": present(store_om),
            "store_replacements": present(new_stores),
            "diesel": present(diesel),
            "residual_value": 0.0 - present(residual),
        }
        flow = CashFlow(
            equity=np.asarray(own_share * capital),
            income=self._all_diesel,
            energy_bill=diesel,
            om=plant_om + store_om,
            replacements=new_parts + new_stores,
            levy=nothing,
            loan_payment=nothing,
            tax=nothing,
            residual_value=residual - study.diesel_residual_value * at_end,
            discount_rate=finance.discount_rate,
        )
        return CostedStore(np.asarray(capital), parts, flow)
