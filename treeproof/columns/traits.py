"""The traits of words that say what a cell should be, such as the form or the head's tag."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from treeproof.columns.lemma_rules import rule_of
from treeproof.compute.sequence_hashing import Key, Keys
from treeproof.trees.tree import Tree, base_label, is_punctuation

Texts = NDArray[np.object_]
Rows = NDArray[np.intp]

# The trait of a word that is not there, such as the head of the root.
NOTHING = ""
# The cells of a column that a sentence leaves empty. No cell of a file holds a tab.
EMPTY = "\t"


class Words:
    """Each trait has a row for every word of the sentences, and a last one for `NOTHING`.

    A trait's name may lead through other words, as in "head.upos" or "marker.form".
    """

    def __init__(self, trees: Sequence[Tree], label_depth: str) -> None:
        self.trees, self.label_depth = trees, label_depth
        lengths = np.array([*map(len, trees)], np.intp)
        self.starts = np.append(0, lengths.cumsum())
        self.count = count = int(self.starts[-1])
        rows, firsts = np.arange(count), self.starts[:-1].repeat(lengths)
        heads = np.fromiter(chain.from_iterable(tree.heads for tree in trees), np.intp, count)
        self.heads = np.where(heads > 0, firsts + heads - 1, count)
        is_first = rows == firsts
        self._links = {
            "head": self.heads,
            "previous": np.where(is_first, count, rows - 1),
            "next": np.where(np.roll(is_first, -1), count, rows + 1),
        }
        self._texts = {"spelling": self._joined(tree.forms for tree in trees)}
        self._keys: dict[str, Keys] = {}
        for name in "lemmas", "upos", "xpos", "feats", "deprels":
            columns = (getattr(tree, name) for tree in trees)
            self._texts[_SINGULAR.get(name, name)] = self._joined(map(_or_empty, columns))
        self._link_function_words()

    def __getitem__(self, trait: str) -> Texts:
        if trait not in self._texts:
            link, _, rest = trait.partition(".")
            found = self[rest][self.linked(link)] if rest else _DERIVED[trait](self)
            self._texts[trait] = found
        return self._texts[trait]

    def keys(self, trait: str) -> Keys:
        if trait not in self._keys:
            self._keys[trait] = keys_of(self[trait])
        return self._keys[trait]

    def linked(self, link: str) -> Rows:
        return np.append(self._links[link], self.count)

    def mapped(self, function: Callable[..., str], *traits: str) -> Texts:
        """Apply a function to each word's traits, once for each distinct set of them."""
        return self._joined([map(cache(function), *(self[trait][:-1] for trait in traits))])

    def last_dependents(self, order: Rows) -> Rows:
        """Return the row of each word's dependent that comes last in `order`."""
        places = np.full(self.count + 1, -1)
        np.maximum.at(places, self.heads[order], np.arange(len(order)))
        places[-1] = -1
        last: Rows = np.append(order, self.count)[places]
        return last

    def _link_function_words(self) -> None:
        """A leaf is often a function word, and any scheme shows which words are leaves."""
        rows = np.arange(self.count)
        is_leaf = np.bincount(self.heads, minlength=self.count + 1)[:-1] == 0
        is_leaf &= self["kind"][:-1] != _PUNCTUATION
        before, after = rows[is_leaf & (rows < self.heads)], rows[is_leaf & (rows > self.heads)]
        orders = {"marker": before[::-1], "near_marker": before, "late_marker": after[::-1]}
        self._links |= {link: self.last_dependents(order)[:-1] for link, order in orders.items()}

    def _joined(self, columns: Iterable[Iterable[str]]) -> Texts:
        return np.fromiter(chain(*columns, [NOTHING]), object, self.count + 1)


def keys_of(texts: Texts) -> Keys:
    """Python's hashes differ from run to run, so nothing may store these or sort by them."""
    return np.fromiter(map(hash, texts), np.int64, len(texts)).view(Key)


def _or_empty(cells: Sequence[str]) -> Sequence[str]:
    return [EMPTY] * len(cells) if cells.count("_") == len(cells) else cells


def _kind(form: str) -> str:
    if is_punctuation(form):
        return _PUNCTUATION
    if any(map(str.isdigit, form)):
        return "with a digit"
    if form.isupper() and len(form) > 1:
        return "in capitals"
    return "with a capital" if form[0].isupper() else "in small letters"


def _side(words: Words) -> Texts:
    sides = np.array(["left", "right", NOTHING], object)
    heads = words.linked("head")
    return sides[np.where(heads == words.count, 2, heads > np.arange(len(heads)))]


def _of_dependents(words: Words, trait: str, is_wanted: NDArray[np.bool_]) -> list[list[str]]:
    found: list[list[str]] = [[] for _ in range(words.count + 1)]
    rows = np.flatnonzero(is_wanted[:-1] & (words.heads < words.count))
    for head, text in zip(words.heads[rows].tolist(), words[trait][rows], strict=True):
        found[head].append(text)
    return found


def _listed(lists: Iterable[list[str]]) -> Texts:
    return np.array([", ".join(sorted({*each})) if each else NOTHING for each in lists], object)


def _subtyped(words: Words) -> list[list[str]]:
    return _of_dependents(words, "deprel", words["deprel"] != words["label"])


def _sibling_subtypes(words: Words) -> Texts:
    by_head = [Counter(each) if each else {} for each in _subtyped(words)]
    return _listed(
        [each for each, count in by_head[head].items() if count > (each == own)]
        for head, own in zip(words.linked("head").tolist(), words["deprel"], strict=True)
    )


_PUNCTUATION = "without letters or digits"
_SINGULAR = {"lemmas": "lemma", "deprels": "deprel"}
_DERIVED: dict[str, Callable[[Words], Texts]] = {
    "form": lambda words: words.mapped(str.lower, "spelling"),
    "kind": lambda words: words.mapped(_kind, "spelling"),
    "start": lambda words: words.mapped(lambda form: form[:2], "form"),
    "end1": lambda words: words.mapped(lambda form: form[-1:], "form"),
    "end2": lambda words: words.mapped(lambda form: form[-2:], "form"),
    "end3": lambda words: words.mapped(lambda form: form[-3:], "form"),
    "end4": lambda words: words.mapped(lambda form: form[-4:], "form"),
    "lemma_rule": lambda words: words.mapped(
        lambda form, lemma: EMPTY if lemma == EMPTY else rule_of(form, lemma),
        "spelling",
        "lemma",
    ),
    "label": lambda words: words.mapped(partial(base_label, depth=words.label_depth), "deprel"),
    "side": _side,
    "next_dependent": lambda words: np.where(
        words.linked("head")[words.linked("next")] == np.arange(words.count + 1),
        words["next.label"],
        NOTHING,
    ),
    "dependents": lambda words: _listed(
        _of_dependents(words, "label", words["kind"] != _PUNCTUATION)
    ),
    "dependent_subtypes": lambda words: _listed(_subtyped(words)),
    "sibling_subtypes": _sibling_subtypes,
}
