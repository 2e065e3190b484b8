"""The Plan page's answer: a sentence, its figures, and the few lines that ask for a decision."""

from collections.abc import Callable

import streamlit as st

from engine import Project
from engine.plant import limits
from engine.plant.goals import in_first_year, in_target_year, share_in_words
from engine.plant.lender import lender_of
from engine.plant.machines import SIZES
from engine.project.model import FUEL_PRICE
from engine.studies.plan import checks, context, doubt, margin, text
from engine.studies.plan.result import PlanResult
from engine.studies.plan.search import question_of
from engine.studies.plan.second_stage import second_stage
from engine.studies.plan.what_if import no_limits
from engine.support.formatting import (
    exact_percent,
    listed,
    litres,
    mass,
    money,
    per_mwh,
    percent,
    supply_cost,
)
from pages.parts import display, lender
from pages.parts.batching import let_stop
from pages.parts.display import Tile
from pages.parts.plan_answer import NO_TRIAL, View, best_for, letting_go, no_design
from pages.parts.waiting import turn

_LAST_DOUBT = "plan.last_doubt"


def _fuel_or_unserved(result: PlanResult) -> Tile:
    if result.life.runs_the_site:
        return Tile(
            "Unserved",
            percent(float(result.measures.unmet_share), 1),
            f"limit {exact_percent(result.brief.goals.max_unmet)}",
            "Of the demand, in the worst year.",
        )
    return Tile(
        f"Fuel{in_first_year(result.case)}",
        litres(result.energy["fuel_l"]),
        f"today {litres(float(result.today.totals.genset_fuel_l[0]))}",
        f"It gives off {mass(result.energy['co2_kg'])} of CO₂.",
    )


def _payback(result: PlanResult) -> Tile:
    """A plant can save the island money and still not pay its owner, so say what price would."""
    finance, currency = result.setting.finance, result.setting.currency
    needed = result.owner["break_even_price_per_mwh"] or 0.0
    is_underpaid = result.owner["payback_years"] is None and needed > finance.selling_price_per_mwh
    return Tile(
        "Owner's payback",
        text.payback(result),
        f"needs {per_mwh(needed, currency)}"
        if is_underpaid
        else f"at {per_mwh(finance.selling_price_per_mwh, currency)}",
        f"For an owner who {text.sells(result)}: when the discounted cash flow has repaid what "
        f"grant and loan leave to pay. “Never” means not within {finance.years} years. If a "
        "higher selling price would pay back, it is shown below.",
    )


def _capital(result: PlanResult) -> Tile:
    budget, currency = result.brief.goals.max_capital, result.setting.currency
    label, detail, help = "Capital", "paid at the start", "Of the new plant, before any grant."
    if likely := text.capital_range(result):
        label, detail = "Capital, estimated", likely
        help += (
            f" Four in five real projects fell within such a range as {likely}; see Validation. "
            "Give your own prices on Your island."
        )
    if budget is not None:
        detail = f"budget {money(budget, currency)}"
    if later := result.life.later_capital:
        label, detail = "Capital now", f"{money(later, currency)} later"
        help += " Later stages are in today's money."
    return Tile(label, money(result.money["capital"], currency), detail, help)


def _renewable(result: PlanResult) -> Tile:
    """In the year of the target or, where a dated one is missed, in the first year that does."""
    help = "The share of the served load that came from neither gensets nor fossil imports."
    for first, least in result.brief.goals.targets:
        if (is_under := result.life.renewable_share[first:] < least - 1e-9).any():
            year = first + int(is_under.argmax())
            share = share_in_words(float(result.life.renewable_share[year]), least, 1)
            label = f"Renewable in {result.case.timeline.calendar[year]}"
            return Tile(label, share, f"misses {exact_percent(least)}", help)
    detail = f"today {percent(float(result.today.renewable_share[0]))}"
    if target := context.target(result):
        detail = f"target {exact_percent(target)}"
    return Tile(f"Renewable{in_target_year(result.case)}", context.share(result, 1), detail, help)


