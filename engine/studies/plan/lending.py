"""The lender's figures in words and tables, for the page, the report and the command line."""

import math
from functools import partial

import numpy as np
import pandas as pd

from engine.plant.climate import Resource
from engine.plant.draws import climate_of, resources
from engine.plant.lender import Lender, least_of, lender_of
from engine.plant.life import Life
from engine.plant.poor_years import P90, P90_TEN_YEARS, P99
from engine.studies.common.tables import yearly_text
from engine.support.formatting import (
    counted,
    currency_sign,
    energy,
    energy_scale,
    exact_percent,
    listed,
    money,
    per_mwh,
    percent,
)

AT_P50, AT_P90 = "Cover at P50", "Cover at P90"
MEANING = (
    "Debt cover (DSCR) is the year's cash for debt service over its interest and principal. That "
    "cash is income less upkeep, energy bought, levy, tax, and replacements or the deposits for "
    "them. P50 is the plant as planned. P90 is exceeded nine times in ten: in one year, or as the "
    "mean of ten. Lenders commonly ask for a cover of 1.2 at the ten-year P90, and 1.0 in a "
    "single poor year."
)
_NOUNS: dict[Resource, str] = {"wind": "mean wind speed", "solar": "PV output"}
# The least cover that lenders commonly ask for, besides the project's own at P50.
_USUAL_COVER = (
    ("Ten-year P90", P90_TEN_YEARS, 1.2),
    ("One-year P90", P90, 1.0),
    ("One-year P99", P99, 1.0),
)


def cover_text(lender: Lender, cover: float | None) -> str:
    """Never rounded up to a cover that is needed."""
    if cover is None or math.isnan(cover):
        return ""
    needed = lender.finance.min_cover, *(usual for _, _, usual in _USUAL_COVER)
    is_short = any(cover < least <= round(cover, 2) for least in needed)
    return f"{round(cover, 2) - 0.01 * is_short:z.2f}".replace("-", "−")


def worst_year(lender: Lender) -> int:
    return int(lender.life.case.timeline.calendar[np.nanargmin(lender.cover)])


def verdict(lender: Lender) -> str:
    least, asked = least_of(lender.cover) or 0.0, f"{lender.finance.min_cover:g}"
    cover = f"{cover_text(lender, least)} in {worst_year(lender)}"
    if lender.is_covered:
        return f"The least debt cover is {cover}, and the lender asks for {asked}."
    how = "cannot pay its debt from its own cash" if least < 1 else "has too little debt cover"
    return f"The plant {how}: the cover is {cover}, and the lender asks for {asked}."


def cause(lender: Lender) -> str:
    """Why the worst year stands out, if it does."""
    flow, finance, year = lender.life.cash_flow, lender.finance, int(np.nanargmin(lender.cover))
    outlasts = lender.funding[-1].start + finance.loan_years > finance.years
    if outlasts and year == finance.years - 1:
        return "A loan outlasts the project, so all that is left of it falls due in that year."
    if flow.replacements[year] and not finance.replacement_reserve:
        return "That year pays for replacements, with no reserve (finance.replacement_reserve)."
    return ""


def remedy_keys(lender: Lender) -> dict[str, dict[str, float]]:
    """Each remedy in words, with the keys that apply it. Empty if the cover is enough."""
    if lender.is_covered:
        return {}
    (subsidy, loan, price, years), remedies = lender.remedies, dict[str, dict[str, float]]()
    if subsidy is not None and loan is not None:
        words = f"a grant of {exact_percent(subsidy)} with a loan of {exact_percent(loan)}"
        remedies[words] = {"finance.subsidy": subsidy, "finance.loan": loan}
    if price is not None:
        words = f"a selling price of {per_mwh(price, lender.life.case.setting.currency)}"
        remedies[words] = {"finance.selling_price_per_mwh": price}
    if years is not None:
        remedies[f"a term of {counted(years, 'year')}"] = {"finance.loan_years": years}
    return remedies


