"""A page run without a browser."""

from functools import cache

from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest

from engine import open_project
from engine.project.links import link_query
from engine.support.files import ROOT
from pages.parts import warm_up

# Each AppTest would read every installed package's metadata again: a tenth of these tests' time.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)
warm_up.begin = lambda: None  # that is for a real server


def open_app(page, source="ikaria-1999"):
    """By a link to a preset or a project, with few risk runs."""
    project = open_project(source, {"risk.runs": 10}) if isinstance(source, str) else source
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.query_params.update(link_query(project))
    app.switch_page(f"pages/{page}.py").run()
    assert not app.exception
    return app


def show(app, tab, group=None):
    app.session_state["tab"] = tab
    if group:
        app.session_state["inputs.group"] = group
    app.run()
    assert not app.exception
    return app


def project(app):
    return app.session_state["workspace"].project


def html(app):
    bodies = (element.proto.body for element in app.get("html"))
    return " ".join(body for body in bodies if not body.startswith(("<style>", "<script>")))
