"""A screened storage design as a `Plant`, at the unit costs that the other options pay."""

from dataclasses import replace
from typing import Any

from engine.decide.plants.plant import Plant, keys_of
from engine.decide.year import Engines, Weather, Year
from engine.equipment.gensets import running_hours
from engine.equipment.turbines import output_per_kw
from engine.formatting import energy, power
from engine.money import prices
from engine.money.assets import Asset
from engine.project import Project
from engine.studies.pumped.building import build_store, nominal_kwh_per_m3
from engine.studies.storage import wording
from engine.studies.storage.operation import Operation, run_year
from engine.studies.storage.result import StorageResult, evaluate
from engine.studies.storage.sizing import System
from engine.studies.storage.technologies import (
    has_old_prices,
    has_present_prices,
    physics,
    terms,
    title,
)

_PINNED = ("source", "autonomy_hours", "stored_share", "peak_margin", "peak_share", "input_ratio")


def pinned(project: Project) -> dict[str, Any]:
    found = evaluate(project.setting(), project.storage)
    chosen = {"technology": found.chosen.name, "turbine": found.system.turbine.name}
    return chosen | keys_of(found.study, *_PINNED, "hub_height_m")


def _renewables(found: StorageResult, system: System) -> Asset:
    rated_kw, costs = found.closed_form["renewable_kw"], found.setting.costs
    if system.sun:
        return prices.pv_array(rated_kw, costs)
    made_kwh = rated_kw * float(system.output_per_kw.sum())
    return prices.wind_by_rating(rated_kw, system.turbine, made_kwh, costs)


def _pumped_hydro(found: StorageResult, project: Project) -> list[Asset]:
    """Reversible units on the hill that wind–hydro has."""
    sizes, store, hill = found.closed_form, physics(found.chosen.technology), project.wind_hydro
    kwh_per_m3, setting = nominal_kwh_per_m3(hill), found.setting
    upper_m3 = sizes["store_kwh"] * store.depth_of_discharge * store.round_trip / kwh_per_m3
    hydro_kw = store.power_efficiency * sizes["output_kw"]
    pumps_kw = max(sizes["input_kw"] - hydro_kw, 0.0)
    built = build_store(hill, upper_m3, (hydro_kw,), (pumps_kw,), is_reversible=True)
    built_m3 = [upper_m3] + [upper_m3] * (not hill.lower_reservoir_exists)
    reservoirs = prices.reservoirs_price(built_m3, kwh_per_m3, setting.site.mean_kw, setting.costs)
    pipe_m2 = built.penstock.count * built.penstock.length_m * built.penstock.diameter_m
    return prices.hydro_plant(hydro_kw, pumps_kw, reservoirs, pipe_m2, setting.costs)


def _store(found: StorageResult, project: Project) -> tuple[list[Asset], bool]:
    """The store, and whether the project's unit costs took the place of the table's."""
    row, sizes, costs = found.chosen.technology, found.closed_form, found.setting.costs
    if not found.study.autonomy_hours:
        return [], False
    own = [edit for edit in found.study.technologies if edit.name == row.name]
    is_quoted = any(edit.price_per_kw or edit.price_per_kwh for edit in own)
    if row.name == "pumped-hydro" and (not is_quoted or has_present_prices(row)):
        return _pumped_hydro(found, project), True
    life_years, per_kwh, per_kw, om = terms(row)
    is_general = row.name == "lithium-ion" and not is_quoted
    if is_general:
        per_kwh, per_kw, om = costs.battery_per_kwh, costs.converter_per_kw, costs.battery_om
    capital = per_kwh * sizes["store_kwh"] + per_kw * sizes["output_kw"]
    capital *= 1 + costs.island_markup
    replacement = found.study.replaced_share * capital
    return [Asset(title(row.name), capital, om * capital, life_years, replacement)], is_general


def plant(project: Project) -> Plant:
    found = evaluate(project.setting(), project.storage)
    setting, system, sizes, row = (
        found.setting,
        found.system,
        found.closed_form,
        found.chosen.technology,
    )
    store, is_repriced = _store(found, project)

    def year(operation: Operation) -> Year:
        balance, fleet = operation.balance, setting.fleet
        assets = [_renewables(found, operation.system), *store]
        hours, made_kwh = running_hours(fleet, balance.diesel_kw), balance.totals_kwh["diesel_kwh"]
        engines = Engines(fleet.units_kw, hours, made_kwh, balance.fuel_l)
        return Year(setting, balance, prices.with_other_costs(assets, setting.costs), engines)

    def rerun(weather: Weather) -> Year:
        output, rules = weather.pv_per_kw, system.rules
        if output is None:
            mast = system.turbine, rules.hub_height_m, rules.availability
            output = output_per_kw(weather.site.wind, *mast)
        other = replace(system, site=weather.site, output_per_kw=output)
        built = sizes["renewable_kw"], sizes["store_kwh"], sizes["output_kw"]
        return year(run_year(other, physics(row), *built))

    is_old = (
        bool(store) and not is_repriced and has_old_prices(row) and setting.costs.is_present_day
    )
    kind = f"{energy(sizes['store_kwh'])} of {title(row.name).lower()}" if store else "no store"
    is_pumped = bool(store) and row.name == "pumped-hydro"
    source = "PV" if system.sun else "wind"
    repriced = (
        "Its store is at the unit costs of the other options, not those of its study's table."
    )
    old = f"{title(row.name)} has only its price of 2008, so it is not on the others' price basis."
    return Plant(
        study="storage",
        project=project,
        found=found,
        description=f"{power(sizes['renewable_kw'])} of {source} and {kind}",
        lines=wording.plant_lines(found),
        year=year(found.operation),
        rerun=rerun,
        assumes_hill=is_pumped and project.wind_hydro.static_head_m is None,
        has_pv=system.sun is not None,
        has_old_prices=is_old,
        flags=[old] * is_old,
        notes=[repriced] * is_repriced,
    )
