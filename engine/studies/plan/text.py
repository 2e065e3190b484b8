"""A plan in plain words, for the page and the command line."""

from engine.equipment.turbines import turbine_title
from engine.studies.plan import checks
from engine.studies.plan.model import PlanModel
from engine.studies.plan.result import PlanResult
from engine.studies.plan.search import PlanChoice
from engine.support.formatting import (
    counted,
    energy,
    listed,
    money,
    number,
    percent,
    power,
    rating,
    stored,
    supply_cost,
    unit_list,
)

GOAL_TITLES = {
    "max_capital": "Budget",
    "max_unmet": "Limit on unserved load",
    "min_renewable_share": "Renewable target",
}


def _against_today(result: PlanResult) -> str:
    cost, saving = supply_cost(result.lcoe_per_kwh, result.setting.currency), result.saving_share
    if saving is None or result.builds_nothing:
        return cost
    if abs(saving) < 0.005:
        return f"{cost}, the same as today"
    return f"{cost}, {percent(abs(saving))} {'below' if saving > 0 else 'above'} today"


def headline(result: PlanResult) -> str:
    if result.lcoe_per_kwh is None and result.builds_nothing:
        return "With nothing built, the whole load goes unserved."
    outcome = f"{percent(result.energy['renewable_share'])} renewable at {_against_today(result)}"
    if result.lcoe_per_kwh is None:
        outcome = "no load is served"
    elif not result.goals["max_unmet"]:
        outcome += f", with {percent(result.energy['unmet_share'], 1)} of demand unserved"
    if result.builds_nothing:
        return f"Build nothing: the island is {outcome}."
    hardware, capital = (
        result.model.hardware(result.design),
        money(result.money["capital"], result.setting.currency),
    )
    if missed := [GOAL_TITLES[name].lower() for name, is_met in result.goals.items() if not is_met]:
        plant = hardware[:1].upper() + hardware[1:]
        return f"{plant}: {outcome}, for {capital} of capital. It misses the {listed(missed)}."
    return f"Build {hardware}: {outcome}, for {capital} of capital."


def plant_name(result: PlanResult) -> str:
    hardware = result.model.hardware(result.design)
    return "Nothing new" if result.builds_nothing else hardware


def short_lines(result: PlanResult) -> list[str]:
    """The main machines in a few words each, for a cell of the map."""
    design, each_kw = result.design, result.pricing.system.turbines[0].model.rated_kw
    lines = {
        f"Wind {design.turbines:,} × {rating(each_kw)}": design.turbines,
        f"PV {rating(design.pv_kw)}": design.pv_kw,
        f"Battery {stored(design.battery_kwh)}": design.battery_kwh,
        f"Hydro {rating(design.hydro_kw)}": design.has_hydro,
    }
    return [line for line, size in lines.items() if size] or [plant_name(result)]


def plant_lines(result: PlanResult) -> dict[str, str]:
    design, plant, model, system = result.design, result.plant, result.model, result.pricing.system
    lines, waterway = {}, result.brief.waterway

    if design.turbines:
        lines["Wind"] = (
            f"{design.turbines:,} × {turbine_title(system.turbines[0].model)}, averaging "
            f"{percent(plant['capacity_factor'])} of the rating"
        )
    if design.pv_kw:
        lines["PV"] = (
            f"{rating(design.pv_kw)}, {system.pv_per_kw.sum():,.0f} kWh a year for each kW"
        )
    if design.battery_kwh:
        at = model.battery_type(design.battery, "")
        units = design.battery_kwh / model.battery_types[at].kwh
        kind = f"{units:,.6g} × {design.battery}" if model.is_sold_in_units(at) else design.battery
        lines["Battery"] = f"{stored(design.battery_kwh)} and {power(plant['battery_kw'])}, {kind}"
    if design.converter_kw:
        lines["Converter"] = rating(design.converter_kw)
    if design.has_hydro:
        pumps = f", and {rating(design.pump_kw)} of further pumps" if design.pump_kw else ""
        lines["Hydro"] = f"{rating(design.hydro_kw)} of reversible units{pumps}"
        lines["Reservoir"] = (
            f"{stored(design.reservoir_kwh)}: {number(plant['upper_reservoir_m3'])} m³ at a head "
            f"of {waterway.head_m:g} m, or {number(plant['autonomy_hours'], 2)} h of autonomy"
        )
    if design.hydro_kw:
        lines["Pipe"] = (
            f"{waterway.length_m:,g} m long and {number(plant['pipe_diameter_m'], 2)} m wide; "
            f"{percent(plant['hydro_round_trip'])} of the energy pumped comes back"
        )
    if design.genset_kw:
        lines["New genset"] = rating(design.genset_kw)
    standing = model.existing._replace(genset_kw=0.0, converter_kw=0.0)
    if standing.turbines or standing.pv_kw or standing.battery_kwh or standing.has_hydro:
        age = result.brief.table.existing.age_years
        lines["Existing"] = f"{model.hardware(standing)}, aged {age:g}"
    fleet = unit_list(tuple(model.gensets(0.0).units_kw))
    has_choice = len(result.operation.plant.gensets.units_kw) and (
        result.operation.plant.batteries.any() or result.operation.plant.hydro_kw.any()
    )
    strategy = {
        "load-following": "they follow the load",
        "cycle-charging": "once on, they spare the stores and charge any battery",
    }
    lines["Gensets"] = (
        f"{fleet}; {strategy[design.strategy]}" if has_choice and model.fleet else fleet
    )
    return lines


def figure_lines(result: PlanResult) -> dict[str, str]:
    year, figures, currency = result.energy, result.money, result.setting.currency
    today = (
        f" (today: {money(figures['today_npc'], currency)})"
        if result.saving_share is not None
        else ""
    )
    return {
        "Fuel": f"{year['fuel_l']:,.0f} L a year, {number(year['co2_kg'] / 1000)} t of CO2",
        "Spilled": f"{percent(year['excess_share'], 1)} of production",
        "Unserved": f"{energy(year['unmet_kwh'])}, {percent(year['unmet_share'], 2)} of demand",
        "Capital": money(figures["capital"], currency),
        "Life-cycle cost": money(figures["npc"], currency) + today,
        "Goals": "; ".join(
            f"{GOAL_TITLES[name].lower()} {'met' if is_met else 'MISSED'}"
            for name, is_met in result.goals.items()
        ),
    }


def effort(choice: PlanChoice) -> str:
    """A sentence on how far the answer can be trusted."""
    return f"The best of {counted(choice.simulated, 'design')} simulated, not a proven optimum."


def reason(model: PlanModel, choice: PlanChoice) -> str:
    notes = checks.hill_note(model, choice)
    return " ".join(
        [effort(choice), *notes, *(["If it has one, set island.has_hill."] if notes else [])]
    )
