"""The whole parameter set, and the data files that it holds."""

from collections.abc import Iterable, Mapping
from functools import reduce
from typing import Any, Literal, Self, TypeVar, cast

from pydantic import PrivateAttr

from engine.equipment.parameters import Desalination, Diesel, PvArray, TurbineModel
from engine.money.parameters import Costs, Finance
from engine.project.parameters import Compare, Risk
from engine.readers.files import DataFile
from engine.readers.units import QUANTITIES, Quantity
from engine.site.parameters import Grid, Island, Load, SeriesSource, Solar, Temperature, Wind
from engine.site.site import build_site
from engine.site.sun import Sky
from engine.studies.common.candidate import StudyResult
from engine.studies.common.face import Study
from engine.studies.common.lent import Hill, Lent
from engine.studies.common.setting import Setting
from engine.studies.firm_power.parameters import FirmPower
from engine.studies.firm_power.study import FIRM_POWER
from engine.studies.microgrid.parameters import Microgrid
from engine.studies.plan.parameters import Plan
from engine.studies.stand_alone.parameters import StandAlone
from engine.studies.storage.parameters import Storage
from engine.studies.wind_hydro.parameters import WindHydro
from engine.support.declarations import Parameters, parameter
from engine.support.errors import InputError
from engine.support.overrides import merge, nested, validate

FORMAT = 1
_Table = TypeVar("_Table")
_Result = TypeVar("_Result", bound=StudyResult)


class Project(Parameters):
    """An island and every setting of every study. It never changes; `with_values` makes another."""

    format: Literal[1] = parameter(FORMAT, "Format", "", "The version of the file's layout.")
    name: str = parameter("My island", "Name", "", "Shown on pages.", min_length=1, max_length=200)
    notes: str = parameter("", "Notes", "", "Where the figures come from.", max_length=5000)
    based_on: str | None = parameter(None, "Preset", "", "Fills in what the file leaves out.")
    currency: str = parameter(
        "EUR",
        "Currency",
        "",
        "A label for all money; nothing is converted, and default prices are in euros.",
        pattern=r"^[\p{L}\p{Sc}.]{1,5}$",
    )
    seed: int = parameter(
        0, "Seed", "", "Another seed draws another synthetic year.", ge=0, le=10**15
    )
    island: Island = Island()
    load: Load = Load()
    wind: Wind = Wind()
    solar: Solar = Solar()
    temperature: Temperature = Temperature()
    grid: Grid = Grid()
    pv: PvArray = PvArray()
    diesel: Diesel = Diesel()
    desalination: Desalination = Desalination()
    turbine_models: tuple[TurbineModel, ...] = parameter(
        (), "Your own turbines", "", "Models besides the catalogue's.", max_length=50
    )
    costs: Costs = Costs()
    finance: Finance = Finance()
    wind_hydro: WindHydro = WindHydro()
    microgrid: Microgrid = Microgrid()
    firm_power: FirmPower = FirmPower()
    storage: Storage = Storage()
    stand_alone: StandAlone = StandAlone()
    plan: Plan = Plan()
    compare: Compare = Compare()
    risk: Risk = Risk()

    # Data files are held in memory, so that nothing but `open_project` reads the disk.
    _files: tuple[DataFile, ...] = PrivateAttr(())

    def with_values(self, values: Mapping[str, Any]) -> "Project":
        """A copy with dotted keys set, as in `{"finance.subsidy": 0.4}`. None gives the default."""
        if "based_on" in values:
            raise InputError("based_on can be set only in a project file.")
        return build(self.model_dump(exclude_unset=True), values.items()).holding(self._files)

    def holding(self, files: Iterable[DataFile]) -> Self:
        copy = self.model_copy()
        copy._files = tuple(files)
        return copy

    @property
    def files(self) -> tuple[DataFile, ...]:
        return self._files

    def source(self, quantity: Quantity) -> SeriesSource:
        return cast(SeriesSource, getattr(self, quantity))

    def value(self, key: str) -> Any:
        return reduce(getattr, key.split("."), self)

    @property
    def file_names(self) -> list[str]:
        return sorted({name for quantity in QUANTITIES if (name := self.source(quantity).file)})

    def firm_power_study(self) -> FirmPower:
        """The `[firm_power]` table, with the island's hill and lake where it leaves them out."""
        return table_of(self, FIRM_POWER)

    def setting(self) -> Setting:
        southern, clock = (self.island.latitude or 0.0) < 0, self.island.clock_hours
        return Setting(
            site=build_site(self.load, self.wind, southern, clock, self.seed, self._files),
            sky=Sky(self.island, self.solar, self.temperature, self.seed, self._files),
            pv=self.pv,
            grid=self.grid,
            diesel=self.diesel,
            desalination=self.desalination,
            turbine_models=self.turbine_models,
            costs=self.costs,
            finance=self.finance,
            currency=self.currency,
            population=self.island.population,
        )


def build(table: dict[str, Any], settings: Iterable[tuple[str, Any]] = ()) -> Project:
    """A checked project from a table of keys, with dotted keys set on top."""
    for key, value in settings:
        table = merge(Project, table, nested(key, value))
    return validate(Project, table)


def hill_of(project: Project) -> Hill:
    """The island's hill, which a project file spreads over several tables."""
    exists, key = project.island.has_hill, "island.has_hill on Your island"
    head_m = project.wind_hydro.static_head_m or project.firm_power.static_head_m
    if exists is None and "pumped-hydro" in project.storage.excluded:
        exists, key = False, "storage.excluded in the Storage study"
    elif exists is None and head_m:
        exists = True
    return Hill(
        exists=exists,
        head_m=head_m,
        works=project.wind_hydro,
        has_lake=project.wind_hydro.lower_reservoir_exists,
        ruled_out=f"It needs pumped hydro, which the site lacks: see {key}."
        if exists is False
        else None,
    )


def table_of(project: Project, study: Study[_Table, Any]) -> _Table:
    """The study's table, with what it borrows from others."""
    microgrid, offers = project.microgrid, project.wind_hydro.offers
    lent = Lent(
        hill=hill_of(project),
        turbine_types=microgrid.turbine_types or (),
        offers_per_kw=tuple((o.turbine, o.price_per_kw) for o in offers if o.price_per_kw),
        battery_types=microgrid.battery_types or (),
        reserve=microgrid.reserve,
        converter_efficiency=microgrid.converter_efficiency,
        set_point=microgrid.set_point,
        max_capital=microgrid.limits.max_capital,
        min_renewable_share=microgrid.limits.min_renewable_share,
        pins=tuple((pin.study, pin.design) for pin in project.compare.pins),
    )
    return study.borrow(project.value(study.key), lent)


def evaluate(project: Project, study: Study[Any, _Result]) -> _Result:
    """The study's own result for the design that the project holds."""
    return study.evaluate(project.setting(), table_of(project, study))
