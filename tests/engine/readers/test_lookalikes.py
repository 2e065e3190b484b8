"""Files in which the first guess is wrong: each reads right, or says what is in doubt."""

import numpy as np
import pandas as pd
import pytest

from engine import InputError
from engine.project.series import quantities_in
from engine.readers.files import DataFile, packed
from engine.readers.series import read_series

TIME = pd.date_range("2023-01-01", periods=8760, freq="h")
HOUR = pd.Timedelta(hours=1)
KW = 1000.0 + np.arange(8760) * 37 % 501
LOCAL = pd.date_range("2023-01-01", periods=8760, freq="h", tz="Europe/Athens").tz_localize(None)


def read(table, quantity="load", **options):
    text = table if isinstance(table, str) else pd.DataFrame(table).to_csv(index=False)
    return read_series(DataFile("a.csv", text.encode()), quantity, **options)


def notes(table, **options):
    return " ".join(read(table, **options).notes)


@pytest.mark.parametrize(
    "other",
    [
        "Auxiliary consumption (kW)",
        "Battery charge (kW)",
        "Last year (kW)",
        "Reactive load (kVAr)",
        "Fuel consumption (l/h)",
        "Gen 1 load (%)",
        "Peak demand (kW)",
    ],
)
def test_a_column_that_only_sounds_like_the_load_never_wins(other):
    assert (read({"time": TIME, other: KW / 10, "Total (kW)": KW}).values == KW).all()
    assert (read({"time": TIME, "15 min load (kW)": KW, other: KW / 10}).values == KW).all()


def test_a_guess_names_the_columns_that_it_passed_over():
    table = {"time": TIME, "Total (kW)": KW, "Hotel load (kW)": KW / 10, "Wind (kW)": KW}
    assert (read(table).values == KW).all()
    assert "was taken as the load, and not 'Hotel load (kW)'" in notes(table)
    assert notes(table, column="Hotel load") == ""


def test_monthly_energy_wins_over_the_monthly_peak():
    table = {"Month": TIME.month_name().unique(), "Energy (MWh)": 700, "Peak demand (kW)": 1500}
    assert read(table).values.sum() == pytest.approx(12 * 700_000)


@pytest.mark.parametrize("summary", ["Daily total (kWh)", "Total (MWh)"])
def test_a_days_total_does_not_give_its_unit_to_the_steps(summary):
    steps = {f"P{n + 1}": cells for n, cells in enumerate(KW.repeat(2).reshape(365, 48).T)}
    series = read({"Date": TIME[::24].date, **steps, summary: 1})
    assert (series.values == KW).all()
    assert "names no unit; kW was taken" in series.notes[0]


@pytest.mark.parametrize(
    "header",
    [
        "Load-MW",
        "LoadMW",
        "Load M W",
        "load_M_w",
        "Load/MW",
        "Load MW.",
        "Load [MWh/h]",
        "Load (megawatts)",
    ],
)
def test_megawatts_however_they_are_spelt(header):
    assert (read({"time": TIME, header: 2}).values == 2000).all()


@pytest.mark.parametrize(
    ("header", "kw", "is_guess"),
    [
        ("Load kW (x1000)", 2000, False),
        ("Load [×10 kW]", 20, False),
        ("load_x100kW", 200, False),
        ("Demand ('000 kWh)", 2000, False),
        ("Demand, thousand kWh", 2000, False),
        ("Load (10^3 kW)", 2000, False),
        ("Load (0.1 MW)", 200, False),
        ("Load (10 kW)", 20, True),
        ("Load of 2000 homes (kW)", 2, False),
        ("Max10 load (kW)", 2, False),
    ],
)
def test_a_multiplier_in_the_header(header, kw, is_guess):
    series = read({"time": TIME, header: 2}, column=header)
    assert series.values == pytest.approx(kw)
    assert bool(series.guesses(usual=False)) == is_guess


def test_a_unit_that_the_user_set_for_a_multiplier_is_not_multiplied_again():
    assert read({"time": TIME, "Load kW (x1000)": 2}, unit_name="MW").values == pytest.approx(2000)


def test_real_power_goes_before_apparent_power_which_asks_for_its_factor():
    table = {"time": TIME, "Load (kVA)": KW}
    assert (read(table | {"P (kW)": 0.9 * KW}).values == 0.9 * KW).all()
    assert "set load.power_factor" in notes(table)
    assert read(table, power_factor=0.8).values == pytest.approx(0.8 * KW)
    assert notes(table, power_factor=0.8) == ""


