"""The one path from batches of sentences to their results."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from treeproof.checking.suspects import Ranking, Selection
from treeproof.errors import Remark
from treeproof.formats.sentence import Batch
from treeproof.scoring.results import Scorer, SentenceResult
from treeproof.scoring.scheme import Scheme, mismatches


class Scored(NamedTuple):
    batch: Batch
    results: list[SentenceResult]


class Check:
    """Scores the batches as it is iterated over, once. Its totals are whole at the end."""

    def __init__(
        self,
        batches: Iterable[Batch],
        scorer: Scorer,
        selection: Selection | None = None,
        *,
        several_files: bool = False,
    ) -> None:
        self._batches = batches
        self.scorer = scorer
        self.several_files = several_files
        self.ranking = Ranking(selection) if selection else None
        self.problems: list[Remark] = []
        self.warnings = list(scorer.warnings)
        self.sentences = self.words = self.flagged = 0

    def __iter__(self) -> Iterator[Scored]:
        scheme = Scheme(self.scorer.scheme.pos)
        for batch in self._batches:
            results = self.scorer.score(batch.sentences) if batch.sentences else []
            scheme.add(batch.sentences)
            self.problems += batch.problems
            self.warnings += batch.warnings
            self.sentences += len(results)
            for result in results:
                self.words += len(result["words"])
                self.flagged += sum([word["flagged"] for word in result["words"]])
            if self.ranking:
                self.ranking.add(batch, results)
            yield Scored(batch, results)
        self.warnings += mismatches(scheme, self.scorer.scheme)

    def finish(self) -> None:
        for _ in self:
            pass
