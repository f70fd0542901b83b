"""The trees that a grammar is learned from."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property

import msgspec

from treeproof.errors import Remark
from treeproof.trees.tree import Tree


@dataclass
class Treebank:
    trees: list[Tree] = field(default_factory=list)
    problems: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)

    @property
    def words(self) -> int:
        return sum(map(len, self.trees))

    def pos_column(self) -> str:
        """Return "upos", or "xpos" if most words have no UPOS and more of them have XPOS."""
        upos = sum(tree.upos.count("_") for tree in self.trees)
        xpos = sum(tree.xpos.count("_") for tree in self.trees)
        return "xpos" if 2 * upos > self.words and xpos < upos else "upos"

    @cached_property
    def digest(self) -> str:
        """A hash of the trees, which is the same however their files were saved or divided."""
        digest = hashlib.sha256()
        for t in self.trees:
            columns = t.forms, t.lemmas, t.upos, t.xpos, t.feats, t.heads, t.deprels
            digest.update(msgspec.json.encode((t.sent_id, *columns)))
        return digest.hexdigest()
