"""The report as one HTML file that needs no network."""

from datetime import date
from functools import cache
from typing import Any

import pandas as pd
import plotly.graph_objects as go
from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from engine.charts.energy import hourly_balance, monthly_balance
from engine.charts.money import cumulative_cash_flow
from engine.compare import charts, text
from engine.compare.tables import has_tariffs, options_html, spread_text
from engine.plant.lender import Lender
from engine.project.model import Project
from engine.project.prices import footnote
from engine.readers.facts import with_guesses_joined
from engine.report import inputs
from engine.report.content import Report
from engine.studies.common.tables import cash_flow_table, yearly_text
from engine.studies.plan import charts as plan_charts
from engine.studies.plan import lending, roadmap, turning
from engine.studies.plan import text as plan_text
from engine.studies.plan.diagram import diagram_html
from engine.studies.plan.tables import bill_texts, years_table, yield_text
from engine.studies.plan.timeline_chart import timeline
from engine.support.declarations import in_words
from engine.support.files import ASSETS

_WEEK_HOURS = 168


@cache
def _template() -> Template:
    loader = FileSystemLoader(ASSETS)
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
    environment.filters["in_words"] = lambda note: in_words(note, Project)
    return environment.get_template("report.html")


def _figures(report: Report) -> dict[str, go.Figure]:
    result, comparison = report.result, report.comparison
    balance, flows = result.balance, plan_charts.flows(result)
    start = min(max(int(balance.load_kw.argmax()) // 24 - 3, 0), 358) * 24
    figures = {
        "timeline": timeline(result),
        "months": monthly_balance(balance.time, flows),
        "week": hourly_balance(balance.time, flows, range(start, start + _WEEK_HOURS)),
        "cash": cumulative_cash_flow(result.cash_flow, report.project.currency),
        "share": charts.cost_against_share(comparison, width_px=590),
        "fuel": charts.cost_against_fuel(comparison),
        "risk": charts.money_spread(report.outlook),
    }
    if heat := plan_charts.heat_flows(result):
        figures["heat"] = monthly_balance(balance.time, heat)
    if lender := report.lender_of_a_loan:
        figures["cover"] = plan_charts.debt_cover(lender)
    return figures | plan_charts.over_the_years(result)


def _without_units(table: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """And the unit of its money. With that in every header, it would not fit an A4 page."""
    unit = table.columns[2].partition(" (")[2]
    return table.rename(columns=lambda name: name.removesuffix(f" ({unit}")), unit.rstrip(")")


def _for_the_lender(lender: Lender) -> dict[str, Any]:
    years, unit = _without_units(lending.cover_by_year(lender))
    return {
        "verdict": f"{lending.verdict(lender)} {lending.advice(lender)}",
        "terms": lending.terms(lender),
        "funding": lending.funding_text(lender),
        "tests": lending.tests(lender),
        "figures": lending.figures(lender),
        "years": years,
        "unit": unit,
        "method": f"{lending.MEANING} {lending.yield_basis(lender)}",
    }


def html_bytes(report: Report) -> bytes:
    project, result, comparison = report.project, report.result, report.comparison
    flow = cash_flow_table(result.cash_flow, project.currency)
    flow["Year"] += result.case.timeline.calendar[0] - 1
    flow, cash_unit = _without_units(yearly_text(flow, project.currency))
    figures = _figures(report)
    page = _template().render(
        report=report,
        project=project,
        is_built=not result.builds_nothing,
        today=f"{date.today():%d %B %Y}".lstrip("0"),
        origin=footnote(project, result.synthetic),
        years_key=plan_charts.key_to_years(result),
        diagram=Markup(diagram_html(result)),
        plant=plan_text.plant_lines(result),
        bills=bill_texts(result),
        schedule=roadmap.schedule_text(result.life, result.schedule),
        schedule_key=roadmap.schedule_key(result.life),
        timeline_px=figures["timeline"].layout.height,
        wind_yield=yield_text(result),
        years_ahead=plan_text.years_ahead(result),
        years=yearly_text(years_table(result), project.currency),
        cash_flow=flow,
        lender=report.lender_of_a_loan and _for_the_lender(report.lender_of_a_loan),
        cash_unit=cash_unit,
        first_year=result.case.timeline.calendar[0],
        turning_meaning=turning.MEANING,
        prices=inputs.prices_used(result),
        options=Markup(options_html(comparison)),
        has_tariffs=has_tariffs(comparison),
        fine_print=text.off_the_charts(comparison) + text.fine_print(comparison),
        risk_headline=text.risk_headline(report.outlook),
        risk_table=spread_text(report.outlook),
        risk_method=text.risk_method(report.outlook),
        inputs=inputs.used_inputs(project, result),
        sources=inputs.data_sources(project, inputs.series_used(result)),
        assumptions=with_guesses_joined(result.assumptions),
        figures={name: figure.to_json() for name, figure in figures.items()},
        table_styles=Markup((ASSETS / "tables.css").read_text(encoding="utf-8")),
        plotly=Markup(get_plotlyjs()),
    )
    return page.encode(errors="replace")
