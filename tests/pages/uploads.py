"""Made-up files to drop, each as its name and its text."""

import numpy as np
import pandas as pd

from tests.weather_files import LOCAL, YEAR, epw

_DAY = np.sin(2 * np.pi * LOCAL.hour / 24)


def table(name, columns, hours=8760):
    return name, pd.DataFrame({"time": LOCAL, **columns})[:hours].to_csv(index=False)


def load(mean_kw, name="load.csv", hours=8760):
    return table(name, {"Load (kW)": np.round(mean_kw * (1 + 0.3 * _DAY), 3)}, hours)


def mast(mean_ms, name="mast.csv"):
    return table(name, {"Wind speed at 40 m (m/s)": np.round(mean_ms + 3 * _DAY, 3)})


def sun(name="sun.csv"):
    return table(name, {"GHI (W/m2)": YEAR.solar.to_numpy()})


def weather(name="port.epw", latitude=10.0):
    """Its wind averages 8 m/s."""
    return name, epw(YEAR, "TMYx", latitude)


def monthly(name, *headers):
    rows = (f"2023-{month:02}" + f",{9000 + 100 * month}" * len(headers) for month in range(1, 13))
    return name, "\n".join([",".join(["Month", *headers]), *rows])


CURVE = "Mine.csv", "speed (m/s);power (kW)\n3;0\n8;200\n12;500\n25;500\n"
