"""Public files as they come. The expected figures were computed apart, with pandas."""

import json

import pytest

from engine.cli import main


def inspect(capsys, path, arguments):
    status = main(["inspect", str(path), "--json", "--as", *arguments.split()])
    output = capsys.readouterr()
    return json.loads(output.out) if status == 0 else (status, output.err)


@pytest.mark.parametrize(
    ("file", "arguments", "expected"),
    [
        ("ouessant_2016.csv", "load", {"total": 6_774_979, "max": 1707}),
        ("ouessant_2016.csv", "wind", {"mean": 7.581}),
        ("ouessant_2016.csv", "solar", {"total": 1035.9, "unit": "kW/kW"}),
        ("el_hierro_2018.csv", "load --unit MW", {"total": 43_579e3}),
        ("el_hierro_2018.csv", "wind --unit MW", {"total": 34_905e3}),
        ("el_hierro_2018.csv", "load --column diesel --unit MW", {"total": 19_189e3}),
        ("tilos_load.xlsx", "load --start 2019-03-01", {"total": 3113e3, "max": 843.5}),
        ("tilos_load.xlsx", "load", {"total": 3071e3, "start": "2020-01-01"}),
        ("tilos_half_year.csv", "load --unit kWh --part-year", {"total": 1_052_937}),
        ("sao_nicolau_load.csv", "load", {"total": 5525e3, "max": 5200}),
        ("jeju_load.csv", "load --unit MWh", {"total": 6_443_847e3, "max": 1141.3e3}),
        ("entsoe_load.csv", "load", {"total": 37_497_832e3, "max": 7111e3, "filled_hours": 0}),
        ("homer_load.txt", "load", {"total": 26.486}),
        ("skiathos.epw", "solar", {"total": 1707.0e3}),
        ("skiathos.epw", "wind", {"mean": 2.445}),
        ("skiathos.epw", "temperature", {"mean": 16.54}),
        ("pvgis_tmy.csv", "solar", {"total": 1435.9e3, "in_array_plane": False}),
        ("pvgis_tmy.csv", "wind", {"mean": 1.209}),
        ("pvgis_tmy.csv", "temperature", {"mean": 13.56}),
        ("pvgis_hourly.csv", "solar", {"total": 2154.0e3, "in_array_plane": True}),
        ("pvgis_hourly.csv", "wind", {"mean": 1.633}),
        ("nasa_power.csv", "solar", {"total": 1321.7e3}),
        ("nasa_power.csv", "wind", {"mean": 1.772, "height_m": 10}),
        ("nasa_power_four_months.json", "wind --part-year", {"hours": 2928, "mean": 2.672}),
        ("ninja_wind.csv", "wind", {"mean": 5.865, "height_m": 80}),
        ("ninja_wind.csv", "wind --column electricity", {"total": 2089.3, "unit": "kW/kW"}),
        ("ninja_pv.csv", "solar", {"total": 1129.4, "unit": "kW/kW"}),
        ("open_meteo.csv", "wind --column wind_speed_10m", {"mean": 5.054}),
        ("open_meteo.csv", "wind", {"mean": 7.875, "height_m": 100}),
        ("nsrdb.csv", "solar", {"total": 1748.9e3}),
        ("nsrdb.csv", "wind", {"mean": 2.645, "height_m": 2}),
    ],
)
def test_check_values(capsys, real_data, file, arguments, expected):
    found = inspect(capsys, real_data / file, arguments)
    # Filling gaps or dropping a leap day moves a total a little.
    for key, value in expected.items():
        assert found[key] == (value if isinstance(value, str) else pytest.approx(value, rel=0.003))
    assert not any("noon" in warning for warning in found["warnings"])


@pytest.mark.parametrize(
    ("file", "quantity", "span"),
    [
        ("tilos_half_year.csv", "load", "01 Jan 2021 to 25 Jun 2021"),
        ("nasa_power_four_months.json", "wind", "01 Apr 2026 to 31 Jul 2026"),
    ],
)
def test_part_years_are_refused_with_their_span(capsys, real_data, file, quantity, span):
    status, message = inspect(capsys, real_data / file, quantity)
    assert status == 2
    assert span in message
    assert "--part-year" in message


def test_sao_nicolaus_faults_are_flagged(capsys, real_data):
    warnings = " ".join(inspect(capsys, real_data / "sao_nicolau_load.csv", "load")["warnings"])
    for words in ("3 spikes", "5,200 kW", "2,986 kW", "2,580 kW", "zero in 53", "flat for 1 day"):
        assert words in warnings


@pytest.mark.parametrize("file", ["entsoe_load.csv", "skiathos.epw", "pvgis_hourly.csv"])
@pytest.mark.parametrize("kept", [0.001, 0.01, 0.5, 0.97])
def test_a_download_that_was_cut_short_is_refused(capsys, real_data, tmp_path, file, kept):
    content = (real_data / file).read_bytes()
    (tmp_path / file).write_bytes(content[: int(kept * len(content))])
    status, message = inspect(capsys, tmp_path / file, "load" if "load" in file else "solar")
    assert status == 2
    assert file in message
