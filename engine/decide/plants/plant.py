"""A design of any study, in the terms that they all share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from engine.decide.year import Weather, Year
from engine.money import prices
from engine.money.assets import Asset
from engine.money.parameters import Costs
from engine.project import Project
from engine.runs.result import Found


@dataclass(frozen=True, eq=False)
class Plant:
    study: str
    project: Project  # with this design set
    found: Found  # its study's own result
    description: str
    lines: dict[str, str]  # its parts, in words
    year: Year
    rerun: Callable[[Weather], Year]  # the same machines in another year
    has_pv: bool = False
    is_scaled: bool = False  # it serves a load that is not the island's
    assumes_hill: bool = False  # it pumps water, and the project gives no head
    has_old_prices: bool = False
    flags: list[str] = field(default_factory=list)  # its study's conditions that it misses
    notes: list[str] = field(default_factory=list)  # where the footing differs from its study's


def keys_of(table: Any, *names: str) -> dict[str, Any]:
    return {name: getattr(table, name) for name in names}


def with_parts(assets: list[Asset], more: list[Asset], costs: Costs, less: str = "") -> list[Asset]:
    """The other costs follow the new total."""
    kept = [asset for asset in assets if asset.name not in (prices.OTHER_COSTS, less)]
    return prices.with_other_costs(kept + more, costs)
