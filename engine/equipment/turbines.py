"""Wind turbines: the catalogue, power curves and a year's output."""

import math
import tomllib
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cache
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from engine.equipment.parameters import TurbineModel, WindClass
from engine.site.site import WindYear
from engine.support.arrays import Floats, read_only
from engine.support.errors import InputError, suggestion
from engine.support.files import DATA
from engine.support.formatting import listed, power

STANDARD_AIR_KG_M3 = 1.225
# The highest yearly mean wind at the hub, by IEC 61400-1 and 61400-2.
CLASS_MEAN_MS: dict[WindClass, float] = {"I": 10.0, "II": 8.5, "III": 7.5, "IV": 6.0}
_SMALL_ROTOR_M2 = 200.0  # certified machines below it are mostly of class II
_GENERIC_POWER_COEFFICIENT = 0.42  # wind to grid, below rated power
_GENERIC_CUT_IN_MS = 3.0


@cache
def _catalogue_file() -> dict[str, Any]:
    return tomllib.loads((DATA / "turbines.toml").read_text(encoding="utf-8"))


@cache
def catalogue() -> tuple[TurbineModel, ...]:
    return tuple(TurbineModel(**entry) for entry in _catalogue_file()["turbines"])


@cache
def format_1_names() -> tuple[str, ...]:
    """The catalogue as it was released with format 1."""
    return tuple(_catalogue_file()["format_1"])


def wind_class(model: TurbineModel) -> WindClass:
    """Its own, or else a guess from its rating per m² of rotor: large rotors suit light winds."""
    if model.wind_class:
        return model.wind_class
    rotor_m2 = math.pi * model.rotor_diameter_m**2 / 4
    w_per_m2 = 1000 * model.rated_kw / rotor_m2
    if w_per_m2 >= 500:
        return "I"
    return "II" if w_per_m2 >= 400 or rotor_m2 < _SMALL_ROTOR_M2 else "III"


@dataclass(frozen=True)
class Turbines:
    """The models that a project knows."""

    own: tuple[TurbineModel, ...] = ()
    stock_names: tuple[str, ...] | None = None  # for automatic choices; None: the catalogue

    @property
    def known(self) -> dict[str, TurbineModel]:
        """The catalogue and the project's own models, which win where names are alike."""
        return {model.name: model for model in catalogue() + self.own}

    @property
    def stock(self) -> tuple[TurbineModel, ...]:
        if self.stock_names is None:
            return catalogue()
        known = self.known
        return tuple(
            known.get(name) or self.find(name, "turbine_catalogue") for name in self.stock_names
        )

    @property
    def _papers_stock(self) -> tuple[TurbineModel, ...]:
        """A paper's study keeps its results as the catalogue grows."""
        stock, names = self.stock, {*format_1_names(), *(model.name for model in self.own)}
        return tuple(model for model in stock if model.name in names) or stock

    @property
    def on_offer(self) -> dict[str, TurbineModel]:
        """Those that Plan's search may take up by itself."""
        return {model.name: model for model in self.stock + self.own}

    @property
    def on_offer_to_papers(self) -> dict[str, TurbineModel]:
        return {model.name: model for model in self._papers_stock + self.own}

    def find(self, name: str, key: str) -> TurbineModel:
        """The model of that name; `key` is the project key that an error names."""
        models = self.known
        if name not in models:
            raise InputError(f"{key} = '{name}' is not a known turbine. {suggestion(name, models)}")
        return models[name]

    def typical(self, peak_kw: float) -> str:
        """The name of the largest that is at most a third of the peak load."""
        stock = self._papers_stock
        fitting = [model for model in stock if model.rated_kw <= peak_kw / 3]
        return max(fitting or stock[:1], key=lambda m: (m.rated_kw, m.rotor_diameter_m)).name

    def chosen(self, name: str | None, peak_kw: float, key: str) -> TurbineModel:
        """The named model or, without a name, one that suits the peak load."""
        return self.find(self.typical(peak_kw) if name is None else name, key)


