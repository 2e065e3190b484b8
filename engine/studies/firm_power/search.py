"""A sweep of new wind, hydro and reservoir, and its best design in each money case."""

import math
import time
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.money.life_cycle import Asset, total_capital, total_npc
from engine.money.parameters import Finance
from engine.search.ranges import Axis, build_axis, refuse_too_many
from engine.search.threads import Progress, SharedCache, Step, run_chunks, stacked
from engine.studies.firm_power.model import (
    SIZES,
    FirmPowerMetrics,
    FirmPowerSystem,
    design_of,
    run_year,
    typical_new_wind_kw,
    usual_most_hydro_kw,
)
from engine.studies.firm_power.parameters import LEAST_HYDRO_KW, FirmPowerSearch
from engine.studies.firm_power.pricing import FirmPowerPricing, Mask
from engine.support.arrays import Floats, known
from engine.support.errors import InputError
from engine.support.formatting import rating

MAX_DESIGNS = 10_000


@dataclass(frozen=True)
class FirmPowerSpace:
    system: FirmPowerSystem
    new_wind_kw: tuple[float, ...]
    hydro_kw: tuple[float, ...]
    multiples: tuple[float, ...]

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.new_wind_kw), len(self.hydro_kw), len(self.multiples)

    @property
    def designs(self) -> int:
        return math.prod(self.shape)

    def at_wind(self, new_wind_kw: float) -> "FirmPowerSpace":
        return replace(self, new_wind_kw=(new_wind_kw,))


@dataclass(frozen=True, eq=False)
class FirmPowerSweep:
    space: FirmPowerSpace
    metrics: FirmPowerMetrics  # arrays of new wind × hydro rating × reservoir
    seconds: float


def search_axes(system: FirmPowerSystem, search: FirmPowerSearch) -> tuple[Axis, Axis]:
    usual_kw = 2 * typical_new_wind_kw(system), usual_most_hydro_kw(system)
    return (
        build_axis("new wind", "firm_power.search.new_wind_kw", search.new_wind_kw, usual_kw[0]),
        build_axis("hydro ratings", "firm_power.search.hydro_kw", search.hydro_kw, usual_kw[1]),
    )


def usable_axes(system: FirmPowerSystem, search: FirmPowerSearch) -> tuple[Axis, Axis]:
    """The usual ranges stand in while the project's own need mending."""
    try:
        return search_axes(system, search)
    except InputError:
        return search_axes(system, FirmPowerSearch())


def design_space(system: FirmPowerSystem, search: FirmPowerSearch) -> FirmPowerSpace:
    wind, hydro = search_axes(system, search)
    ratings_kw = tuple(kw for kw in hydro.values.tolist() if kw >= LEAST_HYDRO_KW)
    if not ratings_kw:
        raise InputError(
            "The range of hydro ratings (firm_power.search.hydro_kw) has no size above zero."
        )
    multiples = tuple(sorted(set(search.reservoir_multiples)))
    space = FirmPowerSpace(system, tuple(wind.values.tolist()), ratings_kw, multiples)
    refuse_too_many(space.designs, MAX_DESIGNS)
    return space


def _run_row(space: FirmPowerSpace, sizes_kw: tuple[float, float]) -> list[FirmPowerMetrics]:
    designs = (design_of(space.system, *sizes_kw, multiple) for multiple in space.multiples)
    return [run_year(space.system, design).metrics for design in designs]


def _simulate(space: FirmPowerSpace, progress: Progress | None) -> FirmPowerSweep:
    started, done = time.perf_counter(), list[FirmPowerMetrics]()
    rows = [(wind_kw, hydro_kw) for wind_kw in space.new_wind_kw for hydro_kw in space.hydro_kw]
    for row in run_chunks(partial(_run_row, space), rows):
        done += row
        if progress:
            progress(Step(len(done), space.designs))
    return FirmPowerSweep(
        space, FirmPowerMetrics(*stacked(done, space.shape)), time.perf_counter() - started
    )


sweep = SharedCache(_simulate, 64)


class MoneyCase(NamedTuple):
    """By their keys in `[finance]`."""

    selling_price_per_mwh: float
    subsidy: float
    surplus_price_per_mwh: float | str

    @classmethod
    def of(cls, finance: Finance) -> "MoneyCase":
        return cls(*(getattr(finance, key) for key in cls._fields))


def subsidies_tried(search: FirmPowerSearch, finance: Finance) -> list[float]:
    possible = {rate for rate in search.subsidies if rate + finance.loan <= 1 + 1e-9}
    return sorted(possible or {finance.subsidy})


def money_cases(search: FirmPowerSearch, finance: Finance) -> list[MoneyCase]:
    surplus: list[float | str] = [*sorted(set(search.surplus_prices_per_mwh)), "adapted"]
    selling = sorted(set(search.selling_prices_per_mwh))
    return [
        MoneyCase(*case) for case in product(selling, subsidies_tried(search, finance), surplus)
    ]


