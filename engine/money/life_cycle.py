"""What supplying the island costs, whoever pays. Amounts may be arrays, one entry a design."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal, NamedTuple

import numpy as np

from engine.money.discounting import capital_recovery_factor, growth, real_rate, with_time_axis
from engine.money.parameters import Finance
from engine.money.renewals import LEVEL, PriceTrend, Renewals
from engine.support.arrays import Amount, Floats, read_only

KIND_TITLES = {
    "capital": "Capital",
    "replacements": "Replacements",
    "om": "Upkeep",
    "fuel": "Fuel",
    "salvage": "Salvage",
}
KINDS = tuple(KIND_TITLES)
Payer = Literal["owner", "utility"]  # of the new plant, and of all that was there before


@dataclass(frozen=True, eq=False)
class Asset:
    name: str
    capital: Amount  # at the price of the day of its purchase, in today's money
    om_per_year: Amount = 0.0
    life_years: Amount | None = None  # None: spent once, with nothing to replace or salvage
    replacement: Amount | None = None  # None: a new one costs the capital again
    kind: Literal["power", "water", "diesel", "overhead"] = "power"
    group: str | None = None  # the larger part that a chart shows it in
    year: Amount = 0.0  # of its purchase, from the project's start; negative if it has an age
    retires: float | None = None  # in the same count; it then runs until that time, unreplaced
    trend: PriceTrend = LEVEL  # of its replacements' price
    worn_share: Amount = 0.0  # of its life at the start, for a machine that ages only as it runs
    is_paid: bool = True  # or else the island has it already
    payer: Payer = "owner"
    has_reserve: bool = False  # its owner saves up for its replacements
    # For a bill of machines and a schedule.
    machine: str = ""
    title: str | None = None
    quantity: Amount = 1.0
    unit: str = ""
    markup: float = 0.0  # the share that the capital has on top of the machine's price
    is_estimate: bool = False  # its price is a region's, and nobody's quote

    @property
    def replacement_price(self) -> Amount:
        return self.capital if self.replacement is None else self.replacement

    @property
    def is_investment(self) -> bool:
        """Whether it is paid for out of a year's costs, and not out of the first capital."""
        return self.is_paid and (self.payer == "utility" or bool(self.year))

    @property
    def first_replacement_price(self) -> Amount:
        """What a replacement would cost at the project's start, from which its trend counts."""
        if not self.trend or not self.is_paid:
            return self.replacement_price
        return self.replacement_price / self.trend.factor(self.year)

    @property
    def renewals(self) -> Renewals:
        """Of an asset that has a life."""
        assert self.life_years is not None
        is_worn = isinstance(self.worn_share, np.ndarray)
        return Renewals(
            self.life_years, -self.life_years * self.worn_share if is_worn else self.year
        )

    def replacements(self, years: int) -> Floats:
        """How many of its lives end before the project does."""
        if self.life_years is None:
            return np.zeros(())
        return self.renewals.before(years)

    def standing(self, year: float = 0.0, retires: float | None = None) -> "Asset":
        """The same thing, if the island has it already."""
        owned = altered(self, capital=0.0, is_paid=False, payer="utility")
        return altered(owned, replacement=self.replacement_price, year=year, retires=retires)

    def single(self) -> "Asset":
        """Of one design, as plain numbers."""
        names = ("capital", "om_per_year", "life_years", "replacement", "quantity")
        amounts = {name: getattr(self, name) for name in names}
        plain: dict[str, Any] = {
            n: float(np.ravel(a)[0]) for n, a in amounts.items() if a is not None
        }
        return altered(self, **plain)

    def scaled(self, capital: Amount = 1.0, om: float = 1.0) -> "Asset":
        return altered(self, capital=self.capital * capital, om_per_year=self.om_per_year * om)


def altered(asset: Asset, **values: Any) -> Asset:
    """As `dataclasses.replace` does, which would take a twentieth of a search's time."""
    copy = object.__new__(Asset)
    vars(copy).update(vars(asset), **values)
    return copy


def total_capital(assets: list[Asset]) -> Amount:
    return sum((asset.capital for asset in assets), 0.0)


def total_om_per_year(assets: list[Asset]) -> Amount:
    return sum((asset.om_per_year for asset in assets), 0.0)


class Periods(NamedTuple):
    """The spans of the project over which present values are summed."""

    ends: tuple[int, ...]  # in years from the start; a period that ends at 0 is the start itself
    discount_rate: float
    inflation: float
    has_salvage: bool

    @classmethod
    def whole(cls, finance: Finance) -> "Periods":
        return cls((finance.years,), finance.discount_rate, finance.inflation, finance.salvage)

    @classmethod
    def yearly(cls, finance: Finance) -> "Periods":
        return cls.whole(finance)._replace(ends=tuple(range(finance.years + 1)))

    @property
    def real_rate(self) -> float:
        return real_rate(self.discount_rate, self.inflation)


@lru_cache(maxsize=256)
def worth_by_year(periods: Periods, escalation: float | None = None) -> Floats:
    """Year × period: the present value of one a year in today's money, paid at each year's end.

    It grows at `escalation`, or else with inflation.
    """
    years, rate = periods.ends[-1], periods.inflation if escalation is None else escalation
    worth = growth(rate, years) / growth(periods.discount_rate, years)
    in_period: Floats = np.eye(len(periods.ends))[
        np.searchsorted(periods.ends, range(1, years + 1))
    ]
    return read_only(worth[:, None] * in_period)


