"""Batteries on the DC bus. Old and new work as one bank, and fade until they are replaced."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.charts import style
from engine.equipment.parameters import BatteryModel
from engine.money import prices
from engine.money.life_cycle import Asset
from engine.plant.builds import Build, Design, Sizes, standing
from engine.plant.kernel import lanes as at
from engine.plant.machines.machine import (
    FIRM_HOURS,
    Assumption,
    Choice,
    Flow,
    Level,
    Link,
    Machine,
    Mix,
    Size,
    Slider,
    Use,
)
from engine.plant.years import Future, Years, health_of
from engine.support.arrays import Amount, Floats
from engine.support.declarations import scaled
from engine.support.errors import InputError, suggestion
from engine.support.formatting import currency_sign, exact_percent, number, power, stored

if TYPE_CHECKING:
    from engine.plant.case import Case
    from engine.plant.life import Plant

LITHIUM_ION = "lithium-ion"
_PRICE = "costs.battery_per_kwh"


@lru_cache(maxsize=64)
def _traits(model: BatteryModel) -> tuple[float, ...]:
    """Of one unit: first those that add up, and then those of which a bank has the mean."""
    kept = (1 - model.self_discharge_per_day) ** (1 / 24)
    return model.usable_kwh, model.charge_kw or model.kw, model.kw, *model.efficiencies, kept


def bank_lanes(
    banks: Sequence[tuple[BatteryModel, Floats, Amount]], set_point: Amount
) -> dict[int, Amount]:
    """Of batteries that work as one. Each is a model, its units and the share of capacity left."""
    each = [(_traits(model), units, units * model.usable_kwh) for model, units, _ in banks]
    set_point_kwh = sum(
        units * (model.kwh * (set_point - 1 + model.depth_of_discharge))
        for model, units, _ in banks
    )

    def summed(trait: int) -> Amount:
        return sum((units * traits[trait] for traits, units, _ in each), 0.0)

    when_new_kwh = np.maximum(summed(0), 1e-300)

    def mean(values: Sequence[Amount]) -> Amount:
        """By usable energy. A design without any gets the first's."""
        first, others = values[0], zip(values[1:], each[1:], strict=True)
        return sum(((value - first) * (kwh / when_new_kwh) for value, (*_, kwh) in others), first)

    eta_in, eta_out, kept = (mean([traits[trait] for traits, *_ in each]) for trait in (3, 4, 5))
    left = mean([share for *_, share in banks])
    return {
        at.USABLE: summed(0) * left,
        at.SET_POINT: set_point_kwh * left,
        at.MOST_IN: summed(1),
        at.MOST_OUT: summed(2),
        at.ETA_IN: eta_in,
        at.PER_ETA_IN: 1 / eta_in,
        at.ETA_OUT: eta_out,
        at.PER_ETA_OUT: 1 / eta_out,
        at.KEPT: kept,
    }


def _at_other_prices(case: Case, factor: float) -> Case:
    quotes = tuple(scaled(kind, factor, "price") for kind in case.brief.quotes.batteries)
    return case.with_costs(factor, "battery_per_kwh").with_quotes(batteries=quotes)


def _price_per_kwh(plant: Plant, factor: float) -> str:
    case, design = plant.case, plant.design
    setting, model = case.setting, case.battery.models[design.battery]
    size_kwh = design.battery_kwh or case.battery.usual(design)["battery_kwh"]
    usual = setting.costs.battery_per_kwh * float(case.prices.factor(_PRICE, size_kwh))
    per_kwh = usual if model.price is None else model.price / model.kwh
    return f"{number(factor * per_kwh)} {currency_sign(setting.currency)}/kWh"


