"""How the investor's npv answers to prices and assumptions."""

from dataclasses import dataclass

import numpy as np

from engine.money.investor import CashFlow, Sales, cash_flow
from engine.money.life_cycle import Asset
from engine.money.parameters import Finance
from engine.support.arrays import Floats
from engine.support.rounding import round_up

_SUBSIDIES = (0.0, 0.2, 0.4, 0.6)
_PRICE_STEPS = 40


@dataclass(frozen=True, eq=False)
class PriceCurves:
    prices_per_mwh: Floats
    subsidies: tuple[float, ...]
    flow: CashFlow  # subsidy × price

    @property
    def npv(self) -> Floats:
        return self.flow.npv


@dataclass(frozen=True)
class Swing:
    """npv with one assumption lower and higher, and all else as it is."""

    name: str
    step: str
    npv_lower: float
    npv_higher: float


def price_curves(
    assets: list[Asset], sales: Sales, finance: Finance, break_even_per_mwh: float | None
) -> PriceCurves:
    """The npv against the selling price, at several subsidy rates."""
    price = finance.selling_price_per_mwh
    usual = max(2 * price, 3 * finance.wind_price_per_mwh, 1.0)
    highest = round_up(max(usual, min(1.15 * (break_even_per_mwh or 0.0), 5 * usual)))
    prices = np.linspace(0.0, highest, _PRICE_STEPS + 1)
    possible = [rate for rate in _SUBSIDIES if rate + finance.loan <= 1 + 1e-9]
    others = [rate for rate in possible if abs(rate - finance.subsidy) > 0.004]
    subsidies = tuple(sorted([*others, finance.subsidy]))
    flow = cash_flow(assets, sales, finance, prices, np.array(subsidies)[:, np.newaxis])
    return PriceCurves(prices, subsidies, flow)


def money_swings(assets: list[Asset], sales: Sales, finance: Finance) -> list[Swing]:
    """The npv with each money input lower and higher, for the tornado."""

    def npv(plant: list[Asset] = assets, **changes: float) -> float:
        return float(cash_flow(plant, sales, finance.model_copy(update=changes)).npv)

    def times(key: str) -> list[float]:
        return [npv(assets, **{key: getattr(finance, key) * factor}) for factor in (0.8, 1.2)]

    def plus(key: str, step: float) -> list[float]:
        return [npv(assets, **{key: getattr(finance, key) + change}) for change in (-step, step)]

    def plant_times(key: str) -> list[float]:
        return [npv([asset.scaled(**{key: factor}) for asset in assets]) for factor in (0.8, 1.2)]

    return [
        Swing("Selling price", "±20%", *times("selling_price_per_mwh")),
        Swing("Price of direct wind", "±20%", *times("wind_price_per_mwh")),
        Swing("Capital", "±20%", *plant_times("capital")),
        Swing("Upkeep", "±20%", *plant_times("om")),
        Swing("Discount rate", "±2 points", *plus("discount_rate", 0.02)),
        Swing("Price growth", "±1 point", *plus("price_escalation", 0.01)),
    ]
