from tests.support.trees import KETTLE, TREEBANK, batches, conllu, sentences
from treeproof.grammar.cross_validation import CrossValidatedScorer, folds, sample
from treeproof.grammar.learning import learn
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings

TEXT = TREEBANK.read_text()


def scorer(text, method):
    treebank = sample(batches(text))
    grammars = [learn(fold, Settings()) for fold in folds(treebank)]
    return CrossValidatedScorer(treebank, grammars, Options(method=method))


def test_no_sentence_is_judged_by_itself_or_by_its_copies():
    text = TEXT[: TEXT.index("# sent_id = example-50")] + conllu("a/X/0/root b/X/1/odd") * 30
    results = scorer(text, "all").score(sentences(text))
    assert [result.line for result in results] == [sentence.line for sentence in sentences(text)]
    assert {result.words[1].score for result in results[-30:]} == {0}
    assert all(max(word.score for word in result.words) > 0 for result in results[:-30])


def test_a_sample_is_bounded_and_does_not_depend_on_the_order():
    backwards = "\n\n".join(reversed(TEXT.split("\n\n")))
    one, other = (sample(batches(text), most_words=500) for text in (TEXT, backwards))
    assert 470 < one.words <= 500
    assert one.digest == other.digest


def test_one_sentence_falls_back_to_wall_and_is_told_what_to_do():
    provenance = scorer(conllu(KETTLE), "contrast").provenance
    assert "|method:wall|" in provenance.signature
    assert "give --treebank FILE" in provenance.warnings[0].message