def advice(lender: Lender) -> str:
    """What would mend a cover that is too low; empty if it is enough."""
    if lender.is_covered:
        return ""
    subsidy, _, price, years = lender.remedies
    names = {"selling price": price, "term": years, "grant that leaves a loan": subsidy}
    sentences = [cause(lender)]
    if remedies := list(remedy_keys(lender)):
        choices = " or ".join(filter(None, [", ".join(remedies[:-1]), remedies[-1]]))
        sentences.append(f"For this plant, {choices} would mend it.")
    if useless := [name for name, value in names.items() if value is None]:
        sentences.append(f"No {' and no '.join(useless)} would.")
    return " ".join(filter(None, sentences))


def warnings(life: Life) -> list[str]:
    """Of a cover that is too low."""
    lender = lender_of(life)
    return [f"{verdict(lender)} {advice(lender)}"] if lender and not lender.is_covered else []


def largest_loan(lender: Lender) -> str:
    """Rounded down, so that it can be asked for."""
    share, left = math.floor(1000 * lender.largest_loan) / 1000, 1 - lender.finance.subsidy
    if share >= 1:
        return "all of the capital"
    if not share:
        return "none"
    amount = money(share * lender.funding[0].capital, lender.life.case.setting.currency)
    amount += " in the first stage" if lender.funding[1:] else ""
    more = ", more than the grant leaves" if share > left else ""
    return f"{exact_percent(share)} of the capital ({amount}){more}"


def rate(irr: float | None) -> str:
    return "none" if irr is None else percent(irr, 1)


def terms(lender: Lender) -> str:
    finance = lender.finance
    grace = f", the first {finance.grace_years} with interest only" if finance.grace_years else ""
    words = (
        f"The loan is {exact_percent(finance.loan)} of the capital, at "
        f"{exact_percent(finance.loan_rate)} over {counted(finance.loan_years, 'year')}{grace}."
    )
    if lender.funding[1:]:
        words += (
            " Each stage has its own, on the same terms. Its sources and uses include inflation "
            "until then."
        )
    if finance.construction_years:
        start = lender.life.case.timeline.calendar[lender.first_year]
        words += (
            f" Construction takes {counted(finance.construction_years, 'year')}, in which the "
            f"owner pays the interest. To run in {start}, it must begin in "
            f"{start - finance.construction_years}."
        )
    if lender.life.cash_flow.to_reserve.any():
        words += " Yearly deposits in a reserve, which earns no interest, pay for replacements."
    price, currency = finance.selling_price_per_mwh, lender.life.case.setting.currency
    if growth := finance.price_escalation:
        first = (
            f"{per_mwh(price * (1 + growth), currency)} in {lender.life.case.timeline.calendar[0]}"
        )
        words += (
            f" The selling price changes by {exact_percent(growth)} a year from now, to {first}."
        )
    return words


def yield_basis(lender: Lender) -> str:
    """What the P90 rests on."""
    case, parts = lender.life.case, []
    climate = climate_of(case)
    for resource in resources(case, lender.life.design):
        yearly, long_term, basis = climate.spread(resource)
        why = f" (assumed for {basis})" if basis else ""
        words = (
            f"The {_NOUNS[resource]} varies by {exact_percent(yearly)} a year, and its long-term "
            f"mean is uncertain by {exact_percent(long_term)}{why}."
        )
        if (mean := climate.own_mean(resource)) < 0.995:
            words += f" The file's years average {percent(1 - mean, 1)} less than that of the P50."
        parts.append(words)
    parts += [
        f"The yearly output of {case.kind_named(own.noun or '')} varies by "
        f"{exact_percent(own.yearly_variation)}."
        for own in case.machines
        if own.yearly_variation and own.runs_in(lender.life.design)
    ]
    parts.append(
        "These are standard deviations. Demand and prices are as planned."
        if parts
        else "The plant's sales do not depend on the weather."
    )
    if lender.life.capital_range:
        parts.append(
            "The capital is an estimate until there are quotes. The dearer case is the high end of "
            "its range, with grant, loan and replacements rising in step."
        )
    return " ".join(parts)


