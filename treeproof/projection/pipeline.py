"""A whole projection. The files are cut into shards, and each pass runs over all of those."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

from msgspec import msgpack

from treeproof.errors import InputError, Remark
from treeproof.formats.conll.reader import LONGEST_SENTENCE, Upload
from treeproof.grammar.cross_validation import FOLDS
from treeproof.json_objects import Json
from treeproof.methods.encoder import report, source
from treeproof.methods.encoder.method import TRAINING
from treeproof.progress import Progress, no_progress
from treeproof.projection.corpus import aligner
from treeproof.projection.corpus.reader import ParallelReader, Record
from treeproof.projection.induction import selection
from treeproof.projection.pairs import Pair, Parse, as_tree
from treeproof.projection.passes import Passes, Plan, last_tree
from treeproof.projection.refinement import encoder, repair
from treeproof.projection.refinement.lexicon import learn_lexicon
from treeproof.projection.refinement.reattachment import train_head_model
from treeproof.projection.rules.files import pack_text, valency_in
from treeproof.projection.rules.valency import check_labels
from treeproof.projection.settings import ProjectionSettings
from treeproof.projection.summary import Summary
from treeproof.projection.workspace import Workspace

# This counts the words of both languages. A shard is about a second's work, and a few megabytes.
SHARD_WORDS = 20_000
# The models for reattachment and repair learn from about this many target words.
SAMPLE_WORDS = 40_000
# Where each stage starts and ends in the progress of the whole: without an encoder, and with one.
_PROGRESS_SPANS = {
    "reading": ((0.0, 0.05), (0.0, 0.002)),
    "aligning": ((0.05, 0.1), (0.002, 0.005)),
    "finding the best trees": ((0.1, 0.2), (0.005, 0.01)),
    "learning word order": ((0.2, 0.35), (0.01, 0.02)),
    TRAINING: ((0.35, 0.35), (0.02, 0.85)),
    "training the scorer": ((0.35, 0.7), (0.85, 0.86)),
    "finishing the trees": ((0.7, 1.0), (0.86, 1.0)),
}
_TOO_FEW_WORDS = "There are too few words to train the scorer, so the trees were not repaired."


class Projection:
    def __init__(
        self,
        files: Mapping[str, Upload],
        settings: ProjectionSettings,
        workspace: Workspace,
        longest_sentence: int = LONGEST_SENTENCE,
        progress: Progress = no_progress,
    ) -> None:
        """Check and shard all the input, so that a refusal comes before any long work."""
        self._settings, self._workspace, self._progress = settings, workspace, progress
        self._passes = Passes(workspace)
        self._shards = self._words = 0
        settings.check_files(files)
        if settings.encoder:
            source.find(settings.encoder)
        self._is_aligned = "forward" in files
        if not self._is_aligned:
            aligner.require_aligner()
        pack = pack_text(files["rules"]) if "rules" in files else None
        valency = valency_in(files["valency"]) if "valency" in files else {}
        workspace.put("plan", msgpack.encode(Plan(settings, pack, valency)))
        arguments = {rule.label or "" for rule in self._passes.rules.pack.of_kind("argument")}
        self._warnings = check_labels(valency, arguments, files["valency"].file) if valency else []
        self._reader = ParallelReader(files, settings, longest_sentence)
        self._cut_into_shards()
        self.problems = [problem.to_json(with_file=True) for problem in self._reader.problems]

    def run(self) -> Json:
        """Make the trees of what was read, and return the summary."""
        runs, reader = self._settings.runs, self._reader
        if not self._is_aligned:
            self._align()
        if runs("em"):
            self._run_pass("choose", self._shards, "finding the best trees")
            self._passes.put_arrays("probabilities", selection.select(self._choices))
        warnings = [*self._warnings, *reader.warnings]
        if runs("reattachment") or runs("repair"):
            warnings += self._train_models()
        self._run_pass("finish", self._shards, "finishing the trees")
        summary = Summary()
        for shard in range(self._shards):
            summary.add(msgpack.decode(self._workspace.get(f"summary-{shard}"), type=Summary))
        return summary.to_json() | {
            "broken": reader.broken,
            "problems": self.problems,
            "warnings": [each.to_json(with_file=True) for each in warnings],
        }

    def output(self) -> Iterator[bytes]:
        """Yield the CoNLL-U, once `run` has returned."""
        return (self._workspace.get(f"output-{shard}") for shard in range(self._shards))

    def _cut_into_shards(self) -> None:
        records: list[Record] = []
        size = 0
        for record in self._reader:
            if size >= SHARD_WORDS:
                self._add_shard(records)
                records, size = [], 0
            records.append(record)
            size += len(record.pair.source) + len(record.pair.target)
        if not records:
            first = self._reader.problems[0]
            raise InputError(f"No sentence could be read. {first.message}", first.line, first.file)
        self._add_shard(records)

    def _add_shard(self, records: list[Record]) -> None:
        self._reporter("reading")(0.0)
        self._workspace.put(f"records-{self._shards}", msgpack.encode(records))
        self._shards += 1
        self._words += sum(len(record.pair.target) for record in records)

    def _pairs(self) -> Iterator[Pair]:
        return (each.pair for shard in range(self._shards) for each in self._passes.records(shard))

    def _choices(self) -> Iterator[selection.Choices]:
        for shard in range(self._shards):
            yield selection.Choices(*self._passes.arrays(f"choices-{shard}"))

    def _align(self) -> None:
        self._reporter("aligning")(0.0)
        links = aligner.align(self._pairs, self._settings.runs("weights"))
        for shard in range(self._shards):
            records = self._passes.records(shard)
            for record in records:
                record.pair.links = next(links)
            self._workspace.put(f"records-{shard}", msgpack.encode(records))

    def _train_models(self) -> list[Remark]:
        """Train the models for reattachment and repair, and return any warnings."""
        runs, progress = self._settings.runs, self._reporter("learning word order")
        progress(0.0)
        pairs = self._sample()
        parses = [last_tree(self._passes.run_paper_stages(pair)) for pair in pairs]
        if runs("reattachment"):
            lexicon = learn_lexicon(pairs)
            weights, parses = train_head_model(pairs, parses, lexicon, self._passes.rules, progress)
            self._passes.put_arrays("head-model", (weights, *lexicon))
        if not runs("repair"):
            return []
        sample = [(pair.target, parse) for pair, parse in zip(pairs, parses, strict=True)]
        if not repair.can_learn([as_tree(*each) for each in sample]):
            self._workspace.put("sample", b"")
            return [Remark(_TOO_FEW_WORDS, code="small_treebank")]
        self._workspace.put("sample", msgpack.encode(sample))
        warnings = []
        if name := self._settings.encoder:
            if self._train_encoder(name, pairs, parses):
                return []
            warnings = [report.did_not_help(source.name_of(name))]
        self._run_pass("train", FOLDS, "training the scorer")
        return warnings

    def _train_encoder(self, name: str, pairs: list[Pair], parses: list[Parse]) -> bool:
        """It uses every core, so it is not sharded. Return whether it is of any help."""
        progress = partial(self._report, TRAINING)
        trained = encoder.train(pairs, parses, name, self._passes.rules, progress)
        own, contrast = trained or (b"", b"")
        self._workspace.put("encoder", own)
        self._workspace.put("encoder-companion", contrast)
        return bool(trained)

    def _sample(self) -> list[Pair]:
        """Pick sentences evenly from the whole corpus."""
        sample, words_due = [], 0.0
        for pair in self._pairs():
            words_due += len(pair.target) * SAMPLE_WORDS / self._words
            # A sentence with no links has nothing to teach.
            if words_due > 0 and pair.links:
                sample.append(pair)
                words_due -= len(pair.target)
        return sample

    def _run_pass(self, name: str, shards: int, stage: str) -> None:
        self._workspace.run_pass(self._passes.run_shard, name, shards, self._reporter(stage))

    def _reporter(self, stage: str) -> Callable[[float], None]:
        return partial(self._report, stage, stage)

    def _report(self, span: str, stage: str, done: float) -> None:
        start, end = _PROGRESS_SPANS[span][bool(self._settings.encoder)]
        self._progress(stage, start + (end - start) * done)
