"""The pages use these private parts of Streamlit. If one is renamed, a test here fails."""

from dataclasses import fields

import pytest
from streamlit.runtime.scriptrunner import ScriptRunContext
from streamlit.testing.v1 import AppTest

from pages.parts import batching


def test_a_run_tells_its_page_and_session_and_whether_back_caused_it():
    used = {"_enqueue", "is_history_navigation", "page_script_hash", "session_state"}
    assert used <= {field.name for field in fields(ScriptRunContext)} | {*dir(ScriptRunContext)}


def test_a_rerun_does_not_overwrite_a_request_that_waits():
    def script():
        import streamlit as st
        from streamlit.runtime.scriptrunner import RerunData, get_script_run_ctx

        from pages.parts.waiting import rerun

        context = get_script_run_ctx()
        if "has_run" not in st.session_state:
            st.session_state["has_run"] = True
            context.script_requests.request_rerun(RerunData(query_string="page=island"))
            rerun()
        st.text(context.query_string)

    assert AppTest.from_function(script).run().text[0].value == "page=island"


def sent_in_turn(wait):
    import time

    import streamlit as st
    from streamlit.runtime.scriptrunner import get_script_run_ctx

    from pages.parts import batching

    run, counts, sent = get_script_run_ctx(), [], []
    send = run._enqueue
    run._enqueue = lambda message: (sent.append(message), send(message))
    with batching.in_one_batch():
        st.text("first")
        if wait == "for a search":
            batching.send_now()
        while wait == "unannounced" and not sent:
            time.sleep(0.01)
        st.text("second")
        counts.append(len(sent))
    st.text(str([*counts, len(sent)]))


@pytest.mark.parametrize(
    ("wait", "longest_s", "counts"),
    [(None, 60, [0, 2]), ("for a search", 60, [2, 2]), ("unannounced", 0.01, [2, 2])],
)
def test_elements_are_held_until_the_run_ends_or_waits(monkeypatch, wait, longest_s, counts):
    """The counts are of those sent just before the end, and after it."""
    monkeypatch.setattr(batching, "_LONGEST_HOLD_S", longest_s)
    first, second, sent = AppTest.from_function(sent_in_turn, args=(wait,)).run().text
    assert (first.value, second.value) == ("first", "second")
    assert sent.value == str(counts)


def test_a_newer_request_does_not_stop_a_batch_halfway():
    def script():
        import streamlit as st
        from streamlit.runtime.scriptrunner import RerunData, get_script_run_ctx

        from pages.parts import batching

        run, is_first = get_script_run_ctx(), "is_sent" not in st.session_state
        st.session_state.setdefault("is_sent", is_sent := [])
        if is_first:
            with batching.in_one_batch():
                st.text("held")
                run.script_requests.request_rerun(RerunData())
            is_sent.append(True)
        st.text(str(st.session_state["is_sent"]))

    assert AppTest.from_function(script).run().text[-1].value == "[True]"


@pytest.mark.parametrize("ending", ["stop", "rerun"])
def test_a_batch_lets_no_script_run_on_past_its_end(ending):
    def script(ending):
        import streamlit as st

        from pages.parts import batching

        if not (reached := st.session_state.setdefault("reached", [])):
            with batching.in_one_batch():
                reached.append("before")
                getattr(st, ending)()
                reached.append("after")

    assert AppTest.from_function(script, args=(ending,)).run().session_state["reached"] == [
        "before"
    ]
