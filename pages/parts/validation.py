"""The published figures of one paper at a time, with ours computed now."""

from functools import partial
from html import escape

import streamlit as st

from engine.search.threads import Step
from engine.studies.registry import STUDIES
from engine.validation.check import AGREEMENT, Check, Paper, PublishedCase, Verdict, checks, papers
from pages.parts import display, layout

_MARKS = {Verdict.AGREES: "good", Verdict.DIFFERS: "doubt", Verdict.FITTED: ""}
_COLUMNS = ("Paper", "Meltemi", "Difference")


def _rows(case: PublishedCase, checked: list[Check]) -> str:
    rows = f'<tr class="case"><td colspan="5"><b>{escape(case.title)}</b>'
    if not all(check.agrees for check in checked):
        rows += f'<small class="why">{escape(case.reason)}</small>'
    rows += "</td></tr>"
    for check in checked:
        cells = "".join(f'<td class="figure">{escape(text)}</td>' for text in check.cells())
        mark = f'<span class="mark {_MARKS[check.verdict]}">{check.verdict}</span>'
        rows += f"<tr><td>{escape(check.figure.name)}</td>{cells}<td>{mark}</td></tr>"
    return rows


def _paper(paper: Paper, _: None) -> None:
    checked: list[list[Check]] = []
    with display.search_progress() as progress:
        for case in paper.cases:
            progress(Step(len(checked), len(paper.cases), noun="cases"))
            checked.append(checks(paper.study, case))
    verdicts = [check.verdict for case in checked for check in case]
    agree, differ, fitted = (verdicts.count(verdict) for verdict in _MARKS)
    tally = f"Of {len(verdicts)} figures, {agree} agree and {differ} differ"
    tally += f"; {fitted} are fitted, so they prove nothing." if fitted else "."
    display.notes([f"{paper.source}. {paper.about}", tally], "info")
    header = "".join(f'<th class="figure">{name}</th>' for name in _COLUMNS)
    body = "".join(map(_rows, paper.cases, checked))
    st.html(
        f'<div class="wide-sheet"><table class="sheet"><thead><tr><th>Figure</th>{header}<th></th>'
        f"</tr></thead>{body}</table></div>"
    )
    display.heading("Also worth knowing")
    display.notes(paper.notes)


def show() -> None:
    with st.sidebar:
        st.caption("This page runs each paper's own presets, whichever island you have open.")
    st.html(
        '<p class="context"><b>The five papers</b> · Validation'
        '<span class="tag synthetic">Synthetic years</span></p>'
        '<h1 class="answer">Each paper\'s published figures beside ours, misses included.</h1>'
        f"<p>Ours agrees if it is within {AGREEMENT:.0%} of a value, or inside a range.</p>"
    )
    tabs = {STUDIES[study].title: partial(_paper, paper) for study, paper in papers().items()}
    layout.show_tabs(tabs, None)
