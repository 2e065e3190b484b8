"""A dashboard server on loopback and a real browser, for benchmarks and tests alike."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
from playwright.sync_api import BrowserContext, Locator, Page, expect, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
PATIENCE_S = 180  # ends a wait that hangs; a busy machine may still be compiling
_QUIET_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
# Longer than the 200 ms for which a slider holds back its value. Frames are counted too, because
# a busy machine may draw none in that time, and a scroll is reported only with the next frame.
_STILL = """() => new Promise(done => {
  let since, frames;
  const stir = () => { since = performance.now(); frames = 0; };
  const observer = new MutationObserver(stir);
  observer.observe(document.body, {subtree: true, childList: true, characterData: true});
  addEventListener('scroll', stir, true);
  const look = () => {
    const ended = document.querySelector('[data-test-script-state=notRunning]');
    const loading = document.querySelector('[data-testid=stSkeleton]');
    if (!ended || loading || document.fonts.status !== 'loaded') stir();
    if (++frames < 4 || performance.now() - since < 300) return requestAnimationFrame(look);
    observer.disconnect();
    removeEventListener('scroll', stir, true);
    done(true);
  };
  stir();
  look();
})"""


@dataclass(frozen=True)
class Server:
    url: str
    pid: int


def find_chromium() -> str | None:
    names = (os.environ.get("MELTEMI_CHROMIUM"), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, (shutil.which(name) for name in names if name)), None)


def streamlit_command(script: Path) -> list[str]:
    return [sys.executable, "-m", "streamlit", "run", str(script), "--server.port"]


@contextmanager
def serve(command: Sequence[str], folder: Path = ROOT, **variables: str) -> Iterator[Server]:
    """Run `command` with a free port as its last argument."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    # With a server address given, Streamlit does not look up the machine's external one.
    environment = os.environ | variables | {"STREAMLIT_SERVER_HEADLESS": "true"}
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(
            [*command, str(port)], cwd=folder, env=environment, stdout=log, stderr=log
        )
        try:
            deadline = time.monotonic() + PATIENCE_S
            while not _is_listening(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise RuntimeError(f"The server did not start:\n{log.read()}")
                time.sleep(0.1)
            yield Server(f"http://localhost:{port}", process.pid)
        finally:
            with suppress(psutil.NoSuchProcess):
                for child in psutil.Process(process.pid).children():  # one may be compiling
                    child.kill()
            process.kill()
            process.wait()


def _is_listening(port: int) -> bool:
    try:
        socket.create_connection(("localhost", port), timeout=1).close()
    except OSError:
        return False
    return True


@contextmanager
def chromium(*flags: str) -> Iterator[BrowserContext]:
    """With a profile on disk, whose cache of compiled scripts takes a third off each page's load.

    Each tab is still a user of its own to the server.
    """
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as profile:
        browser = playwright.chromium.launch_persistent_context(
            profile,
            executable_path=find_chromium(),
            args=[*_QUIET_FLAGS, *flags],
            viewport={"width": 1366, "height": 768},
        )
        browser.set_default_timeout(1000 * PATIENCE_S)
        expect.set_options(timeout=1000 * PATIENCE_S)
        try:
            yield browser
        finally:
            browser.close()


def open_page(browser: BrowserContext, url: str, charts: int = 3, dark: bool = False) -> Page:
    page = browser.new_page()
    page.emulate_media(color_scheme="dark" if dark else "light")
    page.goto(url)
    plots = page.locator(".js-plotly-plot .main-svg .cartesianlayer .subplot")
    (plots.nth(charts - 1) if charts else page.locator("h1.answer")).wait_for(state="attached")
    wait_until_idle(page)
    return page


def wait_until_idle(page: Page) -> None:
    """Until the script has ended and the page, which is drawn later, has stopped changing."""
    page.wait_for_function(_STILL)


def scroll_to(element: Locator) -> None:
    """A redraw would detach the element, and the scroll itself is reported a frame late."""
    wait_until_idle(element.page)
    element.scroll_into_view_if_needed()
    wait_until_idle(element.page)


def choose(place: Page | Locator, label: str, option: str) -> None:
    """From a list, which any scroll would close."""
    box = place.get_by_role("combobox", name=label)
    scroll_to(box)
    box.fill(option)
    box.page.get_by_role("option", name=option, exact=True).click()


def slider(page: Page, label: str) -> Locator:
    return page.get_by_test_id("stSlider").filter(has_text=label).get_by_role("slider")
