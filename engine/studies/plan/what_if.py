"""Other questions than the project's: a further target, a machine left out, other assumptions."""

from collections.abc import Callable
from typing import Any

from engine.plant.builds import Design
from engine.plant.case import Case
from engine.plant.life import Plant
from engine.plant.machines import DESIGN_KEYS, MACHINES, SIZES
from engine.plant.machines.machine import Assumption, change
from engine.site.site import scaled_site
from engine.support.declarations import scaled
from engine.support.formatting import per_litre, percent, short_energy

# The keys of `[plan]` that lift every limit on sizes and choices.
NO_LIMITS: dict[str, Any] = dict.fromkeys(("search", *(k for k in DESIGN_KEYS if k not in SIZES)))
_TARGETS = (0.2, 0.4, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99, 1.0)
_WEATHER_FACTORS = (0.7, 0.85, 1.0, 1.15, 1.3)


def no_limits(case: Case) -> dict[str, Any]:
    """Those keys, and the ones that take back what the planner has said of the site."""
    site = dict.fromkeys(case.open_question.rules.of_the_site)
    return NO_LIMITS | {"limits": site} if site else NO_LIMITS


def further_targets(share: float) -> list[float]:
    return [target for target in _TARGETS if target > share + (0.003 if target < 1 else 1e-9)]


def without_each(design: Design) -> dict[str, dict[str, Any]]:
    """For each kind of machine in the design, the keys of `[plan.held]` that leave it out."""
    return {
        machine.noun: {size.key: 0 for size in machine.sizes()}
        for machine in MACHINES
        if machine.noun and machine.is_in(design.total)
    }


def _fuel(case: Case, factor: float) -> Case:
    return case.with_setting(diesel=scaled(case.setting.diesel, factor, "fuel_price_per_l"))


def _wind(case: Case, factor: float) -> Case:
    return (
        case if factor == 1 else case.with_setting(site=scaled_site(case.setting.site, 1.0, factor))
    )


def _sun(case: Case, factor: float) -> Case:
    return case.with_brief(sun_factor=factor)


def _demand(case: Case, factor: float) -> Case:
    """A fleet that is derived from the load must not grow with it."""
    if factor == 1:
        return case
    diesel = case.setting.diesel.model_copy(update={"units": case.gensets.listed})
    goals = case.brief.table.goals.model_copy(update={"spare_units": case.gensets.spare_units})
    site = scaled_site(case.setting.site, factor)
    return case.with_setting(site=site, diesel=diesel).with_tables(goals=goals)


def _discount(case: Case, factor: float) -> Case:
    return case.with_setting(finance=scaled(case.setting.finance, factor, "discount_rate"))


def _fuel_label(case: Case, factor: float) -> str:
    return per_litre(factor * case.setting.diesel.fuel_price_per_l, case.setting.currency)


def _wind_label(case: Case, factor: float) -> str:
    wind = case.setting.site.wind
    return change(factor) if wind.is_output else f"{factor * wind.values.mean():.1f} m/s"


def _sun_value(plant: Plant, factor: float) -> str:
    return f"{factor * plant.case.weather.pv_per_kw.sum():,.0f} kWh for each kW of PV"


def _demand_label(case: Case, factor: float) -> str:
    return short_energy(factor * case.setting.site.demand_kwh)


def _discount_label(case: Case, factor: float) -> str:
    return percent(factor * case.setting.finance.discount_rate, 1)


def _labelled(
    key: str,
    title: str,
    varied: Callable[[Case, float], Case],
    label: Callable[[Case, float], str],
    **more: Any,
) -> Assumption:
    return Assumption(key, title, varied, lambda plant, by: label(plant.case, by), label, **more)


ASSUMPTIONS = {
    own.key: own
    for own in (
        _labelled("fuel", "Fuel price", _fuel, _fuel_label, doubt=0.3),
        _labelled("wind", "Wind", _wind, _wind_label, factors=_WEATHER_FACTORS, doubt=0.1),
        Assumption("sun", "Sun", _sun, _sun_value, factors=_WEATHER_FACTORS, doubt=0.1),
        _labelled("demand", "Demand", _demand, _demand_label, factors=_WEATHER_FACTORS, doubt=0.15),
        *(own for machine in MACHINES for own in machine.assumptions_in_doubt),
        _labelled("discount", "Discount rate", _discount, _discount_label),
    )
}


def in_play(case: Case) -> list[str]:
    """The assumptions that can matter on this island."""
    return [key for key, assumption in ASSUMPTIONS.items() if assumption.applies(case)]
