"""The warnings that can only be given once the whole input has been read."""

from collections.abc import Iterable, Iterator, Sequence

from treeproof.errors import Remark, quote
from treeproof.formats.conll.sentence import Batch
from treeproof.grammar.results import Provenance
from treeproof.trees.scheme import Scheme, mismatches
from treeproof.trees.tree import Tree


class InputWarnings:
    def __init__(self, provenance: Provenance) -> None:
        self._provenance = provenance
        self._scheme = Scheme(provenance.scheme.pos)
        self._missing_key = provenance.confidence_key

    def add(self, trees: Sequence[Tree]) -> None:
        self._scheme.add(trees)
        if self._missing_key and any(
            f"{self._missing_key}=" in cell for tree in trees for cell in tree.misc
        ):
            self._missing_key = None

    def pass_through(self, batches: Iterable[Batch]) -> Iterator[Batch]:
        """Pass the batches through, and `add` each on the way."""
        for batch in batches:
            self.add(batch.sentences)
            yield batch

    def warnings(self) -> list[Remark]:
        warnings = mismatches(self._scheme, self._provenance.scheme)
        if self._missing_key:
            warnings.append(
                Remark(
                    f"The profile expects the parser's confidence in MISC under "
                    f"{quote(self._missing_key)}, which no word has. It was applied without.",
                    code="missing_confidence",
                )
            )
        return warnings
