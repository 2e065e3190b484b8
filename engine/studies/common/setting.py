"""What every study takes from a project, besides its own table."""

from dataclasses import dataclass

from engine.equipment.gensets import Fleet, build_fleet, typical_gensets
from engine.equipment.parameters import Desalination, Diesel, PvArray, TurbineModel
from engine.money.parameters import Costs, Finance
from engine.site.parameters import Grid
from engine.site.site import Site
from engine.site.sun import Sky
from engine.support.errors import InputError
from engine.support.formatting import power, unit_list


@dataclass(frozen=True)
class Setting:
    site: Site
    sky: Sky
    pv: PvArray
    grid: Grid
    diesel: Diesel
    desalination: Desalination
    turbine_models: tuple[TurbineModel, ...]
    costs: Costs
    finance: Finance
    currency: str
    population: int | None

    @property
    def fleet(self) -> Fleet:
        units = self.diesel.units
        fleet = build_fleet(typical_gensets(self.site.peak_kw) if units is None else units)
        if self.grid.must_run_kw > fleet.capacity_kw:
            raise InputError(
                f"grid.must_run_kw ({power(self.grid.must_run_kw)}) is more than all the gensets "
                f"can give ({power(fleet.capacity_kw)})."
            )
        return fleet

    @property
    def assumptions(self) -> list[str]:
        notes = list(self.site.assumptions)
        if self.diesel.units is None:
            sizes_kw = tuple(kind.rated_kw for kind in self.fleet.kinds for _ in range(kind.count))
            notes.append(f"Gensets: {unit_list(sizes_kw)}, from the peak load.")
        if self.diesel.fuel_price_per_l == Diesel().fuel_price_per_l:
            notes.append(f"Fuel: {self.diesel.fuel_price_per_l:.2f} a litre, a typical euro price.")
        if dict(self.costs) == dict(Costs()):
            notes.append("Equipment prices: mainland Europe, in 2025 euros.")
        return notes
