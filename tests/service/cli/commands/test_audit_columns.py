import json
import re
from pathlib import Path

import pytest

from tests.support.agreement import CLEAN, ERRORS, FAULTY, cell, other_gender, spoiled, treebank
from tests.support.trees import TREEBANK

JSON = "--format=json"
CELLS = "--columns=subtype,upos,xpos,feats,lemma"
RULES = "--rules=ud", "--lang=en"


@pytest.fixture
def audit(treeproof):
    def run(text, *options, code=0):
        Path("a.conllu").write_text(text)
        return treeproof("audit", "a.conllu", *options, code=code)

    return run


def places(report):
    return sorted((f["column"], int(f["sent_id"][1:]), f["word"]) for f in report["findings"])


def test_each_error_is_one_finding_and_accepting_them_mends_the_file(treeproof, audit):
    report = audit(FAULTY, "--columns=all", JSON)
    assert places(report.json) == sorted((name, *each[:2]) for name, each in ERRORS.items())
    for finding in report.json["findings"]:
        right = cell(*ERRORS[finding["column"]][:3])
        if finding["column"] == "subtype":
            assert (finding["revision"]["deprel"], finding["correction"]) == (right, None)
        else:
            assert (finding["revision"], finding["correction"]["value"]) == (None, right)
        assert finding["given_score"] < (finding["revision"] or finding["correction"])["score"]
    for _ in range(2):
        treeproof("apply", "-", "a.conllu", "--in-place", stdin=report.bytes)
        assert Path("a.conllu").read_text() == CLEAN


def test_without_the_option_only_arcs_are_audited_and_the_listing_says_so(audit):
    report = audit(FAULTY, JSON).json
    assert report["format"] == 1 and {f["column"] for f in report["findings"]} <= {"arc"}
    assert "--columns all" in audit(FAULTY).text


def test_a_clean_treebank_and_an_empty_column_have_no_findings(audit):
    assert not audit(CLEAN, CELLS, JSON).json["findings"]
    assert not audit(TREEBANK.read_text(), "--columns=xpos,feats", JSON).json["findings"]


def test_a_reason_names_the_agreement_and_counts_that_can_be_checked(audit):
    [finding] = audit(spoiled(ERRORS["feats"]), "--columns=feats", JSON).json["findings"]
    noun, gender = treebank()[30][2][1], cell(30, 3, "feats").split("|")[1]
    assert f'does not agree with its head, "{noun}", which has {gender}' in finding["reasons"][0]
    # A repeated sentence counts once, and the doubted word does not count.
    rows = [row for rows in {str(each): each for each in treebank()}.values() for row in rows]
    others = sum(row[7] == "det" and gender in row[5] for row in rows) - 1
    assert f"{others} of {others} words" in finding["reasons"][0]


def test_a_wrong_gender_is_not_blamed_on_the_words_that_agree(audit):
    text = spoiled((30, 3, "feats", other_gender(cell(30, 3, "feats"))))
    assert places(audit(text, CELLS, JSON).json) == [("feats", 30, 3)]


def test_a_wrong_tag_and_its_label_are_one_finding(treeproof, audit):
    text = spoiled((10, 2, "upos", "DET"), (10, 2, "deprel", "det"))
    report = audit(text, "--columns=all", JSON)
    [finding] = report.json["findings"]
    assert {finding["column"], *(each["column"] for each in finding["together"])} == {"upos", "arc"}
    listing = audit(text, "--columns=all").text
    assert "UPOS ADJ" in listing and "amod of" in listing
    treeproof("apply", "-", "a.conllu", "--in-place", stdin=report.bytes)
    assert Path("a.conllu").read_text() == CLEAN


def test_two_findings_on_one_word_can_be_accepted_one_after_the_other(treeproof, audit):
    text = spoiled((11, 3, "lemma", "le"), (11, 3, "deprel", "nsubj"))
    report = audit(text, CELLS, JSON)
    assert places(report.json) == [("lemma", 11, 3), ("subtype", 11, 3)]
    for each in report.json["findings"]:
        treeproof(
            "apply", "-", "a.conllu", "--in-place", f"--accept={each['id']}", stdin=report.bytes
        )
    assert Path("a.conllu").read_text() == CLEAN


def test_a_release_file_that_lacks_a_column_is_a_copy_and_keeps_it_empty(treeproof):
    Path("bank").mkdir()
    release = re.sub(r"(?m)^((?:[^\t\n]*\t){4})\w", r"\1_", CLEAN)
    Path("bank/release.conllu").write_text(release)
    Path("bank/source.conllu").write_text(spoiled(ERRORS["xpos"]))
    report = treeproof("audit", "bank", CELLS, JSON)
    assert [each["file"] for each in report.json["findings"]] == ["bank/source.conllu"]
    treeproof("apply", "-", "bank", "--in-place", stdin=report.bytes)
    assert Path("bank/source.conllu").read_text() == CLEAN
    assert Path("bank/release.conllu").read_text() == release


