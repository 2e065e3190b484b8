"""What a planner asks of Plan."""

from dataclasses import dataclass

from engine.equipment.island import Quotes
from engine.equipment.parameters import Reserve
from engine.equipment.waterway import Waterway
from engine.plant.goals import Aims
from engine.plant.machines.wind import Farm
from engine.plant.parameters import Plan
from engine.site.risk_table import Risk


@dataclass(frozen=True, kw_only=True)
class Brief:
    """Plan's table, with the island's hill, its quotes and the goals."""

    table: Plan
    goals: Aims
    has_hill: bool | None  # None: nobody has said
    is_head_given: bool
    waterway: Waterway
    quotes: Quotes
    risk: Risk
    pins: tuple[Plan, ...]
    # The sizes that sliders hold in the first of several stages.
    first_sizes: tuple[tuple[str, float], ...] = ()
    # For another study's design: its turbines, of which the first kind is the design's own.
    farms: tuple[Farm, ...] = ()
    store_noun: str = "battery"
    is_borrowed: bool = False  # whether the design is another study's
    sun_factor: float = 1.0  # for asking what if

    @property
    def reserve(self) -> Reserve:
        return Reserve.model_construct(**self.table.operation.reserve.model_dump(exclude_none=True))
