"""The project tables that describe the place."""

from collections.abc import Callable
from datetime import date
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, ValidationError, field_validator, model_validator

from engine.support.arrays import HOURS
from engine.support.declarations import SHARE, Parameters, parameter

LoadShape = Literal["summer-tourism", "winter-heating", "flat", "household"]
FILE_KEYS = (
    "file", "column", "unit", "decimal", "sheet", "start", "part_year", "utc_offset_hours",
    "stamps", "confirmed", "guessed",
)
# They too describe one file, but only some series have them.
_OWN_FILE_KEYS = {
    "load": ("power_factor", "billed_peak_kw", "running_total"),
    "wind": ("capacity_kw",),
    "solar": ("capacity_kw", "in_array_plane"),
    "temperature": (),
}
_SUN_SOURCES = (
    "file", "annual_kwh_per_m2", "monthly_kwh_per_m2_day", "monthly_clearness",
    "monthly_sunshine_hours",
)


def file_keys(quantity: str) -> tuple[str, ...]:
    """They mean nothing without a file, and would be wrong for the next one."""
    return FILE_KEYS + _OWN_FILE_KEYS[quantity]


class Island(Parameters):
    latitude: float | None = parameter(
        None, "Latitude", "°", "North is positive. It sets the sun's path and the seasons.",
        ge=-90, le=90,
    )
    longitude: float | None = parameter(
        None, "Longitude", "°", "East is positive.", ge=-180, le=180
    )
    altitude_m: float = parameter(
        0.0, "Altitude", "m", "Of the turbines' site. Plan takes the air's density from it.",
        ge=-400, le=6000,
    )
    utc_offset_hours: float | None = parameter(
        None, "Hours ahead of UTC", "h",
        "The island's standard time. If empty, from the longitude.",
        ge=-12, le=14,
    )
    has_hill: bool | None = parameter(
        None, "A hill for pumped hydro", "",
        "If empty, yes if the hill's head is given, and otherwise unknown.",
    )
    population: int | None = parameter(
        None, "Population", "", "Sets the budget of the wind–hydro study's search.",
        ge=1, le=10**8,
    )

    @property
    def position(self) -> tuple[float | None, float | None]:
        return self.latitude, self.longitude

    @property
    def clock_hours(self) -> float | None:
        if self.utc_offset_hours is None and self.longitude is not None:
            return round(self.longitude / 15)
        return self.utc_offset_hours


class SeriesSource(Parameters):
    """The keys of any series that may come from a file."""

    file: str | None = parameter(
        None, "File", "", "A table or weather file, relative to the project file.", min_length=1
    )
    column: str | tuple[str, ...] | None = parameter(
        None, "Column", "",
        "The column to read, or a list of those that are added, such as tariffs, phases or "
        "gensets. May be left out where the headers tell.",
    )
    unit: str | None = parameter(
        None, "Unit", "", "The column's unit. If empty, it is taken from the header."
    )
    decimal: Literal[".", ","] | None = parameter(
        None, "Decimal mark", "", "Needed only where a figure such as 1,234 reads both ways."
    )
    sheet: str | None = parameter(
        None, "Sheet", "", "Of a workbook, or a file of an archive. If empty, the first long one, "
        "or all that follow each other in time."
    )
    start: str | None = parameter(
        None, "Start date", "",
        "Of the year to take, as 2019-03-01, or of a table without dates. "
        "If empty, the first whole calendar year.",
    )
    part_year: bool = parameter(
        False, "Complete a part year", "", "Fill the missing months with days that were measured."
    )
    utc_offset_hours: float | None = parameter(
        None, "File's hours ahead of UTC", "h",
        "The clock of its stamps. If empty, what the file states, or else the island's.",
        ge=-12, le=14,
    )
    stamps: Literal["start", "end", "month"] | None = parameter(
        None, "A date marks the", "",
        "The start or the end of its step or billing period; or, for bills, the month they are "
        "for. If empty, what the file states, or else a guess.",
    )
    confirmed: bool = parameter(
        False, "That is right", "", "Confirms what was guessed about the file."
    )
    guessed: tuple[Literal["column", "height_m"], ...] = parameter(
        (), "Keys that hold a guess", "",
        "Meltemi writes its guess down, so that it stays the same. Setting the key confirms it.",
        max_length=2,
    )
    stand_in: bool = parameter(
        False, "Stands in for a file", "",
        "A link could not carry the file, so its totals stand in. Giving a file or a figure of "
        "your own ends that.",
    )

    @field_validator("column", mode="wrap")
    @classmethod
    def _one_name_or_several(cls, value: Any, validate: Callable[[Any], Any]) -> Any:
        if isinstance(value, list | tuple) and len(value) < 2:
            value = value[0] if value else None
        try:
            return validate(value)
        except ValidationError:
            raise ValueError("must be a column's name, or a list of names") from None

    @field_validator("start", mode="before")
    @classmethod
    def _is_a_date(cls, value: Any) -> str | None:
        if value is None:
            return None
        text = str(value).strip()
        try:  # a year or a month stands for its first day
            day = date.fromisoformat(text + "-01-01"[len(text) - 4 :] if len(text) < 8 else text)
        except ValueError:
            day = date.min
        if not 1900 <= day.year <= 2200:
            raise ValueError("must be a date such as 2019-03-01, or a year")
        return day.isoformat()


