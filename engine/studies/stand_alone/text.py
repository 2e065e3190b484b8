"""A result in plain words, for the page and the command line."""

from engine.equipment.turbines import turbine_title
from engine.studies.common.checks import SearchWarnings, edge_warnings
from engine.studies.stand_alone.model import reliability
from engine.studies.stand_alone.parameters import MOST_TURBINE_KW
from engine.studies.stand_alone.result import StandAloneResult
from engine.studies.stand_alone.search import Point, StandAloneChoice
from engine.support.formatting import counted, energy, exact_percent, money, number, percent, rating


def plant_name(turbine_kw: float, battery_ah: float, no_turbine: str = "No turbine") -> str:
    turbine = f"{rating(turbine_kw)} of wind" if turbine_kw else no_turbine
    battery = f"{battery_ah:,.10g} Ah of battery" if battery_ah else "no battery"
    return f"{turbine} and {battery}"


def reliability_text(rejected_hours: int) -> str:
    return percent(float(reliability(rejected_hours)), 2 if rejected_hours else 0)


def headline(result: StandAloneResult) -> str:
    hours, years = result.operation.rejected_hours, result.setting.finance.years
    service = f"leave {counted(hours, 'hour')} a year short" if hours else "serve every hour"
    cost = money(result.money["npc"], result.setting.currency)
    name = plant_name(result.operation.turbine_kw, result.operation.battery_ah)
    return f"{name} {service}, for {cost} over {counted(years, 'year')}."


def battery_size(result: StandAloneResult) -> str:
    plant = result.plant
    return f"{number(plant['battery_kwh'])} kWh, {number(plant['autonomy_hours'], 2)} h"


def recommendation(choice: StandAloneChoice, best: Point) -> str:
    study, currency = choice.pricing.study, choice.pricing.setting.currency
    least = study.min_reliability
    goal = f"at least {exact_percent(least)}" if least < 1 else "100%"
    outages = best.rejected_hours * study.outage_cost_per_h * choice.pricing.outage_factor
    total = money(best.cost + outages, currency)
    if study.outage_cost_per_h:
        total += " with outages counted"
    name = plant_name(best.turbine_kw, best.battery_ah, "no turbine")
    reliable = reliability_text(best.rejected_hours)
    return f"Cheapest for {goal}: {name}, {reliable} reliable, for {total}."


def search_warnings(choice: StandAloneChoice, best: Point) -> SearchWarnings:
    space, at_top = choice.sweep.space, []
    if space.turbine_kw[0] < best.turbine_kw == space.turbine_kw[-1] < MOST_TURBINE_KW:
        at_top.append("the turbine")
    if space.battery_ah[0] < best.battery_ah == space.battery_ah[-1]:
        at_top.append("the battery")
    return SearchWarnings(at_edge=edge_warnings(at_top))


def other_years(rejected_hours: list[int]) -> str:
    """A phrase on how the design fares in other wind years."""
    flawless, years = rejected_hours.count(0), counted(len(rejected_hours), "other year")
    if flawless == len(rejected_hours):
        return f"serves every hour in all {years}"
    worst = max(rejected_hours)
    return (
        f"serves every hour in {flawless or 'none'} of {years}; the worst leaves "
        f"{counted(worst, 'hour')} short ({reliability_text(worst)} reliable)"
    )


def plant_lines(result: StandAloneResult) -> dict[str, str]:
    year, site, model = result.operation, result.system.site, result.system.turbine
    return {
        "Consumer": f"{energy(site.demand_kwh)} a year, with a peak of {site.peak_kw:.3g} kW",
        "Turbine": f"{rating(year.turbine_kw)}, with the curve of {turbine_title(model)}",
        "Battery": f"{year.battery_ah:,.10g} Ah at {result.study.voltage_v:g} V: "
        f"{battery_size(result)} of the mean load",
    }


def figure_lines(result: StandAloneResult) -> dict[str, str]:
    figures, currency, years = result.money, result.setting.currency, result.setting.finance.years

    def both(key: str) -> str:
        present, at_end = (money(figures[name], currency) for name in (key, f"{key}_at_end"))
        return f"{present} present value; {at_end} at year {years}, in constant money"

    return {
        "Reliability": reliability_text(result.operation.rejected_hours),
        "Other wind years": f"it {other_years(result.other_years_h)}",
        "Capital": money(figures["capital"], currency),
        "Plant's cost": both("npc"),
        "With outages": both("total_cost"),
    }
