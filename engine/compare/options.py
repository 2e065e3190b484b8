"""The options that an island has, each as a plant in Plan's model.

They are the island as it is, each study's best design, and the user's pins.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

from engine.compare.designs import (
    Proposal,
    diesel_alone,
    proposal,
    with_pinned_design,
    without_trial,
)
from engine.plant import limits
from engine.plant.balance import Balance
from engine.plant.case import Case
from engine.plant.kernel import lanes
from engine.plant.setting import Setting
from engine.project.model import Project, case_of, evaluate, has_hill, table_of
from engine.project.parameters import TITLES, Pin
from engine.project.upgrade import value_today
from engine.search.threads import Progress, SharedCache, Step
from engine.site.parameters import Solar, Temperature
from engine.site.sun import sun_year
from engine.studies.common.candidate import StudyResult
from engine.studies.common.face import Keys, Rival
from engine.studies.common.machinery import Machinery
from engine.studies.plan import checks
from engine.studies.plan.footing import on_one_footing
from engine.studies.plan.result import PlanResult
from engine.studies.plan.study import PLAN, candidate
from engine.studies.plan.text import plant_name
from engine.studies.registry import STUDIES, AnyStudy
from engine.support.declarations import declarations_of
from engine.support.errors import InputError
from engine.support.formatting import energy

NOTHING_WORTH_BUILDING = "The method finds nothing worth building"


@dataclass(frozen=True, eq=False, kw_only=True)
class Option:
    name: str
    study: str  # its name, or "diesel"
    is_pinned: bool = False
    rival: Rival | None = None  # if it is not its study's best

    @property
    def title(self) -> str:
        if self.rival:
            return self.rival.title
        return self.name if self.is_pinned else TITLES.get(self.name, self.name)


@dataclass(frozen=True, eq=False, kw_only=True)
class Missing(Option):
    ruled_out: str | None  # why there is no plant; None while its search has yet to run


@dataclass(frozen=True, eq=False, kw_only=True)
class Row(Option):
    """An option that the site allows."""

    project: Project  # with this design set
    result: PlanResult
    own: StudyResult  # by its own study's rules
    question: Case  # with the planner's limits
    machinery: Machinery | None = None  # None for Plan's own designs
    keys: Keys | None = None  # those that a search chose
    search_notes: tuple[str, ...] = ()
    is_provisional: bool = False  # the design of an earlier search

    @property
    def title(self) -> str:
        is_today = self.study == "diesel" and (
            self.result.case.standing or self.result.life.runs_the_site
        )
        return "Today" if is_today else super().title

    @property
    def is_token(self) -> bool:
        """No real option, though its study had to name one."""
        if self.study == "diesel" or self.is_pinned:
            return False
        return self.result.changes_nothing or bool(self.machinery and self.machinery.is_token)

    @property
    def description(self) -> str:
        if self.study == "diesel":
            standing, has_gensets = self.result.case.standing, not self.result.life.runs_the_site
            if standing:
                return f"Nothing new: {standing}{', and the gensets' if has_gensets else ''}"
            return "The gensets as they are" if has_gensets else "No supply"
        name = NOTHING_WORTH_BUILDING if self.is_token else plant_name(self.result)
        return name[:1].upper() + name[1:]

    @cached_property
    def objections(self) -> list[str]:
        return checks.objections(self.result.life, self.question)

    @property
    def keeps_limits(self) -> bool:
        return not limits.broken(self.result.life, self.question)

    @property
    def has_old_prices(self) -> bool:
        return bool(self.machinery and self.machinery.has_old_prices)

    @property
    def is_fit(self) -> bool:
        """To be recommended."""
        is_unfit = self.objections or self.is_token or self.has_old_prices
        return not is_unfit and self.result.lcoe_per_kwh is not None

    @property
    def flags(self) -> list[str]:
        token = [f"{NOTHING_WORTH_BUILDING}."] if self.is_token else []
        return [*token, *self.objections, *(self.machinery.flags if self.machinery else ())]

    @property
    def warnings(self) -> list[str]:
        """Its own study's."""
        if self.study == "diesel":
            return []
        return [note for note in self.own.design_warnings if note not in self.flags]

    @cached_property
    def fuel_line(self) -> tuple[float, float]:
        """The cost of a kWh with free fuel, and what each unit of fuel price adds."""
        life, price = self.result.life, self.project.diesel.fuel_price_per_l
        slope = life.per_kwh(life.discounted_fuel_l) or 0.0
        return (life.lcoe_per_kwh or 0.0) - slope * price, slope

    @property
    def hours(self) -> Balance:
        """Of the first year. Plan's own columns stay with Plan, unless the hours need them."""
        result = self.result
        is_plain = self.study != PLAN.name and not result.year.lanes.get(lanes.CABLE)
        return replace(result.balance, further={}) if is_plain else result.balance

    @property
    def proposal(self) -> Proposal:
        """For risk, by Plan's rules."""
        own, key = vars(candidate(self.result)), (self.result.brief, self.result.design)
        return Proposal(study=self.study, project=self.project, on_footing=key, **own)


