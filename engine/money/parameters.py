"""The project tables that describe prices and finance."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, field_validator, model_validator

from engine.support.declarations import MONEY, SHARE, Parameters, converted, filled, parameter
from engine.support.errors import InputError

_MOST = 1e13  # roomy, for currencies with small units
RegionName = Literal[
    "mainland-europe", "european-island", "caribbean", "pacific", "arctic", "africa", "flat"
]


class Finance(Parameters):
    subsidy: float = parameter(
        0.0, "Subsidy rate", SHARE, "The part of the capital that the state grants.", ge=0, le=1
    )
    selling_price_per_mwh: float = parameter(
        200.0, "Energy selling price", f"{MONEY}/MWh",
        "What the grid pays for energy from the store. In Plan: for each MWh of diesel displaced. "
        "With a region for prices, its default is what that MWh costs in fuel and upkeep.",
        ge=0, le=_MOST,
    )
    wind_price_per_mwh: float = parameter(
        99.44, "Price of direct wind", f"{MONEY}/MWh",
        "What the grid pays for wind that serves the load at once.", ge=0, le=_MOST,
    )
    night_price_per_mwh: float = parameter(
        70.0, "Price of night energy", f"{MONEY}/MWh",
        "What a firm-power plant pays the grid for pumping at night.", ge=0, le=_MOST,
    )
    surplus_price_per_mwh: Annotated[float, Field(ge=0, le=_MOST)] | Literal["adapted"] = parameter(
        0.0, "Surplus price", f"{MONEY}/MWh",
        "What a firm-power plant pays existing farms for their rejected wind that it pumps. "
        "“adapted” is the price that leaves their revenue whole.",
    )
    water_price_per_m3: float = parameter(
        0.0, "Price of fresh water", f"{MONEY}/m³", "What desalinated water sells for.",
        ge=0, le=_MOST,
    )
    price_escalation: float = parameter(
        0.03, "Growth of energy prices", SHARE, "Each year, bought or sold.", ge=-0.2, le=0.5
    )
    years: int = parameter(20, "Project life", "years", "How far money is counted.", ge=1, le=100)
    discount_rate: float = parameter(
        0.08, "Discount rate", SHARE, "The return that the investor asks, inflation included.",
        ge=0, le=0.5,
    )
    inflation: float = parameter(
        0.032, "Inflation", SHARE, "The yearly growth of upkeep and replacement costs.",
        ge=-0.1, le=0.5,
    )
    loan: float = parameter(
        0.3, "Loan", SHARE,
        "The part of the capital that is borrowed; the rest is equity. Unless you give it, it "
        "shrinks to what a subsidy leaves.", ge=0, le=1,
    )
    loan_rate: float = parameter(0.052, "Loan interest", SHARE, "Each year.", ge=0, le=0.5)
    loan_years: int = parameter(
        10, "Loan term", "years",
        "From the plant's first year. After any grace, it is repaid in equal yearly sums.",
        ge=1, le=100,
    )
    grace_years: int = parameter(
        0, "Grace period", "years", "The first years of the loan, with interest only.",
        ge=0, le=99,
    )
    construction_years: int = parameter(
        0, "Construction", "years",
        "The owner spends the capital evenly over these, before the first year, and pays interest "
        "meanwhile.", ge=0, le=10,
    )
    replacement_reserve: bool = parameter(
        True, "Reserve for replacements", "",
        "In Plan, the owner saves up for each replacement in equal yearly deposits.",
    )
    min_cover: float = parameter(
        1.3, "Least debt cover", "",
        "What the lender asks of each year's cash over its interest and principal.", ge=0.5, le=10,
    )
    tax_rate: float = parameter(
        0.3, "Tax on profit", SHARE, "A year's loss is neither refunded nor carried on.",
        ge=0, le=0.9,
    )
    levy: float = parameter(
        0.03, "Municipal levy", SHARE, "The part of income that goes to the municipality.",
        ge=0, le=0.5,
    )
    depreciation_years: int = parameter(
        10, "Depreciation", "years", "Straight-line, on the capital net of subsidy.", ge=1, le=100
    )
    residual_value: float = parameter(
        0.0, "Residual value", SHARE,
        "The part of the capital that the investor gets back by selling at the end.", ge=0, le=1,
    )
    salvage: bool = parameter(
        True, "Count salvage", "",
        "Credit each part's unused life in the life-cycle cost, and a late renewal's to the owner.",
    )

    @model_validator(mode="after")
    def _grace_ends(self) -> Self:
        if self.grace_years >= self.loan_years:
            raise ValueError(
                f"finance.grace_years ({self.grace_years}) must be shorter than "
                f"finance.loan_years ({self.loan_years}), or no year is left to repay the loan."
            )
        return self

    @property
    def with_loan_fitted(self) -> "Finance":
        """A loan that nobody has given is no larger than what the subsidy leaves."""
        usual = Finance.model_fields["loan"].default
        return filled(self, {"loan": min(usual, round(1 - self.subsidy, 9))}, as_given=False)

    @property
    def is_loan_reduced(self) -> bool:
        usual = Finance.model_fields["loan"].default
        return "loan" not in self.model_fields_set and self.loan < usual

    @property
    def without_owner(self) -> "Finance":
        """Only what the island's own cost depends on."""
        names = ("years", "discount_rate", "inflation", "salvage")
        return Finance(**{name: getattr(self, name) for name in names})

    @field_validator("surplus_price_per_mwh", mode="wrap")
    @classmethod
    def _price_or_word(cls, value: Any, validate: Callable[[Any], Any]) -> Any:
        try:
            return validate(value)
        except ValidationError:
            raise ValueError(f"must be a price from 0 to {_MOST:,.0f}, or 'adapted'") from None

    def refuse_more_than_the_capital(self) -> None:
        """For the studies that price a loan."""
        if self.subsidy + self.loan > 1 + 1e-9:
            raise InputError(
                f"finance.subsidy ({self.subsidy:.1%}) and finance.loan ({self.loan:.1%}) "
                "come to more than the whole capital. Lower one of them."
            )


