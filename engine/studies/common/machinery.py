"""A study's design as bare machines, which Compare runs through Plan's model."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.equipment.parameters import BatteryModel, Strategy, TurbineModel, TurbineType
from engine.plant.machines.wind import Farm


def orderable(size: float) -> float:
    """A size that a formula gave, to three digits."""
    return float(f"{size:.3g}")


def farm(
    model: TurbineModel, rated_kw: float, hub_height_m: float | None, price: float | None = None
) -> tuple[Farm, ...]:
    """The nearest whole number of turbines to a rating; nothing for a rating of zero."""
    kind = TurbineType(model=model.name, hub_height_m=hub_height_m, price=price)
    return (Farm(kind, max(round(rated_kw / model.rated_kw), 1)),) if rated_kw else ()


@dataclass(frozen=True, kw_only=True)
class Machinery:
    farms: tuple[Farm, ...] = ()
    pv_kw: float = 0.0
    battery: BatteryModel | None = None  # None: lithium-ion at the project's price
    store_noun: str = "battery"
    battery_kwh: float = 0.0
    converter_kw: float = 0.0
    hydro_kw: float = 0.0
    pumping_kw: float = 0.0  # in all, with the reversible units
    reservoir_kwh: float = 0.0
    strategy: Strategy = "load-following"

    is_token: bool = False  # the method must name a design, but finds none worth building
    has_old_prices: bool = False
    knows_old_wind: bool = False  # its study has the wind that exists
    flags: Sequence[str] = ()  # its study's conditions that it misses
    differences: Sequence[str] = ()  # what its study does, each to follow "It"