class Battery(Machine):
    parts = (
        Choice("battery"),
        Size("battery_kwh", "Battery", "kWh", "Nominal capacity.", "the battery"),
    )
    flows = (
        Flow("Battery", style.BATTERY, "battery_discharge_kw", "firm"),
        Flow("Charging", style.BATTERY_CHARGING, "battery_charge_kw", "use"),
    )
    assumptions_in_doubt = (
        Assumption("battery", "Battery price", _at_other_prices, _price_per_kwh),
    )
    key = "battery"
    noun = "a battery"
    is_store = True

    @cached_property
    def models(self) -> dict[str, BatteryModel]:
        own = {model.name: model for model in self.case.brief.quotes.batteries}
        costs = self.table.costs
        life = {"life_years": costs.battery_life_years, "life_cycles": costs.battery_life_cycles}
        # The microgrid's, but in any size: two hours at full power.
        usual = BatteryModel(name=LITHIUM_ION, kwh=1.0, kw=0.5, **life)
        return own if LITHIUM_ION in own else {LITHIUM_ION: usual} | own

    @cached_property
    def options(self) -> Sequence[str]:
        return list(self.models)

    def option(self, name: str | None, table: str) -> str:
        if (name := name or LITHIUM_ION) not in self.models:
            hint = suggestion(name, self.options)
            raise InputError(f"{table} = '{name}' is not a battery type. {hint}")
        return name

    def allowed_options(self) -> Sequence[str]:
        named = self.table.battery
        return [self.option(named, "plan.battery")] if named else self.options

    def limited_choices(self) -> Mapping[str, tuple[str, str]]:
        return {"battery": ("Battery type", self.table.battery)} if self.table.battery else {}

    def unit_kwh(self, name: str) -> float | None:
        """None for the one that comes in any size."""
        model = self.models[name]
        return model.kwh if model in self.case.brief.quotes.batteries else None

    @cached_property
    def _kw_per_kwh(self) -> Floats:
        return np.array([model.kw / model.kwh for model in self.models.values()])

    def dc_kw(self, sizes: Sizes) -> Amount:
        return np.asarray(sizes["battery_kwh"] * self._kw_per_kwh[sizes["battery"].astype(np.intp)])

    def _banks(self, build: Build) -> list[tuple[BatteryModel, Floats]]:
        """Each model, and its units."""
        banks = build.by_option("battery", "battery_kwh")
        return [(model := self.models[self.options[at]], kwh / model.kwh) for at, kwh in banks]

    def cycles_per_year(self, builds: Sequence[Build], throughput_kwh: Floats) -> Floats:
        """Over the years in which they stand. The throughput is the mean of all years."""
        times = self.case.timeline.times
        usable_kwh = sum(
            build.during(units * model.usable_kwh, times).mean(axis=1)
            for build in builds
            for model, units in self._banks(build)
        )
        return np.asarray(throughput_kwh / np.maximum(usable_kwh, 1e-9))

    def lanes(
        self, builds: Sequence[Build], years: Years, cycles_per_year: Amount
    ) -> Mapping[Any, Amount]:
        fade, times = self.table.future.battery_fade, years.simulated
        banks = [
            (
                model,
                build.during(units, times),
                health_of(build, fade, model.life_at(cycles_per_year), times),
            )
            for build in builds
            for model, units in self._banks(build)
        ]
        return bank_lanes(banks, builds[0].sizes["set_point"][:, None]) if banks else {}

    def firm_kw(self, builds: Sequence[Build], years: Years, cycles_per_year: Amount) -> Amount:
        if not (lanes := self.lanes(builds, years, cycles_per_year)):
            return 0.0
        held_kw = np.minimum(lanes[at.MOST_OUT], lanes[at.USABLE] * lanes[at.ETA_OUT] / FIRM_HOURS)
        converter_kw = standing(builds, "converter_kw", years.simulated)
        efficiency = self.table.operation.converter_efficiency
        return np.asarray(np.minimum(efficiency * held_kw, converter_kw))

    def assets(self, build: Build, use: Use) -> list[Asset]:
        assets, local = [], self.case.prices
        for model, units in self._banks(build):
            bank = prices.battery_bank(model, units, use.cycles_per_year, local.costs)
            om_share = local.costs.battery_om if model.om_per_year is None else 0.0
            is_quoted = model.price is not None
            assets.append(bank if is_quoted else local.sized(bank, _PRICE, bank.quantity, om_share))
        return assets

    def usual(self, design: Design) -> Mapping[str, float]:
        return {"battery_kwh": 2 * self.setting.site.mean_kw}

    def first_look(self, mix: Mix, usual: Mapping[str, float]) -> Mapping[str, Amount]:
        return {"battery_kwh": mix.battery_h * self.setting.site.mean_kw}

    def name(self, design: Design) -> str | None:
        noun = "battery" if self.case.is_owned(design) else self.case.brief.store_noun
        return f"{stored(design.battery_kwh)} of {noun}"

    def short_name(self, design: Design) -> str | None:
        return f"Battery {stored(design.battery_kwh)}"

    def hourly(self, plant: Plant) -> Mapping[str, Floats]:
        return {
            "battery_charge_kw": plant.year.flows["charge"],
            "battery_discharge_kw": plant.year.flows["discharge"],
            "battery_stored_kwh": plant.year.record[at.STORED_KWH],
        }

    def figures(self, plant: Plant) -> Mapping[str, Any]:
        model = self.models[plant.design.battery]
        rated_kw = plant.design.battery_kwh * model.kw / model.kwh
        converter_kw = plant.design.converter_kw + self.case.existing.converter_kw
        output_kw = min(rated_kw * self.table.operation.converter_efficiency, converter_kw)
        return {"battery_kw": rated_kw, "battery_output_kw": output_kw}

    def levels(self, plant: Plant) -> list[Level]:
        stored_kwh, most_kwh = (
            plant.year.record[at.STORED_KWH],
            plant.year.lanes.get(at.USABLE, 0.0),
        )
        return [Level("Battery", style.BATTERY, stored_kwh, most_kwh)]

    def lines(self, plant: Plant) -> Mapping[str, str]:
        design = plant.design
        if not design.battery_kwh:
            return {}
        each_kwh, output_kw = (
            self.unit_kwh(design.battery),
            self.figures(plant)["battery_output_kw"],
        )
        units = f"{design.battery_kwh / each_kwh:,.6g} × " if each_kwh else ""
        kind, output = f"{units}{design.battery}", f"{power(output_kw)} through the converter"
        return {"Battery": f"{stored(design.battery_kwh)}, {kind}; it gives {output}"}

    def assumptions(self, plant: Plant) -> list[str]:
        fade = self.table.future.battery_fade
        if self.runs_in(plant.design) and fade == Future().battery_fade:
            return [f"Batteries lose {exact_percent(fade)} of their capacity a year."]
        return []

    def keys_used(self, plant: Plant) -> Sequence[str]:
        if not self.runs_in(plant.design):
            return ()
        designs = (plant.design.total, *(own.design for own in self.case.owned))
        models = [self.models[design.battery] for design in designs if design.battery_kwh]
        are_quoted = [model in self.case.brief.quotes.batteries for model in models]
        uses = {
            "plan.future.battery": True,
            "plan.future.price_trend.battery": True,
            "costs.battery_per_kwh": any(model.price is None for model in models),
            "costs.battery_om": any(model.om_per_year is None for model in models),
            "plan.costs.battery": not all(are_quoted),
            "quotes.batteries": any(are_quoted),
        }
        return [key for key, is_used in uses.items() if is_used]

    def exchange(self, plant: Plant) -> Link | None:
        link = super().exchange(plant)
        return link and link._replace(on_dc_kwh=link.gives_kwh, takes_on_dc=True)

    def sliders(self, plant: Plant) -> list[Slider]:
        return [Slider("battery_kwh", "Battery (kWh)", 16 * self.setting.site.mean_kw)]
