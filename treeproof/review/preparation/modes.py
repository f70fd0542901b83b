"""Making the snapshot for each mode of review, from the results of its operation."""

import random
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from itertools import chain

from treeproof.audit.findings import Finding, Findings, checksum
from treeproof.audit.sentences import DistinctSentences, Located
from treeproof.checking.check import Check
from treeproof.checking.estimates import for_input
from treeproof.checking.parse import Parse
from treeproof.consistency.groups import ConsistencyReport, Group, GroupsInScores, Place
from treeproof.consistency.reading import Trees
from treeproof.errors import InputError, Remark
from treeproof.formats.conll.sentence import Batch, Sentence, in_batches
from treeproof.grammar.results import Scorer
from treeproof.json_objects import Json
from treeproof.parsing.completion import Completion
from treeproof.progress import Progress, no_progress
from treeproof.review import learning
from treeproof.review.findings import from_audit_findings, scores_of
from treeproof.review.preparation.snapshot import Snapshot
from treeproof.review.progress import tally_unlisted
from treeproof.review.stored.sentences import WHOLE_SENTENCE
from treeproof.trees.tree import is_masked
from treeproof.trees.treebank import Treebank


class _AllGroups(GroupsInScores):
    MOST_INSTANCES = 1 << 30


def of_check(run: Check, progress: Progress = no_progress) -> Snapshot:
    """The check must have a selection. The words that it selects become the queue."""
    assert run.ranking
    batches, groups = [], _AllGroups()
    probabilities: dict[tuple[str | None, int], list[float | None]] = {}
    for batch, results in run:
        batches.append(batch)
        for result in results:
            groups.add(result.groups or (), batch.file)
            probabilities[batch.file, result.line] = [w.error_probability for w in result.words]
    snapshot = _snapshot_of("check", batches)
    snapshot.warnings = _remarks(run.warnings)
    for suspect in run.ranking.suspects():
        snapshot.enqueue(snapshot.sentence_at(suspect.file, suspect.sentence.line), suspect.word.id)
        probabilities[suspect.file, suspect.sentence.line][suspect.word.id - 1] = None
    snapshot.unlisted = tally_unlisted(p for p in chain(*probabilities.values()) if p is not None)
    _score(snapshot, run.scorer, progress)
    named = {
        id
        for sentence in snapshot.sentences.values()
        for d in sentence.scores.findings
        for id in d.groups
    }
    snapshot.add_groups(sorted((g for g in groups.all() if g.id in named), key=_size, reverse=True))
    return snapshot


def _size(group: Group) -> int:
    return sum(nucleus.variants[1].count for nucleus in group.nuclei)


def of_sample(batches: Sequence[Batch], scorer: Scorer, words: int, seed: int) -> Snapshot:
    """Queue whole sentences in random order, so that any start of the queue is a random sample."""
    scorer, again = for_input(scorer, batches)
    snapshot = _snapshot_of("sample", [*again])
    snapshot.warnings += _remarks(scorer.provenance.warnings)
    numbers = range(1, len(snapshot.copies) + 1)
    for number in random.Random(seed).sample(numbers, len(numbers)):
        sentence = snapshot.sentence(number)
        snapshot.enqueue(sentence, WHOLE_SENTENCE)
        if (words := words - len(sentence.tree)) <= 0:
            break
    _score(snapshot, scorer, no_progress)
    return snapshot


def of_parse(run: Parse, progress: Progress) -> Snapshot:
    """Every sentence is stored, since any of them may be parsed again later."""
    pairs = [
        (Located(batch.file, sentence), completion)
        for batch, completions in run
        for sentence, completion in zip(batch.sentences, completions, strict=True)
    ]
    _require_sentences(len(pairs), run.problems)
    snapshot = Snapshot("parse", problems=_remarks(run.problems), warnings=_remarks(run.warnings))
    snapshot.set_sentences([Located(file, _completed(given, own))] for (file, given), own in pairs)
    sentences = [*map(snapshot.sentence, range(1, len(pairs) + 1))]
    for sentence, ((_, given), _) in zip(sentences, pairs, strict=True):
        sentence.given = given.compact()
    _take_scheme(snapshot, run.scorer)
    for sentence, word in learning.rank(sentences, run.scorer, 0, progress):
        snapshot.enqueue(sentence, word)
    return snapshot


def _completed(given: Sentence, completion: Completion) -> Sentence:
    tree = completion.on(given)
    return replace(given, **{field.name: getattr(tree, field.name) for field in fields(tree)})


