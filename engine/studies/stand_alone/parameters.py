"""The `[stand_alone]` table."""

from pydantic import field_validator

from engine.search.ranges import Range
from engine.support.declarations import MONEY, SHARE, Parameters, parameter

MOST_TURBINE_KW = 100.0
BEYOND_CURVE = f"is beyond the turbine price curve, which holds up to {MOST_TURBINE_KW:g} kW"


class Prices(Parameters):
    """Defaults are in 2002 euros."""

    turbine_base_per_kw: float = parameter(
        700.0, "Turbine: large-size price", f"{MONEY}/kW",
        "c in the price per kW, a / (b + rating^x) + c.", ge=0, le=1e12,
    )
    turbine_premium: float = parameter(
        8.7e5, "Turbine: small-size premium", MONEY, "a in that curve.", ge=0, le=1e15
    )
    turbine_offset: float = parameter(
        621.0, "Turbine: curve offset", "", "b in that curve.", ge=1, le=1e6
    )
    turbine_exponent: float = parameter(
        2.05, "Turbine: curve exponent", "", "x in that curve.", ge=0, le=4
    )
    balance_share: float = parameter(
        0.15, "Balance of plant", SHARE, "Works on top of the turbine's price.", ge=0, le=5
    )
    battery_per_ah: float = parameter(
        5.04, "Battery", f"{MONEY}/Ah", "At 24 V, before its economy of scale.", ge=0, le=1e10
    )
    battery_economy: float = parameter(
        0.078, "Battery's economy of scale", "", "Its price grows as capacity^(1 − this).",
        ge=0, le=0.5,
    )
    battery_life_years: float = parameter(
        7.0, "Battery life", "years", "It is replaced at this age.", ge=1, le=100
    )
    inverter_per_kw: float = parameter(
        483.0, "Inverter", f"{MONEY}/kW", "Before its economy of scale.", ge=0, le=1e12
    )
    inverter_economy: float = parameter(
        0.083, "Inverter's economy of scale", "", "Its price grows as rating^(1 − this).",
        ge=0, le=0.5,
    )
    inverter_margin: float = parameter(
        1.3, "Inverter over peak load", "", "A safety factor on its rating.", ge=1, le=10
    )
    charger_per_kw: float = parameter(
        380.0, "Rectifier and controller", f"{MONEY}/kW", "For each kW of turbine.", ge=0, le=1e12
    )
    om: float = parameter(0.02, "Upkeep", SHARE, "Each year, of the capital.", ge=0, le=0.5)


class StandAloneSearch(Parameters):
    turbine_kw: Range = Range()
    battery_ah: Range = Range()


class Equipment(Parameters):
    """The keys, besides the two sizes, that change what happens hour by hour."""

    annual_kwh: float | None = parameter(
        None, "Consumer's demand", "kWh",
        "The site's load is scaled to it. If empty, a load above 50,000 kWh becomes 4,750.",
        ge=10, le=5e5,
    )
    turbine: str = parameter(
        "sd-wind-sd6-6", "Turbine model", "", "Its power curve is scaled to the rating."
    )
    hub_height_m: float | None = parameter(
        None, "Hub height", "m", "If empty, the model's own.", ge=2, le=300
    )
    voltage_v: float = parameter(24.0, "Battery voltage", "V", "Turns Ah into kWh.", ge=2, le=1500)
    depth_of_discharge: float = parameter(
        0.7, "Depth of discharge", SHARE, "The part of the capacity in use.", ge=0.05, le=1
    )
    direct_efficiency: float = parameter(
        0.95, "Turbine to load", SHARE, "The efficiency of that path.", ge=0.1, le=1
    )
    charge_efficiency: float = parameter(
        0.8, "Charging efficiency", SHARE, "With rectifier and controller.", ge=0.1, le=1
    )
    discharge_efficiency: float = parameter(
        0.9, "Discharging efficiency", SHARE, "With the inverter.", ge=0.1, le=1
    )
    initial_charge: float | None = parameter(
        None, "Charge on 1 January", SHARE,
        "Of the usable capacity. If empty, where the end of the year leaves it.", ge=0, le=1,
    )


class StandAlone(Equipment):
    turbine_kw: float | None = parameter(
        None, "Turbine", "kW", "Up to 100. If empty, that of the best design.", ge=0, le=1e8
    )
    battery_ah: float | None = parameter(
        None, "Battery", "Ah", "Lead-acid. If empty, that of the best design.", ge=0, le=1e7
    )
    min_reliability: float = parameter(
        0.99, "Least reliability", SHARE,
        "The hours with the whole load met: 99% suits a house, 99.9% a telecom station.",
        ge=0.5, le=1,
    )
    outage_cost_per_h: float = parameter(
        0.0, "Cost of an unserved hour", f"{MONEY}/h",
        "What an hour without full power costs the consumer.", ge=0, le=1e12,
    )
    outage_escalation: float | None = parameter(
        None, "Growth of that cost", SHARE, "Each year. If empty, the rate of inflation.",
        ge=-0.2, le=0.5,
    )
    other_years: int = parameter(
        30, "Other years", "", "How many synthetic wind years a design is tried in.", ge=1, le=200
    )
    prices: Prices = Prices()
    search: StandAloneSearch = StandAloneSearch()

    @field_validator("turbine_kw")
    @classmethod
    def _on_the_price_curve(cls, rated_kw: float | None) -> float | None:
        if rated_kw and rated_kw > MOST_TURBINE_KW:
            raise ValueError(f"that {BEYOND_CURVE}")
        return rated_kw

    @property
    def equipment(self) -> Equipment:
        return self.part(Equipment)