def _tiles(result: PlanResult) -> list[Tile]:
    figures, setting = result.money, result.setting
    currency, today, finance = setting.currency, result.today, setting.finance
    yardstick = "today" if context.is_levelised_like_today(result) else "nothing new"
    before = None if result.saving_share is None else today.lcoe_per_kwh
    cost = display.cost_of_supply(figures["lcoe_per_kwh"], before, setting, yardstick)
    grant = f"after a grant of {exact_percent(finance.subsidy)}"
    if not figures["grant"]:
        grant = "nothing to subsidise" if finance.subsidy else "with no grant"
    return [
        cost,
        Tile(
            "Tariff",
            supply_cost(figures["tariff_per_kwh"], currency),
            grant,
            "The price, in today's money, that pays for the whole supply after the grant.",
        ),
        _capital(result),
        _renewable(result),
        _fuel_or_unserved(result),
        _payback(result),
    ]


def _is_beyond_class(result: PlanResult) -> bool:
    design = result.design.total
    return bool(design.turbines) and not result.case.wind.is_within_class(design.turbine)


def _why_not_advised(result: PlanResult) -> str:
    """Of a design that beats the best, as the end of a sentence."""
    if not all(result.goals.values()):
        return ", but misses a goal"
    if limits.broken(result.life):
        return ", but breaks your limits"
    if _is_beyond_class(result):
        return ", with a turbine beyond its wind class"
    if result.has_hydro and result.brief.has_hill is None:
        return ", if the island has a hill"
    return ""


def against_best(result: PlanResult, best: PlanResult) -> str:
    """How the design does beside the best in what is aimed at, as the end of a sentence."""
    currency, goals, why = result.setting.currency, result.brief.goals, _why_not_advised(result)
    ours, theirs = (float(own.measures.aimed_at(goals)) for own in (result, best))
    share = ours / theirs - 1 if theirs > 0 else 0.0
    if abs(share) < 0.0005:
        return "costs the same as the best"
    if goals.aim == "fuel":
        more_l = float(result.measures.fuel_l - best.measures.fuel_l)
        how = (
            "more fuel a year than the best"
            if more_l > 0
            else f"less fuel a year than the best{why}"
        )
        return f"burns {litres(abs(more_l))} {how}"
    amount = f"{money(abs(ours - theirs), currency)} ({percent(abs(share), 1)})"
    cost, after = best.lcoe_per_kwh, ""
    if goals.grant_share:
        cost, after = best.life.tariff_per_kwh, " after the grant"
    if share > 0:
        return (
            f"costs {amount} more{after} than the best, which gives {supply_cost(cost, currency)}"
        )
    if not why and result.measures.kinds > best.measures.kinds and goals.least_saving:
        why = ", too little for one more kind of machine"
    return f"costs {amount} less{after} than the search's best{why}"


def _what_the_limits_do(result: PlanResult, free: PlanResult | None) -> str:
    """`free` is the best plant without them, once it is known."""
    stated = limits.in_words(result.case)
    if free is None:
        return f"Keeping to your limits ({stated}). Refining…"
    if not all(free.goals.values()):
        return f"Your limits are kept ({stated}). Without them, a goal is missed too."
    if _is_beyond_class(result) and not _is_beyond_class(free):
        return (
            f"Your limits ({stated}) lead to a turbine beyond its wind class. "
            "Ask its maker whether it may stand here."
        )
    return f"Keeping to your limits ({stated}) {against_best(result, free)}."


