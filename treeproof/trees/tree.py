"""A dependency tree, as one column for each kind of annotation."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from sys import intern
from typing import NamedTuple

from treeproof.errors import check_choice

POS_COLUMNS = ("auto", "upos", "xpos")
# How much of a label counts, by the character at which its subtype starts. No label has a tab.
# "auto" becomes "sud" where `scheme.chosen_depth` sees SUD, and is otherwise the same as "base".
SUBTYPE_MARKS = {"auto": ":", "base": ":", "sud": "@", "full": "\t"}
LABEL_DEPTHS = tuple(SUBTYPE_MARKS)
# When a tree is carried over to words that are split differently, a word with no counterpart gets
# head 0 and this label. If only its head has none, its own label follows as the subtype.
UNALIGNED = "unaligned"
# The head of a word whose HEAD is empty. Only the input of `parse` has such words.
NO_HEAD = -1


@dataclass(slots=True, eq=False)
class Tree:
    """The syntactic words of a sentence. Heads count from 1, 0 is the root, and there is no cycle.

    A column that the file lacks holds "_". `structure.py` answers questions about the heads.
    """

    forms: Sequence[str]
    lemmas: Sequence[str]
    upos: Sequence[str]
    xpos: Sequence[str]
    feats: Sequence[str]
    heads: Sequence[int]
    deprels: Sequence[str]
    misc: Sequence[str]
    sent_id: str | None

    def __len__(self) -> int:
        return len(self.forms)

    def tags(self, pos: str) -> Sequence[str]:
        """Return the column "upos" or "xpos". If that one is empty, return the other."""
        asked, other = (self.upos, self.xpos) if pos == "upos" else (self.xpos, self.upos)
        return other if asked[0] == "_" and asked.count("_") == len(asked) else asked

    def compact(self) -> "Tree":
        """Return a copy that takes little memory. It interns its strings and drops MISC."""
        forms, lemmas, upos, xpos, feats, deprels = (
            tuple(map(intern, column))
            for column in (self.forms, self.lemmas, self.upos, self.xpos, self.feats, self.deprels)
        )
        misc = ("_",) * len(forms)
        return Tree(forms, lemmas, upos, xpos, feats, self.heads, deprels, misc, self.sent_id)


class Opinion(NamedTuple):
    """Another parser's tags and arcs for the words of a tree. `source` names its file."""

    source: str
    heads: Sequence[int]
    deprels: Sequence[str]
    # A column that the parser left empty is left out.
    upos: Sequence[str] = ()
    xpos: Sequence[str] = ()

    @classmethod
    def of(cls, source: str, tree: Tree) -> "Opinion":
        upos, xpos = (
            tags if tags.count("_") < len(tags) else () for tags in (tree.upos, tree.xpos)
        )
        return cls(source, tree.heads, tree.deprels, upos, xpos)

    def on(self, tree: Tree) -> Tree:
        """Return the tree as the other parser has it."""
        upos, xpos = self.upos or tree.upos, self.xpos or tree.xpos
        columns = tree.forms, tree.lemmas, upos, xpos, tree.feats
        return Tree(*columns, self.heads, self.deprels, tree.misc, tree.sent_id)


# For each sentence, the opinion of each other parser.
Opinions = Sequence[Sequence[Opinion]]


def base_label(deprel: str, depth: str = "base") -> str:
    """Drop the label's subtype, which the official UD evaluation ignores too."""
    return deprel.partition(SUBTYPE_MARKS[depth])[0]


def is_unaligned(deprel: str) -> bool:
    return base_label(deprel) == UNALIGNED


def is_punctuation(form: str) -> bool:
    """Judge by the spelling, since every tag set has its own name for punctuation."""
    return not any(map(str.isalnum, form))


def is_masked(forms: Sequence[str]) -> bool:
    """Some treebanks may not publish their text, and have underscores in place of it."""
    return "_" in "".join(forms) and 2 * sum(map(is_masked_word, forms)) >= len(forms)


def is_masked_word(form: str) -> bool:
    return "_" in form and is_punctuation(form)


def analyses(trees: Iterable[Tree], depth: str) -> list[tuple[int, str]]:
    """Return each word's head and base label. A word is an error if these differ from the gold."""
    return [
        (head, base_label(deprel, depth))
        for tree in trees
        for head, deprel in zip(tree.heads, tree.deprels, strict=True)
    ]


def hash_of_words(tree: Tree, number: int | None = None) -> int:
    """Hash the words alone, so that duplicate sentences are held out together.

    A masked sentence is a duplicate of no other. Its `number` in the corpus sets it apart.
    """
    own = [str(number)] if number is not None and is_masked(tree.forms) else []
    text = "\t".join([*tree.forms, *own]).encode(errors="replace")
    return int.from_bytes(hashlib.blake2b(text, digest_size=8).digest())


def check_pos(pos: str) -> None:
    check_choice("POS column", pos, POS_COLUMNS)


def check_label_depth(depth: str) -> None:
    check_choice("label depth", depth, LABEL_DEPTHS)
