"""Adding errors to the held-out trees, on which the encoder's evidence is weighed."""

import random
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from treeproof.methods.contrast.model import ContrastModel
from treeproof.methods.repair import repair
from treeproof.trees.tree import Tree

# Most words get their own tag back, since most forms have only one.
_RETAGGED = 0.3
# A simulated parser also takes a revision that is this much less likely than the right arc.
_RASHNESS = 0.5


def simulate_parse(held: Sequence[Tree], known: Sequence[Tree], model: ContrastModel) -> list[Tree]:
    """Return the held-out trees with mistakes like those of a tagger and a weak parser.

    On right trees alone, a member that trusts the given tags and arcs would look better than it is.
    """
    parses = _retagged(held, known, model.pos)
    for tree, revisions in zip(parses, repair(model, parses, -_RASHNESS), strict=True):
        heads, labels = list(tree.heads), list(tree.deprels)
        for word, revision in revisions.items():
            heads[word - 1], labels[word - 1] = revision.head, revision.deprel
        tree.heads, tree.deprels = heads, labels
    return parses


def _retagged(held: Sequence[Tree], known: Sequence[Tree], pos: str) -> list[Tree]:
    """Give some words the tag of a known word with the same form, or else the same ending."""
    by_form, by_ending = defaultdict(list), defaultdict(list)
    for tree in known:
        for form, tag in zip(map(str.lower, tree.forms), tree.tags(pos), strict=True):
            by_form[form].append(tag)
            by_ending[form[-2:]].append(tag)
    chance = random.Random(0)

    def guess(form: str, tag: str) -> str:
        seen = by_form.get(form) or by_ending.get(form[-2:])
        return chance.choice(seen) if seen and chance.random() < _RETAGGED else tag

    def retag(tree: Tree) -> Tree:
        tags = [*map(guess, map(str.lower, tree.forms), tree.tags(pos))]
        # The other columns would give the right tag away.
        blank = ["_"] * len(tree)
        upos, xpos = (tags, blank) if pos == "upos" else (blank, tags)
        return replace(tree.compact(), lemmas=blank, upos=upos, xpos=xpos, feats=blank)

    return [*map(retag, held)]
