"""The warnings that can only be given once the whole input has been read."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from treeproof.errors import Remark, quote
from treeproof.formats.conll.sentence import Batch
from treeproof.grammar.results import Provenance
from treeproof.trees.scheme import Scheme, mismatches
from treeproof.trees.tree import Tree, is_unaligned


class InputWarnings:
    def __init__(self, provenance: Provenance) -> None:
        self._provenance = provenance
        self._scheme = Scheme(provenance.scheme.pos)
        self._opinions = defaultdict[str, Scheme](lambda: Scheme(provenance.scheme.pos))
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
            for opinion in (each for sentence in batch.sentences for each in sentence.opinions):
                labels = (label for label in opinion.deprels if not is_unaligned(label))
                self._opinions[opinion.source].labels.update(labels)
            yield batch

    def warnings(self) -> list[Remark]:
        warnings = mismatches(self._scheme, self._provenance.scheme)
        for source, scheme in self._opinions.items():
            for each in mismatches(scheme, self._provenance.scheme):
                message = f"In the second opinion {quote(source)}, {each.message}"
                warnings.append(Remark(message, code="other_scheme"))
        if self._missing_key:
            warnings.append(
                Remark(
                    f"The profile expects the parser's confidence in MISC under "
                    f"{quote(self._missing_key)}, which no word has. It was applied without.",
                    code="missing_confidence",
                )
            )
        return warnings
