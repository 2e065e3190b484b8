"""A plan's stages and dates in words and in tables."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import pandas as pd

from engine.plant import naming
from engine.plant.builds import Design
from engine.plant.case import Case
from engine.plant.life import Life
from engine.plant.schedule import PROJECT, Event
from engine.support.formatting import counted, energy, first_few, listed, money, rating, stored

REPLAN = "Only the first stage is a decision: plan the later ones again when their time comes."


class Stage(NamedTuple):
    year: int  # the first in which it runs
    is_later: bool
    design: Design  # what it builds
    capital: float  # in today's money

    @property
    def when(self) -> str:
        return f"in {self.year}" if self.is_later else "now"


def stages(life: Life) -> list[Stage]:
    """Those that build something."""
    case, designs = life.case, life.stage_designs
    return [
        Stage(int(case.timeline.calendar[year]), bool(year), design, capital)
        for year, design, capital in zip(case.stage_years, designs, life.capitals, strict=True)
        if any(machine.is_in(design) for machine in case.machines)
    ]


def first_and_next(life: Life) -> str:
    """The hardware of the first stage and of the next, and the years of any others."""
    built = stages(life)
    if not any(stage.is_later for stage in built):
        return naming.hardware(life.case, life.design)
    names = [
        f"{listed(naming.machine_names(life.case, stage.design))} {stage.when}" for stage in built
    ]
    if not built[0].is_later:
        words, others = f"{names[0]}, then {names[1]}", built[2:]
    else:
        words, others = f"nothing now, then {names[0]}", built[1:]
    return f"{words}, and more in {listed([str(own.year) for own in others])}" if others else words


def all_machines(case: Case, design: Design) -> str:
    """Of a single stage, with those that a headline leaves out."""
    machines = (machine for machine in case.machines if machine.is_in(design))
    return listed([own.name(design) or own.name_if_alone(design) or "" for own in machines])


def owned_in_words(case: Case) -> str:
    parts, first = [], case.timeline.future.start_year
    for own in case.owned:
        if names := naming.machine_names(case, own.design):
            until = f", until {first + own.build.retires - 1:g}" if own.build.retires else ""
            parts.append(f"{listed(names)}, aged {0 - own.build.year:g}{until}")
    return "; ".join(parts)


def _machine(case: Case, event: Event, count: int = 1) -> str:
    """Within a sentence."""
    if event.unit == "turbines":
        return counted(int(count * event.size), "turbine")
    if event.machine in ("genset", "cable"):
        unit = f"{rating(event.size)} {event.machine}"
        return f"one {unit}" if count == 1 else f"{count} × {unit}s"
    show = {"kW": rating, "kWh": stored}.get(event.unit)
    sizes = next(own for own in case.machines if own.key == event.machine).sizes()
    size = next((own for own in sizes if own.unit == event.unit), sizes[0])
    noun = "hydro" if event.machine == "hydro" else case.sizes[size.key].noun.removeprefix("the ")
    return f"{show(count * event.size)} of {noun}" if show else f"part of the {noun} plant"


def _machines(case: Case, events: Sequence[Event]) -> str:
    alike = Counter(event._replace(cost=0.0, is_of_a_stage=False) for event in events)
    return listed(
        [_machine(case, own, count) for own, count in alike.items() if own.machine != PROJECT]
    )


def purchases(life: Life, events: Sequence[Event]) -> list[str]:
    """A sentence on the gensets that are bought as needed, if the plan or today needs any."""
    bought = [own for own in events if own.action == "build" and not own.is_of_a_stage]
    today = int(life.today.bought[-1]) if life.today else len(bought)
    if not (bought or today):
        return []
    if not bought:
        gensets = f"{counted(today, 'genset')} of {rating(life.case.station.bought_kw)}"
        return [f"It spares the island the purchase of {gensets}."]
    years = first_few(list(dict.fromkeys(str(event.year) for event in bought)))
    amount = money(sum(event.cost for event in bought), life.case.setting.currency)
    without = f" With no new plant it would have to buy {today}." if today != len(bought) else ""
    gensets = _machine(life.case, bought[0], len(bought))
    return [f"The island must also buy {gensets}, for {years} ({amount}).{without}"]


def findings(life: Life, events: Sequence[Event]) -> dict[str, str]:
    """What a reader of the headline must also know, under its title."""
    sentences = [REPLAN] if life.later_capital else []
    sentences += purchases(life, events) if life.bought.any() else []
    return {"Roadmap": " ".join(sentences)} if sentences else {}


def _loads(case: Case) -> list[tuple[int, str]]:
    years, rows = case.timeline.calendar, []
    for load, load_kw in zip(case.demand.loads, case.demand.added_kw, strict=True):
        rows.append(
            (load.from_year or years[0], f"{load.name} adds {energy(load_kw.sum())} a year")
        )
        if load.until_year and load.until_year < years[-1]:
            rows.append((load.until_year + 1, f"{load.name} is gone"))
    return rows


def schedule_key(life: Life) -> str:
    """How to read the schedule."""
    words = (
        "Amounts are in today's money, at the prices expected for their day. What is built or "
        "bought for a year is paid just before it."
    )
    if building := life.case.setting.finance.construction_years:
        words += f" Each stage must be begun {counted(building, 'year')} before its year."
    return f"{words} {REPLAN}" if life.later_capital else words


def schedule_text(life: Life, events: Sequence[Event]) -> pd.DataFrame:
    """A line for each stage, purchase, retirement and load, with its money in today's."""
    finance, currency = life.case.setting.finance, life.case.setting.currency
    rows = [(year, words, "", "", "") for year, words in _loads(life.case)]

    def kind(event: Event) -> tuple[int, str, bool]:
        return event.year, event.action, event.is_of_a_stage and event.action == "build"

    by_year = {stage.year: stage.design for stage in stages(life)}
    for (year, action, is_stage), group in groupby(events, kind):
        own = list(group)
        cost = sum(event.cost for event in own)
        words = f"{'Buy' if action == 'build' else action.capitalize()} {_machines(life.case, own)}"
        if is_stage and not life.case.brief.farms:
            words = f"Build {all_machines(life.case, by_year[year])}"
        shares = 1.0, finance.subsidy * is_stage, finance.loan * is_stage
        amounts = (money(share * cost, currency) if share * cost else "" for share in shares)
        rows.append((year, words, *amounts))  # type: ignore[arg-type]
    table = pd.DataFrame(rows, columns=["Year", "What happens", "Cost", "Grant", "Loan"])
    table = table.sort_values("Year", kind="stable").astype(str)
    return table.loc[:, (table != "").any() | (table.columns == "Year")]
