"""Text, figures, charts and tables. Anything that may hold a user's words goes out escaped."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from typing import Any, Literal, NamedTuple

import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine.plant.setting import Setting
from engine.project.prices import paper_prices
from engine.readers.facts import with_guesses_joined
from engine.readers.units import QUANTITIES
from engine.report.files import csv_bytes
from engine.support.formatting import data_origin, listed, supply_cost, without_unit_of
from pages.parts import actions, downloads
from pages.parts.change_words import EXAMPLE_ANNUAL_KWH
from pages.parts.state import peek, workspace
from pages.parts.typed import in_page_words

_WIDEST_FIGURE = 10  # characters that fit a tile in the large type
_BEFORE_A_UNIT = re.compile(r"(?<=\d) (?=[kMG]Wh?\b|[kM]?[€£]|[A-Z]{3}/)")
_ROLES = {"error": "alert", "refusal": "alert", "status": "status"}
_CHART_CONFIG = {
    "displaylogo": False,
    "modeBarButtons": [["toImage", "zoom2d", "resetScale2d"]],
    "toImageButtonOptions": {"filename": "meltemi", "scale": 2},
}


class Tile(NamedTuple):
    label: str
    value: str
    detail: str
    help: str


def no_maths(markdown: str) -> str:
    """Markdown takes the text between two dollar signs for a formula."""
    return markdown.replace("$", r"\$")


def as_text(words: str) -> str:
    """A user's words, for a label that takes Markdown."""
    return re.sub(r"[\\`*_\[\]<>$:~&#|@.]", r"\\\g<0>", words)


def answer(
    study: str,
    synthetic: Sequence[str],
    sentence: str,
    year: int | None = None,
    examples: Sequence[str] = (),
    beside: Literal["pin", "reports", "nothing"] = "pin",
) -> None:
    """`year` is that of the prices, where the study has kept its paper's.

    `examples` are the inputs, besides the demand, that the user has yet to give.
    `beside` names the buttons that its first line leaves room for.
    """
    kind = "synthetic" if synthetic else "measured"
    tag = f'<span class="tag {kind}">{data_origin(synthetic)}</span>'
    project = workspace().project
    if any(project.source(quantity).part_year for quantity in QUANTITIES):
        tag += '<span class="tag synthetic">Completed from part of a year</span>'
    if project.load.annual_kwh == EXAMPLE_ANNUAL_KWH:
        examples = "demand", *examples
    if examples:
        tag += f'<span class="tag synthetic">Example {listed(examples)}</span>'
    if prices := paper_prices(project, year):
        tag += f'<span class="tag synthetic">At {prices}</span>'
    st.html(
        f'<p class="context beside-{beside}"><b>{escape(project.name)}</b> · {study}{tag}</p>'
        f'<h1 class="answer">{_BEFORE_A_UNIT.sub("&nbsp;", escape(sentence))}</h1>'
    )


def action_row() -> DeltaGenerator:
    """A place for small buttons, to be filled just before the answer."""
    return st.container(key="actions", horizontal=True, horizontal_alignment="right")


def notes(
    lines: Iterable[str],
    kind: Literal["plain", "info", "warning", "error", "refusal", "status"] = "plain",
) -> None:
    """In all but plain notes, which may be the user's own, keys become their labels."""
    lines = lines if kind == "plain" else map(in_page_words, lines)
    body = "".join(f"<p>{escape(line)}</p>" for line in lines)
    if body:
        role = f' role="{_ROLES[kind]}"' if kind in _ROLES else ""
        st.html(f'<div class="notes {kind}"{role}>{body}</div>')


def facts(lines: Mapping[str, str]) -> None:
    body = "".join(
        f"<dt>{escape(name)}</dt><dd>{escape(text)}</dd>" for name, text in lines.items()
    )
    st.html(f'<dl class="facts">{body}</dl>')


def sheet(frame: pd.DataFrame, words: Sequence[str] = ()) -> None:
    """A short table of texts. All columns but the first and those in `words` hold figures."""
    looks = ["" if name in (frame.columns[0], *words) else ' class="figure"' for name in frame]

    def line(tag: str, *texts: str) -> str:
        pairs = zip(looks, texts, strict=True)
        cells = "".join(f"<{tag}{look}>{escape(text)}</{tag}>" for look, text in pairs)
        return f"<tr>{cells}</tr>"

    body = "".join(line("td", *row) for row in frame.to_numpy())
    table = f'<table class="sheet"><thead>{line("th", *frame.columns)}</thead>{body}</table>'
    st.html(f'<div class="wide-sheet">{table}</div>')


def tiles(row: Sequence[Tile], is_second_row: bool = False) -> None:
    look = "long-" if any(len(tile.value.replace(",", "")) > _WIDEST_FIGURE for tile in row) else ""
    name = "more-figures" if is_second_row else "figures"
    with st.container(horizontal=True, gap="xsmall", key=look + name):
        for figure in row:
            label, value, detail, help = map(no_maths, figure)
            st.metric(label, value, delta_description=detail, help=help, border=True)


