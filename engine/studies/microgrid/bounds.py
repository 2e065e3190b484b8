"""What a design cannot beat, known without simulating it.

An ideal dispatch has no reserve, minimum load, converter limit or self-discharge, starts full and
discharges whenever it can. No real dispatch leaves less to the gensets or unmet.
"""

from dataclasses import dataclass

import numpy as np

from engine.money import prices
from engine.money.discounting import present_value_factor, real_rate
from engine.money.life_cycle import Asset, life_cycle_cost
from engine.plant.kernel.lanes import LANES
from engine.plant.kernel.step import higher, lower
from engine.studies.microgrid.model import TOLERANCE, capital_miss, fuel_scale_l
from engine.studies.microgrid.pricing import MicrogridPricing
from engine.studies.microgrid.space import BATTERY, MicrogridSpace, Positions
from engine.support.arrays import HOURS, Amount, Floats, aligned_zeros
from engine.support.compiled import compiled

_SOURCES = 5  # PV and four turbine types
_USABLE, _MOST_IN, _MOST_OUT, _ETA_IN, _ETA_OUT, _STORED, _PER_ETA_OUT, _BACKUP = range(
    _SOURCES * LANES, (_SOURCES + 8) * LANES, LANES
)


@compiled
def _run_ideal(s: Floats, load_kw: Floats, output_kw: Floats) -> None:
    for hour in range(HOURS):
        load, pv, first = load_kw[hour], output_kw[hour, 0], output_kw[hour, 1]
        second, third, fourth = output_kw[hour, 2], output_kw[hour, 3], output_kw[hour, 4]
        for i in range(LANES):
            net = load - s[i] * pv - s[LANES + i] * first - s[2 * LANES + i] * second
            net -= s[3 * LANES + i] * third + s[4 * LANES + i] * fourth
            deficit, stored = higher(net, 0.0), s[_STORED + i]
            out = lower(lower(deficit, s[_MOST_OUT + i]), stored * s[_ETA_OUT + i])
            gain = lower(deficit - net, s[_MOST_IN + i]) * s[_ETA_IN + i]
            s[_STORED + i] = lower(stored + gain - out * s[_PER_ETA_OUT + i], s[_USABLE + i])
            s[_BACKUP + i] += deficit - out


@dataclass(frozen=True, eq=False)
class Floors:
    """Generation and battery × converter × fleet; an axis that does not matter has length one."""

    npc: Floats  # of a design that keeps to the limits
    miss: Floats
    most_renewable_share: Floats


