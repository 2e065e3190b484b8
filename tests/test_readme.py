import re

import pytest

import engine
from engine.support.files import ROOT


@pytest.mark.slow
def test_the_notebook_example_runs(tmp_path, monkeypatch, capsys):
    code = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)[1]
    assert len(code.splitlines()) <= 10
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(code, names)
    assert "Diesel alone" in capsys.readouterr().out
    assert names["options"].summary["recommendation"]["name"] == "plan"
    assert "Ikaria 1999" in (tmp_path / "ikaria.html").read_text("utf-8")


def test_every_public_name_is_documented():
    manual = (ROOT / "docs" / "project-files.md").read_text("utf-8")
    for name in engine.__all__:
        assert f"`{name}" in manual
        assert getattr(engine, name).__doc__


def test_links_between_the_docs_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            if anchor:
                titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
                slugs = [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]
                assert anchor in slugs, (page.name, path, anchor)
