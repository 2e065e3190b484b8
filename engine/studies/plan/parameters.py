"""The `[plan]` table."""

from typing import Any, Self

from pydantic import model_validator

from engine.equipment.parameters import Strategy
from engine.support.declarations import MONEY, SHARE, Parameters, parameter

LITHIUM_ION = "lithium-ion"
MOST_TURBINES, MOST_SIZE = 100_000, 1e9
SIZES = (
    "turbines", "pv_kw", "battery_kwh", "converter_kw", "hydro_kw", "pump_kw", "reservoir_kwh",
    "genset_kw",
)


def _size(label: str, unit: str, help: str, most: float = MOST_SIZE) -> Any:
    return parameter(None, label, unit, help, if_empty="none", ge=0, le=most)


class Machines(Parameters):
    turbine: str | None = parameter(
        None, "Turbine model", "", "From the catalogue, or one of your own.", max_length=60
    )
    turbines: int | None = _size("Wind turbines", "", "How many.", MOST_TURBINES)
    pv_kw: float | None = _size("PV", "kW", "It feeds the load through the converter.")
    battery: str | None = parameter(
        None, "Battery type", "", f"`{LITHIUM_ION}`, or one of the microgrid's battery types.",
        max_length=60,
    )
    battery_kwh: float | None = _size("Battery", "kWh", "Nominal capacity.")
    converter_kw: float | None = _size("Converter", "kW", "Links PV and battery to the load.")
    hydro_kw: float | None = _size("Hydro", "kW", "Reversible units, which pump as well.")
    pump_kw: float | None = _size("Further pumps", "kW", "Besides the reversible units.")
    reservoir_kwh: float | None = _size("Reservoir", "kWh", "Usable, as electricity out.")
    genset_kw: float | None = _size("Further genset", "kW", "One unit besides the fleet.", 1e8)


class ExistingPlant(Machines):
    converter_kw: float | None = parameter(
        None, "Converter", "kW", "If empty, enough for its PV or its battery.", ge=0, le=MOST_SIZE
    )
    age_years: float = parameter(
        0.0, "Age of what exists", "years", "Each part is replaced when its life ends.",
        ge=0, le=200,
    )
    gensets: bool = parameter(
        True, "The site has gensets", "", "Off for a site that has none, whatever the fleet lists."
    )


class Limits(Parameters):
    min: float = parameter(0.0, "At least", "", "The least size to try.", ge=0, le=MOST_SIZE)
    max: float | None = parameter(
        None, "At most", "", "If equal to the least, the size is held. If empty, no limit.",
        if_empty="no limit", ge=0, le=MOST_SIZE,
    )


class PlanSearch(Parameters):
    models: tuple[str, ...] | None = parameter(
        None, "Turbine models to try", "",
        "If empty, your own and those of the catalogue that suit the island's size.",
        min_length=1, max_length=100,
    )
    turbines: Limits = Limits()
    pv_kw: Limits = Limits()
    battery_kwh: Limits = Limits()
    converter_kw: Limits = Limits()
    hydro_kw: Limits = Limits()
    pump_kw: Limits = Limits()
    reservoir_kwh: Limits = Limits()
    genset_kw: Limits = Limits()

    @model_validator(mode="after")
    def _limits_rise(self) -> Self:
        for name in SIZES:
            limits: Limits = getattr(self, name)
            if limits.max is not None and limits.max < limits.min:
                raise ValueError(
                    f"plan.search.{name} is reversed: from {limits.min:,g} down to {limits.max:,g}."
                )
        if self.turbines.min % 1 or (self.turbines.max or 0) % 1:
            raise ValueError("plan.search.turbines must give whole numbers.")
        for name, most in (("turbines", MOST_TURBINES), ("genset_kw", 1e8)):
            if getattr(self, name).min > most:
                raise ValueError(f"plan.search.{name} must start at {most:,.0f} or less.")
        return self


class Goals(Parameters):
    max_capital: float | None = parameter(
        None, "Budget", MONEY,
        "The most capital, before any grant. If empty, the microgrid's limit, or else none.",
        if_empty="no limit", ge=0, le=1e15,
    )
    min_renewable_share: float | None = parameter(
        None, "Renewable target", SHARE,
        "The least share of the served load. If empty, the microgrid's limit, or else none.",
        if_empty="none", ge=0, le=1,
    )
    by_year: int | None = parameter(
        None, "Year of the target", "", "The year in which it must hold. If empty, the first.",
        if_empty="the first", ge=1900, le=2300,
    )
    max_unmet: float | None = parameter(
        None, "Most unserved load", SHARE,
        "Of the demand in any year. If empty, 0.1%, or Compare's limit if you have changed that.",
        if_empty="0.1", ge=0, le=1,
    )


class Future(Parameters):
    start_year: int = parameter(
        2027, "First year", "", "It has the island's demand as given.", ge=1900, le=2200
    )
    demand_growth: float = parameter(
        0.0, "Demand growth a year", SHARE, "From the first year on.", ge=-0.1, le=0.2
    )
    pv_degradation: float = parameter(
        0.005, "PV's loss a year", SHARE,
        "Of its output, until it is replaced. The default is assumed.", ge=0, le=0.2,
    )
    battery_fade: float = parameter(
        0.02, "Battery's loss a year", SHARE,
        "Of its capacity, until it is replaced. The default is assumed.", ge=0, le=0.2,
    )

    @property
    def is_flat(self) -> bool:
        return not (self.demand_growth or self.pv_degradation or self.battery_fade)


def _reserve(label: str, against: str) -> Any:
    help = f"Spare capacity against {against}. If empty, the microgrid's."
    return parameter(None, label, SHARE, help, ge=0, le=1)


class PlanReserve(Parameters):
    load: float | None = _reserve("Reserve for load", "a jump in load")
    pv: float | None = _reserve("Reserve for PV", "a drop in PV output")
    wind: float | None = _reserve("Reserve for wind", "a drop in wind")


class Operation(Parameters):
    reserve: PlanReserve = PlanReserve()


class PlanCosts(Parameters):
    hydro_fixed: float = parameter(
        1e6, "Fixed cost of a hydro plant", MONEY,
        "Surveys, permits and access, whatever its size. The default is assumed.", ge=0, le=1e15,
    )
    fixed_capital: float = parameter(
        0.0, "Network and land", MONEY, "Paid once if anything is built, whatever its size.",
        ge=0, le=1e15,
    )
    fixed_per_year: float = parameter(
        0.0, "Staff a year", MONEY, "And other yearly costs, paid if anything is built.",
        ge=0, le=1e15,
    )
    carbon_per_t: float = parameter(
        0.0, "Carbon price", f"{MONEY}/t", "On the gensets' CO₂. It grows with inflation.",
        ge=0, le=1e12,
    )


class Plan(Machines):
    """What is to be built. A size left out is zero; with none given, the search's best is used."""

    strategy: Strategy | None = parameter(
        None, "Dispatch", "",
        "Load following: gensets make only what is lacking. Cycle charging: they charge too.",
    )
    existing: ExistingPlant = ExistingPlant()
    search: PlanSearch = PlanSearch()
    goals: Goals = Goals()
    future: Future = Future()
    operation: Operation = Operation()
    costs: PlanCosts = PlanCosts()

    @property
    def has_design(self) -> bool:
        return any(getattr(self, name) is not None for name in SIZES)
