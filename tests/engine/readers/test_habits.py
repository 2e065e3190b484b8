"""A known year, written in random combinations of habits."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.readers.files import DataFile
from engine.readers.series import read_series

KW = 1000.0 + np.arange(8760) * 37 % 501
FRENCH = "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc."
DATES = (
    *("%Y-%m-%dT%H:%M", "%d/%m/%Y %H:%M", "%m/%d/%y %H:%M:%S", "%Y%m%d%H%M", "%d %m %Y %H:%M"),
    *("%H:%M %d.%m.%Y", "%I:%M %p %m/%d/%Y", "%d %b %Y %H:%M", "%d-@%m@-%Y %H:%M"),
)
UNITS = {"kW": 1, "MW": 1e3, "W": 1e-3, "kWh": 1, "x10 kW": 10}


def written(seed):
    """The file, and the keys that it leaves open with their right values."""
    rng, open_keys, titles = np.random.default_rng(seed), {}, []

    def pick(*options):
        return options[rng.integers(len(options))]

    per_hour, first_day = pick(1, 1, 2), pick(0, 181, int(rng.integers(365)))
    step, unit = pd.Timedelta(hours=1 / per_hour), pick(*UNITS)
    time = pd.date_range("2021", periods=8760 * per_hour, freq=step) + pd.Timedelta(days=first_day)
    values = np.roll(KW, -24 * first_day).repeat(per_hour) / UNITS[unit]
    values /= per_hour if unit == "kWh" else 1

    stamp, marks = "Date", pick("start", "end in the header", "end in a title", "end")
    time += step * int(marks != "start")
    if marks == "end in the header":
        stamp = pick("Interval end", "Period ending")
    elif marks == "end in a title":
        titles.append([pick("Time stamps indicate the end of the step.", "Hour ending")])
    elif marks == "end":
        open_keys["stamps"] = "end"
    dates = pd.Series(time.strftime(pick(*DATES)))
    for number, name in enumerate(FRENCH.split() if "@" in dates[0] else (), start=1):
        dates = dates.str.replace(f"@{number:02}@", name)

    name, below, beside = pick("Load", "Verbrauch", "Value"), "", {}
    place = (
        "header" if "x" in unit else pick("header", "title", "label", "row", "column", "nowhere")
    )
    if place == "header":
        name += pick(f" ({unit})", f" [{unit}]")
    elif place == "title":
        titles.insert(0, [pick(f"Île d'Yeu, values in {unit}", f"A 2 MW grid: demand ({unit})")])
    elif place == "label":
        titles.append([pick("UOM", "Einheit", "Unit:"), unit])
    elif place == "row":
        below = unit
    elif place == "column":
        beside = {"Unit": unit}
    else:
        open_keys["unit"] = unit
    if pick(True, False, False) and place == "header":
        beside = {pick("Load (kVA)", "Reactive (kVAr)", "Load forecast (kW)"): 9000}
        if name.startswith("Value") and "Reactive (kVAr)" not in beside:
            open_keys["column"] = name

    (separator, decimal), ending = pick(",.", ";,", ";.", "\t,", "|."), pick("\n", "\r\n", "\r")
    frame = pd.DataFrame({stamp: dates, name: values, **beside})[:: pick(1, 1, -1)]
    text = frame.to_csv(index=False, sep=separator, decimal=decimal, float_format="%.7f")
    text = text.replace("\n", f"\n{separator}{below}\n", 1) if below else text
    quoted = ([f'"{cell}"' if separator in cell else cell for cell in row] for row in titles)
    text = "".join(separator.join(row) + "\n" for row in quoted) + text
    encoding = pick("utf-8", "utf-8-sig", "utf-16", "cp1252")
    return DataFile("a.csv", text.replace("\n", ending).encode(encoding)), open_keys


@pytest.mark.slow
@settings(max_examples=60)
@given(st.integers(0, 10**6))
def test_a_file_gives_its_year_or_asks_for_just_what_it_leaves_open(seed):
    file, open_keys = written(seed)
    series = read_series(file, "load")
    asked = {fact.key for fact in series.facts if fact.basis == "guess" and not fact.is_usual}
    assert asked == set(open_keys)
    if open_keys:
        column, unit, stamps = map(open_keys.get, ("column", "unit", "stamps"))
        series = read_series(file, "load", column, unit, stamps=stamps)
    is_read = ~series.is_filled  # a year from 2 January is taken to lack a day
    np.testing.assert_allclose(series.values[is_read], KW[is_read])
    assert is_read.sum() >= 8760 - 48
