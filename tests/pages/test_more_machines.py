import pytest

from tests.pages.app import (
    above_the_tabs,
    drop,
    open_app,
    press,
    project,
    ran,
    show,
    slider_of,
    text,
    type_in,
)
from tests.small import small


def headings(app):
    return [heading.value for heading in app.subheader]


@pytest.mark.slow
def test_heat_takes_room_only_once_it_has_a_demand():
    app = open_app("island", small("sand-point"))
    assert "input.plan.heat.recovery" not in [box.key for box in app.text_input]
    plain = open_app("plan", project(app))
    assert not any(
        "Heat" in own.label for own in plain.slider
    ) and "Heat by the month" not in headings(plain)
    heated = open_app("plan", project(type_in(app, "plan.heat.annual_kwh", "2 000 000")))
    assert "Heat by the month" in headings(heated) and "The boiler burns" in text(heated)
    opens_in = (
        next(own for own in page.slider if own.label == "First day shown").value.month
        for page in (plain, heated)
    )
    assert list(opens_in) == [7, 1]
    ran(slider_of(heated, "plan.heater_kw").set_value(100))
    assert project(heated).plan.held.heater_kw == 100


@pytest.mark.slow
def test_a_rivers_slider_holds_its_size_or_changes_a_design_of_ones_own():
    app = open_app("plan", small("river-island", {"finance.years": 8}))
    ran(slider_of(app, "plan.source_1_kw").set_value(100))
    assert "Holding “River”" in above_the_tabs(app) and "100 kW from “River”" in above_the_tabs(app)
    press(press(press(app, "Let go of “River”"), "Lift the limits"), "Try sizes by hand")
    ran(slider_of(app, "plan.source_1_kw").set_value(200))
    assert project(app).plan.sources[0].kw == 200
    assert project(press(app, "Back to the best")).plan.sources[0].kw is None
    assert "Without “River”" in text(show(app, "Alternatives"))


def test_a_file_of_flows_needs_its_head_and_then_becomes_a_source():
    flows = (
        "creek.csv",
        "Month,Flow (L/s)\n" + "".join(f"2023-{m:02},{100 * m}\n" for m in range(1, 13)),
    )
    app = drop(open_app("island", small("sand-point")), flows, box="source")
    assert "give the head first" in text(app) and not project(app).plan.sources
    (row,) = project(
        drop(ran(app.text_input("source.head_m").set_value("40")), flows, box="source")
    ).plan.sources
    assert (row.name, row.head_m, row.file) == ("creek", 40, "creek.csv")
