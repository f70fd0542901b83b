"""Two analyses of one string: which pairs there are, which repeat others, and how sure each is."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, groupby
from typing import Any, NamedTuple

from treeproof.consistency.corpus import Corpus
from treeproof.consistency.patterns import Pattern, differences

# The rarer variants of a nucleus are set against the commonest alone, so pairs stay few.
_MOST_PAIRED = 6
# What is left of the doubt when no neighbour, one or both are the same in the two variants.
_AMBIGUITY = (1.0, 0.6, 0.25)
# "Department" and "department" may well differ.
_OTHER_CASE = 0.3


class Instance(NamedTuple):
    """Words count from 0, and `end` is past the last."""

    sentence: int
    start: int
    end: int
    # The word that each piece of its pattern describes.
    anchors: Sequence[int]


class Variant(NamedTuple):
    pattern: Pattern
    instances: list[Instance]
    # With the copies of each tree.
    occurrences: int


class Rating(NamedTuple):
    """What the check that found a disagreement thinks of it."""

    # Of two that blame the same words, the one with the lower rank is reported.
    rank: int
    # How likely it is an inconsistency, and no ambiguity, with nothing else in common.
    prior: float
    is_always_reported: bool = False
    # Less for a disagreement that few would care about.
    weight: float = 1.0


@dataclass(slots=True, eq=False)
class Disagreement:
    check: str
    text: str
    context: str | None
    # The commoner first.
    variants: tuple[Variant, Variant]
    rating: Rating
    # All patterns of this nucleus in this context: its inconsistency type, in the paper's sense.
    type: frozenset[Pattern]

    def blamed(self, variant: Variant) -> Iterator[tuple[int, int]]:
        """The sentence and the place of each word at which this variant departs from the other."""
        pieces = differences(*(each.pattern for each in self.variants))
        for instance in variant.instances:
            yield from ((instance.sentence, instance.anchors[piece]) for piece in pieces)

    @property
    def suspects(self) -> Sequence[Variant]:
        """The rarer variant, or both."""
        return self.variants[self.variants[0].occurrences > self.variants[1].occurrences :]


class Comparison(NamedTuple):
    # How many strings were compared.
    nuclei: int
    disagreements: list[Disagreement]


def pairs_of(
    found: Mapping[Pattern, list[Instance]], corpus: Corpus[Any]
) -> Iterator[tuple[Variant, Variant]]:
    variants = [
        Variant(pattern, instances, sum([len(corpus.origins[i.sentence]) for i in instances]))
        for pattern, instances in found.items()
    ]
    variants.sort(key=lambda variant: (-variant.occurrences, variant.pattern))
    yield from combinations(variants[:_MOST_PAIRED], 2)
    yield from ((variants[0], rare) for rare in variants[_MOST_PAIRED:])


def without_duplicates(disagreements: Iterable[Disagreement]) -> list[Disagreement]:
    """Leave out each that only repeats those of a lower rank, such as a smaller nucleus inside it.

    Containing one is not enough: its variants must differ at no other word.
    """
    kept: list[Disagreement] = []
    explained: set[tuple[int, int]] = set()

    def rank(disagreement: Disagreement) -> int:
        return disagreement.rating.rank

    for _, peers in groupby(sorted(disagreements, key=rank), rank):
        new = [
            each
            for each in peers
            if each.rating.is_always_reported
            or not any(all(w in explained for w in each.blamed(v)) for v in each.variants)
        ]
        explained.update(word for each in new for v in each.suspects for word in each.blamed(v))
        kept += new
    return kept


def sureness(disagreement: Disagreement, corpus: Corpus[Any]) -> float:
    """How likely one of the variants is wrong, as a rough guide for ranking."""
    if corpus.is_paired:
        return 1.0
    common, rare = (_Neighbours.of(variant, corpus) for variant in disagreement.variants)
    shared = 2 if common.both & rare.both else bool(common.either & rare.either)
    rating = disagreement.rating
    sure = rating.weight * (1 - (1 - rating.prior) * _AMBIGUITY[shared])
    return sure if common.spellings & rare.spellings else sure * _OTHER_CASE


class _Neighbours(NamedTuple):
    both: set[tuple[str, str]]
    either: set[tuple[int, str]]
    spellings: set[tuple[str, ...]]

    @classmethod
    def of(cls, variant: Variant, corpus: Corpus[Any]) -> "_Neighbours":
        found = cls(set(), set(), set())
        for sentence, start, end, anchors in variant.instances:
            words = corpus.words[sentence]
            before, after = words[start - 1] if start else "", "".join(words[end : end + 1])
            found.both.add((before.lower(), after.lower()))
            found.either.update([(0, before.lower()), (1, after.lower())])
            found.spellings.add(spelling := tuple([words[anchor] for anchor in anchors]))
            if anchors[0] == 0:
                found.spellings.add((spelling[0].lower(), *spelling[1:]))
        return found
