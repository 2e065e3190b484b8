"""What a planner should be told: goals that are missed, doubts, and inputs that were assumed."""

import math

from engine.money.regions import FLAT
from engine.plant import limits
from engine.plant.case import Case
from engine.plant.confidence import holding_share
from engine.plant.goals import GOAL_TITLES, GOALS, missed_goals, stage_name
from engine.plant.life import Life, Plant
from engine.plant.machines import SIZES
from engine.plant.owner import builds_nothing
from engine.plant.years import TRENDS_HALVE_IN, USUAL_TRENDS
from engine.studies.common.checks import SearchWarnings, closure_warnings
from engine.studies.plan.run import PlanChoice
from engine.support.declarations import converted
from engine.support.formatting import exact_percent, listed, money, per_mwh, percent, rating

_NO_SUPPLY = 0.5  # a plant that leaves this share unserved is no remedy


def _share_reached(share: float) -> str:
    """Rounded down, so that it can be asked for."""
    steps = 100 if share < 0.95 else 1000
    return exact_percent(math.floor(steps * share + 1e-6) / steps)


def _budgets_in_words(case: Case, choice: PlanChoice) -> str:
    amounts = [
        money(amount, case.setting.currency)
        + (f" for {stage_name(case, stage)}" if case.brief.table.stages else "")
        for stage, amount in choice.budgets_needed
    ]
    return f"{'budgets' if amounts[1:] else 'a budget'} of {listed(amounts)}"


def _what_would_do(case: Case, choice: PlanChoice) -> str:
    goals, nearest = case.brief.goals, choice.best.measures
    missed = [name for name, miss in zip(GOALS, nearest.misses(goals), strict=True) if miss]
    if choice.without_margin and not choice.budgets_needed:
        share = holding_share(case, choice.without_margin.design)
        return (
            "The confidence (plan.goals.confidence) is out of reach of the sizes allowed. The best "
            f"plant without it holds in {percent(share)} of risk runs."
        )
    remedies = [_budgets_in_words(case, choice)] if choice.budgets_needed else []
    if missed == ["min_renewable_share"] and nearest.renewable_share >= 0.01:
        remedies.append(f"a target of {_share_reached(float(nearest.renewable_share))}")
    elif missed == ["max_unmet"] and nearest.unmet_share < _NO_SUPPLY:
        most = math.ceil(1000 * float(nearest.unmet_share)) / 1000
        remedies.append(f"allowing {exact_percent(most)} to go unserved")
    elif missed == ["spare_units"] and case.gensets.fleet:
        remedies.append("buying gensets as needed (plan.operation.buy_gensets)")
    if choice.budgets_needed:
        cause = "The budget is too small"
    elif "max_capital" in missed:
        cause = "The least sizes allowed cost more than the budget"
    else:
        goal = GOAL_TITLES[missed[0]].lower()
        cause = f"The {goal} is out of reach of the sizes allowed, at any budget"
    if not choice.budgets_needed and (stated := limits.in_words(case)):
        cause += f" ({stated})"
    if not remedies:
        return f"{cause}."
    caution = ""
    if (
        choice.budgets_needed
        and not goals.confidence
        and (goals.min_renewable_share or goals.targets)
    ):
        caution = " That leaves no margin for a poor year."
    return f"{cause}: {' or '.join(remedies)} would do.{caution}"


def hill_note(case: Case, choice: PlanChoice) -> list[str]:
    """What hydro would save, where nobody has said whether the island has a hill."""
    if choice.on_a_hill is None:
        return []
    (design, theirs), ours = choice.on_a_hill, choice.best.measures
    saving, hill = float(ours.npc - theirs.npc), f"a {case.brief.waterway.head_m:g} m hill"
    if choice.is_feasible and saving > 0:
        gain = (
            f"save {money(saving, case.setting.currency)} ({percent(saving / float(ours.npc), 1)})"
        )
    elif choice.is_feasible:
        return []
    else:
        gain = "come nearer to the goals" if missed_goals(case, theirs) else "meet the goals"
    return [f"With {hill}, {rating(design.total.hydro_kw)} of pumped hydro would {gain}."]


def search_warnings(case: Case, choice: PlanChoice) -> SearchWarnings:
    general = []
    if not choice.is_finished:
        general.append("Unfinished: the search was stopped, so a better design may exist.")
    elif not choice.is_feasible:
        held = [(SIZES | case.sizes)[key].noun for key in case.brief.table.held.sizes]
        trial = f" with {listed(held)} held" if held else ""
        general.append(
            f"No design meets the goals{trial}; this is the nearest. {_what_would_do(case, choice)}"
        )
    search = case.brief.table.search

    def at_limit(name: str) -> str:
        if getattr(search, name).max is not None:
            return (
                f"The best design is at your limit for {(SIZES | case.sizes)[name].noun}; "
                f"more might cost less. Raise plan.search.{name}.max."
            )
        owner = next(own for own in case.machines if SIZES[name] in own.sizes())
        return owner.at_own_limit(name)

    at_edge = list(map(at_limit, choice.at_limits))
    return SearchWarnings(general, at_edge)


