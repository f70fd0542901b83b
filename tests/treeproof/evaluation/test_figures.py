import io

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from sklearn.metrics import average_precision_score, roc_auc_score
from udtools import udeval

from tests.support.trees import KETTLE, OTTERS, TREEBANK, batches, conllu, with_mistakes
from treeproof.checking.suspects import Selection
from treeproof.errors import InputError
from treeproof.evaluation.curve import Curve
from treeproof.evaluation.figures import evaluate
from treeproof.formats.conll.pairing.pairs import pair_up
from treeproof.grammar.results import Provenance, SentenceResult, WordResult
from treeproof.methods.options import Options
from treeproof.trees.corrections import Revision
from treeproof.trees.scheme import Scheme


class ScoresFromForms:
    """A word's form is its score. It is flagged if that ends in a zero, as in 0.30."""

    provenance = Provenance(name="", version="", signature="", scheme=Scheme("upos"))

    def score(self, sentences):
        def word(form):
            revision = Revision(0, "right", 1) if form.endswith("0") else None
            return WordResult(1, form, 0, "", float(form), 0, bool(revision), revision, ())

        return [SentenceResult(None, 1, 0, 0, [*map(word, s.forms)]) for s in sentences]


@pytest.fixture(scope="module")
def measured():
    """100 words, scoring 0.00 to 0.99. The errors are words 0, 1, 2, 3, 10 and 55."""
    gold = conllu(*(f"0.{n:02}/X/0/right" for n in range(100)))
    labels = ["wrong" if n in (0, 1, 2, 3, 10, 55) else "right:subtype" for n in range(100)]
    parse = conllu(*(f"0.{n:02}/X/0/{label}" for n, label in enumerate(labels)))
    methods = [(Options(method="wall"), ScoresFromForms())]
    return evaluate(pair_up(batches(parse), batches(gold)), methods, Selection.parse(None, 0.075))


def test_the_ranking_figures(measured):
    [method] = measured["methods"]
    assert (measured["las"], measured["uas"], measured["errors"]) == (94, 100, 6)
    assert method["precision_at"] == pytest.approx(
        {"1": 100, "5": 80, "10": 40, "15": 100 / 3}, abs=1e-3
    )
    assert method["las_after"] == {"1": 95, "5": 98, "10": 98, "15": 99}
    assert method["ap"] == pytest.approx(100 * (4 + 5 / 11 + 6 / 56) / 6, abs=1e-3)
    assert method["ap_interval"][0] < method["ap"] < method["ap_interval"][1]
    assert method["auc_interval"][0] < method["auc"] < method["auc_interval"][1]


def test_the_figures_at_a_threshold(measured):
    thresholds = measured["methods"][0]["thresholds"]
    asked = thresholds["asked"]
    assert asked["below"] == {"words": 8, "uas": 100, "las": 50}
    assert asked["above"]["las"] == pytest.approx(100 * 90 / 92, abs=1e-3)
    figures = [asked[name] for name in ("precision", "recall", "f1", "f05")]
    assert figures == pytest.approx([50, 200 / 3, 400 / 7, 1000 / 19], abs=1e-3)
    assert (thresholds["best_f1"]["threshold"], thresholds["best_f1"]["f1"]) == (0.03, 80)


def test_the_figures_of_flagged_words(measured):
    flagged = measured["methods"][0]["flagged"]
    assert (flagged["words"], flagged["precision"], flagged["revision_right"]) == (10, 20, 100)
    # The ten flagged words hold two errors, and the next five three.
    assert flagged["first_precision_at"] == pytest.approx(
        {"1": 100, "5": 40, "10": 20, "15": 100 / 3}, abs=1e-3
    )


def test_the_calibration_error(measured):
    claimed = [bin_ / 10 + 0.045 for bin_ in range(10)]
    right = [0.6, 0.9, 1, 1, 1, 0.9, 1, 1, 1, 1]
    expected = np.abs(np.subtract(claimed, right)).mean()
    assert measured["methods"][0]["calibration_error"] == pytest.approx(expected)


