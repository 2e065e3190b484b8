import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError, Project
from engine.project.series import quantities_in, series_of, with_file
from engine.readers.files import DataFile

HEIGHTS_M = {
    "EPW": 10,
    "PVGIS EPW": 10,
    "NSRDB": 2,
    "PVGIS typical CSV": 10,
    "PVGIS hourly CSV": 10,
    "PVGIS typical JSON": 10,
    "PVGIS hourly JSON": 10,
    "NASA JSON": 50,
    "NASA JSON in solar time": 50,
    "NASA CSV": 50,
    "Open-Meteo CSV": 100,
    "Open-Meteo JSON": 100,
}


@pytest.mark.parametrize("name", HEIGHTS_M)
def test_every_download_gives_the_same_local_year(samples, weather, name):
    file, project = DataFile("no hint in the name", samples[name]), Project()
    assert set(quantities_in(file)) == set(weather)
    for quantity in weather:
        project = with_file(project, quantity, file, {})
        series = series_of(project, quantity)
        np.testing.assert_allclose(series.values, weather[quantity])
        assert series.doubts == ()
    assert (project.island.latitude, project.island.clock_hours) == (10, -3)
    assert (project.wind.height_m, project.solar.in_array_plane) == (HEIGHTS_M[name], False)


def test_open_meteo_fetched_in_summer_keeps_the_island_on_standard_time(samples, weather):
    reply = json.loads(samples["Open-Meteo JSON"])
    reply |= {"timezone": "America/Miquelon", "utc_offset_seconds": -7200}  # −3 h in winter
    project = with_file(Project(), "temperature", DataFile("a", json.dumps(reply).encode()), {})
    assert project.island.clock_hours == -3
    # The sample's stamps are in UTC; read as two hours behind it, they move by that much.
    values = series_of(project, "temperature").values
    np.testing.assert_allclose(values, np.roll(weather.temperature, 2))


@pytest.mark.parametrize("data_zone", [0, -3])
def test_wind_toolkit_stamps_are_on_the_data_timezone(weather, data_zone):
    head = f"SiteID,7,Site Timezone,-3,Data Timezone,{data_zone},Longitude,-45,Latitude,10\n"
    rows = (
        f"{t.year},{t.month},{t.day},{t.hour},30,{speed}\n"
        for t, speed in zip(weather.index, np.roll(weather.wind, 3 + data_zone), strict=True)
    )
    text = head + "Year,Month,Day,Hour,Minute,wind speed at 80m (m/s)\n" + "".join(rows)
    project = with_file(Project(), "wind", DataFile("a", text.encode()), {})
    np.testing.assert_allclose(series_of(project, "wind").values, weather.wind)
    assert (project.island.clock_hours, project.wind.height_m) == (-3, 80)


def test_the_users_height_stands_but_is_questioned(samples):
    project = with_file(Project(), "wind", DataFile("a", samples["NASA JSON"]), {"height_m": 20})
    assert "wind at 50 m, but wind.height_m is 20" in series_of(project, "wind").doubts[0]


def test_sun_on_an_unstated_clock_is_flagged_and_can_be_moved(weather):
    late = weather.solar.shift(6, fill_value=0).rename("GHI (W/m2)")
    file, island = DataFile("a", late.to_csv().encode()), {"island.longitude": -90}
    project = with_file(Project().with_values(island), "solar", file, {})
    assert "peaks at about 18:00" in series_of(project, "solar").doubts[0]
    moved = series_of(project.with_values({"solar.utc_offset_hours": 0}), "solar")
    np.testing.assert_allclose(moved.values, weather.solar)


def test_epw_codes_for_missing_values_are_filled(samples):
    content = samples["EPW"].replace(b",0,13.0,0,", b",0,999,0,", 2)
    series = series_of(with_file(Project(), "wind", DataFile("a", content), {}), "wind")
    assert list(np.flatnonzero(series.is_filled)) == [10, 21]


@pytest.mark.slow
@settings(max_examples=120)
@given(
    st.sampled_from(list(HEIGHTS_M)),
    st.integers(0, 600) | st.integers(-300, -1) | st.integers(0, 150_000),
    st.text('",:{}[]\n-.e9x\0', max_size=3).map(str.encode),
    st.integers(0, 12) | st.just(10**7),
)
def test_a_damaged_download_is_refused_or_keeps_its_values(samples, weather, name, at, junk, cut):
    content = samples[name]
    at %= len(content)
    file = DataFile("a.dat", content[:at] + junk + content[at + cut :])
    try:
        series = series_of(with_file(Project(), "temperature", file, {}), "temperature")
    except InputError as error:
        assert "a.dat" in str(error)
    else:
        # A damaged header may give another clock, but not other values.
        assert series.values.mean() == pytest.approx(weather.temperature.mean(), rel=0.01)
