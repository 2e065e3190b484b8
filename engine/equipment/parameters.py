"""The project tables that describe machines."""

import math
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from engine.support.arrays import Amount
from engine.support.declarations import MONEY, SHARE, Parameters, parameter

Bus = Literal["ac", "dc"]
Strategy = Literal["load-following", "cycle-charging"]
WindClass = Literal["I", "II", "III", "IV"]
_Guessable = Literal["rotor_diameter_m", "hub_height_m", "speeds_ms", "power_kw"]
_CurvePoint = Annotated[float, Field(ge=0, le=1e6)]


class TurbineModel(Parameters):
    name: str = parameter(
        ..., "Name", "", "What a study calls this model.", min_length=1, max_length=60
    )
    label: str | None = parameter(None, "Label", "", "The name shown on pages.", max_length=60)
    rated_kw: float = parameter(..., "Rating", "kW", "Nameplate power.", ge=0.05, le=3e4)
    rotor_diameter_m: float = parameter(
        ..., "Rotor diameter", "m", "Shapes the generic curve.", ge=0.3, le=350
    )
    hub_height_m: float = parameter(..., "Hub height", "m", "Above the ground.", ge=2, le=300)
    speeds_ms: tuple[_CurvePoint, ...] | None = parameter(
        None, "Curve speeds", "m/s", "Rising. If empty, the curve is a generic one.",
        min_length=2, max_length=500,
    )
    power_kw: tuple[_CurvePoint, ...] | None = parameter(
        None, "Curve power", "kW", "One value for each speed; the last holds until cut-out.",
        min_length=2, max_length=500,
    )
    cut_out_ms: float = parameter(25.0, "Cut-out", "m/s", "It stops above this.", ge=5, le=70)
    wind_class: WindClass | None = parameter(
        None, "Wind class", "", "By IEC 61400, with I the strongest. If empty, from the rotor."
    )
    tilts: bool = parameter(
        False, "Tilts down", "", "It can be lowered before a cyclone, and raised without a crane."
    )
    source: str | None = parameter(None, "Source", "", "Where the curve comes from.")
    guessed: tuple[_Guessable, ...] = parameter(
        (), "Keys that hold a guess", "",
        "For a curve, the guess is its unit. Results name them until they are confirmed.",
        max_length=4,
    )

    @model_validator(mode="after")
    def _curve_is_whole(self) -> Self:
        speeds, powers, subject = self.speeds_ms or (), self.power_kw or (), f"'{self.name}'"
        if len(speeds) != len(powers):
            raise ValueError(
                f"Turbine {subject} has {len(speeds)} speeds but {len(powers)} powers."
            )
        if any(later <= earlier for earlier, later in pairwise(speeds)):
            raise ValueError(f"The speeds of turbine {subject} must rise from first to last.")
        if powers and not 0.5 <= max(powers) / self.rated_kw <= 1.5:
            raise ValueError(
                f"The power of turbine {subject} peaks at {max(powers):,g}, far from its "
                f"rating of {self.rated_kw:,g}. Both must be in kW."
            )
        return self


class PvArray(Parameters):
    mounting: Literal["fixed", "two-axis"] = parameter(
        "fixed", "PV mounting", "", "A two-axis tracker always faces the sun."
    )
    tilt_deg: float | None = parameter(
        None, "PV tilt", "°", "From the horizontal. If empty, from the latitude.", ge=0, le=90
    )
    azimuth_deg: float | None = parameter(
        None, "PV azimuth", "°", "180 faces south. If empty, the equator.", ge=0, le=360
    )
    derating: float = parameter(
        0.86, "PV derating", SHARE, "What is left after dirt, wiring and mismatch.",
        ge=0.1, le=1,
    )
    temperature_coefficient: float = parameter(
        -0.004, "PV change per °C", SHARE, "Of output, as the cells warm above 25 °C.",
        ge=-0.01, le=0,
    )
    noct_c: float = parameter(
        45.0, "Nominal cell temperature", "°C", "At 800 W/m² in air of 20 °C (NOCT).", ge=20, le=70
    )
    albedo: float = parameter(0.2, "Albedo", SHARE, "What the ground reflects.", ge=0, le=1)


