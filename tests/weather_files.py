"""One made-up year at 45° W, written as each weather service documents its downloads."""

import json

import numpy as np
import pandas as pd

LOCAL = pd.date_range("2023-01-01", periods=8760, freq="h")
YEAR = pd.DataFrame(
    {
        "solar": np.maximum(600 * np.cos((LOCAL.hour - 11.5) * np.pi / 12), 0).to_numpy().round(),
        "wind": 3.0 + np.arange(8760) % 11,
        "temperature": 10.0 + np.arange(8760) % 13,
    },
    index=LOCAL,
)
IN_UTC = pd.DataFrame(np.roll(YEAR, 3, axis=0), LOCAL, YEAR.columns)


def rows(frame, pattern):
    return "".join(
        pattern.format(t=t, end=t.hour + 1, g=g, w=w, c=c, half=g / 2, kw=g / 2000) + "\n"
        for t, g, w, c in frame.itertuples()
    )


def epw(frame, source, latitude=10.0):
    head = f"LOCATION,Port, Town,-,X,{source},1,{latitude},-45.0,-3.0,5\nDESIGN CONDITIONS,0\n"
    line = (
        "{t.year},{t.month},{t.day},{end},0,?,{c},0,0,0,0,0,0,{g}" + ",0" * 7 + ",{w}" + ",0" * 13
    )
    return head + "COMMENTS,0\n" * 6 + rows(frame, line)


def nasa_json(frame, standard="UTC"):
    names = {"solar": "ALLSKY_SFC_SW_DWN", "wind": "WS50M", "temperature": "T2M"}
    series = (
        frame.rename(columns=names).assign(WS10M=1.5).set_axis(frame.index.strftime("%Y%m%d%H"))
    )
    units = {"ALLSKY_SFC_SW_DWN": "Wh/m^2", "WS50M": "m/s", "WS10M": "m/s", "T2M": "C"}
    return json.dumps(
        {
            "type": "Feature",
            "geometry": {"coordinates": [-45.0, 10.0, 5]},
            "properties": {"parameter": series.to_dict()},
            "header": {"fill_value": -999.0, "time_standard": standard},
            "parameters": {name: {"units": unit} for name, unit in units.items()},
        }
    )


def pvgis_json(block, time, sun):
    records = [
        {time: f"{t:%Y%m%d:%H}10", sun: g, "WS10m": w, "T2m": c, "Int": 0}
        for t, g, w, c in IN_UTC.itertuples()
    ]
    inputs = {
        "location": {"latitude": 10.0, "longitude": -45.0},
        "mounting_system": {"fixed": {"slope": {"value": 0}}},
    }
    outputs = {block: records, "months_selected": []}
    return json.dumps({"inputs": inputs, "outputs": outputs, "meta": {"inputs": {}}})


def downloads():
    place = (
        "Latitude (decimal degrees): 10.0\nLongitude (decimal degrees): -45.0\nElevation (m): 5\n"
    )
    late = IN_UTC.assign(solar=np.roll(IN_UTC.solar, 1), wind=3.6 * IN_UTC.wind)
    meteo = {"shortwave_radiation": "W/m²", "wind_speed_100m": "km/h", "temperature_2m": "°C"}
    return {
        "EPW": epw(YEAR, "TMYx"),
        "PVGIS EPW": epw(IN_UTC, "ECMWF/ERA"),
        "NSRDB": "Source,Location ID,Latitude,Longitude,Time Zone,Elevation,Local Time Zone\n"
        "NSRDB,1,10,-45,0,5,-3\nYear,Month,Day,Hour,Minute,GHI,Wind Speed,Temperature\n"
        + rows(IN_UTC, "{t.year},{t.month},{t.day},{t.hour},30,{g},{w},{c}"),
        "PVGIS typical CSV": f"{place}month,year\n"
        + "1,2023\n" * 12
        + "time(UTC),G(h),WS10m,T2m\n"
        + rows(IN_UTC, "{t:%Y%m%d:%H%M},{g},{w},{c}")
        + "\nT2m: air\n",
        "PVGIS hourly CSV": f"{place}Radiation database: X\n\nSlope: 0 deg. \n"
        "time,Gb(i),Gd(i),Gr(i),H_sun,WS10m,T2m,Int\n"
        + rows(IN_UTC, "{t:%Y%m%d:%H}10,{half},{half},0,1,{w},{c},0.0")
        + "\nT2m: air\n",
        "PVGIS typical JSON": pvgis_json("tmy_hourly", "time(UTC)", "G(h)"),
        "PVGIS hourly JSON": pvgis_json("hourly", "time", "G(i)"),
        "NASA JSON": nasa_json(IN_UTC),
        "NASA JSON in solar time": nasa_json(YEAR, "LST"),
        "NASA CSV": "-BEGIN HEADER-\nDates: 01/01/2023 through 12/31/2023 in LST\n"
        "Location: Latitude  10   Longitude -45\nALLSKY_SFC_SW_DWN  Sun (Wh/m^2)\n"
        "WS50M  Wind (m/s)\nT2M  Air (C)\n-END HEADER-\nYEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN,WS50M,T2M\n"
        + rows(YEAR, "{t.year},{t.month},{t.day},{t.hour},{g},{w},{c}"),
        "Open-Meteo CSV": "latitude,longitude,elevation,utc_offset_seconds\n10,-45,5,0\n\ntime,"
        + ",".join(f"{name} ({unit})" for name, unit in meteo.items())
        + "\n"
        + rows(late, "{t:%Y-%m-%dT%H:%M},{g},{w},{c}")
        + "\ntime,rain_sum (mm)\n2023-01-01,2\n",
        "Open-Meteo JSON": json.dumps(
            {
                "latitude": 10,
                "longitude": -45,
                "utc_offset_seconds": 0,
                "hourly_units": meteo,
                "hourly": {"time": list(LOCAL.strftime("%Y-%m-%dT%H:%M"))}
                | late.set_axis(list(meteo), axis=1).to_dict("list"),
            }
        ),
    }
