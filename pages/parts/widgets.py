"""Widgets built from parameter declarations, and bound to the open project."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from engine import Project
from engine.money.regions import FLAT
from engine.plant.local_prices import BY_REGION
from engine.project.currency import with_value_of
from engine.project.model import price_keys
from engine.project.preset_files import preset_under
from pages.parts.display import no_maths
from pages.parts.echoes import SEEN
from pages.parts.state import peek, workspace
from pages.parts.typed import declarations, if_empty, label_of, scale_of, shown, stored

_TITLES = {
    "mainland-europe": "Mainland Europe",
    "ac": "AC",
    "dc": "DC",
}


def _handing_to(
    write: Callable[[Any], None], widget: str, value: Any, among: Collection[Any] | None = None
) -> dict[str, Any]:
    def attempt(sent: Any) -> None:
        with workspace().refusing():
            write(sent)

    def changed() -> None:
        """Streamlit also calls this for a widget that is gone, if the browser still sends it."""
        nonlocal value
        sent = peek(widget)
        picks = sent if isinstance(sent, list) else [sent]
        if sent != value and (among is None or all(pick in among for pick in picks)):
            value = sent
            workspace().echoes.receive(widget, sent, peek(SEEN), partial(attempt, sent))

    return {"key": widget, "on_change": changed}


def synced(
    widget: str, value: Any, write: Callable[[Any], None], among: Collection[Any] | None = None
) -> dict[str, Any]:
    """The arguments that make a widget show `value` and hand its changes to `write`.

    `among` is a list's options, if they can change: a browser that is behind sends an old one.
    """
    echoes = workspace().echoes
    if widget not in st.session_state:
        echoes.replaced.pop(widget, None)
        st.session_state[widget] = value
    elif st.session_state[widget] != value:  # setting it always would pull a slider in mid-drag
        echoes.replace(widget, st.session_state[widget], value)
        st.session_state[widget] = value
    return _handing_to(write, widget, value, among)


def count_of_replacements() -> None:
    """The hidden box of `echoes`. It comes after every widget that it counts."""
    count = str(workspace().echoes.count)
    if st.session_state.get(SEEN) != count:
        st.session_state[SEEN] = count
    with st.container(key="unseen-count"):
        st.text_input("Values replaced", key=SEEN, autocomplete="off")


def following(name: str, value: Any, write: Callable[[Any], None]) -> dict[str, Any]:
    """The same for a slider that the page moves while the user moves others.

    It is then a new widget, so the old position from a browser that is behind is no move.
    Streamlit keeps each such widget's `write` until the visit ends, so it must hold no result.
    """
    turn = st.session_state.get(f"turn.{name}", 0)
    if st.session_state.get(f"{name}.{turn}") != value:
        st.session_state[f"turn.{name}"] = turn = turn + 1
    return _handing_to(write, f"{name}.{turn}", value)


def _labelled(key: str) -> dict[str, Any]:
    declaration = declarations()[key]
    return {
        "label": no_maths(label_of(declaration, workspace().project.currency)),
        "help": f"{declaration.help}\n\n`{key}`",
    }


def bound(
    key: str,
    value: Any,
    scope: str,
    parse: Callable[[Any], Any] = lambda v: v,
    among: Collection[Any] | None = None,
) -> dict[str, Any]:
    """The same for one parameter, with its label and help."""

    def write(entered: Any) -> None:
        workspace().adopt({key: parse(entered)})

    return _labelled(key) | synced(f"{scope}.{key}", value, write, among)


def _decimals(position: float, step: float) -> int:
    """One more than the step's, if a value between the steps needs it."""
    places = max(-math.floor(math.log10(step)), 1)
    return places + (round(position, places) != position == round(position, places + 1))


def keep_through_change(widget: str, position: object, options: Sequence[float]) -> None:
    """With other options, a slider among them would start at the lowest."""
    if st.session_state.get(f"options.{widget}") != repr(options):
        st.session_state[f"options.{widget}"], st.session_state[widget] = repr(options), position


def _slider_key(name: str, span: Sequence[float]) -> str:
    """With another span it is another widget to Streamlit. Under the old one's key, `peek` could
    give either's position."""
    return f"slider.{name}.{':'.join(map(str, span))}"


def slide(
    name: str,
    position: float,
    write: Callable[[Any], None],
    top: float,
    step: float,
    note: str = "",
    bottom: float = 0,
    bind: Callable[..., dict[str, Any]] = synced,
    **look: Any,
) -> None:
    kind = type(step)
    position = kind(position)
    span = kind(min(bottom, position)), kind(max(top, position, step)), step
    look["label"] += f" :gray[· {note}]" if note else ""
    look["format"] = "%,d" if kind is int else f"%.{_decimals(position, step)}f"
    look |= bind(_slider_key(name, span), position, write)
    # A browser that is behind misses the run that set the value, and would start at the lowest.
    st.slider(min_value=span[0], max_value=span[1], step=step, value=position, **look)


def slider(
    key: str, value: float, top: float, step: float = 1, note: str = "", **look: Any
) -> None:
    """`value` and `top` are as shown. A whole-numbered slider shows the nearest whole number."""
    scale = scale_of(declarations()[key])
    position = round(value) if isinstance(step, int) else round(float(value), 9)

    def write(moved: float) -> None:
        workspace().adopt({key: round(moved / scale, 12)})

    slide(key, position, write, top, step, note, **_labelled(key), **look)


