"""The technology table: the built-in rows with the user's changes."""

import tomllib
from functools import lru_cache
from statistics import fmean
from typing import Any, Literal, NamedTuple

from engine.studies.storage.parameters import Storage, Technology
from engine.support.declarations import converted
from engine.support.errors import InputError, suggestion
from engine.support.files import DATA
from engine.support.formatting import listed

End = Literal["cheap", "middle", "dear"]
_TITLES = {"pumped-hydro": "Pumped hydro", "flow-battery": "Flow battery", "fuel-cell": "Fuel cell"}


class Physics(NamedTuple):
    """Always at the middle of the ranges."""

    depth_of_discharge: float
    power_efficiency: float
    round_trip: float


class Terms(NamedTuple):
    life_years: float
    price_per_kwh: float
    price_per_kw: float
    om: float


def physics(row: Technology) -> Physics:
    return Physics(*(fmean(getattr(row, name)) for name in Physics._fields))


def terms(row: Technology, end: End = "middle") -> Terms:
    life, *costs = (getattr(row, name) for name in Terms._fields)
    if end == "middle":
        return Terms(fmean(life), *map(fmean, costs))
    return (
        Terms(max(life), *map(min, costs)) if end == "cheap" else Terms(min(life), *map(max, costs))
    )


@lru_cache(maxsize=16)
def _rows(table: str, rate: float) -> dict[str, Technology]:
    text = (DATA / "storage_technologies.toml").read_text(encoding="utf-8")
    return {row["name"]: converted(Technology(**row), rate) for row in tomllib.loads(text)[table]}


def built_in(rate: float = 1.0) -> dict[str, Technology]:
    """`rate` is the exchange rate, here and below."""
    return _rows("technologies", rate)


def at_present_prices(own: tuple[Technology, ...], rate: float = 1.0) -> list[dict[str, Any]]:
    """The user's rows, with today's figures for the technologies that have them."""
    rows = {row.name: row.model_dump() for row in own}
    for name, row in _rows("present_day", rate).items():
        rows[name] = rows.get(name, {}) | row.model_dump(exclude_none=True)
    return list(rows.values())


def present_prices(study: Storage, rate: float) -> dict[str, Any]:
    """The table's keys with today's figures. Stores that have only a price of 2008 are left out."""
    rows = at_present_prices(study.technologies, rate)
    table = whole_table(tuple(Technology(**row) for row in rows), rate)
    old = [name for name, row in table.items() if has_old_prices(row, rate)]
    return {"technologies": rows, "excluded": list(dict.fromkeys([*study.excluded, *old]))}


def has_old_prices(row: Technology, rate: float) -> bool:
    paper = built_in(rate).get(row.name)
    return row.name != "lithium-ion" and paper is not None and terms(row)[1:3] == terms(paper)[1:3]


def has_present_prices(row: Technology, rate: float) -> bool:
    today = _rows("present_day", rate).get(row.name)
    prices = row.price_per_kwh, row.price_per_kw
    return today is not None and prices == (today.price_per_kwh, today.price_per_kw)


def catalogue_prices(study: Storage) -> list[str]:
    """Names the stores in use that have a built-in price."""
    priced = {row.name for row in study.technologies if row.price_per_kw and row.price_per_kwh}
    out = priced | (set(study.excluded) - {study.technology})
    names = [title(name).lower() for name in built_in() if name not in out]
    return [f"the storage table's rows for {', '.join(names)}"] if names else []


def title(name: str) -> str:
    return _TITLES.get(name, name.capitalize() if name in built_in() else name)


@lru_cache(maxsize=32)
def whole_table(own: tuple[Technology, ...], rate: float) -> dict[str, Technology]:
    """The built-in rows with the user's changes and additions, by name."""
    table = dict(built_in(rate))
    for position, row in enumerate(own):
        if row.name in (other.name for other in own[:position]):
            raise InputError(f"storage.technologies has two rows named '{row.name}'.")
        merged = table.get(row.name, row).model_copy(update=row.model_dump(exclude_none=True))
        if missing := [name for name, value in merged if value is None]:
            raise InputError(
                f"storage.technologies: '{row.name}' is not built in, so it needs "
                f"{listed(missing)}. {suggestion(row.name, built_in())}"
            )
        table[row.name] = merged
    return table


def in_use(study: Storage, rate: float) -> list[Technology]:
    """One that is chosen by name counts, even if it is also left out."""
    table = whole_table(study.technologies, rate)
    named = [("technology", study.technology), *(("excluded", name) for name in study.excluded)]
    for key, name in named:
        if name is not None and name not in table:
            raise InputError(
                f"storage.{key}: '{name}' is not a technology. {suggestion(name, table)}"
            )
    rows = [
        r for name, r in table.items() if name not in study.excluded or name == study.technology
    ]
    if not rows:
        raise InputError("storage.excluded leaves out every technology. Keep at least one.")
    return rows
