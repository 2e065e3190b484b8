"""What the owner sells at P90 and P99: in weather that is exceeded 90 or 99 times in a hundred.

The errors of wind, sun and rivers are taken as normal and independent. Of all the cases that are
equally unlikely, the one that sells least is the percentile. That is the first-order reliability
method, and takes a few runs where sampling would take thousands.
"""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from engine.plant.builds import Design
from engine.plant.case import Case
from engine.plant.draws import climate_of, resources, with_wind
from engine.plant.life import Life
from engine.plant.owner import Owner, owner_of
from engine.plant.scenario import Scenario
from engine.search.threads import SharedRuns
from engine.site.site import scaled_wind
from engine.support.arrays import Floats

# Between two cases, which misses at most 2% of the fall. It is doubled if one of three may rise.
_STEP_DEG = 22.5


class Level(NamedTuple):
    exceeded: float  # the chance that it is
    years: int  # over which the weather is averaged


P90, P90_TEN_YEARS, P99 = Level(0.9, 1), Level(0.9, 10), Level(0.99, 1)


def _depends_on(case: Case, design: Design) -> NDArray[np.bool_]:
    """Whether the plant, old and new, depends on the wind, the sun and rivers."""
    used = resources(case, design)
    has_river = any(own.yearly_variation and own.runs_in(design) for own in case.machines)
    return np.array(["wind" in used, "solar" in used, has_river])


def _directions(case: Case, design: Design) -> Floats:
    """Row × (wind, sun, rivers): how far each falls.

    One that the island uses already may rise too, since more of it leaves less to sell.
    """
    axes, may_rise = np.eye(3)[_depends_on(case, design)], _depends_on(case, case.nothing_new)
    if len(axes) < 2:
        one = axes.sum(axis=0, keepdims=True)
        return np.vstack([one, -one]) if may_rise.any() else one
    step = _STEP_DEG * (len(axes) - 1 if may_rise.any() else 1)
    around = np.radians(np.arange(0, 360, step))
    up = np.radians(np.arange(-90, 91, step) if len(axes) > 2 else [0])
    around, up = (own.ravel() for own in np.meshgrid(around, up))
    points = np.column_stack([np.cos(around) * np.cos(up), np.sin(around) * np.cos(up), np.sin(up)])
    falls = np.unique(points.round(9) + 0.0, axis=0)[:, : len(axes)] @ axes
    return np.asarray(falls[((falls >= 0) | may_rise).all(axis=1)])


def _simulated(life: Life, level: Level) -> Owner:
    case, design = life.case.for_runs, life.design
    climate, directions = climate_of(case), _directions(case, design)
    used = resources(case, design)
    spreads = climate.spread("wind"), climate.spread("solar")
    # Where a file's other years are poorer than the island's own, theirs is the long-term mean.
    means = [min(climate.own_mean(own), 1.0) if own in used else 1.0 for own in ("wind", "solar")]
    falls = scipy.special.ndtri(level.exceeded) * directions
    factors = np.maximum(1 - falls[:, :2] * [own.over(level.years) for own in spreads], 0.05)
    (wind, sun), wetness = (means * factors).T, -falls[:, 2] / np.sqrt(level.years)
    levels, which = np.unique(wind, return_inverse=True)
    weathers = tuple(with_wind(case, scaled_wind(case.setting.site.wind, own)) for own in levels)
    scenario = Scenario(weathers, which[:, None], sun[:, None], wetness=wetness[:, None])
    is_steady = not _depends_on(case, case.nothing_new).any()
    return owner_of(case, design, scenario, life.owner.today if is_steady else None)


_kept = SharedRuns[Owner](48)


def poor_years(life: Life, level: Level) -> Owner:
    """With a row for each of the equally unlikely cases."""
    return _kept.outcome(
        (life.case.for_runs, life.design, level), lambda _: _simulated(life, level)
    )


@lru_cache(maxsize=16)
def _overrun(case: Case, design: Design, capital_factor: float) -> Owner:
    return owner_of(case, design, replace(case.as_planned, capital_factor=capital_factor))


def overrun(case: Case, design: Design, capital_factor: float) -> Owner:
    """In the weather as planned, with machines that cost so many times as much."""
    return _overrun(case.for_runs, design, capital_factor)
