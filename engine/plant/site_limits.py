"""The `[plan.limits]` table: what the site allows, and the rules that an engineer keeps."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from engine.equipment.turbines import CLASS_MEAN_MS, wind_class
from engine.plant.builds import Design
from engine.plant.machines import COLUMN, SIZES
from engine.plant.machines.wind import MOST_OF_THE_PEAK, MOST_TURBINES, Farm
from engine.plant.stages import with_sizes
from engine.support.arrays import Floats
from engine.support.declarations import SHARE, Parameters, parameter
from engine.support.errors import InputError
from engine.support.formatting import exact_percent, listed, rating

if TYPE_CHECKING:
    from engine.plant.case import Case

_USEFUL_SHARE = 0.05  # of the peak load: a smaller turbine cannot make a farm for this island
_DUST = 1e-9


class SiteLimits(Parameters):
    land_ha: float | None = parameter(
        None,
        "Land for new plant",
        "ha",
        "For PV and turbines. Each turbine takes a square as wide as its blade tip is high.",
        if_empty="no limit",
        ge=0,
        le=1e7,
    )
    pv_ha_per_mw: float = parameter(
        1.5,
        "Land for each MW of PV",
        "ha",
        "Plants take 1.1 to 2.4. Give 0 for roofs.",
        ge=0,
        le=100,
    )
    largest_turbine_kw: float | None = parameter(
        None,
        "Largest turbine",
        "kW",
        "That the crane, the harbour and the grid can take. If empty, 1.5 times the peak load.",
        ge=0,
        le=3e4,
    )
    tilt_down_only: bool = parameter(
        False, "Only turbines that tilt down", "", "For cyclones, or where no crane can land."
    )
    wind_class: bool = parameter(
        True,
        "Keep to wind classes",
        "",
        "Only turbines that are built for the wind at their hub. If none is, the strongest.",
    )
    most_turbines: int = parameter(
        20,
        "Most turbines of a small model",
        "",
        "It holds where a larger model is allowed.",
        ge=1,
        le=MOST_TURBINES,
    )
    grid_forming: bool = parameter(
        True,
        "Something must form the grid",
        "",
        "The gensets stop only while converter, hydro and cable could carry the whole load for a "
        "quarter of an hour. Beyond what those can take over, wind serves at most 45% of it.",
    )
    least_saving: float = parameter(
        0.005,
        "Least saving of a machine",
        SHARE,
        "A kind that saves less of the life-cycle cost, and that no goal needs, is left out.",
        ge=0,
        le=0.2,
    )
    pv_on_ac: bool = parameter(
        True, "PV may be on the AC bus", "", "With inverters of its own. The search tries both."
    )


# The value at which each limit does not bind.
LIFTED: dict[str, Any] = {
    "land_ha": None,
    "largest_turbine_kw": 3e4,
    "tilt_down_only": False,
    "wind_class": False,
    "most_turbines": MOST_TURBINES,
    "grid_forming": False,
    "least_saving": 0.0,
}
OF_TURBINES = ("largest_turbine_kw", "tilt_down_only", "wind_class", "most_turbines")


def usual_largest_kw(peak_kw: float) -> float:
    return float(f"{MOST_OF_THE_PEAK * peak_kw:.3g}")


class Rules:
    """The limits as they apply to one case."""

    def __init__(self, case: Case) -> None:
        self.case, self.table, self.wind = case, case.brief.table.limits, case.wind

    @property
    def in_force(self) -> list[str]:
        return [key for key, lifted in LIFTED.items() if getattr(self.table, key) != lifted]

    @property
    def of_the_site(self) -> list[str]:
        """Those in force that only the planner can know of."""
        keys = ("land_ha", "largest_turbine_kw", "tilt_down_only")
        return [k for k in self.in_force if k in keys and getattr(self.table, k) is not None]

    def words(self, key: str) -> tuple[str, str]:
        """A title, and what the limit allows."""
        table = self.table
        return {
            "land_ha": ("Land", f"at most {table.land_ha or 0:,g} ha"),
            "largest_turbine_kw": ("Largest turbine", rating(self.largest_kw)),
            "tilt_down_only": ("Turbines", "only those that tilt down"),
            "wind_class": ("Wind class", "only turbines built for this wind"),
            "most_turbines": ("Small turbines", f"at most {table.most_turbines:,}"),
            "grid_forming": ("Grid forming", "gensets, or stores that can carry the load"),
            "least_saving": ("Each kind of machine", f"saves {exact_percent(table.least_saving)}"),
        }[key]

    def noun(self, key: str) -> str:
        """Within a sentence."""
        return {
            "land_ha": f"the limit of {self.table.land_ha or 0:,g} ha of land",
            "largest_turbine_kw": f"the limit of {rating(self.largest_kw)} for a turbine",
            "tilt_down_only": "the need for turbines that tilt down",
            "wind_class": "keeping to wind classes",
            "most_turbines": f"the limit of {self.table.most_turbines:,} small turbines",
            "grid_forming": "the rule that gensets or stores form the grid",
        }[key]

    # Turbine models.

    @cached_property
    def largest_kw(self) -> float:
        if (given := self.table.largest_turbine_kw) is not None:
            return given
        return usual_largest_kw(self.case.setting.site.peak_kw)

    def plot_ha(self, name: str) -> float:
        tip_m = self.wind.hub_height_m(name) + self.wind.models[name].rotor_diameter_m / 2
        return tip_m**2 / 1e4

    def _faults_of_size(self, name: str) -> list[str]:
        model = self.wind.models[name]
        faults = {
            "largest_turbine_kw": model.rated_kw > self.largest_kw,
            "tilt_down_only": self.table.tilt_down_only and not model.tilts,
        }
        return [key for key, is_broken in faults.items() if is_broken]

    def _class_ms(self, name: str) -> float:
        return CLASS_MEAN_MS[wind_class(self.wind.models[name])]

    @cached_property
    def _strongest_ms(self) -> float:
        """The class that must do, where no model of a useful size covers the wind; else none."""
        models = self.wind.models
        names = [n for n in self.wind.suitable_models() if not self._faults_of_size(n)]
        least_kw = _USEFUL_SHARE * self.case.setting.site.peak_kw
        names = [name for name in names if models[name].rated_kw >= least_kw] or names
        if any(map(self.wind.is_within_class, names)):
            return math.inf
        return max(map(self._class_ms, names), default=0.0)

    def faults_of(self, name: str) -> list[str]:
        """The keys of the limits that any turbine of this model breaks."""
        faults = self._faults_of_size(name)
        if not self.table.wind_class or self.wind.is_within_class(name):
            return faults
        return faults if self._class_ms(name) >= self._strongest_ms else [*faults, "wind_class"]

    @cached_property
    def models(self) -> list[str]:
        """Those of which a search may build as many as it must."""
        least = max(self.case.brief.table.search.turbines.min, 1)
        names = [name for name in self.wind.suitable_models() if not self.faults_of(name)]
        return [name for name in names if self._on_the_land(name) >= least]

    @property
    def against_every_model(self) -> list[str]:
        """The keys of the limits that leave no turbine to build, if they do."""
        if self.models:
            return []
        names = self.wind.suitable_models()
        if not all(map(self.faults_of, names)):
            return ["land_ha"]
        keys = (key for name in names for key in self.faults_of(name))
        return [key for key in dict.fromkeys(keys) if key != "wind_class"]

    def _by_number(self, name: str) -> float:
        models, asked = self.wind.models, self.case.brief.table.search.turbines.min
        is_largest = all(models[other].rated_kw <= models[name].rated_kw for other in self.models)
        return math.inf if is_largest else max(self.table.most_turbines, asked)

    def _on_the_land(self, name: str) -> float:
        if self.table.land_ha is None:
            return math.inf
        for_pv_ha = self.case.brief.table.search.pv_kw.min * self.table.pv_ha_per_mw / 1000
        return math.floor((self.table.land_ha - for_pv_ha) / self.plot_ha(name) + _DUST)

    def most_turbines(self, name: str) -> float:
        return max(min(self._by_number(name), self._on_the_land(name)), 0)

    # Land and the converter, for a table of designs.

    def land_ha(self, pv_kw: float, farms: Iterable[tuple[str, float]]) -> float:
        """Each farm is a model and a number of turbines."""
        turbines_ha = sum(count * self.plot_ha(name) for name, count in farms)
        return pv_kw * self.table.pv_ha_per_mw / 1000 + turbines_ha

    @cached_property
    def _plots_ha(self) -> Floats:
        return np.array([self.plot_ha(name) for name in self.wind.options])

    def most_pv_kw(self, rows: Floats) -> Floats | None:
        """On the land that each design's turbines leave; None if that is no limit."""
        if self.table.land_ha is None or not self.table.pv_ha_per_mw:
            return None
        plots_ha = self._plots_ha[rows[:, COLUMN["turbine"]].astype(np.intp)]
        left_ha = np.maximum(self.table.land_ha - plots_ha * rows[:, COLUMN["turbines"]], 0.0)
        return np.asarray(1000 * left_ha / self.table.pv_ha_per_mw)

    def least_converter_kw(self, rows: Floats, stage: int = -1) -> Floats | None:
        """Where no genset or cable can form the grid, converter and hydro must carry the peak.

        The rows hold what has been built up to this stage, and must last until the next.
        """
        case, old = self.case, self.case.existing
        if not self.table.grid_forming or case.gensets.fleet or old.cable_kw:
            return None
        sizes = case.sizes_of(rows)
        is_alone = (sizes["genset_kw"] == 0) & (sizes["cable_kw"] == 0)
        is_built = np.any([sizes[key] for key in SIZES], axis=0)
        peak_kw = case.demand.peaks_kw[: (*case.stage_years[1:], None)[stage]].max()
        lacking_kw = peak_kw - old.converter_kw - old.hydro_kw - sizes["hydro_kw"]
        return np.asarray(np.maximum(lacking_kw, 0.0) * (is_alone & is_built))

    def forms_the_grid(self, plants: Sequence[Floats]) -> NDArray[np.bool_]:
        """Whether each design has converter enough. `plants` is what it has at each stage."""
        fits = np.ones(len(plants[0]), dtype=bool)
        for stage, rows in enumerate(plants):
            if (least_kw := self.least_converter_kw(rows, stage)) is not None:
                fits &= rows[:, COLUMN["converter_kw"]] >= least_kw * (1 - _DUST)
        return fits

    @property
    def forming_kw(self) -> float:
        """For the hourly loop. A new genset forms the grid alone only if it is as large as one
        of the fleet, so that no search buys a toy to meet the rule.
        """
        if not self.table.grid_forming:
            return 0.0
        fleet, most_kw = self.case.gensets.fleet, SIZES["genset_kw"].most
        return min((kind.rated_kw for kind in fleet), default=most_kw)

    @property
    def limits_wind(self) -> bool:
        """Gensets follow only so much wind by themselves. The grid's own limit goes first."""
        return self.table.grid_forming and self.case.setting.grid.direct_wind_limit == 1

    # Whole designs.

    def broken(self, design: Design, farms: Sequence[Farm] = ()) -> list[str]:
        """Without the least saving, which takes a simulation. `farms` are another study's."""
        stages, design = design.by_stage, design.total
        pairs = [(farm.kind.model, farm.turbines) for farm in farms]
        pairs = [pair for pair in pairs or [(design.turbine, design.turbines)] if pair[1]]
        keys = {key for name, _ in pairs for key in self.faults_of(name)}
        if any(count > self._by_number(name) for name, count in pairs):
            keys.add("most_turbines")
        land_ha = self.table.land_ha
        if land_ha is not None and self.land_ha(design.pv_kw, pairs) > land_ha * (1 + _DUST):
            keys.add("land_ha")
        so_far = np.cumsum([[stage[key] for key in SIZES] for stage in stages], axis=0)
        nothing = np.zeros((1, len(COLUMN)))
        plants = [with_sizes(nothing, sizes) for sizes in so_far]
        if len(plants) != len(self.case.stage_years):  # a pin, whose stages are its own
            plants = plants[-1:] * len(self.case.stage_years)
        if not self.forms_the_grid(plants)[0]:
            keys.add("grid_forming")
        return [key for key in LIFTED if key in keys]

    def allows(self, rows: Floats) -> NDArray[np.bool_]:
        fits, sizes = np.ones(len(rows), dtype=bool), self.case.sizes_of(rows)
        for option in set(sizes["turbine"][sizes["turbines"] > 0].tolist()):
            name = self.wind.options[int(option)]
            most = 0 if self.faults_of(name) else self.most_turbines(name)
            fits &= (sizes["turbine"] != option) | (sizes["turbines"] <= most)
        if (most_kw := self.most_pv_kw(rows)) is not None:
            fits &= sizes["pv_kw"] <= most_kw * (1 + _DUST)
        return fits

    def refuse_search(self) -> None:
        """Raise if the least sizes that a search must build cannot keep to these limits."""
        search, land_ha = self.case.brief.table.search, self.table.land_ha
        if land_ha is not None and self.land_ha(search.pv_kw.min, ()) > land_ha * (1 + _DUST):
            raise InputError(
                f"plan.search.pv_kw asks for at least {rating(search.pv_kw.min)}, which needs more "
                f"than plan.limits.land_ha ({land_ha:,g} ha)."
            )
        if search.turbines.min and (keys := self.against_every_model):
            names = listed([f"plan.limits.{key}" for key in keys])
            raise InputError(
                f"plan.search.turbines asks for at least {search.turbines.min:,g}, but no model "
                f"then keeps to {names}."
            )
