import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError
from engine.readers.files import DataFile
from engine.readers.series import read_series

LOAD_KW = (100 + 30 * np.sin(2 * np.pi * np.arange(8760) / 24)).round(2)


def read(content, column="Load", quantity="load", **options):
    content = content.encode() if isinstance(content, str) else content
    return read_series(DataFile("a.csv", content), quantity, column, **options)


def with_lines(text, change):
    lines = text.splitlines()
    return "\n".join(change(lines))


def stamped(start, periods, freq, values, header="Load"):
    time = pd.date_range(start, periods=periods, freq=freq)
    return pd.DataFrame({"time": time, header: values}).to_csv(index=False)


FORMS = {
    "as it is": lambda text: text,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "bare CR": lambda text: text.replace("\n", "\r"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "title and total": lambda text: f"My island\n{text}Total,876000,\n",
    "newest first": lambda text: with_lines(text, lambda lines: lines[:1] + lines[:0:-1]),
    "day first": lambda text: re.sub(r"(\d{4})-(\d\d)-(\d\d)", r"\3/\2/\1", text),
    "month first": lambda text: re.sub(r"(\d{4})-(\d\d)-(\d\d)", r"\2/\3/\1", text),
    "date and time apart": lambda text: re.sub(r"(\d) (\d)", r"\1,\2", f"date,{text}"),
    "spaced unit": lambda text: text.replace("(kW)", "(K W)"),
    "dashes for units": lambda text: text.replace("\n", "\n,-,-\n", 1),
    "no dates": lambda text: re.sub(r"(?m)^[^,]*,", "", text),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_year(plain_csv, form):
    np.testing.assert_allclose(read(FORMS[form](plain_csv)).values, LOAD_KW)


@pytest.mark.parametrize(
    ("header", "kw"), [("Load (MW)", 2000), ("Load [W]", 0.002), ("Load (kWh)", 8)]
)
def test_units_from_the_header_at_quarter_hours(header, kw):
    assert read(stamped("2023", 4 * 8760, "15min", 2, header)).values == pytest.approx(kw)


def test_knots_asked_for_against_the_header_are_noted(plain_csv):
    series = read(plain_csv, "Wind", "wind", unit_name="knots")
    assert series.values.mean() == pytest.approx(8 * 1852 / 3600)
    assert "says m/s, but was read in knots" in series.doubts[0]


def test_leap_day_is_left_out():
    series = read(stamped("2024", 8784, "h", np.arange(1, 8785)))
    assert (series.values[59 * 24], series.values[-1]) == (60 * 24 + 1, 8784)


def test_year_from_july_is_put_in_calendar_order():
    assert read(stamped("2022-07-01", 8760, "h", np.arange(1, 8761))).values[181 * 24] == 1


def test_spreadsheet_day_counts_are_dates():
    rows = (f"{44743 + hour / 24:.6f},{hour + 1}" for hour in range(8760))  # from 1 July 2022
    assert read("time,Load\n" + "\n".join(rows)).values[181 * 24] == 1


def test_a_missing_day_keeps_the_daily_cycle_and_is_reported(plain_csv):
    series = read(with_lines(plain_csv, lambda lines: lines[:241] + lines[265:]))
    np.testing.assert_allclose(series.values, LOAD_KW)
    assert "24 missing hours filled, the first on 11 Jan 2023 00:00" in series.notes[0]


def cell(line, text):
    def change(lines):
        stamp, _, wind = lines[line - 1].split(",")
        return [*lines[: line - 1], f"{stamp},{text},{wind}", *lines[line:]]

    return lambda csv: with_lines(csv, change)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: "", "is empty"),
        (lambda text: b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" * 9, "not a text file"),
        (lambda text: b"PK\x03\x04", "damaged or locked workbook"),
        (lambda text: "only,words\nhere,too", "no rows of numbers"),
        (lambda text: text.replace("Load", "Demand"), "has no column 'Load'"),
        (cell(500, "oops"), r"line 500, column 'Load \(kW\)': 'oops' is not a number"),
        (cell(7, "-5"), "line 7, .*-5 is negative"),
        (cell(9, "inf"), "line 9, .*not a number"),
        (cell(9, "1,5"), "line 9 has 4 cells"),
        (lambda text: text.replace("2023-03-05 04", "2023-02-31 04"), "not a date and time"),
        (lambda text: with_lines(text, lambda lines: lines[:4345]), "01 Jan 2023 to 30 Jun 2023"),
        (lambda text: with_lines(text, lambda lines: lines[:99] + lines[999:]), "At most 5%"),
        (lambda text: "Load\n" + "1.234\n" * 8760, "may separate decimals or thousands"),
    ],
)
def test_damage_is_named(plain_csv, damage, message):
    with pytest.raises(InputError, match=message):
        read(damage(plain_csv))


@settings(max_examples=40)
@given(st.floats(0, 1), st.binary(max_size=6), st.integers(0, 40))
def test_a_damaged_spot_is_refused_or_stays_local(plain_csv, place, junk, cut):
    content = plain_csv.encode()
    at = int(place * len(content))
    try:
        values = read(content[:at] + junk + content[at + cut :]).values
    except InputError as error:
        assert "a.csv" in str(error)
    else:
        assert np.isfinite(values).all()
        assert (np.abs(values - LOAD_KW) > 1e-9).sum() <= 3


@pytest.mark.parametrize(("hours", "is_flagged"), [(71, False), (100, True)])
def test_a_stuck_anemometer_is_flagged(hours, is_flagged):
    speeds_ms = LOAD_KW / 15
    speeds_ms[1000 : 1000 + hours] = 3.0
    series = read(
        stamped("2023-01-01", 8760, "h", speeds_ms, "Wind"), "Wind", "wind", unit_name="m/s"
    )
    assert any(f"does not change for {hours} hours" in n for n in series.notes) == is_flagged


def test_a_file_that_is_read_again_is_held_once_and_an_edit_is_seen(tmp_path):
    (path := tmp_path / "load.csv").write_bytes(b"load\n1\n")
    first = DataFile.from_path(path, "load.csv")
    assert DataFile.from_path(path, "load.csv").content is first.content
    path.write_bytes(b"load\n2\n")
    assert DataFile.from_path(path, "load.csv").content == b"load\n2\n"
