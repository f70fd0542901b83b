"""The arcs of a treebank, kept for giving reasons and, with its sentences, examples.

Words are stored as hashes and arcs in sorted order, so without the sentences no text remains.
"""

import unicodedata
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple

import msgspec
import numpy as np
from numpy.typing import NDArray

from treeproof.formats.container import Arrays
from treeproof.grammar.results import Example
from treeproof.trees.features import features_of
from treeproof.trees.tree import Tree

# The farthest head in each class of distances. The last class has no end.
REACHES = (1, 2, 5, 10)
_EXAMPLES = 2
# A sentence of about this length shows an analysis best.
_BEST_LENGTH = 8
# What each trait of `Likeness` is worth in an example, in words of difference from that length.
_MERITS = 25, 20, 60, 5, 50, 30, 60
_DECODE = msgspec.json.Decoder(tuple[str | None, list[str]]).decode

Hashes = NDArray[np.uint32]


class ArcFeatures(NamedTuple):
    """A word under a head. `marker` is its first dependent on the left, such as a preposition."""

    tag: str
    deprel: str
    head_tag: str
    # -1 for a head on the left, 1 on the right, 0 for the root.
    side: int
    form: str
    head_form: str
    marker: str
    reach: int
    lemma: str
    head_lemma: str
    case: str


class SentenceArcs:
    """The arcs that a sentence has, or could have."""

    def __init__(self, tree: Tree, pos: str) -> None:
        self._forms, self._tags = ("", *tree.forms), ("", *tree.tags(pos))
        self._lemmas, self._feats = ("", *tree.lemmas), ("", *tree.feats)
        self._markers = [""] * len(self._forms)
        for word, (form, head) in enumerate(zip(tree.forms, tree.heads, strict=True), 1):
            if word < head and not self._markers[head] and form[:1].isalpha():
                self._markers[head] = form

    def between(self, word: int, head: int, deprel: str) -> ArcFeatures:
        forms, tags = self._forms, self._tags
        side = head and (1 if head > word else -1)
        reach = _reach(abs(head - word)) if head else 0
        lemmas, case = self._lemmas, features_of(self._feats[word]).get("Case", "")
        return ArcFeatures(
            *(tags[word], deprel, tags[head], side, forms[word], forms[head]),
            *(self._markers[word], reach, lemmas[word], lemmas[head], case),
        )


@cache
def _reach(distance: int) -> int:
    return sum(distance > reach for reach in REACHES)


def _hash(text: str) -> int:
    return zlib.crc32(unicodedata.normalize("NFC", text).lower().encode(errors="replace"))


def _kind(tag: str, deprel: str, head_tag: str, side: int) -> int:
    return zlib.crc32(f"{tag}\t{deprel}\t{head_tag}\t{side}".encode(errors="replace"))


# The rows of the array "arcs", whose columns are sorted.
_KIND, _FORM, _HEAD_FORM, _MARKER, _REACH = _ROWS = range(5)
# The rows of the array "places".
_SENTENCE, _WORD, _HEAD, _LENGTH = _PLACE_ROWS = range(4)
# The array "morphology" has the lemma, the head's lemma and the case. Older grammars lack it.
_MORPHOLOGY_ROWS = 3


class Likeness(NamedTuple):
    """Which of the treebank's arcs with the same tags, label and side share each other trait."""

    start: int
    form: NDArray[np.bool_]
    head_form: NDArray[np.bool_]
    marker: NDArray[np.bool_]
    reach: NDArray[np.bool_]
    lemma: NDArray[np.bool_] | None = None
    head_lemma: NDArray[np.bool_] | None = None
    case: NDArray[np.bool_] | None = None


