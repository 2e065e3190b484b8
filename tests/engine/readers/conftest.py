import pytest

from tests.weather_files import IN_UTC, LOCAL, YEAR, downloads, nasa_json


@pytest.fixture(scope="session")
def weather():
    return YEAR


@pytest.fixture(scope="session")
def samples():
    return {name: text.encode() for name, text in downloads().items()} | {
        "NASA, four months": nasa_json(IN_UTC[:2880]).encode(),
        "NASA, no sun since July": nasa_json(
            IN_UTC.assign(solar=IN_UTC.solar.where(LOCAL.month < 7, -999.0))
        ).encode(),
    }
