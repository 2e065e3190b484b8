"""A cable to the mainland, of any rating. Power is counted at the island's end."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, get_args

import numpy as np

from engine.charts import style
from engine.money import prices
from engine.money.ledger import Bill
from engine.money.life_cycle import Asset, altered
from engine.plant import imports
from engine.plant.builds import Build, Design, standing
from engine.plant.kernel import lanes as at
from engine.plant.kernel.hours import Totals
from engine.plant.machines.machine import (
    Assumption,
    Baseline,
    Choice,
    Flow,
    Machine,
    Mix,
    Size,
    Slider,
    Use,
)
from engine.site.site import Site
from engine.support.arrays import HOURS, Amount, Floats
from engine.support.declarations import MONEY, SHARE, Parameters, converted, parameter, scaled
from engine.support.errors import InputError
from engine.support.formatting import (
    counted,
    currency_sign,
    energy,
    listed,
    number,
    percent,
    rating,
)
from engine.support.rounding import round_up

if TYPE_CHECKING:
    from engine.plant.case import Case
    from engine.plant.life import Life, Plant
    from engine.plant.parameters import Plan
    from engine.plant.years import Years

_WIDEST = 2  # times the last peak load; beyond it, a plant is built for the mainland
ImportRule = Literal["by-cost", "first"]


def _assumed(default: float, label: str, unit: str, help: str, most: float = 1e12) -> Any:
    return parameter(default, label, unit, f"{help} The default is assumed.", ge=0, le=most)


class CableLink(Parameters):
    length_km: float | None = parameter(
        None,
        "Length of a cable",
        "km",
        "To the mainland's grid. With a length, the search sizes a cable or rejects it.",
        if_empty="no cable",
        ge=0.01,
        le=5000,
    )
    price_per_km: float = _assumed(
        500_000.0, "Cable route", f"{MONEY}/km", "Surveyed, made and laid, whatever its rating."
    )
    price_per_kw: float = _assumed(
        400.0, "Cable rating", f"{MONEY}/kW", "For its two ends and the grid behind them."
    )
    import_price_per_mwh: float = _assumed(
        120.0, "Import price", f"{MONEY}/MWh", "At the mainland's end. It grows with inflation."
    )
    export_price_per_mwh: float = _assumed(
        30.0, "Export price", f"{MONEY}/MWh", "For surplus, at the mainland's end."
    )
    loss: float = _assumed(0.03, "Cable's loss", SHARE, "Of what enters it, either way.", 0.5)
    availability: float = _assumed(
        0.97,
        "Cable's availability",
        SHARE,
        "The rest of each year is one outage, round the peak load.",
        1,
    )
    renewable_share: float = _assumed(0.4, "Renewable in imports", SHARE, "The mainland's.", 1)
    co2_g_per_kwh: float = _assumed(250.0, "CO₂ of imports", "g/kWh", "The mainland's.", 5000)
    om: float = _assumed(0.01, "Cable upkeep", SHARE, "Each year, of its price.", 0.5)
    life_years: float = parameter(
        40.0, "Life of a cable", "years", "The default is assumed.", ge=1, le=200
    )


def _with_prices(case: Case, factor: float, *names: str) -> Case:
    return case.with_tables(cable=scaled(case.brief.table.cable, factor, *names))


def _import_price(plant: Plant, factor: float) -> str:
    price, currency = plant.case.brief.table.cable.import_price_per_mwh, plant.case.setting.currency
    return f"{number(factor * price)} {currency_sign(currency)}/MWh"


class Cable(Machine):
    parts = (
        Size("cable_kw", "Cable", "kW", "To the mainland. A new one needs a length.", "the cable"),
        Choice("imports"),
    )
    flows = (
        Flow("Imports", style.BOUGHT, "import_kw", "firm"),
        Flow("Exports", style.NEUTRAL, "export_kw", "use"),
    )
    assumptions_in_doubt = (
        Assumption(
            "imports",
            "Import price",
            lambda case, factor: _with_prices(case, factor, "import_price_per_mwh"),
            _import_price,
            doubt=0.3,
            applies=lambda case: case.machine(Cable).is_possible,
        ),
        Assumption(
            "cable",
            "Cable price",
            lambda case, factor: _with_prices(case, factor, "price_per_km", "price_per_kw"),
            lambda plant, factor: plant.capital_of("Cable", factor),
            doubt=0.3,
            applies=lambda case: case.brief.table.cable.length_km,
        ),
    )
    key = "cable"
    noun = "a cable"
    has_fixed_cost = True

    @property
    def link(self) -> CableLink:
        return self.table.cable

    @property
    def is_possible(self) -> bool:
        """Whether one exists or may be laid."""
        return self.link.length_km is not None or self.table.owns("cable_kw")

    def outage(self, site: Site) -> range:
        """One spell: of those that hold the peak, the one with most load. It may pass New Year."""
        length, peak = round((1 - self.link.availability) * HOURS), int(site.load_kw.argmax())
        if not length:
            return range(0)
        first = peak - length + 1
        around_kw = np.take(site.load_kw, range(first, peak + length), mode="wrap")
        so_far = np.append(0.0, around_kw.cumsum())
        start = (first + int((so_far[length:] - so_far[:-length]).argmax())) % HOURS
        return range(start, start + length)

    @property
    def options(self) -> Sequence[str]:
        return get_args(ImportRule)

    def allowed_options(self) -> Sequence[str]:
        """Imports that cost more than diesel are worth taking only for a target."""
        if self.table.imports:
            return [self.table.imports]
        helps = self.case.brief.goals.has_target and self.link.renewable_share
        return self.options if helps and self._prices is not None else self.options[:1]

    def limited_choices(self) -> Mapping[str, tuple[str, str]]:
        rule = self.table.imports
        return {"imports": ("Imports", rule.replace("-", " "))} if rule else {}

    @cached_property
    def _prices(self) -> dict[int, Floats] | None:
        return imports.prices_by_year(self.case) if self.is_possible else None

    @property
    def prices_move_dispatch(self) -> bool:
        return self._prices is not None and any(np.ptp(own) for own in self._prices.values())

    def refuse(self, design: Design) -> None:
        if design.total.cable_kw and self.link.length_km is None:
            raise InputError("plan.cable_kw needs a length. Give plan.cable.length_km.")

    def schedule(self, site: Site) -> Mapping[int, Floats]:
        if not self.is_possible:
            return {}
        outage = self.outage(site)
        works = (np.arange(HOURS) - outage.start) % HOURS >= len(outage)
        return {at.CABLE_WORKS: works.astype(float)}

    def lanes(
        self, builds: Sequence[Build], years: Years, cycles_per_year: Amount
    ) -> Mapping[Any, Amount]:
        if not self.is_possible:
            return {}
        cable_kw = standing(builds, "cable_kw", years.simulated)
        is_by_cost = (cable_kw > 0) & (builds[0].sizes["imports"][:, None] == 0)
        prices = (self._prices or {}).items() if is_by_cost.any() else ()
        at_years = years.simulated.astype(np.intp)
        return {at.CABLE: cable_kw} | {row: is_by_cost * own[at_years] for row, own in prices}

    def lanes_after(
        self, lanes: Mapping[int, Amount], builds: Sequence[Build], years: Years
    ) -> Mapping[int, Amount]:
        if not self.is_possible:
            return {}
        return {at.KEPT_BACK: imports.kept_back(self.case, lanes, builds, years)}

    def firm_units_kw(self, builds: Sequence[Build], times: Floats) -> list[Floats]:
        laid = (build for build in builds if self.is_in_any(build.sizes))
        return [build.standing("cable_kw", times) for build in laid]

    def fossil_kwh(self, totals: Totals) -> Amount:
        return (1 - self.link.renewable_share) * totals.import_kwh if self.is_possible else 0.0

    def co2_kg(self, totals: Totals) -> Amount:
        return totals.import_kwh / (1 - self.link.loss) * self.link.co2_g_per_kwh / 1000

    def sold_kwh(self, totals: Totals, baseline: Baseline) -> Amount:
        return np.maximum(baseline.today.import_kwh - totals.import_kwh, 0.0)

    def assets(self, build: Build, use: Use) -> list[Asset]:
        link, rated_kw = self.link, build.sizes["cable_kw"]
        parts = (
            (
                "Cable route",
                np.where(rated_kw > 0, link.length_km or 0.0, 0.0),
                link.price_per_km,
                "km",
            ),
            ("Cable rating", rated_kw, link.price_per_kw, "kW"),
        )
        return [
            altered(
                prices.marked_up(name, size * price, link.om, link.life_years, self.setting.costs),
                group="Cable",
                quantity=size,
                unit=unit,
            )
            for name, size, price, unit in parts
        ]

    def bills(self, use: Use) -> list[Bill]:
        """The mainland is paid for what is lost on the way, and pays for what reaches it.

        The owner pays for the imports beyond today's, and is paid for the exports beyond today's.
        """
        if not self.is_possible:
            return []
        link, totals = self.link, use.totals
        today = use.baseline.today if use.baseline else totals
        more_kwh = np.maximum(totals.import_kwh - today.import_kwh, 0.0)
        carbon = self.table.costs.carbon_per_t * link.co2_g_per_kwh / 1000
        bought = totals.import_kwh, more_kwh, 1 / (1 - link.loss)
        sold = totals.export_kwh, totals.export_kwh - today.export_kwh, link.loss - 1
        bills = []
        for name, price_per_mwh, (all_kwh, owners_kwh, at_the_mainland) in (
            ("Imports", link.import_price_per_mwh, bought),
            ("Exports", link.export_price_per_mwh, sold),
            ("Carbon", carbon, bought),
        ):
            per_kwh = price_per_mwh / 1000 * at_the_mainland
            bills.append(Bill(name, name.lower(), per_kwh * (all_kwh - owners_kwh)))
            bills.append(Bill(name, name.lower(), per_kwh * owners_kwh, "owner"))
        return bills

    def first_look(self, mix: Mix, usual: Mapping[str, float]) -> Mapping[str, Amount]:
        return {"cable_kw": 0.8 * self.case.last_peak_kw * bool(self.table.search.cable_kw.min)}

    def most(self) -> Mapping[str, float]:
        limits = self.table.search.cable_kw
        if self.link.length_km is None and limits.min:
            raise InputError("plan.search.cable_kw needs a length. Give plan.cable.length_km.")
        if self.link.length_km is None:
            return {"cable_kw": 0.0}
        widest_kw = max(round_up(_WIDEST * self.case.last_peak_kw), limits.min)
        return {"cable_kw": widest_kw} if limits.max is None else {}

    def at_own_limit(self, key: str) -> str:
        return (
            f"The search stopped at a cable of {_WIDEST} times the peak load, because a larger one "
            "would pay from exports alone. To build for the mainland, raise "
            "plan.search.cable_kw.max."
        )

    def name(self, design: Design) -> str | None:
        return f"one {rating(design.cable_kw)} cable"

    def short_name(self, design: Design) -> str | None:
        return f"Cable {rating(design.cable_kw)}"

    def hourly(self, plant: Plant) -> Mapping[str, Floats]:
        year = plant.year
        return {
            "import_kw": year.hourly_kw(at.IMPORT_KW),
            "export_kw": year.hourly_kw(at.EXPORT_KW),
        }

    def yearly(self, life: Life) -> Mapping[str, Floats]:
        return {
            "import_kwh": life.totals.import_kwh,
            "export_kwh": life.totals.export_kwh,
            "import_cost": life.paid("imports")[1:],
            "export_income": 0.0 - life.paid("exports")[1:],
        }

    def _unmet_in_outage_kwh(self, plant: Plant) -> float | None:
        outage = self.outage(self.setting.site)
        if not (outage and np.any(plant.year.lanes.get(at.CABLE))):
            return None
        return float(plant.year.flows["unmet"].take(outage, mode="wrap").sum())

    def summary(self, plant: Plant) -> dict[str, float | None] | None:
        """As in the JSON."""
        if not self.is_possible:
            return None
        hours = len(self.outage(self.setting.site)) if self.runs_in(plant.design) else None
        return {
            "length_km": self.link.length_km,
            "outage_hours": hours,
            "unmet_in_outage_kwh": self._unmet_in_outage_kwh(plant),
        }

    def _outage_in_words(self, plant: Plant) -> list[str]:
        if (unmet_kwh := self._unmet_in_outage_kwh(plant)) is None:
            return []
        outage = self.outage(self.setting.site)
        start, hours = self.setting.site.time[outage.start], len(outage)
        days = f"{hours / 24:.3g} days" if hours > 48 else counted(hours, "hour")
        outcome = (
            f"{energy(unmet_kwh)} go unserved" if unmet_kwh else "the island serves all its load"
        )
        year = self.case.timeline.calendar[0]
        return [f"With the cable out for {days} from {start.day} {start:%B} {year}, {outcome}."]

    def findings(self, plant: Plant) -> Mapping[str, str]:
        sentences = self._outage_in_words(plant)
        if plant.design.imports == "first" and self._prices and self.runs_in(plant.design):
            sentences.insert(0, "Imports go before the gensets, even where they cost more.")
        return {"Mainland": " ".join(sentences)} if sentences else {}

    def owners_trade(self, design: Design) -> tuple[str, str]:
        """What the owner's energy displaces, and the end of a sentence on what the owner pays."""
        pays = ", and pays for its imports less its exports" if design.total.cable_kw else ""
        return "imports or diesel" if self.case.existing.cable_kw else "", pays

    def lines(self, plant: Plant) -> Mapping[str, str]:
        if not plant.design.cable_kw:
            return {}
        totals = plant.balance.totals_kwh
        return {
            "Cable": f"{rating(plant.design.cable_kw)} over {self.link.length_km:,g} km, importing "
            f"{energy(totals['import_kwh'])} and exporting {energy(totals['export_kwh'])} in "
            f"{self.case.timeline.calendar[0]}"
        }

    def warnings(self, plant: Plant) -> list[str]:
        grid, notes = self.setting.grid, []
        if (grid.must_run_kw > 0 or grid.direct_wind_limit < 1) and self.runs_in(plant.design):
            notes.append(
                "grid.must_run_kw and grid.direct_wind_limit hold even with a cable, which often "
                "makes them needless. Without them the cable would be worth more."
            )
        if plant.life.totals.export_kwh.any() and plant.life.npc < 0:
            notes.append(
                "Exports earn more than the whole supply costs, so its cost is below zero."
            )
        return notes

    def assumptions(self, plant: Plant) -> list[str]:
        if not self.is_possible:
            return []
        usual, notes = converted(CableLink(), self.setting.exchange_rate), []
        names = [name for name, value in self.link if value == getattr(usual, name)]
        if keys := [f"plan.cable.{name}" for name in names if name != "length_km"]:
            notes.append(f"No source gives {listed(keys)}: get the grid operator's figures.")
        order = "before the gensets"
        if self._prices and plant.design.imports == "by-cost":
            order = "in place of the gensets in each hour in which they cost less"
        notes.append(
            f"Imports are taken after the stores, and {order}. In risk runs, the mainland's "
            "prices move with the price of fuel."
        )
        if share := plant.year.lanes.get(at.KEPT_BACK):
            notes.append(
                f"Imports keep the stores {percent(share)} full, for load that the cable and the "
                "gensets cannot carry."
            )
        return notes

    def keys_used(self, plant: Plant) -> Sequence[str]:
        return ("plan.cable",) if self.runs_in(plant.design) else ()

    @classmethod
    def keys_ignored(cls, table: Plan) -> Sequence[str]:
        if table.cable.length_km is not None:
            return ()
        return ("plan.cable.price_per_km" if table.owns("cable_kw") else "plan.cable.",)

    def sliders(self, plant: Plant) -> list[Slider]:
        if not (length_km := self.link.length_km):
            return []
        return [
            Slider("cable_kw", "Cable (kW)", 1.5 * self.setting.site.peak_kw, f"{length_km:,g} km")
        ]