class ArcIndex:
    def __init__(self, pos: str, description: dict[str, Any], arrays: Arrays) -> None:
        """Raise `ValueError` unless the arrays fit together."""
        self.pos, self.description, self.arrays = pos, description, arrays
        # For each label: how many heads have it at all, and how many more than once.
        self.repeats = {
            label: (int(heads), int(twice))
            for label, (heads, twice) in description["repeats"].items()
        }
        self._arcs = arrays["arcs"]
        if self._arcs.dtype != np.uint32 or self._arcs.shape[:-1] != (len(_ROWS),):
            raise ValueError("its arcs have the wrong shape")
        self._morphology = arrays.get("morphology", self._arcs[:0])
        if self._morphology.dtype != np.uint32 or self._morphology.shape not in (
            (rows, self._arcs.shape[1]) for rows in (0, _MORPHOLOGY_ROWS)
        ):
            raise ValueError("its lemmas and cases do not match its arcs")
        self._places = arrays.get("places")
        if self._places is not None and not (
            self._places.dtype == np.uint32
            and self._places.shape == (len(_PLACE_ROWS), self._arcs.shape[1])
            and arrays["starts"].dtype == np.int64
            and arrays["starts"].ndim == arrays["text"].ndim == 1
            and self._places[_SENTENCE].max() + 1 < len(arrays["starts"])
        ):
            raise ValueError("its examples do not match its arcs")

    def like(self, arc: ArcFeatures) -> Likeness:
        kinds = self._arcs[_KIND]
        kind = np.uint32(_kind(arc.tag, arc.deprel, arc.head_tag, arc.side))
        start, stop = int(kinds.searchsorted(kind)), int(kinds.searchsorted(kind, "right"))
        traits = _hash(arc.form), _hash(arc.head_form), _hash(arc.marker), arc.reach
        same = self._arcs[_FORM:, start:stop] == np.array(traits, np.uint32)[:, None]
        more = zip(self._morphology, (arc.lemma, arc.head_lemma, arc.case), strict=False)
        return Likeness(start, *same, *(row[start:stop] == _hash(text) for row, text in more))

    def examples(self, like: Likeness) -> list[Example]:
        """Return the sentences whose arcs are most alike. Among those, prefer a readable length."""
        if self._places is None:
            return []
        places = self._places[:, like.start : like.start + len(like.form)]
        merit = sum(
            weight * same
            for weight, same in zip(_MERITS, like[1:], strict=True)
            if same is not None
        ) + np.zeros(len(like.form), np.int64)
        merit -= abs(places[_LENGTH].astype(np.int32) - _BEST_LENGTH)
        found: dict[tuple[str, ...], Example] = {}
        for _ in range(min(len(merit), 4 * _EXAMPLES)):
            best = merit.argmax()
            merit[best] = np.iinfo(merit.dtype).min
            if example := self._example(*places[:, best].tolist()):
                found.setdefault(tuple(example.forms), example)
            if len(found) == _EXAMPLES:
                break
        return list(found.values())

    def sentence(self, number: int) -> tuple[str | None, list[str]]:
        """Return a sentence's id and its words, if the grammar keeps examples."""
        try:
            start, end = self.arrays["starts"][number : number + 2].tolist()
            return _DECODE(self.arrays["text"][start:end].tobytes())
        except (KeyError, ValueError):  # Importing a grammar does not check its text.
            return None, []

    def _example(self, sentence: int, word: int, head: int, _length: int) -> Example | None:
        sent_id, forms = self.sentence(sentence)
        is_sound = 0 < word <= len(forms) and 0 <= head <= len(forms)
        return Example(sent_id, forms, word, head) if is_sound else None


def collect(trees: Sequence[Tree], pos: str, *, with_sentences: bool) -> ArcIndex:
    width = len(_ROWS) + _MORPHOLOGY_ROWS + len(_PLACE_ROWS)
    rows = np.fromiter(_rows(trees, pos), np.dtype((np.uint32, width))).T
    rows = np.ascontiguousarray(rows[:, np.lexsort(rows[::-1])])
    arcs, morphology, places = np.split(rows, [len(_ROWS), -len(_PLACE_ROWS)])
    arrays: dict[str, NDArray[Any]] = {"arcs": arcs, "morphology": morphology}
    if with_sentences:
        texts = [msgspec.json.encode((tree.sent_id, tree.forms)) for tree in trees]
        arrays["places"] = places
        arrays["starts"] = np.array([0, *accumulate(map(len, texts))], np.int64)
        arrays["text"] = np.frombuffer(b"".join(texts), np.uint8)
    return ArcIndex(pos, {"repeats": _repeats(trees)}, arrays)


def _rows(trees: Sequence[Tree], pos: str) -> Iterator[tuple[int, ...]]:
    hashed, kind = cache(_hash), cache(_kind)
    for number, tree in enumerate(trees):
        arcs, length = SentenceArcs(tree, pos), len(tree)
        for word, (head, deprel) in enumerate(zip(tree.heads, tree.deprels, strict=True), 1):
            arc = arcs.between(word, head, deprel)
            yield (
                *(kind(*arc[:4]), hashed(arc.form), hashed(arc.head_form), hashed(arc.marker)),
                *(arc.reach, hashed(arc.lemma), hashed(arc.head_lemma), hashed(arc.case)),
                *(number, word, head, length),
            )


def _repeats(trees: Sequence[Tree]) -> dict[str, tuple[int, int]]:
    heads: Counter[str] = Counter()
    twice: Counter[str] = Counter()
    for tree in trees:
        for (_, label), count in Counter(zip(tree.heads, tree.deprels, strict=True)).items():
            heads[label] += 1
            twice[label] += count > 1
    return {label: (count, twice[label]) for label, count in sorted(heads.items())}
