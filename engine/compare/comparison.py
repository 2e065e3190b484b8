"""The options side by side: which costs least, and over what range of fuel prices."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from engine.compare.designs import without_trial
from engine.compare.options import (
    Missing,
    Option,
    Row,
    options_of,
    pinned_options,
    rival_rows,
    row_of,
    today,
)
from engine.equipment.gensets import emissions_kg
from engine.money.life_cycle import KINDS
from engine.plant import limits
from engine.project.model import Project, case_of
from engine.search.threads import Progress
from engine.studies.plan.footing import differences
from engine.studies.plan.result import PlanResult
from engine.studies.plan.search import choose
from engine.studies.plan.study import PLAN
from engine.studies.plan.what_if import no_limits, without_each
from engine.support.errors import InputError
from engine.support.formatting import listed, percent, supply_cost

_TIE = 1e-9
_DEAREST_CHARTED = 4  # times the cost of today's plant or the chosen one
_HOPELESS = 10  # times the chosen plant's cost
_MONEY = (*KINDS, "investment", "capital_total", "npc", "lcoe_per_kwh", "grant", "tariff_per_kwh")
_OWNERS = ("npv", "npv_index", "irr", "payback_years")


class Switch(NamedTuple):
    fuel_price_per_l: float
    to: Row


def own_figures(row: Row) -> dict[str, float | None] | None:
    """By its own study's rules, if those are not Plan's."""
    if row.machinery is None:
        return None
    money = {name: row.own.money[name] for name in ("capital", "npc", "lcoe_per_kwh")}
    return money | {name: row.own.energy[name] for name in ("renewable_share", "fuel_l")}


def why_it_differs(row: Row) -> list[str]:
    if row.machinery is None:
        return []
    cost = supply_cost(row.own.money["lcoe_per_kwh"], row.project.currency)
    share = percent(row.own.energy["renewable_share"])
    reasons = list(row.machinery.differences)
    kinds = zip(row.machinery.farms, row.result.brief.farms, strict=True)
    if any(own.kind.price != ours.kind.price for own, ours in kinds):
        reasons.append("does not take the turbine's quote")
    reasons += differences(row.result, row.own.setting, row.machinery.knows_old_wind)
    because = f" It {listed(reasons)}." if reasons else ""
    return [f"Its own study finds {cost} and {share} renewable.{because}"]


@dataclass(frozen=True, eq=False)
class Comparison:
    project: Project
    options: list[Option]
    chosen: Row | None = None  # the one that a report is about, in place of the best

    @cached_property
    def rows(self) -> list[Row]:
        return [option for option in self.options if isinstance(option, Row)]

    @property
    def real_rows(self) -> list[Row]:
        return [row for row in self.rows if not row.is_token]

    @property
    def charted(self) -> list[Row]:
        """Without those so dear that the others could not be told apart."""
        costs = {row: row.result.lcoe_per_kwh for row in self.real_rows}
        most = _DEAREST_CHARTED * max(costs.get(row) or 0.0 for row in (self.diesel, self.subject))
        priced = {row: cost for row, cost in costs.items() if cost is not None}
        kept = [row for row, cost in priced.items() if cost <= most or most <= 0]
        return kept if len(kept) > 1 else list(priced)

    @property
    def diesel(self) -> Row:
        """The island as it is."""
        return self.rows[0]

    @property
    def is_final(self) -> bool:
        """Or else a search has yet to run."""
        return not any(
            option.ruled_out is None if isinstance(option, Missing) else option.is_provisional
            for option in self.options
            if isinstance(option, Missing | Row)
        )

    @cached_property
    def ranked(self) -> list[Row]:
        """Those that can be recommended, best first by the aim. Today wins a tie, then Plan."""

        def rank(row: Row) -> tuple[float, bool, bool]:
            life = row.result.life
            amount = float(life.measures.aimed_at(row.result.brief.goals))
            cost = float(f"{life.per_kwh(amount):.9g}")
            return cost, row is not self.diesel, row.machinery is not None

        return sorted((row for row in self.rows if row.is_fit), key=rank)

    @property
    def best(self) -> Row:
        """If none meets the goals, the one that comes nearest within the limits."""
        if self.ranked:
            return self.ranked[0]
        is_flat = not self.diesel.result.brief.has_hill
        rows = [
            row
            for row in self.at_present_prices.real_rows
            if not (is_flat and row.result.has_hydro)
        ]

        def rank(row: Row) -> tuple[float, ...]:
            return not row.keeps_limits, *row.result.measures.rank(row.result.brief.goals)

        return min(rows, key=rank)

    @property
    def at_present_prices(self) -> "Comparison":
        """Without the options whose store has only a paper's old price."""
        kept = [o for o in self.options if not (isinstance(o, Row) and o.has_old_prices)]
        return replace(self, options=kept)

    @property
    def subject(self) -> Row:
        return self.chosen or self.best

    @cached_property
    def switches(self) -> tuple[Switch | None, Switch | None]:
        """The nearest fuel prices below and above at which another of these designs costs less."""
        (start, slope), lower, higher = self.best.fuel_line, list[Switch](), list[Switch]()
        one_euro = self.project.rate
        for row in self.ranked[1:] if self.best.result.brief.goals.aim == "cost" else ():
            steeper = row.fuel_line[1] - slope
            if (
                abs(steeper) > _TIE
                and (price := (start - row.fuel_line[0]) / steeper) > _TIE * one_euro
            ):
                (lower if steeper > 0 else higher).append(Switch(price, row))

        def price_of(switch: Switch) -> float:
            return switch.fuel_price_per_l

        return max(lower, key=price_of, default=None), min(higher, key=price_of, default=None)

    @property
    def synthetic(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for row in self.rows for name in row.own.synthetic))

    def summary(self, option: Option) -> dict[str, Any]:
        """As in the JSON."""
        label = {"name": option.name, "study": option.study, "pinned": option.is_pinned}
        if not isinstance(option, Row):
            assert isinstance(option, Missing)
            empty = ("description", "design", "plant", "energy", "money", "goals", "own")
            lists: dict[str, Any] = {"flags": [], "notes": [], "warnings": []}
            return label | {"ruled_out": option.ruled_out} | dict.fromkeys(empty) | lists
        result, own = option.result, option.own.summary()
        energy = result.energy | {"fuel_saved_l": result.fuel_saved_l}
        of_fuel = emissions_kg(result.setting.diesel, energy["fuel_l"])
        return label | {
            "ruled_out": None,
            "description": option.description,
            "design": {} if option.study == "diesel" else own["design"],
            "plant": result.design_keys,
            "energy": own["energy"]
            | energy
            | {"genset_fuel_l": energy["fuel_l"], "genset_co2_kg": of_fuel["co2_kg"]},
            "money": {name: result.money[name] for name in (*_MONEY, "saving_share", *_OWNERS)},
            "goals": dict(result.goals),
            "own": own_figures(option),
            "flags": option.flags,
            "notes": [*why_it_differs(option), *option.search_notes, *option.warnings],
            "warnings": option.warnings,
        }


