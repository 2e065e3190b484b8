"""Plan's tabs, its autonomy, its diagram and its line on what to find out."""

import re

import numpy as np
import pytest

from engine import InputError, open_project, simulate
from engine.charts.energy import hourly_balance
from engine.compare.comparison import around_plan
from engine.compare.tables import options_text
from engine.plant.kernel import dispatch
from engine.project.model import evaluate
from engine.studies.plan import charts, doubt
from engine.studies.plan.diagram import boxes
from engine.studies.plan.study import PLAN
from pages.parts.typed import declarations, if_empty, stored
from tests.engine.studies.plan.test_more_machines import with_all_three
from tests.pages.app import (
    above_the_tabs,
    go,
    open_app,
    press,
    project,
    ran,
    show,
    slider_of,
    text,
    visit,
)
from tests.small import small

DESIGN = {"turbine": "enercon-e53-800", "turbines": 3, "pv_kw": 3000, "converter_kw": 900}


@pytest.mark.parametrize(
    ("former", "now"),
    [
        ("Overview", None),
        ("Years", "When"),
        ("Money", "Costs and who pays"),
        ("Risk", "How sure"),
        ("Plant and data", "Plant and data"),
        ("All inputs", "All inputs"),
    ],
)
def test_a_link_to_a_former_tab_lands_on_its_content(former, now):
    query = {"preset": "village", "plan.pv_kw": "50", "plan.converter_kw": "30", "risk.runs": "10"}
    app = visit("plan", query | {"tab": former})
    assert len(app.tabs) == 6 and app.query_params.get("tab") in ([now], now)


def test_links_to_your_case_and_to_wind_hydro_lead_on_with_their_project():
    query = {"preset": "village", "finance.subsidy": "0.35"}
    app = visit("plan", query | {"tab": "Your case"})
    assert "Site limits" in text(app) and project(app).finance.subsidy == 0.35
    app = visit("wind-hydro", query)
    assert "· wind" in text(app) and project(app).finance.subsidy == 0.35


def test_a_paper_opens_on_its_own_island_until_the_user_has_changed_one():
    app = go(visit("wind_hydro", {}), "firm-power")
    assert project(app).based_on == "lesbos-2007"
    assert project(go(app, "wind_hydro")).based_on == "ikaria-1999"
    app = go(ran(slider_of(app, "finance.subsidy").set_value(20.0)), "firm-power")
    assert project(app).based_on == "ikaria-1999"
    assert any("own case is Lesbos" in own.value for own in app.caption)
    assert project(press(app, "Open it")).based_on == "lesbos-2007"
    assert not any("own case" in own.value for own in app.caption)


@pytest.mark.parametrize(
    "plan",
    [
        {},
        DESIGN,
        {"turbine": "enercon-e53-800", "turbines": 1, "existing": {"pv_kw": 0, "battery_kwh": 0}},
        DESIGN | {"battery_kwh": 900, "hydro_kw": 800, "reservoir_kwh": 9000},
    ],
)
@pytest.mark.slow
def test_autonomy_counts_every_store_and_each_move_changes_the_plant(plan):
    values = {"plan": plan, "finance.years": 10, "island.has_hill": "hydro_kw" in plan}
    app = open_app("plan", small("atlantic-island", values))
    for hours in (7.3, 7.4, 1.0):
        before = evaluate(project(app), PLAN).design
        ran(slider_of(app, "plan.autonomy").set_value(hours))
        result = simulate("plan", project(app))
        assert evaluate(project(app), PLAN).design != before
        assert slider_of(app, "plan.autonomy").value == hours
        if plan.get("pv_kw"):  # which fills them
            full_h = result.hourly["stored_kwh"].max() / result.hourly["load_kw"].mean()
            assert full_h == pytest.approx(hours, abs=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_each_bus_of_the_diagram_balances(seed):
    result = evaluate(with_all_three(seed), PLAN)
    members, converter = boxes(result)
    on_ac = [box for box in (*members, converter) if box and not box.is_on_dc]
    net_kwh = sum(box.gives_kwh - box.takes_kwh for box in on_ac)
    assert abs(net_kwh) <= 1.1e-3 * result.energy["load_kwh"]
    assert all(min(box.gives_kwh, box.takes_kwh) >= -1e-6 for box in members)
    assert {"River", "Tide", "Heater"} <= {box.title for box in members}


def test_the_diagram_tells_new_from_old():
    result = evaluate(open_project("atlantic-island", {"plan": DESIGN | {"pv_bus": "ac"}}), PLAN)
    arrays = [(box.is_on_dc, box.new, box.old) for box in boxes(result)[0] if box.title == "PV"]
    assert arrays == [(False, "3 MW", ""), (True, "", "100 kW")]


def test_spill_does_not_dwarf_the_load():
    result = evaluate(open_project("atlantic-island", {"plan": DESIGN}), PLAN)
    week, time = range(4344, 4512), result.balance.time
    low, high = hourly_balance(time, charts.flows(result), week).layout.yaxis.range
    assert result.balance.spilled_kw[week].max() > 2 * result.balance.load_kw[week].max()
    assert -low < high == pytest.approx(1.05 * result.balance.load_kw[week].max() / 1000)


def test_the_input_to_find_out_next_follows_what_is_known_and_its_range_is_a_full_runs():
    project = open_project("atlantic-island", {"plan": DESIGN | {"turbines": 1, "pv_kw": 0}})
    result = evaluate(project, PLAN)
    key, share, costs = doubt.widest(result.case, result.design)
    prices = project.diesel.fuel_price_per_l * np.array([1 - share, 1 + share])
    runs = (
        simulate("plan", project.with_values({"diesel.fuel_price_per_l": own})) for own in prices
    )
    assert key == "fuel"
    assert [own.summary["money"]["lcoe_per_kwh"] for own in runs] == pytest.approx(costs)
    assert "Find out next: the fuel price. If it is 20% off" in above_the_tabs(
        open_app("plan", project)
    )
    unsure = evaluate(project.with_values({"risk.wind_uncertainty": 0.3}), PLAN)
    assert doubt.widest(unsure.case, unsure.design).key == "wind"


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("diesel.fuel_price_per_l", "₱72", 72),
        ("plan.goals.max_capital", "$ 7 M", 7e6),
        ("plan.goals.max_capital", "2.500 millones", 2.5e9),
        ("plan.goals.max_capital", "2,500 millones", 2.5e6),
        ("island.latitude", "12°30'N", 12.5),
        ("island.longitude", "61° 18′ 36″ W", -61.31),
        ("plan.goals.min_renewable_share", "0.8%", 0.008),
        ("plan.heat.annual_kwh", "700,000", 7e5),
        ("diesel.tank_l", "150.000 L", 1.5e5),
        ("load.annual_kwh", "1.4 GWh", 1.4e6),
        ("load.annual_kwh", "12 million", 12e6),
        ("load.annual_kwh", "1.5 thousand MWh", 1.5e6),
        ("load.peak_kw", "1,5 MW", 1500),
    ],
)
def test_figures_are_taken_as_people_write_them(key, typed, value):
    assert stored(declarations()[key], typed, "It") == pytest.approx(value)


