"""A result in plain words, for the page and the command line."""

from engine.equipment.turbines import turbine_title
from engine.formatting import counted, energy, exact_percent, money, number, percent, rating
from engine.studies.checks import edge_warnings
from engine.studies.stand_alone.best import Choice, Point
from engine.studies.stand_alone.operation import reliability
from engine.studies.stand_alone.parameters import MOST_TURBINE_KW
from engine.studies.stand_alone.result import StandAloneResult


def plant_name(turbine_kw: float, battery_ah: float) -> str:
    turbine = f"{rating(turbine_kw)} of wind" if turbine_kw else "No turbine"
    return f"{turbine} and {f'{battery_ah:,.10g} Ah of' if battery_ah else 'no'} battery"


def reliability_text(rejected_hours: int) -> str:
    return percent(float(reliability(rejected_hours)), 2 if rejected_hours else 0)


def headline(result: StandAloneResult) -> str:
    hours, years = result.operation.rejected_hours, result.setting.finance.years
    service = f"leave {counted(hours, 'hour')} a year short" if hours else "serve every hour"
    cost = money(result.money["npc"], result.setting.currency)
    return f"{plant_name(**result.sizes)} {service}, for {cost} over {counted(years, 'year')}."


def battery_size(result: StandAloneResult) -> str:
    plant = result.plant
    return f"{number(plant['battery_kwh'])} kWh, {number(plant['autonomy_hours'], 2)} h"


def recommendation(choice: Choice, best: Point) -> str:
    study, currency = choice.pricing.study, choice.pricing.setting.currency
    goal = f"at least {exact_percent(study.min_reliability)}".replace("at least 100", "100")
    outages = best.rejected_hours * study.outage_cost_per_h * choice.pricing.outage_factor
    total = money(best.cost + outages, currency)
    return (
        f"Cheapest for {goal}: {plant_name(**best.sizes).replace('No', 'no')}, "
        f"{reliability_text(best.rejected_hours)} reliable, for {total}"
        f"{' with outages counted' * bool(study.outage_cost_per_h)}."
    )


def search_warnings(choice: Choice, best: Point) -> list[str]:
    space = choice.sweep.space
    edges = {
        "turbine": (best.turbine_kw, space.turbine_kw),
        "battery": (best.battery_ah, space.battery_ah),
    }
    at_top = [
        f"the {name}"
        for name, (size, sizes) in edges.items()
        if size == sizes[-1] > sizes[0] and (name, size) != ("turbine", MOST_TURBINE_KW)
    ]
    return edge_warnings(at_top)


def other_years(rejected_hours: list[int]) -> str:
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