class Load(SeriesSource):
    replaces: ClassVar = {"file": ("annual_kwh", "peak_kw", "min_kw")}

    power_factor: float | None = parameter(
        None, "Power factor", "", "For a file in kVA: real over apparent power. If empty, 1.",
        ge=0.1, le=1,
    )
    running_total: bool | None = parameter(
        None, "A meter's running total", "",
        "The figures are a counter's readings, and the load is what it gains. If empty, that is "
        "so if they only ever rise.",
    )
    billed_peak_kw: float | None = parameter(
        None, "Peak on the bills", "kW",
        "For a file of months or days: the year's highest load. If empty, from a typical day.",
        ge=0.01, le=1e8,
    )
    annual_kwh: float | None = parameter(
        None, "Yearly demand", "kWh", "The energy of a synthetic year.", ge=100, le=1e11
    )
    peak_kw: float | None = parameter(
        None, "Peak load", "kW", "Its highest hour. If empty, from a load factor of 0.42.",
        ge=0.01, le=1e8,
    )
    min_kw: float | None = parameter(
        None, "Lowest load", "kW", "Its lowest hour. If empty, 40% of the mean load.", ge=0, le=1e8
    )
    shape: LoadShape = parameter(
        "summer-tourism", "Load shape", "", "How a synthetic load moves through the year and day."
    )
    growth: float = parameter(
        0.0, "Extra demand, in all years alike", SHARE,
        "Raises every hour's load by this much, once. It is not a yearly rate; Plan has that.",
        ge=-0.9, le=10,
    )

    @model_validator(mode="after")
    def _figures_agree(self) -> Self:
        self.refuse_replaced_keys("load")
        if self.annual_kwh is None:
            return self
        mean_kw = self.annual_kwh / HOURS
        mean = f"the mean load of {mean_kw:,.6g} kW that load.annual_kwh gives"
        if self.peak_kw is not None and self.peak_kw < mean_kw * (1 - 1e-9):
            raise ValueError(f"load.peak_kw ({self.peak_kw:,.6g} kW) is below {mean}.")
        if self.min_kw is not None and self.min_kw > mean_kw * (1 + 1e-9):
            raise ValueError(f"load.min_kw ({self.min_kw:,.6g} kW) is above {mean}.")
        return self


