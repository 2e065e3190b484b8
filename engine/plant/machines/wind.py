"""Wind turbines of one model, beside those that exist."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from engine.charts import style
from engine.equipment.parameters import TurbineModel, TurbineType
from engine.equipment.turbines import (
    CLASS_MEAN_MS,
    STANDARD_AIR_KG_M3,
    air_density_kg_m3,
    hub_speed_ms,
    turbine_output_kw,
    turbine_title,
    wind_class,
)
from engine.money import prices
from engine.money.life_cycle import Asset, altered
from engine.plant.builds import Build, Design, Sizes, standing
from engine.plant.kernel import lanes as at
from engine.plant.kernel.conditions import Source
from engine.plant.kernel.step import FORMING_H
from engine.plant.machines.machine import (
    LEAST_CAPACITY_FACTOR,
    Assumption,
    Choice,
    Flow,
    InService,
    Machine,
    Mix,
    Size,
    Slider,
    Use,
)
from engine.plant.scenario import Scenario, Weather
from engine.plant.years import Years
from engine.site.site import WindYear
from engine.support.arrays import HOURS, Amount, Floats
from engine.support.declarations import scaled
from engine.support.errors import InputError
from engine.support.formatting import (
    currency_sign,
    number,
    of_wind,
    percent,
    power,
    rating,
)

if TYPE_CHECKING:
    from engine.plant.case import Case
    from engine.plant.life import Life, Plant

MOST_TURBINES = 100_000
_SUITABLE = (1 / 100, 3.0)  # a turbine's rating over the peak load
_PRICE = "costs.wind_per_kw"
_HIGHEST_CAPACITY_FACTOR = 0.55
MOST_OF_THE_PEAK = 1.5  # for one turbine; assumed
# Of the load, with no store to take over. Real plants have matched the model at 40 to 45%.
UNBACKED_WIND = 0.45
_HIGH_WIND_SHARE = 0.2  # of the served load; assumed
_TOKEN_STORE_H = 0.1  # of the mean load


class Farm(NamedTuple):
    """Turbines of another study's design."""

    kind: TurbineType
    turbines: int


def farm_names(models: Sequence[TurbineModel]) -> list[str]:
    """Of each farm's asset."""
    ratings = [power(model.rated_kw) for model in models]
    return [
        f"Wind {position}, {each}" if ratings.count(each) > 1 else f"Wind, {each}"
        for position, each in enumerate(ratings, start=1)
    ]


@lru_cache(maxsize=256)
def _unquoted(model: str) -> TurbineType:
    return TurbineType(model=model)


@lru_cache(maxsize=256)
def _hub_mean_ms(wind: WindYear, height_m: float) -> float:
    return float(hub_speed_ms(wind, height_m).mean())


def _at_other_prices(case: Case, factor: float) -> Case:
    quotes = tuple(scaled(kind, factor, "price") for kind in case.brief.quotes.turbines)
    farms = tuple(own._replace(kind=scaled(own.kind, factor, "price")) for own in case.brief.farms)
    return (
        case.with_costs(factor, "wind_per_kw").with_quotes(turbines=quotes).with_brief(farms=farms)
    )


def _price_per_kw(plant: Plant, factor: float) -> str:
    per_kw = plant.case.wind.price_per_kw(plant.design)
    return f"{number(factor * per_kw)} {currency_sign(plant.case.setting.currency)}/kW"


