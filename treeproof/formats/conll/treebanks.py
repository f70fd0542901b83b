"""Reading a whole treebank into memory."""

from collections.abc import Iterable

from treeproof.errors import InputError, Remark
from treeproof.formats.conll.sentence import Batch
from treeproof.trees.treebank import Treebank


def gather_treebank(batches: Iterable[Batch]) -> Treebank:
    treebank = Treebank()
    for batch in batches:
        treebank.trees += [sentence.compact() for sentence in batch.sentences]
        treebank.problems += batch.problems
        treebank.warnings += batch.warnings
    if not treebank.trees:
        first = treebank.problems[0] if treebank.problems else Remark("It is empty.")
        raise InputError(
            f"The treebank has no sentence to learn from. {first.message}",
            first.line,
            first.file,
        )
    return treebank
