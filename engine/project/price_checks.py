"""Warnings about prices that are still in euros or far from the usual, and rates that disagree."""

import math
from collections.abc import Iterable, Iterator, Sequence

from engine.equipment.turbines import Turbines
from engine.money.discounting import real_rate
from engine.money.parameters import Costs
from engine.money.regions import FLAT
from engine.project.currency import holds_money, typed_prices, usual_rate
from engine.project.model import Project, has_hill
from engine.studies.registry import AnyStudy
from engine.support.declarations import MONEY, declarations_of
from engine.support.files import usual_rates
from engine.support.formatting import currency_sign, exact_percent, listed, number, percent

_OF_HYDRO = ("costs.hydro", "costs.pump", "costs.reservoir", "costs.pipe", "plan.costs.hydro")
_FUEL, _SELLING = "diesel.fuel_price_per_l", "finance.selling_price_per_mwh"
_MAIN_PRICES = (_FUEL, _SELLING, "costs.wind_per_kw", "costs.pv_per_kw", "costs.battery_per_kwh")
# How many times a figure may be from the usual one. Remote projects have cost seven times the
# default prices, and upkeep and lump sums vary still more.
_MAIN_TIMES, _OTHER_TIMES, _RATE_TIMES = 10.0, 30.0, 3.0
_LOWEST_RATE = 0.25  # no currency is worth four euros
_BEHIND_INFLATION, _FAR_BEHIND = 0.02, 0.04  # a year
_LEAST_PER_MWH = 2.0  # in euros; no island charges as much for a kWh


def _times_apart(one: float, other: float) -> float:
    return math.exp(abs(math.log(one / other)))


def rate_warnings(project: Project) -> list[str]:
    """For a rate that is far from the currency's usual one, or that looks inverted."""
    rate, usual, currency = project.exchange_rate, usual_rate(project), project.currency
    if rate is None or project.is_in_euros:
        return []
    subject = f"exchange_rate says that one euro is {rate:,g} {currency}"
    inverse = f" If one {currency} is {rate:g} €, give {1 / rate:.4g}."
    if usual is None:
        note = f"{subject}, and no currency is worth that much.{inverse}"
        return [note] if rate < _LOWEST_RATE else []
    times, times_if_inverted = _times_apart(rate, usual), _times_apart(1 / rate, usual)
    is_inverted = times > 1.2 and times_if_inverted < times ** (1 / 3)
    if times <= _RATE_TIMES and not is_inverted:
        return []
    then = f"in {usual_rates()['year']} it was about {usual:,g}"
    return [f"{subject}, but {then}.{inverse if is_inverted else ' Check that rate.'}"]


def _is_used(project: Project, study: AnyStudy, key: str) -> bool:
    ignores, lacks = study.unused(project.value(study.key))
    of_hydro = _OF_HYDRO if has_hill(project) is False else ()
    shared = ("costs.", "diesel.", "finance.", *(["quotes."] if study.key == "plan" else []))
    is_in_its_tables = key.startswith((*shared, f"{study.key}."))
    return is_in_its_tables and not key.startswith(ignores + lacks + of_hydro)


def currency_warnings(project: Project, studies: Iterable[AnyStudy]) -> list[str]:
    """Names the prices that these studies use, and that are euro figures under another name."""
    if project.is_in_euros:
        note = f"Prices are converted at {project.rate:,g}, but the currency is still the euro."
        return [] if project.rate == 1 else [note]
    if project.exchange_rate:
        return rate_warnings(project)
    names: list[str] = []
    for study in studies:
        in_euros = (key for key, euros in project.euro_prices.items() if holds_money(euros))
        names += [key for key in in_euros if _is_used(project, study, key)]
        names += study.catalogue_prices(project.value(study.key))
    if not names:
        return []
    return [
        f"These prices are still in euros, though the currency is {project.currency}: "
        f"{listed(list(dict.fromkeys(names)))}. Give the exchange_rate to convert them."
    ]


