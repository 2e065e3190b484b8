"""The units that a file may use, and what they come to in the engine's own."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

Quantity = Literal["load", "wind", "solar", "temperature"]
QUANTITIES: tuple[Quantity, ...] = ("load", "wind", "solar", "temperature")


@dataclass(frozen=True)
class Unit:
    name: str
    base: str  # kW, m/s, W/m2, kW/kW or °C
    factor: float
    per_interval: bool = False  # an energy, to be divided by the length of its step
    offset: float = 0.0  # added after the factor


_POWER = (
    Unit("kW", "kW", 1.0),
    Unit("MW", "kW", 1e3),
    Unit("W", "kW", 1e-3),
    Unit("kWh", "kW", 1.0, per_interval=True),
    Unit("MWh", "kW", 1e3, per_interval=True),
    Unit("Wh", "kW", 1e-3, per_interval=True),
    Unit("GW", "kW", 1e6),
    Unit("GWh", "kW", 1e6, per_interval=True),
)
_SPEED = (
    Unit("m/s", "m/s", 1.0),
    Unit("km/h", "m/s", 1 / 3.6),
    Unit("mph", "m/s", 0.44704),
    Unit("knots", "m/s", 1852 / 3600),
)
_SUN = (
    Unit("W/m2", "W/m2", 1.0),
    Unit("kW/m2", "W/m2", 1e3),
    Unit("W/kWp", "kW/kW", 1e-3),
    Unit("Wh/m2", "W/m2", 1.0, per_interval=True),
    Unit("kWh/m2", "W/m2", 1e3, per_interval=True),
    Unit("kWh/m2/day", "W/m2", 1e3 / 24),
    Unit("MJ/m2", "W/m2", 1e6 / 3600, per_interval=True),
    Unit("J/cm2", "W/m2", 1e4 / 3600, per_interval=True),
)
_PER_RATING = Unit("kW/kW", "kW/kW", 1.0)

# The first of each is the default.
UNITS: dict[Quantity, tuple[Unit, ...]] = {
    "load": _POWER,
    "wind": (*_SPEED, *_POWER, _PER_RATING),
    "solar": (*_SUN, *_POWER, _PER_RATING),
    "temperature": (
        Unit("°C", "°C", 1.0),
        Unit("°F", "°C", 5 / 9, offset=-160 / 9),
        Unit("K", "°C", 1.0, offset=-273.15),
    ),
}
_SPELLINGS = {
    "ms": "m/s",
    "mps": "m/s",
    "ms-1": "m/s",
    "m/sec": "m/s",
    "meters/second": "m/s",
    "metres/second": "m/s",
    "km/hr": "km/h",
    "kwh/h": "kw",
    "mwh/h": "mw",
    "watts": "w",
    "kilowatts": "kw",
    "megawatts": "mw",
    "mp/h": "mph",
    "wm-2": "w/m2",
    "wm2": "w/m2",
    "whm-2": "wh/m2",
    "kw-hr/m2/day": "kwh/m2/day",
    "kwh/m2/d": "kwh/m2/day",
    "mj/hr": "mj/m2",
    "kwh/kwp": "kw/kw",
    "kmh": "km/h",
    "kph": "km/h",
    "kn": "knots",
    "kt": "knots",
    "kts": "knots",
    "knot": "knots",
    "kw/kwp": "kw/kw",
    "c": "°c",
    "degc": "°c",
    "f": "°f",
    "celsius": "°c",
    "degf": "°f",
    "fahrenheit": "°f",
    "kelvin": "k",
}


def find_unit(quantity: Quantity, text: str) -> Unit | None:
    plain = re.sub(r"[\s^]", "", text).replace("²", "2").replace("º", "°").casefold()
    plain = _SPELLINGS.get(plain, plain)
    return next((unit for unit in UNITS[quantity] if unit.name.casefold() == plain), None)


def is_unit(text: str) -> bool:
    return any(find_unit(quantity, text) for quantity in UNITS)


def unit_in_header(quantity: Quantity, header: str) -> Unit | None:
    """The unit in `Load (MW)`, `wind [km/h]` or `load_kw`."""
    header = unicodedata.normalize("NFKC", header.replace("º", "°"))
    header = re.sub(r"(?<![^\s_])([kKMG])[ _](?=[Ww][Hh]?(?![^\W_]))", r"\1", header)  # Load k W
    words = re.split(r"[\s_()\[\],]+", header.rstrip("."))
    if (joined := re.search(r"([A-Za-z]+?)[-/]?([kMG]Wh?)$", header)) and not is_unit(joined[1]):
        words.append(joined[2])  # LoadMW and Load/MW, but not kWh/kW
    if bracketed := re.findall(r"[(\[](.*?)[)\]]", header):
        words += bracketed  # whole, so that "k W" is not taken for "W"
    if per := re.search(r"(?i)(?<![a-z])(k?wh?|m|km)_(?:per_)?(m2|s|h)$", header):
        words.append(f"{per[1]}/{per[2]}")  # ghi_w_m2, which is not in W
    return next(filter(None, (find_unit(quantity, word) for word in reversed(words))), None)
