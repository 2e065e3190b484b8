"""One island of a window: its project, the files that wait, and what Undo can bring back."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from engine import Project
from engine.project.links import uploaded_series
from engine.project.preset_files import supplied_files
from engine.readers.files import DataFile
from engine.readers.units import QUANTITIES, Quantity
from engine.site.parameters import file_keys
from pages.parts.currency_change import TypedIn

STEPS_KEPT, _UPLOADS_KEPT = 50, 24


class Draft(NamedTuple):
    """A file that is chosen for a series, but does not read with these choices."""

    file: DataFile
    choices: Mapping[str, Any]
    fault: str


@dataclass(frozen=True)
class Version:
    """All that Undo takes back."""

    opened: Project  # what Reset goes back to
    project: Project
    drafts: Mapping[Quantity, Draft] = field(default_factory=dict)
    own_prices: Project | None = None  # as it was when present-day costs were switched on
    typed_in: TypedIn = field(default_factory=dict)

    @property
    def files(self) -> Iterator[DataFile]:
        for project in filter(None, (self.opened, self.project, self.own_prices)):
            yield from project.files
        yield from (draft.file for draft in self.drafts.values())


def file_in_use(project: Project, quantity: Quantity) -> DataFile | None:
    name = project.source(quantity).file
    return next((file for file in project.files if file.name == name), None)


def choices_of(project: Project, quantity: Quantity) -> dict[str, Any]:
    """The keys that say how the series' file is read, without those that hold a guess."""
    source = project.source(quantity)
    keys = {*file_keys(quantity), *(["height_m"] if quantity == "wind" else [])}
    return {key: getattr(source, key) for key in keys - {"file", "guessed", *source.guessed}}


@dataclass
class OpenIsland:
    now: Version
    past: list[Version] = field(default_factory=list)
    undone: list[Version] = field(default_factory=list)
    uploads: dict[str, DataFile] = field(default_factory=dict)  # in use or not
    offers: dict[Quantity, DataFile] = field(default_factory=dict)  # that wait for a yes
    # How each upload was last read, by series and name.
    corrections: dict[tuple[Quantity, str], Mapping[str, Any]] = field(default_factory=dict)
    slider_tops: dict[str, float] = field(default_factory=dict)

    @classmethod
    def of(cls, project: Project) -> "OpenIsland":
        return cls(Version(project, project))

    @property
    def project(self) -> Project:
        return self.now.project

    @property
    def opened(self) -> Project:
        return self.now.opened

    @property
    def drafts(self) -> Mapping[Quantity, Draft]:
        return self.now.drafts

    @property
    def is_untouched(self) -> bool:
        return self.project is self.opened and not (self.past or self.undone or self.uploads)

    def copy(self) -> "OpenIsland":
        lists = list(self.past), list(self.undone)
        return OpenIsland(
            self.now, *lists, dict(self.uploads), dict(self.offers), dict(self.corrections)
        )

    def edit(self, **fields: Any) -> None:
        self.become(replace(self.now, **fields))

    def become(self, version: Version) -> None:
        """A file that goes out of use stays among the uploads, with its corrections."""
        old, new = self.project, version.project
        for quantity, draft in self.drafts.items():
            self.corrections[quantity, draft.file.name] = draft.choices
        for quantity in QUANTITIES:
            file = file_in_use(old, quantity)
            if file and file != file_in_use(new, quantity) and quantity in uploaded_series(old):
                self.corrections[quantity, file.name] = choices_of(old, quantity)
                self.uploads.setdefault(file.name, file)
        # Sliders for another demand or currency have other ends.
        if (old.load, old.rate) != (new.load, new.rate):
            self.slider_tops.clear()
        self.now = version

    def admit(self, file: DataFile) -> DataFile:
        """The upload under a name that no other file of this island has."""
        held = {own.name: own for own in self.files}
        file = file.apart_from(held.values())
        self.uploads.pop(file.name, None)
        file = self.uploads[file.name] = held.get(file.name, file)
        if len(self.uploads) > _UPLOADS_KEPT:
            self.forget_an_upload()
        return file

    def _needed_files(self) -> Iterator[DataFile]:
        for version in (self.now, *self.past, *self.undone):
            yield from version.files
        yield from self.offers.values()

    @property
    def files(self) -> list[DataFile]:
        return [*self.uploads.values(), *self._needed_files()]

    def forget_an_upload(self) -> bool:
        """The oldest that is not in use and that Undo does not need. False if there is none."""
        needed = {file.name for file in self._needed_files()}
        if (name := next((name for name in self.uploads if name not in needed), None)) is None:
            return False
        del self.uploads[name]
        self.corrections = {key: own for key, own in self.corrections.items() if key[1] != name}
        return True

    def forget_a_step(self) -> bool:
        """The furthest from now. False if there is none."""
        if steps := self.undone or self.past:
            del steps[0]
            return True
        return False


def upload_sizes(islands: Iterable[OpenIsland]) -> dict[int, int]:
    """In bytes, by the identity of each file's content, since steps and windows share it."""
    contents = (file.content for island in islands for file in island.files)
    supplied = {id(file.content) for file in supplied_files().values()}
    return {id(content): len(content) for content in contents if id(content) not in supplied}
