"""The lines of the workbook's financial model: each one's formula, and the engine's own values.

In a formula, `{name}` is that line in the same year, `{name:before}` in the year before,
`{name:on}` from this year on, and `{name:all}` in all years. Other names are input cells.
"""

from typing import NamedTuple

import numpy as np

from engine.money.discounting import growth
from engine.money.investor import CashFlow, written_off
from engine.money.loan import construction, repayment, years_before
from engine.money.replacements import renewing, unpaid_renewals
from engine.plant.lender import Funding, Lender
from engine.plant.poor_years import P90_TEN_YEARS
from engine.support.arrays import Floats

AMOUNT, COVER = "#,##0;-#,##0;-", "0.00"


class Line(NamedTuple):
    name: str
    title: str
    values: Floats  # the last is the project's last year; earlier years without one stay empty
    formula: str = ""  # none where the values are the simulation's
    shown: str = AMOUNT
    is_total: bool = False


Block = tuple[str, list[Line]]


def _of_stages(lender: Lender, name: str) -> str:
    return "+".join(f"{{{name}_{number}}}" for number in range(1, len(lender.funding) + 1))


def _simulated(lender: Lender) -> Block:
    flow = lender.life.cash_flow
    return "From the simulation (values)", [
        Line("sold", "Energy sold at P50 (MWh)", lender.life.sold_kwh / 1000),
        Line("bought", "Fuel and energy bought", flow.energy_bill),
        Line("upkeep", "Upkeep and insurance", flow.om),
        Line("renewals", "Replacements", flow.replacements),
        Line("reserve", "Paid into the reserve, less what it pays out", flow.to_reserve),
    ]


def _loan(lender: Lender, number: int, stage: Funding) -> Block:
    finance, start = lender.finance, stage.start
    built, repaid, before = (
        construction(finance, start),
        repayment(finance, start),
        years_before(finance),
    )
    interest = stage.loan * repaid.interest
    principal = stage.loan * repaid.payments - interest
    closing = np.cumsum(stage.loan * built.spent - np.pad(principal, (before, 0))).round(6)
    age, capital = f"{{t}}-{start}" if start else "{t}", f"capital_{number}"
    owed, drawn = f"{{closing_{number}:before}}", f"{{drawn_{number}}}"
    lines = [
        Line(
            "spent",
            "Capital spent",
            stage.capital * built.spent,
            f"IF(AND({age}>-{before},{age}<=0),{capital}/{before},0)",
        ),
        Line("drawn", "Loan drawn", stage.loan * built.spent, f"loan*{{spent_{number}}}"),
        Line(
            "early",
            "Interest during construction",
            stage.loan * built.interest,
            f"IF({age}<=0,loan_rate*({owed}+{drawn}/2),0)" if finance.construction_years else "",
        ),
        Line("interest", "Interest", interest, f"IF({age}>0,loan_rate*{owed},0)"),
        Line(
            "principal",
            "Principal",
            principal,
            f"IF(OR({age}>=loan_years,{{t}}={finance.years}),{owed},IF({age}<=grace_years,0,"
            f"PMT(loan_rate,loan_years-grace_years,-loan*{capital})-{{interest_{number}}}))",
        ),
        Line(
            "closing",
            "Owed at the year's end",
            closing,
            f"{owed}+{drawn}-{{principal_{number}}}",
            is_total=True,
        ),
    ]
    year = lender.life.case.timeline.calendar[start]
    title = f"The loan for {year}" if lender.funding[1:] else "The loan"
    return title, [line._replace(name=f"{line.name}_{number}") for line in lines]


def _cover(lender: Lender) -> Block:
    finance, flow = lender.finance, lender.life.cash_flow
    capitals = {stage.start: stage.capital for stage in lender.funding}
    each = (
        f"IF(AND({{t}}>{stage.start},{{t}}<={stage.start}+depreciation_years),capital_{number},0)"
        for number, stage in enumerate(lender.funding, start=1)
    )
    return "Debt cover at P50", [
        Line(
            "price",
            "Selling price (per MWh)",
            finance.selling_price_per_mwh * growth(finance.price_escalation, finance.years),
            "selling_price_per_mwh*(1+price_escalation)^{t}",
            "#,##0.0",
        ),
        Line("income", "Income", flow.income, "{sold}*{price}"),
        Line(
            "margin",
            "Income less levy, energy bought and upkeep",
            flow.operating_margin,
            "{income}*(1-levy)-{bought}-{upkeep}",
        ),
        Line(
            "written_off",
            "Depreciation, for the tax alone",
            (1 - finance.subsidy) * written_off(capitals, finance),
            f"({'+'.join(each)})*(1-subsidy)/depreciation_years",
        ),
        Line("interest", "Interest", flow.interest, _of_stages(lender, "interest")),
        Line("tax", "Tax", flow.tax, "tax_rate*MAX({margin}-{interest}-{written_off},0)"),
        Line(
            "cfads",
            "Cash for debt service",
            flow.cfads,
            "{margin}-{tax}-{renewals}-{reserve}",
            is_total=True,
        ),
        Line(
            "service",
            "Interest and principal",
            flow.loan_payment,
            f"{{interest}}+{_of_stages(lender, 'principal')}",
        ),
        Line(
            "dscr",
            "Debt cover (DSCR) at P50",
            lender.cover,
            'IF({service}>0,{cfads}/{service},"")',
            COVER,
            is_total=True,
        ),
    ]


