"""The report as one HTML file that needs no network."""

from datetime import date
from functools import cache

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from engine.charts import decision as charts
from engine.charts.energy import hourly_balance, monthly_balance
from engine.decide import wording
from engine.decide.comparison import Comparison
from engine.decide.risk import Outlook
from engine.formatting import data_origin
from engine.parameters import in_words
from engine.project import Project
from engine.report import inputs
from engine.report.decision import options_html, spread_text
from engine.resources import ASSETS

_WEEK_HOURS = 168


@cache
def _template() -> Template:
    loader = FileSystemLoader(ASSETS)
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
    environment.filters["in_words"] = lambda text: in_words(text, Project)
    return environment.get_template("report.html")


def html_bytes(found: Comparison, outlook: Outlook) -> bytes:
    project, best = found.project, found.best
    balance, flows = best.year.balance, charts.flows(best.plant)
    start = min(max(int(balance.load_kw.argmax()) // 24 - 3, 0), 358) * 24
    figures = {
        "share": charts.cost_against_share(found),
        "parts": charts.cost_by_kind(found),
        "fuel": charts.cost_against_fuel(found),
        "months": monthly_balance(balance.time, flows),
        "week": hourly_balance(balance.time, flows, range(start, start + _WEEK_HOURS)),
        "risk": charts.money_spread(outlook),
    }
    page = _template().render(
        project=project,
        today=f"{date.today():%d %B %Y}".lstrip("0"),
        origin=data_origin(found.synthetic),
        headline=wording.headline(found),
        reasons=wording.reasons(found),
        options=Markup(options_html(found)),
        footing=wording.footing(project),
        fine_print=wording.fine_print(found),
        warnings=wording.all_warnings(found, outlook),
        best=best,
        risk_headline=wording.risk_headline(outlook),
        risk_table=spread_text(outlook),
        risk_method=wording.risk_method(outlook),
        main_inputs=inputs.main_inputs(project),
        changed_inputs=inputs.inputs_table(project, only_changed=True),
        sources=inputs.data_sources(project),
        assumptions=wording.assumptions_by_option(found),
        figures={name: figure.to_json() for name, figure in figures.items()},
        table_styles=Markup((ASSETS / "tables.css").read_text(encoding="utf-8")),
        plotly=Markup(get_plotlyjs()),
    )
    return page.encode(errors="replace")
