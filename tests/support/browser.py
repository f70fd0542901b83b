"""A real browser: the machine's own Chromium, driven by Playwright."""

import os
import shutil
from contextlib import contextmanager

import pytest

# Read on import, since the tests run without the user's settings.
_NAMED = os.environ.get("TREEPROOF_CHROMIUM")
_PROGRAMS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
MISSING = "Chromium is needed: put it on PATH, or name it in TREEPROOF_CHROMIUM."


def find_chromium():
    return next(filter(None, map(shutil.which, [_NAMED] if _NAMED else _PROGRAMS)), None)


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=find_chromium()) as running,
    ):
        yield running


# Not for the session: Playwright holds its thread's event loop for as long as it runs.
@pytest.fixture(scope="module")
def browser():
    """Playwright's `Browser`. Open a page with `browser.new_page()`."""
    if not find_chromium():
        pytest.skip(MISSING)
    with chromium() as running:
        yield running
