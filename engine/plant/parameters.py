"""The `[plan]` table. A machine's own table is in its file."""

from typing import Any, Literal, Self

from pydantic import model_validator

from engine.equipment.parameters import Bus, Strategy
from engine.plant.heat_table import HeatDemand
from engine.plant.kernel.lanes import MOST_ADDED_LOADS, MOST_OTHERS
from engine.plant.loads import AddedLoad
from engine.plant.machines import DESIGN_KEYS, MACHINES, SIZES
from engine.plant.machines.battery import LITHIUM_ION
from engine.plant.machines.cable import CableLink, ImportRule
from engine.plant.machines.machine import MOST_SIZE
from engine.plant.machines.sources import SOURCES
from engine.plant.machines.water import WaterDemand
from engine.plant.operation import Operation
from engine.plant.site_limits import SiteLimits
from engine.plant.source_table import OtherSource
from engine.plant.stages import MOST_LATER_STAGES
from engine.plant.wind_losses import Losses
from engine.plant.years import Future, calendar_year, refuse_unordered
from engine.support.declarations import MONEY, SHARE, Parameters, parameter
from engine.support.errors import InputError

_ROW_OF = {own.parts[0].key: own.position for own in SOURCES}  # in plan.sources, by a size's key


def _size(key: str) -> Any:
    size = SIZES[key]
    return parameter(None, size.label, size.unit, size.help, if_empty="none", ge=0, le=size.most)


class Sizes(Parameters):
    turbines: int | None = _size("turbines")
    pv_kw: float | None = _size("pv_kw")
    battery_kwh: float | None = _size("battery_kwh")
    converter_kw: float | None = _size("converter_kw")
    hydro_kw: float | None = _size("hydro_kw")
    pump_kw: float | None = _size("pump_kw")
    reservoir_kwh: float | None = _size("reservoir_kwh")
    genset_kw: float | None = _size("genset_kw")
    cable_kw: float | None = _size("cable_kw")
    heater_kw: float | None = _size("heater_kw")
    heat_store_kwh: float | None = _size("heat_store_kwh")

    def given(self, key: str) -> Any:
        """A size or a choice of a design; None if this table leaves it out."""
        return getattr(self, key, None)

    @property
    def sizes(self) -> list[str]:
        """The keys of those that are given."""
        return [key for key in SIZES if self.given(key) is not None]


class _SourceSizes(Parameters):
    """For a stage or a trial. What exists and what is built first stand in the sources' rows."""

    source_1_kw: float | None = _size("source_1_kw")
    source_2_kw: float | None = _size("source_2_kw")
    source_3_kw: float | None = _size("source_3_kw")
    source_4_kw: float | None = _size("source_4_kw")


class Machines(Sizes):
    turbine: str | None = parameter(
        None, "Turbine model", "", "From the catalogue, or one of your own.", max_length=60
    )
    pv_bus: Bus | None = parameter(
        None, "PV's bus", "",
        "DC: through the converter. AC: with inverters of its own. If empty, DC, unless a search "
        "chooses.",
    )
    battery: str | None = parameter(
        None, "Battery type", "", f"`{LITHIUM_ION}`, or the name of a battery quote.",
        max_length=60,
    )


class Held(_SourceSizes, Machines):
    """For a trial; the search sizes the rest."""


class _Standing(Machines):
    converter_kw: float | None = parameter(
        None, "Converter", "kW", "If empty, enough for its PV or its battery.", ge=0, le=MOST_SIZE
    )


class ExistingPlant(_Standing):
    age_years: float = parameter(
        0.0, "Age of what exists", "years",
        "The gensets too. Each part is replaced when its life ends.", ge=0, le=200,
    )
    gensets: bool = parameter(
        True, "The site has gensets", "", "Off for a site that has none, whatever the fleet lists."
    )


class OwnedPlant(_Standing):
    built: int | None = calendar_year(None, "Built", "Its first year. If empty, it counts as new.")
    retires: int | None = calendar_year(
        None, "Retires", "The first year without it. If empty, it is replaced when its life ends."
    )

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        if not self.sizes:
            raise ValueError("A row of plan.owned needs a size, such as pv_kw.")
        return self


