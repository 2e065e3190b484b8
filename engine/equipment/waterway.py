"""Pumped hydro of any size on one hill, with efficiencies that are constant through the year."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.equipment.parameters import HydroEfficiencies, Pipe
from engine.equipment.pumped_storage import (
    KW_PER_M3S_M,
    KWH_PER_M3_M,
    MAX_LOSS_SHARE,
    penstocks_by_flow,
    pipe_length_m,
)
from engine.support.arrays import Floats

TYPICAL_LOAD = 0.75  # of the running machines' rating, weighted by energy; assumed


class HydroTraits(NamedTuple):
    """One entry a design."""

    hydro_kw: Floats  # the most that the pipe lets the machines give
    pumping_kw: Floats  # and take, reversible units included
    round_trip: Floats
    kwh_per_m3: Floats
    diameter_m: Floats
    pipe_m2: Floats  # number × length × diameter


@dataclass(frozen=True)
class Waterway:
    head_m: float
    pipe: Pipe
    machines: HydroEfficiencies
    lake_m3: float  # of lower reservoir that exists; it may be infinite
    upper_lake_m3: float = 0.0

    @property
    def length_m(self) -> float:
        return pipe_length_m(self.pipe, self.head_m)

    def traits(self, hydro_kw: Floats, pump_kw: Floats) -> HydroTraits:
        """The pipe is sized for the larger of the two flows."""
        machines, kw_per_m3s = self.machines, KW_PER_M3S_M * self.head_m
        down_kw_per_m3s = kw_per_m3s * machines.generating_efficiency
        up_kw_per_m3s = kw_per_m3s / machines.pumping_efficiency
        down_m3s, up_m3s = hydro_kw / down_kw_per_m3s, (hydro_kw + pump_kw) / up_kw_per_m3s
        flow_m3s = np.maximum(down_m3s, up_m3s)
        flows, diameters, losses = np.log(penstocks_by_flow(self.pipe, self.head_m))
        at = np.log(np.maximum(flow_m3s, 1e-9))
        diameter_m = np.where(flow_m3s > 0, np.exp(np.interp(at, flows, diameters)), 0.0)
        loss_per_flow2 = np.exp(np.interp(at, flows, losses)) / self.head_m

        most_m3s = np.sqrt(MAX_LOSS_SHARE / loss_per_flow2)
        down_loss, up_loss = (
            loss_per_flow2 * (TYPICAL_LOAD * np.minimum(m3s, most_m3s)) ** 2
            for m3s in (down_m3s, up_m3s)
        )
        part_load = 1 - machines.part_load_drop * (1 - TYPICAL_LOAD) ** 2
        generating = machines.generating_efficiency * part_load * (1 - down_loss)
        pumping = machines.pumping_efficiency * part_load / (1 + up_loss)
        return HydroTraits(
            hydro_kw=np.minimum(hydro_kw, most_m3s * down_kw_per_m3s * (1 - MAX_LOSS_SHARE)),
            pumping_kw=np.minimum(
                hydro_kw + pump_kw, most_m3s * up_kw_per_m3s * (1 + MAX_LOSS_SHARE)
            ),
            round_trip=generating * pumping,
            kwh_per_m3=generating * KWH_PER_M3_M * self.head_m,
            diameter_m=diameter_m,
            pipe_m2=self.pipe.count * self.length_m * diameter_m,
        )
