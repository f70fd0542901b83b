"""Running the machine's own Chromium, and finding what collides in a diagram that it draws."""

import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from playwright.sync_api import Browser

# This is read on import, since the tests run without the user's settings.
_NAMED = os.environ.get("TREEPROOF_CHROMIUM")
_PROGRAMS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
MISSING = "Chromium is needed: put it on PATH, or name it in TREEPROOF_CHROMIUM."
_AT_ONCE = 200


class Collisions(NamedTuple):
    """The words of one diagram that meet another word, a line, or the picture's edge."""

    overlapping: list[str]
    struck: list[str]
    clipped: list[str]


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, [_NAMED] if _NAMED else _PROGRAMS)), None)


@contextmanager
def chromium() -> Iterator["Browser"]:
    from playwright.sync_api import sync_playwright

    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=find_chromium()) as running,
    ):
        yield running


def collisions(browser: "Browser", svgs: Sequence[str]) -> list[Collisions]:
    script = Path(__file__).with_name("collisions.js").read_text(encoding="utf-8")
    with browser.new_page() as page:
        return [
            Collisions(**found)
            for start in range(0, len(svgs), _AT_ONCE)
            for found in page.evaluate(script, svgs[start : start + _AT_ONCE])
        ]