@pytest.mark.parametrize(
    ("header", "height_m", "basis"),
    [
        ("Ch2_Anem_58.50m_SW_Avg_m/s", 58.5, "file"),
        ("Spd60mS", 60, "file"),
        ("Spd40mNW", 40, "file"),
        ("WS50M", 50, "file"),
        ("WS_80m_Avg", 80, "file"),
        ("Speed 100 ft A [mph]", 30.48, "file"),
        ("Wind speed @ 200' (m/s)", 60.96, "file"),
        ("Vitesse du vent à 47,5 mètres", 47.5, "file"),
        ("10 min wind speed, 30 meters", 30, "file"),
        ("wind_speed_80", 80, "guess"),
        ("WS80_ms", 80, "guess"),
        ("Wind speed 10 min (m/s)", None, "guess"),
        ("Wind speed 2 (m s-1)", None, "guess"),
        ("WS_10min", None, "guess"),
    ],
)
def test_a_sensors_height(header, height_m, basis):
    facts = read({"time": TIME, header: 7}, "wind").facts
    assert ("height_m", height_m, basis) in [fact[:3] for fact in facts]


def test_of_a_masts_columns_the_highest_mean_is_taken_and_its_twin_is_named():
    names = ["Spd40mN", "Spd80mNMax", "Spd80mNMin", "Spd80mNStd", "Dir78mS", "Spd80mN", "Spd80mS"]
    series = read({"time": TIME} | dict.fromkeys(names, 7), "wind")
    assert "'Spd80mN' in 'a.csv' was taken as the wind, and not 'Spd80mS'." in series.notes[0]


@pytest.mark.parametrize(
    ("text", "quantities"),
    [
        ("time,Spd80mN", ["wind"]),
        ("time,Ch1_Anem_60.00m_N_Avg", ["wind"]),
        ("time,Ch1Avg,Ch7 Vane", ["wind"]),
        ("time,Wind speed (m/s),Power (kW)", ["wind"]),
        ("Wind speed at the harbour\ntime,value", ["wind"]),
        ("time,Energy (kWh),Temp", ["load", "temperature"]),
        ("time,value", ["load"]),
    ],
)
def test_a_file_is_taken_for_what_its_headers_name(text, quantities):
    figures = ",7.5" * text.splitlines()[-1].count(",")
    content = "\n".join([text, *(f"{time}{figures}" for time in TIME[:99])])
    assert quantities_in(DataFile("a.csv", content.encode())) == quantities


def test_a_mast_is_never_a_load():
    with pytest.raises(InputError, match="no column that is plainly the load"):
        read({"time": TIME, "Spd80mN": 7})


def test_a_loggers_three_header_rows():
    rows = "".join(f"{time},36,72\n" for time in TIME)
    text = f"Mast\nTIMESTAMP,WS,WS\nTS,km/hr,km/hr\n,Avg,Max\n{rows}"
    assert read(text, "wind").values == pytest.approx(10)
    assert read(text, "wind", column="max").values == pytest.approx(20)


@pytest.mark.parametrize(
    ("cell", "taken", "meant"), [("2,025", 2025, 2.025), ("1.025", 1.025, 1025)]
)
def test_a_decimal_point_that_was_only_assumed_is_flagged(cell, taken, meant):
    table = {"time": TIME, "Load kW": cell}
    assert f"'{cell}', which was read as {taken}. " in notes(table)
    assert read(table, decimal=",").values == pytest.approx(meant)
    assert "was read as" not in notes(table, decimal=",") + notes(table | {"Hz": 50.1})


@pytest.mark.parametrize(
    "forms", [{"Year": "%Y", "Month": "%B", "Day": "%d", "Hour": "%H"}, {"time": "%b-%d-%Y %H:%M"}]
)
def test_month_names_newest_first(forms):
    table = {name: TIME.strftime(form) for name, form in forms.items()} | {"Load kW": KW}
    assert (read(pd.DataFrame(table)[::-1]).values == KW).all()


def test_dates_that_are_not_understood_are_shown():
    table = {"time": TIME.strftime("W%U/%w/%Y %H"), "Load kW": KW}
    assert "no dates in a known form ('W01/0/2023 00' is none)" in notes(table)


def test_the_day_of_the_export_is_not_the_date():
    table = {"Printed": "2024-02-01", "Date": TIME.date, "Hour": TIME.hour + 1, "Load kW": KW}
    assert (read(table).values == KW).all()


