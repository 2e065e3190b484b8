import numpy as np

from engine.site.profile import calm_spells_h, seasonal_days
from engine.site.site import WindYear


def test_calm_spells_are_runs_under_four_metres_a_second():
    speeds_ms = np.full(8760, 4.0)
    speeds_ms[:3], speeds_ms[100:150], speeds_ms[-1] = 0, 3.9, 1
    assert list(calm_spells_h(WindYear(speeds_ms, False, 10, 0.1, 1.225))) == [3, 50, 1]


def test_summer_is_in_the_other_half_of_the_year_in_the_south():
    values = np.zeros(8760)
    values[151 * 24 : 243 * 24] = np.tile(np.arange(24), 92)  # June to August
    north, south = seasonal_days(values, False), seasonal_days(values, True)
    assert list(north["Summer"]) == list(south["Winter"]) == list(range(24))
    assert not north["Winter"].any()
