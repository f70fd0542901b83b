import pytest

from tests.support.commands import PATIENCE


@pytest.fixture
def page(browser):
    """It fails the test on any error in a script, any breach of the policy and any alert."""
    faults = []

    def on_message(message):
        if message.type == "error" and "Failed to load resource" not in message.text:
            faults.append(message.text)

    with browser.new_context(viewport={"width": 1280, "height": 800}) as context:
        context.set_default_timeout(1000 * PATIENCE)
        opened = context.new_page()
        opened.on("console", on_message)
        opened.on("pageerror", faults.append)
        opened.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        yield opened
    assert faults == []
