"""Sends a quick run's elements, title and address to the browser in one batch.

Streamlit sends each as it is made, and the browser draws the whole page again for every few. That
is a quarter of a slider move's time.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import streamlit as st
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.scriptrunner import get_script_run_ctx

_LONGEST_HOLD_S = 0.3  # a slower run shows what it has, and then goes on element by element


def let_stop(_: object = None) -> None:
    """Reading the session's state lets Streamlit stop the script here, as sending would."""
    st.session_state.get("workspace")


class _Batch:
    """It sends from a thread of its own. In the script's, a newer request would stop it halfway."""

    def __init__(self, send: Callable[[ForwardMsg], None]) -> None:
        self._send, self._lock = send, threading.Lock()
        self._held: list[ForwardMsg] | None = []
        self._is_due = threading.Event()
        self._sender = threading.Thread(target=self._send_when_due, daemon=True)
        self._sender.start()

    def __call__(self, message: ForwardMsg) -> None:
        let_stop()  # `st.rerun`, `st.stop` and `st.switch_page` rely on it
        with self._lock:
            if self._held is not None:
                self._held.append(message)
                return
        self._send(message)

    def _send_when_due(self) -> None:
        self._is_due.wait(_LONGEST_HOLD_S)
        with self._lock:
            held, self._held = self._held or [], None
            for message in held:
                self._send(message)

    def release(self) -> None:
        self._is_due.set()
        self._sender.join()


@contextmanager
def in_one_batch() -> Iterator[None]:
    """With a Streamlit whose private parts have changed, elements go one by one."""
    run = get_script_run_ctx()
    if run is None or not hasattr(run, "_enqueue"):
        yield
        return
    send = run._enqueue
    run._enqueue = batch = _Batch(send)
    try:
        yield
    finally:
        batch.release()
        run._enqueue = send


def send_now() -> None:
    """Send what is held, so that the page shows it while the script waits or searches."""
    if isinstance(batch := getattr(get_script_run_ctx(), "_enqueue", None), _Batch):
        batch.release()
