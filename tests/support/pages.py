"""Using the review page as a person does."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.commands import PATIENCE

expect.set_options(timeout=1000 * PATIENCE)

# The word under the cursor.
WORD = ".analyses h2"


def visit(page, review, path="", name=None):
    page.goto("about:blank")
    page.goto(f"{review.server.url}/#/reviews/{review.id}{path}")
    page.wait_for_selector(".review")
    if name:
        page.get_by_placeholder("Your name").fill(name)
        page.reload()
        page.wait_for_selector(".review")


def press(page, *keys):
    """Each once the page has done with the one before."""
    for key in keys:
        page.keyboard.press(key)
        page.wait_for_selector("body:not([data-busy])")


def shows(page, selector, text):
    expect(page.locator(selector).filter(has_text=text).first).to_be_visible()


def choose_file(page, text, name="parse.conllu"):
    file = {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
    page.set_input_files(".drop input[type=file]", file)


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return download.value.path().read_text(encoding="utf-8")


def assert_usable(page):
    """Axe finds no serious fault, and nothing runs out of the window."""
    found = Axe().run(page).response["violations"]
    serious = [each for each in found if each["impact"] in ("serious", "critical")]
    assert [(each["id"], each["nodes"][0]["html"]) for each in serious] == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
