"""The rules of one projection: a pack, a valency dictionary, and which stages of them to run."""

from dataclasses import dataclass, field

from treeproof.projection.pairs import ROOT_LABEL, UNLABELLED, Parse, Words
from treeproof.projection.rules import correction, labelling
from treeproof.projection.rules.mutable_tree import MutableTree
from treeproof.projection.rules.pack import Pack
from treeproof.projection.rules.valency import Valency


@dataclass(frozen=True)
class RuleSet:
    pack: Pack
    valency: Valency = field(default_factory=dict)
    labels: bool = True
    corrections: bool = True

    def apply(self, words: Words, parse: Parse) -> Parse:
        tree = MutableTree(words, parse)
        if self.labels:
            labelling.label(tree, self.pack, self.valency)
        if self.corrections:
            correction.correct(tree, self.pack)
        return _with_one_root_label(tree.parse())

    def leaves(self, words: Words, parse: Parse) -> set[int]:
        return (
            correction.leaves(MutableTree(words, parse), self.pack) if self.corrections else set()
        )


def _with_one_root_label(parse: Parse) -> Parse:
    labels = [
        ROOT_LABEL if not head else UNLABELLED if label.lower() in (ROOT_LABEL, "_") else label
        for head, label in zip(parse.heads, parse.labels, strict=True)
    ]
    return Parse(parse.heads, labels)
