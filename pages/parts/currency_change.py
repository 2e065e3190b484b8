"""Remembers the currency in which each price was typed, so that a change can offer to convert."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from engine import Project
from engine.project.currency import (
    currency_code,
    has_same_currency,
    typed_prices,
    usual_rate,
    with_converted,
)
from engine.project.price_checks import rate_warnings


class Money(NamedTuple):
    code: str
    rate: float | None  # for one euro; None until a sound one is known


TypedIn = Mapping[str, Money]  # by the price's key


def _money(project: Project) -> Money:
    rate = None if rate_warnings(project) else project.exchange_rate
    return Money(currency_code(project), 1.0 if project.is_in_euros else rate)


def typed_in_after(typed_in: TypedIn, before: Project, after: Project) -> TypedIn:
    then, now, known = _money(before), _money(after), {}
    for key in typed_prices(after):
        is_new = key in before.euro_prices or before.value(key) != after.value(key)
        money = now if is_new else typed_in.get(key, then)
        known[key] = now if money == (now.code, None) else money
    return known


def unconverted(typed_in: TypedIn, project: Project) -> TypedIn:
    """The prices that were typed in another currency than the project now has."""
    return {key: money for key, money in typed_in.items() if money.code != currency_code(project)}


def converted_project(typed_in: TypedIn, project: Project) -> Project | None:
    """None while a rate is missing."""
    for key, money in unconverted(typed_in, project).items():
        rate = 1.0 if project.is_in_euros else project.exchange_rate
        if rate is None or money.rate is None:
            return None
        project = with_converted(project, [key], rate / money.rate)
    return project


def is_rate_left_behind(before: Project, after: Project) -> bool:
    """Whether the currency has changed, and the rate is still that of the old one."""
    rate = after.exchange_rate
    if rate is None or rate != before.exchange_rate or has_same_currency(before, after):
        return False
    old, new = usual_rate(before), usual_rate(after)
    if old and new:  # the rate may have been typed first
        return abs(math.log(rate / old)) < abs(math.log(rate / new))
    if new:  # such as "pesos" made PHP
        return after.is_in_euros or bool(rate_warnings(after))
    return not (before.is_in_euros or rate_warnings(before))
