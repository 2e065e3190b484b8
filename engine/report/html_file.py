"""The report as one HTML file that needs no network."""

from datetime import date
from functools import cache

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from engine.charts.energy import hourly_balance, monthly_balance
from engine.compare import charts, text
from engine.compare.comparison import Comparison
from engine.compare.risk import Outlook
from engine.compare.tables import options_html, spread_text
from engine.project.model import Project
from engine.report import inputs
from engine.support.declarations import in_words
from engine.support.files import ASSETS
from engine.support.formatting import data_origin

_WEEK_HOURS = 168


@cache
def _template() -> Template:
    loader = FileSystemLoader(ASSETS)
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
    environment.filters["in_words"] = lambda note: in_words(note, Project)
    return environment.get_template("report.html")


def html_bytes(comparison: Comparison, outlook: Outlook) -> bytes:
    project, best = comparison.project, comparison.best
    balance, flows = best.year.balance, best.plant.flows
    start = min(max(int(balance.load_kw.argmax()) // 24 - 3, 0), 358) * 24
    figures = {
        "share": charts.cost_against_share(comparison),
        "parts": charts.cost_by_kind(comparison),
        "fuel": charts.cost_against_fuel(comparison),
        "months": monthly_balance(balance.time, flows),
        "week": hourly_balance(balance.time, flows, range(start, start + _WEEK_HOURS)),
        "risk": charts.money_spread(outlook),
    }
    page = _template().render(
        project=project,
        today=f"{date.today():%d %B %Y}".lstrip("0"),
        origin=data_origin(comparison.synthetic),
        headline=text.headline(comparison),
        reasons=text.reasons(comparison),
        options=Markup(options_html(comparison)),
        footing=text.footing(project),
        fine_print=text.fine_print(comparison),
        warnings=text.all_warnings(comparison, outlook),
        best=best,
        risk_headline=text.risk_headline(outlook),
        risk_table=spread_text(outlook),
        risk_method=text.risk_method(outlook),
        main_inputs=inputs.main_inputs(project),
        changed_inputs=inputs.inputs_table(project, only_changed=True),
        sources=inputs.data_sources(project),
        assumptions=text.assumptions_by_option(comparison),
        figures={name: figure.to_json() for name, figure in figures.items()},
        table_styles=Markup((ASSETS / "tables.css").read_text(encoding="utf-8")),
        plotly=Markup(get_plotlyjs()),
    )
    return page.encode(errors="replace")
