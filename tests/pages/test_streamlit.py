"""The pages use these private parts of Streamlit. If one is renamed, a test here fails."""

from dataclasses import fields

from streamlit.runtime.scriptrunner import ScriptRunContext


def test_a_run_tells_its_page_and_session_and_whether_back_caused_it():
    used = {"is_history_navigation", "page_script_hash", "session_state"}
    assert used <= {field.name for field in fields(ScriptRunContext)} | {*dir(ScriptRunContext)}
