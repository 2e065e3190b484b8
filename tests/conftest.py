import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, settings

from benchmarks import browser as driver

settings.register_profile(
    "seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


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
    with driver.chromium() as launched:
        yield launched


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
