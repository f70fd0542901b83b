"""The conventions of the Penn corpora of historical languages, which CorpusSearch reads.

Their trees hold nodes that are no part of the text, and they write traces without -NONE-.
"""

import re

from treeproof.formats.penn.nodes import EMPTY, WRAPPERS, Node

may_be_historical = re.compile(r"\(\s*(ID\s|CODE\s|METADATA\b|(?!-NONE-)[^\s()]++\s++[*0])").search

_IS_TRACE = re.compile(r"\*(T|ICH|CL|con|exp|pro|arb)\*(-[0-9]+)*|\*(-[0-9]+)+").fullmatch
# Under other labels, "0" and "*" are ordinary words in most treebanks.
_IS_NEVER_OVERT = re.compile(r"(C|W?(NP|PP|QP|ADJP|ADVP))($|[-=])").match
_MAY_BE_OVERT = re.compile(r"NUM|SYM|PUNC|[^A-Z]").match


def modernised(root: Node) -> tuple[Node | None, str | None]:
    """Return the tree as the Penn Treebank would have it, if any of it is text, and its id."""
    ids = [each for each in root.children if each.label == "ID" and root.label in WRAPPERS]
    rest = tuple(each for each in root.children if each not in ids)
    return _without_codes(root._replace(children=rest), bool(ids)), ids[0].word if ids else None


def _without_codes(node: Node, is_known: bool) -> Node | None:
    """`is_known` says that the tree is certainly from such a corpus."""
    if node.label == "METADATA" or (node.label == "CODE" and node.word):
        return None
    if node.word:
        is_trace = node.label != EMPTY and _is_trace(node, is_known)
        return Node(node.label, (Node(EMPTY, (), node.word),)) if is_trace else node
    children = []
    for child in node.children:
        if kept := _without_codes(child, is_known):
            children.append(kept)
    return Node(node.label, tuple(children)) if children else None


def _is_trace(leaf: Node, is_known: bool) -> bool:
    if leaf.word not in ("0", "*"):
        return bool(_IS_TRACE(leaf.word))
    return bool(_IS_NEVER_OVERT(leaf.label) or (is_known and not _MAY_BE_OVERT(leaf.label)))


def overt_words(root: Node) -> list[str]:
    words, waiting = [], [root]
    while waiting:
        node = waiting.pop()
        waiting += reversed(node.children)
        if node.word and node.label != EMPTY:
            words.append(node.word)
    return words
