"""The groups in which the words of a parse disagree with the treebank of a grammar."""

from bisect import bisect_right
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from treeproof.consistency.dependency import fragments, occurrences
from treeproof.consistency.dependency.fragments import Fragment
from treeproof.consistency.dependency.index import NucleusIndex
from treeproof.consistency.disagreements import Rating, without_duplicates
from treeproof.consistency.groups import Group, Nucleus, Place, Variant
from treeproof.consistency.patterns import Pattern, differences, filled, group_id, outline
from treeproof.formats.conll.sentence import Sentence
from treeproof.grammar.results import SentenceResult
from treeproof.trees.tree import is_masked

_MOST_CACHED_PAIRS = 50_000


class _VariantPair(NamedTuple):
    """What depends only on the two variants, and is therefore cached."""

    id: str
    theirs: Pattern
    ours: Pattern
    outlines: list[str]
    pieces: list[int]


class _Conflict(NamedTuple):
    """An occurrence in the input that the treebank analyses otherwise at least as often."""

    rating: Rating
    kind: int
    start: int
    end: int
    suspect_words: list[int]
    pair: _VariantPair
    # The count of the treebank's variant, and the sentence, start and length of its example.
    place: list[int]

    def is_explained_by(self, words: set[Hashable]) -> bool:
        return words.issuperset(self.suspect_words)


class TreebankGroups:
    def __init__(self, index: NucleusIndex, pos: str, sent_id: Callable[[int], str | None]) -> None:
        self._index, self._pos, self._sent_id = index, pos, sent_id
        self._pairs: dict[tuple[int, int, int], _VariantPair | None] = {}

    def add(self, sentences: Sequence[Sentence], results: Sequence[SentenceResult]) -> None:
        """Give words the ids of their groups, and each sentence the groups themselves."""
        for number, found in self._conflicts(sentences).items():
            if is_masked(sentences[number].forms):
                continue
            result = results[number]
            result.groups = []
            for each in without_duplicates(found):
                result.groups.append(self._group(sentences[number], each))
                for word in each.suspect_words:
                    if each.pair.id not in result.words[word].consistency_groups:
                        result.words[word].consistency_groups += (each.pair.id,)

    def _conflicts(self, sentences: Sequence[Sentence]) -> dict[int, list[_Conflict]]:
        if len(self._pairs) > _MOST_CACHED_PAIRS:
            self._pairs = {}  # Not cleared, since another thread may be using it.
        pairs, words = self._pairs, occurrences.encode(sentences, self._pos)
        seen, entries, theirs = self._index.conflicts(words)
        starts, steps = words.starts.tolist(), words.analyses.steps.tolist()
        columns = seen.kinds, seen.firsts, seen.lasts, seen.variants, theirs, entries
        rows = zip(*(c.tolist() for c in columns), self._index.places(entries), strict=True)
        found: dict[int, list[_Conflict]] = {}
        for kind, first, last, ours, other, entry, place in rows:
            number = bisect_right(starts, first) - 1
            offset = starts[number]
            start, end = first - offset, last + 1 - offset
            if (kind, ours, other) not in pairs:
                own = Fragment.of(sentences[number], self._pos, start, end)
                pairs[kind, ours, other] = _variant_pair(kind, own, self._index.fragment(entry))
            if pair := pairs[kind, ours, other]:
                anchors = fragments.anchors_of(kind, steps, first, last)
                suspect_words = [anchors[piece] - offset for piece in pair.pieces]
                rating = fragments.rating_of(kind, end - start)
                each = _Conflict(rating, kind, start, end, suspect_words, pair, place)
                found.setdefault(number, []).append(each)
        return found

    def _group(self, sentence: Sentence, found: _Conflict) -> Group:
        _, kind, start, end, suspect_words, pair, (count, example, first, length) = found
        forms, known = sentence.forms[start:end], self._sent_id(example)
        theirs = [Place(None, None, first + 1, first + length, [], known)] if known else []
        words = [word + 1 for word in suspect_words]
        ours = [Place(None, sentence.line, start + 1, end, words, sentence.sent_id)]
        variants = [
            Variant(filled(pair.theirs, forms), count, theirs, in_treebank=True),
            Variant(filled(pair.ours, forms), 1, ours),
        ]
        context = fragments.context_of(kind, sentence.forms, sentence.heads, suspect_words[0])
        nucleus = Nucleus(fragments.text_of(kind, forms), variants, context)
        return Group(pair.id, fragments.check_of(kind), pair.outlines, [nucleus])


def _variant_pair(kind: int, own: Fragment, other: Fragment) -> _VariantPair | None:
    ours, theirs = own.pattern(kind), other.pattern(kind)
    # The lengths differ only where two hashes collide.
    if len(ours) != len(theirs) or ours == theirs or not own.may_be_same_phrase(other, kind):
        return None
    id = group_id(fragments.check_of(kind), ours, theirs)
    outlines = sorted([outline(ours), outline(theirs)])
    return _VariantPair(id, theirs, ours, outlines, differences(ours, theirs))
