"""A slot is one choice that an annotator makes for a word: its tag, say, or its Case."""

from collections import Counter
from collections.abc import Iterator
from math import log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from treeproof.columns.contexts import CONTEXTS, SAME_WORD
from treeproof.columns.lemma_rules import lemma_by
from treeproof.columns.traits import EMPTY, Rows, Texts, Words, keys_of
from treeproof.compute.arrays import Ints
from treeproof.compute.sequence_hashing import BASE, Key, Keys
from treeproof.errors import quote
from treeproof.trees.corrections import AuditedColumn, Correction
from treeproof.trees.features import features_of, with_feature
from treeproof.trees.tree import Tree

_MOST_FEATURES = 100
# The value of a feature that a word does not have. Any other is "=" and the feature's value.
_ABSENT = "_"
# A label's rate of agreement is smoothed with this many arcs that do not agree.
_PRIOR_ARCS = 5
# The shares of a margin that count: of a lemma's rules, and of a feature against an agreement.
_BY_RULES, _AGAINST_AGREEMENT = 0.1, 0.5
_PRIOR_EXCEPTIONS = 3
AGREEING = "head", "partner", "sibling"


class Slot:
    """A whole cell. This class serves UPOS and XPOS."""

    def __init__(self, column: AuditedColumn) -> None:
        self.column = column
        self.contexts = CONTEXTS[column]

    def traits(self, words: Words) -> dict[str, Texts]:
        """Return each word's `value`, and any other traits that depend on the slot."""
        return {"value": words[self.column]}

    def applies_to(self, words: Words) -> NDArray[np.bool_]:
        return np.asarray(words[self.column] != EMPTY)

    def correction(self, tree: Tree, word: int, value: str, score: float) -> Correction | None:
        """Return None if the word cannot have this value."""
        assert self.column != "subtype"
        return Correction(word, self.column, value, score=score) if value != "_" else None

    def tempered(self, margin: float, dispute: "Dispute") -> float:
        """Adjust a margin for what is known of this kind of slot, and no treebank teaches."""
        return margin

    def describe(self, value: str, form: str) -> str:
        """Complete the phrase "The word has …"."""
        return f"the {self.column.upper()} {value}"


class _Lemma(Slot):
    def __init__(self, treebank: Words) -> None:
        super().__init__("lemma")
        self._known = {*treebank["lemma"]}

    def traits(self, words: Words) -> dict[str, Texts]:
        return {"value": words["lemma_rule"]}

    def applies_to(self, words: Words) -> NDArray[np.bool_]:
        return np.asarray(words["lemma_rule"] != EMPTY)

    def correction(self, tree: Tree, word: int, value: str, score: float) -> Correction | None:
        """Rules cannot tell a rare word from a wrong lemma, so they must give a known lemma."""
        lemma = lemma_by(value, tree.forms[word - 1])
        if not lemma or lemma in ("_", tree.lemmas[word - 1]) or lemma not in self._known:
            return None
        return Correction(word, "lemma", lemma, score=score)

    def tempered(self, margin: float, dispute: "Dispute") -> float:
        """Any lemma may be an exception to the rules, so the same word elsewhere counts most."""
        context = self.contexts.all.index(SAME_WORD)
        ratio = (dispute.theirs[context] + 1) / (dispute.ours[context] + _PRIOR_EXCEPTIONS)
        return max(log(ratio), 0) + _BY_RULES * margin

    def describe(self, value: str, form: str) -> str:
        return f"the lemma {quote(lemma_by(value, form) or form)}"


class _Subtype(Slot):
    def __init__(self, treebank: Words) -> None:
        super().__init__("subtype")
        self._labels = np.unique(treebank.keys("label")[treebank["label"] != treebank["deprel"]])

    def traits(self, words: Words) -> dict[str, Texts]:
        return {"value": words["deprel"]}

    def applies_to(self, words: Words) -> NDArray[np.bool_]:
        has_subtype = words["label"] != words["deprel"]
        return np.asarray(np.isin(words.keys("label"), self._labels) | has_subtype)

    def correction(self, tree: Tree, word: int, value: str, score: float) -> Correction | None:
        return Correction.of_arc(word, tree.heads[word - 1], value, score)

    def describe(self, value: str, form: str) -> str:
        return f"the label {value}"


