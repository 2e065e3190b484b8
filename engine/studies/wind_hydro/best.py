"""The best design of a sweep, at today's prices."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.arrays import Floats
from engine.formatting import money, percent
from engine.money.assets import total_capital
from engine.money.investor import cash_flow
from engine.money.life_cycle import total_npc
from engine.search import Progress
from engine.studies.checks import edge_warnings
from engine.studies.setting import Setting
from engine.studies.wind_hydro.operation import diesel_alone
from engine.studies.wind_hydro.parameters import WindHydro
from engine.studies.wind_hydro.pricing import diesel_cost, price
from engine.studies.wind_hydro.sizing import size_plant
from engine.studies.wind_hydro.sweep import Sweep, design_space, sweep


@dataclass(frozen=True, eq=False)
class Choice:
    """Arrays span pump size × autonomy × turbines."""

    sweep: Sweep
    objective: str
    share_name: str  # what the paper's objective grows
    share: Floats
    capital: Floats
    npv: Floats
    npc: Floats
    budget: float | None
    cost_per_point: float
    is_allowed: NDArray[np.bool_]
    order: NDArray[np.intp]  # flat indices, best first
    warnings: list[str]

    @property
    def best(self) -> tuple[int, ...]:
        return tuple(map(int, np.unravel_index(self.order[0], self.sweep.space.shape)))

    def sizes(self, index: tuple[int, ...]) -> dict[str, Any]:
        """The `[wind_hydro]` keys that make this design the project's."""
        space = self.sweep.space
        pump_kw = space.pump_sizes_kw[index[0]]
        sizes = {
            "turbines": space.turbines[index[2]],
            "autonomy_hours": space.autonomy_hours[index[1]],
        }
        return sizes if pump_kw is None else sizes | {"pump_unit_kw": pump_kw}

    def table(self) -> pd.DataFrame:
        figures = self.sweep.figures
        names = ("turbines", "autonomy_hours", "pump_unit_kw", "renewable_share")
        columns = {
            **{name: getattr(figures, name) for name in (*names, "diesel_off_share", "fuel_l")},
            "unmet_kwh": figures.unmet_kwh,
            "capital": self.capital,
            "npc": self.npc,
            "npv": self.npv,
            "within_limits": self.is_allowed,
        }
        table = pd.DataFrame({name: np.ravel(grid)[self.order] for name, grid in columns.items()})
        return table.astype({"turbines": int})


def choose(setting: Setting, study: WindHydro, progress: Progress | None = None) -> Choice:
    space, search = design_space(setting, study), study.search
    swept = sweep(space, progress)
    figures = swept.figures
    design = size_plant(setting.site, study.plant, setting.turbine_models)
    priced = price(figures, design, setting, study)
    capital = np.asarray(total_capital(priced.assets))
    npc = np.asarray(total_npc(priced.life_cycle))
    npv = cash_flow(priced.assets, priced.sales, setting.finance).npv

    cost_per_point = search.cost_per_point
    if cost_per_point is None:
        cost_per_point = float(diesel_cost(diesel_alone(space.conditions), setting).fuel) / 100
    # A stability limit can keep diesel on all year, however little it then burns.
    never_off = setting.grid.must_run_kw > 0 or setting.grid.direct_wind_limit < 1
    share = np.asarray(figures.renewable_share if never_off else figures.diesel_off_share)
    # Growing along the cheapest path until a point costs too much ends where this is highest.
    worth = 100 * share * cost_per_point - capital
    merit = {"diesel-off": worth, "npv": npv, "npc": -npc}[search.objective]

    budget = search.budget_per_head * setting.population if setting.population else None
    is_affordable = capital <= (np.inf if budget is None else budget)
    unmet_share = np.asarray(figures.unmet_kwh) / setting.site.demand_kwh
    excess_unmet = np.maximum(unmet_share - search.max_unmet - 1e-12, 0.0)
    keys = (capital, -merit, excess_unmet, ~is_affordable)
    order = np.lexsort([key.ravel() for key in keys])

    best, warnings = order[0], []
    if excess_unmet.flat[best]:
        within = "" if budget is None else f" within {money(budget, setting.currency)}"
        warnings.append(
            f"No design{within} keeps unmet load under {percent(search.max_unmet, 1)}. "
            f"The nearest leaves {percent(unmet_share.flat[best], 1)}."
        )
    _, hours, turbines = np.unravel_index(best, space.shape)
    if turbines == 0:
        warnings.append("At these prices and limits, the best choice is to build nothing.")
    for name, index, count, key in (
        ("turbines", turbines, len(space.turbines), "max_turbines"),
        ("autonomy", hours, len(space.autonomy_hours), "max_autonomy_hours"),
    ):
        if index == count - 1:
            warnings += edge_warnings([name], f"wind_hydro.search.{key}")
    return Choice(
        sweep=swept,
        objective=search.objective,
        share_name="Renewable share" if never_off else "Diesel-off time",
        share=share,
        capital=capital,
        npv=npv,
        npc=npc,
        budget=budget,
        cost_per_point=cost_per_point,
        is_allowed=is_affordable & (excess_unmet == 0),
        order=order,
        warnings=warnings,
    )
