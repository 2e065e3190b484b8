"""The whole parameter set, and the data files that it holds."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, Self

from pydantic import PrivateAttr

from engine.decide.parameters import Compare, Risk
from engine.equipment.parameters import Desalination, Diesel, PvArray, TurbineModel
from engine.errors import InputError
from engine.money.parameters import Costs, Finance
from engine.overrides import merge, nested, validate
from engine.parameters import Parameters, parameter
from engine.readers.files import DataFile
from engine.readers.units import QUANTITIES, Quantity
from engine.site.parameters import Grid, Island, Load, SeriesSource, Solar, Temperature, Wind
from engine.site.site import build_site
from engine.site.sun import Sky
from engine.studies.firm_power.parameters import FirmPower
from engine.studies.microgrid.parameters import Microgrid
from engine.studies.setting import Setting
from engine.studies.stand_alone.parameters import StandAlone
from engine.studies.storage.parameters import Storage
from engine.studies.wind_hydro.parameters import WindHydro

FORMAT = 1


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
        found: SeriesSource = getattr(self, quantity)
        return found

    def value(self, key: str) -> Any:
        found: Any = self
        for name in key.split("."):
            found = getattr(found, name)
        return found

    @property
    def file_names(self) -> list[str]:
        return sorted({name for quantity in QUANTITIES if (name := self.source(quantity).file)})

    def firm_power_study(self) -> FirmPower:
        """The hill and the lake are the island's, so `[wind_hydro]` fills in those left out."""
        own, other = self.firm_power, self.wind_hydro
        terrain: dict[str, Any] = {"static_head_m": own.static_head_m or other.static_head_m}
        if own.lower_reservoir_m3 is None and other.lower_reservoir_exists:
            terrain |= {
                "lower_reservoir_m3": other.lower_reservoir_m3,
                "lower_reservoir_exists": True,
            }
        return own.model_copy(update=terrain)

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
    for key, value in settings:
        table = merge(Project, table, nested(key, value))
    return validate(Project, table)
