import base64
import gc
import json
import os
import pickle
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from hypothesis import HealthCheck, settings

from benchmarks import browser as driver
from engine.charts import style

settings.register_profile(
    "seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# A test's visit is too short to repay a new process, optimised scripts or collecting garbage.
# With the tab that `server` keeps open, these halve what a page costs to load.
_SHORT_VISITS = (
    "--process-per-site",
    "--js-flags=--max-opt=1 --no-flush-bytecode "
    "--min-semi-space-size=64 --initial-old-space-size=512",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"browser", "libreoffice"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)
    # Or a tenth of the time goes to looking for garbage among the modules and the tests.
    gc.freeze()
    gc.set_threshold(20_000)


def _as_drawn(figure):
    def unpacked(table):
        if "bdata" not in table:
            return {key: value for key, value in table.items() if value != []}
        values = np.frombuffer(base64.b64decode(table["bdata"]), table["dtype"])
        values = values.reshape(json.loads(f"[{table.get('shape', -1)}]"))
        return np.where(np.isfinite(values), values, None).tolist()

    return json.loads(figure.to_json(validate=False), object_hook=unpacked)


@pytest.fixture(scope="session", autouse=True)
def checked_charts():
    """Every chart that a test draws must be valid, and the same with Plotly's check as without."""
    unchecked, seen = style.unchecked, set()

    def checked(traces, layout):
        figure = unchecked(traces, layout)
        if (digest := hash(pickle.dumps((traces, layout)))) not in seen:
            assert _as_drawn(figure) == _as_drawn(go.Figure(traces, layout))
            seen.add(digest)
        return figure

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(style, "unchecked", checked)
        yield


def _skip(reason):
    if os.environ.get("MELTEMI_NO_SKIPS"):
        pytest.fail(f"MELTEMI_NO_SKIPS is set, but {reason}")
    pytest.skip(reason)


@pytest.fixture(scope="session")
def real_data():
    folder = os.environ.get("MELTEMI_TEST_DATA")
    if not folder:
        _skip("MELTEMI_TEST_DATA does not name a folder of real island data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def browser():
    if driver.find_chromium() is None:
        _skip("no Chromium is on PATH or named by MELTEMI_CHROMIUM")
    with driver.chromium(*_SHORT_VISITS) as launched:
        yield launched


@pytest.fixture(scope="session")
def libreoffice():
    if not (program := shutil.which("soffice")):
        _skip("LibreOffice's soffice is not on PATH")
    return program


@pytest.fixture(scope="session")
def plain_csv():
    """A year whose load averages 100 kW and whose wind averages 8 m/s."""
    hour = np.arange(8760)
    table = pd.DataFrame(
        {
            "time": pd.date_range("2023-01-01", periods=8760, freq="h"),
            "Load (kW)": (100 + 30 * np.sin(2 * np.pi * hour / 24)).round(2),
            "Wind (m/s)": (8 + 7 * np.sin(2 * np.pi * hour / 120)).round(2),
        }
    )
    return table.to_csv(index=False)
