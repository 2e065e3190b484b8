import numba
import numpy as np
import pytest

from engine.equipment.gensets import build_fleet
from engine.equipment.parameters import Diesel, Genset
from engine.plant.kernel.commitment import BY_TABLE, MOST, commitment, looked_up


@numba.njit
def chosen(table, lookup, needs_kw, outputs_kw):
    return [looked_up(table, lookup, needs_kw[at], outputs_kw[at]) for at in range(len(needs_kw))]


@pytest.mark.parametrize("units", [3, 6, 12])
def test_the_table_gives_the_cheapest_of_all_combinations(units):
    rng, diesel = np.random.default_rng(units), Diesel(om_per_kw_hour=0.01)
    kinds = tuple(
        Genset(rated_kw=kw, fuel_l_per_kwh=rng.uniform(0.2, 0.4), min_load=rng.uniform(0, 0.5))
        for kw in rng.uniform(50, 900, units)
    )
    gensets, every = commitment(kinds, diesel), build_fleet(kinds).table
    needs_kw = rng.uniform(0, every.capacity_kw[-1], 2000)
    outputs_kw = needs_kw * rng.random(2000)
    at = chosen(gensets.table, gensets.lookup, needs_kw, outputs_kw)

    made_kw = np.maximum(outputs_kw[:, None], every.least_kw)
    litres = every.least_fuel_l + every.fuel_l_per_kwh * (made_kw - every.least_kw)
    cost = 1.2 * litres + 0.008 * made_kw + (0.01 + 458 / 60_000) * every.capacity_kw
    cost[needs_kw[:, None] > every.capacity_kw] = np.inf
    assert gensets.way == BY_TABLE
    assert (gensets.table[at, MOST] >= needs_kw).all()
    own = cost[np.arange(2000), [gensets.pairs[index][0] for index in at]]
    assert own == pytest.approx(cost.min(axis=1), rel=2e-4)
