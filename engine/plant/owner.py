"""What the owner of the new plant buys and sells, measured against the island with nothing new."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.money.investor import Sales
from engine.money.life_cycle import Asset
from engine.money.parameters import Finance
from engine.plant.builds import Design
from engine.plant.case import Case
from engine.plant.evaluate import Evaluation, evaluate
from engine.plant.machines import SIZES
from engine.plant.machines.machine import Baseline
from engine.plant.scenario import Scenario
from engine.support.arrays import Floats


def builds_nothing(design: Design) -> bool:
    return not any(design.total[key] for key in SIZES)


def changes_nothing(design: Design) -> bool:
    """Whether it is the island as it is today, which takes imports by their cost."""
    return builds_nothing(design) and design.imports == "by-cost"


def by_year(evaluation: Evaluation, simulated: Floats) -> Floats:
    """Row × year of the project, from row × simulated year."""
    return np.asarray(simulated[:, evaluation.years.stands_for.argmax(axis=0)])


def unmet_kwh(evaluation: Evaluation) -> Floats:
    """Row × year, without rounding dust."""
    kwh, demand_kwh = evaluation.totals.unmet_kwh, evaluation.demand_kwh
    return by_year(evaluation, np.where(kwh > 1e-9 * demand_kwh, np.minimum(kwh, demand_kwh), 0.0))


def sales_of(sold_kwh: Floats, bills: Floats) -> Sales:
    """The last axis is the year."""
    mean_kwh = sold_kwh.mean(axis=-1)
    shares = sold_kwh / np.where(mean_kwh > 0, mean_kwh, 1.0)[..., None]
    return Sales(mean_kwh / 1000, 0.0, by_year=shares, fuel_bill=bills)


@dataclass(frozen=True, eq=False)
class Owner:
    """Of one design, in each row of a scenario. Arrays are row × year."""

    case: Case
    design: Design
    evaluation: Evaluation
    today: Evaluation | None  # None if the design changes nothing, or it was not asked for

    @cached_property
    def sold_kwh(self) -> Floats:
        """The load that is newly served, and what today's supply no longer has to give."""
        own, unserved_kwh = self.evaluation, unmet_kwh(self.evaluation)
        if builds_nothing(self.design) or not (self.today and own.baseline):
            return np.zeros_like(unserved_kwh)
        each = (machine.sold_kwh(own.totals, own.baseline) for machine in self.case.machines)
        more_kwh = by_year(own, sum(each) + np.zeros_like(own.totals.unmet_kwh))
        return np.asarray(np.maximum(unmet_kwh(self.today) - unserved_kwh + more_kwh, 0.0))

    @cached_property
    def bills(self) -> Floats:
        """In each year's money. Where no gensets stand, somebody must run even the old plant."""
        has_owner = not (builds_nothing(self.design) and self.case.gensets.fleet)
        paid = self.evaluation.ledger.as_paid(lambda line: has_owner and line.payer == "owner")
        return paid[:, 1:]

    @property
    def sales(self) -> Sales:
        return sales_of(self.sold_kwh, self.bills)

    def assets(self, finance: Finance) -> list[Asset]:
        owned = (asset for asset in self.evaluation.ledger.assets if asset.payer == "owner")
        return [replace(asset, has_reserve=finance.replacement_reserve) for asset in owned]


def owner_of(
    case: Case, design: Design, scenario: Scenario | None = None, today: Evaluation | None = None
) -> Owner:
    """Simulates the design and the island with nothing new.

    The latter's evaluation may be given as `today`, if the scenario changes nothing for it.
    """

    def run(question: Case, plant: Design, baseline: Baseline | None = None) -> Evaluation:
        rows = np.tile(question.row(plant), (scenario.rows if scenario else 1, 1))
        return evaluate(question, rows, by_year=True, scenario=scenario, baseline=baseline)

    if changes_nothing(design):
        return Owner(case, design, run(case, design), None)
    bare, without_genset = case.todays_question, None
    if scenario and not today:
        # In other weather, any other model's output would have to be worked out for nothing.
        today = run(bare, bare.nothing_new.but(turbine=design.turbine))
    elif not today:
        today = evaluate(bare, bare.row(bare.nothing_new)[None], by_year=True)
    if design.total.genset_kw and case.gensets.fleet and unmet_kwh(today).any():
        without_genset = run(case, design.without("genset_kw")).totals
    return Owner(case, design, run(case, design, Baseline(today.totals, without_genset)), today)
