from unittest.mock import patch

from tests.support.trees import conllu, sentences
from treeproof.consistency.corpus import Corpus
from treeproof.consistency.dependency import occurrences
from treeproof.consistency.dependency.compare import Comparer
from treeproof.consistency.reading import dependency_entry
from treeproof.consistency.settings import ConsistencySettings

AMOD, COMPOUND, NMOD = (f"old/A/2/{label} mill/N/0/root" for label in ("amod", "compound", "nmod"))


def counts(comparer, *trees):
    corpus = Corpus.of(dependency_entry(each, None) for each in sentences(conllu(*trees)))
    found = comparer.compare(corpus, ConsistencySettings()).disagreements
    [external] = [each for each in found if each.check == "external"]
    return [(v.pattern[0].partition("(")[0], v.occurrences) for v in external.variants]


def test_the_same_trees_are_searched_once_and_their_copies_counted_each_time():
    comparer = Comparer()
    with patch.object(occurrences, "of_corpus", wraps=occurrences.of_corpus) as search:
        assert counts(comparer, AMOD, COMPOUND) == [("amod", 1), ("compound", 1)]
        assert counts(comparer, AMOD, COMPOUND, COMPOUND) == [("compound", 2), ("amod", 1)]
        assert search.call_count == 1
        assert counts(comparer, AMOD, NMOD) == [("amod", 1), ("nmod", 1)]
