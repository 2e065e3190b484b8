"""The whole parameter set, and the data files that it holds."""

from collections.abc import Collection, Iterable, Mapping
from functools import cache, lru_cache, reduce
from operator import attrgetter
from typing import Any, Literal, Self, TypeVar, cast

from pydantic import PrivateAttr

from engine.equipment.island import Hill, Quotes
from engine.equipment.parameters import Desalination, Diesel, PvArray, TurbineModel
from engine.equipment.turbines import Turbines
from engine.money.parameters import Costs, Finance
from engine.money.regions import FLAT, usual_fuel_per_l
from engine.plant.case import Case
from engine.plant.local_prices import BY_REGION
from engine.plant.parameters import Plan
from engine.plant.setting import Setting
from engine.project import released
from engine.project.parameters import Compare
from engine.project.upgrade import ALIASES, old_keys, upgraded, value_today, with_old_keys_passed_on
from engine.readers.files import DataFile
from engine.readers.units import QUANTITIES, Quantity
from engine.site.parameters import Grid, Island, Load, SeriesSource, Solar, Temperature, Wind
from engine.site.risk_table import Risk
from engine.site.site import build_site
from engine.site.sun import Sky
from engine.studies.common.candidate import StudyResult
from engine.studies.common.face import Study
from engine.studies.common.facts import Facts
from engine.studies.firm_power.parameters import FirmPower
from engine.studies.firm_power.study import FIRM_POWER
from engine.studies.microgrid.parameters import Microgrid
from engine.studies.plan.study import PLAN
from engine.studies.stand_alone.parameters import StandAlone
from engine.studies.storage.parameters import Storage
from engine.studies.wind_hydro.parameters import WindHydro
from engine.support.declarations import (
    Parameters,
    converted,
    declarations_of,
    declared,
    filled,
    parameter,
    walk,
)
from engine.support.errors import InputError
from engine.support.overrides import merge, nested, validate

_MAIN_PRICES = ("wind_per_kw", "pv_per_kw", "battery_per_kwh", "hydro_per_kw")
FUEL_PRICE = "diesel.fuel_price_per_l"  # its default follows the region
SELLING_PRICE = "finance.selling_price_per_mwh"  # with a region, its default follows the fuel price
_Table = TypeVar("_Table")
_Result = TypeVar("_Result", bound=StudyResult)