def figures(lender: Lender) -> dict[str, str]:
    """The largest loan, the returns and the yield, under titles."""
    summary, life = lender.summary(), lender.life
    p50, p90, ten = (energy(summary[f"{name}_kwh"]) for name in ("p50", "p90", "p90_ten_year"))
    returns = [f"{rate(lender.project_irr)} for the project, before grant, loan and tax"]
    if life.saving_share is not None:
        returns.append(f"{rate(lender.economic_irr)} for the economy, against building nothing")
    returns.append(f"{rate(life.cash_flow.irr)} on the owner's equity")
    return {
        "Largest loan": largest_loan(lender),
        "Returns": "; ".join(returns),
        f"Sold in {life.case.timeline.calendar[lender.first_year]}": listed(
            [f"{p50} at P50", f"{ten} at the ten-year P90", f"{p90} at the one-year P90"]
        ),
    }


def lines(lender: Lender) -> dict[str, str]:
    """For the command line; none without a loan."""
    if not lender.has_debt:
        return {}
    at_p90 = (
        f"At the ten-year P90 it is {cover_text(lender, least_of(lender.cover_at(P90_TEN_YEARS)))}."
    )
    cover = " ".join(filter(None, [verdict(lender), at_p90, advice(lender)]))
    return {"Debt cover": cover} | figures(lender)


def tests(lender: Lender) -> list[tuple[str, str, str, bool]]:
    """Each case, its least cover, what is needed, and whether that is met."""
    asked = f"{lender.finance.min_cover:g}"
    rows = [("P50", cover_text(lender, least_of(lender.cover)), asked, lender.is_covered)]
    cases = [(title, lender.cover_at(level), usual) for title, level, usual in _USUAL_COVER]
    if dearer := lender.cover_if_dearer:
        cases.append((f"Capital +{percent(dearer[0])}", dearer[1], 1.0))
    for title, cover, usual in cases:
        least = least_of(cover) or 0.0
        rows.append((title, cover_text(lender, least), f"{usual:.1f}", least >= usual))
    return rows


def funding_table(lender: Lender) -> pd.DataFrame:
    """Uses and sources, with a column for each stage in the money of its time."""
    case, columns = lender.life.case, {}
    for stage in lender.funding:
        amounts = {
            "Use: the plant": stage.capital,
            "Use: interest during construction": stage.interest,
            "Source: grant": stage.grant,
            "Source: loan": stage.loan,
            "Source: the owner's equity": stage.equity,
            "Total of each": stage.capital + stage.interest,
        }
        year, sign = case.timeline.calendar[stage.start], currency_sign(case.setting.currency)
        inflated = ", with inflation" if stage.start and lender.finance.inflation else ""
        columns[f"For {year}{inflated} ({sign})"] = amounts
    table = pd.DataFrame(columns)
    return table[table.any(axis=1)].round().reset_index(names="Sources and uses")


def funding_text(lender: Lender) -> pd.DataFrame:
    table = funding_table(lender)
    return table.assign(**{name: table[name].map("{:,.0f}".format) for name in table.columns[1:]})


def cover_table(lender: Lender) -> pd.DataFrame:
    """The years in which debt is served, in the money of each."""
    life, flow = lender.life, lender.life.cash_flow
    per_unit, unit = energy_scale(life.case.setting.site.demand_kwh)
    amounts = {
        "Income": flow.income,
        "Running costs": flow.om + flow.energy_bill + flow.levy,
        "Tax": flow.tax,
        "Deposits" if flow.to_reserve.any() else "Renewals": flow.replacements + flow.to_reserve,
        "Cash for debt": flow.cfads,
        "Interest": flow.interest,
        "Principal": flow.principal,
    }
    sign = currency_sign(life.case.setting.currency)
    table = pd.DataFrame(
        {
            "Year": life.case.timeline.calendar,
            f"Sold ({unit})": life.sold_kwh / per_unit,
            **{f"{name} ({sign})": column for name, column in amounts.items() if column.any()},
            AT_P50: lender.cover,
            AT_P90: lender.cover_at(P90_TEN_YEARS),
        }
    )
    return table[flow.loan_payment > 0].reset_index(drop=True)


def cover_by_year(lender: Lender) -> pd.DataFrame:
    """The same as texts."""
    table = cover_table(lender)
    covers = {name: table[name].map(partial(cover_text, lender)) for name in (AT_P50, AT_P90)}
    return yearly_text(table, lender.life.case.setting.currency).assign(**covers)