class _StageTerms(Parameters):
    year: int = calendar_year(..., "Year", "The first in which it runs. It is paid just before.")
    max_capital: float | None = parameter(
        None, "Budget", MONEY, "In today's money, before any grant. If empty, no limit.",
        ge=0, le=1e15,
    )


class Stage(_SourceSizes, Sizes, _StageTerms):
    """A later stage. Its terms are a class of their own so that they come before its sizes."""


class Limits(Parameters):
    min: float = parameter(0.0, "At least", "", "The least size to advise.", ge=0, le=MOST_SIZE)
    max: float | None = parameter(
        None, "At most", "", "The largest size to advise. If empty, no limit.",
        if_empty="no limit", ge=0, le=MOST_SIZE,
    )


class PlanSearch(Parameters):
    models: tuple[str, ...] | None = parameter(
        None, "Turbine models to try", "",
        "If empty, your own and those of the catalogue that suit the island's size.",
        min_length=1, max_length=100,
    )
    turbines: Limits = Limits()
    pv_kw: Limits = Limits()
    battery_kwh: Limits = Limits()
    converter_kw: Limits = Limits()
    hydro_kw: Limits = Limits()
    pump_kw: Limits = Limits()
    reservoir_kwh: Limits = Limits()
    genset_kw: Limits = Limits()
    cable_kw: Limits = Limits()
    heater_kw: Limits = Limits()
    heat_store_kwh: Limits = Limits()
    source_1_kw: Limits = Limits()
    source_2_kw: Limits = Limits()
    source_3_kw: Limits = Limits()
    source_4_kw: Limits = Limits()

    @model_validator(mode="after")
    def _limits_rise(self) -> Self:
        for name, size in SIZES.items():
            limits: Limits = getattr(self, name)
            if limits.max is not None and limits.max < limits.min:
                raise ValueError(
                    f"plan.search.{name} is reversed: from {limits.min:,g} down to {limits.max:,g}."
                )
            if size.is_count and (limits.min % 1 or (limits.max or 0) % 1):
                raise ValueError(f"plan.search.{name} must give whole numbers.")
            if limits.min > size.most:
                raise ValueError(f"plan.search.{name} must start at {size.most:,.0f} or less.")
        return self


class Target(Parameters):
    year: int = calendar_year(..., "From the year", "It holds in this year and in all later ones.")
    share: float = parameter(
        ..., "Renewable share", SHARE, "The least share of the served load.", ge=0, le=1
    )


class Goals(Parameters):
    aim: Literal["cost", "tariff", "fuel"] = parameter(
        "cost", "Aim at the least", "",
        "Cost: over the plant's life. Tariff: after the grant. Fuel: within the budget.",
    )
    max_capital: float | None = parameter(
        None, "Budget", MONEY,
        "The most capital for the first stage, before any grant.",
        if_empty="no limit", ge=0, le=1e15,
    )
    min_renewable_share: float | None = parameter(
        None, "Renewable target", SHARE,
        "The least share of the served load.",
        if_empty="none", ge=0, le=1,
    )
    by_year: int | None = parameter(
        None, "Year of the target", "", "The year in which it must hold. If empty, the first.",
        if_empty="the first", ge=1900, le=2300,
    )
    max_unmet: float | None = parameter(
        None, "Most unserved load", SHARE,
        "Of the demand in any year. If empty, 0.1%.",
        if_empty="0.1", ge=0, le=1,
    )
    spare_units: int | None = parameter(
        None, "Spare units", "",
        "The peak must be met with this many of the largest gensets or cables out; 0 sets no such "
        "goal. If empty, 1 above 100 kW of peak, on a site with gensets. That is assumed.",
        ge=0, le=3,
    )
    targets: tuple[Target, ...] = parameter(
        (), "Renewable targets over the years", "", "Each holds in every year from its own on.",
        max_length=20,
    )
    confidence: float | None = parameter(
        None, "Confidence", SHARE,
        "The share of risk runs in which the targets and the limit on unserved load must hold. If "
        "empty, they hold as planned.", if_empty="as planned", ge=0.5, le=0.99,
    )
    critical_share: float = parameter(
        0.5, "Critical load", SHARE,
        "The part of the load that is served once fuel deliveries stop. The default is REopt's.",
        ge=0.01, le=1,
    )

    @model_validator(mode="after")
    def _targets_rise(self) -> Self:
        refuse_unordered(self.targets, "plan.goals.targets")
        return self