def _poor_cover(lender: Lender) -> Block:
    owner = lender.poor(P90_TEN_YEARS)
    flow, sold_kwh = lender.flow_of(owner), owner.sold_kwh

    def worst(amounts: Floats) -> Floats:
        """By year, of the case that leaves the least cash."""
        rows = flow.cfads.argmin(axis=0)
        return np.asarray(np.broadcast_to(amounts, sold_kwh.shape)[rows, np.arange(len(rows))])

    return "Debt cover at the ten-year P90", [
        Line("sold_90", "Energy sold (MWh)", worst(sold_kwh) / 1000),
        Line("running_90", "Energy bought and upkeep", worst(flow.energy_bill + flow.om)),
        Line("renewals_90", "Replacements and reserve", worst(flow.replacements + flow.to_reserve)),
        Line(
            "margin_90",
            "Income less levy, energy bought and upkeep",
            worst(flow.operating_margin),
            "{sold_90}*{price}*(1-levy)-{running_90}",
        ),
        Line(
            "cfads_90",
            "Cash for debt service",
            worst(flow.cfads),
            "{margin_90}-tax_rate*MAX({margin_90}-{interest}-{written_off},0)-{renewals_90}",
        ),
        Line(
            "dscr_90",
            "Debt cover (DSCR) at P90",
            lender.cover_at(P90_TEN_YEARS),
            'IF({service}>0,MIN({cfads_90},{cfads})/{service},"")',
            COVER,
            is_total=True,
        ),
    ]


def _at_the_end(lender: Lender, flow: CashFlow, name: str, title: str, has_resale: bool) -> Line:
    capitals = "+".join(f"capital_{number}" for number in range(1, len(lender.funding) + 1))
    resale = f"+MAX({{unpaid_{name}:all}})/{{factor}}" if has_resale else ""
    formula = f"IF({{t}}={lender.finance.years},residual_value*({capitals}){resale},0)"
    return Line(f"end_{name}", title, flow.residual_value + flow.salvage, formula)


def _returns(lender: Lender, has_resale: bool) -> Block:
    finance, flow, bare = lender.finance, lender.life.cash_flow, lender.project_flow
    spent, years = (
        _of_stages(lender, "spent"),
        np.arange(1 - years_before(finance), finance.years + 1),
    )
    return "Returns", [
        Line(
            "equity",
            "Equity paid in",
            np.append(flow.outlays, flow.investment),
            f"({spent})*MAX(1-subsidy-loan,0)+{_of_stages(lender, 'early')}",
        ),
        _at_the_end(lender, flow, "owner", "Residual value and salvage", has_resale),
        Line(
            "owner",
            "The owner's cash flow",
            flow.from_construction,
            "{cfads}-{service}-{equity}+{end_owner}",
            is_total=True,
        ),
        Line(
            "factor",
            "Discount factor",
            (1 + finance.discount_rate) ** -years.astype(float),
            "(1+discount_rate)^(-{t})",
            "0.000",
        ),
        _at_the_end(lender, bare, "project", "Residual value and salvage, without tax", has_resale),
        Line(
            "project",
            "Cash flow before grant, loan and tax",
            bare.from_construction,
            f"{{margin}}-{{renewals}}-({spent})+{{end_project}}",
            is_total=True,
        ),
    ]


def _late_renewals(lender: Lender, unused: Floats) -> Block:
    def unpaid(name: str, title: str, flow: CashFlow, earned: str) -> Line:
        values = unpaid_renewals(
            flow.operating_margin - flow.tax, flow.replacements, unused, lender.finance
        )
        later = f"SUMPRODUCT(({earned})*{{factor:on}}*({{t:on}}>{{t}}+1))"
        formula = (
            f"IF({{unused}}>0,MEDIAN(0,SUMPRODUCT({{renewals:on}},{{factor:on}})-{later},"
            "SUMPRODUCT({unused:on},{factor:on})),0)"
        )
        return Line(f"unpaid_{name}", title, np.pad(values, (0, 2)), formula)

    return "Salvage of a replacement that comes too late to pay for itself", [
        Line("unused", "Its life that goes unused", unused),
        unpaid("owner", "Left unpaid, discounted", lender.life.cash_flow, "{margin:on}-{tax:on}"),
        unpaid("project", "The same without tax", lender.project_flow, "{margin:on}"),
    ]


def blocks(lender: Lender) -> list[Block]:
    unused = renewing(lender.life.owned, lender.finance).unused
    has_resale = bool(lender.finance.salvage and unused.any())
    return [
        _simulated(lender),
        *(_loan(lender, number, stage) for number, stage in enumerate(lender.funding, start=1)),
        _cover(lender),
        _poor_cover(lender),
        _returns(lender, has_resale),
        *([_late_renewals(lender, unused)] if has_resale else []),
    ]
