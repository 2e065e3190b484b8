"""Designs through the hours of the years that are simulated, with the gensets that each needs."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.plant.balance import YEARS_KEPT
from engine.plant.builds import Build
from engine.plant.kernel import lanes as at
from engine.plant.kernel.conditions import Conditions
from engine.plant.kernel.hours import Group, Lanes, PlantYear, Totals, run_year, run_years
from engine.plant.scenario import Scenario, in_years
from engine.plant.station import Counts
from engine.plant.years import Years, one_year
from engine.search.threads import SharedRuns
from engine.support.arrays import Amount, Floats

if TYPE_CHECKING:
    from engine.plant.case import Case

ROUGH_DUST = 2e-7  # of demand: what single precision leaves unserved where nothing is


class Simulated(NamedTuple):
    totals: Totals  # design × simulated year
    cycles_per_year: Floats  # of each design's batteries
    bought: Counts  # design × year of the project: the gensets that have been bought as needed


def _lanes(
    case: Case, builds: Sequence[Build], years: Years, cycles: Amount, conditions: Conditions
) -> dict[int, Amount]:
    """Design × year."""
    rows = {own.name: at.SOURCES + i * at.LANES for i, own in enumerate(conditions.sources)}
    lanes = case.demand.lanes(years.simulated)
    for machine in case.used_machines:
        for row, values in machine.lanes(builds, years, cycles).items():
            lanes[rows.get(row, row)] = values
    for machine in case.used_machines:
        lanes |= machine.lanes_after(lanes, builds, years)
    if at.SET_POINT in lanes:  # gensets charge to it only under cycle charging
        lanes[at.SET_POINT] = lanes[at.SET_POINT] * lanes[at.CYCLES]
    return lanes


def _groups(
    case: Case,
    builds: Sequence[Build],
    years: Years,
    bought: Counts,
    scenario: Scenario,
    wanted: NDArray[np.bool_] | None = None,
) -> list[Group]:
    """Lanes run side by side if they share their turbine model, their gensets and the weather.

    `bought` and `wanted` are design × simulated year.
    """
    stages, station = builds[: len(case.stage_years)], case.station
    columns = [stages[0].sizes["turbine"], *(build.sizes["genset_kw"] for build in stages)]
    members: dict[tuple[float, ...], list[int]] = {}
    for design, key in enumerate(zip(*(column.tolist() for column in columns), strict=True)):
        members.setdefault(key, []).append(design)
    at_years, groups = years.simulated.astype(np.intp), []
    all_lanes = np.arange(bought.size).reshape(bought.shape)
    which = in_years(scenario.which, years.simulated) + np.zeros_like(all_lanes)
    has_begun = at_years[:, None] >= case.stage_years
    # Retirements and new gensets only add up, so their number tells the years apart.
    retired = (~station.stands[at_years]).sum(axis=1)
    most_changes = len(station.units) + len(stages)
    others = (bought * len(scenario.weathers) + which) * (most_changes + 1) + retired

    @cache
    def conditions(turbine: int, weather: int) -> Conditions:
        return case.conditions(turbine, scenario.weathers[weather])

    for (turbine, *new_kw), designs in members.items():
        begun_kw, lanes = has_begun * new_kw, all_lanes[designs]
        lineups = others[designs] + (begun_kw > 0).sum(axis=1)
        if wanted is not None:
            lanes, lineups = lanes[wanted[designs]], lineups[wanted[designs]]
        for lineup in set(lineups.ravel().tolist()):
            own = lanes[lineups == lineup]
            design, year = divmod(int(own[0]), len(at_years))
            gensets, units = station.lineup(
                at_years[year], begun_kw[year].tolist(), int(bought[design, year])
            )
            groups.append(Group(conditions(int(turbine), which[design, year]), gensets, own, units))
    return groups


def _inputs(lanes: Lanes, groups: Sequence[Group]) -> Hashable:
    """All that one design's years depend on. It holds no price, so a new one repeats none."""
    content = tuple((row, np.asarray(values).tobytes()) for row, values in lanes.items())
    gensets = tuple((own.gensets, own.lanes.tobytes(), str(own.units)) for own in groups)
    return replace(groups[0].conditions), gensets, content  # a copy has none of the large tables


def _run_design(lanes: Lanes, groups: Sequence[Group], units: int) -> Totals:
    """One design's totals in each year. Where the years are all alike, only one is run."""
    years = sum(len(group.lanes) for group in groups)
    by_year = [np.ravel(values) for values in lanes.values()]
    if len(groups) > 1 or any(len(values) > 1 and np.ptp(values) for values in by_year):
        return run_years(lanes, (1, years), groups, units)
    first = {row: values[0] for row, values in zip(lanes, by_year, strict=True)}
    totals = run_years(first, (1, 1), [groups[0]._replace(lanes=groups[0].lanes[:1])], units)
    return Totals._make(total.repeat(years, axis=1) for total in totals)


_kept_totals = SharedRuns[Totals](24 * YEARS_KEPT)
_kept_hours = SharedRuns[PlantYear](YEARS_KEPT)


def _totals(lanes: Lanes, groups: Sequence[Group], units: int) -> Totals:
    """Of a single design."""
    key = _inputs(lanes, groups), units
    return _kept_totals.outcome(key, lambda _: _run_design(lanes, groups, units))


