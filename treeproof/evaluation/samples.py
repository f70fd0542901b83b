"""Reading the sentences that a profile is fitted to."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from treeproof.errors import Remark
from treeproof.formats.conll.pairing.pairs import pair_up
from treeproof.formats.conll.sentence import Batch, Sentence
from treeproof.methods.estimate import first_trees


class ReadSample(NamedTuple):
    parse: Sequence[Sentence]
    # Empty if the right trees are not known.
    gold: Sequence[Sentence]
    warnings: list[Remark]


def read_sample(parse: Iterable[Batch], gold: Iterable[Batch] | None) -> ReadSample:
    """With no gold file, only the start of the parse is read."""
    warnings: list[Remark] = []

    def noting_warnings() -> Iterator[Batch]:
        for batch in parse:
            warnings.extend(batch.warnings)
            yield batch

    if gold is None:
        start = first_trees(s for batch in noting_warnings() for s in batch.sentences)
        return ReadSample(start, [], warnings)
    pairing = pair_up(noting_warnings(), gold)
    ours, theirs = pairing.unaligned
    message = (
        f"The files split some words differently: {ours:,} of the parse and {theirs:,} of the gold "
        "file could not be aligned. Those of the parse count as errors."
    )
    parsed, right = zip(*pairing.pairs, strict=True)
    if ours or theirs:
        warnings.append(Remark(message, code="unaligned_words"))
    return ReadSample(parsed, right, warnings)