class Wind(SeriesSource):
    replaces: ClassVar = {"file": ("mean_speed_ms", "monthly_means_ms")}

    capacity_kw: float | None = parameter(
        None, "Measured farm's rating", "kW",
        "For a file of a wind farm's output, which is scaled to the design's rating.",
        ge=0.01, le=1e8,
    )
    mean_speed_ms: float | None = parameter(
        None, "Mean wind speed", "m/s",
        "Of a synthetic year. If empty, the mean of the months, or else 7 m/s.", ge=0, le=25,
    )
    height_m: float = parameter(
        10.0, "Height of the wind speed", "m", "Where the speed is measured.", ge=2, le=300
    )
    roughness_m: float = parameter(
        0.1, "Ground roughness", "m",
        "Sets how wind grows with height: 0.0002 at sea, 0.03 on grass, 0.1 among crops.",
        ge=1e-5, le=1.5,
    )
    air_density_kg_m3: float = parameter(
        1.225, "Air density", "kg/m³",
        "Lower on hot or high sites, which yield less. Unless you change it, Plan works it out.",
        ge=0.6, le=1.6,
    )
    weibull_shape: float = parameter(
        2.0, "Weibull shape", "", "Higher means steadier wind; 2 is typical.", ge=1, le=6
    )
    monthly_means_ms: tuple[Annotated[float, Field(ge=0.1, le=30)], ...] | None = parameter(
        None, "Monthly mean speeds", "m/s",
        "Twelve values from January, scaled to the mean wind speed if that is given.",
        min_length=12, max_length=12,
    )
    daily_swing: float = parameter(
        0.05, "Daily swing", SHARE, "How far the windiest hour of the day exceeds the mean.",
        ge=0, le=0.5,
    )
    windiest_hour: int = parameter(
        15, "Windiest hour", "", "The hour of the day at which that swing peaks.", ge=0, le=23
    )
    persistence_1h: float = parameter(
        0.95, "Persistence over an hour", "", "Correlation of the wind with the hour before.",
        ge=0.01, le=0.999,
    )
    persistence_24h: float = parameter(
        0.35, "Persistence over a day", "",
        "Correlation with the day before. Higher means longer calms and a larger store.",
        ge=0.001, le=0.95,
    )

    @model_validator(mode="after")
    def _figures_agree(self) -> Self:
        self.refuse_replaced_keys("wind")
        if self.persistence_24h >= self.persistence_1h:
            raise ValueError("wind.persistence_24h must be below wind.persistence_1h.")
        return self


def _monthly(label: str, unit: str, help: str) -> Any:
    help = f"Twelve values from January. {help}"
    return parameter(None, label, unit, help, min_length=12, max_length=12)


class Solar(SeriesSource):
    replaces: ClassVar = {
        key: tuple(other for other in _SUN_SOURCES[1:] if other != key) for key in _SUN_SOURCES
    }

    in_array_plane: bool = parameter(
        False, "Measured in the array's plane", "", "Otherwise a file's irradiance is horizontal."
    )
    capacity_kw: float | None = parameter(
        None, "Measured array's rating", "kW",
        "For a file of a PV array's output, which is scaled to the design's rating.",
        ge=0.01, le=1e8,
    )
    annual_kwh_per_m2: float | None = parameter(
        None, "Yearly sun", "kWh/m²",
        "On the horizontal. With no figure for the sun, half of what reaches the atmosphere.",
        ge=0, le=3200,
    )
    monthly_kwh_per_m2_day: tuple[Annotated[float, Field(ge=0, le=11)], ...] | None = _monthly(
        "Daily sun by month", "kWh/m²", "On the horizontal."
    )
    monthly_clearness: tuple[Annotated[float, Field(ge=0, le=0.8)], ...] | None = _monthly(
        "Clearness by month", "", "The fraction of the sun above the atmosphere that arrives."
    )
    monthly_sunshine_hours: tuple[Annotated[float, Field(ge=0, le=24)], ...] | None = _monthly(
        "Daily sunshine by month", "h", "Turned into clearness by Ångström's formula."
    )
    angstrom_a: float = parameter(
        0.24, "Ångström's a", "", "The clearness of a day without sunshine.", ge=0, le=0.5
    )
    angstrom_b: float = parameter(
        0.51, "Ångström's b", "", "What a day of full sunshine adds.", ge=0, le=0.8
    )

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        self.refuse_replaced_keys("solar")
        return self


class Temperature(SeriesSource):
    replaces: ClassVar = {"file": ("mean_c",)}

    mean_c: float | None = parameter(
        None, "Mean air temperature", "°C", "Warm PV yields less. If empty, from the latitude.",
        ge=-40, le=45,
    )
    seasonal_swing_c: float = parameter(
        7.0, "Seasonal swing", "°C", "How far high summer exceeds the mean.", ge=0, le=35
    )
    daily_swing_c: float = parameter(
        3.0, "Afternoon warmth", "°C", "How far the afternoon exceeds the day's mean.", ge=0, le=15
    )

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        self.refuse_replaced_keys("temperature")
        return self


class Grid(Parameters):
    must_run_kw: float = parameter(
        0.0, "Diesel always on", "kW",
        "Diesel output that the operator keeps on in every hour to hold the grid stable.",
        ge=0, le=1e8,
    )
    direct_wind_limit: float = parameter(
        1.0, "Most load that wind may serve", SHARE,
        "The largest share of any hour's load that wind may serve directly.", ge=0, le=1,
    )
