"""Meters, loggers and models, each file written from its format's own description."""

import numpy as np
import pandas as pd
import pytest

from engine import InputError, Project
from engine.project.series import quantities_in, series_of, with_file
from engine.readers.files import DataFile

TIME, HOUR = pd.date_range("2023-01-01", periods=8760, freq="h"), pd.Timedelta(hours=1)
KW, MS = 120.0 + np.arange(8760) * 37 % 60, 3.0 + np.arange(8760) * 7 % 11


def island(text, quantity, **choices):
    return with_file(Project(), quantity, DataFile("a", text.encode()), choices)


def read(text, quantity="load", **choices):
    return series_of(island(text, quantity, **choices), quantity)


def csv(columns, **options):
    return pd.DataFrame(columns).to_csv(**{"index": False} | options)


def nem12(lost=0):
    """General supply whose meter changes in July, controlled load, export and reactive energy."""

    def channel(suffix, unit, minutes, values, days):
        steps = values.repeat(60 // minutes).reshape(365, -1) * minutes / 60
        yield f"200,6001234567,E1E2B1Q1,1,{suffix},N1,SERIAL,{unit},{minutes},20240301"
        for day in days:
            figures = ",".join(f"{value:.10g}" for value in steps[day][lost:])
            yield f"300,{TIME[24 * day]:%Y%m%d},{figures},V,,,20240101120000,"
            yield f"400,1,{len(steps[day])},A,,"

    year = range(365)
    records = [
        "100,NEM12,202401021200,MDP,RETAILER",
        *channel("B1", "kWh", 30, KW, year),
        *channel("E1", "KWH", 30, KW - 12, year[:181]),
        *channel("E1", "Wh", 5, 1000 * (KW - 12), year[181:]),
        *channel("E2", "kWh", 15, 0 * KW + 12, year),
        *channel("Q1", "kVArh", 30, KW, year),
        "500,N,,20240101120000,",
        "900",
    ]
    return "\r\n".join(records)


def test_nem12_adds_up_its_consumption_channels_and_names_them():
    series = read(nem12())
    np.testing.assert_allclose(series.values, KW)
    assert "E2 consumption" in series.notes[0] and series.utc_offset_hours == 10
    with pytest.raises(InputError, match="line 3 does not have its 48 values"):
        read(nem12(lost=1))


def green_button(as_logged=lambda kw: kw):
    def entry(content, **links):
        tags = [f'<link rel="{r.strip("_")}" href="{href}"/>' for r, href in links.items()]
        return f"<entry>{''.join(tags)}<content>{content}</content></entry>"

    def meter(number, direction, kw):
        starts = (TIME + 8 * HOUR - pd.Timestamp("1970")) // pd.Timedelta(seconds=1)
        readings = "".join(
            f"<e:IntervalReading><e:timePeriod><e:duration>3600</e:duration><e:start>{start}"
            f"</e:start></e:timePeriod><e:value>{10 * value:.0f}</e:value></e:IntervalReading>"
            for start, value in zip(starts, as_logged(kw), strict=True)
        )
        kind = f"<e:flowDirection>{direction}</e:flowDirection><e:uom>72</e:uom>"
        kind += "<e:powerOfTenMultiplier>2</e:powerOfTenMultiplier>"
        blocks = f"MeterReading/{number}/IntervalBlock"
        return (
            entry("<e:MeterReading/>", related=blocks, related_=f"ReadingType/{number}")
            + entry(f"<e:ReadingType>{kind}</e:ReadingType>", self=f"ReadingType/{number}")
            + entry(f"<e:IntervalBlock>{readings}</e:IntervalBlock>", self=f"{blocks}/1")
        )

    zone = entry("<e:LocalTimeParameters><e:tzOffset>-28800</e:tzOffset></e:LocalTimeParameters>")
    spaces = 'xmlns="http://www.w3.org/2005/Atom" xmlns:e="http://naesb.org/espi"'
    return f'<?xml version="1.0"?><feed {spaces}>{zone}{meter(1, 19, MS)}{meter(2, 1, KW)}</feed>'


def test_green_button_gives_what_was_delivered_on_the_local_clock():
    project = island(green_button(), "load")
    np.testing.assert_allclose(series_of(project, "load").values, KW)
    assert project.island.utc_offset_hours == -8
    for damaged in (green_button()[:-9], green_button().replace("?>", "?><!DOCTYPE feed>")):
        with pytest.raises(InputError, match="Green Button, but is damaged"):
            read(damaged)


def test_green_button_as_a_table_has_its_unit_in_a_column():
    table = {"TYPE": "Electric usage", "DATE": TIME.date, "START TIME": TIME.strftime("%H:00")}
    table |= {
        "END TIME": TIME.strftime("%H:59"),
        "USAGE": 1000 * KW,
        "UNITS": "Wh",
        "COST": "$1.20",
    }
    series = read('Name,A\nAddress,"1 Main St, CA"\nAccount Number,123\n\n' + csv(table))
    np.testing.assert_allclose(series.values, KW)
    assert series.notes == ()
    with pytest.raises(InputError, match="several units in its column 'UNITS': Wh, therms"):
        read(csv(table | {"UNITS": np.where(TIME.month < 9, "Wh", "therms")}))


def test_enedis_stamps_the_end_of_each_half_hour_in_legal_time():
    ends = pd.date_range("2023-01-01 00:30", periods=17520, freq="30min", tz="Europe/Paris")
    head = "Identifiant PRM;Type de donnees;Date de debut;Date de fin;Grandeur physique;Unite;Pas\n"
    head += "01234567890123;Courbe de charge;01/01/2023;01/01/2024;Energie active;W;\n"
    rows = {"Horodate": [end.isoformat() for end in ends], "Valeur": 1000 * KW.repeat(2)}
    series = read("\ufeff" + head + csv(rows, sep=";"))
    np.testing.assert_allclose(series.values, KW)
    assert {fact.basis for fact in series.facts} == {"file"}


def test_toa5():
    head = (
        '"TOA5","Hill","CR1000","1031","CR1000.Std.32","CPU:mast.CR1","4062","Hourly"\n'
        '"TIMESTAMP","RECORD","BattV_Min","PTemp_C","WS_30m_Max","WS_30m_S_WVT","WindDir_D1_WVT"\n'
        '"TS","RN","Volts","C","meters/second","meters/second","Deg"\n'
        '"","","Min","Smp","Max","WVc","WVc"\n'
    )
    rows = [f'"{end}",{n},12.6,20.1,30,{MS[n]},"NAN"' for n, end in enumerate(TIME + HOUR)]
    project = island(head + "\n".join(rows), "wind")
    np.testing.assert_allclose(series_of(project, "wind").values, MS)
    assert (project.wind.height_m, quantities_in(project.files[0])) == (30, ["wind"])


def test_a_logger_with_hundreds_of_lines_about_its_channels():
    about = "Time Zone:\tUTC-05:00\n" + "Channel:\t1\nHeight:\t60.00\nUnits:\tm/s\n\n" * 150
    names = ("Ch1_Anem_60.00m_N_SD_m/s", "Ch1_Anem_60.00m_N_Avg_m/s", "Ch7_Vane_58.00m_N_Avg_Deg")
    table = {"Timestamp": TIME} | dict(zip(names, (0.5, MS, 200), strict=True))
    project = island(f"{about}Data\n{csv(table, sep=chr(9))}", "wind")
    np.testing.assert_allclose(series_of(project, "wind").values, MS)
    assert (project.wind.height_m, project.island.utc_offset_hours) == (60, -5)


def test_a_turbines_scada_in_utc():
    table = {"# Date and time": TIME, "Wind speed (m/s)": MS, "Wind speed, Maximum (m/s)": 30}
    table |= {"Power (kW)": KW, "Rotor speed (RPM)": 15}
    text = "# Turbine: 2 MW\n# Time zone: UTC\n# Hub height: 78 m\n#\n" + csv(table)
    project = island(text, "wind").with_values({"island.utc_offset_hours": 2})
    np.testing.assert_allclose(series_of(project, "wind").values, np.roll(MS, 2))
    assert (project.wind.height_m, quantities_in(project.files[0])) == (78, ["wind"])


def test_srw_with_two_heights_every_half_hour():
    head = "7,Town,ST,USA,2012,n/a,n/a,5,0.5,17520\nWIND Toolkit data\n"
    head += "Speed,Direction,Temperature,Pressure,Speed\nm/s,degrees,C,atm,m/s\n110,110,2,2,50\n"
    text = head + csv({"a": MS.repeat(2), "b": 90, "c": 11.5, "d": 1, "e": 2}, header=False)
    series = read(text, "wind")
    np.testing.assert_allclose(series.values, MS)
    assert series.understood.wind_height_m == 110 and "are in UTC" in series.notes[0]
    assert read(text, "temperature").values == pytest.approx(11.5)


@pytest.mark.parametrize("is_land", [False, True])
def test_era5_at_45_degrees_west(is_land):
    """Radiation is that of the hour before, or in ERA5-Land that since 00 UTC."""
    sun = np.maximum(700 * np.cos((TIME.hour.to_numpy() - 11.5) * np.pi / 12), 0).round()
    joules = 3600 * np.roll(sun, 3).reshape(365, 24)
    joules = np.roll(joules.cumsum(axis=1) if is_land else joules, 1).ravel()
    speeds = np.roll(MS, 3)
    table = {"valid_time": TIME, "u10": 1, "v10": 1, "u100": -0.6 * speeds, "v100": 0.8 * speeds}
    text = csv(table | {"t2m": 288.15, "ssrd": joules, "latitude": 10, "longitude": 315})
    np.testing.assert_allclose(read(text, "wind").values, MS)
    np.testing.assert_allclose(read(text, "solar").values, sun, atol=1e-9)
    assert read(text, "temperature").values == pytest.approx(15)


@pytest.mark.parametrize("is_whole_day", [True, False])
def test_what_nem12_flags_as_null_is_missing_and_not_zero(is_whole_day):
    lines = nem12().split("\r\n")
    at = [n for n, line in enumerate(lines) if line.startswith("300,20230105")][1]  # of E1
    if is_whole_day:
        lines[at : at + 2] = [f"300,20230105,{'0,' * 48}N,,,20240101120000,"]
    else:
        lines[at + 1 : at + 2] = ["400,1,20,A,,", "400,21,24,N,,", "400,25,48,A,,"]
    series = read("\n".join(lines))
    hours = range(96, 120) if is_whole_day else (106, 107)
    assert list(np.flatnonzero(series.is_filled)) == list(hours)
    assert series.values.min() >= KW.min()


def test_a_western_australian_meter_is_guessed_to_be_on_its_own_clock():
    series = read(nem12().replace("6001234567", "8021234567"))
    assert series.utc_offset_hours == 8
    assert "in UTC+8, since its meter is in Western Australia. That is a guess" in str(series.notes)


def test_green_buttons_register_readings_become_energy():
    text = green_button(lambda kw: 5000 + kw.cumsum()).replace(
        "<e:uom>", "<e:accumulationBehaviour>1</e:accumulationBehaviour><e:uom>"
    )
    series = read(text)
    np.testing.assert_allclose(series.values[1:], KW[1:])
    assert {fact.key: fact.basis for fact in series.facts}["running_total"] == "file"


def test_sams_leap_year_loses_29_february():
    speeds = np.insert(MS, 59 * 24, [30.0] * 24)
    head = "1,a,b,c,2020,40,-70,5\nA site\nTemperature,Pressure,Speed,Direction\n"
    rows = "".join(f"10,1,{speed},180\n" for speed in speeds)
    assert (read(f"{head}C,atm,m/s,degrees\n80,80,80,80\n{rows}", "wind").values == MS).all()