class PlanCosts(Parameters):
    hydro_fixed: float = parameter(
        1e6, "Fixed cost of a hydro plant", MONEY,
        "Surveys, permits and access, whatever its size. The default is assumed.", ge=0, le=1e15,
    )
    engineering: float = parameter(
        0.08, "Engineering", SHARE,
        "Design, permits and supervision, on top of the machines. The default is assumed.",
        ge=0, le=2,
    )
    contingency: float = parameter(
        0.1, "Contingency", SHARE, "On top of the machines. The default is assumed.", ge=0, le=2
    )
    controller: float | None = parameter(
        None, "Controller", MONEY,
        "Runs the new plant with the old. If empty, 100,000 € at a peak of 1 MW, which is assumed.",
        ge=0, le=1e15,
    )
    insurance: float = parameter(
        0.005, "Insurance a year", SHARE, "Of the new machines' price. The default is assumed.",
        ge=0, le=0.5,
    )
    fixed_capital: float = parameter(
        0.0, "Network and land", MONEY, "Paid once if anything is built, whatever its size.",
        ge=0, le=1e15,
    )
    fixed_per_year: float = parameter(
        0.0, "Staff a year", MONEY, "And other yearly costs, paid if anything is built.",
        ge=0, le=1e15,
    )
    carbon_per_t: float = parameter(
        0.0, "Carbon price", f"{MONEY}/t",
        "On the CO₂ of gensets and imports. It grows with inflation.", ge=0, le=1e12,
    )
    unserved_per_kwh: float = parameter(
        0.0, "Price of unserved load", f"{MONEY}/kWh",
        "What an outage costs the consumers. The search counts it, and the tariff does not. It "
        "grows with inflation.", ge=0, le=1e12,
    )
    battery_life_years: float = parameter(
        15.0, "Battery life", "years",
        "Unless its cycles end it sooner. A battery type of your own has its own life.",
        ge=1, le=200,
    )
    battery_life_cycles: float = parameter(
        5000.0, "Battery life", "cycles", "Full cycles of the lithium-ion battery.", ge=50, le=1e7
    )


