"""The `[microgrid]` table."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from engine.equipment.parameters import BatteryModel, Reserve, Strategy, TurbineType
from engine.search.ranges import Range
from engine.support.declarations import MONEY, SHARE, Parameters, parameter

MAX_TURBINE_TYPES = 4

_Count = Annotated[int, Field(ge=0, le=100_000)]
_UnitNumber = Annotated[int, Field(ge=1, le=1500)]


class Heat(Parameters):
    load: float = parameter(
        0.0, "Heat load", SHARE, "In each hour, as a share of the electric load.", ge=0, le=10
    )
    from_surplus: bool = parameter(
        True, "Heat from surplus", "", "A dump load turns surplus electricity into heat."
    )
    dump_load_kw: float | None = parameter(
        None, "Dump load", "kW", "Its rating. If empty, as large as the heat load.", ge=0, le=1e8
    )
    from_gensets: bool = parameter(
        True, "Heat from gensets", "", "Waste heat is recovered from running gensets."
    )
    recovery: float = parameter(
        0.25, "Heat recovered", SHARE, "Of a genset's waste heat.", ge=0, le=1
    )
    boiler_kwh_per_l: float = parameter(
        8.365, "Boiler yield", "kWh/L", "A diesel boiler makes the rest of the heat.", ge=1, le=11
    )


class Limits(Parameters):
    max_unmet: float = parameter(
        0.001, "Most unmet load", SHARE, "Of the year's demand.", ge=0, le=1
    )
    max_shortage: float = parameter(
        0.01, "Most capacity shortage", SHARE,
        "Load and reserve that running capacity does not cover, over the year's demand.",
        ge=0, le=10,
    )
    min_renewable_share: float = parameter(
        0.0, "Least renewable share", SHARE, "Of the load that is served.", ge=0, le=1
    )
    max_fuel_l: float | None = parameter(
        None, "Most fuel", "L", "A year, boiler included. If empty, no limit.", if_empty="no limit",
        ge=0, le=1e12,
    )
    max_capital: float | None = parameter(
        None, "Most capital", MONEY, "If empty, no limit.", if_empty="no limit", ge=0, le=1e15
    )


class MicrogridSearch(Parameters):
    pv_kw: Range = Range()
    converter_kw: Range = Range()
    turbines: tuple[Range, ...] = parameter(
        (), "Turbines to try", "", "One range for each turbine type, in their order.",
        max_length=MAX_TURBINE_TYPES,
    )
    batteries: tuple[Range, ...] = parameter(
        (), "Batteries to try", "", "One range for each battery type; a design has one type.",
        max_length=8,
    )
    genset_units: tuple[_UnitNumber, ...] | None = parameter(
        None, "Gensets to try in and out", "",
        "By their numbers in the fleet; the others are out. If empty, the design's own stay in.",
        max_length=8,
    )
    strategy: Literal["both", "load-following", "cycle-charging"] = parameter(
        "both", "Strategies to try", "", "Each design is run under these."
    )
    whole_front: bool = parameter(
        False, "Find the whole front", "",
        "The least cost for every renewable share, to a tenth of a point. It takes longer.",
    )


class Microgrid(Parameters):
    replaces: ClassVar = {"batteries": ("autonomy_hours",), "autonomy_hours": ("batteries",)}

    pv_kw: float | None = parameter(
        None, "PV", "kW", "If empty, for about a quarter of the demand.", ge=0, le=1e8
    )
    turbines: tuple[_Count, ...] | None = parameter(
        None, "Wind turbines", "",
        "How many of each turbine type. If empty, enough of the first for the demand.",
        max_length=MAX_TURBINE_TYPES,
    )
    battery: str | None = parameter(
        None, "Battery type", "", "By its name. If empty, the first."
    )
    batteries: int | None = parameter(
        None, "Batteries", "", "How many. If empty, from the autonomy.", ge=0, le=100_000
    )
    autonomy_hours: float | None = parameter(
        None, "Battery autonomy", "h",
        "A first guess in place of a number of batteries: hours of mean load, about 4 if empty.",
        ge=0, le=2000,
    )
    converter_kw: float | None = parameter(
        None, "Converter", "kW",
        "Links PV and batteries to the load, both ways. If empty, about 70% of the peak load.",
        ge=0, le=1e8,
    )
    genset_units: tuple[_UnitNumber, ...] | None = parameter(
        None, "Gensets in use", "", "By their numbers in the fleet, from 1. If empty, all.",
        max_length=50,
    )
    strategy: Strategy = parameter(
        "load-following", "Dispatch", "",
        "Load following: gensets make only what is lacking. Cycle charging: they charge too.",
    )
    set_point: float = parameter(
        0.8, "Set point", SHARE, "Cycle charging goes on until this state of charge.", ge=0, le=1
    )
    initial_charge: float | None = parameter(
        None, "Charge on 1 January", SHARE,
        "Of the usable capacity. If empty, where the end of the year leaves it.", ge=0, le=1,
    )
    converter_efficiency: float = parameter(
        0.95, "Converter efficiency", SHARE, "In either direction.", ge=0.5, le=1
    )
    turbine_types: tuple[TurbineType, ...] | None = parameter(
        None, "Turbine types", "",
        "Up to four at once. If empty, the island's first quotes, or else one that suits the load.",
        max_length=MAX_TURBINE_TYPES,
    )
    battery_types: tuple[BatteryModel, ...] | None = parameter(
        None, "Battery types", "",
        "If empty, the island's quotes, or else lithium-ion units of half an hour's mean load.",
        min_length=1, max_length=8,
    )
    reserve: Reserve = Reserve()
    heat: Heat = Heat()
    limits: Limits = Limits()
    search: MicrogridSearch = MicrogridSearch()

    @field_validator("turbines", mode="before")
    @classmethod
    def _one_count_is_a_list(cls, value: Any) -> Any:
        return [value] if type(value) in (int, float) else value

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        self.refuse_replaced_keys("microgrid")
        names = [model.name for model in self.battery_types or ()]
        if len(set(names)) < len(names):
            raise ValueError("Each of microgrid.battery_types needs a name of its own.")
        return self
