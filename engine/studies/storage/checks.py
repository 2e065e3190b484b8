"""Where the year contradicts the closed form, other doubts, and what was assumed."""

from typing import Any

from engine.equipment.turbines import turbine_title
from engine.formatting import listed, money, percent
from engine.studies.checks import closure_warnings, unmet_warnings
from engine.studies.storage.operation import Operation
from engine.studies.storage.parameters import Technology
from engine.studies.storage.pricing import Pricing
from engine.studies.storage.technologies import has_old_prices, in_use, title

AGREEMENT = 0.05  # in the diesel share


def outcome(gain: float, currency: str) -> str:
    return f"a {'gain' if gain >= 0 else 'loss'} of {money(abs(gain), currency)}"


def disagreement(
    closed: dict[str, Any], simulated: dict[str, Any], bare_gain: float, currency: str
) -> list[str]:
    """`bare_gain` is the simulated one with no storage."""
    is_close = abs(simulated["diesel_share"] - closed["diesel_share"]) <= AGREEMENT
    if is_close and (simulated["gain"] > 0) == (closed["gain"] > 0):
        return []
    note = (
        f"The simulated year disagrees with the closed form: it needs "
        f"{percent(simulated['diesel_share'])} diesel, not {percent(closed['diesel_share'])}, "
        f"for {outcome(simulated['gain'], currency)}."
    )
    return [note + " It does better with no store." * (bare_gain > simulated["gain"])]


def price_warnings(pricing: Pricing, chosen: Technology) -> list[str]:
    is_present_day = pricing.setting.costs.is_present_day
    if not (is_present_day and pricing.study.autonomy_hours and has_old_prices(chosen)):
        return []
    return [
        f"{title(chosen.name)} is at the paper's prices of 2008, beside today's plant and fuel. "
        "Update the technology table, or switch on present-day costs in Compare."
    ]


def warnings(pricing: Pricing, operation: Operation) -> list[str]:
    setting, system, costs = pricing.setting, pricing.system, pricing.setting.costs
    notes = unmet_warnings(operation.balance, setting)
    notes += closure_warnings("store", operation.store.gain_kwh, setting.site.demand_kwh)
    own_factor = float(system.output_per_kw.mean())
    if abs(system.capacity_factor - own_factor) > 0.05 * own_factor:
        notes.append(
            f"The sizing takes a capacity factor of {percent(system.capacity_factor, 1)}, but "
            f"the site's year gives {percent(own_factor, 1)}."
        )
    life_years = costs.pv_life_years if system.sun else costs.wind_life_years
    if life_years <= setting.finance.years - 1 and not pricing.study.short_lived_parts:
        notes.append(
            f"The renewable plant lasts {life_years:g} of the project's {setting.finance.years} "
            "years, and this method replaces only what storage.short_lived_parts lists."
        )
    return notes


def assumptions(pricing: Pricing) -> list[str]:
    study, system = pricing.study, pricing.system
    notes = pricing.setting.assumptions + list(system.sun.assumptions if system.sun else ())
    if study.turbine is None and not system.sun:
        notes.append(f"Turbine: {turbine_title(system.turbine)}, from the peak load.")
    if study.stored_share is None:
        notes.append(f"Demand through the store: {percent(system.stored_share)}, as in the paper.")
    if study.diesel_cost_per_kwh is None:
        notes.append(
            f"Diesel cost: {pricing.diesel_cost_per_kwh:.3f} per kWh, from the gensets' fuel, "
            "upkeep and wear."
        )
    if pricing.setting.diesel.fuel_escalation is None:
        notes.append("The diesel cost grows with inflation.")
    if old := [title(row.name).lower() for row in in_use(study) if has_old_prices(row)]:
        notes.append(f"Prices of 2008, as in the paper: {listed(old)}.")
    return notes
