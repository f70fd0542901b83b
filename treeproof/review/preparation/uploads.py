"""Preparing a review from its uploaded files."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import chain, pairwise
from typing import Any, NamedTuple

from treeproof.audit.audit import audit
from treeproof.checking.check import Check
from treeproof.checking.parse import Parse
from treeproof.checking.second_opinions import with_opinions
from treeproof.checking.suspects import Selection
from treeproof.consistency.dependency.compare import Comparer
from treeproof.consistency.reading import Trees, dependency_entry, read_trees
from treeproof.consistency.report import find_groups
from treeproof.consistency.settings import INSTANCES, ConsistencySettings
from treeproof.errors import InputError, LimitError, printable
from treeproof.formats.conll.converting import convert
from treeproof.formats.conll.reader import Upload, errors_in_file, read_uploads
from treeproof.formats.conll.sentence import Batch, Heads
from treeproof.formats.conll.writer import Writer
from treeproof.formats.decoding import CHUNK_BYTES, Text
from treeproof.formats.penn.brackets import looks_like_penn
from treeproof.grammar.learning import learn_sequentially
from treeproof.grammar.results import Scorer
from treeproof.grammar.version import GrammarVersion
from treeproof.progress import Progress
from treeproof.review.preparation import modes
from treeproof.review.preparation.snapshot import Snapshot
from treeproof.review.settings import ReviewSettings

_UNNAMED = "upload.conllu"
_NO_GRAMMAR_FOR_PENN = (
    'These are Penn trees, which no grammar scores. Choose "Find contradictions" on the page, or '
    "?mode=consistency over HTTP."
)


class File(NamedTuple):
    name: str
    encoding: str | None
    content: bytes

    @property
    def upload(self) -> Upload:
        starts = range(0, len(self.content), CHUNK_BYTES)
        return Upload((self.content[n : n + CHUNK_BYTES] for n in starts), self.name, self.encoding)


class Limits(NamedTuple):
    longest_sentence: int
    most_words: int

    def check(self, words: int, lines: int = 0) -> None:
        if words > self.most_words:
            raise LimitError(
                f"A review is prepared in memory, and is limited to {self.most_words:,} words. "
                "Review a part at a time, or raise TREEPROOF_MAX_AUDIT_WORDS."
            )


class Prepared(NamedTuple):
    snapshot: Snapshot
    files: list[File]
    # An audit has a grammar for each fold, with which edited sentences are rescored.
    grammars: Sequence[GrammarVersion] = ()


def prepare(
    uploads: Iterable[Upload],
    settings: ReviewSettings,
    scorer: Callable[[], Scorer],
    limits: Limits,
    progress: Progress,
    opinion_uploads: Iterable[Upload] = (),
) -> Prepared:
    files = _files(uploads)
    grouping = ConsistencySettings(
        instances=INSTANCES[-1], pos=settings.audit.pos, annotators=settings.annotators
    )
    if penn := next(filter(_is_penn, files), None):
        if settings.is_scored:
            raise InputError(_NO_GRAMMAR_FOR_PENN, None, penn.name)
        progress("comparing", 0.1)
        trees = read_trees((f.upload for f in files), limits.longest_sentence, limits.check)
        return Prepared(modes.of_penn_groups(trees, find_groups(trees, grouping)), files)
    progress("reading", 0.0)
    batches = read_all((file.upload for file in files), limits, settings.heads)
    if settings.mode == "parse":
        batches = [convert(batch, to_conllu=True, with_misc=True) for batch in batches]
    files = _as_written(files, batches)
    batches = _on_the_stored_lines(batches, files, limits, settings.heads)
    if settings.mode == "parse":
        run = Parse(_reporting(batches, "parsing", progress), scorer())
        return Prepared(modes.of_parse(run, _second_half(progress)), files)
    batches = [*with_opinions(batches, [read_all([each], limits) for each in opinion_uploads])]
    if settings.mode == "sample":
        snapshot = modes.of_sample(batches, scorer(), settings.words, settings.seed)
        return Prepared(snapshot, files)
    if settings.mode == "check":
        return Prepared(_checked(batches, scorer(), settings.top, progress), files)
    if settings.mode == "consistency":
        progress("comparing", 0.3)
        report = find_groups(_trees(batches), grouping)
        return Prepared(modes.of_dependency_groups(batches, report, grouping.pos), files)
    grammars: list[GrammarVersion] = []

    def learn(*arguments: Any) -> list[GrammarVersion]:
        grammars.extend(learn_sequentially(*arguments))
        return grammars

    wanted = replace(settings.audit, top=settings.top)
    comparer = Comparer()
    findings = audit(batches, wanted, learn, progress, limits.most_words, comparer)
    report = find_groups(_trees(batches), replace(grouping, annotators=False), comparer=comparer)
    return Prepared(modes.of_audit(batches, findings, report.groups), files, grammars)


def read_all(uploads: Iterable[Upload], limits: Limits, heads: Heads = "required") -> list[Batch]:
    batches, words = [], 0
    for batch in read_uploads(uploads, limits.longest_sentence, heads):
        limits.check(words := words + batch.words)
        batches.append(batch)
    return batches


def file_name(given: str | None) -> str:
    return printable(given or _UNNAMED)


def _files(uploads: Iterable[Upload]) -> list[File]:
    """Give each file a unique name, because its sentences are found again by that name."""
    files: dict[str, File] = {}
    repeats: Counter[str] = Counter()
    for chunks, given, encoding in uploads:
        name = wanted = file_name(given)
        while name in files:
            repeats[wanted] += 1
            name = f"{repeats[wanted] + 1}/{wanted}"
        files[name] = File(name, encoding, b"".join(chunks))
    if not files:
        raise InputError("There is a treebank, but no file to review. Add one under `file`.")
    return [*files.values()]


def _is_penn(file: File) -> bool:
    with errors_in_file(file.name):
        return looks_like_penn(Text(iter(file.upload.chunks), file.encoding).start)


def _as_written(files: Sequence[File], batches: Sequence[Batch]) -> list[File]:
    """Convert a file that is not in CoNLL to CoNLL-U, whose cells can be changed."""
    written: defaultdict[str | None, list[bytes]] = defaultdict(list)
    for batch in batches:
        written[batch.file].append(Writer().write(batch, []))
    whole = {name: b"".join(parts) for name, parts in written.items()}
    return [
        File(file.name, None, content)
        if (content := whole.get(file.name, file.content)) != file.content
        else file
        for file in files
    ]


def _on_the_stored_lines(
    batches: list[Batch], files: Sequence[File], limits: Limits, heads: Heads
) -> list[Batch]:
    """A sentence is found again by its line, which converting its file may have changed."""
    raws = [raw for batch in batches for raw in batch.raw_sentences]
    if all(raw.line in (1, before.line + before.size) for before, raw in pairwise(raws)):
        return batches
    again = read_all((file.upload for file in files), limits, heads)
    remarks = [Batch(each.file, problems=each.problems, warnings=each.warnings) for each in batches]
    return [*(replace(each, problems=[], warnings=[]) for each in again), *remarks]


def _checked(
    batches: Sequence[Batch], scorer: Scorer, top: int | None, progress: Progress
) -> Snapshot:
    selection = Selection.parse(top, None) or Selection(doubtful_only=True)
    run = Check(_reporting(batches, "scoring", progress), scorer, selection)
    return modes.of_check(run, _second_half(progress))


def _reporting(batches: Sequence[Batch], stage: str, progress: Progress) -> Iterable[Batch]:
    for done, batch in enumerate(batches):
        progress(stage, 0.1 + 0.4 * done / len(batches))
        yield batch


def _second_half(progress: Progress) -> Progress:
    return lambda stage, done: progress(stage, 0.5 + 0.4 * done)


def _trees(batches: Sequence[Batch]) -> Trees:
    by_file: defaultdict[str | None, list[Batch]] = defaultdict(list)
    for batch in filter(lambda each: each.sentences, batches):
        by_file[batch.file].append(batch)
    return Trees(
        dependency=[
            [dependency_entry(sentence, file) for batch in own for sentence in batch.sentences]
            for file, own in by_file.items()
        ],
        warnings=[*chain(*(batch.warnings for batch in batches))],
    )
