"""Pumped hydro on the island's hill: reversible units, further pumps and two reservoirs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.charts import style
from engine.equipment.waterway import HydroTraits
from engine.money import prices
from engine.money.life_cycle import Asset, altered
from engine.plant.builds import Build, Design, standing
from engine.plant.kernel import lanes as at
from engine.plant.machines.machine import (
    FIRM_HOURS,
    Assumption,
    Flow,
    Level,
    Machine,
    Mix,
    Size,
    Slider,
    Use,
)
from engine.support.arrays import Amount, Floats
from engine.support.declarations import converted, scaled
from engine.support.errors import InputError
from engine.support.formatting import money, number, percent, power, rating, stored

if TYPE_CHECKING:
    from engine.plant.case import Case
    from engine.plant.life import Plant
    from engine.plant.parameters import Machines
    from engine.plant.years import Years

_PRICES = ("hydro_per_kw", "pump_per_kw", "reservoirs_per_kwh", "reservoir_per_m3", "pipe_per_m2")
_NO_HILL = "but the island has no hill (island.has_hill)."


def _at_other_prices(case: Case, factor: float) -> Case:
    costs = scaled(case.brief.table.costs, factor, "hydro_fixed")
    return case.with_costs(factor, *_PRICES).with_tables(costs=costs)


class PumpedHydro(Machine):
    parts = (
        Size("hydro_kw", "Hydro", "kW", "Reversible units, which pump as well.", "hydro"),
        Size("pump_kw", "Further pumps", "kW", "Besides the reversible units.", "the pumps"),
        Size("reservoir_kwh", "Reservoir", "kWh", "Usable, as electricity out.", "autonomy"),
    )
    flows = (
        Flow("Hydro", style.STORE, "hydro_kw", "firm"),
        Flow("Pumping", style.CHARGING, "pumping_kw", "use"),
    )
    assumptions_in_doubt = (
        Assumption(
            "hydro",
            "Hydro price",
            _at_other_prices,
            lambda plant, factor: plant.capital_of("Hydro", factor),
            applies=lambda case: case.brief.has_hill,
        ),
    )
    key = noun = "hydro"
    is_store = True
    has_fixed_cost = True

    @property
    def is_held(self) -> bool:
        """Whether the search must build some."""
        return any(getattr(self.table.search, size.key).min for size in self.sizes())

    def traits(self, design: Design) -> HydroTraits:
        """Of the whole plant, old and new."""
        old = self.case.existing
        hydro_kw, pump_kw = (np.array([design[key] + old[key]]) for key in ("hydro_kw", "pump_kw"))
        return self.case.brief.waterway.traits(hydro_kw, pump_kw)

    def existing(self, given: Design, table: Machines, key: str) -> Design:
        if self.is_in(given) and not (given.hydro_kw and given.reservoir_kwh):
            raise InputError(f"Existing hydro needs both {key}.hydro_kw and {key}.reservoir_kwh.")
        if self.is_in(given) and self.case.brief.has_hill is False:
            raise InputError(f"{key}.hydro_kw is given, {_NO_HILL}")
        return given

    def refuse(self, design: Design) -> None:
        if self.is_in(design.total) and self.case.brief.has_hill is False:
            raise InputError(f"The design has pumped hydro, {_NO_HILL}")

    def lanes(
        self, builds: Sequence[Build], years: Years, cycles_per_year: Amount
    ) -> Mapping[Any, Amount]:
        if not any(self.is_in_any(build.sizes) for build in builds):
            return {}
        hydro_kw, pump_kw, reservoir_kwh = (
            standing(builds, size.key, years.simulated) for size in self.sizes()
        )
        hydro = self.case.brief.waterway.traits(hydro_kw, pump_kw)
        return {
            at.HYDRO: hydro.hydro_kw,
            at.RATED_HYDRO: hydro.hydro_kw,
            at.PUMPS: hydro.pumping_kw,
            at.RESERVOIR: reservoir_kwh,
            at.ROUND_TRIP: hydro.round_trip,
            at.PER_ROUND_TRIP: 1 / hydro.round_trip,
        }

    def firm_kw(self, builds: Sequence[Build], years: Years, cycles_per_year: Amount) -> Amount:
        lanes = self.lanes(builds, years, cycles_per_year)
        return np.minimum(lanes[at.HYDRO], lanes[at.RESERVOIR] / FIRM_HOURS) if lanes else 0.0

    @cached_property
    def _taken_m3(self) -> float:
        """What the plant that exists uses of the lakes."""
        if not (old_kwh := self.case.existing.reservoir_kwh):
            return 0.0
        return float(old_kwh / self.traits(self.case.nothing_new).kwh_per_m3[0])

    def assets(self, build: Build, use: Use) -> list[Asset]:
        waterway, local = self.case.brief.waterway, self.case.prices
        costs, is_estimate = local.costs, local.is_estimate("costs.hydro_per_kw")
        hydro_kw, pump_kw, reservoir_kwh = (build.sizes[size.key] for size in self.sizes())
        hydro = waterway.traits(hydro_kw, pump_kw)
        earlier = [own.sizes for own in use.stages if build.is_paid and own.year < build.year]
        earlier_kw, earlier_kwh = (
            sum((sizes[key] for sizes in earlier), 0.0) for key in ("hydro_kw", "reservoir_kwh")
        )
        taken_m3 = self._taken_m3 * build.is_paid + earlier_kwh / hydro.kwh_per_m3
        volume_m3 = reservoir_kwh / hydro.kwh_per_m3
        lakes_m3 = (
            np.maximum(waterway.upper_lake_m3 - taken_m3, 0.0),
            np.maximum(waterway.lake_m3 - taken_m3, 0.0),
        )
        mean_kw = self.setting.site.mean_kw * np.ravel(use.scenario.demand_factor)
        reservoirs = prices.reservoirs_price(
            (volume_m3, volume_m3), lakes_m3, hydro.kwh_per_m3, mean_kw, costs
        )
        parts = prices.hydro_plant(hydro_kw, pump_kw, reservoirs, hydro.pipe_m2, costs)
        length_m = waterway.pipe.count * waterway.length_m
        amounts: list[Amount] = [hydro_kw, pump_kw, reservoir_kwh, length_m]
        assets = [
            altered(part, group="Hydro", quantity=quantity, unit=unit, is_estimate=is_estimate)
            for part, quantity, unit in zip(parts, amounts, ("kW", "kW", "kWh", "m"), strict=True)
        ]
        if not (build.is_paid and self.table.costs.hydro_fixed):
            return assets
        # More pumps or a larger reservoir at a plant that exists make no new plant.
        has_plant = self.case.existing.hydro_kw + earlier_kw > 0
        size = np.where(has_plant, hydro_kw, hydro_kw + pump_kw + reservoir_kwh)
        fixed = np.where(size > 0, local.hydro_fixed * (1 + costs.island_markup), 0.0)
        line = Asset("Hydro, fixed cost", fixed, group="Hydro", markup=costs.island_markup)
        return [*assets, altered(line, is_estimate=local.is_estimate("plan.costs.hydro_fixed"))]

    def usual(self, design: Design) -> Mapping[str, float]:
        mean_kw = self.setting.site.mean_kw
        return {"hydro_kw": mean_kw, "pump_kw": mean_kw, "reservoir_kwh": 24 * mean_kw}

    def first_look(self, mix: Mix, usual: Mapping[str, float]) -> Mapping[str, Amount]:
        mean_kw = self.setting.site.mean_kw * (mix.reservoir_h > 0)
        return {
            "hydro_kw": 0.8 * mean_kw,
            "pump_kw": (mix.wind + mix.pv) * mean_kw,
            "reservoir_kwh": mix.reservoir_h * mean_kw,
        }

    def most(self) -> Mapping[str, float]:
        search, has_no_hill = self.table.search, self.case.brief.has_hill is False
        if self.is_held and has_no_hill:
            raise InputError(f"The search is held to pumped hydro, {_NO_HILL}")
        is_ruled_out = has_no_hill or 0 in (search.hydro_kw.max, search.reservoir_kwh.max)
        if is_ruled_out and not (self.is_held or self.is_in(self.case.existing)):
            return {size.key: 0.0 for size in self.sizes()}
        return {}

    def name(self, design: Design) -> str | None:
        if not design.hydro_kw:  # it adds to a plant that is there
            water = [f"{stored(design.reservoir_kwh)} of reservoir"] if design.reservoir_kwh else []
            pumps = [f"{rating(design.pump_kw)} of pumps"] if design.pump_kw else []
            return " with ".join([*water, *pumps])
        return f"{rating(design.hydro_kw)} of hydro with {stored(design.reservoir_kwh)} of water"

    def short_name(self, design: Design) -> str | None:
        return f"Hydro {rating(design.hydro_kw)}"

    def hourly(self, plant: Plant) -> Mapping[str, Floats]:
        stored_kwh = plant.year.record[at.RESERVOIR_KWH]
        return {
            "pumping_kw": plant.year.hourly_kw(at.PUMP_KW),
            "hydro_kw": plant.year.hourly_kw(at.HYDRO_KW),
            "reservoir_stored_kwh": stored_kwh,
            "upper_reservoir_m3": stored_kwh / self.traits(plant.design).kwh_per_m3,
        }

    def figures(self, plant: Plant) -> Mapping[str, Any]:
        hydro, reservoir_kwh = self.traits(plant.design), plant.design.reservoir_kwh
        has_turbines = bool(hydro.hydro_kw[0])
        return {
            "upper_reservoir_m3": reservoir_kwh / float(hydro.kwh_per_m3[0]),
            "autonomy_hours": reservoir_kwh / self.setting.site.mean_kw,
            "static_head_m": self.case.brief.waterway.head_m if has_turbines else None,
            "pipe_diameter_m": float(hydro.diameter_m[0]) if has_turbines else None,
            "hydro_round_trip": float(hydro.round_trip[0]) if has_turbines else None,
        }

    def levels(self, plant: Plant) -> list[Level]:
        stored_kwh, lanes = plant.year.record[at.RESERVOIR_KWH], plant.year.lanes
        return [Level("Reservoir", style.STORE, stored_kwh, lanes.get(at.RESERVOIR, 0.0))]

    def lines(self, plant: Plant) -> Mapping[str, str]:
        design, waterway = plant.design, self.case.brief.waterway
        if not self.is_in(design):
            return {}
        figures = self.figures(plant)
        pumps = f", and {rating(design.pump_kw)} of further pumps" if design.pump_kw else ""
        lines = {
            "Hydro": f"{rating(design.hydro_kw)} of reversible units{pumps}",
            "Reservoir": f"{stored(design.reservoir_kwh)}: {number(figures['upper_reservoir_m3'])} "
            f"m³ at a head of {waterway.head_m:g} m, or {number(figures['autonomy_hours'], 2)} h "
            "of autonomy",
        }
        if design.hydro_kw:
            lines["Pipe"] = (
                f"{waterway.length_m:,g} m long and {number(figures['pipe_diameter_m'], 2)} m "
                f"wide; {percent(figures['hydro_round_trip'])} of the energy pumped comes back"
            )
        return lines

    def warnings(self, plant: Plant) -> list[str]:
        design, old, notes = plant.design.total, self.case.existing, []
        whole_kw = design.hydro_kw + old.hydro_kw
        if self.is_in(design) and not (whole_kw and design.reservoir_kwh + old.reservoir_kwh):
            notes.append(
                "Pumped hydro needs both turbines and a reservoir; this one makes nothing."
            )
        if whole_kw and (most_kw := float(self.traits(design).hydro_kw[0])) < whole_kw:
            notes.append(
                f"The pipe is too narrow: it holds hydro output to about {power(most_kw)}."
            )
        return notes

    def _generates(self, design: Design) -> bool:
        return bool(design.total.hydro_kw or self.case.existing.hydro_kw)

    def assumptions(self, plant: Plant) -> list[str]:
        brief, costs, notes = self.case.brief, self.table.costs, []
        if self._generates(plant.design):
            if not brief.is_head_given:
                notes.append(f"Head: {brief.waterway.head_m:g} m, a typical value.")
            notes.append("Hydro turbines and pumps run at any part load, at one efficiency.")
        usual = converted(type(costs)().hydro_fixed, self.setting.exchange_rate)
        if self.is_in(plant.design.total) and costs.hydro_fixed == usual:
            amount = money(self.case.prices.hydro_fixed, self.setting.currency)
            notes.append(f"Any hydro plant costs {amount} besides its machines and reservoirs.")
        return notes

    def keys_used(self, plant: Plant) -> Sequence[str]:
        if not self._generates(plant.design):
            return ()
        costs = ("hydro", "pump", "reservoir", "pipe", "machine_om", "civil_om")
        return (*(f"costs.{name}" for name in costs), "plan.costs.hydro", "hill.")

    def sliders(self, plant: Plant) -> list[Slider]:
        """The page's Autonomy moves the reservoir."""
        has_none = self.case.brief.has_hill is False
        return [] if has_none else [Slider("hydro_kw", "Hydro (kW)", self.setting.site.peak_kw)]