def turbine_title(model: TurbineModel) -> str:
    generic = "" if model.power_kw or model.label == "Generic" else ", generic curve"
    return f"{model.label or model.name} ({power(model.rated_kw)}{generic})"


def guess_sentence(model: TurbineModel) -> str | None:
    """What was guessed when the model was made from its power curve."""
    words = {
        "hub_height_m": f"a hub height of {model.hub_height_m:g} m",
        "rotor_diameter_m": f"a rotor of {model.rotor_diameter_m:g} m",
        "speeds_ms": "that its curve's speeds are in m/s",
        "power_kw": "that its curve's power is in kW",
    }
    guesses = [phrase for key, phrase in words.items() if key in model.guessed]
    return f"Guessed for the turbine '{model.name}': {listed(guesses)}." if guesses else None


def hub_speed_ms(wind: WindYear, hub_height_m: float) -> Floats:
    """The logarithmic profile."""
    gain = math.log(hub_height_m / wind.roughness_m) / math.log(wind.height_m / wind.roughness_m)
    return wind.values * gain


def curve_kw(model: TurbineModel, speed_ms: Floats) -> Floats:
    """Power in standard air, before cut-out."""
    if model.speeds_ms and model.power_kw:
        return np.asarray(np.interp(speed_ms, model.speeds_ms, model.power_kw, left=0.0))
    area_m2 = math.pi * model.rotor_diameter_m**2 / 4
    cubes = np.maximum(speed_ms**3 - _GENERIC_CUT_IN_MS**3, 0.0)
    share = 0.5e-3 * STANDARD_AIR_KG_M3 * area_m2 * _GENERIC_POWER_COEFFICIENT * cubes
    share /= model.rated_kw
    # Gusts round off the knee at rated power.
    return np.asarray(model.rated_kw * share / (1 + share**6) ** (1 / 6))


def air_density_kg_m3(temperature_c: float, altitude_m: float) -> float:
    """Of dry air, at the standard atmosphere's pressure for that altitude (ISO 2533)."""
    pressure_pa = 101_325 * (1 - 2.25577e-5 * altitude_m) ** 5.25588
    return float(pressure_pa / (287.05 * (temperature_c + 273.15)))


def output_per_kw(
    wind: WindYear,
    model: TurbineModel,
    hub_height_m: float | None,
    availability: float,
    air_kg_m3: float | None = None,
) -> Floats:
    """Hour by hour, in this air or else the wind's. A real farm's output takes no more losses."""
    if wind.is_output:
        return wind.values
    speed_ms = hub_speed_ms(wind, hub_height_m or model.hub_height_m)
    # Thin air acts as slower wind on the curve (IEC 61400-12), but cut-out follows the true speed.
    density_share = (air_kg_m3 or wind.air_density_kg_m3) / STANDARD_AIR_KG_M3
    standard_ms = speed_ms * density_share ** (1 / 3)
    running = speed_ms <= model.cut_out_ms
    return np.asarray(availability / model.rated_kw * running * curve_kw(model, standard_ms))


# These go with their wind, so the many years of risk runs leave nothing behind.
_outputs_kw: WeakKeyDictionary[WindYear, dict[Hashable, Floats]] = WeakKeyDictionary()
_MOST_OUTPUTS = 96  # for one wind


def turbine_output_kw(
    wind: WindYear,
    model: TurbineModel,
    hub_height_m: float | None,
    availability: float,
    air_kg_m3: float | None = None,
) -> Floats:
    """Of one turbine, hour by hour. The same question gets the same array."""
    known = _outputs_kw.setdefault(wind, {})
    turbine = model, hub_height_m, availability, air_kg_m3
    if (output_kw := known.get(turbine)) is None:
        if len(known) >= _MOST_OUTPUTS:
            known.clear()
        known[turbine] = output_kw = read_only(model.rated_kw * output_per_kw(wind, *turbine))
    return output_kw
