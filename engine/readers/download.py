"""A year of weather by coordinates, from NASA POWER or PVGIS. The reply is read like any file."""

import datetime as dt
import json
import os
import re
import time
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import requests
import urllib3

from engine.readers.files import DataFile, check_size
from engine.support.errors import InputError

FIRST_NASA_YEAR = 2001
TIME_OUT_S = 60.0
# Only whoever starts the server can set these: no project or link may name an address.
ADDRESS_VARIABLE, TIME_OUT_VARIABLE = "MELTEMI_WEATHER_URL", "MELTEMI_WEATHER_TIMEOUT_S"


class Service(NamedTuple):
    name: str
    url: str


SERVICES = {
    "nasa-power": Service("NASA POWER", "https://power.larc.nasa.gov/api/temporal/hourly/point"),
    "pvgis": Service("PVGIS", "https://re.jrc.ec.europa.eu/api/v5_3/tmy"),
}


def nasa_years() -> range:
    """Its sun lags by some months, so last year counts as whole from July on."""
    return range(FIRST_NASA_YEAR, (dt.date.today() - dt.timedelta(days=182)).year)


def _query(service: str, latitude: float, longitude: float, year: int) -> dict[str, Any]:
    if service == "pvgis":
        return {"lat": latitude, "lon": longitude, "outputformat": "json"}
    return {
        "latitude": latitude,
        "longitude": longitude,
        "start": f"{year}0101",
        "end": f"{year}1231",
        "parameters": "ALLSKY_SFC_SW_DWN,T2M,WS10M,WS50M",
        "community": "RE",
        "time-standard": "UTC",
        "format": "JSON",
    }


def _address(service: Service) -> str:
    """Another address takes the place of the service's host, and keeps its path."""
    if not (other := os.environ.get(ADDRESS_VARIABLE, "").strip()):
        return service.url
    if not re.fullmatch(r"https?://[^/?#\s]+[^?#\s]*", other):
        raise InputError(f"{ADDRESS_VARIABLE} must be an address such as http://127.0.0.1:8000.")
    return other.rstrip("/") + urlsplit(service.url).path


def _time_out_s() -> float:
    given = os.environ.get(TIME_OUT_VARIABLE, "").strip() or str(TIME_OUT_S)
    if not re.fullmatch(r"[0-9]{1,4}(\.[0-9]+)?", given) or not float(given):
        raise InputError(f"{TIME_OUT_VARIABLE} must be a number of seconds, such as 120.")
    return float(given)


def _get(service: Service, query: dict[str, Any], time_out_s: float) -> tuple[int, bytes]:
    """The time-out covers a reply that trickles in, too."""
    deadline, content = time.monotonic() + time_out_s, bytearray()
    try:
        with requests.get(_address(service), query, timeout=time_out_s, stream=True) as reply:
            while piece := reply.raw.read1(1 << 16, decode_content=True):
                content += piece
                check_size(f"{service.name}'s reply", len(content))
                if time.monotonic() > deadline:
                    raise requests.Timeout
            return reply.status_code, bytes(content)
    except (requests.Timeout, urllib3.exceptions.TimeoutError):
        fault = f"did not answer within {time_out_s:g} seconds. Try again later"
    except (requests.RequestException, urllib3.exceptions.HTTPError):
        fault = "could not be reached, or broke off. Check that this computer is online"
    raise InputError(f"{service.name} {fault}, or upload a weather file instead.")


def _reason(content: bytes) -> str:
    try:
        reply = json.loads(content)
        reasons = reply.get("messages") or [reply["message"]]
        return " ".join(map(str, reasons))[:300]
    except (ValueError, KeyError, AttributeError, TypeError, RecursionError):
        return ""


def fetch_weather(
    service: str, latitude: float, longitude: float, year: int, time_out_s: float | None = None
) -> DataFile:
    """`year` is for NASA POWER; PVGIS gives its typical year."""
    source, latitude, longitude = SERVICES[service], round(latitude, 4), round(longitude, 4)
    query = _query(service, latitude, longitude, year)
    status, content = _get(source, query, time_out_s or _time_out_s())
    if status == 200 and content.lstrip().startswith(b"{"):
        which = "typical year" if service == "pvgis" else year
        return DataFile(f"{source.name} {which} at {latitude:g}, {longitude:g}.json", content)
    reason = _reason(content)
    if status == 400 and "sea" in reason.lower().replace(".", " ").split():
        raise InputError(
            "PVGIS takes this point for sea, as it does many small islands. "
            "Move it inland, or use NASA POWER, which covers the sea."
        )
    if status in (429, 529) or status >= 500:
        raise InputError(f"{source.name} is busy or down (status {status}). Try again later.")
    reason = reason or "The reply is not weather; a network's log-in page may be in the way."
    raise InputError(f"{source.name} gave no weather (status {status}). {reason}")
