"""A pack's rules, ready to run."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from treeproof.projection.pairs import Parse, Words
from treeproof.projection.rules.mutable_tree import MutableTree
from treeproof.projection.rules.patterns import TAGS, Test

KINDS = ("argument", "label", "leaf", "correct")


class Example(NamedTuple):
    words: Words
    before: Parse
    after: Parse


@dataclass(frozen=True, eq=False)
class Rule:
    kind: str
    name: str
    line: int | None
    word: Test
    # The tags that the pattern `word` requires, or none if it takes any. Checking them first saves
    # running the pattern on most words.
    tags: frozenset[str]
    example: Example
    label: str | None = None
    # For an argument rule: the projected labels that map directly to its label, and whether a verb
    # can have only one such argument.
    projected: Sequence[str] = ()
    unique: bool = False
    # For a correction rule: what it does. With "attach", the patterns of a new head are tried in
    # order.
    action: str = "attach"
    attach: Sequence[Test] = ()
    hand_over: bool = False

    def matches(self, tree: MutableTree, word: int) -> bool:
        return (not self.tags or tree.upos[word] in self.tags) and self.word(tree, word, word)

    def words_in(self, tree: MutableTree) -> Iterator[int]:
        """Yield the matching words from left to right.

        Each word is tested only after the one before has been handled, so it sees that change.
        """
        tags, test = self.tags, self.word
        for word, tag in enumerate(tree.upos):
            if (tag in tags if tags else word) and test(tree, word, word):
                yield word


@dataclass(frozen=True, eq=False)
class Pack:
    name: str
    own: Sequence[Rule]
    inherited: Sequence[Rule] = ()

    @property
    def rules(self) -> list[Rule]:
        return [*self.own, *self.inherited]

    def of_kind(self, kind: str) -> list[Rule]:
        return self._by_kind[kind]

    def first(self, kind: str, tree: MutableTree, word: int) -> Rule | None:
        """The first rule of this kind that matches the word."""
        for rule in self._by_tag[kind][tree.upos[word]]:
            if rule.word(tree, word, word):
                return rule
        return None

    @cached_property
    def _by_kind(self) -> dict[str, list[Rule]]:
        return {kind: [rule for rule in self.rules if rule.kind == kind] for kind in KINDS}

    @cached_property
    def _by_tag(self) -> dict[str, dict[str, list[Rule]]]:
        return {
            kind: {tag: [r for r in rules if not r.tags or tag in r.tags] for tag in TAGS}
            for kind, rules in self._by_kind.items()
        }
