"""The `[hill]` and `[quotes]` tables: facts about the island that belong to no study."""

from typing import Self

from pydantic import model_validator

from engine.equipment.parameters import BatteryModel, HydroEfficiencies, Pipe, TurbineType
from engine.support.declarations import Parameters, parameter


class Hill(Parameters):
    head_m: float | None = parameter(
        None,
        "Head",
        "m",
        "The height between the reservoirs' floors. If empty, 200 m.",
        ge=10,
        le=2000,
    )
    lower_reservoir_exists: bool = parameter(
        False, "The lower reservoir exists", "", "An existing lake costs nothing."
    )
    lower_reservoir_m3: float | None = parameter(
        None,
        "Existing lower lake",
        "m³",
        "Its usable volume. If empty, as much as is needed.",
        if_empty="enough",
        ge=1,
        le=1e11,
    )
    upper_lake_m3: float = parameter(
        0.0,
        "Existing upper lake",
        "m³",
        "Its usable volume. Only the part of the upper reservoir beyond it is paid for.",
        ge=0,
        le=1e11,
    )
    pipe: Pipe = Pipe()
    machines: HydroEfficiencies = HydroEfficiencies()


class Quotes(Parameters):
    turbines: tuple[TurbineType, ...] = parameter(
        (),
        "Turbine quotes",
        "",
        "One row for each model that you have a price or a tower for.",
        max_length=200,
    )
    batteries: tuple[BatteryModel, ...] = parameter(
        (), "Battery quotes", "", "Each is bought in whole units.", max_length=8
    )

    @model_validator(mode="after")
    def _one_row_each(self) -> Self:
        names = {
            "turbines": [kind.model for kind in self.turbines],
            "batteries": [model.name for model in self.batteries],
        }
        for key, listed in names.items():
            if twice := [name for name in listed if listed.count(name) > 1]:
                raise ValueError(f"quotes.{key} has more than one row for '{twice[0]}'.")
        return self
