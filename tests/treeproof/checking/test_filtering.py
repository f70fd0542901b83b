import io
import random
from statistics import fmean

import pytest

from tests.support.trees import KETTLE, batches, conllu, rows
from treeproof.checking.check import Scored
from treeproof.checking.filtering import Filter
from treeproof.grammar.results import SentenceResult


def corpus(sizes):
    """A sentence's first word is its errors a word. Long sentences have more."""
    chance = random.Random(0)
    rates = (chance.random() * length / 100 for length in sizes)
    return conllu(
        *(f"{r:.5f}/X/0/root" + " w/X/1/a" * (n - 1) for r, n in zip(rates, sizes, strict=True))
    )


def divided(text, share, by_length=True):
    def scored(batch):
        errors = [(s, float(s.forms[0]) * len(s)) for s in batch.sentences]
        return Scored(batch, [SentenceResult(None, 1, 0, e, [*s.forms]) for s, e in errors])

    sieve = Filter(map(scored, batches(text)), share, io.BytesIO(), by_length=by_length)
    return [b"".join(side).decode() for side in zip(*sieve.divide(batches(text)), strict=True)]


def lengths(text):
    return [len(words) for words in rows(text)]


def error_rate(text):
    return fmean(float(words[0][1]) for words in rows(text) for _ in words)


CORPUS = corpus(random.Random(1).choices(range(1, 40), k=1500))


@pytest.mark.parametrize("share", [0.1, 0.5, 0.8])
def test_the_best_share_is_kept_at_the_inputs_lengths(share):
    kept, _ = divided(CORPUS, share)
    assert sum(lengths(kept)) == pytest.approx(share * sum(lengths(CORPUS)), abs=20)
    assert fmean(lengths(kept)) == pytest.approx(fmean(lengths(CORPUS)), rel=0.05)
    # Of rates that are uniform from 0, the lowest share has that share of their mean.
    assert error_rate(kept) == pytest.approx(share * error_rate(CORPUS), rel=0.2)


def test_at_any_length_short_sentences_win():
    kept, _ = divided(CORPUS, 0.3, by_length=False)
    assert fmean(lengths(kept)) < 0.8 * fmean(lengths(CORPUS))


@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_every_sentence_goes_to_one_side_in_order_and_a_broken_one_is_rejected(share):
    broken = conllu(KETTLE.replace("/2/", "/9/"))
    text = corpus([3, 5, 4, 9, 2, 7]) + broken
    kept, rejected = (side.split("\n\n")[:-1] for side in divided(text, share))
    given = text.split("\n\n")[:-1]
    assert kept == [block for block in given if block not in rejected]
    assert rejected == [block for block in given if block not in kept]
    assert rejected[-1] == broken.rstrip()
    assert len(kept) in {0: [0], 0.5: [2, 3, 4], 1: [6]}[share]


def test_equal_sentences_are_divided_too():
    assert len(rows(divided(conllu("0.1/X/0/root") * 100, 0.3)[0])) == 30