def _footed(project: Project, machinery: Machinery) -> PlanResult:
    setting = project.setting()
    try:
        sun_year(setting.sky)
    except InputError:  # it rules out the options that need it, and no others
        if machinery.pv_kw or project.plan.owns("pv_kw"):
            raise
        sky = replace(setting.sky, solar=Solar(), temperature=Temperature())
        setting = replace(setting, sky=sky)
    return on_one_footing(Case(setting, table_of(project, PLAN)), machinery)


def today(project: Project) -> Row:
    result, own = _footed(project, Machinery()), diesel_alone(project).result
    known: dict[str, Any] = {"project": project, "result": result, "own": own}
    return Row(name="diesel", study="diesel", question=case_of(project), **known)


def row_of(project: Project, with_design: Project, study: AnyStudy, name: str, **more: Any) -> Row:
    """The study's design in `with_design`, on the footing of `project`."""
    own = evaluate(with_design, study)
    machinery = None if study.machinery is None else study.machinery(own)
    result = own if machinery is None else _footed(project, machinery)
    known = {"project": with_design, "result": result, "own": own, "machinery": machinery}
    return Row(name=name, study=study.name, question=case_of(project), **known, **more)


def _as_seen_by(study: AnyStudy, project: Project) -> Project:
    """Plan holds no size for a trial. A paper's study designs for the gensets that the site has,
    and for the project's limit on unserved load unless it has been given one of its own.
    """
    if study is PLAN:
        return without_trial(project)
    max_unmet, declared = value_today(project, "plan.goals.max_unmet"), declarations_of(Project)
    own = {} if max_unmet is None else study.with_max_unmet(max_unmet)
    keys = {f"{study.key}.{key}": value for key, value in own.items()}
    keys = {key: keys[key] for key in keys if project.value(key) == declared[key].default}
    if not project.plan.existing.gensets:
        keys["diesel.units"] = []
    return project.with_keys(keys) if keys else project


class _Search(NamedTuple):
    """All that a study's search depends on, so that a new name repeats none."""

    study: AnyStudy
    setting: Setting
    table: Any

    @classmethod
    def of(cls, project: Project, study: AnyStudy) -> "_Search":
        seen = _as_seen_by(study, project)
        return cls(study, seen.setting(), table_of(seen, study))


class _Best(NamedTuple):
    keys: Keys | None
    notes: tuple[str, ...]  # or else why there is none
    rivals: Sequence[Rival] = ()


def _search(search: _Search, progress: Progress | None) -> _Best:
    try:
        optimum = search.study.optimize(search.setting, search.table, progress)
        rivals = search.study.rivals(search.setting, search.table, progress)
    except InputError as error:
        return _Best(None, (str(error),))
    general = optimum.warnings.general if search.study is PLAN else ()
    return _Best(optimum.keys, (*general, *optimum.warnings.at_edge), rivals)


