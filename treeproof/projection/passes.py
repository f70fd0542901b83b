"""The three passes of a projection. Any process can run any shard, from the storage alone.

`choose` finds each sentence's best trees for EM, `train` trains one fold of the scorer that repairs
trees, and `finish` runs every stage on a shard's sentences and writes them.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from io import BytesIO
from typing import Any

import numpy as np
from msgspec import Struct, msgpack
from numpy.typing import NDArray

from treeproof.compute.wide_arrays import Floats
from treeproof.grammar.cross_validation import FOLDS
from treeproof.projection.confidence import confidence, reason_to_drop, support
from treeproof.projection.corpus.reader import Record
from treeproof.projection.induction import graph, selection
from treeproof.projection.pairs import Pair, Parse, Words, as_tree
from treeproof.projection.refinement import encoder
from treeproof.projection.refinement.lexicon import Lexicon
from treeproof.projection.refinement.reattachment import Reattacher
from treeproof.projection.refinement.repair import Repairer, load_folds, train_fold
from treeproof.projection.rules.loading import load, shipped
from treeproof.projection.rules.rule_set import RuleSet
from treeproof.projection.rules.valency import Valency
from treeproof.projection.settings import ProjectionSettings
from treeproof.projection.summary import Summary
from treeproof.projection.workspace import Storage


class Plan(Struct):
    """What the user asked for, in the form in which it is stored for the passes."""

    settings: ProjectionSettings
    # The text and the name of the user's own pack.
    pack: tuple[str, str] | None
    valency: Valency


class Passes:
    """Each model that was learned from the corpus is fetched once, when a shard first needs it."""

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

    def run_paper_stages(self, pair: Pair, every_stage: bool = False) -> dict[str, Parse]:
        """Run the stages that the paper describes, and return the trees by the name of the stage.

        Without `every_stage`, only the last stage's tree is sure to be among them.
        """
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
        stage_trees = [self.run_paper_stages(each.pair, each.gold is not None) for each in records]
        if runs("reattachment"):
            weights, lexicon = self._head_model
            for record, trees in zip(records, stage_trees, strict=True):
                reattacher = Reattacher(record.pair, last_tree(trees), lexicon, self.rules)
                trees["reattachment"] = reattacher.reattach(weights)
        probabilities: Sequence[float | None] = [None] * len(records)
        if self._repairer:
            sentences = [record.pair.target for record in records]
            parses = self._repairer.repair(sentences, [*map(last_tree, stage_trees)])
            probabilities = self._repairer.rate(sentences, parses)
            for trees, parse in zip(stage_trees, parses, strict=True):
                trees["repair"] = parse
        summary = Summary()
        written = zip(records, stage_trees, probabilities, strict=True)
        text = "".join(self._write(*each, summary) for each in written)
        self._storage.put(f"output-{shard}", text.encode(errors="surrogateescape"))
        self._storage.put(f"summary-{shard}", msgpack.encode(summary))

    def _write(
        self, record: Record, trees: dict[str, Parse], probability: float | None, summary: Summary
    ) -> str:
        """Count a sentence in the summary, and return its CoNLL-U unless the filter drops it."""
        threshold, parse = self._plan.settings.least_confidence, last_tree(trees)
        tree_confidence = confidence(support(record.pair, parse), probability)
        reason = None if threshold is None else reason_to_drop(parse, tree_confidence, threshold)
        if threshold is not None and not reason:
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
        summary.confidence += round(tree_confidence * 1000)
        return record.template.filled(parse, tree_confidence)

    @cached_property
    def _plan(self) -> Plan:
        return msgpack.decode(self._storage.get("plan"), type=Plan)

    @cached_property
    def _probabilities(self) -> selection.Probabilities:
        of_types, of_bare_types, least = self.arrays("probabilities")
        return selection.Probabilities(of_types, of_bare_types, float(least))

    @cached_property
    def _head_model(self) -> tuple[Floats, Lexicon]:
        weights, *lexicon = self.arrays("head-model")
        return weights, Lexicon(*lexicon)

    @cached_property
    def _repairer(self) -> Repairer | None:
        settings, get = self._plan.settings, self._storage.get
        if not (settings.runs("repair") and get("sample")):
            return None
        if settings.encoder and (trained := get("encoder")):
            return encoder.load(trained, get("encoder-companion"), settings.encoder, self.rules)
        return load_folds([get(f"model-{n}") for n in range(FOLDS)], self.rules)


def last_tree(trees: dict[str, Parse]) -> Parse:
    return next(reversed(trees.values()))
