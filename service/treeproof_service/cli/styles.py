"""Colours for a terminal. click has them too, but is too slow to import for `quick_check`."""

import re

_CODES = {"bold": 1, "dim": 2, "red": 31, "green": 32, "yellow": 33}


def styled(text: str, *styles: str | None) -> str:
    return "".join(f"\x1b[{_CODES[style]}m" for style in styles if style) + f"{text}\x1b[0m"


def unstyled(text: str) -> str:
    return re.sub(r"\x1b\[[0-9]+m", "", text)
