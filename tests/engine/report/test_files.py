import pandas as pd
import pytest

from engine import open_project
from engine.report.files import csv_bytes
from engine.report.reference import reference
from engine.studies.common import tables
from engine.studies.wind_hydro.result import evaluate
from engine.studies.wind_hydro.tables import fresh_water_table, wind_use_table
from engine.support.files import ROOT


def test_text_stays_text_and_numbers_stay_numbers():
    table = pd.DataFrame({"=name": ["=1+1", " @x", "Ικαρία"], "value": [-1.5, 2, 3]})
    text = csv_bytes(table).decode("utf-8-sig")
    assert text == "'=name,value\n'=1+1,-1.5\n' @x,2\nΙκαρία,3\n"


def test_tables_add_up_to_the_headline_figures():
    project = open_project("ikaria-1999")
    result = evaluate(project.setting(), project.wind_hydro)
    found = [
        tables.life_cycle_table(result.priced.life_cycle, "EUR").iloc[-1, -1],
        tables.cash_flow_table(result.cash_flow, "EUR").iloc[-1, -1],
        tables.genset_table(result.operation.gensets, project.diesel)["CO₂ (kg)"].sum(),
        wind_use_table(result.operation)["A year (kWh)"].sum(),
        fresh_water_table(result.operation, 3.03)["Fresh water (m³)"].sum(),
    ]
    expected = [result.money["npc"], result.money["npv"]]
    expected += [result.energy[key] for key in ("co2_kg", "wind_kwh", "fresh_water_m3")]
    assert found == pytest.approx(expected, abs=6)


def test_parameter_reference_is_up_to_date():
    assert (ROOT / "docs" / "parameters.md").read_text(encoding="utf-8") == reference()
