"""What a grammar with an encoder makes of a parse."""

import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from tests.encoder import tiny
from tests.support.trees import (
    PARSE,
    TREEBANK,
    arcs,
    conllu,
    is_tree,
    learned,
    rows,
    sentences,
    with_mistakes,
)
from treeproof import load_grammar
from treeproof.grammar.learning import learn_sequentially
from treeproof.grammar.scorer import GrammarScorer
from treeproof.grammar.version import GrammarVersion
from treeproof.methods.encoder.method import BASE, ENCODER
from treeproof.methods.method import Query
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings
from treeproof.progress import no_progress

RIGHT, WRONG = tiny.meals(tiny.NEW_NOUNS), tiny.meals(tiny.NEW_NOUNS, rightly=False)
MIXED = with_mistakes(TREEBANK.read_text()) + WRONG


def scores(grammar, text, **options):
    results = GrammarScorer("g", grammar, Options(**options)).score(sentences(text))
    return [word.score for result in results for word in result.words]


def chain(forms):
    """A sentence in which each word depends on the one before it."""
    lines = (
        f"{n}\t{form}\t_\tNOUN\t_\t_\t{n - 1}\t{'nmod' if n > 1 else 'root'}\t_\t_\n"
        for n, form in enumerate(forms, 1)
    )
    return "".join(lines) + "\n"


def test_it_knows_words_that_the_treebank_lacks(export):
    def flagged(text, **options):
        report = load_grammar(export).score(text, **options)
        return sum(sentence.words[tiny.X].flagged for sentence in report.sentences)

    assert (flagged(RIGHT), flagged(WRONG)) == (0, 100)
    assert flagged(WRONG, method="contrast") < 70


def test_a_flagged_word_has_a_revision_alternatives_and_a_reason(export):
    report = load_grammar(export).score(
        tiny.meal(tiny.TOOLS[-1], False), alternatives=3, reasons=True
    )
    word = report.sentences[0].words[tiny.X]
    assert "|method:encoder|" in report.signature
    assert (word.revision.head, word.revision.deprel) == (2, "obl")
    assert word.alternatives[0] == word.revision
    assert 0.99 < word.score + sum(each.score for each in word.alternatives) <= 1.00001
    assert word.reason
    assert word.examples


def test_repair_mends_what_only_the_encoder_can_see(export):
    assert arcs(load_grammar(export).repair(WRONG, lead=0.2).text) == arcs(RIGHT)
    assert arcs(load_grammar(export).repair(WRONG, lead=0.2, method="contrast").text) != arcs(RIGHT)


def test_repair_leaves_valid_trees_however_rash_it_is(export):
    repaired = load_grammar(export).repair(MIXED, lead=0.01, force=True)
    assert repaired.changed > 200
    assert all(is_tree([int(row[6]) for row in words]) for words in rows(repaired.text))


def test_a_wrong_tag_is_suspect_and_right_ones_are_not(export):
    text = tiny.meal(tiny.TOOLS[-1], True).replace("soup\t_\tNOUN", "soup\t_\tADJ")
    [sentence] = load_grammar(export).score(text).sentences
    assert [word.likelier_tag for word in sentence.words] == [None, None, "NOUN", None, None, None]


def test_the_summary_says_how_well_it_did(trained):
    summary = trained.encoder_summary
    assert (summary["name"], summary["revision"]) == ("tiny", None)
    assert summary["held_out"]["encoder"] > summary["held_out"]["contrast"] + 3
    assert summary["weight"] > 0.5


def test_an_encoder_that_knows_nothing_changes_no_score(tmp_path):
    ignorant = tiny.save(tmp_path / "ignorant", knows_nouns=False)
    grammar = learned(tiny.TRAINING, Settings(encoder=str(ignorant)))
    assert grammar.encoder_summary["weight"] == 0
    assert scores(grammar, MIXED) == scores(grammar, MIXED, method="contrast")
    assert (grammar.describe()["default_method"], grammar.part(BASE)) == ("contrast", None)
    stored = GrammarVersion.unpack(grammar.pack())
    provenance = GrammarScorer("g", stored, Options()).provenance
    assert provenance.method == "contrast"
    [warning] = provenance.warnings
    assert "ignorant did not improve on the contrast model" in warning.message


