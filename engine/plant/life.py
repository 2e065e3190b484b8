"""One design through every year: what it costs the island, and what it earns its owner."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from engine.money.cover import debt_cover
from engine.money.discounting import growth
from engine.money.investor import CashFlow, Priced, Sales, cash_flow
from engine.money.ledger import Ledger
from engine.money.life_cycle import Asset, LifeCycleCost, combined, levelised_cost_per_kwh
from engine.money.regions import price_sets
from engine.plant.balance import YEARS_KEPT, Balance
from engine.plant.builds import Build, Design
from engine.plant.case import Case, gathered
from engine.plant.confidence import holding_share
from engine.plant.evaluate import Evaluation, equivalent_annual, evaluate
from engine.plant.goals import GOALS, Measures, goals_set, missed_goals, share_in_words
from engine.plant.kernel.hours import PlantYear, Totals
from engine.plant.owner import Owner, owner_of, sales_of, unmet_kwh
from engine.plant.simulation import hours_of
from engine.plant.station import Counts
from engine.search.threads import Progress, SharedRuns
from engine.support.arrays import Floats, known
from engine.support.formatting import exact_percent, money


@dataclass(frozen=True, eq=False)
class Life:
    """`life_of` makes one. Arrays have an entry for each year."""

    case: Case
    design: Design
    evaluation: Evaluation
    today: "Life | None"  # the island with nothing new; None if this is it, or it was not asked for

    def _by_year(self, simulated: Floats) -> Floats:
        return np.asarray(simulated[self.evaluation.years.stands_for.argmax(axis=0)])

    @cached_property
    def totals(self) -> Totals:
        return Totals(*(self._by_year(amounts[0]) for amounts in self.evaluation.totals))

    @property
    def ledger(self) -> Ledger:
        return self.evaluation.ledger

    @cached_property
    def measures(self) -> Measures:
        return self.evaluation.measures.single()

    @cached_property
    def goals(self) -> dict[str, bool]:
        """Each goal that is set, and whether it is met."""
        misses = dict(zip(GOALS, self.measures.misses(self.case.brief.goals), strict=True))
        goals = {name: not misses[name] for name in goals_set(self.case)}
        if asked := self.case.brief.goals.confidence:
            goals["confidence"] = self.holding_share >= asked
        return goals

    @property
    def holding_share(self) -> float:
        """Of the runs that size a margin: those in which the targets and the supply hold."""
        return holding_share(self.case, self.design)

    @property
    def missed_goals(self) -> list[str]:
        """Each as a phrase, with its year and stage."""
        if all(self.goals.values()):
            return []
        years = {
            "max_unmet": int(self.unmet_share.argmax()),
            "spare_units": int((self.firm_kw / self.peak_kw).argmin()),
        }
        phrases = missed_goals(self.case, self.measures, years)
        if not self.goals.get("confidence", True):
            asked = self.case.brief.goals.confidence or 0.0
            phrases.append(
                f"its goals hold in {share_in_words(self.holding_share, asked)} of risk runs "
                f"against a confidence of {exact_percent(asked)}"
            )
        return phrases

    @property
    def bought(self) -> Counts:
        """How many gensets have been bought as needed."""
        return np.asarray(self.evaluation.bought[0])

    @property
    def peak_kw(self) -> Floats:
        return self.evaluation.peaks_kw

    @cached_property
    def builds(self) -> tuple[Build, ...]:
        return self.case.builds(self.case.row(self.design)[None])

    def firm_kw_with(self, units_out: int) -> Floats:
        cycles, bought = self.evaluation.cycles_per_year[:, None], self.evaluation.bought
        return np.asarray(self.case.station.firm_kw(self.builds, cycles, bought, units_out)[0])

    @cached_property
    def firm_kw(self) -> Floats:
        return self.firm_kw_with(self.case.gensets.spare_units)

    def hours(self, year: int = 0) -> PlantYear:
        """Simulates every hour of one year, which is counted from zero."""
        cycles, bought = float(self.evaluation.cycles_per_year[0]), int(self.bought[year])
        return hours_of(self.case, self.case.row(self.design), year, cycles, bought)

    @cached_property
    def demand_kwh(self) -> Floats:
        """The load and the fresh water."""
        return self._by_year(self.evaluation.demand_kwh)

    @cached_property
    def unmet_kwh(self) -> Floats:
        """Without rounding dust."""
        return np.asarray(unmet_kwh(self.evaluation)[0])

    @property
    def served_kwh(self) -> Floats:
        return np.asarray(self.demand_kwh - self.unmet_kwh)

    @property
    def unmet_share(self) -> Floats:
        return np.asarray(self.unmet_kwh / self.demand_kwh)

    @property
    def renewable_share(self) -> Floats:
        return self._by_year(self.evaluation.renewable_share[0])

    @property
    def lifetime_share(self) -> float:
        """The renewable share of all the load that is served in all the years."""
        return float(self.renewable_share @ self.served_kwh / max(self.served_kwh.sum(), 1e-9))

    @property
    def co2_kg(self) -> Floats:
        return np.asarray(sum(machine.co2_kg(self.totals) for machine in self.case.machines))

    @cached_property
    def parts(self) -> list[LifeCycleCost]:
        return self.ledger.parts()

    @cached_property
    def total(self) -> LifeCycleCost:
        return combined("Total", self.parts)

    @property
    def capital(self) -> float:
        """Of the first stage."""
        return float(self.measures.capital)

    @property
    def capitals(self) -> list[float]:
        """Of each stage, in today's money."""
        return [float(self.measures.capital_of(at)) for at in range(len(self.case.stage_years))]

    @property
    def later_capital(self) -> float:
        """Of all stages after the first, in today's money."""
        return sum(self.capitals[1:])

    @cached_property
    def stage_designs(self) -> list[Design]:
        """What each of the case's stages builds, even if the design has no row for it."""
        return self.case.design(self.case.row(self.design)).by_stage

    @property
    def invests_later(self) -> bool:
        """Whether a later stage builds anything, or a genset is bought as needed."""
        return bool(self.later_capital or self.bought.any())

    @cached_property
    def capital_range(self) -> tuple[float, float] | None:
        """For the first stage, where eight in ten real projects came out.

        None if no price in it is an estimate.
        """
        machines = [a for a in self.owned if a.kind != "overhead" and not a.year]
        estimated = sum(float(np.sum(a.capital)) for a in machines if a.is_estimate)
        if not estimated:
            return None
        share = estimated / sum(float(np.sum(asset.capital)) for asset in machines)
        in_doubt = share * (self.capital - self.case.brief.table.costs.fixed_capital)
        low, high = (self.capital + in_doubt * (times - 1) for times in price_sets().spread)
        return low, high

    @property
    def npc(self) -> float:
        return float(self.measures.npc)

    @property
    def discounted_fuel_l(self) -> float:
        """What each unit of today's fuel price adds to the NPC."""
        time = self.case.timeline
        worth = growth(time.fuel_escalation, time.count) / growth(time.discount_rate, time.count)
        fuel_l = sum(machine.at_fuel_price_l(self.totals) for machine in self.case.machines)
        return float((worth * self.case.gensets.fuel_index * fuel_l).sum())

    @property
    def grant(self) -> float:
        """The present value of all stages' grants."""
        return self.case.setting.finance.subsidy * float(self.measures.capital_worth)

    @cached_property
    def annual_served_kwh(self) -> float:
        """The equivalent annual amount."""
        served_kwh = self.evaluation.demand_kwh - self.evaluation.totals.unmet_kwh
        return float(equivalent_annual(self.ledger, np.maximum(served_kwh, 0.0))[0])

    def per_kwh(self, present_value: float) -> float | None:
        """Over the discounted energy served; None if there is next to none."""
        setting = self.case.setting
        if self.annual_served_kwh < 1e-9 * setting.site.demand_kwh:
            return None
        return levelised_cost_per_kwh(present_value, self.annual_served_kwh, setting.finance)

    @property
    def lcoe_per_kwh(self) -> float | None:
        return self.per_kwh(self.npc)

    @property
    def first_year_cost_per_kwh(self) -> float | None:
        """At today's prices. Capital and replacements are spread over all the years."""
        total, ledger = self.total, self.ledger
        spread = self.per_kwh(float(total.capital + total.replacements - total.salvage))
        if spread is None or not self.served_kwh[0]:
            return None
        running = sum(float(bill.amounts[0, 0]) for bill in ledger.bills)
        standing = (asset for asset in ledger.assets if not asset.is_investment)
        running += sum(float(np.sum(asset.om_per_year)) for asset in standing)
        return spread + running / float(self.served_kwh[0])

    @property
    def tariff_per_kwh(self) -> float | None:
        """The price in today's money that covers every cost after the grant."""
        return self.per_kwh(self.npc - self.grant)

    @property
    def saving_share(self) -> float | None:
        """Of the cost of supply with nothing new; None if that serves too little to compare."""
        today = self.today or self
        cost, before = self.lcoe_per_kwh, today.lcoe_per_kwh
        if cost is None or not before or today.measures.unmet_share > 0.5:
            return None
        return 1 - cost / before

    def paid(self, kind: str) -> Floats:
        """From year 0, in each year's money. Discounted, all kinds sum to the NPC."""
        return np.asarray(self.ledger.as_paid(lambda line: line.kind == kind)[0])

    @property
    def runs_the_site(self) -> bool:
        """Where no gensets stand, the owner has nobody to sell to but the consumers."""
        return not self.case.gensets.fleet

    @cached_property
    def owner(self) -> Owner:
        today = self.today.evaluation if self.today else None
        return Owner(self.case, self.design, self.evaluation, today)

    @property
    def sold_kwh(self) -> Floats:
        return np.asarray(self.owner.sold_kwh[0])

    @cached_property
    def owned(self) -> list[Asset]:
        return [asset.single() for asset in self.owner.assets(self.case.setting.finance)]

    @cached_property
    def sales(self) -> Sales:
        return sales_of(self.sold_kwh, self.owner.bills[0])

    @property
    def priced(self) -> Priced:
        """The new plant as its owner sees it."""
        return Priced(self.owned, self.sales, self.parts)

    @cached_property
    def cash_flow(self) -> CashFlow:
        return cash_flow(self.owned, self.sales, self.case.setting.finance)

    def years(self) -> list[dict[str, Any]]:
        """As in the JSON. Money is each year's own, and paid at its end."""
        further_kwh, flow = self.case.demand.further_kwh, self.cash_flow
        columns = {
            "year": self.case.timeline.calendar,
            "load_kwh": self.demand_kwh - further_kwh,
            "served_kwh": self.served_kwh,
            "unmet_kwh": self.unmet_kwh,
            "diesel_kwh": self.totals.diesel_kwh,
            "renewable_share": self.renewable_share,
            "fuel_l": self.totals.genset_fuel_l,
            "co2_kg": self.co2_kg,
            "peak_kw": self.peak_kw,
            "firm_kw": self.firm_kw,
            "investment": self.paid("investment")[1:],
            "fuel_cost": self.paid("fuel")[1:],
            "carbon_cost": self.paid("carbon")[1:],
            "om": self.paid("om")[1:],
            "replacements": self.paid("replacements")[1:],
            "salvage": 0.0 - self.paid("salvage")[1:],
            "cost": self.ledger.as_paid(lambda _: True)[0, 1:],
            "present_cost": self.ledger.total()[0, 1:],
            "sold_kwh": self.sold_kwh,
            "owner_cash_flow": flow.net,
            "interest": flow.interest,
            "principal": flow.principal,
            "cfads": flow.cfads,
            "dscr": [known(cover) for cover in debt_cover(flow)],
            "desalination_kwh": np.full(self.case.timeline.count, float(further_kwh)),
            **gathered([machine.yearly(self) for machine in self.case.machines]),
        }
        rows = zip(*(np.asarray(column).tolist() for column in columns.values()), strict=True)
        return [dict(zip(columns, row, strict=True)) for row in rows]