class _Feature(Slot):
    """One feature, on the words with a tag that ever has it."""

    def __init__(self, name: str, treebank: Words) -> None:
        super().__init__("feats")
        self._name = name
        values = self._values(treebank)
        self._tags = np.unique(treebank.keys("upos")[_is_set(values)])
        rows = np.flatnonzero(_is_set(values[:-1]) & _is_set(values[treebank.heads]))
        arcs = Counter(treebank["deprel"][rows])
        agreeing = Counter(treebank["deprel"][rows[values[rows] == values[treebank.heads[rows]]]])
        self._agreement = {label: agreeing[label] / (n + _PRIOR_ARCS) for label, n in arcs.items()}

    def traits(self, words: Words) -> dict[str, Texts]:
        """A word's partners are its two dependents whose labels agree with their heads most.

        Its sibling is a partner of its head. So an auxiliary can be compared with the subject.
        """
        values = self._values(words)
        rows = np.flatnonzero(_is_set(values[:-1]))
        rates = [self._agreement.get(label, 0.0) for label in words["deprel"][rows]]
        order = rows[np.argsort(rates, kind="stable")]
        partners = words.last_dependents(order)
        seconds = words.last_dependents(order[partners[words.heads[order]] != order])
        links = {link: words.linked(link) for link in ("head", "previous", "next")}
        is_partner = partners[links["head"]] == np.arange(len(partners))
        siblings = np.where(is_partner, seconds[links["head"]], partners[links["head"]])
        links |= {"partner": partners, "second_partner": seconds, "sibling": siblings}
        return {
            "value": values,
            "others": words.mapped(lambda cell: with_feature(cell, self._name, None), "feats"),
            **{f"{link}.value": values[rows] for link, rows in links.items()},
            **{f"{link}.deprel": words["deprel"][rows] for link, rows in links.items()},
            **{f"{link}.spelling": words["spelling"][rows] for link, rows in links.items()},
        }

    def applies_to(self, words: Words) -> NDArray[np.bool_]:
        has_tag = np.isin(words.keys("upos"), self._tags) & (words["feats"] != EMPTY)
        return np.asarray(has_tag | _is_set(self._values(words)))

    def correction(self, tree: Tree, word: int, value: str, score: float) -> Correction | None:
        cell = with_feature(
            tree.feats[word - 1], self._name, None if value == _ABSENT else value[1:]
        )
        return Correction(word, "feats", cell, score=score)

    def tempered(self, margin: float, dispute: "Dispute") -> float:
        """Where the commoner value would break an agreement, the habit is as likely the error."""
        around = {dispute.cells[f"{link}.value"][dispute.row] for link in AGREEING}
        given = dispute.cells["value"][dispute.row]
        breaks_agreement = given != _ABSENT and given in around and dispute.value not in around
        return margin * _AGAINST_AGREEMENT if breaks_agreement else margin

    def describe(self, value: str, form: str) -> str:
        return f"no {self._name}" if value == _ABSENT else self._name + value.removesuffix("=")

    def _values(self, words: Words) -> Texts:
        def value(cell: str) -> str:
            found = features_of(cell).get(self._name)
            return _ABSENT if found is None else f"={found}"

        return words.mapped(value, "feats")


def _is_set(values: Texts) -> NDArray[np.bool_]:
    return np.asarray((values != _ABSENT) & (values != ""))


def slots_of(column: AuditedColumn, treebank: Words) -> Iterator[Slot]:
    if column == "feats":
        cells = Counter(treebank["feats"][:-1])
        names = Counter(name for cell in cells.keys() - {EMPTY} for name in features_of(cell))
        for name in sorted(names, key=lambda name: (-names[name], name))[:_MOST_FEATURES]:
            yield _Feature(name, treebank)
    elif column == "subtype":
        yield _Subtype(treebank)
    else:
        yield _Lemma(treebank) if column == "lemma" else Slot(column)


class Cells:
    """One slot of some words, with the traits of those words."""

    def __init__(self, slot: Slot, words: Words) -> None:
        self.slot, self.words = slot, words
        # The rows of the words that have the slot.
        self.rows = np.flatnonzero(slot.applies_to(words)[:-1])
        self._own = slot.traits(words)

    def __getitem__(self, trait: str) -> Texts:
        return self._own[trait] if trait in self._own else self.words[trait]

    def add(self, trait: str, texts: Texts) -> None:
        self._own[trait] = texts

    def contexts(self, rows: Rows) -> Keys:
        """Return a key for each of these words in each of the slot's contexts."""
        contexts = self.slot.contexts.all
        traits = {
            name: keys_of(self._own[name][rows])
            if name in self._own
            else self.words.keys(name)[rows]
            for name in {name for context in contexts for name in context}
        }
        keys = np.empty((len(contexts), len(rows)), Key)
        for number, context in enumerate(contexts):
            keys[number] = number + 1
            for name in context:
                keys[number] *= BASE
                keys[number] += traits[name]
        return np.ascontiguousarray(keys.T)


class Dispute(NamedTuple):
    """One word's given value against another."""

    cells: Cells
    row: int
    value: str
    # By context: the counts of that other value, of the given one, and of all values.
    theirs: Ints
    ours: Ints
    totals: Ints
