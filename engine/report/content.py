"""What a report says, in either of its formats."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from engine.compare import text as compare_text
from engine.compare.comparison import Comparison
from engine.compare.options import Row
from engine.compare.risk import Outlook, assess
from engine.plant import limits
from engine.plant.goals import in_first_year
from engine.plant.lender import Lender, least_of, lender_of
from engine.plant.machines import SIZES
from engine.plant.site_limits import LIFTED
from engine.project.model import Project
from engine.project.price_checks import price_warnings
from engine.project.series import alarms, guesses
from engine.project.unused import unused_notes
from engine.report.inputs import series_used
from engine.search.threads import Progress, Step
from engine.studies.plan import binding, context, lending, margin, text
from engine.studies.plan.checks import hill_note
from engine.studies.plan.goal_lines import goal_rows, weather_goals_hold
from engine.studies.plan.result import PlanResult
from engine.studies.plan.search import choose
from engine.studies.plan.second_stage import second_stage
from engine.studies.plan.study import PLAN
from engine.studies.plan.turning import TurningPoint, turning_points
from engine.support.arrays import Floats
from engine.support.errors import InputError
from engine.support.formatting import (
    counted,
    currency_sign,
    exact_percent,
    listed,
    litres,
    mass,
    money,
    number,
    per_kwh,
    per_mwh,
    percent,
    supply_cost,
)


class Figure(NamedTuple):
    name: str
    value: float | None
    unit: str
    shown: str
    note: str


@dataclass(frozen=True, eq=False)
class Report:
    comparison: Comparison
    outlook: Outlook
    turning_points: list[TurningPoint]

    @property
    def row(self) -> Row:
        return self.comparison.subject

    @property
    def result(self) -> PlanResult:
        return self.row.result

    @property
    def project(self) -> Project:
        return self.comparison.project

    @property
    def headline(self) -> str:
        return text.headline(self.result)

    @property
    def standing(self) -> list[str]:
        """How the plant ranks, and what would mend a goal that it misses."""
        comparison, row = self.comparison, self.row
        if not comparison.ranked:
            return list(row.search_notes) or ["No option meets the goals."]
        if row is comparison.best:
            count = counted(len(comparison.real_rows), "option")
            place = "the cheapest" if comparison.ranked[1:] else "the only one"
            if (aim := row.result.brief.goals.aim) != "cost":
                return [f"Of {count} compared, it is the best for {text.AIMS[aim]}."]
            return [f"Of {count} compared, it is {place} that can be recommended."]
        best, cost = comparison.best.result, row.result.lcoe_per_kwh
        less = 1 - (best.lcoe_per_kwh or 0.0) / cost if cost else 0.0
        how = f"costs {percent(less, 1)} less" if less > 0 else "keeps to the goals and limits"
        if row.is_fit and (aim := best.brief.goals.aim) != "cost":
            how = f"is better for {text.AIMS[aim]}"
        name = "Building nothing" if best.builds_nothing else f"A plant of {text.plant_name(best)}"
        return [f"{name} {how}; see the alternatives."]

    @cached_property
    def findings(self) -> dict[str, str]:
        result, choice = self.result, None
        with suppress(InputError):  # Plan's own row says why
            choice = choose(result.case.open_question)
        lines = context.lines(result)
        lines.pop("Mean fuel", None)  # its figure has that
        if choice and choice.best.design == result.design:
            question = result.case.open_question
            if words := binding.in_words(question, choice, binding.binding(question, choice)):
                lines["What binds"] = words
            if offer := second_stage(question):
                lines["In two stages"] = offer.in_words(self.project.currency)
        if words := margin.offer(result.life, self._holding_share):
            lines["Margin"] = (
                f"{words} Plan can size a larger plant for such years: give it a “Confidence”."
            )
        return lines | text.finding_lines(result, choice)

    def _holding_share(self) -> float:
        return float(weather_goals_hold(self.result.life, self.outlook.runs).mean())

    @cached_property
    def lender(self) -> Lender | None:
        return lender_of(self.result.life)

    @property
    def lender_of_a_loan(self) -> Lender | None:
        return self.lender if self.lender and self.lender.has_debt else None

    def _cover(self) -> list[Figure]:
        if not (lender := self.lender_of_a_loan):
            return []
        least = least_of(lender.cover)
        note = f"in {lending.worst_year(lender)}; the lender asks for {lender.finance.min_cover:g}"
        if failed := [
            f"{cover} at {case[:1].lower()}{case[1:]}"
            for case, cover, _, is_met in lending.tests(lender)[1:]
            if not is_met and lender.is_covered
        ]:
            note += f". Too little: {listed(failed)}"
        return [Figure("Least debt cover", least, "", lending.cover_text(lender, least), note)]

    def _loss(self) -> Figure:
        outlook = self.outlook
        island, owner = outlook.chance_below_zero("saving"), outlook.chance_below_zero("npv")
        chance, note = island, "against building nothing"
        note += ", before the grant" if self.result.life.grant else ""
        if island is not None and self.result.brief.goals.grant_share:  # it was sized for that
            grants = self.result.life.grant * (1 + outlook.runs["capital_change"])
            chance = float((outlook.runs["saving"] + grants < 0).mean())
            note = f"against building nothing, after the grant; {percent(island)} without it"
        if island is None:
            chance, note = owner, "for the owner, at the selling price"
        elif owner is not None:
            note += f"; {percent(owner)} for the owner"
        if chance is None:
            return Figure("Chance of a loss", None, "%", "none", "nothing is at stake")
        return Figure("Chance of a loss", 100 * chance, "%", percent(chance), note)

    def _against_today(self, name: str, unit: str, now: Floats, before: Floats) -> Figure:
        """Both amounts are by the year."""
        result, show = self.result, litres if unit == "L" else mass
        notes = ["no supply today" if result.saving_share is None else f"today {show(before[0])}"]
        if mean := context.mean_of_the_years(now, show):
            notes.insert(0, f"mean of all years {mean}")
        title = f"{name}{in_first_year(result.case)}"
        return Figure(title, float(now[0]), unit, show(now[0]), "; ".join(notes))

    @cached_property
    def figures(self) -> list[Figure]:
        """Those of the first page."""
        result, finance, currency = self.result, self.project.finance, self.project.currency
        life, today, sign = result.life, result.today, currency_sign(currency)
        before = ""
        if result.saving_share is not None:
            before = (
                f"; today's cost is {supply_cost(context.todays_cost_per_kwh(result), currency)}"
            )
        tariff, by_kwh = (show(life.tariff_per_kwh, currency) for show in (supply_cost, per_kwh))
        likely = text.capital_range(result)
        grant, later = finance.subsidy * life.capital, life.later_capital
        rest, now = money(life.capital - grant, currency), " now" if later else ""
        of_capital = f"an estimate: {likely}" if likely else "paid at the start"
        if later:
            of_capital += f"; {money(later, currency)} more later"
        equity = money(result.owner["equity"] or 0.0, currency)
        price = per_mwh(finance.selling_price_per_mwh, currency)
        return [
            Figure(f"Capital{now}", life.capital, sign, money(life.capital, currency), of_capital),
            Figure(
                f"Grant{now}",
                grant,
                sign,
                money(grant, currency),
                f"{exact_percent(finance.subsidy)}, leaving {rest}",
            ),
            Figure(
                "Tariff",
                life.tariff_per_kwh,
                f"{sign}/kWh",
                tariff,
                ("covers every cost" if tariff == by_kwh else f"or {by_kwh}") + before,
            ),
            Figure(
                "Payback",
                result.owner["payback_years"],
                "years",
                text.payback(result),
                "nothing is built"
                if result.builds_nothing
                else f"of {equity} of equity, selling at {price}",
            ),
            self._against_today("Fuel", "L", life.totals.genset_fuel_l, today.totals.genset_fuel_l),
            self._against_today("CO₂", "kg", life.co2_kg, today.co2_kg),
            self._loss(),
            *self._cover(),
        ]

    @property
    def goals(self) -> list[tuple[str, str, bool, str]]:
        return goal_rows(self.result.life, self.outlook.runs)

    @property
    def terms(self) -> str:
        """What the first page's words mean."""
        finance = self.project.finance
        words = (
            f"The tariff is the price of a kWh, in today's money, that pays for the whole supply "
            f"over {counted(finance.years, 'year')} after the grant."
        )
        if self.result.builds_nothing:
            return words
        if self.result.life.capital_range:
            words = f"Eight in ten real projects came out within such a range of capital. {words}"
        hierro = ""
        if self.result.control:
            hierro = " El Hierro is a real wind–hydro island whose staff keep diesel on for safety."
        return (
            f"{words} The payback is not at that tariff. It is that of an owner who "
            f"borrows {exact_percent(finance.loan)} of the capital, pays tax, asks "
            f"{exact_percent(finance.discount_rate)} a year, and {text.sells(self.result)}. "
            "The chances come from "
            f"{counted(len(self.outlook.runs), 'run')} with other weather and prices, and with "
            f"demand changed by {compare_text.between(self.project.risk.demand)}.{hierro}"
        )

    @property
    def limits(self) -> list[tuple[str, str, bool]]:
        """Each limit that the planner has stated, the plant's own size, and whether it is kept."""
        question, result = self.row.question, self.result
        broken = limits.broken(result.life, question)
        rules, design = question.open_question.rules, result.design.total
        of_site = dict.fromkeys([*rules.of_the_site, *(key for key in broken if key in LIFTED)])
        land_ha = rules.land_ha(design.pv_kw, [(design.turbine, design.turbines)])
        return [
            (
                ": ".join(words),
                SIZES[key].shown(design[key]) if key in SIZES else "",
                key not in broken,
            )
            for key, words in limits.stated(question).items()
        ] + [
            (
                ": ".join(rules.words(key)),
                f"{number(land_ha)} ha" if key == "land_ha" else "",
                key not in broken,
            )
            for key in of_site
        ]

    @property
    def arithmetic(self) -> str:
        """From the yearly table to the first page."""
        life, currency = self.result.life, self.project.currency
        if not life.lcoe_per_kwh:
            return ""
        supply_mwh, sign = life.npc / life.lcoe_per_kwh / 1000, currency_sign(currency)
        grant = "grants, which are worth" if life.later_capital else "grant of"
        return (
            f"The present costs add up to {life.npc:,.0f} {sign}, and the discounted supply to "
            f"{number(supply_mwh, 5)} MWh. The one over the other is the cost of supply, "
            f"{supply_cost(life.lcoe_per_kwh, currency)}. With the {grant} {life.grant:,.0f} "
            f"{sign} taken off, it is the tariff, {supply_cost(life.tariff_per_kwh, currency)}."
        )

    @property
    def owner(self) -> str:
        result, currency = self.result, self.project.currency
        figures, years = result.owner, result.owner["payback_years"]
        outcome = [f"The net present value is {money(figures['npv'] or 0.0, currency)}"]
        if figures["irr"] is not None:
            outcome.append(f"the rate of return is {percent(figures['irr'], 1)}")
        outcome.append(
            "the owner's money does not come back within the project's life"
            if years is None
            else f"the owner's money is back for good after {years:.1f} years"
        )
        growth = exact_percent(self.project.finance.price_escalation)
        flow, year = result.cash_flow, result.case.timeline.calendar[-1]
        ends = {"residual value": flow.residual_value[-1], "salvage": flow.salvage[-1]}
        back = [f"{money(amount, currency)} as {name}" for name, amount in ends.items() if amount]
        end = f" That includes {listed(back)} in {year}." if back else ""
        return (
            f"The owner {text.sells(result)}. The selling price changes by {growth} a year. "
            f"{listed(outcome)}.{end}"
        )

    @property
    def doubts(self) -> list[str]:
        """Those that a reader of the first page alone must know."""
        result = self.result
        notes = lending.warnings(result.life)
        notes += [*price_warnings(self.project, [PLAN]), *alarms(self.project)]
        notes += [*compare_text.guesses(self.row), *result.case.wind.doubts(result)]
        notes += guesses(self.project, series_used(result), usual=False)
        if result.brief.has_hill is None and result.has_hydro:
            notes.append("Nobody has confirmed the hill that its hydro needs.")
        elif result.brief.has_hill is None:
            with suppress(InputError):  # Plan's own row says why
                notes += hill_note(result.case, choose(result.case.open_question))
        return notes + text.payback_dip(result)

    @cached_property
    def warnings(self) -> list[str]:
        row, result = self.row, self.result
        notes = [*price_warnings(self.project, [PLAN]), *row.search_notes, *row.flags]
        notes += unused_notes(self.project, PLAN).warnings
        notes += [*result.design_warnings, *row.warnings, *result.data_warnings]
        return list(dict.fromkeys(notes + compare_text.risk_warnings(self.outlook)))


def report_on(comparison: Comparison, progress: Progress | None = None) -> Report:
    """About the comparison's subject. This runs its risk and the searches that test its advice."""

    def searching(step: Step) -> None:
        if progress:
            progress(Step(step.done, step.total, noun="designs under other assumptions"))

    comparison = comparison.at_present_prices
    outlook = assess(comparison.subject.proposal, progress)
    return Report(comparison, outlook, turning_points(comparison.subject.result, searching))
