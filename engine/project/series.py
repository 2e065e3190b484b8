"""Changes where one of a project's series comes from: a file, a preset, or a few figures."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from engine.plant.loads import AddedLoad, load_year
from engine.project.model import Project
from engine.readers.facts import Alarm, Fact, shared_guesses
from engine.readers.files import DataFile
from engine.readers.hourly import HourlySeries
from engine.readers.units import QUANTITIES, Quantity
from engine.site.parameters import FILE_KEYS, file_keys
from engine.site.site import read_source
from engine.site.sun import sun_year
from engine.support.errors import InputError


def series_of(project: Project, quantity: Quantity) -> HourlySeries | None:
    """The series as read from its file; None if it is synthetic."""
    source = project.source(quantity)
    return read_source(source, quantity, project.files, project.island.clock_hours)


def _read(project: Project, quantities: Iterable[Quantity]) -> Iterator[HourlySeries]:
    for quantity in quantities:
        with suppress(InputError):  # what needs the series says what is wrong with it
            if series := series_of(project, quantity):
                yield series


def guesses(project: Project, quantities: Iterable[Quantity], usual: bool) -> list[str]:
    """About the files of these series."""
    return [note for series in _read(project, quantities) for note in series.guesses(usual)]


def alarms(project: Project, has_sun: bool = True) -> list[str]:
    """The warnings about the data that are likely to make an answer wrong."""
    setting = project.setting()
    notes = list(setting.site.warnings)
    with suppress(InputError):  # what needs the sun says what is wrong with it
        notes += sun_year(setting.sky).warnings if has_sun else ()
    return [note for note in notes if isinstance(note, Alarm)]


def open_guesses(project: Project, quantities: Iterable[Quantity]) -> dict[Quantity, list[Fact]]:
    """Of those series that have any."""
    return {
        series.understood.quantity: facts
        for series in _read(project, quantities)
        if (facts := [fact for fact in series.facts if fact.basis == "guess"])
    }


def usual_guesses(project: Project, quantities: Iterable[Quantity]) -> dict[str, list[Quantity]]:
    """A sentence for each set of usual guesses, and the series that share it."""
    shared = shared_guesses(guesses(project, quantities, usual=True))
    return {f"Guessed: the {words}.": names for words, names in shared.items()}


def file_facts(project: Project, quantity: Quantity, given: Collection[str]) -> dict[str, Any]:
    """What the series' file states, as keys, but for those that the user has `given`.

    The island keeps a position that it has.
    """
    open_keys = [key for key in ("column", "height_m") if f"{quantity}.{key}" not in given]
    series = series_of(project.with_keys({f"{quantity}.guessed": open_keys}), quantity)
    if series is None:
        return {}
    understood, island = series.understood, project.island
    # A guess is written down, so that a saved project does not depend on it being made again.
    guessed = [f.key for f in series.facts if f.key in open_keys and f.basis == "guess"]
    facts: dict[str, Any] = {
        f"{quantity}.column": understood.column,
        f"{quantity}.guessed": guessed,
    }
    if island.latitude is None and island.longitude is None:
        facts |= {
            "island.latitude": understood.origin.latitude,
            "island.longitude": understood.origin.longitude,
        }
    # A stamp's own offset, such as +02:00, is the local clock unless it is UTC.
    stamped = understood.utc_offset_hours if understood.origin.utc_offset_hours is None else None
    if island.utc_offset_hours is None:
        local_hours = understood.origin.local_offset_hours
        facts["island.utc_offset_hours"] = (stamped or None) if local_hours is None else local_hours
    facts["wind.height_m"] = understood.wind_height_m
    facts["solar.in_array_plane"] = understood.in_array_plane or None
    return {key: value for key, value in facts.items() if value is not None and key not in given}


def quantities_in(file: DataFile) -> list[Quantity]:
    """Those that its headers name, on any of its sheets. What names none is taken for the load."""
    from engine.readers.columns import quantities_named
    from engine.readers.formats import open_table, part_with

    elsewhere = [quantity for quantity in QUANTITIES if part_with(file, quantity)]
    try:
        named = quantities_named(open_table(file, None))
    except InputError:
        if not elsewhere:
            raise
        named = []
    return [quantity for quantity in QUANTITIES if quantity in named + elsewhere]


def _replaced(
    project: Project, quantity: Quantity, keys: Mapping[str, Any], files: Iterable[DataFile]
) -> Project:
    changed = project.with_keys({quantity: keys})
    held = {file.name: file for file in (*project.files, *files)}
    return changed.holding(held[name] for name in changed.file_names)


def _cleared(quantity: Quantity) -> dict[str, Any]:
    return dict.fromkeys(file_keys(quantity))


def _move(before: Project, new: HourlySeries | None) -> dict[str, float | None]:
    """A position that came with a file follows the sun's next file, or the last one's successor."""
    if new is None or None in (place := new.understood.origin.position):
        return {}
    origins = {
        old.understood.quantity: old.understood.origin
        for old in _read(before, QUANTITIES)
        if old.understood.origin.position == before.island.position != place
    }
    if None in before.island.position or not origins:
        return {}
    if new.understood.quantity != "solar" and list(origins) != [new.understood.quantity]:
        return {}
    keys = {"island.latitude": place[0], "island.longitude": place[1]}
    if any(old.local_offset_hours == before.island.utc_offset_hours for old in origins.values()):
        keys["island.utc_offset_hours"] = new.understood.origin.local_offset_hours
    return keys


def with_file(
    project: Project, quantity: Quantity, file: DataFile, choices: Mapping[str, Any]
) -> Project:
    """`choices` are keys of the series, such as `column`. They win over what the file states."""
    others = {project.source(other).file for other in QUANTITIES if other != quantity}
    others |= set(project.plan.file_names)
    file = file.apart_from(held for held in project.files if held.name in others)
    keys = _cleared(quantity) | {"file": file.name}
    keys |= {"height_m": None} if quantity == "wind" else {}
    changed = _replaced(project, quantity, keys | dict(choices), [file])
    given = {f"{quantity}.{name}" for name, value in choices.items() if value is not None}
    changed = changed.with_keys(file_facts(changed, quantity, given))
    changed = changed.with_keys(_move(project, series_of(changed, quantity)))
    return (
        _with_billed_peak(changed)
        if quantity == "load" and "billed_peak_kw" not in choices
        else changed
    )


def with_plans_file(
    project: Project, file: DataFile, keys: Callable[[str], dict[str, Any]]
) -> Project:
    """With one more file for a load, a source or the heat. `keys` gets the name that it has."""
    file = file.apart_from(project.files)
    files = {own.name: own for own in (*project.files, file)}
    return project.with_keys(keys(file.name)).holding(files.values())


def without_plans_files(project: Project) -> Project:
    """With figures of the same energy standing in for each, and marked so."""
    plan, setting, keys = project.plan, project.setting(), dict[str, Any]()

    def even(load: AddedLoad) -> AddedLoad:
        annual_kwh = float(f"{load_year(load, setting).values.sum():.4g}")
        own = load.model_dump(exclude={"file", "column", "unit"})
        return AddedLoad.model_validate(own | {"annual_kwh": annual_kwh, "stand_in": True})

    def stand_ins(rows: Iterable[Any], make: Callable[[int, Any], Any]) -> Iterator[Any]:
        for position, row in enumerate(rows):
            with suppress(InputError):  # a file that cannot be read has no energy to stand in for
                yield make(position, row) if row.file else row

    keys["plan.loads"] = list(stand_ins(plan.loads, lambda _, row: even(row)))
    keys["plan.sources"] = list(
        stand_ins(plan.sources, lambda at, row: row.without_file(at, setting.sky))
    )
    if plan.heat.file:
        keys["plan.heat"] = dict.fromkeys(FILE_KEYS)
        with suppress(InputError):
            keys["plan.heat"] |= plan.heat.figures_for_file(setting.sky)
    return project.with_keys(keys)


def _with_billed_peak(project: Project) -> Project:
    """Only for a file that is new to the project, so that a saved one keeps its hours."""
    series = series_of(project, "load")
    if series and (peak_kw := series.understood.billed_peak_kw):
        with suppress(InputError):  # the assumptions then name both peaks
            peaked = project.with_keys({"load.billed_peak_kw": peak_kw})
            peaked.setting()
            return peaked
    return project


def with_preset_series(project: Project, quantity: Quantity, preset: Project) -> Project:
    """The project with the preset's source for one series."""
    keys = preset.source(quantity).model_dump(exclude={"growth"})
    changed = _replaced(project, quantity, keys, preset.files)
    if quantity == "solar" and project.island.latitude is None:  # sun means little without it
        position = preset.island.model_dump(exclude={"population", "has_hill"})
        return changed.with_keys({"island": position})
    return changed


