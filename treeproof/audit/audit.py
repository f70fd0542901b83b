"""The operation behind `audit` and its job: three kinds of evidence, in one ranked list."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict

import numpy as np
from msgspec.structs import replace

from treeproof.audit import label_leaks, suspicion
from treeproof.audit.contradictions import Contradictions, find_contradictions
from treeproof.audit.finding_builder import Describer
from treeproof.audit.findings import FORMAT, Finding, Findings, checksum, fingerprint
from treeproof.audit.predictions import Judging, Learn
from treeproof.audit.sentences import DistinctSentences
from treeproof.audit.settings import AuditSettings
from treeproof.audit.suspicion import Floats
from treeproof.audit.ud_rules import UdRules, Violation
from treeproof.consistency.corpus import Corpus, Origin
from treeproof.errors import Remark
from treeproof.formats.conll.sentence import Batch
from treeproof.json_objects import Json
from treeproof.progress import Progress
from treeproof.trees.tree import Tree
from treeproof.trees.treebank import Treebank

# A word with this score or less is a finding. A broken rule or a sure contradiction makes it one.
THRESHOLD = 0.7
_SURE = 0.75
# The share of the progress at which learning begins and ends.
READ, _LEARNED = 0.03, 0.9

Breaches = dict[tuple[int, int], list[Violation]]


def audit(
    batches: Iterable[Batch],
    settings: AuditSettings,
    learn: Learn,
    progress: Progress,
    most_words: int,
) -> Findings:
    rules = UdRules(settings.lang) if settings.rules else None
    audited = DistinctSentences.gather(batches, most_words)
    trees = [label_leaks.without(sentence, settings.ignore) for sentence in audited.sentences]
    pos = Treebank(trees).pos_column() if settings.pos == "auto" else settings.pos
    warnings = [*audited.warnings, *label_leaks.leak_warnings(trees, pos)]

    def learning(stage: str, done: float) -> None:
        progress(stage, READ + (_LEARNED - READ) * done)

    judging = Judging(trees, pos, learn, learning)
    if judging.is_too_small:
        message = f"{judging.starts[-1]:,} words are too few to learn from, so scores mean little."
        warnings.append(Remark(f"{message} Audit the whole treebank at once."))
    progress("comparing", _LEARNED)
    contradictions, groups = find_contradictions(_corpus(audited, trees), pos)
    violations = _breaches(rules, audited, warnings) if rules else {}
    scores = _scores(trees, pos, judging, contradictions, violations)
    describer = Describer(audited, pos, judging, contradictions, violations, rules)
    findings = [
        describer.finding(*each) for each in _chosen(scores, judging, audited, settings.top)
    ]

    used = asdict(settings) | {"ignore": sorted({*settings.ignore})}
    whole = Findings(
        format=FORMAT,
        summary={
            "sentences": len(trees),
            "words": len(scores),
            "copies": sum(map(len, audited.copies)) - len(trees),
        },
        findings=findings,
        kinds=[*describer.kinds.values()],
        groups=groups,
        problems=[problem.to_json(with_file=True) for problem in audited.problems],
        warnings=[warning.to_json(with_file=True) for warning in warnings],
        settings=used,
        sentences=[],
    )
    return replace(whole.keeping(findings), sentences=_fingerprints(audited, findings, used))


def _corpus(audited: DistinctSentences, trees: list[Tree]) -> Corpus[Tree]:
    firsts = (copies[0] for copies in audited.copies)
    origins = [[Origin(file, sentence.line, sentence.sent_id)] for file, sentence in firsts]
    return Corpus(trees, [tree.forms for tree in trees], origins)


def _breaches(rules: UdRules, audited: DistinctSentences, warnings: list[Remark]) -> Breaches:
    """Those of words. Of those of whole sentences, the first of each rule becomes a warning."""
    of_words: Breaches = defaultdict(list)
    of_sentences: defaultdict[str, list[Remark]] = defaultdict(list)
    for index, violation in rules.violations(audited.sentences):
        file, sentence = audited.copies[index][0]
        if 0 < violation.word <= len(sentence):
            of_words[index, violation.word].append(violation)
        else:
            of_sentences[violation.rule].append(Remark(violation.reason, sentence.line, file))
    for first, *rest in of_sentences.values():
        more = f" ({len(rest):,} more like it.)" if rest else ""
        warnings.append(Remark(first.message + more, first.line, first.file))
    return of_words


def _scores(
    trees: Sequence[Tree],
    pos: str,
    judging: Judging,
    contradictions: Contradictions,
    violations: Breaches,
) -> Floats:
    starts = judging.starts
    contradicted, broken, ceiling = np.zeros(starts[-1]), np.zeros(starts[-1]), np.ones(starts[-1])
    for (sentence, word), found in contradictions.items():
        contradicted[starts[sentence] + word - 1] = found[0].strength
        if any(each.sureness >= _SURE for each in found):
            ceiling[starts[sentence] + word - 1] = THRESHOLD
    for (sentence, word), breached in violations.items():
        broken[starts[sentence] + word - 1] = max(violation.weight for violation in breached)
        ceiling[starts[sentence] + word - 1] = THRESHOLD
    odds = suspicion.log_odds(trees, pos, judging.predictions.member_scores, contradicted) + broken
    scores: Floats = np.minimum(1 / (1 + np.exp(odds)), ceiling).round(6)
    return scores


def _chosen(
    scores: Floats, judging: Judging, audited: DistinctSentences, top: int | None
) -> Iterator[tuple[int, int, float]]:
    """The sentence, the word and the score of each finding, the most suspect first."""
    rows = np.lexsort((judging.predictions.scores, scores))
    sentences = np.searchsorted(judging.starts, rows, "right") - 1
    found = 0
    for row, sentence in zip(rows.tolist(), sentences.tolist(), strict=True):
        if found == top or (top is None and scores[row] > THRESHOLD):
            return
        if not audited.is_intended(sentence, word := row - judging.starts[sentence] + 1):
            found += 1
            yield sentence, word, float(scores[row])


def _fingerprints(
    audited: DistinctSentences, findings: Sequence[Finding], settings: Json
) -> list[str]:
    """None for a sentence with a word marked as intended, so that taking the mark away shows."""
    ids: defaultdict[str, list[str]] = defaultdict(list)
    for finding in findings:
        ids[finding.checksum].append(finding.id)
    checksums = [
        checksum(sentence)
        for index, sentence in enumerate(audited.sentences)
        if not any(audited.is_intended(index, word + 1) for word in range(len(sentence)))
    ]
    return sorted(fingerprint(settings, each, ids[each]) for each in checksums)
