"""The Plan page: without a browser, and then as a user meets it."""

import gc
import re
import weakref

import pytest
from playwright.sync_api import expect

from benchmarks.browser import open_page, slider, wait_until_idle
from engine import open_project, simulate
from engine.studies.plan.result import result_of
from engine.support.formatting import money
from pages.parts import plan
from tests.pages.app import go, html, open_app, project, show, slider_of
from tests.small import MAINLAND, small

ONE_MODEL = {"plan.search.models": ["enercon-e53-800"], "risk.runs": 10} | MAINLAND


def headline(source):
    return simulate("plan", source).text.splitlines()[1]


def press(app, label, position=0):
    [button for button in app.button if button.label == label][position].click().run()
    assert not app.exception
    return html(app)


def size(app, name):
    return slider_of(app, f"plan.{name}")


@pytest.fixture
def app():
    return open_app("plan", open_project("sand-point", {"risk.runs": 10}))


def test_a_moved_size_is_held_until_it_is_let_go(app):
    first = headline("sand-point")
    assert first in html(app)
    size(app, "pv_kw").set_value(500).run()
    assert "500 kW of PV" in headline(project(app)) and headline(project(app)) in html(app)
    assert "held" in size(app, "pv_kw").label
    assert "Holding PV costs" in html(app) and "more than the best" in html(app)
    assert first in press(app, "Let go of PV")


@pytest.mark.slow
def test_compare_takes_the_free_best_while_a_slider_is_held():
    app = open_app("plan", source := small("sand-point", {"island.has_hill": False}))
    size(app, "turbines").set_value(1).run()
    assert "A trial with the turbines held." in html(app)
    assert project(app).plan.search == source.plan.search
    press(app, "Pin to Compare")
    free = headline(source).partition(":")[0]
    assert f"{free}:" in html(go(app, "compare")) and "for a trial" in html(app)


def test_limits_are_named_with_their_cost_and_can_be_lifted():
    app = open_app("plan", open_project("sand-point", {"plan.search.turbines.max": 0}))
    assert "Keeping to your limits (Wind turbines: none) costs" in html(app)
    assert "held" not in size(app, "turbines").label
    size(app, "turbines").set_value(2).run()
    assert "It breaks your limits." in html(app) and "your limits (Wind turbines: none)" in html(
        app
    )
    press(app, "Let go of the turbines")
    assert headline("sand-point") in press(app, "Lift the limits")


@pytest.mark.slow
def test_a_held_cable_is_weighed_at_the_size_that_is_shown():
    source = small("sand-point", {"island.has_hill": False, "plan.cable.length_km": 3})
    app = open_app("plan", source)
    size(app, "cable_kw").set_value(200).run()
    npc = [
        simulate("plan", own).summary["money"]["npc"]
        for own in (source.with_values({"plan.cable": None}), project(app))
    ]
    amount = money(abs(npc[0] - npc[1]), "EUR")
    assert f"With its 200 kW cable of 3 km, this plant costs {amount} " in html(app)


def test_a_subsidy_with_nothing_built_is_not_called_no_grant():
    app = open_app("plan", open_project("village", {"plan.goals.max_capital": 0}))
    assert "nothing to subsidise" in str(next(t for t in app.metric if t.label == "Tariff").proto)
    assert "to go unserved" not in html(app)


def test_alternatives_give_one_verdict_and_say_what_adopting_changes():
    goals = {"min_renewable_share": 0.5, "max_capital": 9e6}
    search = {"pv_kw": {"max": 0}, "battery_kwh": {"max": 0}, "turbines": {"max": 12}}
    source = small("sand-point", {"island.has_hill": False, "plan": {"goals": goals}})
    app = show(open_app("plan", source.with_values({"plan.search": search})), "Alternatives")
    assert "replaces your target of 50%" in " ".join(caption.value for caption in app.caption)
    target, reached = re.search(
        r"<b>(\d+)% renewable</b> <span[^>]*>Out of reach.*? · ([\d.]+)% renewable", html(app)
    ).groups()
    assert float(reached) < float(target)
    assert f"adopt.{target}% renewable" not in " ".join(button.key or "" for button in app.button)


def test_a_moved_price_is_answered_at_once_and_then_refined(app, monkeypatch):
    shown, answer = [], plan.answer
    monkeypatch.setattr(plan, "answer", lambda view: shown.append(view) or answer(view))
    slider_of(app, "diesel.fuel_price_per_l").set_value(1.73).run()
    assert [(view.is_final, view.result.setting.diesel.fuel_price_per_l) for view in shown] == [
        (False, 1.73),
        (True, 1.73),
    ]
    assert headline(project(app)) in html(app)


