"""Designs through the years: their ledger and their goals, for one or thousands."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.money import prices
from engine.money.ledger import Ledger
from engine.money.life_cycle import (
    Asset,
    Periods,
    altered,
    present_values,
    total_capital,
    worth_by_year,
)
from engine.plant.balance import renewable_share
from engine.plant.builds import Build
from engine.plant.case import Case
from engine.plant.goals import Measures
from engine.plant.kernel.hours import Totals
from engine.plant.machines import COLUMN, KINDS
from engine.plant.machines.machine import Baseline, Machine, Use
from engine.plant.scenario import Scenario
from engine.plant.simulation import ROUGH_DUST, simulate
from engine.plant.stages import MOST_LATER_STAGES, SIZE_COLUMNS
from engine.plant.station import Counts
from engine.plant.years import Years
from engine.support.arrays import Amount, Floats

_IS_OF_KIND = np.array([np.isin(range(len(COLUMN)), own) for own in KINDS.values()], dtype=float)


class Supply(NamedTuple):
    """How the designs serve the load. Arrays are design × simulated year."""

    totals: Totals
    cycles_per_year: Floats  # of each design's batteries
    bought: Counts  # design × year of the project: the gensets that have been bought as needed
    demand_kwh: Floats  # by simulated year alone, unless a scenario gives each row its own
    renewable_share: Floats
    diesel_share: Floats  # above one if gensets feed the stores' losses
    unmet_share: Floats


class Evaluation(NamedTuple):
    years: Years
    totals: Totals  # design × simulated year
    demand_kwh: Floats  # as in `Supply`
    renewable_share: Floats  # design × simulated year
    cycles_per_year: Floats  # of each design's batteries
    bought: Counts  # design × year of the project: the gensets that have been bought as needed
    peaks_kw: Floats  # by year of the project
    ledger: Ledger
    measures: Measures
    baseline: Baseline | None


def builds_something(rows: Floats) -> Floats:
    return np.asarray(rows[:, SIZE_COLUMNS].any(axis=1), dtype=float)


def _kinds(rows: Floats) -> Floats:
    """How many kinds of machine each design has, as a planner counts them."""
    has_each = np.einsum("dc,kc->dk", rows[:, : len(COLUMN)], _IS_OF_KIND) > 0
    return np.asarray(has_each.sum(axis=1), dtype=float)


def _dated(asset: Asset, build: Build, machine: Machine) -> Asset:
    trend = machine.table.future.trend_of(machine.key)
    if build.is_paid:
        capital = asset.capital * trend.factor(build.year) if build.year else asset.capital
        return altered(asset, capital=capital, year=build.year, trend=trend, machine=machine.key)
    asset = altered(asset, trend=trend, machine=machine.key)
    if asset.kind == "diesel":  # the fleet ages by its hours, and is one part with the new unit
        return asset
    owned = asset.standing(build.year, build.retires)
    return altered(owned, name=f"Existing: {asset.name}", group="Existing")


def _assets(case: Case, build: Build, use: Use) -> list[Asset]:
    return [
        _dated(asset, build, machine)
        for machine in case.used_machines
        if machine.is_priced_in(build)
        for asset in machine.assets(build, use)
    ]


def _stage_assets(case: Case, use: Use, capital_factor: Amount) -> list[list[Asset]]:
    """Each stage's machines and overheads. The first that builds anything pays the fixed costs."""
    stages, has_begun = [], False
    for build in use.stages:
        assets = _assets(case, build, use)
        plant = [asset for asset in assets if asset.kind != "diesel"]
        overheads = []
        if case.setting.costs.other_share:
            overheads += prices.with_other_costs(plant, case.setting.costs)[-1:]
        is_built = np.any([build.sizes[key] for key in case.sizes], axis=0)
        overheads += case.prices.on_top_of(assets)
        overheads += case.prices.fixed(np.asarray(is_built > has_begun, dtype=float))
        plant += [altered(own, year=build.year) for own in overheads] if build.year else overheads
        if np.any(capital_factor != 1):
            plant = [asset.scaled(capital=capital_factor) for asset in plant]
        stages.append(plant + [asset for asset in assets if asset.kind == "diesel"])
        has_begun = has_begun | is_built
    return stages


def _ledger(
    case: Case, stages: Sequence[list[Asset]], use: Use, periods: Periods, energy_factor: Amount
) -> Ledger:
    assets = [asset for stage in stages for asset in stage]
    assets += [asset for own in case.owned for asset in _assets(case, own.build, use)]
    assets += case.gensets.bought_as_needed(use)
    bills = [bill for machine in case.used_machines for bill in machine.bills(use)]
    if np.any(energy_factor != 1):
        bills = [
            bill
            if bill.kind in ("om", "carbon")
            else bill._replace(amounts=bill.amounts * energy_factor)
            for bill in bills
        ]
    return Ledger(periods, use.years.stands_for, assets, bills)


def equivalent_annual(
    ledger: Ledger, amounts: Floats, escalation: float | None = None, index: Amount = 1.0
) -> Floats:
    """The amount that, in every year, has the present value of these (design × simulated year)."""
    worth = ledger.worth(amounts, escalation, index).sum(axis=1)
    return np.asarray(worth / (worth_by_year(ledger.periods, escalation).sum(axis=1) * index).sum())


