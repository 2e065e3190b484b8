"""An exchange rate converts every price that nobody typed, and its lack is never silent."""

import pytest

from engine import Project, compare, open_project, optimize, risk, save_project, simulate
from engine.project.links import from_link, link_query
from engine.project.price_checks import price_warnings
from engine.project.prices import at_present_prices, is_at_present_prices, priced_as
from engine.project.upgrade import upgraded
from engine.studies.registry import STUDIES
from engine.support.formatting import money, supply_cost
from tests.record import FOLDER, figures
from tests.small import small

RATE = 2900
SHILLINGS = {"currency": "TZS", "exchange_rate": RATE}


def flat(value, place=""):
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from flat(inner, f"{place}/{key}")
    else:
        yield place, value


def assert_times_the_rate(in_euros, converted):
    before, after = (dict(flat(figures(r.summary))) for r in (in_euros, converted))
    assert before.keys() == after.keys()
    del before["/currency"]
    for key, value in before.items():
        is_money = value and key.endswith(("/npc", "/capital", "/npv", "/lcoe_per_kwh"))
        if not isinstance(value, float):
            assert after[key] == value, key
        elif is_money or after[key] != pytest.approx(value, rel=1e-6, abs=1e-7):
            assert after[key] == pytest.approx(RATE * value, rel=1e-6), key


@pytest.mark.parametrize(
    ("study", "preset"),
    [
        *((study, "sand-point") for study in STUDIES),
        ("wind-hydro", "kithnos-1999"),
        ("microgrid", "agios-efstratios-3"),
        ("firm-power", "lesbos-2007"),
        ("storage", "anafi-2005"),
    ],
)
def test_a_search_in_another_currency_gives_the_euro_results_times_the_rate(study, preset):
    project = small(preset, {"firm_power.double_pipe": True})
    assert_times_the_rate(optimize(study, project), optimize(study, project.with_values(SHILLINGS)))


@pytest.mark.slow
def test_so_do_compare_and_risk():
    project = small("atlantic-island", {"island.has_hill": True})
    for run in (compare, lambda source: risk("plan", source)):
        assert_times_the_rate(run(project), run(project.with_values(SHILLINGS)))


def prices(project):
    return project.costs.pv_per_kw, project.costs.battery_per_kwh, project.costs.wind_per_kw


def test_what_was_typed_stays_even_if_it_is_the_default_figure(tmp_path):
    path = tmp_path / "p.toml"
    path.write_text('format = 1\nbased_on = "ikaria-1999"\ncurrency = "USD"\ncosts.pv_per_kw = 595')
    written = open_project(path)
    save_project(written.with_values({"exchange_rate": 3}), path)
    linked = from_link(link_query(written.with_values({"exchange_rate": 3}))).project
    for project in (written, open_project(path), linked):
        assert prices(project.with_values({"exchange_rate": 2})) == (595, 2 * 250, 2 * 1300)
        assert prices(project.with_values({"exchange_rate": None})) == (595, 250, 1300)
    assert prices(Project(exchange_rate=2)) == (2 * 595, 2 * 250, 2 * 1439)


def test_a_saved_file_may_be_edited_by_hand(tmp_path):
    save_project(Project(currency="USD", exchange_rate=2), path := tmp_path / "p.toml")
    text = path.read_text("utf-8").replace("exchange_rate = 2.0", "exchange_rate = 4.0", 1)
    path.write_text(text.replace("pv_per_kw = 1190.0", "pv_per_kw = 700.0"), "utf-8")
    assert prices(open_project(path)) == (700, 4 * 250, 4 * 1439)


def test_a_file_of_the_first_release_takes_a_rate_for_the_prices_that_it_left_alone():
    path = FOLDER / "village-in-shillings.toml"
    before, after = open_project(path), open_project(path, {"exchange_rate": 130})
    assert before.costs.hydro_per_kw == 1757 and before.costs.pv_per_kw != 595
    assert (after.costs.hydro_per_kw, after.costs.pv_per_kw) == (130 * 1757, before.costs.pv_per_kw)


def test_present_day_costs_follow_the_rate_whichever_comes_first():
    own = open_project("agios-efstratios-1")
    converted = own.with_values(SHILLINGS)
    today = at_present_prices(converted)
    assert today.model_dump() == at_present_prices(own).with_values(SHILLINGS).model_dump()
    assert today.costs.pv_per_kw == RATE * 595 and is_at_present_prices(today)
    assert today.storage.technologies[0].price_per_kwh == (RATE * 72,)
    for source in (at_present_prices(own), today.with_values({"exchange_rate": 7})):
        linked = from_link(link_query(source)).project.with_values(SHILLINGS)
        assert linked.model_dump() == upgraded(today).model_dump()
    assert priced_as(today, own).model_dump() == converted.model_dump()


@pytest.mark.slow
def test_without_a_rate_each_price_that_is_still_in_euros_is_named():
    yen = {"currency": "JPY", "diesel.fuel_price_per_l": 192, "costs.wind_per_kw": 230_240}
    project = small("sand-point", yen)
    for result in (compare(project), simulate("wind-hydro", project), risk("wind-hydro", project)):
        warning = result.summary["warnings"][0]
        for key in ("costs.hydro_per_kw", "costs.reservoirs_per_kwh", "diesel.replacement_per_kw"):
            assert key in warning
        assert "wind_per_kw" not in warning and "fuel_price" not in warning
    assert "lead-acid" in simulate("storage", project).summary["warnings"][0]
    house = simulate("stand-alone", project).summary["warnings"][0]
    assert "stand_alone.prices.battery_per_ah" in house and "costs." not in house
    with_rate = simulate("wind-hydro", project.with_values({"exchange_rate": 160})).summary
    assert not any("euros" in warning for warning in with_rate["warnings"])


def test_a_rate_for_euros_is_doubted():
    project = open_project("ikaria-1999", {"exchange_rate": 2})
    assert "currency is still the euro" in simulate("wind-hydro", project).summary["warnings"][0]


@pytest.mark.parametrize(
    ("key", "row", "price", "words"),
    [
        ("turbine_types", {"model": "nps100c-24"}, 400_000, "'nps100c-24' is only 4,210.53 TZS/kW"),
        ("battery_types", {"name": "A", "kwh": 100, "kw": 50}, 40_000, "'A' is only 400 TZS/kWh"),
    ],
)
def test_a_quote_that_was_left_in_euros_is_flagged(key, row, price, words):
    def flags(price):
        project = open_project(
            "village", SHILLINGS | {f"microgrid.{key}": [row | {"price": price}]}
        )
        return [line for line in price_warnings(project, [STUDIES["plan"]]) if "quote" in line]

    assert not flags(price * RATE)
    (flag,) = flags(price)
    assert words in flag


def test_large_amounts_stay_legible():
    amounts = [money(amount, "TZS") for amount in (9500, 6.43e8, -1.19e9, 2.5e13)]
    assert amounts == ["9,500 TZS", "643 M TZS", "−1.19 bn TZS", "25.0 tn TZS"]
    assert [supply_cost(cost, "EUR") for cost in (0.15, 1.5)] == ["150 €/MWh", "1,500 €/MWh"]
    assert [supply_cost(cost, "PHP") for cost in (8.5, 22.4)] == [
        "8.50 PHP/kWh",
        "22.4 PHP/kWh",
    ]
