"""The internal and the external check, over all nuclei of a corpus of dependency trees."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from treeproof.compute.sequence_hashing import BASE, Key
from treeproof.consistency.corpus import Corpus, Span
from treeproof.consistency.dependency import fragments, occurrences
from treeproof.consistency.dependency.fragments import Fragment
from treeproof.consistency.dependency.occurrences import LABEL, REACH, YIELD, Occurrences
from treeproof.consistency.disagreements import Comparison, Disagreement, Instance, pairs_of
from treeproof.consistency.patterns import Pattern, differences
from treeproof.consistency.settings import ConsistencySettings
from treeproof.trees.tree import Tree, is_masked, is_punctuation
from treeproof.trees.treebank import Treebank

# The weight of a disagreement about punctuation. Many guidelines leave the head of a comma open.
_PUNCTUATION = 0.3

# The instances of one nucleus, by their pattern.
_Instances = dict[Pattern, list[Instance]]


class _Search(NamedTuple):
    """The part of a comparison that does not depend on how many copies each tree has."""

    # How many nuclei occur more than once.
    recurring: int
    # The kind and the instances of each nucleus that is analysed in several ways.
    varying: list[tuple[int, _Instances]]


class Comparer:
    """Compares the trees of a corpus. It searches only once if it is given the same trees again.

    An audit counts each distinct tree once, and a review of that audit counts every copy. So they
    rank their groups differently, but they can share the search, which is most of the work.
    """

    def __init__(self) -> None:
        self._searched: object = None
        self._search = _Search(0, [])

    def compare(self, corpus: Corpus[Tree], settings: ConsistencySettings) -> Comparison:
        pos = Treebank(corpus.trees).pos_column() if settings.pos == "auto" else settings.pos
        checks = _Checks(corpus, pos, settings.back_off)
        columns = [(t.forms, t.tags(pos), t.heads, t.deprels) for t in corpus.trees]
        wanted = columns, corpus.is_paired, settings.back_off, settings.longest
        if wanted != self._searched:
            self._searched, self._search = wanted, _search(corpus, pos, settings, checks)
        recurring, varying = self._search
        found = [each for nucleus in varying for each in checks.disagreements(*nucleus)]
        if corpus.is_paired:
            found += checks.word_by_word()
        return Comparison(recurring, found)


def _search(
    corpus: Corpus[Tree], pos: str, settings: ConsistencySettings, checks: "_Checks"
) -> _Search:
    words = occurrences.encode(corpus.trees, pos, settings.back_off)
    seen = occurrences.of_corpus(words, settings.longest)
    sentences = np.searchsorted(words.starts, seen.firsts, "right") - 1
    if not (corpus.is_paired or settings.back_off):
        is_legible = ~np.array([*map(is_masked, corpus.words)], bool)[sentences]
        seen, sentences = seen.take(is_legible), sentences[is_legible]
    starts, ends = (each - words.starts[sentences] for each in (seen.firsts, seen.lasts + 1))
    if corpus.is_paired:
        places = (sentences // 2 << 32 | starts << 16 | ends).astype(Key)
        seen = seen._replace(keys=seen.keys + places * BASE)
    spans = np.stack([sentences, starts, ends], axis=1)
    recurring, varying = _varying(seen)
    search = _Search(recurring, [])
    for rows in varying:
        kind = int(seen.kinds[rows[0]])
        search.varying.append((kind, checks.instances(kind, map(tuple, spans[rows].tolist()))))
    return search


def _varying(seen: Occurrences) -> tuple[int, list[np.ndarray]]:
    """Return how many keys occur more than once, and the rows of each with several variants."""
    order = np.argsort(seen.keys, kind="stable")
    keys, variants = seen.keys[order], seen.variants[order]
    bounds = np.flatnonzero(np.r_[True, keys[1:] != keys[:-1], True])
    changes = np.flatnonzero((keys[1:] == keys[:-1]) & (variants[1:] != variants[:-1]))
    runs = np.unique(np.searchsorted(bounds, changes, "right") - 1)
    recurring = int(np.count_nonzero(np.diff(bounds) > 1))
    return recurring, [order[bounds[run] : bounds[run + 1]] for run in runs.tolist()]


class _Checks:
    def __init__(self, corpus: Corpus[Tree], pos: str, back_off: bool) -> None:
        self._corpus, self._pos = corpus, pos
        self._tags = [tree.tags(pos) for tree in corpus.trees]
        self._strings = self._tags if back_off else corpus.words

    def instances(self, kind: int, spans: Iterable[Span]) -> _Instances:
        variants: defaultdict[Pattern, list[Instance]] = defaultdict(list)
        for span in spans:
            fragment = self._fragment(*span)
            described = [span[1] + anchor for anchor in fragment.anchors(kind)]
            variants[fragment.pattern(kind)].append(Instance(*span, described))
        return variants

    def disagreements(self, kind: int, variants: _Instances) -> Iterator[Disagreement]:
        patterns = frozenset(variants)
        for pair in pairs_of(variants, self._corpus):
            first, second = (self._fragment(*variant.instances[0][:3]) for variant in pair)
            if not (self._corpus.is_paired or first.may_be_same_phrase(second, kind)):
                continue
            sentence, start, end, anchors = pair[0].instances[0]
            strings, tree = self._strings[sentence], self._corpus.trees[sentence]
            rating = fragments.rating_of(kind, end - start)
            blamed = [tree.forms[anchors[n]] for n in differences(*(each.pattern for each in pair))]
            ends = (tree.forms[start], tree.forms[end - 1]) if len(anchors) == 2 else ()
            if any(map(is_punctuation, ("".join(blamed), *ends))):
                rating = rating._replace(weight=_PUNCTUATION)
            yield Disagreement(
                fragments.check_of(kind),
                fragments.text_of(kind, strings[start:end]),
                fragments.context_of(kind, strings, tree.heads, anchors[0]),
                pair,
                rating,
                patterns,
            )

    def word_by_word(self) -> Iterator[Disagreement]:
        """Find what two annotators differ in outside any nucleus: long arcs, and roots."""
        trees = self._corpus.trees
        for one in range(0, len(trees), 2):
            heads = zip(trees[one].heads, trees[one + 1].heads, strict=True)
            for word, pair in enumerate(heads):
                others = [head - 1 for head in pair if head]
                other = min(others, key=lambda head: abs(head - word), default=word)
                start, end = min(word, other), max(word, other) + 1
                if self._analysis(one, word) != self._analysis(one + 1, word):
                    spans = (one, start, end), (one + 1, start, end)
                    for kind in (REACH,) if others else (YIELD, LABEL):
                        yield from self.disagreements(kind, self.instances(kind, spans))

    def _analysis(self, sentence: int, word: int) -> tuple[str, int, str]:
        tree = self._corpus.trees[sentence]
        return self._tags[sentence][word], tree.heads[word], tree.deprels[word]

    def _fragment(self, sentence: int, start: int, end: int) -> Fragment:
        return Fragment.of(self._corpus.trees[sentence], self._pos, start, end)
