"""Finding where each Penn tree starts, so that a wrong bracket breaks only one tree.

Brackets alone cannot tell: after a missing one, all later trees would be parts of the broken one.
So a tree starts on a line that opens a bracket and is indented no more than the first tree.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

_SPACE = " \t\r\f\v"
_COMMENT_MARKS = ("#", "*", "%", ";", "<", "//")
# These are comments even inside a tree, where a wrapped line may start with the word "#".
_IS_COMMENT = re.compile(r"#+ [^)]|\*x\*").match
_AFTER_AN_ID = re.compile(r"[^()]+(?=\(\s*[^\s()]*\s*\()", re.ASCII).match
_LABEL = re.compile(r"\s*\(\s*([^\s()]*)", re.ASCII).match
_BARE_BRACKET = re.compile(r"\((-LRB-) \(\)|\((-RRB-) \)\)")
_BRACKETS = re.compile(r"[()]").finditer
_ONLY_AT_THE_TOP = ("", "ROOT", "TOP")
# How far the end of a tree without indentation is looked for.
_MOST_LINES, _MOST_WRAPPED_LINES = 5000, 100


@dataclass(slots=True)
class Block:
    line: int
    lines: list[str]
    # The number of opening brackets, minus that of closing ones.
    balance: int
    after_blank: bool

    @property
    def label(self) -> str:
        found = _LABEL(self.lines[0])
        return found[1] if found else ""

    def add(self, line: int, lines: list[str], balance: int) -> None:
        self.lines += [""] * (line - self.line - len(self.lines)) + lines
        self.balance += balance

    def parts(self) -> Iterator[tuple[str, int]]:
        """Yield the text and the line of each top-level bracket. The last may be unclosed."""
        text, line = "\n".join(self.lines), self.line
        depth = start = counted = 0
        for bracket in _BRACKETS(text):
            depth += 1 if bracket[0] == "(" else -1
            if depth <= 0:
                depth, end = 0, bracket.end()
                opening = end - len(text[start:end].lstrip())
                line += text.count("\n", counted, opening)
                yield text[opening:end], line
                start, counted = end, opening
        if rest := text[start:].lstrip():
            yield rest, line + text.count("\n", counted, len(text) - len(rest))


def blocks(lines: Iterable[str], passed_over: list[int]) -> Iterator[Block]:
    """Yield each tree's lines. Add the numbers of lines with other text to `passed_over`."""
    found = list(_by_indentation(lines, passed_over))
    index = 0
    while index < len(found):
        block = found[index]
        rest = _continuation(found, index) if block.balance > 0 else []
        for more in rest:
            block.add(more.line, more.lines, more.balance)
        index += 1 + len(rest)
        yield block


def _by_indentation(lines: Iterable[str], passed_over: list[int]) -> Iterator[Block]:
    block, margin, after_blank = None, None, False
    for number, line in enumerate(lines, 1):
        line = line.lstrip("\ufeff")
        text = line.lstrip(_SPACE)
        is_inside = block is not None and block.balance > 0
        if not text or _IS_COMMENT(line) or (not is_inside and text.startswith(_COMMENT_MARKS)):
            after_blank = True
            continue
        if not is_inside and text[0] not in "()":
            passed_over.append(number)
            if not (prefix := _AFTER_AN_ID(text)):
                continue
            line = text = text[prefix.end() :]
        if "RB- " in text:
            text = _BARE_BRACKET.sub(lambda tag: "({0} {0})".format(tag[1] or tag[2]), text)
        indent, balance = len(line) - len(line.lstrip(_SPACE)), text.count("(") - text.count(")")
        margin = indent if margin is None else min(margin, indent)
        starts = text[0] == "(" and (indent <= margin or (after_blank and not is_inside))
        if block and not starts:
            block.add(number, [text], balance)
        else:
            if block:
                yield block
            block = Block(number, [text], balance, after_blank)
        after_blank = False
    if block:
        yield block


def _continuation(found: list[Block], index: int) -> list[Block]:
    """Return the blocks that complete an unclosed tree whose inner lines are not indented."""
    first = found[index]
    # A block that ends in a label has more lines to come. One that lacks a bracket ends in ")".
    is_unindented = not first.lines[-1].rstrip(_SPACE).endswith(")")
    most = _MOST_LINES if is_unindented else _MOST_WRAPPED_LINES
    balance, rest = first.balance, []
    for block in (found[n] for n in islice(range(index + 1, len(found)), most)):
        is_whole = block.balance == 0 and ")" in first.lines[0]
        is_like_first = block.label == first.label and (is_whole or not is_unindented)
        if block.after_blank or block.label in _ONLY_AT_THE_TOP or is_like_first:
            break
        rest.append(block)
        if (balance := balance + block.balance) <= 0:
            return rest
    # The tree is broken. Lines that close more brackets than they open still belong to it.
    while rest and not (is_unindented and rest[-1].balance < 0):
        rest.pop()
    return rest
