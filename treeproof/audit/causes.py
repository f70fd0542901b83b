"""Making one finding of the suspects that have one cause.

A wrong tag also makes the word's features and its label look wrong, and a wrong gender does the
same to the words that agree with it. So each correction is tried out, and the one that clears the
most takes the place of those that it clears.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice, takewhile, tee
from math import log
from typing import NamedTuple

from treeproof.audit.context import Word
from treeproof.audit.detectors.detector import Change, Effect, Evidence
from treeproof.trees.corrections import Correction

# A suspect with a higher score is too doubtful to be the cause of another.
_CONSIDERED = 0.8
# The suspects are worked through in batches, since a short listing needs only the first ones.
_BATCH = 1500
# How much a suspect's own evidence counts, beside that of the ones that it clears.
_OWN_WEIGHT = 2


class Cause(NamedTuple):
    word: Word
    # The lowest score of the word and of those that it explains.
    score: float
    # The correction that was tried, and then those of the same word that go with it.
    corrections: Sequence[Correction] = ()
    explained: Sequence[Word] = ()


def causes(
    ranked: Iterable[tuple[Word, float]],
    evidence: Sequence[Evidence],
    propose: Callable[[Word], Correction | None],
) -> Iterator[Cause]:
    """Yield the causes in the order of their most suspect words."""
    ranked, ahead = tee(ranked)
    scores: defaultdict[int, dict[Word, float]] = defaultdict(dict)
    for word, score in takewhile(lambda each: each[1] <= _CONSIDERED, ahead):
        scores[word.sentence][word] = score
    del ahead
    found: dict[Word, Cause] = {}
    while batch := [*islice(ranked, _BATCH)]:
        sentences = [scores.pop(word.sentence) for word, _ in batch if word.sentence in scores]
        found |= _group(sentences, evidence, propose)
        for word, score in batch:
            cause = found.get(word, Cause(word, score))
            if cause.score == score and cause is not _REPORTED:
                found |= dict.fromkeys([cause.word, *cause.explained], _REPORTED)
                yield cause


_REPORTED = Cause(Word(0, 0), 0.0)


def _group(
    sentences: Sequence[dict[Word, float]],
    evidence: Sequence[Evidence],
    propose: Callable[[Word], Correction | None],
) -> dict[Word, Cause]:
    """Return the cause of each suspect in these sentences that has or is one."""
    changes = [
        Change(word, correction)
        for scores in sentences
        if any(word.column != "arc" for word in scores)
        for word in scores
        if (len(scores) > 1 or word.column in ("upos", "xpos")) and (correction := propose(word))
    ]
    # Where the arc's model only wants another subtype, the finding is about the subtype.
    of_subtypes = {_unscored(each) for each in changes if each.word.column == "subtype"}
    changes = [c for c in changes if c.word.column != "arc" or _unscored(c) not in of_subtypes]
    if not changes:
        return {}
    scores = {word: score for each in sentences for word, score in each.items()}
    effects = zip(*(each.reconsider(changes) for each in evidence), strict=True)
    tried = [_tried(*each, evidence, scores) for each in zip(changes, effects, strict=True)]

    def gain(cause: Cause) -> float:
        return -sum(log(scores[w] + 1e-6) for w in [cause.word] * _OWN_WEIGHT + [*cause.explained])

    found: dict[Word, Cause] = {}
    for cause in sorted(tried, key=gain, reverse=True):
        if cause.word not in found:
            words = [cause.word, *(word for word in cause.explained if word not in found)]
            cause = cause._replace(score=min(map(scores.__getitem__, words)), explained=words[1:])
            found |= dict.fromkeys(words, cause)
    return found


def _unscored(change: Change) -> tuple[object, ...]:
    return change.word.sentence, change.word.id, change.correction.head, change.correction.value


def _tried(
    change: Change,
    effects: Sequence[Effect],
    evidence: Sequence[Evidence],
    scores: dict[Word, float],
) -> Cause:
    """A suspect is explained if no evidence is left against it, or if it is corrected as well."""
    word, correction = change
    follows = [each for effect in effects for each in effect.follows]
    pairs = [*zip(evidence, effects, strict=True)]
    cleared = [
        other
        for other in chain.from_iterable(effect.cleared for effect in effects)
        if all(other in effect.cleared or not each.clues_about(other) for each, effect in pairs)
        and not any(other in effect.upheld for effect in effects)
        and not other.column == word.column == "arc"
    ]
    others = {*cleared, *(word._replace(column=each.column) for each in follows)} - {word}
    explained = sorted(other for other in others if other in scores)
    return Cause(word, scores[word], [correction, *follows], explained)
