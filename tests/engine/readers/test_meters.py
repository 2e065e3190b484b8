"""A load in parts, with a row for each register, or as a meter's running total."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError, Project, open_project, save_project
from engine.cli import main
from engine.project.series import series_of, with_file
from engine.readers.facts import Alarm
from engine.readers.files import DataFile

TIME = pd.date_range("2023-01-01", periods=8760, freq="h")
EDGES = pd.date_range("2023-01-01", periods=8761, freq="h")
KW = 40.0 + np.arange(8760) * 37 % 23
COUNT = np.append(0, KW.cumsum())
IS_NIGHT = (TIME.hour < 6) | (TIME.hour > 21)


def island(table, quantity="load", **choices):
    content = pd.DataFrame(table).to_csv(index=False).encode()
    return with_file(Project(), quantity, DataFile("a.csv", content), choices)


def read(table, quantity="load", **choices):
    return series_of(island(table, quantity, **choices), quantity)


def said(series):
    return " ".join(series.notes)


RATES = {"time": TIME, "Low (kWh)": KW * IS_NIGHT, "High (MWh)": KW * ~IS_NIGHT / 1000}


def test_parts_are_added_each_in_its_own_unit_and_survive_a_save(tmp_path):
    with pytest.raises(InputError, match="in parts, give all of them"):
        read(RATES)
    save_project(island(RATES, column=["Low", "High"]), tmp_path / "a.toml")
    project = open_project(tmp_path / "a.toml")
    assert project.load.column == ("Low", "High")
    np.testing.assert_allclose(project.setting().site.load_kw, KW)


def test_the_column_flag_may_be_repeated(tmp_path, capsys):
    pd.DataFrame(RATES).to_csv(file := tmp_path / "a.csv", index=False)
    main(["inspect", str(file), "--as", "load", "--column", "Low", "--column", "High", "--json"])
    summary = json.loads(capsys.readouterr().out)
    assert summary["total"] == pytest.approx(KW.sum())
    assert summary["column"] == ["Low (kWh)", "High (MWh)"]


def test_a_blank_part_is_no_flow_but_a_failed_one_is_a_gap():
    sun, genset = np.where(IS_NIGHT, "", KW), np.where(IS_NIGHT, KW, "").astype(object)
    sun[12], genset[36], genset[60] = "", "Comm Fail", "-999"
    table = {"time": TIME, "PV to load (kW)": sun, "Genset to load (kW)": genset}
    series = read(table, column=list(table)[1:])
    assert list(np.flatnonzero(series.is_filled)) == [12, 36, 60]
    assert (series.values == KW)[~series.is_filled].all()
    assert f"{IS_NIGHT.sum():,} blanks taken as 0" in said(series)


def test_a_part_may_be_negative_while_the_sum_is_not():
    table = {"time": TIME, "Diesel (kW)": KW + 30, "Pumps (kW)": -30}
    assert (read(table, column=["Diesel", "Pumps"]).values == KW).all()
    with pytest.raises(InputError, match=r"line 2.*70.0 \+ -90 is negative"):
        read(table | {"Pumps (kW)": -90}, column=["Diesel", "Pumps"])


@pytest.mark.parametrize(
    ("quantity", "column", "message"),
    [
        ("load", ["A", "a (kW)"], "twice"),
        ("load", ["A", "B"], "cannot be added, since they are in kW and kWh"),
        ("wind", ["C", "D"], "cannot be added, since they are in m/s"),
        ("load", ["A", ["B"]], "must be a column's name, or a list of names"),
    ],
)
def test_what_cannot_be_added_is_refused(quantity, column, message):
    table = {"time": TIME, "A (kW)": KW, "B (kWh)": KW, "C (m/s)": 5, "D (m/s)": 6}
    with pytest.raises(InputError, match=message):
        read(table, quantity, column=column)


def registers(time=TIME, labels=("Taken", "Fed in"), header="Register"):
    values = np.column_stack([KW, KW / 4]).ravel()
    return pd.DataFrame({"time": time.repeat(2), header: labels * 8760, "Energy (kWh)": values})


def test_a_row_for_each_register_asks_which():
    with pytest.raises(InputError, match=r"a row for each 'Register'.*Taken.*Fed in"):
        read(registers())
    assert (read(registers(), column="Taken").values == KW).all()
    assert (read(registers(), column=["Taken", "Fed in"]).values == 1.25 * KW).all()


def test_registers_in_blocks_with_numbers_for_names_and_summer_time():
    local = pd.date_range("2023", periods=8760, freq="h", tz="Europe/Athens").tz_localize(None)
    table = registers(local, (1, 2), "Channel").sort_values("Channel", kind="stable")
    assert (read(table, column="2").values == KW / 4).all()


def test_each_register_has_its_own_unit():
    table = registers().rename(columns={"Energy (kWh)": "Value"})
    table["Unit"] = ("kWh", "MWh") * 8760
    assert (read(table, column="Fed in").values == 250 * KW).all()


@pytest.mark.parametrize(("header", "basis"), [("Import (kWh)", "guess"), ("Reading", "file")])
def test_a_running_total_is_turned_into_energy(header, basis):
    series = read({"time": EDGES, header: 7000 + COUNT})
    np.testing.assert_allclose(series.values, KW)
    assert {fact.key: fact.basis for fact in series.facts}["running_total"] == basis


def test_a_running_total_of_part_of_a_year_newest_first():
    table = pd.DataFrame({"time": EDGES, "Import (kWh)": 7000 + COUNT})[: 24 * 40 + 1][::-1]
    np.testing.assert_allclose(read(table, part_year=True).measured, KW[: 24 * 40])


def test_a_roll_over_is_named_and_loses_nothing():
    series = read({"time": EDGES, "Import (kWh)": (700_000 + COUNT) % 1_000_000})
    np.testing.assert_allclose(series.values, KW)
    hour = EDGES[np.searchsorted(COUNT, 300_000)]
    assert f"1 roll-over, at {hour:%d %b %Y %H:%M}" in said(series)


@pytest.mark.parametrize(("new_count", "word"), [(0, "reset"), (5_000_000, "jump")])
def test_a_new_meter_is_named_and_costs_one_hour(new_count, word):
    count = np.append(7000 + COUNT[:2400], new_count + COUNT[2400:] - COUNT[2400])
    series = read({"time": EDGES, "Import (kWh)": count})
    assert f"1 {word}, at 11 Apr 2023 00:00" in said(series)
    np.testing.assert_allclose(np.delete(series.values, 2399), np.delete(KW, 2399))
    assert series.values[2399] == pytest.approx((KW[2398] + KW[2400]) / 2)


def test_a_count_that_starts_again_each_day():
    series = read({"time": EDGES[1:], "Today (kWh)": KW.reshape(365, 24).cumsum(axis=1).ravel()})
    np.testing.assert_allclose(series.values[1:], KW[1:])
    assert "364 resets" in said(series)


@settings(max_examples=10)
@given(st.sets(st.integers(1, 1700), max_size=60), st.sampled_from(["", "0", "drop"]))
def test_lost_readings_lose_no_energy(places, manner):
    table = pd.DataFrame({"time": EDGES, "Import (kWh)": (90_000 + COUNT).astype(str)})
    lost = [5 * place + later for place in places for later in range(3)]
    table.loc[lost, "Import (kWh)"] = manner
    series = read(table[table["Import (kWh)"] != "drop"])
    assert series.values.sum() == pytest.approx(KW.sum())
    assert series.values.max() <= KW.max() + 1e-6


def test_two_registers_of_running_totals_with_summer_time():
    local = pd.date_range("2023", periods=8761, freq="h", tz="Europe/Athens").tz_localize(None)
    low = np.append(0, (KW * IS_NIGHT).cumsum())
    table = {"time": local, "T1 (kWh)": 500 + low, "T2 (kWh)": 80_000 + COUNT - low}
    np.testing.assert_allclose(read(table, column=["T1", "T2"]).values, KW)


@pytest.mark.parametrize("step", ["D", "7D", "MS"])
def test_a_logbook_of_readings(step):
    days = pd.date_range("2023-01-01", "2024-01-01", freq=step).union([EDGES[-1]])
    table = {"Date": days.date, "Meter reading (kWh)": pd.Series(7000 + COUNT, EDGES)[days]}
    series = read(table)
    assert series.values.sum() == pytest.approx(KW.sum())
    assert series.values[:744].sum() == pytest.approx(KW[:744].sum(), rel=1e-3)


def test_twelve_monthly_readings_are_one_too_few():
    table = {"Month": TIME.month_name().unique(), "Reading (kWh)": 9000 + COUNT[730::730]}
    with pytest.raises(InputError, match="takes 13 monthly readings"):
        read(table)
    assert read(table, running_total=False).values.sum() == pytest.approx(
        sum(table["Reading (kWh)"])
    )


def test_rising_power_is_an_alarm_until_the_user_decides():
    table = {"time": EDGES, "Load (kW)": 7000 + COUNT}
    (alarm,) = (note for note in read(table).notes if "only ever rises" in note)
    assert isinstance(alarm, Alarm)
    np.testing.assert_allclose(read(table, running_total=True).values, KW)
    assert "rises" not in said(read(table, running_total=False))
    with pytest.raises(InputError, match="falls too often"):
        read({"time": TIME, "Load (kWh)": KW}, running_total=True)
