"""Loading every kernel, so that no request or job waits for the compiler."""

from treeproof.formats.conll.reader import read
from treeproof.grammar.learning import learn
from treeproof.grammar.scorer import GrammarScorer
from treeproof.grammar.version import GrammarVersion
from treeproof.methods.contrast.method import CONTRAST
from treeproof.methods.counts.lookup import look_up
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings
from treeproof.parsing import decoding
from treeproof.trees.treebank import Treebank

_SENTENCE = b"1\tSnow\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tmelts\t_\tVERB\t_\t_\t0\troot\t_\t_\n\n"


def warm_up() -> None:
    [batch] = read([_SENTENCE])
    treebank = Treebank([*batch.sentences] * (CONTRAST.fewest_words // 2 + 1))
    grammar = GrammarVersion.unpack(learn(treebank, Settings(simulations=True), effort=0).pack())
    GrammarScorer("warm-up", grammar, Options(method="wall", groups=True)).score(batch.sentences)
    scorer = GrammarScorer("warm-up", grammar, Options())
    scorer.score(batch.sentences)
    scorer.repair(batch.sentences, None)
    decoding.warm_up()
    look_up(grammar.counts, "ngram", "nsubj:NOUN VERB-H")


if __name__ == "__main__":
    warm_up()
