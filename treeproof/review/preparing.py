"""A dossier for each mode of review, from what the operation behind it gives."""

import random
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain

from treeproof.audit.findings import Findings, checksum
from treeproof.audit.sentences import DistinctSentences, Located
from treeproof.checking.check import Check
from treeproof.consistency.groups import ConsistencyReport, Group, GroupsInScores, Place
from treeproof.consistency.reading import Trees
from treeproof.errors import InputError, Remark
from treeproof.formats.conll.sentence import Batch, in_batches
from treeproof.grammar.results import Scorer
from treeproof.json_objects import Json
from treeproof.progress import Progress, no_progress
from treeproof.review.dossier import Dossier
from treeproof.review.doubts import doubt_of_finding, scores_of
from treeproof.review.progress import tally_unlisted
from treeproof.review.sheets import WHOLE_SENTENCE, Scores
from treeproof.trees.treebank import Treebank


class _AllGroups(GroupsInScores):
    MOST_INSTANCES = 1 << 30


def of_check(run: Check, progress: Progress = no_progress) -> Dossier:
    """`run` has a selection, which becomes the queue."""
    assert run.ranking
    batches, groups = [], _AllGroups()
    probabilities: dict[tuple[str | None, int], list[float | None]] = {}
    for batch, results in run:
        batches.append(batch)
        for result in results:
            groups.add(result.groups or (), batch.file)
            probabilities[batch.file, result.line] = [w.error_probability for w in result.words]
    dossier = _holding("check", batches)
    dossier.warnings = _remarks(run.warnings)
    for suspect in run.ranking.suspects():
        dossier.enqueue(dossier.sheet_at(suspect.file, suspect.sentence.line), suspect.word.id)
        probabilities[suspect.file, suspect.sentence.line][suspect.word.id - 1] = None
    dossier.unlisted = tally_unlisted(p for p in chain(*probabilities.values()) if p is not None)
    _score(dossier, run.scorer, progress)
    named = {
        id for sheet in dossier.sheets.values() for d in sheet.scores.doubts for id in d.groups
    }
    dossier.add_groups(sorted((g for g in groups.all() if g.id in named), key=_size, reverse=True))
    return dossier


def _size(group: Group) -> int:
    return sum(nucleus.variants[1].count for nucleus in group.nuclei)


def of_sample(batches: Sequence[Batch], scorer: Scorer, words: int, seed: int) -> Dossier:
    """Whole sentences in random order, so that those reviewed so far are a random sample too."""
    dossier = _holding("sample", batches)
    dossier.warnings += _remarks(scorer.provenance.warnings)
    numbers = range(1, len(dossier.copies) + 1)
    for number in random.Random(seed).sample(numbers, len(numbers)):
        sheet = dossier.sheet(number)
        dossier.enqueue(sheet, WHOLE_SENTENCE)
        if (words := words - len(sheet.tree)) <= 0:
            break
    _score(dossier, scorer, no_progress)
    return dossier


def of_audit(batches: Sequence[Batch], found: Findings, groups: Sequence[Group]) -> Dossier:
    dossier = Dossier("audit", problems=found.problems, warnings=found.warnings)
    dossier.hold(DistinctSentences.gather(batches, sum(batch.words for batch in batches)).copies)
    dossier.pos = _pos(dossier, found.settings["pos"])
    lines = {(f, s.sent_id, checksum(s)): s.line for f, s in chain(*dossier.copies)}
    for each in found.findings:
        sheet = dossier.sheet_at(each.file, lines[each.file, each.sent_id, each.checksum])
        sheet.scores = Scores(
            [*sheet.scores.doubts, doubt_of_finding(sheet.tree, each, dossier.pos)]
        )
        dossier.enqueue(sheet, each.word)
    dossier.add_groups(groups)
    return dossier


def of_dependency_groups(batches: Sequence[Batch], report: ConsistencyReport, pos: str) -> Dossier:
    dossier = _holding("consistency", batches)
    dossier.pos, dossier.warnings = _pos(dossier, pos), report.warnings
    dossier.add_groups(report.groups)
    return dossier


def of_penn_groups(trees: Trees, report: ConsistencyReport) -> Dossier:
    # A line may hold several trees.
    on_line: defaultdict[object, list[Sequence[str]]] = defaultdict(list)
    for _, entry in chain(*trees.penn):
        on_line[entry.origin.file, entry.origin.line].append(entry.words)

    def find(place: Place) -> tuple[None, Sequence[str]]:
        [words, *others] = on_line[place.file, place.line]
        return None, () if others else words

    dossier = Dossier("consistency", "penn", problems=report.problems, warnings=report.warnings)
    dossier.sentences, dossier.words = sum(map(len, trees.penn)), trees.words
    dossier.add_groups(report.groups, find)
    return dossier


def _holding(mode: str, batches: Sequence[Batch]) -> Dossier:
    """Sentences that a log of decisions could not tell apart count as one."""
    copies: dict[object, list[Located]] = {}
    for batch in batches:
        for each in batch.sentences:
            copies.setdefault((each.sent_id, checksum(each)), []).append(Located(batch.file, each))
    problems = [problem for batch in batches for problem in batch.problems]
    if not copies:
        first = problems[0] if problems else Remark("It is empty.")
        raise InputError(f"There is no sentence to review. {first.message}", first.line, first.file)
    warnings = _remarks(warning for batch in batches for warning in batch.warnings)
    dossier = Dossier(mode, problems=_remarks(problems), warnings=warnings)
    dossier.hold(copies.values())
    return dossier


def _score(dossier: Dossier, scorer: Scorer, progress: Progress) -> None:
    scheme, sheets = scorer.provenance.scheme, iter(dossier.sheets.values())
    dossier.pos = scheme.pos
    dossier.scheme.labels.update(scheme.labels)
    if dossier.scheme.tags.keys() & scheme.tags.keys() and scheme.pos == _pos(dossier, "auto"):
        dossier.scheme.tags.update(scheme.tags)
    sentences, done = [dossier.copies[n - 1][0].sentence for n in dossier.sheets], 0
    for part in in_batches(sentences):
        for result, sheet in zip(scorer.explain(part), sheets, strict=False):
            sheet.scores = scores_of(sheet.tree, result, scheme.pos, [i.word for i in sheet.items])
        progress("finding reasons", (done := done + len(part)) / len(sentences))


def _pos(dossier: Dossier, asked: str) -> str:
    trees = (copies[0].sentence for copies in dossier.copies)
    return Treebank([*trees]).pos_column() if asked == "auto" else asked


def _remarks(remarks: Iterable[Remark]) -> list[Json]:
    return [remark.to_json(with_file=True) for remark in remarks]
