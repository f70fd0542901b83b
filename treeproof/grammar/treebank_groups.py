"""The groups in which the words of a parse disagree with the treebank of a grammar."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from treeproof.consistency.dependency import fragments, occurrences
from treeproof.consistency.dependency.fragments import Fragment
from treeproof.consistency.dependency.index import NucleusIndex
from treeproof.consistency.dependency.occurrences import LABEL, YIELD
from treeproof.consistency.disagreements import Rating
from treeproof.consistency.groups import Group, Nucleus, Place, Variant
from treeproof.consistency.patterns import Pattern, differences, filled, group_id, outline
from treeproof.formats.conll.sentence import Sentence
from treeproof.grammar.results import SentenceResult

_MOST_CONTRASTS = 50_000
_RANK = attrgetter("rating.rank")


class _Contrast(NamedTuple):
    """All that depends on the two variants alone, and so is worked out once."""

    id: str
    theirs: Pattern
    ours: Pattern
    outlines: list[str]
    pieces: list[int]


class _Found(NamedTuple):
    rating: Rating
    kind: int
    start: int
    end: int
    blamed: list[int]
    contrast: _Contrast
    # The treebank's count, and its example's sentence, start and length.
    place: list[int]


class TreebankGroups:
    def __init__(self, index: NucleusIndex, pos: str, sent_id: Callable[[int], str | None]) -> None:
        self._index, self._pos, self._sent_id = index, pos, sent_id
        self._contrasts: dict[tuple[int, int, int], _Contrast | None] = {}

    def add(self, sentences: Sequence[Sentence], results: Sequence[SentenceResult]) -> None:
        """Give words the ids of their groups, and each sentence the groups themselves."""
        for number, found in self._found(sentences).items():
            result = results[number]
            result.groups = []
            for each in _without_duplicates(found):
                result.groups.append(self._group(sentences[number], each))
                for word in each.blamed:
                    if each.contrast.id not in result.words[word].consistency_groups:
                        result.words[word].consistency_groups += (each.contrast.id,)

    def _found(self, sentences: Sequence[Sentence]) -> dict[int, list[_Found]]:
        if len(self._contrasts) > _MOST_CONTRASTS:
            self._contrasts = {}  # Not cleared, since another thread may be using it.
        contrasts, words = self._contrasts, occurrences.encode(sentences, self._pos)
        seen, entries, theirs = self._index.conflicts(words)
        starts = words.starts.tolist()
        columns = seen.kinds, seen.firsts, seen.lasts, seen.variants, theirs, entries
        rows = zip(*(c.tolist() for c in columns), self._index.places(entries), strict=True)
        found: dict[int, list[_Found]] = {}
        for kind, first, last, ours, other, entry, place in rows:
            number = bisect_right(starts, first) - 1
            sentence, start, end = (
                sentences[number],
                first - starts[number],
                last + 1 - starts[number],
            )
            if (kind, ours, other) not in contrasts:
                own = Fragment.of(sentence, self._pos, start, end)
                contrasts[kind, ours, other] = _contrast(kind, own, self._index.fragment(entry))
            if contrast := contrasts[kind, ours, other]:
                anchors: Sequence[int] = range(start, end) if kind == YIELD else (start, end - 1)
                if kind == LABEL and end - start > 1:
                    anchors = [start + Fragment.of(sentence, self._pos, start, end).top]
                blamed = [anchors[piece] for piece in contrast.pieces]
                rating = fragments.rating_of(kind, end - start)
                each = _Found(rating, kind, start, end, blamed, contrast, place)
                found.setdefault(number, []).append(each)
        return found

    def _group(self, sentence: Sentence, found: _Found) -> Group:
        _, kind, start, end, blamed, contrast, (count, example, first, length) = found
        forms, known = sentence.forms[start:end], self._sent_id(example)
        theirs = [Place(None, None, first + 1, first + length, [], known)] if known else []
        words = [word + 1 for word in blamed]
        ours = [Place(None, sentence.line, start + 1, end, words, sentence.sent_id)]
        variants = [
            Variant(filled(contrast.theirs, forms), count, theirs, in_treebank=True),
            Variant(filled(contrast.ours, forms), 1, ours),
        ]
        context = fragments.context_of(kind, sentence.forms, sentence.heads, blamed[0])
        nucleus = Nucleus(fragments.text_of(kind, forms), variants, context)
        return Group(contrast.id, fragments.check_of(kind), contrast.outlines, [nucleus])


def _contrast(kind: int, own: Fragment, other: Fragment) -> _Contrast | None:
    ours, theirs = own.pattern(kind), other.pattern(kind)
    # The lengths differ only where two hashes collide.
    if len(ours) != len(theirs) or ours == theirs or not own.could_be(other, kind):
        return None
    id = group_id(fragments.check_of(kind), ours, theirs)
    outlines = sorted([outline(ours), outline(theirs)])
    return _Contrast(id, theirs, ours, outlines, differences(ours, theirs))


def _without_duplicates(found: list[_Found]) -> Iterator[_Found]:
    """As within a corpus, but here only the sentence's own words can be blamed."""
    explained: set[int] = set()
    for _, peers in groupby(sorted(found, key=_RANK), _RANK):
        new = [f for f in peers if f.rating.is_always_reported or not explained >= {*f.blamed}]
        explained.update([word for each in new for word in each.blamed])
        yield from new