def compare_options(project: Project, progress: Progress | None = None) -> Comparison:
    """Search every study that Compare includes, and add the island as it is and the pins."""
    return Comparison(project, options_of(project, progress))


def around_plan(project: Project, result: PlanResult) -> Comparison:
    """One design of Plan's, beside today, the best with and without each machine, and the pins."""

    free = without_trial(project)

    def best(name: str, keys: dict[str, Any]) -> Row:
        asked = free.with_keys({"plan": project.plan.no_design if has_design else {}})
        case = case_of(asked.with_keys({"plan": keys}))
        entered = case.keys_of(choose(case).best.design)
        return row_of(project, free.with_keys({"plan": entered}), PLAN, name)

    has_design, notes = project.plan.has_design, tuple(result.search_warnings)
    with_design = project.with_keys({"plan": result.design_keys})
    chosen = row_of(project, with_design, PLAN, "This plant", search_notes=notes)
    rows = {chosen.result.design: chosen}
    questions: dict[str, dict[str, Any]] = {"Plan's best": {}}
    if limits.in_words(result.case):
        questions["Without your limits"] = no_limits(result.case)
    # Beside a fleet, one more genset is a detail.
    main = result.design if result.life.runs_the_site else result.design.without("genset_kw")
    for kind, sizes in without_each(main).items():
        questions[f"Without {kind}"] = {"held": sizes}
    hopeless = []
    for name, keys in questions.items():
        with suppress(InputError):  # limits can make one impossible
            row = best(name, keys)
            if row.objections and row.result.life.npc > _HOPELESS * chosen.result.life.npc:
                reason = "No such plant meets the goals at a cost worth naming."
                hopeless.append(Missing(name=name, study=PLAN.name, ruled_out=reason))
            elif not row.result.changes_nothing:
                rows.setdefault(row.result.design, row)
    with suppress(InputError):
        for row in rival_rows(project, PLAN, PLAN.rivals(result.setting, result.brief, None)):
            rows.setdefault(row.result.design, row)
    first = today(project)
    if chosen.result.changes_nothing:
        del rows[chosen.result.design]
        chosen = first
    return Comparison(project, [first, *rows.values(), *hopeless, *pinned_options(project)], chosen)
