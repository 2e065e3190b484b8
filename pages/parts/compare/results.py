"""The recommendation, the options side by side, their risk, and the report."""

from functools import partial

import streamlit as st

from engine.charts import decision as charts
from engine.decide import wording
from engine.decide.comparison import Comparison
from engine.decide.risk import assess
from engine.report import inputs
from engine.report.decision import options_html, options_table
from engine.report.writing import report_bytes
from pages.parts import display, risk
from pages.parts.typed import in_page_words

_REPORTS = (
    (".html", "Report", "text/html"),
    (".xlsx", "Workbook", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
)


def _report(found: Comparison, suffix: str) -> bytes:
    return report_bytes(found, assess(found.best.plant), suffix)


def answer(found: Comparison) -> None:
    with display.actions():
        for suffix, label, mime in _REPORTS:
            st.download_button(
                label,
                partial(_report, found, suffix),
                file_name=f"{display.file_stem()}{suffix}",
                mime=mime,
                on_click="ignore",
                icon=":material/download:",
                type="tertiary",
            )
    display.answer("Compare", found.synthetic, wording.headline(found))
    display.notes([" ".join(wording.reasons(found))])


def overview(found: Comparison) -> None:
    st.html(f'<div class="wide-sheet">{options_html(found)}</div>')
    left, right = display.halves()
    with left:
        display.heading("Cost against renewable share")
        alt = "Each option's cost of supply against its renewable share"
        display.chart(charts.cost_against_share(found), "share", alt)
    with right:
        display.heading("Cost against fuel price", "For the same designs; none is searched again.")
        alt = "Each option's cost of supply against the price of fuel"
        display.chart(charts.cost_against_fuel(found), "fuel", alt)
    left, right = display.halves()
    with left:
        display.heading("What makes up the cost")
        alt = "Each option's cost of supply by kind of cost"
        display.chart(charts.cost_by_kind(found), "kinds", alt)
    with right:
        display.heading("One footing")
        display.notes([wording.footing(found.project)])
        display.notes(wording.fine_print(found), "info")
        display.download(partial(options_table, found), "options", "The options as CSV")


def risk_of_option(found: Comparison) -> None:
    rows = {row.title: row for row in found.rows}
    with st.columns(3)[0]:
        title = st.selectbox(
            "Option", list(rows), list(rows).index(found.best.title), label_visibility="collapsed"
        )
    risk.show(lambda: rows[title].plant)


def data(found: Comparison) -> None:
    project, assumed = found.project, wording.assumptions_by_option(found)
    display.heading("Main inputs")
    display.facts(inputs.main_inputs(project))
    display.heading("Data sources")
    display.facts(inputs.data_sources(project))
    display.notes(project.notes.splitlines())
    display.notes(wording.data_warnings(found), "warning")
    display.heading("Assumed, because the project does not say", "Change them on each page.")
    display.facts({name: in_page_words(" ".join(notes)) for name, notes in assumed.items()})