def objections(life: Life, question: Case | None = None) -> list[str]:
    """Why this design cannot be advised. `question` has the limits, if its own case has not."""
    notes, brief, question = [], life.case.brief, question or life.case
    broken = limits.broken(life, question)
    if keys := [key for key in broken if key != "least_saving"]:
        notes.append(f"This design breaks your limits ({limits.in_words(question, keys)}).")
    if "least_saving" in broken:
        least = exact_percent(brief.goals.least_saving)
        notes.append(
            f"It gains less than {least} from {listed(limits.token_kinds(life))}, which no goal "
            "needs (plan.limits.least_saving)."
        )
    if missed := life.missed_goals:
        notes.append(f"This design misses the goals: {listed(missed)}.")
    if life.case.hydro.is_in(life.design.total) and brief.has_hill is None:
        notes.append(
            f"Its hydro assumes a hill of {brief.waterway.head_m:g} m, which nobody has confirmed."
        )
    return notes


def design_warnings(plant: Plant) -> list[str]:
    case, life, costs = plant.case, plant.life, plant.case.brief.table.costs
    notes = objections(life) + [note for own in case.machines for note in own.warnings(plant)]
    notes += closure_warnings("storage", plant.year.gain_kwh, case.setting.site.demand_kwh)
    # Money that loses value makes a long-lived part a profit, and the search would hoard it.
    if names := [part.name.lower() for part in life.parts if part.capital and part.npc < 0]:
        notes.append(
            f"Salvage is more than the whole cost of the {listed(names)}, as the discount rate is "
            "below inflation. Raise finance.discount_rate, or turn finance.salvage off."
        )
    if builds_nothing(plant.design) and (costs.fixed_capital or costs.fixed_per_year):
        notes.append(
            "With nothing built, plan.costs.fixed_capital and plan.costs.fixed_per_year are "
            "not paid."
        )
    return notes


def _price_trends(plant: Plant) -> list[str]:
    """Those that nobody has given, for the machines that the island has or gets."""
    given = plant.case.brief.table.future.price_trend
    falls = [
        f"{exact_percent(-USUAL_TRENDS[own.key])} for {own.sizes()[0].noun}"
        for own in plant.case.machines
        if own.key in USUAL_TRENDS and getattr(given, own.key) is None and own.runs_in(plant.design)
    ]
    if not falls:
        return []
    return [
        f"Until {TRENDS_HALVE_IN} prices fall each year by {listed(falls)}, as in PyPSA's "
        "technology-data, and by half as much after."
    ]


def _selling_price(plant: Plant) -> list[str]:
    setting, rate = plant.case.setting, plant.case.setting.exchange_rate
    price = setting.finance.selling_price_per_mwh
    if setting.costs.region == FLAT or price != converted(setting.diesel.euros_per_mwh(rate), rate):
        return []
    return [
        f"Selling price: {per_mwh(price, setting.currency)}, which is what diesel costs in fuel "
        "and upkeep. It sets the owner's payback and the debt cover."
    ]


def assumptions(plant: Plant) -> list[str]:
    case, table = plant.case, plant.case.brief.table
    burns_fuel = case.gensets.run_in(plant.design)
    fleet = case.gensets.listed if table.existing.gensets else ()
    notes = case.setting.assumptions_of(fleet, burns_fuel, by_region=True)
    if not table.future.demand_growth:
        besides = ", but for the loads that come or go" if table.loads else ""
        notes.append(f"Demand stays as it is in the first year{besides}.")
    notes += [note for year in case.demand.load_years for note in year.guesses]
    notes += _price_trends(plant) + _selling_price(plant)
    return notes + [note for machine in case.machines for note in machine.assumptions(plant)]


def keys_used(plant: Plant) -> tuple[str, ...]:
    """How the keys begin that this plant's figures depend on, besides the series' own."""
    keys = ["exchange_rate", "load.growth", "plan.goals", "plan.future.start", "plan.future.demand"]
    keys += ["finance.years", "finance.discount", "finance.inflation", "finance.salvage"]
    keys += ["plan.loads", "plan.owned", "diesel.tank_l", "plan.costs.unserved"]
    if plant.case.standing:
        keys.append("plan.existing")
    if not builds_nothing(plant.design):
        owner = ["subsidy", "selling", "price_esc", "tax", "levy", "depreciation", "residual"]
        owner += ["construction", "replacement_reserve"]
        if plant.case.setting.finance.loan:
            owner += ["loan", "grace", "min_cover"]
        keys += [f"finance.{name}" for name in owner]
        keys += ["costs.island", "costs.other", "plan.costs.fixed", "plan.costs.insurance"]
        keys += [f"plan.costs.{name}" for name in ("engineering", "contingency", "controller")]
    if plant.case.setting.estimated:
        keys.append("costs.region")
    keys += [f"plan.limits.{key}" for key in plant.case.rules.in_force]
    return (*keys, *(key for machine in plant.case.machines for key in machine.keys_used(plant)))
