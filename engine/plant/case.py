"""One question: an island with its machines, its goals and every limit on a design.

Whatever advises asks the case whether a design is allowed, and `evaluate` what it gives.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from engine.equipment.pv import pv_output_per_kw
from engine.plant import hours, stages
from engine.plant.brief import Brief
from engine.plant.builds import Build, Design, Sizes
from engine.plant.dates import timeline_of
from engine.plant.goals import Margin
from engine.plant.kernel.conditions import Conditions
from engine.plant.kernel.step import DispatchRules
from engine.plant.loads import Demand
from engine.plant.local_prices import LocalPrices
from engine.plant.machines import COLUMN, DESIGN_KEYS, MACHINES, SIZES
from engine.plant.machines.battery import Battery
from engine.plant.machines.genset import Gensets
from engine.plant.machines.machine import Choice, Dial, Machine, Size
from engine.plant.machines.pumped_hydro import PumpedHydro
from engine.plant.machines.pv import Pv
from engine.plant.machines.wind import Wind
from engine.plant.naming import machine_names
from engine.plant.owned import Owned, owned_plant, together
from engine.plant.parameters import Held, Limits, Machines, Stage
from engine.plant.scenario import Scenario, Weather
from engine.plant.setting import Setting
from engine.plant.simulation import past_hours
from engine.plant.site_limits import Rules
from engine.plant.station import Station
from engine.plant.trial import with_held_sizes
from engine.plant.years import Timeline
from engine.site.sun import SunYear, sun_year
from engine.support.arrays import Floats
from engine.support.declarations import Parameters, scaled
from engine.support.formatting import listed

_Machine = TypeVar("_Machine", bound=Machine)


def _later_stages(rows: tuple[Stage, ...]) -> tuple[Design, ...]:
    sizes = (
        {key: size.typed(getattr(row, key) or 0) for key, size in SIZES.items()} for row in rows
    )
    return tuple(Design({"year": row.year} | own) for row, own in zip(rows, sizes, strict=True))


@dataclass(frozen=True)
class Case:
    setting: Setting
    brief: Brief

    # Other questions.

    def with_brief(self, **values: Any) -> "Case":
        return Case(self.setting, replace(self.brief, **values))

    def with_setting(self, **values: Any) -> "Case":
        return Case(replace(self.setting, **values), self.brief)

    def with_tables(self, **tables: Any) -> "Case":
        return self.with_brief(table=self.brief.table.model_copy(update=tables))

    def with_margin(self, margin: Margin | None) -> "Case":
        """With one bad year in place of the risk runs that a confidence asks for."""
        if not self.brief.goals.confidence:
            return self
        return self.with_brief(goals=self.brief.goals._replace(confidence=None, margin=margin))

    def with_quotes(self, **rows: tuple[Parameters, ...]) -> "Case":
        return self.with_brief(quotes=self.brief.quotes.model_copy(update=rows))

    def with_limits(self, **limits: Limits) -> "Case":
        return self.with_tables(search=self.brief.table.search.model_copy(update=limits))

    def with_site_limits(self, **values: Any) -> "Case":
        return self.with_tables(limits=self.brief.table.limits.model_copy(update=values))

    def with_costs(self, factor: float, *names: str) -> "Case":
        return self.with_setting(costs=scaled(self.setting.costs, factor, *names))

    @property
    def free(self) -> "Case":
        """With no size held for a trial. The planner's limits stay."""
        is_held = any(value is not None for _, value in self.brief.table.held)
        return self.with_tables(held=Held()) if is_held else self

    @property
    def open_question(self) -> "Case":
        """Without the user's own designs and trials, so that making one repeats no search."""
        table = self.free.brief.table
        if table.has_design:
            table = table.model_copy(update=table.no_design)
        return self.with_brief(
            table=table, pins=(), farms=(), store_noun="battery", is_borrowed=False
        )

    @property
    def todays_question(self) -> "Case":
        """Without the turbines of another study's design."""
        return self.open_question if self.brief.farms else self

    @property
    def without_owner(self) -> "Case":
        """Without what only the owner, the lender or a stop in fuel deliveries depends on."""
        diesel = self.setting.diesel.model_copy(update={"tank_l": None})
        case = self.with_setting(finance=self.setting.finance.without_owner, diesel=diesel)
        unread = {"confidence": None, "critical_share": 1.0}
        return case.with_tables(goals=self.brief.table.goals.model_copy(update=unread))

    @cached_property
    def for_runs(self) -> "Case":
        """For one design, whose hours no grant and no confidence can change."""
        goals = self.brief.goals._replace(grant_share=0.0, confidence=None, margin=None)
        return self.without_owner.with_brief(goals=goals)

    @property
    def as_held(self) -> "Case":
        """The question that a trial asks, in which each held size is its own limit."""
        return self if self.free is self else with_held_sizes(self)

    # The machines.

    @cached_property
    def machines(self) -> tuple[Machine, ...]:
        return tuple(kind(self) for kind in MACHINES)

    @cached_property
    def used_machines(self) -> tuple[Machine, ...]:
        """For what a search does in every round."""
        return tuple(machine for machine in self.machines if machine.is_used)

    def machine(self, kind: type[_Machine]) -> _Machine:
        return self.machines[MACHINES.index(kind)]  # type: ignore[return-value]

    @property
    def wind(self) -> Wind:
        return self.machine(Wind)

    @property
    def pv(self) -> Pv:
        return self.machine(Pv)

    @property
    def battery(self) -> Battery:
        return self.machine(Battery)

    @property
    def hydro(self) -> PumpedHydro:
        return self.machine(PumpedHydro)

    @property
    def gensets(self) -> Gensets:
        return self.machine(Gensets)

    @cached_property
    def sizes(self) -> dict[str, Size]:
        """Those that this project has a use for, in its own words."""
        used = self.used_machines
        return {size.key: machine.named(size) for machine in used for size in machine.sizes()}

    def kind_named(self, noun: str) -> str:
        """A machine's noun, in this project's words."""
        return next((own.noun for key, own in self.sizes.items() if SIZES[key].noun == noun), noun)

    @cached_property
    def choices(self) -> dict[str, Machine]:
        """The machine that each choice belongs to."""
        return {
            part.key: machine
            for machine in self.machines
            for part in machine.parts
            if isinstance(part, Choice)
        }

    @cached_property
    def dials(self) -> dict[str, Machine]:
        parts = ((part, machine) for machine in self.machines for part in machine.parts)
        return {part.key: machine for part, machine in parts if isinstance(part, Dial)}

    @cached_property
    def prices(self) -> LocalPrices:
        return LocalPrices(self)

    @cached_property
    def rules(self) -> Rules:
        return Rules(self)

    @cached_property
    def demand(self) -> Demand:
        return Demand(self)

    @cached_property
    def station(self) -> Station:
        return Station(self)

    # Designs, by their keys and as rows of a table.

    def design_of(self, table: Machines, name: str) -> Design:
        """A size that is left out is zero. `name` is the table's, for messages."""
        values: dict[str, Any] = {}
        for key in DESIGN_KEYS:
            given = table.given(key)
            if key in self.choices:
                values[key] = self.choices[key].option(given, f"{name}.{key}")
            elif key in self.dials:
                values[key] = None if given == self.dials[key].usual_dial else given
            else:
                values[key] = SIZES[key].typed(given or 0)
        return Design(values | {"stages": _later_stages(getattr(table, "stages", ()))})

    @cached_property
    def nothing_new(self) -> Design:
        stages = _later_stages(self.brief.table.no_design["stages"])
        return self.design_of(Machines(), "plan").but(stages=stages)

    @cached_property
    def owned(self) -> tuple[Owned, ...]:
        return owned_plant(self)

    @cached_property
    def existing(self) -> Design:
        """All that the island has at the start."""
        return together(self.owned)

    def is_owned(self, design: Design) -> bool:
        return any(design is own.design for own in self.owned)

    @cached_property
    def stage_years(self) -> tuple[int, ...]:
        """Counted from zero, with the first stage's."""
        first = self.timeline.future.start_year
        return 0, *(stage.year - first for stage in self.brief.table.stages)

    def row(self, design: Design) -> Floats:
        """The design's stages must be in years of the case's own."""
        positions: dict[str, float] = {
            key: own.options.index(design[key]) for key, own in self.choices.items()
        }
        positions |= {k: own.usual_dial for k, own in self.dials.items() if design[k] is None}
        plants = [np.array([[positions.get(key, design[key]) for key in DESIGN_KEYS]], dtype=float)]
        for stage in self.brief.table.stages:
            added: Mapping[str, float] = next(
                (own for own in design.stages if own.year == stage.year), {}
            )
            sizes = plants[-1][:, stages.SIZE_COLUMNS] + [added.get(key, 0.0) for key in SIZES]
            plants.append(stages.with_sizes(plants[0], sizes.round(9)))
        return np.asarray(stages.joined(plants)[0])

    def design(self, row: Floats) -> Design:
        first, *later = (
            own[0].tolist() for own in stages.additions(row[None], len(self.stage_years))
        )

        def sizes(row: list[float]) -> dict[str, float]:
            return {key: size.typed(row[COLUMN[key]]) for key, size in SIZES.items()}

        values: dict[str, Any] = dict(zip(DESIGN_KEYS, first, strict=True))
        values |= {key: own.options[int(values[key])] for key, own in self.choices.items()}
        values |= {key: None for key, own in self.dials.items() if values[key] == own.usual_dial}
        rows = zip(self.brief.table.stages, later, strict=True)
        values["stages"] = tuple(Design({"year": stage.year} | sizes(own)) for stage, own in rows)
        return Design(values | sizes(first))

    def keys_of(self, design: Design) -> dict[str, Any]:
        """Those of `[plan]` that enter this design, and keep the budgets of the case's stages."""
        return self.brief.table.keys_for(design.as_keys())

    @staticmethod
    def sizes_of(rows: Floats) -> Sizes:
        """Of all stages together."""
        return dict(zip(DESIGN_KEYS, rows.T, strict=False))

    def builds(self, rows: Floats) -> tuple[Build, ...]:
        """The designs' stages, and then what exists."""
        years = self.stage_years
        added = zip(stages.additions(rows, len(years)), years, strict=True)
        new = (Build(self.sizes_of(own), year) for own, year in added)
        return *new, *(own.build for own in self.owned)

    @property
    def standing(self) -> str | None:
        """What exists besides the gensets, in a planner's words."""
        names = [name for own in self.owned for name in machine_names(self, own.design)]
        return listed(names) if names else None

    # What is allowed.

    def refuse(self, design: Design) -> None:
        """Raise if the design cannot work here, or the island's own inputs cannot."""
        _ = self.timeline, self.existing
        for machine in reversed(self.machines):
            machine.refuse(design)
        self.conditions(self.wind.options.index(design.turbine))

    @cached_property
    def limits(self) -> tuple[Floats, Floats]:
        """The least and the most of each column of a table of designs."""
        least, most = np.zeros(len(COLUMN)), np.full(len(COLUMN), math.inf)
        for key, size in SIZES.items():
            own: Limits = getattr(self.brief.table.search, key)
            least[COLUMN[key]] = own.min
            most[COLUMN[key]] = size.most if own.max is None else min(own.max, size.most)
        for machine in self.machines:
            for key, highest in machine.most().items():
                most[COLUMN[key]] = min(most[COLUMN[key]], highest)
        return least, most

    def allows(self, rows: Floats) -> NDArray[np.bool_]:
        """Whether each design keeps to the limits. A choice of what is not built is no matter."""
        least, most = self.limits
        plants = stages.plants(rows, len(self.stage_years))
        first, whole = plants[0], plants[-1]
        fits = ((least <= whole) & (whole <= most)).all(axis=1) & self.rules.allows(whole)
        fits &= self.rules.forms_the_grid(plants)
        for key, size in self.brief.first_sizes:
            fits &= first[:, COLUMN[key]] == size
        for key, machine in self.choices.items():
            allowed = [machine.options.index(name) for name in machine.allowed_options()]
            sizes = rows[:, [COLUMN[size.key] for size in machine.sizes()]]
            fits &= np.isin(rows[:, COLUMN[key]], allowed) | ~sizes.any(axis=1)
        return np.asarray(fits)

    # The years and their hours.

    @cached_property
    def timeline(self) -> Timeline:
        return timeline_of(self)

    @cached_property
    def last_peak_kw(self) -> float:
        """The highest of any year."""
        return float(self.demand.peaks_kw.max())

    @cached_property
    def past_hours(self) -> Floats | None:
        return past_hours(self)

    @cached_property
    def sun(self) -> SunYear:
        return sun_year(self.setting.sky)

    @cached_property
    def weather(self) -> Weather:
        pv_per_kw, factor = pv_output_per_kw(self.sun, self.setting.pv), self.brief.sun_factor
        return Weather(self.setting.site, pv_per_kw if factor == 1 else factor * pv_per_kw)

    @cached_property
    def as_planned(self) -> Scenario:
        return Scenario((self.weather,))

    @cached_property
    def bad_year(self) -> Scenario:
        """The one in which the goals must hold: the margin's, or else the island's own."""
        margin = self.brief.goals.margin
        return hours.bad_year(self.weather, margin) if margin else self.as_planned

    @cached_property
    def _conditions(self) -> dict[tuple[int, bool], Conditions]:
        return {}

    def conditions(self, turbine: int, weather: Weather | None = None) -> Conditions:
        """For the designs with this turbine model, in the island's own weather or another."""
        weather = weather or self.weather
        if not (is_own := weather is self.weather) and weather is not self.bad_year.weathers[0]:
            return hours.conditions(self, weather, turbine, keeps_tables=False)
        if (turbine, is_own) not in self._conditions:
            self._conditions[turbine, is_own] = hours.shared(
                hours.conditions(self, weather, turbine)
            )
        return self._conditions[turbine, is_own]

    @cached_property
    def dispatch_rules(self) -> DispatchRules:
        return hours.dispatch_rules(self)


def gathered(parts: list[Mapping[str, Any]]) -> dict[str, Any]:
    """The machines' keys in one table."""
    return {key: value for part in parts for key, value in part.items()}
