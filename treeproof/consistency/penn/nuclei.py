"""The strings that are a constituent somewhere, and all their instances."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, count, pairwise

import numpy as np

from treeproof.consistency.corpus import Span
from treeproof.consistency.patterns import folded
from treeproof.consistency.penn.derivation import Derivation
from treeproof.trees.tree import is_masked_word

# When two annotations are compared, this many constituents over the length limit are compared too,
# and then the whole sentence.
_MOST_LONG = 20


def constituents(derivation: Derivation) -> set[tuple[int, int]]:
    return {(each.start, each.end) for word in derivation.words for each in word.spine}


def recurring(
    sentences: Sequence[Sequence[str]], derivations: Sequence[Derivation], longest: int
) -> Iterator[list[Span]]:
    """Yield the instances of each nucleus that occurs more than once.

    A single word counts only where it is a constituent. A string can recur only if the string
    without its last word does, so each length has fewer places to look at than the one before.
    """
    numbers: dict[str, int] = {}
    number = cache(lambda word: numbers.setdefault(folded(word), len(numbers)))
    words = np.fromiter(map(number, chain.from_iterable(sentences)), np.int64)
    lengths = np.fromiter(map(len, sentences), np.int64)
    sentence_at = np.repeat(np.arange(len(lengths)), lengths)
    starts = lengths.cumsum() - lengths
    offset_at = np.arange(len(words)) - starts[sentence_at]
    room = lengths[sentence_at] - offset_at
    bracketed: list[list[int]] = [[] for _ in range(longest + 1)]
    for first, derivation in zip(starts.tolist(), derivations, strict=True):
        for start, end in constituents(derivation):
            if end - start <= longest:
                bracketed[end - start].append(first + start)

    # No string that has a masked word is the same as another.
    is_legible = ~np.isin(words, [n for word, n in numbers.items() if is_masked_word(word)])
    places, strings = np.arange(len(words)), np.zeros(len(words), np.int64)
    for length in count(1):
        fits = room[places] >= length
        fits[fits] = is_legible[places[fits] + length - 1]
        places, strings = places[fits], strings[fits]
        if length > longest or not len(places):
            return
        longer = strings * len(numbers) + words[places + length - 1]
        _, strings, counts = np.unique(longer, return_inverse=True, return_counts=True)
        recurs = counts[strings] > 1
        places, strings = places[recurs], strings[recurs]
        is_bracketed = np.isin(places, bracketed[length])
        wanted = is_bracketed if length == 1 else np.isin(strings, strings[is_bracketed])
        found = np.flatnonzero(wanted)[np.argsort(strings[wanted], kind="stable")]
        # Overlapping instances are dropped. In "a a a a …", a string would otherwise be compared at
        # every word, and cost its length each time.
        is_same = np.diff(strings[found], prepend=-1) == 0
        overlaps = is_same & (np.diff(places[found], prepend=-1) < length)
        found = found[is_bracketed[found] | ~overlaps]
        where = sentence_at[places[found]].tolist(), offset_at[places[found]].tolist()
        spans = [(sentence, start, start + length) for sentence, start in zip(*where, strict=True)]
        bounds = np.flatnonzero(np.diff(strings[found], prepend=-1, append=-1)).tolist()
        yield from (spans[first:end] for first, end in pairwise(bounds) if end - first > 1)


def in_pairs(derivations: Sequence[Derivation], longest: int) -> Iterator[list[Span]]:
    """For two annotations of one sentence, yield the spans that are a constituent in either."""
    for first in range(0, len(derivations), 2):
        spans = constituents(derivations[first]) | constituents(derivations[first + 1])
        ordered = sorted(spans, key=lambda span: (span[1] - span[0], span))
        most = sum(end - start <= longest for start, end in ordered) + _MOST_LONG
        chosen = ordered[:most] + ordered[most:][-1:]
        yield from ([(first, *span), (first + 1, *span)] for span in chosen)
