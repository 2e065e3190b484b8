"""PV on the DC bus, or on the AC bus with inverters of its own. It ages until it is replaced."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from engine.charts import style
from engine.money import prices
from engine.money.life_cycle import Asset
from engine.plant.builds import Build, Design, Sizes
from engine.plant.kernel import lanes as at
from engine.plant.kernel.hours import pv_kw
from engine.plant.machines.machine import (
    LEAST_CAPACITY_FACTOR,
    Assumption,
    Choice,
    Flow,
    Machine,
    Mix,
    Size,
    Slider,
    Use,
)
from engine.plant.scenario import Scenario, Weather, in_years
from engine.plant.years import Future, Years, health_of
from engine.support.arrays import Amount
from engine.support.formatting import currency_sign, exact_percent, number, rating

if TYPE_CHECKING:
    from engine.plant.life import Plant


_PRICE = "costs.pv_per_kw"
_BUSES = ("dc", "ac")


def _price_per_kw(plant: Plant, factor: float) -> str:
    case, design = plant.case, plant.design
    factor *= float(
        case.prices.factor(
            _PRICE, design.pv_kw or design.total.pv_kw or case.pv.usual(design)["pv_kw"]
        )
    )
    return (
        f"{number(factor * case.setting.costs.pv_per_kw)} {currency_sign(case.setting.currency)}/kW"
    )


class Pv(Machine):
    parts = (Size("pv_kw", "PV", "kW", "The rating of its panels.", "PV"), Choice("pv_bus"))
    flows = (Flow("PV", style.PV, "pv_kw", "variable"),)
    assumptions_in_doubt = (
        Assumption(
            "pv", "PV price", lambda case, by: case.with_costs(by, "pv_per_kw"), _price_per_kw
        ),
    )
    key = "pv"
    noun = "PV"

    @property
    def options(self) -> Sequence[str]:
        return _BUSES

    def allowed_options(self) -> Sequence[str]:
        if self.table.pv_bus:
            return [self.table.pv_bus]
        if not self.table.limits.pv_on_ac:
            return ["dc"]
        has_no_converter = self.table.search.converter_kw.max == 0
        return ["ac"] if has_no_converter and not self.case.existing.converter_kw else ["ac", "dc"]

    def limited_choices(self) -> Mapping[str, tuple[str, str]]:
        return {"pv_bus": ("PV's bus", self.table.pv_bus.upper())} if self.table.pv_bus else {}

    def dc_kw(self, sizes: Sizes) -> Amount:
        return sizes["pv_kw"] * (1 - sizes["pv_bus"])

    def lanes(
        self, builds: Sequence[Build], years: Years, cycles_per_year: Amount
    ) -> Mapping[Any, Amount]:
        loss, life_years = self.table.future.pv_degradation, self.setting.costs.pv_life_years
        lanes: dict[int, Amount] = {at.PV: 0.0, at.PV_ON_AC: 0.0}
        for build in builds:
            left = health_of(build, loss, life_years, years.simulated)
            left_kw, on_ac = build.standing("pv_kw", years.simulated) * left, build.sizes["pv_bus"]
            lanes[at.PV] = lanes[at.PV] + left_kw * (1 - on_ac[:, None])
            lanes[at.PV_ON_AC] = lanes[at.PV_ON_AC] + left_kw * on_ac[:, None]
        return lanes

    def in_scenario(
        self, lanes: Mapping[int, Amount], scenario: Scenario, years: Years
    ) -> Mapping[int, Amount]:
        factor = in_years(scenario.sun_factor, years.simulated)
        return {row: lanes[row] * factor for row in (at.PV, at.PV_ON_AC)}

    def first_year_kwh(self, design: Design, weather: Weather) -> float:
        """What all the PV could give, old and new."""
        if not self.runs_in(design):
            return 0.0
        lanes = self.first_year_lanes(design)
        return float(pv_kw(lanes, self.case.dispatch_rules, weather.pv_per_kw).sum())

    def assets(self, build: Build, use: Use) -> list[Asset]:
        rated_kw, local = build.sizes["pv_kw"], self.case.prices
        return [local.sized(prices.pv_array(rated_kw, local.costs), _PRICE, rated_kw)]

    def usual(self, design: Design) -> Mapping[str, float]:
        """As much as makes the demand."""
        capacity_factor = max(float(self.case.weather.pv_per_kw.mean()), LEAST_CAPACITY_FACTOR)
        return {"pv_kw": self.setting.site.mean_kw / capacity_factor}

    def first_look(self, mix: Mix, usual: Mapping[str, float]) -> Mapping[str, Amount]:
        return {"pv_kw": mix.pv * usual["pv_kw"]}

    def name(self, design: Design) -> str | None:
        return f"{rating(design.pv_kw)} of PV"

    def short_name(self, design: Design) -> str | None:
        return f"PV {rating(design.pv_kw)}"

    def on_dc_kwh(self, plant: Plant) -> float:
        return float(plant.year.lanes[at.PV] * plant.year.conditions.pv_per_kw.sum())

    def lines(self, plant: Plant) -> Mapping[str, str]:
        if not plant.design.pv_kw:
            return {}
        design, is_on_ac = plant.design, plant.design.pv_bus == "ac"
        one_kw = {at.PV_ON_AC if is_on_ac else at.PV: 1.0}
        yearly_kwh = pv_kw(one_kw, self.case.dispatch_rules, self.case.weather.pv_per_kw).sum()
        bus = "on the AC bus with its own inverters" if is_on_ac else "on the battery's DC bus"
        return {"PV": f"{rating(design.pv_kw)} {bus}, {yearly_kwh:,.0f} kWh a year for each kW"}

    def assumptions(self, plant: Plant) -> list[str]:
        if not self.runs_in(plant.design):
            return []
        notes, loss = list(self.case.sun.assumptions), self.table.future.pv_degradation
        if loss == Future().pv_degradation:
            notes.append(f"PV loses {exact_percent(loss)} of its output a year.")
        return notes

    def keys_used(self, plant: Plant) -> Sequence[str]:
        if not self.runs_in(plant.design):
            return ()
        of_the_array = () if self.case.sun.is_output else ("pv.", "island.latitude")
        return "costs.pv", "plan.future.pv", "plan.future.price_trend.pv", *of_the_array

    def sliders(self, plant: Plant) -> list[Slider]:
        return [Slider("pv_kw", "PV (kW)", 1.5 * self.usual(plant.design)["pv_kw"])]
