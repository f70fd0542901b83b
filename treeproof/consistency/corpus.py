"""The sentences that are compared, and the file and line that each comes from."""

from collections import defaultdict, deque
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from treeproof.trees.tree import is_masked

AnyTree = TypeVar("AnyTree")
# The index of a sentence, the position of a first word, and the position after the last.
Span = tuple[int, int, int]


class Origin(NamedTuple):
    file: str | None
    line: int
    sent_id: str | None = None


class Entry(NamedTuple):
    words: Sequence[str]
    # A key that is the same for two trees exactly when they are copies of each other.
    analysis: Hashable
    origin: Origin


@dataclass
class Corpus(Generic[AnyTree]):
    """Holds each distinct tree once, with the origins of all its copies."""

    trees: list[AnyTree] = field(default_factory=list)
    words: list[Sequence[str]] = field(default_factory=list)
    origins: list[list[Origin]] = field(default_factory=list)
    # If true, trees 2n and 2n + 1 annotate one sentence, and are compared only with each other.
    is_paired: bool = False

    @classmethod
    def of(cls, trees: Iterable[tuple[AnyTree, Entry]]) -> "Corpus[AnyTree]":
        corpus = cls()
        seen: dict[Hashable, int] = {}
        for tree, entry in trees:
            key = len(seen) if is_masked(entry.words) else entry.analysis
            index = seen.setdefault(key, len(seen))
            if index == len(corpus.trees):
                corpus.add(tree, entry)
            else:
                corpus.origins[index].append(entry.origin)
        return corpus

    def add(self, tree: AnyTree, entry: Entry) -> None:
        self.trees.append(tree)
        self.words.append(entry.words)
        self.origins.append([entry.origin])


class Pairing(NamedTuple):
    # The indices of a sentence in each of two files.
    pairs: list[tuple[int, int]]
    # The sentences of either file that the other file lacks.
    unpaired: list[Origin]


def pair_up(first: Sequence[Entry], second: Sequence[Entry]) -> Pairing:
    """Pair sentences by their words, so that a missing or moved one does not shift the rest."""
    waiting: defaultdict[tuple[str, ...], deque[int]] = defaultdict(deque)
    for index, entry in enumerate(second):
        waiting[tuple(entry.words)].append(index)
    pairing = Pairing([], [])
    for index, entry in enumerate(first):
        if partners := waiting[tuple(entry.words)]:
            pairing.pairs.append((index, partners.popleft()))
        else:
            pairing.unpaired.append(entry.origin)
    pairing.unpaired.extend(second[index].origin for rest in waiting.values() for index in rest)
    return pairing