def _quotes(project: Project) -> Iterator[tuple[str, float, str, float]]:
    """Of each machine with a price of its own: its name, that price, its unit and the usual one."""
    models, usual = Turbines(project.turbine_models).known, Costs()
    for kind in (*project.quotes.turbines, *(project.microgrid.turbine_types or ())):
        if kind.price and kind.model in models:
            per_kw = kind.price / models[kind.model].rated_kw
            yield f"The quote for '{kind.model}'", per_kw, f"{MONEY}/kW", usual.wind_per_kw
    for offer in project.wind_hydro.offers:
        if offer.price_per_kw:
            name = f"The offer for '{offer.turbine}'"
            yield name, offer.price_per_kw, f"{MONEY}/kW", usual.wind_per_kw
    for model in (*project.quotes.batteries, *(project.microgrid.battery_types or ())):
        if model.price:
            name = f"The quote for '{model.name}'"
            yield name, model.price / model.kwh, f"{MONEY}/kWh", usual.battery_per_kwh


def _unusual_prices(project: Project, studies: Sequence[AnyStudy]) -> Iterator[str]:
    rate = project.exchange_rate if not rate_warnings(project) else None
    if (rate := rate or usual_rate(project)) is None or not (typed := typed_prices(project)):
        return
    sign, declarations = currency_sign(project.currency), declarations_of(Project)
    prices = [
        (key, project.value(key), declarations[key].unit, declarations[key].default)
        for key in typed
        if type(declarations[key].default) is float and declarations[key].default
        if any(_is_used(project, study, key) for study in studies)
    ]
    for name, price, unit, euros in [*prices, *dict.fromkeys(_quotes(project))]:
        usual, unit = euros * rate, unit.replace(MONEY, sign)
        if name == _SELLING and price < _LEAST_PER_MWH * rate and 1000 * price < 5 * usual:
            yield (
                f"{name} is only {price:g} for a MWh. If that is the price of a kWh, give "
                f"{1000 * price:.12g}."
            )
        elif _times_apart(price, usual) > (_MAIN_TIMES if name in _MAIN_PRICES else _OTHER_TIMES):
            yield (
                f"{name} is {'only ' * (price < usual)}{price:,.6g} {unit}, where about "
                f"{number(float(f'{usual:.2g}'), 2)} is usual. Check that figure and its currency."
            )


def _rates_that_disagree(project: Project, studies: Sequence[AnyStudy]) -> Iterator[str]:
    finance, fuel_escalation = project.finance, project.diesel.fuel_escalation
    inflation = f"finance.inflation ({exact_percent(finance.inflation)})"
    if finance.discount_rate < finance.inflation:
        real = real_rate(finance.discount_rate, finance.inflation)
        yield (
            f"The real discount rate is {percent(real, 1)}, since finance.discount_rate "
            f"({exact_percent(finance.discount_rate)}) is below {inflation}. Later years then "
            "outweigh this one, and capital looks cheap. The rate must include inflation."
        )
    has_owner = any(study.has_owner for study in studies)
    if has_owner and finance.inflation - finance.price_escalation > _BEHIND_INFLATION:
        yield (
            f"The selling price grows by finance.price_escalation "
            f"({exact_percent(finance.price_escalation)}), while costs grow by {inflation}. "
            "The owner earns less in every year."
        )
    burns_fuel = any(_is_used(project, study, "diesel.fuel_escalation") for study in studies)
    is_behind = fuel_escalation is not None and finance.inflation - fuel_escalation > _FAR_BEHIND
    if burns_fuel and is_behind:
        yield (
            f"Fuel grows by diesel.fuel_escalation ({exact_percent(fuel_escalation or 0.0)}), far "
            f"less than {inflation}. It gets cheaper in every year."
        )


def _markup_on_island_prices(project: Project, studies: Sequence[AnyStudy]) -> Iterator[str]:
    costs, has_plan = project.costs, any(study.key == "plan" for study in studies)
    is_remote = costs.region not in (FLAT, "mainland-europe")
    if has_plan and costs.island_markup and is_remote and project.setting().estimated:
        yield (
            f"costs.island_markup adds {exact_percent(costs.island_markup)}, but the region's "
            "prices include freight and remote work already. For a mark-up on mainland prices, "
            "set costs.region to mainland Europe."
        )


def price_warnings(project: Project, studies: Sequence[AnyStudy]) -> list[str]:
    """All that these studies' answers should be read with."""
    return [
        *currency_warnings(project, studies),
        *_unusual_prices(project, studies),
        *_rates_that_disagree(project, studies),
        *_markup_on_island_prices(project, studies),
    ]