class Costs(Parameters):
    """Defaults are mainland prices in 2025 euros, from PyPSA's technology-data."""

    region: RegionName = parameter(
        "european-island", "Region", "",
        "Plan fits each price that you have not given to this region and to the machine's size. "
        "“flat” takes them as they stand here.",
    )
    island_markup: float = parameter(
        0.0, "Island mark-up", SHARE, "Added to all capital, for shipping and remote work.",
        ge=-0.9, le=5,
    )
    wind_per_kw: float = parameter(
        1439.0, "Wind turbines", f"{MONEY}/kW", "The turnkey price of large machines.",
        ge=0, le=_MOST,
    )
    small_turbine_below_kw: float = parameter(
        1000.0, "Turbines count as small below", "kW",
        "Each halving of the rating below this adds a fifth to the price per kW.", ge=0, le=3e4,
    )
    pv_per_kw: float = parameter(595.0, "PV", f"{MONEY}/kW", "Turnkey.", ge=0, le=_MOST)
    battery_per_kwh: float = parameter(
        250.0, "Batteries", f"{MONEY}/kWh", "For models without a price of their own.",
        ge=0, le=_MOST,
    )
    converter_per_kw: float = parameter(
        287.0, "Converter", f"{MONEY}/kW", "Inverter and rectifier in one.", ge=0, le=_MOST
    )
    hydro_per_kw: float = parameter(
        1757.0, "Hydro turbines", f"{MONEY}/kW", "Reversible units and their power house.",
        ge=0, le=_MOST,
    )
    pump_per_kw: float = parameter(
        200.0, "Pumps", f"{MONEY}/kW", "Pumps besides the reversible units.", ge=0, le=_MOST
    )
    reservoirs_per_kwh: float = parameter(
        72.0, "Reservoirs, by energy", f"{MONEY}/kWh", "For the pair; each takes half.",
        ge=0, le=_MOST,
    )
    reservoir_per_m3: float = parameter(
        0.0, "Reservoirs, by volume", f"{MONEY}/m³",
        "For each usable m³ built. Adds to the price by energy, so give one of the two.",
        ge=0, le=_MOST,
    )
    pipe_per_m2: float = parameter(
        0.0, "Pipe", f"{MONEY}/m²",
        "Per metre of length and of diameter; zero if the hydro price includes it.",
        ge=0, le=_MOST,
    )
    desalination_per_m3_per_h: float = parameter(
        49301.0, "Desalination", f"{MONEY} per m³/h", "For the modules' capacity.", ge=0, le=_MOST
    )
    other_share: float = parameter(
        0.0, "Other costs", SHARE, "Studies, land, roads and connection, as a part of the total.",
        ge=0, le=0.8,
    )
    scale_exponent: float = parameter(
        1.0, "Scale exponent", "",
        "Cost grows as the number of turbines, and the days of storage, to this power. "
        "0.9 gives economies of scale.", ge=0.5, le=1.2,
    )
    wind_om: float = parameter(
        0.0123, "Wind upkeep", SHARE, "Each year, of the turbines' capital.", ge=0, le=0.5
    )
    wind_om_per_mwh: float = parameter(
        1.9, "Wind upkeep by output", f"{MONEY}/MWh", "On all that they can make.",
        ge=0, le=_MOST,
    )
    pv_om_per_kw: float = parameter(
        13.1, "PV upkeep", f"{MONEY}/kW", "Each year.", ge=0, le=_MOST
    )
    battery_om: float = parameter(
        0.02, "Battery upkeep", SHARE, "Each year, of the batteries' capital.", ge=0, le=0.5
    )
    converter_om_per_kw: float = parameter(
        5.7, "Converter upkeep", f"{MONEY}/kW", "Each year.", ge=0, le=_MOST
    )
    machine_om: float = parameter(
        0.02, "Machine upkeep", SHARE, "Each year, of hydro turbines, pumps and desalination.",
        ge=0, le=0.5,
    )
    civil_om: float = parameter(
        0.005, "Civil upkeep", SHARE, "Each year, of reservoirs and pipe.", ge=0, le=0.5
    )
    wind_life_years: float = parameter(
        28.5, "Life of wind turbines", "years", "They are replaced at this age.", ge=1, le=200
    )
    pv_life_years: float = parameter(
        25.0, "Life of PV", "years", "It is replaced at this age.", ge=1, le=200
    )
    converter_life_years: float = parameter(
        15.0, "Life of the converter", "years", "It is replaced at this age.", ge=1, le=200
    )
    hydro_life_years: float = parameter(
        60.0, "Life of the hydro plant", "years", "Machines, reservoirs and pipe.", ge=1, le=200
    )
    desalination_life_years: float = parameter(
        20.0, "Life of desalination", "years", "Modules are replaced at this age.", ge=1, le=200
    )

    def is_present_day(self, exchange_rate: float) -> bool:
        usual = Costs(region=self.region, island_markup=self.island_markup)
        return dict(self) == dict(converted(usual, exchange_rate))
