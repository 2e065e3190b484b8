"""Turns the sizes and choices that sliders hold into limits on a search."""

from typing import TYPE_CHECKING

from engine.plant.parameters import Limits
from engine.plant.site_limits import LIFTED, OF_TURBINES

if TYPE_CHECKING:
    from engine.plant.case import Case


def with_held_sizes(trial: "Case") -> "Case":
    """Later stages may add to a size that is held, unless it is held at zero."""
    table, held = trial.brief.table, trial.brief.table.held
    limits = {key: Limits(min=getattr(held, key), max=getattr(held, key)) for key in held.sizes}
    first_sizes = {key: own.min for key, own in limits.items() if own.min and table.stages}
    for key, size in first_sizes.items():
        most = getattr(table.search, key).max
        limits[key] = Limits(min=size, max=None if most is None else max(most, size))
    case = trial.open_question.with_limits(**limits)
    case = case.with_brief(first_sizes=tuple(first_sizes.items()))
    if held.turbine:
        models = (trial.wind.option(held.turbine, "plan.held.turbine"),)
        search = case.brief.table.search.model_copy(update={"models": models})
        case = case.with_tables(turbine=None, search=search)
    if held.battery:
        case = case.with_tables(battery=trial.battery.option(held.battery, "plan.held.battery"))
    if held.pv_bus:
        case = case.with_tables(pv_bus=held.pv_bus)
    if held.turbines and (held.turbine or not trial.rules.models):
        case = case.with_site_limits(**{key: LIFTED[key] for key in OF_TURBINES})
    if table.limits.land_ha is not None:
        plots_ha = map(case.rules.plot_ha, case.wind.suitable_models())
        least = case.brief.table.search
        needed_ha = least.turbines.min * min(plots_ha) + case.rules.land_ha(least.pv_kw.min, ())
        case = case.with_site_limits(land_ha=max(table.limits.land_ha, needed_ha))
    own = (table,) if table.has_design else ()
    return case.with_brief(pins=(*own, *trial.brief.pins))
