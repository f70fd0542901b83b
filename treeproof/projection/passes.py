"""The passes over the shards. Any process can do any shard, from the workspace alone."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from io import BytesIO
from typing import Any

import numpy as np
from msgspec import Struct, msgpack
from numpy.typing import NDArray

from treeproof.grammar.cross_validation import FOLDS
from treeproof.projection.arrays import Floats
from treeproof.projection.confidence import confidence, reason_to_drop, support
from treeproof.projection.corpus.reader import Record
from treeproof.projection.induction import graph, selection
from treeproof.projection.pairs import Pair, Parse, Words, as_tree
from treeproof.projection.refinement.lexicon import Lexicon
from treeproof.projection.refinement.reattachment import Reattacher
from treeproof.projection.refinement.repair import Repairer, train_fold
from treeproof.projection.rules.loading import load, shipped
from treeproof.projection.rules.rule_set import RuleSet
from treeproof.projection.rules.valency import Valency
from treeproof.projection.settings import ProjectionSettings
from treeproof.projection.summary import Summary
from treeproof.projection.workspace import Storage


class Plan(Struct):
    settings: ProjectionSettings
    # The text and the name of the user's own pack.
    pack: tuple[str, str] | None
    valency: Valency


class Passes:
    """What is learned from the whole corpus is fetched once, when a shard first needs it."""

    def __init__(self, storage: Storage) -> None:
        self._storage = storage

    def run_shard(self, name: str, shard: int) -> None:
        {"choose": self._choose, "train": self._train, "finish": self._finish}[name](shard)

    def records(self, shard: int) -> list[Record]:
        return msgpack.decode(self._storage.get(f"records-{shard}"), type=list[Record])

    def put_arrays(self, name: str, arrays: Iterable[Any]) -> None:
        stream = BytesIO()
        for array in arrays:
            np.save(stream, array, allow_pickle=False)
        self._storage.put(name, stream.getvalue())

    def arrays(self, name: str) -> Iterator[NDArray[Any]]:
        data = self._storage.get(name)
        stream = BytesIO(data)
        while stream.tell() < len(data):
            yield np.load(stream, allow_pickle=False)

    @cached_property
    def rules(self) -> RuleSet:
        plan, runs = self._plan, self._plan.settings.runs
        pack = load(*plan.pack) if plan.pack else shipped(plan.settings.rules or "ud")
        return RuleSet(pack, plan.valency, runs("labels"), runs("corrections"))

    def by_the_paper(self, pair: Pair, every_stage: bool = False) -> dict[str, Parse]:
        """The tree after each of the paper's stages, or at least after the last."""
        settings, words, arcs = self._plan.settings, pair.target, graph.project(pair)
        trees = {}
        if every_stage or not settings.runs("em"):
            tree = trees["projection"] = selection.final_tree(arcs, words, None, settings.types)
        if settings.runs("em"):
            tree = selection.final_tree(arcs, words, self._probabilities, settings.types)
            trees["em"] = tree
        if every_stage and settings.runs("labels") and settings.runs("corrections"):
            trees["labels"] = replace(self.rules, corrections=False).apply(words, tree)
        last = next(filter(settings.runs, ("corrections", "labels", "em", "projection")))
        return trees | {last: self.rules.apply(words, tree)}

    def _choose(self, shard: int) -> None:
        settings = self._plan.settings
        pairs = (record.pair for record in self.records(shard))
        graphs = ((pair.target, graph.project(pair)) for pair in pairs)
        self.put_arrays(f"choices-{shard}", selection.choices(graphs, settings.k, settings.types))

    def _train(self, fold: int) -> None:
        sample = msgpack.decode(self._storage.get("sample"), type=list[tuple[Words, Parse]])
        self._storage.put(f"model-{fold}", train_fold([as_tree(*each) for each in sample], fold))

    def _finish(self, shard: int) -> None:
        records, runs = self.records(shard), self._plan.settings.runs
        histories = [self.by_the_paper(each.pair, each.gold is not None) for each in records]
        if runs("reattachment"):
            weights, lexicon = self._head_model
            for record, trees in zip(records, histories, strict=True):
                reattacher = Reattacher(record.pair, latest(trees), lexicon, self.rules)
                trees["reattachment"] = reattacher.reattach(weights)
        probabilities: Sequence[float | None] = [None] * len(records)
        if self._repairer:
            sentences = [record.pair.target for record in records]
            parses, probabilities = self._repairer.repair(sentences, [*map(latest, histories)])
            for trees, parse in zip(histories, parses, strict=True):
                trees["repair"] = parse
        summary = Summary()
        written = zip(records, histories, probabilities, strict=True)
        text = "".join(self._write(*each, summary) for each in written)
        self._storage.put(f"output-{shard}", text.encode(errors="surrogateescape"))
        self._storage.put(f"tally-{shard}", msgpack.encode(summary))

    def _write(
        self, record: Record, trees: dict[str, Parse], probability: float | None, summary: Summary
    ) -> str:
        least, parse = self._plan.settings.least_confidence, latest(trees)
        trust = confidence(support(record.pair, parse), probability)
        reason = None if least is None else reason_to_drop(parse, trust, least)
        if least is not None and not reason:
            trees["filter"] = parse
        if record.gold:
            for stage, tree in trees.items():
                summary.compare(stage, tree, record.gold)
        summary.unlinked += not record.pair.links
        if reason:
            summary.dropped[reason] = summary.dropped.get(reason, 0) + 1
            return ""
        summary.sentences += 1
        summary.words += len(parse.heads)
        summary.confidence += round(trust * 1000)
        return record.template.filled(parse, trust)

    @cached_property
    def _plan(self) -> Plan:
        return msgpack.decode(self._storage.get("plan"), type=Plan)

    @cached_property
    def _probabilities(self) -> selection.Probabilities:
        of_types, of_bare_types, least = self.arrays("probabilities")
        return selection.Probabilities(of_types, of_bare_types, float(least))

    @cached_property
    def _head_model(self) -> tuple[Floats, Lexicon]:
        weights, *lexicon = self.arrays("habits")
        return weights, Lexicon(*lexicon)

    @cached_property
    def _repairer(self) -> Repairer | None:
        if not (self._plan.settings.runs("repair") and self._storage.get("sample")):
            return None
        return Repairer([self._storage.get(f"model-{n}") for n in range(FOLDS)], self.rules)


def latest(trees: dict[str, Parse]) -> Parse:
    return next(reversed(trees.values()))