def adopt_button(kind: str, is_adopted: bool, values: Mapping[str, Any]) -> None:
    label = "This is your design" if is_adopted else f"Adopt the {kind} design"
    actions.change_button(label, values, "adopt", type="primary", disabled=is_adopted)


def recommendation(lines: Iterable[str], is_adopted: bool, values: Mapping[str, Any]) -> None:
    words, button = st.columns([4, 1], vertical_alignment="center")
    with words:
        notes(lines)
    with button:
        adopt_button("best", is_adopted, values)


def line(
    sentence: str, buttons: Mapping[str, Mapping[str, Any]], key: str, help: str | None = None
) -> None:
    """A sentence, and beside it buttons that each set some keys."""
    with st.container(horizontal=True, vertical_alignment="center", gap="small", key=f"line-{key}"):
        with st.container(width="stretch"):
            notes([sentence])
        for label, values in buttons.items():
            actions.change_button(label, values, f"plan.{key}.{label}", type="tertiary", help=help)


def heading(title: str, help: str | None = None) -> None:
    st.subheader(title, anchor=False, help=help)


def halves() -> Sequence[DeltaGenerator]:
    return st.columns([6, 5], gap="medium")


def _clickable(name: str, on_click: Callable[[Any], None]) -> dict[str, Any]:
    """A selection is dropped once the project moves on, or a second click would do nothing."""
    number, adopted = st.session_state.get(f"picked.{name}", (0, None))
    if adopted is not None and adopted is not workspace().project:
        number += 1
        st.session_state[f"picked.{name}"] = number, None

    def clicked() -> None:
        on_click(peek(f"{name}.{number}").selection)
        st.session_state[f"picked.{name}"] = number, workspace().project

    return {"key": f"{name}.{number}", "on_select": clicked}


def chart(
    figure: go.Figure, key: str, alt: str, on_click: Callable[[Any], None] | None = None
) -> None:
    """`on_click` gets the selection."""
    options = _clickable(key, on_click) | {"selection_mode": "points"} if on_click else {"key": key}
    st.plotly_chart(figure, config=_CHART_CONFIG, alt=alt, **options)


def download(
    table: pd.DataFrame | Callable[[], pd.DataFrame], name: str, label: str = "CSV"
) -> None:
    """A function is called only when the button is pressed."""

    def send() -> None:
        downloads.send(f"{name}.csv", "text/csv", csv_bytes(table() if callable(table) else table))

    icon = ":material/download:"
    actions.result_button(label, send, f"download.{name}", icon=icon, type="tertiary")


def heading_with_csv(title: str, frame: pd.DataFrame, name: str, help: str | None = None) -> None:
    """The link follows the title, since a table's own toolbar appears at the right end."""
    with st.container(horizontal=True, vertical_alignment="top", key=f"titled-{name}"):
        st.subheader(title, anchor=False, help=help, width="content")
        download(frame, name)


def _decimals(column: pd.Series) -> int:
    return next((places for places in range(3) if column.round(places).equals(column)), 3)


def table(
    title: str,
    frame: pd.DataFrame,
    name: str,
    help: str | None = None,
    on_pick: Callable[[int], None] | None = None,
) -> None:
    """`on_pick` gets the position of a row that is clicked."""
    heading_with_csv(title, frame, name, help)
    formats = {
        name: st.column_config.NumberColumn(format=f"%,.{_decimals(column)}f")
        for name, column in frame.select_dtypes("number").items()
    }
    # Figures with a unit line up on the right, also where a word stands in for one.
    words = st.column_config.TextColumn(alignment="right")
    options: dict[str, Any] = {
        "column_config": {name: words for name in frame if name.endswith(")")} | formats,
        "height": "content" if len(frame) <= 30 else 390,
    }
    if on_pick:

        def picked(selection: Any) -> None:
            for row, _ in selection.cells:
                on_pick(row)

        options |= _clickable(f"table.{name}", picked) | {"selection_mode": "single-cell"}
    st.dataframe(frame, hide_index=True, alt=title, **options)


def cost_of_supply(
    cost: float | None, before: float | None, setting: Setting, yardstick: str = "diesel alone"
) -> Tile:
    """Both costs are for each kWh."""
    ours, beside = supply_cost(cost, setting.currency), "no gensets"
    if before is not None:
        beside = f"{yardstick} {without_unit_of(ours, supply_cost(before, setting.currency))}"
    return Tile(
        "Cost of supply",
        ours,
        beside,
        f"The island's view: the new plant and the remaining diesel over {setting.finance.years} "
        "years, without subsidy, for the energy served.",
    )


def plant_and_data(
    lines: Mapping[str, str], assumptions: Sequence[str], repairs: Sequence[str]
) -> None:
    heading("The plant")
    facts(lines)
    heading("Assumptions", "Change them on Your island, or under All inputs.")
    notes([*map(in_page_words, with_guesses_joined(assumptions))] or ["Nothing."])
    about = [*workspace().project.notes.splitlines(), *map(in_page_words, repairs)]
    if about:
        heading("About the data")
        notes(about)
