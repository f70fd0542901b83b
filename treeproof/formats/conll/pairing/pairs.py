"""Giving each sentence of a parse the other file's analysis of its words."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from treeproof.errors import InputError
from treeproof.formats.conll.pairing.passages import Passage, passages
from treeproof.formats.conll.pairing.places import places
from treeproof.formats.conll.sentence import Batch, Sentence
from treeproof.formats.conll.word_alignment import align, words_of
from treeproof.trees.tree import UNALIGNED


class Pair(NamedTuple):
    """`gold` has the other file's analysis of the parse's own words. See `UNALIGNED`."""

    parsed: Sentence
    gold: Sentence


class Pairing(NamedTuple):
    pairs: list[Pair]
    # How many words the gold file has in the same text.
    gold_words: int

    @property
    def unaligned(self) -> tuple[int, int]:
        """How many words of the parse, and of the gold file, have no counterpart in the other."""
        labels = [label for pair in self.pairs for label in pair.gold.deprels]
        ours = labels.count(UNALIGNED)
        return ours, self.gold_words - (len(labels) - ours)


def pair_up(parse: Iterable[Batch], gold: Iterable[Batch]) -> Pairing:
    """A passage with a sentence that is broken in either file is left out of both."""
    pairs, gold_words = [], 0
    for passage in passages(places(parse), places(gold), "gold file"):
        if own := pairs_in(passage):
            pairs += own
            gold_words += sum(len(place.sentence or ()) for place in passage.theirs)
    if not pairs:
        raise InputError("No sentence is readable in both files. Mend the ones reported above.")
    return Pairing(pairs, gold_words)


def pairs_in(passage: Passage) -> list[Pair]:
    """Return a pair for each of our sentences, or none if a sentence of either is broken."""
    if passage.is_broken:
        return []
    ours, theirs = ([place.sentence for place in side if place.sentence] for side in passage)
    return [*map(Pair, ours, theirs if passage.has_same_words else _carried_over(ours, theirs))]


def _carried_over(ours: Sequence[Sentence], theirs: Sequence[Sentence]) -> Iterator[Sentence]:
    """Yield our sentences with their arcs and tags. Words are numbered through the passage here."""
    counterparts = dict(align(words_of(ours), words_of(theirs)))
    ours_for = {other: own for own, other in counterparts.items()}
    arcs = [
        (start + head - 1 if head else None, label)
        for start, sentence in zip(_starts(theirs), theirs, strict=False)
        for head, label in zip(sentence.heads, sentence.deprels, strict=True)
    ]

    their_upos = [tag for sentence in theirs for tag in sentence.upos]
    their_xpos = [tag for sentence in theirs for tag in sentence.xpos]

    def tags(words: range, own: Sequence[str], other: list[str]) -> list[str]:
        pairs = zip(words, own, strict=True)
        return [other[counterparts[n]] if n in counterparts else tag for n, tag in pairs]

    def arc(word: int, sentence: range) -> tuple[int, str]:
        if word not in counterparts:
            return 0, UNALIGNED
        head, label = arcs[counterparts[word]]
        if head is None:
            return 0, label
        if (own := ours_for.get(head, -1)) in sentence:
            return own - sentence.start + 1, label
        return 0, f"{UNALIGNED}:{label}"

    for start, sentence in zip(_starts(ours), ours, strict=False):
        words = range(start, start + len(sentence))
        heads, labels = zip(*(arc(word, words) for word in words), strict=True)
        upos, xpos = tags(words, sentence.upos, their_upos), tags(words, sentence.xpos, their_xpos)
        yield replace(sentence, upos=upos, xpos=xpos, heads=[*heads], deprels=[*labels])


def _starts(sentences: Sequence[Sentence]) -> Iterator[int]:
    return accumulate(map(len, sentences), initial=0)
