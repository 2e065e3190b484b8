"""What a planner knows of the site and the project, besides its load and weather."""

from collections.abc import Callable, Sequence

import streamlit as st

from engine import InputError, Project
from engine.equipment.gensets import ratings_kw
from engine.money.regions import price_sets
from engine.plant.machines.battery import LITHIUM_ION
from engine.plant.parameters import Sizes
from engine.plant.setting import Setting
from engine.project.currency import typed_prices
from engine.project.model import has_hill
from engine.project.preset_files import preset_under
from engine.project.price_checks import price_warnings
from engine.project.prices import (
    at_present_prices,
    is_at_present_prices,
    lacks_region,
    priced_as,
    proposed_region,
)
from engine.studies.plan.study import PLAN
from engine.support.formatting import currency_sign, first_few, power
from pages.parts import dated, display, inputs, more_machines, widgets
from pages.parts.change_words import labels
from pages.parts.row_editor import row_editor
from pages.parts.state import workspace

OF_THE_BATTERY = ("converter_efficiency", "set_point")
_USUAL_SIZES = ("turbines", "pv_kw", "battery_kwh")
_HILL_REPLIES = {"Yes": True, "No": False, "Not sure": None}
_MAIN_PRICES = (
    *("costs.region", "currency", "exchange_rate", "diesel.fuel_price_per_l"),
    *("costs.wind_per_kw", "costs.pv_per_kw", "costs.battery_per_kwh", "finance.discount_rate"),
    *("finance.subsidy", "finance.loan", "finance.selling_price_per_mwh", "finance.years"),
)
_MORE_PRICES = (
    *(f"plan.costs.{name}" for name in ("engineering", "contingency", "controller", "insurance")),
    *(f"plan.costs.{name}" for name in ("fixed_capital", "fixed_per_year", "carbon_per_t")),
    *("costs.island_markup", "finance.inflation", "diesel.fuel_escalation"),
    "plan.costs.battery_life_years",
)
_OUTAGES = ("diesel.tank_l", "plan.goals.critical_share", "plan.costs.unserved_per_kwh")
_OF_THE_SITE = ("land_ha", "pv_ha_per_mw", "largest_turbine_kw", "tilt_down_only")
_WITH_CYCLONES = ("caribbean", "pacific")


def own_sizes() -> list[str]:
    """Those of the project's use that are keys of `[plan]`. A source's stand in its row."""
    return [key for key in workspace().project.plan.offered_sizes if key in Sizes.model_fields]


def machines(table: str, setting: Setting, sizes: Sequence[str], *more: Callable[[], None]) -> None:
    project = workspace().project
    batteries = dict.fromkeys([LITHIUM_ION, *(kind.name for kind in project.quotes.batteries)])
    pickers = {
        "turbine": inputs.turbine_titles(setting),
        "battery": {name: name for name in batteries},
    }
    cells = st.columns(4, vertical_alignment="bottom")
    for cell, (name, titles) in zip(cells, pickers.items(), strict=False):
        with cell:
            widgets.optional_choice(f"{table}.{name}", titles, "input")
    for cell, show in zip(cells[2:], more, strict=False):
        with cell:
            show()
    widgets.field_grid([f"{table}.{name}" for name in sizes])


def owned(setting: Setting) -> None:
    project, old = workspace().project, "plan.existing"
    widgets.field(f"{old}.gensets")
    if project.plan.existing.gensets:
        row_editor("diesel.units", kinds := inputs.gensets(setting))
        fleet_kw, peak_kw = sum(ratings_kw(kinds)), setting.site.peak_kw
        total = f"Together they give {power(fleet_kw)}, for a peak load of {power(peak_kw)}."
        if project.diesel.units is None:
            total += " They are a typical fleet: double-click a cell to put in your own."
        display.notes([total], "info" if fleet_kw >= peak_kw else "warning")
    widgets.field_grid([f"{old}.{name}" for name in (*_USUAL_SIZES, "age_years")])
    has_turbines = bool(project.plan.existing.turbines)
    with st.expander(
        "Turbine model, hydro and cable", has_turbines, key=f"more.owned.{has_turbines}"
    ):
        machines(old, setting, [name for name in own_sizes() if name not in _USUAL_SIZES])
        if project.plan.existing.pv_kw:
            widgets.field_grid([f"{old}.pv_bus"])
    dated.owned(setting)
    more_machines.sources()
    more_machines.heat()
    with st.expander("Limits that keep the grid stable", key="more.grid"):
        widgets.field_grid(inputs.keys_of("grid"))


