import pytest

from engine import simulate
from tests.engine.studies.plan.test_lender import borrowing
from tests.pages.app import above_the_tabs, labels, open_app, press, project, show, text, type_in
from tests.small import small


def test_a_low_cover_is_said_beside_the_answer_and_one_click_mends_it():
    app = open_app("plan", borrowing({"finance.selling_price_per_mwh": 100}))
    assert "cannot pay its debt" in above_the_tabs(app)
    press(app, next(label for label in labels(app) if label.startswith("Use a selling price")))
    assert "lender asks" not in above_the_tabs(app)
    assert simulate("plan", project(app)).summary["lender"]["min_dscr"] >= 1.3
    assert "The least debt cover is 1.3" in text(show(app, "Money"))
    assert "Sources and uses" not in text(type_in(app, "finance.loan", "0"))


@pytest.mark.slow
def test_one_click_adds_the_margin_to_a_goal_that_holds_on_paper():
    app = open_app("plan", small("village", {"finance.years": 6}))
    assert "they hold in only" in above_the_tabs(app)
    press(app, "Add a margin for 90%")
    assert project(app).plan.goals.confidence == 0.9
    assert "The margin for 90% confidence costs" in above_the_tabs(app)
    assert "they hold in only" not in above_the_tabs(app)
