"""A plan in plain words, for the page and the command line."""

import numpy as np

from engine.plant import limits, naming
from engine.plant.case import Case, gathered
from engine.plant.goals import GOAL_TITLES, in_first_year, in_target_year, units_out
from engine.plant.kernel import lanes as at
from engine.plant.machines import SIZES
from engine.plant.machines.cable import Cable
from engine.studies.plan import binding, cable, checks, context, margin, roadmap
from engine.studies.plan.result import Control, PlanResult
from engine.studies.plan.run import PlanChoice
from engine.support.formatting import (
    counted,
    energy,
    exact_percent,
    listed,
    litres,
    mass,
    money,
    money_scale,
    number,
    per_kwh,
    per_mwh,
    percent,
    supply_cost,
)

AIMS = {
    "cost": "the least cost",
    "tariff": "the least tariff after the grant",
    "fuel": "the least fuel within the budget",
}


def _against_today(result: PlanResult) -> str:
    cost, saving = supply_cost(result.lcoe_per_kwh, result.setting.currency), result.saving_share
    if saving is None or result.changes_nothing:
        return cost
    how = f"{percent(abs(saving))} {'below' if saving > 0 else 'above'}"
    return f"{cost}, {'the same as' if abs(saving) < 0.005 else how} {context.yardstick(result)}"


def renewable(result: PlanResult) -> str:
    words, overall = (
        f"{context.share(result)} renewable{in_target_year(result.case)}",
        context.lifetime_share(result),
    )
    return f"{words} ({overall} {context.over_the_life(result)})" if overall else words


def holding(result: PlanResult) -> str:
    """The sizes that are held for a trial, within a sentence; empty if there are none."""
    keys, design = limits.held(result.case, result.design), result.design
    left_out = [own for own in result.case.machines if own.noun and not own.is_in(design.total)]
    nouns = {
        size.key: f"without {result.case.kind_named(own.noun or '')}"
        for own in left_out
        for size in own.sizes()
    }
    phrases = [nouns[key] for key in keys if key in nouns]
    if kept := [(SIZES | result.case.sizes)[key].noun for key in keys if key not in nouns]:
        phrases.insert(0, f"with {listed(kept)} held")
    return listed(list(dict.fromkeys(phrases))) if phrases else ""


def _outcome(result: PlanResult) -> str:
    if result.lcoe_per_kwh is None:
        return "no load is served"
    outcome = f"{renewable(result)} at {_against_today(result)}"
    if result.brief.goals.aim == "tariff" and result.life.grant:
        tariff = supply_cost(result.life.tariff_per_kwh, result.setting.currency)
        outcome += f", and {tariff} after the grant"
        before, after = result.today.lcoe_per_kwh, result.life.tariff_per_kwh
        if before and after and (result.saving_share or 0.0) < 0 and after < before:
            outcome += f", {percent(1 - after / before)} below"
    if result.brief.goals.aim == "fuel":
        outcome += f", burning {litres(result.energy['fuel_l'])}{in_first_year(result.case)}"
    if not result.goals["max_unmet"]:
        outcome += f", with {percent(float(result.measures.unmet_share), 1)} of demand unserved"
    return outcome


def capital_range(result: PlanResult) -> str | None:
    """To two digits. None if no price in it is an estimate."""
    if not (ends := result.life.capital_range):
        return None
    divisor, unit = money_scale(ends[1], result.setting.currency)
    low, high = (number(float(f"{end / divisor:.2g}"), 2) for end in ends)
    return f"{low} to {high} {unit}"


def capital(result: PlanResult) -> str:
    currency, stages = result.setting.currency, roadmap.stages(result.life)
    if any(stage.is_later for stage in stages):
        amounts = listed([f"{money(own.capital, currency)} {own.when}" for own in stages])
        return f"an estimated {amounts}" if result.setting.estimated else amounts
    amount, likely = money(result.life.capital, currency), capital_range(result)
    return f"an estimated {amount} of capital ({likely})" if likely else f"{amount} of capital"


