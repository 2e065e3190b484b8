"""A page run without a browser."""

from streamlit.testing.v1 import AppTest

from engine.support.files import ROOT


def open_app(page, preset="ikaria-1999"):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.query_params.update({"preset": preset, "risk.runs": "10"})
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
    return " ".join(e.proto.body for e in app.get("html") if "<style>" not in e.proto.body)
