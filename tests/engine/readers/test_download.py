"""The download code against a server on loopback."""

import socket

import numpy as np
import pytest

from engine import InputError, Project
from engine.project.series import series_of, with_file
from engine.readers import files
from engine.readers.download import fetch_weather
from tests.weather_service import stand_in


def point_at(monkeypatch, url):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("MELTEMI_WEATHER_URL", url)


@pytest.fixture
def service(monkeypatch):
    with stand_in() as server:
        point_at(monkeypatch, server.url)
        yield server


@pytest.fixture
def reply(service):
    return service.reply


def series(file, quantity, **choices):
    return series_of(with_file(Project(), quantity, file, choices), quantity)


def test_nasa_power_is_asked_for_a_year_in_utc(reply, samples, weather):
    queries = reply(samples["NASA JSON"])
    file = fetch_weather("nasa-power", 10.00001, -45, 2023)
    assert queries == [
        {
            "latitude": "10.0",
            "longitude": "-45",
            "start": "20230101",
            "end": "20231231",
            "parameters": "ALLSKY_SFC_SW_DWN,T2M,WS10M,WS50M",
            "community": "RE",
            "time-standard": "UTC",
            "format": "JSON",
        }
    ]
    np.testing.assert_allclose(series(file, "wind").values, weather.wind)


def test_pvgis_is_asked_for_its_typical_year(reply, samples, weather):
    queries = reply(samples["PVGIS typical JSON"])
    file = fetch_weather("pvgis", 10, -45, 0)
    assert queries == [{"lat": "10", "lon": "-45", "outputformat": "json"}]
    np.testing.assert_allclose(series(file, "solar").values, weather.solar)


@pytest.mark.parametrize(
    ("sample", "span"),
    [("NASA, four months", "01 Jan 2023 to 30 Apr 2023"), ("NASA, no sun since July", "30 Jun")],
)
def test_a_partial_year_is_refused_with_its_span(reply, samples, sample, span):
    reply(samples[sample])
    with pytest.raises(InputError, match=span):
        series(fetch_weather("nasa-power", 10, -45, 2023), "solar")


@pytest.mark.parametrize(
    ("body", "status", "manner", "message"),
    [
        (b'{"message": "Location over the sea. Please, select another"}', 400, "whole", "for sea"),
        (b'{"header": "x", "messages": ["Bad start date."]}', 422, "whole", "Bad start date"),
        (b"", 529, "whole", "busy or down"),
        (b"<html>Oops</html>", 502, "whole", "busy or down"),
        (b"<html>Log in to the hotel</html>", 200, "whole", "log-in page"),
        (b"[1]", 404, "whole", "status 404"),
        (b'{"inputs": ', 200, "cut", "broke off"),
        (b"", 200, "silent", "did not answer within 0.5 seconds"),
        (b"{", 200, "trickle", "did not answer within 0.5 seconds"),
    ],
)
def test_a_failure_is_explained(reply, body, status, manner, message):
    reply(body, status, manner)
    with pytest.raises(InputError, match=message):
        fetch_weather("pvgis", 10, -45, 0, time_out_s=30 if manner in ("whole", "cut") else 0.5)


def test_an_endless_reply_stops_at_the_limit(reply, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 1000)
    reply(b"{" * 5000)
    with pytest.raises(InputError, match="larger than the limit"):
        fetch_weather("pvgis", 10, -45, 0)


def test_offline(monkeypatch):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        point_at(monkeypatch, f"http://127.0.0.1:{unheard.getsockname()[1]}")
        with pytest.raises(InputError, match="Check that this computer is online"):
            fetch_weather("nasa-power", 10, -45, 2023)


def test_another_address_keeps_each_services_path(service, monkeypatch):
    service.reply(b"{}")
    point_at(monkeypatch, f"{service.url}/mirror/")
    fetch_weather("pvgis", 10, -45, 0)
    fetch_weather("nasa-power", 10, -45, 2023)
    assert service.paths == ["/mirror/api/v5_3/tmy", "/mirror/api/temporal/hourly/point"]


@pytest.mark.parametrize(
    ("name", "value"),
    [("URL", "127.0.0.1"), ("URL", "http://"), ("TIMEOUT_S", "soon"), ("TIMEOUT_S", "0")],
)
def test_a_bad_setting_is_named_and_nothing_is_sent(service, monkeypatch, name, value):
    monkeypatch.setenv(f"MELTEMI_WEATHER_{name}", value)
    with pytest.raises(InputError, match=f"MELTEMI_WEATHER_{name} must be"):
        fetch_weather("pvgis", 10, -45, 0)
    assert not service.queries