class Plan(Machines):
    """What is to be built. A size left out is zero; with none given, the search's best is used."""

    strategy: Strategy | None = parameter(
        None, "Dispatch", "",
        "Load following: gensets make only what is lacking. Cycle charging: they charge too.",
    )
    imports: ImportRule | None = parameter(
        None, "Imports", "",
        "By cost: the cable or the gensets, whichever makes the hour cheaper. First: the cable, "
        "even if it costs more. If empty, by cost, unless a search needs them first for a target.",
    )
    set_point: float | None = parameter(
        None, "Set point of this design", SHARE,
        "Cycle charging goes on until this state of charge. If empty, plan.operation.set_point.",
        ge=0, le=1,
    )
    stages: tuple[Stage, ...] = parameter(
        (), "Later stages", "", "Each adds to what stands. A search sizes all stages together.",
        max_length=MOST_LATER_STAGES,
    )
    loads: tuple[AddedLoad, ...] = parameter(
        (), "Loads that come or go", "", "On top of the island's own, such as a hotel or a ferry.",
        max_length=MOST_ADDED_LOADS,
    )
    owned: tuple[OwnedPlant, ...] = parameter(
        (), "Plant of other ages", "", "More that exists, each row with its own dates.",
        max_length=20,
    )
    sources: tuple[OtherSource, ...] = parameter(
        (), "Other sources", "", "Such as a river, geothermal or tide, each with its own profile.",
        max_length=MOST_OTHERS,
    )
    heat: HeatDemand = HeatDemand()
    existing: ExistingPlant = ExistingPlant()
    search: PlanSearch = PlanSearch()
    limits: SiteLimits = SiteLimits()
    losses: Losses = Losses()
    held: Held = Held()
    goals: Goals = Goals()
    future: Future = Future()
    operation: Operation = Operation()
    water: WaterDemand = WaterDemand()
    cable: CableLink = CableLink()
    costs: PlanCosts = PlanCosts()

    @model_validator(mode="after")
    def _stages_rise(self) -> Self:
        refuse_unordered(self.stages, "plan.stages")
        return self

    @model_validator(mode="after")
    def _sources_differ(self) -> Self:
        names = [row.name for row in self.sources]
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise ValueError(f"Two rows of plan.sources are named '{twice}'. Rename one.")
        return self

    def given(self, key: str) -> Any:
        if key not in _ROW_OF:
            return super().given(key)
        return next((row.kw for row in self.sources[_ROW_OF[key] :]), None)

    def owns(self, key: str) -> bool:
        """Whether any of the existing plant has this size."""
        return any(own.given(key) for own in (self.existing, *self.owned))

    @property
    def offered_sizes(self) -> list[str]:
        """The keys of those that this project has a use for."""
        return [size.key for own in MACHINES if own.is_offered(self) for size in own.sizes()]

    @property
    def file_names(self) -> list[str]:
        names = [*(own.file for own in self.loads), *(own.file for own in self.sources)]
        return list(filter(None, [*names, self.heat.file]))

    @property
    def has_design(self) -> bool:
        adds = (getattr(stage, key) for stage in self.stages for key in SIZES)
        return bool(self.sizes) or any(adds)

    @property
    def no_design(self) -> dict[str, Any]:
        """The keys that take the design back. The stages keep their years and budgets."""
        stages = tuple(Stage(year=own.year, max_capital=own.max_capital) for own in self.stages)
        sources = tuple(row.model_copy(update={"kw": None}) for row in self.sources)
        keys = (key for key in DESIGN_KEYS if key not in _ROW_OF)
        return dict.fromkeys(keys) | {"stages": stages, "sources": sources}

    def with_source_rows(self, sizes: dict[str, Any]) -> dict[str, Any]:
        """Keys of a design as this table takes them: a source's size goes into its whole row."""
        rows = [row.model_dump(mode="json", exclude_defaults=True) for row in self.sources]
        for key, row in _ROW_OF.items():
            if sizes.get(key) and row >= len(rows):
                raise InputError(f"{key} needs a row {row + 1} in plan.sources.")
        keys = {key: value for key, value in sizes.items() if key not in _ROW_OF}
        if given := [key for key in sizes if _ROW_OF.get(key, MOST_OTHERS) < len(rows)]:
            for key in given:
                rows[_ROW_OF[key]]["kw"] = sizes[key]
            keys.setdefault("sources", rows)
        return keys

    def keys_for(self, design: dict[str, Any]) -> dict[str, Any]:
        """A whole design's keys, with this table's sources and each stage's budget.

        Sizes that the project has no use for are left out, unless the design has some.
        """
        limited = (own for own in self.stages if own.max_capital is not None)
        budgets = {str(own.year): {"max_capital": own.max_capital} for own in limited}
        stages, unused = design.get("stages") or [], SIZES.keys() - self.offered_sizes
        if not (isinstance(stages, list) and all(isinstance(own, dict) for own in stages)):
            return design  # the project's check says what is wrong with such a pin

        def used(sizes: dict[str, Any]) -> dict[str, Any]:
            return {key: size for key, size in sizes.items() if size or key not in unused}

        rows = [used(own) | budgets.get(str(own.get("year")), {}) for own in stages]
        # A pin that is older than the project's heat or river has none of their machines.
        none = dict.fromkeys({*self.offered_sizes} - {*Plan().offered_sizes, *design}, 0)
        return self.with_source_rows(used(design) | none) | {"stages": rows}
