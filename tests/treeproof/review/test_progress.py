import pytest

from tests.support.trees import conllu, sentences
from treeproof.audit.sentences import Located
from treeproof.decisions.records import StoredRevision
from treeproof.review.progress import progress, tally
from treeproof.review.stored.history import History, Step, WordChoice
from treeproof.review.stored.sentences import Item, Scores, StoredFinding, StoredSentence

[SENTENCE] = sentences(conllu(" ".join(f"w/X/{word}/dep" for word in range(100))))


def after(probability, corrected, kept, skipped=0):
    """A queue of 100 words that are all equally suspect."""
    sentence = StoredSentence.of(1, [Located(None, SENTENCE)])
    sentence.items = [Item(word, word) for word in range(1, 101)]
    sentence.scores = Scores(
        [StoredFinding(word, probability, None, [], [], [], []) for word in range(1, 101)]
    )
    decisions = ["change"] * corrected + ["keep"] * kept + ["skip"] * skipped
    choices = [
        WordChoice(word, each, StoredRevision(0, "x") if each == "change" else None)
        for word, each in enumerate(decisions, 1)
    ]
    return progress(tally(sentence, History(1, [Step("a", "Ana", "", choices)])), 100)


@pytest.mark.parametrize(
    ("probability", "corrected", "kept", "remaining"),
    [
        (0.5, 0, 0, 50),
        (0.5, 10, 10, 40),
        (0.5, 0, 20, 20),
        (0.5, 20, 0, 60),
        (0.5, 80, 0, 18),
        (0.5, 50, 50, 0),
        (None, 5, 5, None),
        (None, 5, 15, 20),
    ],
)
def test_the_estimate_follows_what_the_decisions_bear_out(probability, corrected, kept, remaining):
    assert after(probability, corrected, kept)["remaining"] == remaining


def test_a_skipped_item_is_still_to_review():
    shown = after(0.5, 0, 0, skipped=30)
    assert (shown["reviewed"], shown["skipped"], shown["remaining"]) == (0, 30, 50)


@pytest.mark.parametrize(
    ("sampled", "wrong", "words", "elsewhere"),
    [(60, 0, 1100, None), (100, 5, 1100, 50), (60, 3, 60, 0)],
)
def test_a_sample_gives_no_estimate_from_a_few_words(sampled, wrong, words, elsewhere):
    shown = progress({"kept": 20, "sampled": sampled, "wrong": wrong}, words)
    assert (shown["elsewhere"], shown["remaining"]) == (elsewhere, None)