class BatteryModel(Parameters):
    name: str = parameter(..., "Name", "", "What a study calls it.", min_length=1, max_length=60)
    kwh: float = parameter(..., "Capacity", "kWh", "Nominal, of one unit.", ge=0.001, le=1e8)
    kw: float = parameter(..., "Power", "kW", "Of one unit, at its terminals.", ge=0.001, le=1e8)
    charge_kw: float | None = parameter(
        None, "Charging power", "kW", "If it differs from the power.", ge=0.001, le=1e8
    )
    depth_of_discharge: float = parameter(
        0.9, "Depth of discharge", SHARE, "The part of the capacity in use.", ge=0.05, le=1
    )
    round_trip: float = parameter(
        0.9, "Round trip", SHARE, "Energy out over energy in.", ge=0.1, le=1
    )
    charge_efficiency: float | None = parameter(
        None, "Charging efficiency", SHARE, "If empty, the round trip's square root.", ge=0.1, le=1
    )
    discharge_efficiency: float | None = parameter(
        None, "Discharging efficiency", SHARE, "If empty, the round trip's square root.",
        ge=0.1, le=1,
    )
    self_discharge_per_day: float = parameter(
        0.0, "Self-discharge a day", SHARE, "Of the usable charge.", ge=0, le=0.9
    )
    life_years: float = parameter(
        15.0, "Calendar life", "years", "However little it is used.", ge=1, le=200
    )
    life_cycles: float = parameter(
        5000.0, "Cycle life", "cycles", "Its lifetime throughput over its usable capacity.",
        ge=50, le=1e7,
    )
    price: float | None = parameter(
        None, "Price", MONEY, "Of one unit. If empty, from the price per kWh.", ge=0, le=1e15
    )
    om_per_year: float | None = parameter(
        None, "Upkeep a year", MONEY, "Of one unit. If empty, a share of its price.", ge=0, le=1e15
    )

    def unpriced(self) -> Self:
        """For the key of a cached year, which no price changes."""
        return self.model_copy(update={"price": None, "om_per_year": None})

    def life_at(self, cycles_per_year: Amount) -> Amount:
        """In years: the shorter of its calendar life and its life in cycles."""
        return 1 / np.maximum(1 / self.life_years, cycles_per_year / self.life_cycles)

    @property
    def usable_kwh(self) -> float:
        return self.kwh * self.depth_of_discharge

    @property
    def efficiencies(self) -> tuple[float, float]:
        """Of charging and of discharging."""
        each_way = math.sqrt(self.round_trip)
        return self.charge_efficiency or each_way, self.discharge_efficiency or each_way


class Genset(Parameters):
    rated_kw: float = parameter(..., "Rating", "kW", "Of one unit.", ge=0.01, le=1e8)
    count: int = parameter(1, "Units", "", "How many are alike.", ge=1, le=50)
    hours_run: float | None = parameter(
        None, "Hours run", "h",
        "By each unit, since it was new or rebuilt. If empty, from the age of what exists.",
        ge=0, le=1e6,
    )
    retires: int | None = parameter(
        None, "Retires", "",
        "The first year without it. If empty, it is replaced whenever it is worn out.",
        ge=1900, le=2300,
    )
    min_load: float = parameter(
        0.3, "Minimum load", SHARE, "A running unit makes at least this.", ge=0, le=1
    )
    idle_fuel_l_per_kwh: float = parameter(
        0.028, "No-load fuel", "L/h per kW", "Burnt for each kW of rating whenever it runs.",
        ge=0, le=0.5,
    )
    fuel_l_per_kwh: float = parameter(
        0.253, "Fuel for output", "L/kWh", "Burnt on top of that for each kWh.", ge=0.05, le=2
    )
    bus: Bus = parameter("ac", "Bus", "", "In a microgrid, a DC unit feeds through the converter.")
    name: str | None = parameter(None, "Name", "", "Shown in the genset table.", max_length=60)


class Diesel(Parameters):
    units: tuple[Genset, ...] | None = parameter(
        None, "Gensets", "", "The fleet. If empty, five units that cover 120% of the peak.",
        max_length=30,
    )
    fuel_price_per_l: float = parameter(
        1.20, "Fuel price", f"{MONEY}/L",
        "Delivered to the power station. Its default follows costs.region.", ge=0, le=1e9,
    )
    fuel_escalation: float | None = parameter(
        None, "Fuel price growth", SHARE, "Each year. If empty, the rate of inflation.",
        ge=-0.2, le=0.5,
    )
    om_per_mwh: float = parameter(
        8.0, "Genset upkeep", f"{MONEY}/MWh", "Operation and maintenance.", ge=0, le=1e11
    )
    om_per_kw_hour: float = parameter(
        0.0, "Genset upkeep by the hour", f"{MONEY}/h per kW",
        "For each kW of rating, whenever a unit runs.", ge=0, le=1e6,
    )
    capital_per_kw: float = parameter(
        0.0, "Gensets' first cost", f"{MONEY}/kW",
        "A paper's study counts it for the whole fleet. Plan counts it for a new genset alone, "
        "which otherwise costs what a replacement does.",
        ge=0, le=1e9,
    )
    replacement_per_kw: float = parameter(
        458.0, "Price of a new genset", f"{MONEY}/kW",
        "Paid whenever running hours have worn a unit out.", ge=0, le=1e12,
    )
    life_hours: float = parameter(
        60000.0, "Genset life", "h", "Running hours until a unit is replaced.", ge=500, le=1e6
    )
    tank_l: float | None = parameter(
        None, "Fuel in store", "L",
        "When deliveries stop. Plan then says for how many days the critical load is served.",
        if_empty="not asked", ge=0, le=1e12,
    )
    co2_g_per_l: float = parameter(2634.0, "CO₂", "g/L", "Emitted per litre.", ge=0, le=4000)
    so2_g_per_l: float = parameter(5.3, "SO₂", "g/L", "Emitted per litre.", ge=0, le=200)
    nox_g_per_l: float = parameter(58.0, "NOx", "g/L", "Emitted per litre.", ge=0, le=200)
    co_g_per_l: float = parameter(6.5, "CO", "g/L", "Emitted per litre.", ge=0, le=200)
    hydrocarbons_g_per_l: float = parameter(
        0.72, "Hydrocarbons", "g/L", "Emitted unburnt per litre.", ge=0, le=200
    )
    particles_g_per_l: float = parameter(
        0.49, "Particles", "g/L", "Emitted per litre.", ge=0, le=200
    )

    def euros_per_mwh(self, rate: float) -> float:
        """The fuel and upkeep of a usual genset at full load, in whole euros."""
        usual = Genset.model_fields
        l_per_mwh = 1000 * (usual["idle_fuel_l_per_kwh"].default + usual["fuel_l_per_kwh"].default)
        return float(round((l_per_mwh * self.fuel_price_per_l + self.om_per_mwh) / rate))


