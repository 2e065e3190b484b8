"""What the owner pays for replacements year by year, saves up for them, and gets back."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.money.discounting import growth, with_time_axis
from engine.money.life_cycle import Asset
from engine.money.parameters import Finance
from engine.money.renewals import Renewals
from engine.support.arrays import Floats, read_only


def _deposits(paid: Floats, start: int) -> Floats:
    """Equal sums that save up each payment, from the year after the one before or after `start`."""
    year, is_due = np.arange(paid.shape[-1]), paid > 0
    due = np.flip(np.minimum.accumulate(np.flip(np.where(is_due, year, year[-1]), -1), -1), -1)
    first = np.maximum.accumulate(np.where(is_due, year + 1, 0), -1)
    first = np.maximum(np.insert(first[..., :-1], 0, 0, axis=-1), start)
    each = np.take_along_axis(paid, due, -1) / np.maximum(due + 1 - first, 1)
    return np.asarray(each * (year >= np.minimum(first, due)))


class Renewing(NamedTuple):
    """By year."""

    bought: Floats
    unused: Floats  # the part of that price whose life goes unused
    to_reserve: Floats


def renewing(assets: list[Asset], finance: Finance) -> Renewing:
    """What is bought anew. A machine that is due with a year or less to go runs on to the end."""
    return _renewing(tuple(assets), finance.years, finance.inflation)


@lru_cache(maxsize=2)  # a break-even price or a curve takes many cash flows of the same assets
def _renewing(assets: tuple[Asset, ...], years: int, inflation: float) -> Renewing:
    last, ends, inflated = years - 1, np.arange(years + 1.0), growth(inflation, years)
    bought = unused = to_reserve = np.zeros(years)
    for asset in assets:
        if asset.life_years is None:
            continue
        renewals = Renewals(with_time_axis(asset.life_years), asset.year)
        if not (count := renewals.before(last)).any():
            continue
        due = np.minimum(renewals.by(ends), count)
        price = with_time_axis(asset.first_replacement_price) * inflated
        paid = price * np.diff(renewals.worth(due, 0.0, asset.trend))
        latest = np.diff(due == count) * paid / np.maximum(np.diff(due), 1)
        bought = bought + paid
        unused = unused + latest * np.maximum(count + 1 - renewals.lives(last), 0.0)
        if asset.has_reserve:
            to_reserve = to_reserve + _deposits(paid, int(asset.year)) - paid
    return Renewing(*map(read_only, (bought, unused, to_reserve)))


def unpaid_renewals(earned: Floats, bought: Floats, unused: Floats, finance: Finance) -> Floats:
    """What later years leave unpaid of each year's renewals, up to their unused life; discounted.

    The last two years are left out, as nothing is renewed for them.
    """
    discount = growth(finance.discount_rate, finance.years)

    def from_then_on(amounts: Floats) -> Floats:
        return np.flip(np.flip(amounts / discount, -1).cumsum(-1), -1)

    # The year after a renewal would have been run without it.
    unpaid = from_then_on(bought)[..., :-2] - from_then_on(earned)[..., 2:]
    most = from_then_on(unused)[..., :-2] * (unused[..., :-2] > 0)
    return np.asarray(np.clip(unpaid, 0.0, most))


def resale(earned: Floats, bought: Floats, unused: Floats, finance: Finance) -> Floats:
    """What the owner gets back, at the end, for renewals that came too late to pay.

    Nobody would make one otherwise. So a plant that earns its keep loses nothing by running longer.
    """
    if not (finance.salvage and unused.any()):
        return np.zeros(())
    unpaid = unpaid_renewals(earned, bought, unused, finance).max(axis=-1)
    return np.asarray(unpaid * growth(finance.discount_rate, finance.years)[-1])