def one_year_of(
    case: Case, row: Floats, year: int, cycles: float = 0.0, bought: int = 0
) -> tuple[Lanes, Group]:
    """One design in one year, counted from zero.

    Its batteries see these cycles a year, and this many gensets have been bought as needed.
    """
    builds, years = case.builds(row[None]), one_year(year)
    (group,) = _groups(case, builds, years, np.array([[bought]]), case.as_planned)
    return _lanes(case, builds, years, cycles, group.conditions), group


def hours_of(case: Case, row: Floats, year: int, cycles: float = 0.0, bought: int = 0) -> PlantYear:
    """Every hour of such a year."""
    lanes, group = one_year_of(case, row, year, cycles, bought)
    return _kept_hours.outcome(
        _inputs(lanes, [group]), lambda _: run_year(group.conditions, group.gensets, lanes)
    )


def past_hours(case: Case) -> Floats | None:
    """Of each genset of the fleet. Where nobody has counted them, it has run in every year of its
    age as it does with nothing new.
    """
    station = case.station
    ages_years = np.array(case.gensets.ages_years)[station.kind_of_unit]
    counted = [unit.hours_run for unit in station.units]
    if not (ages_years.any() or any(counted)):
        return None
    hours = np.zeros(len(counted))
    if ages_years.any():
        bare = case.todays_question
        lanes, group = one_year_of(bare, bare.row(bare.nothing_new), 0)
        totals = _totals(lanes, [group._replace(units=slice(None))], len(group.gensets.units_kw))
        hours = ages_years * totals.genset_hours[0, 0]
    return np.array(
        [own if given is None else given for own, given in zip(hours, counted, strict=True)]
    )


@dataclass(frozen=True, eq=False)
class _Run:
    case: Case
    builds: Sequence[Build]
    years: Years
    scenario: Scenario
    is_rough: bool
    peaks_kw: Floats

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.builds[0].sizes["turbine"]), len(self.years.simulated)

    def lanes(self, cycles: Amount) -> dict[int, Amount]:
        case, scenario = self.case, self.scenario
        conditions = case.conditions(int(self.builds[0].sizes["turbine"][0]))
        lanes = _lanes(case, self.builds, self.years, cycles, conditions)
        if scenario is case.as_planned:
            return lanes
        for machine in case.used_machines:
            lanes |= machine.in_scenario(lanes, scenario, self.years)
        lanes[at.DEMAND] = lanes[at.DEMAND] * scenario.demand_factor
        return lanes | {at.MORE_DEMAND: scenario.demand_factor - 1}

    def _totals(
        self, lanes: Lanes, bought: Counts, earlier: tuple[Totals, Counts] | None = None
    ) -> Totals:
        """Of many designs, only the lanes with other gensets than in an earlier run run again."""
        case = self.case
        is_single = self.shape[0] == 1 and not self.is_rough and self.scenario is case.as_planned
        units = case.station.columns(case.station.most_bought(self.peaks_kw))
        wanted = None if is_single or not earlier else bought != earlier[1]
        groups = _groups(case, self.builds, self.years, bought, self.scenario, wanted)
        if is_single:
            return _totals(lanes, groups, units)
        totals = run_years(lanes, self.shape, groups, units, self.is_rough)
        if earlier:
            is_same = bought == earlier[1]
            for new, old in zip(totals, earlier[0], strict=True):
                new[is_same] = old[is_same]
        return totals

    def with_enough_gensets(self, lanes: Lanes, cycles: Amount) -> tuple[Totals, Counts]:
        """Those that firm capacity needs, and one more for as long as too much goes unserved."""
        case, station, at_years = self.case, self.case.station, self.years.simulated.astype(np.intp)
        bought = station.bought_for_firm_capacity(self.builds, cycles, self.peaks_kw)
        bought = np.broadcast_to(bought, (self.shape[0], case.timeline.count))
        totals, enough = self._totals(lanes, bought[:, at_years]), station.enough_for(self.peaks_kw)
        while enough.any():
            demand_kwh = case.demand.kwh(self.scenario.demand_factor)[..., at_years]
            most_kwh = (
                case.brief.goals.max_unmet + ROUGH_DUST * self.is_rough + 1e-12
            ) * demand_kwh
            then = bought[:, at_years]
            is_short = (totals.unmet_kwh > most_kwh) & (then < enough[..., at_years])
            if not is_short.any():
                break
            needed = np.minimum((is_short * (then + 1))[:, self.years.nearest], enough)
            bought = np.maximum.accumulate(np.maximum(bought, needed), axis=1)
            totals = self._totals(lanes, bought[:, at_years], (totals, then))
        return totals, bought


def simulate(
    case: Case, builds: Sequence[Build], years: Years, scenario: Scenario, is_rough: bool
) -> Simulated:
    peaks_kw = case.demand.peaks_at(scenario.demand_factor)
    run, assumed = _Run(case, builds, years, scenario, is_rough, peaks_kw), years.cycles_per_year
    lanes = run.lanes(assumed or 0.0)
    totals, bought = run.with_enough_gensets(lanes, assumed or 0.0)
    cycles = case.battery.cycles_per_year(builds, (totals.throughput_kwh * years.shares).sum(1))
    if assumed is None and case.brief.table.future.battery_fade and cycles.any():
        # Hard use brings a new battery sooner.
        worn = run.lanes(cycles[:, None])
        if not np.allclose(worn[at.USABLE], lanes[at.USABLE], rtol=1e-13, atol=0):
            totals, bought = run.with_enough_gensets(worn, cycles[:, None])
    return Simulated(totals, cycles, bought)
