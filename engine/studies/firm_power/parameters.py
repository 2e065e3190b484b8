"""The `[firm_power]` table, and hours of the day as a planner writes them."""

import re
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, field_validator, model_validator

from engine.search.ranges import Range
from engine.studies.common.parameters import PumpedPlant, lake_exists, upper_lake
from engine.support.declarations import MONEY, SHARE, Parameters, parameter

NEVER = "never"
_SPAN = re.compile(r"(\d\d?)(?:[:.]00)?\s*(?:-|–|to)\s*(\d\d?)(?:[:.]00)?")
LEAST_HYDRO_KW = 0.001
_Multiple = Annotated[float, Field(ge=1, le=60)]
_Price = Annotated[float, Field(ge=0, le=1e9)]




def hours_of(text: str) -> tuple[int, ...]:
    """`12-14, 23-1` is the hours that begin at 0, 12, 13 and 23."""
    if text.strip().lower() == NEVER:
        return ()
    hours: set[int] = set()
    for span in re.split(r",|;|\band\b", text):
        match = _SPAN.fullmatch(span.strip())
        start, end = map(int, match.groups()) if match else (0, 0)
        if start == end or max(start, end) > 24 or (start, end) == (24, 0):
            raise ValueError("must be spans of whole hours from 0 to 24, such as 12-14, 20-22")
        hours.update(hour % 24 for hour in range(start, end + 24 if end < start else end))
    return tuple(sorted(hours))


def spans_of(hours: tuple[int, ...]) -> str:
    starts = [hour for hour in hours if hour - 1 not in hours]
    ends = [hour + 1 for hour in hours if hour + 1 not in hours]
    spans = (f"{start}:00–{end}:00" for start, end in zip(starts, ends, strict=True))
    return ", ".join(spans) or NEVER




class ConditionLimits(Parameters):
    max_grid_share: float = parameter(
        0.3, "Most pumping from the grid", SHARE, "Condition A, as in Greek law 3468/2006.",
        ge=0, le=1,
    )
    min_price_ratio: float = parameter(
        1.25, "Least selling price over night price", "", "Condition B, from the same law.",
        ge=0, le=100,
    )
    fuel_factor: float = parameter(
        1.2, "Most production cost over avoided fuel", "",
        "Condition D. Firm power also saves upkeep, so it may cost more than the fuel.",
        ge=0, le=100,
    )
    avoided_fuel_per_mwh: float | None = parameter(
        None, "Avoided fuel cost", f"{MONEY}/MWh",
        "Condition D. If empty, from the gensets' fuel use and the fuel price.", ge=0, le=1e9,
    )
    peak_thermal_per_mwh: float | None = parameter(
        None, "Thermal cost at the peak", f"{MONEY}/MWh",
        "Condition D. If empty, 2.08 times the avoided fuel cost, as on Lesbos.", ge=0, le=1e10,
    )


class FirmPowerSearch(Parameters):
    new_wind_kw: Range = Range()
    hydro_kw: Range = Range()
    reservoir_multiples: tuple[_Multiple, ...] = parameter(
        (1.5, 2.0, 2.5, 3.0, 3.5, 4.0), "Reservoir sizes to try", "days", "Of the guarantee.",
        min_length=1, max_length=12,
    )
    min_hydro_kw: float = parameter(
        0.0, "Least hydro rating", "kW", "Smaller plants are ruled out, however well they pay.",
        ge=0, le=1e8,
    )
    max_shortfall: float = parameter(
        0.01, "Most shortfall", SHARE, "Plants that miss more of their guarantee are ruled out.",
        ge=0, le=1,
    )
    selling_prices_per_mwh: tuple[_Price, ...] = parameter(
        (100.0, 150.0, 200.0), "Selling prices to try", f"{MONEY}/MWh",
        "The search is repeated for each.", min_length=1, max_length=4,
    )
    subsidies: tuple[Annotated[float, Field(ge=0, le=1)], ...] = parameter(
        (0.0, 0.2, 0.4), "Subsidy rates to try", SHARE,
        "Those that leave no room for the loan are left out.", min_length=1, max_length=4,
    )
    surplus_prices_per_mwh: tuple[_Price, ...] = parameter(
        (0.0, 30.0), "Surplus prices to try", f"{MONEY}/MWh", "The adapted price is tried too.",
        max_length=3,
    )


class FirmPowerPlant(PumpedPlant):
    """The keys that change what happens hour by hour."""

    table: ClassVar = "firm_power"

    new_wind_kw: float | None = parameter(
        None, "New wind", "kW",
        "The investor's farms. If empty, enough that rejected wind can fill a typical plant.",
        ge=0, le=1e8,
    )
    existing_wind_kw: float = parameter(
        0.0, "Existing wind", "kW", "Others' farms, which share the grid's room with the new ones.",
        ge=0, le=1e8,
    )
    priority_wind_kw: float = parameter(
        0.0, "Existing wind with priority", "kW", "Further farms, which the grid takes first.",
        ge=0, le=1e8,
    )
    hydro_kw: float | None = parameter(
        None, "Hydro rating", "kW",
        "The power that is guaranteed. If empty, about 15% of the peak load.", ge=0, le=1e8,
    )
    reservoir_multiple: float = parameter(
        3.0, "Reservoir", "days", "The upper reservoir holds this many days of the guarantee.",
        ge=1, le=60,
    )
    pump_kw: float | None = parameter(
        None, "Pumps", "kW",
        "All together. If empty, and in a search, from the rejected power and the night's refill.",
        ge=0, le=1e9,
    )
    pump_coverage: float = parameter(
        0.75, "Hours that the pumps cover", SHARE,
        "They are sized to take all rejected power in this share of the hours that have any.",
        ge=0, le=1,
    )
    pumps: int = parameter(
        10, "Number of pumps", "", "Like units; more of them catch smaller surpluses.", ge=1, le=100
    )
    double_pipe: bool = parameter(
        False, "Double pipe", "", "A second pipe, at its price, lets pumps run while hydro does."
    )
    guarantee_hours: str = parameter(
        "12-14, 20-22", "Guarantee hours", "", "When the hydro turbines must give their rating.",
        max_length=200,
    )
    night_hours: str = parameter(
        "1-8", "Night hours", "", "When grid power may be bought for pumping, or “never”.",
        max_length=200,
    )

    @field_validator("guarantee_hours", "night_hours", mode="before")
    @classmethod
    def _reads_as_hours(cls, value: Any) -> Any:
        hours_of(str(value))
        return value

    @model_validator(mode="after")
    def _hours_agree(self) -> Self:
        guarantee, night = hours_of(self.guarantee_hours), hours_of(self.night_hours)
        if not guarantee:
            raise ValueError("firm_power.guarantee_hours must have at least one hour.")
        if both := tuple(hour for hour in guarantee if hour in night):
            raise ValueError(
                f"firm_power.guarantee_hours and firm_power.night_hours overlap at "
                f"{spans_of(both)}. An hour can be only one of the two."
            )
        if self.hydro_kw and self.hydro_kw < LEAST_HYDRO_KW:
            raise ValueError(f"firm_power.hydro_kw must be 0, or at least {LEAST_HYDRO_KW} kW.")
        return self


class FirmPower(FirmPowerPlant):
    lower_reservoir_exists: bool = lake_exists()
    upper_lake_m3: float = upper_lake()
    conditions: ConditionLimits = ConditionLimits()
    search: FirmPowerSearch = FirmPowerSearch()

    @property
    def plant(self) -> FirmPowerPlant:
        return self.part(FirmPowerPlant)
