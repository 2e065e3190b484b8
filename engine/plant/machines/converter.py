"""The converter, which links all that is on the DC bus to the load."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.money import prices
from engine.money.life_cycle import Asset
from engine.plant.builds import Build, Design, standing
from engine.plant.kernel import lanes as at
from engine.plant.machines.machine import Machine, Mix, Size, Slider, Use
from engine.support.arrays import Amount
from engine.support.errors import InputError
from engine.support.formatting import listed, power, rating

if TYPE_CHECKING:
    from engine.plant.life import Plant
    from engine.plant.parameters import Machines
    from engine.plant.years import Years

_PRICE = "costs.converter_per_kw"


class Converter(Machine):
    key = "converter"
    parts = (
        Size(
            "converter_kw",
            "Converter",
            "kW",
            "Links the battery, and any PV on DC, to the load.",
            "the converter",
        ),
    )

    def _on_dc(self, design: Design) -> dict[Machine, float]:
        """The machines that have a rating there."""
        sizes = self.case.sizes_of(self.case.row(design)[None])
        ratings = {machine: float(np.sum(machine.dc_kw(sizes))) for machine in self.case.machines}
        return {machine: rated_kw for machine, rated_kw in ratings.items() if rated_kw}

    def existing(self, given: Design, table: Machines, key: str) -> Design:
        """PV or a battery that works today has a converter, even if nobody names it."""
        if table.converter_kw is not None:
            return given
        return given.but(converter_kw=max(self._on_dc(given).values(), default=0.0))

    def refuse(self, design: Design) -> None:
        case, times = self.case, self.case.timeline.times
        builds = case.builds(case.row(design)[None])
        lacks = np.broadcast_to(standing(builds, "converter_kw", times) == 0, (1, len(times)))[0]
        if not lacks.any():
            return
        cut_off = [
            (machine.sizes()[0].noun, year)
            for machine in case.machines
            for build in builds
            if np.any(machine.dc_kw(build.sizes))
            for year in np.flatnonzero(lacks * build.during(np.ones(1), times)[0])[:1]
        ]
        if cut_off:
            nouns, first = list(dict(cut_off)), min(year for _, year in cut_off)
            when = f" in {case.timeline.calendar[first]}" if first else ""
            raise InputError(
                f"There is no converter to link {listed(nouns)} to the load{when}. Give "
                f"plan.converter_kw{', or that of a stage,' if first else ''} a size."
            )

    def lanes(
        self, builds: Sequence[Build], years: Years, cycles_per_year: Amount
    ) -> Mapping[Any, Amount]:
        return {at.CONVERTER: standing(builds, "converter_kw", years.simulated)}

    def assets(self, build: Build, use: Use) -> list[Asset]:
        rated_kw, local = build.sizes["converter_kw"], self.case.prices
        return [local.sized(prices.converter(rated_kw, local.costs), _PRICE, rated_kw)]

    def first_look(self, mix: Mix, usual: Mapping[str, float]) -> Mapping[str, Amount]:
        mean_kw = self.setting.site.mean_kw
        # With hydro, PV's surplus passes the converter on its way to the pumps.
        for_pv = np.minimum(mix.pv * usual["pv_kw"] / mean_kw, np.where(mix.reservoir_h, 2.2, 1.2))
        for_pv *= self.case.pv.allowed_options()[0] == "dc"
        for_battery = np.minimum(mix.battery_h / 2, 1.7 if self.table.limits.grid_forming else 1.3)
        return {"converter_kw": np.maximum(for_battery, for_pv) * mean_kw}

    def most(self) -> Mapping[str, float]:
        search = self.table.search
        if search.converter_kw.max != 0 or self.case.existing.converter_kw:
            return {}
        may_be_on_ac = "ac" in self.case.pv.allowed_options()
        on_dc = ("battery_kwh",) if may_be_on_ac else ("pv_kw", "battery_kwh")
        if held := [f"plan.search.{key}" for key in on_dc if getattr(search, key).min]:
            raise InputError(f"{listed(held)} needs a converter, which is held at zero.")
        return dict.fromkeys(on_dc, 0.0)

    def name_if_alone(self, design: Design) -> str | None:
        return f"{rating(design.converter_kw)} of converter"

    def lines(self, plant: Plant) -> Mapping[str, str]:
        new_kw, old_kw = plant.design.converter_kw, self.case.existing.converter_kw
        besides = f", besides the {power(old_kw)} that exists" if old_kw else ""
        return {"Converter": rating(new_kw) + besides} if new_kw else {}

    def assumptions(self, plant: Plant) -> list[str]:
        return [
            f"Existing converter: {power(own.design.converter_kw)}, for its PV or battery."
            for own in self.case.owned
            if own.design.converter_kw and own.table.converter_kw is None
        ]

    def keys_used(self, plant: Plant) -> Sequence[str]:
        keys = "costs.converter", "plan.operation.converter_eff", "plan.future.price_trend.conv"
        return keys if self.runs_in(plant.design) else ()

    def sliders(self, plant: Plant) -> list[Slider]:
        """A search sizes it unasked, so only a design of the user's own has one."""
        slider = Slider("converter_kw", "Converter (kW)", self.setting.site.peak_kw)
        return [slider] if self.table.has_design else []