_evaluated = SharedRuns[Evaluation](16 * YEARS_KEPT)
_evaluated_with_today = SharedRuns[tuple[Evaluation, Evaluation | None]](8 * YEARS_KEPT)


def life_of(case: Case, design: Design, with_today: bool = True) -> Life:
    """Simulates the design, and the island with nothing new, which only the owner's figures and
    the saving need. Other terms for the owner repeat neither.
    """

    def alone(_: Progress) -> Evaluation:
        return evaluate(case, case.row(design)[None], by_year=True)

    def beside_today(_: Progress) -> tuple[Evaluation, Evaluation | None]:
        owner = owner_of(case, design)
        return owner.evaluation, owner.today

    key = case.without_owner, design
    if not with_today:
        return Life(case, design, _evaluated.outcome(key, alone), None)
    own, today = _evaluated_with_today.outcome(key, beside_today)
    bare = case.todays_question
    return Life(case, design, own, today and Life(bare, bare.nothing_new, today, None))


@dataclass(frozen=True, eq=False)
class Plant:
    """One design with its life and every hour of one of its years, for the machines to describe."""

    life: Life
    year: PlantYear

    @property
    def case(self) -> Case:
        return self.life.case

    @property
    def design(self) -> Design:
        return self.life.design

    @cached_property
    def balance(self) -> Balance:
        """With the machines' own columns: the stores' flows, their levels, and then the rest."""
        machines, totals = self.case.machines, self.year.totals
        of_stores = gathered([own.hourly(self) for own in machines if own.is_store])
        further = dict(sorted(of_stores.items(), key=lambda column: column[0].endswith("_kwh")))
        further |= gathered([own.hourly(self) for own in machines if not own.is_store])
        return replace(
            self.year.balance,
            upper_reservoir_m3=further.pop("upper_reservoir_m3"),
            fossil_import_kwh=float(np.sum(sum(own.fossil_kwh(totals) for own in machines))),
            further=further,
        )

    def capital_of(self, group: str, factor: float = 1.0) -> str:
        """Of a group of assets, in words."""
        capital = sum(float(part.capital) for part in self.life.parts if part.group == group)
        return money(factor * capital, self.case.setting.currency)
