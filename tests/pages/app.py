"""A page run without a browser."""

import re
from functools import cache
from html import unescape
from unittest.mock import patch

from streamlit.components.v2 import manifest_scanner
from streamlit.runtime.context import ContextProxy
from streamlit.testing.v1 import AppTest

from engine import open_project
from engine.project.files import open_upload
from engine.project.links import link_query
from engine.readers.files import DataFile
from engine.support.files import ROOT
from pages.parts import waiting, warm_up

# Each AppTest would read every installed package's metadata again: a tenth of these tests' time.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)
warm_up.begin = lambda: None  # that is for a real server
waiting._PAUSE_S = 0.0  # and that for a browser to draw in


def open_app(page, source="ikaria-1999"):
    """By a link to a preset or a project, with few risk runs."""
    project = open_project(source, {"risk.runs": 10}) if isinstance(source, str) else source
    return visit(page, link_query(project))


def visit(page, query):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.query_params.update(query)
    return go(app, page)


def go(app, page):
    return ran(app.switch_page(f"pages/{page}.py"))


def ran(widget):
    app = widget.run()
    assert not app.exception
    return app


def reload(app, page="island"):
    """A new session at the same address, in a browser that has the old one's cookie."""
    scripts = " ".join(element.proto.body for element in app.get("html"))
    cookies = dict(re.findall(r'document.cookie = "([^=]+)=(\w+)', scripts))
    with patch.object(ContextProxy, "cookies", cookies):
        return visit(page, app.query_params)


def show(app, tab, group=None):
    """As a link does, so by a tab's former name too."""
    app.session_state["address.tab"] = tab
    if group:
        app.session_state["inputs.group"] = group
    app.run()
    assert not app.exception
    return app


def project(app):
    return app.session_state["workspace"].project


def html(app):
    bodies = (element.proto.body for element in app.get("html"))
    shown = " ".join(body for body in bodies if not body.startswith(("<style>", "<script>")))
    return shown.replace("&nbsp;", " ")


def text(app):
    return unescape(re.sub("<[^>]+>", " ", html(app)))


def above_the_tabs(app):
    """What stands beside the answer."""
    tabs = {e.proto.body for tab in app.tabs for e in tab.get("html")}
    bodies = (e.proto.body for e in app.get("html") if e.proto.body not in tabs)
    shown = " ".join(body for body in bodies if 'role="status"' not in body)
    return unescape(shown.replace("&nbsp;", " "))


def labels(app):
    return [button.label for button in app.button]


def press(app, label):
    return ran(next(button for button in app.button if button.label == label).click())


def type_in(app, key, words):
    return ran(app.text_input(f"input.{key}").set_value(words))


def drop(app, *files, box="any"):
    """Each file is its name and its text."""
    uploader = next(own for own in app.file_uploader if own.key.startswith(f"uploader.{box}."))
    sent = [(name, content.encode(), "text/plain") for name, content in files]
    return ran(uploader.set_value(sent if uploader.accept_multiple_files else sent[0]))


def card_box(app, key):
    """A list on a series' card, such as `load.unit`; `load` alone is its list of files."""
    return next(box for box in app.selectbox if re.match(rf"file\.{key}\.-?\d", box.key))


def saved(app):
    """Presses Save, and opens what the browser is sent."""
    download = press(app, "Save").session_state["workspace"].downloads[-1]
    assert f"file-{download.token}" in [button.key for button in app.get("download_button")]
    return open_upload(DataFile(download.file_name, download.content))


def slider_of(app, name):
    return next(own for own in app.slider if own.key.startswith(f"slider.{name}."))
