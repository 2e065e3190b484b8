"""The keys that a user has set, and the existing plant, that a result does not depend on."""

from functools import cache
from typing import NamedTuple

from engine.plant.machines import SIZES
from engine.plant.parameters import ExistingPlant
from engine.project.model import Project, case_of, has_hill, table_of
from engine.project.preset_files import preset_under
from engine.project.series import series_of
from engine.project.upgrade import ALIASES, FORMAT, inherited, value_today
from engine.readers.units import QUANTITIES, Quantity
from engine.site.parameters import file_keys
from engine.studies.registry import AnyStudy
from engine.support.declarations import walk
from engine.support.errors import InputError
from engine.support.formatting import exact_percent, listed, rating

_OF_A_MADE_YEAR = {
    "load": ("shape", "billed_peak"),
    "wind": ("weibull", "daily", "windiest", "persistence"),
    "temperature": ("seasonal", "daily"),
}


class UnusedNotes(NamedTuple):
    warnings: list[str]
    assumptions: list[str]


@cache
def _keys_from(beginnings: tuple[str, ...]) -> list[str]:
    return [key for key, _ in walk(Project) if key.startswith(beginnings)]


@cache
def _defaults() -> tuple[Project, Project]:
    return Project(), Project(format=FORMAT)


def _set_by_user(project: Project, beginnings: tuple[str, ...]) -> list[str]:
    """A saved project has every key, so those count that are neither default nor the preset's."""
    # An upgraded project holds the defaults of format 1 too.
    bases = [base for base in (*_defaults()[: project.format], preset_under(project)) if base]
    return [
        key
        for key in _keys_from(beginnings)
        if key not in project.euro_prices
        and project.is_set(key)
        and all(project.value(key) != base.value(key) for base in bases)
    ]


def _is_hourly(project: Project, quantity: Quantity) -> bool:
    try:
        series = series_of(project, quantity)
    except InputError:  # a study that needs the series says what is wrong with it
        return False
    return series is not None and series.made_from in (None, "one day")


def _overruled(project: Project, has_sun: bool) -> tuple[str, ...]:
    """The site's keys that its other keys leave nothing to do."""
    keys = [] if has_sun or project.file_names else ["island.longitude", "island.utc_offset_hours"]
    for quantity in QUANTITIES:
        if project.source(quantity).file is None:
            keys += [f"{quantity}.{name}" for name in file_keys(quantity) if name != "file"]
        elif _is_hourly(project, quantity):
            keys += [f"{quantity}.{name}" for name in _OF_A_MADE_YEAR.get(quantity, ())]
    if project.solar.monthly_sunshine_hours is None:
        keys.append("solar.angstrom")
    if project.pv.mounting == "two-axis":
        keys += ["pv.tilt_deg", "pv.azimuth_deg"]
    return tuple(keys)


def _is_a_papers_own(project: Project, key: str) -> bool:
    """Whether it only repeats what a paper's table says, as it does after an upgrade."""
    aliases = ALIASES if project.format == FORMAT else ()
    return any(own.key == key and own.value(project) == project.value(key) for own in aliases)


def _unread_facts(project: Project, study: AnyStudy) -> tuple[str, ...]:
    """The keys of the hill and the quotes without which the study is asked the same."""
    keys = _set_by_user(project, ("hill.", "quotes."))
    table = table_of(project, study) if keys else None
    return tuple(key for key in keys if table_of(project.with_keys({key: None}), study) == table)


def _papers_keys(project: Project) -> list[str]:
    """Which of the papers' keys Plan takes for the island's facts, or would have in format 1."""
    pairs = {
        alias.key: listed(given)
        for alias in inherited(project)
        if (given := _set_by_user(project, alias.old_keys))
    }
    if project.format == FORMAT:
        return [f"Plan does not read {old}. Its own key is {key}." for key, old in pairs.items()]
    taken = [f"{key} from {old}" for key, old in pairs.items()]
    return [f"As the project has format 1, Plan takes {'; '.join(taken)}."] if taken else []


def _plant_left_out(project: Project, study: AnyStudy) -> list[str]:
    """The names of the existing machines that a paper's study does not have."""
    case = case_of(project)
    old = case.existing
    if old.turbines and (own_kw := study.existing_wind_kw(project.value(study.key))):
        # Its farms are a rating, so they stand for the nearest whole number of turbines.
        known = max(round(own_kw / case.wind.models[old.turbine].rated_kw), 1)
        rest = case.brief.table.existing.model_copy(
            update={"turbines": max(old.turbines - known, 0)}
        )
        case = case.with_tables(existing=rest)
    names = [case.standing] if case.standing else []
    return [f"one {rating(old.genset_kw)} genset", *names] if old.genset_kw else names


def _existing_plant(project: Project, study: AnyStudy) -> list[str]:
    """A warning if a paper's study leaves out plant that stands, also where a preset gave it."""
    keys = [f"plan.existing.{size}" for size in SIZES if size in ExistingPlant.model_fields]
    if study.key == "plan" or not any(value_today(project, key) for key in keys):
        return []
    try:
        names = _plant_left_out(project, study)
    except InputError:  # a fault in Plan's table must not stop a paper's study
        names = ["all that is entered for Plan"]
    if not names:
        return []
    return [
        f"The {study.title.lower()} study leaves out existing plant: {', '.join(names)}. "
        "Its figures, even for today, are without it. Plan includes it."
    ]


def _dated_gensets(project: Project, study: AnyStudy) -> list[str]:
    """A warning if a paper's study, in which the fleet is new and stays, meets its dates."""
    units = project.diesel.units or ()
    names = [n for n in ("hours_run", "retires") if any(getattr(own, n) for own in units)]
    if study.key == "plan" or not names:
        return []
    return [f"The {study.title.lower()} study ignores {listed(names)} in diesel.units."]


def _reduced_loan(project: Project, study: AnyStudy) -> list[str]:
    finance = project.finance
    if not (study.has_owner and finance.is_loan_reduced):
        return []
    return [
        f"finance.loan is {exact_percent(finance.loan)} of the capital, which is all that a "
        f"subsidy of {exact_percent(finance.subsidy)} leaves."
    ]


def unused_notes(project: Project, study: AnyStudy, but: tuple[str, ...] = ()) -> UnusedNotes:
    """`but` has the beginnings of keys that the caller does use."""
    ignores, lacks = study.unused(project.value(study.key))

    def sentence(beginnings: tuple[str, ...], words: str) -> list[str]:
        keys = [key for key in _set_by_user(project, beginnings) if not key.startswith(but)]
        keys = [key for key in keys if study.key == "plan" or not _is_a_papers_own(project, key)]
        return [words.format(listed(keys))] if keys else []

    subject = "Plan" if study.key == "plan" else f"The {study.title.lower()} study"
    warnings = _existing_plant(project, study) + _dated_gensets(project, study)
    warnings += sentence(ignores, f"{subject} ignores {{}}, which you have set.")
    warnings += _reduced_loan(project, study)
    if study.needs_hill and has_hill(project) is False:
        warnings.append(f"{subject} ignores that the site has no hill (island.has_hill).")
    lacks += _overruled(project, has_sun="solar." not in lacks) + _unread_facts(project, study)
    lacks += (
        ("plan.goals.critical_share",)
        if study.key == "plan" and project.diesel.tank_l is None
        else ()
    )
    notes = sentence(lacks, "Set, but not used here: {}.")
    return UnusedNotes(warnings, notes + (_papers_keys(project) if study.key == "plan" else []))