_searched = SharedCache(_search, 32)
# Plan comes last, so that the papers' studies keep their places in the JSON.
_COMPARED = sorted((s for s in STUDIES.values() if s.is_compared), key=lambda s: s is PLAN)


def _lacks_hill(project: Project, study: AnyStudy) -> str | None:
    if study.needs_hill and has_hill(project) is False:
        return "It needs pumped hydro, which the site lacks: see island.has_hill."
    return None


def unsearched(project: Project) -> list[AnyStudy]:
    """The studies whose best design is not known yet, Plan first."""
    studies = [s for s in STUDIES.values() if s.is_compared and not _lacks_hill(project, s)]
    return [study for study in studies if not _searched.has(_Search.of(project, study))]


def search(project: Project, study: AnyStudy, progress: Progress | None) -> _Best:
    def named(step: Step) -> None:
        if progress:
            progress(Step(step.done, step.total, noun=f"{study.title.lower()} designs"))

    return _searched(_Search.of(project, study), named)


def _with_keys(project: Project, study: AnyStudy, keys: Keys, **more: Any) -> Option:
    try:
        with_design = _as_seen_by(study, project).with_keys({study.key: keys})
        return row_of(project, with_design, study, study.name, keys=keys, **more)
    except InputError as error:
        reason = None if more.get("is_provisional") else str(error)
        return Missing(name=study.name, study=study.name, ruled_out=reason)


def rival_rows(project: Project, study: AnyStudy, rivals: Sequence[Rival]) -> list[Row]:
    seen = _as_seen_by(study, project)
    return [
        row_of(project, seen.with_keys({study.key: rival.keys}), study, rival.name, rival=rival)
        for rival in rivals
    ]


def _best_options(project: Project, study: AnyStudy, progress: Progress | None) -> list[Option]:
    """The study's best, and any rivals."""
    if not (reason := _lacks_hill(project, study)):
        keys, notes, rivals = search(project, study, progress)
        if keys is not None:
            best = _with_keys(project, study, keys, search_notes=notes)
            return [best, *rival_rows(project, study, rivals)]
        reason = notes[0]
    return [Missing(name=study.name, study=study.name, ruled_out=reason)]


def _pinned_option(project: Project, pin: Pin) -> Option:
    study = STUDIES[pin.study]
    try:
        with_design = with_pinned_design(project, pin)
        if not study.is_compared and (own := proposal(with_design, study)).is_scaled:
            raise InputError(
                f"It serves one consumer's {energy(own.result.energy['load_kwh'])} a year, "
                f"not the site's {energy(project.setting().site.demand_kwh)}."
            )
        return row_of(project, with_design, study, pin.name, is_pinned=True)
    except InputError as error:
        return Missing(name=pin.name, study=pin.study, is_pinned=True, ruled_out=str(error))


def pinned_options(project: Project) -> list[Option]:
    return [_pinned_option(project, pin) for pin in project.compare.pins]


def options_of(project: Project, progress: Progress | None = None) -> list[Option]:
    first = today(project)
    return [
        first,
        *(option for s in _COMPARED for option in _best_options(project, s, progress)),
        *pinned_options(project),
    ]


def known_options(project: Project, earlier: Mapping[str, Keys]) -> list[Option]:
    """With no search. A study that needs one shows its `earlier` design, priced afresh."""
    waiting = unsearched(project)

    def options(study: AnyStudy) -> list[Option]:
        if study not in waiting:
            return _best_options(project, study, None)
        if study.name in earlier:
            return [_with_keys(project, study, earlier[study.name], is_provisional=True)]
        return [Missing(name=study.name, study=study.name, ruled_out=None)]

    return [today(project), *chain(*map(options, _COMPARED)), *pinned_options(project)]
