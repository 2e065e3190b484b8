"""Figures as people read them, the same on pages, in charts and on the command line."""

import math
from collections.abc import Mapping, Sequence

from engine.support.files import usual_rates

_SYMBOLS = {"EUR": "€", "GBP": "£"}
_PREFIXES = ((1e12, 1e12, "tn"), (1e9, 1e9, "bn"), (1e6, 1e6, "M"), (1e4, 1e3, "k"), (0, 1.0, ""))
_MOST_PER_MWH = 10_000  # from here on, a price is easier to read by the kWh
_SMALL_UNITS_PER_EURO = 5  # from here on, an island's prices for a MWh have four digits or more


def currency_sign(currency: str) -> str:
    return _SYMBOLS.get(currency, currency)


def number(value: float, digits: int = 3) -> str:
    """At least `digits` significant digits, with thousands marks and a true minus."""
    if abs(value) < 1e-9:
        return "0"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    return f"{value:,.{decimals}f}".replace("-", "−")


def percent(share: float, decimals: int = 0) -> str:
    """A share that is not quite 0 or 100% does not round to it."""
    if 0 < share < 0.005 or 0.995 <= share < 1 - 1e-9:
        decimals = max(decimals, 1)
    return f"{round(100 * share, decimals) + 0.0:,.{decimals}f}%".replace("-", "−")


def exact_percent(share: float) -> str:
    """A share that the user gave, with all its digits and no more."""
    return f"{100 * share:.8g}%"


def money_scale(largest: float, currency: str) -> tuple[float, str]:
    """The divisor and the unit that keep amounts up to `largest` short."""
    sign = currency_sign(currency)
    divisor, prefix = next((d, p) for least, d, p in _PREFIXES if not largest < least)
    return divisor, prefix + (" " if prefix and len(sign + prefix) > 2 else "") + sign


def money(amount: float, currency: str) -> str:
    divisor, unit = money_scale(float(f"{abs(amount):.3g}"), currency)
    return f"{number(amount / divisor)} {unit}"


def _is_by_the_kwh(price_per_mwh: float, currency: str) -> bool:
    """The currency decides where it can, so that all of a project's prices have one unit."""
    per_euro: float = usual_rates()["per_euro"].get(currency.upper(), 1.0)
    return per_euro >= _SMALL_UNITS_PER_EURO or price_per_mwh >= _MOST_PER_MWH


def per_mwh(price: float | None, currency: str) -> str:
    if price is None:
        return "none"
    if _is_by_the_kwh(abs(price), currency):
        return per_kwh(price / 1000, currency)
    return f"{round(price):,} {currency_sign(currency)}/MWh".replace("-", "−")


def per_kwh(price: float | None, currency: str) -> str:
    return "none" if price is None else f"{number(price)} {currency_sign(currency)}/kWh"


def price_scale(largest_per_mwh: float, currency: str) -> tuple[float, str]:
    """The divisor from a price for each MWh, and the unit, that keep an axis short."""
    divisor, unit = (1e3, "kWh") if _is_by_the_kwh(largest_per_mwh, currency) else (1.0, "MWh")
    return divisor, f"{currency_sign(currency)}/{unit}"


def energy_scale(demand_kwh: float) -> tuple[float, str]:
    """The divisor from kWh and the unit that suit a year's demand."""
    return (1e3, "MWh") if demand_kwh >= 1e6 else (1.0, "kWh")


def power_scale(largest_kw: float) -> tuple[float, str]:
    """The divisor from kW and the unit that suit the largest power."""
    return (1e3, "MW") if largest_kw >= 3000 else (1.0, "kW")


def power(kw: float) -> str:
    if kw >= 1e4:
        return f"{number(kw / 1000)} MW"
    return f"{kw:.3g} kW" if kw < 100 else f"{kw:,.0f} kW"


def rating(kw: float) -> str:
    """A size that was chosen, so with no trailing zeros."""
    return f"{kw / 1000:,.5g} MW" if kw >= 1000 else f"{kw:.4g} kW"


def of_wind(*farms: tuple[int, float]) -> str:
    """`(20, 300)` as `20 × 300 kW of wind`; empty without turbines."""
    kinds = [f"{count:,} × {rating(each_kw)}" for count, each_kw in farms if count]
    return f"{' + '.join(kinds)} of wind" if kinds else ""


def stored(kwh: float) -> str:
    """A store's size that was chosen, so with no trailing zeros."""
    return f"{kwh / 1000:,.5g} MWh" if kwh >= 1000 else f"{kwh:.4g} kWh"


def energy(kwh: float) -> str:
    return f"{number(kwh / 1000)} MWh" if kwh >= 1e4 else f"{kwh:,.0f} kWh"


def short_energy(kwh: float) -> str:
    return f"{number(kwh / 1e6)} GWh" if kwh >= 1e6 else energy(kwh)


def litres(volume_l: float) -> str:
    if abs(volume_l) >= 1e8:
        return f"{number(volume_l / 1e6)} million L"
    rounded = float(f"{volume_l:.3g}") if abs(volume_l) >= 1e6 else volume_l
    return f"{round(rounded):,} L".replace("-", "−")


def mass(kg: float) -> str:
    return f"{number(kg / 1000)} t" if kg >= 1000 else f"{kg:,.0f} kg"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(parts: Sequence[str]) -> str:
    """`["a", "b", "c"]` as `a, b and c`."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def first_few(parts: Sequence[str]) -> str:
    """Listed; of more than five, only four and the number of the rest."""
    return listed(parts if len(parts) <= 5 else [*parts[:4], f"{len(parts) - 4} more"])


def data_origin(synthetic: Sequence[str]) -> str:
    return f"Synthetic {listed(synthetic)}" if synthetic else "Measured data"


def aligned(lines: Mapping[str, str]) -> list[str]:
    """Names and texts in two columns, for a terminal."""
    width = max(map(len, lines), default=0)
    return [f"  {name:<{width}}  {text}" for name, text in lines.items()]


def unit_list(units_kw: tuple[float, ...]) -> str:
    """`(750, 750, 1280)` as `2 × 750 + 1,280 kW`."""
    sizes = [
        (f"{units_kw.count(size)} × " if units_kw.count(size) > 1 else "") + f"{size:,.6g}"
        for size in dict.fromkeys(units_kw)
    ]
    return f"{' + '.join(sizes)} kW" if sizes else "none"


def supply_cost(cost_per_kwh: float | None, currency: str) -> str:
    """For each MWh or, in a currency of small units, for each kWh."""
    return per_mwh(None if cost_per_kwh is None else 1000 * cost_per_kwh, currency)


def per_litre(price: float, currency: str) -> str:
    figure = f"{price:.2f}" if 0.1 <= price < 100 else number(price, 2)
    return f"{figure} {currency_sign(currency)}/L"


def without_unit_of(other: str, text: str) -> str:
    """`text` without its unit, if `other` has the same."""
    figure, _, unit = text.partition(" ")
    return figure if other.endswith(f" {unit}") else text


def span(low: str, high: str) -> str:
    """`90 €/MWh` and `110 €/MWh` as `90 to 110 €/MWh`."""
    return high if low == high else f"{without_unit_of(high, low)} to {high}"
