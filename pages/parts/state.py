"""The islands that one browser window has open. The project, not a widget, holds each value."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple
from weakref import WeakKeyDictionary

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from engine import InputError, Project, presets
from engine.project.preset_files import upgraded_preset
from engine.project.references import with_references_kept
from engine.project.upgrade import FORMAT, upgraded
from engine.search.jobs import Job
from engine.site.sun import sun_year
from engine.support.formatting import first_few
from pages.parts import change_words, currency_change
from pages.parts.change_words import EXAMPLE_ANNUAL_KWH
from pages.parts.echoes import Echoes
from pages.parts.open_island import STEPS_KEPT, OpenIsland, Version, upload_sizes

MOST_UPLOAD_BYTES = 300_000_000


class Notice(NamedTuple):
    lines: list[str]
    way_back: Literal["undo", "redo"] | None = None


class Click(NamedTuple):
    label: str
    act: Callable[[], object]
    rests_on: Project | None = None  # the project from whose result `act` was made
    needs_edits: bool = False  # it is not carried out if what was typed with it is refused


class Pending(NamedTuple):
    """Work that runs beside the page."""

    doing: str
    job: Job[Any]
    then: Callable[[Any], None]
    island: str | None  # that must be open when `then` gets the result


class Download(NamedTuple):
    token: str
    file_name: str
    content: bytes
    mime: str
    made_at: float


def check_site(project: Project) -> None:
    """Raise unless all four series can be made."""
    sun_year(project.setting().sky)


def new_project() -> Project:
    values = {"load.annual_kwh": EXAMPLE_ANNUAL_KWH, "risk.same_rhythm": True}
    return Project(format=FORMAT).with_keys(values)


@dataclass
class Workspace:
    islands: dict[str, OpenIsland]
    chosen: str
    refusal: str | None = None  # why the last change was not taken
    refusal_shown: str | None = None  # kept while the page runs again by itself
    notice: Notice | None = None  # what the last change replaced
    asks_to_reset: bool = False
    check: Callable[[Project], object] = Project.setting  # the open page's study
    automatic: Callable[[], Mapping[str, Any]] = dict  # what its empty keys stand for
    is_on_a_papers_page: bool = False
    echoes: Echoes = field(default_factory=Echoes)
    drawn: Project | None = None  # the project with which the last run began
    linked: tuple[Project, dict[str, str]] | None = None  # the last project whose link was made
    is_island_picked: bool = False  # by the user or a link, and not by the page that came first
    page: str = ""  # of the last run
    jumps: int = 0  # how often the project was swapped whole, as by Undo
    clicks: dict[str, Click] = field(default_factory=dict)  # that wait to be carried out
    jobs: dict[str, Pending] = field(default_factory=dict)
    downloads: list[Download] = field(default_factory=list)
    upload_turns: dict[str, int] = field(default_factory=dict)  # each turn has a new, empty box
    visited: dict[str, tuple[str, Version]] = field(default_factory=dict)  # by address, for Back
    _said: list[str] | None = None  # during a step

    @property
    def island(self) -> OpenIsland:
        return self.islands[self.chosen]

    @property
    def project(self) -> Project:
        return self.island.project

    @property
    def is_example(self) -> bool:
        return self.chosen in presets()

    @contextmanager
    def step(self, is_undoable: bool = True) -> Iterator[list[str]]:
        """All that changes within is one step for Undo. What is added to the list is said."""
        if self._said is not None:
            yield self._said
            return
        island, before = self.island, self.island.now
        said: list[str] = []
        self._said = said
        try:
            yield said
        finally:
            self._said, has_changed = None, island.now != before
            if has_changed and is_undoable:
                island.past = [*island.past, before][-STEPS_KEPT:]
                island.undone, self.notice, self.asks_to_reset = [], None, False
            if said := list(dict.fromkeys(said)):
                self.notice = Notice(said, "undo" if has_changed else None)

    def take(self, project: Project) -> None:
        """The one way to change the project. If the page's study fails with it, this raises."""
        island, before = self.island, self.project
        project, lines = with_references_kept(before, project), []
        if currency_change.is_rate_left_behind(before, project):
            project = project.with_keys({"exchange_rate": None})
            lines = [f"The rate of {before.rate:,g} was for {before.currency}, so it is emptied."]
        self.check(project)
        with self.step() as said:
            said += lines + change_words.replacements(before, project)
            typed_in = currency_change.typed_in_after(island.now.typed_in, before, project)
            if project != before:
                island.edit(project=project, typed_in=typed_in)

    def adopt(self, values: Mapping[str, Any]) -> None:
        before = self.project
        with self.step() as said:
            self.take(before.with_keys(values))
            said += change_words.side_effects(before, self.project, values)

    @contextmanager
    def refusing(self) -> Iterator[None]:
        """Bad input within ends up as the page's refusal."""
        try:
            yield
        except InputError as error:
            self.refusal = str(error)

    def change(self, values: Mapping[str, Any]) -> None:
        with self.refusing():
            self.adopt(values)

    def add(self, project: Project) -> None:
        self.islands[key := f"own-{len(self.islands)}"] = OpenIsland.of(upgraded(project))
        self.choose(key)

    def choose(self, key: str) -> None:
        self.is_island_picked = True
        if key != self.chosen:
            self.chosen, self.notice, self.asks_to_reset = key, None, False
            self.clicks.clear()

    def jump_to(self, version: Version) -> None:
        self.island.become(version)
        self.island.offers.clear()
        self.jumps, self.asks_to_reset = self.jumps + 1, False

    def undo(self) -> None:
        island = self.island
        if not island.past:
            self.notice = Notice(["There is nothing to undo on this island."])
            return
        island.undone.append(undone := island.now)
        self.jump_to(island.past.pop())
        parts = change_words.differences(undone, island.now) or ["the last choice"]
        self.notice = Notice([f"Undone: {first_few(parts)}."], "redo")

    def redo(self) -> None:
        if self.island.undone:
            self.island.past.append(self.island.now)
            self.jump_to(self.island.undone.pop())
        self.notice = None

    def _bytes(self) -> int:
        return sum(upload_sizes(self.islands.values()).values())

    def fit_in_memory(self) -> None:
        """Unused uploads go first, and then the oldest steps of Undo; the open island's last."""
        islands, lost = sorted(self.islands.values(), key=lambda own: own is self.island), []
        while self._bytes() > MOST_UPLOAD_BYTES:
            if any(island.forget_an_upload() for island in islands):
                lost.append("uploads that are not in use")
            elif any(island.forget_a_step() for island in islands):
                lost.append("the oldest steps of Undo")
            else:
                break
        held = {id(file) for island in islands for file in island.files}
        self.visited = {
            address: (key, version)
            for address, (key, version) in self.visited.items()
            if all(id(file) in held for file in version.files)
        }
        if lost:
            lines, way_back = self.notice or Notice([])
            limit = f"Uploads may take {MOST_UPLOAD_BYTES / 1e6:g} MB"
            words = f"{limit}, so {' and '.join(dict.fromkeys(lost))} were let go."
            self.notice = Notice([*lines, words], way_back if self.island.past else None)

    def slider_top(self, key: str, usual: float, value: float) -> float:
        """A slider's end stays put while it is used, and moves only to make room for a value."""
        tops = self.island.slider_tops
        if key not in tops or value > tops[key]:
            tops[key] = max(usual, value)
        return tops[key]


def peek(key: str) -> Any:
    """How a callback reads the session's state.

    At any other reading, Streamlit ends the callback if a newer request waits, and the change that
    it was to make is lost.
    """
    return st.session_state.to_dict().get(key)


_OF_RUN: WeakKeyDictionary[object, Workspace] = WeakKeyDictionary()  # since `peek` copies all


def workspace(first_island: str = "") -> Workspace:
    """The page on which a window opens says which island it starts with."""
    run = get_script_run_ctx()
    assert run, "Only a page's script has a workspace"
    if run.session_state not in _OF_RUN:
        if (space := peek("workspace")) is None:
            islands = {name: OpenIsland.of(upgraded_preset(name)) for name in presets()}
            st.session_state["workspace"] = space = Workspace(islands, first_island)
        _OF_RUN[run.session_state] = space
    return _OF_RUN[run.session_state]