@given(st.lists(st.tuples(st.integers(0, 6), st.booleans()), min_size=2))
def test_ap_and_auc_equal_those_of_scikit_learn(words):
    scores, is_error = map(np.array, zip(*words, strict=True))
    assume(0 < is_error.sum() < len(words))
    curve = Curve.of(np.unique(scores, return_inverse=True)[1], is_error)
    assert curve.average_precision() == pytest.approx(average_precision_score(is_error, -scores))
    assert curve.area_under_roc() == pytest.approx(roc_auc_score(is_error, -scores))


def agrees_with_udeval(parse, gold):
    official = udeval.evaluate(*(udeval.load_conllu(io.StringIO(t), "", {}) for t in (gold, parse)))
    ours = evaluate(pair_up(batches(parse), batches(gold)), [])
    expected = [100 * official[name].f1 for name in ("LAS", "UAS")]
    return ours["las"] < ours["uas"] < 100 and [ours["las"], ours["uas"]] == pytest.approx(
        expected, abs=1e-3
    )


def test_las_agrees_with_the_official_evaluation():
    gold = with_mistakes(TREEBANK.read_text(), share=0)
    parse = with_mistakes(gold).replace("nmod:poss", "nmod").replace("\tiobj", "\tobj")
    assert agrees_with_udeval(parse, gold)


def test_las_agrees_with_the_official_evaluation_on_a_real_parse(data):
    names = "parses/pt_bosque-dev.udpipe.conllu", "treebanks/pt_bosque-dev.conllu"
    assert agrees_with_udeval(*((data / name).read_text(encoding="utf-8") for name in names))


@pytest.mark.parametrize(
    ("parse", "message"),
    [
        ([KETTLE, OTTERS.replace("stack", "stuck")], 'word 2 of sentence 2: the parse has "stuck"'),
        ([KETTLE, OTTERS.rpartition(" ")[0]], "word 3 of sentence 2: the parse has no more words"),
        ([OTTERS], 'word 1 of sentence 1: the parse has "Otters"'),
        ([KETTLE], 'Sentence 2, "Otters stack pebbles", has no partner: the parse ends'),
    ],
)
def test_files_that_do_not_match_are_told_where_they_part(parse, message):
    with pytest.raises(InputError, match=message):
        pair_up(batches(conllu(*parse)), batches(conllu(KETTLE, OTTERS)))


def test_a_sentence_broken_in_one_file_is_left_out_of_both():
    parse = conllu(KETTLE.replace("/2/", "/9/"), OTTERS)
    [pair] = pair_up(batches(parse), batches(conllu(KETTLE, OTTERS))).pairs
    assert pair.parsed.forms == pair.gold.forms == ["Otters", "stack", "pebbles"]


def test_errors_are_broken_down_by_label_confusion_and_length():
    gold = conllu("0.10/X/2/obj 0.11/X/0/root 0.12/X/2/obl 0.13/X/2/obl:x 0.20/X/2/obl")
    parse = conllu("0.10/X/2/obl 0.11/X/0/root 0.12/X/2/obl 0.13/X/3/obl 0.20/X/2/obj")
    methods = [(Options(method="wall"), ScoresFromForms())]
    [method] = evaluate(pair_up(batches(parse), batches(gold)), methods)["methods"]
    rows = {name: [[*row.values()] for row in rows] for name, rows in method["breakdown"].items()}
    assert rows == {
        "labels": [["obl", 3, 2, 50], ["obj", 1, 1, 100], ["root", 1, 0, None]],
        "confusions": [["obj", "obl", 1, 100], ["obl", "obj", 1, 100]],
        "lengths": [["root", 1, 0, None], ["1", 2, 1, 100], ["2", 1, 1, 0], ["3-6", 1, 1, 100]],
    }
