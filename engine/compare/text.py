"""The comparison and the risk in plain words, for the page, the report and the command line."""

from engine.compare.comparison import Comparison, Row
from engine.compare.options import Option
from engine.compare.risk import Outlook
from engine.project.model import Project
from engine.site.synthetic import TYPICAL_MEAN_SPEED_MS
from engine.studies.common.pumped import TYPICAL_HEAD_M
from engine.studies.registry import STUDIES
from engine.support.formatting import (
    counted,
    energy,
    exact_percent,
    listed,
    money,
    per_litre,
    percent,
    supply_cost,
)

_FEW_YEARS = 10
_CLOSE = 0.05  # of the best option's cost


def _noun(row: Row) -> str:
    if row.option.is_pinned:
        return _label(row.option)
    return "diesel alone" if row.option.study == "diesel" else STUDIES[row.option.study].noun


def _label(option: Option) -> str:
    """Quotation marks keep a user's words from being taken for a key."""
    return f"“{option.title}”" if option.is_pinned else option.title


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def headline(comparison: Comparison) -> str:
    best, saving = comparison.best, comparison.saving_share(comparison.best)
    cost = supply_cost(best.year.lcoe_per_kwh, comparison.project.currency)
    if not comparison.ranked:
        return (
            f"No option serves the load. The nearest is {_noun(best)}, which leaves "
            f"{percent(best.year.unmet_share, 1)} of the demand unserved."
        )
    if best is comparison.diesel:
        return f"At these prices, stay on diesel: at {cost} it costs less than any other option."
    share = percent(best.year.balance.renewable_share)
    sentence = f"Build {_noun(best)}: {share} renewable at {cost}"
    if saving is None or not comparison.diesel.serves_load:
        return f"{sentence}."
    return f"{sentence}, {percent(saving)} less than diesel alone."


def fuel_range(comparison: Comparison) -> str:
    (lower, higher), currency = comparison.switches, comparison.project.currency
    now = per_litre(comparison.project.diesel.fuel_price_per_l, currency)
    clauses = [
        f"{side} {per_litre(switch.fuel_price_per_l, currency)}, {_noun(switch.to)} costs less"
        for side, switch in (("below", lower), ("above", higher))
        if switch
    ]
    if not clauses:
        return "Among these designs, it costs least at any fuel price."
    rest = "" if higher else "; dearer fuel does not change the choice"
    return f"Fuel is {now}. With the same designs, {'; '.join(clauses)}{rest}."


def _guesses(row: Row) -> list[str]:
    """Typical values that could overturn the recommendation."""
    project, balance, sign = row.plant.project, row.year.balance, row.plant.project.currency
    recipe = project.setting().site.wind.recipe
    is_typical_wind = (
        recipe is not None and recipe.mean_speed_ms is None and not recipe.monthly_means_ms
    )
    is_typical_sun = project.island.latitude is None and "sun" in row.plant.result.synthetic
    guesses = {
        f"a hill of {TYPICAL_HEAD_M:g} m": row.plant.assumes_hill,
        f"wind of {TYPICAL_MEAN_SPEED_MS:g} m/s": is_typical_wind and balance.wind_kw.any(),
        "the latitude of the Aegean": is_typical_sun and row.plant.has_pv,
        f"that euro prices hold in {sign}": sign != "EUR" and project.costs.is_present_day,
    }
    made = [guess for guess, is_made in guesses.items() if is_made]
    return [f"That assumes {listed(made)}; give the site's own figures."] if made else []


def reasons(comparison: Comparison) -> list[str]:
    """What stands behind the headline."""
    if not comparison.ranked:
        return ["Add gensets, widen the studies' searches, or raise compare.max_unmet."]
    best, currency, lines = comparison.best, comparison.project.currency, []

    def against_best(row: Row) -> str:
        extra = (row.year.lcoe_per_kwh or 0.0) - (best.year.lcoe_per_kwh or 0.0)
        only = "only " if extra < _CLOSE * (best.year.lcoe_per_kwh or 0.0) else ""
        return (
            f"{only}{supply_cost(extra, currency)} more"
            if 1000 * extra >= 0.5
            else "about the same cost"
        )

    if best is not comparison.diesel:
        capital = money(float(best.year.total.capital), currency)
        lines.append(f"{best.plant.description}, for {capital} of capital.")
    lines += [*_guesses(best), *best.option.search_notes]
    if rivals := comparison.ranked[1:]:
        greenest = max(
            comparison.ranked, key=lambda row: round(row.year.balance.renewable_share, 2)
        )
        share = percent(greenest.year.balance.renewable_share)
        sentence = f"Next is {_noun(rivals[0])}, at {against_best(rivals[0])}"
        if greenest is rivals[0]:
            sentence += f"; it is the most renewable, with {share}"
        elif greenest is not best:
            sentence += f". The most renewable is {_noun(greenest)}: {share}, at "
            sentence += against_best(greenest)
        lines.append(f"{sentence}.")
    return [*lines, fuel_range(comparison)]


def price_basis(project: Project) -> str:
    """Whose prices these are, as a phrase."""
    return "present-day costs" if project.costs.is_present_day else "the project's own prices"


