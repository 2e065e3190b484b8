"""What a user does in a browser."""

from benchmarks.browser import scroll_to, wait_until_idle
from engine.project.files import open_upload
from engine.readers.files import DataFile


def held(name, content):
    return {"name": name, "mimeType": "text/plain", "buffer": content.encode()}


def drop(page, file):
    wait_until_idle(page)
    page.locator("input[type=file]").first.set_input_files(file)


def type_in(page, label, text):
    wait_until_idle(page)
    box = page.get_by_role("textbox", name=label)
    box.fill(text)
    box.press("Enter")


def open_project(page, file):
    page.locator(".st-key-island-buttons").get_by_role("button", name="Open").click()
    wait_until_idle(page)
    page.get_by_role("dialog").locator("input[type=file]").set_input_files(file)


def press(page, label):
    wait_until_idle(page)
    page.get_by_role("button", name=label, exact=True).first.click()


def downloaded(page, label, click_ms=0):
    """Without waiting for the page, as the click may follow an edit at once."""
    with page.expect_download() as download:
        page.get_by_role("button", name=label).and_(page.locator(".stButton *")).first.click(
            delay=click_ms
        )
    return download.value.path().read_bytes()


def save(page, click_ms=0):
    return open_upload(DataFile("saved.toml", downloaded(page, "Save", click_ms)))


def message(page):
    return page.locator(".st-key-messages")


def click_cell(page, table, x, row, clicks=1):
    """Tables are drawn on a canvas, in rows of 35 pixels under the header; a negative `x` counts
    from the right. A click is lost until the canvas has laid out its cells for screen readers.
    """
    table.locator(f'canvas [data-testid$="-{row}"]').first.wait_for(state="attached")
    surface = table.locator(".dvn-scroller")
    scroll_to(surface)
    place = {"x": x % surface.bounding_box()["width"], "y": 35 * row + 52}
    surface.click(position=place, click_count=clicks)


def fill_cell(page, table, x, row, text):
    """After a click elsewhere, the first double click may only give the table the focus."""
    editor = page.locator("#portal textarea")
    click_cell(page, table, x, row, clicks=2)
    wait_until_idle(page)
    if not editor.count():
        click_cell(page, table, x, row, clicks=2)
    editor.fill(text)


def type_in_cell(page, table, x, row, text):
    fill_cell(page, table, x, row, text)
    page.keyboard.press("Enter")


def add_row(page, table, row):
    """A click on the blank row under the last."""
    scroll_to(surface := table.locator(".dvn-scroller"))
    surface.click(position={"x": 70, "y": 35 * row + 52})
    wait_until_idle(page)
    page.keyboard.press("Escape")


def type_in_row(page, table, row, texts):
    """`texts` are by the cell's distance from the table's left edge."""
    for x, text in texts.items():
        wait_until_idle(page)
        type_in_cell(page, table, x, row, text)
    wait_until_idle(page)
