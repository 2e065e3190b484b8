import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError, Project, compare, open_project, presets, simulate
from engine.compare.comparison import Comparison, compare_options
from engine.compare.designs import named_plant, with_pin
from engine.compare.options import known_options, pinned_options
from engine.compare.tables import yearly_costs_table
from engine.project.files import save_project
from engine.project.links import from_link, link_query
from engine.project.prices import at_present_prices, is_at_present_prices, priced_as
from engine.studies.registry import STUDIES
from tests.engine.compare.test_footing import options, pinned
from tests.small import small


def test_diesel_alone_by_arithmetic():
    genset = {"rated_kw": 200, "idle_fuel_l_per_kwh": 0.05, "fuel_l_per_kwh": 0.25}
    values = {
        "load": {"annual_kwh": 876_000, "peak_kw": 130, "min_kw": 70},
        "diesel": {"units": [genset], "fuel_price_per_l": 1.5, "life_hours": 8 * 8760},
        "finance": {"discount_rate": 0.1, "inflation": 0, "years": 20},
    }
    diesel = options(small(Project(), values))["diesel"]
    litres, annuity = 0.05 * 200 * 8760 + 0.25 * 876_000, (1 - 1.1**-20) / 0.1
    # New engines after 8 and 16 years, and half a life left at the end.
    engines = 200 * 458 * (1.1**-8 + 1.1**-16 - 0.5 * 1.1**-20)
    npc = (1.5 * litres + 8 * 876) * annuity + engines
    assert diesel["energy"]["fuel_l"] == pytest.approx(litres)
    assert diesel["money"]["npc"] == pytest.approx(npc)
    assert diesel["money"]["lcoe_per_kwh"] == pytest.approx(npc / annuity / 876_000)


@pytest.mark.parametrize("study", STUDIES)
def test_subsidy_changes_no_cost(study):
    project = with_pin(open_project("andros-house"), STUDIES[study])
    name, granted = project.compare.pins[0].name, project.with_values({"finance.subsidy": 0.5})
    assert named_plant(granted, name).planned.npc == named_plant(project, name).planned.npc
    assert pinned(granted, name).life.npc == pinned(project, name).life.npc


@settings(max_examples=25)
@given(
    study=st.sampled_from(list(STUDIES)[1:]),
    years=st.integers(1, 60),
    rate=st.floats(0, 0.3),
    inflation=st.floats(-0.05, 0.1),
    salvage=st.booleans(),
)
def test_yearly_costs_discount_to_the_npc(study, years, rate, inflation, salvage):
    finance = {"years": years, "discount_rate": rate, "inflation": inflation, "salvage": salvage}
    project = open_project("andros-house", {"finance": finance, "diesel.fuel_escalation": 0.04})
    (row,) = pinned_options(with_pin(project, STUDIES[study]))
    present = yearly_costs_table(row)["Present value (€)"]
    assert present.sum() == pytest.approx(row.result.life.npc)


@pytest.mark.slow
@pytest.mark.parametrize("preset", ["lesbos-2007", "sand-point", "kithnos-1999"])
def test_the_choice_changes_at_the_stated_fuel_prices(preset):
    """Near such a price any machine saves little, so the rule against tokens is left off."""
    found = compare_options(small(preset, {"plan.limits.least_saving": 0}))

    def best_at(price):
        fuel = {"diesel.fuel_price_per_l": price}
        project = found.project.with_values(fuel)
        keys = {row.name: row.keys for row in found.rows if row.keys}
        return Comparison(project, known_options(project, keys)).best.name

    assert any(found.switches)
    for switch, outward in zip(found.switches, (0.99, 1.01), strict=True):
        if switch:
            assert best_at(switch.fuel_price_per_l * outward) == switch.to.name
            assert best_at(switch.fuel_price_per_l / outward) == found.best.name


def test_cheap_fuel_keeps_the_island_on_diesel():
    summary = compare(small("sand-point", {"diesel.fuel_price_per_l": 0.01})).summary
    assert summary["recommendation"]["name"] == "diesel"
    assert "stay on diesel" in summary["recommendation"]["text"]


def test_an_option_that_misses_its_conditions_is_priced_and_flagged():
    firm = options(small("lesbos-2007", {"finance.selling_price_per_mwh": 10}))["firm-power"]
    assert firm["money"]["npc"] > 0
    assert "fails condition" in firm["flags"][-1]


def test_an_option_that_the_site_rules_out_says_why():
    no_hill = options(small("anafi-2005"))["wind-hydro"]
    assert "pumped hydro" in no_hill["ruled_out"]
    assert no_hill["money"] is None
    calm = options(small("ikaria-2005", {"wind.mean_speed_ms": 0.5}))["storage"]
    assert "next to no wind" in calm["ruled_out"]


def test_leaving_load_unserved_is_no_way_to_be_cheapest():
    turbine = {"turbine": "enercon-e53-800", "turbines": 1}
    pins = [{"name": "Mine", "study": "plan", "design": turbine}]
    summary = compare(
        small("sand-point", {"plan.existing.gensets": False, "compare.pins": pins})
    ).summary
    pin = summary["options"][-1]
    assert pin["money"]["lcoe_per_kwh"] < summary["options"][-2]["money"]["lcoe_per_kwh"]
    assert "unserved" in pin["flags"][-1]
    assert summary["recommendation"]["name"] != pin["name"]


