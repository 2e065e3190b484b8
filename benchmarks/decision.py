"""Compare and risk, against one run of the wind–hydro search on the same island."""

import timeit
from collections.abc import Callable
from functools import partial

from engine import Project, compare, open_project, optimize, risk
from engine.compare.comparison import Comparison, compare_options
from engine.compare.options import known_options
from engine.compare.tables import options_html


def _known(project: Project) -> None:
    earlier = {row.name: row.keys for row in compare_options(project).rows if row.keys}
    dearer = project.with_values({"diesel.fuel_price_per_l": 0.88})
    options_html(Comparison(dearer, known_options(dearer, earlier)))


def main() -> None:
    compare("andros-house")  # loads the kernels
    for preset in ("ikaria-1999", "sand-point", "agios-efstratios-1"):
        project = open_project(preset)
        runs: dict[str, Callable[[], object]] = {
            "wind–hydro search": partial(optimize, "wind-hydro", open_project(preset, {"seed": 1})),
            "first comparison": partial(compare, project),
            "another fuel price": partial(
                compare, project.with_values({"diesel.fuel_price_per_l": 0.77})
            ),
            "a move, before any search": partial(_known, project),
            "100 risk runs": partial(risk, "plan", project),
        }
        seconds = {name: timeit.timeit(run, number=1) for name, run in runs.items()}
        unit_s = seconds["wind–hydro search"]
        print(
            preset,
            *(f"{name} {s:.1f} s ({s / unit_s:.1f})" for name, s in seconds.items()),
            sep="; ",
        )


if __name__ == "__main__":
    main()
