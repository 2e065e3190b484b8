"""What a planner should be told about a design: doubts, and inputs that were assumed."""

from engine.equipment.turbines import find_turbine, turbine_title
from engine.formatting import power, unit_list
from engine.money.parameters import Finance
from engine.studies.checks import unmet_warnings
from engine.studies.pumped.checks import (
    price_assumptions,
    store_assumptions,
    store_warnings,
    wind_warnings,
)
from engine.studies.setting import Setting
from engine.studies.wind_hydro.operation import Operation
from engine.studies.wind_hydro.parameters import WindHydro
from engine.studies.wind_hydro.sizing import Design


def refuse_unknown_offers(study: WindHydro, setting: Setting) -> None:
    for position, offer in enumerate(study.offers, start=1):
        find_turbine(
            offer.turbine, setting.turbine_models, f"wind_hydro.offers[{position}].turbine"
        )


def warnings(setting: Setting, operation: Operation) -> list[str]:
    site, design = setting.site, operation.design
    notes = unmet_warnings(operation.balance, setting)
    if design.turbines:
        notes += wind_warnings(design.turbine_kw(site) / design.turbine.rated_kw)
    must_run_kw, least_kw = setting.grid.must_run_kw, float(operation.balance.diesel_kw.min())
    if 0 < must_run_kw < 0.99 * least_kw and design.turbines:
        notes.append(
            f"Diesel never falls below {power(least_kw)}, though only {power(must_run_kw)} must "
            "run: gensets have a minimum load."
        )
    if not design.has_store:
        return notes
    if not design.turbines:
        notes.append("With no wind turbines nothing fills the reservoir, but it is still paid for.")
    return notes + store_warnings(design.store, operation.gain_kwh, site.demand_kwh)


def assumptions(study: WindHydro, design: Design, finance: Finance) -> list[str]:
    store = design.store
    notes: list[tuple[object, str]] = [
        (study.turbine, f"Turbine: {turbine_title(design.turbine)}, from the peak load."),
        (study.turbines, f"Turbines: {design.turbines}, the top of the advised range."),
    ]
    if design.has_store:
        size = study.autonomy_hours or study.upper_reservoir_m3
        pumps = study.pump_unit_kw or study.pump_units_kw
        notes += [
            (size, f"Autonomy: {design.autonomy_hours:g} hours, a typical value."),
            (
                study.hydro_units_kw,
                f"Hydro turbines: {unit_list(store.hydro_units_kw)}, for the peak.",
            ),
            (pumps, f"Pump size: {power(design.pump_unit_kw)}, from the peak load."),
        ]
    sizes = [note for given, note in notes if given is None]
    return sizes + store_assumptions(study, store) * design.has_store + price_assumptions(finance)
