"""The one path from batches of sentences to their diagrams."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

from treeproof.checking.check import Check
from treeproof.diagrams.diagram import draw
from treeproof.diagrams.reading.schemes import SchemeDetector
from treeproof.diagrams.results import DiagramResult
from treeproof.errors import Remark
from treeproof.formats.conll.sentence import Batch, join_batches
from treeproof.grammar.results import Scorer, SentenceResult

# A batch of this many words is enough to detect the annotation scheme.
_BATCH_WORDS = 2000


class Diagrams(Protocol):
    """A source of diagrams. Its problems and warnings are complete after iterating over it."""

    problems: list[Remark]
    warnings: list[Remark]
    several_files: bool

    def __iter__(self) -> Iterator[DiagramResult]: ...


@dataclass
class DiagramList:
    """Diagrams that are already drawn, for example by a server."""

    diagrams: list[DiagramResult]
    problems: list[Remark]
    warnings: list[Remark]
    several_files: bool = False

    def __iter__(self) -> Iterator[DiagramResult]:
        return iter(self.diagrams)


class DiagramStream:
    """Draws the sentences while it is iterated over, which can be done once.

    With a scorer, the doubtful words are coloured.
    """

    def __init__(
        self,
        batches: Iterable[Batch],
        scheme: str | None = None,
        scorer: Scorer | None = None,
        *,
        several_files: bool = False,
    ) -> None:
        self._batches = join_batches(batches, _BATCH_WORDS)
        self._scheme, self._scorer = scheme, scorer
        self.several_files = several_files
        self.problems: list[Remark] = []
        self.warnings: list[Remark] = []

    def __iter__(self) -> Iterator[DiagramResult]:
        detector, file = SchemeDetector(self._scheme), None
        for batch, results in self._scored():
            if batch.file != file:
                detector, file = SchemeDetector(self._scheme), batch.file
            detector.observe(batch.sentences)
            for index, sentence in enumerate(batch.sentences):
                suspects = (
                    [w.id for w in results[index].words if w.is_doubtful] if results else None
                )
                drawn = draw(sentence, detector.scheme_of(sentence), suspects)
                drawn.file = file if self.several_files else None
                yield drawn

    def _scored(self) -> Iterator[tuple[Batch, Sequence[SentenceResult]]]:
        if self._scorer:
            check = Check(self._batches, self._scorer)
            yield from check
            self.problems, self.warnings = check.problems, check.warnings
            return
        for batch in self._batches:
            self.problems += batch.problems
            self.warnings += batch.warnings
            yield batch, ()