class Wind(Machine):
    parts = (
        Choice("turbine"),
        Size("turbines", "Wind turbines", "", "How many.", "the turbines", MOST_TURBINES, True),
    )
    flows = (Flow("Wind", style.WIND, "wind_kw", "variable"),)
    assumptions_in_doubt = (
        Assumption("turbine", "Turbine price", _at_other_prices, _price_per_kw),
    )
    key = noun = "wind"

    @cached_property
    def models(self) -> dict[str, TurbineModel]:
        return self.setting.turbines.known

    @cached_property
    def options(self) -> Sequence[str]:
        return list(self.models)

    def option(self, name: str | None, table: str) -> str:
        turbines = self.setting.turbines
        return turbines.find(name or turbines.typical(self.setting.site.peak_kw), table).name

    @cached_property
    def _quotes(self) -> dict[str, TurbineType]:
        return {kind.model: kind for kind in self.case.brief.quotes.turbines}

    def kind(self, name: str) -> TurbineType:
        """With the one price that the project has for this model, if any."""
        return self._quotes.get(name) or _unquoted(name)

    def new_kind(self, name: str) -> TurbineType:
        farms = self.case.brief.farms
        return farms[0].kind if farms else self.kind(name)

    def _kinds_on_site(self, name: str) -> dict[str, TurbineType]:
        """By the name of each one's source."""
        kinds = {"new turbines": self.new_kind(name)}
        kinds |= {f"farm {at}": farm.kind for at, farm in enumerate(self.case.brief.farms) if at}
        owned = (own.design for own in self.case.owned if own.design.turbines)
        kinds |= {f"existing {design.turbine}": self.kind(design.turbine) for design in owned}
        if len(kinds) > at.MOST_SOURCES:
            raise InputError(
                f"With those of plan.owned, the plant has over {at.MOST_SOURCES} kinds of turbine."
            )
        return kinds

    @cached_property
    def air_kg_m3(self) -> float:
        given = self.setting.site.wind.air_density_kg_m3
        if given != STANDARD_AIR_KG_M3 or not self.table.losses.site_air:
            return given
        mean_c, altitude_m = float(self.case.sun.air_c.mean()), self.setting.sky.island.altitude_m
        return round(air_density_kg_m3(mean_c, altitude_m), 3)

    def output_kw(self, kind: TurbineType, weather: Weather) -> Floats:
        """Of one turbine, after all losses but wakes."""
        model = self.models[kind.model]
        kept, wind = kind.availability * self.table.losses.kept, weather.site.wind
        return turbine_output_kw(wind, model, kind.hub_height_m, kept, self.air_kg_m3)

    def wake(self, turbines: Amount) -> Amount:
        """The loss of a farm of so many. A real farm's output has had it already."""
        return 0.0 if self.setting.site.wind.is_output else self.table.losses.wake_of(turbines)

    def hub_height_m(self, name: str) -> float:
        return self.kind(name).hub_height_m or self.models[name].hub_height_m

    def hub_mean_ms(self, height_m: float) -> float:
        return _hub_mean_ms(self.setting.site.wind, height_m)

    def is_within_class(self, name: str) -> bool:
        """A real farm's output tells no speed, and so rules out no model."""
        if self.setting.site.wind.is_output:
            return True
        most_ms = CLASS_MEAN_MS[wind_class(self.models[name])]
        return self.hub_mean_ms(self.hub_height_m(name)) <= most_ms

    def yearly_kwh(self, name: str) -> float:
        """Of one new turbine of this model."""
        return float(self.output_kw(self.new_kind(name), self.case.weather).sum())

    def first_year_kwh(self, design: Design, weather: Weather) -> float:
        """What all the turbines could give, old and new."""
        if not self.runs_in(design):
            return 0.0
        units = self.first_year_lanes(design)
        sources = self.sources(weather, self.options.index(design.turbine))
        return float(sum(np.sum(units.get(own.name, 0)) * own.output_kw.sum() for own in sources))

    @cached_property
    def _dc_kw_each(self) -> Floats:
        on_dc = {name for name, kind in self._quotes.items() if kind.bus == "dc"}
        return np.array([model.rated_kw * (name in on_dc) for name, model in self.models.items()])

    def dc_kw(self, sizes: Sizes) -> Amount:
        return np.asarray(sizes["turbines"] * self._dc_kw_each[sizes["turbine"].astype(np.intp)])

    def sources(self, weather: Weather, option: int) -> list[Source]:
        return [
            Source(name, "wind_kw", self.output_kw(kind, weather), kind.bus)
            for name, kind in self._kinds_on_site(self.options[option]).items()
        ]

    def lanes(
        self, builds: Sequence[Build], years: Years, cycles_per_year: Amount
    ) -> Mapping[Any, Amount]:
        farms: list[tuple[str, Amount]] = [
            (f"farm {at}", farm.turbines) for at, farm in enumerate(self.case.brief.farms) if at
        ]
        built = [build for build in builds if self.is_in_any(build.sizes)]
        if stages := [build for build in built if build.is_paid]:
            farms.append(("new turbines", standing(stages, "turbines", years.simulated)))
        for build in (build for build in built if not build.is_paid):
            name = f"existing {self.options[int(build.sizes['turbine'][0])]}"
            farms.append((name, build.standing("turbines", years.simulated)))
        units: dict[str, Amount] = {}
        for name, count in farms:  # each stands by itself, and its wakes count as fewer turbines
            units[name] = units.get(name, 0.0) + count * (1 - self.wake(count))
        return units

    def lanes_after(
        self, lanes: Mapping[int, Amount], builds: Sequence[Build], years: Years
    ) -> Mapping[int, Amount]:
        if not self.case.rules.limits_wind:
            return {}
        battery_kw = np.minimum(lanes.get(at.CONVERTER, 0.0), lanes.get(at.MOST_OUT, 0.0))
        hydro_kw = np.minimum(lanes.get(at.HYDRO, 0.0), lanes.get(at.RESERVOIR, 0.0) / FORMING_H)
        return {at.BACKING: battery_kw + hydro_kw + lanes.get(at.CABLE, 0.0)}

    def farm(self, kind: TurbineType, turbines: Amount, scenario: Scenario) -> Asset:
        model, local = self.models[kind.model], self.case.prices
        by_weather = [float(self.output_kw(kind, own).sum()) for own in scenario.weathers]
        each_kwh = scenario.mean_over_years(by_weather).squeeze() * (1 - self.wake(turbines))
        farm = prices.quoted_farm(kind, model, turbines, each_kwh, local.costs)
        if kind.price is not None:
            return farm
        om_share = local.costs.wind_om if kind.om_per_year is None else 0.0
        return local.sized(farm, _PRICE, turbines * model.rated_kw, om_share)

    def price_per_kw(self, design: Design) -> float:
        """Before the mark-up."""
        kind, local = self.new_kind(design.turbine), self.case.prices
        model = self.models[kind.model]
        factor = local.factor(_PRICE, max(design.turbines, 1) * model.rated_kw)
        per_kw = prices.turbine_price(kind, model, local.costs) / model.rated_kw
        return per_kw * (float(factor) if kind.price is None else 1.0)

    def assets(self, build: Build, use: Use) -> list[Asset]:
        assets = []
        for option, count in build.by_option("turbine", "turbines"):
            new = option if build.is_paid else int(use.builds[0].sizes["turbine"][0])
            kinds = self._kinds_on_site(self.options[new])
            models = [self.models[kind.model] for kind in kinds.values()]
            farms = list(zip(kinds.values(), models, farm_names(models), strict=True))
            counts: list[Amount] = [count, *(farm.turbines for farm in self.case.brief.farms[1:])]
            own = farms[: len(counts)]
            if not build.is_paid:
                own = [farms[list(kinds).index(f"existing {self.options[option]}")]]
            for (kind, model, name), turbines in zip(own, counts, strict=False):
                farm = self.farm(kind, turbines, use.scenario)
                title = f"Wind turbine: {turbine_title(model)}"
                assets.append(altered(farm, name=name, title=title))
        return assets

    def usual(self, design: Design) -> Mapping[str, float]:
        """As many as make the demand."""
        least_kw = LEAST_CAPACITY_FACTOR * self.models[design.turbine].rated_kw
        mean_kw = max(self.yearly_kwh(design.turbine) / HOURS, least_kw)
        return {"turbines": self.setting.site.mean_kw / mean_kw}

    def first_look(self, mix: Mix, usual: Mapping[str, float]) -> Mapping[str, Amount]:
        return {"turbines": np.ceil(np.maximum(mix.wind * usual["turbines"] - 0.3, 0.0))}

    def allowed_options(self) -> Sequence[str]:
        if self.table.turbine:
            return [self.option(self.table.turbine, "plan.turbine")]
        named = self.table.search.models
        return (
            [self.option(name, "plan.search.models") for name in named] if named else self.options
        )

    def most(self) -> Mapping[str, float]:
        self.case.rules.refuse_search()
        return {} if self.case.rules.models else {"turbines": 0.0}

    def limited_choices(self) -> Mapping[str, tuple[str, str]]:
        if not (self.table.turbine or self.table.search.models):
            return {}
        titles = (turbine_title(self.models[name]) for name in self.allowed_options())
        return {"turbine": ("Turbine model", " or ".join(dict.fromkeys(titles)))}

    def is_asked_for(self, name: str) -> bool:
        """Whether the user has named or quoted it, or has entered it as a model."""
        is_own = any(model.name == name for model in self.setting.turbines.own)
        return (
            is_own or name in self._quotes or bool(self.table.turbine or self.table.search.models)
        )

    def suitable_models(self) -> list[str]:
        """Those that the user names, or else those with a quote and those that suit the load."""
        if self.table.turbine or self.table.search.models:
            return list(dict.fromkeys(self.allowed_options()))
        turbines = self.setting.turbines
        ratios = {
            name: m.rated_kw / self.setting.site.peak_kw for name, m in turbines.on_offer.items()
        }
        names = {model.name for model in turbines.own} | set(self._quotes)
        names |= {name for name, ratio in ratios.items() if _SUITABLE[0] <= ratio <= _SUITABLE[1]}
        nearest = min(ratios, key=lambda name: abs(math.log(ratios[name])))
        return [name for name in self.models if name in names] or [nearest]

    def name(self, design: Design) -> str | None:
        farms = [(design.turbine, design.turbines)]
        if not self.case.is_owned(design):
            farms += [(farm.kind.model, farm.turbines) for farm in self.case.brief.farms[1:]]
        return of_wind(*((count, self.models[name].rated_kw) for name, count in farms))

    def short_name(self, design: Design) -> str | None:
        return f"Wind {self.size_in_words(design)}"

    def size_in_words(self, design: Design) -> str:
        return f"{design.turbines:,} × {rating(self.models[design.turbine].rated_kw)}"

    def on_dc_kwh(self, plant: Plant) -> float:
        return float(plant.year.source_kw("wind_kw", "dc").sum())

    def figures(self, plant: Plant) -> Mapping[str, Any]:
        design, rated_kw = plant.design, self.models[plant.design.turbine].rated_kw
        each_kwh = self.yearly_kwh(design.turbine) * float(1 - self.wake(design.turbines))
        return {
            "wind_kw": design.turbines * rated_kw,
            "capacity_factor": each_kwh / HOURS / rated_kw,
        }

    def in_service(self, life: Life) -> InService | None:
        if not self.runs_in(life.design):
            return None
        times = self.case.timeline.times
        others = self.case.brief.farms[1:]
        rated_kw = np.full(
            len(times), sum(n * self.models[kind.model].rated_kw for kind, n in others)
        )
        for build in life.builds:
            model = self.models[self.options[int(build.sizes["turbine"][0])]]
            rated_kw = rated_kw + model.rated_kw * build.standing("turbines", times)[0]
        return InService("Wind", style.WIND, [rating(kw) if kw else "" for kw in rated_kw.tolist()])

    def yield_steps(self, design: Design) -> dict[str, float]:
        """The new turbines' yearly kWh: gross, and then after each loss in turn."""
        wind, losses = self.setting.site.wind, self.table.losses
        if not design.turbines or wind.is_output:
            return {}
        kind = self.new_kind(design.turbine)
        steps = {
            name: design.turbines
            * float(
                turbine_output_kw(wind, self.models[kind.model], kind.hub_height_m, 1.0, air).sum()
            )
            for name, air in (("gross", STANDARD_AIR_KG_M3), ("air_density", self.air_kg_m3))
        }
        shares = {
            "wake": float(self.wake(design.turbines)),
            "availability": 1 - kind.availability,
            "electrical": losses.electrical,
            "environment": losses.environment,
        }
        left_kwh = steps["air_density"]
        for name, share in shares.items():
            steps[name] = left_kwh = left_kwh * (1 - share)
        return steps

    def lines(self, plant: Plant) -> Mapping[str, str]:
        design, lines = plant.design, {}
        if design.turbines:
            model = self.models[design.turbine]
            traits = f", class {model.wind_class}" if model.wind_class else ""
            traits += ", tilt-down" if model.tilts else ""
            lines["Wind"] = (
                f"{design.turbines:,} × {turbine_title(model)}{traits}, averaging "
                f"{percent(self.figures(plant)['capacity_factor'])} of the rating"
            )
        for position, (kind, count) in enumerate(self.case.brief.farms[1:], start=2):
            lines[f"Wind {position}"] = f"{count:,} × {turbine_title(self.models[kind.model])}"
        return lines

    def doubts(self, plant: Plant) -> list[str]:
        """Whether the new turbine suits this site."""
        site, design = self.setting.site, plant.design.total
        if not design.turbines or site.wind.is_output:
            return []
        model, doubts = self.models[design.turbine], []
        height_m = self.new_kind(design.turbine).hub_height_m or model.hub_height_m
        speed_ms, name = self.hub_mean_ms(height_m), wind_class(model)
        if speed_ms > CLASS_MEAN_MS[name] and name == "I":
            doubts.append(
                f"is of the strongest wind class (I), but no class covers the {speed_ms:.1f} m/s "
                "at its hub: have its maker assess the site"
            )
        elif speed_ms > CLASS_MEAN_MS[name]:
            whose = "its" if model.wind_class else "its likely"
            doubts.append(
                f"meets {speed_ms:.1f} m/s at the hub, beyond the {CLASS_MEAN_MS[name]:g} m/s of "
                f"{whose} wind class ({name}): ask its maker"
            )
        if (factor := round(self.figures(plant)["capacity_factor"], 2)) > _HIGHEST_CAPACITY_FACTOR:
            doubts.append(
                f"averages {percent(factor)} of its rating, which few farms reach: check the "
                "wind's height and the ground's roughness"
            )
        if model.rated_kw > 1.005 * MOST_OF_THE_PEAK * site.peak_kw:
            doubts.append(
                f"is {model.rated_kw / site.peak_kw:.1f} times the peak load, so its output must "
                "be limited from second to second: ask its maker"
            )
        return (
            [f"The {model.label or model.name} turbine {'. It '.join(doubts)}."] if doubts else []
        )

    def _unsteadied(self, plant: Plant) -> list[str]:
        """Real plants of this kind have done worse than the model."""
        lanes, totals = plant.year.lanes, plant.balance.totals_kwh
        stored_kwh = lanes.get(at.USABLE, 0.0) + lanes.get(at.RESERVOIR, 0.0) * bool(
            lanes.get(at.HYDRO)
        )
        of_wind = totals["wind_kwh"] / max(totals["wind_kwh"] + totals["pv_kwh"], 1e-9)
        share = of_wind * plant.balance.renewable_share
        is_steadied = stored_kwh >= _TOKEN_STORE_H * self.setting.site.mean_kw or lanes.get(
            at.CABLE
        )
        if (
            is_steadied
            or self.case.dispatch_rules.direct_wind_limit < 1
            or share < _HIGH_WIND_SHARE
        ):
            return []
        return [
            f"Wind serves {percent(share)} of the load with no storage and no limit. Real plants "
            "like that have fallen 7 to 35 points short. Try a grid.direct_wind_limit of 40 to 45%."
        ]

    def warnings(self, plant: Plant) -> list[str]:
        return self.doubts(plant) + self._unsteadied(plant)

    def assumptions(self, plant: Plant) -> list[str]:
        setting, design, notes = self.setting, plant.design.total, []
        if self.runs_in(design) and not setting.site.wind.is_output:
            notes.append(
                f"Ground roughness: {setting.site.wind.roughness_m:g} m. It sets the wind at the "
                "hub, and can move the yield by a fifth."
            )
        backing_kw = plant.year.lanes.get(at.BACKING, math.inf)
        if self.runs_in(design) and backing_kw < (1 - UNBACKED_WIND) * setting.site.mean_kw:
            stores = ", and what the other machines can take over at once" if backing_kw else ""
            notes.append(f"Wind serves at most {percent(UNBACKED_WIND)} of the load{stores}.")
        if design.turbines and self.kind(design.turbine).price is None:
            notes.append(
                f"The turbine has no quote, and costs {self.price_per_kw(design):,.0f} "
                f"{currency_sign(setting.currency)}/kW. "
                "One price per kW favours large rotors on tall towers."
            )
        tables = [(own.table, own.design, own.key) for own in self.case.owned]
        tables.insert(0, (self.table, design, "plan"))
        for given, sizes, key in tables:
            if sizes.turbines and given.sizes and not given.turbine:
                title = turbine_title(self.models[sizes.turbine])
                notes.append(f"Turbine model ({key}.turbine): {title}, from the peak load.")
        return notes

    def keys_used(self, plant: Plant) -> Sequence[str]:
        if not self.runs_in(plant.design):
            return ()
        design, owned = plant.design.total, [own.design for own in self.case.owned]
        kinds = [self.new_kind(design.turbine)] if design.turbines else []
        kinds += [self.kind(own.turbine) for own in owned if own.turbines]
        kinds += [farm.kind for farm in self.case.brief.farms]
        keys = ["costs.wind_life", "costs.scale", "grid.direct", "plan.future.price_trend.wind"]
        if any(kind.price is None for kind in kinds):
            keys += ["costs.wind_per_kw", "costs.small"]
        if any(kind.om_per_year is None for kind in kinds):
            keys.append("costs.wind_om")
        if any(kind.model in self._quotes for kind in kinds):
            keys.append("quotes.turbines")
        if self.setting.site.wind.is_output:
            return (*keys, "wind.height", "wind.roughness", "wind.air")
        is_air_given = self.air_kg_m3 == self.setting.site.wind.air_density_kg_m3
        air = "wind.air" if is_air_given else "island.altitude"
        return (*keys, "wind.height", "wind.roughness", air, "plan.losses")

    def sliders(self, plant: Plant) -> list[Slider]:
        top = max(3 * self.usual(plant.design)["turbines"], 4)
        each = f"{power(self.models[plant.design.turbine].rated_kw)} each"
        return [Slider("turbines", "Wind turbines", top, each)]
