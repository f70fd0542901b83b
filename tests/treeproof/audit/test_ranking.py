"""The ranking and the findings, from detectors that say just what each test needs."""

import math

import pytest

from tests.support.trees import batches, conllu
from treeproof.audit import audit
from treeproof.audit.context import Word
from treeproof.audit.detectors.detector import Clue, Evidence
from treeproof.audit.kinds import kind_id
from treeproof.audit.settings import AuditSettings
from treeproof.errors import Remark
from treeproof.progress import no_progress
from treeproof.trees.corrections import Correction

TEXT = conllu("Yes/INTJ/0/root", "Otters/NOUN/2/nsubj stack/VERB/0/root pebbles/NOUN/2/obj")
OTTERS, PEBBLES = Word(1, 1), Word(1, 3)


class Fixed:
    def __init__(self, evidence):
        self.evidence = evidence

    def detect(self, context):
        weights = {
            name: context.array_of(self.evidence[name])
            for name in self.evidence.keys() & {"log_odds", "surprisal", "tie_breaker"}
        }
        yield Evidence(**self.evidence | weights)


@pytest.fixture
def audited(monkeypatch):
    def audited(*evidence, top=None):
        monkeypatch.setattr(audit, "DETECTORS", [*map(Fixed, evidence)])
        return audit.audit(batches(TEXT), AuditSettings(top=top), None, no_progress, 100)

    return audited


def test_the_evidence_of_all_detectors_adds_up(audited):
    report = audited({"log_odds": {PEBBLES: 1.3}}, {"surprisal": {PEBBLES: 10, OTTERS: 5}})
    [finding] = report.findings
    assert finding.form == "pebbles"
    assert finding.score == pytest.approx(1 / (1 + math.exp(-2.7 + 0.28 * 10 + 1.3)), abs=1e-6)


def test_only_a_decisive_clue_makes_a_finding_by_itself(audited):
    clues = [Clue(OTTERS, "Perhaps."), Clue(PEBBLES, "Surely.", is_decisive=True)]
    [finding] = audited({"clues": clues}).findings
    assert (finding.form, finding.score, finding.reasons) == ("pebbles", 0.7, ["Surely."])


def test_a_tie_breaker_orders_words_with_the_same_score(audited):
    report = audited({"tie_breaker": {PEBBLES: -2, OTTERS: -1}}, top=3)
    assert [finding.form for finding in report.findings] == ["pebbles", "Otters", "Yes"]


def test_a_broken_rule_is_the_first_reason_and_names_the_kind(audited):
    report = audited(
        {"clues": [Clue(OTTERS, "It is rare.")], "warnings": [Remark("Take care.")]},
        {"clues": [Clue(OTTERS, "It is forbidden.", is_decisive=True, rule="no-otters")]},
    )
    [finding], [kind] = report.findings, report.kinds
    assert (finding.reasons, finding.rules) == (["It is forbidden.", "It is rare."], ("no-otters",))
    assert kind.description == "The rule no-otters"
    # Users of the first release keep the id of this narrower kind.
    assert finding.narrow_kind == kind_id("no-otters: nsubj, with no suggestion")
    assert [warning["message"] for warning in report.warnings] == ["Take care."]


def proposing(word, head, rule=None):
    correction = Correction.of_arc(word.id, head, "conj", 0.5)
    return {"clues": [Clue(word, "Move it.", is_decisive=True, correction=correction, rule=rule)]}


def test_the_first_correction_that_leaves_a_tree_is_suggested(audited):
    [finding] = audited(proposing(OTTERS, 0), proposing(OTTERS, 3), proposing(OTTERS, 2)).findings
    assert (finding.revision.head, finding.reasons) == (3, ["Move it."])


def test_the_correction_of_a_broken_rule_is_tried_first(audited):
    [finding] = audited(proposing(OTTERS, 3), proposing(OTTERS, 2, rule="no-otters")).findings
    assert finding.revision.head == 2


def test_of_two_corrections_that_make_a_cycle_the_more_suspect_word_keeps_its_own(audited):
    evidence = proposing(OTTERS, 3), proposing(PEBBLES, 1), {"log_odds": {PEBBLES: 5}}
    pebbles, otters = audited(*evidence).findings
    assert (pebbles.revision.head, otters.revision) == (1, None)
    assert otters.reasons[-1].endswith("close a cycle, together with another in this sentence.")
