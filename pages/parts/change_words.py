"""What a change replaced or discarded, in a planner's words."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from engine import Project
from engine.project.changes import changed_keys, edited_keys
from engine.project.links import uploaded_series
from engine.project.model import figure_keys
from engine.project.preset_files import preset_under
from engine.readers.units import NOUNS, QUANTITIES, Quantity
from engine.support.formatting import first_few, listed
from pages.parts.open_island import Version, choices_of, file_in_use
from pages.parts.typed import declarations

EXAMPLE_ANNUAL_KWH = 4_380_000.0  # a mean of 500 kW
_Source = TypeVar("_Source")


def labels(keys: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(f"“{declarations()[key].label}”" for key in keys))


def grouped(by_series: Mapping[Quantity, _Source]) -> dict[_Source, str]:
    """Each source, and the series that share it, as "wind and sun"."""
    return {
        source: listed([NOUNS[quantity] for quantity, own in by_series.items() if own == source])
        for source in by_series.values()
    }


def users_data(project: Project, quantity: Quantity) -> str | None:
    """What the user has given for the series; None for an example, a default or a stand-in."""
    source, example = project.source(quantity), preset_under(project)
    if source.file:
        return f"'{source.file}'" if quantity in uploaded_series(project) else None
    keys = [f"{quantity}.{name}" for name in figure_keys(quantity)]
    is_given = any(
        project.value(key) not in (None, EXAMPLE_ANNUAL_KWH, example and example.value(key))
        for key in keys
    )
    return "your figures" if is_given and not source.stand_in else None


def replacements(before: Project, after: Project) -> list[str]:
    """A sentence for each source of data that the user's own has given way to."""
    moved = [q for q in QUANTITIES if file_in_use(before, q) != file_in_use(after, q)]
    swaps = {q: (users_data(before, q), after.source(q).file) for q in moved}
    lines = [
        f"The island now takes its {nouns} from "
        + (f"'{name}'" if name else "a synthetic year")
        + f", in place of {old}."
        for (old, name), nouns in grouped(swaps).items()
        if old
    ]
    (north, east), had_one = after.island.position, None not in before.island.position
    if moved and had_one and before.island.position != (north, east):
        lines.append(
            f"The island's position follows the file, to latitude {north}, longitude {east}."
        )
    return lines


def side_effects(before: Project, after: Project, values: Mapping[str, Any]) -> list[str]:
    """A sentence on the inputs that were emptied along with an edit."""
    emptied = [
        key
        for key in changed_keys(before, after)
        if after.value(key) is None and [key] != list(values)
        if ".search." not in key and key != "exchange_rate"  # a search's limits are only trials
    ]
    return [f"That change also cleared {first_few(labels(emptied))}."] if emptied else []


def lost_data(old: Version, new: Version) -> list[str]:
    """The uploads and their corrections that the old version has and the new one lacks."""
    before, after = old.project, new.project
    names = {quantity: before.source(quantity).file for quantity in uploaded_series(before)}
    gone = {q: name for q, name in names.items() if file_in_use(before, q) != file_in_use(after, q)}
    parts = [f"the {nouns} from '{name}'" for name, nouns in grouped(gone).items()]
    parts += [
        f"your corrections to '{name}'"
        for quantity, name in names.items()
        if quantity not in gone and choices_of(before, quantity) != choices_of(after, quantity)
    ]
    waiting = (draft for quantity, draft in old.drafts.items() if quantity not in new.drafts)
    return list(dict.fromkeys([*parts, *(f"the waiting '{own.file.name}'" for own in waiting)]))


def differences(old: Version, new: Version) -> list[str]:
    """All that goes or changes from the old version to the new, data first."""
    before, after = old.project, new.project
    of_files = [q for q in QUANTITIES if before.source(q).file != after.source(q).file]
    uploaded = uploaded_series(before)
    sources = [f"the source of the {NOUNS[q]}" for q in of_files if q not in uploaded]
    keys = dict.fromkeys([*edited_keys(after, before), *edited_keys(before, after)])
    others = (key for key in keys if key.partition(".")[0] not in (*of_files, *uploaded))
    return [*lost_data(old, new), *sources, *labels(others)]