def test_a_price_trends_box_shows_its_whole_default():
    assert if_empty(declarations()["plan.future.price_trend.wind"], None) == "-0.7% until 2035"


def test_a_missed_dated_target_has_the_tile():
    targets = [{"year": 2029, "share": 0.95}, {"year": 2038, "share": 0.5}]
    goals = {"targets": targets, "min_renewable_share": None}
    source = open_project("atlantic-island", {"plan": DESIGN | {"goals": goals}})
    tile = next(own for own in open_app("plan", source).metric if "Renewable" in own.label)
    share = evaluate(source, PLAN).life.renewable_share[2]
    assert (tile.label, tile.value) == ("Renewable in 2029", f"{share:.1%}")
    assert "misses 95%" in str(tile.proto)


def test_the_selling_price_moves_only_its_own_among_the_four_prices():
    def prices(app):
        return dict(
            re.findall(r"(\w[\w -]+?) +([\d,.]+) €/MWh", text(app).partition("What it is")[2])
        )

    app = show(
        open_app("plan", small("ikaria-1999", {"plan": DESIGN, "finance.subsidy": 0.4})), "Money"
    )
    before, money = prices(app), simulate("plan", project(app)).summary["money"]
    after = prices(ran(slider_of(app, "finance.selling_price_per_mwh").set_value(333)))
    amounts = [1e3 * money["lcoe_per_kwh"], 1e3 * money["tariff_per_kwh"]]
    amounts += [project(app).finance.selling_price_per_mwh, money["break_even_price_per_mwh"]]
    assert list(map(float, after.values()))[:4] == pytest.approx(amounts, abs=0.5)
    assert [name.strip() for name in before if before[name] != after[name]] == ["Selling price"]


def test_the_options_give_their_tariffs_only_with_a_grant():
    def first(subsidy):
        own = small("ikaria-1999", {"plan": DESIGN, "finance.subsidy": subsidy})
        return options_text(around_plan(own, evaluate(own, PLAN))), evaluate(own, PLAN).life

    table, life = first(0.4)
    cell = f"{1e3 * life.lcoe_per_kwh:.0f} €/MWh ({1e3 * life.tariff_per_kwh:.0f})"
    assert cell in list(table["Cost of supply (tariff)"])
    assert "Cost of supply" in first(0.0)[0]


@pytest.mark.slow
def test_a_slider_has_room_beyond_a_size_that_the_search_moved_past_its_end():
    app = open_app("plan", small("atlantic-island", {"plan.goals.min_renewable_share": 0.5}))
    first_top = slider_of(app, "plan.battery_kwh").max
    battery = slider_of(ran(slider_of(app, "plan.target").set_value(99)), "plan.battery_kwh")
    assert first_top < battery.value < battery.max


def test_what_a_plan_rests_on_is_in_the_pages_words():
    words = text(
        show(open_app("plan", open_project("atlantic-island", {"plan": DESIGN})), "Plant and data")
    )
    assert "“Age of what exists”" in words and "plan." not in words.replace("the plan.", "")


def test_what_may_be_a_slip_gets_a_hint():
    with pytest.raises(InputError, match=r"Type 80, or 0\.8%"):
        stored(declarations()["plan.goals.min_renewable_share"], "0.8", "Target")
    with pytest.raises(InputError, match="such as PHP"):
        open_project("village", {"currency": "Philippine pesos"})


def test_the_owners_sliders_start_no_simulation_also_for_the_lines_under_the_answer(monkeypatch):
    app = open_app("plan", "atlantic-island")
    before = [tile.value for tile in app.metric]
    assert "Find out next" in text(app) and "second stage" not in text(app)
    monkeypatch.setattr(dispatch, "run_lanes", None)
    ran(slider_of(app, "finance.subsidy").set_value(33.0))
    ran(slider_of(app, "finance.selling_price_per_mwh").set_value(230.0))
    assert [tile.value for tile in app.metric] != before
