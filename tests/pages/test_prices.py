"""A price is always in the project's currency, and one far from the usual is flagged."""

import pytest

from engine import Project, open_project
from pages.parts.state import new_project
from tests.pages.app import (
    above_the_tabs,
    go,
    labels,
    open_app,
    press,
    project,
    saved,
    text,
    type_in,
)

FUEL, PV = "diesel.fuel_price_per_l", "costs.pv_per_kw"


def typed(*entries, source=None):
    app = open_app("island", source or new_project())
    for key, words in entries:
        type_in(app, key, words)
    return app


PESOS = ("currency", "PHP"), ("exchange_rate", "65")


@pytest.mark.parametrize("source", [None, "sand-point"])
def test_an_emptied_price_is_in_the_projects_currency(source):
    app = typed(*PESOS, (PV, "50000"), (PV, ""), source=source)
    box = app.text_input(f"input.{PV}")
    assert (box.value, box.placeholder) == ("", "by region and size")
    assert saved(app).value(PV) == 595 * 65 and PV in saved(app).setting().estimated
    assert project(type_in(app, "exchange_rate", "70")).value(PV) == 595 * 70


@pytest.mark.parametrize("entries", [PESOS, PESOS[::-1]])
def test_a_new_currency_offers_to_convert_what_was_typed(entries):
    app = typed((FUEL, "1.4"), *entries)
    assert "of 1.4 €/L to 91 PHP/L" in text(app) and "Check the currency" in text(app)
    assert project(press(app, "Convert")).value(FUEL) == pytest.approx(1.4 * 65)
    assert "Convert" not in labels(app) and "Your fuel price" in text(app)
    assert project(press(app, "Undo")).value(FUEL) == 1.4 and "Convert" in labels(app)


@pytest.mark.slow
def test_a_price_that_is_left_as_it_was_is_flagged_beside_the_answer():
    app = press(typed((FUEL, "1.4"), *PESOS), "They are in PHP already")
    assert "Check a price" in text(app)
    for page in ("plan", "microgrid", "compare"):
        assert "is only 1.4 PHP/L, where about 78 is usual" in above_the_tabs(go(app, page))


def test_a_rate_is_not_left_behind_by_its_currency():
    app = typed(*PESOS, (FUEL, "91"), ("currency", "USD"))
    assert project(app).exchange_rate is None and "The rate of 65 was for PHP" in text(app)
    press(type_in(app, "exchange_rate", "1.1"), "Convert")
    assert project(app).value(FUEL) == pytest.approx(91 / 65 * 1.1)


def test_back_in_euros_the_prices_are_converted_back():
    app = press(typed(*PESOS, (FUEL, "91"), ("currency", "EUR")), "Convert")
    assert (project(app).value(FUEL), project(app).value(PV)) == pytest.approx((1.4, 595))


@pytest.mark.parametrize(
    ("currency", "rate", "words"),
    [
        ("PHP", "0.0154", "give 64.94"),
        ("pesos", "0.0154", "give 64.94"),
        ("USD", "0.85", "give 1.176"),
        ("PHP", "6500", "Check that rate"),
    ],
)
def test_an_unlikely_rate_is_flagged_beside_the_answer(currency, rate, words):
    app = typed(("currency", currency), ("exchange_rate", rate))
    assert "Check the currency" in text(app) and words in above_the_tabs(go(app, "wind_hydro"))


SELLING = "finance.selling_price_per_mwh"


def test_the_selling_price_is_what_diesel_costs_until_it_is_typed():
    """A usual genset burns 0.281 L for a kWh, and its upkeep is 8 € for a MWh."""
    app = typed((FUEL, "2"))
    assert project(app).value(SELLING) == 281 * 2 + 8
    assert project(type_in(type_in(app, SELLING, "300"), FUEL, "1")).value(SELLING) == 300
    assert project(type_in(app, SELLING, "")).value(SELLING) == 281 + 8


@pytest.mark.parametrize("source", [None, "atlantic-island"])
def test_it_goes_on_following_the_fuel_price_through_a_link_and_a_save(source):
    pesos = {"currency": "PHP", "exchange_rate": 65, FUEL: 130, SELLING: None}
    app = open_app("island", (open_project(source) if source else new_project()).with_values(pesos))
    for own in (project(app), saved(app)):
        assert own.value(SELLING) == 65 * (281 * 2 + 8)
        assert own.with_values({FUEL: 65}).value(SELLING) == 65 * (281 + 8)


def test_format_1_keeps_its_selling_price():
    old = Project().with_values({FUEL: 2, "load.annual_kwh": 1e6})
    assert old.value(SELLING) == saved(open_app("island", old)).value(SELLING) == 200


def test_a_position_outside_every_region_is_flagged():
    app = typed(("island.latitude", "11.15"), ("island.longitude", "120.7"))
    assert "No region's projects are near" in text(app) and "Check the region" in text(app)


def test_plan_names_the_examples_and_a_markup_that_counts_twice():
    app = go(typed(("costs.island_markup", "30"), ("finance.years", "5")), "plan")
    assert "Example demand, gensets and fuel price" in above_the_tabs(app)
    assert "prices include freight and remote work already" in above_the_tabs(app)