def footing(project: Project) -> str:
    """A sentence on the demand, years and prices that all options share."""
    finance, site = project.finance, project.setting().site
    return (
        f"All options have the same demand, {energy(site.demand_kwh)} a year, "
        f"over {counted(finance.years, 'year')}, "
        f"discounted at {percent(finance.discount_rate, 1)}, with fuel at "
        f"{per_litre(project.diesel.fuel_price_per_l, project.currency)} and "
        f"{price_basis(project)}. The remaining diesel is included; subsidy, loan and tax are not."
    )


def cautions(comparison: Comparison) -> list[str]:
    """Options that are ruled out, that miss a condition, or whose search had too little room."""
    flags = {row.option.name: [*row.flags, *row.option.search_notes] for row in comparison.rows}
    return [
        f"{_label(option)}: {note}"
        for option in comparison.options
        for note in flags.get(option.name, [f"Ruled out. {option.ruled_out}"])
    ]


def fine_print(comparison: Comparison) -> list[str]:
    """For each option, where its footing differs from its own study's."""
    return [
        f"{_label(row.option)}: {' '.join(notes)}"
        for row in comparison.rows
        if (notes := [*row.plant.notes, *row.option.search_notes])
    ]


def data_warnings(comparison: Comparison) -> list[str]:
    notes = (note for row in comparison.rows for note in row.plant.result.data_warnings)
    return list(dict.fromkeys(notes))


def assumptions_by_option(comparison: Comparison) -> dict[str, list[str]]:
    """Those that all options share, and then each option's own."""
    shared = comparison.project.setting().assumptions
    own = {
        row.title: [note for note in row.plant.result.assumptions if note not in shared]
        for row in comparison.rows[1:]
    }
    return {name: notes for name, notes in ({"All options": shared} | own).items() if notes}


def assumptions(comparison: Comparison) -> list[str]:
    """Each one, after the name of the option that makes it."""
    by_option = assumptions_by_option(comparison).items()
    return [f"{name} – {note}" for name, notes in by_option for note in notes]


def risk_headline(outlook: Outlook) -> str:
    currency, cost = outlook.plant.project.currency, outlook.spread("lcoe_per_kwh")
    if cost is None:
        return "This design serves none of the load in any year."
    low, high = (supply_cost(cost[at], currency) for at in ("p10", "p90"))
    spans = [f"supply costs {low.split()[0]} to {high}"]
    for name, words, decimals, least in (
        ("renewable_share", "the renewable share is {}", 0, 0.0),
        ("unmet_share", "{} of the demand goes unserved", 1, 0.0005),
    ):
        if (share := outlook.spread(name)) and share["p90"] > least:
            ends = dict.fromkeys(percent(share[at], decimals) for at in ("p10", "p90"))
            spans.append(words.format(" to ".join(ends)))
    chances = [
        f"{percent(chance)} {whose}"
        for name, whose in (("saving", f"against {outlook.yardstick}"), ("npv", "for the investor"))
        if (chance := outlook.chance_below_zero(name)) is not None
    ]
    sentence = f"From P10 to P90 of {len(outlook.runs):,} runs, {listed(spans)}."
    return f"{sentence} The chance of a loss is {listed(chances)}." if chances else sentence


def risk_method(outlook: Outlook) -> str:
    """A paragraph on how the runs were drawn."""
    risk = outlook.plant.project.risk
    variation = {"wind": risk.wind_variation, "solar": risk.sun_variation}
    years = [
        f"{noun} from your file's {count} years"
        if count
        else f"synthetic {noun} whose yearly mean varies by {exact_percent(variation[name])}"
        for name, count in outlook.own_years.items()
        for noun in [name.replace("solar", "sun")]
    ]

    def span(ends: tuple[float, ...]) -> str:
        signed = (f"{100 * end:+.4g}%".replace("-", "−") if end else "0%" for end in ends)
        return " to ".join(dict.fromkeys(signed))

    return (
        f"{_capital(listed(years))}; fuel price {span(risk.fuel_price)}, capital cost "
        f"{span(risk.capital)} and demand {span(risk.demand)}. A run keeps its year for the whole "
        "project, which overstates what weather alone does to money. P10 is the value that one run "
        "in ten falls below. Costs are as in Compare, without subsidy"
        + ("; the investor's NPV has it." if outlook.spread("npv") else ".")
    )


def risk_warnings(outlook: Outlook) -> list[str]:
    return [
        f"The {name} file holds only {count} years, which may miss the poor ones. Turn "
        "risk.own_years off to try synthetic years."
        for name, count in outlook.own_years.items()
        if 0 < count < _FEW_YEARS
    ]


def all_warnings(comparison: Comparison, outlook: Outlook) -> list[str]:
    """With those of the recommended design's own study."""
    data, best = data_warnings(comparison), comparison.best
    own = [
        f"{_label(best.option)}: {w}"
        for w in best.plant.result.summary()["warnings"]
        if w not in data
    ]
    return [*cautions(comparison), *own, *data, *risk_warnings(outlook)]
