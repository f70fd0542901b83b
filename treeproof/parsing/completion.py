"""What `parse` gives for one sentence."""

from collections.abc import Sequence

from msgspec import Struct

from treeproof.trees.tree import Tree


class Completion(Struct):
    """The sentence's columns, with the cells that were given and those that were predicted."""

    lemmas: Sequence[str] = ()
    upos: Sequence[str] = ()
    xpos: Sequence[str] = ()
    feats: Sequence[str] = ()
    heads: Sequence[int] = ()
    deprels: Sequence[str] = ()
    # Of each word's head and main label. It is None where both were given.
    probabilities: Sequence[float | None] = ()
    # Why the given cells cannot be part of any tree. The columns are then empty.
    fault: str | None = None

    def on(self, given: Tree) -> Tree:
        columns = self.lemmas, self.upos, self.xpos, self.feats, self.heads, self.deprels
        return Tree(given.forms, *columns, given.misc, given.sent_id)
