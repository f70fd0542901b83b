"""One plain line on why a word is suspect.

A reason is a fact about the sentence or the treebank that speaks against the parse. It is found
after scoring, and is not a trace of the model's arithmetic.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from treeproof.errors import quote
from treeproof.formats.conll.sentence import Sentence
from treeproof.grammar.arc_index import ArcFeatures, ArcIndex, Likeness, SentenceArcs
from treeproof.grammar.results import ReasonCounts, WordResult
from treeproof.trees.structure import CrossingIndex
from treeproof.trees.tree import Tree, base_label, is_unaligned

# A comparison is given as a reason if the suggestion is over this many times as common as the
# parse.
_LEAST_RATIO = 2.0
# A repeated label is given as a reason if fewer than this share of its heads have it twice.
_RARELY = 0.02
# One for each class of `arc_index.REACHES`.
_DISTANCES = ("just", "2 words", "3 to 5 words", "6 to 10 words", "over 10 words")
# The first facts of `_facts` are about tags, not words. Only their absence is a reason, because
# most pairs of words never occur in a treebank.
_GENERAL_FACTS = 2


class _Fact(NamedTuple):
    """The treebank has this `word` with this `attachment` so many `times`."""

    word: str
    attachment: str
    times: int


class _Reason(NamedTuple):
    text: str
    counts: ReasonCounts | None = None


class _TreeIndex:
    """Answers questions about one word of a tree without a loop over all the others."""

    def __init__(self, tree: Tree) -> None:
        self.crossings = CrossingIndex(tree.heads)
        self._dependents: defaultdict[tuple[int, str], list[int]] = defaultdict(list)
        for word, arc in enumerate(zip(tree.heads, tree.deprels, strict=True), 1):
            self._dependents[arc].append(word)

    def sibling_with_same_label(self, word: WordResult) -> int | None:
        return next((w for w in self._dependents[word.head, word.deprel] if w != word.id), None)


class Reasons:
    def __init__(self, arc_index: ArcIndex, source: str) -> None:
        """`source` names what the grammar was learned from, as in "the treebank"."""
        self._arc_index = arc_index
        self._source = source

    def add(self, tree: Tree, words: Sequence[WordResult]) -> None:
        """Give each doubtful word its reason, and examples of its revision."""
        doubtful = [word for word in words if word.has_doubtful_arc]
        if not doubtful:
            return
        arcs, index = SentenceArcs(tree, self._arc_index.pos), _TreeIndex(tree)
        for word in doubtful:
            given = arcs.between(word.id, word.head, word.deprel)
            against = list(_facts(given, self._arc_index.like(given)))
            if word.revision:
                revised = arcs.between(word.id, word.revision.head, word.revision.deprel)
                like = self._arc_index.like(revised)
                counted = self._comparison(against, list(_facts(revised, like)))
                word.examples = self._arc_index.examples(like)
            else:
                counted = self._rarity(against)
            word.reason, word.reason_counts = (
                _wrong_tag(word, given)
                or self._wrong_label(tree, index, word)
                or _crossing(tree, index, word)
                or counted
                or _Reason(_no_single_fact(word))
            )

    def _wrong_label(self, tree: Tree, index: _TreeIndex, word: WordResult) -> _Reason | None:
        if word.deprel not in self._arc_index.repeats:
            text = f"The label {quote(word.deprel)} never occurs in {self._source}."
            return _Reason(text, ReasonCounts(given=0))
        heads, twice = self._arc_index.repeats[word.deprel]
        other = index.sibling_with_same_label(word)
        if not other or twice + 1 >= _RARELY * heads:
            return None
        head = quote(tree.forms[word.head - 1]) if word.head else "The sentence"
        return _Reason(
            f"{head} has another {word.deprel}, {quote(tree.forms[other - 1])}. In "
            f"{self._source}, {twice:,} of {heads:,} heads with one have a second.",
            ReasonCounts(heads=heads, repeated=twice),
        )

    def _comparison(self, given: list[_Fact], revised: list[_Fact]) -> _Reason | None:
        def ratio(facts: tuple[_Fact, _Fact]) -> float:
            return (facts[1].times + 1) / (facts[0].times + 1)

        old, new = max(zip(given, revised, strict=True), key=ratio)
        if ratio((old, new)) <= _LEAST_RATIO:
            return None
        return _Reason(
            f"In {self._source}, {new.word} is {new.attachment} {_times(new.times)}, "
            f"and {old.attachment} {_times(old.times)}.",
            ReasonCounts(given=old.times, revision=new.times),
        )

    def _rarity(self, given: list[_Fact]) -> _Reason | None:
        for fact in given[:_GENERAL_FACTS]:
            if not fact.times:
                text = f"In {self._source}, {fact.word} is never {fact.attachment}."
                return _Reason(text, ReasonCounts(given=0))
        return None


def add_dissent(sentence: Sentence, words: Sequence[WordResult], depth: str) -> None:
    """Start each doubtful word's reason with the second opinions that disagree."""
    for word in words if sentence.opinions else ():
        said = []
        for source, heads, deprels, *_ in sentence.opinions if word.reason else ():
            head, label = heads[word.id - 1], deprels[word.id - 1]
            is_same = head == word.head and base_label(label, depth) == base_label(
                word.deprel, depth
            )
            if not (is_same or is_unaligned(label)):
                of = f"{quote(sentence.forms[head - 1])} ({head})" if head else "the sentence"
                said.append(f"The parse in {quote(source, 80)} has {label} of {of}.")
        if said:
            facts = [] if word.reason == _no_single_fact(word) else [str(word.reason)]
            word.reason = " ".join(said + facts)


