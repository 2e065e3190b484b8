"""Drops, edits, undos, reloads and saves at random: the project is always what the page shows."""

import random
import re

import pytest

from pages.parts.state import new_project
from tests.pages import uploads
from tests.pages.app import (
    card_box,
    drop,
    html,
    labels,
    open_app,
    press,
    project,
    ran,
    reload,
    saved,
    text,
)

TEXTS = {
    "name": ("Holm", "Ey", "<b>x</b>"),
    "diesel.fuel_price_per_l": ("1.4", "91", "0.8", "", "dear"),
    "costs.pv_per_kw": ("900", "50000", ""),
    "finance.years": ("12", "25", "-3"),
    "currency": ("EUR", "PHP", "USD"),
    "exchange_rate": ("65", "1.1", ""),
    "island.latitude": ("10", "12", ""),
}
FILES = (
    uploads.load(100),
    uploads.load(250),
    uploads.load(40, "export.csv"),
    uploads.load(70, "half.csv", hours=4000),
    uploads.mast(6, "export.csv"),
    uploads.mast(9),
    uploads.sun(),
    uploads.weather(),
    uploads.weather("north.epw", 15.0),
    uploads.monthly("rain.csv", "Rainfall (mm)"),
)
SERIES = ("load", "wind", "solar")


def shown(app):
    """The boxes, and the figures of the sentence at the top."""
    sentence = re.search('<h1 class="answer">(.*?)</h1>', html(app))[1]
    boxes = {key: "".join(app.text_input(f"input.{key}").value.split()) for key in TEXTS}
    return boxes, re.findall(r"\d[\d,.]*\d|\d", sentence)


def assert_is_shown(own, app):
    boxes, (demand, _, wind_ms, *_) = shown(app)
    for key, words in boxes.items():
        value = None if key in own.setting().estimated else own.value(key)
        if isinstance(value, str):
            assert words == "".join(value.split()), key
        else:
            assert (float(words) if words else None) == pytest.approx(value), key
    site = own.setting().site
    assert float(demand.replace(",", "")) == pytest.approx(site.demand_kwh / 1000, abs=0.51)
    assert float(wind_ms) == pytest.approx(site.wind.values.mean(), abs=0.051)


def data(app):
    own = project(app)
    held = {file.name: file.content for file in own.files}
    sources = {quantity: own.source(quantity) for quantity in SERIES}
    return {q: (held[s.file], s.unit) for q, s in sources.items() if s.file}


class Walk:
    """Each step checks what it promises. `seen` is what the page showed before each change."""

    def __init__(self, seed):
        self.random, self.seen = random.Random(seed), []
        self.app = drop(open_app("island", new_project()), FILES[0])

    def _type(self):
        key = self.random.choice(list(TEXTS))
        words = self.random.choice(TEXTS[key])
        return self.app.text_input(f"input.{key}").set_value(words), key, words

    def edit(self):
        box, key, words = self._type()
        ran(box)
        if words and "The project is as it was" not in text(self.app):
            assert shown(self.app)[0][key] == words

    def type_and_save(self):
        _, key, words = self._type()
        if words in ("dear", "-3"):
            assert "“Save” was not carried out" in text(press(self.app, "Save"))
        else:
            own = saved(self.app)
            if "was not carried out" not in text(self.app):
                assert_is_shown(own, self.app)
                assert not words or shown(self.app)[0][key] == words

    def drop(self):
        before = data(self.app)
        drop(self.app, *self.random.sample(FILES, self.random.choice((1, 1, 2))))
        assert before.items() <= data(self.app).items()

    def correct(self):
        if project(self.app).load.file:
            ran(card_box(self.app, "load.unit").set_value(self.random.choice(("kW", "MW"))))

    def reply(self):
        replies = (b for b in self.app.button if (b.key or "").startswith(("reply.", "leave.")))
        if replies := [b for b in replies if b.label not in ("Take it back", "Redo")]:
            before = data(self.app)
            ran(self.random.choice(replies).click())
            assert before.items() <= data(self.app).items() or "Take it back" in labels(self.app)

    def reset(self):
        before = data(self.app)
        assert before.items() <= data(press(self.app, "Reset")).items()

    def undo(self):
        if self.seen:
            press(self.app, "Undo")
            assert (shown(self.app), data(self.app)) == self.seen.pop()

    def reload(self):
        before = shown(self.app), data(self.app)
        self.app = reload(self.app)
        assert (shown(self.app), data(self.app)) == before

    def _version(self):
        return self.app.session_state["workspace"].island.now

    def step(self):
        steps = self.edit, self.type_and_save, self.drop, self.correct, self.reply, self.reset
        (step,) = self.random.choices([*steps, self.undo, self.reload], (4, 2, 4, 1, 5, 1, 3, 1))
        version, before = self._version(), (shown(self.app), data(self.app))
        step()
        if step in steps and self._version() != version:
            self.seen.append(before)
        assert_is_shown(project(self.app), self.app)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_the_project_is_what_the_page_shows(seed):
    walk = Walk(seed)
    for _ in range(40):
        walk.step()
    assert_is_shown(own := saved(walk.app), walk.app)
    assert (own.model_dump(), own.files) == (
        project(walk.app).model_dump(),
        project(walk.app).files,
    )
