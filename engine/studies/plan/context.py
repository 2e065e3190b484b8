"""Says what a plan's figures are: which year they are for, and what they are set against."""

from collections.abc import Callable

from engine.plant.goals import in_first_year, share_in_words
from engine.studies.plan.result import PlanResult
from engine.support.arrays import Floats
from engine.support.formatting import counted, litres, percent, supply_cost

_SAME = 0.02  # a mean within this share of the first year's amount needs no sentence


def is_levelised_like_today(result: PlanResult) -> bool:
    """Whether supply with nothing new would cost over the years what it costs in this one."""
    levelised, now = result.today.lcoe_per_kwh or 0.0, result.today.first_year_cost_per_kwh or 0.0
    return abs(levelised - now) <= _SAME / 2 * abs(now)


def todays_cost_per_kwh(result: PlanResult) -> float | None:
    """The first year's cost with nothing new, or the levelised one where that is called today."""
    today = result.today
    return today.lcoe_per_kwh if is_levelised_like_today(result) else today.first_year_cost_per_kwh


def yardstick(result: PlanResult) -> str:
    """What the levelised cost with nothing new may be called."""
    return "today" if is_levelised_like_today(result) else "building nothing"


def target(result: PlanResult) -> float:
    """The least share that is asked in the year of the target; zero if none is."""
    goals, then = result.brief.goals, result.case.timeline.target_year
    targets = (share for year, share in goals.targets if year <= then)
    return max([goals.min_renewable_share or 0.0, *targets])


def share(result: PlanResult, decimals: int = 0) -> str:
    """In the year of the target."""
    return share_in_words(result.renewable_share, target(result), decimals)


def lifetime_share(result: PlanResult) -> str | None:
    """None if it reads the same as the share in the year of the target."""
    overall = percent(result.life.lifetime_share)
    return None if overall == percent(result.renewable_share) else overall


def over_the_life(result: PlanResult) -> str:
    return f"over {counted(result.case.timeline.count, 'year')}"


def _lapse(result: PlanResult) -> str:
    """When a target that is met in its own year is missed again."""
    target, timeline = result.brief.goals.min_renewable_share, result.case.timeline
    if not (target and result.goals["min_renewable_share"]):
        return ""
    shares, years = (
        own[timeline.target_year :] for own in (result.life.renewable_share, timeline.calendar)
    )
    if not (is_under := shares < target - 1e-6).any():
        return ""
    return (
        f"The share falls under the target in {years[is_under.argmax()]}, and is "
        f"{share_in_words(float(shares.min()), target)} at its lowest, in {years[shares.argmin()]}."
    )


def mean_of_the_years(amounts: Floats, show: Callable[[float], str]) -> str | None:
    """None if it is about the first year's amount."""
    mean, first = float(amounts.mean()), float(amounts[0])
    return None if abs(mean - first) <= _SAME * max(mean, first) else show(mean)


def _mean_fuel(result: PlanResult) -> str:
    mean = mean_of_the_years(result.life.totals.genset_fuel_l, litres)
    return f"Fuel averages {mean} a year {over_the_life(result)}." if mean else ""


def _curtailment(result: PlanResult) -> str:
    if (curtailed := result.energy["curtailed_share"]) < 0.005:
        return ""
    when = "" if result.case.timeline.is_flat else in_first_year(result.case)
    return f"{percent(curtailed)} of the renewable output is curtailed{when}."


def _today(result: PlanResult) -> str:
    if result.saving_share is None or is_levelised_like_today(result):
        return ""
    today, currency = result.today, result.setting.currency
    return (
        f"Supply costs {supply_cost(today.first_year_cost_per_kwh, currency)} today. With nothing "
        f"built it would cost {supply_cost(today.lcoe_per_kwh, currency)}, levelised "
        f"{over_the_life(result)}."
    )


def lines(result: PlanResult) -> dict[str, str]:
    """What the headline's figures leave out, under titles."""
    notes = {
        "Target": _lapse(result),
        "Mean fuel": _mean_fuel(result),
        "Curtailment": _curtailment(result),
        "Today": _today(result),
    }
    return {title: sentences for title, sentences in notes.items() if sentences}