def _standing(view: View) -> None:
    """One line, always, so that the charts below it stay in place."""
    result, project, held = view.result, view.project, view.project.plan.held.sizes
    cost = against_best(result, best_for(view.free)) if view.free and view.is_final else None
    if project.plan.has_design:
        sentence = (
            f"Your own design {cost}." if cost else "Your own design. Searching for the best…"
        )
        display.line(sentence, {"Back to the best": no_design(project) | NO_TRIAL}, "standing")
    elif held:
        sizes = SIZES | result.case.sizes
        nouns = listed([sizes[name].noun for name in held])
        is_out = not any(getattr(project.plan.held, name) for name in held)
        doing = f"{'Leaving out' if is_out else 'Holding'} {nouns}"
        buttons = {
            f"Let go of {display.as_text(sizes[name].noun)}": letting_go(name)
            for name in held
            if len(held) <= 3
        }
        buttons |= {"Let all go": letting_go(*held)} if len(held) > 1 else {}
        display.line(
            f"{doing} {cost}." if cost else f"{doing}. Refining…",
            buttons,
            "standing",
        )
    elif view.free:
        sentence = _what_the_limits_do(result, best_for(view.free) if view.is_final else None)
        display.line(sentence, {"Lift the limits": {"plan": no_limits(result.case)}}, "standing")
    else:
        own = {"Try sizes by hand": {"plan": result.design_keys}}
        sentence = text.effort(result.choice) if result.choice else "A first answer. Refining…"
        if result.design.total.turbines:
            model = result.case.wind.models[result.design.turbine]
            sentence += f" Its turbine is the {model.label or model.name}."
        display.line(sentence, own, "standing")


def _offers(view: View) -> Callable[[], None]:
    """Lines that take time the first time. Call the function that it returns last, to fill them in.

    Where only the owner's terms have changed, they are drawn at once, and nothing below them moves.
    """
    plan, result = view.project.plan, view.result
    question = question_of(result.case), result.design, view.project.risk
    last_question, last_doubt = st.session_state.get(_LAST_DOUBT, (None, ""))

    def doubt_line() -> None:
        words = doubt.in_words(result.case, result.design)
        display.line(words or "No input in doubt moves the cost.", {}, "doubt")

    def margin_line() -> None:
        if words := margin.offer(result.life):
            label = f"Add a margin for {exact_percent(margin.USUAL_CONFIDENCE)}"
            keys = {"plan.goals.confidence": margin.USUAL_CONFIDENCE}
            display.line(words, {} if plan.has_design else {label: keys}, "margin")

    def stage_line() -> None:
        is_open = not (plan.has_design or plan.held.sizes)
        if is_open and (offer := second_stage(result.case, let_stop)):
            words = offer.in_words(view.project.currency)
            display.line(words, {"Plan in two stages": offer.keys}, "stage")

    lines = doubt_line, margin_line, stage_line
    if view.is_final and question == last_question:
        for draw in lines:
            draw()
        return lambda: None
    places = [st.empty() for _ in lines]
    with places[0]:  # its line is always there, so that the charts stay in place
        display.line(last_doubt or "\N{NO-BREAK SPACE}", {}, "last-doubt")

    def fill_in() -> None:
        if not view.is_final:
            return
        with turn(is_an_answer=False):
            for place, draw in zip(places, lines, strict=True):
                with place:
                    draw()
        st.session_state[_LAST_DOUBT] = question, doubt.in_words(result.case, result.design)

    return fill_in


def _examples(project: Project) -> list[str]:
    """On the user's own island."""
    is_missing = {
        "gensets": project.plan.existing.gensets and project.diesel.units is None,
        "fuel price": FUEL_PRICE in project.euro_prices,
    }
    return [] if project.based_on else [name for name, lacks in is_missing.items() if lacks]


def answer(view: View) -> Callable[[], None]:
    """Returns the work that must wait until the rest of the page is drawn."""
    result = view.result
    display.answer(
        "plan",
        result.synthetic,
        text.headline(result),
        examples=_examples(view.project),
        beside="reports",
    )
    display.tiles(_tiles(result))
    with st.container(gap=None):
        _standing(view)
        if words := margin.in_words(result.case, result.choice):
            display.line(words, {}, "with-margin")
        if result.choice and (notes := checks.hill_note(result.case, result.choice)):
            replies = {"It has a hill": True, "It has none": False}
            display.line(
                notes[0], {say: {"island.has_hill": has} for say, has in replies.items()}, "hill"
            )
        lender.low_cover(lender_of(result.life))
        finish = _offers(view)
    display.notes(result.search_warnings + result.design_warnings, "warning")
    return finish
