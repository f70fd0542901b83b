"""Compiling and loading the kernels ahead of the work that needs them."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from treeproof.compute.kernel import awaits_compiling
from treeproof.compute.process_pool import in_background
from treeproof.formats.conll.reader import read
from treeproof.formats.conll.sentence import Sentence
from treeproof.grammar.learning import learn
from treeproof.grammar.parts import NUCLEUS_INDEX
from treeproof.grammar.scorer import GrammarScorer
from treeproof.grammar.version import GrammarVersion
from treeproof.methods.contrast import matmul
from treeproof.methods.contrast.method import CONTRAST
from treeproof.methods.counts.lookup import look_up
from treeproof.methods.counts.method import COUNTS
from treeproof.methods.method import Query
from treeproof.methods.options import Options
from treeproof.methods.part import Learned, PartKind
from treeproof.methods.settings import Settings
from treeproof.parsing import decoding
from treeproof.parsing.part import PARSER
from treeproof.progress import COMPILING, Progress, no_progress
from treeproof.trees.treebank import Treebank

_SENTENCE = b"1\tSnow\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tmelts\t_\tVERB\t_\t_\t0\troot\t_\t_\n\n"


def _usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)  # macOS lacks it.
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def _sentences() -> list[Sentence]:
    [batch] = read([_SENTENCE])
    return batch.sentences


@contextmanager
def compiling_ahead(settings: Settings, progress: Progress = no_progress) -> Iterator[None]:
    """Put a build in this block. After an install, a second process then shares the compiling.

    Each process builds some parts from a tiny treebank, which leaves their kernels on disk. This
    one takes the contrast model's training, so that it can go on to the real one at once.
    """
    if not (settings.contrast and awaits_compiling(matmul.multiply_add)):
        yield
        return
    trees, tiny = _sentences() * 4, Settings(pos="upos", simulations=settings.simulations)

    def build(kind: PartKind[Learned]) -> Learned:
        return kind.build(trees, tiny, lambda done: None, 1, {})

    def compile_the_rest() -> None:
        for kind in COUNTS, PARSER, NUCLEUS_INDEX:
            build(kind)
        model = build(CONTRAST)
        CONTRAST.load(tiny, model.description, model.arrays, {}).predict(trees, Query("tree"))

    progress(COMPILING, 0.0)
    with in_background(compile_the_rest) if _usable_cores() > 1 else nullcontext():
        build(CONTRAST)
        yield


def warm_up() -> None:
    """Load every kernel, so that no request or job waits for the compiler."""
    sentences = _sentences()
    treebank = Treebank([*sentences] * (CONTRAST.fewest_words // 2 + 1))
    grammar = GrammarVersion.unpack(learn(treebank, Settings(simulations=True), effort=0).pack())
    GrammarScorer("warm-up", grammar, Options(method="wall", groups=True)).score(sentences)
    scorer = GrammarScorer("warm-up", grammar, Options())
    scorer.score(sentences)
    scorer.repair(sentences, None)
    decoding.warm_up()
    look_up(grammar.counts, "ngram", "nsubj:NOUN VERB-H")


if __name__ == "__main__":
    with compiling_ahead(Settings(simulations=True)):
        warm_up()