def range_slider(key: str, lowest: int, highest: int) -> None:
    """For a pair of shares, in whole percent."""
    ends = tuple(round(100 * end) for end in workspace().project.value(key))
    span = min(lowest, ends[0]), max(highest, ends[1])

    def write(moved: Sequence[int]) -> None:
        workspace().adopt({key: [end / 100 for end in moved]})

    options = _labelled(key) | synced(_slider_key(key, span), ends, write)
    st.slider(min_value=span[0], max_value=span[1], value=ends, format="%+d", **options)


def round_step(top: float, value: float) -> float:
    """One that makes at most 300 up to `top`; a whole number where it and the value allow."""
    least = max(top, 0.1) / 300
    decade = 10.0 ** math.ceil(math.log10(least))
    step = decade / 2 if decade / 2 >= least else decade
    return int(step) if step >= 1 and value % 1 == 0 else step


def amount_slider(key: str, value: float, usual: float, note: str = "") -> None:
    top = workspace().slider_top(key, usual, value)
    slider(key, value, top, round_step(top, value), note)


def size_slider(key: str, value: float, sizes: Sequence[float], note: str = "") -> None:
    options, sizes = bound(key, value, "slider"), sorted({*sizes, value})
    keep_through_change(options["key"], value, sizes)
    options["label"] += f" :gray[· {note}]" if note else ""
    st.select_slider(options=sizes, value=value, format_func=lambda size: f"{size:,.6g}", **options)


def choice(
    key: str,
    value: Any,
    titles: Mapping[Any, str],
    scope: str,
    parse: Callable[[Any], Any] = lambda v: v,
) -> None:
    options = bound(key, value, scope, parse, among=titles)
    st.selectbox(options=list(titles), format_func=titles.__getitem__, **options)


def optional_choice(
    key: str, titles: Mapping[Any, str], scope: str, empty: str = "Automatic"
) -> None:
    """For a key that may be left empty."""
    value = workspace().project.value(key)
    taken = workspace().automatic().get(key) if value is None else None
    names = {"": empty if taken is None else f"{empty}: {titles.get(taken, taken)}", **titles}
    if value is not None:
        names.setdefault(value, str(value))  # one that is not known, so that it can be mended
    choice(key, "" if value is None else value, names, scope, lambda v: None if v == "" else v)


def switch(key: str, value: str, titles: Mapping[Any, str], scope: str, **look: Any) -> None:
    options = bound(key, value, scope) | look
    st.segmented_control(
        options=list(titles), format_func=titles.__getitem__, required=True, **options
    )


def _with_first_value(key: str) -> Project:
    """The value as opened. A price that has that value already goes back to its example's."""
    project, opened = workspace().project, workspace().island.opened
    first = with_value_of(project, opened, key)
    if key in price_keys() and first.value(key) == project.value(key):
        return with_value_of(project, preset_under(project) or Project(), key)
    return first


def is_by_region(project: Project, key: str) -> bool:
    """Whether this page's model takes the region's price in place of the one that the key holds."""
    is_open_to_it = key in BY_REGION and not workspace().is_on_a_papers_page
    return is_open_to_it and key in project.setting().estimated


def field(key: str, scope: str = "input") -> None:
    """Whatever widget suits the parameter."""
    declaration, space = declarations()[key], workspace()
    value = space.project.value(key)
    taken = space.automatic().get(key) if value is None else value

    def write(text: str) -> None:
        typed = stored(declaration, text, label_of(declaration, space.project.currency), taken)
        # Emptied, it is derived again or, if it cannot be, goes back to its first value.
        if typed is None and declaration.default not in (None, ""):
            space.take(_with_first_value(key))
        else:
            space.adopt({key: typed})

    if declaration.choices:
        titles = {
            n: _TITLES.get(n) or n.replace("-", " ").capitalize() for n in declaration.choices
        }
        if key == "costs.region":
            titles[FLAT] = "None: flat prices"
        if declaration.default is None:
            optional_choice(key, titles, scope)
        else:
            choice(key, value, titles, scope)
    elif declaration.kind is bool and declaration.default is None:
        optional_choice(key, {True: "Yes", False: "No"}, scope, "Not stated")
    elif declaration.kind is bool:
        st.toggle(**bound(key, value, scope))
    else:
        text = shown(declaration, value)
        placeholder = if_empty(declaration, taken if value is None else None)
        if is_by_region(space.project, key):
            text, placeholder = "", "by region and size"
        options = _labelled(key) | synced(f"{scope}.{key}", text, write)
        if declaration.is_list and declaration.kind is not str:
            options["help"] += "\n\nPut a comma and a space between values: `1500, 500`."
        st.text_input(placeholder=placeholder, autocomplete="off", **options)


def field_grid(keys: Sequence[str], columns: int = 4) -> None:
    grid = st.container()  # one place for any number of rows, so that the boxes below stay put
    for start in range(0, len(keys), columns):
        cells = grid.columns(columns, vertical_alignment="bottom")
        for cell, key in zip(cells, keys[start : start + columns], strict=False):
            with cell:
                field(key)
