"""Giving one instance of a dependency group the analysis of the group's other pattern."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from treeproof.review.stored.groups import Instance
from treeproof.review.stored.sentences import annotation_of
from treeproof.trees.tree import Tree

_PIECE = re.compile(r"_/(.+?)(?:/([0-9]+)/(\S+))?(?: (?=_/)|$)").findall

# By the id of the word: its head, label and tag.
Annotations = dict[int, tuple[int, str, str]]


class WordPattern(NamedTuple):
    """What a pattern says of one word. None is for what it leaves open."""

    tag: str | None
    # Among the pattern's words, from 1. None for a word outside.
    head: int | None
    label: str | None


class Pattern:
    def __init__(self, outline: str, check: str) -> None:
        """From one of a group's `patterns`, which never change."""
        self._is_external = check == "external"
        if self._is_external:
            self._pieces = [WordPattern(None, None, outline.removesuffix("(_)"))]
        else:
            found = _PIECE(outline)
            self._pieces = [
                WordPattern(tag, int(n) if n else None, d or None) for tag, n, d in found
            ]

    def _words(self, instance: Instance) -> Sequence[int]:
        span = range(instance.start, instance.end + 1)
        if self._is_external:
            return instance.words
        return span if len(span) == len(self._pieces) else (instance.start, instance.end)

    def matches(self, tree: Tree, instance: Instance, pos: str) -> bool:
        words, tags = self._words(instance), tree.tags(pos)
        return all(
            piece.tag in (None, tags[word - 1])
            and piece.label in (None, tree.deprels[word - 1])
            and piece.head == _among(words, tree.heads[word - 1])
            for word, piece in zip(words, self._pieces, strict=True)
        )

    def annotations_for(
        self, tree: Tree, instance: Instance, example: tuple[Tree, Instance] | None
    ) -> Annotations | None:
        """None where a word gets a head outside the phrase, and nothing says which.

        `model` is an instance that has this pattern.
        """
        words = self._words(instance)
        roots = [word for word in words if tree.heads[word - 1] not in words]
        has_one_root = len(roots) == sum(piece.head is None for piece in self._pieces) == 1
        found: Annotations = {}
        for index, (word, piece) in enumerate(zip(words, self._pieces, strict=True)):
            head, label, tag = annotation_of(tree, word)
            if piece.head:
                head = words[piece.head - 1]
            elif word not in roots and has_one_root:
                head, label, _ = annotation_of(tree, roots[0])
            elif word not in roots:
                counterpart = example and self._words(example[1])[index]
                if not (
                    example
                    and counterpart
                    and (arc := _arc_like(example[0], counterpart, tree, word))
                ):
                    return None
                head, label = arc
            found[word] = head, piece.label or label, piece.tag or tag
        return found


def _among(words: Sequence[int], head: int) -> int | None:
    return words.index(head) + 1 if head in words else None


def _arc_like(example: Tree, counterpart: int, tree: Tree, word: int) -> tuple[int, str] | None:
    """The twin's arc, if just one word on the same side is spelled like its head."""
    head = example.heads[counterpart - 1]
    side = range(1, word) if head < counterpart else range(word + 1, len(tree) + 1)
    alike = [
        n for n in side if head and tree.forms[n - 1].lower() == example.forms[head - 1].lower()
    ]
    return (alike[0], example.deprels[counterpart - 1]) if len(alike) == 1 else None