@lru_cache(maxsize=256)
def _purchases(periods: Periods) -> tuple[Floats, Floats]:
    """Year of purchase × period: the present values of a price of one, and of one a year from then.

    What is bought at the start is booked in the first year, where it is not the first capital.
    """
    years = np.arange(periods.ends[-1] + 1)
    in_period = np.eye(len(periods.ends))[np.searchsorted(periods.ends, np.maximum(years, 1))]
    worth = worth_by_year(periods)
    from_then = np.array([worth[year:].sum(axis=0) for year in years])
    return read_only(in_period * (1 + periods.real_rate) ** -years[:, None]), read_only(from_then)


def _renewing(
    periods: Periods, renewals: Renewals, is_paid: bool, trend: PriceTrend
) -> tuple[Floats, Floats]:
    """By period: the present values of the renewals and of the salvage, at a price of one."""
    ends, last, rate = np.array(periods.ends), periods.ends[-1], periods.real_rate
    count = due = renewals.before(last)
    if len(ends) > 1:  # one that is overdue at the start is booked in the first year
        due = np.minimum(renewals.by(ends), count) * (ends > 0)
    worth = np.array(renewals.worth(due, rate, trend), ndmin=1)
    worth[..., 1:] = np.diff(worth)
    unused_share = np.maximum(count + 1 - renewals.lives(last), 0.0)
    if not is_paid:  # what cost nothing earns no salvage
        unused_share = unused_share * (count > 0)
    at_the_end = periods.has_salvage * (trend.factor(last) if trend else 1.0) / (1 + rate) ** last
    return worth, unused_share * ((ends == last) * at_the_end)


_renewing_one_life: Any = lru_cache(maxsize=512)(_renewing)


def _whole_years(time: Amount, periods: Periods) -> Any:
    """The time as an index within the project."""
    if isinstance(time, np.ndarray):
        return np.clip(time, 0, periods.ends[-1]).astype(np.intp)
    return min(max(int(time), 0), periods.ends[-1])


@lru_cache(maxsize=8)
def _at_the_start(periods: int) -> Floats:
    return read_only(np.eye(1, periods).ravel())


def present_values(asset: Asset, periods: Periods) -> dict[str, Floats]:
    """By kind, each with a last axis for the period. Salvage is negative."""
    paid, from_then = _purchases(periods)
    first = _whole_years(asset.year, periods)
    yearly = from_then[first]
    if asset.is_investment:
        values = {"investment": with_time_axis(asset.capital) * paid[first]}
    else:
        values = {"capital": with_time_axis(asset.capital) * _at_the_start(len(periods.ends))}
    if asset.retires is not None:
        yearly = yearly - from_then[_whole_years(asset.retires, periods)]
    elif asset.life_years is not None:
        renewals = Renewals(*map(with_time_axis, asset.renewals))
        renewing = _renewing if isinstance(asset.life_years, np.ndarray) else _renewing_one_life
        renewed, salvaged = renewing(periods, renewals, asset.is_paid, asset.trend)
        price = with_time_axis(asset.first_replacement_price)
        values |= {"replacements": price * renewed, "salvage": price * -salvaged}
    return values | {"om": with_time_axis(asset.om_per_year) * yearly}


@dataclass(frozen=True, eq=False)
class LifeCycleCost:
    """Present values, in today's money."""

    name: str
    capital: Amount
    replacements: Amount
    om: Amount
    fuel: Amount
    salvage: Amount
    group: str | None = None

    @property
    def amounts(self) -> tuple[Amount, ...]:
        return self.capital, self.replacements, self.om, self.fuel, self.salvage

    @property
    def npc(self) -> Amount:
        return self.capital + self.replacements + self.om + self.fuel - self.salvage

    def single(self) -> "LifeCycleCost":
        """Of one design, as plain numbers."""
        plain: dict[str, Any] = {kind: float(np.ravel(getattr(self, kind))[0]) for kind in KINDS}
        return replace(self, **plain)


def life_cycle_cost(
    asset: Asset, finance: Finance, fuel_per_year: Amount = 0.0, escalation: float | None = None
) -> LifeCycleCost:
    """If every year is alike. Fuel grows at `escalation`, or else with inflation."""
    periods = Periods.whole(finance)
    values = {kind: each[..., 0][()] for kind, each in present_values(asset, periods).items()}
    return LifeCycleCost(
        name=asset.name,
        capital=values["investment" if asset.is_investment else "capital"],
        replacements=values.get("replacements", 0.0),
        om=values["om"],
        fuel=fuel_per_year * float(worth_by_year(periods, escalation).sum()),
        salvage=0.0 - values.get("salvage", 0.0),
        group=asset.group,
    )


def combined(name: str, parts: list[LifeCycleCost]) -> LifeCycleCost:
    """The parts' sum, kind by kind."""
    by_kind = zip(*(part.amounts for part in parts), strict=True)
    sums: dict[str, Any] = {
        kind: sum(amounts, 0.0) for kind, amounts in zip(KINDS, by_kind, strict=True)
    }
    return LifeCycleCost(name, **sums)


def total_npc(parts: list[LifeCycleCost]) -> Amount:
    return sum((part.npc for part in parts), 0.0)


def levelised_cost_per_kwh(npc: float, served_kwh: float, finance: Finance) -> float | None:
    """The real price that pays `npc` back; None if no energy is served."""
    if served_kwh < 1e-6:
        return None
    rate = real_rate(finance.discount_rate, finance.inflation)
    return npc * capital_recovery_factor(rate, finance.years) / served_kwh
