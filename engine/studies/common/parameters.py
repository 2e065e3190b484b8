"""The keys that `[wind_hydro]` and `[firm_power]` both have."""

from typing import Any, ClassVar

from engine.equipment.parameters import HydroMachines, Pipe
from engine.support.declarations import SHARE, Parameters, parameter


def lake_exists() -> Any:
    """The declaration of `lower_reservoir_exists`."""
    return parameter(False, "The lower reservoir exists", "", "An existing lake costs nothing.")


def upper_lake() -> Any:
    """The declaration of `upper_lake_m3`."""
    help = "Only the part of the upper reservoir beyond its volume is paid for. If 0, the hill's."
    return parameter(0.0, "Existing upper lake", "m³", help, ge=0, le=1e11)


class PumpedPlant(Parameters):
    table: ClassVar[str]  # its name in a project, for messages

    turbine: str | None = parameter(
        None, "Turbine model", "", "If empty, the largest that is at most a third of the peak load."
    )
    hub_height_m: float | None = parameter(
        None, "Hub height", "m", "If empty, the model's own.", ge=2, le=300
    )
    availability: float = parameter(
        0.95, "Turbine availability", SHARE,
        "The part of the time that a turbine is fit to run. A real farm's output already has it.",
        ge=0.1, le=1,
    )
    lower_reservoir_m3: float | None = parameter(
        None, "Lower reservoir", "m³",
        "Its usable volume. If empty, the hill's lake, or else that of the upper one.",
        ge=1, le=1e11,
    )
    static_head_m: float | None = parameter(
        None, "Head", "m",
        "The height between the reservoirs' floors. If empty, the hill's, or else 200 m.",
        ge=10, le=2000,
    )
    upper_depth_m: float = parameter(
        10.0, "Upper reservoir's depth", "m", "Its level adds to the head.", ge=0, le=200
    )
    lower_depth_m: float = parameter(
        10.0, "Lower reservoir's depth", "m", "Its level takes from the head.", ge=0, le=200
    )
    dead_share: float = parameter(
        0.05, "Dead volume", SHARE, "The part of each reservoir that is never drawn.", ge=0, le=0.8
    )
    initial_level: float | None = parameter(
        None, "Level on 1 January", SHARE,
        "Of the usable water. If empty, where the end of the year leaves it.", ge=0, le=1,
    )
    pipe: Pipe = Pipe()
    machines: HydroMachines = HydroMachines()
