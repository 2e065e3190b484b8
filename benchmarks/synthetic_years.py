"""A measured year beside the synthetic years that a risk study makes from it.

Ouessant is included if MELTEMI_TEST_DATA names a folder with ouessant.toml.
"""

import os
from pathlib import Path

import numpy as np

from engine import Project, open_project
from engine.compare import risk
from engine.compare.designs import named_plant
from engine.compare.risk import PERCENTILES, assess
from engine.site.profile import calm_spells_h

_CERTAIN = {"fuel_price": [0, 0], "capital": [0, 0], "demand": [0, 0]}
_SAME_MEANS = {"wind_variation": 0, "sun_variation": 0}


def figures(project: Project) -> dict[str, tuple[float, list[float], list[float]]]:
    """The measured year's, then P10, P50 and P90 with the same means and with varying ones."""
    variants = [project.with_values({"risk": _CERTAIN | more}) for more in (_SAME_MEANS, {})]
    rows = {}
    for study in ("wind-hydro", "microgrid"):
        outlooks = [assess(named_plant(variant, study)) for variant in variants]
        same, varied = (
            np.percentile(100 * outlook.runs["renewable_share"], PERCENTILES).tolist()
            for outlook in outlooks
        )
        measured = 100 * outlooks[0].plant.planned.renewable_share
        rows[f"{study}, renewable %"] = measured, same, varied
    same, varied = (
        np.percentile([max(calm_spells_h(w)) for w in risk.winds(variant)], PERCENTILES).tolist()
        for variant in variants
    )
    measured = max(calm_spells_h(project.setting().site.wind))
    return rows | {"longest calm, h": (measured, same, varied)}


def main() -> None:
    ouessant = Path(os.environ.get("MELTEMI_TEST_DATA", "")) / "ouessant.toml"
    sources: list[str | Path] = ["sand-point", *([ouessant] if ouessant.is_file() else [])]
    for project in map(open_project, sources):
        for name, (measured, *spreads) in figures(project).items():
            same, varied = (" / ".join(f"{value:.1f}" for value in row) for row in spreads)
            print(f"{project.name}, {name}: {measured:.1f}; same means {same}; varying {varied}")


if __name__ == "__main__":
    main()
