import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import plain_counts as plain
from tests.support.trees import conllu, learned, sentences, trees
from treeproof.grammar.scorer import GrammarScorer
from treeproof.methods.counts.method import NGRAM_METHODS
from treeproof.methods.options import FORMULAS, REVISIONS, Options
from treeproof.methods.settings import Settings

METHODS = [
    *((method, "0") for method in ("frequency", "whole-rule", "bigram", "pos-pair")),
    *((method, formula) for method in NGRAM_METHODS for formula in FORMULAS),
]


@settings(max_examples=60)
@given(
    treebank=st.lists(trees(), min_size=1, max_size=12),
    parse=trees(tags="NNVVX", labels="aabbcz"),
    longest=st.sampled_from([3, 4, 10]),
    revisions=st.sampled_from(REVISIONS),
)
def test_scores_and_revisions_equal_those_of_plain_python(treebank, parse, longest, revisions):
    built = Settings(simulations=True, contrast=False, longest_ngram=longest)
    grammar = learned(conllu(*treebank), built)
    twin, tree = plain.Grammar([*map(plain.Tree, treebank)], longest), plain.Tree(parse)
    for method, formula in METHODS:
        options = Options(method=method, formula=formula, revisions=revisions)
        [result] = GrammarScorer("g", grammar, options).score(sentences(conllu(parse)))
        for word in result.words:
            score = twin.score(tree, word.id, method, formula)
            rivals = {
                arc: twin.score(tree.moved(word.id, *arc), word.id, method, formula)
                for arc in twin.revisions(tree, word.id, revisions)
            }
            best = max([score, *rivals.values()])
            assert word.score == pytest.approx(score, abs=1e-7)
            assert word.flagged == (word.revision is not None) == (best > score + 1e-9)
            if word.revision:
                assert word.revision.score == pytest.approx(best, abs=1e-7)
                assert rivals[word.revision.head, word.revision.deprel] == pytest.approx(best)


def test_a_head_with_999_dependents_is_counted_and_scored():
    text = conllu("w/V/0/root " + "w/N/1/a " * 999)
    [result] = GrammarScorer("g", learned(text), Options(method="all")).score(sentences(text))
    # In the middle, n n-grams of each length n hold the word, and each occurs 999 - n + 1 times.
    assert result.words[500].score == sum(n * (1000 - n) for n in range(2, 11))
