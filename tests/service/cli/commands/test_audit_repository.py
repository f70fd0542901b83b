"""The audit in a treebank's repository: its settings, its own checks, and its edits."""

import subprocess
from pathlib import Path

import pytest

from tests.support.agreement import CLEAN, ERRORS, FAULTY, VERBS, as_text, cell, spoiled, treebank
from tests.support.trees import TREEBANK

JSON = "--format=json"
CELLS = "--columns=subtype,upos,xpos,feats,lemma"
BLOCK = """
from udapi.core.block import Block

class NoLe(Block):
    def process_node(self, node):
        print("noise")
        if node.lemma == "bal" and node.upos == "VERB":
            node.misc["Bug"] = "verb-bal"
"""


@pytest.fixture
def bank(treeproof):
    Path("bank").mkdir()
    Path("bank/a.conllu").write_text(FAULTY)
    return Path("bank")


def columns(outcome):
    return sorted(each["column"] for each in outcome.json["findings"])


def commit(text):
    Path("bank/a.conllu").write_text(text)
    identity = "-c", "user.name=t", "-c", "user.email=t@example.org", "-c", "commit.gpgsign=false"
    for command in "init", "add .", "commit -m Trees":
        subprocess.run(["git", *identity, *command.split()], check=True, capture_output=True)


def test_the_settings_file_chooses_the_columns_unless_an_option_does(treeproof, bank):
    (bank / "treeproof.toml").write_text('\ufeffcolumns = ["lemma", "subtype"]\r\n')
    assert columns(treeproof("audit", bank, JSON)) == ["lemma", "subtype"]
    assert columns(treeproof("audit", bank / "a.conllu", JSON)) == ["lemma", "subtype"]
    assert columns(treeproof("audit", bank, JSON, "--columns=lemma")) == ["lemma"]


def test_it_mutes_rules_and_kinds(treeproof, bank):
    text = TREEBANK.read_text().replace("dawn\tNOUN\t_\t_", "dawn\tNOUN\t_\tNumber=Sng", 1)
    (bank / "b.conllu").write_text(text)
    settings = 'rules = "ud"\nlang = "en"\ncolumns = "feats"\n'
    (bank / "treeproof.toml").write_text(settings)
    report = treeproof("audit", bank / "b.conllu", JSON).json
    assert [each["rules"] for each in report["findings"]] == [["feature-value-unknown"]]
    for name in "feature-value-unknown", report["kinds"][0]["id"]:
        (bank / "treeproof.toml").write_text(f'{settings}mute = ["{name}"]')
        assert not treeproof("audit", bank / "b.conllu", JSON).json["findings"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('udapi_block = "checks.py"', "unknown field `udapi_block`"),
        ('encoder = "some/model"', "unknown field `encoder`"),
        ('columns = ["tags"]', 'Unknown column "tags"'),
        ("columns = [", "not TOML"),
        ("format = 2", "Upgrade treeproof"),
    ],
)
def test_a_faulty_settings_file_is_refused_and_none_names_code(treeproof, bank, text, cause):
    (bank / "treeproof.toml").write_text(text)
    errors = treeproof("audit", bank, code=2).errors
    assert "treeproof.toml" in errors and cause in errors


def test_a_block_of_ones_own_gives_findings_but_never_on_a_server(treeproof, bank, server):
    Path("checks.py").write_text(BLOCK)
    report = treeproof("audit", bank, JSON, "--udapi-block=checks.py").json
    [finding] = [each for each in report["findings"] if "rules" in each]
    assert (finding["sent_id"], finding["word"], finding["rules"]) == ("s40", 4, ["verb-bal"])
    refused = treeproof("audit", bank, "--udapi-block=checks.py", "--server", server.url, code=2)
    assert "runs no blocks" in refused.errors
    Path("checks.py").write_text(BLOCK.replace("node.lemma", "node.lemmma"))
    assert (
        "AttributeError"
        in treeproof("audit", bank, CELLS, "--udapi-block=checks.py", code=2).errors
    )


