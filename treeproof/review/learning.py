"""Learning from a review's corrections, and choosing what should be corrected next."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import cast

import msgspec

from treeproof.formats.conll.sentence import Sentence, in_batches
from treeproof.grammar.results import Scorer, SentenceResult
from treeproof.progress import Progress, no_progress
from treeproof.review.findings import scores_of
from treeproof.review.stored.history import History, edited
from treeproof.review.stored.sentences import WHOLE_SENTENCE, Item, StoredSentence, as_sentence
from treeproof.trees.tree import NO_HEAD, Tree

# A word of the review's own parse goes into the queue if it is at least this likely to be wrong.
# The other words are learned as they stand, so a higher limit would teach the model its own errors.
_DOUBTFUL = 0.25
# Reading a sentence costs about as much as looking at this many more of its words.
_READING = 1.0


def corrected_trees(
    sentences: Iterable[tuple[StoredSentence, History]], scorer: Scorer
) -> list[Tree]:
    """Return a tree to learn from for each sentence that has a decided word, or came complete.

    Its words that are still in the queue are probably wrong. They are therefore parsed again, with
    all the others as they stand.
    """
    trees = [
        _without_open_items(sentence, history)
        for sentence, history in sentences
        if not sentence.predicted_words() or any(map(history.is_decided, history.latest_choices()))
    ]
    completions = (each for part in in_batches(trees) for each in scorer.parse(part))
    pairs = zip(trees, completions, strict=True)
    return [completion.on(tree).compact() for tree, completion in pairs if not completion.fault]


def _without_open_items(sentence: StoredSentence, history: History) -> Sentence:
    tree = edited(sentence, history)
    words = {item.word for item in sentence.items}
    # In a sample, every word is open until the sentence has been checked.
    if WHOLE_SENTENCE in words and not history.is_decided(WHOLE_SENTENCE):
        words = {*range(1, len(tree) + 1)}
    heads, labels, given = list(tree.heads), list(tree.deprels), sentence.given
    for word in words - {WHOLE_SENTENCE}:
        if not history.is_decided(word):
            heads[word - 1] = given.heads[word - 1] if given else NO_HEAD
            labels[word - 1] = given.deprels[word - 1] if given else "_"
    return replace(tree, heads=heads, deprels=labels)


def parsed_again(sentences: Sequence[StoredSentence], scorer: Scorer) -> Iterator[StoredSentence]:
    """Yield copies with new trees. Each of the sentences has the cells that were `given`."""
    given = [as_sentence(cast(Tree, each.given), 0, ()) for each in sentences]
    completions = (each for part in in_batches(given) for each in scorer.parse(part))
    for sentence, own, completion in zip(sentences, given, completions, strict=True):
        tree = (
            sentence.tree
            if completion.fault
            else replace(completion.on(own), misc=sentence.tree.misc)
        )
        yield msgspec.structs.replace(sentence, tree=tree)


def rank(
    sentences: Sequence[StoredSentence],
    scorer: Scorer,
    round: int,
    progress: Progress = no_progress,
) -> list[tuple[StoredSentence, int]]:
    """Give the sentences new scores and no items. Return the words for the queue, in its order.

    In another parser's output these are the words that were in the queue, the most suspect first.
    In the review's own parse they are its doubtful words, a sentence at a time.
    """
    rest, pos, words = iter(sentences), scorer.provenance.scheme.pos, []
    for part in in_batches([each.uploaded for each in sentences]):
        for result, sentence in zip(scorer.explain(part), rest, strict=False):
            if sentence.given:
                _trust_given_cells(result, sentence.given, scorer)
            chances = [word.error_probability or 0.0 for word in result.words]
            own = (
                _doubtful(sentence, chances) if sentence.given else [i.word for i in sentence.items]
            )
            before, sentence.scores = sentence.scores, scores_of(sentence.tree, result, pos, own)
            for finding in sentence.scores.findings:
                finding.groups = old.groups if (old := before.finding(finding.word)) else []
            sentence.items, sentence.round = [], round
            worth = _worth(chances, own) if sentence.given and own else None
            words += [(worth or chances[word - 1], sentence, word) for word in own]
        progress("ranking", sentence.number / sentences[-1].number)
    return [(sentence, word) for _, sentence, word in sorted(words, key=lambda each: -each[0])]


def _trust_given_cells(result: SentenceResult, given: Tree, scorer: Scorer) -> None:
    """Where only a word's head or only its label was given, doubt just the other."""
    cells = zip(result.words, given.heads, given.deprels, strict=True)
    if not (halves := [each for each in cells if (each[1] == NO_HEAD) != (each[2] == "_")]):
        return
    [completion] = scorer.parse([as_sentence(given, 0, ())])
    for word, head, label in halves:
        others = [*filter(None, [word.revision]), *(word.alternatives or ())]
        fitting = [each for each in others if each.head == head or each.deprel == label]
        word.error_probability = round(1 - (completion.probabilities[word.id - 1] or 1), 4)
        if word.revision not in fitting:
            word.revision, word.reason, word.examples = None, None, None
        word.alternatives = [each for each in fitting if each is not word.revision]


def enqueue(words: Iterable[tuple[StoredSentence, int]], first_rank: int) -> None:
    for number, (sentence, word) in zip(count(first_rank), words):
        sentence.items.append(Item(number, word))


def _doubtful(sentence: StoredSentence, chances: Sequence[float]) -> list[int]:
    """Return the doubtful words whose arcs were predicted, the most suspect first."""
    words = [word for word in sorted(sentence.predicted_words()) if chances[word - 1] >= _DOUBTFUL]
    return sorted(words, key=lambda word: -chances[word - 1])


def _worth(chances: Sequence[float], doubtful: Sequence[int]) -> float:
    """Return the errors that are expected in a sentence's items, divided by the work on them."""
    return sum(chances[word - 1] for word in doubtful) / (len(doubtful) + _READING)
