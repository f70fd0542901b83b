import pytest

from tests.support.commands import PATIENCE

# What a laptop's screen of 1366 × 768 leaves for the page.
LAPTOP = {"width": 1366, "height": 657}


@pytest.fixture
def page(browser):
    yield from _page(browser)


@pytest.fixture
def other_page(browser):
    """A second person's, which shares no storage with the first."""
    yield from _page(browser)


def _page(browser):
    """It fails the test on any error in a script, any breach of the policy and any alert."""
    faults = []

    def on_message(message):
        if message.type == "error" and "Failed to load resource" not in message.text:
            faults.append(message.text)

    with browser.new_context(viewport=LAPTOP) as context:
        context.set_default_timeout(1000 * PATIENCE)
        opened = context.new_page()
        opened.on("console", on_message)
        opened.on("pageerror", faults.append)
        opened.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        yield opened
    assert faults == []