ENDS = (TIME + HOUR).strftime("%H:%M")
CLOCKS = {
    "headed as ends": {"Hour Ending": TIME + HOUR},
    "end before start": {"End": TIME + HOUR, "Start": TIME},
    "ends numbered from 1": {"Date": TIME.date, "Hour Ending": TIME.hour + 1},
    "ends at 59 past": {"End": TIME + HOUR * 59 / 60},
    "00:00 closes the day": {"Date": TIME.date, "Time": ENDS},
    "23:59 closes the day": {"Date": TIME.date, "Time": ENDS.str.replace("00:00", "23:59")},
    "drifting": {"time": TIME - pd.to_timedelta(5 * np.arange(8760), "ms")},
}


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("clock", CLOCKS)
def test_each_value_keeps_its_hour_though_the_last_row_is_lost(clock, order):
    table = pd.DataFrame(CLOCKS[clock] | {"Load kW": KW})[:-1][::order]
    assert (read(table).values[:-1] == KW[:-1]).all()


def test_a_stray_gap_does_not_hide_summer_time():
    table = pd.DataFrame({"time": LOCAL, "Load kW": KW}).drop(index=2401)
    assert not np.delete(read(table).values - KW, 2401).any()


def test_half_a_clock_change_is_flagged():
    table = pd.DataFrame({"time": LOCAL, "Load kW": KW}).drop_duplicates("time")
    assert "lacks Sunday 26 Mar 2023 03:00. If the clocks changed" in notes(table)


def test_energy_at_another_step_is_flagged():
    time = pd.date_range("2023-01-01", periods=4 * 8760, freq="15min")
    table = pd.DataFrame({"time": time, "Load kWh": KW.repeat(4) / 4})
    assert notes(table) == ""
    thinned = table[(time.month != 5) | (time.minute == 0)]
    assert "every 1 hour on 31 days, first on 01 May 2023" in notes(thinned)


@pytest.mark.parametrize(
    ("stamps", "message"),
    [
        ({"Date": TIME.date, "Slot": TIME.strftime("%H-%H")}, "8,395 .* as read from 'Date'"),
        ({"Date": np.where(TIME.hour, "", TIME.date), "Time": ENDS}, "line 3, .*'Date' is blank"),
        (
            {"time": np.where(TIME.month < 7, TIME.astype(str), TIME.strftime("%d/%m/%Y %H:%M"))},
            "such as '01/07/2023 00:00'. Write all in one form",
        ),
    ],
)
def test_a_refusal_names_its_cause(stamps, message):
    with pytest.raises(InputError, match=message):
        read(stamps | {"Load kW": KW})


def file_of(table, name="a.csv", title=""):
    return DataFile(name, (title + pd.DataFrame(table).to_csv(index=False)).encode())


def basis(series, key):
    return next((fact.value, fact.basis) for fact in series.facts if fact.key == key)


@pytest.mark.parametrize(
    ("header", "name", "title"),
    [
        ("Rainfall (mm)", "a.csv", ""),
        ("Total precipitation", "a.csv", ""),
        ("Tank level", "a.csv", ""),
        ("Water consumption (m3)", "a.csv", ""),
        ("Amount due", "a.csv", ""),
        ("Total charges", "a.csv", ""),
        ("Sales (USD)", "a.csv", ""),
        ("Value", "a.csv", "Hourly rainfall at the airport\n\n"),
        ("Value", "tank_2023.csv", ""),
    ],
)
def test_a_table_that_is_plainly_something_else_is_refused(header, name, title):
    file = file_of({"time": TIME, header: KW / 100}, name, title)
    assert quantities_in(file) == []
    for quantity in ("load", "wind"):
        with pytest.raises(InputError, match="is no table of"):
            read_series(file, quantity)
    assert (read_series(file, "load", header).values == KW / 100).all()


@pytest.mark.parametrize(
    "table",
    [
        {"Water pump load": KW},
        {"Tank heater (kW)": KW},
        {"Volume": KW, "Unit": "kWh"},
        {"Usage": KW, "total_cloud": 3 * KW, "Total cost": 9 * KW},
        {"Usage": KW, "Unit": ["-", *["kWh"] * 8759], "||": "||"},
        {"Sun (kW/m2)": 1, "Primary Load": KW, "Primary Load Served": KW - 1, "Unmet Load": 1},
    ],
)
def test_a_load_among_things_that_are_none(table):
    assert quantities_in(file_of({"time": TIME} | table))[0] == "load"
    series = read({"time": TIME} | table)
    assert (series.values == KW).all() and "does not sound" not in " ".join(series.notes)