def headline(result: PlanResult) -> str:
    """It says "Build" only of a plant that can be advised."""
    faults, trial = [], holding(result)
    if missed := [GOAL_TITLES[name].lower() for name, is_met in result.goals.items() if not is_met]:
        faults.append(f"misses the {listed(missed)}")
    if limits.broken(result.life):
        faults.append("breaks your limits")
    start, end = f"A trial {trial}. " if trial else "", f" It {listed(faults)}." if faults else ""
    if result.builds_nothing and result.lcoe_per_kwh is None:
        return f"{start}With nothing built, the whole load goes unserved."
    if result.builds_nothing:
        action = "Nothing built" if trial or faults else "Build nothing"
        how = "" if result.changes_nothing else ", with imports before diesel"
        if not result.brief.table.has_design and (stated := limits.in_words(result.case)):
            action += f" within your limits ({stated})"
        return f"{start}{action}{how}: the island is {_outcome(result)}.{end}"
    plant = roadmap.first_and_next(result.life)
    plant = plant[:1].upper() + plant[1:] if trial or faults else f"Build {plant}"
    return f"{start}{plant}: {_outcome(result)}, for {capital(result)}.{end}"


def plant_name(result: PlanResult) -> str:
    if result.builds_nothing:
        return "Nothing new" if result.changes_nothing else "nothing new, with imports first"
    return naming.hardware(result.case, result.design)


def short_lines(result: PlanResult) -> list[str]:
    """The main machines in a few words each, for a cell of the map."""
    design = result.design.total
    machines = [machine for machine in result.case.machines if machine.is_in(design)]
    names = [name for machine in machines if (name := machine.short_name(design))]
    return names or [plant_name(result)]


def plant_lines(result: PlanResult) -> dict[str, str]:
    case = result.case
    lines = gathered([machine.lines(result) for machine in case.machines])
    for stage in roadmap.stages(result.life):
        if stage.is_later:
            lines[f"Added in {stage.year}"] = roadmap.all_machines(case, stage.design)
    if case.standing:
        lines["Existing"] = roadmap.owned_in_words(case)
    return lines or {"Gensets": "none"}


def years_ahead(result: PlanResult) -> list[str]:
    """How share, fuel and unserved load move, and when the gensets fall short."""
    life, lines = result.life, []
    first, last = life.case.timeline.calendar[[0, -1]]
    shares = [percent(share) for share in life.renewable_share[[0, -1]]]
    fuel = [litres(float(volume_l)) for volume_l in life.totals.genset_fuel_l[[0, -1]]]
    if first == last or life.case.timeline.is_flat:
        lines.append("Every year is alike: demand does not grow, and nothing ages.")
    else:
        moves = [
            f"{noun} goes from {start} to {end}" if start != end else f"{noun} stays at {start}"
            for noun, (start, end) in (("the renewable share", shares), ("fuel", fuel))
        ]
        lines.append(f"From {first} to {last}, {listed(moves)}.")
    unmet = life.unmet_share
    if unmet.max() >= 5e-5 and np.ptp(unmet) > 0:
        worst = life.case.timeline.calendar[unmet.argmax()]
        lines.append(f"Most goes unserved in {worst}: {percent(unmet.max(), 2)} of the demand.")
    spared = [] if life.bought.any() else roadmap.purchases(life, result.schedule)
    return lines + _firm_capacity(result) + spared


def _firm_capacity(result: PlanResult) -> list[str]:
    life, gensets, years = result.life, result.case.gensets, result.case.timeline.calendar
    if not gensets.run_in(result.design):
        return []
    short, lines = result.plant["gensets_short_from"], []
    if short is None:
        lines.append("The gensets cover the peak in every year.")
    elif short == years[0]:
        lines.append(f"By themselves the gensets do not cover the peak, even in {short}.")
    else:
        lines.append(f"From {short} the gensets no longer cover the peak by themselves.")
    out = gensets.spare_units or 1
    if not (gensets.fleet or gensets.spare_units):
        return lines
    is_short = life.firm_kw_with(out) < life.peak_kw * (1 - 1e-9)
    how = f"first falls short of it in {years[is_short.argmax()]}"
    how = how if is_short.any() else "reaches it in every year"
    return [*lines, f"With {units_out(out)}, firm capacity {how}."]


