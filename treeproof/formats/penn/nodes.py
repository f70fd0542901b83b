"""The nodes of a Penn tree, and the escapes in their words."""

import re
from typing import NamedTuple

EMPTY = "-NONE-"
WRAPPERS = ("", "ROOT", "TOP")

_SPELLINGS = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_ESCAPE = re.compile(r"-[LR][RSC]B-|\\[/*]")


class Node(NamedTuple):
    """A phrase with its children, or a tag with its word."""

    label: str
    children: tuple["Node", ...] = ()
    word: str = ""


def unescaped(word: str) -> str:
    """Return what the word stands for, such as "(" for -LRB-."""
    if "B-" not in word and "\\" not in word:
        return word
    return _ESCAPE.sub(lambda escape: _SPELLINGS.get(escape[0], escape[0][1]), word)