@pytest.mark.slow
def test_a_visit_does_not_keep_the_results_of_earlier_moves(app, monkeypatch):
    shown, answer = [], plan.answer
    monkeypatch.setattr(
        plan, "answer", lambda view: shown.append(weakref.ref(view.result)) or answer(view)
    )
    for price in (0.6, 2.0, 1.0):
        slider_of(app, "diesel.fuel_price_per_l").set_value(price).run()
    result_of.cache_clear()
    gc.collect()
    kept = {result.setting.diesel.fuel_price_per_l for each in shown if (result := each())}
    assert len(shown) >= 3 and kept <= {1.0}


def test_a_browser_that_missed_a_run_still_starts_each_slider_at_its_value(app):
    slider_of(app, "finance.subsidy").set_value(40).run()
    assert [list(each.proto.default) for each in app.sidebar.slider] == [
        [each.value] for each in app.sidebar.slider
    ]
    budget = app.select_slider("slider.plan.budget").proto
    assert budget.options[int(budget.default[0])] == "no limit"


def test_a_grant_and_a_selling_price_move_the_money_and_not_the_plant():
    app = open_app("plan", "atlantic-island")

    def tiles():
        return {tile.label: tile.value for tile in app.metric}

    before = tiles()
    slider_of(app, "finance.subsidy").set_value(40).run()
    granted = tiles()
    slider_of(app, "finance.selling_price_per_mwh").set_value(350).run()
    assert {name for name in before if before[name] != granted[name]} == {
        "Tariff",
        "Owner's payback",
    }
    assert {name for name in before if granted[name] != tiles()[name]} == {"Owner's payback"}


def test_a_plant_that_never_pays_back_names_the_price_that_would():
    def payback(price):
        plant = {"turbine": "generic-300", "turbines": 1}
        source = open_project("sand-point", {"plan": plant, "finance.selling_price_per_mwh": price})
        return next(
            tile for tile in open_app("plan", source).metric if tile.label == "Owner's payback"
        )

    needed = float(re.search(r"needs ([\d.]+) €/MWh", str(payback(10).proto))[1])
    assert payback(needed - 1).value == "never"
    assert payback(needed + 1).value.endswith(" years")


@pytest.mark.slow
@pytest.mark.parametrize("page", ["plan", "wind_hydro", "compare"])
def test_prices_that_are_still_in_euros_are_named_on_the_page(page):
    app = open_app(page, small("sand-point", {"currency": "JPY"}))
    assert "still in euros, though the currency is JPY" in html(app)
    assert "“Hydro turbines”" in html(app)


@pytest.mark.parametrize("page", ["plan", "wind_hydro", "microgrid", "storage", "stand-alone"])
@pytest.mark.slow
def test_sliders_of_money_reach_as_far_in_any_currency(page):
    def tops(values):
        app = open_app(page, small("sand-point", values))
        return [slider.max for slider in app.sidebar.slider if re.search("€|TZS", slider.label)]

    in_euros, converted = tops({}), tops({"currency": "TZS", "exchange_rate": 2900})
    assert in_euros  # and each end is rounded up to one digit
    assert all(0.5 < top / 2900 / own < 2 for own, top in zip(in_euros, converted, strict=True))


@pytest.mark.slow
def test_the_hill_is_asked_for_and_brings_hydro():
    app = open_app("plan", open_project("sand-point", MAINLAND))
    assert "With a 200 m hill" in html(app)
    assert "kW of hydro with" in press(app, "It has a hill")
    size(app, "autonomy").set_value(24.0).run()
    held = project(app).plan.held
    assert held.reservoir_kwh + 0.9 * held.battery_kwh == pytest.approx(24 * 4e6 / 8760, rel=1e-3)


def test_sizes_by_hand_change_alone_and_are_set_against_the_best(app):
    assert "Your own design costs the same as the best" in press(app, "Try sizes by hand")
    before = project(app).plan
    size(app, "turbines").set_value(4).run()
    assert project(app).plan == before.model_copy(update={"turbines": 4})
    assert "more than the best" in html(app)
    assert headline("sand-point") in press(app, "Back to the best")


@pytest.mark.slow
def test_goals_that_clash_say_what_would_do():
    goals = {"plan.goals.max_capital": 2e6, "island.has_hill": False}
    app = open_app("plan", small("sand-point", ONE_MODEL | goals))
    slider_of(app, "plan.target").set_value(90).run()
    assert "The budget is too small: a budget of" in html(app)
    app.select_slider("slider.plan.budget").set_value(float("inf")).run()
    assert "90% renewable" in html(app) and "binds" not in html(app)


def test_a_pin_is_the_design_on_the_screen_and_leaves_the_search_open(app):
    press(app, "Pin to Compare")
    assert not project(app).plan.has_design
    assert '"pv_kw":' in project(app).compare.pins[0].design
    assert headline("sand-point") in html(app)
    assert any(button.label == "Pinned: compare" for button in app.button)


