"""The search tab: start, watch, cancel, and adopt a design."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from engine import InputError
from engine.charts.microgrid import front
from engine.formatting import counted, percent
from engine.report.microgrid import architectures_table, designs_table
from engine.studies.microgrid import wording
from engine.studies.microgrid.leaderboard import Rows
from engine.studies.microgrid.result import MicrogridResult
from engine.studies.microgrid.search import Findings, search
from engine.studies.microgrid.space import Space, design_space
from engine.studies.microgrid.system import design_keys
from engine.studies.ranges import refuse_too_many
from pages.parts import display
from pages.parts.microgrid.job import SearchJob
from pages.parts.microgrid.search_setup import setup
from pages.parts.state import workspace

_SIZES = (
    "pv_kw",
    "turbines",
    "battery",
    "batteries",
    "autonomy_hours",
    "converter_kw",
    "genset_units",
    "strategy",
)


_MOST_DESIGNS = 100_000_000  # a server is shared; a program may search ten times as many


def _job_key() -> str:
    return f"microgrid.job.{workspace().chosen}"


def _question(result: MicrogridResult, space: Space) -> object:
    """All that a search's answer depends on; the sliders' sizes are not part of it."""
    return result.setting, result.study.model_dump(exclude=set(_SIZES)), space


def _start(result: MicrogridResult, space: Space) -> None:
    for key, job in st.session_state.items():
        if str(key).startswith("microgrid.job."):
            job.cancel()  # one search at a time for each user
    job = SearchJob(_question(result, space), search(result.setting, result.study))
    st.session_state[_job_key()] = job
    job.wait(0.3)


@st.fragment(run_every=0.4)
def _watch(job: SearchJob) -> None:
    if not job.is_running:
        st.rerun()
    findings = job.findings
    share = findings.decided / findings.space.designs if findings else 0.0
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Cancel", icon=":material/stop:", key="cancel"):
            job.cancel()
            st.rerun()
        count = (
            f" of {findings.space.designs:,} designs, {findings.seconds:.0f} s" if findings else ""
        )
        st.progress(share, f"{percent(share)}{count}")
    best = findings and wording.best_so_far(findings)
    display.notes([f"Best so far: {best}." if best else "No feasible design yet."], "info")


def _adopt(findings: Findings, index: int) -> None:
    sizes = design_keys(findings.space.design(index), findings.pricing.system)
    workspace().change({"microgrid": sizes})


def _adopt_point(findings: Findings, selection: Any) -> None:
    for point in selection.points[:1]:
        if "customdata" in point:  # the user's own design has none
            _adopt(findings, int(point["customdata"][0]))


def _choices(title: str, frame: pd.DataFrame, name: str, findings: Findings, rows: Rows) -> None:
    display.table(title, frame, name, on_pick=lambda row: _adopt(findings, int(rows["index"][row])))


def _outcome(findings: Findings, result: MicrogridResult, is_current: bool) -> None:
    board, best = findings.board, findings.best
    stale = ["The inputs have changed since this search, so its figures are out of date."] * (
        not is_current
    )
    display.notes(stale + wording.search_warnings(findings), "warning")
    if best is None:
        return
    kind = "nearest" if not findings.is_feasible else "best"
    left, right = st.columns([4, 7], gap="medium")
    with left:
        display.heading(f"The {kind} design" + " so far" * (not findings.is_finished))
        name = wording.best_so_far(findings) or wording.design_name(best, findings.pricing.system)
        display.notes([f"{name}."])
        sizes = design_keys(best, findings.pricing.system)
        display.adopt_button(kind, best == result.design, {"microgrid": sizes})
        st.caption(wording.effort(findings))
        if findings.is_feasible:
            is_whole = findings.pricing.study.search.whole_front and findings.is_finished
            drawn = (
                "The front is complete."
                if is_whole
                else "The front is drawn from the designs simulated, so it may have gaps."
            )
            st.caption(f"{drawn} Click a point or a row to adopt its design.")
    if not findings.is_feasible:
        _choices(
            "Its figures",
            designs_table(findings, board.nearest),
            "nearest",
            findings,
            board.nearest,
        )
        return
    with right:
        chart = front(findings, result)
        display.chart(
            chart,
            "front",
            "Life-cycle cost against renewable share",
            partial(_adopt_point, findings),
        )
    _choices(
        "Best of each architecture",
        architectures_table(findings),
        "architectures",
        findings,
        board.by_architecture,
    )
    _choices(
        f"The {counted(len(board.ranked), 'cheapest design')}",
        designs_table(findings, board.ranked),
        "designs",
        findings,
        board.ranked,
    )


def search_tab(result: MicrogridResult) -> None:
    job: SearchJob | None = st.session_state.get(_job_key())
    top, space = st.container(), None
    with st.expander("Ranges and limits", expanded=job is None):
        setup(result)
    with top:
        if job and job.is_running:
            _watch(job)
            return
        try:
            wanted = design_space(result.system, result.setting, result.study)
            refuse_too_many(wanted.designs, _MOST_DESIGNS)
            space = wanted
        except InputError as error:
            display.notes([str(error)], "error")
        findings = job and job.findings
        is_current = bool(job and space and job.question == _question(result, space))
        if space and not (findings and findings.is_finished and is_current):
            label = f"Search {counted(space.designs, 'design')}"
            st.button(
                label,
                type="primary",
                icon=":material/search:",
                on_click=_start,
                args=(result, space),
                key="start",
            )
    if findings:
        _outcome(findings, result, is_current)
