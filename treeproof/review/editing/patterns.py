"""Giving one instance of a dependency group the analysis of the group's other pattern."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from treeproof.review.stored.groups import Instance
from treeproof.review.stored.sentences import annotation_of
from treeproof.trees.tree import Tree

_WORD_PATTERNS = re.compile(r"_/(.+?)(?:/([0-9]+)/(\S+))?(?: (?=_/)|$)").findall

# The head, label and tag of each word, by its id.
Annotations = dict[int, tuple[int, str, str]]


class WordPattern(NamedTuple):
    """What a pattern says about one word. What it leaves open is None."""

    tag: str | None
    # The head's position among the pattern's words, from 1. None if it is outside the phrase.
    head: int | None
    label: str | None


class Pattern:
    def __init__(self, outline: str, check: str) -> None:
        """Parse one of a group's `patterns`. Their notation is stored, so it never changes."""
        self._is_external = check == "external"
        if self._is_external:
            self._word_patterns = [WordPattern(None, None, outline.removesuffix("(_)"))]
        else:
            found = _WORD_PATTERNS(outline)
            self._word_patterns = [
                WordPattern(tag, int(n) if n else None, d or None) for tag, n, d in found
            ]

    def words(self, instance: Instance) -> Sequence[int]:
        """Return the words of the instance that the pattern describes."""
        span = range(instance.start, instance.end + 1)
        if self._is_external:
            return instance.words
        return span if len(span) == len(self._word_patterns) else (instance.start, instance.end)

    def matches(self, tree: Tree, instance: Instance, pos: str) -> bool:
        words, tags = self.words(instance), tree.tags(pos)
        return all(
            wanted.tag in (None, tags[word - 1])
            and wanted.label in (None, tree.deprels[word - 1])
            and wanted.head == _position_in(words, tree.heads[word - 1])
            for word, wanted in zip(words, self._word_patterns, strict=True)
        )

    def annotations_for(
        self, tree: Tree, instance: Instance, example: tuple[Tree, Instance] | None
    ) -> Annotations | None:
        """Return what the instance's words must become to match the pattern.

        `example` is an instance that already matches. Return None if a word needs a head outside
        the phrase, and nothing says which word that is.
        """
        words = self.words(instance)
        roots = [word for word in words if tree.heads[word - 1] not in words]
        has_one_root = len(roots) == sum(wanted.head is None for wanted in self._word_patterns) == 1
        found: Annotations = {}
        for index, (word, wanted) in enumerate(zip(words, self._word_patterns, strict=True)):
            head, label, tag = annotation_of(tree, word)
            if wanted.head:
                head = words[wanted.head - 1]
            elif word not in roots and has_one_root:
                head, label, _ = annotation_of(tree, roots[0])
            elif word not in roots:
                counterpart = example and self.words(example[1])[index]
                if not (
                    example
                    and counterpart
                    and (arc := _arc_like(example[0], counterpart, tree, word))
                ):
                    return None
                head, label = arc
            found[word] = head, wanted.label or label, wanted.tag or tag
        return found


def _position_in(words: Sequence[int], head: int) -> int | None:
    return words.index(head) + 1 if head in words else None


def _arc_like(example: Tree, counterpart: int, tree: Tree, word: int) -> tuple[int, str] | None:
    """Copy the counterpart's arc, if exactly one word on that side is spelled like its head."""
    head = example.heads[counterpart - 1]
    side = range(1, word) if head < counterpart else range(word + 1, len(tree) + 1)
    alike = [
        n for n in side if head and tree.forms[n - 1].lower() == example.forms[head - 1].lower()
    ]
    return (alike[0], example.deprels[counterpart - 1]) if len(alike) == 1 else None
