"""A real browser: the machine's own Chromium, driven by Playwright."""

import pytest

from benchmarks.browser import MISSING, chromium, find_chromium


# Not for the session: Playwright holds its thread's event loop for as long as it runs.
@pytest.fixture(scope="module")
def browser():
    """Playwright's `Browser`. Open a page with `browser.new_page()`."""
    if not find_chromium():
        pytest.skip(MISSING)
    with chromium() as running:
        yield running