class Desalination(Parameters):
    modules: int = parameter(
        0, "Desalination modules", "", "Reverse-osmosis units that run on surplus wind.",
        ge=0, le=1000,
    )
    module_m3_per_h: float = parameter(
        10.0, "Output of a module", "m³/h", "Fresh water at full power.", ge=0.01, le=1e4
    )
    kwh_per_m3: float = parameter(
        3.03, "Energy for fresh water", "kWh/m³", "3 in large plants; small ones need up to 10.",
        ge=0.5, le=30,
    )

    @property
    def capacity_m3_per_h(self) -> float:
        return self.modules * self.module_m3_per_h

    @property
    def capacity_kw(self) -> float:
        return self.capacity_m3_per_h * self.kwh_per_m3


class Pipe(Parameters):
    count: int = parameter(1, "Pipes", "", "Side by side, sharing the flow.", ge=1, le=20)
    length_m: float | None = parameter(
        None, "Pipe length", "m", "If empty, six times the head.", ge=1, le=1e5
    )
    diameter_m: float | None = parameter(
        None, "Pipe diameter", "m",
        "If empty, wide enough to lose at most 3% of the head and to keep to the water speed.",
        ge=0.02, le=20,
    )
    max_speed_ms: float = parameter(
        4.0, "Water speed", "m/s", "The most, where the diameter is left empty.", ge=0.5, le=6
    )
    roughness_mm: float = parameter(
        0.1, "Pipe roughness", "mm", "0.1 for steel, 0.01 for plastic.", ge=0.001, le=5
    )
    fittings_loss: float = parameter(
        2.0, "Loss in fittings", "", "The sum of the loss coefficients of inlet, bends and valves.",
        ge=0, le=100,
    )


class HydroEfficiencies(Parameters):
    generating_efficiency: float = parameter(
        0.9, "Generating efficiency", SHARE, "Water to grid at full load, without the pipe's loss.",
        ge=0.3, le=1,
    )
    pumping_efficiency: float = parameter(
        0.9, "Pumping efficiency", SHARE, "Grid to water at full load, without the pipe's loss.",
        ge=0.3, le=1,
    )
    part_load_drop: float = parameter(
        0.25, "Part-load loss", SHARE,
        "Efficiency falls by this times the square of the unused share of the running units.",
        ge=0, le=0.9,
    )


class HydroMachines(HydroEfficiencies):
    hydro_min_load: float = parameter(
        0.2, "Hydro turbines' minimum load", SHARE, "Of a running unit's rating.", ge=0, le=1
    )
    pump_min_load: float = parameter(
        0.6, "Pumps' minimum load", SHARE, "Of a running pump's rating; 100% for fixed speed.",
        ge=0, le=1,
    )
    reversible_min_load: float = parameter(
        0.8, "Reversible units' minimum load", SHARE,
        "A hydro turbine pumps only above this share of its rating.", ge=0, le=1,
    )


class TurbineType(Parameters):
    model: str = parameter(..., "Model", "", "From the catalogue, or one of your own.")
    bus: Bus = parameter("ac", "Bus", "", "A DC machine feeds the load through the converter.")
    hub_height_m: float | None = parameter(
        None, "Hub height", "m", "If empty, the model's own.", ge=2, le=300
    )
    availability: float = parameter(
        0.95, "Availability", SHARE, "The part of the time that it is fit to run.", ge=0.1, le=1
    )
    price: float | None = parameter(
        None, "Price", MONEY, "Of one turbine. If empty, from the price per kW.", ge=0, le=1e15
    )
    om_per_year: float | None = parameter(
        None, "Upkeep a year", MONEY, "Of one turbine. If empty, from the general rates.",
        ge=0, le=1e15,
    )


class Reserve(Parameters):
    load: float = parameter(
        0.10, "Reserve for load", SHARE, "Spare capacity against a jump in load.", ge=0, le=1
    )
    pv: float = parameter(
        0.25, "Reserve for PV", SHARE, "Spare capacity against a drop in PV output.", ge=0, le=1
    )
    wind: float = parameter(
        0.50, "Reserve for wind", SHARE, "Spare capacity against a drop in wind.", ge=0, le=1
    )