def _figures(project: Project, quantity: Quantity) -> dict[str, float]:
    setting = project.setting()
    site, growth = setting.site, 1 + project.load.growth
    if quantity == "load":
        peak_kw, min_kw = max(site.peak_kw / growth, 0.01), site.min_kw / growth
        demand = {"annual_kwh": max(site.demand_kwh / growth, 100.0)}
        is_varied = min_kw < 0.98 * site.mean_kw / growth and demand["annual_kwh"] > 100
        return demand | ({"peak_kw": peak_kw, "min_kw": min_kw} if is_varied else {})
    if quantity == "wind":
        return {} if site.wind.is_output else {"mean_speed_ms": min(site.wind.values.mean(), 25)}
    try:
        sun = sun_year(setting.sky)
    except InputError:  # the way out of a file that does not fit the island
        return {}
    if quantity == "temperature":
        return {"mean_c": min(max(sun.air_c.mean(), -40), 45)}
    return {"annual_kwh_per_m2": sun.values.sum() / 1000} if sun.path else {}


def with_figures(project: Project, quantity: Quantity) -> Project:
    """A synthetic year in the file's place, with the same totals where figures can give them."""
    if project.source(quantity).file is None:
        return project
    figures = {key: float(f"{value:.4g}") for key, value in _figures(project, quantity).items()}
    return _replaced(project, quantity, _cleared(quantity) | figures, ())