@pytest.mark.slow
def test_alternatives_are_adopted_as_shown():
    app = open_app("plan", open_project("sand-point", ONE_MODEL | {"island.has_hill": False}))
    text = html(show(app, "Alternatives"))
    for title in ("100% renewable", "Without wind", "Without PV", "Without a battery"):
        assert title in text
    app.button("adopt.95% renewable").click()
    assert "95% renewable in 2027" in html(show(app, "Alternatives"))
    assert app.button("adopt.95% renewable").label == "Shown"
    app.button("adopt.Without PV").click()
    show(app, "Overview")
    assert simulate("plan", project(app)).summary["design"]["pv_kw"] == 0


@pytest.mark.slow
def test_in_a_browser_the_last_of_quick_moves_wins_and_the_map_fills_in(browser, server):
    values = {"island.has_hill": False, "plan.search.models": ["enercon-e53-800"]}
    query = 'preset=sand-point&island.has_hill=false&plan.search.models=["enercon-e53-800"]'
    page = open_page(browser, f"{server.url}/plan?{query}", charts=1)
    expect(page.locator("h1.answer")).to_have_text(headline(open_project("sand-point", values)))
    for price in ("1.5", "1.8"):
        slider(page, "Fuel price").press("PageUp")
        page.wait_for_url(f"**fuel_price_per_l={price}*")
    dearer = open_project("sand-point", values | {"diesel.fuel_price_per_l": 1.8})
    expect(page.locator("h1.answer")).to_have_text(headline(dearer))
    wait_until_idle(page)

    page.get_by_role("tab", name="What else").click()
    page.get_by_role("radio", name="What if").click()
    cost = simulate("plan", dearer).summary["money"]["lcoe_per_kwh"]
    expect(page.locator("table.map td.here")).to_contain_text(f"{1000 * cost:.0f} €/MWh")
    assert page.locator("table.map td.waiting").count() > 0
    expect(page.locator("table.map td b").nth(4)).to_be_visible()
    expect(page.get_by_test_id("stException")).to_have_count(0)
    page.close()


def test_in_a_browser_quick_moves_of_one_size_hold_no_other(browser, server):
    query = "preset=sand-point&costs.region=mainland-europe&island.has_hill=true"
    page = open_page(browser, f"{server.url}/plan?{query}")
    first_kw = int(slider(page, "Hydro").input_value())
    step_kw = int(slider(page, "Hydro").get_attribute("step"))
    slider(page, "Hydro").focus()
    for _ in range(8):
        page.keyboard.press("ArrowRight", delay=230)  # each sent before the last one's answer
    expect(page.locator("h1.answer")).to_contain_text(f"{first_kw + 8 * step_kw} kW of hydro")
    expect(page.locator(".st-key-line-standing")).to_contain_text("Holding hydro costs")
    wait_until_idle(page)
    size, unit = re.search(r"([\d.]+)\s(.)W of PV", page.locator("h1.answer").inner_text()).groups()
    pv_kw = float(size) * {"k": 1, "M": 1000}[unit]
    expect(slider(page, "PV")).to_have_attribute("aria-valuetext", f"{pv_kw:,.0f}")
    page.close()


@pytest.mark.slow
def test_the_page_gives_both_operators_water_and_the_cable():
    plan = {"water.annual_m3": 30_000, "cable.length_km": 80}
    source = small("sand-point", {f"plan.{key}": value for key, value in plan.items()})
    app, summary = open_app("plan", source), simulate("plan", source).summary
    for operator, words in (("automatic", "Automatic control"), ("cautious", "El Hierro")):
        assert f"{words}: {summary['control'][operator]['renewable_share']:.0%}" in html(app)
    assert "Good control is worth" in html(app) and "It breaks even at" in html(app)
    assert f"Surplus makes {summary['water']['surplus_share']:.0%}" in html(app)
    assert f"A m³ costs {summary['water']['cost_per_m3']:.2f} €" in html(app)
    press(app, "Plan for caution")
    assert project(app).plan.operation.style == "cautious"


def test_the_page_warns_of_much_wind_with_no_store():
    wind = {
        "plan.turbine": "enercon-e53-800",
        "plan.turbines": 2,
        "plan.limits.grid_forming": False,
    }
    assert "no storage and no limit" in html(open_app("plan", open_project("sand-point", wind)))


def test_a_hill_that_does_not_pay_is_said_to_have_been_tried():
    source = small("sand-point", {"island.has_hill": True, "plan.costs.hydro_fixed": 1e9})
    assert "on the 200 m hill was tried" in html(open_app("plan", source))


def test_a_share_just_under_its_target_is_not_rounded_up_to_it():
    plant = {"turbine": "generic-300", "turbines": 1}
    source = open_project("sand-point", {"format": 1, "plan": plant})
    share = simulate("plan", source).summary["energy"]["renewable_share"]
    near = source.with_values({"plan.goals.min_renewable_share": share + 0.001})
    shown = float(re.search(r"([\d.]+)% renewable", simulate("plan", near).text)[1])
    assert shown < 100 * (share + 0.001) <= round(100 * share)
