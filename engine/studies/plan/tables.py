"""Tables of Plan."""

import numpy as np
import pandas as pd

from engine.studies.plan.model import GOALS, PlanModel
from engine.studies.plan.search import PlanChoice


def kept_designs(model: PlanModel, choice: PlanChoice) -> pd.DataFrame:
    """For programs: the best designs and a sample of the rest, best first, by their keys."""
    frames = []
    for batch in choice.kept:
        designs = pd.DataFrame(model.design(batch.group, row) for row in batch.rows)
        figures = batch.measures._asdict()
        del figures["diesel_share"]
        misses = batch.measures.misses(model.brief.goals)
        frames.append(
            designs.assign(
                **figures, fuel_l=batch.year.genset_fuel_l, feasible=~misses.any(axis=1)
            ).join(pd.DataFrame(misses, columns=GOALS))
        )
    table = pd.concat(frames, ignore_index=True).drop_duplicates(list(choice.best.design._fields))
    is_best = np.all(
        [table[key] == value for key, value in choice.best.design._asdict().items()], axis=0
    )
    if model.brief.has_hill is None and not choice.best.design.has_hydro:
        is_shown = table[["hydro_kw", "pump_kw", "reservoir_kwh"]].sum(axis=1) == 0
        table, is_best = table[is_shown], is_best[is_shown]
    goals = list(GOALS)
    table = table.assign(other=~is_best).sort_values(["other", *goals, "npc"], ignore_index=True)
    return table.drop(columns=["other", *goals])
