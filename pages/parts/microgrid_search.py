"""The microgrid's search tab: set ranges, start, watch, cancel, and adopt a design."""

from functools import partial
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from engine import InputError
from engine.project.model import table_of
from engine.search.jobs import Job
from engine.search.ranges import refuse_too_many
from engine.studies.microgrid import text
from engine.studies.microgrid.charts import front
from engine.studies.microgrid.result import MicrogridResult
from engine.studies.microgrid.search import Findings, search
from engine.studies.microgrid.space import (
    MicrogridSpace,
    Rows,
    design_space,
    search_axes,
    usable_axes,
)
from engine.studies.microgrid.study import MICROGRID
from engine.studies.microgrid.system import design_keys
from engine.studies.microgrid.tables import architectures_table, designs_table
from engine.support.formatting import counted, percent
from pages.parts import actions, display, inputs, widgets
from pages.parts.row_editor import Row, range_table
from pages.parts.state import workspace
from pages.parts.waiting import rerun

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


class _Search(NamedTuple):
    question: object
    job: Job[Findings]


def _ranges(result: MicrogridResult) -> None:
    system, study = result.system, result.study
    pv, turbines, batteries, converter = usable_axes(system, study)
    axes = [*turbines, pv, *batteries, converter]
    labels = [
        *(a.label for a in turbines),
        "PV (kW)",
        *(f"{a.label} (units)" for a in batteries),
        "Converter (kW)",
    ]

    def values(rows: list[Row]) -> dict[str, Any]:
        count = len(turbines)
        ranges = {
            "turbines": rows[:count],
            "pv_kw": rows[count],
            "batteries": rows[count + 1 : -1],
            "converter_kw": rows[-1],
        }
        changes = {"microgrid.search": ranges}
        search_axes(system, table_of(workspace().project.with_keys(changes), MICROGRID))
        return changes

    range_table(labels, axes, values)


def setup(result: MicrogridResult) -> None:
    left, right = display.halves()
    with left:
        _ranges(result)
        widgets.field("microgrid.search.whole_front")
    with right:
        display.heading("Limits and choices")
        choices = inputs.keys_of("microgrid.search", ("whole_front",))
        widgets.field_grid(inputs.keys_of("microgrid.limits") + choices, 2)


def _job_key() -> str:
    return f"microgrid.job.{workspace().chosen}"


def _question(result: MicrogridResult, space: MicrogridSpace) -> object:
    """All that a search's answer depends on; the sliders' sizes are not part of it."""
    return result.setting, result.study.model_dump(exclude=set(_SIZES)), space


def _start(result: MicrogridResult, space: MicrogridSpace) -> None:
    for key, earlier in st.session_state.to_dict().items():
        if str(key).startswith("microgrid.job."):
            earlier.job.cancel()  # one search at a time for each user
    job = Job(search(result.setting, result.study))
    st.session_state[_job_key()] = _Search(_question(result, space), job)
    job.wait(0.3)


@st.fragment(run_every=0.4)
def _watch(job: Job[Findings]) -> None:
    workspace().echoes.dismiss_doubts()
    if not job.is_running:
        rerun()
    findings = job.outcome()
    share = findings.decided / findings.space.designs if findings else 0.0
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Cancel", icon=":material/stop:", key="cancel"):
            job.cancel()
            rerun()
        count = (
            f" of {findings.space.designs:,} designs, {findings.seconds:.0f} s" if findings else ""
        )
        st.progress(share, f"{percent(share)}{count}")
    best = None if findings is None else text.best_so_far(findings)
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
    stale = (
        []
        if is_current
        else ["The inputs have changed since this search, so its figures are out of date."]
    )
    display.notes(stale + text.search_warnings(findings).all, "warning")
    if best is None:
        return
    kind = "nearest" if not findings.is_feasible else "best"
    left, right = st.columns([4, 7], gap="medium")
    with left:
        display.heading(
            f"The {kind} design" if findings.is_finished else f"The {kind} design so far"
        )
        name = text.best_so_far(findings) or text.design_name(best, findings.pricing.system)
        display.notes([f"{name}."])
        sizes = design_keys(best, findings.pricing.system)
        display.adopt_button(kind, best == result.design, {"microgrid": sizes})
        st.caption(text.effort(findings))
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
    question, job = st.session_state.get(_job_key(), (None, None))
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
        findings = None if job is None else job.outcome()
        is_current = bool(space and question == _question(result, space))
        if space and not (findings and findings.is_finished and is_current):
            label = f"Search {counted(space.designs, 'design')}"
            start, icon = partial(_start, result, space), ":material/search:"
            actions.result_button(label, start, "start", type="primary", icon=icon)
    if findings:
        _outcome(findings, result, is_current)
