"""For how long the critical load is served once fuel deliveries stop, from each day of the year."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from engine.plant.builds import Design
from engine.plant.case import Case
from engine.plant.kernel import lanes as at
from engine.plant.kernel.hours import run_fuel_stops
from engine.plant.life import Life, life_of
from engine.plant.simulation import one_year_of
from engine.support.arrays import HOURS, Floats, read_only


@dataclass(frozen=True, eq=False)
class Resilience:
    """In the project's first year, by the day on which deliveries stop. A year is the most."""

    days: Floats
    today_days: Floats
    whole_load_days: Floats  # if no load were shed

    def summary(self) -> dict[str, float]:
        return {
            "worst_days": float(self.days.min()),
            "median_days": float(np.median(self.days)),
            "today_worst_days": float(self.today_days.min()),
        }


@lru_cache(maxsize=32)
def _days(question: Case, design: Design, tank_l: float, critical_share: float) -> Floats:
    life = life_of(case := replace(question), design, with_today=False)
    cycles, bought = float(life.evaluation.cycles_per_year[0]), int(life.bought[0])
    lanes, group = one_year_of(case, case.row(design), 0, cycles, bought)
    state = {
        at.STORED: life.totals.start_kwh[0],
        at.PUMPED: life.totals.start_reservoir_kwh[0],
        at.FUEL_LEFT: tank_l,
        at.CRITICAL: critical_share,
    }
    return read_only(run_fuel_stops({**lanes, **state}, group, np.arange(0, HOURS, 24)) / 24)


def resilience_of(life: Life) -> Resilience | None:
    """None unless the project says how much fuel is in store."""
    tank_l, share = life.case.setting.diesel.tank_l, life.case.brief.table.goals.critical_share
    if tank_l is None:
        return None
    asked = (life, share), (life.today or life, share), (life, 1.0)
    return Resilience(*(_days(own.case.for_runs, own.design, tank_l, part) for own, part in asked))
