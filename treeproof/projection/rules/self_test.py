"""Running each rule of a pack on its own example."""

from collections.abc import Iterator

from treeproof.errors import Remark, quote
from treeproof.projection.rules import correction
from treeproof.projection.rules.mutable_tree import MutableTree
from treeproof.projection.rules.pack import Pack, Rule


def failures(pack: Pack) -> Iterator[Remark]:
    for rule in pack.own:
        for fault in _failures_of(rule, pack):
            yield Remark(
                f"Rule {quote(rule.name, 80)}: {fault}", rule.line, pack.name, code="failed_rule"
            )


def _failures_of(rule: Rule, pack: Pack) -> Iterator[str]:
    words, before, after = rule.example
    tree = MutableTree(words, before)
    gives_labels = rule.kind in ("argument", "label")
    matched = [word for word in rule.words_in(tree) if tree.heads[word] or not gives_labels]
    if not matched:
        yield "it matches no word of its example."
        return
    if rule.kind == "label":
        # Only the first label rule that matches counts, so an earlier rule can hide this one.
        firsts = {word: pack.first("label", tree, word) for word in matched}
        if not (matched := [word for word, first in firsts.items() if first is rule]):
            earlier = next(filter(None, firsts.values()))
            yield f"the earlier rule {quote(earlier.name, 80)} takes its example. Move it up."
            return
    if gives_labels:
        for word in matched:
            tree.label[word] = rule.label or tree.projected[word]
    else:
        correction.correct(tree, Pack(pack.name, [rule]))
        if after == before:
            yield "its example shows no change. Add -> HEAD LABEL to the word that changes."
            return
    for word, expected in enumerate(zip(after.heads, after.labels, strict=True), 1):
        if (tree.heads[word], tree.label[word]) != expected:
            yield (
                f"word {word}, {quote(words.forms[word - 1])}, became {tree.heads[word]} "
                f"{tree.label[word]}, and the example says {expected[0]} {expected[1]}."
            )
