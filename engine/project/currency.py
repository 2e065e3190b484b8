"""A project's typed prices when its currency changes, and its usual exchange rate."""

from collections.abc import Iterable
from typing import Any

from engine.project.model import SELLING_PRICE, Project, price_keys
from engine.support.declarations import converted
from engine.support.files import usual_rates


def currency_code(project: Project) -> str:
    return "EUR" if project.is_in_euros else project.currency.upper()


def usual_rate(project: Project) -> float | None:
    """None for a currency that is not known by its code."""
    return 1.0 if project.is_in_euros else usual_rates()["per_euro"].get(currency_code(project))


def has_same_currency(project: Project, other: Project) -> bool:
    return currency_code(project) == currency_code(other)


def holds_money(value: Any) -> bool:
    """Whether a price key's value is neither empty nor zero."""
    return bool(converted(value, 2.0) != value)


def typed_prices(project: Project) -> list[str]:
    """The keys of the prices that were given, which no exchange rate converts."""
    keys = (key for key in price_keys() if key not in project.euro_prices)
    return [key for key in keys if holds_money(project.value(key))]


def with_converted(project: Project, keys: Iterable[str], factor: float) -> Project:
    return project.with_keys({key: converted(project.value(key), factor) for key in keys})


def in_euros_throughout(project: Project) -> Project:
    """The project with its typed prices as euro prices, which follow any exchange rate."""
    keys, rate = typed_prices(project), 1.0 if project.is_in_euros else project.rate
    return project.with_euro_prices({key: converted(project.value(key), 1 / rate) for key in keys})


def with_value_of(project: Project, base: Project, key: str) -> Project:
    """The project with the key as `base` has it. A price is in the project's own currency."""
    if key == SELLING_PRICE and base.sells_at_diesel_cost:
        return project.with_keys({key: None})
    if key in price_keys() and not has_same_currency(project, base):
        base = in_euros_throughout(base)
    if key in base.euro_prices:
        return project.with_euro_prices({key: base.euro_prices[key]})
    return project.with_keys({key: base.value(key)})
