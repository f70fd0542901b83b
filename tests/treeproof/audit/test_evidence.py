import pytest

from tests.support.trees import TREEBANK, batches, conllu, sentences
from treeproof.audit.audit import audit
from treeproof.audit.findings import checksum, finding_id, fingerprint
from treeproof.audit.label_leaks import leak_warnings, without_columns
from treeproof.audit.rules.ud import UdRules
from treeproof.audit.settings import AuditSettings
from treeproof.formats.conll.reader import read_sentences
from treeproof.grammar.learning import learn_sequentially
from treeproof.progress import no_progress

WRONG = "Otters/NOUN/3/conj stack/VERB/0/root pebbles/NOUN/2/obj"


def audited(text, learn=learn_sequentially, **settings):
    return audit(batches(text), AuditSettings(**settings), learn, no_progress, 10**6)


def test_no_sentence_is_judged_by_a_model_that_saw_its_words():
    said = [f"w{n}/X/0/root x/X/1/{label}" for n in range(30) for label in "ab"]
    seen = []

    def learn(treebanks, *rest):
        seen.extend([tuple(tree.forms) for tree in each.trees] for each in treebanks)
        return learn_sequentially(treebanks, *rest)

    audited(conllu(*said, *said), learn)
    for number in range(30):
        assert sorted(fold.count((f"w{number}", "x")) for fold in seen) == [0, 2, 2]


def test_a_contradiction_is_a_finding_with_the_majoritys_arc():
    usual = "{}/X/2/x saw/V/0/root the/D/5/det old/A/5/amod mill/N/2/obj ./P/2/punct"
    text = conllu(*map(usual.format, "abc"), usual.format("d").replace("5/amod", "5/amod:odd"))
    report = audited(text)
    [finding] = [each for each in report.findings if each.consistency_groups]
    assert (finding.forms[0], finding.form, finding.revision.deprel) == ("d", "old", "amod")
    assert finding.consistency_groups == [group.id for group in report.groups]
    assert "(3 against 1)" in finding.reasons[-1]
    assert "too few to learn from" in report.warnings[0]["message"]


def test_a_column_that_holds_the_label_is_named():
    trees = [tree.compact() for tree in sentences(TREEBANK.read_text())]
    assert [*leak_warnings(trees, "upos")] == []
    for tree in trees:
        tree.xpos = [f"{tag}|@{label}" for tag, label in zip(tree.upos, tree.deprels, strict=True)]
    [warning] = leak_warnings(trees, "upos")
    assert "--ignore xpos" in warning.message
    assert [*leak_warnings([without_columns(tree, ["xpos"]) for tree in trees], "upos")] == []


@pytest.mark.parametrize(
    "name", ["treebanks/en_ewt-dev", "treebanks/sv_talbanken-dev", "parallel/pl.gold"]
)
def test_real_tags_and_features_give_nothing_away(data, name):
    assert [*leak_warnings(read_sentences(data / f"{name}.conllu"), "upos")] == []


@pytest.mark.parametrize("save", [str, lambda text: text.replace("\t", " ").replace("\n", "\r\n")])
def test_both_tools_name_the_word_that_breaks_a_rule(save):
    found = UdRules(None).violations(sentences(save(conllu("Yes/INTJ/0/root", WRONG))))
    assert {(index, each.word, each.rule) for index, each in found if each.word} == {
        (1, 1, "right-to-left-conj"),
        (1, 1, "conj-rightheaded"),
    }


def test_a_suggestion_that_the_validator_would_fail_is_withheld():
    phrase = "{}/VERB/0/root cats/NOUN/3/{} dogs/NOUN/1/obj ./PUNCT/1/punct"
    text = conllu(*(phrase.format(v, "conj") for v in "abc"), phrase.format("d", "compound"))

    def last(**settings):
        findings = audited(text, top=99, **settings).findings
        return next(each for each in findings if each.deprel == "compound")

    assert last().revision.deprel == "conj"
    assert last(rules="ud").revision is None
    assert "withheld" in last(rules="ud").reasons[-1]


def test_ids_that_users_have_stored_stay_as_they_are():
    [tree] = sentences(conllu(WRONG))
    stored = finding_id(tree, 1), checksum(tree), fingerprint({"top": None}, "abc", ["f-1"])
    assert stored == ("f-e86304ba396d", "f39f476b80be", "9c63623493c2")
