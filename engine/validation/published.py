"""The one table of published figures, which `data/published.toml` holds."""

import tomllib
from functools import cache
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from engine.resources import DATA


class _Row(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Figure(_Row):
    name: str
    path: str
    per: str | None = None
    take: Literal["sum", "min", "max"] = "sum"
    published: float | tuple[float, float] | frozenset[str]
    unit: str = ""
    accepted: tuple[float, float] | None = None
    fitted: bool = False


class Case(_Row):
    title: str
    preset: str
    run: Literal["simulate", "optimize"] = "simulate"
    set: dict[str, Any] = {}
    given: dict[str, Any] | None = None  # the paper's own year, to be priced in place of ours
    years: int = 1
    reason: str = ""
    figures: tuple[Figure, ...]


class Paper(_Row):
    study: str
    source: str
    about: str
    notes: tuple[str, ...] = ()
    cases: tuple[Case, ...]


@cache
def papers() -> dict[str, Paper]:
    table = tomllib.loads((DATA / "published.toml").read_text(encoding="utf-8"))
    return {row["study"]: Paper(**row) for row in table["papers"]}
