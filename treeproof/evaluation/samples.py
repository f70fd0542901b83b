"""Reading the sentences that a profile is fitted to."""

from collections.abc import Iterable, Iterator, Sequence

from treeproof.errors import Remark
from treeproof.formats.conll.pairing import pair_up
from treeproof.formats.conll.sentence import Batch, Sentence
from treeproof.methods.estimate import first_trees


def sample_of(
    parse: Iterable[Batch], gold: Iterable[Batch] | None
) -> tuple[tuple[Sequence[Sentence], Sequence[Sentence]], list[Remark]]:
    """Return the parser's sentences with their right trees, if those are known, and warnings."""
    warnings: list[Remark] = []

    def noting_warnings() -> Iterator[Batch]:
        for batch in parse:
            warnings.extend(batch.warnings)
            yield batch

    if gold is None:
        return (
            first_trees(s for batch in noting_warnings() for s in batch.sentences),
            [],
        ), warnings
    pairing = pair_up(noting_warnings(), gold)
    ours, theirs = pairing.unaligned
    message = (
        f"The files split some words differently: {ours:,} of the parse and {theirs:,} of the gold "
        "file could not be aligned. Those of the parse count as errors."
    )
    parsed, right = zip(*pairing.pairs, strict=True)
    if ours or theirs:
        warnings.append(Remark(message, code="unaligned_words"))
    return (parsed, right), warnings
