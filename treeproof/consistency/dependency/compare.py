"""The internal and the external check, over all nuclei of a corpus of dependency trees."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from treeproof.compute.sequence_hashing import BASE, Key
from treeproof.consistency.corpus import Corpus
from treeproof.consistency.dependency import fragments, occurrences
from treeproof.consistency.dependency.fragments import Fragment
from treeproof.consistency.dependency.occurrences import LABEL, REACH, YIELD, Occurrences
from treeproof.consistency.disagreements import Comparison, Disagreement, Instance, pairs_of
from treeproof.consistency.patterns import Pattern, differences
from treeproof.consistency.settings import ConsistencySettings
from treeproof.trees.tree import Tree, is_punctuation
from treeproof.trees.treebank import Treebank

# Many guidelines leave the head of a comma open.
_PUNCTUATION = 0.3

# A sentence, and a first and an end position in it.
Span = tuple[int, int, int]


def compare(corpus: Corpus[Tree], settings: ConsistencySettings) -> Comparison:
    pos = Treebank(corpus.trees).pos_column() if settings.pos == "auto" else settings.pos
    words = occurrences.encode(corpus.trees, pos, settings.back_off)
    seen = occurrences.of_corpus(words, settings.longest)
    sentences = np.searchsorted(words.starts, seen.firsts, "right") - 1
    starts, ends = (each - words.starts[sentences] for each in (seen.firsts, seen.lasts + 1))
    if corpus.is_paired:
        places = (sentences // 2 << 32 | starts << 16 | ends).astype(Key)
        seen = seen._replace(keys=seen.keys + places * BASE)
    spans = np.stack([sentences, starts, ends], axis=1)
    compared, varying = _varying(seen)
    checks = _Checks(corpus, pos, settings.back_off)
    found = [
        disagreement
        for rows in varying
        for disagreement in checks.of(int(seen.kinds[rows[0]]), map(tuple, spans[rows].tolist()))
    ]
    if corpus.is_paired:
        found += checks.word_by_word()
    return Comparison(compared, found)


def _varying(seen: Occurrences) -> tuple[int, list[np.ndarray]]:
    """How many keys recur, and the rows of each that has several variants."""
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

    def of(self, kind: int, spans: Iterable[Span]) -> Iterator[Disagreement]:
        variants: defaultdict[Pattern, list[Instance]] = defaultdict(list)
        for span in spans:
            fragment = self._fragment(*span)
            described = [span[1] + anchor for anchor in fragment.anchors(kind)]
            variants[fragment.pattern(kind)].append(Instance(*span, described))
        patterns = frozenset(variants)
        for pair in pairs_of(variants, self._corpus):
            first, second = (self._fragment(*variant.instances[0][:3]) for variant in pair)
            if not (self._corpus.is_paired or first.could_be(second, kind)):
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
        """Whatever else two annotators differ in: arcs too long for a nucleus, and roots."""
        trees = self._corpus.trees
        for one in range(0, len(trees), 2):
            heads = zip(trees[one].heads, trees[one + 1].heads, strict=True)
            for word, pair in enumerate(heads):
                others = [head - 1 for head in pair if head]
                other = min(others, key=lambda head: abs(head - word), default=word)
                start, end = min(word, other), max(word, other) + 1
                if self._analysis(one, word) != self._analysis(one + 1, word):
                    for kind in (REACH,) if others else (YIELD, LABEL):
                        yield from self.of(kind, [(one, start, end), (one + 1, start, end)])

    def _analysis(self, sentence: int, word: int) -> tuple[str, int, str]:
        tree = self._corpus.trees[sentence]
        return self._tags[sentence][word], tree.heads[word], tree.deprels[word]

    def _fragment(self, sentence: int, start: int, end: int) -> Fragment:
        return Fragment.of(self._corpus.trees[sentence], self._pos, start, end)