def test_with_no_gensets_nothing_is_divided_by_zero():
    result = compare(small("sand-point", {"diesel.units": []}))
    json.dumps(result.summary, allow_nan=False)
    assert result.summary["options"][0]["money"]["lcoe_per_kwh"] is None
    assert "nan" not in result.text.lower().split()


@pytest.mark.parametrize(
    ("study", "change"),
    [
        ("wind-hydro", {"turbines": 1, "autonomy_hours": 3, "turbine": "generic-300"}),
        ("microgrid", {"turbines": [0], "pv_kw": 3, "turbine_types": [{"model": "generic-300"}]}),
        ("firm-power", {"new_wind_kw": 9, "double_pipe": True}),
        ("storage", {"source": "pv", "autonomy_hours": 3}),
        ("stand-alone", {"turbine_kw": 1, "voltage_v": 48}),
    ],
)
def test_a_pin_keeps_its_design_when_the_page_moves_on(study, change, tmp_path):
    project = open_project("andros-house")
    before = simulate(study, project).summary["energy"]
    pinned = with_pin(project, STUDIES[study])
    assert with_pin(pinned, STUDIES[study]) is pinned
    moved = pinned.with_values({study.replace("-", "_"): change})
    assert simulate(study, moved).summary["energy"] != before
    save_project(moved, tmp_path / "p.toml")
    for again in (moved, open_project(tmp_path / "p.toml"), from_link(link_query(moved)).project):
        assert named_plant(again, again.compare.pins[0].name).result.summary()["energy"] == before


def test_a_pin_follows_the_projects_prices():
    project = with_pin(open_project("agios-efstratios-1"), STUDIES["microgrid"])
    for priced in (project, at_present_prices(project)):
        own = simulate("microgrid", priced).summary["money"]["capital"]
        assert pinned(priced, "My microgrid 1").life.capital == pytest.approx(own)


@pytest.mark.parametrize(
    ("pin", "reason"),
    [
        ({"study": "stand-alone", "design": {}}, "one consumer's"),
        ({"study": "wind-hydro", "design": {"turbins": 3}}, "Did you mean"),
        ({"study": "microgrid", "design": {"turbine_types": [7]}}, "must be a table"),
    ],
)
def test_a_pin_that_cannot_run_spoils_no_other_option(pin, reason):
    found = options(small("sand-point", {"compare.pins": [pin | {"name": "Mine"}]}))
    assert reason in found.pop("Mine")["ruled_out"]
    assert found == options(small("sand-point"))


@pytest.mark.parametrize(
    ("pin", "message"),
    [({"name": "Microgrid"}, "already"), ({"design": "[1]"}, "sizes by their keys")],
)
def test_bad_pins_are_refused(pin, message):
    with pytest.raises(InputError, match=message):
        Project().with_values(
            {"compare.pins": [{"name": "a", "study": "storage", "design": "{}"} | pin]}
        )


@pytest.mark.parametrize("preset", presets())
def test_the_price_switch_goes_there_and_back(preset):
    own = open_project(preset)
    today = at_present_prices(own)
    assert (is_at_present_prices(own), is_at_present_prices(today)) == (False, True)
    assert (today.costs.wind_per_kw, today.costs.pv_per_kw) == (1439, 595)
    assert today.diesel.fuel_price_per_l == (
        1.2 if own.has_paper_prices else own.diesel.fuel_price_per_l
    )
    assert not any("2008" in note for note in simulate("storage", today).summary["assumptions"])
    assert priced_as(today, own).model_dump() == own.model_dump()


def test_a_new_project_keeps_its_own_fuel_price():
    own = Project().with_values({"diesel.fuel_price_per_l": 1.5})
    assert at_present_prices(own).diesel.fuel_price_per_l == 1.5


def test_every_option_keeps_the_diesel_that_must_run():
    """600 kW is above the load for most of the year."""
    found = compare_options(small("sand-point", {"grid.must_run_kw": 600}))
    assert len(found.rows) == 6
    for row in found.rows:
        hours = row.hours.table()
        assert hours.diesel_kw.min() >= 600 - 1e-6, row.title
        made = hours[["wind_kw", "pv_kw", "diesel_kw", "discharge_kw", "unmet_kw"]].sum(axis=1)
        used = hours[["load_kw", "charge_kw", "spilled_kw", "converter_loss_kw"]].sum(axis=1)
        assert np.allclose(made, used)


@pytest.mark.slow
def test_the_recommendation_names_its_guesses():
    bare = Project(currency="USD").with_values({"load": {"annual_kwh": 876_000}})
    text = compare(small(bare)).summary["recommendation"]["text"]
    assert "wind of 7 m/s" in text
    assert "euro prices hold in USD" in text
    assert "assumes" not in compare(small("ikaria-1999")).summary["recommendation"]["text"]


def test_present_prices_are_euros():
    with pytest.raises(InputError, match="in euros"):
        at_present_prices(Project(currency="USD"))
