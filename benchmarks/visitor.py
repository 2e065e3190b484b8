"""A user of the dashboard without a browser: Streamlit's own messages over its websocket."""

import time
from collections.abc import Mapping
from contextlib import ExitStack
from html import unescape
from typing import Any
from urllib.parse import urlencode

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import connect

from benchmarks.browser import PATIENCE_S


class Visitor:
    """After each run, `elements` is what the page shows and `received` all that was sent."""

    def __init__(self, url: str, page: str, query: Mapping[str, Any]) -> None:
        address = f"{url.replace('http', 'ws', 1)}/_stcore/stream"
        self._open = ExitStack()
        self._socket = self._open.enter_context(
            connect(address, max_size=None, proxy=None, ping_interval=None, open_timeout=PATIENCE_S)
        )
        self._page, self._query = page, urlencode(query)
        self._tab = query.get("tab")
        self._held: list[WidgetState] = []  # a browser sends the open tab with every request
        self.elements: list[Any] = []
        self.received = b""
        self.drawn_s: list[float] = []  # until the first chart, each time that the page was drawn
        self.run()

    def send(self, *changes: WidgetState) -> None:
        """A request whose answer is not waited for."""
        request = BackMsg()
        request.rerun_script.page_name = self._page
        request.rerun_script.query_string = self._query
        request.rerun_script.widget_states.widgets.extend([*self._held, *changes])
        self._socket.send(request.SerializeToString())

    def run(self, *changes: WidgetState) -> float:
        """The seconds from the request to the script's end."""
        started, parts = time.perf_counter(), list[bytes]()
        self.elements, self.drawn_s, is_drawn = [], [], False
        self.send(*changes)
        while True:
            parts.append(self._socket.recv(PATIENCE_S, decode=False))
            message = ForwardMsg.FromString(parts[-1])
            if message.delta.HasField("new_element"):
                self.elements.append(message.delta.new_element)
                if not is_drawn and self.elements[-1].HasField("plotly_chart"):
                    self.drawn_s.append(time.perf_counter() - started)
                    is_drawn = True
            elif self._tab and (tabs := message.delta.add_block.tab_container.id):
                self._held = [WidgetState(id=tabs, string_value=self._tab)]
            elif message.HasField("page_info_changed"):
                self._query = message.page_info_changed.query_string
            elif message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                is_drawn = False  # Plan draws again once it has searched
            elif message.HasField("script_finished"):
                self.received = b"".join(parts)
                return time.perf_counter() - started

    def widget(self, kind: str, label: str) -> Any:
        widgets = (getattr(element, kind) for element in self.elements if element.HasField(kind))
        return next((widget for widget in widgets if widget.label.startswith(label)), None)

    def slide(self, label: str, value: float) -> float:
        state = WidgetState(id=self.widget("slider", label).id)
        state.double_array_value.data.append(value)
        return self.run(state)

    def press(self, label: str) -> float:
        return self.run(WidgetState(id=self.widget("button", label).id, trigger_value=True))

    @property
    def text(self) -> str:
        bodies = " ".join(element.html.body for element in self.elements)
        return unescape(bodies.replace("&nbsp;", " "))

    @property
    def has_error(self) -> bool:
        is_raised = any(element.HasField("exception") for element in self.elements)
        return is_raised or 'role="alert"' in self.text

    def close(self) -> None:
        self._open.close()