def hill(_: Setting) -> None:
    space = workspace()
    exists = has_hill(space.project)
    st.segmented_control(
        "Is there a hill for the two reservoirs of pumped hydro?",
        list(_HILL_REPLIES),
        required=True,
        help="If you are not sure, Plan builds no hydro, but says what a hill would save."
        "\n\n`island.has_hill`",
        **widgets.synced(
            "case.hill",
            next(reply for reply, has in _HILL_REPLIES.items() if has is exists),
            lambda reply: space.adopt(_hill_keys(_HILL_REPLIES[reply])),
        ),
    )
    if exists:
        widgets.field_grid(inputs.keys_of("hill"))


def _hill_keys(exists: bool | None) -> dict[str, bool | None]:
    """A head that is given would answer the question again."""
    return {"island.has_hill": exists} | ({"hill.head_m": None} if exists is None else {})


def site_limits(setting: Setting) -> None:
    project, titles = workspace().project, inputs.turbine_titles(setting)
    widgets.field_grid([f"plan.limits.{name}" for name in _OF_THE_SITE])
    models = [name for name in project.plan.search.models or () if name in titles]
    st.multiselect(
        options=list(titles),
        format_func=titles.__getitem__,
        placeholder="all that suit the island",
        **widgets.bound("plan.search.models", models, "input", lambda names: names or None, titles),
    )
    with st.container():  # what comes and goes must not move the boxes below it
        if project.costs.region in _WITH_CYCLONES and not project.plan.limits.tilt_down_only:
            st.caption("If cyclones reach your island, allow only turbines that tilt down.")
    with st.expander("An engineer's rules, and the turbines' losses", key="more.rules"):
        widgets.field_grid(inputs.keys_of("plan.limits", _OF_THE_SITE))
        widgets.field_grid(inputs.keys_of("plan.losses"))


def _own_prices() -> Project | None:
    """What the switch goes back to."""
    island = workspace().island
    known = [island.now.own_prices, island.opened, preset_under(island.project)]
    return next((own for own in known if own and not is_at_present_prices(own)), None)


def _switch_prices(is_present: bool) -> None:
    space = workspace()
    before, own = space.project, _own_prices()
    if not (is_present or own):
        raise InputError("This project has no other prices. Type yours under All inputs.")
    with space.step() as said:
        space.take(priced_as(before, own) if own and not is_present else at_present_prices(before))
        space.island.edit(own_prices=before if is_present else None)
        if lost := [
            key for key in typed_prices(before) if space.project.value(key) != before.value(key)
        ]:
            said.append(f"That replaced your {first_few(labels(lost))}.")


def price_switch(scope: str = "compare") -> None:
    project, own = workspace().project, workspace().island.now.own_prices
    # It stays on while single prices are edited, so that the way back is not lost.
    is_present = is_at_present_prices(project) or (own is not None and own.costs != project.costs)
    st.toggle(
        "Present-day costs",
        help="Mainland prices of 2025, from PyPSA's technology-data, in place of the paper's; its "
        "fuel becomes 1.20 €/L. It holds on every page, until you switch it off.",
        **widgets.synced(f"{scope}.present_prices", is_present, _switch_prices),
    )
    if project.costs.is_present_day(project.rate) and not is_present:
        st.caption("Equipment has them already. This updates the storage table too.")


def _region_note(project: Project) -> None:
    if project.setting().estimated:
        region = price_sets().regions[project.costs.region]
        basis = "are assumed from" if region.is_assumed else "are fitted to"
        st.caption(
            f"Prices that you leave empty {basis} {region.projects} real projects in this region, "
            "and fall with size. Until you give your own, the capital is an estimate."
        )
    elif project.costs.is_present_day(project.rate) and not project.costs.island_markup:
        st.caption(
            "The machines' prices are those of large mainland plants in 2025, and most islands "
            "pay far more. Choose a region, or put in your own quotes."
        )
    if project.setting().estimated and lacks_region(project):
        words = (
            "No region's projects are near your position, so these are a European island's "
            "prices. Choose the region that is most like yours, or put in your own quotes."
        )
        display.notes([words], "warning")
    if not project.has_paper_prices and (name := proposed_region(project)):
        sentence = f"Your position suggests the region “{price_sets().regions[name].title}”."
        display.line(sentence, {"Use its prices": {"costs.region": name}}, "region")


