"""Scoring batches of sentences. Every command and route that scores goes through here."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from treeproof.checking.estimates import for_input
from treeproof.checking.input_warnings import InputWarnings
from treeproof.checking.parallel import over_batches
from treeproof.checking.sharding import Spread, over_shards
from treeproof.checking.suspects import Ranking, Selection
from treeproof.errors import Remark
from treeproof.formats.conll.sentence import Batch, join_batches
from treeproof.grammar.results import Scorer, SentenceResult


class Scored(NamedTuple):
    batch: Batch
    results: list[SentenceResult]


class Check:
    """Iterate over this once to score the batches. The totals are complete when that ends."""

    def __init__(
        self,
        batches: Iterable[Batch],
        scorer: Scorer,
        selection: Selection | None = None,
        *,
        several_files: bool = False,
        jobs: int = 1,
        spread: Spread | None = None,
    ) -> None:
        scorer, self._batches = for_input(scorer, batches)
        self._jobs, self._spread = jobs, spread
        self.scorer = scorer
        self.several_files = several_files
        self.ranking = Ranking(selection) if selection else None
        self.problems: list[Remark] = []
        self.warnings = list(scorer.provenance.warnings)
        self.sentences = self.words = self.flagged = 0
        self.expected_errors = 0.0

    def __iter__(self) -> Iterator[Scored]:
        input_warnings = InputWarnings(self.scorer.provenance)
        batches = join_batches(input_warnings.pass_through(self._batches), self.scorer.batch_words)
        if self._spread:
            scored = over_shards(self._spread, batches)
        else:
            scored = over_batches(self.scorer.score, list[SentenceResult], batches, self._jobs)
        for batch, results in scored:
            self.problems += batch.problems
            self.warnings += batch.warnings
            words = [result.words for result in results]
            self.sentences += len(results)
            self.words += sum(map(len, words))
            self.flagged += sum([1 for w in chain.from_iterable(words) if w.flagged or w.cells])
            self.expected_errors += sum([result.expected_errors or 0 for result in results])
            if self.ranking:
                self.ranking.add(batch, results)
            yield Scored(batch, results)
        self.warnings += input_warnings.warnings()

    def finish(self) -> None:
        for _ in self:
            pass
