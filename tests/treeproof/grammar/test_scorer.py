import pytest

from tests.support.trees import KETTLE, PARSE, TREEBANK, conllu, learned, sentences, with_mistakes
from treeproof.errors import InputError
from treeproof.grammar.scorer import GrammarScorer
from treeproof.methods.options import Options
from treeproof.methods.registry import METHODS
from treeproof.methods.settings import Settings


def score(grammar, text, **options):
    return GrammarScorer("g", grammar, Options.choose(**options)).score(sentences(text))


def test_contrast_finds_the_one_mistake_in_the_example(grammar):
    results = score(grammar, PARSE.read_text())
    [word] = [word for result in results for word in result.words if word.flagged]
    assert (word.form, word.revision.head, word.revision.deprel) == ("spoon", 3, "obl")
    assert word.error_probability == pytest.approx(1 - word.score)
    assert word.error_probability > 0.9


def test_a_sentence_has_its_mean_score_and_its_expected_errors(grammar):
    for result in score(grammar, PARSE.read_text()):
        scores = [word.score for word in result.words]
        assert result.score == pytest.approx(sum(scores) / len(scores))
        assert result.expected_errors == pytest.approx(len(scores) - sum(scores), abs=1e-5)


# tests/encoder has the encoder's own bound.
@pytest.mark.parametrize("method", [name for name in METHODS if name != "encoder"])
def test_a_word_depends_on_its_own_sentence_alone(grammar, method):
    parse = sentences(with_mistakes(TREEBANK.read_text()))
    scorer = GrammarScorer("g", grammar, Options(method=method))
    assert scorer.score(parse)[::20] == [scorer.score([sentence])[0] for sentence in parse[::20]]


def test_alternatives_start_with_the_revision_and_descend(grammar):
    results = score(grammar, with_mistakes(TREEBANK.read_text()), alternatives=3)
    for word in (word for result in results for word in result.words):
        scores = [other.score for other in word.alternatives]
        assert scores == sorted(scores, reverse=True)
        assert sum(scores) + word.score <= 1.001
        assert word.flagged == any(score > word.score for score in scores)
        assert word.revision in (None, *word.alternatives[:1])


def test_without_revisions_nothing_is_flagged_and_the_scores_stay(grammar):
    plain, revised = (score(grammar, PARSE.read_text(), revisions=r)[1] for r in ("none", "tree"))
    assert [(w.score, w.flagged) for w in plain.words] == [(w.score, False) for w in revised.words]


def test_a_small_treebank_falls_back_to_wall_and_says_so():
    scorer = GrammarScorer("g", learned(conllu(KETTLE), Settings()), Options(alternatives=2))
    [result] = scorer.score(sentences(conllu(KETTLE)))
    assert (result.words[1].score, result.words[1].error_probability) == (5.02, None)
    assert scorer.provenance.signature.endswith("|method:wall|formula:0")
    assert "has 4. Scoring falls back to wall" in scorer.provenance.warnings[0].message
    assert scorer.repair(sentences(conllu(KETTLE)), None) == [{}]


def test_a_formula_with_no_method_means_wall():
    chosen = Options.choose(), Options.choose(formula="E")
    assert [options.method_for(Settings()) for options in chosen] == ["contrast", "wall"]
    with pytest.raises(InputError, match="which contrast does not use"):
        Options.choose("contrast", "E")
