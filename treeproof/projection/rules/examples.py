"""Reading a rule's example: a small tree, and what the rule should make of it."""

import re

from treeproof.errors import quote
from treeproof.projection.pairs import Parse, Words
from treeproof.projection.rules.pack import Example
from treeproof.projection.rules.patterns import TAGS, Keys, RuleError, choices
from treeproof.trees.structure import find_cycle

_ROW = re.compile(
    r"(?P<id>[0-9]{1,4})\s+(?P<form>\S+?)(/(?P<lemma>\S+))?\s+(?P<upos>[^\s/]+)(/(?P<xpos>\S+))?"
    r"(\s+(?P<feats>\S+=\S+))?\s+(?P<head>[0-9]{1,4})\s+(?P<label>\S+)"
    r"(\s+->\s+(?P<new_head>[0-9]{1,4})\s+(?P<new_label>\S+))?"
).fullmatch
_SHAPE = "ID FORM[/LEMMA] UPOS[/XPOS] [FEATS] HEAD LABEL [-> HEAD LABEL]"


def read_example(text: str, keys: Keys) -> Example:
    rows = []
    for number, line in enumerate(filter(None, map(str.strip, text.split("\n"))), 1):
        row = _ROW(line)
        if not row or int(row["id"]) != number:
            raise RuleError(keys, f"{quote(line, 80)} is not word {number}. Write {_SHAPE}.")
        choices(row["upos"], keys, TAGS)
        rows.append(row)
    columns = ("form", "lemma", "upos", "xpos", "feats")
    words = Words(*([row[column] or "_" for row in rows] for column in columns))
    before = Parse([int(row["head"]) for row in rows], [row["label"] for row in rows])
    after = Parse(
        [int(row["new_head"] or row["head"]) for row in rows],
        [row["new_label"] or row["label"] for row in rows],
    )
    for heads, when in ((before.heads, "before"), (after.heads, "after")):
        if heads.count(0) != 1 or max(heads) > len(heads) or find_cycle(heads):
            raise RuleError(
                keys, f"The heads {when} the rule must make a tree, with one root and no cycle."
            )
    return Example(words, before, after)