def of_audit(batches: Sequence[Batch], found: Findings, groups: Sequence[Group]) -> Snapshot:
    snapshot = Snapshot("audit", problems=found.problems, warnings=found.warnings)
    words, columns = sum(batch.words for batch in batches), found.settings.get("columns", ())
    snapshot.set_sentences(DistinctSentences.gather(batches, words, columns).copies)
    snapshot.pos = _pos_column(snapshot, found.settings["pos"])
    lines = {(f, s.sent_id, checksum(s)): s.line for f, s in chain(*snapshot.copies)}
    by_word: defaultdict[tuple[int, int], list[Finding]] = defaultdict(list)
    for each in found.findings:
        sentence = snapshot.sentence_at(each.file, lines[each.file, each.sent_id, each.checksum])
        by_word[sentence.number, each.word].append(each)
    for (number, word), findings in by_word.items():
        sentence = snapshot.sentence(number)
        sentence.scores.findings.append(from_audit_findings(sentence.tree, findings, snapshot.pos))
        snapshot.enqueue(sentence, word)
    snapshot.add_groups(groups)
    return snapshot


def of_dependency_groups(batches: Sequence[Batch], report: ConsistencyReport, pos: str) -> Snapshot:
    snapshot = _snapshot_of("consistency", batches)
    snapshot.pos, snapshot.warnings = _pos_column(snapshot, pos), report.warnings
    snapshot.annotators = _annotators(report)
    snapshot.add_groups(report.groups)
    return snapshot


def of_penn_groups(trees: Trees, report: ConsistencyReport) -> Snapshot:
    # A line may hold several trees.
    on_line: defaultdict[object, list[Sequence[str]]] = defaultdict(list)
    for _, entry in chain(*trees.penn):
        on_line[entry.origin.file, entry.origin.line].append(entry.words)

    def locate(place: Place) -> tuple[None, Sequence[str]]:
        [words, *others] = on_line[place.file, place.line]
        return None, () if others else words

    snapshot = Snapshot("consistency", "penn", problems=report.problems, warnings=report.warnings)
    snapshot.sentence_count, snapshot.word_count = sum(map(len, trees.penn)), trees.words
    snapshot.annotators = _annotators(report)
    snapshot.add_groups(report.groups, locate)
    return snapshot


def _annotators(report: ConsistencyReport) -> Json | None:
    if "paired_sentences" not in report.summary:
        return None
    return {key: report.summary[key] for key in ("paired_sentences", "differing_sentences")}


def _snapshot_of(mode: str, batches: Sequence[Batch]) -> Snapshot:
    """Start a snapshot. Sentences that a log of decisions could not tell apart count as one."""
    copies: dict[object, list[Located]] = {}
    for batch in batches:
        for each in batch.sentences:
            is_unique = not each.sent_id and is_masked(each.forms)
            key = len(copies) if is_unique else (each.sent_id, checksum(each))
            copies.setdefault(key, []).append(Located(batch.file, each))
    problems = [problem for batch in batches for problem in batch.problems]
    _require_sentences(len(copies), problems)
    warnings = _remarks(warning for batch in batches for warning in batch.warnings)
    snapshot = Snapshot(mode, problems=_remarks(problems), warnings=warnings)
    snapshot.set_sentences(copies.values())
    return snapshot


def _require_sentences(count: int, problems: Sequence[Remark]) -> None:
    if not count:
        first = problems[0] if problems else Remark("It is empty.")
        raise InputError(f"There is no sentence to review. {first.message}", first.line, first.file)


def _take_scheme(snapshot: Snapshot, scorer: Scorer) -> None:
    scheme = scorer.provenance.scheme
    snapshot.pos, snapshot.estimate = scheme.pos, scorer.provenance.estimate
    snapshot.scheme.labels.update(scheme.labels)
    if snapshot.scheme.tags.keys() & scheme.tags.keys() and scheme.pos == _pos_column(
        snapshot, "auto"
    ):
        snapshot.scheme.tags.update(scheme.tags)


def _score(snapshot: Snapshot, scorer: Scorer, progress: Progress) -> None:
    _take_scheme(snapshot, scorer)
    scheme, sentences = scorer.provenance.scheme, iter(snapshot.sentences.values())
    uploaded, done = [snapshot.copies[n - 1][0].sentence for n in snapshot.sentences], 0
    for part in in_batches(uploaded):
        for result, sentence in zip(scorer.explain(part), sentences, strict=False):
            sentence.round = 0
            sentence.scores = scores_of(
                sentence.tree, result, scheme.pos, [i.word for i in sentence.items]
            )
        progress("finding reasons", (done := done + len(part)) / len(uploaded))


def _pos_column(snapshot: Snapshot, asked: str) -> str:
    trees = (copies[0].sentence for copies in snapshot.copies)
    return Treebank([*trees]).pos_column() if asked == "auto" else asked


def _remarks(remarks: Iterable[Remark]) -> list[Json]:
    return [remark.to_json(with_file=True) for remark in remarks]