class Project(Parameters):
    """An island and every setting of every study. It never changes; `with_values` makes another."""

    format: Literal[1, 2] = parameter(1, "Format", "", "The version of the file's layout.")
    name: str = parameter("My island", "Name", "", "Shown on pages.", min_length=1, max_length=200)
    notes: str = parameter("", "Notes", "", "Where the figures come from.", max_length=5000)
    based_on: str | None = parameter(None, "Preset", "", "Fills in what the file leaves out.")
    currency: str = parameter(
        "EUR",
        "Currency",
        "",
        "Such as USD or TZS. Default prices are in euros, until an exchange rate converts them.",
        pattern=r"^[\p{L}\p{Sc}.]{1,12}$",
    )
    exchange_rate: float | None = parameter(
        None,
        "Exchange rate",
        "for 1 €",
        "Converts every default price and a preset's, and none that you have typed.",
        if_empty="none",
        ge=0.001,
        le=2e6,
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
    turbine_catalogue: tuple[str, ...] | None = parameter(
        None,
        "Turbines for automatic choices",
        "",
        "By name. If empty, the whole catalogue. A saved project keeps the one that it knew.",
        min_length=1,
        max_length=500,
    )
    hill: Hill = Hill()
    quotes: Quotes = Quotes()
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
    # The prices that nobody has typed, by their keys, as they were before conversion.
    _euro_prices: Mapping[str, Any] = PrivateAttr({})

    def model_post_init(self, in_euros: Collection[str] | None, /) -> None:
        """Defaults are in euros, and so are the keys that `in_euros` names."""
        defaults = released.as_tables() if self.format == 1 else {}
        vars(self).update(vars(filled(self, defaults, as_given=False)))
        fuel = {"fuel_price_per_l": usual_fuel_per_l(self.costs.region)}
        vars(self)["diesel"] = filled(self.diesel, fuel, as_given=False)
        vars(self)["finance"] = self.finance.with_loan_fitted
        keys = [key for key in price_keys() if key in (in_euros or ()) or not self.is_set(key)]
        self._euro_prices = {key: self.value(key) for key in keys}
        follows_fuel = self.costs.region != FLAT and not self.is_set(SELLING_PRICE)
        for key in keys if self.exchange_rate else ():
            name, *path = key.split(".")
            vars(self)[name] = _converted_at(getattr(self, name), path, self.rate)
        if follows_fuel:
            euros = self.diesel.euros_per_mwh(self.rate)
            self._euro_prices = {**self._euro_prices, SELLING_PRICE: euros}
            vars(self)["finance"] = finance = self.finance.model_copy()
            vars(finance)["selling_price_per_mwh"] = converted(euros, self.rate)

    @property
    def sells_at_diesel_cost(self) -> bool:
        """Whether nobody has given a selling price, so that it follows the fuel price."""
        untyped = self._euro_prices.get(SELLING_PRICE)
        return self.costs.region != FLAT and untyped == self.diesel.euros_per_mwh(self.rate)

    @property
    def rate(self) -> float:
        return self.exchange_rate or 1.0

    @property
    def is_in_euros(self) -> bool:
        return self.currency.upper() in ("EUR", "€", "EURO", "EUROS")

    @property
    def euro_prices(self) -> Mapping[str, Any]:
        return self._euro_prices

    @property
    def has_paper_prices(self) -> bool:
        """Whether some main machine still has the price that a preset gave it."""
        usual, euros = Costs(), self._euro_prices
        return any(euros.get(f"costs.{n}") not in (None, getattr(usual, n)) for n in _MAIN_PRICES)

    def _estimated_prices(self) -> frozenset[str]:
        if self.costs.region == FLAT:
            return frozenset()
        declarations, euros = declarations_of(Project), self._euro_prices
        return frozenset(
            key for key in BY_REGION if euros.get(key, ()) == declarations[key].default
        )

    def with_values(self, values: Mapping[str, Any]) -> "Project":
        """A copy with dotted keys set, as in `{"finance.subsidy": 0.4}`. None gives the default.

        A paper's key that reached Plan in format 1 still does.
        """
        return with_old_keys_passed_on(self, self.with_keys(values), aliased_among(values.items()))

    def with_keys(self, values: Mapping[str, Any]) -> "Project":
        """A copy with these dotted keys set, and no others."""
        return self._with(values, self._euro_prices.keys() - prices_among(values.items()))

    def with_euro_prices(self, values: Mapping[str, Any]) -> "Project":
        """The same for prices in euros, which then follow the exchange rate as defaults do."""
        return self._with(values, self._euro_prices.keys() | values.keys())

    def _with(self, values: Mapping[str, Any], in_euros: Collection[str]) -> "Project":
        if "based_on" in values:
            raise InputError("based_on can be set only in a project file.")
        table = self.model_dump(exclude_unset=True)
        for key, euros in self._euro_prices.items() if self.exchange_rate else ():
            *parents, name = key.split(".")
            reduce(lambda inner, parent: inner.setdefault(parent, {}), parents, table)[name] = euros
        if self._euro_prices.get(FUEL_PRICE) == usual_fuel_per_l(self.costs.region):
            table.get("diesel", {}).pop("fuel_price_per_l", None)  # so that it follows the region
        if self.sells_at_diesel_cost:
            table.get("finance", {}).pop("selling_price_per_mwh", None)
        return build(table, values.items(), in_euros).holding(self._files)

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
        return _getter(key)(self)

    def is_set(self, key: str) -> bool:
        return _is_set(self, key)

    @property
    def file_names(self) -> list[str]:
        names = [self.source(quantity).file for quantity in QUANTITIES]
        return sorted(filter(None, {*names, *self.plan.file_names}))

    def firm_power_study(self) -> FirmPower:
        """The `[firm_power]` table, with the island's hill and lake where it leaves them out."""
        return table_of(self, FIRM_POWER)

    def setting(self) -> Setting:
        southern, clock = (self.island.latitude or 0.0) < 0, self.island.clock_hours
        # It only checks a file of wind, and would otherwise make the year again for nothing.
        position = self.island.position if self.wind.file else (None, None)
        return Setting(
            site=build_site(
                self.load, self.wind, southern, clock, self.seed, self._files, position
            ),
            wind=self.wind,
            sky=Sky(self.island, self.solar, self.temperature, self.seed, self._files),
            pv=self.pv,
            grid=self.grid,
            diesel=self.diesel,
            desalination=self.desalination,
            turbines=Turbines(self.turbine_models, self.turbine_catalogue),
            costs=self.costs,
            finance=self.finance,
            currency=self.currency,
            exchange_rate=self.rate,
            has_paper_prices=self.has_paper_prices,
            estimated=self._estimated_prices(),
            population=self.island.population,
        )


_getter = lru_cache(maxsize=2048)(attrgetter)


@cache
def price_keys() -> tuple[str, ...]:
    """Those that hold money: an amount, a list of them, or rows with prices."""
    return tuple(key for key, declaration in walk(Project) if declaration.is_money)


def _is_set(table: Parameters, key: str) -> bool:
    name, _, rest = key.partition(".")
    return name in table.model_fields_set and (not rest or _is_set(getattr(table, name), rest))


def _converted_at(value: Any, path: list[str], rate: float) -> Any:
    if not path:
        return converted(value, rate)
    inner = _converted_at(getattr(value, path[0]), path[1:], rate)
    return value.model_copy(update={path[0]: inner})


def _among(keys: Iterable[str], settings: Iterable[tuple[str, Any]]) -> set[str]:
    """Those of the keys that these settings give, alone or within a table."""

    def gives(layer: Any, path: list[str]) -> bool:
        if not (path and isinstance(layer, Mapping)):
            return True
        return path[0] in layer and gives(layer[path[0]], path[1:])

    layers = [nested(key, value) for key, value in settings]
    return {key for key in keys if any(gives(layer, key.split(".")) for layer in layers)}


def prices_among(settings: Iterable[tuple[str, Any]]) -> set[str]:
    return _among(price_keys(), settings)


def aliased_among(settings: Iterable[tuple[str, Any]]) -> set[str]:
    return _among([*old_keys(), *(alias.key for alias in ALIASES)], settings)


def figure_keys(quantity: str) -> tuple[str, ...]:
    """The keys of a series that give its size, where it has no file."""
    source: type[Parameters] = declared(Project)[quantity].kind
    return source.replaces["file"]


def _settle_guesses(table: dict[str, Any], name: str, settings: list[tuple[str, Any]]) -> None:
    """A key that is set is no longer a guess or a stand-in, and another file is not confirmed."""
    layers = (nested(key, value).get(name) for key, value in settings if key.startswith(name))
    given = {key for layer in layers if isinstance(layer, Mapping) for key in layer}
    if not (given and isinstance(source := table.get(name), dict)):
        return
    if "guessed" not in given and isinstance(guessed := source.get("guessed"), list | tuple):
        source = source | {"guessed": [key for key in guessed if str(key) not in given]}
    if "stand_in" not in given and given & {"file", *figure_keys(name)}:
        source = {key: value for key, value in source.items() if key != "stand_in"}
    table[name] = source | (
        {"confirmed": False} if given & {"file", "confirmed"} == {"file"} else {}
    )


def _settle_capacity_factor(
    table: dict[str, Any], before: Any, settings: list[tuple[str, Any]]
) -> None:
    """When only the storage study's source changes, a capacity factor stays with the old one."""
    after, keys = table.get("storage"), ("capacity_factor", "capacity_factor_source")
    if not (isinstance(before, dict) and isinstance(after, dict) and after.get("capacity_factor")):
        return
    if after.get("capacity_factor_source") or _among([f"storage.{key}" for key in keys], settings):
        return
    source = declared(Storage)["source"]
    old, new = (own.get("source") or source.default for own in (before, after))
    if old != new and old in source.choices:
        table["storage"] = after | {"capacity_factor_source": old}


def build(
    table: dict[str, Any], settings: Iterable[tuple[str, Any]] = (), in_euros: Collection[str] = ()
) -> Project:
    """A checked project from a table of keys, with dotted keys set on top.

    `in_euros` names the prices in the table that the exchange rate is to convert.
    """
    settings, storage = list(settings), table.get("storage")
    for key, value in settings:
        table = merge(Project, table, nested(key, value))
    for quantity in QUANTITIES:
        _settle_guesses(table, quantity, settings)
    _settle_capacity_factor(table, storage, settings)
    return validate(Project, table, in_euros)


def has_hill(project: Project) -> bool | None:
    """None if nobody has said. A head that is given says that there is one."""
    said = value_today(project, "island.has_hill")
    return True if said is None and value_today(project, "hill.head_m") else said


def table_of(project: Project, study: Study[_Table, Any]) -> _Table:
    """The study's table, with the island's facts that it reads."""
    if study.has_owner:
        project.finance.refuse_more_than_the_capital()
    project = upgraded(project)
    return study.with_facts(project.value(study.key), facts_of(project))


def facts_of(project: Project) -> Facts:
    project = upgraded(project)
    turbines = Turbines(project.turbine_models, project.turbine_catalogue)
    for position, quote in enumerate(project.quotes.turbines, start=1):
        turbines.find(quote.model, f"quotes.turbines[{position}].model")
    head_m = project.wind_hydro.static_head_m or project.hill.head_m
    return Facts(
        has_hill=has_hill(project),
        hill=project.hill,
        works=project.wind_hydro.model_copy(update={"static_head_m": head_m}),
        quotes=project.quotes,
        turbines=turbines,
        exchange_rate=project.rate,
        subsidy=project.finance.subsidy,
        risk=project.risk,
        pins=tuple((pin.study, pin.design) for pin in project.compare.pins),
    )


def evaluate(project: Project, study: Study[Any, _Result]) -> _Result:
    """The study's own result for the design that the project holds."""
    return study.evaluate(project.setting(), table_of(project, study))


def case_of(project: Project) -> Case:
    """The project as Plan's question."""
    return Case(project.setting(), table_of(project, PLAN))