def payback(result: PlanResult) -> str:
    years = result.owner["payback_years"]
    if years is None:
        return "none" if result.builds_nothing else "never"
    return f"{years:.1f} years" if years or result.owner["equity"] else "at once"


def payback_dip(result: PlanResult) -> list[str]:
    """Payback counts the last time that the total turns positive, so say if there is a first."""
    total, years = result.cash_flow.cumulative, result.case.timeline.calendar
    dips = np.flatnonzero((total[:-1] > 0) & (total[1:] < 0))
    if not dips.size:
        return []
    first = years[max(int((total > 0).argmax()) - 1, 0)]
    return [
        f"The owner's money is first back in {first}, but the costs of {years[dips[0]]} undo that. "
        "The payback counts only once it stays back."
    ]


def sells(result: PlanResult) -> str:
    """What the owner is paid for, as the end of a sentence."""
    price = per_mwh(result.setting.finance.selling_price_per_mwh, result.setting.currency)
    displaced, trades = result.case.machine(Cable).owners_trade(result.design)
    if result.life.runs_the_site and not displaced:
        return f"sells all that it serves at {price}{trades}"
    return f"sells the energy that displaces {displaced or 'diesel'} at {price}{trades}"


def _control(control: Control, currency: str) -> str:
    ideal, wary = (percent(float(life.measures.renewable_share)) for life in control)
    cost, dearer = (supply_cost(life.lcoe_per_kwh, currency) for life in control)
    worth = (
        f"Good control is worth {money(control.worth, currency)} over "
        f"{counted(control.automatic.case.timeline.count, 'year')}"
        if control.worth > 1e-4 * abs(control.automatic.npc)
        else "Caution adds nothing to this plant's cost"
    )
    return (
        f"Automatic control: {ideal} renewable{in_target_year(control.automatic.case)} at {cost}. "
        f"As cautious as El Hierro: {wary} at {dearer}. {worth}."
    )


def _days(days: float) -> str:
    """Rounded down."""
    if days >= 365:
        return "a year or more"
    return counted(int(days), "day") if days >= 2 else counted(round(24 * days), "hour")


def _supply_lines(result: PlanResult) -> dict[str, str]:
    """On a stop in fuel deliveries and the price of unserved load, where the project asks."""
    setting, lines = result.setting, {}
    if resilience := result.resilience:
        worst, median, today = map(_days, resilience.summary().values())
        share = exact_percent(result.brief.table.goals.critical_share)
        cut = " and the cable is out" if result.year.lanes.get(at.CABLE) else ""
        usually = f" at worst, and typically for {median}" if median != worst else ""
        before = "" if result.changes_nothing else f" Today's worst is {today}."
        if result.brief.table.goals.critical_share < 1:
            before += f" The whole load lasts {_days(resilience.whole_load_days.min())} at worst."
        lines["Without fuel"] = (
            f"If deliveries stop{cut}{in_first_year(result.case).replace(' a year', '')} with "
            f"{litres(setting.diesel.tank_l or 0.0)} in store, {share} of the load is served for "
            f"{worst}{usually}.{before}"
        )
    if cost := float(result.measures.unserved_cost):
        price = per_kwh(result.brief.table.costs.unserved_per_kwh, setting.currency)
        lines["Outages"] = (
            f"At {price}, unserved load costs the consumers {money(cost, setting.currency)} "
            f"{context.over_the_life(result)}, which the cost of supply leaves out."
        )
    return lines


def _flexibility(result: PlanResult) -> dict[str, str]:
    if not (figures := result.flexibility):
        return {}
    names = listed([f"“{load.name}”" for load in result.brief.table.loads if load.flexible_hours])
    amount = money(abs(figures["saving"]), result.setting.currency)
    outcome = f"{'saves' if figures['saving'] >= 0 else 'costs'} this plant {amount}"
    return {
        "Waiting": f"Letting {names} wait {outcome} {context.over_the_life(result)}. Surplus "
        f"serves {percent(figures['surplus_share'])} of that load before its time is up."
    }