def _markup_note(project: Project) -> None:
    costs, sign = project.costs, currency_sign(project.currency)
    if costs.island_markup and "costs.pv_per_kw" not in project.setting().estimated:
        words = (
            "The mark-up comes on top of every machine's price, yours too: PV costs "
            f"{costs.pv_per_kw * (1 + costs.island_markup):,.0f} {sign}/kW. For quotes that "
            "include freight and work, set it to 0."
        )
        display.notes([words], "info")


def prices(_: Setting) -> None:
    project = workspace().project
    with st.container():  # what comes and goes must not move the boxes below it
        if project.based_on and _own_prices():
            price_switch("case")
    widgets.field_grid(_MAIN_PRICES)
    with st.container():
        _region_note(project)
        words = "The loan's terms are on Plan, in the tab Costs and who pays."
        if project.sells_at_diesel_cost:
            usual = "Until you give a selling price, it is what diesel costs in fuel and upkeep."
            words = f"{usual} {words}"
        st.caption(words)
    with st.expander("Engineering, fixed costs, mark-up, carbon and inflation", key="more.prices"):
        widgets.field_grid(_MORE_PRICES)
    with st.container():
        _markup_note(project)
        display.notes(price_warnings(project, [PLAN]), "warning")


def goals(_: Setting) -> None:
    space, none = workspace(), {"min": 0, "max": 0}
    widgets.field_grid(
        inputs.keys_of("plan.goals", ("critical_share",)) + inputs.keys_of("plan.future")
    )
    widgets.field("plan.operation.buy_gensets")
    st.toggle(
        "The new plant may have a genset",
        help="As a back-up, or to spare larger units their minimum load.",
        **widgets.synced(
            "plan.may_buy_genset",
            space.project.plan.search.genset_kw.max != 0,
            lambda may: space.adopt({"plan.search.genset_kw": None if may else none}),
        ),
    )
    dated.everything()
    with st.expander("Outages, and days without fuel", key="more.outages"):
        widgets.field_grid(_OUTAGES)


def water_and_cable() -> None:
    """The rest of each appears once its first figure is given."""
    plan = workspace().project.plan
    display.heading("Fresh water", "A demand that can wait for surplus, as long as the tank lasts.")
    water = inputs.keys_of("plan.water") + inputs.keys_of("desalination")
    water.append("costs.desalination_per_m3_per_h")
    widgets.field_grid(water if plan.water.annual_m3 else water[:1])
    display.heading("A cable to the mainland", "Give its length, and the search weighs it.")
    cable = inputs.keys_of("plan.cable")
    widgets.field_grid(cable if plan.cable.length_km or plan.owns("cable_kw") else cable[:1])


def operator() -> None:
    display.heading(
        "How the plant is run",
        "Plants with batteries have done better than the cautious rules, and El Hierro's worse "
        "than automatic control. See Validation.",
    )
    widgets.field_grid(inputs.keys_of("plan.operation", (*OF_THE_BATTERY, "buy_gensets")), 3)


# Each title has its help and its inputs, in the order in which a planner is asked.
PARTS: dict[str, tuple[str, inputs.Group]] = {
    "What it owns": ("It costs no capital, but upkeep and replacement.", owned),
    "The hill": ("The higher it is, the less water pumped hydro needs.", hill),
    "Site limits": ("What the land, the harbour and the storms allow.", site_limits),
    "Prices and currency": ("Amounts may be typed as 7 M or 150 million.", prices),
    "Goals": ("With none, Plan looks for the lowest cost.", goals),
}


def everything(setting: Setting) -> None:
    for title, (help, show) in PARTS.items():
        display.heading(title, help)
        show(setting)
    dated.loads()
    water_and_cable()
    operator()