def _firm_share(case: Case, use: Use, peaks_kw: Floats) -> Amount:
    """The least of any year, up to one; and one where the goal is not set or cannot be missed."""
    station = case.station
    if station.buys or station.is_firm_by_itself(peaks_kw):
        return 1.0
    cycles = use.years.cycles_per_year
    cycles_per_year = use.cycles_per_year[:, None] if cycles is None else cycles
    firm_kw = station.firm_kw(use.builds, cycles_per_year, use.bought, case.gensets.spare_units)
    return np.asarray(np.minimum(firm_kw / peaks_kw, 1.0).min(axis=1))


def _later_salvage(case: Case, stages: Sequence[list[Asset]], periods: Periods) -> Amount:
    """Its present value, where the aim counts the grant.

    A late stage could otherwise get more in grant and salvage than it costs, and grow without end.
    """
    later = [asset for assets in stages[1:] for asset in assets if case.brief.goals.grant_share]
    values = (present_values(asset, periods) for asset in later)
    return -sum((own["salvage"].sum(axis=-1) for own in values if "salvage" in own), 0.0)


def supply(
    case: Case, builds: Sequence[Build], years: Years, scenario: Scenario, is_rough: bool
) -> Supply:
    totals, cycles, bought = simulate(case, builds, years, scenario, is_rough)
    demand_kwh = case.demand.kwh(scenario.demand_factor)[..., years.simulated.astype(np.intp)]
    served_kwh = np.maximum(demand_kwh - totals.unmet_kwh, 0.0)
    fossil_kwh = np.maximum(totals.diesel_kwh - totals.diesel_spilled_kwh, 0.0)
    fossil_kwh += sum(machine.fossil_kwh(totals) for machine in case.used_machines)
    return Supply(
        totals,
        cycles,
        bought,
        demand_kwh,
        renewable_share(fossil_kwh, served_kwh),
        np.where(served_kwh > 1e-6, fossil_kwh / np.maximum(served_kwh, 1e-6), 1.0),
        np.maximum(totals.unmet_kwh / demand_kwh - ROUGH_DUST * is_rough, 0.0),
    )


def evaluate(
    case: Case,
    rows: Floats,
    years: Years | None = None,
    *,
    is_rough: bool = False,
    by_year: bool = False,
    scenario: Scenario | None = None,
    baseline: Baseline | None = None,
) -> Evaluation:
    """Each row is a design. They run through these years, or else through all.

    A rough run is in single precision. `by_year` keeps the ledger year by year, and with a
    `baseline` it tells the owner's share of the bills.
    """
    timeline, finance, builds = case.timeline, case.setting.finance, case.builds(rows)
    scenario = scenario or case.as_planned
    years = years or (timeline.each_year if scenario.differs_by_year else timeline.every_year)
    served = judged = supply(case, builds, years, scenario, is_rough)
    if case.brief.goals.margin:
        judged = supply(case, builds, years, case.bad_year, is_rough)
    totals, cycles, bought, demand_kwh, shares, *_ = served
    use = Use(builds, scenario, years, totals, cycles, bought, case.past_hours, baseline)
    periods = Periods.yearly(finance) if by_year else Periods.whole(finance)
    stages = _stage_assets(case, use, scenario.capital_factor)
    ledger = _ledger(case, stages, use, periods, scenario.energy_factor)

    stands_for = years.stands_for if by_year or timeline.has_targets else years.stands_for[:, :0]
    then = years.nearest[timeline.target_year]
    peaks_kw = case.demand.peaks_at(scenario.demand_factor)
    per_unserved_kwh = case.brief.table.costs.unserved_per_kwh
    capitals, nothing = np.zeros((1 + MOST_LATER_STAGES, len(rows))), np.zeros(len(rows))
    capitals[: len(stages)] = [total_capital(assets) + nothing for assets in stages]
    discounts = (1 + periods.real_rate) ** -np.array(case.stage_years, dtype=float)
    capital_worth = np.einsum("s,sd->d", discounts, capitals[: len(stages)])
    fuel_prices = timeline.fuel_escalation, case.gensets.fuel_index
    measures = Measures(
        npc=ledger.npc + nothing,
        capital=capitals[0],
        renewable_share=shares[:, then],
        diesel_share=judged.diesel_share[:, then],
        unmet_share=judged.unmet_share.max(axis=1),
        fuel_l=equivalent_annual(ledger, totals.genset_fuel_l, *fuel_prices),
        kinds=_kinds(rows),
        firm_share=_firm_share(case, use, peaks_kw) + nothing,
        capital_worth=capital_worth,
        grant_base=capital_worth - _later_salvage(case, stages, periods),
        unserved_cost=per_unserved_kwh * ledger.worth(totals.unmet_kwh).sum(axis=1)
        if per_unserved_kwh
        else nothing,
        later_capitals=capitals[1:].T,
        diesel_shares=np.einsum("ds,sy->dy", judged.diesel_share, stands_for),
    )
    return Evaluation(
        years, totals, demand_kwh, shares, cycles, bought, peaks_kw, ledger, measures, baseline
    )