def finding_lines(result: PlanResult, choice: PlanChoice | None = None) -> dict[str, str]:
    """What a reader of the headline must also know. `choice` stands in for the result's search."""
    case, choice = result.case, choice or result.choice
    lines = {"Operator": _control(result.control, case.setting.currency)} if result.control else {}
    lines |= roadmap.findings(result.life, result.schedule)
    lines |= gathered([machine.findings(result) for machine in case.machines])
    if words := margin.in_words(
        case, choice if choice and choice.best.design == result.design else None
    ):
        lines["Margin"] = words
    lines |= _flexibility(result) | _supply_lines(result)
    if result.choice and (words := binding.in_words(case, result.choice, result.binding)):
        lines["What binds"] = words
    if choice and choice.cable:
        lines["Mainland"] = (
            f"{cable.verdict_on(result, choice.cable)} {lines.get('Mainland', '')}".strip()
        )
    search = case.as_held.brief.table.search
    was_tried = result.brief.has_hill and 0 not in (search.hydro_kw.max, search.reservoir_kwh.max)
    if (
        choice
        and was_tried
        and not (case.hydro.is_in(choice.best.design.total) or result.has_hydro)
    ):
        hill = f"the {result.brief.waterway.head_m:g} m hill"
        lines["Hill"] = f"New pumped hydro on {hill} was tried, but the best plant has none."
    return lines


def figure_lines(result: PlanResult) -> dict[str, str]:
    year, figures, currency = result.energy, result.money, result.setting.currency
    when = in_first_year(result.case)
    today = (
        f" (with nothing new: {money(figures['today_npc'], currency)})"
        if result.saving_share is not None
        else ""
    )
    grant = "grants worth" if result.life.later_capital else "a grant of"
    grant = f", after {grant} {money(figures['grant'], currency)}" if figures["grant"] else ""
    likely = capital_range(result)
    estimate = f", an estimate; by the errors of real projects, {likely}" if likely else ""
    later = "".join(
        f"; then {money(stage.capital, currency)} {stage.when}"
        for stage in roadmap.stages(result.life)
        if stage.is_later
    )
    lines = {
        "Fuel": f"{year['fuel_l']:,.0f} L{when}, {mass(year['co2_kg'])} of CO2",
        "Spilled": f"{percent(year['excess_share'], 1)} of all production{when}",
        "Unserved": f"{energy(year['unmet_kwh'])}{when}, "
        f"{percent(year['unmet_share'], 2)} of demand",
        "Years": " ".join(years_ahead(result)),
        "Capital": money(figures["capital"], currency) + estimate + later,
        "Life-cycle cost": money(figures["npc"], currency) + today,
        "Tariff": per_kwh(figures["tariff_per_kwh"], currency) + grant,
    }
    if not result.builds_nothing:
        irr = "" if figures["irr"] is None else f", return {percent(figures['irr'], 1)}"
        lines["Owner"] = (
            f"{sells(result)}: NPV {money(figures['npv'], currency)}{irr}, "
            f"payback {payback(result)}"
        )
    goals = (
        f"{GOAL_TITLES[n].lower()} {'met' if met else 'MISSED'}" for n, met in result.goals.items()
    )
    lines["Goals"] = "; ".join(goals)
    if (aim := result.brief.goals.aim) != "cost":
        lines["Aim"] = AIMS[aim]
    if stated := limits.in_words(result.case):
        lines["Limits"] = stated
    return lines | context.lines(result) | finding_lines(result)


def effort(choice: PlanChoice) -> str:
    """A sentence on how far the answer can be trusted."""
    return f"The best of {counted(choice.simulated, 'design')} simulated, not a proven optimum."


def reason(case: Case, choice: PlanChoice, limits: tuple[binding.Binding, ...]) -> str:
    notes = checks.hill_note(case, choice)
    verdict = [cable.verdict(case, choice.cable)] if choice.cable else []
    return " ".join(
        [
            effort(choice),
            *filter(None, [margin.in_words(case, choice), binding.in_words(case, choice, limits)]),
            *verdict,
            *notes,
            *(["If it has one, set island.has_hill."] if notes else []),
        ]
    )
