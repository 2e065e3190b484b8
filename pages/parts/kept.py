"""A window's islands, kept in the server's memory so that a reload finds them again.

A browser's key is a cookie that the server made up. No address carries it.
"""

import secrets
import threading
import time
from collections.abc import Mapping
from typing import NamedTuple

import streamlit as st

from pages.parts.open_island import OpenIsland, upload_sizes
from pages.parts.state import MOST_UPLOAD_BYTES

HOURS_KEPT = 2
_MOST_WINDOWS = 200
_ADDRESSES_KEPT = 20  # for each window, since the address bar may lag behind
_COOKIE, _KEY, _SWEEP_S = "meltemi-", "kept.key", 60.0


class Window(NamedTuple):
    chosen: str
    islands: Mapping[str, OpenIsland]

    def copy(self) -> "Window":
        return Window(self.chosen, {key: island.copy() for key, island in self.islands.items()})


class _Kept(NamedTuple):
    window: Window
    sizes: dict[int, int]  # from `upload_sizes`
    time: float


class Shelf:
    """The last addresses of each key, and the window behind each. The oldest key goes first."""

    def __init__(self) -> None:
        self._windows: dict[str, dict[str, _Kept]] = {}
        self._lock = threading.Lock()

    def _bytes(self) -> int:
        sizes: dict[int, int] = {}
        for own in self._windows.values():
            for kept in own.values():
                sizes |= kept.sizes
        return sum(sizes.values())

    def put(self, key: str, address: str, window: Window) -> bool:
        """False if it is too large to keep."""
        sizes = upload_sizes(window.islands.values())
        with self._lock:
            own = self._windows.pop(key, {})
            own.pop(address, None)
            if sum(sizes.values()) > MOST_UPLOAD_BYTES:
                return False
            own[address] = _Kept(window.copy(), sizes, time.monotonic())
            self._windows[key] = own
            if len(own) > _ADDRESSES_KEPT:
                del own[next(iter(own))]
            while len(self._windows) > _MOST_WINDOWS or self._bytes() > MOST_UPLOAD_BYTES:
                oldest = own if len(own) > 1 or len(self._windows) == 1 else self._windows
                del oldest[next(iter(oldest))]
        return True

    def get(self, keys: list[str], address: str) -> tuple[str, Window] | None:
        """The window that was last at the address under one of the keys, and that key."""
        self.sweep()
        found = {key: kept for key in keys if (kept := self._windows.get(key, {}).get(address))}
        key = max(found, key=lambda key: found[key].time, default=None)
        return None if key is None else (key, found[key].window.copy())

    def sweep(self) -> None:
        with self._lock:
            oldest = time.monotonic() - 3600 * HOURS_KEPT
            self._windows = {
                key: own
                for key, own in self._windows.items()
                if any(kept.time > oldest for kept in own.values())
            }


@st.cache_resource(show_spinner=False)
def _shelf() -> Shelf:
    shelf = Shelf()

    def sweep_for_ever() -> None:
        while True:
            time.sleep(_SWEEP_S)
            shelf.sweep()

    threading.Thread(target=sweep_for_ever, name="forget-uploads", daemon=True).start()
    return shelf


def find(address: str) -> Window | None:
    """The window then goes on with the key that it was found under."""
    keys = [key for name, key in st.context.cookies.items() if name.startswith(_COOKIE)]
    if found := _shelf().get(keys, address):
        st.session_state[_KEY], window = found
        return window
    return None


def before_the_reload(address: str) -> Window | None:
    """This same window, as it was at an earlier address."""
    found = _shelf().get([st.session_state[_KEY]], address) if is_kept() else None
    return found[1] if found else None


def is_kept() -> bool:
    return _KEY in st.session_state


def keep(address: str, window: Window) -> bool:
    """False if it is too large. Each window has a cookie of its own, which lasts a day."""
    key = st.session_state.setdefault(_KEY, secrets.token_hex(24))
    cookie = f"{_COOKIE}{key[:8]}={key}; path=/; max-age=86400; SameSite=Strict"
    with st.container(key="unseen-cookie"):
        st.html(f'<script>document.cookie = "{cookie}"</script>', unsafe_allow_javascript=True)
    return _shelf().put(key, address, window)