def test_an_edit_fails_only_for_what_it_brought(treeproof, bank):
    old = [ERRORS["feats"], ERRORS["lemma"], (30, 4, "lemma", "bal"), (40, 4, "xpos", "N")]
    commit(spoiled(*old))
    # Two of the four errors are mended. The others are on another word, and in another column.
    (bank / "a.conllu").write_text(spoiled(*old[:2]))
    assert not treeproof("audit", bank, CELLS, JSON, "--changed-since=HEAD").json["findings"]
    (bank / "a.conllu").write_text(spoiled(*old[:2], (30, 7, "lemma", "le")))
    [finding] = treeproof("audit", bank, CELLS, JSON, "--changed-since=HEAD", code=1).json[
        "findings"
    ]
    assert (finding["sent_id"], finding["word"], finding["column"]) == ("s30", 7, "lemma")
    treeproof("audit", bank, CELLS, "--changed-since=HEAD", "--fail-on=1")


def test_respelling_another_word_brings_no_old_finding(treeproof, bank):
    commit(spoiled(ERRORS["lemma"]))
    respelt = spoiled(ERRORS["lemma"]).replace("s40\n1\tle", "s40\n1\tLe")
    (bank / "a.conllu").write_text(respelt)
    assert not treeproof("audit", bank, CELLS, JSON, "--changed-since=HEAD").json["findings"]


def test_a_rule_that_an_edit_breaks_on_another_word_counts(treeproof, bank):
    commit(TREEBANK.read_text())
    edited = TREEBANK.read_text().replace(
        "shop\tNOUN\t_\t_\t4\tobj", "shop\tNOUN\t_\t_\t4\tnsubj", 1
    )
    (bank / "a.conllu").write_text(edited)
    report = treeproof("audit", bank, JSON, "--rules=ud", "--changed-since=HEAD", code=1).json
    assert "too-many-subjects" in [rule for f in report["findings"] for rule in f.get("rules", ())]


def test_each_annotation_names_its_place_and_a_total_follows(treeproof, bank):
    *lines, total = treeproof("audit", bank, CELLS, "--format=github").text.splitlines()
    findings = treeproof("audit", bank, CELLS, JSON).json["findings"]
    for line, finding in zip(lines, findings, strict=True):
        assert line.split("::")[2].startswith(f"bank/a.conllu:{finding['line']}: ")
    assert f"Suggested: LEMMA {cell(40, 4, 'lemma')}." in "".join(lines)
    assert total.startswith("::notice") and "5 findings in all" in total


def test_unreleased_sources_are_checked_and_other_schemes_are_left_out(treeproof, bank):
    (bank / "a.conllu").write_text(CLEAN)
    (unreleased := bank / "not-to-release").mkdir()
    (unreleased / "source.conllu").write_text(spoiled(ERRORS["lemma"]))
    (unreleased / "old.conllu").write_text(
        CLEAN.replace("\tobj", "\tdobj").replace(":pass", "pass")
    )
    (unreleased / "notes.conllu").write_text("Some notes.\n")
    outcome = treeproof("audit", bank, CELLS, JSON, "--strict")
    assert [f["file"] for f in outcome.json["findings"]] == ["bank/not-to-release/source.conllu"]
    assert "old.conllu: Warning: It was left out. It is in another scheme" in outcome.errors
    assert "notes.conllu: Warning: It was left out" in outcome.errors


def test_a_new_form_with_the_old_lemma_fails(treeproof, bank):
    commit(CLEAN)
    sentences = treebank()
    sentences[40][3][1] = next(f"{verb}e" for verb in VERBS if verb != cell(40, 4, "lemma"))
    (bank / "a.conllu").write_text(as_text(sentences))
    assert columns(treeproof("audit", bank, CELLS, JSON, "--changed-since=HEAD", code=1)) == [
        "lemma"
    ]


def test_an_error_that_the_validator_hid_behind_another_is_not_new(treeproof, bank):
    old = TREEBANK.read_text().replace("dawn\tNOUN\t_\t_", "dawn\tNOUN\t_\tNumber=Sng", 1)
    commit(old.replace("shop\tNOUN\t_\t_", "shop\tNOUN\t_\tnumber=Sing", 1))
    audit = "audit", bank, JSON, "--columns=feats", "--rules=ud", "--lang=en"
    report = treeproof(*audit, "--top=1")
    treeproof("apply", "-", bank, "--in-place", stdin=report.bytes)
    assert "shop\tNOUN\t_\tNumber=Sing" in (bank / "a.conllu").read_text()
    treeproof(*audit, "--changed-since=HEAD")
    assert "add feats to the columns" in treeproof(*audit[:3], "--columns=upos", *audit[4:]).errors
