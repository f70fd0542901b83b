"""Pairs of analyses of one string: finding them, removing duplicates, and rating them."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, groupby
from operator import attrgetter
from typing import Any, NamedTuple, Protocol, TypeVar

from treeproof.consistency.corpus import Corpus
from treeproof.consistency.patterns import Pattern, differences

# This many of a nucleus's commonest variants are all paired with each other. Any rarer one is
# paired only with the commonest, to keep the number of pairs low.
_MOST_PAIRED = 6
# The chance of a real ambiguity is multiplied by this when the two variants occur with none, one or
# both of the same neighbouring words.
_AMBIGUITY = (1.0, 0.6, 0.25)
# The sureness is multiplied by this when the variants differ in letter case. "Department" and
# "department" may well have different analyses.
_OTHER_CASE = 0.3
_RANK = attrgetter("rating.rank")


class Instance(NamedTuple):
    """One place where a variant occurs. Words count from 0, and `end` is past the last."""

    sentence: int
    start: int
    end: int
    # The word that each piece of its pattern describes.
    anchors: Sequence[int]


class Variant(NamedTuple):
    pattern: Pattern
    instances: list[Instance]
    # How often it occurs, counting every copy of each tree.
    occurrences: int


class Rating(NamedTuple):
    """How much a disagreement matters, according to the check that found it."""

    # Of two disagreements that blame the same words, the one with the lower rank is reported.
    rank: int
    # The chance that it is an inconsistency and not an ambiguity, if the variants share no
    # neighbour.
    prior: float
    is_always_reported: bool = False
    # This is lower for a disagreement that few people would care about.
    weight: float = 1.0


@dataclass(slots=True, eq=False)
class Disagreement:
    check: str
    text: str
    context: str | None
    # The commoner variant comes first.
    variants: tuple[Variant, Variant]
    rating: Rating
    # All patterns of this nucleus in this context: its inconsistency type, in the paper's sense.
    type: frozenset[Pattern]

    def blamed(self, variant: Variant) -> Iterator[tuple[int, int]]:
        """Yield the sentence and position of each word at which this variant differs."""
        pieces = differences(*(each.pattern for each in self.variants))
        for instance in variant.instances:
            yield from ((instance.sentence, instance.anchors[piece]) for piece in pieces)

    @property
    def suspects(self) -> Sequence[Variant]:
        """The rarer variant, or both if they are equally common."""
        return self.variants[self.variants[0].occurrences > self.variants[1].occurrences :]

    @property
    def suspect_words(self) -> Iterator[tuple[int, int]]:
        return (word for variant in self.suspects for word in self.blamed(variant))

    def is_explained_by(self, words: set[Hashable]) -> bool:
        return any(words.issuperset(self.blamed(variant)) for variant in self.variants)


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


class Rated(Protocol):
    """What `without_duplicates` needs to know of a disagreement."""

    @property
    def rating(self) -> Rating: ...

    @property
    def suspect_words(self) -> Iterable[Hashable]: ...

    def is_explained_by(self, words: set[Hashable]) -> bool: ...


AnyRated = TypeVar("AnyRated", bound=Rated)


def without_duplicates(disagreements: Iterable[AnyRated]) -> list[AnyRated]:
    """Leave out each disagreement whose words are all blamed by others of a lower rank.

    That happens when a smaller nucleus lies inside it, and its variants differ at no other word.
    """
    kept: list[AnyRated] = []
    explained: set[Hashable] = set()
    for _, peers in groupby(sorted(disagreements, key=_RANK), _RANK):
        new = [d for d in peers if d.rating.is_always_reported or not d.is_explained_by(explained)]
        for each in new:
            explained.update(each.suspect_words)
        kept += new
    return kept


def sureness(disagreement: Disagreement, corpus: Corpus[Any]) -> float:
    """Estimate the chance that one of the variants is wrong. It is a rough guide for ranking."""
    if corpus.is_paired:
        return 1.0
    common, rare = (_Neighbours.of(variant, corpus) for variant in disagreement.variants)
    shared = 2 if common.both & rare.both else bool(common.either & rare.either)
    rating = disagreement.rating
    sure = rating.weight * (1 - (1 - rating.prior) * _AMBIGUITY[shared])
    return sure if common.spellings & rare.spellings else sure * _OTHER_CASE


class _Neighbours(NamedTuple):
    """The words before and after a variant's instances, and how the instances are spelled."""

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
