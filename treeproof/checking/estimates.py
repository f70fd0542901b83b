"""Estimating an input's parser once, before any part of the input is scored."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from treeproof.errors import InputError, Remark
from treeproof.formats.conll.sentence import Batch, Sentence
from treeproof.grammar.results import Scorer
from treeproof.methods.estimate import FEWEST_WORDS, first_trees
from treeproof.methods.options import WITH_PROBABILITIES


def for_input(
    scorer: Scorer, batches: Iterable[Batch], *, always: bool = False
) -> tuple[Scorer, Iterable[Batch]]:
    """Return the scorer to use, and the batches again. Only their start is read here.

    A scorer with no calibration estimates the parser if there are second opinions, or `always`.
    """
    unread, read = iter(batches), list[Batch]()

    def sentences() -> Iterable[Sentence]:
        yield from chain.from_iterable(batch.sentences for batch in read.copy())
        for batch in unread:
            read.append(batch)
            yield from batch.sentences

    first = next(iter(sentences()), None)
    has_opinions, calibrated = bool(first and first.opinions), scorer.provenance.calibrated
    if has_opinions and calibrated is None:
        takers = " or ".join(WITH_PROBABILITIES)
        raise InputError(f"Second opinions go with {takers}, not {scorer.provenance.method}.")
    if calibrated is False and (always or has_opinions):
        start = first_trees(sentences())
        if sum(map(len, start)) >= FEWEST_WORDS:
            scorer = scorer.estimated(start)
        if has_opinions and not scorer.provenance.calibrated:
            read[0] = replace(read[0], warnings=[*read[0].warnings, _UNWEIGHED])
    return scorer, chain(read, unread)


_UNWEIGHED = Remark(
    "The second opinions all get one moderate weight. To weigh them takes a profile, or else "
    f"{FEWEST_WORDS:,} words and a grammar that this release has built from a treebank.",
    code="unweighed_opinions",
)
