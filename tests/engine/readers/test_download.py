"""The download code against a server on loopback."""

import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest

from engine import InputError, Project
from engine.project.series import series_of, with_file
from engine.readers import download, files
from engine.readers.download import Service, fetch_weather


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.queries.append(dict(parse_qsl(urlsplit(self.path).query)))
        if server.manner == "silent":
            server.is_over.wait(10)
            return
        self.send_response(server.status)
        self.send_header("Content-Length", len(server.body) + 500 * (server.manner != "whole"))
        self.end_headers()
        self.wfile.write(server.body)
        for _ in range(200 * (server.manner == "trickle")):
            if not server.is_over.wait(0.05):
                self.wfile.write(b" ")

    def log_message(self, *_):
        pass


def point_at(monkeypatch, port):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    for key, service in download.SERVICES.items():
        monkeypatch.setitem(
            download.SERVICES, key, Service(service.name, f"http://127.0.0.1:{port}")
        )


@pytest.fixture
def reply(monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.queries, server.is_over, server.handle_error = [], threading.Event(), lambda *_: None
        point_at(monkeypatch, server.server_port)
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()

        def set_reply(body, status=200, manner="whole"):
            server.body, server.status, server.manner = body, status, manner
            return server.queries

        yield set_reply
        server.is_over.set()
        server.shutdown()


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
        point_at(monkeypatch, unheard.getsockname()[1])
        with pytest.raises(InputError, match="Check that this computer is online"):
            fetch_weather("nasa-power", 10, -45, 2023)
