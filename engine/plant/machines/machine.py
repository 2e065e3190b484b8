"""What a kind of machine declares, and what it does if it declares nothing."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple

import numpy as np

from engine.money.ledger import Bill
from engine.money.life_cycle import Asset
from engine.plant.builds import Build, Design, Sizes, standing
from engine.plant.kernel.conditions import Source
from engine.plant.kernel.hours import Totals
from engine.plant.scenario import Scenario, Weather
from engine.plant.years import FIRST_YEAR, Years
from engine.site.site import Site
from engine.support.arrays import Amount, Floats
from engine.support.formatting import percent, rating, stored

if TYPE_CHECKING:
    from engine.plant.case import Case
    from engine.plant.life import Life, Plant
    from engine.plant.parameters import Machines, Plan
    from engine.plant.station import Counts


MOST_SIZE = 1e9
FIRM_HOURS = 4.0  # for which a store must hold the power that counts as firm; assumed
LEAST_CAPACITY_FACTOR = 0.08  # so that a site without wind or sun gets sizes in proportion


class Size(NamedTuple):
    key: str  # in `[plan]`, `[plan.existing]` and `[plan.search]`
    label: str
    unit: str
    help: str
    noun: str  # within a sentence
    most: float = MOST_SIZE
    is_count: bool = False

    def typed(self, value: float) -> float:
        return int(value) if self.is_count else float(value)

    def shown(self, value: float) -> str:
        """With its unit."""
        show = {"kW": rating, "kWh": stored}.get(self.unit)
        return show(value) if show else f"{value:,g} {self.unit}".strip()


class Choice(NamedTuple):
    """One of the machine's `options`. In a table of designs it is the option's position."""

    key: str


class Dial(NamedTuple):
    """A setting between zero and one that a design holds, and that costs nothing to build."""

    key: str


class Flow(NamedTuple):
    """A band of the energy balance. Firm supply serves the load before variable supply does."""

    title: str
    colour: str
    column: str  # of the hourly table
    role: Literal["variable", "firm", "use"]


class Level(NamedTuple):
    title: str
    colour: str
    stored_kwh: Floats
    most_kwh: float
    dash: str = "solid"


class InService(NamedTuple):
    """A lane of the timeline."""

    title: str
    colour: str
    labels: list[str]  # what stands in each year; empty if nothing does


class Link(NamedTuple):
    """A machine's energy in one year, for the plant's diagram."""

    title: str
    colour: str
    gives_kwh: float
    takes_kwh: float
    on_dc_kwh: float = 0.0  # of what it gives
    takes_on_dc: bool = False


class Slider(NamedTuple):
    key: str
    label: str
    top: float  # the size at its usual end
    note: str = ""


class Assumption(NamedTuple):
    """An input that a planner may doubt, for asking what if. The middle factor is one."""

    key: str
    title: str
    varied: Callable[[Case, float], Case]
    value: Callable[[Plant, float], str]  # at a factor, in words
    label: Callable[[Case, float], str] = lambda _, factor: change(factor)  # on an axis
    factors: tuple[float, ...] = (0.5, 0.75, 1.0, 1.5, 2.0)
    doubt: float = 0.2  # how far it may well be off, as a share; assumed
    applies: Callable[[Case], object] = lambda _: True


def change(factor: float) -> str:
    return "as now" if factor == 1 else f"{'+' if factor > 1 else '−'}{percent(abs(factor - 1))}"


class Mix(NamedTuple):
    """The points of the search's first look, with an entry for each."""

    wind: Floats  # as shares of the demand
    pv: Floats
    battery_h: Floats  # as hours of the mean load
    reservoir_h: Floats


class Baseline(NamedTuple):
    """What the owner's share of the energy and the bills is measured against."""

    today: Totals  # of the island with nothing new
    without_genset: Totals | None  # of the design without its new genset, if that one saves load


class Use(NamedTuple):
    """How the designs ran, which their costs depend on."""

    builds: Sequence[Build]  # the stages, and then what exists
    scenario: Scenario
    years: Years
    totals: Totals  # design × simulated year
    cycles_per_year: Floats  # of the batteries
    bought: Counts  # design × year of the project: the gensets that have been bought as needed
    past_hours: Floats | None  # that each genset of the fleet has run, if the fleet has an age
    baseline: Baseline | None  # where the owner's share is wanted

    @property
    def stages(self) -> list[Build]:
        return [build for build in self.builds if build.is_paid]


