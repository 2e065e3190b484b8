"""What programs and the command line call."""

from os import PathLike
from pathlib import Path

from engine.decide import results
from engine.decide.comparison import compare_options
from engine.decide.options import named_plant
from engine.decide.risk import assess
from engine.errors import InputError, suggestion
from engine.files import write_file
from engine.project import Project, open_project
from engine.report.writing import refuse_unknown_format, report_bytes
from engine.runs import STUDIES, Study
from engine.runs.result import Result
from engine.search import Progress

Source = Project | str | PathLike[str]


def _study(name: str) -> Study:
    if name not in STUDIES:
        raise InputError(f"'{name}' is not a study. {suggestion(name, STUDIES)}")
    return STUDIES[name]


def _project(source: Source) -> Project:
    return source if isinstance(source, Project) else open_project(source)


def simulate(study: str, source: Source) -> Result:
    """Run one design for a year and price it. `source` is a project, a preset's name or a path."""
    return _study(study).simulate(_project(source))


def optimize(study: str, source: Source, progress: Progress | None = None) -> Result:
    """Search the study's designs.

    `progress(step)` gets `step.done`, `step.total` and `step.best`. It may raise KeyboardInterrupt
    to cancel; a microgrid search then returns what it has found.
    """
    return _study(study).optimize(_project(source), progress)


def compare(source: Source, progress: Progress | None = None) -> Result:
    """Diesel alone, each study's best design and the project's pins, on one footing.

    `designs` has a row for each option; `project` and `hourly` are the recommended one's.
    """
    return results.comparison_result(compare_options(_project(source), progress))


def risk(design: str, source: Source, progress: Progress | None = None) -> Result:
    """Rerun a design through other weather, prices and demand; `designs` has a row for each run.

    `design` is a study's name for its design in the project, a pin's name, or "diesel".
    """
    return results.risk_result(assess(named_plant(_project(source), design), progress))


def save_report(
    source: Source, path: str | PathLike[str], progress: Progress | None = None
) -> Result:
    """Write the comparison and the recommended design's risk to an .html or .xlsx file."""
    suffix = Path(path).suffix.lower()
    refuse_unknown_format(suffix, str(path))
    found = compare_options(_project(source), progress)
    write_file(path, report_bytes(found, assess(found.best.plant, progress), suffix))
    return results.comparison_result(found)
