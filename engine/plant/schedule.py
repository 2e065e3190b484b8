"""What is built, replaced and retired in which year, read from one design's ledger."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from engine.money.life_cycle import Asset
from engine.money.renewals import Renewals
from engine.plant.builds import Design

if TYPE_CHECKING:
    from engine.plant.case import Case
    from engine.plant.life import Life

PROJECT = "project"  # stands for the costs that are no machine, such as engineering
_ORDER = ("retire", "build", "replace")


class Event(NamedTuple):
    year: int  # the first with what is built, the first without what retires, or that of paying
    action: Literal["build", "replace", "retire"]
    machine: str
    size: float
    unit: str
    cost: float  # at that day's price, in today's money
    is_of_a_stage: bool = False  # or else the island's plant and its gensets need it anyway

    def summary(self) -> dict[str, Any]:
        """As in the JSON."""
        return {key: value for key, value in self._asdict().items() if key != "is_of_a_stage"}


def _main_sizes(case: Case, design: Design) -> dict[str, tuple[float, str]]:
    """By the key of each machine in the design: its first size, and the unit of that."""
    sizes = {own.key: own.sizes()[0] for own in case.machines if own.is_in(design)}
    return {key: (design[size.key], size.unit or size.key) for key, size in sizes.items()}


def _stages(life: Life) -> Iterator[Event]:
    case = life.case
    for year, design in zip(case.stage_years, life.stage_designs, strict=True):
        costs: dict[str, float] = {}
        for asset in (asset for asset in life.owned if asset.year == year):
            key = asset.machine or PROJECT
            costs[key] = costs.get(key, 0.0) + float(asset.capital)
        sizes = _main_sizes(case, design) | ({PROJECT: (1, "")} if costs.get(PROJECT) else {})
        first = int(case.timeline.calendar[year])
        for key, (size, unit) in sizes.items():
            yield Event(first, "build", key, size, unit, costs[key], True)


def _bought_gensets(life: Life) -> Iterator[Event]:
    for asset in life.ledger.assets:
        if asset.is_paid and asset.payer == "utility":
            for year, size_kw, cost in np.broadcast(asset.year, asset.quantity, asset.capital):
                year = int(life.case.timeline.calendar[int(year)])
                yield Event(year, "build", asset.machine, float(size_kw), "kW", float(cost))


def _replacements_of(asset: Asset, life: Life) -> Iterator[Event]:
    timeline, unit = life.case.timeline, asset.unit or "turbines"
    each = np.broadcast(*asset.renewals, asset.quantity, asset.first_replacement_price)
    for life_years, bought, size, price in each:
        renewals = Renewals(float(life_years), float(bought))
        for time in renewals.times(timeline.count).tolist() if price else ():
            year = int(timeline.calendar[max(int(np.ceil(time - 1e-9)) - 1, 0)])
            cost = float(price * asset.trend.factor(time))
            yield Event(
                year, "replace", asset.machine, float(size), unit, cost, asset.payer == "owner"
            )


def _retirements(case: Case) -> Iterator[Event]:
    years = case.timeline.calendar
    for unit in case.station.units:
        if unit.retires and unit.retires <= years[-1]:
            yield Event(unit.retires, "retire", case.gensets.key, unit.rated_kw, "kW", 0.0)
    for own in case.owned:
        if own.build.retires and own.build.retires < len(years):
            for key, size in _main_sizes(case, own.design.without("genset_kw")).items():
                yield Event(int(years[int(own.build.retires)]), "retire", key, *size, 0.0)


def schedule(life: Life) -> list[Event]:
    """By year. A replacement stands in the year whose cost it is part of."""
    renewed = (a for a in life.ledger.assets if a.life_years is not None and a.retires is None)
    events = [*_stages(life), *_bought_gensets(life), *_retirements(life.case)]
    events += [event for asset in renewed for event in _replacements_of(asset, life)]
    return sorted(events, key=lambda event: (event.year, _ORDER.index(event.action)))
