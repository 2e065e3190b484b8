"""PV on the DC bus. It loses some output each year, until it is replaced."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.charts import style
from engine.money import prices
from engine.money.life_cycle import Asset
from engine.plant.builds import Build, Design, Sizes
from engine.plant.kernel import lanes as at
from engine.plant.machines.machine import (
    LEAST_CAPACITY_FACTOR,
    Assumption,
    Flow,
    Machine,
    Mix,
    Size,
    Slider,
    Use,
    Weather,
)
from engine.plant.years import FIRST_YEAR, Future, Years, health
from engine.support.arrays import Amount
from engine.support.formatting import currency_sign, exact_percent, number, rating

if TYPE_CHECKING:
    from engine.plant.life import Plant


def _price_per_kw(plant: Plant, factor: float) -> str:
    setting = plant.case.setting
    return f"{number(factor * setting.costs.pv_per_kw)} {currency_sign(setting.currency)}/kW"


class Pv(Machine):
    parts = (Size("pv_kw", "PV", "kW", "It feeds the load through the converter.", "PV"),)
    flows = (Flow("PV", style.PV, "pv_kw", "variable"),)
    assumptions_in_doubt = (
        Assumption(
            "pv", "PV price", lambda case, by: case.with_costs(by, "pv_per_kw"), _price_per_kw
        ),
    )
    noun = "PV"

    def dc_kw(self, sizes: Sizes) -> Amount:
        return sizes["pv_kw"]

    def lanes(
        self, builds: Sequence[Build], years: Years, cycles_per_year: Amount
    ) -> Mapping[Any, Amount]:
        loss, life_years = self.table.future.pv_degradation, self.setting.costs.pv_life_years
        times = years.simulated
        left_kw = (
            b.standing("pv_kw", times) * health(loss, life_years, b.year, times) for b in builds
        )
        return {at.PV: sum(left_kw, 0.0)}

    def first_year_kwh(self, design: Design, weather: Weather) -> float:
        """What all the PV could give, old and new."""
        if not self.runs_in(design):
            return 0.0
        lanes = self.lanes(self.case.builds(self.case.row(design)[None]), FIRST_YEAR, 0.0)
        return float(np.sum(lanes[at.PV]) * weather.pv_per_kw.sum())

    def assets(self, build: Build, use: Use) -> list[Asset]:
        return [prices.pv_array(build.sizes["pv_kw"], self.setting.costs)]

    def usual(self, design: Design) -> Mapping[str, float]:
        """As much as makes the demand."""
        capacity_factor = max(float(self.case.weather.pv_per_kw.mean()), LEAST_CAPACITY_FACTOR)
        return {"pv_kw": self.setting.site.mean_kw / capacity_factor}

    def first_look(self, mix: Mix, usual: Mapping[str, float]) -> Mapping[str, float]:
        return {"pv_kw": mix.pv * usual["pv_kw"]}

    def name(self, design: Design) -> str | None:
        return f"{rating(design.pv_kw)} of PV"

    def short_name(self, design: Design) -> str | None:
        return f"PV {rating(design.pv_kw)}"

    def lines(self, plant: Plant) -> Mapping[str, str]:
        if not plant.design.pv_kw:
            return {}
        yearly_kwh = self.case.weather.pv_per_kw.sum()
        return {"PV": f"{rating(plant.design.pv_kw)}, {yearly_kwh:,.0f} kWh a year for each kW"}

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
        return "costs.pv", "plan.future.pv", *of_the_array

    def sliders(self, plant: Plant) -> list[Slider]:
        return [Slider("pv_kw", "PV (kW)", 1.5 * self.usual(plant.design)["pv_kw"])]