class Machine:
    """One kind of machine on one island. Sizes come as arrays, with an entry for each design."""

    key: ClassVar[str]  # in a schedule, and in `plan.future.price_trend`
    parts: ClassVar[tuple[Size | Choice | Dial, ...]] = ()
    flows: tuple[Flow, ...] = ()
    assumptions_in_doubt: ClassVar[tuple[Assumption, ...]] = ()
    noun: ClassVar[str | None] = None  # as in "without a battery"; None if nobody would ask
    is_store: ClassVar[bool] = False  # of electricity
    has_fixed_cost: ClassVar[bool] = False  # so a search cannot reach it by small steps from none

    def __init__(self, case: Case) -> None:
        self.case, self.setting, self.table = case, case.setting, case.brief.table
        self.is_used = self.is_offered(self.table)

    @classmethod
    def is_offered(cls, table: Plan) -> bool:
        """If not, the project has no use for it, and no page, table or search shows its sizes."""
        return True

    def named(self, size: Size) -> Size:
        """One of its sizes, in this project's words."""
        return size

    @classmethod
    @cache
    def sizes(cls) -> tuple[Size, ...]:
        return tuple(part for part in cls.parts if isinstance(part, Size))

    @classmethod
    def is_in(cls, design: Design) -> bool:
        return any(design[size.key] for size in cls.sizes())

    @classmethod
    def is_in_any(cls, sizes: Sizes) -> bool:
        return any(np.count_nonzero(sizes[size.key]) for size in cls.sizes())

    def runs_in(self, design: Design) -> bool:
        """Whether the island has one, old or new, once all of this design is built."""
        return self.is_in(design.total) or self.is_in(self.case.existing)

    # The design.

    @property
    def options(self) -> Sequence[str]:
        """Of its choice, if it has one."""
        return ()

    def option(self, name: str | None, table: str) -> str:
        """The one of this name, or the usual one. Raises if `table` names one that is unknown."""
        return name or self.options[0]

    @property
    def usual_dial(self) -> float:
        """Its setting, if it has one, in a design that leaves that empty."""
        return 0.0

    def existing(self, given: Design, table: Machines, key: str) -> Design:
        """A part of what the island has, with whatever follows from the machines before this one.

        `table` is what the project says of that part, under `key`.
        """
        return given

    def refuse(self, design: Design) -> None:
        """Raise if this design cannot work."""

    def dc_kw(self, sizes: Sizes) -> Amount:
        """Its rating on the DC bus, which reaches the load through the converter."""
        return 0.0

    # The hour.

    def sources(self, weather: Weather, option: int) -> list[Source]:
        return []

    def schedule(self, site: Site) -> Mapping[int, Floats]:
        """Its columns of the loop's schedule."""
        return {}

    def series(self) -> Mapping[str, Sequence[Floats]]:
        """Its columns of the loop's `Series`. They must come from caches."""
        return {}

    def extras(self) -> Mapping[str, Any]:
        """Its fields of the loop's `Extras`."""
        return {}

    def lanes(
        self, builds: Sequence[Build], years: Years, cycles_per_year: Amount
    ) -> Mapping[Any, Amount]:
        """Design × year, by the loop's row or by the name of one of its sources."""
        return {}

    def in_scenario(
        self, lanes: Mapping[int, Amount], scenario: Scenario, years: Years
    ) -> Mapping[int, Amount]:
        """Those of its rows that other weather changes."""
        return {}

    @property
    def yearly_variation(self) -> float:
        """Of its output in wet and dry years, as a standard deviation."""
        return 0.0

    @property
    def prices_move_dispatch(self) -> bool:
        """Whether it runs differently from year to year, as prices move."""
        return False

    @property
    def demand_kwh(self) -> float:
        """What it adds to each year's demand."""
        return 0.0

    @property
    def demand_kw(self) -> float:
        """What it may add to the peak."""
        return 0.0

    @cached_property
    def _first_year_lanes(self) -> dict[Design, Mapping[Any, Amount]]:
        return {}

    def first_year_lanes(self, design: Design) -> Mapping[Any, Amount]:
        """The design's lanes in the first year. They are cached, as each risk run needs them."""
        if design not in self._first_year_lanes:
            builds = self.case.builds(self.case.row(design)[None])
            self._first_year_lanes[design] = self.lanes(builds, FIRST_YEAR, 0.0)
        return self._first_year_lanes[design]

    def lanes_after(
        self, lanes: Mapping[int, Amount], builds: Sequence[Build], years: Years
    ) -> Mapping[int, Amount]:
        """Further rows, which follow from those of all the machines."""
        return {}

    def firm_kw(self, builds: Sequence[Build], years: Years, cycles_per_year: Amount) -> Amount:
        """Design × year: the power that a store can hold for `FIRM_HOURS`."""
        return 0.0

    def firm_units_kw(self, builds: Sequence[Build], times: Floats) -> list[Floats]:
        """Design × year, for each of its units that is firm but may be the one that is out."""
        return []

    def fossil_kwh(self, totals: Totals) -> Amount:
        """What it adds to the gensets' output against the renewable share."""
        return 0.0

    def co2_kg(self, totals: Totals) -> Amount:
        return 0.0

    def at_fuel_price_l(self, totals: Totals) -> Amount:
        """By year of the project: what the island buys for it at the price of fuel."""
        return 0.0

    def sold_kwh(self, totals: Totals, baseline: Baseline) -> Amount:
        """What it adds to the owner's sales, besides the load that is newly served."""
        return 0.0

    # The money.

    def is_priced_in(self, build: Build) -> bool:
        return self.is_in_any(build.sizes)

    def assets(self, build: Build, use: Use) -> list[Asset]:
        """At the price of new ones, whether the build is paid for or not."""
        return []

    def bills(self, use: Use) -> list[Bill]:
        return []

    # The search.

    def usual(self, design: Design) -> Mapping[str, float]:
        """Sizes that are in proportion on this island, for the design's choices."""
        return {size.key: self.setting.site.mean_kw for size in self.sizes()}

    def first_look(self, mix: Mix, usual: Mapping[str, float]) -> Mapping[str, Amount]:
        return {size.key: usual[size.key] / 2 for size in self.sizes()}

    def most(self) -> Mapping[str, float]:
        """Its own limits on a search. Raises if the user holds a size that cannot be built."""
        return {}

    def allowed_options(self) -> Sequence[str]:
        return self.options

    def limited_choices(self) -> Mapping[str, tuple[str, str]]:
        """By its choice's key, if the planner has narrowed that: a title, and what is allowed."""
        return {}

    def at_own_limit(self, key: str) -> str:
        """A warning, for a best design at a limit that the user did not set."""
        return f"The search stopped at a thousand times the usual plan.{key}. Check its price."

    # The result.

    def name(self, design: Design) -> str | None:
        """Within the sentence on what to build. It is asked only of a design that has one."""
        return None

    def name_if_alone(self, design: Design) -> str | None:
        """For one that is otherwise too small a matter to be named."""
        return None

    def short_name(self, design: Design) -> str | None:
        """For a cell of the map."""
        return self.name(design)

    def hourly(self, plant: Plant) -> Mapping[str, Floats]:
        """Its columns of the hourly table."""
        return {}

    def yearly(self, life: Life) -> Mapping[str, Floats]:
        """Its columns of the JSON's `years`."""
        return {}

    def figures(self, plant: Plant) -> Mapping[str, Any]:
        """Its keys of the JSON's `plant`."""
        return {}

    def exchange(self, plant: Plant) -> Link | None:
        if not self.flows:
            return None
        totals, first = plant.balance.totals_kwh, self.flows[0]
        gives, takes = (
            sum(totals[f"{own.column}h"] for own in self.flows if (own.role == "use") == is_use)
            for is_use in (False, True)
        )
        return Link(first.title, first.colour, gives, takes, self.on_dc_kwh(plant))

    def on_dc_kwh(self, plant: Plant) -> float:
        """What it gives to the DC bus in that year."""
        return 0.0

    def size_in_words(self, design: Design) -> str:
        """Under its title in the diagram."""
        return ", ".join(size.shown(design[size.key]) for size in self.sizes() if design[size.key])

    def levels(self, plant: Plant) -> list[Level]:
        return []

    def in_service(self, life: Life) -> InService | None:
        """Old and new together; None if the island never has any."""
        if not (self.flows and self.runs_in(life.design)):
            return None
        return self._in_service(life, self.sizes()[0], self.flows[0].colour)

    def _in_service(self, life: Life, size: Size, colour: str) -> InService:
        times = self.case.timeline.times
        sizes = np.broadcast_to(standing(life.builds, size.key, times)[0], times.shape)
        return InService(
            size.label, colour, [size.shown(kw) if kw else "" for kw in sizes.tolist()]
        )

    def lines(self, plant: Plant) -> Mapping[str, str]:
        """What is built, under its titles."""
        return {}

    def findings(self, plant: Plant) -> Mapping[str, str]:
        """What a reader of the headline must also know, under its titles."""
        return {}

    def warnings(self, plant: Plant) -> list[str]:
        return []

    def assumptions(self, plant: Plant) -> list[str]:
        return []

    def keys_used(self, plant: Plant) -> Sequence[str]:
        """How the project's keys begin that this plant's figures depend on."""
        return ()

    @classmethod
    def keys_ignored(cls, table: Plan) -> Sequence[str]:
        """How those begin that have no effect, for lack of the key that they depend on."""
        return ()

    def sliders(self, plant: Plant) -> list[Slider]:
        usual = self.usual(plant.design)
        return [
            Slider(size.key, f"{size.label} ({size.unit})", 2 * usual[size.key])
            for size in self.sizes()
        ]