def test_if_one_fold_drops_its_encoder_all_do(trained):
    def folds(*grammars):
        ready = iter(grammars)
        found = learn_sequentially(
            grammars, Settings(), 1, no_progress, learn=lambda *_: next(ready)
        )
        return [grammar.describe()["default_method"] for grammar in found]

    assert folds(trained, trained) == ["encoder", "encoder"]
    assert folds(trained, trained.without_encoder()) == ["contrast", "contrast"]


@pytest.mark.parametrize(
    "forms",
    [
        pytest.param(["soup"] * 1000, id="longer than the window"),
        pytest.param(["soup", "\u200b", "\u00ad", "\ufffd"], id="words with no pieces"),
        pytest.param(["soup", "ab" * 40, "x-" * 5000], id="words with hundreds of pieces"),
        pytest.param(["[SEP]", "[PAD]", "New York", "😀"], id="special pieces"),
        pytest.param(["soup"], id="one word"),
    ],
)
def test_every_word_gets_a_score(trained, forms):
    found = scores(trained, chain(forms))
    assert len(found) == len(forms)
    assert all(0 <= score <= 1 for score in found)
    assert any(found)


def test_a_word_far_past_the_window_is_read(trained):
    """A food is likelier than a tool to be nmod, to the member that sees only the words."""
    model = trained.part(ENCODER)
    tool, food = (
        model.predict(sentences(chain(["soup"] * 3 * tiny.POSITIONS + [noun])), Query())
        for noun in (tiny.TOOLS[-1], tiny.FOODS[-1])
    )
    words_view = 3
    assert food.member_scores[-1, words_view] > 2 * tool.member_scores[-1, words_view]


def masked(text):
    blocks = [["\t".join([row[0], "_", "_", *row[3:]]) for row in words] for words in rows(text)]
    return "".join("\n".join(lines) + "\n\n" for lines in blocks)


def test_masked_sentences_get_the_scores_of_the_contrast_model(trained):
    hidden = masked(PARSE.read_text())
    apart = scores(trained, WRONG) + scores(trained, hidden, method="contrast")
    assert scores(trained, WRONG + hidden) == pytest.approx(apart, abs=1e-5)


def test_a_masked_treebank_gives_a_grammar_that_scores(encoder):
    text = masked(tiny.TRAINING)
    grammar = learned(text, Settings(encoder=str(encoder)))
    assert (grammar.encoder_summary["weight"], grammar.encoder_summary["held_out"]) == (0, None)
    assert scores(grammar, text) == scores(grammar, text, method="contrast")


def test_the_batch_moves_no_score_by_more_than_the_docs_allow(trained):
    model, trees = trained.part(ENCODER), sentences(MIXED)
    alone = {id(tree): model.predict([tree], Query()).scores for tree in trees}
    random.Random(0).shuffle(trees)
    together = model.predict(trees, Query()).scores
    assert together == pytest.approx(np.concatenate([alone[id(tree)] for tree in trees]), abs=1e-5)


def test_threads_can_share_a_grammar(export):
    grammar = load_grammar(export)
    with ThreadPoolExecutor(4) as threads:
        found = list(threads.map(lambda _: grammar.score(MIXED).sentences, range(4)))
    assert found == [grammar.score(MIXED).sentences] * 4


def test_32_bits_give_nearly_the_same_scores(export, monkeypatch):
    def scored():
        return [
            word.score
            for each in load_grammar(export).score(WRONG).sentences
            for word in each.words
        ]

    usual = scored()
    monkeypatch.setenv("TREEPROOF_ENCODER_PRECISION", "float32")
    assert scored() == pytest.approx(usual, abs=0.05)


def test_an_unknown_label_scores_0(trained):
    assert scores(trained, conllu("She/PRON/2/agent ate/VERB/0/root"))[0] == 0