@pytest.mark.parametrize("money", ["Total bill", "Total", "Amount"])
def test_of_bills_the_consumption_is_the_load(money):
    table = {"Month": TIME.month_name().unique(), "Consumption": 700, money: 9100}
    assert read(table).values.sum() == pytest.approx(12 * 700)


def test_a_question_offers_only_loads():
    table = {"time": TIME, "Solar": 1, "Rain (mm)": 2, "Load A (kW)": KW, "Load B (kW)": KW}
    with pytest.raises(InputError, match=r"one of: Load A \(kW\), Load B \(kW\)\."):
        read(table)


def test_initials_of_the_loads_size_are_rivals():
    table = {"time": TIME, "ND": KW, "TSD": 1.1 * KW, "NORTH_DEMAND": 0.9 * KW, "FLAG": 1}
    assert "was taken as the load, and not 'ND' and 'TSD'. That is a guess" in notes(table)


def test_the_highest_wind_is_a_usual_guess():
    series = read({"time": TIME, "WS 20 m": KW / 300, "WS 60 m": KW / 200}, "wind")
    assert "and not 'WS 20 m'" in series.guesses(usual=True)[0]


@pytest.mark.parametrize(
    ("title", "height_m"),
    [
        ("Station height: 120 m", 10),
        ("Height: 120 m a.s.l.", 10),
        ("Latitude: 50\nHeight: 120 m", 10),
        ("Station height: 120 m\nAnemometer height: 12 m", 12),
        ("Latitude: 50\nHeight above ground: 40 m", 40),
    ],
)
def test_a_height_from_a_title_is_a_guess_and_never_the_altitude(title, height_m):
    file = file_of({"time": TIME, "Wind (m/s)": KW / 200}, title=f"{title}\n\n")
    assert basis(read_series(file, "wind"), "height_m") == (height_m, "guess")


@pytest.mark.parametrize("marks", ["start", "end"])
@pytest.mark.parametrize(("first", "change"), [(11, 72), (11, 20), (0, 61)])
def test_a_logger_that_changes_its_step_at_any_hour(first, change, marks):
    quarters = pd.date_range(TIME[change], periods=4 * (8760 - change), freq="15min")
    hours = TIME[first:change]
    if marks == "end":
        hours, quarters = hours + HOUR, quarters + HOUR / 4
    energy = np.append(KW[first:change], KW[change:].repeat(4) / 4)
    series = read({"time": hours.append(quarters), "Load (kWh)": energy}, stamps=marks)
    np.testing.assert_allclose(series.values[first:], KW[first:])


def test_sun_that_never_passes_one_and_a_half_is_in_kilowatts():
    sun = np.clip(np.sin((TIME.hour.to_numpy() - 5.5) * np.pi / 12), 0, None).round(3)
    series = read("\n".join(map(str, sun)), "solar")
    np.testing.assert_allclose(series.values, 1000 * sun)
    assert basis(series, "unit") == ("kW/m2", "guess")


@pytest.mark.parametrize("form", ["%d/%m/%y", "%m/%d/%Y"])
@pytest.mark.parametrize("is_swapped", [True, False])
def test_dates_that_a_spreadsheet_converted_by_half(form, is_swapped):
    cells = TIME.strftime("%Y-%d-%m" if is_swapped else "%Y-%m-%d")
    dates = np.where(TIME.day <= 12, cells, TIME.strftime(form))
    series = read({"Date": dates, "Time": TIME.strftime("%H:%M"), "Load (kW)": KW})
    assert (series.values == KW).all()
    assert ("swapped day and month" in " ".join(series.notes)) == is_swapped


@pytest.mark.parametrize("header", ["Turbine output", "WTG1 active power (kW)"])
def test_a_turbines_draw_at_rest_is_no_output(header):
    output = np.where(TIME.hour < 6, -40.0, KW / 3)
    assert quantities_in(file_of({"time": TIME, header: output})) == ["wind"]
    series = read({"time": TIME, header: output}, "wind")
    assert series.unit == "kW" and (series.values == output.clip(0)).all()
    assert "2,190 slightly negative values taken as 0" in " ".join(series.notes)


def test_an_archive_with_a_table_for_each_group_of_variables():
    air, wind = {"time": TIME, "Temperature (C)": KW / 100}, {"time": TIME, "Wind (m/s)": KW / 200}
    file = packed([file_of(air, "air.csv"), file_of(wind, "wind.csv")])
    assert quantities_in(file) == ["wind", "temperature"]
    for column in (None, "Wind (m/s)"):
        assert (read_series(file, "wind", column).values == KW / 200).all()
    assert (read_series(file, "temperature").values == KW / 100).all()