def _facts(arc: ArcFeatures, like: Likeness) -> Iterator[_Fact]:
    """Yield counts of arcs like this one, from the most general to the most specific."""
    every = np.ones_like(like.form)
    words = {_with_article(arc.tag): every, quote(arc.form): like.form}
    if arc.case and like.case is not None:
        words[f"{_with_article(arc.tag)} with Case={arc.case}"] = like.case
    if arc.marker:
        words[f"{_with_article(arc.tag)} with {quote(arc.marker)}"] = like.marker
    head, side = (
        f"{arc.deprel} of {_with_article(arc.head_tag)}",
        "left" if arc.side < 0 else "right",
    )
    attachments = [
        (f"{head} to its {side}", every),
        (f"{head} {_DISTANCES[arc.reach]} to its {side}", like.reach),
        (f"{arc.deprel} of {quote(arc.head_form)} to its {side}", like.head_form),
    ]
    for word, same_word in words.items():
        for attachment, same_head in attachments:
            times = int(np.count_nonzero(same_word & same_head))
            yield _Fact(word, attachment if arc.side else f"{arc.deprel} of the sentence", times)


def _wrong_tag(word: WordResult, arc: ArcFeatures) -> _Reason | None:
    if not word.likelier_tag:
        return None
    return _Reason(
        f"Between these neighbours, {quote(word.form)} is likelier {word.likelier_tag.tag} "
        f"than {arc.tag}, and a wrong tag misleads a parser."
    )


def _crossing(tree: Tree, index: _TreeIndex, word: WordResult) -> _Reason | None:
    if not word.revision or index.crossings.first_crossed(word.id, word.revision.head):
        return None
    if other := index.crossings.first_crossed(word.id, word.head):
        form = quote(tree.forms[other - 1])
        text = f"Its arc crosses that of {form} ({other}), and the suggested one crosses none."
        return _Reason(text)
    return None


def _no_single_fact(word: WordResult) -> str:
    if word.revision:
        return "No one fact decides: the suggestion fits the sentence as a whole better."
    return "No one fact decides: the attachment has little support in a sentence like this."


def _with_article(tag: str) -> str:
    return f"{'an' if tag[:1].upper() in tuple('AEIOX') else 'a'} {tag}"


def _times(count: int) -> str:
    return {0: "never", 1: "once", 2: "twice"}.get(count, f"{count:,} times")
