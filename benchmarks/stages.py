"""Plan's search with stages: against one without, against PyPSA, and its memory."""

import sys
import time
from collections.abc import Callable

import psutil

from benchmarks.plan import MOST_MB, as_linear_programme, cpu_seconds, sites, solved_by_pypsa
from benchmarks.plan_accuracy import SITES, site
from engine import Project, open_project, optimize
from engine.money.life_cycle import Periods, worth_by_year
from engine.project.model import case_of
from engine.studies.plan.result import result_of
from engine.studies.plan.search import choose, first_answer
from engine.support.arrays import HOURS

MOST_FOR_TWO, MOST_FOR_FOUR, LEAST_RATIO = 4, 10, 200
_TWO, _FOUR = (2033,), (2031, 2035, 2040)


def _in_stages(project: Project, years: tuple[int, ...]) -> Project:
    return project.with_values({"plan.stages": [{"year": year} for year in years]})


def _projects() -> dict[str, Project]:
    """Without a budget, which one stage might not meet."""
    projects = {name: open_project(name) for name in ("atlantic-island", "sand-point", "village")}
    projects |= {name: site(name) for name in SITES if name.startswith("staged")}
    return {
        name: own.with_values({"plan.goals.max_capital": None}) for name, own in projects.items()
    }


def memory() -> bool:
    """It runs first, while the process holds nothing else."""
    process, most_mb = psutil.Process(), 0.0

    def watch(_: object) -> None:
        nonlocal most_mb
        most_mb = max(most_mb, process.memory_info().rss / 1e6)

    for project in _projects().values():
        optimize("plan", _in_stages(project, _FOUR), watch)
    print(f"Memory while searching four stages {most_mb:.0f} MB")
    return most_mb <= MOST_MB


def against_one_stage() -> bool:
    is_met = True
    for name, project in _projects().items():
        one_s, two_s, four_s = (
            cpu_seconds("plan", _in_stages(project, years))[0] for years in ((), _TWO, _FOUR)
        )
        ratios = f"two {two_s / one_s:.1f} times, four {four_s / one_s:.1f} times"
        print(f"{name}: one stage {one_s:.2f} s; {ratios}", flush=True)
        is_met &= two_s <= MOST_FOR_TWO * one_s and four_s <= MOST_FOR_FOUR * one_s
    return is_met


def _first_answer_seconds(project: Project) -> float:
    """The least of five moves of the fuel price."""
    earlier, seconds = choose(case_of(project)), []
    for step in range(1, 6):
        case = case_of(project.with_values({"diesel.fuel_price_per_l": 1.3 + step / 10}))
        started = time.perf_counter()
        design = first_answer(case, earlier)
        assert design
        result_of(case, design).summary()
        seconds.append(time.perf_counter() - started)
    return min(seconds)


def first_answers() -> bool:
    """The engine's part of a move of a slider. It only reports: `slider` times the whole page."""
    project = open_project("atlantic-island")
    one_s, two_s, four_s = (
        _first_answer_seconds(_in_stages(project, y)) for y in ((), _TWO, _FOUR)
    )
    print(
        f"First answer {1e3 * one_s:.0f} ms; two stages {1e3 * two_s:.0f}, four {1e3 * four_s:.0f}"
    )
    return True


def against_pypsa() -> bool:
    """Two periods, of which the second has half as much load again."""
    name, (project, turbine) = next(iter(sites().items()))
    first, added_kw = project.plan.future.start_year, project.setting().site.mean_kw / 2
    worth = worth_by_year(Periods.whole(project.finance))[:, 0]
    early = float(worth[: _TWO[0] - first].sum() / worth.sum())
    periods = [
        {"year": first, "added_kw": 0.0, "weight": early},
        {"year": _TWO[0], "added_kw": added_kw, "weight": 1 - early},
    ]
    peer = solved_by_pypsa(as_linear_programme(project, turbine) | {"periods": periods})
    load = {"name": "More", "from_year": _TWO[0], "annual_kwh": HOURS * added_kw}
    staged = _in_stages(project, _TWO).with_values(
        {"plan.loads": [load], "plan.search.models": [turbine]}
    )
    own_s, own = cpu_seconds("plan", staged)
    bound = (
        1000 * peer["yearly_cost"] / (own["energy"]["load_kwh"] + (1 - early) * HOURS * added_kw)
    )
    print(
        f"{name}: PyPSA {peer['seconds']:.0f} s for a bound of {bound:.1f} per MWh; "
        f"Plan {own_s:.2f} s for {1000 * own['money']['lcoe_per_kwh']:.1f}: "
        f"{peer['seconds'] / own_s:.0f} times"
    )
    return peer["seconds"] >= LEAST_RATIO * own_s


def main() -> int:
    """Arguments name the parts to run; without any, all do."""
    parts: list[Callable[[], bool]] = [memory, first_answers, against_one_stage, against_pypsa]
    outcomes = [part() for part in parts if part.__name__ in sys.argv[1:] or not sys.argv[1:]]
    return int(not all(outcomes))


if __name__ == "__main__":
    sys.exit(main())
