"""The `[wind_hydro]` table."""

from typing import Any, ClassVar, Literal, Self

from pydantic import model_validator

from engine.studies.common.parameters import PumpedPlant, lake_exists, upper_lake
from engine.support.declarations import MONEY, SHARE, Parameters, Rating, parameter


def _weight(default: float, label: str) -> Any:
    return parameter(default, label, "", "Its weight in the turbine ranking.", ge=0, le=1000)


def _score(label: str) -> Any:
    return parameter(None, label, "", "From 0 to 10. If empty, it is left out.", ge=0, le=10)


class Weights(Parameters):
    energy_yield: float = _weight(50, "Yield")
    price: float = _weight(50, "Price")
    service: float = _weight(40, "Local service")
    guarantee: float = _weight(35, "Guarantee")
    units_installed: float = _weight(30, "Units installed")
    model_age: float = _weight(30, "Model age")
    experience: float = _weight(25, "Local experience")
    certificates: float = _weight(20, "Certificates")
    environment: float = _weight(20, "Environment")
    agent: float = _weight(10, "Local agent")


class Offer(Parameters):
    turbine: str = parameter(..., "Turbine", "", "The model's name.")
    price_per_kw: float | None = parameter(
        None, "Turnkey price", f"{MONEY}/kW", "Replaces the general price for this model.",
        ge=1, le=1e9,
    )
    service: float | None = _score("Local service")
    guarantee: float | None = _score("Guarantee")
    units_installed: float | None = _score("Units installed")
    model_age: float | None = _score("Model age")
    experience: float | None = _score("Local experience")
    certificates: float | None = _score("Certificates")
    environment: float | None = _score("Environment")
    agent: float | None = _score("Local agent")


class WindHydroSearch(Parameters):
    objective: Literal["diesel-off", "autonomy", "npv", "npc"] = parameter(
        "diesel-off", "Objective", "",
        "Diesel-off time while it is worth its cost; the paper's aim, which is the most of it "
        "within the budget; highest NPV; or lowest life-cycle cost.",
    )
    cost_per_point: float | None = parameter(
        None, "Most to pay for one more point", MONEY,
        "The capital that one more percent on the map is worth. If empty, the present value of "
        "the fuel for 1% of demand.", ge=0, le=1e15,
    )
    budget_per_head: float = parameter(
        5000.0, "Budget per inhabitant", MONEY, "Times the population, this caps the capital.",
        ge=0, le=1e10,
    )
    max_turbines: int | None = parameter(
        None, "Most turbines to try", "", "If empty, twice the top of the advised range.",
        ge=1, le=10000,
    )
    max_autonomy_hours: float = parameter(
        120.0, "Most autonomy to try", "h", "Ten equal steps up to 120 hours, then larger ones.",
        ge=1, le=2000
    )
    pump_sizes_kw: tuple[Rating, ...] | None = parameter(
        None, "Pump sizes to try", "kW", "If empty, three sizes that suit the load, and your own.",
        min_length=1, max_length=8,
    )
    max_unmet: float = parameter(
        0.001, "Most unmet load", SHARE, "Designs that leave more unserved are ruled out.",
        ge=0, le=1,
    )


class WindHydroPlant(PumpedPlant):
    """The keys that change what happens hour by hour."""

    table: ClassVar = "wind_hydro"
    replaces: ClassVar = {
        "autonomy_hours": ("upper_reservoir_m3",),
        "upper_reservoir_m3": ("autonomy_hours",),
        "pump_unit_kw": ("pump_units_kw",),
        "pump_units_kw": ("pump_unit_kw",),
    }

    turbines: int | None = parameter(
        None, "Wind turbines", "", "How many. If empty, the top of the advised range.",
        ge=0, le=10000,
    )
    autonomy_hours: float | None = parameter(
        None, "Autonomy", "h",
        "How long a full reservoir carries the mean load: 48 if empty, 0 for no storage.",
        ge=0, le=2000,
    )
    upper_reservoir_m3: float | None = parameter(
        None, "Upper reservoir", "m³", "Its usable volume, in place of autonomy.", ge=0, le=1e11
    )
    hydro_units_kw: tuple[Rating, ...] | None = parameter(
        None, "Hydro turbines", "kW",
        "Each unit's rating. If empty, enough for the peak.", min_length=1, max_length=20,
    )
    pump_unit_kw: float | None = parameter(
        None, "Pump size", "kW",
        "The rating of one pump; small ones catch small surpluses. If empty, a tenth of the peak.",
        ge=0.01, le=1e7,
    )
    pump_units_kw: tuple[Rating, ...] | None = parameter(
        None, "Pumps", "kW",
        "Each pump's rating, in place of a pump size. The hydro turbines then do not pump.",
        min_length=1, max_length=100,
    )

    @model_validator(mode="after")
    def _one_way_to_size(self) -> Self:
        self.refuse_replaced_keys("wind_hydro")
        return self


class WindHydro(WindHydroPlant):
    lower_reservoir_exists: bool = lake_exists()
    upper_lake_m3: float = upper_lake()
    offers: tuple[Offer, ...] = parameter(
        (), "Turbine offers", "",
        "Your prices and scores for turbine models. If empty, the prices of the island's quotes.",
        max_length=100,
    )
    weights: Weights = Weights()
    search: WindHydroSearch = WindHydroSearch()

    @property
    def plant(self) -> WindHydroPlant:
        return self.part(WindHydroPlant)

    def offer(self, turbine: str) -> Offer:
        offers = (offer for offer in reversed(self.offers) if offer.turbine == turbine)
        return next(offers, Offer(turbine=turbine))
