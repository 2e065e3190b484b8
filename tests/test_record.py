"""Saved projects still give what the release gave for them."""

import pandas as pd
import pytest

from engine.project.files import open_upload, project_bytes
from engine.readers.files import DataFile
from engine.report import content
from tests.record import (
    PLANS,
    PROJECTS,
    column_sums,
    differences,
    figures,
    outcomes,
    plan_calls,
    plan_project,
    recorded,
)


@pytest.mark.parametrize(
    "name", [*(pytest.param(name, marks=pytest.mark.slow) for name in PROJECTS), *PLANS]
)
def test_no_key_is_lost_and_no_figure_changes(name, tmp_path, monkeypatch):
    monkeypatch.setattr(content, "turning_points", lambda *_: [])  # slow, and not on record
    assert list(differences(recorded(name), outcomes(name, tmp_path))) == []


@pytest.mark.parametrize("name", PLANS)
def test_a_plan_keeps_its_figures_through_a_save(name):
    saved = open_upload(DataFile("saved.toml", project_bytes(plan_project(name))))
    calls = plan_calls(saved)
    assert list(differences({call: recorded(name)[call] for call in calls}, calls)) == []


THEN = {"npc": 1000.0, "irr": None, "turbine": "a", "units": [1, 2], "warnings": ["Too few."]}


@pytest.mark.parametrize(
    ("change", "passes"),
    [
        ({"tariff": 0.2}, True),
        ({"warnings": ["There are too few.", "And they are small."]}, True),
        ({"npc": 1000.0000001}, True),
        ({"npc": 1000.02}, False),
        ({"npc": None}, False),
        ({"irr": 0.0}, False),
        ({"turbine": "b"}, False),
        ({"units": [1]}, False),
        ({"units": [True, 2]}, False),
        ({"warnings": None}, False),
    ],
)
def test_what_the_comparison_lets_pass(change, passes):
    assert (not any(differences(figures(THEN), figures(THEN | change)))) == passes


@pytest.mark.parametrize("key", THEN)
def test_a_lost_key_is_named(key):
    now = {name: value for name, value in THEN.items() if name != key}
    assert list(differences(figures(THEN), figures(now))) == [f"/{key} is lost"]


def test_a_table_may_gain_a_column_but_not_lose_or_change_one():
    table = pd.DataFrame({"name": ["a", "b"], "load_kw": [1.0, 2.0]})
    then = column_sums(table)
    assert not any(differences(then, column_sums(table.assign(pv_kw=1.0))))
    assert any(differences(then, column_sums(table.drop(columns="name"))))
    assert any(differences(then, column_sums(table.assign(load_kw=[1.0, 2.1]))))
