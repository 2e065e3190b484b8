"""Designs, and what stands in each year."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from engine.support.arrays import Floats

Sizes = Mapping[str, Floats]  # by key, with an entry for each design; a choice is a position


class Design(Mapping[str, Any]):
    """Sizes and choices by their keys in `[plan]`, as attributes too. It never changes.

    The sizes are the first stage's. Each of its `stages` has a `year` and the sizes that it adds.
    """

    def __init__(self, values: Mapping[str, Any]) -> None:
        self.__dict__.update(values)

    def __getitem__(self, key: str) -> Any:
        return self.__dict__[key]

    def __getattr__(self, key: str) -> Any:
        raise AttributeError(f"A design has no key '{key}'")

    def __iter__(self) -> Iterator[str]:
        return iter(self.__dict__)

    def __len__(self) -> int:
        return len(self.__dict__)

    def __hash__(self) -> int:
        return hash(frozenset(self.items()))

    def __repr__(self) -> str:
        return f"Design({self.__dict__})"

    def but(self, **values: Any) -> "Design":
        return Design(self.__dict__ | values)

    def without(self, *keys: str) -> "Design":
        """With none of these sizes in any stage."""
        none = dict.fromkeys(keys, 0.0)
        return self.but(**none, stages=tuple(stage.but(**none) for stage in self.stages))

    @property
    def total(self) -> "Design":
        """All its stages as one."""
        if not self.stages:
            return self
        keys = self.stages[0].keys() - {"year"}
        sizes = {key: round(sum(own[key] for own in (self, *self.stages)), 9) for key in keys}
        return self.but(**sizes, stages=())

    @property
    def by_stage(self) -> list["Design"]:
        """What each stage builds, as a design of its own."""
        first = self.but(stages=())
        return [
            first,
            *(Design({key: own.get(key, first[key]) for key in first}) for own in self.stages),
        ]

    def as_keys(self) -> dict[str, Any]:
        """In plain values, as a project or JSON takes them."""
        return dict(self) | {"stages": [dict(stage) for stage in self.stages]}


class Build(NamedTuple):
    """Machines that are put up at one time."""

    sizes: Sizes
    year: float = 0.0  # from the project's start; what exists has minus its age
    is_paid: bool = True
    retires: float | None = None  # the first year without it, counted alike

    def during(self, size: Floats, years: Floats) -> Floats:
        """Design × year, or × 1 if it stands throughout: each design's size while it stands."""
        sizes = size[:, None] * (years >= self.year) if self.year > 0 else size[:, None]
        return sizes if self.retires is None else sizes * (years < self.retires)

    def standing(self, key: str, years: Floats) -> Floats:
        return self.during(self.sizes[key], years)

    def by_option(self, choice: str, size: str) -> Iterator[tuple[int, Floats]]:
        """Each option that some design has a size of, and those sizes, with zero for the rest."""
        options, sizes = self.sizes[choice], self.sizes[size]
        used = set(options[sizes > 0].tolist())
        for option in sorted(used):
            yield int(option), sizes * (options == option) if len(used) > 1 else sizes


def standing(builds: Sequence[Build], key: str, years: Floats) -> Floats:
    """Design × year: the size of all the builds together."""
    return np.asarray(sum(build.standing(key, years) for build in builds))