def test_a_word_that_is_kept_is_not_found_again(treeproof, audit):
    report = audit(FAULTY, "--columns=lemma", JSON)
    kind = report.json["kinds"][0]["id"]
    treeproof("apply", "-", "a.conllu", "--in-place", f"--keep={kind}", stdin=report.bytes)
    assert not treeproof("audit", "a.conllu", "--columns=lemma", JSON).json["findings"]


def test_the_listing_shows_each_kind_once_with_its_count(audit):
    text = spoiled(*((number, 3, "deprel", "nsubj") for number in (2, 5, 8)), ERRORS["lemma"])
    listing = audit(text, CELLS).text
    assert listing.count("nsubj, to become nsubj:pass (3 findings)") == 1
    assert "4 findings of 2 kinds, 2 shown" in listing
    assert audit(text, CELLS, "--top=4").text.count("to become nsubj:pass") == 3


def test_the_threshold_and_the_number_of_findings_that_fail(audit):
    scores = [each["score"] for each in audit(FAULTY, CELLS, JSON).json["findings"]]
    assert len(audit(FAULTY, CELLS, JSON, f"--threshold={scores[1]}").json["findings"]) == 2
    audit(FAULTY, CELLS, "--fail-on=5")
    audit(FAULTY, CELLS, "--fail-on=4", code=1)


def test_a_baseline_is_compared_on_its_own_columns(audit):
    audit(spoiled(ERRORS["upos"]), "--columns=upos,lemma", "--write-baseline=known.json")
    new = audit(FAULTY, CELLS, "--baseline=known.json", JSON, code=1)
    assert places(new.json) == [("lemma", 40, 4)]
    assert "does not cover subtype, xpos, feats" in new.errors
    audit(CLEAN, "--write-baseline=old.json")
    assert json.loads(Path("old.json").read_text())["format"] == 1
    audit(spoiled(ERRORS["lemma"]), "--columns=all", "--baseline=old.json")


def test_a_server_finds_the_same(audit, server):
    assert (
        audit(FAULTY, CELLS, JSON, f"--server={server.url}").json == audit(FAULTY, CELLS, JSON).json
    )


@pytest.mark.parametrize(
    ("right", "wrong", "column", "mended"),
    [
        ("dawn\tNOUN\t_\t_", "dawn\tNOUN\t_\tNumber=Sng", "feats", "dawn\tNOUN\t_\tNumber=Sing"),
        ("dawn\tNOUN\t_\t_", "dawn\tNOUN\t_\tNumbr=Sing", "feats", "dawn\tNOUN\t_\tNumber=Sing"),
        ("dawn\tNOUN", "dawn\tNUON", "upos", "dawn\tNOUN"),
        ("6\tnmod:poss", "6\tnmod:pos", "subtype", "6\tnmod:poss"),
    ],
)
def test_a_typo_ranks_first_and_is_mended_in_its_own_cell(
    treeproof, audit, right, wrong, column, mended
):
    report = audit(TREEBANK.read_text().replace(right, wrong, 1), *RULES, JSON)
    first = report.json["findings"][0]
    assert (first["column"], first["line"] < 14, first["score"] < 0.01) == (column, True, True)
    treeproof("apply", "-", "a.conllu", "--in-place", f"--accept={first['id']}", stdin=report.bytes)
    assert Path("a.conllu").read_text() == TREEBANK.read_text().replace(right, mended, 1)


def test_no_suggestion_leaves_its_rule_broken(audit):
    text = TREEBANK.read_text().replace("dawn\tNOUN\t_\t_", "dawn\tNOUN\t_\tQ=Z", 1)
    on_word = [f for f in audit(text, *RULES, JSON).json["findings"] if f["line"] == 12]
    assert [(f["column"], f["revision"], f["correction"]) for f in on_word] == [
        ("feats", None, None)
    ]


def test_an_unknown_column_is_refused(audit):
    assert "Choose from all, arc" in audit(CLEAN, "--columns=tags", code=2).errors


def test_a_missing_lemma_is_found_where_the_sentence_has_others(audit):
    [finding] = audit(spoiled((40, 4, "lemma", "_")), CELLS, JSON).json["findings"]
    assert finding["correction"]["value"] == cell(40, 4, "lemma")
