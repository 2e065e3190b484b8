"""The options side by side: which costs least, and over what range of fuel prices."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from engine.compare.options import Option, Proposal, options_of
from engine.equipment.gensets import emissions_kg
from engine.money.life_cycle import KINDS
from engine.project.model import Project
from engine.search.threads import Progress
from engine.studies.common.candidate import Year
from engine.support.formatting import percent

_TIE = 1e-9


@dataclass(frozen=True, eq=False)
class Row:
    """An option that the site allows."""

    option: Option
    plant: Proposal
    max_unmet: float

    @property
    def year(self) -> Year:
        return self.plant.year

    @property
    def title(self) -> str:
        return self.option.title

    @property
    def co2_kg(self) -> float:
        return emissions_kg(self.year.setting.diesel, self.year.fuel_l)["co2_kg"]

    @property
    def serves_load(self) -> bool:
        return self.year.unmet_share <= self.max_unmet + _TIE and self.year.balance.served_kwh > 0

    @property
    def builds_nothing(self) -> bool:
        return (
            self.option.study != "diesel"
            and not any(a.capital for a in self.year.assets)
            and not self.year.balance.renewable_share
        )

    @cached_property
    def flags(self) -> list[str]:
        unserved = f"It leaves {percent(self.year.unmet_share, 1)} of the demand unserved."
        return self.plant.flags if self.serves_load else [unserved, *self.plant.flags]

    @cached_property
    def fuel_line(self) -> tuple[float, float]:
        """The cost of a kWh with free fuel, and what each unit of fuel price adds."""
        free, dear = (self.year.repriced(price).lcoe_per_kwh or 0.0 for price in (0.0, 1.0))
        return free, dear - free


class Switch(NamedTuple):
    fuel_price_per_l: float
    to: Row


@dataclass(frozen=True, eq=False)
class Comparison:
    project: Project
    options: list[Option]

    @cached_property
    def rows(self) -> list[Row]:
        most = self.project.compare.max_unmet
        return [Row(option, option.plant, most) for option in self.options if option.plant]

    @property
    def diesel(self) -> Row:
        return self.rows[0]

    @cached_property
    def ranked(self) -> list[Row]:
        """Those that can be recommended, cheapest first. A tie goes to the earlier."""
        fit = [row for row in self.rows if row.serves_load and not row.plant.has_old_prices]
        rivals = [row for row in fit if not row.builds_nothing or self.diesel not in fit]
        return sorted(rivals, key=lambda row: float(f"{row.year.lcoe_per_kwh:.9g}"))

    @property
    def best(self) -> Row:
        """If none serves the load, the one that comes nearest."""
        return next(iter(self.ranked), None) or min(self.rows, key=lambda r: r.year.unmet_share)

    @cached_property
    def switches(self) -> tuple[Switch | None, Switch | None]:
        """The nearest fuel prices below and above at which another of these designs costs less."""
        (start, slope), lower, higher = self.best.fuel_line, list[Switch](), list[Switch]()
        for row in self.ranked[1:]:
            steeper = row.fuel_line[1] - slope
            if abs(steeper) > _TIE and (price := (start - row.fuel_line[0]) / steeper) > _TIE:
                (lower if steeper > 0 else higher).append(Switch(price, row))

        def price_of(switch: Switch) -> float:
            return switch.fuel_price_per_l

        return max(lower, key=price_of, default=None), min(higher, key=price_of, default=None)

    def saving_share(self, row: Row) -> float | None:
        """Of diesel alone's cost of supply."""
        cost, before = row.year.lcoe_per_kwh, self.diesel.year.lcoe_per_kwh
        return 1 - cost / before if before and cost is not None else None

    @property
    def synthetic(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(s for row in self.rows for s in row.plant.result.synthetic))

    def summary(self, option: Option) -> dict[str, Any]:
        """As in the JSON."""
        label = {"name": option.name, "study": option.study, "pinned": option.is_pinned}
        label |= {"ruled_out": option.ruled_out}
        row = next((row for row in self.rows if row.option is option), None)
        if row is None:
            empty = dict.fromkeys(("description", "design", "energy", "money"))
            return label | empty | {"flags": [], "notes": []}
        year, own = row.year, row.plant.result.summary()
        return label | {
            "description": row.plant.description,
            "design": {} if option.study == "diesel" else own["design"],
            "energy": own["energy"] | {"genset_fuel_l": year.fuel_l, "genset_co2_kg": row.co2_kg},
            "money": {
                **dict(zip(KINDS, map(float, year.total.amounts), strict=True)),
                "npc": year.npc,
                "lcoe_per_kwh": year.lcoe_per_kwh,
                "saving_share": self.saving_share(row),
                # These are an investor's, and the footing is the island's.
                **dict.fromkeys(("npv", "npv_index", "irr", "payback_years")),
            },
            "flags": row.flags,
            "notes": [*row.plant.notes, *option.search_notes],
        }


def compare_options(project: Project, progress: Progress | None = None) -> Comparison:
    """Search every study that Compare includes, and add diesel alone and the pins."""
    return Comparison(project, options_of(project, progress))
