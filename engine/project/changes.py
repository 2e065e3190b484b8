"""What differs between two projects, and what a user has changed on an example."""

from contextlib import suppress

from engine.plant.machines import DESIGN_KEYS
from engine.project.currency import with_value_of
from engine.project.model import Project
from engine.project.series import with_preset_series
from engine.readers.units import QUANTITIES
from engine.studies.registry import STUDIES
from engine.support.declarations import Parameters, declared
from engine.support.errors import InputError


def changed_keys(before: Parameters, after: Parameters, prefix: str = "") -> list[str]:
    """The dotted keys whose values differ."""
    keys = []
    for name, declaration in declared(type(before)).items():
        old, new = getattr(before, name), getattr(after, name)
        if declaration.is_table and not declaration.is_list:
            keys += changed_keys(old, new, f"{prefix}{name}.")
        elif old != new:
            keys.append(prefix + name)
    return keys


def edited_keys(before: Project, after: Project) -> list[str]:
    """The same without the prices that nobody typed, which only follow the exchange rate."""
    return [key for key in changed_keys(before, after) if key not in after.euro_prices]


def _is_of_the_island(key: str) -> bool:
    """Sizes, searches and pins were for the example's demand."""
    table, _, rest = key.partition(".")
    if table == "plan":
        return rest not in (*DESIGN_KEYS, "stages") and not rest.startswith("search.")
    is_papers = table in (study.key for study in STUDIES.values())
    return not is_papers and key not in ("based_on", "compare.pins")


def with_edits_of(fresh: Project, example: Project, edited: Project) -> tuple[Project, list[str]]:
    """The fresh project with what was changed on the example, and the keys that came along."""
    keys = list(filter(_is_of_the_island, edited_keys(example, edited)))
    with_files = [q for q in QUANTITIES if f"{q}.file" in keys and edited.source(q).file]
    taken: list[str] = []
    for key in keys:
        if key.partition(".")[0] not in with_files and edited.value(key) is not None:
            with suppress(InputError):  # such as a peak that is below the new island's mean
                changed = with_value_of(fresh, edited, key)
                _ = changed.setting().fleet
                fresh, taken = changed, [*taken, key]
    for quantity in with_files:
        fresh, taken = with_preset_series(fresh, quantity, edited), [*taken, f"{quantity}.file"]
    return fresh, taken
