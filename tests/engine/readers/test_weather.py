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