@dataclass(frozen=True, eq=False)
class Ranking:
    """One money case. Arrays span the sweep, and are NaN where a figure does not exist."""

    case: MoneyCase
    metrics: FirmPowerMetrics
    npv: Floats
    npv_index: Floats
    payback_years: Floats
    production_cost_per_mwh: Floats
    conditions: dict[str, Mask]
    is_allowed: Mask
    order: NDArray[np.intp]  # flat indices, best first

    @property
    def is_feasible(self) -> bool:
        return bool(self.is_allowed.flat[self.order[0]])

    @property
    def best(self) -> dict[str, float]:
        return {name: float(getattr(self.metrics, name).flat[self.order[0]]) for name in SIZES}

    @property
    def best_keys(self) -> dict[str, float | None]:
        """For `[firm_power]`. The pumps are left to follow, so that sizes can change afterwards."""
        return {**self.best, "pump_kw": None}

    def summary(self) -> dict[str, Any]:
        at, names = self.order[0], ("npv", "npv_index", "payback_years", "production_cost_per_mwh")
        return {
            "finance": self.case._asdict(),
            "design": self.best,
            "shortfall_share": float(self.metrics.shortfall_share.flat[at]),
            "money": {name: known(getattr(self, name).flat[at]) for name in names},
            "conditions": {name: bool(met.flat[at]) for name, met in self.conditions.items()},
        }


@dataclass(frozen=True, eq=False)
class FirmPowerChoice:
    pricing: FirmPowerPricing
    sweep: FirmPowerSweep

    @cached_property
    def assets(self) -> list[Asset]:
        return self.pricing.assets(self.sweep.metrics)

    def ranking(self, case: MoneyCase) -> Ranking:
        """Where no design will do, keeping the guarantee counts first and the conditions next."""
        metrics, finance = self.sweep.metrics, self.pricing.setting.finance
        appraisal = self.pricing.appraise(
            metrics, self.assets, finance.model_copy(update=case._asdict())
        )
        flow = appraisal.flow
        npv = flow.npv
        index = npv / np.where(flow.equity > 0, flow.equity, np.nan)
        search = self.pricing.study.search
        is_small = np.asarray(metrics.hydro_kw) < search.min_hydro_kw
        too_short = np.maximum(metrics.shortfall_share - search.max_shortfall, 0.0)
        merit = npv if np.isnan(index).any() else index  # without equity there is no index
        order = np.lexsort([key.ravel() for key in (-merit, appraisal.failed, too_short, is_small)])
        is_allowed = (appraisal.failed == 0) & (too_short == 0) & ~is_small
        return Ranking(
            case=case,
            metrics=metrics,
            npv=npv,
            npv_index=index,
            payback_years=flow.paybacks,
            production_cost_per_mwh=appraisal.production_cost_per_mwh,
            conditions=appraisal.conditions,
            is_allowed=is_allowed,
            order=order,
        )

    @cached_property
    def present(self) -> Ranking:
        return self.ranking(MoneyCase.of(self.pricing.setting.finance))

    @cached_property
    def cases(self) -> list[Ranking]:
        cases = money_cases(self.pricing.study.search, self.pricing.setting.finance)
        return [self.ranking(case) for case in cases]

    def table(self) -> pd.DataFrame:
        """Every design at the project's own prices, best first."""
        metrics, ranking = self.sweep.metrics, self.present
        names = (*SIZES, "upper_m3", "hydro_kwh", "shortfall_kwh", "renewable_share", "fuel_l")
        money = ("npv", "npv_index", "payback_years", "production_cost_per_mwh")
        columns = {
            **{name: getattr(metrics, name) for name in names},
            "grid_share_of_pumping": metrics.grid_share,
            "capital": total_capital(self.assets),
            "npc": total_npc(self.pricing.life_cycle(metrics)),
            **{name: getattr(ranking, name) for name in money},
            **ranking.conditions,
            "within_limits": ranking.is_allowed,
        }
        return pd.DataFrame({name: np.ravel(grid)[ranking.order] for name, grid in columns.items()})


def choose(pricing: FirmPowerPricing, progress: Progress | None = None) -> FirmPowerChoice:
    """The sweep, simulated or taken from the cache, with these prices to rank it."""
    search = pricing.study.search
    space = design_space(pricing.system, search)
    if search.min_hydro_kw > space.hydro_kw[-1]:
        raise InputError(
            f"firm_power.search.min_hydro_kw ({rating(search.min_hydro_kw)}) is above the largest "
            f"rating tried ({rating(space.hydro_kw[-1])}). Lower it, or widen the range."
        )
    return FirmPowerChoice(pricing, sweep(space, progress))


def at_own_wind(pricing: FirmPowerPricing, new_wind_kw: float) -> FirmPowerChoice:
    """The search's hydro ratings and reservoirs, for any new wind."""
    space = design_space(pricing.system, pricing.study.search).at_wind(new_wind_kw)
    return FirmPowerChoice(pricing, sweep(space, None))
