"""The `[plan.operation]` table: how the plant is run."""

from typing import Any, Literal, Self

from pydantic import model_validator

from engine.equipment.parameters import Reserve
from engine.plant.kernel.extras import Operator
from engine.support.declarations import SHARE, Parameters, declared, parameter
from engine.support.formatting import exact_percent

Style = Literal["automatic", "cautious"]
# Read from El Hierro's log of 2018: the medians at a stop and at a start, and the diesel's floor.
CAUTIOUS = {"stop_above": 1.64, "restart_below": 0.82, "stores_rest_with_diesel": True}
CAUTIOUS_FLOOR = 0.3  # of the mean load
USUAL_SET_POINT = 0.8


def _reserve(name: str) -> Any:
    usual = declared(Reserve)[name]
    help = f"{usual.help} If empty, {exact_percent(usual.default)}."
    return parameter(None, usual.label, SHARE, help, ge=0, le=1)


class PlanReserve(Parameters):
    load: float | None = _reserve("load")
    pv: float | None = _reserve("pv")
    wind: float | None = _reserve("wind")


class Operation(Parameters):
    style: Style = parameter(
        "automatic",
        "Operator",
        "",
        "Automatic control stops the gensets whenever it can. A cautious operator keeps them on as "
        "El Hierro's did in 2018, and fills in the next four where they are empty.",
    )
    stop_above: float | None = parameter(
        None,
        "Diesel stops above",
        "× load",
        "Gensets may stop only when renewable output is this many times the load. Cautious: 1.64.",
        if_empty="by the operator",
        ge=0,
        le=100,
    )
    restart_below: float | None = parameter(
        None,
        "Diesel restarts below",
        "× load",
        "Gensets start when renewable output falls below this share of the load. Cautious: 0.82.",
        if_empty="by the operator",
        ge=0,
        le=100,
    )
    diesel_floor_kw: float | None = parameter(
        None,
        "Least diesel while on",
        "kW",
        "Running gensets make at least this. Cautious: 30% of the mean load.",
        if_empty="by the operator",
        ge=0,
        le=1e8,
    )
    stores_rest_with_diesel: bool | None = parameter(
        None,
        "Stores rest while diesel runs",
        "",
        "They then discharge only if load would go unserved. Cautious: yes.",
    )
    min_run_hours: int | None = parameter(
        None,
        "Shortest diesel run",
        "h",
        "Once started, diesel stays on this long.",
        if_empty="none",
        ge=0,
        le=8760,
    )
    converter_efficiency: float = parameter(
        0.95, "Converter efficiency", SHARE, "In either direction.", ge=0.5, le=1
    )
    set_point: float | None = parameter(
        None,
        "Set point",
        SHARE,
        "Cycle charging goes on until this state of charge. If empty, 80%, or what a search finds.",
        ge=0,
        le=1,
    )
    buy_gensets: bool = parameter(
        True,
        "Buy gensets as needed",
        "",
        "Beside a fleet, in the year in which the spare units or the limit on unserved load need "
        "one. The island with nothing new buys them too.",
    )
    reserve: PlanReserve = PlanReserve()

    @property
    def rules(self) -> dict[str, Any]:
        """Those that are given, over the style's. Its floor is left out: that needs the load."""
        given = self.model_dump(include=set(Operator._fields), exclude_none=True)
        return (CAUTIOUS if self.style == "cautious" else {}) | given

    @model_validator(mode="after")
    def _rules_agree(self) -> Self:
        stop, restart = (self.rules.get(name) for name in ("stop_above", "restart_below"))
        if stop is not None and restart is not None and restart > stop:
            by_style = None in (self.stop_above, self.restart_below)
            raise ValueError(
                f"plan.operation.restart_below ({restart:g}) is above plan.operation.stop_above "
                f"({stop:g}), so diesel would restart as it stops."
                + (" One of the two comes from plan.operation.style." if by_style else "")
            )
        return self
