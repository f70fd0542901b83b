"""A tree that rules can change."""

from collections.abc import Iterator

from treeproof.projection.pairs import Parse, Words, features_in, folded
from treeproof.trees import structure
from treeproof.trees.scheme import UPOS


class MutableTree:
    """Index 0 of every column is the root, so words count from 1. It always stays a valid tree."""

    def __init__(self, words: Words, parse: Parse) -> None:
        self.words = range(1, len(words) + 1)
        self.form = ["", *map(folded, words.forms)]
        self.lemma = ["", *words.lexemes]
        self.upos = ["", *(tag if tag in UPOS else "_" for tag in words.upos)]
        self.xpos = ["", *words.xpos]
        self.features = [{}, *map(features_in, words.feats)]
        self.heads = [0, *parse.heads]
        self.label = ["", *parse.labels]
        # Each word's label before any rule changed it.
        self.projected = self.label.copy()
        self.children = structure.children(parse.heads)

    def parse(self) -> Parse:
        return Parse(self.heads[1:], self.label[1:])

    def siblings(self, word: int) -> list[int]:
        return [other for other in self.children[self.heads[word]] if other != word]

    def ancestors(self, word: int) -> Iterator[int]:
        return structure.ancestors(self.heads[1:], word)

    def top_down(self) -> list[int]:
        return structure.top_down(self.children)

    def attach(self, word: int, head: int) -> None:
        """Give the word this head.

        If the head was below the word, it first takes the word's place and label, to avoid a cycle.
        """
        if word in self.ancestors(head):
            self.label[head], self.label[word] = self.label[word], self.label[head]
            self.projected[head], self.projected[word] = self.projected[word], self.projected[head]
            self._move(head, self.heads[word])
        self._move(word, head)

    def _move(self, word: int, head: int) -> None:
        self.children[self.heads[word]].remove(word)
        self.children[head].append(word)
        self.children[head].sort()
        self.heads[word] = head