class Bounds:
    def __init__(self, pricing: MicrogridPricing, space: MicrogridSpace) -> None:
        self.pricing, self.space = pricing, space
        system, setting = pricing.system, pricing.setting
        finance, diesel = setting.finance, setting.diesel
        self.rate = real_rate(finance.discount_rate, finance.inflation)
        self.at_end = (1 + self.rate) ** -finance.years
        self.output_kw = np.zeros((HOURS, _SOURCES))
        self.output_kw[:, : 1 + len(system.turbines)] = np.column_stack(
            [system.pv_per_kw, *system.turbine_kw]
        )

        kinds, counts = space.banks.T
        banks = [
            prices.battery_bank(pricing.battery_types[kind], count, 0.0, setting.costs)
            for kind, count in zip(kinds, counts, strict=True)
        ]
        self.bank_capital, self.bank_npc = np.array([self._least([bank]) for bank in banks]).T
        converters = prices.converter(space.converter.values, setting.costs)
        self.converter_capital, self.converter_npc = self._least([converters])

        # Replacements less salvage are at least the life used up, valued at the project's end.
        rated_kw = np.array([sum(k.rated_kw * k.count for k in fleet) for fleet in space.gensets])
        worth_per_kw = diesel.replacement_per_kw * self.at_end
        wear = worth_per_kw * finance.years / diesel.life_hours if self.rate >= 0 else 0.0
        self.fleet_capital = rated_kw * diesel.capital_per_kw
        self.fleet_npc = self.fleet_capital - rated_kw * worth_per_kw
        self.fleet_kw = rated_kw
        # No kWh is cheaper than the best unit's at full load.
        self.l_per_kwh = np.array(
            [
                min((k.idle_fuel_l_per_kwh + k.fuel_l_per_kwh for k in fleet), default=0.0)
                for fleet in space.gensets
            ]
        )
        upkeep = diesel.om_per_mwh / 1000 + diesel.om_per_kw_hour
        fuel = pricing.boiler(self.l_per_kwh).npc
        self.npc_per_kwh = fuel + upkeep * present_value_factor(self.rate, finance.years) + wear

    def _least(self, assets: list[Asset]) -> tuple[Amount, Amount]:
        """Capital, and NPC over the calendar life: use can only bring a replacement forward."""
        setting = self.pricing.setting
        parts = [
            life_cycle_cost(a, setting.finance)
            for a in prices.with_other_costs(assets, setting.costs)
        ]
        npc = sum(part.npc for part in parts)
        if self.rate < 0:  # an earlier replacement is then a cheaper one
            npc = sum(part.capital * (1 - self.at_end) + part.om for part in parts)
        return sum(part.capital for part in parts), npc

    def backup_kwh(self, at: Positions) -> Floats:
        """The least that gensets must make or load go unmet, for rows of generation and battery."""
        system, space = self.pricing.system, self.space
        kinds, counts = space.banks[at[:, BATTERY]].T
        inverter = system.rules.converter_efficiency
        traits = [
            (
                m.usable_kwh,
                m.charge_kw or m.kw,
                m.kw * inverter,
                m.efficiencies[0],
                m.efficiencies[1] * inverter,
            )
            for m in system.batteries
        ]
        usable, most_in, most_out, eta_in, eta_out = np.array(traits)[kinds].T
        rows = {
            0: space.pv.values[at[:, 0]],
            **{(1 + kind) * LANES: n for kind, n in enumerate(space.turbine_counts(at).T)},
            _USABLE: counts * usable,
            _STORED: counts * usable,
            _MOST_IN: counts * most_in,
            _MOST_OUT: counts * most_out,
            _ETA_IN: eta_in,
            _ETA_OUT: eta_out,
            _PER_ETA_OUT: 1 / eta_out,
        }
        blocks = -(-len(at) // LANES)
        lanes, padded = aligned_zeros((blocks, _BACKUP + LANES)), np.zeros(blocks * LANES)
        for start, values in rows.items():
            padded[: len(at)] = values
            lanes[:, start : start + LANES] = padded.reshape(blocks, LANES)
        for block in lanes:
            _run_ideal(block, system.site.load_kw, self.output_kw)
        return lanes[:, _BACKUP:].ravel()[: len(at)]

    def fixed(self, at: Positions) -> tuple[Floats, Floats]:
        """Capital and least NPC of generation and battery."""
        space = self.space
        assets = self.pricing.generation(space.pv.values[at[:, 0]], space.turbine_counts(at))
        capital, npc = self._least(assets)
        return capital + self.bank_capital[at[:, BATTERY]], npc + self.bank_npc[at[:, BATTERY]]

    def floors(self, capital: Floats, npc: Floats, backup_kwh: Floats) -> Floors:
        limits, demand_kwh = self.pricing.study.limits, self.pricing.setting.site.demand_kwh
        capital = (
            capital[:, None, None]
            + np.reshape(self.converter_capital, (-1, 1))
            + self.fleet_capital
        )
        npc = npc[:, None, None] + np.reshape(self.converter_npc, (-1, 1)) + self.fleet_npc
        # Unmet load is a capacity shortage too, so the tighter of the two limits holds for it.
        allowed = min(limits.max_unmet, limits.max_shortage) + 4 * TOLERANCE
        diesel_share = np.maximum(backup_kwh[:, None, None] / demand_kwh - allowed, 0.0)

        # Saving diesel by leaving more load unmet misses that limit by as much, so these all hold.
        miss = diesel_share - self.fleet_kw * HOURS / demand_kwh
        least_share = limits.min_renewable_share
        miss = np.maximum(
            miss, np.minimum(diesel_share - 1 + least_share, least_share - 2 * TOLERANCE)
        )
        if limits.max_fuel_l is not None:
            l_per_kwh = np.maximum(self.l_per_kwh, 1e-12)
            too_much = diesel_share - limits.max_fuel_l / (l_per_kwh * demand_kwh)
            miss = np.maximum(
                miss, too_much * np.minimum(l_per_kwh * demand_kwh / fuel_scale_l(demand_kwh), 1)
            )
        return Floors(
            npc=npc + diesel_share * demand_kwh * self.npc_per_kwh,
            miss=np.maximum(miss, 0.0) + capital_miss(capital, limits) - 4 * TOLERANCE,
            most_renewable_share=1 - diesel_share,
        )
