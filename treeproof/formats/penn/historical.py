"""The conventions of the Penn corpora of historical languages, which CorpusSearch reads.

Their trees hold nodes that are no part of the text, and they write traces without -NONE-.
"""

import re

from treeproof.formats.penn.nodes import EMPTY, Node

# Given the start of a file, this looks for an id, a code, a clause or a trace of their kind.
looks_historical = re.compile(
    r"\(ID\s+[^\s()0-9]*+[0-9][^\s()]*+\)\s*\)|\(\s*\(CODE [^()]*+\)|\(IP-(MAT|SUB|INF)\b"
    r"|\((?!-NONE-)[^\s()]++\s++\*(T|ICH|con|exp|pro|arb)\*"
).search

_IS_NO_TEXT = re.compile(r"CODE|CODING\S*|ID|METADATA|VERSION").fullmatch
_IS_TRACE = re.compile(r"\*([^*]+\*)(-[0-9]+)*|\*(-[0-9]+)+").fullmatch
# Under these tags, "0" and "*" are words.
_MAY_BE_OVERT = re.compile(r"NUM|SYM|PUNC|[^A-Z]").match


def modernised(root: Node) -> tuple[Node | None, str | None]:
    """Return the tree as the Penn Treebank would have it, if any of it is text, and its id."""
    return _text_of(root), next((each.word for each in root.children if each.label == "ID"), None)


def _text_of(node: Node) -> Node | None:
    # META is a stage direction in some of the corpora, and holds a word's lemma in others.
    is_lemma = node.label == "META" and any(each.label == "LEMMA" for each in node.children)
    if is_lemma or _IS_NO_TEXT(node.label):
        return None
    if node.word:
        is_trace = node.label != EMPTY and _is_trace(node)
        return Node(node.label, (Node(EMPTY, (), node.word),)) if is_trace else node
    children = []
    for child in node.children:
        if kept := _text_of(child):
            children.append(kept)
    return Node(node.label, tuple(children)) if children else None


def _is_trace(leaf: Node) -> bool:
    if leaf.word not in ("0", "*"):
        return bool(_IS_TRACE(leaf.word))
    return not _MAY_BE_OVERT(leaf.label)


def overt_words(root: Node) -> list[str]:
    words, waiting = [], [root]
    while waiting:
        node = waiting.pop()
        waiting += reversed(node.children)
        if node.word and node.label != EMPTY:
            words.append(node.word)
    return words
